"""Exact conditional limits of an odds ratio that strata share.

The sum of the strata's cells a is distributed as the convolution of their noncentral hypergeometric distributions.
That is built once, at an odds ratio under which the observed sum is typical, and tilted to reach each limit.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fourfold.model.arrays import Floats, Mask
from fourfold.model.message import msg
from fourfold.model.method import Method
from fourfold.stats.interval import Interval
from fourfold.stats.mantel_haenszel import odds_terms
from fourfold.stats.roots import find_roots
from fourfold.stats.stratified_tests import odds_shift

EXACT = Method("exact", msg("exact conditional"), "Mehta 1985")

_DIRECT_WORK = 2e9  # products; with more, a convolution is quicker by Fourier transform


class _Distribution(NamedTuple):
    """Its `least` value, as a distance from the observed one, and the `weights` from there up."""

    least: float
    weights: Floats


def _trimmed(least: float, weights: Floats, negligible: float = 1e-60) -> _Distribution:
    weights = weights / weights.max()
    kept = np.flatnonzero(weights > negligible)
    return _Distribution(least + kept[0], weights[kept[0] : kept[-1] + 1])


def _added(one: _Distribution, other: _Distribution) -> _Distribution:
    if one.weights.size * other.weights.size < _DIRECT_WORK:
        return _trimmed(one.least + other.least, np.convolve(one.weights, other.weights))
    size = one.weights.size + other.weights.size - 1
    padded = 1 << size.bit_length()
    weights = np.fft.irfft(np.fft.rfft(one.weights, padded) * np.fft.rfft(other.weights, padded), padded)[:size]
    return _trimmed(one.least + other.least, np.maximum(weights, 0), 1e-15)


def _sum_of_strata(cells: Floats, repeats: Floats, log_odds: float) -> tuple[Floats, Floats]:
    """Distances from the observed sum, and their weights."""
    shift, variance = odds_shift(cells[0], cells[1], cells[2], cells[3], np.exp(log_odds))
    reach = 17 * np.sqrt(np.nan_to_num(np.maximum(variance, 0))) + 50
    lows = np.maximum(np.floor(-shift - reach), -np.minimum(cells[0], cells[3]))
    highs = np.minimum(np.ceil(-shift + reach), np.minimum(cells[1], cells[2]))
    parts: list[_Distribution] = []
    for (a, b, c, d), low, high, copies in zip(cells.T.tolist(), lows, highs, map(int, repeats), strict=True):
        j = np.arange(low, high)
        logs = np.append(0.0, np.cumsum(np.log((b - j) * (c - j) / ((a + 1 + j) * (d + 1 + j))) + log_odds))
        part = _trimmed(low, np.exp(logs - logs.max()))
        while copies:  # by doubling
            if copies % 2:
                parts.append(part)
            copies //= 2
            if copies:
                part = _added(part, part)
    while len(parts) > 1:
        odd = parts[-1:] if len(parts) % 2 else []
        parts = [*map(_added, parts[::2], parts[1::2]), *odd]
    least, weights = parts[0]
    return np.arange(weights.size, dtype=np.float64) + least, weights


def _lower_tilt(distances: Floats, weights: Floats, confidence: float) -> float:
    """The change in log odds that leaves the tail area at or above the observed sum."""
    with np.errstate(divide="ignore"):
        log_weights = np.log(weights)
        tail = distances >= 0

    def equation(tilt: Floats) -> tuple[Floats, Floats]:
        def side(chosen: Mask) -> tuple[float, float]:
            logs = log_weights[chosen] + tilt * distances[chosen]
            tilted = np.exp(logs - logs.max())
            return logs.max() + np.log(tilted.sum()), tilted @ distances[chosen] / tilted.sum()

        (above, mean_above), (below, mean_below) = side(tail), side(~tail)
        return np.array([above - below - np.log((1 - confidence) / (1 + confidence))]), np.array(
            [mean_above - mean_below]
        )

    return float(find_roots(equation, np.zeros(1), close=1e-7)[0])


def exact(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Interval:
    """The value is the Mantel-Haenszel estimate."""
    r, s = odds_terms(x1, n1, x0, n0)
    top = r.sum()
    bottom = s.sum()
    informative = r + s > 0
    if not informative.any():
        return Interval(np.float64(np.nan), np.float64(0), np.float64(np.inf), EXACT)
    cells, repeats = np.unique(np.array([x1, n1 - x1, x0, n0 - x0])[:, informative], axis=1, return_counts=True)
    target = 0.5 * (bool(bottom) - bool(top))  # half a step inside, if the observed sum is the least or the most

    @lru_cache(maxsize=1)
    def built(log_odds: float) -> tuple[Floats, Floats]:
        return _sum_of_strata(cells, repeats.astype(np.float64), log_odds)

    tried = []

    def off_centre(log_odds: Floats) -> tuple[Floats, Floats]:
        tried.append(float(log_odds[0]))
        distances, weights = built(tried[-1])
        mean = weights @ distances / weights.sum()
        variance = weights @ (distances - mean) ** 2 / weights.sum()
        scale = np.sqrt(variance) + 0.1
        return np.array([(mean - target) / scale]), np.array([variance / scale])

    find_roots(off_centre, np.log([(top or 0.5) / (bottom or 0.5)]), close=0.5)
    distances, weights = built(tried[-1])
    lower = np.exp(tried[-1] + _lower_tilt(distances, weights, confidence)) if top else np.float64(0)
    upper = np.exp(tried[-1] - _lower_tilt(-distances, weights, confidence)) if bottom else np.float64(np.inf)
    return Interval(top / bottom, lower, upper, EXACT)
