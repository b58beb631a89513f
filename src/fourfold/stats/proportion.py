"""Limits for one proportion, x of n. Each keeps its relative accuracy near zero."""

import numpy as np
from scipy.special import betainc, betaincc, expit

from fourfold.model.arrays import Floats
from fourfold.stats.arrays import Limits, around, clipped, critical_z, only_where
from fourfold.stats.probability import log_binomial_probability
from fourfold.stats.roots import find_roots


def value(x: Floats, n: Floats) -> Floats:
    return x / n


def standard_error(x: Floats, n: Floats) -> Floats:
    return np.sqrt(x * (n - x) / n) / n


def wilson(x: Floats, n: Floats, z_squared: Floats | float) -> Limits:
    """The two roots p of (x - np)^2 = z^2 np(1 - p)."""
    far = x + z_squared / 2 + np.sqrt(z_squared * (x * (n - x) / n + z_squared / 4))
    return x * x / (n * far), np.where(x == n, 1.0, np.minimum(far / (n + z_squared), 1.0))


def wilson_drop(x: Floats, n: Floats, z_squared: Floats | float) -> Floats:
    """x/n less Wilson's lower limit, without subtracting one from the other."""
    reach = z_squared / 2 + np.sqrt(z_squared * (x * (n - x) / n + z_squared / 4))
    return x / n * reach / (x + reach)


def score(x: Floats, n: Floats, confidence: float) -> Limits:
    return wilson(x, n, critical_z(confidence) ** 2)


def wald(x: Floats, n: Floats, confidence: float) -> Limits:
    return clipped(around(x / n, standard_error(x, n), confidence), 0, 1)


def agresti_coull(x: Floats, n: Floats, confidence: float) -> Limits:
    added = critical_z(confidence) ** 2
    return wald(x + added / 2, n + added, confidence)


def exact(x: Floats, n: Floats, confidence: float) -> Limits:
    """Clopper-Pearson: P(X >= x) is the tail area at the lower limit, and P(X <= x) at the upper."""
    return _tail_limits(x, n, confidence, observed=1.0)


def mid_p(x: Floats, n: Floats, confidence: float) -> Limits:
    """As `exact`, with the observed count's probability halved."""
    return _tail_limits(x, n, confidence, observed=0.5)


def _tail_limits(x: Floats, n: Floats, confidence: float, observed: float) -> Limits:
    return expit(lower_log_odds(x, n - x, confidence, observed)), expit(-lower_log_odds(n - x, x, confidence, observed))


def lower_log_odds(x: Floats, rest: Floats, confidence: float, observed: float) -> Floats:
    """The log odds at which P(X > x) + observed * P(X = x) is the tail area, with x + rest trials.

    SciPy's inverse of the beta function would do for `exact`, but is far out at some counts (1,000 of 10^9).
    """
    tail = (1 - confidence) / 2
    z_squared = critical_z(confidence) ** 2

    def equation(log_odds: Floats, x: Floats, rest: Floats) -> tuple[Floats, Floats]:
        p, q = expit(log_odds), expit(-log_odds)
        at_x = np.exp(log_binomial_probability(x, rest, p, q))
        at_least = only_where(p <= 0.5, betainc, [x, rest + 1, p], 0.0)
        at_least += only_where(p > 0.5, betaincc, [rest + 1, x, q], 0.0)
        area = np.maximum(at_least - (1 - observed) * at_x, 0.0)
        return np.log(area / tail), at_x * (observed * x * q + (1 - observed) * rest * p) / area

    def solve(x: Floats, rest: Floats) -> Floats:
        corrected = x - (observed - 0.5)
        start = wilson(corrected, x + rest, z_squared)[0] / wilson(rest + (observed - 0.5), x + rest, z_squared)[1]
        return find_roots(equation, np.log(start), [x, rest], close=1e-7)

    return only_where(x > 0, solve, [x, rest], -np.inf)
