"""Which Parquet files in a folder hold its rows. A Delta table also keeps replaced ones, and its log says which."""

import json
import os
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import duckdb

from fourfold.data.sources import engine
from fourfold.errors import InputError
from fourfold.model.message import listed, msg
from fourfold.model.remark import Remark
from fourfold.model.user_text import quoted

_COMMIT = re.compile(r"(\d{20})\.json")
_CHECKPOINT = re.compile(r"(\d{20})\.checkpoint(?:\.\d{10}\.(\d{10}))?\.parquet")


def _is_parquet(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"PAR1"


def _files_under(folder: Path) -> Iterator[Path]:
    """Spark and Arrow keep their own records in files whose names start with a dot or an underscore."""
    seen = {folder.resolve()}
    for place, folders, names in os.walk(folder, followlinks=True):
        inner = {Path(place, name).resolve(): name for name in folders if name[0] not in "._"}
        folders[:] = [name for real, name in inner.items() if real not in seen]
        seen.update(inner)
        yield from (Path(place, name) for name in names if name[0] not in "._")


def _managed(folder: Path, kind: str) -> InputError:
    fault = msg(
        "{name} is a table in the {kind} format, and fourfold cannot tell which of its rows are current. Export it as "
        "one Parquet file, or read it as a data frame with its own library."
    )
    return InputError(fault.given(name=quoted(str(folder), 200), kind=kind), "data")


def _checkpoint_actions(parts: list[Path]) -> Iterator[dict[str, Any]]:
    with engine.connected() as (connection, scratch):
        log = engine.literal_path(parts[0].parent, scratch)
        found = connection.execute(
            "SELECT COLUMNS('^(add|metaData|sidecar)$') FROM read_parquet($path, hive_partitioning=false, "
            "union_by_name=true)",
            {"path": [f"{log}/{part.name}" for part in parts]},
        )
        names = [each[0] for each in found.description]
        for row in found.fetchall():
            yield dict(zip(names, row, strict=True))


def _actions(log: Path) -> Iterator[dict[str, Any]]:
    """Those of the last whole checkpoint, and of each commit since. ValueError if any is lost."""
    commits: dict[int, Path] = {}
    checkpoints: dict[tuple[int, int], list[Path]] = {}
    for path in sorted(log.iterdir()):
        if found := _COMMIT.fullmatch(path.name):
            commits[int(found[1])] = path
        elif found := _CHECKPOINT.fullmatch(path.name):
            checkpoints.setdefault((int(found[1]), int(found[2] or 1)), []).append(path)
    whole = {version: parts for (version, size), parts in checkpoints.items() if len(parts) == size}
    start = max(whole, default=-1)
    later = sorted(version for version in commits if version > start)
    if any(after != before + 1 for before, after in pairwise([start, *later])):
        raise ValueError
    if whole:
        yield from _checkpoint_actions(whole[start])
    for version in later:
        yield from map(json.loads, filter(bytes.strip, commits[version].read_bytes().splitlines()))


def _current_in_delta(table: Path) -> set[Path]:
    """ValueError if rows are deleted inside files, or columns are stored under other names."""
    current: dict[str, dict[str, Any]] = {}
    for action in _actions(table / "_delta_log"):
        if removed := action.get("remove"):
            # One commit may add a file again with some rows deleted, and remove its earlier entry.
            if current.get(removed["path"], {}).get("deletionVector") == removed.get("deletionVector"):
                current.pop(removed["path"], None)
        elif added := action.get("add"):
            current[added["path"]] = added
        settings = (action.get("metaData") or {}).get("configuration") or {}
        if action.get("sidecar") or settings.get("delta.columnMapping.mode", "none") != "none":
            raise ValueError
    if any(each.get("deletionVector") for each in current.values()):
        raise ValueError
    return {table / unquote(name) for name in current}


def _current(folder: Path, files: list[Path]) -> list[Path]:
    """The folder may be a whole table, or one of its partitions."""
    real = table = folder.resolve()
    while "=" in table.name and not (table / "_delta_log").is_dir():
        table = table.parent
    if (table / ".hoodie").is_dir():
        raise _managed(folder, "Hudi")
    if any(((table.parent if table.name == "data" else table) / "metadata").glob("*.metadata.json")):
        raise _managed(folder, "Iceberg")
    if not (table / "_delta_log").is_dir():
        if inner := next(real.glob("*/**/_delta_log"), None):
            raise _managed(inner.parent, "Delta")
        return files
    try:
        listed_in_log = _current_in_delta(table)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, duckdb.Error):
        raise _managed(folder, "Delta") from None
    current = [each for each in files if real / each.relative_to(folder) in listed_in_log]
    if not current or len(current) != sum(real == table or real in each.parents for each in listed_in_log):
        raise _managed(folder, "Delta")
    return current


def _keys(part: Path) -> list[str]:
    return [name.partition("=")[0] for name in part.parent.parts if "=" in name]


def parts_of(folder: Path) -> list[Path]:
    """The files to read, from the folder."""
    files = _current(folder, sorted(_files_under(folder)))
    if not files or not all(each.is_file() and _is_parquet(each) for each in files):
        fault = msg("{name} is a folder, and is read only if it holds just Parquet files. Give the path of one file.")
        raise InputError(fault.given(name=quoted(str(folder), 200)), "data")
    parts = [each.relative_to(folder) for each in files]
    if odd := next((each for each in parts if sorted(_keys(each)) != sorted(_keys(parts[0]))), None):
        fault = msg(
            "The files {one} and {other} are not in folders that name the same columns. Move one of them away, or "
            "give the path of one folder."
        )
        raise InputError(fault.given(one=quoted(parts[0].as_posix(), 200), other=quoted(odd.as_posix(), 200)), "data")
    return parts


def subfolder_notes(parts: list[Path]) -> list[Remark]:
    """A plain subfolder may hold more rows, or a copy of the same ones."""
    plain = sorted({part.parent.as_posix() for part in parts if any("=" not in each for each in part.parent.parts)})
    text = msg("The files in subfolders were read too: {folders}.", folders=listed(map(quoted, plain), most=5))
    return [Remark("subfolders", text)] if plain else []
