"""Opening a file or a data frame as a source of counts. A file's kind is told by its first bytes, not its name."""

import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from difflib import get_close_matches
from functools import partial
from itertools import islice
from pathlib import Path

from fourfold.data.sources.dbf import DbfSource, is_dbf
from fourfold.data.sources.decoding import LEGACY_ENCODING, TextFile, check_encoding, decoded
from fourfold.data.sources.grid import GridSource
from fourfold.data.sources.header import read_names
from fourfold.data.sources.held import HeldFile
from fourfold.data.sources.source import Source, Wanted
from fourfold.data.sources.unread import refuse_if_known
from fourfold.errors import InputError
from fourfold.model.message import did_you_mean, joined, msg
from fourfold.model.user_text import quoted

STANDARD_INPUT = "-"
_LARGEST_TEXT = 2_000_000
_HAS_NAMES = msg("`column_names` is for a file that has no header, and this data has its own names. Leave it out.")

_OLD_STATA = re.compile(rb"[\x66-\x73][\x01\x02]\x01.", re.DOTALL)  # before 13: a release, the byte order, and 1
_SIGNATURES = (
    (b"PK\x03\x04", "zipped workbook"),
    (b"\xd0\xcf\x11\xe0", "old workbook"),
    (b"$FL2", "sav"),
    (b"$FL3", "sav"),
    (b"<stata_dta>", "dta"),
    (b"\0" * 12 + b"\xc2\xea\x81\x60", "sas7bdat"),
    (b"HEADER RECORD*******LIB", "xport"),
)


def _kind(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(256)
    if start.startswith((b"\x1f\x8b", b"BZh", b"\xfd7z", b"RDX", b"X\n\0")):
        from fourfold.data.sources.r_objects import is_from_r

        if is_from_r(path):
            return "r"
    refuse_if_known(path, start)
    if is_dbf(start):
        return "dbf"
    if start.startswith(b"PAR1") and not start[4:8].decode("latin-1").isprintable():
        return "parquet"
    if _OLD_STATA.match(start):
        return "dta"
    if path.suffix.lower() == ".por":
        return "por"
    return next((kind for signature, kind in _SIGNATURES if start.startswith(signature)), "text")


def _open_file(path: Path, sheet: object, encoding: str | None, cell_range: object, wanted: Wanted) -> Source:
    kind = "parquet" if path.is_dir() else _kind(path)
    if kind.endswith("workbook"):
        from fourfold.data.sources.workbooks import open_workbook

        return open_workbook(path, sheet, cell_range, wanted, zipped=kind.startswith("zipped"), encoding=encoding)
    if cell_range is not None:
        raise InputError(msg("`cell_range` is for workbooks, and this file is not one. Leave it out."))
    if kind == "r":
        from fourfold.data.sources.r_frames import open_r

        return open_r(path, sheet, encoding, wanted)
    if sheet is not None:
        raise InputError(msg("`sheet` is for workbooks, and this file is not one. Leave it out."))
    if kind == "dbf":
        return DbfSource(path, encoding)
    if kind == "parquet":
        from fourfold.data.sources.parquet import ParquetSource

        return ParquetSource(path)
    if kind != "text":
        from fourfold.data.sources.statistical import StatisticalSource

        return StatisticalSource(path, kind, encoding)
    return _open_text(TextFile(path, encoding), wanted)


def _open_text(file: TextFile, wanted: Wanted) -> Source:
    from fourfold.data.sources.delimited import DelimitedSource
    from fourfold.data.sources.epidata import EpiDataSource, is_epidata
    from fourfold.data.sources.json_lines import JsonLinesSource
    from fourfold.data.sources.wonder import WonderSource, is_wonder

    first = next((line.strip() for line in file.lines() if line.strip()), None)
    if first is None:
        raise InputError(msg("The file is empty. It needs a row of column names, then a row for each person."))
    if is_epidata(list(islice(file.lines(), 2))):
        return EpiDataSource(file)
    if is_wonder(first, file):
        return WonderSource(file, wanted)
    starts_as_json = first[0] in "{[" and first.lstrip("[{ \t")[:1] in ('"', "", "}")
    if starts_as_json or not {".jsonl", ".ndjson"}.isdisjoint(file.path.suffixes):
        return JsonLinesSource(file)
    return DelimitedSource(file, wanted)


def _not_found(path: Path) -> InputError:
    try:
        near = get_close_matches(path.name, [each.name for each in path.parent.iterdir()], n=1, cutoff=0.75)
    except OSError:
        near = []
    hint = did_you_mean([quoted(each) for each in near]) or msg("Check its name and folder.")
    return InputError(joined(msg("There is no file {path}.", path=quoted(str(path), 200)), hint), "data")


def _readable_twice(name: str, stack: ExitStack) -> Path:
    """The file itself, or a private copy of a stream, which is removed with the stack."""
    path = Path(name).expanduser() if name.startswith("~/") else Path(name)
    if name != STANDARD_INPUT:
        if path.is_file() or path.is_dir():
            return path
        if not path.exists():
            raise _not_found(path)
        if not path.is_fifo():
            raise InputError(msg("{name} is a device. Give the path of one file.", name=quoted(name, 200)), "data")
    copy = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="fourfold-"))) / "stream"
    with copy.open("wb") as target:
        shutil.copyfileobj(sys.stdin.buffer if name == STANDARD_INPUT else stack.enter_context(path.open("rb")), target)
    return copy


