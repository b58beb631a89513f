"""The data frames in .rds and .RData files."""

import datetime
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from fourfold.data.parsing.column import Column
from fourfold.data.parsing.vocabulary import key_of, text_of
from fourfold.data.sources import r_objects
from fourfold.data.sources.r_objects import Vector
from fourfold.data.sources.row_source import RowSource
from fourfold.data.sources.sheets import choose_sheet
from fourfold.data.sources.source import Row, Wanted, named_columns
from fourfold.errors import InputError
from fourfold.model.message import msg
from fourfold.model.user_text import plain

_MISSING_INTEGER = -(2**31)
_SECONDS = {"secs": 1, "mins": 60, "hours": 3600, "days": 86400, "weeks": 604800}


def _zone(vector: Vector) -> datetime.tzinfo | None:
    """With no zone of its own, R shows a time in the computer's."""
    name = next(iter(vector.attribute("tzone")), "")
    with suppress(LookupError, ValueError, OSError):
        return datetime.UTC if name in ("UTC", "GMT") else ZoneInfo(name)
    return None


def _converter(vector: Vector) -> Callable[[Any], object] | None:
    classes, levels = vector.attribute("class"), vector.attribute("levels")
    if "factor" in classes:
        return lambda code: levels[code - 1]
    if "Date" in classes:
        return lambda days: datetime.date(1970, 1, 1) + datetime.timedelta(days)
    if "POSIXct" in classes:
        zone = _zone(vector)
        return lambda seconds: datetime.datetime.fromtimestamp(seconds, zone).replace(tzinfo=None)
    if "difftime" in classes:
        return lambda length: datetime.timedelta(seconds=length * _SECONDS[vector.attribute("units")[0]])
    return bool if vector.kind == r_objects.LOGICAL else None


def _cells(vector: Any, height: int) -> list[Any]:
    """A column of lists or a matrix is blank."""
    if not isinstance(vector, Vector) or vector.kind == r_objects.LIST or len(vector.values) != height:
        return [None] * height
    if not isinstance(vector.values, np.ndarray):
        return [each if isinstance(each, str) else None for each in vector.values]
    is_long = "integer64" in vector.attribute("class")
    numbers = (vector.values.view(">i8") if is_long else vector.values).tolist()
    missing = -(2**63) if is_long else None if vector.kind == r_objects.REAL else _MISSING_INTEGER
    cells = [None if each == missing or each != each else each for each in numbers]
    if convert := _converter(vector):
        known = {each: each for each in set(cells)}
        for each in known.keys() - {None}:
            with suppress(OverflowError, ValueError, OSError):  # a date out of range stays a number
                known[each] = convert(each)
        return [known[each] for each in cells]
    return cells


def _described(column: Column, vector: Any) -> Column:
    if not isinstance(vector, Vector):
        return column
    classes, coded = vector.attribute("class"), vector.attributes.get("labels")
    labels = (
        zip(_cells(coded, len(coded.values)), coded.attribute("names"), strict=False)
        if isinstance(coded, Vector)
        else ()
    )
    return replace(
        column,
        labels={key_of(code): plain(text_of(text)) for code, text in labels if code is not None},
        label=plain(text_of(next(iter(vector.attribute("label")), ""))),
        order=vector.attribute("levels") if "factor" in classes else (),
        categorical="factor" in classes,
        order_is_rank="ordered" in classes,
    )


def _height(frame: Vector) -> int:
    """R stores automatic row names as a missing value and minus their number."""
    names = frame.attribute("row.names")
    height = abs(int(names[1])) if len(names) == 2 and names[0] == _MISSING_INTEGER else len(names)
    if not any(isinstance(each, Vector) and len(each.values) == height for each in frame.values):
        raise ValueError
    return height


class RSource(RowSource):
    decimal = "."

    def __init__(self, frame: Vector) -> None:
        self.notes = []
        try:
            named = zip(named_columns(frame.attribute("names")), frame.values, strict=True)
            self.columns, height = [_described(*each) for each in named], _height(frame)
            self._cells = [_cells(each, height) for each in frame.values]
        except (ValueError, LookupError, TypeError):
            raise r_objects.unreadable() from None

    def rows(self) -> Iterator[Row]:
        return zip(*self._cells, strict=True)


def _frames(objects: dict[str, Any]) -> Iterator[tuple[str, Vector]]:
    """Those that stand alone, or in a named list."""
    for name, each in objects.items():
        if isinstance(each, Vector) and each.kind == r_objects.LIST:
            if "data.frame" in map(str, each.attribute("class")):
                yield str(name), each
            else:
                yield from _frames(
                    {
                        f"{name}${inner}".lstrip("$"): part
                        for inner, part in zip(each.attribute("names"), each.values, strict=False)
                    }
                )


def open_r(path: Path, sheet: object, encoding: str | None, wanted: Wanted) -> RSource:
    frames = dict(_frames(r_objects.read_objects(path, encoding)))
    if not frames:
        raise InputError(
            msg("The R file holds no data frame. In R, make one with as.data.frame(), and save that."), "data"
        )
    return choose_sheet(list(frames), list(frames), sheet, lambda name: RSource(frames[name]), wanted)
