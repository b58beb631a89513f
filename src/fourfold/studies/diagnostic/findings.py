"""The report on a yes/no test."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from fourfold.analysis.sheet import Sheet
from fourfold.forms.cells import CellLayout
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Text, msg
from fourfold.model.steps import Section
from fourfold.report import estimates, plots
from fourfold.report.document import Block, Document, Grid, footnote, lead
from fourfold.report.findings import Findings, GroupCounts
from fourfold.report.frequencies import people
from fourfold.report.plot_kinds import Plot

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_ICONS = 1000
CELLS = CellLayout(
    (msg("Test positive"), msg("Test negative")),
    (msg("With the disease"), msg("Without it")),
    ("cases", "controls"),
    "columns",
    takes_strata=False,
)


@dataclass(frozen=True, kw_only=True)
class Accuracy(Findings):
    study: str = "diagnostic"
    title: Text = msg("Diagnostic test")
    counts: tuple[float, float, float, float]
    prevalence: float
    is_own_prevalence: bool
    may_harm: ClassVar[bool] = False
    own_measures: Sequence[Measure] = (
        Measure("sensitivity", msg("sensitivity"), "threshold"),
        Measure("specificity", msg("specificity"), "threshold"),
        Measure("positive_predictive_value", msg("positive predictive value"), "threshold"),
        Measure("negative_predictive_value", msg("negative predictive value"), "threshold"),
        Measure("positive_likelihood_ratio", msg("positive likelihood ratio"), "ratio", 1.0),
        Measure("negative_likelihood_ratio", msg("negative likelihood ratio"), "ratio", 1.0),
        Measure("odds_ratio", msg("diagnostic odds ratio"), "ratio", 1.0),
    )

    @property
    def positive_shares(self) -> tuple[float, float]:
        """Among those with the disease, and those without it."""
        return self.estimates["sensitivity"].value, 1 - self.estimates["specificity"].value

    @property
    def _shares(self) -> list[float]:
        """True positives, false positives, false negatives and true negatives, among all who are tested."""
        sensitivity, specificity = (self.estimates[key].value for key in ("sensitivity", "specificity"))
        ill, well = self.prevalence, 1 - self.prevalence
        return [ill * sensitivity, well * (1 - specificity), ill * (1 - sensitivity), well * specificity]

    @property
    def _disease(self) -> Text:
        return self.labels.event or msg("the disease")

    def _accuracy(self) -> Text:
        return msg(
            "The sensitivity was {sensitivity}, and the specificity was {specificity}.",
            sensitivity=estimates.with_interval(self, "sensitivity"),
            specificity=estimates.with_interval(self, "specificity"),
        )

    def _frequencies(self) -> Text:
        unit = numbers.readable_unit(self._shares[0] / 2, self._shares[1], self.prevalence / 5, least=1000)
        true, false, missed = (math.floor(share * unit + 0.5) for share in self._shares[:3])
        return msg(
            "Of every {size} people tested, about {positive} would be positive, and {true} of those would "
            "have {disease}. It would be missed in {missed} of the {negative} who were negative.",
            size=numbers.whole(unit),
            positive=numbers.whole(true + false),
            true=numbers.whole(true),
            disease=self._disease,
            negative=numbers.whole(unit - true - false),
            missed=numbers.whole(missed) if missed else people(self._shares[2] * unit),
        )

    def group_counts(self) -> GroupCounts:
        heads = msg("Cases positive"), msg("Controls positive")
        return GroupCounts(heads, self.counts, self.positive_shares, by_outcome=True)

    def _table(self) -> list[Block]:
        x1, n1, x0, n0 = self.counts
        labels = self.labels
        names = labels.exposed or CELLS.rows[0], labels.unexposed or CELLS.rows[1], msg("Total")
        cells = zip(names, (x1, n1 - x1, n1), (x0, n0 - x0, n0), strict=True)
        rows = [[name, *map(numbers.whole, (one, other, one + other))] for name, one, other in cells]
        header = ["", labels.case or CELLS.columns[0], labels.noncase or CELLS.columns[1], msg("Total")]
        return [] if math.isnan(x1 + x0) else [Grid(header, rows, "<>>>")]

    def document(self, everything: bool) -> Document:
        is_open = not math.isnan(self.tests["association"].p) and not self.rejects()
        doubt = msg("These data do not show whether the test can tell people with the disease from those without it.")
        blocks: list[Block] = [
            lead(self._accuracy(), self._frequencies(), doubt if is_open else ""),
            *self._table(),
            estimates.table(self, self.estimates),
            footnote(estimates.methods_line(self, self.estimates, hint=True)),
        ]
        title = msg("{title}, at a prevalence of {share}", title=self.title, share=numbers.share(self.prevalence))
        return Document(title, blocks)

    def why_without(self, key: str) -> Text:
        return msg("A diagnostic study is about a test, and measures no effect of an exposure.")

    def plots(self) -> Sequence[Plot | None]:
        keys = ("sensitivity", "specificity", "positive_predictive_value", "negative_predictive_value")
        return [Plot(plots.ICONS, self._icons), plots.forest_of_measures(self, keys, msg("Share"))]

    def _icons(self) -> Figure:
        from fourfold.report.figures import people as icons

        captions = [
            msg("Positive, with {disease}: {people}", disease=self._disease),
            msg("Positive, without it: {people}"),
            msg("Negative, with it: {people}"),
            msg("Negative, without it: {people}"),
        ]
        title = msg(
            "Of {size} people tested, at a prevalence of {share}",
            size=numbers.whole(_ICONS),
            share=numbers.share(self.prevalence),
        )
        looks = [icons.DARK, icons.HARMED, icons.HOLLOW, icons.FAINT]
        return icons.array(title, captions, self._shares, looks, _ICONS, msg("These are best estimates."))

    def working(self) -> list[Section]:
        sheet = Sheet(self)
        x1, n1, x0, n0 = self.counts
        if math.isnan(x1 + x0):
            sheet.section(msg("Given"), Se=self.estimates["sensitivity"].value, Sp=self.estimates["specificity"].value)
        else:
            meaning = msg("a and b test positive, with and without the disease, and c and d test negative.")
            sheet.section(msg("The table"), meaning, a=x1, b=x0, c=n1 - x1, d=n0 - x0)
            sheet.reported("sensitivity", "Se", "a / (a + c)")
            sheet.reported("specificity", "Sp", "d / (b + d)")
        sheet.reported("positive_likelihood_ratio", "LR_pos", "Se / (1 - Sp)")
        sheet.reported("negative_likelihood_ratio", "LR_neg", "(1 - Se) / Sp")
        sheet.section(msg("Bayes' rule"), msg("P is the prevalence."), P=self.prevalence)
        sheet.reported("positive_predictive_value", "PPV", "P * Se / (P * Se + (1 - P) * (1 - Sp))")
        sheet.reported("negative_predictive_value", "NPV", "(1 - P) * Sp / ((1 - P) * Sp + P * (1 - Se))")
        return sheet.sections
