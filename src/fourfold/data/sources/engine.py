"""Counting in DuckDB. Columns are known to it only by position, and paths and numbers only as parameters."""

import glob
import math
import re
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import Any

import duckdb
import numpy as np

from fourfold.data.sources.computed import appended, expressions_in
from fourfold.data.sources.computed_sql import with_computed
from fourfold.data.sources.decoding import LONGEST_LINE
from fourfold.data.sources.source import SAMPLE_ROWS, Coded, Tally, TallyKey
from fourfold.data.sources.uncounted import MOST_LISTED, may_be_text, may_be_uncounted
from fourfold.model import progress
from fourfold.model.message import Text, msg

Connection = duckdb.DuckDBPyConnection

QUOTES, NO_QUOTES = "quote='\"', escape='\"'", "quote='', escape=''"
READ_TEXT = (
    f"read_csv($path, auto_detect=false, header=false, skip=$skip, delim=$delimiter, {QUOTES}, "
    "columns=$columns, compression='none', hive_partitioning=false, strict_mode=true, max_line_size=$longest)"
)
_SETTINGS = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
_MOST_COMBINED = 1000  # combinations of values that still fit the processor's cache
_MOST_COUNTED = 1_000_000  # combinations; with more, it is quicker to take every row
_ALARM, _MARKS, _SIZE, _TOTAL = range(-4, 0)  # the last columns of a count
_PLAIN_DECIMAL = r"\d{1,15}[.,](\d{1,2}|\d{4,30})|(0|\d{4,15})[.,]\d{3}"
_NUMERIC = re.compile(r"U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?|FLOAT|DOUBLE|DECIMAL\([\d, ]+\)")


@contextmanager
def connected(*, on_disk: bool = False) -> Iterator[tuple[Connection, Path]]:
    """A connection that loads no extensions, and a private folder for whatever it spills."""
    with tempfile.TemporaryDirectory(prefix="fourfold-") as name:
        folder = Path(name)
        settings: dict[str, Any] = _SETTINGS | {"temp_directory": str(folder / "spill")}
        with duckdb.connect(folder / "staged.duckdb" if on_disk else ":memory:", config=settings) as connection:
            connection.execute("SET enable_progress_bar = true; SET enable_progress_bar_print = false")
            yield connection, folder


def literal_path(path: Path, folder: Path) -> str:
    """A name for the file that DuckDB cannot take for a pattern or an address."""
    resolved = path.resolve()
    if not glob.has_magic(str(resolved)) and str(resolved).isprintable():
        return str(resolved)
    link = folder / "input"
    with suppress(OSError):  # Windows keeps links for administrators
        link.symlink_to(resolved)
    return str(link) if link.exists() else glob.escape(str(resolved))


def text_parameters(path: str, delimiter: str, skip: int, width: int) -> dict[str, Any]:
    columns = {f"c{place}": "VARCHAR" for place in range(width)}
    return {"path": path, "delimiter": delimiter, "skip": skip, "columns": columns, "longest": LONGEST_LINE}


def by_position(reader: str, width: int) -> str:
    return f"{reader} AS source({', '.join(f'c{place}' for place in range(width))})"


def watched(
    connection: Connection,
    task: Text,
    query: str,
    parameters: dict[str, Any],
    fetch: Callable[[Connection], Any] = Connection.fetchall,
) -> Any:
    """Run a query, reporting its progress and stopping it on an interrupt."""
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(lambda: fetch(connection.execute(query, parameters)))
        try:
            while wait([running], timeout=0.1).not_done:
                progress.report(task, connection.query_progress() / 100)
        except BaseException:
            connection.interrupt()
            raise
        return running.result()


def _cell(place: int, kind: str) -> str:
    if kind == "FLOAT":
        return f"c{place}::VARCHAR::DOUBLE"  # through text, so that a four-byte 0.1 is 0.1
    is_plain = kind in ("VARCHAR", "BOOLEAN", "INTERVAL") or _NUMERIC.fullmatch(kind)
    return f"c{place}" if is_plain else f"c{place}::VARCHAR"


