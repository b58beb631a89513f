"""All that needs no model: two groups' curves, what is read off them, and the log-rank test."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.notes import LIMITS_BY_MOVER
from fourfold.analysis.two_groups.designs.person_time import PERSON_TIME
from fourfold.data.columns.records import Records
from fourfold.errors import InputError
from fourfold.model.arrays import Indices, Mask
from fourfold.model.message import Text, listed, msg
from fourfold.model.remark import Remark, caution
from fourfold.model.settings import is_small_sample
from fourfold.regression.follow_up import follow_up_of
from fourfold.report.groups import BY_EXPOSURE
from fourfold.stats import impact, survival
from fourfold.stats.survival import Curve, FollowUp
from fourfold.studies.survival.clock import Clock
from fourfold.studies.survival.findings import CAUSE_SPECIFIC, TimeToEvent

_FEW_AT_RISK = 10


def _with_episodes_joined(follow_up: FollowUp, owners: Indices) -> tuple[FollowUp, Mask]:
    """Join an owner's rows where one begins as another ends with no event. The mask has each run's last row."""
    assert follow_up.entry is not None
    order = np.lexsort((follow_up.entry, owners))
    ended = follow_up.event if follow_up.competing is None else follow_up.event | follow_up.competing
    earlier, later = order[:-1], order[1:]
    is_same = owners[earlier] == owners[later]
    if (is_same & (follow_up.time[earlier] > follow_up.entry[later])).any():  # so a cluster is several people
        return follow_up, np.ones(order.size, dtype=bool)
    goes_on = is_same & (follow_up.time[earlier] == follow_up.entry[later]) & ~ended[earlier]
    kept = np.ones(order.size, dtype=bool)
    kept[earlier[goes_on]] = False
    entry = follow_up.entry.copy()
    entry[order[np.append(~goes_on, True)]] = follow_up.entry[order[np.append(True, ~goes_on)]]
    return replace(follow_up, entry=entry).take(kept), kept


def _group_names(records: Records) -> tuple[tuple[Text, Text], tuple[Text, Text]]:
    """As they can stand alone, and at their briefest. "Test" needs no column beside it, but "Yes" and "1" do."""
    labels = records.labels
    full = BY_EXPOSURE.names(labels)
    sides = records.exposures[0].sides
    if not sides or labels.first or labels.second:
        return full, full
    one, other = sides
    if not (one.is_worded and other.is_worded):
        return full, (one.spelt, other.spelt)
    brief = one.names, other.names
    return brief if one.answer is None and other.answer is None else full, brief


def from_curves(records: Records, options: FileSettings) -> TimeToEvent:
    follow_up = follow_up_of(records)
    exposed = records.each_person(records.exposure) > 0
    if follow_up.entry is not None and records.survey and records.survey.clusters is not None:
        follow_up, kept = _with_episodes_joined(follow_up, 2 * records.each_person(records.survey.clusters) + exposed)
        exposed = exposed[kept]
    settings = options.settings
    labels = records.labels
    at = options.at
    counts = records.counts(timed=True).at(0)
    first, second = (survival.kaplan_meier(follow_up.take(side)) for side in (exposed, ~exposed))
    names, brief_names = _group_names(records)
    findings = TimeToEvent(
        settings=settings,
        labels=labels,
        table=PERSON_TIME.table(*counts),
        counts=counts,
        curves=(first, second),
        names=names,
        brief_names=brief_names,
        clock=Clock(records.time_unit, records.time_title, at),
        is_survey=bool(records.survey),
    )
    if records.competing:
        findings = replace(findings, own_measures=(CAUSE_SPECIFIC, *findings.own_measures))
    if records.survey:
        return findings
    medians = {"median_exposed": first.median(settings.level), "median_unexposed": second.median(settings.level)}
    groups = list(zip((first, second), BY_EXPOSURE.names(labels), strict=True))
    findings = with_numbers(findings, medians, {"association": survival.log_rank(follow_up, exposed)})
    findings = findings.noting(*few_at_first(groups))
    return findings if at is None else _with_risks(findings, groups, at)


def _with_risks(findings: TimeToEvent, groups: Sequence[tuple[Curve, Text]], at: float) -> TimeToEvent:
    check_time(groups, at)
    settings = findings.settings
    first, second = findings.curves
    one, other, difference = survival.risks_at(first, second, at, settings.level)
    mean_difference = survival.restricted_mean_difference(first, second, at, settings.level)
    if is_small_sample(settings.small_sample, partial(survival.is_thin, (first, second), at)):
        difference, mean_difference = survival.thin_differences(first, second, at, settings.level)
    found = {
        "risk_exposed": one,
        "risk_unexposed": other,
        "risk_difference": difference,
        "nnt": impact.number_needed(difference, settings.event_is),
        "restricted_mean_difference": mean_difference,
    }
    findings = with_numbers(findings.noting(*few_at_risk(groups, at)), found)
    return findings.noting(LIMITS_BY_MOVER) if difference.method == impact.MOVER else findings


def few_at_risk(groups: Sequence[tuple[Curve, Text]], at: float) -> Iterator[Remark]:
    few = [
        msg("{count:.0f} with {group}", count=curve.still_followed(at), group=name)
        for curve, name in groups
        if curve.still_followed(at) < _FEW_AT_RISK
    ]
    if few:
        yield caution(
            "few_at_risk",
            msg("Few people are still followed at time {at:g}: {groups}.", at=at, groups=listed(few)),
            msg("The risks then rest on those few, and their limits may be too narrow."),
            msg("An earlier `at` is safer."),
        )


def few_at_first(groups: Sequence[tuple[Curve, Text]]) -> Iterator[Remark]:
    """With late entry, one early event among a handful pulls the whole curve down."""
    for curve, name in groups:
        follow_up = curve.follow_up
        if follow_up.entry is None:
            continue
        at_risk = follow_up.at_risk(curve.times)
        falls = np.diff(np.append(1, curve.free)) < 0
        peak = int(at_risk.argmax())
        is_handful = falls & (at_risk < _FEW_AT_RISK) & (3 * at_risk <= at_risk[peak])
        is_handful[peak:] = False
        ends_too_soon = falls & (curve.free == 0) & (curve.times <= follow_up.entry.max())
        thin = np.flatnonzero(is_handful | ends_too_soon)
        if thin.size:
            seen = msg("With {group}, an event at time {time:g} came when only {count:.0f} had entered.")
            yield caution(
                "few_at_entry",
                seen.given(group=name, time=curve.times[thin[0]], count=at_risk[thin[0]]),
                msg("That moves the whole curve, with its median and risks, though not the hazard ratio."),
                msg("Start the clock later, by leaving out the earliest entries with `where`."),
            )
            return


def check_time(groups: Sequence[tuple[Curve, Text]], at: float) -> None:
    for curve, group in sorted(groups, key=lambda pair: pair[0].times[-1]):
        # Once everyone has had an event, the risk is known for all later times.
        if curve.free[-1] and at * (1 - survival.TIED) > curve.times[-1]:
            fault = msg("`at` is {at:g}, beyond follow-up, which ends at {last:g} for {group}. Give an earlier time.")
            raise InputError(fault.given(at=at, last=curve.times[-1], group=group))
        entry = curve.follow_up.entry
        if entry is not None and at <= entry.min():
            fault = msg(
                "`at` is {at:g}, but nobody with {group} enters before {first:g}. Give a later time, on the clock of "
                "`time`."
            )
            raise InputError(fault.given(at=at, first=entry.min(), group=group))
