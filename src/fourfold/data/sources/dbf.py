"""The tables of dBase and FoxPro."""

import datetime
import struct
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import accumulate, takewhile
from pathlib import Path

from fourfold.data.sources.decoding import LEGACY_ENCODING, check_encoding
from fourfold.data.sources.row_source import RowSource
from fourfold.data.sources.source import SAMPLE_ROWS, Row, named_columns
from fourfold.data.sources.vietnamese_fonts import FONTS, font_cautions, recoder
from fourfold.errors import InputError
from fourfold.model.message import msg

_VERSIONS = b"\x03\x05\x30\x31\x32\x43\x63\x83\x8b\xcb\xf5\xfb"
_HEADER = struct.Struct("<4xIHH17xB2x")
_FIELD = struct.Struct("<11sc4xBB14x")
# The language drivers that stand for each code page.
_DRIVERS = {
    "cp437": (0x01, 0x09, 0x0B, 0x0D, 0x0F, 0x11, 0x15, 0x18, 0x19, 0x1B),
    "cp850": (0x02, 0x0A, 0x0E, 0x10, 0x12, 0x14, 0x16, 0x1A, 0x1D, 0x25, 0x37),
    "cp1252": (0x03, 0x57, 0x58, 0x59),
    "cp852": (0x1F, 0x22, 0x23, 0x40, 0x64, 0x87),
    "cp857": (0x6B, 0x88),
    "cp860": (0x24,),
    "cp861": (0x67,),
    "cp863": (0x1C, 0x6C),
    "cp865": (0x08, 0x17, 0x66),
    "cp866": (0x26, 0x65),
    "cp737": (0x6A, 0x86),
    "cp874": (0x50, 0x7C),
    "cp932": (0x13, 0x7B),
    "cp936": (0x4D, 0x7A),
    "cp949": (0x4E, 0x79),
    "cp950": (0x4F, 0x78),
    "cp1250": (0xC8,),
    "cp1251": (0xC9,),
    "cp1253": (0xCB,),
    "cp1254": (0xCA,),
    "cp1255": (0x7D,),
    "cp1256": (0x7E,),
    "cp1257": (0xCC,),
    "mac_roman": (0x04,),
    "mac_cyrillic": (0x96,),
    "mac_latin2": (0x97,),
    "mac_greek": (0x98,),
}
_CODE_PAGES = {driver: page for page, drivers in _DRIVERS.items() for driver in drivers}
_LOGICAL = dict.fromkeys((b"T", b"Y"), True) | dict.fromkeys((b"F", b"N"), False)
_LOOKED_AT = 100_000  # bytes
_JULIAN_DAY_ONE = 1_721_426  # 1 January of the year 1
_END_OF_FIELDS = 0x0D


def _date(raw: bytes) -> str:
    digits = raw.decode("latin-1").strip(" \0")
    return f"{digits[:4]}-{digits[4:6]}-{digits[6:]}" if digits.strip("0") else ""


def _moment(raw: bytes) -> datetime.datetime | None:
    day, milliseconds = struct.unpack("<ii", raw)
    if not day or not raw.strip():
        return None
    return datetime.datetime.min + datetime.timedelta(day - _JULIAN_DAY_ONE, milliseconds=milliseconds)


# A memo is kept in another file, and reads as blank.
_READERS: dict[bytes, Callable[[bytes], object]] = {
    b"L": lambda raw: _LOGICAL.get(raw.upper()),
    b"D": _date,
    b"T": _moment,
    b"I": lambda raw: struct.unpack("<i", raw)[0],
    b"Y": lambda raw: struct.unpack("<q", raw)[0] / 10_000,
    b"B": lambda raw: struct.unpack("<d", raw)[0] if len(raw) == 8 else None,
}


def is_dbf(start: bytes) -> bool:
    """By its version, the month of its last change, and two bytes that are always zero."""
    return len(start) > _HEADER.size and start[0] in _VERSIONS and start[2] <= 12 and start[12:14] == b"\0\0"


def _declared_beside(path: Path) -> str | None:
    """A map's table names its encoding in a .cpg file, as UTF-8, 1252, ANSI 1252 or 88591."""
    with suppress(OSError, IndexError, InputError), path.with_suffix(".cpg").open("rb") as file:
        name = file.read(100).decode("latin-1").split()[-1]
        return check_encoding(f"iso8859-{name[4:].lstrip('-')}" if name.startswith("8859") else name)
    return None


def _damaged() -> InputError:
    return InputError(msg("The DBF file is damaged or cut short. Get a whole copy of it."), "data")


class DbfSource(RowSource):
    decimal = "."

    def __init__(self, path: Path, encoding: str | None) -> None:
        self._path = path
        self.notes = []
        with path.open("rb") as file:
            self._count, self._start, self._size, page = _HEADER.unpack(file.read(_HEADER.size))
            described = file.read(max(self._start - _HEADER.size, 0))
        self._recode = recoder(encoding)
        self._encoding = "latin-1" if encoding in FONTS else encoding or _declared_beside(path) or _CODE_PAGES.get(page)
        places = range(0, len(described) - _FIELD.size + 1, _FIELD.size)
        starts = takewhile(lambda at: described[at] != _END_OF_FIELDS, places)
        fields = [_FIELD.unpack_from(described, at) for at in starts]
        ends = list(accumulate((width for _, _, width, _ in fields), initial=1))
        if not fields or ends[-1] != self._size or path.stat().st_size < self._start + self._count * self._size:
            raise _damaged()
        if any(kind == b"0" for _, kind, _, _ in fields):
            raise InputError(
                msg("The FoxPro table has fields that may be null, which fourfold does not read. Export it as CSV."),
                "data",
            )
        self._fields = [
            (self._reader(kind), slice(end - width, end))
            for (_, kind, width, _), end in zip(fields, ends[1:], strict=True)
        ]
        self.columns = named_columns(self._text(name.partition(b"\0")[0]) for name, *_ in fields)
        if not encoding:  # FoxPro marks a table with its computer's code page, whatever font was typed in
            with path.open("rb") as file:
                file.seek(self._start)
                self.notes += font_cautions([[file.read(_LOOKED_AT).decode("latin-1")]])

    def _reader(self, kind: bytes) -> Callable[[bytes], object]:
        if kind in (b"N", b"F"):
            return lambda raw: self._text(raw.strip(b"*"))  # stars fill a field that has no number
        return self._text if kind == b"C" else _READERS.get(kind, lambda raw: None)

    def _text(self, raw: bytes) -> str:
        try:
            return str(self._recode(raw.strip(b" \0").decode(self._encoding or "utf-8")))
        except UnicodeError:
            if self._encoding:
                fault = msg("The DBF file is not in {encoding}. Name its encoding, such as `encoding=cp850`.")
                raise InputError(fault.given(encoding=self._encoding), "encoding") from None
        self._encoding = "cp1252"
        self.notes.append(LEGACY_ENCODING)
        return self._text(raw)

    def rows(self) -> Iterator[Row]:
        deleted = 0
        for first in range(0, self._count, SAMPLE_ROWS):
            with self._path.open("rb") as file:
                file.seek(self._start + first * self._size)
                records = [file.read(self._size) for _ in range(min(SAMPLE_ROWS, self._count - first))]
            live = [record for record in records if record[:1] != b"*"]
            deleted += len(records) - len(live)
            try:
                yield from [[read(record[place]) for read, place in self._fields] for record in live]
            except (struct.error, OverflowError):
                raise _damaged() from None
        self.note_deleted(deleted)
