"""The same yes/no outcome twice in each pair: before and after, in a crossover, or by two tests."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Unpack

import numpy as np

from fourfold.analysis import notes
from fourfold.analysis.estimating import estimated, of_findings, with_numbers
from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.matched.pairs import from_pairs
from fourfold.analysis.settings import read_settings
from fourfold.analysis.sheet import Sheet
from fourfold.analysis.study import Study, study
from fourfold.data.arguments import checks
from fourfold.errors import InputError
from fourfold.forms.cells import CellLayout
from fourfold.forms.keywords import ConfidenceLevel, Count, IntervalFamily
from fourfold.forms.labels import ExposureLabels, read_labels
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Text, bracketed, capitalised, joined, msg, option, plural
from fourfold.model.remark import Remark
from fourfold.model.settings import Labels, Settings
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

    from fourfold.data.columns.records import Records

_KEYWORDS = "both", "first_only", "second_only", "neither"
_OCCASIONS = GroupWords((msg("First"), msg("Second")), (msg("the first"), msg("the second")))
_CELLS = CellLayout(
    (msg("First: event"), msg("First: none")),
    (msg("Second: event"), msg("Second: none")),
    _KEYWORDS,
    "cells",
    takes_strata=False,
    legend=msg("Pairs"),
)


@study
def paired(
    *,
    both: Count = None,
    first_only: Count = None,
    second_only: Count = None,
    neither: Count = None,
    ci: IntervalFamily = "score",
    level: ConfidenceLevel = 0.95,
    **labels: Unpack[ExposureLabels],
) -> Findings:
    """Paired outcomes: before and after, crossover, two tests.

    Count pairs, not observations. The first is set against the second, and the labels of the exposed and the unexposed
    name them. For cases matched to controls, use `matched`.

    Parameters
    ----------
    both : int
        Pairs with the event both times.
    first_only : int
        Pairs with the event only the first time.
    second_only : int
        Pairs with the event only the second time.
    neither : int
        Pairs with the event neither time.
    ci : {"score", "wald", "exact"}
        The family of intervals and test; wald is the textbook's.
        Score limits always agree with McNemar's test.
    level : float
        The confidence level.

    Returns
    -------
    Result
        `risk_first`, `risk_second`, their `risk_difference` and `risk_ratio`, and the `odds_ratio` within pairs.

    References
    ----------
    Tango T. Statistics in Medicine 1998;17:891-908.

    Examples
    --------
    >>> round(paired(both=1, first_only=1, second_only=7, neither=12)["risk_difference"].upper, 3)
    -0.026
    """
    cells = [checks.count(*each) for each in zip(_KEYWORDS, (both, first_only, second_only, neither), strict=True)]
    if not any(cells):
        raise InputError(
            msg("There are no pairs. Give at least one, such as {example}.", example=option("first_only", 7))
        )
    return _compared(cells, read_settings(level=level, ci=ci), read_labels(labels))


def from_records(records: Records, options: FileSettings) -> Findings:
    if records.levels:
        raise InputError(
            msg("Each of the two columns must be yes or no. Name the values that are the event."), "exposure"
        )
    (x1, n1, x0, n0), own, origin = records.counts().at(0), records.labels, records.origin
    labels = replace(own, exposed=origin.exposure, unexposed=origin.outcome)
    read = msg("The event is {first} the first time, and {second} the second.", first=own.exposed, second=own.case)
    found = _compared([int(each) for each in (x1, n1 - x1, x0, n0 - x0)], options.settings, labels)
    return found.noting(Remark("coding", read))


def _compared(cells: Sequence[int], settings: Settings, labels: Labels) -> Paired:
    (a, b, c, d), ci, level = np.array(cells, dtype=np.float64), settings.ci, settings.level
    both, first_only, second_only, neither = cells
    within = from_pairs(both, first_only, second_only, neither, settings)
    found = {
        "risk_first": estimated("proportion", [a + b, sum(cells)], ci, level),
        "risk_second": estimated("proportion", [a + c, sum(cells)], ci, level),
        "risk_difference": pairs.difference(a, b, c, d, ci, level),
        "risk_ratio": pairs.ratio(a, b, c, ci, level),
        "odds_ratio": of_findings(within, "odds_ratio"),
    }
    findings = Paired(settings=settings, labels=labels, table=within.table, cells=tuple(cells))
    findings = with_numbers(
        findings, found, {"association": (within.tests["association"], within.methods["association"])}
    )
    findings = findings.noting(
        *(note for note in within.notes if note.code not in ("no_discordant_pairs", "verdicts_differ"))
    )
    is_agreed = notes.is_unanimous(findings, "risk_difference", "risk_ratio", "odds_ratio")
    return findings if is_agreed else findings.noting(notes.verdicts_differ(score_agrees=ci != "score"))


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
        names = _OCCASIONS.names(self.labels)
        yes, no = (
            [each.given(occasion=name) for name in names]
            for each in (msg("{occasion}: event"), msg("{occasion}: none"))
        )
        counts = zip((yes[0], no[0], msg("Total")), (a, c, a + c), (b, d, b + d), strict=True)
        rows: list[list[Text]] = [[name, *map(numbers.whole, (one, other, one + other))] for name, one, other in counts]
        blocks: list[Block] = [
            lead(self._opening(), self._conclusion()),
            Grid([_CELLS.legend, yes[1], no[1], msg("Total")], rows, "<>>>"),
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
            size=numbers.whole(100),
            event=self.labels.event or msg("the event"),
        )
        shares = [each / sum(self.cells) for each in self.cells]
        looks = [icons.DARK, icons.HARMED, icons.HOLLOW, icons.FAINT]
        return icons.array(title, captions, shares, looks, 100, msg("These are best estimates."))

    def working(self) -> list[Section]:
        sheet, (a, b, c, d) = Sheet(self), np.array(self.cells, dtype=np.float64)
        meaning = msg("Of n pairs, a had the event both times, b only the first time and c only the second.")
        sheet.section(msg("The table"), meaning, a=a, b=b, c=c, n=a + b + c + d, z=sheet["z"])
        sheet.reported("risk_difference", "RD", "(b - c) / n")
        error, found = pairs.difference_error(b, c, sheet["n"]), pairs.difference(a, b, c, d, "wald", sheet.level)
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


STUDY = Study(
    paired,
    Paired.title,
    msg("The same people were seen twice"),
    "--both 59 --first-only 16 --second-only 6 --neither 80",
    (plots.FOREST, plots.ICONS),
    _CELLS,
)
