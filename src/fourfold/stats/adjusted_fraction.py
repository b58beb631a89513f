"""The population fraction of an adjusted ratio: the share of cases exposed, times 1 - 1/RR.

The share and the ratio come from the same cases, so they rise and fall together. The share's log odds is therefore
split into a part that follows the log ratio, which is carried along to the ratio's own limits, and an independent
rest, which is added by MOVER. The limits exclude zero exactly when the ratio's exclude 1.
"""

from typing import Any

import numpy as np
from scipy.special import expit

from fourfold.model.arrays import Floats
from fourfold.stats import impact
from fourfold.stats.arrays import critical_z
from fourfold.stats.interval import Interval
from fourfold.stats.mantel_haenszel import Terms, odds_terms


def pooled_covariance(terms: Terms, x1: Floats, n1: Floats, x0: Floats, n0: Floats, cases: tuple[float, float]) -> Any:
    """The covariance of a pooled log ratio with the log odds of exposure among cases, by the delta method."""
    top, bottom = map(np.sum, terms(x1, n1, x0, n0))
    step = 1e-30j  # a complex step gives a derivative with no rounding error

    def slope(*moved: Any) -> Any:
        r, s = terms(*moved)
        return (r.imag / top - s.imag / bottom) / step.imag

    exposed = x1 * slope(x1 + step, n1 + step, x0, n0)
    if terms is odds_terms:  # the groups are cases and controls, and both kinds of case are in the first
        unexposed = (n1 - x1) * slope(x1, n1 + step, x0, n0)
    else:
        unexposed = x0 * slope(x1, n1, x0 + step, n0 + step)
    return exposed.sum() / cases[0] - unexposed.sum() / cases[1]


def fractions(
    ratio: Interval, cases: tuple[float, float], confidence: float, covariance: Any = None, unseen: Any = 0.0
) -> dict[str, Interval]:
    """`cases` are the exposed and the unexposed ones.

    With rates or odds that were estimated efficiently, the covariance is the variance of the log odds itself.
    `unseen` is further variance of the log odds, which the counts of cases do not show.
    """
    exposed, unexposed = map(np.float64, cases)
    z = critical_z(confidence)
    log_odds = np.log(exposed / unexposed)
    share_variance = 1 / exposed + 1 / unexposed
    log_ratio = np.log(ratio.value)
    ratio_variance = ((np.log(ratio.upper) - np.log(ratio.lower)) / (2 * z)) ** 2
    follows = np.clip((share_variance if covariance is None else covariance) / ratio_variance, 0, 1)

    def along(r: Any) -> Any:
        return expit(log_odds + follows * (np.log(r) - log_ratio)) * (1 - np.divide(1.0, r))

    share = exposed / (exposed + unexposed)
    effect = Interval(share * (1 - 1 / ratio.value), along(ratio.lower), along(ratio.upper), ratio.method)
    rest = z * np.sqrt(np.maximum(share_variance - follows**2 * ratio_variance, 0) + unseen)
    factor = Interval(np.float64(1), expit(log_odds - rest) / share, expit(log_odds + rest) / share, ratio.method)
    fraction = impact.share_of(effect, factor).clipped(-np.inf, 1)
    return impact.population_fractions(fraction.rising(lambda x: np.divide(1.0, 1 - x)))


def from_any_study(ratio: Interval, cases: tuple[float, float], confidence: float) -> dict[str, Interval]:
    """Limits that hold whether the ratio came from these cases, and so moves with their share, or from others."""
    same, other = (fractions(ratio, cases, confidence, covariance) for covariance in (None, 0.0))
    return {
        key: Interval(
            each.value, np.fmin(each.lower, other[key].lower), np.fmax(each.upper, other[key].upper), impact.MOVER
        )
        for key, each in same.items()
    }
