"""Tests over strata and over the levels of an exposure."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import chdtrc

from fourfold.model.arrays import Floats, Mask
from fourfold.model.message import msg
from fourfold.model.method import Method, Tested
from fourfold.model.values import Test
from fourfold.stats import chi_squared, rate_test
from fourfold.stats.roots import find_roots
from fourfold.stats.stratified_score import fitted_risks

COCHRAN_MANTEL_HAENSZEL = Method(
    "cochran-mantel-haenszel", msg("Cochran-Mantel-Haenszel test"), "Mantel and Haenszel 1959"
)
BRESLOW_DAY_TARONE = Method("breslow-day-tarone", msg("Breslow-Day-Tarone test"), "Tarone 1985")
RATIO_HOMOGENEITY = Method("score", msg("score test of a common ratio"), "Tarone 1985")
COCHRAN_ARMITAGE = Method("cochran-armitage", msg("Cochran-Armitage test"), "Armitage 1955")
POISSON_TREND = Method("poisson-trend", msg("Poisson trend test"), "Breslow and Day 1987")
MANTEL_TREND = Method("mantel", msg("Mantel's stratified trend test"), "Mantel 1963")
PEARSON = Method("pearson", msg("Pearson's chi-squared test"), "Pearson 1900")


def chi_squared_test(statistic: Any, df: int, method: Method) -> Tested:
    p = float(chdtrc(df, statistic)) if df > 0 else np.nan
    return Test(float(statistic) if df > 0 else np.nan, max(df, 0), p, method.name), method


def from_score(excess: Any, variance: Any, method: Method) -> Tested:
    return chi_squared_test(excess**2 / variance if variance > 0 else 0.0, 1, method)


def null_variances(x1: Floats, n1: Floats, x0: Floats, n0: Floats, *, timed: bool) -> Floats:
    return rate_test.variance(x1, n1, x0, n0) if timed else chi_squared.variance(x1, n1, x0, n0)


def association(x1: Floats, n1: Floats, x0: Floats, n0: Floats, *, timed: bool) -> Tested:
    excess = (rate_test if timed else chi_squared).excess(x1, n1, x0, n0)
    return from_score(excess.sum(), null_variances(x1, n1, x0, n0, timed=timed).sum(), COCHRAN_MANTEL_HAENSZEL)


def odds_shift(a: Floats, b: Floats, c: Floats, d: Floats, odds: float) -> tuple[Floats, Floats]:
    """How far cell a is above its fit at this odds ratio, and its variance there."""
    root = np.sqrt((a - d) ** 2 + (odds * (b - c)) ** 2 + 2 * odds * ((a + d) * (b + c) + 2 * (a * d + b * c)))
    shift = 2 * (a * d - odds * b * c) / (a + d + odds * (b + c) + root)
    return shift, 1 / (1 / (a - shift) + 1 / (b + shift) + 1 / (c + shift) + 1 / (d - shift))


def _ratio_scores(x1: Floats, n1: Floats, x0: Floats, n0: Floats, ratio: Any, *, timed: bool) -> tuple[Floats, Floats]:
    """Each stratum's score for the log of a risk or rate ratio, and its variance."""
    if timed:
        return rate_test.excess(x1, n1 * ratio, x0, n0), rate_test.variance(x1, n1 * ratio, x0, n0)
    p1, p0 = fitted_risks(x1, n1, x0, n0, ratio)
    variance = 1 / np.maximum((1 - p1) / (n1 * p1) + (1 - p0) / (n0 * p0), 1e-30)
    return variance * (x1 / (n1 * p1) - x0 / (n0 * p0)), variance


