"""The one root finder under every inverted test."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from fourfold.errors import SolverError
from fourfold.model.arrays import Floats
from fourfold.model.message import msg

Equation = Callable[..., tuple[Floats, Floats | None]]

_MOST_STEPS = 300
_FREE_STEPS = 12  # after these, every other step halves the bracket, which bounds the work on any equation
_REACH = 4.0  # the longest first step; later ones may be longer
_RESOLUTION = 4 * np.finfo(np.float64).eps


def find_roots(
    equation: Equation,
    start: Floats,
    arguments: Sequence[Floats] = (),
    *,
    low: ArrayLike = -np.inf,
    high: ArrayLike = np.inf,
    close: float = 1e-9,
    probe: float | None = None,
) -> Floats:
    """Solve `equation(x, *arguments) = 0` for each element, or raise SolverError.

    The equation rises with x, and returns its value and its slope (None for secant steps). Newton steps are taken
    while they stay inside the bracket known to hold the root; otherwise the bracket is halved, or widened if it is
    still open. `low` and `high` must be proven bounds. An element is done, and leaves the work, when its value is
    within `close` of zero or its bracket is as narrow as floats allow. So scale the equation to have a slope of
    about 1 or more. Secant steps have no slope to begin with, so from a good start give a short first step as `probe`.
    """
    x = np.array(start, dtype=np.float64)
    below, above = np.full(x.shape, low, dtype=np.float64), np.full(x.shape, high, dtype=np.float64)
    roots = np.empty_like(x)
    unsolved = np.arange(x.size)
    last_x = last_value = np.full(x.shape, np.nan)
    with np.errstate(all="ignore"):
        for step in range(_MOST_STEPS):
            value, slope = equation(x, *arguments)
            if np.isnan(value).any():
                break
            if slope is None and probe and not step:
                slope = np.maximum(np.abs(value) / probe, 1.0)
            elif slope is None:
                slope = (value - last_value) / (x - last_x)
            below, above = np.where(value <= 0, x, below), np.where(value >= 0, x, above)
            proposed = x - value / slope
            inside = (proposed > below) & (proposed < above)
            done = np.abs(value) <= close
            # Newton's method nearly always behaves, so the safeguards are worked out only when it has not.
            behaving = step < _FREE_STEPS and (inside | done).all() and np.abs(proposed - x).max(initial=0) <= _REACH
            if not behaving:
                finest = _RESOLUTION * np.maximum(np.abs(x), 1.0)
                done |= above - below <= finest
            if done.any():
                roots[unsolved] = np.where(inside, proposed, x)
            if done.all():
                return roots
            last_x, last_value = x, value
            x = proposed if behaving else _safeguarded(proposed, x, value, below, above, finest, step)
            if done.any():
                going = np.flatnonzero(~done)
                unsolved, x, below, above = unsolved[going], x[going], below[going], above[going]
                last_x, last_value = last_x[going], last_value[going]
                arguments = [argument[going] for argument in arguments]
    raise SolverError(msg("An equation could not be solved to full accuracy, so no number is given. Please report it."))


def _safeguarded(
    proposed: Floats, x: Floats, value: Floats, below: Floats, above: Floats, finest: Floats, step: int
) -> Floats:
    # A step too small to move x is stretched, so that it crosses the root and closes the bracket.
    proposed = np.where(np.abs(proposed - x) < finest / 2, x - np.sign(value) * finest / 2, proposed)
    reach = _REACH * 1.5**step
    trusted = (proposed > below) & (proposed < above) & (np.abs(proposed - x) <= reach)
    if step >= _FREE_STEPS and step % 2:
        trusted &= np.isinf(above - below)
    if trusted.all():
        return proposed
    middle = (below + above) / 2
    return np.where(trusted, proposed, np.where(np.isfinite(middle), middle, x - np.sign(value) * reach / 4))
