"""The plan for a cohort study or a trial."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Unpack

from fourfold.analysis.study import Study, study
from fourfold.forms.labels import ComparisonLabels
from fourfold.model.message import Message, Text, msg
from fourfold.report.findings import Findings
from fourfold.report.groups import BY_EXPOSURE
from fourfold.studies.plan.combinations import for_each_combination
from fourfold.studies.plan.curves import PLAN_PLOTS
from fourfold.studies.plan.keywords import (
    SEVERAL_VALUES,
    Allocations,
    ClusterCorrelations,
    ClusterSizes,
    Direction,
    ExposedCounts,
    FormulaName,
    PlanLevels,
    PlanNumbers,
    PlanShares,
    Powers,
)
from fourfold.studies.plan.proportions import ProportionsPlan, plan_proportions


@study
def cohort(
    *,
    baseline_risk: PlanShares = None,
    risk_ratio: PlanNumbers = None,
    n_exposed: ExposedCounts = None,
    power: Powers = None,
    allocation: Allocations = 1,
    dropout: PlanShares = 0,
    cluster_size: ClusterSizes = None,
    icc: ClusterCorrelations = None,
    method: FormulaName = "fleiss",
    direction: Direction = "higher",
    level: PlanLevels = 0.95,
    **labels: Unpack[ComparisonLabels],
) -> Findings:
    """Two risks, in a cohort study or a trial.

    Leave out the size, the power or the ratio, and it is solved for. Any number may be a list.

    Parameters
    ----------
    baseline_risk : float or list
        The risk in the unexposed or the controls.
    risk_ratio : float or list
        The smallest risk ratio that matters.
    n_exposed : int or list
        The size of the exposed or treated group, if it is fixed.
    power : float or list
        The chance of detecting the effect; 80% unless it is solved for.
    allocation : float or list
        People in the comparison group for each exposed person or case, such as 2 or 1:2.
    dropout : float or list
        The share that will be lost to follow-up.
    cluster_size : float or list
        If whole clusters are allocated, such as villages or practices: the people in each.
    icc : float or list
        With clusters: how alike the outcomes in one cluster are, such as 0.05.
    method : {"fleiss", "fleiss-corrected", "kelsey", "unpooled"}
        Fleiss's formula suits the chi-squared test, and its corrected form Fisher's or Yates's test.
    direction : {"higher", "lower"}
        The side on which to find a detectable effect.
    level : float or list
        The confidence level; 95% is a two-sided significance level of 5%.

    Returns
    -------
    Result
        `n_exposed`, `n_unexposed` and `n_total` to enrol, `power` and `risk_ratio`; with lists, a part for each
        combination. With clusters, `clusters_exposed`, `clusters_unexposed` and `design_effect`.

    References
    ----------
    Fleiss JL, Levin B, Paik MC. Statistical Methods for Rates and Proportions. 3rd ed. Wiley; 2003.

    Examples
    --------
    >>> cohort(baseline_risk=0.01, risk_ratio=2)["n_exposed"].value
    2319.0
    """
    return for_each_combination(
        partial(plan_proportions, CohortPlan, "baseline_risk", "risk_ratio", ("n_exposed", "n_unexposed")), locals()
    )


@dataclass(frozen=True, kw_only=True)
class CohortPlan(ProportionsPlan):
    study: str = "plan.cohort"
    title: Text = msg("Plan for a cohort study or trial")

    shares = ("baseline_risk",)
    target = msg("a risk ratio of {value}")

    def assumed_effect(self) -> Message:
        if self.labels.first or self.labels.second:
            sentence = msg("{effect}, assuming a risk of {second} in the group “{group}” (and so {first} in the other)")
            return self.assuming(sentence.given(group=BY_EXPOSURE.names(self.labels)[1]))
        return self.assuming(
            msg("{effect}, assuming a risk of {second} in the unexposed (and so {first} in the exposed)")
        )


STUDY = Study(
    cohort,
    msg("Plan a trial or cohort"),
    msg("I will compare two risks"),
    "--baseline-risk 1% --risk-ratio 2",
    PLAN_PLOTS,
    hint=SEVERAL_VALUES,
)
