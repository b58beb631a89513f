"""The one solver of every regression: Newton's method with step halving."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from fourfold.model import progress
from fourfold.model.arrays import Floats, Mask
from fourfold.model.message import msg

# The log likelihood, the score and the information, at some coefficients.
Derivatives = Callable[[Floats], tuple[float, Floats, Floats]]

_MOST_STEPS = 60
_MOST_HALVINGS = 30
_CONVERGED = 1e-8
_SETTLED = 1e-5
_NO_INFORMATION = 1e-9
_ROUNDING = 1e-14  # of the largest information
_STEEP = 1e4  # times the information
_LONGEST_STEP = 10.0
_EXTREME = 6.0  # a coefficient that only separation gives, on columns of moderate size


class FitError(ArithmeticError):
    """A model with no unique fit. `column` is the one most to blame, and follows from its `causes`."""

    def __init__(
        self,
        reason: Literal["collinear", "separated", "unsettled", "unvarying"],
        column: int,
        causes: Sequence[int] = (),
    ) -> None:
        super().__init__(reason)
        self.reason = reason
        self.column = column
        self.causes = causes


class Maximum(NamedTuple):
    """The columns of `flat` are the directions in which the likelihood has levelled off, as it does at an empty cell.

    Along them the true maximum is at infinity. The `covariance` holds for any contrast that is at right angles to them.
    """

    coefficients: Floats
    log_likelihood: float
    covariance: Floats
    flat: Floats


def check_rank(squares: Floats, lengths: Floats | None = None) -> None:
    """Refuse the first column that the ones before it determine, given their cross products."""
    left = squares.copy()
    own = np.diag(squares) if lengths is None else lengths
    for column in range(len(left)):
        if not left[column, column] > 1e-11 * own[column]:
            slopes = np.linalg.solve(squares[:column, :column], squares[:column, column])
            raise FitError("collinear", column, np.flatnonzero(np.abs(slopes) > 1e-6).tolist())
        left -= np.outer(left[column], left[column] / left[column, column])


def _least_information(information: Floats) -> float:
    return max(_NO_INFORMATION, _ROUNDING * float(np.trace(information)))


def _inverted(information: Floats, free: Mask) -> tuple[Floats, Floats]:
    """The inverse over the directions that have information, and the directions that have none."""
    sizes, own_directions = np.linalg.eigh(information[np.ix_(free, free)])
    directions = np.zeros((free.size, sizes.size))
    directions[free] = own_directions
    is_flat = sizes < _least_information(information)
    informed = directions[:, ~is_flat]
    return (informed / sizes[~is_flat]) @ informed.T, directions[:, is_flat]


def maximise(derivatives: Derivatives, start: Floats, free: Mask | None = None) -> Maximum:
    """Coefficients that are not `free` stay as they `start`."""
    free = np.ones(start.size, dtype=bool) if free is None else free
    coefficients = start
    best, score, information = derivatives(start)
    if not np.isfinite(information).all():
        raise FitError("unsettled", start.size - 1)
    for done in range(_MOST_STEPS):
        progress.report(msg("Fitting"), 1 - 0.6**done)
        covariance, flat = _inverted(information, free)
        step = covariance @ score
        # Far from the maximum the likelihood can be straight but steep, and then the way is uphill.
        slopes = score @ flat
        step += flat @ (np.sign(slopes) * (np.abs(slopes) > _STEEP * _least_information(information)))
        distance = np.abs(step).max()
        step *= min(1, _LONGEST_STEP / (distance or 1))
        if distance < _CONVERGED:
            return Maximum(coefficients + step, best, covariance, flat)
        for _ in range(_MOST_HALVINGS):
            tried = derivatives(coefficients + step)
            if np.isfinite(tried[2]).all() and tried[0] >= best - 1e-9 * abs(best):
                coefficients = coefficients + step
                best, score, information = tried
                break
            step /= 2
        else:
            break
    if distance < _SETTLED:  # rounding error keeps it from getting nearer
        return Maximum(coefficients, best, covariance, flat)
    column = int(np.abs(coefficients).argmax())
    raise FitError("separated" if abs(coefficients[column]) > _EXTREME else "unsettled", column)
