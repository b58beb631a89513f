"""Limits for the ratio of two Poisson rates.

Given the total of events, the exposed group's count is binomial with odds ratio * t1 / t0. The score, exact and
mid-p limits are that binomial's.
"""

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.stats.arrays import Limits, around_ratio, critical_z
from fourfold.stats.proportion import lower_log_odds


def value(x1: Floats, t1: Floats, x0: Floats, t0: Floats) -> Floats:
    return (x1 / t1) / (x0 / t0)


def log_error(x1: Floats, x0: Floats) -> Floats:
    return np.sqrt(1 / x1 + 1 / x0)


def score(x1: Floats, t1: Floats, x0: Floats, t0: Floats, confidence: float) -> Limits:
    """The two odds r with (x1 - r x0)^2 = z^2 r (x1 + x0)."""
    half = critical_z(confidence) ** 2 * (x1 + x0) / 2
    far = x1 * x0 + half + np.sqrt(half * (half + 2 * x1 * x0))
    return np.where(x1 > 0, x1 * x1 / far, 0.0) * t0 / t1, np.where(x0 > 0, far / (x0 * x0), np.inf) * t0 / t1


def wald(x1: Floats, t1: Floats, x0: Floats, t0: Floats, confidence: float) -> Limits:
    return around_ratio(value(x1, t1, x0, t0), log_error(x1, x0), confidence)


def exact(x1: Floats, t1: Floats, x0: Floats, t0: Floats, confidence: float) -> Limits:
    return _tail_limits(x1, x0, t0 / t1, confidence, observed=1.0)


def mid_p(x1: Floats, t1: Floats, x0: Floats, t0: Floats, confidence: float) -> Limits:
    return _tail_limits(x1, x0, t0 / t1, confidence, observed=0.5)


def _tail_limits(x1: Floats, x0: Floats, scale: Floats, confidence: float, observed: float) -> Limits:
    lower, upper = lower_log_odds(x1, x0, confidence, observed), -lower_log_odds(x0, x1, confidence, observed)
    return np.exp(lower) * scale, np.exp(upper) * scale
