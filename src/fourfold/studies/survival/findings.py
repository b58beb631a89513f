"""The reports on time to an event, for two groups and for more."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fourfold.analysis.levels import Levels, over_person_time
from fourfold.analysis.p_values import p_value_plot
from fourfold.analysis.two_groups.designs.cohort import COHORT
from fourfold.analysis.two_groups.icons import icon_array
from fourfold.analysis.two_groups.measures import number_exposed
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Text, bracketed, capitalised, joined, listed, msg
from fourfold.model.values import Estimate
from fourfold.report import estimates, plots
from fourfold.report.associations import Quantity, as_sentence, harm_to_good, relative, significance, times
from fourfold.report.document import Block, Document, Grid, Paragraph, footnote, grid, lead
from fourfold.report.findings import Findings, GroupCounts
from fourfold.report.groups import BY_EXPOSURE, with_event
from fourfold.report.plot_kinds import Plot
from fourfold.stats.survival import Curve, FollowUp, median_follow_up
from fourfold.studies.survival.clock import Clock
from fourfold.studies.survival.figure import NamedCurve, curve_plots
from fourfold.studies.survival.proportionality import Proportionality

CAUSE_SPECIFIC = Measure("hazard_ratio", msg("cause-specific hazard ratio"), "ratio", 1.0, short="HR")
_MEAN = "restricted_mean_difference"
_MEASURES = (
    Measure("median_exposed", msg("median time in the exposed"), "number", collective=msg("median times")),
    Measure("median_unexposed", msg("median time in the unexposed"), "number", collective=msg("median times")),
    Measure(_MEAN, msg("difference in mean event-free time"), "number", 0.0),
    number_exposed(
        msg("number needed for one event fewer"),
        msg("number needed for one event more"),
        "people_needed",
        msg("number needed to treat or expose"),
    ),
)
_RISKS = ("risk_exposed", "risk_unexposed", "risk_difference", "nnt")
_FREQUENCIES = msg(
    "Among {exposed}, {first} of every {size} had {event} {period}, against {second} among {unexposed}: {difference}."
)
_UNADJUSTED = msg(
    "Without adjustment, among {exposed}, {first} of every {size} had {event} {period}, against {second} among "
    "{unexposed}: {difference}."
)
_HAZARD = Quantity(
    msg("{first} had {times} times the hazard of {event} compared with {second}"),
    msg("the hazard was {size} higher {where}"),
    msg("the hazard was {size} lower {where}"),
)
_ADJUSTED_HAZARD = _HAZARD._replace(
    higher=msg("the adjusted hazard was {size} higher {where}"),
    lower=msg("the adjusted hazard was {size} lower {where}"),
)


def _longer_or_shorter(found: Estimate[float]) -> Text:
    """A difference's limits in words, since signs beside "shorter" would read as swapped."""
    if math.isnan(found.lower):
        return numbers.UNDEFINED
    lower, upper = (numbers.significant(abs(limit)) for limit in (found.lower, found.upper))
    if found.lower >= 0:
        return msg("{near} to {far} longer", near=lower, far=upper)
    if found.upper <= 0:
        return msg("{near} to {far} shorter", near=upper, far=lower)
    return msg("{lower} shorter to {upper} longer", lower=lower, upper=upper)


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
    at_risk = msg("At risk at {time}", time=clock.then)
    header: list[Text] = [
        "",
        msg("People"),
        msg("Events"),
        msg("Competing"),
        bracketed(clock.with_unit(msg("Median time")), numbers.interval_name(level)),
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
    table = replace(grid(header, rows, "<>>>>>"), about=msg("people and events"))
    return [table, Paragraph(joined(sentence, clock.advice))]


@dataclass(frozen=True, kw_only=True)
class TimeToEvent(Findings):
    """`counts` are each group's events and person-time. Risks are given only if the clock has an `at`.

    The groups' `names` are for a table or a legend, and their `brief_names` for where there is little room.
    """

    study: str = "survival"
    title: Text = msg("Time to event")
    counts: tuple[float, float, float, float]
    curves: tuple[Curve, Curve]
    names: tuple[Text, Text]
    brief_names: tuple[Text, Text]
    clock: Clock
    is_survey: bool
    proportionality: Proportionality | None = None

    own_measures: Sequence[Measure] = _MEASURES

    def group_counts(self) -> GroupCounts:
        return GroupCounts(over_person_time(BY_EXPOSURE.heads), self.counts, timed=True)

    def methods_of_adjustment(self) -> Text:
        columns = listed(self.adjusted_for, most=60)
        adjusted = msg("Hazard ratios were adjusted for {columns}.", columns=columns) if columns else ""
        return joined(adjusted, self.proportionality.methods() if self.proportionality else "")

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
            "Up to {until}, the mean time without {event} was {time} longer among {first} than among {second} "
            "({limits})."
        )
        if found.value < 0:
            sentence = msg(
                "Up to {until}, the mean time without {event} was {time} shorter among {first} than among {second} "
                "({limits})."
            )
        has_competing = self.curves[0].follow_up.competing is not None
        first, second = COHORT.subjects(self.labels)
        sentence = sentence.given(
            until=self.clock.then,
            time=self.clock.length(numbers.significant(abs(found.value))),
            event=msg("either event") if has_competing else self._event,
            first=first,
            second=second,
            limits=joined(numbers.interval_name(found.level), _longer_or_shorter(found)),
        )
        return joined(sentence, msg("That is without adjustment.") if self.crude else "")

    @property
    def _event(self) -> Text:
        return self.labels.event or self.labels.outcome or msg("the event")

    @property
    def _leads_with_mean(self) -> bool:
        return self.has_note("hazards_not_proportional")

    def _frequencies(self) -> Text:
        if not self.clock.at:
            return ""
        exposed, unexposed = COHORT.subjects(self.labels)
        sentence = COHORT.frequencies(self, _UNADJUSTED if self.adjusted_for else _FREQUENCIES)
        return sentence.given(exposed=exposed, unexposed=unexposed, event=self._event, period=self.clock.by_then)

    def _lead(self) -> Paragraph:
        opening = msg("Allowing for {columns}", columns=listed(self.adjusted_for)) if self.adjusted_for else ""
        ratio = as_sentence(times(self, "hazard_ratio", _HAZARD, COHORT.subjects(self.labels), self._event), opening)
        return lead(self._mean_time() if self._leads_with_mean else "", ratio, self._verdict(), self._frequencies())

    def _percentage(self) -> Text:
        """Beside an interval that includes 1, "35% higher" would read as a finding."""
        if not self.excludes("hazard_ratio", 1):
            return ""
        where = msg("among {group}", group=COHORT.subjects(self.labels)[0])
        return relative(self, "hazard_ratio", _ADJUSTED_HAZARD if self.crude else _HAZARD, where, observed=False)

    def _ratio_rows(self) -> list[estimates.EstimateRow]:
        row = estimates.row(self, "hazard_ratio")
        if not self.crude:
            return [row]
        measure = self.measure("hazard_ratio")
        crude = capitalised(msg("Crude {ratio}", ratio=measure.name))
        return [
            row._replace(label=bracketed(plots.adjusted_label(measure), measure.short)),
            estimates.row(self.crude, "hazard_ratio")._replace(label=crude),
        ]

    def _risk_rows(self) -> Iterator[estimates.EstimateRow]:
        names = dict(zip(COHORT.group_keys, self.names, strict=True))
        period = self.clock.by_then
        for key in (*_RISKS, _MEAN) if self.clock.at else ():
            row = estimates.row(self, key)
            label: Text = msg("{measure} {period}", measure=row.label, period=period)
            if key in names:
                risk = estimates.per(msg("Risk {period}", period=period), estimates.number_style(self, key)[1])
                label = joined(risk, names[key], by=": ")
            yield row._replace(label=self.clock.with_unit(label) if key == _MEAN else label)

    def document(self, everything: bool) -> Document:
        medians = (self.estimates.get(key) for key in ("median_exposed", "median_unexposed"))
        groups = list(zip(self.names, self.curves, medians, strict=True))
        blocks: list[Block] = [
            self._lead(),
            *groups_table(groups, self.clock, self.settings.level),
            estimates.table_of([*self._ratio_rows(), *self._risk_rows()], self.settings.level),
            Paragraph("" if self._leads_with_mean else joined(self._percentage(), self._mean_time())),
            footnote(
                estimates.methods_line(self, ["hazard_ratio", *_RISKS]),
                self.proportionality.footnote() if self.proportionality else "",
            ),
        ]
        return Document(BY_EXPOSURE.title(with_event(self.title, self.labels), self.labels), blocks)

    def plots(self) -> Sequence[Plot | None]:
        def title(kind: Text) -> Text:
            text = msg("{comparison}. The {measure} is {ratio}")
            if self.crude:
                text = msg("{comparison}. The curves are not adjusted; the adjusted {measure} is {ratio}")
            return text.given(
                comparison=BY_EXPOSURE.title(kind, self.labels),
                measure=self.measure("hazard_ratio").name,
                ratio=estimates.with_interval(self, "hazard_ratio"),
            )

        named = list(map(NamedCurve, self.names, self.brief_names, self.curves))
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
            clock.with_unit(self.pairs[0].measure(_MEAN).label),
        ]
        reference = [self.reference, cell(self.pairs[0], "risk_unexposed"), "", ""]
        return [Grid(header, [reference, *rows], "<>>>", about=msg("unadjusted risks"))]

    def methods_of_adjustment(self) -> Text:
        return self.pairs[0].methods_of_adjustment()

    def document(self, everything: bool) -> Document:
        usual = super().document(everything)
        first = self.pairs[0]
        opening, ratios, *rest = usual.blocks
        assert isinstance(ratios, Grid) and first.proportionality
        blocks = [
            opening,
            *groups_table(self._groups(), first.clock, self.settings.level),
            *self._risks(),
            replace(ratios, about=msg("hazard ratios")),
            *rest,
            footnote(first.proportionality.footnote()),
        ]
        return replace(usual, blocks=blocks)

    def plots(self) -> Sequence[Plot | None]:
        first = self.pairs[0]
        named = [NamedCurve(name, name, curve) for name, curve, _ in self._groups()]

        def title(kind: Text) -> Text:
            text = joined(kind, self.origin.exposure if self.origin else msg("exposure"), by=": ")
            return bracketed(text, msg("not adjusted") if first.crude else "")

        curves = curve_plots(title, named, first.clock, self.settings.level, is_survey=first.is_survey)
        return [*curves, *super().plots()]