def _folded(key: TallyKey, name: str, kind: str, parameters: dict[str, Any]) -> tuple[str, str]:
    """The expression to group a column by, and the one to sum. The `parameters` that it adds start with `name`."""
    cell = _cell(key.column.place, kind)
    is_text = kind == "VARCHAR"
    if not (key.cut or key.summed) or not (is_text or _NUMERIC.fullmatch(kind)):
        return cell, "NULL"
    if is_text:
        # Only decimals with one reading are folded, each under a stand-in with its own mark, which keeps the evidence
        # of the column's decimal mark.
        plain = f"regexp_full_match({cell}, '{'-?' if key.cut else ''}({_PLAIN_DECIMAL})')"
        number = f"replace({cell}, ',', '.')::DOUBLE"
    else:
        cell = number = f"{cell}::DOUBLE"
        plain = f"isfinite({cell})" if key.cut else f"isfinite({cell}) AND {cell} >= 0"

    def parameter(suffix: str, value: object) -> str:
        parameters[name + suffix] = value
        return f"${name}{suffix}"

    def stand_in(suffix: str, value: float) -> str:
        if not is_text:
            return parameter(suffix, value)
        text = parameter(suffix, f"{value:.4f}")
        return f"CASE WHEN contains({cell}, ',') THEN replace({text}, '.', ',') ELSE {text} END"

    if key.cut is None:
        return f"CASE WHEN {plain} THEN {stand_in('zero', 0.0)} ELSE {cell} END", f"CASE WHEN {plain} THEN {number} END"
    for place, (low, high) in enumerate(key.cut.spared_ranges):
        plain += f" AND try({number}) NOT BETWEEN {parameter(f'from{place}', low)} AND {parameter(f'to{place}', high)}"
    if window := key.cut.window:
        folded = f"least(greatest({number}, {parameter('low', window.low)}), {parameter('high', window.high)})"
        if window.step:
            step = parameter("step", window.step)
            folded = f"floor({folded} / {step}) * {step}"
        if is_text:
            folded = f"replace(printf('%.16e', {folded}), '.', CASE WHEN contains({cell}, ',') THEN ',' ELSE '.' END)"
    else:
        low, high = key.cut.stand_ins
        is_high = f"{number} {'>=' if key.cut.at_is_high else '>'} {parameter('at', key.cut.at)}"
        folded = f"CASE WHEN {is_high} THEN {stand_in('high', high)} ELSE {stand_in('low', low)} END"
    return f"CASE WHEN {plain} THEN {folded} ELSE {cell} END", "NULL"


def _combinations(keys: Iterable[TallyKey], cardinalities: Sequence[int]) -> int:
    return math.prod(cardinalities[key.column.place] for key in keys)


def _grouping_sets(sets: Sequence[Sequence[TallyKey]], cardinalities: Sequence[int]) -> list[frozenset[TallyKey]]:
    """The keys that each set is grouped by. Sets with few values share theirs, since every grouping costs time."""
    groupings: list[set[TallyKey]] = []
    owners = []
    for keys in sets:
        if not groupings or _combinations(groupings[-1].union(keys), cardinalities) > _MOST_COMBINED:
            groupings.append(set())
        groupings[-1].update(keys)
        owners.append(len(groupings) - 1)
    return [frozenset(groupings[owner]) for owner in owners]


def _as_number(cell: str, kind: str) -> str:
    """Null unless the cell is a number that has one reading."""
    if kind == "VARCHAR":
        return rf"CASE WHEN regexp_full_match({cell}, '-?\d{{1,15}}(\.\d{{1,30}})?') THEN {cell}::DOUBLE END"
    return f"CASE WHEN isfinite({cell}::DOUBLE) THEN {cell}::DOUBLE END"


def _commonest(cells: Iterable[Any]) -> list[Any]:
    counts = Counter(cell for cell in cells if cell is not None and cell == cell)
    return [cell for cell, _ in counts.most_common(MOST_LISTED)]


def _uncounted(
    connection: Connection,
    table: str,
    parameters: dict[str, Any],
    kinds: Sequence[str],
    cardinalities: Sequence[int],
    keys: Sequence[TallyKey],
    alarm: str,
) -> tuple[list[Tally], bool] | None:
    """Every row, for a model of measurements. Only the cells that are neither numbers nor common become objects."""
    kind_of = {key: kinds[key.column.place] for key in keys}
    measured = [
        key.measurements
        and cardinalities[key.column.place] > MOST_LISTED
        and (kind == "VARCHAR" or _NUMERIC.fullmatch(kind))
        for key, kind in kind_of.items()
    ]
    has_commas = any(key.measurements and not key.has_point and kind == "VARCHAR" for key, kind in kind_of.items())
    if has_commas or not may_be_uncounted(keys):
        return None
    if not any(measured) and _combinations(keys, cardinalities) < _MOST_COUNTED:
        return None
    selected = (
        f"({_folded(key, f'k{place}_', kind, parameters)[0]}) AS k{place}"
        for place, (key, kind) in enumerate(kind_of.items())
    )
    keyed = f"(SELECT {', '.join(selected)}, {alarm} AS alarm FROM {table})"
    first = connection.execute(f"FROM {keyed} LIMIT {SAMPLE_ROWS}", parameters).fetchall()
    known = [
        [] if is_measured else _commonest(row[place] for row in first) for place, is_measured in enumerate(measured)
    ]
    codes = []
    for place, kind in enumerate(kind_of.values()):
        if measured[place]:
            code = _as_number(f"k{place}", kind)
        elif known[place]:
            parameters[f"known{place}"] = known[place]
            code = f"list_position($known{place}, k{place})::UTINYINT"
        else:
            code = "NULL::UTINYINT"
        codes.append(f"{code} AS n{place}")
    places = range(len(keys))
    odd = " OR ".join(f"(n{place} IS NULL AND k{place} IS NOT NULL)" for place in places)
    others = ", ".join(f"k{place} := CASE WHEN n{place} IS NULL THEN k{place} END" for place in places)
    query = (
        f"SELECT {', '.join(f'n{place}' for place in places)}, alarm, CASE WHEN {odd} THEN struct_pack({others}) END "
        f"AS odd "
        f"FROM (SELECT *, {', '.join(codes)} FROM {keyed})"
    )
    arrays = watched(connection, msg("Reading"), query, parameters, Connection.fetchnumpy)
    rare = np.flatnonzero(~np.ma.getmaskarray(arrays["odd"]))
    odd_rows = np.ma.getdata(arrays["odd"])[rare]
    columns = []
    for place in places:
        found = arrays.pop(f"n{place}")
        is_null = np.ma.getmaskarray(found)
        cells = {cell: code for code, cell in enumerate([None, *(known[place] or [0.0])])}
        index = (~is_null if measured[place] else np.ma.filled(found, 0)).astype(np.int32)
        is_odd = is_null[rare]
        index[rare[is_odd]] = [cells.setdefault(row[f"k{place}"], len(cells)) for row in odd_rows[is_odd]]
        if measured[place] and may_be_text(cells):
            return None
        columns.append(Coded(list(cells), index, np.ma.filled(found, np.nan) if measured[place] else None))
    return [Tally([], np.ones(arrays["alarm"].size), columns=columns)], bool(arrays["alarm"].any())


