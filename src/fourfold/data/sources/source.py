"""What every kind of file and frame offers: named columns, and counts of their combinations of values."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fourfold.data.parsing.column import Column
from fourfold.data.parsing.cut import Cut
from fourfold.data.parsing.vocabulary import name_key, text_of
from fourfold.errors import InputError
from fourfold.model.arrays import Floats
from fourfold.model.message import Text, msg
from fourfold.model.remark import Remark
from fourfold.model.user_text import plain

MOST_COLUMNS = 20_000
SAMPLE_ROWS = 2_000
LARGEST_UNPACKED = 1_000_000_000  # bytes
NOT_COUNTABLE = 10**9  # the cardinality of a column of lists or records

Row = Sequence[Any]
Batch = Mapping[int, Sequence[Any]]  # some rows, as the cells of each column by its place


class Wanted(NamedTuple):
    """The `columns` that will be asked for, each as the keys of the names it might have.

    `header` is given for a file that has none.
    """

    columns: Sequence[frozenset[str]] = ()
    header: Sequence[str] = ()


@dataclass(frozen=True)
class TallyKey:
    """A column to count by. With `summed`, an engine may count plain numbers under 0 and return their sum instead.

    A column of `measurements` may come back as an array; text, only if it `has_point` as its decimal mark.

    Cuts and sums keep a column of measurements from coming back one row at a time. Whatever an engine does not fold
    comes back as it is, so the coding rules are the same for every source.
    """

    column: Column
    cut: Cut | None = None
    summed: bool = False
    measurements: bool = False
    has_point: bool = False


class Coded(NamedTuple):
    """A column's distinct cells, and which of them each entry has. Where `numbers` is not nan, it stands instead."""

    cells: list[Any]
    codes: NDArray[np.integer]
    numbers: Floats | None = None

    @classmethod
    def of(cls, cells: Sequence[Any]) -> "Coded":
        """A nan becomes None."""
        known = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
        codes = np.fromiter(map(known.__getitem__, cells), np.intp, len(cells))
        # No nan equals another, so each has become a cell of its own.
        distinct = (None if isinstance(cell, float) and cell != cell else cell for cell in known)
        merged: dict[Any, int] = {}
        same = [merged.setdefault(cell, len(merged)) for cell in distinct]
        return cls(list(merged), np.array(same, dtype=np.intp)[codes])


@dataclass(frozen=True)
class Tally:
    """Each combination of values, its number of rows, and the sum of what was folded away.

    Rows that are nearly all different are not worth counting, and may come as `columns` in place of `values`.
    """

    values: Sequence[Row]
    rows: Sequence[int] | Floats
    sums: Sequence[float] | None = None
    columns: Sequence[Coded] = ()

    def merged(self) -> "Tally":
        """With one entry for all those that have the same `values`."""
        rows: Counter[Row] = Counter()
        for each, size in zip(self.values, self.rows, strict=True):
            rows[each] += int(size)
        sums: dict[Row, float] = {}
        for each, amount in zip(self.values, self.sums or (), strict=False):
            sums[each] = sums.get(each, 0.0) + (amount or 0.0)
        return Tally(list(rows), list(rows.values()), list(sums.values()) or None)


class Source(ABC):
    columns: list[Column]
    notes: list[Remark]
    sheets: Sequence[str] = ()  # of the workbook, if it is one
    decimal: str | None = None  # the decimal mark to assume in text, if the format implies one

    declared_weight: str | None = None  # the column that the file itself says its rows are weighted by
    has_engine: bool = False  # DuckDB or a frame's own, which counts without making each row Python objects

    @abstractmethod
    def tally(self, sets: Sequence[Sequence[TallyKey]], limit: int | None = None) -> list[Tally]:
        """Count the rows, or the first `limit` of them, by each set of keys. A file is read once for all the sets."""

    @abstractmethod
    def cardinalities(self) -> list[int]:
        """For each column, a number of distinct cells that it has at least."""

    def locate(self, keys: Sequence[TallyKey], wanted: Collection[Row]) -> tuple[Text, Row]:
        """Where the first row is that has one of the `wanted` combinations, and which it has. There must be one."""

        def found_in(rows: int) -> list[Row]:
            return [each for each in self.tally([keys], rows)[0].values if each in wanted]

        most = next((size for size in (16**power for power in range(2, 9)) if found_in(size)), 0)
        number = bisect_left(range(1, most + 1), True, key=lambda rows: bool(found_in(rows))) + 1
        return msg("row {number:,} of the data", number=number), next(iter(found_in(number) or wanted))

    def cells(self) -> Sequence[Sequence[object]] | None:
        """Each column's cells, if holding them would save reading the file again and change nothing."""
        return None

    def advice(self) -> Text:
        """What may help with any refusal of this data."""
        return ""


def places_in(sets: Sequence[Sequence[TallyKey]]) -> set[int]:
    return {key.column.place for keys in sets for key in keys}


def count_batches(sets: Sequence[Sequence[TallyKey]], batches: Iterable[Batch]) -> list[Tally]:
    counters: list[Counter[Row]] = [Counter() for _ in sets]
    for batch in batches:
        for counter, keys in zip(counters, sets, strict=True):
            counter.update(zip(*(batch[key.column.place] for key in keys), strict=True))
    return [Tally(list(counter), list(counter.values())) for counter in counters]


def cardinalities_in(rows: Sequence[Row], width: int) -> list[int]:
    return [len(set(map(text_of, {row[place] for row in rows}))) for place in range(width)]


def from_float32(number: float) -> float:
    """A four-byte 5.7 is not quite 5.7, but that is the shortest number that would be stored so."""
    return float(str(np.float32(number)))


def check_width(width: int) -> None:
    if width > MOST_COLUMNS:
        raise InputError(
            msg(
                "The data has {width:,} columns, and the most that fourfold reads is {most:,}. Save only the columns "
                "that you need.",
                width=width,
                most=MOST_COLUMNS,
            )
        )


def named_columns(headers: Iterable[object]) -> list[Column]:
    """Columns with unique names. One with no header, or a repeated one, is named by its position."""
    texts = [plain(text_of(header)) for header in headers]
    check_width(len(texts))
    repeats = Counter(texts)
    return [
        Column(place, text if text and repeats[text] == 1 else f"{text} [column {place + 1}]".strip(), text)
        for place, text in enumerate(texts)
    ]


def count_wanted(headers: Iterable[object], wanted: Wanted) -> int:
    """How many wanted columns are among the headers."""
    keys = {name_key(header) for header in headers}
    return sum(not names.isdisjoint(keys) for names in wanted.columns)
