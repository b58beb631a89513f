"""R's serialised objects, as far as a data frame needs them. Code among them is passed over, and never run.

The library `rdata` (1.1.0) does not serve: it misreads haven's missing codes and POSIXlt columns, fails on Arrow's
vectors and on workspaces with a function or a model, and needs pandas and xarray.
"""

import bz2
import gzip
import lzma
import zlib
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fourfold.data.sources.source import LARGEST_UNPACKED
from fourfold.data.sources.vietnamese_fonts import FONTS, recoder
from fourfold.errors import InputError
from fourfold.model.message import msg

_LONGEST_SEQUENCE = 50_000_000
_PACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ\0": lzma.open}
_UNPACKING_ERRORS = (OSError, EOFError, zlib.error, lzma.LZMAError)
_RDATA_STARTS = (b"RDX2\nX\n", b"RDX3\nX\n")
_RDS_START = b"X\n\0\0\0"

# The kinds of object, as "R Internals" numbers them.
_SYMBOL, _ENVIRONMENT, _TEXT, _POINTER, _S4 = 1, 4, 9, 22, 25
LOGICAL, _INTEGER, REAL, _COMPLEX, _RAW = 10, 13, 14, 15, 24
_TEXTS, LIST, _EXPRESSIONS = 16, 19, 20
_PAIRS, _BUILT_IN = (2, 3, 5, 6, 17), (7, 8)
_CONSTANTS, _PACKAGES = (241, 242, 250, 251, 252, 253, 254), (247, 248, 249)
_NUMBERS = {LOGICAL: ">i4", _INTEGER: ">i4", REAL: ">f8", _COMPLEX: ">c16", _RAW: "u1"}
_COMPACT = 238
_REFERENCE = 255
_BYTE_CODE = 21
_WEAK_REFERENCE = 23
# Inside byte code, a call or a list of pairs starts with one of these, and may be defined once and referred to again.
_CALLS = (2, 6)
_CALLS_WITH_ATTRIBUTES = (239, 240)
_CALL_AGAIN = 243
_CALL_DEFINED = 244
_WRAPPED = ("wrap_", "deferred_string")
_KIND, _HAS_ATTRIBUTES, _HAS_TAG, _LATIN_1 = 0xFF, 1 << 9, 1 << 10, 1 << 14  # the bits of an object's flags


class Vector(NamedTuple):
    kind: int
    values: Any
    attributes: dict[str, Any]

    def attribute(self, name: str) -> list[Any]:
        found = self.attributes.get(name)
        return list(found.values) if isinstance(found, Vector) else []


def _unpacked(path: Path, size: int) -> bytes:
    with path.open("rb") as file:
        start = file.read(6)
    with next((opener for mark, opener in _PACKERS.items() if start.startswith(mark)), open)(path, "rb") as stream:
        chunks = []
        while size > 0 and (chunk := stream.read(min(size, 1 << 24))):
            chunks.append(chunk)
            size -= len(chunk)
        return b"".join(chunks)


def is_from_r(path: Path) -> bool:
    try:
        return _unpacked(path, 7).startswith((*_RDATA_STARTS, _RDS_START))
    except _UNPACKING_ERRORS:
        return False


