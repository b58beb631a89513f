"""The one solver of every regression: Newton's method with step halving, and a judge of what it finds."""

from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np

from fourfold.model import progress
from fourfold.model.arrays import Floats
from fourfold.model.message import msg

# The log likelihood, the score and the information, at some coefficients.
Derivatives = Callable[[Floats], tuple[float, Floats, Floats]]

_BLOCK = 1 << 17  # values, so that a block of rows stays in the processor's cache
_MOST_STEPS, _MOST_HALVINGS = 40, 30
_SETTLED = 1e-5
_EXTREME = 12.0


class FitError(ArithmeticError):
    """A model with no finite, unique fit. `column` is the one most to blame."""

    def __init__(
        self, reason: Literal["collinear", "separated", "unsettled", "unvarying"], column: int, sign: float = 0
    ) -> None:
        super().__init__(reason)
        self.reason, self.column, self.sign = reason, column, sign


def blocks(design: Floats) -> Iterator[slice]:
    step = max(_BLOCK // design.shape[1], 256)
    return (slice(start, start + step) for start in range(0, len(design), step))


def cross_product(design: Floats, weights: Floats) -> Floats:
    """X'WX, without a second copy of X."""
    total = np.zeros((design.shape[1],) * 2)
    for rows in blocks(design):
        total += (design[rows].T * weights[rows]) @ design[rows]
    return total


def check_rank(squares: Floats, lengths: Floats | None = None) -> None:
    """Refuse the first column that the ones before it determine, given their cross products."""
    left, own = squares.copy(), np.diag(squares) if lengths is None else lengths
    for column in range(len(left)):
        if not left[column, column] > 1e-11 * own[column]:
            raise FitError("collinear", column)
        left -= np.outer(left[column], left[column] / left[column, column])


def maximise(derivatives: Derivatives, design: Floats, start: Floats, first: int) -> tuple[Floats, Floats]:
    """The coefficients and their covariance. Columns from `first` on may be blamed for a failure."""
    coefficients, (best, score, information) = start, derivatives(start)
    for done in range(_MOST_STEPS):
        progress.report(msg("Fitting"), 1 - 0.6**done)
        if not np.isfinite(information).all():
            break
        step = np.linalg.lstsq(information, score)[0]
        if np.abs(step).max() < 1e-9:
            covariance = _judged(design, coefficients, score, information, first)
            return coefficients + step, covariance
        for _ in range(_MOST_HALVINGS):
            tried = derivatives(coefficients + step)
            if np.isfinite(tried[2]).all() and tried[0] >= best - 1e-9 * abs(best):
                coefficients, (best, score, information) = coefficients + step, tried
                break
            step /= 2
        else:
            break
    return coefficients, _judged(design, coefficients, score, information, first)


def _judged(design: Floats, coefficients: Floats, score: Floats, information: Floats, first: int) -> Floats:
    """The covariance of a fit that one more step would not move.

    Where the outcome is separated, the likelihood flattens but every step still moves the fit by about 1. So the
    likelihood alone cannot tell that a fit has converged.
    """
    if not np.isfinite(information).all():
        raise FitError("unsettled", first)
    sizes, directions = np.linalg.eigh(information)
    covariance: Floats = (directions / np.maximum(sizes, 1e-300)) @ directions.T
    if sizes[0] > 1e-14 * sizes[-1] and sizes[0] > 1e-10 and np.abs(design @ (covariance @ score)).max() < _SETTLED:
        return covariance
    column = min(first + int(np.abs(np.append(coefficients[first:], 0)).argmax()), coefficients.size - 1)
    if np.ptp(design @ coefficients) > _EXTREME or sizes[0] < 1e-5:
        raise FitError("separated", column, float(np.sign(coefficients[column])))
    raise FitError("unsettled", column)
