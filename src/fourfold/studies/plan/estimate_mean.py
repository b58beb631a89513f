"""The plan for estimating one mean."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from fourfold.analysis.notes import SMALL_GROUP
from fourfold.analysis.study import Study, study
from fourfold.data.arguments import checks
from fourfold.forms.notations import Shown
from fourfold.locales import numbers
from fourfold.model.message import Text, later, msg
from fourfold.model.remark import Remark
from fourfold.report.findings import Findings
from fourfold.studies.plan.combinations import for_each_combination
from fourfold.studies.plan.curves import POWER_CURVE
from fourfold.studies.plan.findings import Plan
from fourfold.studies.plan.keywords import SEVERAL_VALUES, Deviations, PlanLevels, PlanNumbers, PlanShares, SampleSizes
from fourfold.studies.plan.precision import PrecisionPlan

Margins = Annotated[PlanNumbers, Shown(msg("Margin of error"))]


@study
def estimate_mean(
    *,
    sd: Deviations = None,
    margin: Margins = None,
    n: SampleSizes = None,
    dropout: PlanShares = 0,
    level: PlanLevels = 0.95,
) -> Findings:
    """A mean, to within a margin.

    Give the margin or the size, and the other is solved for. Any number may be a list.

    Parameters
    ----------
    sd : float or list
        The standard deviation of the measurement.
    margin : float or list
        Half the width of the interval.
        It is in the unit of the measurement.
    n : int or list
        Or the sample size, to find the margin.
    dropout : float or list
        The share that will not take part.
    level : float or list
        The confidence level; 95% is a two-sided significance level of 5%.

    Returns
    -------
    Result
        `n` to enrol and `margin`; with lists, a part for each combination.

    Examples
    --------
    >>> estimate_mean(sd=15, margin=3)["n"].value
    97.0
    """
    return for_each_combination(_planned, locals())


def _planned(given: Mapping[str, Any]) -> Plan:
    sd = checks.positive("sd", given["sd"])
    plan = OneMeanPlan.solved_from(given, sd * sd, sd=sd)
    small = msg(
        "The normal formula takes the standard deviation as known. With under 30 people, the study's own t interval "
        "will tend to be wider than this margin."
    )
    return plan.noting(Remark("small_mean_plan", small)) if plan.completing < SMALL_GROUP else plan


@dataclass(frozen=True, kw_only=True)
class OneMeanPlan(PrecisionPlan):
    study: str = "plan.estimate_mean"
    title: Text = msg("Plan for estimating a mean")
    sd: float

    def aim(self) -> tuple[Text, Text]:
        return (
            msg("a mean to within {margin}", margin=later(numbers.trimmed, self.value("margin"), 3)),
            msg("a standard deviation of {sd}", sd=later(numbers.trimmed, self.sd)),
        )

    def formula(self) -> tuple[str, dict[str, float]]:
        return "(z * S / M) ** 2", {"S": self.sd, "M": self.value("margin")}


STUDY = Study(
    estimate_mean,
    msg("Plan for one mean"),
    msg("I will estimate an average"),
    "--sd 15 --margin 3",
    (POWER_CURVE,),
    hint=SEVERAL_VALUES,
)
