"""One column's figures, overall and in each group, and the test of whether the groups differ in it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from fourfold.analysis import worked_tests
from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.measurements import MEDIAN, Measured, Membership, group_names
from fourfold.analysis.sheet import Sheet
from fourfold.data.columns.described import UNKNOWN
from fourfold.data.columns.records import Categories
from fourfold.data.parsing import names, vocabulary
from fourfold.data.parsing.names import names_sex
from fourfold.data.parsing.numerals import readings
from fourfold.model.arrays import Floats, Mask
from fourfold.model.measures import Measure
from fourfold.model.message import Text, joined, msg, option
from fourfold.model.method import Tested
from fourfold.model.remark import Remark, caution
from fourfold.model.settings import Settings
from fourfold.model.steps import Section
from fourfold.report import estimates
from fourfold.report.document import Block, Document, Paragraph
from fourfold.report.findings import Findings
from fourfold.stats import contingency, direct, means, proportion, survey_tests
from fourfold.stats.arrays import sums_by
from fourfold.stats.distribution import Distribution
from fourfold.stats.interval import Interval, point
from fourfold.stats.methods import ESTIMATORS, TESTS
from fourfold.studies.describe.choosing import Chosen

_MOST_CODES = 5  # a column of so few small whole numbers is shown value by value
_MOST_DOUBTFUL_CODES = 12  # with up to so many, a note asks whether they are codes
_HIGHEST_CODE = 20
_FEWEST_CODED = 20  # people; fewer may have few values by chance
_NOBODY = -1  # the code of a level that nobody has
_WILSON = ESTIMATORS["proportion"].methods["score"]


class Grouping(NamedTuple):
    """With no groups, it has no `names`. Shares are `by_row`, or else of each group."""

    people: Membership
    title: str
    names: Sequence[str]
    by_row: bool
    settings: Settings


@dataclass(frozen=True, kw_only=True)
class Figures(Findings):
    """A row of the table, whose parts are its cells in each group."""

    study: str = "describe"
    own_measures: Sequence[Measure] = (
        MEDIAN,
        Measure("missing", msg("missing"), "count"),
        Measure("count", msg("count"), "count"),
        Measure("share", msg("share"), "risk"),
        Measure("standardised_difference", msg("standardised difference"), "number"),
    )

    @property
    def cells(self) -> list[Findings]:
        """Its own figures, and then each group's."""
        return [self, *self.parts.values()]

    @property
    def row_test(self) -> str:
        return ""  # the table's own account of its methods names the tests

    def document(self, everything: bool) -> Document:
        blocks: list[Block] = [estimates.table(self, self.estimates), Paragraph(estimates.tested(self, "association"))]
        return Document(self.title, blocks)


@dataclass(frozen=True, kw_only=True)
class Characteristic(Figures):
    """A column. A number has its `summary`, and a yes/no column the value that is `yes`.

    `levels` are those that have rows of their own. If they are bands, the number itself is `unbanded`.
    """

    title: str = ""
    summary: str = ""
    is_summary_chosen: bool = False  # by its skew
    yes: str | None = None
    is_code: bool = False  # its 0 and 1 are not no and yes
    levels: Mapping[str, Figures] = field(default_factory=dict)
    unbanded: Characteristic | None = None
    crossed: tuple[Floats, Sequence[str], Sequence[str]] | None = None  # its counts, with their rows and columns

    def rows(self, name: str) -> dict[str, Findings]:
        return {name: self, **{f"{name}: {level}": row for level, row in self.levels.items()}}

    def working(self) -> list[Section]:
        sheet = Sheet(self)
        method = self.methods.get("association")
        if method == TESTS["pearson"] and self.crossed:
            worked_tests.chi_squared(sheet, *self.crossed)
        elif method == means.WELCH_TEST:
            groups = {name: each.estimates for name, each in self.parts.items() if each.estimates["n"].value}
            second, first = ((each["mean"].value, each["sd"].value, each["n"].value) for each in groups.values())
            name_0, name_1 = groups
            meaning = msg("M is a mean and S a standard deviation; 1 is for {first}, and 0 for {second}.")
            worked_tests.two_means(sheet, meaning.given(first=name_1, second=name_0), first, second)
        return sheet.sections


