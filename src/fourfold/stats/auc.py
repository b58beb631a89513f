"""The area under the ROC curve, by comparing sorted scores: no arithmetic touches the scores themselves."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from fourfold.model.arrays import Floats, Mask
from fourfold.model.message import msg
from fourfold.model.method import Method, Tested
from fourfold.model.values import Test
from fourfold.stats import chi_squared
from fourfold.stats.arrays import around, critical_z
from fourfold.stats.interval import Interval, point
from fourfold.stats.roots import find_roots

DELONG = Method("delong", msg("DeLong"), "DeLong 1988")
DELONG_TEST = Method("delong", msg("DeLong's test against 0.5"), "DeLong 1988")
DELONG_PAIRED = Method("delong", msg("DeLong's test"), "DeLong 1988")
NEWCOMBE = Method("newcombe", msg("Newcombe's score-type"), "Newcombe 2006")
NEWCOMBE_TEST = Method("newcombe", msg("score-type test against 0.5"), "Newcombe 2006")
MANN_WHITNEY = Method("mann-whitney", msg("Mann-Whitney test"), "Mann and Whitney 1947")

FEW_SCORES = 20  # in the smaller group; below this, DeLong's test rejects far too often
_MOST_PAIRS_EXACT = 5000
_CURVE_POINTS = 1000


class CutOff(NamedTuple):
    """A `score` that is itself positive, with the cases that it finds and the controls that it clears."""

    score: float
    found: int
    cleared: int


@dataclass(frozen=True)
class Ranking:
    concordant: int
    discordant: int
    tied: int
    auc: Interval
    test: Tested
    curve: tuple[Floats, Floats]  # the shares of controls and of cases at or above each threshold
    cut_off: CutOff


def rank(cases: NDArray[Any], controls: NDArray[Any], confidence: float) -> Ranking:
    cases, controls = np.sort(cases), np.sort(controls)
    m, n = cases.size, controls.size
    under, up_to = np.searchsorted(controls, cases, "left"), np.searchsorted(controls, cases, "right")
    concordant, tied = int(under.sum()), int((up_to - under).sum())
    value = (concordant + tied / 2) / (m * n)
    # Twice the number of cases below each control, with ties as halves, follows from the cases' own places.
    passed = np.cumsum(np.bincount(under, minlength=n + 1) + np.bincount(up_to, minlength=n + 1))[:n]
    variance = _delong_variance(under + up_to, passed)
    auc = with_limits(value, variance, m, n, confidence)
    z = (value - 0.5) / np.sqrt(variance or _model_variance(0.5, m, n))
    method = DELONG_TEST if variance else NEWCOMBE_TEST
    test = Test(z, None, chi_squared.p_value(z * z), method.name), method
    if min(m, n) < FEW_SCORES:
        test = _mann_whitney(cases, controls), MANN_WHITNEY
    cut_off = _youden(cases, controls, low_is_positive=value < 0.5)
    return Ranking(concordant, m * n - concordant - tied, tied, auc, test, _curve(cases, controls), cut_off)


def _delong_variance(of_cases: NDArray[Any], of_controls: NDArray[Any]) -> float:
    """From each person's doubled placement. It is 0 if a group has only one person."""
    m, n = of_cases.size, of_controls.size
    if min(m, n) < 2:
        return 0.0
    return float(np.var(of_cases, ddof=1) / (4 * n * n * m) + np.var(of_controls, ddof=1) / (4 * m * m * n))


def with_limits(value: float, variance: float, m: float, n: float, confidence: float) -> Interval:
    """From DeLong's variance, in groups of m and n."""
    if variance:
        return Interval(value, *around(np.array(value), np.sqrt(np.array(variance)), confidence), DELONG).clipped(0, 1)
    return Interval(
        value, _score_lower(value, m, n, confidence), 1 - _score_lower(1 - value, m, n, confidence), NEWCOMBE
    )


def _placements(scores: NDArray[Any], among: NDArray[Any]) -> Floats:
    """For each score, twice the number of the others that are below it, with ties as halves."""
    among = np.sort(among)
    return (np.searchsorted(among, scores, "left") + np.searchsorted(among, scores, "right")).astype(np.float64)


