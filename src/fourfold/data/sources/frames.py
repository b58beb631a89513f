"""Data frames, through Narwhals. The counting runs in the frame's own engine, and only counts come back."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from functools import lru_cache
from typing import Any

import narwhals as nw
import numpy as np

from fourfold.data.parsing.cut import Cut
from fourfold.data.parsing.dates import with_fixed_offset
from fourfold.data.parsing.expression import Expression
from fourfold.data.parsing.vocabulary import LARGEST_NUMBER
from fourfold.data.sources import uncounted
from fourfold.data.sources.computed import appended, expressions_in, tally_computed
from fourfold.data.sources.computed_frames import can_compute, with_computed
from fourfold.data.sources.source import (
    NOT_COUNTABLE,
    SAMPLE_ROWS,
    Coded,
    Source,
    Tally,
    TallyKey,
    from_float32,
    named_columns,
)
from fourfold.errors import InputError
from fourfold.model.arrays import Floats
from fourfold.model.message import listed, msg
from fourfold.model.user_text import quoted


class FrameSource(Source):
    has_engine = True

    def __init__(self, data: Any) -> None:
        self.notes = []
        headers, data = _named_by_place(data)
        frame = nw.from_native(data, pass_through=True)
        if not isinstance(frame, nw.DataFrame | nw.LazyFrame):
            raise InputError(
                msg(
                    "`data` is a {kind}. Give the path of a file, or a pandas, Polars, PyArrow, DuckDB or PySpark "
                    "data frame.",
                    kind=type(data).__name__,
                )
            )
        self._frame: Any = frame.lazy()
        self._in_memory: Any = frame if isinstance(frame, nw.DataFrame) else None
        schema = frame.collect_schema()
        self._types = [
            nw.List(nw.Object) if kind == nw.Object and _holds_lists(frame, name) else kind
            for name, kind in schema.items()
        ]
        self.columns = [
            replace(
                column,
                order=self._order(frame, name, schema[name]),
                categorical=schema[name] in (nw.Categorical, nw.Enum),
            )
            for column, name in zip(named_columns(headers or schema.names()), schema.names(), strict=True)
        ]

    @staticmethod
    def _order(frame: Any, name: str, kind: Any) -> Sequence[Any]:
        if isinstance(kind, nw.Enum):
            return kind.categories
        if kind == nw.Categorical and isinstance(frame, nw.DataFrame) and nw.is_ordered_categorical(frame[name]):
            return frame[name].cat.get_categories().to_list()
        return ()

    def _folded(self, key: TallyKey) -> tuple[Any, Any]:
        """The expression to group a column by, and the one to sum."""
        cell = nw.nth(key.column.place)
        kind = self._types[key.column.place]
        if kind.is_nested():
            raise _not_plain([key])
        if not (kind.is_numeric() and (key.cut or key.summed)):
            return cell, None
        number = cell.cast(nw.Float64)
        plain = number.is_between(-LARGEST_NUMBER if key.cut else 0, LARGEST_NUMBER)
        if key.cut is None:
            return nw.when(plain).then(0.0).otherwise(number), nw.when(plain).then(number).otherwise(0.0)
        for ends in key.cut.spared_ranges:
            plain &= ~number.is_between(*ends)
        if window := key.cut.window:
            held = number.clip(window.low, window.high)
            held = (held / window.step).floor() * window.step if window.step else held
            return nw.when(plain).then(held).otherwise(number), None
        at, at_is_high = _as_stored(key.cut, kind)
        low, high = key.cut.stand_ins
        is_high = number >= at if at_is_high else number > at
        return nw.when(plain).then(nw.when(is_high).then(high).otherwise(low)).otherwise(number), None

    def _as_column(self, key: TallyKey) -> Coded:
        kind = self._types[key.column.place]
        series = self._in_memory.select(cell=self._folded(key)[0])["cell"]
        if key.measurements and kind.is_numeric() and series.head(SAMPLE_ROWS).n_unique() > uncounted.MOST_LISTED:
            numbers = series.cast(nw.Float64).to_numpy().astype(np.float64, copy=False)
            if kind == nw.Float32:
                numbers = numbers.astype(np.float32).astype(str).astype(np.float64)
            return uncounted.from_numbers(numbers)
        if series.implementation.is_pandas_like():
            codes, distinct = series.to_native().factorize()
            cells = _cells(nw.from_native(distinct.to_series(), series_only=True), kind)
            return Coded([None, *cells], codes + 1)
        distinct = series.unique().drop_nulls()
        if kind.is_float() or not (kind.is_integer() or kind in (nw.String, nw.Categorical, nw.Enum)):
            return uncounted.from_cells(key, _cells(series, kind))
        codes = series.replace_strict(distinct.to_list(), range(1, len(distinct) + 1), return_dtype=nw.Int64)
        return Coded([None, *distinct.to_list()], codes.fill_null(0).to_numpy())

    def _is_worth_arrays(self, keys: Sequence[TallyKey]) -> bool:
        """Grouping by measurements would give every row back, one at a time."""
        if self._in_memory is None or len(self._in_memory) <= SAMPLE_ROWS or not uncounted.may_be_uncounted(keys):
            return False
        return all(self._types[each.column.place] != nw.Object for each in keys)

    def _tally(self, keys: Sequence[TallyKey], limit: int | None, as_column: Callable[[TallyKey], Coded]) -> Tally:
        if not limit and self._is_worth_arrays(keys):
            return uncounted.from_columns([as_column(key) for key in keys])
        folded = [self._folded(key) for key in keys]
        groups = {f"k{place}": group for place, (group, _) in enumerate(folded)}
        amounts = next(({"amount": amount} for _, amount in folded if amount is not None), {})
        totals = [nw.len().alias("rows"), *(nw.col(name).sum() for name in amounts)]
        rows = (self._frame.head(limit) if limit else self._frame).select(**groups, **amounts)
        try:
            counts = rows.group_by(list(groups), drop_null_keys=False).agg(*totals).collect()
        except TypeError:  # pandas lets anything into a column of objects
            raise _not_plain(
                [each for each in keys if self._types[each.column.place] in (nw.Object, nw.String)] or keys
            ) from None
        columns = [_cells(counts[name], self._types[key.column.place]) for name, key in zip(groups, keys, strict=True)]
        sums = counts["amount"].to_list() if amounts else None
        return Tally(list(zip(*columns, strict=True)), counts["rows"].to_list(), sums)

    def tally(self, sets: Sequence[Sequence[TallyKey]], limit: int | None = None) -> list[Tally]:
        if expressions := expressions_in(sets):
            if not can_compute(expressions, self._types):
                return tally_computed(self, sets, limit)
            return self._computing(expressions, limit).tally(appended(sets, len(self._types)), limit)
        as_column = lru_cache(4)(self._as_column)  # the columns that every set shares are coded once
        return [self._tally(keys, limit, as_column) for keys in sets]

    def _computing(self, expressions: Sequence[Expression], limit: int | None) -> "FrameSource":
        wider = copy(self)
        rows = self._frame if self._in_memory is None else self._in_memory
        with np.errstate(all="ignore"):
            frame = with_computed(rows.head(limit) if limit else rows, expressions, self._types)
        wider._frame = frame.lazy()
        wider._in_memory = None if self._in_memory is None else frame
        wider._types = [*self._types, *[nw.Float64()] * len(expressions)]
        return wider

    def cardinalities(self) -> list[int]:
        found = [NOT_COUNTABLE if kind.is_nested() else 0 for kind in self._types]
        simple = [place for place, kind in enumerate(self._types) if not kind.is_nested() and kind != nw.Object]
        if simple:
            counts = self._frame.select(**{f"k{place}": nw.nth(place).n_unique() for place in simple}).collect()
            for place in simple:
                found[place] = int(counts[f"k{place}"][0])
        return found


def _named_by_place(data: Any) -> tuple[list[Any] | None, Any]:
    """A frame's own names, if Narwhals might not take them, and the frame with safe ones."""
    if nw.dependencies.is_pandas_like_dataframe(data):  # whose names may repeat, or not be text
        renamed = data.set_axis(_place_names(data), axis=1)
        halves = {name: _widened(renamed[name]) for name, kind in renamed.dtypes.items() if kind == np.float16}
        return list(data.columns), renamed.assign(**halves)
    if nw.dependencies.is_pyarrow_table(data):
        return data.column_names, _groupable(data.rename_columns(_place_names(data)))
    # Spark and DuckDB would read a dot in a name as a path into a struct.
    if type(data).__module__.startswith("pyspark.sql") and hasattr(data, "toDF"):
        return data.columns, data.toDF(*_place_names(data))
    if nw.dependencies.is_duckdb_relation(data):
        renamed = (f"#{number} AS {name}" for number, name in enumerate(_place_names(data), start=1))
        return data.columns, data.project(", ".join(renamed))
    return None, data