def _unopened(name: str, error: OSError) -> InputError:
    fault = msg("Could not open {name}: {reason}. Close it if it is open, and check its name and access.")
    return InputError(fault.given(name=quoted(name, 200), reason=error.strerror or msg("it cannot be read")), "data")


def read_text(name: str) -> str:
    """All of a small file of words, in whatever encoding it was saved."""
    with ExitStack() as stack:
        try:
            with _readable_twice(name, stack).open("rb") as file:
                content = file.read(_LARGEST_TEXT)
        except OSError as error:
            raise _unopened(name, error) from None
    text = decoded(content)
    if "\0" in text or content.startswith((b"%PDF", b"PK\x03")):
        raise InputError(msg("{name} is not plain text. Copy its words into a .txt file.", name=quoted(name, 200)))
    return text


@contextmanager
def open_source(
    data: object,
    *,
    sheet: object = None,
    encoding: object = None,
    cell_range: object = None,
    column_names: object = None,
    wanted: Sequence[frozenset[str]] = (),
) -> Iterator[Source]:
    """`wanted` are the columns that will be asked for, which helps to find the header row and the sheet."""
    header = read_names(column_names)
    if not isinstance(data, str | os.PathLike):
        from fourfold.data.sources.frames import FrameSource

        if sheet is not None or encoding is not None or cell_range is not None:
            raise InputError(msg("`sheet`, `cell_range` and `encoding` are for files. Leave them out for a frame."))
        if header:
            raise InputError(_HAS_NAMES, "column_names")
        yield FrameSource(data)
        return
    name = os.fsdecode(data)
    codec = None if encoding is None else check_encoding(encoding)
    with ExitStack() as stack:
        try:
            opened = partial(_open_file, _readable_twice(name, stack), sheet, codec, cell_range)
            source = None
            if isinstance(data, HeldFile) and not header:
                source = data.source(repr((sheet, codec, cell_range)), Wanted(wanted), partial(opened, Wanted()))
            source = source or opened(Wanted(wanted, header))
        except OSError as error:
            raise _unopened(name, error) from None
        if header and not isinstance(source, GridSource):
            raise InputError(_HAS_NAMES, "column_names")
        try:
            yield source
        except InputError as error:
            hints = [note.text for note in source.notes if note.is_caution]
            if advice := source.advice():
                hints.append(advice)
            if LEGACY_ENCODING in source.notes and not str(error).isascii():
                hints.append(
                    msg("The file is not all UTF-8, so it was read as Windows-1252; if that is wrong, give `encoding`.")
                )
            if not hints:
                raise
            raise InputError(joined(error.message, *hints), error.field) from None
