"""The plan for comparing two means."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Unpack

from fourfold.analysis.sheet import Sheet
from fourfold.analysis.study import Study, study
from fourfold.data.arguments import checks
from fourfold.forms.labels import ComparisonLabels
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Message, Text, joined, later, msg
from fourfold.report.findings import Findings
from fourfold.stats import power as powers
from fourfold.studies.plan.clusters import read_clustering
from fourfold.studies.plan.combinations import for_each_combination
from fourfold.studies.plan.comparison import SYMBOLS, ComparisonPlan
from fourfold.studies.plan.curves import PLAN_PLOTS
from fourfold.studies.plan.findings import SAMPLE_SIZE, SIZE, Plan
from fourfold.studies.plan.keywords import (
    SEVERAL_VALUES,
    Allocations,
    ClusterCorrelations,
    ClusterSizes,
    Deviations,
    Direction,
    ExposedCounts,
    PlanLevels,
    PlanNumbers,
    PlanShares,
    Powers,
    read_dropout,
)
from fourfold.studies.plan.solving import PowerModel, solve


@study
def compare_means(
    *,
    sd: Deviations = None,
    difference: PlanNumbers = None,
    n_exposed: ExposedCounts = None,
    power: Powers = None,
    allocation: Allocations = 1,
    dropout: PlanShares = 0,
    cluster_size: ClusterSizes = None,
    icc: ClusterCorrelations = None,
    direction: Direction = "higher",
    level: PlanLevels = 0.95,
    **labels: Unpack[ComparisonLabels],
) -> Findings:
    """A measurement in two groups.

    The groups have one standard deviation, and are compared by a t test. Leave out the size, the power or the
    difference, and it is solved for. Any number may be a list.

    Parameters
    ----------
    sd : float or list
        The standard deviation of the measurement.
    difference : float or list
        The smallest difference that matters.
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
    direction : {"higher", "lower"}
        The side on which to find a detectable effect.
    level : float or list
        The confidence level; 95% is a two-sided significance level of 5%.

    Returns
    -------
    Result
        `n_exposed`, `n_unexposed` and `n_total` to enrol, `power` and `difference`; with lists, a part for each
        combination. With clusters, `clusters_exposed`, `clusters_unexposed` and `design_effect`.

    Examples
    --------
    >>> compare_means(sd=2, difference=1)["n_exposed"].value
    64.0
    """
    return for_each_combination(_planned, locals())


def _planned(given: Mapping[str, Any]) -> Plan:
    sd = checks.positive("sd", given["sd"])
    level = checks.level(given["level"])
    difference = None if given["difference"] is None else checks.number("difference", given["difference"])
    clustering = read_clustering(given)

    def power(n: Any, effect: Any, allocation: float) -> Any:
        if not clustering:
            return powers.power_for_means(n, effect / sd, allocation, level)
        df = clustering.df(n, allocation)
        return powers.power_for_means(n / clustering.design_effect, effect / sd, allocation, level, df)

    model = PowerModel(
        "difference",
        ("n_exposed", "n_unexposed"),
        powers.T_TEST,
        power,
        lambda distance: distance,
        lambda side: 1000 * sd,
        least=2,
        clustering=clustering,
    )
    return MeansPlan.of(model, solve(model, given, difference, read_dropout(given["dropout"])), level, sd=sd)


@dataclass(frozen=True, kw_only=True)
class MeansPlan(ComparisonPlan):
    study: str = "plan.compare_means"
    title: Text = msg("Plan for comparing two means")
    sd: float

    own_measures: Sequence[Measure] = (
        *ComparisonPlan.own_measures,
        Measure("difference", msg("difference"), "number", 0.0),
    )
    target = msg("a difference of {value}")

    def assumed_effect(self) -> Message:
        return msg(
            "a difference in means of {difference} by a t test, assuming a standard deviation of {sd} in both groups",
            difference=later(self.shown, "difference"),
            sd=later(numbers.trimmed, self.sd),
        )

    def work_out(self, sheet: Sheet, **givens: float) -> None:
        caveat = msg(
            "This formula uses the normal distribution. The plan uses the t distribution, which needs "
            "slightly more people."
        )
        sheet.section(SAMPLE_SIZE, joined(SYMBOLS, caveat), S=self.sd, D=self.value("difference"), **givens)
        needed = powers.normal_size_for_means(self.value("power"), sheet["D"] / self.sd, self.allocation, sheet.level)
        sheet.step(SIZE, "n", "(z + z_b) ** 2 * S ** 2 * (1 + 1 / r) / D ** 2", needed)


STUDY = Study(
    compare_means,
    msg("Plan for two means"),
    msg("I will compare a measurement"),
    "--sd 2 --difference 1",
    PLAN_PLOTS,
    hint=SEVERAL_VALUES,
)
