"""The plan for a time-to-event study."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Unpack

from fourfold.analysis.sheet import Sheet
from fourfold.analysis.study import Study, study
from fourfold.data.arguments import checks
from fourfold.data.arguments.arrays import LARGEST_COUNT
from fourfold.forms.labels import ComparisonLabels
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Message, Text, joined, later, msg
from fourfold.model.remark import Remark, caution
from fourfold.report.findings import Findings
from fourfold.stats import power as powers
from fourfold.studies.plan.combinations import for_each_combination
from fourfold.studies.plan.comparison import SYMBOLS, TOTAL_AND_POWER, ComparisonPlan
from fourfold.studies.plan.curves import BY_EFFECT, POWER_CURVE
from fourfold.studies.plan.findings import SIZE, Plan
from fourfold.studies.plan.keywords import (
    SEVERAL_VALUES,
    Allocations,
    Direction,
    PlanCounts,
    PlanLevels,
    PlanNumbers,
    PlanShares,
    Powers,
    read_dropout,
)
from fourfold.studies.plan.solving import PowerModel, Solution, solve

_NOTABLE_SHORTFALL = 0.04


@study
def survival(
    *,
    hazard_ratio: PlanNumbers = None,
    events: PlanCounts = None,
    power: Powers = None,
    event_probability: PlanShares = None,
    allocation: Allocations = 1,
    dropout: PlanShares = 0,
    direction: Direction = "higher",
    level: PlanLevels = 0.95,
    **labels: Unpack[ComparisonLabels],
) -> Findings:
    """Time to an event in two groups.

    The power of a log-rank test depends on the events, not the people. Leave out the events, the power or the ratio,
    and it is solved for. Any number may be a list.

    Parameters
    ----------
    hazard_ratio : float or list
        The hazard ratio to detect.
    events : int or list
        The number of events in both groups together, if it is fixed.
    power : float or list
        The chance of detecting the effect; 80% unless it is solved for.
    event_probability : float or list
        The share of all who will have the event during follow-up.
    allocation : float or list
        People in the comparison group for each exposed person or case, such as 2 or 1:2.
    dropout : float or list
        The share that will be lost to follow-up.
    direction : {"higher", "lower"}
        The side on which to find a detectable effect.
    level : float or list
        The confidence level; 95% is a two-sided significance level of 5%.

    Returns
    -------
    Result
        `events`, `power`, `hazard_ratio`, and `n_total` to enrol, which is nan without `event_probability`; with
        lists, a part for each combination.

    References
    ----------
    Schoenfeld DA. Biometrics 1983;39:499-503.

    Examples
    --------
    >>> survival(hazard_ratio=1.6, power=0.9, allocation=3)["events"].value
    254.0
    """
    return for_each_combination(_planned, locals())


def _planned(given: Mapping[str, Any]) -> Plan:
    level = checks.level(given["level"])
    dropout = read_dropout(given["dropout"])
    ratio = None if given["hazard_ratio"] is None else checks.positive("hazard_ratio", given["hazard_ratio"])
    chance = given["event_probability"]
    if chance is not None:
        chance = checks.share("event_probability", checks.positive("event_probability", chance))
    model = PowerModel(
        "hazard_ratio", ("events",), powers.SCHOENFELD, partial(powers.power_for_hazards, confidence=level)
    )
    # Loss to follow-up raises the people to enrol, not the events that are needed.
    found = solve(model, given, ratio, 0.0)
    total = (
        math.nan if chance is None else powers.rounded_up(powers.rounded_up(found.enrolled / chance) / (1 - dropout))
    )
    plan = replace(EventsPlan.of(model, found, level, total, chance=chance), dropout=dropout)
    plan = plan.noting(*_overclaimed(found, level))
    unknown = joined(
        msg("Power depends on the number of events, not on the number of people."),
        msg("For the number to enrol, add `event_probability`."),
    )
    return plan if chance else plan.noting(Remark("no_event_probability", unknown))


def _overclaimed(found: Solution, level: float) -> Iterator[Remark]:
    """Schoenfeld's formula is poor for a strong effect when the smaller group has the lower hazard."""
    power_at = partial(
        powers.power_for_rare_events, hazard_ratio=found.effect, allocation=found.allocation, confidence=level
    )
    if power_at(found.enrolled) < found.power - _NOTABLE_SHORTFALL:
        enough = powers.smallest_size(power_at, found.power, found.enrolled, LARGEST_COUNT) or math.inf
        yield caution(
            "power_overstated",
            msg("Schoenfeld's formula is poor for this effect with these unequal groups."),
            msg(
                "The power may be as low as {power}, if most people are free of the event at the end.",
                power=later(numbers.fraction, power_at(found.enrolled)),
            ),
            joined(
                msg("To keep the power, plan for {events} events.", events=later(numbers.whole, enough)),
                msg("Or make `allocation` nearer 1."),
            ),
        )


@dataclass(frozen=True, kw_only=True)
class EventsPlan(ComparisonPlan):
    study: str = "plan.survival"
    title: Text = msg("Plan for a time-to-event study")
    chance: float | None

    own_measures: Sequence[Measure] = (Measure("events", msg("events"), "count"), *TOTAL_AND_POWER)
    shares = ("event_probability",)
    target = msg("a hazard ratio of {value}")
    allocation_label = None

    def enrolment(self) -> Text:
        if not self.chance:
            return msg("{events} events", events=self.whole("events"))
        return msg(
            "{events} events, expected from {people} people if {share} have the event,",
            events=self.whole("events"),
            people=self.whole("n_total"),
            share=later(numbers.share, self.chance),
        )

    def assumed_effect(self) -> Message:
        return msg(
            "{effect} by the log-rank test, assuming proportional hazards and {allocation} unexposed for each exposed "
            "person",
            allocation=later(numbers.trimmed, self.allocation),
        )

    def work_out(self, sheet: Sheet, **givens: float) -> None:
        sheet.section(msg("Events needed"), SYMBOLS, HR=self.value("hazard_ratio"), **givens)
        needed = powers.events_for_hazards(self.value("power"), sheet["HR"], self.allocation, sheet.level)
        sheet.step(SIZE, "n", "(z + z_b) ** 2 * (1 + r) ** 2 / (r * ln(HR) ** 2)", needed)
        if self.chance:
            sheet.know(events=self.value("events"), Q=self.chance)
            sheet.step(
                msg("People, if a share Q of them have the event"), "N", "events / Q", sheet["events"] / self.chance
            )
            self.allow_for_loss(sheet, sheet["N"])


STUDY = Study(
    survival,
    msg("Plan for time to event"),
    msg("I will compare survival"),
    "--hazard-ratio 0.7 --event-probability 30%",
    (POWER_CURVE, BY_EFFECT),
    hint=SEVERAL_VALUES,
)
