"""Parquet files, counted in DuckDB."""

import glob
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import duckdb

from fourfold.data.sources import engine
from fourfold.data.sources.arrow_schema import ArrowField, arrow_fields
from fourfold.data.sources.parquet_dictionary import dictionary_of
from fourfold.data.sources.parquet_folders import parts_of, subfolder_notes
from fourfold.data.sources.source import SAMPLE_ROWS, Source, Tally, TallyKey, cardinalities_in, named_columns
from fourfold.errors import InputError
from fourfold.model.message import msg
from fourfold.model.user_text import quoted

_READ = "read_parquet($path, hive_partitioning=false)"
_READ_PARTS = "read_parquet($path, hive_partitioning={named}, hive_types_autocast=false, union_by_name=true)"
_ARROW_SCHEMAS = "SELECT DISTINCT value FROM parquet_kv_metadata($path) WHERE key = 'ARROW:schema' ORDER BY value"
_ZONE = "SELECT name FROM pg_timezone_names() WHERE name = $zone"
_WITH_ZONE = ("TIMESTAMP WITH TIME ZONE", "TIMESTAMPTZ_NS")
_OFFSET = re.compile(r"([+-])(\d\d):?(\d\d)")
_MOST_DICTIONARIES = 5  # that are compared, in a folder


def _moment_as_text(connection: engine.Connection, cell: str, zone: str) -> str:
    """An expression for a moment as text, on the clock of its column's zone and with the offset. Parquet stores UTC."""
    utc = f"timezone('UTC', {cell})"
    local = utc
    if found := _OFFSET.fullmatch(zone):
        local = f"({utc} {found[1]} to_minutes({int(found[2]) * 60 + int(found[3])}))"
    elif known := connection.execute(_ZONE, {"zone": zone}).fetchall():
        local = f"timezone('{known[0][0]}', {cell})"  # the name is DuckDB's own
    minutes = f"datediff('minute', {utc}, {local})"
    offset = f"printf('%s%02d:%02d', if({minutes} < 0, '-', '+'), abs({minutes}) // 60, abs({minutes}) % 60)"
    return f"{local}::VARCHAR || {offset}"


def _selected(cells: Sequence[str], read: str) -> str:
    named = ", ".join(f"{cell} AS c{place}" for place, cell in enumerate(cells))
    return f"(SELECT {named} FROM {engine.by_position(read, len(cells))})"


def _fields(records: Sequence[bytes]) -> dict[str, ArrowField]:
    """By name, since a folder's own columns are not in its files."""
    found: dict[str, ArrowField] = {}
    for field in (each for record in records for each in arrow_fields(record)):
        first = found.setdefault(field.name, field)
        if first.microseconds != field.microseconds:
            fault = msg("The files store the durations in {column} in different units. Save them again as one file.")
            raise InputError(fault.given(column=quoted(field.name)), "data")
    return found


class ParquetSource(Source):
    """One file, or a folder of them. Folders inside it that are named as `year=2020` give a column."""

    decimal = "."
    has_engine = True

    def __init__(self, path: Path) -> None:
        self._path = path
        self._parts = parts_of(path) if path.is_dir() else []
        self.notes = subfolder_notes(self._parts)
        named = any("=" in part.parent.as_posix() for part in self._parts)
        read = _READ_PARTS.format(named=named) if self._parts else _READ
        with self.opened() as (connection, parameters):
            described = connection.execute(f"DESCRIBE FROM {read}", parameters).fetchall()
            fields = _fields([record for (record,) in connection.execute(_ARROW_SCHEMAS, parameters).fetchall()])
            self.columns = named_columns(row[0] for row in described)
            self._kinds = [row[1] for row in described]
            cells = [self._cell(connection, place, fields.get(row[0])) for place, row in enumerate(described)]
        # A batch copies its other columns through, and there a time keeps its type.
        typed = [f"c{place}" if described[place][1] in _WITH_ZONE else cell for place, cell in enumerate(cells)]
        self.table = _selected(typed, read)
        self._written = _selected(cells, read)

    def _cell(self, connection: engine.Connection, place: int, field: ArrowField | None) -> str:
        """The expression for a column as its writer had it, whose kind and order are put right too."""
        cell = f"c{place}"
        kind = self._kinds[place]
        if field and field.categorical:
            self.columns[place] = replace(self.columns[place], categorical=True, order=self._order(field))
        if field and field.microseconds and kind == "BIGINT":
            self._kinds[place] = "INTERVAL"
            return f"to_microseconds(try_cast({cell} * {field.microseconds}::DOUBLE AS BIGINT))"
        if kind in _WITH_ZONE:
            self._kinds[place] = "VARCHAR"
            return _moment_as_text(connection, f"{cell}::TIMESTAMPTZ", field.zone if field else "")
        return cell

    def _order(self, field: ArrowField) -> Sequence[str]:
        if field.categories or not field.ordered:
            return field.categories
        files = [self._path / part for part in self._parts[:_MOST_DICTIONARIES]] or [self._path]
        orders = [dictionary_of(file, field.name) for file in files]
        longest = max(orders, key=len)
        agree = all([value for value in longest if value in each] == each for each in orders)
        return longest if agree else ()

    def parameters(self, scratch: Path) -> dict[str, Any]:
        path = engine.literal_path(self._path, scratch)
        return {"path": [f"{path}/{glob.escape(part.as_posix())}" for part in self._parts] or path}

    @contextmanager
    def opened(self) -> Iterator[tuple[engine.Connection, dict[str, Any]]]:
        with engine.connected() as (connection, folder):
            try:
                yield connection, self.parameters(folder)
            except (duckdb.Error, UnicodeError):
                raise InputError(msg("The Parquet file is damaged or cut short. Get a whole copy of it.")) from None

    def tally(self, sets: Sequence[Sequence[TallyKey]], limit: int | None = None) -> list[Tally]:
        variety = self.cardinalities()
        table = f"(FROM {self._written} LIMIT {limit})" if limit else self._written
        with self.opened() as (connection, parameters):
            return engine.count_rows(connection, table, parameters, self._kinds, variety, sets)[0]

    def cardinalities(self) -> list[int]:
        with self.opened() as (connection, parameters):
            query = f"SELECT COLUMNS(*)::VARCHAR FROM {self.table} LIMIT {SAMPLE_ROWS}"
            return cardinalities_in(connection.execute(query, parameters).fetchall(), len(self.columns))
