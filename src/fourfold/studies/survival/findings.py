"""The report on time to an event, and its curves."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Text, joined, listed, msg
from fourfold.report import estimates
from fourfold.report.associations import Quantity, relative
from fourfold.report.document import Block, Document, Grid, Paragraph, lead
from fourfold.report.findings import Findings, GroupCounts
from fourfold.report.groups import BY_EXPOSURE, with_event
from fourfold.report.plots import Plot, PlotKind
from fourfold.stats.survival import Curve
from fourfold.studies.cohort import COHORT
from fourfold.studies.common.p_values import p_value_plot

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KAPLAN_MEIER = PlotKind("kaplan-meier", msg("Kaplan-Meier curves"))
_RISKS = ("risk_exposed", "risk_unexposed", "risk_difference", "nnt")
_MOST_STEPS = 4000
_UNADJUSTED = msg(
    "Without adjustment: of {size} {exposed}, {first} had {event} {period}, against {second} of {size} {unexposed}: "
    "{difference}."
)
_HAZARD = Quantity(
    msg("the hazard is {size} higher {where}"),
    msg("the hazard is {size} lower {where}"),
    msg("the hazard is the same in both groups"),
    msg("Exposure is associated with a higher hazard."),
    msg("Exposure is associated with a lower hazard."),
)


@dataclass(frozen=True, kw_only=True)
class TimeToEvent(Findings):
    """`counts` are each group's events and person-time. Risks are given only `at` some time."""

    study: str = "survival"
    title: Text = msg("Time to event")
    counts: tuple[float, float, float, float]
    people: tuple[int, int]
    curves: Sequence[Curve]
    at: float | None

    own_measures: Sequence[Measure] = COHORT.own_measures

    @property
    def _by_then(self) -> Text:
        return msg("by time {time}", time=numbers.trimmed(self.at)) if self.at else ""

    def group_counts(self) -> GroupCounts:
        return GroupCounts(BY_EXPOSURE.heads, self.counts, timed=True)

    def _verdict(self) -> Text:
        ratio = self.estimates["hazard_ratio"]
        if self.has_note("hazards_not_proportional"):
            return msg("But the ratio changes over time, so this is only an average.")
        if ratio.lower > 0 and self.rejects() != self.excludes("hazard_ratio", 1):
            return msg("The test and the interval disagree, so the evidence is borderline.")
        if self.rejects():
            return _HAZARD.concluded(ratio.value)
        return msg("Over the whole follow-up, these data leave open whether there is an association.")

    def _lead(self) -> Paragraph:
        hazard, risks = msg("The hazard ratio is {ratio}."), COHORT.observed
        if self.adjusted_for:
            hazard, risks = (
                msg("Allowing for {columns}, the hazard ratio is {ratio}.", columns=listed(self.adjusted_for)),
                _UNADJUSTED,
            )
        event = self.labels.event or msg("the event")
        frequencies = COHORT.frequencies(self, risks).given(event=event, period=self._by_then) if self.at else ""
        return lead(hazard.given(ratio=estimates.with_interval(self, "hazard_ratio")), self._verdict(), frequencies)

    def document(self, everything: bool) -> Document:
        x1, t1, x0, t0 = self.counts
        groups = zip(BY_EXPOSURE.names(self.labels), self.people, (x1, x0), (t1, t0), strict=True)
        counted = [
            [name, numbers.whole(people), numbers.whole(events), numbers.trimmed(time)]
            for name, people, events, time in groups
        ]
        rows = [estimates.row(self, "hazard_ratio")]
        if self.crude:
            rows.append(estimates.row(self.crude, "hazard_ratio")._replace(label=msg("Crude hazard ratio")))
        risks = (estimates.row(self, key) for key in _RISKS if key in self.estimates)
        rows += [
            each._replace(label=msg("{measure} {period}", measure=each.label, period=self._by_then)) for each in risks
        ]
        blocks: list[Block] = [
            self._lead(),
            Grid(["", msg("People"), msg("Events"), msg("Person-time")], counted, "<>>>"),
            estimates.table_of(rows, self.settings.level),
            Paragraph(relative(self, "hazard_ratio", _HAZARD, observed=False)),
            Paragraph(estimates.methods_line(self, ["hazard_ratio", *_RISKS])),
        ]
        return Document(BY_EXPOSURE.title(with_event(self.title, self.labels), self.labels), blocks)

    def plots(self) -> Sequence[Plot | None]:
        return [
            Plot(KAPLAN_MEIER, self._kaplan_meier),
            COHORT.icons(self, self._by_then),
            *super().plots(),
            p_value_plot(self),
        ]

    def _kaplan_meier(self) -> "Figure":
        from fourfold.report.figures import canvas

        title = (
            msg("Kaplan-Meier curves: adjusted hazard ratio {ratio}")
            if self.crude
            else msg("Kaplan-Meier curves: hazard ratio {ratio}")
        )
        figure, axes = canvas.page(title.given(ratio=estimates.with_interval(self, "hazard_ratio")), 4.6)
        handles = []
        for curve, (colour, dashes) in zip(self.curves, canvas.CURVE_STYLES, strict=False):
            shown = np.unique(np.linspace(0, curve.times.size - 1, _MOST_STEPS).astype(int))
            times, survival = np.append(0, curve.times[shown]), np.append(1, curve.survival[shown])
            handles += axes.step(
                times, survival, where="post", color=colour, linestyle=dashes, linewidth=1.6, clip_on=False
            )
        if self.at:
            axes.axvline(self.at, **canvas.GUIDE)
        last = max(curve.times[-1] for curve in self.curves) or 1
        axes.set(xlim=(0, last * 1.02), ylim=(0, 1.02))
        axes.locator_params(axis="x", nbins=6)
        ticks = [tick for tick in axes.get_xticks() if 0 <= tick <= last]
        at_risk = [np.append(curve.at_risk, 0)[np.searchsorted(curve.times, ticks)] for curve in self.curves]
        labels = [
            f"{numbers.trimmed(tick)}\n({numbers.whole(one)} | {numbers.whole(two)})"
            for tick, one, two in zip(ticks, *at_risk, strict=True)
        ]
        axes.set_xticks(ticks, labels, fontsize=8)
        canvas.percent_ticks(axes.yaxis)
        canvas.name_axes(axes, msg("Time (number at risk: exposed | unexposed)"), msg("Without the event"))
        names = zip(BY_EXPOSURE.heads, BY_EXPOSURE.names(self.labels), strict=True)
        canvas.legend(figure, handles, [joined(role, name, by=": ") for role, name in names], 2)
        return figure
