"""Limits for the ratio of two proportions, (x1/n1) / (x0/n0)."""

from collections.abc import Callable

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.stats.arrays import Limits, around_ratio, only_where
from fourfold.stats.multiplier import critical_score, multiplier


def value(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> Floats:
    return (x1 * n0) / (x0 * n1)


def log_error(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> Floats:
    return np.sqrt((n1 - x1) / (x1 * n1) + (n0 - x0) / (x0 * n0))


def wald(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    return around_ratio(value(x1, n1, x0, n0), log_error(x1, n1, x0, n0), confidence)


def score(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    return _score_limits(x1, n1, x0, n0, critical_score(confidence, n1 + n0, n_minus_1=True))


def koopman(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    return _score_limits(x1, n1, x0, n0, critical_score(confidence, n1 + n0, n_minus_1=False))


def _score_limits(x1: Floats, n1: Floats, x0: Floats, n0: Floats, critical: Floats) -> Limits:
    return _lower(x1, n1, x0, n0, critical), 1 / _lower(x0, n0, x1, n1, critical)


def _lower(*table: Floats, inside: Callable[..., Floats] | None = None) -> Floats:
    x1, n1 = table[:2]
    edges = only_where(x1 == n1, _lower_when_all_had_it, table, 0.0)
    return only_where((x1 > 0) & (x1 < n1), inside or _lower_inside, table, edges)


def far_lower_limit(*table: Floats) -> Floats:
    """The lower score limit, at a critical value that may be so large that x1 - m is lost to rounding."""

    def inside(x1: Floats, n1: Floats, x0: Floats, n0: Floats, critical: Floats) -> Floats:
        first, second = (n1 - x1) / n1, (n0 - x0) / n0
        m = multiplier(critical, [(first, x1)], [(second, x0)], close=1e-9)
        left = np.where(2 * m < x1, x1 - m, first / (critical / (m * m) - second / (x0 + m)))
        return left / (n1 - x1 + left) * (n0 + m) / (x0 + m)

    return _lower(*table, inside=inside)


def _lower_inside(x1: Floats, n1: Floats, x0: Floats, n0: Floats, critical: Floats) -> Floats:
    """The fitted risks are (x1 - m)/(n1 - m) and (x0 + m)/(n0 + m)."""
    m = multiplier(critical, [((n1 - x1) / n1, x1)], [((n0 - x0) / n0, x0)])
    return (x1 - m) / (n1 - m) * (n0 + m) / (x0 + m)


def _lower_when_all_had_it(x1: Floats, n1: Floats, x0: Floats, n0: Floats, critical: Floats) -> Floats:
    """The exposed group's fitted risk stays at 1 until m reaches x1, and only then falls; both have closed forms."""
    weight = (n0 - x0) / n0
    half = critical / (2 * weight)
    m = np.fmin(half + np.sqrt(half * (half + 2 * x0)), x1)
    left = np.maximum(critical - m * m * weight / (x0 + m), 0.0)
    return np.where(m < x1, 1.0, n1 / (n1 + left)) * (n0 + m) / (x0 + m)
