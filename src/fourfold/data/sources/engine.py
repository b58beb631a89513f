"""Counting in DuckDB. Columns are known to it only by position, and paths and numbers only as parameters."""

import glob
import math
import re
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb
import numpy as np

from fourfold.data.sources.computed import appended, expressions_in
from fourfold.data.sources.computed_sql import with_computed
from fourfold.data.sources.decoding import LONGEST_LINE
from fourfold.data.sources.source import SAMPLE_ROWS, Coded, Row, Tally, TallyKey
from fourfold.data.sources.uncounted import MOST_LISTED, may_be_uncounted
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
_MOST_COUNTED = 1_000_000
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
    try:
        link.symlink_to(resolved)
    except OSError:
        return glob.escape(str(resolved))
    return str(link)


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


def _folded(field: TallyKey, name: str, kind: str, parameters: dict[str, Any]) -> tuple[str, str]:
    """The expression to group a field by, and the one to sum."""
    cell = _cell(field.column.place, kind)
    if not (field.cut or field.summed):
        return cell, "NULL"
    if kind == "VARCHAR":
        # Only decimals with one reading are folded, each under a stand-in with its own mark, which keeps the evidence
        # of the column's decimal mark.
        plain = f"regexp_full_match({cell}, '{'-?' if field.cut else ''}({_PLAIN_DECIMAL})')"
        number = f"replace({cell}, ',', '.')::DOUBLE"

        def as_cell(value: str) -> str:
            return f"replace(printf('%.16e', {value}), '.', CASE WHEN contains({cell}, ',') THEN ',' ELSE '.' END)"

        def stand_in(side: str, value: float) -> str:
            parameters[name + side] = f"{value:.4f}"
            return f"CASE WHEN contains({cell}, ',') THEN replace(${name}{side}, '.', ',') ELSE ${name}{side} END"

    elif _NUMERIC.fullmatch(kind):
        cell = number = f"{cell}::DOUBLE"
        plain = f"isfinite({cell})" if field.cut else f"isfinite({cell}) AND {cell} >= 0"

        def as_cell(value: str) -> str:
            return value

        def stand_in(side: str, value: float) -> str:
            parameters[name + side] = value
            return f"${name}{side}"

    else:
        return cell, "NULL"
    if field.cut is None:
        return f"CASE WHEN {plain} THEN {stand_in('zero', 0.0)} ELSE {cell} END", f"CASE WHEN {plain} THEN {number} END"
    for place, ends in enumerate(field.cut.spared_ranges):
        parameters[f"{name}from{place}"], parameters[f"{name}to{place}"] = ends
        plain += f" AND try({number}) NOT BETWEEN ${name}from{place} AND ${name}to{place}"
    if window := field.cut.window:
        parameters |= {f"{name}low": window.low, f"{name}high": window.high}
        held = f"least(greatest({number}, ${name}low), ${name}high)"
        if window.step:
            parameters[f"{name}step"], held = window.step, f"floor({held} / ${name}step) * ${name}step"
        return f"CASE WHEN {plain} THEN {as_cell(held)} ELSE {cell} END", "NULL"
    parameters[name], (low, high) = field.cut.at, field.cut.stand_ins
    is_high = f"{number} {'>=' if field.cut.at_is_high else '>'} ${name}"
    sides = f"CASE WHEN {is_high} THEN {stand_in('high', high)} ELSE {stand_in('low', low)} END"
    return f"CASE WHEN {plain} THEN {sides} ELSE {cell} END", "NULL"


def _bundles(sets: Sequence[Sequence[TallyKey]], cardinalities: Sequence[int]) -> list[frozenset[TallyKey]]:
    """The fields that each set is counted by. Sets with few values share one, since every grouping costs time."""
    bundles: list[set[TallyKey]] = []
    owners = []
    for fields in sets:
        if (
            not bundles
            or math.prod(cardinalities[each.column.place] for each in bundles[-1] | {*fields}) > _MOST_COMBINED
        ):
            bundles.append(set())
        bundles[-1].update(fields)
        owners.append(len(bundles) - 1)
    return [frozenset(bundles[owner]) for owner in owners]


def _as_number(cell: str, kind: str) -> str:
    """Null unless the cell is a number that has one reading."""
    if kind == "VARCHAR":
        return rf"CASE WHEN regexp_full_match({cell}, '-?\d{{1,15}}(\.\d{{1,30}})?') THEN {cell}::DOUBLE END"
    return f"CASE WHEN isfinite({cell}::DOUBLE) THEN {cell}::DOUBLE END"


