"""The reports on time to an event, for two groups and for more."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fourfold.analysis.levels import Levels
from fourfold.analysis.p_values import p_value_plot
from fourfold.analysis.two_groups.designs.cohort import COHORT
from fourfold.analysis.two_groups.icons import icon_array
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Text, bracketed, capitalised, joined, listed, msg
from fourfold.model.values import Estimate
from fourfold.report import estimates, plots
from fourfold.report.associations import Quantity, as_sentence, harm_to_good, relative, significance, times
from fourfold.report.document import Block, Document, Grid, Paragraph, footnote, grid, lead
from fourfold.report.findings import Findings, GroupCounts
from fourfold.report.groups import BY_EXPOSURE, with_event
from fourfold.report.parts import main_name
from fourfold.report.plot_kinds import Plot
from fourfold.stats.survival import Curve, FollowUp, median_follow_up
from fourfold.studies.survival.figure import Clock, curve_plots

CAUSE_SPECIFIC = Measure("hazard_ratio", msg("cause-specific hazard ratio"), "ratio", 1.0, short="HR")
_MEAN = "restricted_mean_difference"
_MEASURES = (
    Measure("median_exposed", msg("median time in the exposed"), "number", collective=msg("median times")),
    Measure("median_unexposed", msg("median time in the unexposed"), "number", collective=msg("median times")),
    Measure(_MEAN, msg("difference in mean event-free time"), "number", 0.0),
)
_RISKS = ("risk_exposed", "risk_unexposed", "risk_difference", "nnt")
_UNADJUSTED = msg(
    "Without adjustment: of {size} {exposed}, {first} had {event} {period}, against {second} of {size} {unexposed}: "
    "{difference}."
)
_HAZARD = Quantity(
    msg("{first} had {times} times the hazard of {event} compared with {second}"),
    msg("the hazard was {size} higher {where}"),
    msg("the hazard was {size} lower {where}"),
)


def _median(found: Estimate[float] | None) -> Text:
    def shown(time: float) -> Text:
        return numbers.trimmed(time, 4) if math.isfinite(time) else msg("not reached")

    if found is None:
        return ""
    limits = msg("{lower} to {upper}", lower=shown(found.lower), upper=shown(found.upper))
    return bracketed(shown(found.value), limits if math.isfinite(found.lower) else "")


def groups_table(
    groups: Sequence[tuple[Text, Curve, Estimate[float] | None]], clock: Clock, level: float
) -> list[Block]:
    rows = [
        [
            name,
            numbers.whole(curve.follow_up.time.size),
            numbers.whole(curve.events),
            "" if curve.follow_up.competing is None else numbers.whole(curve.follow_up.competing.sum()),
            _median(median),
            numbers.whole(curve.still_followed(clock.at)) if clock.at else "",
        ]
        for name, curve, median in groups
    ]
    at_risk = msg("At risk at {time}", time=numbers.trimmed(clock.at or 0))
    header: list[Text] = [
        "",
        msg("People"),
        msg("Events"),
        msg("Competing"),
        msg("Median time ({interval})", interval=numbers.interval_name(level)),
        at_risk,
    ]
    each = [curve.follow_up for _, curve, _ in groups]
    lengths = np.concatenate([one.time - (0 if one.entry is None else one.entry) for one in each])
    ended = np.concatenate([one.event if one.competing is None else one.event | one.competing for one in each])
    followed = median_follow_up(FollowUp(lengths, ended))
    total = clock.length(numbers.trimmed(lengths.sum()))
    sentence = msg("Follow-up comes to {total} in all.", total=total)
    if math.isfinite(followed):
        sentence = msg(
            "Median follow-up is {median}, by the reverse Kaplan-Meier method; it comes to {total} in all.",
            median=clock.length(numbers.trimmed(followed, 4)),
            total=total,
        )
    return [grid(header, rows, "<>>>>>"), Paragraph(sentence)]


@dataclass(frozen=True, kw_only=True)
class TimeToEvent(Findings):
    """`counts` are each group's events and person-time. Risks are given only if the clock has an `at`."""

    study: str = "survival"
    title: Text = msg("Time to event")
    counts: tuple[float, float, float, float]
    curves: tuple[Curve, Curve]
    clock: Clock
    is_survey: bool

    own_measures: Sequence[Measure] = (*COHORT.own_measures, *_MEASURES)

    def group_counts(self) -> GroupCounts:
        return GroupCounts(BY_EXPOSURE.heads, self.counts, timed=True)

    def _verdict(self) -> Text:
        ratio = self.estimates["hazard_ratio"]
        if self.has_note("hazards_not_proportional"):
            return msg("But the ratio changes over time, so this is only an average.")
        if self.has_note("too_few_people"):
            return msg("But that rests on a person or two.")
        if math.isnan(ratio.lower):
            return ""
        if self.rejects() != self.excludes("hazard_ratio", 1):
            return msg("The test and the interval disagree, so the evidence is borderline.")
        verdict = significance(self, is_significant=self.rejects(), test="association")
        if self.rejects():
            return joined(verdict, harm_to_good(self, ratio.value))
        return joined(verdict, msg("Over the whole follow-up, these data leave open whether there is an association."))

    def _mean_time(self) -> Text:
        if not self.clock.at:
            return ""
        found = self.estimates[_MEAN]
        sentence = msg(
            "Up to {until}, the exposed spent on average {time} longer without {event} than the unexposed ({limits})."
        )
        if found.value < 0:
            sentence = msg(
                "Up to {until}, the exposed spent on average {time} less without {event} than the unexposed ({limits})."
            )
            found = estimates.negated(found)
        until = self.clock.length(numbers.trimmed(self.clock.at))
        has_competing = self.curves[0].follow_up.competing is not None
        limits = numbers.span(found.lower, found.upper, numbers.significant) or numbers.UNDEFINED
        sentence = sentence.given(
            until=until if self.clock.unit else msg("time {time}", time=until),
            time=self.clock.length(numbers.significant(found.value)),
            event=msg("either event") if has_competing else self.labels.event or msg("the event"),
            limits=joined(numbers.interval_name(found.level), limits),
        )
        return joined(sentence, msg("That is without adjustment.") if self.crude and self._leads_with_mean else "")

    @property
    def _leads_with_mean(self) -> bool:
        return self.has_note("hazards_not_proportional")

    def _lead(self) -> Paragraph:
        risks = _UNADJUSTED if self.adjusted_for else COHORT.observed
        opening = msg("Allowing for {columns}", columns=listed(self.adjusted_for)) if self.adjusted_for else ""
        event = self.labels.event or self.labels.outcome or msg("the event")
        frequencies = (
            COHORT.frequencies(self, risks).given(event=event, period=self.clock.by_then) if self.clock.at else ""
        )
        ratio = as_sentence(times(self, "hazard_ratio", _HAZARD, COHORT.subjects(self.labels), event), opening)
        return lead(self._mean_time() if self._leads_with_mean else "", ratio, self._verdict(), frequencies)

    def document(self, everything: bool) -> Document:
        medians = (self.estimates.get(key) for key in ("median_exposed", "median_unexposed"))
        groups = list(zip(BY_EXPOSURE.names(self.labels), self.curves, medians, strict=True))
        rows = [estimates.row(self, "hazard_ratio")]
        if self.crude:
            label = capitalised(msg("Crude {ratio}", ratio=self.measure("hazard_ratio").name))
            rows.append(estimates.row(self.crude, "hazard_ratio")._replace(label=label))
        risks = (estimates.row(self, key) for key in (*_RISKS, _MEAN) if key in self.estimates)
        rows += [
            each._replace(label=msg("{measure} {period}", measure=each.label, period=self.clock.by_then))
            for each in risks
        ]
        commentary = joined(relative(self, "hazard_ratio", _HAZARD, observed=False), self._mean_time())
        blocks: list[Block] = [
            self._lead(),
            *groups_table(groups, self.clock, self.settings.level),
            estimates.table_of(rows, self.settings.level),
            Paragraph("" if self._leads_with_mean else commentary),
            footnote(estimates.methods_line(self, ["hazard_ratio", *_RISKS])),
        ]
        return Document(BY_EXPOSURE.title(with_event(self.title, self.labels), self.labels), blocks)

    def plots(self) -> Sequence[Plot | None]:
        def title() -> Text:
            return joined(main_name(self), estimates.with_interval(self, "hazard_ratio"))

        groups = zip(BY_EXPOSURE.heads, BY_EXPOSURE.names(self.labels), self.curves, strict=True)
        named: list[tuple[Text, Curve]] = [(joined(role, name, by=": "), curve) for role, name, curve in groups]
        curves = curve_plots(title, named, self.clock, self.settings.level, is_survey=self.is_survey)
        return [
            *curves,
            icon_array(COHORT, self, self.clock.by_then),
            plots.forest(self),
            plots.nnt_scale(self),
            p_value_plot(self),
        ]


