"""The report on how common an outcome is."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fourfold.analysis import notes
from fourfold.analysis.estimating import by_method
from fourfold.analysis.listed_groups import MOST_GROUPS_SHOWN, groups_not_shown, range_of_groups
from fourfold.analysis.sheet import ESTIMATE, LOWER, UPPER, Sheet
from fourfold.data.arguments.standards import Weighting
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Message, Text, bracketed, joined, msg
from fourfold.model.steps import Section
from fourfold.report import estimates, plots
from fourfold.report.document import Block, Document, Grid, Paragraph, footnote, grid, lead
from fourfold.report.findings import Findings
from fourfold.report.frequencies import people, person_time_unit
from fourfold.report.groups import with_event
from fourfold.report.plot_kinds import Plot, PlotRow
from fourfold.report.records import Bin
from fourfold.studies.occurrence.curve import EpidemicCurve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ICONS = 1000


def _people_among(size: float, share: float) -> str:
    return people(share * size)


class Kind(NamedTuple):
    """A prevalence, a risk or a rate, with the sentence for `some` events and that for `none`."""

    measure: Measure
    standardised: Message
    some: Message
    none: Message

    @property
    def key(self) -> str:
        return self.measure.key

    @property
    def timed(self) -> bool:
        return self.measure.scale == "rate"


@dataclass(frozen=True, kw_only=True)
class Occurrence(Findings):
    """`counts` are the events and their people or time. `grouping` names the columns that the parts go by."""

    study: str = "occurrence"
    kind: Kind
    counts: tuple[float, float]
    parts: Mapping[str, Occurrence] = field(default_factory=dict)
    weights: Weighting | None = None
    is_survey: bool = False
    grouping: str = ""
    curve: EpidemicCurve | None = None

    @property
    def _compared(self) -> str:
        """The key by which the parts are set side by side."""
        return "standardised" if any(part.weights for part in self.parts.values()) else self.kind.key

    @property
    def _are_strata(self) -> bool:
        return bool(self.weights) and self._compared != "standardised"

    @property
    def _event(self) -> Text:
        return self.labels.event or self.labels.outcome or msg("the outcome")

    def _shows_odds(self, everything: bool) -> bool:
        """Unasked, they are for an exercise on one typed count. A report on a file has no use for them."""
        return "odds" in self.estimates and (everything or not (self.parts or self.origin))

    def _people_unit(self) -> float:
        found = self.estimates[self.kind.key]
        return numbers.readable_unit((found.value or found.upper) / 5, 1 - found.value, least=100)

    def _frequency(self) -> Text:
        found = self.estimates[self.kind.key]
        show, unit = estimates.number_style(self, self.kind.key)
        cases, total = self.counts
        if self.origin and not self.kind.timed and cases and math.isclose(found.value, cases / total):
            sentence = msg("Of {people} people, {cases} had {event} {period}: {share}.", event=self._event)
            if self.curve and self.kind.key == "risk":
                sentence = msg(
                    "Of {people} people, {cases} had {event} {period}: an attack rate of {share}.", event=self._event
                )
            share = estimates.with_interval(self, self.kind.key)
            return sentence.given(
                people=numbers.whole(total),
                cases=numbers.whole(cases),
                period=self.labels.period,
                share=estimates.per(share, unit),
            )
        size: Text = person_time_unit(unit)
        if not self.kind.timed:
            unit = self._people_unit()
            size = numbers.whole(unit)
            show = partial(_people_among, unit)
        limited = numbers.with_limits(show(found.value), numbers.span(found.lower, found.upper, show), found.level)
        is_none = not found.value and found.upper > 0
        return (self.kind.none if is_none else self.kind.some).given(
            size=size,
            number=show(found.upper) if is_none else limited,
            people=numbers.whole(self.counts[1]),
            event=self._event,
            period=self.labels.period,
        )

    def _standardised(self) -> Text:
        if not self.weights or math.isnan(self.estimates["standardised"].value):
            return ""
        figure = estimates.per(
            estimates.with_interval(self, "standardised"), estimates.number_style(self, "standardised")[1]
        )
        return msg("Standardised to {standard}, that is {figure}.", standard=self.weights.name, figure=figure)

    def _range(self) -> Text:
        if self._are_strata:
            return ""
        key = self._compared
        show, _ = estimates.number_style(self, key)
        values = ((name, part.estimates[key].value) for name, part in self.parts.items())
        return range_of_groups(self.measure(key).name, values, show)

    def _with_all(self, most: int) -> list[tuple[Text, Occurrence]]:
        return [*islice(self.parts.items(), most), (msg("All"), self)]

    def _table(self) -> Grid:
        show, unit = estimates.number_style(self, self.kind.key)
        keys = list(dict.fromkeys([self.kind.key, self._compared]))
        header: list[Text] = [
            self.grouping,
            *((msg("Events"), msg("Person-time")) if self.kind.timed else (msg("Cases"), msg("Total"))),
        ]
        for key in keys:
            header += [estimates.per(self.measure(key).label, unit), numbers.interval_name(self.settings.level)]
        rows: list[list[Text]] = []
        for name, part in self._with_all(MOST_GROUPS_SHOWN):
            rows.append([name, numbers.whole(part.counts[0]), numbers.trimmed(part.counts[1], 8)])
            for found in (part.estimates[key] for key in keys):
                rows[-1] += [
                    "-" if math.isnan(found.value) else show(found.value),
                    numbers.span(found.lower, found.upper, show),
                ]
        if self.weights and self._are_strata:
            header.append(msg("Weight"))
            for row, share in zip(rows, [*self.weights.shares[:MOST_GROUPS_SHOWN], 1.0], strict=True):
                row.append(numbers.percent(share))
        return grid(header, rows, "<>>" + "><" * len(keys) + ">")

    def _heading(self) -> Text:
        title: Text = joined(self.title, self.origin.outcome if self.origin else "", by=": ")
        title = with_event(title, self.labels) if self.kind.timed else title
        return msg("{title}, by {columns}", title=title, columns=self.grouping) if self.grouping else title

    def document(self, everything: bool) -> Document:
        blocks: list[Block] = [
            lead(self._frequency(), self._standardised(), self._range(), self.curve.summary() if self.curve else ""),
            self._table(),
            *([estimates.table(self, ["standardised"])] if self._are_strata else []),
            *([estimates.table(self, ["odds"])] if self._shows_odds(everything) else []),
            *(self.curve.blocks() if self.curve and everything else []),
            Paragraph(groups_not_shown(len(self.parts))),
            footnote(estimates.methods_line(self, self.estimates)),
        ]
        return Document(self._heading(), blocks)

    def bins(self) -> list[Bin]:
        return self.curve.as_data() if self.curve else []

    def why_without(self, key: str) -> Text:
        return msg("It is about how common the outcome is, and compares no groups.")

    def methods_of_adjustment(self) -> Text:
        if not self.weights:
            return ""
        source = self.weights.standard.source
        cited = joined(self.weights.name, f"[{source}]" if source else "")
        return msg("Direct standardisation was to {standard}.", standard=cited)

    def plots(self) -> Sequence[Plot | None]:
        is_drawable = not self.kind.timed and not 0 < self.estimates[self.kind.key].value < 1 / _MOST_ICONS
        shared = [self._forest(), Plot(plots.ICONS, self._icons) if is_drawable else None]
        return [self.curve.plot() if self.curve else None, *(shared if self.parts else shared[::-1])]

    def _forest(self) -> Plot:
        key = self._compared
        show, unit = estimates.number_style(self, key)
        shown = [(name, part.estimates[key]) for name, part in self._with_all(plots.MOST_ROWS)]
        groups = len(shown) - 1
        if self._are_strata:
            shown.append((msg("Standardised"), self.estimates["standardised"]))
        rows = [
            PlotRow(
                name, found, bracketed(show(found.value), numbers.span(found.lower, found.upper, show)), place >= groups
            )
            for place, (name, found) in enumerate(shown)
        ]
        return plots.forest_of(
            self,
            self.measure(key),
            lambda: rows,
            axis=estimates.per(self.measure(key).label, unit),
            parts_shown=plots.MOST_ROWS,
            factor=estimates.axis_factor(self, key),
        )

    def _icons(self) -> Figure:
        from fourfold.report.figures import people as icons

        found = self.estimates[self.kind.key]
        size = int(min(self._people_unit(), _MOST_ICONS))
        limits = numbers.span(found.lower, found.upper, partial(_people_among, size))
        return icons.array(
            msg("Of {size} people {period}", size=numbers.whole(size), period=self.labels.period),
            [msg("{people} have {event}", event=self._event), msg("{people} do not")],
            [found.value, 1 - found.value],
            [icons.DARK, icons.FAINT],
            size,
            numbers.with_limits(msg("This is the best estimate"), limits, found.level),
        )

    def working(self) -> list[Section]:
        if self.is_survey or not self.counts[1]:
            return []
        sheet = Sheet(self)
        events, size = self.counts
        timed = self.kind.timed
        found = by_method("rate" if timed else "proportion", self.counts, "wald", sheet.level)
        if timed:
            sheet.section(self.title, msg("a is the events, and T the person-time."), a=events, T=size, z=sheet["z"])
            sheet.step(ESTIMATE, "R", "a / T", found.value)
            sheet.log_limits("R", "1 / sqrt(a)", 1 / np.sqrt(events), found)
        else:
            sheet.section(self.title, msg("a is the cases among n people."), a=events, n=size, z=sheet["z"])
            sheet.step(ESTIMATE, "P", "a / n", found.value)
            sheet.step(
                msg("Standard error"), "SE", "sqrt(P * (1 - P) / n)", math.sqrt(events * (size - events) / size**3)
            )
            sheet.step(LOWER, "L", "max(P - z * SE, 0)", found.lower)
            sheet.step(UPPER, "U", "min(P + z * SE, 1)", found.upper)
            sheet.sections[-1].has_wald_limits = True
        if self.weights and self._are_strata:
            self._work_standardised(sheet, self.weights)
        return sheet.sections

    def _work_standardised(self, sheet: Sheet, weights: Weighting) -> None:
        per = self.settings.per or 1.0
        figures = np.array([part.estimates[self.kind.key].value / per for part in self.parts.values()])
        products = figures * weights.shares
        terms = np.column_stack([figures, weights.shares, products]).tolist()
        meaning = msg("R is a stratum's own figure, W its share of the standard, and S = R × W.")
        sheet.section(msg("Direct standardisation"), meaning)
        sheet.table([msg("Stratum"), "R", "W", "S"], list(zip(self.parts, terms, strict=True))[:MOST_GROUPS_SHOWN])
        sheet.know(sumS=products.sum())
        sheet.reported("standardised", "D", "sumS", per)

    def wald_caveat(self) -> Text:
        return notes.wald_caveat(self)
