"""The plan for a case-control study in matched sets."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Unpack

from fourfold.analysis.notes import SMALL_EXPECTED
from fourfold.analysis.sheet import Sheet
from fourfold.analysis.study import Study, study
from fourfold.data.arguments import checks
from fourfold.errors import InputError
from fourfold.forms.keywords import USUAL
from fourfold.forms.labels import ExposureLabels
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Message, Text, joined, later, msg
from fourfold.model.remark import Remark, caution
from fourfold.report.findings import Findings
from fourfold.stats import power as powers
from fourfold.stats.matched_power import DUPONT, MatchedSets, alike_sets, matched_sets
from fourfold.studies.plan.combinations import for_each_combination
from fourfold.studies.plan.comparison import CASES_AND_CONTROLS, SYMBOLS, ComparisonPlan
from fourfold.studies.plan.curves import PLAN_PLOTS
from fourfold.studies.plan.findings import SAMPLE_SIZE, SIZE, SMALL_PLAN
from fourfold.studies.plan.keywords import (
    SEVERAL_VALUES,
    CaseCounts,
    ControlsPerCase,
    Direction,
    PlanLevels,
    PlanNumbers,
    PlanShares,
    Powers,
    read_correlation,
    read_dropout,
)
from fourfold.studies.plan.solving import PowerModel, Solution, solve

Correlations = Annotated[PlanNumbers, USUAL]

_MOST_CONTROLS = 100
_SHORTFALL_NOTED, _SHORTFALL_DOUBTED = 0.02, 0.05
_UNCORRELATED = Remark(
    "no_correlation",
    joined(
        msg("Matching usually makes a case and its controls alike in exposure, and then more cases are needed."),
        msg("If you do not know how alike, `correlation=0.2` is a common guess."),
    ),
)


@study
def matched(
    *,
    controls_exposed: PlanShares = None,
    odds_ratio: PlanNumbers = None,
    correlation: Correlations = 0,
    n_cases: CaseCounts = None,
    power: Powers = None,
    allocation: ControlsPerCase = 1,
    dropout: PlanShares = 0,
    direction: Direction = "higher",
    level: PlanLevels = 0.95,
    **labels: Unpack[ExposureLabels],
) -> Findings:
    """Exposure in cases and their matched controls.

    Leave out the size, the power or the ratio, and it is solved for. Any number may be a list.

    Parameters
    ----------
    controls_exposed : float or list
        The share of controls who are exposed.
    odds_ratio : float or list
        The smallest odds ratio that matters.
    correlation : float or list
        The correlation of exposure between a case and its control, such as 0.2.
    n_cases : int or list
        The number of cases, if it is fixed.
    power : float or list
        The chance of detecting the effect; 80% unless it is solved for.
    allocation : int or list
        The number of controls matched to each case.
    dropout : float or list
        The share of matched sets that will be lost.
    direction : {"higher", "lower"}
        The side on which to find a detectable effect.
    level : float or list
        The confidence level; 95% is a two-sided significance level of 5%.

    Returns
    -------
    Result
        `n_cases`, `n_controls` and `n_total` to enrol, `power` and `odds_ratio`; with lists, a part for each
        combination.

    References
    ----------
    Dupont WD. Biometrics 1988;44:1157-1168.

    Examples
    --------
    >>> matched(controls_exposed=0.6, odds_ratio=3, correlation=0.2)["n_cases"].value
    80.0
    """
    return for_each_combination(_planned, locals())


def _planned(given: Mapping[str, Any]) -> MatchedPlan:
    share = checks.share("controls_exposed", given["controls_exposed"], ends=False)
    ratio = None if given["odds_ratio"] is None else checks.positive("odds_ratio", given["odds_ratio"])
    correlation = read_correlation("correlation", given["correlation"])
    controls = checks.number("allocation", given["allocation"])
    if not controls.is_integer() or not 1 <= controls <= _MOST_CONTROLS:
        fault = msg(
            "`allocation` is {value:g} controls for each case, but a matched set has a whole number of them, from 1 to "
            "{most}. Give one number, such as 4."
        )
        raise InputError(fault.given(value=controls, most=_MOST_CONTROLS), "allocation")
    level = checks.level(given["level"])
    model = PowerModel(
        "odds_ratio",
        ("n_cases", "n_controls"),
        DUPONT,
        lambda n, effect, allocation: matched_sets(share, effect, correlation, int(allocation)).power(n, level),
    )
    found = solve(model, given, ratio, read_dropout(given["dropout"]))
    sets = MatchedSets(*map(float, matched_sets(share, found.effect, correlation, int(controls))))
    plan = MatchedPlan.of(model, found, level, controls_exposed=share, correlation=correlation, sets=sets)
    # With pairs, twice the variance is the number of each kind of discordant pair that no effect would give.
    if 2 * sets.null_variance * found.completing < SMALL_EXPECTED:
        plan = plan.noting(SMALL_PLAN)
    if not correlation:
        return plan.noting(_UNCORRELATED)
    return plan.noting(*_overclaimed(alike_sets(share, found.effect, correlation, int(controls)), found, level))


def _overclaimed(alike: MatchedSets, found: Solution, level: float) -> Iterator[Remark]:
    power = float(alike.power(found.completing, level))
    if found.power - power <= _SHORTFALL_NOTED:
        return
    enough = powers.rounded_up(powers.rounded_up(alike.size(min(found.power, 0.999), level)) / (1 - found.dropout))
    seen = msg("Dupont's formula leaves out that the controls of one case are also alike.")
    effect = msg("So the power may be nearer {power}.", power=later(numbers.fraction, power))
    remedy = msg("To allow for that, plan for {cases} cases.", cases=later(numbers.whole, enough))
    if found.power - power > _SHORTFALL_DOUBTED:
        yield caution("power_overstated", seen, effect, remedy)
    else:
        yield Remark("power_overstated", joined(seen, effect, remedy))


@dataclass(frozen=True, kw_only=True)
class MatchedPlan(ComparisonPlan):
    study: str = "plan.matched"
    title: Text = msg("Plan for a matched case-control study")
    controls_exposed: float
    correlation: float
    sets: MatchedSets

    own_measures: Sequence[Measure] = CASES_AND_CONTROLS
    shares = ("controls_exposed",)
    target = msg("an odds ratio of {value}")
    allocation_label = msg("Controls per case")

    def enrolment(self) -> Text:
        return msg(
            "{cases} cases and {controls} controls, matched 1:{allocation} ({total} in all),",
            cases=self.whole("n_cases"),
            controls=self.whole("n_controls"),
            allocation=later(numbers.whole, self.allocation),
            total=self.whole("n_total"),
        )

    def assumed_effect(self) -> Message:
        return msg(
            "{effect} by a matched analysis, assuming that {second} of controls are exposed (and so {first} of cases) "
            "and a correlation of {correlation} between the exposures of a case and its control",
            first=later(numbers.share, self.sets.cases_exposed),
            second=later(numbers.share, self.controls_exposed),
            correlation=later(numbers.trimmed, self.correlation),
        )

    def work_out(self, sheet: Sheet, **givens: float) -> None:
        meaning = msg(
            "In an average set, D is how far the chance that the case is exposed lies from its value with no effect. "
            "V0 is the variance with no effect, and V1 that with the effect."
        )
        _, excess, null_variance, variance = self.sets
        sheet.section(SAMPLE_SIZE, joined(meaning, SYMBOLS), D=excess, V_0=null_variance, V_1=variance, **givens)
        needed = self.sets.size(self.value("power"), sheet.level)
        sheet.step(SIZE, "n", "((z * sqrt(V_0) + z_b * sqrt(V_1)) / D) ** 2", needed)


STUDY = Study(
    matched,
    msg("Plan a matched case-control study"),
    msg("I will match controls to each case"),
    "--controls-exposed 30% --odds-ratio 2 --correlation 0.2 --allocation 2",
    PLAN_PLOTS,
    hint=SEVERAL_VALUES,
)
