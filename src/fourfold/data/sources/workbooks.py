"""Excel and OpenDocument workbooks."""

import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from fourfold.data.sources.blocks import block_ranges, choose_a_block, cropped, read_range, second_header
from fourfold.data.sources.grid import ROWS, GridSource
from fourfold.data.sources.lines import Line, filled_lines, is_filled
from fourfold.data.sources.non_data import MOST_FOOTER_ROWS
from fourfold.data.sources.sheet_facts import Corner, SheetFacts, column_place, sheet_facts
from fourfold.data.sources.sheets import choose_sheet
from fourfold.data.sources.source import LARGEST_UNPACKED, SAMPLE_ROWS, Wanted, count_wanted
from fourfold.data.sources.vietnamese_fonts import FONTS, font_cautions, recoder
from fourfold.data.sources.wonder import is_wonder_table, only_data
from fourfold.errors import InputError
from fourfold.model.message import Text, joined, listed, msg, plural
from fourfold.model.remark import Remark, caution
from fourfold.model.user_text import quoted

MOST_CELLS = 50_000_000
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,10})"[^>]*(?<!/)>')
_FAR_CELL = re.compile(rb'r="[A-Z](?:[A-Z]|\d{7})')  # past column Z or row 999,999; a quick look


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


def _overlapping_chunks(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """Each starts with the end of the last, so that no cell's tag is lost between two."""
    held = b""
    with archive.open(name) as member:
        while chunk := member.read(1 << 22):
            yield held + chunk
            held = chunk[-200:]


def _check_extent(archive: zipfile.ZipFile, name: str) -> None:
    if not any(map(_FAR_CELL.search, _overlapping_chunks(archive, name))):
        return
    width = height = 0
    for chunk in _overlapping_chunks(archive, name):
        if cells := _FILLED_CELL.findall(chunk):
            letters, rows = (set(each) for each in zip(*cells, strict=True))
            widest = max(letters, key=lambda each: (len(each), each))
            width = max(width, column_place(widest.decode()) + 1)
            height = max(height, *map(int, rows))
        if width * height > MOST_CELLS:
            fault = msg(
                "A sheet spans {height:,} rows and {width:,} columns, and the most that fourfold reads is "
                "{most:,} cells. Delete any stray cell far from the table, or save the table as CSV."
            )
            raise InputError(fault.given(height=height, width=width, most=MOST_CELLS))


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
        first = top - origin[0]
        column = left - origin[1]
        if left == right and 0 <= first < len(rows) and 0 <= column < len(rows[first]):
            for row in rows[first + 1 : bottom - origin[0] + 1]:
                row[column] = rows[first][column]


def _take_totals(cells: list[list[Any]], origin: Corner, facts: SheetFacts) -> list[Line]:
    """Blank the rows that the sheet itself shows to be totals, whatever their label, and give what they held."""
    top, left = origin
    found: dict[int, list[Any]] = {}
    spans = list(facts.total_rows)
    for row, (last, formulas) in facts.summaries.items():
        if last < top or row - top >= len(cells):
            continue
        # Under a gap and a header of their own, such formulas are a table of counts, which may be the one wanted.
        between = range(max(last + 1, row - MOST_FOOTER_ROWS), row)
        filled = [any(map(is_filled, cells[each - top])) for each in between if each not in facts.summaries]
        if (False, True) in pairwise(filled):
            continue
        own = cells[row - top]
        typed = [cell for column, cell in enumerate(own, left) if is_filled(cell) and column not in formulas]
        # A person's row has typed values beside its formulas. This has at most a label.
        if len(typed) <= 1 and all(isinstance(cell, str) for cell in typed):
            spans.append((row, range(left, left + len(own))))
    for row, columns in spans:
        if 0 <= row - top < len(cells):
            own = cells[row - top]
            found.setdefault(row, []).extend(cell for column, cell in enumerate(own, left) if column in columns)
            cells[row - top] = ["" if column in columns else cell for column, cell in enumerate(own, left)]
    return [Line(row + 1, held, after_gap=False) for row, held in sorted(found.items()) if any(map(is_filled, held))]


class SheetSource(GridSource):
    """One worksheet. `origin` is where its `cells` start."""

    def __init__(self, cells: list[list[Any]], origin: Corner, facts: SheetFacts, wanted: Wanted) -> None:
        notes: list[Remark] = []
        if is_wonder_table(cells):
            cells, notes = only_data(cells)
        self._cells = cells
        self._origin = origin
        self._totals = _take_totals(cells, origin, facts)
        super().__init__(lambda: enumerate(cells, origin[0] + 1), wanted, ROWS, notes)
        self._note({"total_row": self._totals})
        self.notes += font_cautions(cells[:SAMPLE_ROWS])
        self.columns = [replace(each, percent=each.place + origin[1] in facts.percent_columns) for each in self.columns]
        self.notes += [*self._hidden_notes(facts), *self._formula_notes(facts, wanted)]

    def _hidden_notes(self, facts: SheetFacts) -> Iterator[Remark]:
        top = self._origin[0]
        below = self.header.number
        shown = (self._cells[max(run.start, below) - top : max(run.stop, below) - top] for run in facts.hidden_rows)
        if hidden := sum(any(map(is_filled, row)) for rows in shown for row in rows):
            yield caution(
                "hidden_rows",
                plural(
                    "{count:,} row of the sheet is filtered out or hidden.",
                    "{count:,} rows of the sheet are filtered out or hidden.",
                    hidden,
                ),
                msg("Every row was read all the same, so these numbers are not those of the rows in view."),
                msg("To analyse only some rows, say which with `where`."),
            )

    def _formula_notes(self, facts: SheetFacts, wanted: Wanted) -> Iterator[Remark]:
        totals = {row for row, _ in facts.total_rows} | {line.number - 1 for line in self._totals}
        places = {
            column - self._origin[1] for row, column in facts.unsaved if row >= self.header.number and row not in totals
        }
        if columns := [each for each in self.columns if each.place in places]:
            note = caution(
                "unsaved_formulas",
                msg(
                    "Formulas in {columns} have no result saved in the file.",
                    columns=listed(quoted(each.name) for each in columns),
                ),
                msg("Those cells read as blank or as 0."),
                msg("Open the workbook in a spreadsheet, and save it again."),
            )
            yield note if count_wanted((each.header for each in columns), wanted) else replace(note, seen="")

    def cells(self) -> Sequence[Sequence[object]] | None:
        """Whether unsaved formulas are a caution depends on the columns that are wanted."""
        return None if any(note.code == "unsaved_formulas" for note in self.notes) else super().cells()

    def blocks(self) -> list[str]:
        return block_ranges(self._cells, self._origin)

    def advice(self) -> Text:
        blocks = self.blocks()
        return choose_a_block(blocks) if len(blocks) > 1 else ""

    def check_one_table(self) -> None:
        """Rows under a second header may be more of the same or something else, and only the user knows which."""
        if line := second_header(self, filled_lines(self._read())):
            fault = msg(
                "The sheet holds more than one table: another starts on row {row:,}. They were not added up.",
                row=line.number,
            )
            raise InputError(
                joined(
                    fault, choose_a_block(self.blocks()), msg("If they are one list, delete the rows between them.")
                ),
                "cell_range",
                self.blocks(),
            )


def open_workbook(
    path: Path, sheet: object, cell_range: object, wanted: Wanted, *, zipped: bool, encoding: str | None
) -> SheetSource:
    corners = None if cell_range is None else read_range(cell_range)
    if zipped:
        _check_size(path)
    with _reading(), path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]

    def source(name: str) -> SheetSource:
        facts = sheet_facts(path, name) if zipped else SheetFacts()
        with _reading():
            found = book.get_sheet_by_name(name)
            rows: list[list[Any]] = found.to_python()
            origin = found.start or (0, 0)
            _fill_merged(rows, found.merged_cell_ranges or facts.merged, origin)
        if encoding in FONTS:
            rows = [list(map(recoder(encoding), row)) for row in rows]
        if corners:
            rows, origin = cropped(rows, origin, corners)
        return SheetSource(rows, origin, facts, wanted)

    names = [each.name for each in sheets]
    visible = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
    chosen = choose_sheet(names, visible, sheet, source, wanted)
    if corners is None:
        chosen.check_one_table()
    return chosen
