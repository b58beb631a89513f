"""What a ratio would be without a bias whose size is assumed.

A table is the array [a, b, c, d]: exposed cases, exposed non-cases, unexposed cases and unexposed non-cases.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq, least_squares
from scipy.special import expit, logit

from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.method import Method
from fourfold.stats.arrays import critical_z
from fourfold.stats.interval import Interval

MISCLASSIFIED = Method("score", msg("score limits that allow for misclassification"))

_FARTHEST_LOG_RATIO = 70.0
_HALVINGS = 60
_ROUNDING = 1e-14


class Classification(NamedTuple):
    """Of the exposure's measurement, in the cases or in the non-cases."""

    sensitivity: Any
    specificity: Any

    @property
    def youden(self) -> Any:
        return self.sensitivity + self.specificity - 1

    def recorded(self, exposed: Any, unexposed: Any) -> tuple[Any, Any]:
        """How these people would be recorded, as exposed and unexposed."""
        return (
            self.sensitivity * exposed + (1 - self.specificity) * unexposed,
            (1 - self.sensitivity) * exposed + self.specificity * unexposed,
        )

    def corrected(self, exposed: Any, unexposed: Any) -> tuple[Any, Any]:
        """The reverse. A count below zero means that no table would be recorded like this."""

        def true_count(same: Any, other: Any, accuracy: Any) -> Any:
            excess = accuracy * same - (1 - accuracy) * other
            is_rounding = (np.abs(excess) < _ROUNDING * (same + other)) & (accuracy < 1)
            return np.where(is_rounding, 0.0, excess) / self.youden

        return true_count(exposed, unexposed, self.specificity), true_count(unexposed, exposed, self.sensitivity)


def corrected_table(table: Floats, in_cases: Classification, in_others: Classification) -> Floats:
    a, c = in_cases.corrected(table[0], table[2])
    b, d = in_others.corrected(table[1], table[3])
    return np.array([a, b, c, d])


def _ratio(table: Floats, *, of_odds: bool) -> Any:
    a, b, c, d = table
    return a * d / (b * c) if of_odds else a * (c + d) / (c * (a + b))


def _with_odds_ratio(log_ratio: float, free: Floats) -> Floats:
    """The cells' shares, from the log odds of being a case and the mean log odds of exposure."""
    case, exposure = free
    in_cases = exposure + log_ratio / 2
    in_others = exposure - log_ratio / 2
    return np.asarray(expit([case, -case, case, -case]) * expit([in_cases, in_others, -in_cases, -in_others]))


def _with_risk_ratio(log_ratio: float, free: Floats) -> Floats:
    """The cells' shares, from the log odds of the higher risk and of exposure."""
    risk, exposure = free
    fall = -abs(log_ratio)
    higher = [expit(risk), expit(-risk)]
    lower = [expit(risk) * np.exp(fall), expit(-risk) - expit(risk) * np.expm1(fall)]
    rows = [*higher, *lower] if log_ratio > 0 else [*lower, *higher]
    return np.asarray(rows * expit([exposure, exposure, -exposure, -exposure]))


def _start(table: Floats, log_ratio: float, *, of_odds: bool) -> Floats:
    """Free parameters that are near the most likely ones, for a true table with no empty cell."""
    a, b, c, d = table
    if of_odds:
        weights = [a * c / (a + c), b * d / (b + d)]
        exposure = np.average([np.log(a / c) - log_ratio / 2, np.log(b / d) + log_ratio / 2], weights=weights)
        return np.array([np.log((a + c) / (b + d)), exposure])
    return np.array([np.log(a / b if log_ratio > 0 else c / d), np.log((a + b) / (c + d))])


def _deviance_residuals(table: Floats, fitted: Floats) -> Floats:
    gap = (fitted - table) / table
    log_share = np.where(gap > -0.5, np.log1p(gap), np.log(fitted / table))
    deviance = 2 * np.where(table > 0, table * (gap - log_share), fitted)
    return np.asarray(np.copysign(np.sqrt(np.maximum(deviance, 0)), fitted - table))


def _limit(excess: Callable[[float], float], centre: float, step: float) -> float:
    """Where `excess` first passes zero, on the side of the log ratio that `step` points to."""
    inner = centre
    while abs(inner) < _FARTHEST_LOG_RATIO:
        if excess(inner + step) > 0:
            if inner == centre and excess(centre) > 0:
                return float(np.exp(centre))  # the interval is narrower than the fit's own rounding
            return float(np.exp(brentq(excess, inner, inner + step, xtol=1e-9 * abs(step))))
        inner += step
        step *= 2
    return np.inf if step > 0 else 0.0


