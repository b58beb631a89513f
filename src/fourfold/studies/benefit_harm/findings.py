"""Benefit beside harm."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from fourfold.analysis.sheet import Sheet
from fourfold.analysis.two_groups.designs.trial import TRIAL, instead_of, people_treated
from fourfold.analysis.two_groups.findings import Compared
from fourfold.locales import numbers
from fourfold.model.measures import MEASURES, Measure
from fourfold.model.message import Text, bracketed, joined, msg, plural
from fourfold.model.steps import Section
from fourfold.model.values import Estimate
from fourfold.report import estimates, plots
from fourfold.report.associations import CHANCE_UNKNOWN
from fourfold.report.document import Block, Document, Grid, Paragraph, footnote, grid, lead
from fourfold.report.findings import Findings
from fourfold.report.frequencies import more_or_fewer, people
from fourfold.report.plot_kinds import Plot, PlotKind, PlotRow

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BALANCE = PlotKind("benefit-harm", msg("Benefit beside harm"))
OUTCOMES = (msg("Event to prevent"), msg("Harm"))


@dataclass(frozen=True, kw_only=True)
class TradeOff(Findings):
    """`weight` is how many prevented events one harm counts as."""

    study: str = "benefit_harm"
    title: Text = msg("Benefit against harm")
    parts: Mapping[str, Compared]
    weight: float

    own_measures: Sequence[Measure] = (
        replace(MEASURES["nnt"], opposite=msg("number needed to cause one event")),
        Measure("harms_per_benefit", msg("harms per event prevented"), "quotient"),
        Measure("benefits_per_harm", msg("events prevented per harm"), "quotient"),
        Measure("net_benefit", msg("net benefit"), "difference", 0.0),
        Measure("break_even_risk", msg("break-even baseline risk"), "threshold"),
    )

    @property
    def _unit(self) -> float:
        """How many people to speak of, so that each difference comes to at least five."""
        gaps = (part.estimates["risk_difference"].value / 5 for part in self.parts.values())
        return numbers.readable_unit(*gaps, least=100)

    def _lead(self) -> Text:
        unit = self._unit
        benefit, harm = (
            more_or_fewer(part.estimates["risk_difference"], lambda x: people(x * unit)) for part in self.parts.values()
        )
        return msg(
            "Of {size} {treated} {instead} {period}, {benefit} have {event}, and {harm} have the harm.",
            treated=people_treated(self.labels),
            instead=instead_of(self.labels),
            period=self.labels.period,
            event=self.labels.event or TRIAL.event,
            size=numbers.whole(unit),
            benefit=benefit,
            harm=harm,
        )

    def _trade(self) -> Text:
        if not all(0 < self.estimates[key].value < math.inf for key in ("nnt", "nnh")):
            return ""
        per_harm, per_benefit = self.estimates["benefits_per_harm"], self.estimates["harms_per_benefit"]
        trade = msg(
            "{number} events prevented for each harm caused", number=estimates.row(self, "benefits_per_harm").value
        )
        if per_harm.value < 1:
            trade = msg(
                "{number} harms caused for each event prevented", number=estimates.row(self, "harms_per_benefit").value
            )
        if per_harm.through_infinity and per_benefit.through_infinity:
            return msg("That is about {trade}, but either difference may be zero.", trade=trade)
        if per_harm.through_infinity or per_benefit.through_infinity:
            return msg("That is about {trade}, but one of the differences may be zero.", trade=trade)
        return msg("That is about {trade}.", trade=trade)

    def _balance(self) -> Text:
        net = self.estimates["net_benefit"]
        if math.isnan(net.lower) and net.value > 0:
            sentence = msg("If one harm is as bad as {events}, the benefit looks the greater, but that may be chance.")
        elif math.isnan(net.lower) and net.value < 0:
            sentence = msg("If one harm is as bad as {events}, the harm looks the greater, but that may be chance.")
        elif not (math.isnan(net.lower) or self.excludes("net_benefit", 0)):
            sentence = msg(
                "If one harm is as bad as {events}, these data do not show whether benefit or harm is the greater."
            )
        elif net.value > 0:
            sentence = msg("If one harm is as bad as {events}, the balance favours treatment.")
        elif net.value < 0:
            sentence = msg("If one harm is as bad as {events}, the balance is against treatment.")
        else:
            sentence = msg("If one harm is as bad as {events}, benefit and harm are equal.")
        count = self.weight if self.weight.is_integer() else 2
        return sentence.given(
            events=plural("{number} event", "{number} events", count, number=numbers.trimmed(self.weight))
        )

    def _threshold(self) -> Text:
        even = self.estimates["break_even_risk"]
        if even.upper > 1 >= even.lower:
            return msg("The data cannot say above what baseline risk, if any, the benefit would outweigh the harm.")
        if math.isnan(even.lower) and even.value > 0:
            sentence = msg("At face value, benefit outweighs harm at a baseline risk above {risk}.")
            if even.value > 1:
                sentence = msg("At face value, the benefit would outweigh the harm at no baseline risk.")
            return sentence.given(risk=estimates.with_interval(self, "break_even_risk"))
        if even.value > 1:
            return msg("At no baseline risk would the benefit outweigh the harm.")
        if even.value > 0:
            return msg(
                "Benefit outweighs harm at a baseline risk above {risk}.",
                risk=estimates.with_interval(self, "break_even_risk"),
            )
        return ""

    def _outcomes(self) -> Grid:
        rows: list[list[Text]] = []
        for name, part in zip(OUTCOMES, self.parts.values(), strict=True):
            x1, n1, x0, n0 = part.counts
            groups = [
                numbers.percent(risk) if math.isnan(x) else estimates.counted(x, n, numbers.percent(risk))
                for x, n, risk in zip((x1, x0), (n1, n0), part.risks, strict=True)
            ]
            difference = part.estimates["risk_difference"]
            limits = numbers.span(difference.lower, difference.upper, numbers.percent)
            rows.append([name, *groups, numbers.percent(difference.value), limits])
        header = ["", *TRIAL.groups.names(self.labels), msg("Difference"), numbers.interval_name(self.settings.level)]
        return grid(header, rows, "<>>><")

    def document(self, everything: bool) -> Document:
        # The ratios of harms to benefits are worded for a treatment that has some of each.
        trades = self.estimates["nnt"].value > 0 and self.estimates["nnh"].value > 0
        blocks: list[Block] = [
            lead(self._lead(), self._trade(), CHANCE_UNKNOWN if self.has_note("no_counts") else ""),
            self._outcomes(),
            estimates.table(self, self.estimates if trades else ["nnt", "nnh", "net_benefit"]),
            Paragraph(joined(self._balance(), self._threshold())),
            footnote(estimates.methods_line(self, self.estimates)),
        ]
        return Document(self.title, blocks)

    def plots(self) -> Sequence[Plot | None]:
        return [Plot(BALANCE, self._bars), plots.nnt_scale(self)]

    def _bars(self) -> "Figure":
        from fourfold.report.figures import canvas, forest

        def show(value: float) -> str:
            return ("-" if value < 0 else "") + people(abs(value))

        def row(name: Text, each: Estimate[float]) -> PlotRow:
            found = replace(each, value=each.value * unit, lower=each.lower * unit, upper=each.upper * unit)
            text = bracketed(show(found.value), numbers.span(found.lower, found.upper, show))
            return PlotRow(name, found, text, stands_out=True)

        unit = self._unit
        net = msg("Net benefit, counting a harm as {weight}", weight=numbers.trimmed(self.weight))
        rows = [
            row(msg("Events prevented"), self.parts["benefit"].estimates["absolute_risk_reduction"]),
            row(msg("Harms caused"), self.parts["harm"].estimates["risk_difference"]),
            row(net, self.estimates["net_benefit"]),
        ]
        title = msg("Benefit beside harm, for every {size} people treated", size=numbers.whole(unit))
        figure, axes = forest.page_for(title, rows, 0.3)
        for place, (colour, hatch) in enumerate(((canvas.SKY, ""), (canvas.ORANGE, "//"), (canvas.PALE, ""))):
            axes.barh(place, rows[place].estimate.value, 0.6, color=colour, hatch=hatch, edgecolor="white", linewidth=0)
        forest.draw_rows(axes, rows, 0, forest.linear_axis(axes, forest.ends(rows), 0))
        limited = msg("People, with {interval}", interval=numbers.interval_name(self.settings.level))
        canvas.name_axes(axes, msg("People") if math.isnan(rows[-1].estimate.lower) else limited)
        return figure

    def working(self) -> list[Section]:
        sheet = Sheet(self)
        benefit, harm = self.parts.values()
        r1, r0 = benefit.risks
        h1, h0 = harm.risks
        meaning = msg("R is the risk of the event and H of the harm; 1 is treated and 0 control.")
        sheet.section(msg("Benefit and harm"), meaning, R_1=r1, R_0=r0, H_1=h1, H_0=h0, w=self.weight)
        sheet.step(
            MEASURES["absolute_risk_reduction"].label,
            "B",
            "R_0 - R_1",
            benefit.estimates["absolute_risk_reduction"].value,
        )
        sheet.step(msg("Absolute increase in harm"), "H", "H_1 - H_0", harm.estimates["risk_difference"].value)
        sheet.reported("nnt", "NNT", "1 / B")
        sheet.reported("nnh", "NNH", "1 / H")
        sheet.reported("harms_per_benefit", "Q", "H / B")
        sheet.reported("net_benefit", "NB", "B - w * H")
        if sheet["B"] > 0 and sheet["H"] > 0:
            sheet.reported("break_even_risk", "R_e", "w * H / (B / R_0)")
        return sheet.sections
