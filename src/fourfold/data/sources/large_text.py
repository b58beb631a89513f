"""A large text file counted by DuckDB, but only where that must give what the careful reader would."""

import codecs
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

import duckdb

from fourfold.data.parsing.vocabulary import MAY_BE_TOTAL, text_of
from fourfold.data.sources import engine
from fourfold.data.sources.computed import expressions_in
from fourfold.data.sources.grid import GridSource
from fourfold.data.sources.lines import BLANK, keys_in
from fourfold.data.sources.source import SAMPLE_ROWS, Row, Tally, TallyKey

_CHUNK = 1 << 20
_ROWS_AT_ONCE = 2048
# A first cell that starts with a digit and cannot end in "total". Most are ids, and this is far quicker than a pattern.
_SURELY_DATA = "c0 >= '0' AND c0 < ':' AND NOT contains(c0, 'l') AND NOT contains(c0, 'L')"
_MOST_ENDINGS = 1_000_000
_MOST_CELLS_SKIPPED = 5
# DuckDB takes these for part of the value, or lets them pass where Python does not.
_PADDED_QUOTES = (b'  "', b'" ', b'"\xc2\xa0')


def _has_padded_quotes(text: bytes) -> bool:
    return b'"' in text and any(each in text for each in _PADDED_QUOTES)


def has_plain_bytes(path: Path) -> bool:
    """DuckDB looks only at the columns that it is asked for, so it would miss a fault in the others."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    held = b""
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK):
            seam, held = held + chunk[:2], chunk[-2:]
            if b"\0" in chunk or _has_padded_quotes(seam) or _has_padded_quotes(chunk):
                return False
            try:
                if not chunk.isascii() or decoder.getstate()[0]:
                    decoder.decode(chunk)
            except UnicodeError:
                return False
    return True


def _non_data_pattern(grid: GridSource) -> str:
    """A pattern for the first cell of a total, a repeated header or an empty row, however it is spelt."""
    name = re.sub(r"[^a-z]+|ss", ".*", next(iter(keys_in(grid.header.cells).values())))
    return rf"{MAY_BE_TOTAL}|^[\pZ\pC]*({name}[\pZ\pC]*)?$"


def _has_non_data(connection: engine.Connection, grid: GridSource, parameters: dict[str, Any]) -> bool:
    first = ", ".join(f"nullif(trim(c{place}, $blank), '')" for place in range(grid.width))
    query = f"FROM {engine.READ_TEXT} WHERE regexp_matches(coalesce({first}, ''), $non_data)"
    suspects = connection.execute(query, parameters | {"blank": BLANK})
    while rows := suspects.fetchmany(_ROWS_AT_ONCE):
        if any(not keys_in(row) or grid.repeats_header(row) or grid.totals.include(row) for row in rows):
            return True
    return False


def _by_endings(
    grid: GridSource, sets: Sequence[Sequence[TallyKey]], alarm: str, parameters: dict[str, Any]
) -> tuple[str, dict[str, Any]] | None:
    """A table of the lines' distinct endings, if few of them can hold all that is counted, as after an id and a date.

    Cutting every line into cells is most of the work, and this cuts each ending only once. A quotation mark or a line
    of another width stops the query.
    """
    keys = [key for each in sets for key in each]
    if expressions_in(sets):
        return None
    first = min((key.column.place for key in keys), default=0)
    if not 0 < first <= min(_MOST_CELLS_SKIPPED, grid.width - 4) or any(key.summed or key.measurements for key in keys):
        return None
    if math.prod(grid.cardinalities()[first:]) > _MOST_ENDINGS:
        return None
    lines = (
        f"(SELECT c0 AS line, instr(c0, $mark) AS cut FROM {engine.READ_TEXT.replace(engine.QUOTES, engine.NO_QUOTES)})"
    )
    rest = f"(SELECT left(line, cut - 1) AS c0, line, substr(line, cut + 1) AS rest FROM {lines} WHERE line NOTNULL)"
    for _ in range(first - 1):
        rest = f"(SELECT c0, line, substr(rest, instr(rest, $mark) + 1) AS rest FROM {rest})"
    endings = (
        f"(SELECT string_split(rest, $mark) AS cells, count(*) AS copies, bool_or({alarm}) AS alarm, "
        f"bool_or(contains(line, '\"')) AS quoted FROM {rest} GROUP BY rest)"
    )
    cells = ", ".join(f"cells[{place - first + 1}] AS c{place}" for place in range(first, grid.width))
    is_whole = f"CASE WHEN len(cells) = {grid.width - first} AND NOT quoted THEN true ELSE error('') END"
    whole_lines = {"mark": parameters["delimiter"], "delimiter": "\x01", "columns": {"c0": "VARCHAR"}}
    return f"(SELECT {cells}, copies, alarm FROM {endings} WHERE {is_whole})", parameters | whole_lines


def tally_text(
    path: Path, delimiter: str, grid: GridSource, sets: Sequence[Sequence[TallyKey]], limit: int | None
) -> list[Tally] | None:
    """None if DuckDB finds anything amiss, or the file has rows that are not data: the careful reader then decides."""

    def texts(rows: Sequence[Row]) -> list[list[str]]:
        return [[text_of(cell) for cell in row] for row in rows]

    skipped = grid.header.number + sum(str(cell).count("\n") for cell in grid.header.cells)
    sample = grid.sample[:5]
    with engine.connected() as (connection, folder), suppress(duckdb.Error, UnicodeError):
        parameters = engine.text_parameters(engine.literal_path(path, folder), delimiter, skipped, grid.width)
        first_rows = connection.execute(f"FROM {engine.READ_TEXT} LIMIT {len(sample)}", parameters).fetchall()
        if texts(first_rows) != texts(sample):
            return None
        with path.open("rb") as file:
            has_quotes = b'"' in b"".join(islice(file, skipped + SAMPLE_ROWS))
        parameters["non_data"] = _non_data_pattern(grid)
        kinds = ["VARCHAR"] * grid.width
        alarm = "regexp_matches(coalesce(c0, ''), $non_data)"
        if not text_of(grid.header.cells[0])[:1].isdigit():
            alarm = f"CASE WHEN {_SURELY_DATA} THEN false ELSE {alarm} END"
        table = f"(FROM {engine.READ_TEXT} LIMIT {limit})" if limit else engine.READ_TEXT
        cardinalities = grid.cardinalities()
        counted = None
        if not limit and not has_quotes and (endings := _by_endings(grid, sets, alarm, parameters)):
            with suppress(duckdb.Error):
                counted = engine.count_rows(connection, *endings, kinds, cardinalities, sets, "alarm", "copies")
        tallies, alarmed = counted or engine.count_rows(
            connection, table, parameters, kinds, cardinalities, sets, alarm
        )
        if alarmed and not limit and _has_non_data(connection, grid, parameters):
            return None
        return tallies
    return None
