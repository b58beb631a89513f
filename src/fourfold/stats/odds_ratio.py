"""Large-sample limits for the odds ratio, ad/bc. The exact ones are in `conditional`."""

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.stats import chi_squared
from fourfold.stats.arrays import Limits, around_ratio, critical_z, only_where
from fourfold.stats.multiplier import critical_score, multiplier


def value(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> Floats:
    return (x1 * (n0 - x0)) / (x0 * (n1 - x1))


def log_error(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> Floats:
    return np.sqrt(1 / x1 + 1 / (n1 - x1) + 1 / x0 + 1 / (n0 - x0))


def wald(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    return around_ratio(value(x1, n1, x0, n0), log_error(x1, n1, x0, n0), confidence)


def wald_test(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> tuple[Floats, Floats]:
    """The z test of the log odds ratio, which a zero cell leaves undefined unless a whole column is empty."""
    z = np.log(value(x1, n1, x0, n0)) / log_error(x1, n1, x0, n0)
    z = np.where(chi_squared.has_both_outcomes(x1, n1, x0, n0), z, 0.0)
    return z, chi_squared.p_value(z * z)


def gart(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    return wald(x1 + 0.5, n1 + 1, x0 + 0.5, n0 + 1, confidence)


def haldane_value(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> Floats:
    return value(x1 + 0.5, n1 + 1, x0 + 0.5, n0 + 1)


def test_based(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    return _test_based(value(x1, n1, x0, n0), chi_squared.score(x1, n1, x0, n0)[0], confidence)


def test_based_corrected(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    return _test_based(value(x1, n1, x0, n0), chi_squared.mh_corrected(x1, n1, x0, n0)[0], confidence)


def _test_based(ratio: Floats, statistic: Floats, confidence: float) -> Limits:
    """OR^(1 ± z/chi): undefined at a ratio of 0, 1 or infinity."""
    log_ratio = np.abs(np.log(ratio))
    factor = np.exp(critical_z(confidence) * np.where(np.isfinite(log_ratio), log_ratio, np.nan) / np.sqrt(statistic))
    return ratio / factor, ratio * factor


def score(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    return _score_limits(x1, n1 - x1, x0, n0 - x0, critical_score(confidence, n1 + n0, n_minus_1=True))


def cornfield(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    return _score_limits(x1, n1 - x1, x0, n0 - x0, critical_score(confidence, n1 + n0, n_minus_1=False))


def _score_limits(a: Floats, b: Floats, c: Floats, d: Floats, critical: Floats) -> Limits:
    lower = only_where(a * d > 0, lower_score_limit, [a, b, c, d, critical], 0.0)
    return lower, 1 / only_where(b * c > 0, lower_score_limit, [b, a, d, c, critical], 0.0)


def lower_score_limit(a: Floats, b: Floats, c: Floats, d: Floats, critical: Floats) -> Floats:
    """The odds ratio of the fitted cells a - m, b + m, c + m and d - m. Needs a and d above zero."""
    one = np.ones_like(a)
    m = multiplier(critical, [(one, a), (one, d)], [(one, b), (one, c)])
    return (a - m) * (d - m) / ((b + m) * (c + m))
