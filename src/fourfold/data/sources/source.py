"""What every kind of file and frame offers: named columns, and counts of their combinations of values."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from fourfold.data.vocabulary import name_key, text_of
from fourfold.errors import InputError
from fourfold.model.message import msg
from fourfold.model.remark import Remark
from fourfold.model.user_text import plain

MOST_COLUMNS = 20_000
SAMPLE_ROWS = 2_000

Row = Sequence[Any]


@dataclass(frozen=True)
class Column:
    """`name` is unique; `header` is as written, which may not be. `labels` go by the key of their code."""

    place: int
    name: str
    header: str
    labels: Mapping[str, str] = field(default_factory=dict, compare=False)
    order: Sequence[Any] = field(default=(), compare=False)


@dataclass(frozen=True)
class Cut:
    """Only the side of `at` matters, so an engine may count each side under one stand-in value.

    Values near the `spared` ones may be codes for unknown, and must come back as they are.
    """

    at: float
    at_is_high: bool
    spared: tuple[float, ...] = ()

    @property
    def spared_ranges(self) -> list[tuple[float, float]]:
        """Wide enough for a code that was stored in four bytes."""
        return [(code - 1e-6 * abs(code), code + 1e-6 * abs(code)) for code in self.spared]

    @property
    def stand_ins(self) -> tuple[float, float]:
        step = max(1.0, abs(self.at))
        while any(math.isclose(abs(code - self.at), step, rel_tol=0.01) for code in self.spared):
            step *= 2
        return self.at - step, self.at + step


@dataclass(frozen=True)
class TallyKey:
    """A column to count by. With `summed`, an engine may count plain numbers under 0 and return their sum instead.

    Cuts and sums keep a column of measurements from coming back one row at a time. Whatever an engine does not fold
    comes back as it is, so the coding rules are the same for every source.
    """

    column: Column
    cut: Cut | None = None
    summed: bool = False


@dataclass(frozen=True)
class Tally:
    """Each combination of values, its number of rows, and the sum of what was folded away."""

    values: Sequence[Row]
    rows: Sequence[int]
    sums: Sequence[float] | None = None


class Source(ABC):
    columns: list[Column]
    notes: list[Remark]
    sheets: Sequence[str] = ()  # of the workbook, if it is one
    decimal: str | None = None  # the decimal mark to assume in text, if the format implies one

    @abstractmethod
    def tally(self, sets: Sequence[Sequence[TallyKey]]) -> list[Tally]:
        """Count the rows by each set of fields. A file is read once, however many sets there are."""

    @abstractmethod
    def variety(self) -> list[int]:
        """For each column, a number of distinct cells that it has at least."""


class RowSource(Source):
    """A source that is counted in Python, a batch of rows at a time."""

    @abstractmethod
    def rows(self) -> Iterator[Row]:
        """Every row of data, with a cell for each column."""

    def tally(self, sets: Sequence[Sequence[TallyKey]]) -> list[Tally]:
        counters: list[Counter[Row]] = [Counter() for _ in sets]
        places, rows = {each.column.place for fields in sets for each in fields}, self.rows()
        while batch := list(islice(rows, SAMPLE_ROWS)):
            cells = {place: [row[place] for row in batch] for place in places}
            for counter, fields in zip(counters, sets, strict=True):
                counter.update(zip(*(cells[each.column.place] for each in fields), strict=True))
        return [Tally(list(counter), list(counter.values())) for counter in counters]

    def variety(self) -> list[int]:
        return variety_in(list(islice(self.rows(), SAMPLE_ROWS)), len(self.columns))


def variety_in(rows: Sequence[Row], width: int) -> list[int]:
    return [len(set(map(text_of, {row[place] for row in rows}))) for place in range(width)]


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


def holds(headers: Iterable[object], wanted: Sequence[frozenset[str]]) -> int:
    """How many wanted columns are among the headers. Each is given as the keys of the names that it might have."""
    keys = {name_key(header) for header in headers}
    return sum(not names.isdisjoint(keys) for names in wanted)
