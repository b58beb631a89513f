"""Tests that two Poisson rates are equal. Each returns the statistic and its p-value."""

from typing import Any

import numpy as np
from scipy.special import betainc, betaincc, pdtr, pdtrc

from fourfold.model.arrays import Floats
from fourfold.stats.arrays import cross_difference
from fourfold.stats.chi_squared import StatisticAndP, p_value


def excess(x1: Floats, t1: Floats, x0: Floats, t0: Floats) -> Floats:
    """Exposed events, observed less expected."""
    return cross_difference(x1, t1, x0, t0) / (t1 + t0)


def variance(x1: Floats, t1: Floats, x0: Floats, t0: Floats) -> Floats:
    return (x1 + x0) * (t1 / (t1 + t0)) * (t0 / (t1 + t0))


def score(x1: Floats, t1: Floats, x0: Floats, t0: Floats) -> StatisticAndP:
    statistic = np.where(x1 + x0 > 0, excess(x1, t1, x0, t0) ** 2 / variance(x1, t1, x0, t0), 0.0)
    return statistic, p_value(statistic)


def exact(x1: Floats, t1: Floats, x0: Floats, t0: Floats) -> StatisticAndP:
    """The conditional binomial test, doubling the smaller tail so that it agrees with the exact interval."""
    smaller = np.minimum(_at_least(x1, t1, x0, t0), _at_least(x0, t0, x1, t1))
    return np.full_like(x1, np.nan), np.minimum(2 * smaller, 1.0)


def mid_p(x1: Floats, t1: Floats, x0: Floats, t0: Floats) -> StatisticAndP:
    """The same, with half of the observed split's probability."""

    def tail(x: Floats, t: Floats, y: Floats, u: Floats) -> Floats:
        return (_at_least(x, t, y, u) + np.where(y > 0, _at_least(x + 1, t, np.maximum(y - 1, 0), u), 0.0)) / 2

    return np.full_like(x1, np.nan), np.minimum(2 * np.minimum(tail(x1, t1, x0, t0), tail(x0, t0, x1, t1)), 1.0)


def _at_least(x1: Floats, t1: Floats, x0: Floats, t0: Floats) -> Floats:
    tail = np.where(t1 <= t0, betainc(x1, x0 + 1, t1 / (t1 + t0)), betaincc(x0 + 1, x1, t0 / (t1 + t0)))
    return np.where(x1 > 0, tail, 1.0)


def against_expected(observed: Any, expected: Any, family: str) -> tuple[Any, Any]:
    """The statistic and p of a Poisson count, by the test that goes with that family of limits."""
    if family == "exact":
        tails = pdtr(observed, expected), pdtrc(observed - 1, expected) if observed else 1.0
        return np.float64(np.nan), np.float64(min(2 * min(tails), 1))
    if family == "wald":
        statistic = np.log(observed / expected) ** 2 * observed
    else:
        statistic = (observed - expected) ** 2 / expected
    return statistic, p_value(statistic)
