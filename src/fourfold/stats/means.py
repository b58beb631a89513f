"""Means, their differences, and the standardised sizes of those. A group is (mean, sd, n)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import chdtri, fdtrc, nctdtr, ndtri, poch, stdtr

from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.method import Method, Tested
from fourfold.model.values import Test
from fourfold.stats.arrays import critical_t, critical_z
from fourfold.stats.interval import Interval, point
from fourfold.stats.roots import find_roots

WELCH = Method("welch", msg("Welch"), "Welch 1947")
WELCH_TEST = Method("welch", msg("Welch's t test"), "Welch 1947")
WELCH_F = Method("welch-f", msg("Welch's F test"), "Welch 1951")
STUDENT = Method("t", msg("Student's t"), "Student 1908")
PAIRED_T = Method("paired-t", msg("paired t test"), "Student 1908")
NONCENTRAL_T = Method("noncentral-t", msg("noncentral t"), "Steiger and Fouladi 1997")

Summary = tuple[float, float, float]

# Past these, SciPy's noncentral t gives out, and the approximation below is right to about seven digits.
_LARGEST_T = 5000.0
_MOST_DF = 1e8


def t_test(t: Any, df: Any, method: Method) -> Tested:
    return Test(t, float(df), 2 * stdtr(df, -np.abs(t)), method.name), method


def one_mean(group: Summary, confidence: float) -> Interval:
    """It has no limits unless its values differ."""
    mean, sd, n = group
    if not sd > 0:
        return point(mean)
    margin = critical_t(n - 1, confidence) * sd / np.sqrt(n)
    return Interval(np.float64(mean), mean - margin, mean + margin, STUDENT)


def welch_f(groups: Sequence[Summary]) -> Tested:
    """Whether several means differ, if their spreads may. The test's `df` is that of the numerator."""
    means, sds, sizes = np.array(groups).T
    weights = sizes / sds**2
    shares = weights / weights.sum()
    df = len(groups) - 1
    unevenness = np.sum((1 - shares) ** 2 / (sizes - 1)) / (df * (df + 2))
    statistic = weights @ (means - shares @ means) ** 2 / (df * (1 + 2 * (df - 1) * unevenness))
    return Test(statistic, df, fdtrc(df, 1 / (3 * unevenness), statistic), WELCH_F.name), WELCH_F


def welch(first: Summary, second: Summary, confidence: float) -> tuple[Interval, Tested]:
    (m1, s1, n1), (m0, s0, n0) = first, second
    error = np.hypot(s1 / np.sqrt(n1), s0 / np.sqrt(n0))
    df = 1 / ((s1 / error) ** 4 / (n1 * n1 * (n1 - 1)) + (s0 / error) ** 4 / (n0 * n0 * (n0 - 1)))
    margin = critical_t(df, confidence) * error
    return Interval(m1 - m0, m1 - m0 - margin, m1 - m0 + margin, WELCH), t_test((m1 - m0) / error, df, WELCH_TEST)


def below(t: Any, df: Any, shift: Any) -> Any:
    """P(T <= t) for a noncentral t. SciPy gives nan deep in a tail, where the answer is 0 or 1."""
    area = nctdtr(df, shift, t)
    return np.where(np.isnan(area), t > shift, area)


def _noncentrality_limits(t: float, df: float, confidence: float) -> Floats:
    size = abs(t)
    tail = (1 - confidence) / 2
    # The limits of the mean and of the standard deviation, added in quadrature.
    spreads = np.sqrt(chdtri(df, [1 - tail, tail]) / df)
    limits: Floats = size + np.array([-1, 1]) * np.hypot(size * (spreads - 1), critical_z(confidence))
    if size <= _LARGEST_T and df <= _MOST_DF:

        def equation(shift: Floats, target: Floats) -> tuple[Floats, None]:
            return target - ndtri(below(size, df, shift)), None

        limits = find_roots(equation, limits, [-ndtri([tail, 1 - tail])], close=1e-8)
    return limits if t >= 0 else -limits[::-1]


def _standardised(size: float, scale: float, df: float, confidence: float) -> Interval:
    """`size / scale` has a noncentral t distribution."""
    lower, upper = _noncentrality_limits(size / scale, df, confidence) * scale
    return Interval(size, lower, upper, NONCENTRAL_T)


def pooled_sd(first: Summary, second: Summary) -> float:
    (_, s1, n1), (_, s0, n0) = first, second
    return float(np.hypot(s1 * np.sqrt(n1 - 1), s0 * np.sqrt(n0 - 1)) / np.sqrt(n1 + n0 - 2))


def hedges_factor(df: float) -> float:
    return float(poch((df - 1) / 2, 0.5) / np.sqrt(df / 2))


def effect_sizes(first: Summary, second: Summary, confidence: float) -> dict[str, Interval]:
    (m1, s1, n1), (m0, s0, n0) = first, second
    d = _standardised((m1 - m0) / pooled_sd(first, second), np.sqrt(1 / n1 + 1 / n0), n1 + n0 - 2, confidence)
    # Glass's delta does not assume equal spread, and so neither do its limits.
    if s0:
        glass = _standardised((m1 - m0) / s0, np.sqrt(1 / n0 + (s1 / s0) ** 2 / n1), n0 - 1, confidence)
    else:
        glass = point(np.divide(m1 - m0, 0.0))
    return {"cohens_d": d, "hedges_g": d.times(hedges_factor(n1 + n0 - 2)), "glass_delta": glass}
