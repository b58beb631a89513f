"""Rows that are nearly all different, as a model's measurements make them. They come as arrays, and are not counted."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np

from fourfold.data.parsing.vocabulary import LARGEST_NUMBER
from fourfold.data.sources.source import SAMPLE_ROWS, Batch, Coded, Tally, TallyKey
from fourfold.model.arrays import Floats

MOST_LISTED = 200  # distinct cells; a column of measurements with more comes as numbers
_MOST_COMBINED = 1 << 60  # combinations of codes, so that one whole number can stand for each


def may_be_uncounted(keys: Sequence[TallyKey]) -> bool:
    return any(each.measurements for each in keys) and not any(each.summed for each in keys)


def may_be_text(others: Collection[Any]) -> bool:
    """Whether the cells among some measurements suggest text or a decimal comma. Every cell is then evidence."""
    return len(others) > MOST_LISTED or any("," in str(cell) for cell in others)


def _is_varied(first_cells: Sequence[Any]) -> bool:
    return len({cell for cell in first_cells[:SAMPLE_ROWS] if cell == cell}) > MOST_LISTED


def from_numbers(numbers: Floats) -> Coded:
    """Nan is a blank. An infinity stays a cell of its own, to be refused or taken as any other would be."""
    is_finite = np.isfinite(numbers)
    codes = is_finite.astype(np.uint8)
    cells: list[Any] = [None, 0.0]
    if is_finite.all():
        return Coded(cells, codes, numbers)
    for infinity in (np.inf, -np.inf):
        if (found := numbers == infinity).any():
            codes[found] = len(cells)
            cells.append(infinity)
    return Coded(cells, codes, np.where(is_finite, numbers, np.nan))


def from_cells(key: TallyKey, cells: Sequence[Any]) -> Coded:
    """A column that a reader gave as Python's own values."""
    if not (key.measurements and len(cells) > SAMPLE_ROWS and _is_varied(cells)):
        return Coded.of(cells)
    if set(map(type, cells)) <= {float, type(None)}:
        return from_numbers(np.array(cells, dtype=np.float64))
    is_number = np.array([type(cell) in (float, int) and abs(cell) < LARGEST_NUMBER for cell in cells])
    rest = Coded.of([0.0 if each else cell for cell, each in zip(cells, is_number.tolist(), strict=True)])
    if may_be_text(rest.cells):
        return Coded.of(cells)
    numbers = np.full(len(cells), np.nan)
    numbers[is_number] = np.array(cells, dtype=object)[is_number]
    return rest._replace(numbers=numbers)


def _end_to_end(parts: Sequence[Coded]) -> Coded:
    if len(parts) == 1:
        return parts[0]
    known: dict[Any, int] = {}
    codes = [np.array([known.setdefault(cell, len(known)) for cell in part.cells])[part.codes] for part in parts]
    if all(part.numbers is None for part in parts):
        return Coded(list(known), np.concatenate(codes))
    numbers = [np.full(part.codes.size, np.nan) if part.numbers is None else part.numbers for part in parts]
    return Coded(list(known), np.concatenate(codes), np.concatenate(numbers))


def from_batches(keys: Sequence[TallyKey], batches: Iterable[Batch]) -> Tally:
    parts = [
        [from_cells(key, batch[key.column.place]) for key in keys] for batch in batches if batch[keys[0].column.place]
    ]
    if not parts:
        return Tally([], [])
    return from_columns([_end_to_end(each) for each in zip(*parts, strict=True)])


def from_columns(columns: Sequence[Coded]) -> Tally:
    """Rows that turn out to be much alike are counted after all."""
    if any(each.numbers is not None for each in columns):
        return Tally([], np.ones(columns[0].codes.size), columns=columns)
    combined = np.zeros(columns[0].codes.size, dtype=np.intp)
    for each in columns:
        if combined.max() > _MOST_COMBINED // len(each.cells):
            combined = np.unique(combined, return_inverse=True)[1]
        combined = combined * len(each.cells) + each.codes
    if combined.max() < combined.size:  # counting is then far quicker than sorting
        sizes = np.bincount(combined)
        firsts = np.zeros(sizes.size, dtype=np.intp)
        firsts[combined] = np.arange(combined.size)  # any row of each kind will do
        firsts, sizes = firsts[sizes > 0], sizes[sizes > 0]
    else:
        _, firsts, sizes = np.unique(combined, return_index=True, return_counts=True)
    return Tally([], sizes.astype(np.float64), columns=[Coded(each.cells, each.codes[firsts]) for each in columns])
