"""The plan for a survey of one prevalence."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from fourfold.analysis.notes import SMALL_EXPECTED
from fourfold.analysis.study import Study, study
from fourfold.data.arguments import checks
from fourfold.forms.notations import Shown
from fourfold.locales import numbers
from fourfold.model.message import Text, later, msg
from fourfold.report.findings import Findings
from fourfold.studies.plan.combinations import for_each_combination
from fourfold.studies.plan.curves import POWER_CURVE
from fourfold.studies.plan.findings import SMALL_PLAN, Plan
from fourfold.studies.plan.keywords import (
    SEVERAL_VALUES,
    PlanCounts,
    PlanLevels,
    PlanNumbers,
    PlanShares,
    SampleSizes,
    read_size,
)
from fourfold.studies.plan.precision import PrecisionPlan

Margins = Annotated[PlanShares, Shown(msg("Margin of error"))]


@study
def estimate_prevalence(
    *,
    prevalence: PlanShares = None,
    margin: Margins = None,
    n: SampleSizes = None,
    population: PlanCounts = None,
    design_effect: PlanNumbers = 1,
    dropout: PlanShares = 0,
    level: PlanLevels = 0.95,
) -> Findings:
    """A prevalence, to within a margin.

    Give the margin or the size, and the other is solved for. Any number may be a list.

    Parameters
    ----------
    prevalence : float or list
        The expected prevalence; 50% is the safest guess.
    margin : float or list
        Half the width of the interval, such as 2% for 8% to 12%.
    n : int or list
        Or the sample size, to find the margin.
    population : int or list
        The size of the population, if it is small.
    design_effect : float or list
        How much cluster sampling inflates the variance.
    dropout : float or list
        The share that will not take part.
    level : float or list
        The confidence level; 95% is a two-sided significance level of 5%.

    Returns
    -------
    Result
        `n` to enrol and `margin`; with lists, a part for each combination.

    References
    ----------
    Cochran WG. Sampling Techniques. 3rd ed. Wiley; 1977.

    Examples
    --------
    >>> estimate_prevalence(prevalence=0.1, margin=0.02)["n"].value
    865.0
    """
    return for_each_combination(_planned, locals())


def _planned(given: Mapping[str, Any]) -> Plan:
    p = checks.share("prevalence", given["prevalence"], ends=False)
    effect = checks.positive("design_effect", given["design_effect"])
    population = None if given["population"] is None else read_size("population", given["population"], 2)
    if given["margin"] is not None:
        checks.share("margin", given["margin"], ends=False)
    plan = SurveyPlan.solved_from(given, p * (1 - p) * effect, population, prevalence=p, design_effect=effect)
    return plan.noting(SMALL_PLAN) if min(p, 1 - p) * plan.completing < SMALL_EXPECTED else plan


@dataclass(frozen=True, kw_only=True)
class SurveyPlan(PrecisionPlan):
    study: str = "plan.estimate_prevalence"
    title: Text = msg("Plan for estimating a prevalence")
    prevalence: float
    design_effect: float

    shares = ("prevalence", "margin")

    def aim(self) -> tuple[Text, Text]:
        population = (
            msg("a population of {size:,}", size=self.population) if self.population else msg("a large population")
        )
        return (
            msg(
                "a prevalence to within {margin} percentage points",
                margin=later(numbers.trimmed, 100 * self.value("margin"), 3),
            ),
            msg(
                "a prevalence of {prevalence}, {population} and a design effect of {effect}",
                prevalence=later(numbers.share, self.prevalence),
                population=population,
                effect=later(numbers.trimmed, self.design_effect),
            ),
        )

    def formula(self) -> tuple[str, dict[str, float]]:
        return "deff * z ** 2 * P * (1 - P) / M ** 2", {
            "P": self.prevalence,
            "M": self.value("margin"),
            "deff": self.design_effect,
        }


STUDY = Study(
    estimate_prevalence,
    msg("Plan a survey"),
    msg("I will estimate a prevalence"),
    "--prevalence 10% --margin 2%",
    (POWER_CURVE,),
    hint=SEVERAL_VALUES,
)