def misclassified_score(
    table: Floats, in_cases: Classification, in_others: Classification, log_ratio: float, *, of_odds: bool
) -> float:
    """The N-1 chi-squared for a ratio: its most likely true table, misclassified, against the observed counts."""
    total = table.sum()
    shares = _with_odds_ratio if of_odds else _with_risk_ratio

    def fitted(free: Floats) -> Floats:
        a, b, c, d = total * shares(log_ratio, free)
        a, c = in_cases.recorded(a, c)
        b, d = in_others.recorded(b, d)
        return np.maximum([a, b, c, d], 1e-200)

    def residuals(free: Floats) -> Floats:
        return _deviance_residuals(table, fitted(free))

    fit = least_squares(
        residuals,
        _start(corrected_table(table, in_cases, in_others) + 0.5, log_ratio, of_odds=of_odds),
        method="lm",
        x_scale=1.0,
        ftol=1e-14,
        xtol=1e-14,
        gtol=1e-12,
    )
    expected = fitted(fit.x)
    return float(np.sum((table - expected) ** 2 / expected) * (total - 1) / total)


def misclassified_ratio(
    table: Floats, in_cases: Classification, in_others: Classification, level: float, *, of_odds: bool
) -> Interval:
    """The corrected ratio, with the ratios that the score test does not reject.

    So the limits rest on what was observed, and with perfect measurement they are Miettinen and Nurminen's.
    """
    true = corrected_table(table, in_cases, in_others)
    critical = critical_z(level) ** 2

    def excess(log_ratio: float) -> float:
        return misclassified_score(table, in_cases, in_others, log_ratio, of_odds=of_odds) - critical

    value = _ratio(true, of_odds=of_odds)
    if np.isnan(value):
        return Interval(value, 0.0, np.inf, MISCLASSIFIED)
    centre = np.log(value if 0 < value < np.inf else _ratio(true + 1e-4 * min(critical, 1), of_odds=of_odds))
    step = float(np.sqrt(np.sum(1 / (table + 0.5))))
    lower = _limit(excess, centre, -step) if value > 0 else 0.0
    upper = _limit(excess, centre, step) if value < np.inf else np.inf
    return Interval(value, lower, upper, MISCLASSIFIED)


def misclassified_z(table: Floats, in_cases: Classification, in_others: Classification) -> Floats:
    """The same test at a ratio of 1, for arrays of accuracies. It is nan where the counts rule them out."""
    groups = ((in_cases, table[0], table[2]), (in_others, table[1], table[3]))
    true = [accuracy.corrected(exposed, unexposed) for accuracy, exposed, unexposed in groups]
    gap = true[0][0] / (table[0] + table[2]) - true[1][0] / (table[1] + table[3])
    low = np.full(gap.shape, logit(1e-16))
    high = -low
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        slope = statistic = 0.0
        for accuracy, exposed, unexposed in groups:
            share, rest = accuracy.recorded(expit(middle), expit(-middle))
            surplus = exposed * rest - unexposed * share
            slope += accuracy.youden * surplus / (share * rest)
            statistic += surplus**2 / ((exposed + unexposed) * share * rest)
        low = np.where(slope > 0, middle, low)
        high = np.where(slope > 0, high, middle)
    is_possible = (in_cases.youden > 0) & (in_others.youden > 0)
    for count in (*true[0], *true[1]):
        is_possible = is_possible & (count >= 0)
    return np.where(is_possible, np.sign(gap) * np.sqrt(statistic * (1 - 1 / table.sum())), np.nan)


def _mean_risk(ratio: Any, prevalence: Any) -> Any:
    """A group's risk, over that of its members who lack the confounder."""
    return 1 - prevalence + prevalence * ratio


def confounding_factor(ratio: Any, in_exposed: Any, in_unexposed: Any) -> Any:
    """What a yes/no confounder with these prevalences multiplies the exposure's ratio by."""
    return _mean_risk(ratio, in_exposed) / _mean_risk(ratio, in_unexposed)


def confounder_needed(factor: float, in_exposed: float, in_unexposed: float) -> float | None:
    """The confounder's ratio that gives this factor, if any does."""
    imbalance = in_exposed - factor * in_unexposed
    ratio = 1 + (factor - 1) / imbalance if imbalance else 0.0
    return ratio if ratio > 0 else None


def highest_risk(risk: float, ratio: Any, prevalence: Any) -> Any:
    """In a group with this `risk`, the higher of the risks of those who have the confounder and those who lack it."""
    relative = np.maximum(np.where(prevalence > 0, ratio, 0.0), np.where(prevalence < 1, 1.0, 0.0))
    return risk * relative / _mean_risk(ratio, prevalence)
