"""The data frames in .rds and .RData files."""

import datetime
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import cycle, islice
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from fourfold.data.parsing.column import Column
from fourfold.data.parsing.dates import with_fixed_offset
from fourfold.data.parsing.vocabulary import key_of, text_of
from fourfold.data.sources import r_objects
from fourfold.data.sources.r_objects import Vector
from fourfold.data.sources.row_source import RowSource
from fourfold.data.sources.sheets import choose_sheet
from fourfold.data.sources.source import SAMPLE_ROWS, Row, Wanted, named_columns
from fourfold.data.sources.vietnamese_fonts import font_cautions
from fourfold.errors import InputError
from fourfold.model.message import msg
from fourfold.model.user_text import plain

_MISSING_INTEGER = -(2**31)
_MISSING_INTEGER64 = -(2**63)
_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
_SECONDS = {"secs": 1, "mins": 60, "hours": 3600, "days": 86400, "weeks": 604800}


def _zone(vector: Vector) -> datetime.tzinfo | None:
    """With no zone of its own, R shows a time in the computer's."""
    name = next(iter(vector.attribute("tzone")), "")
    with suppress(LookupError, ValueError, OSError):
        return datetime.UTC if name in ("UTC", "GMT") else ZoneInfo(name)
    return None


def _converter(vector: Vector) -> Callable[[Any], object] | None:
    classes = vector.attribute("class")
    levels = vector.attribute("levels")
    if "factor" in classes:
        return lambda code: levels[code - 1]
    if "Date" in classes:
        return lambda days: datetime.date(1970, 1, 1) + datetime.timedelta(days)
    if "POSIXct" in classes:
        zone = _zone(vector)
        return lambda seconds: with_fixed_offset((_EPOCH + datetime.timedelta(seconds=seconds)).astimezone(zone))
    if "difftime" in classes:
        return lambda length: datetime.timedelta(seconds=length * _SECONDS[vector.attribute("units")[0]])
    return bool if vector.kind == r_objects.LOGICAL else None


def _moment(parts: dict[str, Any], zone: datetime.tzinfo | None) -> object:
    """From the parts of a POSIXlt time. With only a day, it is a date."""
    if None in (parts["year"], parts["mon"], parts["mday"]):
        return None
    years, month = divmod(int(parts["mon"]), 12)  # a user's arithmetic leaves parts past their range
    hours, minutes, seconds = (parts[each] or 0 for each in ("hour", "min", "sec"))
    moment = datetime.datetime(1900 + int(parts["year"]) + years, month + 1, 1)
    moment += datetime.timedelta(days=parts["mday"] - 1, hours=hours, minutes=minutes, seconds=seconds)
    moment = moment.replace(fold=int(parts["isdst"] == 0))  # of an hour that comes twice, the second is in winter time
    with suppress(OverflowError, ValueError, OSError):  # Windows has no local time before 1970
        return with_fixed_offset(moment.replace(tzinfo=zone) if zone else moment.astimezone())
    return moment


def _moments(vector: Vector, height: int) -> list[Any]:
    """POSIXlt is a list, with a vector for each part of the time. One that is too short is repeated."""
    parts = {
        name: islice(cycle(_cells(part, len(part.values)) or [None]), height)
        for name, part in zip(vector.attribute("names"), vector.values, strict=True)
    }
    zone = _zone(vector)
    return [_moment(dict(zip(parts, row, strict=True)), zone) for row in zip(*parts.values(), strict=True)]


def _column(vector: Any, height: int) -> list[Any]:
    """The codes that haven declares missing are blank, as they are in the SPSS file that they came from."""
    if not isinstance(vector, Vector):
        return [None] * height
    if "POSIXlt" in vector.attribute("class") and vector.kind == r_objects.LIST:
        return _moments(vector, height)
    cells = _cells(vector, height)
    if codes := set(vector.attribute("na_values")):
        cells = [None if cell in codes else cell for cell in cells]
    if ends := vector.attribute("na_range"):
        cells = [None if cell is None or ends[0] <= cell <= ends[1] else cell for cell in cells]
    return cells


def _cells(vector: Vector, height: int) -> list[Any]:
    """A column of lists or a matrix is blank."""
    if vector.kind == r_objects.LIST or len(vector.values) != height:
        return [None] * height
    if not isinstance(vector.values, np.ndarray):
        return [each if isinstance(each, str) else None for each in vector.values]
    values = vector.values
    missing = None if vector.kind == r_objects.REAL else _MISSING_INTEGER
    if "integer64" in vector.attribute("class"):
        values = values.view(">i8")
        missing = _MISSING_INTEGER64
    cells = [None if each == missing or each != each else each for each in values.tolist()]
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
    classes = vector.attribute("class")
    coded = vector.attributes.get("labels")
    labels = {}
    if isinstance(coded, Vector):
        pairs = zip(_cells(coded, len(coded.values)), coded.attribute("names"), strict=False)
        labels = {key_of(code): plain(text_of(text)) for code, text in pairs if code is not None}
    return replace(
        column,
        labels=labels,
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
            self.columns = [_described(*each) for each in named]
            height = _height(frame)
            self._cells = [_column(each, height) for each in frame.values]
        except (ValueError, LookupError, TypeError, AttributeError, OverflowError):
            raise r_objects.unreadable() from None
        self.notes += font_cautions([[each.name for each in self.columns], *islice(self.rows(), SAMPLE_ROWS)])

    def rows(self) -> Iterator[Row]:
        return zip(*self._cells, strict=True)


def _frames(objects: dict[str, Any], *, in_models: bool) -> Iterator[tuple[str, Vector]]:
    """Those that stand alone, or in a named list. A fitted model is such a list, with copies of its data."""
    for name, each in objects.items():
        if isinstance(each, Vector) and each.kind == r_objects.LIST:
            if "data.frame" in map(str, each.attribute("class")):
                yield str(name), each
            elif in_models or not each.attribute("class"):
                parts = zip(each.attribute("names"), each.values, strict=False)
                inside = {f"{name}${inner}".lstrip("$"): part for inner, part in parts}
                yield from _frames(inside, in_models=in_models)


def open_r(path: Path, sheet: object, encoding: str | None, wanted: Wanted) -> RSource:
    objects = r_objects.read_objects(path, encoding)
    frames = dict(_frames(objects, in_models=True))
    if not frames:
        raise InputError(
            msg("The R file holds no data frame. In R, make one with as.data.frame(), and save that."), "data"
        )
    likely = dict(_frames(objects, in_models=False)) or frames
    return choose_sheet(list(frames), list(likely), sheet, lambda name: RSource(frames[name]), wanted)
