"""Limits for the difference of two Poisson rates."""

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.stats.arrays import Limits, around, critical_z, cross_difference, only_where
from fourfold.stats.multiplier import multiplier


def value(x1: Floats, t1: Floats, x0: Floats, t0: Floats) -> Floats:
    return cross_difference(x1, t1, x0, t0) / t1 / t0


def standard_error(x1: Floats, t1: Floats, x0: Floats, t0: Floats) -> Floats:
    return np.hypot(np.sqrt(x1) / t1, np.sqrt(x0) / t0)


def wald(x1: Floats, t1: Floats, x0: Floats, t0: Floats, confidence: float) -> Limits:
    return around(value(x1, t1, x0, t0), standard_error(x1, t1, x0, t0), confidence)


def score(x1: Floats, t1: Floats, x0: Floats, t0: Floats, confidence: float) -> Limits:
    """Inverts the score test. At the lower limit the fitted rates are x1/(t1 + m) and x0/(t0 - m)."""
    difference = value(x1, t1, x0, t0)
    critical = np.full_like(x1, critical_z(confidence) ** 2)
    return difference - score_drop(x1, t1, x0, t0, critical), difference + score_drop(x0, t0, x1, t1, critical)


def score_drop(x1: Floats, t1: Floats, x0: Floats, t0: Floats, critical: Floats) -> Floats:
    """How far the lower limit lies below the estimate: critical / m. Time is in units of t0, so that m <= 1."""

    def solve(x1: Floats, share: Floats, x0: Floats, critical: Floats) -> Floats:
        return multiplier(critical, [(x0, np.ones_like(x0))], [(x1 / share, share)], close=1e-9)

    share = t1 / t0
    half = critical * share / (2 * x1)
    without_x0 = np.minimum(half + np.sqrt(half * (half + 2 * share)), 1.0)
    return critical / only_where(x0 > 0, solve, [x1, share, x0, critical], without_x0) / t0
