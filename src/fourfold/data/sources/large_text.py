"""A large text file counted by DuckDB, but only where that must give what the careful reader would."""

import codecs
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import duckdb

from fourfold.data.sources import engine
from fourfold.data.sources.grid import GridSource
from fourfold.data.sources.lines import BLANK, keys_in
from fourfold.data.sources.source import Row, Tally, TallyKey
from fourfold.data.vocabulary import MAY_BE_TOTAL, text_of

_CHUNK = 1 << 20
_ROWS_AT_ONCE = 2048
# A first cell that starts with a digit and cannot end in "total". Most are ids, and this is far quicker than a pattern.
_SURELY_DATA = "c0 >= '0' AND c0 < ':' AND NOT contains(c0, 'l') AND NOT contains(c0, 'L')"
# DuckDB takes these for part of the value, or lets them pass where Python does not.
_PADDED_QUOTES = (b'  "', b'" ', b'"\xc2\xa0')


def has_plain_bytes(path: Path) -> bool:
    """DuckDB looks only at the columns that it is asked for, so it would miss a fault in the others."""
    decoder, held = codecs.getincrementaldecoder("utf-8")(), b""
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK):
            seam, held = held + chunk[:2], chunk[-2:]
            if b"\0" in chunk or any(each in part for part in (seam, chunk) if b'"' in part for each in _PADDED_QUOTES):
                return False
            try:
                if not chunk.isascii() or decoder.getstate()[0]:
                    decoder.decode(chunk)
            except UnicodeError:
                return False
    return True


def _may_be_aside(grid: GridSource) -> str:
    """A pattern for the first cell of a total, a repeated header or an empty row, however it is spelt."""
    name = re.sub(r"[^a-z]+|ss", ".*", next(iter(keys_in(grid.header.cells).values())))
    return rf"{MAY_BE_TOTAL}|^[\pZ\pC]*({name}[\pZ\pC]*)?$"


def _has_asides(connection: engine.Connection, grid: GridSource, parameters: dict[str, Any]) -> bool:
    first = ", ".join(f"nullif(trim(c{place}, $blank), '')" for place in range(grid.width))
    query = f"FROM {engine.READ_TEXT} WHERE regexp_matches(coalesce({first}, ''), $aside)"
    suspects = connection.execute(query, parameters | {"blank": BLANK})
    while rows := suspects.fetchmany(_ROWS_AT_ONCE):
        if any(not keys_in(row) or grid.repeats_header(row) or grid.totals.include(row) for row in rows):
            return True
    return False


def tally_text(
    path: Path, delimiter: str, grid: GridSource, sets: Sequence[Sequence[TallyKey]], limit: int | None
) -> list[Tally] | None:
    """None if DuckDB finds anything amiss, or the file has rows that are not data: the careful reader then decides."""

    def texts(rows: Sequence[Row]) -> list[list[str]]:
        return [[text_of(cell) for cell in row] for row in rows]

    skipped, sample = grid.header.number + sum(str(cell).count("\n") for cell in grid.header.cells), grid.sample[:5]
    with engine.connected() as (connection, folder), suppress(duckdb.Error, UnicodeError):
        parameters = engine.text_parameters(engine.literal_path(path, folder), delimiter, skipped, grid.width)
        if texts(connection.execute(f"FROM {engine.READ_TEXT} LIMIT {len(sample)}", parameters).fetchall()) != texts(
            sample
        ):
            return None
        parameters["aside"], kinds = _may_be_aside(grid), ["VARCHAR"] * grid.width
        alarm = "regexp_matches(coalesce(c0, ''), $aside)"
        if not text_of(grid.header.cells[0])[:1].isdigit():
            alarm = f"CASE WHEN {_SURELY_DATA} THEN false ELSE {alarm} END"
        table = f"(FROM {engine.READ_TEXT} LIMIT {limit})" if limit else engine.READ_TEXT
        tallies, alarmed = engine.count_rows(connection, table, parameters, kinds, grid.variety(), sets, alarm)
        return None if alarmed and not limit and _has_asides(connection, grid, parameters) else tallies
    return None
