"""The table itself, with its footnotes and its methods."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import ClassVar

from fourfold.analysis.measurements import group_names
from fourfold.analysis.summaries import NOTHING, STATISTICS, summary_cells
from fourfold.data.columns.naming import in_quotes, plain_answer
from fourfold.data.parsing import vocabulary
from fourfold.locales import numbers
from fourfold.model.message import Text, Worded, bracketed, capitalised, joined, listed, msg, plural
from fourfold.model.method import Method
from fourfold.model.steps import Section
from fourfold.model.user_text import level_named
from fourfold.report.document import Block, Document, Grid, Notes, footnote, grid, lead, self_contained
from fourfold.report.findings import Findings
from fourfold.stats import contingency
from fourfold.stats.methods import TESTS
from fourfold.studies.describe.characteristics import Characteristic

_MARKS = "ᵃᵇᶜᵈᵉᶠᵍ"
_MOST_WORKED = 4


def _value(figures: Findings, key: str) -> float:
    return figures.estimates[key].value


def _measurements(column: Characteristic, summary: str) -> list[str]:
    return summary_cells([each.estimates for each in column.cells], summary)


@dataclass(frozen=True, kw_only=True)
class TableOne(Findings):
    """`groups` has the people in each, and `size` those in all."""

    study: str = "describe"
    title: Text = msg("Characteristics of those studied")
    columns: Sequence[Characteristic]
    grouping: str
    groups: Mapping[str, float]
    size: float
    by_row: bool
    compare: str
    is_weighted: bool

    tabulates_parts: ClassVar[bool] = True

    @property
    def _group_names(self) -> list[str]:
        return group_names(self.grouping, list(self.groups))

    @property
    def _tests(self) -> list[Method]:
        """Those that the table shows."""
        used = (each.methods["association"] for each in self.columns if each.tests and self.compare == "p")
        return list(dict.fromkeys(used))

    @property
    def _shows_differences(self) -> bool:
        return self.compare == "difference" and len(self.groups) == 2

    def _percent(self, share: float) -> str:
        """All have the same decimals, but for one that would then seem to be 0."""
        if self.size >= 100 and 0.001 <= share < 0.01:
            return f"{numbers.fixed(100 * share, 1)}%"
        return numbers.percent(share, 1 if self.size >= 100 else 0)

    def _size_of(self, group: str) -> Text:
        size = self.groups[group]
        share = "" if self.is_weighted else self._percent(size / self.size)
        return bracketed(numbers.whole(size), share)

    def _lead(self) -> Text:
        people = plural("{count:,} person", "{count:,} people", self.size)
        if not self.groups:
            return msg("The table describes {people}.", people=people)
        # Codes that were not read as no and yes, such as a sex's, keep their digits.
        answers = {plain_answer(each): each for each in self.groups if isinstance(each, Worded) or each.isalpha()}
        if len(self.groups) == 2 and answers.keys() == {True, False}:
            return msg(
                "Of {people}, there were {yes} with {column} and {no} without.",
                people=people,
                column=in_quotes(self.grouping),
                yes=self._size_of(answers[True]),
                no=self._size_of(answers[False]),
            )
        sizes = (
            msg("{count} in the group {group}", count=self._size_of(group), group=in_quotes(name))
            for name, group in zip(self._group_names, self.groups, strict=True)
        )
        return msg("Of {people}, there were {groups}.", people=people, groups=listed(sizes))

    def _counted(self, row: Findings) -> list[str]:
        """Where shares are of the row, its total needs none."""
        texts = []
        for cell in (row, *row.parts.values()):
            count = numbers.whole(_value(cell, "count"))
            share = _value(cell, "share")
            is_bare = math.isnan(share) or (self.by_row and cell is row)
            texts.append(count if is_bare else f"{count} ({self._percent(share)})")
        return texts

    def _comparison(self, column: Characteristic) -> str:
        if self._shows_differences:
            difference = _value(column, "standardised_difference")
            return NOTHING if math.isnan(difference) else numbers.fixed(difference, 2)
        if not self._tests:
            return ""
        if not column.tests:
            return NOTHING
        mark = _MARKS[self._tests.index(column.methods["association"])] if len(self._tests) > 1 else ""
        return numbers.p_number(column.tests["association"].p, self.settings.level) + mark

    def _rows(self, column: Characteristic, everything: bool) -> Iterator[list[Text]]:
        """Its own row, and then those that belong under it."""
        statistic: Text = "n (%)"
        cells = [""] * len(column.cells)
        title = column.title
        if column.summary:
            statistic = STATISTICS[column.summary]
            cells = _measurements(column, column.summary)
        elif column.yes is not None and not column.levels:
            cells = self._counted(column)
            if column.yes and column.yes != "1" and not vocabulary.answer(vocabulary.key_of(column.yes)):
                title = level_named(title, column.yes)
        yield [joined(title, statistic, by=", "), *cells, self._comparison(column)]
        for name, level in column.levels.items():
            yield [name, *self._counted(level), ""]
        if column.unbanded:
            yield [
                capitalised(STATISTICS[column.unbanded.summary]),
                *_measurements(column.unbanded, column.unbanded.summary),
                "",
            ]
        if column.summary and everything:
            for summary in (each for each in STATISTICS if each != column.summary):
                yield [capitalised(STATISTICS[summary]), *_measurements(column, summary), ""]
        if _value(column, "missing"):
            yield [msg("Missing"), *(numbers.whole(_value(each, "missing")) for each in column.cells), ""]

    def _table(self, everything: bool) -> Grid:
        names: list[Text] = [msg("All"), *self._group_names]
        sizes = zip(names, [self.size, *self.groups.values()], strict=True)
        heads = [bracketed(name, f"n = {numbers.whole(size)}") for name, size in sizes]
        rows: list[list[Text]] = []
        indented: list[int] = []
        for column in self.columns:
            first = len(rows)
            rows += self._rows(column, everything)
            indented += range(first + 1, len(rows))
        header = [msg("Characteristic"), *heads, msg("SMD") if self._shows_differences else "p"]
        return replace(grid(header, rows, "<" + ">" * (len(header) - 1)), indented=indented)

    def _footnotes(self) -> Iterator[Text]:
        tests = self._tests
        if len(tests) == 1:
            yield msg("P-values: {method}.", method=tests[0].label)
        elif tests:
            marked = (joined(mark, test.label) for mark, test in zip(_MARKS, tests, strict=False))
            yield msg("P-values: {method}.", method=joined(*marked, by="; "))
        if untested := [each.title for each in self.columns if tests and not each.tests]:
            yield msg(
                "There is no test for {columns}, because the values do not vary within each group.",
                columns=listed(untested),
            )
        if self._shows_differences:
            yield msg("SMD is the standardised difference, without its sign. Under 0.1, groups are taken to be alike.")
        elif self.compare == "difference":
            yield msg("Standardised differences are for two groups, so none is shown.")
        shares = [each for each in self.columns if not each.summary]
        if shares and self.by_row:
            yield msg("Percentages are of each row.")
        elif any(_value(each, "missing") for each in shares):
            yield msg("Percentages are of those whose value is known.")
        if ones := [each.title for each in shares if each.yes == "1" and each.is_code and not each.levels]:
            yield msg("For {columns}, the count is of those with the value 1.", columns=listed(ones))
        if skewed := [each.title for each in self.columns if (each.unbanded or each).is_summary_chosen]:
            yield plural(
                "{columns} is skewed, and so is shown by its median.",
                "{columns} are skewed, and so are shown by their medians.",
                len(skewed),
                columns=listed(skewed),
            )

    def document(self, everything: bool) -> Document:
        own = [note.about(each.title).text for each in self.columns for note in each.notes if not note.is_caution]
        blocks: list[Block] = [lead(self._lead()), self._table(everything), footnote(*self._footnotes()), Notes(own)]
        title = msg("{title}, by {columns}", title=self.title, columns=self.grouping) if self.groups else self.title
        return Document(title, blocks)

    def report(self, *, everything: bool = False) -> Document:
        """The table shows no limits, so the note on their method is an aside."""
        notes = (replace(note, aside=True) if note.code == "small_sample" else note for note in self.notes)
        return Findings.report(replace(self, notes=tuple(notes)), everything=everything)

    def working(self) -> list[Section]:
        worked = islice((each for each in self.columns if each.working()), _MOST_WORKED)
        return [replace(section, of=column.title) for column in worked for section in column.working()]

    def why_without(self, key: str) -> Text:
        return msg("It describes the people, and estimates no effect.")

    def _methods_of_summaries(self) -> Text:
        shown = [each.unbanded or each for each in self.columns]
        summaries = {each.summary for each in shown}
        by_skew = [each.is_summary_chosen for each in shown if each.summary == "median"]
        if by_skew and all(by_skew):
            return msg(
                "Measurements were described by the mean and SD, or by the median and quartiles if their skewness was "
                "beyond both 1 and twice its standard error."
            )
        if summaries >= {"mean", "median"}:
            return msg("Measurements were described by the mean and SD, or by the median and quartiles.")
        if "median" in summaries:
            return msg("Measurements were described by the median and quartiles.")
        return msg("Measurements were described by the mean and SD.") if "mean" in summaries else ""

    def _methods_of_tests(self) -> Iterator[Text]:
        fisher = TESTS["fisher"]
        simulated = contingency.SIMULATED_FISHER
        if others := [each for each in self._tests if each not in (fisher, simulated)]:
            cited = listed(joined(each.label, f"[{each.source}]") for each in others)
            yield msg(
                "Characteristics were compared between groups with two-sided p-values, by {methods}.", methods=cited
            )
        if simulated in self._tests:
            yield msg(
                "Fisher's exact test [{source}] was used where an expected count was under 5, by simulation for a "
                "table larger than 2 × 2 [{larger}].",
                source=fisher.source,
                larger=simulated.source,
            )
        elif fisher in self._tests:
            yield msg(
                "Fisher's exact test [{source}] was used where an expected count was under 5.", source=fisher.source
            )

    def methods_of_adjustment(self) -> Text:
        sentences: list[Text] = []
        if not all(each.summary for each in self.columns):
            sentences.append(msg("Categories were described by counts and percentages."))
        sentences.append(self._methods_of_summaries())
        if any(_value(each, "missing") for each in self.columns):
            sentences.append(msg("Each characteristic was described on those who had a value of it."))
        if self.is_weighted:
            sentences.append(msg("The characteristics' shares and means are weighted; the counts are of the rows."))
        sentences += self._methods_of_tests()
        if self._shows_differences:
            sentences.append(
                msg("Groups were compared by standardised differences [{source}].", source="Yang and Dalton 2012")
            )
        return self_contained(*sentences)
