"""The rows of a text file or a sheet that have something in them."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fourfold.data.parsing.numerals import readings
from fourfold.data.parsing.vocabulary import key_of
from fourfold.data.sources.source import Row

BLANK = " \t\r\n\xa0\x1a\u200b\ufeff"


class Line(NamedTuple):
    number: int
    cells: Row
    after_gap: bool


def is_filled(cell: object) -> bool:
    return bool(cell.strip(BLANK)) if isinstance(cell, str) else cell is not None


def filled_lines(numbered: Iterable[tuple[int, Row]]) -> Iterator[Line]:
    gap = False
    for number, cells in numbered:
        if any(map(is_filled, cells)):
            yield Line(number, cells, gap)
            gap = False
        else:
            gap = True


def keys_in(cells: Row) -> dict[int, str]:
    """The key of each filled cell, by its place."""
    return {place: key_of(cell) for place, cell in enumerate(cells) if is_filled(cell)}


def number_in(key: str) -> float | None:
    return readings(key).either


def numbers_among(keys: Iterable[str]) -> list[float]:
    return [number for number in map(number_in, keys) if number is not None]