@dataclass(frozen=True, kw_only=True)
class Arms(Levels):
    """Three or more groups. `pairs` are the parts, each of which has its own curve and then the reference's."""

    pairs: Sequence[TimeToEvent]

    def _groups(self) -> list[tuple[Text, Curve, Estimate[float] | None]]:
        others = (
            (label, each.curves[0], each.estimates.get("median_exposed"))
            for label, each in zip(self.parts, self.pairs, strict=True)
        )
        return [(self.reference, self.pairs[0].curves[1], self.pairs[0].estimates.get("median_unexposed")), *others]

    def _risks(self) -> list[Grid]:
        def cell(part: Findings, key: str) -> Text:
            _, value, limits = estimates.row(part, key)
            unit = estimates.number_style(part, key)[1]
            return bracketed(estimates.per(value, unit), limits)

        clock = self.pairs[0].clock
        if not clock.at:
            return []
        rows = [
            [label, *(cell(part, key) for key in ("risk_exposed", "risk_difference", _MEAN))]
            for label, part in self.parts.items()
        ]
        header: list[Text] = [
            "",
            msg("Risk {period}", period=clock.by_then),
            msg("Risk difference"),
            self.pairs[0].measure(_MEAN).label,
        ]
        return [Grid(header, [[self.reference, cell(self.pairs[0], "risk_unexposed"), "", ""], *rows], "<>>>")]

    def document(self, everything: bool) -> Document:
        usual = super().document(everything)
        opening, ratios, *rest = usual.blocks
        groups = groups_table(self._groups(), self.pairs[0].clock, self.settings.level)
        return replace(usual, blocks=[opening, *groups, ratios, *self._risks(), *rest])

    def plots(self) -> Sequence[Plot | None]:
        first = self.pairs[0]
        named = [(name, curve) for name, curve, _ in self._groups()]
        exposure = self.origin.exposure if self.origin else msg("exposure")
        return [
            *curve_plots(lambda: exposure, named, first.clock, self.settings.level, is_survey=first.is_survey),
            *super().plots(),
        ]
