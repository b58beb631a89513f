"""What is in a file, before any question is asked of it."""

from __future__ import annotations

import inspect
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Unpack

from fourfold.data.columns.coding import Level
from fourfold.data.columns.defined import reading_of, with_variables
from fourfold.data.columns.overview import ColumnKind, Overview, overviews
from fourfold.data.sources import open_source
from fourfold.forms import signatures
from fourfold.forms.reading import DataFile, Defining, opening_of
from fourfold.locales import in_english, numbers
from fourfold.model.message import Text, bracketed, joined, later, listed, msg, plural
from fourfold.model.remark import Remark
from fourfold.report.document import Document, Grid
from fourfold.report.findings import Findings

_MOST_VALUES = 8
KINDS: dict[ColumnKind, Text] = {
    "yes/no": msg("yes/no"),
    "numbers": msg("numbers"),
    "dates": msg("dates"),
    "categories": msg("categories"),
    "empty": msg("empty"),
    "varied": "",
}


def columns(data: DataFile, **reading: Unpack[Defining]) -> Contents:
    """Show a file's columns and values as they are read.

    Parameters
    ----------
    data : path
        The data file, or - for standard input.
    """
    inspect.signature(columns).bind(data, **reading)  # a misspelt keyword must not pass unseen
    with open_source(data, **opening_of(reading)) as opened:
        source = with_variables(opened, reading)
        found = overviews(source, rules=reading_of(source, reading).rules)
        contents = Contents(notes=tuple(source.notes), columns=found, sheets=source.sheets)
        advice = source.advice()
        return contents.noting(Remark("several_tables", advice)) if advice else contents


def _with_counts(levels: Iterable[Level]) -> Text:
    return joined(*(joined(level.shown, numbers.whole(level.rows), by=": ") for level in levels), by=", ")


def _answer(level: Level, says: bool | None) -> Text:
    word = msg("yes") if says else msg("no")
    value = level.shown if level.key == in_english(word) else joined(level.shown, "=", word)
    return joined(value, numbers.whole(level.rows), by=": ")


def _end_of_range(level: Level) -> Text:
    """With the reader's decimal mark: where that is a comma, 36.288 would be thousands."""
    is_fraction = level.number is not None and not level.number.is_integer() and not level.label
    return later(numbers.trimmed, level.number) if is_fraction else level.shown


def described(column: Overview) -> Text:
    levels = column.levels
    if column.kind == "varied":
        return msg("nearly all different")
    if column.kind == "yes/no":
        read = sorted(zip(levels, column.says, strict=True), key=lambda pair: not pair[1])
        return joined(*(_answer(*each) for each in read), by=", ")
    if len(levels) <= _MOST_VALUES:
        return _with_counts(levels)
    if column.kind in ("numbers", "dates"):
        span = msg("{count:,} values from {least} to {most}")
        return span.given(count=len(levels), least=_end_of_range(levels[0]), most=_end_of_range(levels[-1]))
    commonest = _with_counts(sorted(levels, key=lambda each: -each.rows)[:3])
    return msg("{count:,} values; the commonest are {values}", count=len(levels), values=commonest)


@dataclass(frozen=True, kw_only=True)
class Contents(Findings):
    study: str = "columns"
    columns: Sequence[Overview]
    sheets: Sequence[str]

    def document(self, everything: bool) -> Document:
        rows = [
            [bracketed(each.name, each.own_label), KINDS[each.kind], described(each), _with_counts(each.missing)]
            for each in self.columns
        ]
        size = max((sum(level.rows for level in (*each.levels, *each.missing)) for each in self.columns), default=0)
        width = plural("{count:,} column", "{count:,} columns", len(self.columns))
        height = plural("{count:,} row", "{count:,} rows", size)
        header = [msg("Column"), msg("Read as"), msg("Values: rows"), msg("Missing")]
        return Document(listed([width, height]) if size else width, [Grid(header, rows, "<<<<")])


signatures.spread(columns)
