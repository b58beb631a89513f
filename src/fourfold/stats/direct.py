"""Direct standardisation: the strata's rates or proportions, averaged with a standard's shares."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.special import betaincinv, expit, gammainccinv, gammaincinv, logit, stdtrit

from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.method import Method
from fourfold.model.settings import FEW_IN_A_CELL, FEW_UNITS, Settings, is_small_sample
from fourfold.model.survey_design import DESIGN_BASED, SurveyDesign
from fourfold.stats import proportion, rate
from fourfold.stats.arrays import critical_t, critical_z, sums_by
from fourfold.stats.interval import Interval

GAMMA = Method("gamma", msg("Fay and Feuer's gamma"), "Fay and Feuer 1997")
F_LIMITS = Method("f", msg("Fay's F"), "Fay 1999")
BY_ODDS = Method("f", msg("Fay's F on the odds"), "Fay 1999")
EFFECTIVE = Method("effective-size", msg("score, on the sample's effective size"), "Korn and Graubard 1998")
KORN_GRAUBARD = Method(
    "korn-graubard", msg("Korn and Graubard's limits"), "Korn and Graubard 1998", is_small_sample=True
)
_NEARLY_NORMAL = 1e7  # events, past which SciPy's inverses drift and Wilson and Hilferty's formula is exact enough


def _gamma_quantile(shape: Any, tail: float, *, upper: bool) -> Any:
    """Of a gamma variable with a mean of 1."""
    if shape > _NEARLY_NORMAL:
        return (1 - 1 / (9 * shape) + (1 if upper else -1) * critical_z(1 - 2 * tail) / np.sqrt(9 * shape)) ** 3
    return (gammainccinv if upper else gammaincinv)(shape, tail) / shape


class WeightedRate(NamedTuple):
    """`heaviest` is the most that one further event could add to the `value`."""

    value: Any
    variance: Any
    heaviest: Any

    @classmethod
    def of(cls, events: Floats, times: Floats, shares: Floats) -> "WeightedRate":
        each = np.where(shares > 0, shares / times, 0)
        return cls(each @ events, each**2 @ events, each.max())

    @property
    def shape(self) -> Any:
        """The plain count of events that would be as precise."""
        return self.value**2 / self.variance

    def with_one_more(self) -> "WeightedRate":
        return WeightedRate(self.value + self.heaviest, self.variance + self.heaviest**2, self.heaviest)

    def interval(self, confidence: float) -> Interval:
        tail = (1 - confidence) / 2
        most = self.with_one_more()
        lower = self.value * _gamma_quantile(self.shape, tail, upper=False) if self.value else np.float64(0)
        return Interval(self.value, lower, most.value * _gamma_quantile(most.shape, tail, upper=True), GAMMA)

    def _least_ratio(self, other: "WeightedRate", confidence: float) -> Any:
        if not self.value:
            return np.float64(0)
        most = other.with_one_more()
        a = self.shape
        b = most.shape
        ratio = self.value / most.value
        if max(a, b) > _NEARLY_NORMAL:  # the larger count hardly varies, and its variance is added to the other's
            return ratio * _gamma_quantile(1 / (1 / a + 1 / b), (1 - confidence) / 2, upper=a > b) ** (
                -1 if a > b else 1
            )
        share = betaincinv(a, b, (1 - confidence) / 2)
        return ratio * share / (1 - share) * b / a

    def against(self, other: "WeightedRate", confidence: float) -> Interval:
        lower, upper = self._least_ratio(other, confidence), 1 / other._least_ratio(self, confidence)
        return Interval(self.value / other.value, lower, upper, F_LIMITS)


def weighted_proportion(events: Floats, sizes: Floats, shares: Floats, confidence: float) -> Interval:
    """The odds are a ratio of two weighted counts. With one stratum, these are Clopper and Pearson's limits."""
    odds = WeightedRate.of(events, sizes, shares).against(WeightedRate.of(sizes - events, sizes, shares), confidence)
    return replace(odds.rising(lambda each: 1 / (1 + 1 / each)), method=BY_ODDS)


def _effective_clusters(parts: Floats, survey: SurveyDesign) -> float:
    """How many equal clusters would share a variance as evenly as these entries' `parts` of it."""
    if survey.clusters is None:
        return float(parts.sum() ** 2 / np.sum(parts**2 / survey.copies))
    return float(parts.sum() ** 2 / np.sum(np.bincount(survey.clusters, parts) ** 2))


def _korn_graubard(
    value: Any, variance: Any, simple: float, survey: SurveyDesign, confidence: float, *, timed: bool
) -> Interval:
    """Exact limits for the effective size, which is at most that of a `simple` sample with the same weights."""
    used = survey.used
    if used < 2:
        return Interval(value, value * np.nan, value * np.nan, KORN_GRAUBARD)
    tail = (1 - confidence) / 2
    size = simple
    if variance > 0 and value > 0:
        # The clusters outside this group add nothing, so its variance rests on its own.
        own = variance * used / (used - 1) * (1 - 1 / survey.drawn.sum())
        size = value * (1 if timed else 1 - value) / own or simple
    if survey.clusters is not None or timed:
        df = max(used - np.unique(survey.strata).size, 1)
        size *= float(stdtrit(np.inf if timed else survey.copies.sum() - 1, tail) / stdtrit(df, tail)) ** 2
    size = min(size, simple)
    events = value * size
    if timed:
        lower = value * _gamma_quantile(events, tail, upper=False) if events else np.float64(0)
        upper = (events + 1) / size * _gamma_quantile(events + 1, tail, upper=True)
        return Interval(value, lower, upper, KORN_GRAUBARD)
    lower = betaincinv(events, size - events + 1, tail) if events else np.float64(0)
    upper = 1 - betaincinv(size - events, events + 1, tail) if value < 1 else np.float64(1)
    return Interval(value, lower, upper, KORN_GRAUBARD)


def survey_estimate(
    events: Floats, sizes: Floats, places: Any, shares: Floats, survey: SurveyDesign, settings: Settings, *, timed: bool
) -> Interval:
    """From the entries of a sample. The limits are on the log or logit scale, so that they stay in range."""
    confidence = settings.level
    totals = sums_by(places, survey.weights * sizes, shares.size)
    each = sums_by(places, survey.weights * events, shares.size) / totals
    scale = (shares / totals)[places] * survey.weights
    value = np.nansum(shares * each) if timed else min(np.nansum(shares * each), np.float64(1))
    error = survey.error(scale * (events - each[places] * sizes))
    size = 1 / np.sum(scale**2 * sizes)  # the weights alone say how large a simple sample this is worth

    def is_thin() -> bool:
        fewest = events.sum() if timed else min(events.sum(), sizes.sum() - events.sum())
        return bool(fewest < FEW_IN_A_CELL or _effective_clusters(scale**2 * sizes, survey) < FEW_UNITS)

    if is_small_sample(settings.small_sample, is_thin):
        return _korn_graubard(value, error**2, size, survey, confidence, timed=timed)
    margin = critical_t(survey.df, confidence) * error
    if margin > 1e-12 * value and value > 0 and (timed or value < 1 - 1e-14):
        if timed:
            return Interval(value, value * np.exp(-margin / value), value * np.exp(margin / value), DESIGN_BASED)
        reach = margin / (value * (1 - value))
        return Interval(value, expit(logit(value) - reach), expit(logit(value) + reach), DESIGN_BASED)
    lower, upper = (rate if timed else proportion).score(value * size, size, confidence)
    return Interval(value, lower, upper, EFFECTIVE)
