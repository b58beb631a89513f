"""The plan for a trial that is to show a treatment no worse than its control."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
from scipy.special import ndtr

from fourfold.analysis.notes import SMALL_EXPECTED
from fourfold.analysis.settings import read_margin
from fourfold.analysis.sheet import Sheet
from fourfold.analysis.study import Study, study
from fourfold.data.arguments import checks
from fourfold.errors import InputError
from fourfold.forms.keywords import EventKind
from fourfold.forms.labels import ComparisonLabels
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Message, Text, joined, later, msg
from fourfold.model.method import Method
from fourfold.model.settings import EVENT_KINDS
from fourfold.report.document import Paragraph, lead
from fourfold.report.findings import Findings
from fourfold.stats import risk_difference, stratified_score
from fourfold.stats.arrays import critical_z
from fourfold.studies.plan.combinations import for_each_combination
from fourfold.studies.plan.comparison import SYMBOLS, TOTAL_AND_POWER, ComparisonPlan
from fourfold.studies.plan.curves import PLAN_PLOTS
from fourfold.studies.plan.findings import SAMPLE_SIZE, SIZE, SMALL_PLAN
from fourfold.studies.plan.keywords import (
    SEVERAL_VALUES,
    Allocations,
    ExposedCounts,
    PlanLevels,
    PlanNumbers,
    PlanShares,
    Powers,
    read_dropout,
)
from fourfold.studies.plan.solving import PowerModel, solve

_METHOD = Method("farrington-manning", msg("Farrington and Manning's formula"), "Farrington and Manning 1990")
_MARGINS = (
    Measure("difference_margin", msg("margin"), "difference", 0.0),
    Measure("ratio_margin", msg("margin"), "ratio", 1.0),
)


@study
def noninferiority(
    *,
    baseline_risk: PlanShares = None,
    difference_margin: PlanShares = None,
    ratio_margin: PlanNumbers = None,
    treated_risk: PlanShares = None,
    event_is: EventKind = "bad",
    n_exposed: ExposedCounts = None,
    power: Powers = None,
    allocation: Allocations = 1,
    dropout: PlanShares = 0,
    level: PlanLevels = 0.95,
    **labels: Unpack[ComparisonLabels],
) -> Findings:
    """Two risks, to show that a treatment is not worse.

    Leave out the size, the power or the margin, and it is solved for. Any number may be a list.

    Parameters
    ----------
    baseline_risk : float or list
        The risk in the unexposed or the controls.
    difference_margin : float or list
        For non-inferiority: how much worse the treated risk may be, such as 5%.
    ratio_margin : float or list
        For non-inferiority: the worst risk ratio allowed, such as 1.3.
    treated_risk : float or list
        The true risk with treatment, if it is not the same as in the controls.
    event_is : {"bad", "good"}
        Whether the event is bad (death) or good (cure).
    n_exposed : int or list
        The size of the exposed or treated group, if it is fixed.
    power : float or list
        The chance of detecting the effect; 80% unless it is solved for.
    allocation : float or list
        People in the comparison group for each exposed person or case, such as 2 or 1:2.
    dropout : float or list
        The share that will be lost to follow-up.
    level : float or list
        The confidence level; 95% is a one-sided significance level of 2.5%.

    Returns
    -------
    Result
        `n_exposed`, `n_unexposed` and `n_total` to enrol, `power` and the margin; with lists, a part for each
        combination.

    References
    ----------
    Farrington CP, Manning G. Statistics in Medicine 1990;9:1447-1454.

    Examples
    --------
    >>> noninferiority(baseline_risk=0.7, ratio_margin=0.85, event_is="good", power=0.9)["n_exposed"].value
    349.0
    """
    return for_each_combination(_planned, locals())


def _spreads(p1: float, p0: float, allocation: float, at: Any, *, of_ratio: bool) -> tuple[Any, Any, Any]:
    """The distance to the margin, and its standard deviation for one treated person: at the margin, and in truth."""
    at = np.atleast_1d(at)
    if of_ratio:
        f1, f0 = stratified_score.fitted_risks(p1, 1.0, p0 * allocation, allocation, at)
        null, true = (
            np.sqrt(one * (1 - one) + at**2 * other * (1 - other) / allocation) for one, other in ((f1, f0), (p1, p0))
        )
        return at * p0 - p1, null, true
    x1, n1, x0, n0 = (np.full(at.shape, each) for each in (p1, 1.0, p0 * allocation, allocation))
    null = np.sqrt(risk_difference.fitted_variance(x1, n1, x0, n0, p1 - p0 - at))
    return at - (p1 - p0), null, risk_difference.standard_error(x1, n1, x0, n0)


def _planned(given: Mapping[str, Any]) -> MarginPlan:
    p0 = checks.share("baseline_risk", given["baseline_risk"], ends=False)
    level = checks.level(given["level"])
    p1 = p0 if given["treated_risk"] is None else checks.share("treated_risk", given["treated_risk"], ends=False)
    event_is = checks.choice("event_is", given["event_is"], EVENT_KINDS)
    margin = read_margin(given["difference_margin"], given["ratio_margin"], event_is)
    worse = -1 if event_is == "good" else 1
    of_ratio = bool(margin and margin.null)
    key = _MARGINS[of_ratio].key

    def spreads(effect: Any, allocation: float) -> tuple[Any, ...]:
        found = _spreads(p1, p0, allocation, effect if of_ratio else worse * effect, of_ratio=of_ratio)
        return tuple(each.reshape(np.shape(effect)) for each in (worse * found[0], *found[1:]))

    def power_at(n: Any, effect: Any, allocation: float) -> Any:
        distance, null, true = spreads(effect, allocation)
        return ndtr((distance * np.sqrt(n) - critical_z(level) * null) / true)

    if margin and not spreads(abs(margin.value), 1)[0] > 1e-14:
        fault = msg(
            "`treated_risk` is {risk:g}, which is not inside the margin, so no trial can show that it is. Give a wider "
            "margin."
        )
        raise InputError(fault.given(risk=p1))
    model = PowerModel(
        key, ("n_exposed", "n_unexposed"), _METHOD, power_at, np.exp if of_ratio else np.positive, lambda _: 0.999
    )
    found = solve(model, {**given, "direction": "higher"}, margin and abs(margin.value), read_dropout(given["dropout"]))
    plan = MarginPlan.of(
        model, found, level, first=p1, second=p0, spreads=tuple(map(float, spreads(found.effect, found.allocation)))
    )
    few = min(p0, 1 - p0, p1, 1 - p1) * plan.completing * min(1, plan.allocation) < SMALL_EXPECTED
    return plan.noting(SMALL_PLAN) if few else plan


@dataclass(frozen=True, kw_only=True)
class MarginPlan(ComparisonPlan):
    study: str = "plan.noninferiority"
    title: Text = msg("Plan for a non-inferiority trial")
    first: float
    second: float
    spreads: tuple[float, ...]
    own_measures: Sequence[Measure] = (
        Measure("n_exposed", msg("treated"), "count"),
        Measure("n_unexposed", msg("controls"), "count"),
        *TOTAL_AND_POWER,
        *_MARGINS,
    )
    shares = ("baseline_risk", "treated_risk", "difference_margin")
    allocation_label = msg("Controls per treated")

    def _margin(self) -> Text:
        value = self.value(self.effect)
        if self.effect == "ratio_margin":
            return msg("a risk ratio of {value}", value=later(numbers.trimmed, value, 4))
        return msg("a risk difference of {value}", value=later(numbers.share, value))

    def assumed_effect(self) -> Message:
        return msg(
            "{margin}, assuming a risk of {second} in the controls and {first} with treatment",
            margin=self._margin(),
            first=later(numbers.share, self.first),
            second=later(numbers.share, self.second),
        )

    def protocol(self) -> Text:
        return msg(
            "A trial with {treated} treated people and {controls} controls ({total} in all) has {power} power to show "
            "non-inferiority at a margin of {effect}, at a one-sided significance level of {alpha}, by {method}, "
            "{loss}.",
            treated=self.whole("n_exposed"),
            controls=self.whole("n_unexposed"),
            total=self.whole("n_total"),
            power=later(numbers.power, self.value("power")),
            effect=self.assumed_effect(),
            alpha=later(numbers.given_percent, (1 - self.settings.level) / 2),
            method=_METHOD.label,
            loss=self.loss(),
        )

    def answer(self) -> Paragraph:
        sentence = msg("To show non-inferiority at a margin of {margin} with {power} power, the trial needs {people}.")
        if self.solved == "power":
            sentence = msg("With {people}, the power to show non-inferiority at a margin of {margin} is {power}.")
        elif self.solved == self.effect:
            sentence = msg("With {people}, the narrowest margin that can be shown with {power} power is {margin}.")
        return lead(sentence.given(people=self.people(), margin=self._margin(), power=self.shown("power")))

    def work_out(self, sheet: Sheet, **givens: float) -> None:
        meaning = msg(
            "D is how far the true risks are from the margin. S0 is its standard deviation for one treated person at "
            "the most likely risks on the margin, and S1 that at the true ones."
        )
        distance, null, true = self.spreads
        sheet.section(SAMPLE_SIZE, joined(meaning, SYMBOLS), D=distance, S_0=null, S_1=true, **givens)
        sheet.step(
            SIZE, "n", "((z * S_0 + z_b * S_1) / D) ** 2", ((givens["z"] * null + givens["z_b"] * true) / distance) ** 2
        )


STUDY = Study(
    noninferiority,
    msg("Plan for non-inferiority"),
    msg("I will show that a treatment is not worse"),
    "--baseline-risk 12% --difference-margin 5%",
    PLAN_PLOTS,
    hint=SEVERAL_VALUES,
)
