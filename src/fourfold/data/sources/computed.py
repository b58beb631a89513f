"""Counting by computed columns. An engine works them out itself, and for any other source NumPy does."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fourfold.data.parsing.expression import Cells, Expression, Operation, cells_in, layers, worked_out
from fourfold.data.sources import uncounted
from fourfold.data.sources.source import Coded, Source, Tally, TallyKey
from fourfold.model.arrays import Floats

Sets = Sequence[Sequence[TallyKey]]

_MOST_LISTED = 100
_MOST_LAYERS = 80
_MOST_STEPS = 400


def expressions_in(sets: Sets) -> list[Expression]:
    found = {key.column: key.column.expression for keys in sets for key in keys}
    return [each for each in found.values() if each is not None]


def suits_an_engine(expressions: Sequence[Expression]) -> bool:
    """An engine looks up each row's cell in a list, which a column of dates would make too long."""
    found = layers(expressions)
    lists = [each.listed for each in cells_in(expressions)]
    return (
        len(found) <= _MOST_LAYERS
        and sum(map(len, found)) <= _MOST_STEPS
        and all(len(each) <= _MOST_LISTED and all(isinstance(cell, str | float) for cell in each) for each in lists)
    )


def appended(sets: Sets, width: int) -> Sets:
    """The keys for a table that has the `expressions_in` them after its own `width` columns."""
    columns = dict.fromkeys(key.column for keys in sets for key in keys if key.column.expression is not None)
    moved = {each: replace(each, place=place, expression=None) for place, each in enumerate(columns, start=width)}
    return [[replace(key, column=moved.get(key.column, key.column)) for key in keys] for keys in sets]


def last_uses(found: Sequence[Sequence[Cells | Operation]]) -> dict[Expression, int]:
    """The layer after which each value may be let go."""
    steps = ((depth, each) for depth, layer in enumerate(found) for each in layer if isinstance(each, Operation))
    return {operand: depth for depth, each in steps for operand in each.operands}


def tally_computed(source: Source, sets: Sets, limit: int | None) -> list[Tally]:
    """The source counts its rows by the columns that the formulas use, which are worked out for each combination."""
    plain_sets = []
    for keys in sets:
        inputs = (TallyKey(source.columns[each.place]) for each in cells_in(expressions_in([keys])))
        own = [key for key in keys if key.column.expression is None]
        plain_sets.append(list(dict.fromkeys([*own, *inputs])) or [TallyKey(source.columns[0])])
    tallies = source.tally(plain_sets, limit)
    return [_extended(source, *each) for each in zip(sets, plain_sets, tallies, strict=True)]


def _read(cells: Cells, tally: Tally, at: int) -> Floats:
    if tally.columns:
        distinct: Floats = np.array([cells.value_of(each) for each in tally.columns[at].cells])
        return distinct.take(tally.columns[at].codes)
    column = [row[at] for row in tally.values]
    values = {cell: cells.value_of(cell) for cell in set(column)}
    return np.array([values[cell] for cell in column])


def _extended(source: Source, keys: Sequence[TallyKey], plain_keys: Sequence[TallyKey], tally: Tally) -> Tally:
    if not (expressions := expressions_in([keys])):
        return tally if list(keys) == plain_keys else _rekeyed(keys, plain_keys, tally, {})
    found = layers(expressions)
    values: dict[Expression, Floats] = {}
    ends = last_uses(found)
    for depth, layer in enumerate(found):
        for each in layer:
            if isinstance(each, Cells):
                values[each] = _read(each, tally, plain_keys.index(TallyKey(source.columns[each.place])))
            else:
                operands = [one if isinstance(one, float) else values[one] for one in each.operands]
                values[each] = worked_out(each.name, operands)
        values = {each: own for each, own in values.items() if each in expressions or ends[each] > depth}
    cells = {}
    for key in keys:
        if (expression := key.column.expression) is not None:
            own = np.full(len(tally.rows), expression) if isinstance(expression, float) else values[expression]
            cells[key] = [None if each != each else each for each in own.tolist()]
    return _rekeyed(keys, plain_keys, tally, cells)


def _rekeyed(
    keys: Sequence[TallyKey], plain_keys: Sequence[TallyKey], tally: Tally, computed: dict[TallyKey, list[Any]]
) -> Tally:
    """A tally by the `plain_keys`, as one by the `keys`."""
    if tally.columns:
        coded = dict(zip(plain_keys, tally.columns, strict=True))
        coded |= {key: uncounted.from_cells(key, cells) for key, cells in computed.items()}
        return replace(tally, columns=[coded[key] for key in keys])
    cells = {key: [row[at] for row in tally.values] for at, key in enumerate(plain_keys) if key in keys} | computed
    return replace(tally, values=list(zip(*(cells[key] for key in keys), strict=True))).merged()


def converted(tally: Tally, ways: Sequence[tuple[int, Callable[[Any], object] | None]]) -> Tally:
    """Each of the `ways` makes a new column, from the place of an old one and what is done to its cells."""
    if tally.columns:
        return replace(tally, columns=[_recoded(tally.columns[at], convert) for at, convert in ways])
    columns = []
    for at, convert in ways:
        cells = [row[at] for row in tally.values]
        becomes = {cell: convert(cell) if convert else cell for cell in set(cells)}
        columns.append([becomes[cell] for cell in cells])
    return replace(tally, values=list(zip(*columns, strict=True))).merged()


def _recoded(column: Coded, convert: Callable[[Any], object] | None) -> Coded:
    if convert is None:
        return column
    found = Coded.of([convert(cell) for cell in column.cells])
    return Coded(found.cells, found.codes[column.codes])
