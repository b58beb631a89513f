"""Telling when a sheet holds several tables, and where they are."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice
from typing import Any

from fourfold.data.parsing import vocabulary
from fourfold.data.sources.grid import GridSource
from fourfold.data.sources.lines import Line, is_filled, keys_in, number_in
from fourfold.data.sources.sheet_facts import Corner, column_letters, column_place
from fourfold.data.sources.source import Row
from fourfold.errors import InputError
from fourfold.model.message import Text, joined, listed, msg, option
from fourfold.model.user_text import quoted

_RANGE = re.compile(r"([A-Z]{1,3})([1-9][0-9]{0,6}):([A-Z]{1,3})([1-9][0-9]{0,6})")


def _runs(filled: Iterable[bool]) -> Iterator[range]:
    for is_run, places in groupby(enumerate(filled), key=lambda pair: pair[1]):
        if is_run:
            found = [place for place, _ in places]
            yield range(found[0], found[-1] + 1)


def _rectangles(rows: Sequence[Row], down: range, across: range) -> Iterator[tuple[range, range]]:
    """Cut along empty rows and columns until none is left inside."""
    tall = list(_runs(any(is_filled(rows[row][column]) for column in across) for row in down))
    wide = list(_runs(any(is_filled(rows[row][column]) for row in down) for column in across))
    if len(tall) == len(wide) == 1:
        yield down[tall[0].start : tall[0].stop], across[wide[0].start : wide[0].stop]
    elif len(wide) > 1:
        yield from (found for run in wide for found in _rectangles(rows, down, across[run.start : run.stop]))
    else:
        yield from (found for run in tall for found in _rectangles(rows, down[run.start : run.stop], across))


def block_ranges(rows: Sequence[Row], origin: Corner) -> list[str]:
    """The range of each table, such as B3:D6, without any title above it."""
    if not rows:
        return []
    found = []
    for down, across in _rectangles(rows, range(len(rows)), range(len(rows[0]))):
        top = next((row for row in down if sum(is_filled(rows[row][column]) for column in across) > 1), down.stop)
        if top < down[-1]:
            left, right = (column_letters(origin[1] + column) for column in (across[0], across[-1]))
            found.append((top, across[0], f"{left}{origin[0] + top + 1}:{right}{origin[0] + down.stop}"))
    return [name for *_, name in sorted(found)]


def read_range(given: object) -> tuple[Corner, Corner]:
    """The first and last cells of a range such as B3:D6."""
    found = _RANGE.fullmatch(str(given).upper().replace("$", "").replace(" ", ""))
    if not found:
        raise InputError(
            msg("`cell_range` is {given}. Give two corners, such as B3:D6.", given=quoted(given)), "cell_range"
        )
    top, bottom = sorted(int(found[each]) - 1 for each in (2, 4))
    left, right = sorted(column_place(found[each]) for each in (1, 3))
    return (top, left), (bottom, right)


def cropped(rows: list[list[Any]], origin: Corner, corners: tuple[Corner, Corner]) -> tuple[list[list[Any]], Corner]:
    """The cells within the corners, and where they start."""
    down, across = (
        slice(max(first - start, 0), max(last + 1 - start, 0))
        for start, first, last in zip(origin, *corners, strict=True)
    )
    cells = [row[across] for row in rows[down]]
    if sum(any(map(is_filled, row)) for row in cells) < 2:
        blocks = block_ranges(rows, origin)
        raise InputError(
            joined(msg("`cell_range` holds no row of names with rows under it."), choose_a_block(blocks)), "cell_range"
        )
    return cells, (origin[0] + down.start, origin[1] + across.start)


def choose_a_block(ranges: Sequence[str]) -> Text:
    if not ranges:
        return msg("Choose one with `cell_range`.")
    return msg(
        "The sheet has tables at {ranges}. Choose one, such as {example}.",
        ranges=listed(ranges),
        example=option("cell_range", ranges[0]),
    )


def _is_value(key: str) -> bool:
    return number_in(key) is not None or vocabulary.answer(key) is not None


def second_header(grid: GridSource, lines: Iterable[Line]) -> Line | None:
    """A row of names that is set apart by a gap or a title, and has rows under it that would be taken for data."""
    first = [keys_in(row) for row in grid.sample[:5]]
    of_values = {place for keys in first for place, key in keys.items() if _is_value(key)}
    after_title = False
    for line in lines:
        if line.number <= grid.header.number:
            continue
        filled = len(list(islice(filter(is_filled, line.cells), 2)))
        if (after_title or line.after_gap) and filled > 1:
            keys = keys_in(line.cells)
            are_names = all(
                isinstance(line.cells[place], str) and not (_is_value(key) or vocabulary.is_missing(key))
                for place, key in keys.items()
            )
            if grid.repeats_header(line.cells) or (
                are_names and len(of_values & keys.keys()) > 1 and not grid.totals.include(line.cells)
            ):
                has_rows_under = any(each.number > line.number for each in grid.lines())
                return line if has_rows_under else None
        after_title = filled == 1
    return None
