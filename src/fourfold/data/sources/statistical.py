"""SPSS, Stata and SAS files, with their labels. Codes that a file declares missing come back empty."""

import datetime
import math
import os
import re
import struct
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pyreadstat

from fourfold.data.parsing.vocabulary import key_of, text_of
from fourfold.data.sources import uncounted
from fourfold.data.sources.source import (
    SAMPLE_ROWS,
    Batch,
    Source,
    Tally,
    TallyKey,
    count_batches,
    from_float32,
    named_columns,
    places_in,
)
from fourfold.data.sources.vietnamese_fonts import FONTS, font_cautions, recoder
from fourfold.errors import InputError
from fourfold.model import progress
from fourfold.model.message import msg
from fourfold.model.user_text import plain

_ROWS_AT_ONCE = 500_000
_ROWS_LOOKED_AT = 100  # for signs of an old Vietnamese font
_PROGRAMS = {"sav": "SPSS", "por": "SPSS", "dta": "Stata", "sas7bdat": "SAS", "xport": "SAS"}
_SAV_HEADER = struct.Struct("64x4s8x4s96x")  # its layout code, and the position of the weight
_SAV_LAYOUTS = (2, 3)
_VARIABLE_RECORD = 2
_STRING_CONTINUED = -1  # as a record's width
_DAY = datetime.timedelta(days=1)
_SECOND = datetime.timedelta(seconds=1)
_SINCE_1960 = datetime.datetime(1960, 1, 1)
_SINCE_1582 = datetime.datetime(1582, 10, 14)
# Each program's formats for moments and for durations, with their origin and unit.
_CLOCKS: dict[str, list[tuple[str, datetime.datetime | None, datetime.timedelta]]] = {
    "Stata": [(r"%-?t?d.*", _SINCE_1960, _DAY), (r"%-?t[cC].*", _SINCE_1960, _SECOND / 1000)],
    "SPSS": [(r"([AEJS]?DATE|DATETIME|YMDHMS)[\d.]*", _SINCE_1582, _SECOND), (r"[DM]?TIME[\d.]*", None, _SECOND)],
    "SAS": [
        (r"(DATETIME|DATEAMPM|(E8601|B8601|IS8601)D[TZN]|NLDATM)[\d.]*", _SINCE_1960, _SECOND),
        (
            r"(DATE|WEEKDAT[EX]|WORDDAT[EX]|(YYMMDD|DDMMYY|MMDDYY)[BCDNPS]?|(E8601|B8601|IS8601)DA|NLDATE)[\d.]*",
            _SINCE_1960,
            _DAY,
        ),
        (r"(TIME|HHMM|TOD|TIMEAMPM|(E8601|B8601|IS8601)TM)[\d.]*", None, _SECOND),
    ],
}


def _on_clock(origin: datetime.datetime | None, unit: datetime.timedelta, cell: float) -> object:
    try:
        return origin + cell * unit if origin else cell * unit
    except OverflowError:
        return f"{cell:g} (?)"  # it is refused, by name, only if its column is used