def _of_group(counts: Floats, group: int | None) -> Any:
    """The group None is everyone."""
    return counts.sum() if group is None else counts[group]


def _figures(title: Text, cells: Sequence[Mapping[str, Interval]], grouping: Grouping) -> Figures:
    """From the `cells` of everyone, and then of each group."""
    whole, *groups = (with_numbers(Figures(title=title, settings=grouping.settings), each) for each in cells)
    return replace(whole, parts=dict(zip(grouping.names, groups, strict=True)))


def _column(title: str, own: Figures, test: Tested | None, difference: float | None) -> Characteristic:
    found = Characteristic(
        title=title, settings=own.settings, estimates=own.estimates, methods=own.methods, parts=own.parts
    )
    differences = {} if difference is None else {"standardised_difference": point(difference)}
    return with_numbers(found, differences, {"association": test} if test else {})


def _of_numbers(chosen: Chosen, measured: Measured, grouping: Grouping) -> Characteristic:
    people = grouping.people
    is_missing = np.isnan(measured.values)
    missing = sums_by(people.groups[is_missing], people.frequency[is_missing], people.size)
    cells = [
        {**measured.summaries(group, grouping.settings.level), "missing": point(_of_group(missing, group))}
        for group in (None, *range(len(grouping.names)))
    ]
    is_skewed = not chosen.summary and measured.whole.is_skewed
    summary = chosen.summary or ("median" if is_skewed else "mean")
    test = None
    if grouping.names:
        test = measured.rank_test() if summary == "median" else measured.test_of_means()
    difference = None
    if people.size == 2:
        _, first, second = cells
        gap = abs(first["mean"].value - second["mean"].value)
        difference = gap * np.sqrt(2) / np.hypot(first["sd"].value, second["sd"].value) if gap else 0.0
    found = _column(chosen.title, _figures(chosen.title, cells, grouping), test, difference)
    return replace(found, summary=summary, is_summary_chosen=is_skewed)


class _CrossTable:
    """`counts` has a row for each level and a column for each group. Those with no value are in neither."""

    def __init__(self, levels: Categories, grouping: Grouping) -> None:
        self.grouping = grouping
        self.people = people = grouping.people
        self.codes = levels.codes
        self.names = [name for name in levels.names if name != UNKNOWN]
        self.known = levels.codes < len(self.names)
        places = levels.codes * people.size + people.groups
        shape = len(self.names) + 1, people.size
        every = sums_by(places, people.frequency, shape[0] * shape[1]).reshape(shape)
        self.counts = every[:-1]
        self.missing = every[-1]
        self.weighted = sums_by(places, people.weights, every.size).reshape(shape)[:-1]

    def _weighted_share(self, events: Mask, among: Mask) -> Interval:
        survey = self.people.survey
        assert survey
        sizes = self.people.frequency[among]
        places = np.zeros(sizes.size, dtype=np.intp)
        settings = self.grouping.settings
        return direct.survey_estimate(
            events[among] * sizes, sizes, places, np.ones(1), survey.take(among), settings, timed=False
        )

    def cell(self, code: int, group: int | None) -> dict[str, Interval]:
        own = np.zeros(self.people.size) if code == _NOBODY else self.counts[code]
        count = _of_group(own, group)
        by_row = self.grouping.by_row and group is not None
        total = own.sum() if by_row else _of_group(self.counts.sum(axis=0), group)
        if not total:
            share = point(np.nan)
        elif self.people.survey:
            in_level = self.codes == code
            in_group = self.known if group is None else self.known & (self.people.groups == group)
            share = self._weighted_share(in_group, in_level) if by_row else self._weighted_share(in_level, in_group)
        else:
            share = Interval(count / total, *proportion.score(count, total, self.grouping.settings.level), _WILSON)
        return {"count": point(count), "share": share}

    def sizes(self, group: int | None) -> dict[str, Interval]:
        return {"n": point(_of_group(self.counts.sum(axis=0), group)), "missing": point(_of_group(self.missing, group))}

    def test(self) -> Tested | None:
        people = self.people
        if not people.survey:
            return contingency.association(self.counts)
        rows = self.known
        return survey_tests.rao_scott(
            self.codes[rows], people.groups[rows], people.frequency[rows], people.survey.take(rows)
        )


