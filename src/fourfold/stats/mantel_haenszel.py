"""Mantel-Haenszel estimates over strata. Each function takes only strata in which both groups have someone."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.model.message import bracketed, msg
from fourfold.model.method import Method
from fourfold.stats import proportion, rate, rate_difference, risk_difference
from fourfold.stats.arrays import around, around_ratio, cancelling_sum
from fourfold.stats.interval import Interval


def _variant(authors: str, source: str) -> Method:
    family = msg("Mantel-Haenszel")
    return Method("mantel-haenszel", bracketed(family, authors), source, family, authors)


GREENLAND_ROBINS = _variant("Greenland-Robins", "Greenland and Robins 1985")
ROBINS_BRESLOW_GREENLAND = _variant("Robins-Breslow-Greenland", "Robins 1986")
SATO = _variant("Sato", "Sato 1989")
WEIGHTED = Method("mantel-haenszel", msg("score, on Mantel-Haenszel weights"), "Wilson 1927")

Terms = Callable[[Any, Any, Any, Any], tuple[Any, Any]]


def ratio_terms(x1: Any, n1: Any, x0: Any, n0: Any) -> tuple[Any, Any]:
    """Each stratum's part of the top and the bottom of a pooled risk or rate ratio."""
    return x1 * n0 / (n1 + n0), x0 * n1 / (n1 + n0)


def odds_terms(x1: Any, n1: Any, x0: Any, n0: Any) -> tuple[Any, Any]:
    return x1 * (n0 - x0) / (n1 + n0), x0 * (n1 - x1) / (n1 + n0)


def ratio_spreads(x1: Floats, n1: Floats, x0: Floats, n0: Floats, *, timed: bool) -> Floats:
    """Each stratum's part of the variance of a pooled log risk or rate ratio."""
    return ((x1 + x0) * n1 * n0 if timed else x1 * n1 * (n0 - x0) + x0 * n0 * (n1 - x1)) / (n1 + n0) ** 2


def _error(variance: Any) -> Any:
    """A variance of zero comes from having too little data, not from certainty."""
    return np.sqrt(variance) if variance > 0 else np.float64(np.nan)


def _ratio(top: Any, bottom: Any, log_variance: Any, confidence: float, method: Method) -> Interval:
    return Interval(top / bottom, *around_ratio(top / bottom, _error(log_variance), confidence), method)


def ratio(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float, *, timed: bool) -> Interval:
    top, bottom = map(np.sum, ratio_terms(x1, n1, x0, n0))
    log_variance = ratio_spreads(x1, n1, x0, n0, timed=timed).sum() / (top * bottom)
    return _ratio(top, bottom, log_variance, confidence, GREENLAND_ROBINS)


def odds_ratio(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Interval:
    r, s = odds_terms(x1, n1, x0, n0)
    p, q = (x1 + n0 - x0) / (n1 + n0), (x0 + n1 - x1) / (n1 + n0)
    top, bottom = r.sum(), s.sum()
    variance = (np.sum(p * r) / top**2 + np.sum(p * s + q * r) / (top * bottom) + np.sum(q * s) / bottom**2) / 2
    return _ratio(top, bottom, variance, confidence, ROBINS_BRESLOW_GREENLAND)


def pooling_weights(n1: Floats, n0: Floats) -> Floats:
    return n1 * n0 / (n1 + n0)


def difference_of_risks(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Interval:
    weights = pooling_weights(n1, n0)
    total = n1 + n0
    value = cancelling_sum(weights * risk_difference.value(x1, n1, x0, n0)) / weights.sum()
    p = np.sum((n1 * n1 * x0 - n0 * n0 * x1 + n1 * n0 * (n0 - n1) / 2) / total**2)
    q = np.sum((x1 * (n0 - x0) + x0 * (n1 - x1)) / (2 * total))
    variance = (value * p + q) / weights.sum() ** 2 if abs(value) < 1 - 1e-14 else 0.0
    return Interval(value, *around(value, _error(variance), confidence), SATO).clipped(-1, 1)


def difference_of_rates(x1: Floats, t1: Floats, x0: Floats, t0: Floats, confidence: float) -> Interval:
    shares = pooling_weights(t1, t0) / pooling_weights(t1, t0).sum()
    value = cancelling_sum(shares * rate_difference.value(x1, t1, x0, t0))
    variance = np.sum((shares * rate_difference.standard_error(x1, t1, x0, t0)) ** 2)
    return Interval(value, *around(value, _error(variance), confidence), GREENLAND_ROBINS)


def weighted_groups(
    x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float, *, timed: bool
) -> list[Interval]:
    """Each group's risk or rate under the pooling weights, so that their ratio and difference are the pooled ones.

    The limits are the score limits of a simple sample with the same precision.
    """
    shares = pooling_weights(n1, n0) / pooling_weights(n1, n0).sum()
    found = []
    for x, n in ((x1, n1), (x0, n0)):
        value = np.sum(shares * x / n) / shares.sum()
        size = 1 / np.sum(shares**2 / n)
        if timed and value > 0:
            size = value / np.sum((shares / n) ** 2 * x)
        score = rate.score if timed else proportion.score
        found.append(Interval(value, *score(value * size, size, confidence), WEIGHTED))
    return found
