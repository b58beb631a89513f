"""A text file's bytes as lines: by its byte-order mark, else as UTF-8, else as Windows-1252 with a note."""

import codecs
import gzip
import io
import shutil
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fourfold.data.sources.vietnamese_fonts import FONTS, font_cautions, font_named, recoded_stream
from fourfold.errors import InputError
from fourfold.model import progress
from fourfold.model.message import joined, msg
from fourfold.model.remark import Remark
from fourfold.model.user_text import quoted

LONGEST_LINE = 2_000_000
_GZIP = b"\x1f\x8b"
_CHUNK = 1 << 20
_LOOKED_AT = 100_000  # characters
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FALLBACK = "cp1252"
LEGACY_ENCODING = Remark(
    "legacy_encoding",
    joined(
        msg("The file is not UTF-8, so it was read as Windows-1252."), msg("If accents look wrong, give `encoding`.")
    ),
)


def check_encoding(encoding: object) -> str:
    if font := font_named(str(encoding)):
        return font
    try:
        b"\n\0\0\0".decode(str(encoding))
        name = codecs.lookup(str(encoding)).name
    except (LookupError, ValueError):
        name = None
    if name in (None, "idna", "punycode", "unicode-escape", "raw-unicode-escape"):
        raise InputError(
            msg(
                "`encoding` is {encoding}, which is unknown. Try utf-8, cp1252, cp1258, tcvn3 or vni.",
                encoding=quoted(encoding),
            )
        )
    return str(name)


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # UTF-16 with no mark: Latin text has a zero in every other byte.
    start = start[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def decoded(content: bytes) -> str:
    try:
        return content.decode(_marked_encoding(content) or "utf-8").removeprefix("\ufeff")
    except UnicodeError:
        return content.decode(_FALLBACK, "replace")


class _Reopened(io.RawIOBase):
    """A file that is open only during each read. Lines are often left half read, and Windows cannot remove it then."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._place = 0

    def readable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._place

    def readinto(self, buffer: Any) -> int:
        with self._path.open("rb", buffering=0) as file:
            file.seek(self._place)
            size = file.readinto(buffer) or 0
        self._place += size
        return size


class TextFile:
    def __init__(self, path: Path, encoding: str | None) -> None:
        self.path = path
        self._font = encoding if encoding in FONTS else None  # its letters stand in text of any encoding
        self._given = None if self._font else encoding
        self.encoding = self._given or "utf-8"
        self.notes: list[Remark] = []
        self._was_searched = False  # for signs of an old Vietnamese font
        with path.open("rb") as file:
            self.zipped = file.read(2) == _GZIP

    def _chunks(self) -> Iterator[bytes]:
        size = self.path.stat().st_size
        with io.BufferedReader(_Reopened(self.path), _CHUNK) as file:
            stream = gzip.GzipFile(fileobj=file) if self.zipped else file
            try:
                while chunk := stream.read(_CHUNK):
                    yield chunk
                    progress.report(msg("Reading"), file.tell() / size)
            except (gzip.BadGzipFile, EOFError, zlib.error):
                raise InputError(msg("The gzip file is damaged or cut short. Get a whole copy of it.")) from None
        yield b""

    def _texts(self) -> Iterator[str]:
        if not self._font:
            return self._decoded()
        return recoded_stream(self._decoded(), self._font)

    def _decoded(self) -> Iterator[str]:
        decoder = None
        guessing = False
        for chunk in self._chunks():
            if decoder is None:
                stated = self._given or _marked_encoding(chunk)
                self.encoding = stated or "utf-8"
                guessing = stated is None
                decoder = codecs.getincrementaldecoder(self.encoding)()
                chunk = chunk.removeprefix(codecs.BOM_UTF8) if self.encoding == "utf-8" else chunk
            held = decoder.getstate()[0]
            try:
                text = decoder.decode(chunk, final=not chunk)
            except UnicodeError:
                if not guessing:
                    raise self._undecodable() from None
                # All that came before was ASCII, which reads the same either way.
                self.encoding = _FALLBACK
                decoder = codecs.getincrementaldecoder(_FALLBACK)()
                try:
                    text = decoder.decode(held + chunk)
                except UnicodeError:
                    raise self._undecodable() from None
                if LEGACY_ENCODING not in self.notes and not self._font:
                    self.notes.insert(0, LEGACY_ENCODING)
            if not (self._was_searched or self._font or text.isascii()):
                self._was_searched = True
                self.notes += font_cautions([[text[:_LOOKED_AT]]])
            guessing = guessing and text.isascii()
            if "\0" in text:
                raise _not_text()
            yield text

    def _undecodable(self) -> InputError:
        return InputError(
            msg(
                "The file is not text in {encoding}, or not all of it is. Name its encoding, such as "
                "`encoding=cp1258`, or save it again as UTF-8.",
                encoding=self.encoding,
            )
        )

    def lines(self) -> Iterator[str]:
        """Lines with their endings, whether CR, LF or both."""
        rest = ""
        for number, chunk in enumerate(self._texts()):
            text = rest + chunk if number else chunk.lstrip("\ufeff")
            end = max(text.rfind("\n"), text.rfind("\r", 0, -1)) + 1
            lines = io.StringIO(text[:end], newline="").readlines()
            rest = text[end:]
            if max(len(rest), *map(len, lines), 0) > LONGEST_LINE:
                raise InputError(
                    msg(
                        "The file has a line of over {most:,} characters, the longest that fourfold reads. Check that "
                        "it is a table with one row on each line.",
                        most=LONGEST_LINE,
                    )
                )
            yield from lines
        if rest:
            yield rest

    @contextmanager
    def as_utf8(self) -> Iterator[Path | None]:
        """The file itself if it is plain UTF-8, or else a private copy that is. None if the disk has no room."""
        if self.encoding == "utf-8" and not (self.zipped or self._font):
            yield self.path
            return
        with tempfile.TemporaryDirectory(prefix="fourfold-") as folder:
            copy = Path(folder) / "text"
            yield copy if self._copied_to(copy) else None

    def _copied_to(self, copy: Path) -> bool:
        room = shutil.disk_usage(copy.parent).free // 2
        try:
            with copy.open("wb") as target:
                for text in self._texts():
                    room -= target.write(text.encode())
                    # An overlong line is for the careful reader to refuse, before any more is unpacked.
                    if room < 0 or (len(text) > _CHUNK // 8 and "\n" not in text and "\r" not in text):
                        return False
        except OSError:
            return False
        return True


def _not_text() -> InputError:
    return InputError(
        msg(
            "The file has NUL bytes, so it is not plain text, and it is not in another format that "
            "fourfold knows either. Save it again as CSV."
        )
    )