def _means_yes_or_no(name: str) -> bool:
    key = vocabulary.key_of(name)
    return vocabulary.answer(key) is not None or readings(key).either is not None or len(key) == 1


def _of_categories(chosen: Chosen, levels: Categories, grouping: Grouping) -> Characteristic:
    """A yes/no column is one row, unless its values have names of their own or each row has its own shares."""
    table = _CrossTable(levels, grouping)
    groups = (None, *range(len(grouping.names)))
    cells = [table.sizes(group) for group in groups]
    has_rows = True
    yes = None
    if levels.yes_no and levels.scores:
        code = levels.scores.index(1) if 1 in levels.scores else _NOBODY
        cells = [{**table.cell(code, group), **table.sizes(group)} for group in groups]
        has_rows = grouping.by_row or not (chosen.selection.operator or all(map(_means_yes_or_no, table.names)))
        yes = table.names[code] if code != _NOBODY and not chosen.selection.operator else ""
    rows = {
        name: _figures(name, [table.cell(code, group) for group in groups], grouping)
        for code, name in enumerate(table.names if has_rows else ())
    }
    difference = contingency.standardised_difference(table.weighted) if len(grouping.names) == 2 else None
    found = _column(
        chosen.title, _figures(chosen.title, cells, grouping), table.test() if grouping.names else None, difference
    )
    crossed = table.counts, table.names, group_names(grouping.title, grouping.names)
    found = replace(found, yes=yes, is_code=names_sex(chosen.selection.column.title), levels=rows, crossed=crossed)
    return found.noting(*_blank_notes(chosen, table, yes))


def _blank_notes(chosen: Chosen, table: _CrossTable, yes: str | None) -> Iterator[Remark]:
    name = chosen.selection.column.name
    is_ticked = yes or [each.casefold() for each in table.names] == ["x"]
    if is_ticked and len(table.names) == 1 and table.missing.any():
        yield caution(
            "mostly_blank",
            msg("Every value is yes or missing, so the share is 100%."),
            msg("If a blank means no, that is wrong."),
            msg("To count them as no, add {blank_as_no}.", blank_as_no=option("blank_as_no", [name])),
        )


def _number_of_codes(found: Distribution) -> int:
    """How many values it has, if they are all small whole numbers."""
    values = found.values
    if values.size > _MOST_DOUBTFUL_CODES or found.size < _FEWEST_CODED:
        return 0
    return values.size if ((values % 1 == 0) & (values >= 0) & (values <= _HIGHEST_CODE)).all() else 0


def with_unbanded(bands: Characteristic, chosen: Chosen, values: Floats, grouping: Grouping) -> Characteristic:
    """A paper gives the mean age beside the age groups."""
    return replace(bands, unbanded=_of_numbers(chosen, Measured(values, grouping.people), grouping))


def characteristic(chosen: Chosen, values: Floats | Categories, grouping: Grouping) -> Characteristic:
    if isinstance(values, Categories):
        return _of_categories(chosen, values, grouping)
    measured = Measured(values, grouping.people)
    name = chosen.selection.column.name
    codes = 0 if chosen.summary or names.names_a_measurement(name) else _number_of_codes(measured.whole)
    if 0 < codes <= _MOST_CODES:
        distinct = measured.whole.values
        levels = Categories(np.searchsorted(distinct, values), [*(f"{each:.0f}" for each in distinct), UNKNOWN])
        return _of_categories(chosen, levels, grouping)
    found = _of_numbers(chosen, measured, grouping)
    if codes and not names.names_an_amount(name):
        text = msg("It has only a few whole numbers, and was taken as a measurement.")
        advice = msg("If they are codes, add {categorical}.", categorical=option("categorical", [name]))
        return found.noting(Remark("codes_as_numbers", joined(text, advice)))
    return found
