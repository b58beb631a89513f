"""A file of tables, held on disk in DuckDB while results are added to it a chunk at a time."""

import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
from duckdb import ColumnExpression

from fourfold.data.parsing.column import Column
from fourfold.data.parsing.numerals import readings
from fourfold.data.parsing.vocabulary import is_missing, key_of
from fourfold.data.sources import engine
from fourfold.data.sources.engine import Connection
from fourfold.data.sources.grid import GridSource
from fourfold.data.sources.parquet import ParquetSource
from fourfold.data.sources.source import Source
from fourfold.errors import InputError
from fourfold.locales import say
from fourfold.locales.spelling import as_flag
from fourfold.model import progress
from fourfold.model.message import msg
from fourfold.model.user_text import ANY_NUMBER, FORMULA_START, quoted

CHUNK = 122_880  # rows: one of DuckDB's row groups

_PLAIN_NUMBER = r"-?(\d{1,30}(\.(\d{1,2}|\d{4,30}))?|0\.\d{3})"
_WHOLE_NUMBER = r"0|-?[1-9]\d{0,17}"


class Staged:
    """The input is the table `source`: its columns by position, and `misfit` for a row of the wrong length."""

    def __init__(self, connection: Connection, source: Source, folder: Path, decimal: str | None) -> None:
        self._connection = connection
        self._columns = source.columns
        self._decimal = decimal or source.decimal
        self._from_text = not isinstance(source, ParquetSource)
        # A sheet's numbers are written out with a point, whatever the mark in its text.
        sample = source.sample if isinstance(source, GridSource) and source.sheets else []
        self._typed = {place for row in sample for place, cell in enumerate(row) if isinstance(cell, float)}
        # Enough for a row group of each column; past it, DuckDB spills to disk.
        self._usual_memory = 120 + 4 * len(source.columns)  # MB
        connection.execute(f"SET memory_limit = '{self._usual_memory}MB'; SET threads = 2")
        if isinstance(source, ParquetSource):
            query = f"CREATE TABLE source AS SELECT *, NULL::VARCHAR AS misfit FROM {source.table}"
            engine.watched(connection, msg("Reading"), query, source.parameters(folder))
        elif isinstance(source, GridSource):
            self._load_grid(source, folder / "rows.csv")
        else:
            raise InputError(
                msg("A batch is read from CSV, Excel or Parquet. Save the tables in one of those."), "data"
            )
        self.size: int = connection.execute("SELECT count(*) FROM source").fetchall()[0][0]
        self._added: list[str] = []

    def _load_grid(self, source: GridSource, copy: Path) -> None:
        with copy.open("w", encoding="utf-8", newline="") as file:
            write = csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_ALL).writerow
            for line in source.lines():
                cells = list(map(_as_typed, line.cells)) if source.sheets else line.cells
                if len(cells) == source.width:
                    write([*cells, ""])
                else:
                    write([*source.fitted(cells), say(source.misfit(line) or "")])
        parameters = engine.text_parameters(engine.literal_path(copy, copy.parent), ",", 0, source.width + 1)
        query = f"CREATE TABLE source AS SELECT * RENAME (c{source.width} AS misfit) FROM {engine.READ_TEXT}"
        engine.watched(self._connection, msg("Reading"), query, parameters)

    def chunks(self, columns: Sequence[Column]) -> Iterator[tuple[list[Any], list[str | None]]]:
        """The numbers in these columns, with nan for a cell that has none, and each row's problem if it has one."""
        cells = [f"trim(c{column.place}::VARCHAR)" for column in columns]
        plain = [f"regexp_full_match({cell}, '{_PLAIN_NUMBER}')" for cell in cells]
        if not self._from_text:
            plain = [f"typeof(c{c.place}) != 'VARCHAR' OR {each}" for c, each in zip(columns, plain, strict=True)]
        numbers = [
            f"CASE WHEN {test} THEN try_cast({cell} AS DOUBLE) END" for cell, test in zip(cells, plain, strict=True)
        ]
        within = f"FROM source WHERE rowid >= $start AND rowid < $start + {CHUNK}"
        listing = ", ".join(f"coalesce({number}, 'nan') AS n{place}" for place, number in enumerate(numbers))
        odd = " OR ".join(f"isnan(n{place})" for place in range(len(columns)))
        for start in range(0, max(self.size, 1), CHUNK):
            progress.report(msg("Calculating"), start / max(self.size, 1))
            found = self._connection.execute(f"SELECT {listing} {within} ORDER BY rowid", {"start": start}).fetchnumpy()
            values = [np.array(each, dtype=np.float64) for each in found.values()]
            problems: list[str | None] = [None] * values[0].size
            query = (
                f"SELECT rowid - $start, misfit, {', '.join(cells)}, {listing} {within} AND (misfit IS NOT NULL OR "
                f"{odd})"
            )
            for row, misfit, *texts in self._connection.execute(query, {"start": start}).fetchall():
                problems[row] = misfit
                for column, each, text in zip(columns, values, texts, strict=False):
                    if np.isnan(each[row]):
                        each[row], problem = self._read(column, text or "")
                        problems[row] = problems[row] or problem
            yield values, problems

    def _read(self, column: Column, text: str) -> tuple[float, str | None]:
        found = readings(text)
        if found.either is None:
            fault = msg("{column} is missing") if is_missing(key_of(text)) else msg("{column} is {value}, not a number")
            return np.nan, say(fault.given(column=column.name, value=quoted(text)))
        if not found.ambiguous or column.place in self._typed:
            return found.either, None
        if self._decimal is None:
            fault = msg(
                "{column} is {value}, which has two readings: say which mark is the decimal one, with `decimal`"
            )
            return np.nan, say(fault.given(column=column.name, value=text), as_flag)
        return (found.comma or 0.0) if self._decimal == "," else found.either, None

    def add(self, numbers: Mapping[str, Any], problems: Sequence[str | None]) -> None:
        """Append a chunk of results."""
        chunk = {f"r{place}": values for place, values in enumerate(numbers.values())}
        reasons = list(dict.fromkeys(problems))
        places = {reason: place + 1 for place, reason in enumerate(reasons)}
        chunk["reason"] = np.array([places[problem] for problem in problems], dtype=np.int64)
        self._connection.register("chunk", chunk)
        action = "INSERT INTO results" if self._added else "CREATE TABLE results AS"
        query = f"{action} SELECT * EXCLUDE reason, ($reasons::VARCHAR[])[reason] AS problem FROM chunk"
        self._connection.execute(query, {"reasons": reasons})
        self._connection.unregister("chunk")
        self._added = list(numbers)

    def write(self, path: Path, last: Mapping[str, Any], *, parquet: bool) -> None:
        """Write the input's columns, the results, the `last` whole columns, and the problems."""
        extra = [f"e{place}" for place in range(len(last))]
        if last:
            self._connection.register("extra", dict(zip(extra, last.values(), strict=True)))
        results = [f"nullif({name}, 'nan')" for name in (*(f"r{place}" for place in range(len(self._added))), *extra)]
        cells = [*(self._as_written(column, parquet) for column in self._columns), *results, "problem"]
        listing = ", ".join(f"{cell} AS o{place}" for place, cell in enumerate(cells))
        names = _distinct([*(column.name for column in self._columns), *self._added, *last, "problem"])
        if not parquet:
            names = [f"'{name}" if re.match(FORMULA_START, name) else name for name in names]
        tables = ["source", "results", "extra"] if last else ["source", "results"]
        rows = self._connection.sql(f"SELECT {listing} FROM {' POSITIONAL JOIN '.join(tables)}")
        named = rows.select(*(ColumnExpression(f"o{place}").alias(name) for place, name in enumerate(names)))
        progress.report(msg("Writing"), 0)
        if parquet:
            self._make_room()
        try:
            (named.write_parquet if parquet else named.write_csv)(str(path), use_tmp_file=False)
        except duckdb.IOException as error:
            raise OSError(str(error)) from None

    def _make_room(self) -> None:
        """Each thread holds a whole row group of Parquet, in a few copies, so long text needs more than the usual."""
        widths = " + ".join(f"coalesce(max(strlen(c{column.place}::VARCHAR)), 0)" for column in self._columns)
        widest = self._connection.execute(f"SELECT {widths} FROM source").fetchall()[0][0]
        self._connection.execute(
            f"SET memory_limit = '{self._usual_memory + 8 * widest * min(self.size, CHUNK) // 10**6}MB'"
        )

    def _as_written(self, column: Column, parquet: bool) -> str:
        cell = f"c{column.place}"
        if not parquet:
            text = f"{cell}::VARCHAR"
            if not self._from_text:  # a count that is stored as a float is still 279, not 279.0
                whole = f"regexp_replace({text}, '\\.0$', '')"
                text = f"CASE WHEN typeof({cell}) IN ('DOUBLE', 'FLOAT') THEN {whole} ELSE {text} END"
            risky = f"regexp_matches({text}, '{FORMULA_START}') AND NOT regexp_full_match({text}, '{ANY_NUMBER}')"
            return f"CASE WHEN {risky} THEN '''' || {text} ELSE {text} END"
        if self._from_text:
            counts = self._connection.execute(
                f"SELECT bool_and(regexp_full_match({cell}, '{_WHOLE_NUMBER}')) FROM source"
            )
            return f"{cell}::BIGINT" if counts.fetchall()[0][0] else cell
        return cell


def _as_typed(cell: object) -> object:
    """A sheet keeps every number as a float."""
    return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16 else cell


def _distinct(names: Sequence[str]) -> list[str]:
    """The input keeps its names; a result whose name is taken gets a number."""
    taken: dict[str, str] = {}
    for name in names:
        free = name
        number = 1
        while free.casefold() in taken:
            number += 1
            free = f"{name}_{number}"
        taken[free.casefold()] = free
    return list(taken.values())


@contextmanager
def staged(source: Source, decimal: str | None) -> Iterator[Staged]:
    with engine.connected(on_disk=True) as (connection, folder):
        try:
            yield Staged(connection, source, folder, decimal)
        except duckdb.Error as error:
            raise InputError(
                msg(
                    "The batch could not be done: {error}. Check the file and free disk space.",
                    error=quoted(str(error), 200),
                )
            ) from None
