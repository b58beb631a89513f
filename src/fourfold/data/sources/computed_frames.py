"""Computed columns in a data frame's own engine, through Narwhals."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import narwhals as nw

from fourfold.data.parsing.expression import Cells, Expression, cells_in, layers
from fourfold.data.sources.computed import last_uses


def _only(test: Any, value: Any) -> Any:
    return nw.when(test).then(value)


def _finite(value: Any) -> Any:
    return _only(value.abs() < math.inf, value)


def _known(one: Any, other: Any, value: Any) -> Any:
    """To pandas, a comparison with what is missing is false, and its power of 0 is 1."""
    return _only(~(one.is_null() | other.is_null()), value)


def _flag(test: Any) -> Any:
    return nw.when(test).then(1.0).otherwise(0.0)


_STEPS: dict[str, Callable[..., Any]] = {
    "+": lambda one, other: _finite(one + other),
    "-": lambda one, other: _finite(one - other),
    "*": lambda one, other: _finite(one * other),
    "/": lambda one, other: _finite(one / _only(other != 0, other)),
    "^": lambda one, other: _known(one, other, _finite(one**other)),
    "log": lambda value: _only(value > 0, value).log(),
    "exp": lambda value: _finite(value.exp()),
    "sqrt": lambda value: _only(value >= 0, value).sqrt(),
    "abs": lambda value: value.abs(),
    # Spark's floor is a whole number of eight bytes.
    "floor": lambda value: nw.when(value.abs() < 1e18).then(value.floor().cast(nw.Float64)).otherwise(value),
    "<": lambda one, other: _known(one, other, _flag(one < other)),
    "=": lambda one, other: _known(one, other, _flag(one == other)),
    "choose": lambda test, yes, no: nw.when(test == 1).then(yes).otherwise(_only(test == 0, no)),
    "coalesce": lambda first, second: nw.when(first.is_null()).then(second).otherwise(first),
}


def can_compute(expressions: Sequence[Expression], types: Sequence[Any]) -> bool:
    """Not every engine can tell which texts are numbers, or read a four-byte 0.1 as 0.1."""

    def is_plain(cells: Cells, kind: Any) -> bool:
        if kind in (nw.String, nw.Categorical, nw.Enum):
            return cells.is_whole and all(isinstance(cell, str) for cell in cells.listed)
        return bool(kind != nw.Float32 and (kind.is_numeric() or kind == nw.Boolean))

    return all(is_plain(each, types[each.place]) for each in cells_in(expressions))


def _read(cells: Cells, name: str, kind: Any) -> Any:
    if kind.is_numeric() or kind == nw.Boolean:
        cell = nw.col(name).cast(nw.Float64)
        is_blank = ~(cell.abs() <= math.inf).fill_null(False)
        found = _finite(cell) if cells.is_numeric else _flag(is_blank)
    else:
        cell = nw.col(name).cast(nw.String).str.strip_chars(" ")
        is_blank = nw.col(name).is_null() | (cell == "").fill_null(False)
        found = _flag(is_blank)
    by_value: dict[float | None, list[object]] = {}
    for each, value in cells.listed.items():
        by_value.setdefault(None if math.isnan(value) else value, []).append(each)
    for own, alike in by_value.items():
        found = nw.when(cell.is_in(alike)).then(nw.lit(own, nw.Float64)).otherwise(found)
    return nw.when(is_blank).then(_constant(cells.blank)).otherwise(found)


def _constant(value: float) -> Any:
    return nw.lit(None if math.isnan(value) else value, nw.Float64)


def with_computed(frame: Any, expressions: Sequence[Expression], types: Sequence[Any]) -> Any:
    """The frame with a further column for each expression."""
    own = frame.collect_schema().names()
    prefix = "_" * max(map(len, own)) + "step"  # longer than any of its own names
    found = layers(expressions)
    ends = last_uses(found)
    names = {each: f"{prefix}{place}" for place, each in enumerate(one for layer in found for one in layer)}

    def operand(each: Expression) -> Any:
        return _constant(each) if isinstance(each, float) else nw.col(names[each])

    for depth, layer in enumerate(found):
        made = {
            names[each]: _read(each, own[each.place], types[each.place])
            if isinstance(each, Cells)
            else _STEPS[each.name](*map(operand, each.operands))
            for each in layer
        }
        frame = frame.with_columns(**made)
        if spent := [name for each, name in names.items() if ends.get(each) == depth and each not in expressions]:
            frame = frame.drop(spent)
    results = {f"{prefix}_{place}": operand(each) for place, each in enumerate(expressions)}
    return frame.with_columns(**results).select(*own, *results)
