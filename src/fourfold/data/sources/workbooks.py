"""Excel and OpenDocument workbooks."""

import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from fourfold.data.sources.grid import ROWS, GridSource
from fourfold.data.sources.source import holds
from fourfold.data.vocabulary import name_key
from fourfold.errors import InputError
from fourfold.model.message import listed, msg, option
from fourfold.model.remark import Remark
from fourfold.model.user_text import quoted

Corner = tuple[int, int]

LARGEST_UNPACKED = 1_000_000_000
MOST_CELLS = 50_000_000
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,10})"[^>]*(?<!/)>')


def _damaged() -> InputError:
    return InputError(
        msg("The file is not a workbook that can be read: it may be damaged. Save it again as xlsx or CSV.")
    )


def _check_size(path: Path) -> None:
    """A sheet is loaded as a full rectangle, so one stray cell in a far corner could take all memory."""
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
                raise InputError(
                    msg("The workbook unpacks to over 1 GB, the most that fourfold reads. Save it as CSV.")
                )
            for name in archive.namelist():
                if "worksheets/" in name and name.endswith(".xml"):
                    _check_extent(archive, name)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, UnicodeError, OSError):
        raise _damaged() from None


def _check_extent(archive: zipfile.ZipFile, name: str) -> None:
    width, height, held = 0, 0, b""
    with archive.open(name) as member:
        while chunk := member.read(1 << 22):
            if cells := _FILLED_CELL.findall(held + chunk):
                letters, rows = (set(each) for each in zip(*cells, strict=True))
                widest = max(letters, key=lambda each: (len(each), each))
                width = max(width, sum((letter - 64) * 26**power for power, letter in enumerate(reversed(widest))))
                height = max(height, *map(int, rows))
            if width * height > MOST_CELLS:
                raise InputError(
                    msg(
                        "A sheet spans {height:,} rows and {width:,} columns, and the most that fourfold reads is "
                        "{most:,} cells. Delete any stray cell far from the table, or save the table as CSV.",
                        height=height,
                        width=width,
                        most=MOST_CELLS,
                    )
                )
            held = chunk[-200:]


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise InputError(msg("The workbook has a password. Save a copy without one.")) from None
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # the reader's panics are not Exceptions
        raise _damaged() from None


def _fill_merged(rows: list[list[Any]], ranges: Sequence[tuple[Corner, Corner]], origin: Corner) -> None:
    """A cell merged down a column holds for each of its rows. One merged across is a title or a heading."""
    for (top, left), (bottom, right) in ranges:
        first, column = top - origin[0], left - origin[1]
        if left == right and 0 <= first < len(rows) and 0 <= column < len(rows[first]):
            for row in rows[first + 1 : bottom - origin[0] + 1]:
                row[column] = rows[first][column]


def open_workbook(path: Path, sheet: object, wanted: Sequence[frozenset[str]], *, zipped: bool) -> GridSource:
    if zipped:
        _check_size(path)
    with _reading(), path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]

    def source(name: str) -> GridSource:
        with _reading():
            found = book.get_sheet_by_name(name)
            rows: list[list[Any]] = found.to_python()
            _fill_merged(rows, found.merged_cell_ranges or [], found.start or (0, 0))
        first = found.start[0] + 1 if found.start else 1
        grid = GridSource(lambda: enumerate(rows, first), wanted, ROWS, [])
        grid.sheets = names
        return grid

    names = [each.name for each in sheets]
    if sheet is not None:
        return source(_named_sheet(names, sheet))
    visible = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
    if len(visible) == 1:
        return source(visible[0])
    tables = {}
    for name in visible:
        try:
            tables[name] = source(name)
        except InputError:
            continue
    fits = {name: holds((c.header for c in each.columns), wanted) for name, each in tables.items() if each.sample}
    plausible = [name for name, fit in fits.items() if fit == max(fits.values())]
    if not plausible:
        raise InputError(msg("No sheet of the workbook has a table: a row of column names with rows of data under it."))
    if len(plausible) > 1:
        raise InputError(
            msg(
                "Several sheets could hold the data: {plausible}. Name one, such as {example}.",
                plausible=listed(map(quoted, plausible)),
                example=option("sheet", plausible[0]),
            ),
            choices=plausible,
        )
    if len(fits) > 1:
        text = msg("The data is from sheet {sheet}, the only one with these columns.", sheet=quoted(plausible[0]))
        tables[plausible[0]].notes.insert(0, Remark("sheet_chosen", text))
    return tables[plausible[0]]


def _named_sheet(names: list[str], sheet: object) -> str:
    matches = [name for name in names if name == sheet] or [name for name in names if name_key(name) == name_key(sheet)]
    if len(matches) != 1:
        raise InputError(
            msg(
                "`sheet` is {sheet}, but the sheets are {names}.", sheet=quoted(sheet), names=listed(map(quoted, names))
            )
        )
    return matches[0]