class StatisticalSource(Source):
    def __init__(self, path: Path, kind: str, encoding: str | None) -> None:
        self._path = path
        self._kind = kind
        self.notes = []
        self._font = encoding if encoding in FONTS else None
        self._options: dict[str, Any] = {}
        if encoding and not self._font and kind != "por":
            self._options["encoding"] = encoding
        recode = recoder(encoding)
        meta = self._metadata()
        self._names: list[str] = meta.column_names
        self._converters = {name: self._converter(meta, name) for name in self._names}
        labels = meta.variable_value_labels or self._catalog_labels(meta)
        self.columns = [
            replace(
                column,
                labels={
                    key_of(recode(code)): plain(text_of(recode(text))) for code, text in labels.get(name, {}).items()
                },
                label=plain(text_of(recode(meta.column_names_to_labels.get(name)))),
            )
            for column, name in zip(named_columns(map(recode, self._names)), self._names, strict=True)
        ]
        self.declared_weight = _weight_by(path, self._names) if kind == "sav" else None
        if not encoding:
            self.notes += font_cautions(self._first_words(meta))

    def _metadata(self) -> Any:
        """Text in an old Vietnamese font may not be in the encoding that the file declares."""
        try:
            return self._read(metadataonly=True)[1]
        except InputError:
            if not self._font or self._kind == "por":
                raise
        self._options = {"encoding": "cp1252"}
        return self._read(metadataonly=True)[1]

    def _first_words(self, meta: Any) -> Iterator[Iterable[object]]:
        yield meta.column_labels
        yield from (each.values() for each in meta.variable_value_labels.values())
        if texts := [name for name in self._names if meta.readstat_variable_types.get(name) == "string"]:
            with suppress(InputError):  # it is said if one of these columns is used
                yield from self._read(usecols=texts, row_limit=_ROWS_LOOKED_AT)[0].values()

    def _converter(self, meta: Any, name: str) -> Callable[[float], object] | None:
        """Dates are made here, since the library gives up on a whole file at one that is out of range."""
        for pattern, origin, unit in _CLOCKS[_PROGRAMS[self._kind]]:
            if re.fullmatch(pattern, meta.original_variable_types.get(name) or ""):
                return partial(_on_clock, origin, unit)
        return from_float32 if meta.readstat_variable_types.get(name) == "float" else None

    def _read(self, **options: Any) -> tuple[dict[str, list[Any]], Any]:
        read = partial(
            getattr(pyreadstat, f"read_{self._kind}"), output_format="dict", disable_datetime_conversion=True
        )
        try:
            with self._path.open("rb") as file:
                found: tuple[dict[str, list[Any]], Any] = read(file, **self._options, **options)
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError, OverflowError, LookupError):
            raise InputError(
                msg(
                    "The {program} file could not be read. It may be damaged, or need its encoding named, such as "
                    "`encoding=cp1252`.",
                    program=_PROGRAMS[self._kind],
                )
            ) from None
        return found

    def _catalog_labels(self, meta: Any) -> dict[str, dict[Any, str]]:
        """SAS keeps value labels in a catalog beside the data."""
        beside = (self._path.with_suffix(".sas7bcat"), self._path.with_name("formats.sas7bcat"))
        catalog = next((path for path in beside if path.is_file()), None)
        if self._kind != "sas7bdat" or catalog is None:
            return {}
        try:
            formats = pyreadstat.read_sas7bcat(str(catalog), output_format="dict")[1].value_labels
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError):
            raise InputError(
                msg("The SAS catalog {name} could not be read. Move it, or mend it.", name=plain(catalog.name))
            ) from None
        return {name: formats.get(used, {}) for name, used in meta.variable_to_label.items()}

    def _converted(self, name: str, cells: list[Any]) -> list[Any]:
        if self._font:
            cells = list(map(recoder(self._font), cells))
        if (convert := self._converters[name]) is None:
            return cells
        known = {cell: convert(cell) for cell in set(cells) if isinstance(cell, int | float) and math.isfinite(cell)}
        return [known.get(cell, cell) for cell in cells]

    def _batches(self, places: Iterable[int], limit: int | None) -> Iterator[Batch]:
        names = {place: self._names[place] for place in places}
        done = 0
        while True:
            cells, _ = self._read(usecols=list(names.values()), row_offset=done, row_limit=limit or _ROWS_AT_ONCE)
            yield {place: self._converted(name, cells[name]) for place, name in names.items()}
            if limit or any(len(each) < _ROWS_AT_ONCE for each in cells.values()):
                return
            done += _ROWS_AT_ONCE
            progress.report(msg("Reading"), done / (done + _ROWS_AT_ONCE))

    def tally(self, sets: Sequence[Sequence[TallyKey]], limit: int | None = None) -> list[Tally]:
        batches = self._batches(places_in(sets), limit)
        if len(sets) == 1 and not limit and uncounted.may_be_uncounted(sets[0]):
            return [uncounted.from_batches(sets[0], batches)]
        return count_batches(sets, batches)

    def cells(self) -> Sequence[Sequence[object]] | None:
        places = range(len(self._names))
        batches = list(self._batches(places, None))
        return [[cell for batch in batches for cell in batch[place]] for place in places]

    def cardinalities(self) -> list[int]:
        cells, _ = self._read(row_limit=SAMPLE_ROWS)
        return [len(set(map(text_of, cells[name]))) for name in self._names]


def _weight_by(path: Path, names: Sequence[str]) -> str | None:
    """The variable of SPSS's WEIGHT BY. The header gives its place among the dictionary's records, from 1."""
    with path.open("rb") as file, suppress(struct.error):
        layout, position = _SAV_HEADER.unpack(file.read(_SAV_HEADER.size))
        order = "<" if int.from_bytes(layout, "little") in _SAV_LAYOUTS else ">"
        short = ""
        variables = 0
        for _ in range(struct.unpack(f"{order}i", position)[0]):
            record, width, has_label, missing, name = struct.unpack(f"{order}4i8x8s", file.read(32))
            if record != _VARIABLE_RECORD:
                return None
            label = struct.unpack(f"{order}I", file.read(4))[0] if has_label else 0
            file.seek(4 * math.ceil(label / 4) + 8 * abs(missing), os.SEEK_CUR)  # past its label and missing codes
            short = name.decode("latin-1").strip()
            if width != _STRING_CONTINUED:
                variables += 1
        if short:
            # A very long string is several variables here, so the place is only the latest that it can have.
            earlier = names[:variables][::-1]
            return next((name for name in earlier if name.upper().startswith(short)), earlier[0])
    return None
