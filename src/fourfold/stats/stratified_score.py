"""Miettinen and Nurminen's score test of any difference or ratio, over strata with Mantel-Haenszel weights.

One stratum gives the plain score test. With no association, it is the Cochran-Mantel-Haenszel test.
"""

from functools import partial
from typing import Any

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.method import Method
from fourfold.stats import risk_difference
from fourfold.stats.arrays import cancelling_sum
from fourfold.stats.interval import Interval
from fourfold.stats.inversion import difference_limits, ratio_limits
from fourfold.stats.mantel_haenszel import pooling_weights, ratio_terms

SCORE = Method("score", msg("stratified Miettinen-Nurminen score"), "Miettinen and Nurminen 1985")


def _z(excesses: Floats, variances: Floats, n1: Floats, n0: Floats) -> Any:
    weights = pooling_weights(n1, n0)
    total = n1 + n0
    top = weights @ excesses
    return top / np.sqrt(weights**2 @ (variances * total / (total - 1))) if top else top


def difference_z(x1: Floats, n1: Floats, x0: Floats, n0: Floats, difference: float) -> Any:
    gaps = risk_difference.value(x1, n1, x0, n0) - difference
    return _z(gaps, risk_difference.fitted_variance(x1, n1, x0, n0, gaps), n1, n0)


def fitted_risks(x1: Any, n1: Any, x0: Any, n0: Any, ratio: Any) -> tuple[Any, Any]:
    """The most likely two risks that have this ratio."""
    one, other = (n1 + x0) * ratio, n0 + x1
    second = 2 * (x1 + x0) / (one + other + np.sqrt((one - other) ** 2 + 4 * ratio * (n1 - x1) * (n0 - x0)))
    return np.minimum(ratio * second, 1), np.minimum(second, 1)


def ratio_z(x1: Floats, n1: Floats, x0: Floats, n0: Floats, ratio: float) -> Any:
    p1, p0 = fitted_risks(x1, n1, x0, n0, ratio)
    return _z(x1 / n1 - ratio * x0 / n0, p1 * (1 - p1) / n1 + ratio**2 * p0 * (1 - p0) / n0, n1, n0)


def difference(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Interval:
    weights = pooling_weights(n1, n0)
    value = np.clip(cancelling_sum(weights * risk_difference.value(x1, n1, x0, n0)) / weights.sum(), -1, 1)
    scale = np.sqrt(1 + min((x1 + x0).sum(), (n1 + n0 - x1 - x0).sum())) / (2 * weights.sum())
    lower, upper = difference_limits(partial(difference_z, x1, n1, x0, n0), value, scale, confidence)
    return Interval(value, lower, upper, SCORE)


def ratio(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Interval:
    top, bottom = map(np.sum, ratio_terms(x1, n1, x0, n0))
    lower, upper = ratio_limits(partial(ratio_z, x1, n1, x0, n0), top, bottom, confidence)
    return Interval(top / bottom, lower, upper, SCORE)
