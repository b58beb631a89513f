"""Score limits corrected for skewness (Laud 2017).

With a score S of variance V and third moment M, the lower limit is where (S - kM/V) / sqrt(V) = z, and k is
(z^2 - 1)/6. Near an empty cell that has several roots, and the limit is the outermost. An upper limit is the lower
limit of the mirror image.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.stats.arrays import Limits, clipped, critical_z, only_where
from fourfold.stats.rate_difference import score_drop
from fourfold.stats.rate_difference import value as difference_of_rates
from fourfold.stats.risk_difference import fit_below
from fourfold.stats.risk_difference import value as difference_of_risks
from fourfold.stats.roots import find_roots

_SCAN_STEP = 0.05  # of the score, in the search for the outermost root
_TRACE = 1e-40  # stands for no non-events, so that a fitted risk can leave 1 along the same path as any other


class _Fit(NamedTuple):
    """The fit under one value of the measure. Its score, skewness and bias are in standard errors."""

    score: Floats
    skewness: Floats
    limit: Floats
    bias: Floats | float = 0.0


# Takes a position and a table. As the position rises, the measure falls and the score rises.
Path = Callable[..., _Fit]


def _critical(confidence: float) -> tuple[float, float]:
    z = critical_z(confidence)
    return z, (z * z - 1) / 6


def proportion(x: Floats, n: Floats, confidence: float) -> Limits:
    lower, complement = _lower_odds(x, n - x, confidence), _lower_odds(n - x, x, confidence)
    return lower / (1 + lower), 1 / (1 + complement)


def rate(x: Floats, time: Floats, confidence: float) -> Limits:
    z, k = _critical(confidence)
    far = x - k + z * z / 2 + z * np.sqrt(x - k + z * z / 4)
    return np.where(x > max(k, 0), (x - k) ** 2 / far, 0.0) / time, far / time


def rate_ratio(x1: Floats, t1: Floats, x0: Floats, t0: Floats, confidence: float) -> Limits:
    return _lower_odds(x1, x0, confidence) * t0 / t1, 1 / _lower_odds(x0, x1, confidence) * t0 / t1


def _lower_odds(x: Floats, rest: Floats, confidence: float) -> Floats:
    return lower_odds(x, rest, critical_z(confidence))


def lower_odds(x: Any, rest: Any, z: Any) -> Floats:
    """The smaller odds r with ((x - k) - r(rest - k))^2 = z^2 r (x + rest)."""
    k = (z * z - 1) / 6
    half = z * z * (x + rest) / 2
    product = (x - k) * (rest - k)
    far = product + half + np.sqrt(np.abs(half * (half + 2 * product)))
    return np.where(x > np.maximum(k, 0), (x - k) ** 2 / far, 0.0)


def risk_ratio(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    def lower(a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
        start = _near_wald(a, c, b / (a * (a + b)) + d / ((c + 0.5) * (c + d)), confidence)
        return _lower_ratio(_risk_ratio_path, start, [a, np.maximum(b, _TRACE), c, np.maximum(d, _TRACE)], confidence)

    a, b, c, d = x1, n1 - x1, x0, n0 - x0
    return only_where(a > 0, lower, [a, b, c, d], 0.0), 1 / only_where(c > 0, lower, [c, d, a, b], 0.0)


def _risk_ratio_path(position: Floats, a: Floats, b: Floats, c: Floats, d: Floats) -> _Fit:
    """The fitted odds are (a - m)/b and (c + m)/d."""
    m, shrunk, grown = _moved(position, a, c)
    n1, n0 = a + b, c + d
    first, second = b / (n1 * shrunk), d / (n0 * grown)
    variance = first + second
    error = np.sqrt(variance)
    third = first * (first - 1 / n1) - second * (second - 1 / n0)
    return _Fit(m * error, third / (variance * error), shrunk * (grown + d) / (grown * (shrunk + b)))


def odds_ratio(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    def lower(a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
        variance = 1 / a + 1 / (b + 0.5) + 1 / (c + 0.5) + 1 / d
        start = _near_wald(np.minimum(a, d), np.minimum(b, c), variance, confidence)
        return _lower_ratio(_odds_ratio_path, start, [a, b, c, d], confidence)

    a, b, c, d = x1, n1 - x1, x0, n0 - x0
    return only_where(a * d > 0, lower, [a, b, c, d], 0.0), 1 / only_where(b * c > 0, lower, [b, a, d, c], 0.0)


def _odds_ratio_path(position: Floats, a: Floats, b: Floats, c: Floats, d: Floats) -> _Fit:
    """The fitted cells are a - m, b + m, c + m and d - m."""
    shrinking = np.minimum(a, d)
    growing = np.minimum(b, c)
    n1 = a + b
    n0 = c + d
    m, shrunk, grown = _moved(position, shrinking, growing)
    a, b, c, d = a - shrinking + shrunk, b - growing + grown, c - growing + grown, d - shrinking + shrunk
    variance = 1 / a + 1 / b + 1 / c + 1 / d
    third = 1 / (a * a) - 1 / (b * b) - 1 / (c * c) + 1 / (d * d)
    error = np.sqrt(variance)
    bias = (a * d - b * c) / (a * b * n0 + c * d * n1)
    return _Fit(m * error, third / (variance * error), a * d / (b * c), bias / error)


def _moved(position: Floats, shrinking: Floats, growing: Floats) -> tuple[Floats, Floats, Floats]:
    """The m at which log((growing + m) / (shrinking - m)) is the position, and those two to full precision."""
    odds = np.exp(position)
    shrunk = (shrinking + growing) / (1 + odds)
    return (shrinking * odds - growing) / (1 + odds), shrunk, shrunk * odds


def _near_wald(shrinking: Floats, growing: Floats, variance: Floats, confidence: float) -> Floats:
    step = critical_z(confidence) / np.sqrt(variance) * (1 / shrinking + 1 / (growing + 0.5))
    return np.log((growing + 0.5) / shrinking) + np.minimum(step, 4.0)


def _lower_ratio(path: Path, start: Floats, cells: Sequence[Floats], confidence: float) -> Floats:
    equation = _Equation(path, *_critical(confidence), far=200.0)
    total = cells[0] + cells[1] + cells[2] + cells[3]

    def plain(position: Floats, score: Floats, *cells: Floats) -> tuple[Floats, None]:
        return np.arcsinh(path(position, *cells).score) - np.arcsinh(score), None

    def position_of(score: Floats, *cells: Floats) -> Floats:
        return find_roots(plain, np.zeros_like(score), [score, *cells], low=-equation.far, high=equation.far)

    # Only a cell this small can give the equation several roots, or none.
    sparse = np.minimum.reduce(cells) < max(2 * equation.k, 1)
    given = [total / (total - 1), *cells]
    usual = only_where(~sparse, equation.root, [start, *given], np.nan)
    return only_where(sparse, partial(equation.outermost, position_of, 0.0), given, usual)


def risk_difference(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    def change(x: Floats, n: Floats, y: Floats, k: Floats) -> Floats:
        return _lower_change(_risk_difference_path, confidence, (n + k) / (n + k - 1), x, n, y, k)

    difference = difference_of_risks(x1, n1, x0, n0)
    b = n1 - x1
    d = n0 - x0
    down = only_where(x1 + d > 0, change, [x1, n1, d, n0], 0.0)
    up = only_where(b + x0 > 0, change, [b, n1, x0, n0], 0.0)
    return clipped((difference + down, difference - up), -1, 1)


def _risk_difference_path(position: Floats, x: Floats, n: Floats, y: Floats, k: Floats) -> _Fit:
    """The measure is the change in x/n + y/k."""
    score = np.sinh(position)
    x, y = np.where(score < 0, n - x, x), np.where(score < 0, k - y, y)
    drop, share, first, second = fit_below(x, n, y, k, score * score)
    lean = share * (1 - 2 * first) / n + (1 - share) * (1 - 2 * second) / k
    return _Fit(score, lean * score / drop, -np.sign(score) * drop)


def rate_difference(x1: Floats, t1: Floats, x0: Floats, t0: Floats, confidence: float) -> Limits:
    change = partial(_lower_change, _rate_difference_path, confidence, np.ones_like(x1))
    difference = difference_of_rates(x1, t1, x0, t0)
    return difference + change(x1, t1, x0, t0), difference - change(x0, t0, x1, t1)


def _rate_difference_path(position: Floats, x1: Floats, t1: Floats, x0: Floats, t0: Floats) -> _Fit:
    score = np.sinh(position)
    x1, t1, x0, t0 = np.where(score < 0, [x0, t0, x1, t1], [x1, t1, x0, t0])
    drop = score_drop(x1, t1, x0, t0, score * score)
    m = score * score / drop
    share = x1 / t1 * (m / (t1 + m)) / drop
    return _Fit(score, (share / t1 - (1 - share) / t0) * score / drop, -np.sign(score) * drop)


def _lower_change(path: Path, confidence: float, *given: Floats) -> Floats:
    """The lower limit of a difference, less its estimate. The position is the inverse sinh of the score."""
    return _Equation(path, *_critical(confidence), far=100.0).outermost(
        lambda score, *_: np.arcsinh(score), -np.inf, *given
    )


@dataclass(frozen=True)
class _Equation:
    """The path ends at `far`: past any root, and short of overflow. `inflation` is the factor on the variance."""

    path: Path
    z: float
    k: float
    far: float

    def excess(self, position: Floats, inflation: Floats, *table: Floats) -> tuple[Floats, None]:
        fit = self.path(position, *table)
        return (fit.score - fit.bias - self.k * fit.skewness / inflation) / np.sqrt(inflation) - self.z, None

    def root(self, start: Floats, *given: Floats, within: Limits | None = None) -> Floats:
        low, high = within or (-self.far, self.far)
        return self.path(find_roots(self.excess, start, given, low=low, high=high, probe=0.01), *given[1:]).limit

    def outermost(self, position_of: Callable[..., Floats], edge: float, *given: Floats) -> Floats:
        """The measure at the outermost root, or `edge` where even the end of the path is not rejected."""

        def from_outside(*given: Floats) -> Floats:
            # The skewness is never below -1/score, so no inner root is past the root of score + k/score = z.
            score = (self.z + np.sqrt(self.z**2 - 4 * self.k)) / 2
            low, high = np.full((2, given[0].size), self.far)
            rejected = np.arange(low.size)
            while rejected.size:
                score -= _SCAN_STEP
                inflation, *table = (each[rejected] for each in given)
                high[rejected], low[rejected] = low[rejected], position_of(score * np.sqrt(inflation), *table)
                rejected = rejected[self.excess(low[rejected], inflation, *table)[0] > 0]
            return self.root(np.minimum(low + 0.1, (low + high) / 2), *given, within=(low, high))

        at_the_end = self.excess(np.full_like(given[0], self.far), *given)[0]
        return only_where(~(at_the_end <= 0), from_outside, given, edge)