def difference(first: Floats, second: Floats, is_case: Mask, confidence: float) -> tuple[Interval, Tested]:
    """Between the areas of two scores on the same people. With no variance there are no limits, and no test."""
    of_cases, of_controls = (
        _placements(first[own], first[~own]) - _placements(second[own], second[~own]) for own in (is_case, ~is_case)
    )
    m, n = of_cases.size, of_controls.size
    value = of_cases.sum() / (2 * m * n)
    variance = _delong_variance(of_cases, of_controls)
    if not variance:
        return point(value), (Test(np.nan, None, np.nan, DELONG_PAIRED.name), DELONG_PAIRED)
    z = value / np.sqrt(variance)
    limits = Interval(value, *around(np.array(value), np.sqrt(np.array(variance)), confidence), DELONG).clipped(-1, 1)
    return limits, (Test(z, None, chi_squared.p_value(z * z), DELONG_PAIRED.name), DELONG_PAIRED)


def _youden(cases: NDArray[Any], controls: NDArray[Any], *, low_is_positive: bool) -> CutOff:
    """The scores are sorted. The best cut-off is always a case's; of equals, this takes the most sensitive."""
    m, n = cases.size, controls.size
    if low_is_positive:
        scores = cases[::-1]
        found = np.searchsorted(cases, scores, "right")
        cleared = n - np.searchsorted(controls, scores, "right")
    else:
        scores = cases
        found = m - np.searchsorted(cases, scores, "left")
        cleared = np.searchsorted(controls, scores, "left")
    best = np.argmax(found * n + cleared * m)
    return CutOff(float(scores[best]), int(found[best]), int(cleared[best]))


def _mann_whitney(cases: NDArray[Any], controls: NDArray[Any]) -> Test[Any]:
    """Exact if there are few pairs and no ties; otherwise normal, with corrections for ties and continuity."""
    from scipy.stats import mannwhitneyu

    distinct, ranks = np.unique(np.concatenate([cases, controls]), return_inverse=True)
    if distinct.size == 1:
        return Test(np.nan, None, 1.0, MANN_WHITNEY.name)
    exact = distinct.size == ranks.size and cases.size * controls.size <= _MOST_PAIRS_EXACT
    found = mannwhitneyu(ranks[: cases.size], ranks[cases.size :], method="exact" if exact else "asymptotic")
    return Test(np.nan, None, found.pvalue, MANN_WHITNEY.name)


def by_case(cases: NDArray[Any], controls: NDArray[Any]) -> list[tuple[float, int, int]]:
    """Each case's score, with the numbers of controls below it and tied with it."""
    return [
        (float(score), int(np.count_nonzero(controls < score)), int(np.count_nonzero(controls == score)))
        for score in cases
    ]


def _model_variance(area: Any, m: float, n: float) -> Any:
    return area * (1 - area) * (1 + ((m + n) / 2 - 1) * ((1 - area) / (2 - area) + area / (1 + area))) / (m * n)


def _score_lower(value: float, m: float, n: float, confidence: float) -> float:
    """For when DeLong's variance is zero or undefined, and would claim certainty."""

    def equation(log_odds: Floats) -> tuple[Floats, None]:
        area = value * expit(log_odds)
        return critical_z(confidence) - value * expit(-log_odds) / np.sqrt(_model_variance(area, m, n)), None

    return float(value * expit(find_roots(equation, np.zeros(1))[0])) if value else 0.0


def _curve(cases: NDArray[Any], controls: NDArray[Any]) -> tuple[Floats, Floats]:
    thinned = [each[:: max(1, each.size // _CURVE_POINTS)] for each in (cases, controls)]
    thresholds = np.unique(np.concatenate(thinned))[::-1]

    def shares(scores: NDArray[Any]) -> Floats:
        """Above each threshold, and then at or above it."""
        below = np.c_[np.searchsorted(scores, thresholds, "right"), np.searchsorted(scores, thresholds)].ravel()
        return np.append(0.0, 1 - below / scores.size)

    return shares(controls), shares(cases)
