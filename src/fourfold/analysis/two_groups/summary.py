"""The summary of findings, laid out as GRADE does."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import ClassVar

from fourfold.analysis.sheet import Sheet
from fourfold.analysis.two_groups.baselines import RISK_TREATED
from fourfold.analysis.two_groups.design import Design
from fourfold.analysis.two_groups.findings import Compared
from fourfold.analysis.two_groups.panels import is_unsettled, side_by_side
from fourfold.locales import numbers
from fourfold.model.measures import MEASURES
from fourfold.model.message import Text, bracketed, capitalised, joined, listed, msg
from fourfold.model.method import NO_INTERVAL
from fourfold.model.steps import Section
from fourfold.report import estimates, plots
from fourfold.report.document import Block, Document, Grid, Notes, Paragraph, grid, lead
from fourfold.report.findings import Findings
from fourfold.report.frequencies import more_or_fewer, people, person_time_unit
from fourfold.report.parts import notes_of_parts, saying_adjusted
from fourfold.report.plot_kinds import Plot, PlotKind

PATIENT_SHEET = PlotKind("patient-sheet", msg("Patient sheet"), in_papers=False)
_SHORT_NAMES = {
    "risk_ratio": msg("RR"),
    "prevalence_ratio": msg("PR"),
    "rate_ratio": msg("IRR"),
    "odds_ratio": msg("OR"),
    "hazard_ratio": msg("HR"),
}
_MOST_IN_THE_LEAD = 6


@dataclass(frozen=True, kw_only=True)
class AtOwnRisk(Compared):
    """An outcome whose ratio, of the kind that is `carried`, was applied to a given baseline."""

    carried: str

    @property
    def main(self) -> str:
        return self.carried

    def document(self, everything: bool) -> Document:
        design = self.design
        keys = list(dict.fromkeys([*design.each, self.carried, *design.shown_keys(self, everything)]))
        opening = design.adjusted.given(opening=msg("At the given baseline"))
        blocks: list[Block] = [
            lead(design.frequencies(self, opening), design.conclusion(self)),
            estimates.table(self, keys),
            Paragraph(estimates.methods_line(self, keys)),
        ]
        return Document(self.heading(), blocks)

    def p_values(self) -> Plot | None:
        return None

    def working(self) -> list[Section]:
        sheet, (treated, control), per = Sheet(self), self.design.each, self.settings.per or 1.0
        symbol, formula = RISK_TREATED.get("" if self.design.timed else self.carried, RISK_TREATED["risk_ratio"])
        givens = {"R_0": self.estimates[control].value / per, symbol: self.estimates[self.carried].value}
        sheet.section(msg("At this baseline"), msg("R0 is the risk without treatment."), **givens)
        sheet.reported(treated, "R_1", formula, per)
        sheet.reported(self.design.difference, "RD", "R_1 - R_0", per)
        return sheet.sections


@dataclass(frozen=True, kw_only=True)
class OutcomeTable(Findings):
    """`people` is how many the risks are to be shown for."""

    study: str = "summary_of_findings"
    title: Text = msg("Summary of findings")
    design: Design
    weights: Mapping[str, float]
    people: float | None
    tabulates_parts: ClassVar[bool] = True

    def _style(self) -> tuple[Callable[[float], str], float]:
        """How a risk or rate is shown, and what it is per."""
        values = [part.estimates[key].value for part in self.parts.values() for key in self.design.each]
        if self.design.timed:
            unit = self.settings.per or numbers.readable_unit(*values)
            return lambda x: numbers.significant(x * (1 if self.settings.per else unit)), unit
        unit = self.people or numbers.readable_unit(*values, least=1000)
        return lambda x: people(x * unit), unit

    def _changes(self) -> Text:
        show, unit = self._style()
        changes = (
            msg(
                "{difference} for {outcome}",
                difference=more_or_fewer(replace(part.estimates[self.design.difference], lower=math.nan), show),
                outcome=label,
            )
            for label, part in self.parts.items()
        )
        sentence = msg("Of {size} people, the difference {where} {period} is {changes}.", size=numbers.trimmed(unit))
        if self.design.timed:
            sentence = msg(
                "Per {size} of person-time, the difference {where} {period} is {changes}.", size=person_time_unit(unit)
            )
        return sentence.given(
            where=self.design.where, period=self.labels.period, changes=listed(changes, most=_MOST_IN_THE_LEAD)
        )

    def _doubts(self) -> Text:
        unsettled = [label for label, part in self.parts.items() if is_unsettled(self.design, part)]
        return msg("For {outcomes}, it could be chance.", outcomes=listed(unsettled)) if unsettled else ""

    def _ratio_and_excess(self) -> Text:
        """One exposure's strongest association is often not where it does most harm."""
        ratios, gaps = (
            {
                label: value
                for label, part in self.parts.items()
                if not part.settings.good and (value := part.estimates[key].value) > null
            }
            for key, null in ((self.design.ratio, 1), (self.design.difference, 0))
        )
        strongest, largest = (max(each, key=each.__getitem__, default="") for each in (ratios, gaps))
        if strongest == largest or not (strongest and largest) or self.design.assigned:
            return ""
        return msg(
            "The ratio is largest for {strongest}, but the excess is largest for {largest}.",
            strongest=strongest,
            largest=largest,
        )

    def _balance(self) -> Text:
        if not self.weights:
            return ""
        net, (show, unit) = self.estimates["net_benefit"], self._style()
        if not (math.isnan(net.lower) or self.excludes("net_benefit", 0)) or not net.value:
            verdict = msg("The balance could go either way.")
        elif self.design.assigned:
            verdict = (
                msg("The balance favours treatment.") if net.value > 0 else msg("The balance is against treatment.")
            )
        else:
            verdict = (
                msg("The balance favours the exposed.") if net.value > 0 else msg("The balance is against the exposed.")
            )

        def signed(x: float) -> str:
            return ("-" if x < 0 else "") + show(abs(x))

        figure = numbers.with_limits(signed(net.value), numbers.span(net.lower, net.upper, signed), net.level)
        weights = (
            msg("{weight} for {outcome}", weight=numbers.trimmed(each), outcome=label)
            for label, each in self.weights.items()
        )
        sentence = msg("With weights of {weights}, the net benefit is {figure}.")
        return joined(sentence.given(weights=listed(weights), figure=estimates.per(figure, unit)), verdict)

    def _needed(self, part: Findings) -> Text:
        nnt = part.estimates.get("nnt")
        if nnt is None or not math.isfinite(nnt.value) or nnt.through_infinity:
            return ""
        _, value, limits = estimates.row(part, "nnt")
        named = msg("NNT {number}") if nnt.value > 0 else msg("NNH {number}")
        if not self.design.assigned:
            named = part.measure("nnt").sides[nnt.value < 0]
        return bracketed(named.given(number=value), limits)

    def _table(self) -> Grid:
        (show, unit), design, rows = self._style(), self.design, []
        first, second = design.groups.names(self.labels)
        for label, part in self.parts.items():
            ratio, gap = part.estimates[part.main], part.estimates[design.difference]
            limits = "" if math.isnan(ratio.lower) else f"{numbers.ratio(ratio.lower)}–{numbers.ratio(ratio.upper)}"
            rows.append(
                [
                    bracketed(label, msg("good") if part.settings.good else ""),
                    bracketed(
                        joined(_SHORT_NAMES[part.main], "-" if math.isnan(ratio.value) else numbers.ratio(ratio.value)),
                        limits,
                    ),
                    *(show(part.estimates[key].value) for key in reversed(design.each)),
                    more_or_fewer(gap, show, named=False),
                    self._needed(part),
                ]
            )
        interval = numbers.interval_name(self.settings.level)
        is_limited = any(not math.isnan(part.estimates[part.main].lower) for part in self.parts.values())
        header: list[Text] = [
            msg("Outcome"),
            bracketed(msg("Relative effect"), interval if is_limited else ""),
            *(estimates.per(name, unit) for name in (second, first)),
            bracketed(msg("Difference"), interval if is_limited else ""),
            msg("Number needed")
            if design.assigned
            else capitalised(next(iter(self.parts.values())).measure("nnt").general_name),
        ]
        return grid(header, rows, "<<>><<")

    def _sources(self) -> Text:
        """The counts, read back."""
        each = []
        for label, part in self.parts.items():
            if (groups := part.group_counts()) and not math.isnan(sum(groups.counts)):
                x1, n1, x0, n0 = groups.counts
                first, second = (f"{numbers.whole(x)}/{numbers.trimmed(n, 8)}" for x, n in ((x1, n1), (x0, n0)))
                each.append(msg("{outcome}, {first} against {second}", outcome=label, first=first, second=second))
        return msg("The counts: {counts}.", counts=joined(*each, by="; ")) if each else ""

    def document(self, everything: bool) -> Document:
        limited = (part.methods[key] for part in self.parts.values() for key in (part.main, self.design.difference))
        methods = listed(
            dict.fromkeys(each.label for each in [*limited, *self.methods.values()] if each != NO_INTERVAL)
        )
        own = (
            note.about(label)
            for label, part in self.parts.items()
            for note in part.notes
            if note.code == "rows_dropped"
        )
        codings = (part.origin.outcome_coding for part in self.parts.values() if part.origin)
        events = listed((each.spelt[0] for each in codings if each), most=40)
        blocks: list[Block] = [
            lead(self._changes(), self._doubts(), self._ratio_and_excess(), self._balance()),
            self._table(),
            Paragraph(joined(self._sources(), methods and msg("Intervals: {methods}.", methods=methods))),
            Notes(
                [
                    *([msg("The events are {events}.", events=events)] if events else []),
                    *(note.text for note in own),
                    *notes_of_parts(self, everything),
                ]
            ),
        ]
        return Document(saying_adjusted(self.design.groups.title(self.title, self.labels), self), blocks)

    def plots(self) -> Sequence[Plot | None]:
        rows = list(islice(self.parts.items(), plots.MOST_ROWS))
        ratio = MEASURES[self.design.ratio]
        forest = plots.forest_of(
            self,
            ratio,
            lambda: [plots.row_of(label, part, self.design.ratio) for label, part in rows],
            parts_shown=plots.MOST_ROWS,
        )
        panels: list[tuple[Text, Findings]] = [(capitalised(label), part) for label, part in self.parts.items()]
        return [forest, side_by_side(PATIENT_SHEET, self.design, panels, self.labels, self.people, whole_page=True)]

    def working(self) -> list[Section]:
        sections = super().working()
        if not self.weights:
            return sections
        sheet, per = Sheet(self), self.settings.per or 1.0
        meaning = msg(
            "B is an outcome's benefit: the fall in a bad one, or the rise in a good one. S is B times its weight w."
        )
        sheet.section(self.measure("net_benefit").label, meaning)
        gains = {
            label: part.estimates[self.design.difference].value * (1 if part.settings.good else -1) / per
            for label, part in self.parts.items()
        }
        terms = [(label, [gain, self.weights[label], gain * self.weights[label]]) for label, gain in gains.items()]
        sheet.table([msg("Outcome"), "B", "w", "S"], terms)
        sheet.know(sumS=sum(row[2] for _, row in terms))
        sheet.reported("net_benefit", "NB", "sumS", per)
        return [*sheet.sections, *sections]