class _Reader:
    def __init__(self, data: bytes, place: int, encoding: str | None) -> None:
        self._data = data
        self._place = place
        self._seen: list[Any] = []
        version = self._integer()
        native = "utf-8"
        self._bytes(8)
        if version == 3:
            native = self._bytes(self._integer()).decode("ascii")
        self._recode = recoder(encoding)
        self._encodings = [encoding] if encoding and encoding not in FONTS else ["utf-8", native, "cp1252"]

    def _bytes(self, size: int) -> bytes:
        if not 0 <= size <= len(self._data) - self._place:
            raise ValueError
        self._place += size
        return self._data[self._place - size : self._place]

    def _integer(self) -> int:
        return int.from_bytes(self._bytes(4), "big", signed=True)

    def _text(self, flags: int) -> str | None:
        if (size := self._integer()) == -1:
            return None
        raw = self._bytes(size)
        encodings = ["cp1252"] if flags & _LATIN_1 else self._encodings
        for encoding in encodings:
            try:
                return str(self._recode(raw.decode(encoding)))
            except (UnicodeError, LookupError):
                continue
        return raw.decode("latin-1")

    def _pairs(self, flags: int) -> list[tuple[Any, Any]]:
        found = []
        while flags & _KIND in _PAIRS:
            if flags & _HAS_ATTRIBUTES:
                self.item()
            found.append((self.item() if flags & _HAS_TAG else None, self.item()))
            flags = self._integer()
        last = self._of(flags)
        return found if last is None else [*found, (None, last)]

    def _compact(self) -> Vector:
        """A sequence that is stored by its ends, a vector in a wrapper, or one that Arrow or vroom saved whole."""
        kind = self.item()[0][1]
        state = self.item()
        attributes = dict(self.item() or ())
        if kind.startswith("compact_"):
            size, first, step = state.values
            if size > _LONGEST_SEQUENCE:
                raise ValueError
            return Vector(REAL, first + step * np.arange(int(size)), attributes)
        if kind.startswith(_WRAPPED):
            state = state.values[0] if isinstance(state, Vector) else state[0][1]
        if not isinstance(state, Vector):
            return Vector(_COMPACT, [], attributes)
        return Vector(state.kind, state.values, state.attributes | attributes)

    def _skip(self, items: int) -> None:
        for _ in range(items):
            self.item()

    def _skip_byte_code(self) -> None:
        """Its instructions, and then its constants. They are read since later objects refer to the names in them."""
        self.item()
        for _ in range(self._integer()):
            kind = self._integer()
            if kind == _BYTE_CODE:
                self._skip_byte_code()
            else:
                self._skip_call(kind)

    def _skip_call(self, kind: int) -> None:
        while kind in (*_CALLS, *_CALLS_WITH_ATTRIBUTES, _CALL_DEFINED):
            if kind == _CALL_DEFINED:
                self._integer()
                kind = self._integer()
            if kind in _CALLS_WITH_ATTRIBUTES:
                self.item()
            self.item()  # the tag
            self._skip_call(self._integer())
            kind = self._integer()
        if kind == _CALL_AGAIN:
            self._integer()
        else:
            self.item()

    def item(self) -> Any:
        return self._of(self._integer())

    def _of(self, flags: int) -> Any:
        kind = flags & _KIND
        if kind == _TEXT:
            return self._text(flags)
        if kind in _CONSTANTS:
            return None
        if kind in _PAIRS:
            return self._pairs(flags)
        if kind == _COMPACT:
            return self._compact()
        if kind == _REFERENCE:
            return self._seen[(flags >> 8 or self._integer()) - 1]
        if kind == _SYMBOL:
            self._seen.append(self.item())
            return self._seen[-1]
        values = self._contents(kind)
        has_attributes = flags & _HAS_ATTRIBUTES and kind != _ENVIRONMENT
        return Vector(kind, values, dict(self.item() or ()) if has_attributes else {})

    def _contents(self, kind: int) -> Any:
        if kind in _NUMBERS:
            return np.frombuffer(self._bytes(self._integer() * np.dtype(_NUMBERS[kind]).itemsize), _NUMBERS[kind])
        if kind in (_TEXTS, LIST, _EXPRESSIONS):
            return [self.item() for _ in range(self._integer())]
        if kind == _ENVIRONMENT:
            self._seen.append(None)
            self._integer()  # whether it is locked
            self._skip(4)  # its parent, frame, hash table and attributes
        elif kind == _POINTER:
            self._seen.append(None)
            self._skip(2)
        elif kind in _PACKAGES:
            self._seen.append(None)
            self._integer()
            self._skip(self._integer())
        elif kind == _BYTE_CODE:
            self._integer()
            self._skip_byte_code()
        elif kind == _WEAK_REFERENCE:
            self._seen.append(None)
        elif kind in _BUILT_IN:
            self._bytes(self._integer())
        elif kind != _S4:
            raise ValueError
        return []


def unreadable() -> InputError:
    return InputError(
        msg(
            "The R file is damaged, or holds an object that cannot be read. In R, save the data frame alone with "
            "saveRDS()."
        ),
        "data",
    )


def read_objects(path: Path, encoding: str | None) -> dict[str, Any]:
    """By name. The one object of an .rds file has none."""
    try:
        data = _unpacked(path, LARGEST_UNPACKED + 1)
        if len(data) > LARGEST_UNPACKED:
            raise InputError(
                msg("The R file unpacks to over 1 GB, the most that fourfold reads. Save it as Parquet or CSV.")
            )
        if data.startswith(_RDATA_STARTS):
            return dict(_Reader(data, len(_RDATA_STARTS[0]), encoding).item() or ())
        return {"": _Reader(data, 2, encoding).item()}
    except InputError:
        raise
    except (*_UNPACKING_ERRORS, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise unreadable() from None
