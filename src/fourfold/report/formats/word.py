"""A document for Word, with real tables."""

import io
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor

from fourfold.locales import Style, current, shown
from fourfold.model.message import Text
from fourfold.report.document import (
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

_TEXT_WIDTH, _TALLEST_FIGURE = 6.5, 8.5  # inches
_PADDING = 0.24  # inches
_CHARACTER = 0.08  # inches, with room for a wider font where there is no Calibri


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})


def _add_words(paragraph: Any, text: str) -> Any:
    """A minus sign stays with its number, which would read as positive at the start of the next line."""
    first, *rest = re.split(r"(?<![\w%])-(?=\d)", text.replace("(n = ", "(n\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"))
    run = paragraph.add_run(first)
    for piece in rest:
        run._r.append(_element("noBreakHyphen"))
        run.add_text(piece)
    return run


def _rule(cell: Any, **edges: bool) -> None:
    borders = _element("tcBorders")
    borders.extend(_element(edge, val="single", sz="6", color="555555") for edge, ruled in edges.items() if ruled)
    cell._tc.get_or_add_tcPr().append(borders)


def _widths(header: list[list[str]], body: list[list[str]]) -> list[float]:
    """No word or number breaks if that can be helped. The room that is left goes to the columns with longer cells."""
    least, wanted = [], []
    for place in range(len(body[0] if body else header[0])):
        heads, cells = ([row[place] for row in rows] for rows in (header, body))
        word = max(len(each) * (1.1 if text in heads else 1) for text in (*heads, *cells) for each in text.split(" "))
        least.append(_PADDING + _CHARACTER * min(word, 20))
        wanted.append(max(least[-1], _PADDING + _CHARACTER * min(max(map(len, cells), default=0), 45)))
    if sum(least) >= _TEXT_WIDTH:
        return [each * _TEXT_WIDTH / sum(least) for each in least]
    share = min((_TEXT_WIDTH - sum(least)) / (sum(wanted) - sum(least) or 1), 1)
    return [low + share * (high - low) for low, high in zip(least, wanted, strict=True)]


def _add_table(file: Any, grid: Grid, clean: Callable[[Text], str]) -> None:
    """Ruled above, below and under the header, as journals set them."""
    headed = any(grid.header)
    rows = [[clean(cell) for cell in row] for row in ([grid.header] if headed else []) + list(grid.rows)]
    table = file.add_table(0, len(grid.header))
    table.autofit = False
    widths = _widths(rows[:headed], rows[headed:])
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Inches(width)
    for place, texts in enumerate(rows):
        row, is_header = table.add_row(), headed and not place
        row._tr.get_or_add_trPr().extend(map(_element, ["cantSplit", "tblHeader"] if is_header else ["cantSplit"]))
        for cell, text, side in zip(row.cells, texts, grid.align, strict=True):
            paragraph = cell.paragraphs[0]
            run = _add_words(paragraph, text)
            run.bold, run.font.size = is_header, Pt(9 if len(texts) > 5 else 9.5)
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if side == ">" else WD_ALIGN_PARAGRAPH.LEFT
            paragraph.paragraph_format.space_after = paragraph.paragraph_format.space_before = Pt(1.5)
            _rule(cell, top=not place, bottom=is_header or place == len(rows) - 1)
        if place - headed in grid.indented:
            row.cells[0].paragraphs[0].paragraph_format.left_indent = Inches(0.12)
    file.add_paragraph().paragraph_format.space_after = Pt(0)


def write(document: Document, style: Style) -> bytes:
    clean = partial(shown, style=style)
    file: Any = docx.Document()
    file.sections[0].left_margin = file.sections[0].right_margin = Inches(1)
    file.styles["Normal"].font.name, file.styles["Normal"].font.size = "Calibri", Pt(10.5)
    file.styles["Normal"].paragraph_format.space_after = Pt(6)
    for name in ("Heading 1", "Heading 2", "Heading 3", "Caption"):
        file.styles[name].font.color.rgb = RGBColor(0x1C, 0x26, 0x30)
    properties = file.core_properties
    properties.title, properties.author, properties.comments = clean(document.title)[:255], "", ""
    properties.language = current().code
    file.styles["Normal"].element.get_or_add_rPr().append(_element("lang", val=current().code))
    file.add_heading(clean(document.title), 1)
    for block in document.blocks:
        match block:
            case Heading():
                file.add_heading(clean(block.text), 2 + block.minor)
            case Marked():
                paragraph = file.add_paragraph()
                for piece in block.pieces:
                    paragraph.add_run(clean(piece.text)).underline = bool(piece.kind)
                    paragraph.add_run(piece.kind and f" [{clean(piece.label)}]").bold = True
            case Caption():
                paragraph = file.add_paragraph(clean(block.text), style="Caption")
                paragraph.paragraph_format.keep_with_next = block.of_table
            case Paragraph(boxed=True):
                paragraph = file.add_paragraph()
                paragraph._p.get_or_add_pPr().append(_element("shd", val="clear", color="auto", fill="E7F2F9"))
                paragraph.add_run(clean(block.text))
            case Paragraph():
                _add_words(file.add_paragraph(), clean(block.text)).bold = block.lead
            case Caution():
                paragraph = file.add_paragraph()
                paragraph._p.get_or_add_pPr().append(_element("shd", val="clear", color="auto", fill="FFF3D6"))
                paragraph.add_run(clean(block.text)).bold = True
            case Grid():
                _add_table(file, block, clean)
            case Notes():
                for item in block.items:
                    _add_words(file.add_paragraph(style="List Bullet"), clean(item)).font.size = Pt(9.5)
            case Equation():
                file.add_paragraph(f"{clean(block.what)}:  {' = '.join(block.sides)}")
            case Code():
                font = file.add_paragraph().add_run(block.text).font
                font.name, font.size = "Consolas", Pt(9)
            case Picture():
                width, height = block.figure.get_size_inches()
                size = Inches(width * min(_TEXT_WIDTH / width, _TALLEST_FIGURE / height, 1))
                shape = file.add_picture(io.BytesIO(rendered(block.figure, "png")), width=size)
                shape._inline.docPr.set("descr", clean(block.description))
                file.paragraphs[-1].paragraph_format.keep_with_next = True
    content = io.BytesIO()
    file.save(content)
    return content.getvalue()
