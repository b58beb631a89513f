"""Parquet files, counted in DuckDB."""

import glob
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import duckdb

from fourfold.data.sources import engine
from fourfold.data.sources.arrow_schema import arrow_fields
from fourfold.data.sources.row_source import variety_in
from fourfold.data.sources.source import SAMPLE_ROWS, Source, Tally, TallyKey, named_columns
from fourfold.errors import InputError
from fourfold.model.message import msg
from fourfold.model.user_text import quoted

_READ = "read_parquet($path, hive_partitioning=false)"
_READ_PARTS = "read_parquet($path, hive_partitioning={named}, hive_types_autocast=false, union_by_name=true)"
_ARROW_SCHEMA = "SELECT value FROM parquet_kv_metadata($path) WHERE key = 'ARROW:schema' LIMIT 1"


def _parts(folder: Path) -> list[Path]:
    """Spark and Arrow keep their own records in files whose names start with a dot or an underscore."""
    parts = []
    for place, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if "=" in name and name[0] not in "._"]
        parts += [Path(place, name) for name in names if name[0] not in "._"]
    for part in sorted(parts) or [folder]:
        if not part.is_file() or not _is_parquet(part):
            fault = msg(
                "{name} is a folder, and is read only if it holds just Parquet files. Give the path of one file."
            )
            raise InputError(fault.given(name=quoted(str(folder), 200)), "data")
    return sorted(part.relative_to(folder) for part in parts)


def _is_parquet(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"PAR1"


class ParquetSource(Source):
    """One file, or a folder of them. Folders inside it that are named as `year=2020` give a column."""

    decimal, has_engine = ".", True

    def __init__(self, path: Path) -> None:
        self._path, self.notes, self._parts = path, [], _parts(path) if path.is_dir() else []
        read = _READ_PARTS.format(named=any(part.parent.name for part in self._parts)) if self._parts else _READ
        with self.opened() as (connection, parameters):
            described = connection.execute(f"DESCRIBE FROM {read}", parameters).fetchall()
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
        self.table = f"(SELECT {', '.join(cells)} FROM {engine.by_position(read, len(cells))})"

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
        variety, table = self.variety(), f"(FROM {self.table} LIMIT {limit})" if limit else self.table
        with self.opened() as (connection, parameters):
            return engine.count_rows(connection, table, parameters, self._kinds, variety, sets)[0]

    def variety(self) -> list[int]:
        with self.opened() as (connection, parameters):
            query = f"SELECT COLUMNS(*)::VARCHAR FROM {self.table} LIMIT {SAMPLE_ROWS}"
            return variety_in(connection.execute(query, parameters).fetchall(), len(self.columns))
