"""The report on an outcome that was seen twice in each pair."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fourfold.analysis import notes
from fourfold.analysis.sheet import Sheet
from fourfold.forms.cells import CellLayout
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Text, bracketed, capitalised, joined, msg, plural
from fourfold.model.steps import Section
from fourfold.report import estimates, plots
from fourfold.report.associations import significance
from fourfold.report.document import Block, Document, Grid, footnote, lead
from fourfold.report.findings import Findings
from fourfold.report.groups import GroupWords
from fourfold.report.plot_kinds import Plot
from fourfold.stats import paired as pairs
from fourfold.stats.methods import family_test

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_ICONS = 100
KEYWORDS = "both", "first_only", "second_only", "neither"
_OCCASIONS = GroupWords((msg("First"), msg("Second")), (msg("the first"), msg("the second")))
CELLS = CellLayout(
    (msg("First: event"), msg("First: none")),
    (msg("Second: event"), msg("Second: none")),
    KEYWORDS,
    "cells",
    takes_strata=False,
    legend=msg("Pairs"),
)


@dataclass(frozen=True, kw_only=True)
class Paired(Findings):
    study: str = "paired"
    title: Text = msg("Paired outcomes")
    cells: tuple[int, ...]
    own_measures: Sequence[Measure] = (
        Measure("risk_first", msg("risk the first time"), "risk"),
        Measure("risk_second", msg("risk the second time"), "risk"),
        Measure("odds_ratio", msg("odds ratio within pairs"), "ratio", 1.0),
    )

    def _opening(self) -> Text:
        both, first_only, second_only, _ = self.cells
        first, second = (
            bracketed(numbers.whole(both + only), numbers.percent(self.estimates[key].value))
            for only, key in ((first_only, "risk_first"), (second_only, "risk_second"))
        )
        counts = plural(
            "Of {count:,} pair, {first} had {event} the first time, and {second} the second time.",
            "Of {count:,} pairs, {first} had {event} the first time, and {second} the second time.",
            sum(self.cells),
            first=first,
            event=self.labels.event or msg("the event"),
            second=second,
        )
        gap = estimates.with_interval(self, "risk_difference")
        return joined(counts, msg("The difference, first minus second, was {difference}.", difference=gap))

    def _conclusion(self) -> Text:
        if self.has_note("verdicts_differ", "too_sparse"):
            return msg("Whether chance alone could explain this depends on the method: see the notes.")
        verdict = significance(self, is_significant=self.rejects())
        if not self.rejects():
            return joined(verdict, msg("These data leave open whether the two differ."))
        if self.estimates["risk_difference"].value > 0:
            return joined(verdict, msg("It was more common the first time."))
        return joined(verdict, msg("It was more common the second time."))

    def document(self, everything: bool) -> Document:
        a, b, c, d = self.cells
        first, second = _OCCASIONS.names(self.labels)
        event, none = msg("{occasion}: event"), msg("{occasion}: none")
        counts = (event.given(occasion=first), a, b), (none.given(occasion=first), c, d), (msg("Total"), a + c, b + d)
        rows: list[list[Text]] = [[name, *map(numbers.whole, (one, other, one + other))] for name, one, other in counts]
        blocks: list[Block] = [
            lead(self._opening(), self._conclusion()),
            Grid([CELLS.legend, event.given(occasion=second), none.given(occasion=second), msg("Total")], rows, "<>>>"),
            estimates.table(self, self.estimates),
            footnote(estimates.methods_line(self, self.estimates, hint=True)),
        ]
        return Document(_OCCASIONS.title(bracketed(self.title, self.labels.period), self.labels), blocks)

    def plots(self) -> Sequence[Plot | None]:
        return [
            plots.forest_of_measures(self, ["risk_ratio", "odds_ratio"], msg("Ratio")),
            Plot(plots.ICONS, self._icons),
        ]

    def _icons(self) -> Figure:
        from fourfold.report.figures import people as icons

        captions = [
            msg("Both times: {people}"),
            msg("Only the first time: {people}"),
            msg("Only the second time: {people}"),
            msg("Neither time: {people}"),
        ]
        title = msg(
            "Of {size} pairs, those who had {event}",
            size=numbers.whole(_ICONS),
            event=self.labels.event or msg("the event"),
        )
        shares = [each / sum(self.cells) for each in self.cells]
        looks = [icons.DARK, icons.HARMED, icons.HOLLOW, icons.FAINT]
        return icons.array(title, captions, shares, looks, _ICONS, msg("These are best estimates."))

    def working(self) -> list[Section]:
        sheet = Sheet(self)
        a, b, c, d = np.array(self.cells, dtype=np.float64)
        meaning = msg("Of n pairs, a had the event both times, b only the first time and c only the second.")
        sheet.section(msg("The table"), meaning, a=a, b=b, c=c, n=a + b + c + d, z=sheet["z"])
        sheet.reported("risk_difference", "RD", "(b - c) / n")
        error = pairs.difference_error(b, c, sheet["n"])
        found = pairs.difference(a, b, c, d, "wald", sheet.level)
        sheet.limits("RD", "sqrt(b + c - (b - c) ** 2 / n) / n", error, found, least=-1)
        sheet.section(self.measure("risk_ratio").label)
        sheet.reported("risk_ratio", "RR", "(a + b) / (a + c)")
        sheet.log_limits(
            "RR",
            "sqrt((b + c) / ((a + b) * (a + c)))",
            pairs.log_ratio_error(a, b, c),
            pairs.ratio(a, b, c, "wald", sheet.level),
        )
        if b + c:
            sheet.section(capitalised(msg("McNemar's test")))
            sheet.chi_squared("(b - c) ** 2 / (b + c)", family_test("wald", timed=True).run([b, 1, c, 1]))
        return sheet.sections

    def wald_caveat(self) -> Text:
        return notes.wald_caveat(self)
