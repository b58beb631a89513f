"""Parquet files, counted in DuckDB."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import duckdb

from fourfold.data.sources import engine
from fourfold.data.sources.arrow_schema import arrow_fields
from fourfold.data.sources.source import SAMPLE_ROWS, Source, Tally, TallyKey, named_columns, variety_in
from fourfold.errors import InputError
from fourfold.model.message import msg

_READ = "read_parquet($path, hive_partitioning=false)"
_ARROW_SCHEMA = "SELECT value FROM parquet_kv_metadata($path) WHERE key = 'ARROW:schema' LIMIT 1"


class ParquetSource(Source):
    def __init__(self, path: Path) -> None:
        self.path, self.notes = path, []
        with self.opened() as (connection, parameters):
            described = connection.execute(f"DESCRIBE FROM {_READ}", parameters).fetchall()
            fields = [
                each
                for (record,) in connection.execute(_ARROW_SCHEMA, parameters).fetchall()
                for each in arrow_fields(record)
            ]
        self.columns, self._kinds = named_columns(row[0] for row in described), [row[1] for row in described]
        cells = [f"c{place}" for place in range(len(described))]
        for place, field in enumerate(fields if len(fields) == len(described) else ()):
            self.columns[place] = replace(self.columns[place], categorical=field.categorical)
            if field.microseconds and self._kinds[place] == "BIGINT":
                cells[place] = (
                    f"to_microseconds(try_cast(c{place} * {field.microseconds}::DOUBLE AS BIGINT)) AS c{place}"
                )
                self._kinds[place] = "INTERVAL"
        self.table = f"(SELECT {', '.join(cells)} FROM {engine.by_position(_READ, len(cells))})"

    @contextmanager
    def opened(self) -> Iterator[tuple[engine.Connection, dict[str, Any]]]:
        with engine.connected() as (connection, folder):
            try:
                yield connection, {"path": engine.literal_path(self.path, folder)}
            except (duckdb.Error, UnicodeError):
                raise InputError(msg("The Parquet file is damaged or cut short. Get a whole copy of it.")) from None

    def tally(self, sets: Sequence[Sequence[TallyKey]], limit: int | None = None) -> list[Tally]:
        variety, table = self.variety(), f"(FROM {self.table} LIMIT {limit})" if limit else self.table
        with self.opened() as (connection, parameters):
            return engine.count_rows(connection, table, parameters, self._kinds, variety, sets)[0]

    def variety(self) -> list[int]:
        with self.opened() as (connection, parameters):
            query = f"SELECT COLUMNS(*)::VARCHAR FROM {self.table} LIMIT {SAMPLE_ROWS}"
            return variety_in(connection.execute(query, parameters).fetchall(), len(self.columns))
