"""Chi-squared tests of independence in a 2×2 table. Each returns the statistic and its p-value."""

import numpy as np
from scipy.special import erfc

from fourfold.model.arrays import Floats, Mask
from fourfold.stats.arrays import cross_difference
from fourfold.stats.probability import table_deviance

StatisticAndP = tuple[Floats, Floats]


def p_value(statistic: Floats) -> Floats:
    """The upper tail on one degree of freedom."""
    return erfc(np.sqrt(statistic / 2))


def has_both_outcomes(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> Mask:
    return (x1 + x0 > 0) & (x1 + x0 < n1 + n0)


def excess(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> Floats:
    """Exposed cases, observed less expected."""
    return cross_difference(x1, n1 - x1, x0, n0 - x0) / (n1 + n0)


def variance(x1: Floats, n1: Floats, x0: Floats, n0: Floats, *, n_minus_1: bool = True) -> Floats:
    """The variance of the exposed cases with no association: hypergeometric, or Pearson's without the N - 1."""
    total = n1 + n0
    cases = x1 + x0
    return (n1 * n0 / total) * (cases * (total - cases) / total) / (total - 1 if n_minus_1 else total)


def _test(x1: Floats, n1: Floats, x0: Floats, n0: Floats, *, correction: float, n_minus_1: bool) -> StatisticAndP:
    distance = np.maximum(np.abs(excess(x1, n1, x0, n0)) - correction, 0.0)
    statistic = np.where(distance > 0, distance**2 / variance(x1, n1, x0, n0, n_minus_1=n_minus_1), 0.0)
    return statistic, p_value(statistic)


def score(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> StatisticAndP:
    return _test(x1, n1, x0, n0, correction=0.0, n_minus_1=True)


def pearson(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> StatisticAndP:
    return _test(x1, n1, x0, n0, correction=0.0, n_minus_1=False)


def yates(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> StatisticAndP:
    return _test(x1, n1, x0, n0, correction=0.5, n_minus_1=False)


def mh_corrected(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> StatisticAndP:
    return _test(x1, n1, x0, n0, correction=0.5, n_minus_1=True)


def likelihood_ratio(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> StatisticAndP:
    statistic = 2 * table_deviance(x1, n1 - x1, x0, n0 - x0)
    return statistic, p_value(statistic)
