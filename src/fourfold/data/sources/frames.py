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
from fourfold.data.sources import uncounted
from fourfold.data.sources.computed import appended, expressions_in, tally_computed
from fourfold.data.sources.computed_frames import can_compute, with_computed
from fourfold.data.sources.source import NOT_COUNTABLE, SAMPLE_ROWS, Coded, Source, Tally, TallyKey, named_columns
from fourfold.errors import InputError
from fourfold.model.arrays import Floats
from fourfold.model.message import listed, msg
from fourfold.model.user_text import quoted


class FrameSource(Source):
    has_engine = True

    def __init__(self, data: Any) -> None:
        self.notes = []
        headers = None
        if nw.dependencies.is_pandas_like_dataframe(data):
            # Repeated or non-text names are legal in pandas, but not in Narwhals.
            headers, data = list(data.columns), data.set_axis([f"c{i}" for i in range(data.shape[1])], axis=1)
            data = data.assign(
                **{name: _widened(data[name]) for name, kind in data.dtypes.items() if kind == np.float16}
            )
        elif nw.dependencies.is_pyarrow_table(data):
            headers, data = data.column_names, _groupable(data)
        elif type(data).__module__.startswith("pyspark.sql") and hasattr(data, "toDF"):
            # Spark and DuckDB would read a dot in a name as a path into a struct.
            headers, data = data.columns, data.toDF(*(f"c{i}" for i in range(len(data.columns))))
        elif nw.dependencies.is_duckdb_relation(data):
            headers, data = data.columns, data.project(", ".join(f"#{i + 1} AS c{i}" for i in range(len(data.columns))))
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

    def _folded(self, field: TallyKey) -> tuple[Any, Any]:
        """The expression to group a field by, and the one to sum."""
        cell, kind = nw.nth(field.column.place), self._types[field.column.place]
        if kind.is_nested():
            raise _not_plain([field])
        if not (kind.is_numeric() and (field.cut or field.summed)):
            return cell, None
        number = cell.cast(nw.Float64)
        plain = number.is_between(-1e300 if field.cut else 0, 1e300)
        if field.cut is None:
            return nw.when(plain).then(0.0).otherwise(number), nw.when(plain).then(number).otherwise(0.0)
        for ends in field.cut.spared_ranges:
            plain &= ~number.is_between(*ends)
        if window := field.cut.window:
            held = number.clip(window.low, window.high)
            held = (held / window.step).floor() * window.step if window.step else held
            return nw.when(plain).then(held).otherwise(number), None
        (at, at_is_high), (low, high) = _as_stored(field.cut, kind), field.cut.stand_ins
        is_high = number >= at if at_is_high else number > at
        return nw.when(plain).then(nw.when(is_high).then(high).otherwise(low)).otherwise(number), None

    def _as_column(self, field: TallyKey) -> Coded:
        kind = self._types[field.column.place]
        series = self._in_memory.select(cell=self._folded(field)[0])["cell"]
        if field.measurements and kind.is_numeric() and series.head(SAMPLE_ROWS).n_unique() > uncounted.MOST_LISTED:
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
            return uncounted.from_cells(field, _cells(series, kind))
        codes = series.replace_strict(distinct.to_list(), range(1, len(distinct) + 1), return_dtype=nw.Int64)
        return Coded([None, *distinct.to_list()], codes.fill_null(0).to_numpy())

    def _is_worth_arrays(self, fields: Sequence[TallyKey]) -> bool:
        """Grouping by measurements would give every row back, one at a time."""
        if self._in_memory is None or len(self._in_memory) <= SAMPLE_ROWS or not uncounted.may_be_uncounted(fields):
            return False
        return all(self._types[each.column.place] != nw.Object for each in fields)

    def _tally(self, fields: Sequence[TallyKey], limit: int | None, as_column: Callable[[TallyKey], Coded]) -> Tally:
        if not limit and self._is_worth_arrays(fields):
            return uncounted.joined([[as_column(field)] for field in fields])
        folded = [self._folded(field) for field in fields]
        keys = {f"k{place}": key for place, (key, _) in enumerate(folded)}
        amounts = next(({"amount": amount} for _, amount in folded if amount is not None), {})
        totals = [nw.len().alias("rows"), *(nw.col(name).sum() for name in amounts)]
        rows = (self._frame.head(limit) if limit else self._frame).select(**keys, **amounts)
        try:
            counts = rows.group_by(list(keys), drop_null_keys=False).agg(*totals).collect()
        except TypeError:  # pandas lets anything into a column of objects
            raise _not_plain(
                [each for each in fields if self._types[each.column.place] in (nw.Object, nw.String)] or fields
            ) from None
        columns = [_cells(counts[key], self._types[each.column.place]) for key, each in zip(keys, fields, strict=True)]
        return Tally(
            list(zip(*columns, strict=True)), counts["rows"].to_list(), counts["amount"].to_list() if amounts else None
        )

    def tally(self, sets: Sequence[Sequence[TallyKey]], limit: int | None = None) -> list[Tally]:
        if expressions := expressions_in(sets):
            if not can_compute(expressions, self._types):
                return tally_computed(self, sets, limit)
            return self._computing(expressions, limit).tally(appended(sets, len(self._types)), limit)
        as_column = lru_cache(4)(self._as_column)  # the columns that every set shares are coded once
        return [self._tally(fields, limit, as_column) for fields in sets]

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
        simple = [place for place, kind in enumerate(self._types) if not kind.is_nested() and kind != nw.Object]
        found = (
            self._frame.select(**{f"k{place}": nw.nth(place).n_unique() for place in simple}).collect()
            if simple
            else {}
        )
        return [
            int(found[f"k{place}"][0]) if place in simple else NOT_COUNTABLE if kind.is_nested() else 0
            for place, kind in enumerate(self._types)
        ]


def _as_stored(cut: Cut, kind: Any) -> tuple[float, bool]:
    """A four-byte 0.1 is not quite 0.1. So the cut is rounded as the values are, and that value keeps its own side."""
    if kind != nw.Float32:
        return cut.at, cut.at_is_high
    typed = float(str(nearest := np.float32(cut.at)))
    return float(nearest), cut.at_is_high if typed == cut.at else typed > cut.at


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
    """An Arrow table with columns named by their places, and one dictionary to a column."""
    table = table.rename_columns([f"c{place}" for place in range(table.num_columns)]).unify_dictionaries()
    for place, name in enumerate(table.column_names):
        if table[name].type == "halffloat":
            table = table.set_column(place, name, [_widened(table[name].to_numpy())])
    return table


def _cells(series: Any, stored_as: Any) -> list[Any]:
    cells: list[Any] = series.to_list()
    if stored_as == nw.Datetime and stored_as.time_zone:
        return list(map(with_fixed_offset, cells))
    if stored_as == nw.Float32:
        return [float(str(np.float32(cell))) if isinstance(cell, float) else cell for cell in cells]
    return cells
