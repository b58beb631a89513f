"""Which columns a description has, going by what was asked and a look at the first rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from fourfold.analysis.file import StudyFile
from fourfold.analysis.skipped import skipped_notes
from fourfold.data.columns.coding import Level
from fourfold.data.columns.numeric import is_numeric, is_varied
from fourfold.data.columns.overview import Overview, answers_by_column
from fourfold.data.columns.request import EVERY_COLUMN, as_list, twice
from fourfold.data.columns.rows import Rows
from fourfold.data.columns.timing import holds_dates
from fourfold.data.parsing import names, vocabulary
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.conditions import read_condition, written
from fourfold.data.parsing.selection import Selection, find_column
from fourfold.data.sources.source import SAMPLE_ROWS, TallyKey
from fourfold.errors import InputError
from fourfold.model.message import Text, joined, msg
from fourfold.model.remark import Remark
from fourfold.model.user_text import plain, quoted

_SUMMARIES = ("mean", "median")
_MOST_LEVELS = 30  # with more, a column of words is taken for free text
_FEWEST_UNIQUE = 8  # fewer values may all differ by chance
_MOSTLY_UNIQUE = 0.7  # values for each row, in free text
_LONGEST_LABEL = 100
_PLAIN_NUMBER = re.compile(r"-?\d+(\.\d+)?|NA")
_ID_WORDS = ("id", "stt")


class Chosen(NamedTuple):
    """`summary` is the one that was asked for, if any."""

    selection: Selection
    title: str
    summary: str | None = None
    is_varied: bool = False


@dataclass(frozen=True)
class _FirstRows:
    """Of one column."""

    rows: Rows
    key: TallyKey

    @cached_property
    def is_numeric(self) -> bool:
        cells = self.rows.cells(self.key)[0]
        is_plain = all(isinstance(cell, float) or not cell or _PLAIN_NUMBER.fullmatch(str(cell)) for cell in cells)
        return is_plain or is_numeric(self.rows, self.key)  # the first is far quicker to see

    @property
    def holds_dates(self) -> bool:
        return not self.is_numeric and holds_dates(self.rows, self.key)

    @cached_property
    def levels(self) -> list[Level]:
        return [each for each in self.rows.all_levels(self.key)[0] if not self.rows.is_missing(self.key.column, each)]

    @cached_property
    def answers(self) -> list[str]:
        return [] if self.is_numeric else Overview("", "categories", self.levels).answers

    def why_not_described(self) -> Text:
        column = self.key.column
        levels = self.levels
        known = sum(level.rows for level in levels)
        if not levels:
            return msg("empty") if self.rows.sizes.sum() < SAMPLE_ROWS else ""
        if self.holds_dates:
            return msg("dates")
        is_unique = len(levels) == known >= _FEWEST_UNIQUE
        is_serial = is_unique and known == self.rows.sizes.sum() and _counts_rows(levels)
        words = vocabulary.words_of(column.name)
        is_named = names.names_people(column.name) or names.names_people(column.label)
        is_named |= any(word in _ID_WORDS for word in words[:1] + words[-1:])
        if (is_named and len(levels) > 2) or (is_serial and not names.names_a_measurement(column.name)):
            return msg("ids")
        is_text = len(levels) > _MOST_LEVELS or (len(levels) >= _FEWEST_UNIQUE and len(levels) > _MOSTLY_UNIQUE * known)
        if not is_text or self.is_numeric or self.answers:
            return ""
        return msg("ids") if is_unique and not any(" " in level.text for level in levels) else msg("free text")


def _counts_rows(levels: Sequence[Level]) -> bool:
    return any([level.number for level in levels] == list(range(first, first + len(levels))) for first in (0, 1))


def _look_at(file: StudyFile, columns: Sequence[Column]) -> dict[Column, _FirstRows]:
    keys = [TallyKey(column) for column in columns]
    tallies = file.source.tally([[key] for key in keys], SAMPLE_ROWS) if keys else []
    return {
        key.column: _FirstRows(Rows([key], tally, file.request.rules), key)
        for key, tally in zip(keys, tallies, strict=True)
    }


def _every_column(file: StudyFile) -> tuple[dict[Column, _FirstRows], list[Remark]]:
    used = {each.column for each in file.request.uses()}
    looks = _look_at(file, [column for column in file.source.columns if column not in used])
    reasons = {column: look.why_not_described() for column, look in looks.items()}
    kept = {column: look for column, look in looks.items() if not reasons[column]}
    return kept, skipped_notes({column.name: reason for column, reason in reasons.items() if reason})


def nothing_to_describe(skipped: Sequence[Remark]) -> InputError:
    fault = msg("`columns=all` leaves nothing to describe. Name the columns.")
    return InputError(joined(*(note.text for note in skipped), fault), "columns")


def _summaries(file: StudyFile, selections: Sequence[Selection]) -> dict[Column, str]:
    found = {}
    for entry in map(str, as_list(file.question.given.get("summary"))):
        name, _, summary = entry.rpartition("=")
        summary = summary.strip().lower()
        column = find_column(file.source.columns, name, "summary") if name and summary in _SUMMARIES else None
        if column is None or not any(each.column == column and not each.operator for each in selections):
            fault = msg("`summary` has {entry}. Name one of the `columns`, and then =mean or =median.")
            raise InputError(fault.given(entry=quoted(entry)), "summary")
        if column.place in file.request.categorical:
            fault = msg("`summary` is for numbers, but {column} is categories. Leave it out.")
            raise InputError(fault.given(column=quoted(column.name)), "summary")
        found[column] = summary
    return found


def _title(column: Column) -> str:
    """A table has room for a longer label than a sentence has."""
    return column.own_label or (column.label if 0 < len(column.label) <= _LONGEST_LABEL else column.name)


def _of_column(file: StudyFile, selection: Selection, look: _FirstRows, summary: str | None) -> Iterator[Chosen]:
    """A column whose cells list several answers has a row for each."""
    column = selection.column
    if look.holds_dates:
        fault = msg(
            "{column} holds dates, which have no place in this table. Leave it out, or describe a condition on it, "
            "such as {example}."
        )
        raise InputError(fault.given(column=quoted(column.name), example=f"{column.name}>=2024-06-30"), "columns")
    answers = answers_by_column(file.source, [column]).get(column.name, []) if look.answers else []
    for answer in answers:
        condition = read_condition(file.source.columns, f"{written(column.name)} has {written(answer)}", "columns")
        yield Chosen(replace(condition, is_unasked=True), f"{_title(column)}: {plain(answer)}")
    if not answers:
        is_banded = column.place in file.request.bands
        is_measured = is_varied(look.rows, look.key) and look.is_numeric and not is_banded
        read_as = replace(selection, option="summary") if summary and not is_banded else selection
        yield Chosen(read_as, _title(column), summary, is_measured)


def choose_columns(file: StudyFile) -> tuple[list[Chosen], list[Remark]]:
    """With a note on any that `columns=all` left out."""
    given = as_list(file.question.given["columns"])
    columns = file.source.columns
    notes: list[Remark] = []
    if given == [EVERY_COLUMN] and all(each.name != EVERY_COLUMN for each in columns):
        looks, notes = _every_column(file)
        selections = [Selection("columns", column, is_unasked=True) for column in looks]
    else:
        selections = list(dict.fromkeys(read_condition(columns, each, "columns") for each in given))
        looks = _look_at(file, [each.column for each in selections if not each.operator])
    for group in file.request.by:
        if replace(group, option="columns") in selections:
            raise twice(group.column, "columns", "by")
    summaries = _summaries(file, selections)
    chosen: list[Chosen] = []
    for each in selections:
        if each.operator:
            chosen.append(Chosen(each, each.title))
        else:
            chosen += _of_column(file, each, looks[each.column], summaries.get(each.column))
    titles = [each.title for each in chosen]
    chosen = [each._replace(title=each.selection.label) if titles.count(each.title) > 1 else each for each in chosen]
    return chosen, notes