def _place_names(data: Any) -> list[str]:
    return [f"c{place}" for place in range(len(data.columns))]


def _as_stored(cut: Cut, kind: Any) -> tuple[float, bool]:
    """A four-byte 0.1 is not quite 0.1. So the cut is rounded as the values are, and that value keeps its own side."""
    if kind != nw.Float32:
        return cut.at, cut.at_is_high
    typed = from_float32(cut.at)
    return float(np.float32(cut.at)), cut.at_is_high if typed == cut.at else typed > cut.at


def _not_plain(keys: Sequence[TallyKey]) -> InputError:
    columns = listed((quoted(each.column.name) for each in keys), "or")
    return InputError(
        msg("The column {columns} holds lists or records. Give a column of plain values.", columns=columns)
    )


def _holds_lists(frame: Any, name: str) -> bool:
    cells = frame[name].head(SAMPLE_ROWS).to_list() if isinstance(frame, nw.DataFrame) else []
    return any(isinstance(cell, list | dict | set | np.ndarray) for cell in cells)


def _widened(halves: Any) -> Floats:
    """Two-byte floats, which engines cannot group by, as the shortest numbers that would be stored so."""
    return np.asarray(halves, dtype=np.float16).astype(str).astype(np.float64)


def _groupable(table: Any) -> Any:
    """An Arrow table with one dictionary to a column, and no two-byte floats."""
    table = table.unify_dictionaries()
    for place, name in enumerate(table.column_names):
        if table[name].type == "halffloat":
            table = table.set_column(place, name, [_widened(table[name].to_numpy())])
    return table


def _cells(series: Any, stored_as: Any) -> list[Any]:
    cells: list[Any] = series.to_list()
    if stored_as == nw.Datetime and stored_as.time_zone:
        return list(map(with_fixed_offset, cells))
    if stored_as == nw.Float32:
        return [from_float32(cell) if isinstance(cell, float) else cell for cell in cells]
    return cells
