"""A workbook: the report in words, then its numbers as numbers."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

import xlsxwriter

from fourfold.errors import InputError
from fourfold.locales import Style, say, shown
from fourfold.model.message import Text, msg
from fourfold.model.user_text import plain
from fourfold.model.values import Table
from fourfold.report import records
from fourfold.report.document import Caution, Code, Document, Equation, Heading, Notes, Paragraph, Picture
from fourfold.report.figures.canvas import rendered
from fourfold.report.findings import Findings

_WIDTH = 110  # characters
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


def _add_report(book: Any, document: Document, style: Style) -> None:
    sheet, row = book.add_worksheet(say(msg("Report"))), 0
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, _WIDTH)
    formats = {bold: book.add_format({"text_wrap": True, "valign": "top", "bold": bold}) for bold in (False, True)}
    for block in [
        Heading(document.title),
        Paragraph(msg("The numbers are on the sheets {estimates} and {counts}.", estimates=_ESTIMATES, counts=_COUNTS)),
        *document.blocks,
    ]:
        texts: Sequence[Text] = ()
        match block:
            case Heading() | Paragraph() | Caution() | Code():
                texts = [block.text]
            case Notes():
                texts = block.items
            case Equation():
                texts = [f"{say(block.what)}: {' = '.join(block.sides)}"]
            case Picture():
                image = {
                    "image_data": io.BytesIO(rendered(block.figure, "png")),
                    "description": plain(block.description),
                }
                sheet.insert_image(0, 2, "figure.png", image)
        row += isinstance(block, Heading) and row > 0
        for text in (shown(each, style) for each in texts):
            sheet.write_string(row, 0, text, formats[isinstance(block, Heading)])
            sheet.set_row(row, min(15 * (len(text) // _WIDTH + 1) + 3, 400))
            row += 1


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