def _is_informative(measure: str, x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> Mask:
    return (x1 + x0 > 0) & ((x1 + x0 < n1 + n0) | (measure != "odds_ratio"))


def homogeneity_terms(measure: str, counts: Sequence[Floats], pooled: float) -> tuple[float, Floats, Floats]:
    """The common ratio, and each stratum's score for its log and variance there: zero if it is not informative.

    Risk and rate ratios are tested at their most likely common value, and the odds ratio at the pooled one.
    """
    informative = _is_informative(measure, *counts)
    timed = measure == "rate_ratio"
    x1, n1, x0, n0 = (each[informative] for each in counts)
    score, variance = np.zeros((2, informative.size))
    if measure == "odds_ratio":
        score[informative], variance[informative] = odds_shift(x1, n1 - x1, x0, n0 - x0, pooled)
        return pooled, score, variance

    def equation(log_ratio: Floats) -> tuple[Floats, None]:
        return -_ratio_scores(x1, n1, x0, n0, np.exp(log_ratio), timed=timed)[0].sum(keepdims=True), None

    common = np.exp(find_roots(equation, np.log([pooled]), close=1e-6))
    score[informative], variance[informative] = _ratio_scores(x1, n1, x0, n0, common, timed=timed)
    return common.item(), score, variance


def homogeneity(measure: str, x1: Floats, n1: Floats, x0: Floats, n0: Floats, pooled: float) -> Tested:
    """Whether the strata share one ratio. For the odds ratio, taking out the scores' sum is Tarone's correction."""
    method = BRESLOW_DAY_TARONE if measure == "odds_ratio" else RATIO_HOMOGENEITY
    informative = _is_informative(measure, x1, n1, x0, n0)
    df = int(informative.sum()) - 1
    if not 0 < pooled < np.inf or df < 1:
        return chi_squared_test(np.nan, df, method)
    _, score, variance = homogeneity_terms(measure, (x1, n1, x0, n0), pooled)
    score, variance = score[informative], variance[informative]
    statistic = np.sum((score - variance * score.sum() / variance.sum()) ** 2 / variance)
    return chi_squared_test(statistic, df, method)


def trend(
    cases: Floats, sizes: Floats, scores: Floats, *, timed: bool, stratified: bool = False
) -> tuple[Tested, bool]:
    """The test, and whether risk rises with the score. The arrays have strata as rows and levels as columns."""
    usable = sizes.sum(axis=1) > (0 if timed else 1)
    cases, sizes = cases[usable], sizes[usable]
    total = sizes.sum(axis=1)
    risk = cases.sum(axis=1) / total
    scores = scores - scores[0]
    centred = scores - (sizes @ scores / total)[:, None]
    variance = risk * np.sum(sizes * centred**2, axis=1)
    if timed:
        method = POISSON_TREND
    elif stratified:
        method = MANTEL_TREND
        variance *= (1 - risk) * (total / (total - 1))
    else:
        method = COCHRAN_ARMITAGE
        variance *= 1 - risk
    excess = np.sum(cases * centred)
    return from_score(excess, variance.sum(), method), bool(excess > 0)


def any_difference(cases: Floats, sizes: Floats, *, timed: bool) -> Tested:
    """Whether the levels differ at all."""
    cases, sizes = cases[sizes > 0], sizes[sizes > 0]
    risk = cases.sum() / sizes.sum()
    spread = risk * (1 if timed else 1 - risk)
    statistic = np.sum((cases - sizes * risk) ** 2 / (sizes * spread)) if spread else 0.0
    return chi_squared_test(statistic, cases.size - 1, PEARSON)


def excess_by_level(cases: Floats, sizes: Floats, *, timed: bool) -> tuple[Floats, Floats]:
    """The cases less those expected at each level but the first, over the strata, and their covariance."""
    cases, sizes = cases[sizes.any(axis=1)], sizes[sizes.any(axis=1)]
    total = sizes.sum(axis=1)
    risk = cases.sum(axis=1) / total
    spread = risk if timed else risk * (1 - risk)
    covariance = np.diag(spread @ sizes) - (sizes.T * (spread / total)) @ sizes
    return (cases.sum(axis=0) - risk @ sizes)[1:], covariance[1:, 1:]


def departure_from_line(score: Floats, covariance: Floats, doses: Floats) -> tuple[float, float]:
    """The p-value of what differences among levels a line in the `doses` leaves over, and its share of them all."""
    along = doses @ covariance @ doses
    if doses.size < 2 or not (np.isfinite(covariance).all() and along > 0):
        return np.nan, np.nan
    whole = score @ np.linalg.pinv(covariance) @ score
    rest = max(float(whole - (doses @ score) ** 2 / along), 0.0)
    return float(chdtrc(doses.size - 1, rest)), float(rest / whole) if whole else 0.0
