"""Limits for the difference of two proportions, x1/n1 - x0/n0."""

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.stats import proportion
from fourfold.stats.arrays import Limits, around, clipped, critical_z, cross_difference, only_where
from fourfold.stats.multiplier import critical_score
from fourfold.stats.proportion import wilson_drop
from fourfold.stats.roots import find_roots


def value(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> Floats:
    return cross_difference(x1, n1 - x1, x0, n0 - x0) / (n1 * n0)


def standard_error(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> Floats:
    return np.hypot(proportion.standard_error(x1, n1), proportion.standard_error(x0, n0))


def wald(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    return clipped(around(value(x1, n1, x0, n0), standard_error(x1, n1, x0, n0), confidence), -1, 1)


def corrected_wald(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float, *, capped: bool) -> Limits:
    """Widened by half a person in each group. R's `prop.test` has that `capped` at the difference itself."""
    lower, upper = wald(x1, n1, x0, n0, confidence)
    correction = (1 / n1 + 1 / n0) / 2
    correction = np.minimum(correction, np.abs(value(x1, n1, x0, n0))) if capped else correction
    return clipped((lower - correction, upper + correction), -1, 1)


def agresti_caffo(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    return wald(x1 + 1, n1 + 2, x0 + 1, n0 + 2, confidence)


def newcombe(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    """Adds the distances to each risk's Wilson limits in quadrature."""
    difference = value(x1, n1, x0, n0)
    z_squared = critical_z(confidence) ** 2
    down = np.hypot(wilson_drop(x1, n1, z_squared), wilson_drop(n0 - x0, n0, z_squared))
    up = np.hypot(wilson_drop(n1 - x1, n1, z_squared), wilson_drop(x0, n0, z_squared))
    return clipped((difference - down, difference + up), -1, 1)


def score(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    return _score_limits(x1, n1, x0, n0, critical_score(confidence, n1 + n0, n_minus_1=True))


def mee(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    return _score_limits(x1, n1, x0, n0, critical_score(confidence, n1 + n0, n_minus_1=False))


def _score_limits(x1: Floats, n1: Floats, x0: Floats, n0: Floats, critical: Floats) -> Limits:
    difference = value(x1, n1, x0, n0)
    b = n1 - x1
    d = n0 - x0
    down = only_where(x1 + d > 0, _drop, [x1, n1, d, n0, critical], 0.0)
    up = only_where(b + x0 > 0, _drop, [b, n1, x0, n0, critical], 0.0)
    return clipped((difference - down, difference + up), -1, 1)


def _drop(x: Floats, n: Floats, y: Floats, k: Floats, critical: Floats) -> Floats:
    """How far x/n + y/k can fall before the score test rejects.

    With Lagrange multiplier m, the statistic is m times the fall, so the fall at the limit is critical / m. The
    larger of the two Wilson distances is the least that it can be.
    """
    first, second = wilson_drop(x, n, critical), wilson_drop(y, k, critical)
    start = critical / np.hypot(first, second)
    most = critical / np.maximum(first, second)
    # The root can be that very bound, and a last Newton step is taken only inside the bracket.
    return critical / np.exp(find_roots(_equation, np.log(start), [x, n, y, k, critical], high=np.log(most) + 1e-6))


def fit_below(x: Floats, n: Floats, y: Floats, k: Floats, critical: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """At the lower score limit of x/n + y/k: its fall, the first group's share of that, and the two fitted risks."""
    drop = _drop(x, n, y, k, critical)
    m = critical / drop
    (first, first_slope), (second, second_slope) = _fall(x, n, m), _fall(y, k, m)
    # Where a huge group's risk leaves 1, its fall is too steep in m to keep its digits, so it takes up the remainder.
    part = first_slope / (first_slope + second_slope)
    part = np.where(np.isnan(part), np.abs(n - m) <= np.abs(k - m), part)
    return drop, (first + part * (drop - first - second)) / drop, _fitted(x, n, m)[0], _fitted(y, k, m)[0]


def _equation(log_m: Floats, x: Floats, n: Floats, y: Floats, k: Floats, critical: Floats) -> tuple[Floats, Floats]:
    m = np.exp(log_m)
    (first, first_slope), (second, second_slope) = _fall(x, n, m), _fall(y, k, m)
    return np.log(m * (first + second) / critical), 1 + m * (first_slope + second_slope) / (first + second)


def _fall(x: Floats, n: Floats, m: Floats) -> tuple[Floats, Floats]:
    """x/n less the fitted risk, and its slope in m."""
    p, q, root = _fitted(x, n, m)
    return m * p * q / n, p * q / root


def _fitted(x: Floats, n: Floats, m: Floats) -> tuple[Floats, Floats, Floats]:
    """The risk p that solves x - np = m p(1 - p), then 1 - p, and the root of the quadratic's discriminant."""
    gap = n - m
    rest = n - x
    root = np.sqrt(gap * gap + 4 * m * rest)
    p = 2 * x / (n + m + root)
    q = np.where(gap > 0, 2 * rest / (root + gap), (root - gap) / (2 * m))
    return p, q, root


def fitted_variance(x1: Floats, n1: Floats, x0: Floats, n0: Floats, gaps: Floats) -> Floats:
    """The difference's variance at the most likely risks whose difference is `gaps` below the observed one."""
    x, y = np.where(gaps > 0, x1, n1 - x1), np.where(gaps > 0, n0 - x0, x0)
    size = np.abs(gaps)
    most = x / n1 + y / n0

    def equation(log_m: Floats, *given: Floats) -> tuple[Floats, Floats]:
        value, slope = _equation(log_m, *given)
        return value - log_m, slope - 1

    def inside(x: Floats, n: Floats, y: Floats, k: Floats, size: Floats) -> Floats:
        least = np.log(4 * size / (1 / n + 1 / k))  # since no risk's variance is over a quarter
        return size / np.exp(find_roots(equation, least, [x, n, y, k, size], low=least - 1e-6, high=80, close=1e-13))

    observed = np.where(size > 0, 0, standard_error(x1, n1, x0, n0) ** 2)
    return only_where((size > 0) & (size < most), inside, [x, n1, y, n0, size], observed)