def count_rows(
    connection: Connection,
    table: str,
    parameters: dict[str, Any],
    kinds: Sequence[str],
    cardinalities: Sequence[int],
    sets: Sequence[Sequence[TallyKey]],
    alarm: str = "false",
    copies: str = "1",
) -> tuple[list[Tally], bool]:
    """The tallies, and whether the condition `alarm` holds in any row. A row of the table stands for its `copies`."""
    parameters = dict(parameters)
    if expressions := expressions_in(sets):
        width = len(kinds)
        cells = [
            (_cell(place, kind), kind != "BOOLEAN" and not _NUMERIC.fullmatch(kind)) for place, kind in enumerate(kinds)
        ]
        table = with_computed(table, parameters, expressions, cells)
        counts = ", ".join(f"count(DISTINCT c{width + place})" for place in range(len(expressions)))
        # The alarm is here only because DuckDB refuses a parameter that is not used.
        query = f"SELECT {counts}, bool_or({alarm}) FROM (FROM {table} LIMIT {SAMPLE_ROWS})"
        *distinct, _ = connection.execute(query, parameters).fetchall()[0]
        cardinalities = [*cardinalities, *(each + 1 for each in distinct)]
        kinds = [*kinds, *["DOUBLE"] * len(expressions)]
        sets = appended(sets, width)
    if len(sets) == 1:
        every_row = _uncounted(connection, table, dict(parameters), kinds, cardinalities, sets[0], alarm)
        if every_row:
            return every_row
    names = {key: f"k{place}" for place, key in enumerate(dict.fromkeys(chain.from_iterable(sets)))}
    selected = []
    summed = "NULL"
    for key, name in names.items():
        folded, amount = _folded(key, f"{name}_", kinds[key.column.place], parameters)
        selected.append(f"({folded}) AS {name}")
        if amount != "NULL":
            summed = amount
    groupings = _grouping_sets(sets, cardinalities)
    grouped_by = ", ".join(f"({', '.join(names[key] for key in each)})" for each in dict.fromkeys(groupings))
    marks = ", ".join(f"grouping({name})" for name in names.values())
    total = "0" if summed == "NULL" else "coalesce(fsum(amount), 0)"
    size = "count(*)" if copies == "1" else "sum(copies)"
    query = (
        f"SELECT {', '.join(names.values())}, bool_or(alarm), concat({marks}), {size}, {total} "
        f"FROM (SELECT {', '.join(selected)}, ({summed})::DOUBLE AS amount, {alarm} AS alarm, {copies} AS copies "
        f"FROM {table}) GROUP BY GROUPING SETS ({grouped_by})"
    )
    found = watched(connection, msg("Counting"), query, parameters)
    by_marks: dict[str, list[Any]] = {}
    for row in found:
        by_marks.setdefault(row[_MARKS], []).append(row)
    tallies = []
    for keys, grouping in zip(sets, groupings, strict=True):
        places = [list(names).index(key) for key in keys]
        rows = by_marks.get("".join("0" if key in grouping else "1" for key in names), [])
        values = [tuple(row[place] for place in places) for row in rows]
        tallies.append(Tally(values, [row[_SIZE] for row in rows], [row[_TOTAL] for row in rows]).merged())
    return tallies, any(row[_ALARM] for row in found)
