"""R's serialised objects, as far as a data frame needs them. Code among them is passed over, and never run.

The library `rdata` was weighed for this, at version 1.1.0, on five kinds of file that users have. It read haven's
declared missing codes as numbers and a POSIXlt column as blanks, and failed on Arrow's vectors and on workspaces with a
function or a model. Two of those fail in its parser, so that alone would not do either. It also needs pandas and
xarray, which nothing else here does.
"""

import bz2
import gzip
import lzma
import zlib
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fourfold.data.sources.vietnamese_fonts import FONTS, recoder
from fourfold.errors import InputError
from fourfold.model.message import msg

LARGEST_UNPACKED = 1_000_000_000
_LONGEST_SEQUENCE = 50_000_000
_PACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ\0": lzma.open}
_UNPACKING_ERRORS = (OSError, EOFError, zlib.error, lzma.LZMAError)
_SAVED, _ALONE = (b"RDX2\nX\n", b"RDX3\nX\n"), b"X\n\0\0\0"

SYMBOL, ENVIRONMENT, TEXT, LOGICAL, INTEGER, REAL, TEXTS, LIST, POINTER, COMPACT = 1, 4, 9, 10, 13, 14, 16, 19, 22, 238
_PAIRS, _CONSTANTS, _PACKAGES = (2, 3, 5, 6, 17), (241, 242, 250, 251, 252, 253, 254), (247, 248, 249)
_NUMBERS = {LOGICAL: ">i4", INTEGER: ">i4", REAL: ">f8", 15: ">c16", 24: "u1"}
_BUILT_IN, _EXPRESSIONS, _S4, _REFERENCE = (7, 8), 20, 25, 255
_BYTE_CODE = 21
_WEAK_REFERENCE = 23
# Inside byte code, a call or a list of pairs starts with one of these, and may be defined once and referred to again.
_CALLS = (2, 6)
_CALLS_WITH_ATTRIBUTES = (239, 240)
_CALL_AGAIN = 243
_CALL_DEFINED = 244
_WRAPPED = ("wrap_", "deferred_string")
_HAS_ATTRIBUTES, _HAS_TAG, _LATIN_1 = 1 << 9, 1 << 10, 1 << 14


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
        chunks = list[bytes]()
        while size > 0 and (chunk := stream.read(min(size, 1 << 24))):
            chunks.append(chunk)
            size -= len(chunk)
        return b"".join(chunks)


def is_from_r(path: Path) -> bool:
    try:
        return _unpacked(path, 7).startswith((*_SAVED, _ALONE))
    except _UNPACKING_ERRORS:
        return False


class _Reader:
    def __init__(self, data: bytes, place: int, encoding: str | None) -> None:
        self._data, self._place, self._seen = data, place, list[Any]()
        version, native = self._whole(), "utf-8"
        self._bytes(8)
        if version == 3:
            native = self._bytes(self._whole()).decode("ascii")
        self._recode = recoder(encoding)
        self._encodings = [encoding] if encoding and encoding not in FONTS else ["utf-8", native, "cp1252"]

    def _bytes(self, size: int) -> bytes:
        if not 0 <= size <= len(self._data) - self._place:
            raise ValueError
        self._place += size
        return self._data[self._place - size : self._place]

    def _whole(self) -> int:
        return int.from_bytes(self._bytes(4), "big", signed=True)

    def _text(self, flags: int) -> str | None:
        if (size := self._whole()) == -1:
            return None
        raw = self._bytes(size)
        for encoding in ["cp1252"] if flags & _LATIN_1 else self._encodings:
            try:
                return str(self._recode(raw.decode(encoding)))
            except (UnicodeError, LookupError):
                continue
        return raw.decode("latin-1")

    def _pairs(self, flags: int) -> list[tuple[Any, Any]]:
        found = []
        while flags & 255 in _PAIRS:
            if flags & _HAS_ATTRIBUTES:
                self.item()
            found.append((self.item() if flags & _HAS_TAG else None, self.item()))
            flags = self._whole()
        return found if (last := self._of(flags)) is None else [*found, (None, last)]

    def _compact(self) -> Vector:
        """A sequence that is stored by its ends, a vector in a wrapper, or one that Arrow or vroom saved whole."""
        kind, state, attributes = self.item()[0][1], self.item(), dict(self.item() or ())
        if kind.startswith("compact_"):
            size, first, step = state.values
            if size > _LONGEST_SEQUENCE:
                raise ValueError
            return Vector(REAL, first + step * np.arange(int(size)), attributes)
        if kind.startswith(_WRAPPED):
            state = state.values[0] if isinstance(state, Vector) else state[0][1]
        if not isinstance(state, Vector):
            return Vector(COMPACT, [], attributes)
        return Vector(state.kind, state.values, state.attributes | attributes)

    def _skip_byte_code(self) -> None:
        """Its instructions, and then its constants. They are read since later objects refer to the names in them."""
        self.item()
        for _ in range(self._whole()):
            kind = self._whole()
            if kind == _BYTE_CODE:
                self._skip_byte_code()
            else:
                self._skip_call(kind)

    def _skip_call(self, kind: int) -> None:
        while kind in (*_CALLS, *_CALLS_WITH_ATTRIBUTES, _CALL_DEFINED):
            if kind == _CALL_DEFINED:
                self._whole()
                kind = self._whole()
            if kind in _CALLS_WITH_ATTRIBUTES:
                self.item()
            self.item()  # the tag
            self._skip_call(self._whole())
            kind = self._whole()
        if kind == _CALL_AGAIN:
            self._whole()
        else:
            self.item()

    def item(self) -> Any:
        return self._of(self._whole())

    def _of(self, flags: int) -> Any:
        kind = flags & 255
        if kind == TEXT:
            return self._text(flags)
        if kind in _CONSTANTS:
            return None
        if kind in _PAIRS:
            return self._pairs(flags)
        if kind == COMPACT:
            return self._compact()
        if kind == _REFERENCE:
            return self._seen[(flags >> 8 or self._whole()) - 1]
        if kind == SYMBOL:
            self._seen.append(self.item())
            return self._seen[-1]
        values = self._contents(kind)
        has_attributes = flags & _HAS_ATTRIBUTES and kind != ENVIRONMENT
        return Vector(kind, values, dict(self.item() or ()) if has_attributes else {})

    def _contents(self, kind: int) -> Any:
        if kind in _NUMBERS:
            return np.frombuffer(self._bytes(self._whole() * np.dtype(_NUMBERS[kind]).itemsize), _NUMBERS[kind])
        if kind in (TEXTS, LIST, _EXPRESSIONS):
            return [self.item() for _ in range(self._whole())]
        if kind in (ENVIRONMENT, POINTER, *_PACKAGES):
            self._seen.append(None)
            self._bytes(0 if kind == POINTER else 4)
            for _ in range({ENVIRONMENT: 4, POINTER: 2}.get(kind) or self._whole()):
                self.item()
        elif kind == _BYTE_CODE:
            self._whole()
            self._skip_byte_code()
        elif kind == _WEAK_REFERENCE:
            self._seen.append(None)
        elif kind in _BUILT_IN:
            self._bytes(self._whole())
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
        if data.startswith(_SAVED):
            return dict(_Reader(data, len(_SAVED[0]), encoding).item() or ())
        return {"": _Reader(data, 2, encoding).item()}
    except InputError:
        raise
    except (*_UNPACKING_ERRORS, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise unreadable() from None