def _uncounted(
    connection: Connection,
    table: str,
    parameters: dict[str, Any],
    kinds: Sequence[str],
    cardinalities: Sequence[int],
    fields: Sequence[TallyKey],
    alarm: str,
) -> tuple[list[Tally], bool] | None:
    """Every row, for a model of measurements. Only the cells that are neither numbers nor common become objects."""
    kind_of = {each: kinds[each.column.place] for each in fields}
    measured = [
        each.measurements
        and cardinalities[each.column.place] > MOST_LISTED
        and (kind == "VARCHAR" or _NUMERIC.fullmatch(kind))
        for each, kind in kind_of.items()
    ]
    has_commas = any(each.measurements and not each.has_point and kind == "VARCHAR" for each, kind in kind_of.items())
    if has_commas or not may_be_uncounted(fields):
        return None
    if not any(measured) and math.prod(cardinalities[each.column.place] for each in fields) < _MOST_COUNTED:
        return None
    keys = (
        f"({_folded(each, f'k{place}_', kind, parameters)[0]}) AS k{place}"
        for place, (each, kind) in enumerate(kind_of.items())
    )
    keyed = f"(SELECT {', '.join(keys)}, {alarm} AS alarm FROM {table})"
    first = connection.execute(f"FROM {keyed} LIMIT {SAMPLE_ROWS}", parameters).fetchall()
    known, codes = list[list[Any]](), []
    for place, kind in enumerate(kind_of.values()):
        common = Counter(row[place] for row in first if row[place] is not None and row[place] == row[place])
        known.append([] if measured[place] else [cell for cell, _ in common.most_common(MOST_LISTED)])
        if known[-1]:
            parameters[f"known{place}"] = known[-1]
        listed = f"list_position($known{place}, k{place})::UTINYINT" if known[-1] else "NULL::UTINYINT"
        codes.append(f"{_as_number(f'k{place}', kind) if measured[place] else listed} AS n{place}")
    places = range(len(fields))
    odd = " OR ".join(f"(n{place} IS NULL AND k{place} IS NOT NULL)" for place in places)
    others = ", ".join(f"k{place} := CASE WHEN n{place} IS NULL THEN k{place} END" for place in places)
    query = (
        f"SELECT {', '.join(f'n{place}' for place in places)}, alarm, CASE WHEN {odd} THEN struct_pack({others}) END "
        f"AS odd "
        f"FROM (SELECT *, {', '.join(codes)} FROM {keyed})"
    )
    arrays = watched(connection, msg("Reading"), query, parameters, Connection.fetchnumpy)
    rare = np.flatnonzero(~np.ma.getmaskarray(arrays["odd"]))
    rest, columns = np.ma.getdata(arrays["odd"])[rare], []
    for place in places:
        found, cells = arrays.pop(f"n{place}"), {cell: at for at, cell in enumerate([None, *(known[place] or [0.0])])}
        index = (~np.ma.getmaskarray(found) if measured[place] else np.ma.filled(found, 0)).astype(np.int32)
        own = np.ma.getmaskarray(found)[rare]
        index[rare[own]] = [cells.setdefault(each[f"k{place}"], len(cells)) for each in rest[own]]
        if measured[place] and (len(cells) > MOST_LISTED or any("," in str(cell) for cell in cells)):
            return None  # it may be text, or have another decimal mark, and every cell is evidence of that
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
    """The tallies, and whether any row sets off the `alarm`. A row of the table stands for its `copies`."""
    if expressions := expressions_in(sets):
        parameters, width = dict(parameters), len(kinds)
        cells = [(_cell(*each), each[1] != "BOOLEAN" and not _NUMERIC.fullmatch(each[1])) for each in enumerate(kinds)]
        table = with_computed(table, parameters, expressions, cells)
        counts = ", ".join(f"count(DISTINCT c{width + place})" for place in range(len(expressions)))
        query = f"SELECT {counts}, bool_or({alarm}) FROM (FROM {table} LIMIT {SAMPLE_ROWS})"
        cardinalities = [
            *cardinalities,
            *(each + 1 for each in connection.execute(query, parameters).fetchall()[0][:-1]),
        ]
        kinds, sets = [*kinds, *["DOUBLE"] * len(expressions)], appended(sets, width)
    if found_whole := len(sets) == 1 and _uncounted(
        connection, table, dict(parameters), kinds, cardinalities, sets[0], alarm
    ):
        return found_whole
    names = {field: f"k{place}" for place, field in enumerate(dict.fromkeys(field for each in sets for field in each))}
    parameters, keys, summed = dict(parameters), [], "NULL"
    for field, name in names.items():
        key, amount = _folded(field, f"{name}_", kinds[field.column.place], parameters)
        keys.append(f"({key}) AS {name}")
        summed = amount if amount != "NULL" else summed
    bundles = _bundles(sets, cardinalities)
    grouping = ", ".join(f"({', '.join(names[field] for field in bundle)})" for bundle in dict.fromkeys(bundles))
    marks = ", ".join(f"grouping({name})" for name in names.values())
    total = "0" if summed == "NULL" else "coalesce(fsum(amount), 0)"
    size = "count(*)" if copies == "1" else "sum(copies)"
    query = (
        f"SELECT {', '.join(names.values())}, bool_or(alarm), concat({marks}), {size}, {total} "
        f"FROM (SELECT {', '.join(keys)}, ({summed})::DOUBLE AS amount, {alarm} AS alarm, {copies} AS copies "
        f"FROM {table}) GROUP BY GROUPING SETS ({grouping})"
    )
    found: dict[str, list[Any]] = {}
    for row in watched(connection, msg("Counting"), query, parameters):
        found.setdefault(row[-3], []).append(row)
    tallies = []
    for fields, bundle in zip(sets, bundles, strict=True):
        places, rows, sums = [list(names).index(field) for field in fields], Counter[Row](), dict[Row, float]()
        for row in found.get("".join("0" if field in bundle else "1" for field in names), []):
            values = tuple(row[place] for place in places)
            rows[values] += row[-2]
            sums[values] = sums.get(values, 0.0) + row[-1]
        tallies.append(Tally(list(rows), list(rows.values()), list(sums.values())))
    return tallies, any(row[-4] for rows in found.values() for row in rows)
