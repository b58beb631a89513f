"""Telling totals and footnotes from rows of data."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from fourfold.data.parsing import vocabulary
from fourfold.data.parsing.vocabulary import key_of
from fourfold.data.sources.lines import Line, is_filled, keys_in, number_in
from fourfold.data.sources.source import Row


def total_label(cells: Row) -> str | None:
    """The key of a row's first cell, if that is a word such as Total."""
    first = next(filter(is_filled, cells), None)
    if isinstance(first, str) and vocabulary.may_be_total(first) and vocabulary.is_total(key := key_of(first)):
        return key
    return None


class Totals:
    """Judges rows that start with such a word, which may also be a category: a total hip replacement, say."""

    def __init__(self, sample: Sequence[Row], *, complete: bool) -> None:
        self._sample, self._complete = sample, complete

    @cached_property
    def _labels(self) -> Counter[str | None]:
        return Counter(map(total_label, self._sample))

    @cached_property
    def _columns(self) -> dict[int, list[str]]:
        columns: dict[int, list[str]] = {}
        for row in self._sample:
            for place, key in ({} if total_label(row) else keys_in(row)).items():
                if not vocabulary.is_missing(key):
                    columns.setdefault(place, []).append(key)
        return columns

    @cached_property
    def _numbers(self) -> dict[int, list[float]]:
        """The columns that are mostly numbers."""
        numbers = {
            place: [each for each in map(number_in, keys) if each is not None] for place, keys in self._columns.items()
        }
        return {place: each for place, each in numbers.items() if len(each) > len(self._columns[place]) / 2}

    @cached_property
    def _yes_or_no(self) -> set[int]:
        return {
            place
            for place, keys in self._columns.items()
            if sum(vocabulary.answer(key) is not None for key in keys) > 0.8 * len(keys)
        }

    def include(self, cells: Row, *, last: bool = False) -> bool:
        if (label := total_label(cells)) is None:
            return False
        keys = keys_in(cells)
        first = min(keys)
        values = {place: value for place, key in keys.items() if (value := number_in(key.rstrip("%"))) is not None}
        if label.startswith("sub") or len(keys) == 1 or first in self._numbers:
            return True
        if self._labels[label] > 1 and len(set(self._columns.get(first, ()))) < len(self._columns.get(first, ())):
            return False  # it comes again and again, like its column's other values
        for place, value in values.items():
            if place in self._yes_or_no and (place not in self._numbers or value > 2):
                return True
            if place in self._numbers and value > 2:
                numbers = self._numbers[place]
                if (
                    math.isclose(value, math.fsum(numbers), rel_tol=1e-4)
                    if self._complete
                    else last and value > 10 * max(numbers)
                ):
                    return True
        return False


def is_footnote(line: Line, above: Sequence[Row], width: int) -> bool:
    """Whether a last line is prose. It shares no value with the rows above it."""
    keys = keys_in(line.cells)
    first = min(keys)
    if number_in(keys[first]) is not None:
        return False
    columns = {place: [key_of(row[place]) for row in above if place < len(row)] for place in keys}
    if any(key in columns[place] or vocabulary.answer(key) is not None for place, key in keys.items()):
        return False
    if vocabulary.starts_footnote(keys[first]) and not any(map(vocabulary.starts_footnote, columns[first][:9])):
        return True
    wordy = len(" ".join(keys.values()).split()) >= 3
    misshapen = len(line.cells) != width or list(keys) == [0]
    return (misshapen and (wordy or line.after_gap or len(line.cells) == 1 < width - 1)) or (
        wordy and line.after_gap and not any(map(number_in, keys.values()))
    )


def starts_legend(line: Line) -> bool:
    """Whether a line heads a block of notes, all of which is then left out."""
    if not line.after_gap:
        return False
    keys = list(keys_in(line.cells).values())
    heading = (len(keys) == 1 or keys[0].endswith(":")) and keys[0][0].isalpha()
    return heading and vocabulary.starts_footnote(keys[0])
