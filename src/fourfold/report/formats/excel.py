"""A workbook: the report in words, then its numbers as numbers."""

import io
import math
from collections.abc import Iterable, Sequence
from typing import Any

import xlsxwriter

from fourfold.errors import InputError
from fourfold.locales import Style, say, shown
from fourfold.model.message import Text, joined, msg
from fourfold.model.user_text import plain
from fourfold.model.values import Table
from fourfold.report import records
from fourfold.report.document import (
    Block,
    Caption,
    Caution,
    Code,
    Document,
    Equation,
    Grid,
    Heading,
    Marked,
    Notes,
    Paragraph,
    Picture,
)
from fourfold.report.figures.canvas import rendered
from fourfold.report.findings import Findings

_FIRST_WIDTH, _OTHER_WIDTH, _COLUMNS = 36, 17, 6  # in characters; prose runs across that many columns
_WIDTH = _FIRST_WIDTH + (_COLUMNS - 1) * _OTHER_WIDTH
_LINE = 15  # points
_MOST_ROWS = 1_048_575
_ESTIMATES, _COUNTS = "Estimates", "Counts"  # programs read these sheets, so their names are keys


def _add_data(book: Any, name: str, header: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    sheet = book.add_worksheet(name)
    sheet.write_row(0, 0, header, book.add_format({"bold": True, "bottom": 1}))
    sheet.freeze_panes(1, 0)
    for place, title in enumerate(header):
        sheet.set_column(place, place, 32 if title in ("part", "measure") else max(len(title) + 2, 13))
    for place, row in enumerate(rows, start=1):
        if place > _MOST_ROWS:
            raise InputError(msg("The result has more rows than a sheet holds. Save it as .csv or .json."))
        for column, cell in enumerate(row):
            if isinstance(cell, str):
                sheet.write_string(place, column, plain(cell))
            elif cell is not None:
                sheet.write(place, column, cell)


class _ReportSheet:
    """The report as it is shown elsewhere, with each table in real cells."""

    def __init__(self, book: Any, style: Style) -> None:
        self._book = book
        self._style = style
        self._sheet = book.add_worksheet(say(msg("Report")))
        self._row = 0
        self._sheet.hide_gridlines(2)
        self._sheet.set_column(0, 0, _FIRST_WIDTH)
        self._sheet.set_column(1, 2 * _COLUMNS, _OTHER_WIDTH)
        self._sheet.fit_to_pages(1, 0)

    def _format(self, **looks: Any) -> Any:
        return self._book.add_format({"text_wrap": True, "valign": "top", **looks})

    def _end_row(self, lines: float) -> None:
        self._sheet.set_row(self._row, min(_LINE * math.ceil(max(lines, 1)) + 3, 400))
        self._row += 1

    def _prose(self, text: Text, **looks: Any) -> None:
        words = shown(text, self._style)
        cell = self._format(**looks)
        self._sheet.merge_range(self._row, 0, self._row, _COLUMNS - 1, "", cell)
        self._sheet.write_string(self._row, 0, words, cell)
        self._end_row(len(words) / _WIDTH)

    def _table(self, table: Grid) -> None:
        rows = [table.header, *table.rows] if any(table.header) else table.rows
        self._row += 1
        for place, texts in enumerate(rows, start=len(table.rows) - len(rows)):
            is_header = texts is table.header
            cells = [shown(each, self._style) for each in texts]
            for column, (cell, side) in enumerate(zip(cells, table.align, strict=True)):
                looks = (
                    {"align": "right"}
                    if side == ">"
                    else {"align": "left", "indent": int(column > 0 or place in table.indented)}
                )
                self._sheet.write_string(
                    self._row,
                    column,
                    cell,
                    self._format(bold=is_header, bottom=int(is_header or texts is rows[-1]), **looks),
                )
            self._end_row(
                max(len(cell) / (_OTHER_WIDTH if column else _FIRST_WIDTH) for column, cell in enumerate(cells))
            )
        self._row += 1

    def add(self, block: Block) -> None:
        match block:
            case Heading():
                self._row += self._row > 0
                self._prose(block.text, bold=True, font_size=11 if block.minor else 13)
            case Caution():
                self._prose(block.text, bold=True, bg_color="#FFF3D6")
            case Paragraph():
                self._prose(block.text, bold=block.lead)
            case Caption():
                self._prose(block.text, italic=True)
            case Code() | Marked():
                self._prose(block.text)
            case Notes():
                for item in block.items:
                    self._prose(item)
            case Equation():
                self._prose(joined(block.what, " = ".join(block.sides), by=": "))
            case Grid():
                self._table(block)
            case Picture():
                image = {
                    "image_data": io.BytesIO(rendered(block.figure, "png")),
                    "description": plain(block.description),
                }
                self._sheet.insert_image(self._row + 1, 0, "figure.png", image)
                self._row += math.ceil(72 * block.figure.get_figheight() / _LINE) + 2


def _add_report(book: Any, document: Document, style: Style) -> None:
    sheet = _ReportSheet(book, style)
    elsewhere = msg(
        "The numbers are unrounded on the sheets {estimates} and {counts}.", estimates=_ESTIMATES, counts=_COUNTS
    )
    for block in [Heading(document.title), *document.blocks, Paragraph(elsewhere)]:
        sheet.add(block)
    book.worksheets()[0].ignore_errors({"number_stored_as_text": "A1:Z1048576"})


def write(document: Document, findings: Findings, style: Style) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        _add_report(book, document, style)
        _add_data(
            book, _ESTIMATES, records.ROW_COLUMNS, (records.strict(row).values() for row in records.as_rows(findings))
        )
        counted = ((part, each) for part, each in records.walk(findings) if each.table != Table())
        counts = ([part, *records.counts(each).values()] for part, each in counted)
        _add_data(book, _COUNTS, ["part", *records.counts(findings)], counts)
    return content.getvalue()
