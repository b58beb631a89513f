"""The plan for an unmatched case-control study."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Unpack

from fourfold.analysis.study import Study, study
from fourfold.forms.labels import ExposureLabels
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Message, Text, later, msg, option
from fourfold.model.remark import caution
from fourfold.report.findings import Findings
from fourfold.studies.plan.combinations import for_each_combination
from fourfold.studies.plan.comparison import CASES_AND_CONTROLS
from fourfold.studies.plan.curves import PLAN_PLOTS
from fourfold.studies.plan.keywords import (
    SEVERAL_VALUES,
    CaseCounts,
    ControlsPerCase,
    Direction,
    FormulaName,
    PlanLevels,
    PlanNumbers,
    PlanShares,
    Powers,
)
from fourfold.studies.plan.proportions import ProportionsPlan, plan_proportions


@study
def case_control(
    *,
    controls_exposed: PlanShares = None,
    odds_ratio: PlanNumbers = None,
    n_cases: CaseCounts = None,
    power: Powers = None,
    allocation: ControlsPerCase = 1,
    dropout: PlanShares = 0,
    method: FormulaName = "fleiss",
    direction: Direction = "higher",
    level: PlanLevels = 0.95,
    **labels: Unpack[ExposureLabels],
) -> Findings:
    """Exposure in cases and controls.

    Leave out the size, the power or the ratio, and it is solved for. Any number may be a list.

    Parameters
    ----------
    controls_exposed : float or list
        The share of controls who are exposed.
    odds_ratio : float or list
        The smallest odds ratio that matters.
    n_cases : int or list
        The number of cases, if it is fixed.
    power : float or list
        The chance of detecting the effect; 80% unless it is solved for.
    allocation : float or list
        People in the comparison group for each exposed person or case, such as 2 or 1:2.
        When cases are scarce, more controls add power, but little past four to a case.
    dropout : float or list
        The share that will be lost to follow-up.
    method : {"fleiss", "fleiss-corrected", "kelsey", "unpooled"}
        Fleiss's formula suits the chi-squared test, and its corrected form Fisher's or Yates's test.
    direction : {"higher", "lower"}
        The side on which to find a detectable effect.
    level : float or list
        The confidence level; 95% is a two-sided significance level of 5%.

    Returns
    -------
    Result
        `n_cases`, `n_controls` and `n_total` to enrol, `power` and `odds_ratio`; with lists, a part for each
        combination.

    Examples
    --------
    >>> case_control(controls_exposed=0.1, odds_ratio=2, method="unpooled")["n_cases"].value
    280.0
    """
    return for_each_combination(_planned, locals())


def _planned(given: Mapping[str, Any]) -> CaseControlPlan:
    plan = plan_proportions(CaseControlPlan, "controls_exposed", "odds_ratio", ("n_cases", "n_controls"), given)
    if plan.allocation >= 1:
        return plan
    reverse = float(f"{1 / plan.allocation:.4g}")
    cases = later(numbers.trimmed, reverse)
    return plan.noting(
        caution(
            "more_cases_than_controls",
            msg("This plan has {cases} cases for each control.", cases=cases),
            msg("A ratio such as 4:1 is read with the cases first, but textbooks often put the controls first."),
            msg(
                "For {controls} controls to each case, give {option}.",
                controls=cases,
                option=option("allocation", int(reverse) if reverse.is_integer() else reverse),
            ),
        )
    )


@dataclass(frozen=True, kw_only=True)
class CaseControlPlan(ProportionsPlan):
    study: str = "plan.case_control"
    title: Text = msg("Plan for a case-control study")

    own_measures: Sequence[Measure] = CASES_AND_CONTROLS
    shares = ("controls_exposed",)
    target = msg("an odds ratio of {value}")
    allocation_label = msg("Controls per case")

    def enrolment(self) -> Text:
        return msg(
            "{cases} cases and {controls} controls ({total} in all)",
            cases=self.whole("n_cases"),
            controls=self.whole("n_controls"),
            total=self.whole("n_total"),
        )

    def assumed_effect(self) -> Message:
        return self.assuming(msg("{effect}, assuming that {second} of controls are exposed (and so {first} of cases)"))


STUDY = Study(
    case_control,
    msg("Plan a case-control study"),
    msg("I will compare cases with controls"),
    "--controls-exposed 10% --odds-ratio 2",
    PLAN_PLOTS,
    hint=SEVERAL_VALUES,
)
