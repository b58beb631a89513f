"""The area under the ROC curve, by comparing sorted scores: no arithmetic touches the scores themselves."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.method import Method, Tested
from fourfold.model.values import Test
from fourfold.stats import chi_squared
from fourfold.stats.arrays import around, critical_z
from fourfold.stats.interval import Interval
from fourfold.stats.roots import find_roots

DELONG = Method("delong", msg("DeLong"), "DeLong 1988")
DELONG_TEST = Method("delong", msg("DeLong's test against 0.5"), "DeLong 1988")
NEWCOMBE = Method("newcombe", msg("Newcombe's score-type"), "Newcombe 2006")
NEWCOMBE_TEST = Method("newcombe", msg("score-type test against 0.5"), "Newcombe 2006")
MANN_WHITNEY = Method("mann-whitney", msg("Mann-Whitney test"), "Mann and Whitney 1947")

FEW_SCORES = 20  # in the smaller group; below this, DeLong's test rejects far too often
_MOST_PAIRS_EXACT = 5000
_CURVE_POINTS = 1000


@dataclass(frozen=True)
class Ranking:
    concordant: int
    discordant: int
    tied: int
    auc: Interval
    test: Tested
    curve: tuple[Floats, Floats]  # the shares of controls and of cases at or above each threshold


def rank(cases: NDArray[Any], controls: NDArray[Any], level: float) -> Ranking:
    cases, controls = np.sort(cases), np.sort(controls)
    m, n = cases.size, controls.size
    under, up_to = np.searchsorted(controls, cases, "left"), np.searchsorted(controls, cases, "right")
    concordant, tied = int(under.sum()), int((up_to - under).sum())
    value = (concordant + tied / 2) / (m * n)
    # Twice the number of cases below each control, with ties as halves, follows from the cases' own places.
    passed = np.cumsum(np.bincount(under, minlength=n + 1) + np.bincount(up_to, minlength=n + 1))[:n]
    variance = 0.0
    if min(m, n) > 1:
        variance = float(np.var(under + up_to, ddof=1) / (4 * n * n * m) + np.var(passed, ddof=1) / (4 * m * m * n))
    if variance:
        auc = Interval(value, *around(np.array(value), np.sqrt(np.array(variance)), level), DELONG).clipped(0, 1)
    else:
        auc = Interval(value, _score_lower(value, m, n, level), 1 - _score_lower(1 - value, m, n, level), NEWCOMBE)
    z = (value - 0.5) / np.sqrt(variance or _model_variance(0.5, m, n))
    method = DELONG_TEST if variance else NEWCOMBE_TEST
    test = Test(z, None, chi_squared.p_value(z * z), method.name), method
    if min(m, n) < FEW_SCORES:
        test = _mann_whitney(cases, controls), MANN_WHITNEY
    return Ranking(concordant, m * n - concordant - tied, tied, auc, test, _curve(cases, controls))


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


def _model_variance(area: Any, m: int, n: int) -> Any:
    return area * (1 - area) * (1 + ((m + n) / 2 - 1) * ((1 - area) / (2 - area) + area / (1 + area))) / (m * n)


def _score_lower(value: float, m: int, n: int, level: float) -> float:
    """For when DeLong's variance is zero or undefined, and would claim certainty."""

    def equation(log_odds: Floats) -> tuple[Floats, None]:
        area = value * expit(log_odds)
        return critical_z(level) - value * expit(-log_odds) / np.sqrt(_model_variance(area, m, n)), None

    return float(value * expit(find_roots(equation, np.zeros(1))[0])) if value else 0.0


def _curve(cases: NDArray[Any], controls: NDArray[Any]) -> tuple[Floats, Floats]:
    thinned = [each[:: max(1, each.size // _CURVE_POINTS)] for each in (cases, controls)]
    thresholds = np.unique(np.concatenate(thinned))[::-1]
    false, true = (
        np.append(
            0.0,
            1
            - np.c_[np.searchsorted(each, thresholds, "right"), np.searchsorted(each, thresholds)].ravel() / each.size,
        )
        for each in (controls, cases)
    )
    return false, true
