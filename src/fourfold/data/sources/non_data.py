"""Telling totals and footnotes from rows of data."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import filterfalse

from fourfold.data.parsing import vocabulary
from fourfold.data.parsing.vocabulary import key_of
from fourfold.data.sources.lines import Line, is_filled, keys_in, number_in, numbers_among
from fourfold.data.sources.source import Row

_FEWEST_SUMMED = 3  # rows
_HIGHEST_ANSWER = 2  # no code for yes or no is higher
MOST_FOOTER_ROWS = 30


def total_label(cells: Row) -> str | None:
    """The key of a row's first cell, if that is a word such as Total."""
    first = next(filter(is_filled, cells), None)
    if not isinstance(first, str) or not vocabulary.may_be_total(first):
        return None
    key = key_of(first)
    return key if vocabulary.is_total(key) else None


def _summary_of(key: str, column: Sequence[str]) -> bool | None:
    """Whether a number is a column's sum, mean or count. None if it is, but a person might have it too."""
    value = number_in(key) or 0.0
    numbers = numbers_among(column)
    if len(numbers) <= len(column) / 2:
        return value == len(column)
    if math.isclose(value, math.fsum(numbers), rel_tol=1e-9):
        return True if value > max(numbers) else None
    decimals = len(key.partition(".")[2])
    if abs(value - math.fsum(numbers) / len(numbers)) <= max(0.501 * 10.0**-decimals, 1e-12 * abs(value)):
        return True if decimals > max(len(each.partition(".")[2]) for each in column) else None
    return None if value == len(column) else False


class Totals:
    """Judges rows that start with such a word, which may also be a category: a total hip replacement, say."""

    def __init__(self, sample: Sequence[Row], *, complete: bool) -> None:
        self._sample = sample
        self._complete = complete

    @cached_property
    def _labels(self) -> Counter[str | None]:
        return Counter(map(total_label, self._sample))

    @cached_property
    def _columns(self) -> dict[int, list[str]]:
        columns: dict[int, list[str]] = {}
        for row in filterfalse(total_label, self._sample):
            for place, key in keys_in(row).items():
                if not vocabulary.is_missing(key):
                    columns.setdefault(place, []).append(key)
        return columns

    @cached_property
    def _numbers(self) -> dict[int, list[float]]:
        """The columns that are mostly numbers."""
        numbers = {place: numbers_among(keys) for place, keys in self._columns.items()}
        return {place: each for place, each in numbers.items() if len(each) > len(self._columns[place]) / 2}

    @cached_property
    def _yes_or_no(self) -> set[int]:
        return {
            place
            for place, keys in self._columns.items()
            if sum(vocabulary.answer(key) is not None for key in keys) > 0.8 * len(keys)
        }

    def _sums_up_unlabelled(self, cells: Row) -> bool:
        """Whether a row lacks what every other has, and holds only the sums, means or counts of their columns."""
        if all(map(is_filled, cells)) or cells not in self._sample[_FEWEST_SUMMED:][-MOST_FOOTER_ROWS:]:
            return False
        keys = keys_in(cells)
        if any(number_in(key) is None for key in keys.values()):
            return False
        end = max(place for place, row in enumerate(self._sample) if row == cells)
        above = [keys_in(row) for row in self._sample[:end]]
        if all(place in keys for place in above[0] if all(place in row for row in above)):
            return False
        fits = [_summary_of(key, [row[place] for row in above if place in row]) for place, key in keys.items()]
        return True in fits and False not in fits

    def _adds_up(self, place: int, value: float, *, last: bool) -> bool:
        numbers = self._numbers[place]
        if self._complete:
            return math.isclose(value, math.fsum(numbers), rel_tol=1e-4)
        return last and value > 10 * max(numbers)

    def include(self, cells: Row, *, last: bool = False) -> bool:
        """Whether a row is a total. Less evidence will do for the `last` of the data."""
        label = total_label(cells)
        if label is None:
            return last and self._complete and self._sums_up_unlabelled(cells)
        keys = keys_in(cells)
        first = min(keys)
        if label.startswith("sub") or len(keys) == 1 or first in self._numbers:
            return True
        others = self._columns.get(first, ())
        if self._labels[label] > 1 and len(set(others)) < len(others):
            return False  # it comes again and again, like its column's other values
        for place, key in keys.items():
            value = number_in(key.rstrip("%"))
            if value is None:
                continue
            if place in self._yes_or_no and (place not in self._numbers or value > _HIGHEST_ANSWER):
                return True
            if place in self._numbers and value > _HIGHEST_ANSWER and self._adds_up(place, value, last=last):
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
    if misshapen:
        is_lone_cell = len(line.cells) == 1 and width > 2
        return wordy or line.after_gap or is_lone_cell
    return wordy and line.after_gap and not any(map(number_in, keys.values()))


def starts_legend(line: Line) -> bool:
    """Whether a line heads a block of notes, all of which is then left out."""
    if not line.after_gap:
        return False
    keys = list(keys_in(line.cells).values())
    heading = (len(keys) == 1 or keys[0].endswith(":")) and keys[0][0].isalpha()
    return heading and vocabulary.starts_footnote(keys[0])
