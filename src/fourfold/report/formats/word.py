"""A document for Word, with real tables."""

import io
import re
from collections.abc import Callable
from functools import partial
from itertools import zip_longest
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Mm, Pt, RGBColor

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

_A4, _MARGIN = (210, 297), 25  # millimetres
_TEXT_WIDTH, _TALLEST_FIGURE = (_A4[0] - 2 * _MARGIN) / 25.4, 8.8  # inches
_MOST_ROWS_TOGETHER = 16  # a longer table would leave much of a page blank
_NUMBER = "\N{OBJECT REPLACEMENT CHARACTER}"  # holds the place of a field in a caption
_PADDING = 0.14  # inches, of which the last 0.02 is to spare
_CELL_MARGIN = 86  # twentieths of a point: 0.06 inches
_INDENT = 0.12  # inches
_DIGIT = 0.64 / 72  # inches for each point of the font's size, with room for a wider font where there is no Calibri
_NARROW = frozenset(" .,:;()/-fijlrtI")
_WIDE = frozenset("%<>=≤≥mwMW")
_BOLD = 1.13
_LONGEST_WORD = 1.6  # inches
_LONGEST_CELL = 3.4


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


def _add_field(paragraph: Any, instruction: str, value: str) -> None:
    """Word works it out again when the text is moved. Until then it shows `value`."""
    code = _element("instrText")
    code.set(qn("xml:space"), "preserve")
    code.text = f" {instruction} "
    for piece in (_element("fldChar", fldCharType="begin"), code, _element("fldChar", fldCharType="separate")):
        paragraph.add_run()._r.append(piece)
    paragraph.add_run(value)
    paragraph.add_run()._r.append(_element("fldChar", fldCharType="end"))


def _bookmark(caption: Caption) -> str:
    """Word hides those that start so."""
    return f"_Ref{2 * caption.number + caption.of_table:09}"


def _add_citing(paragraph: Any, block: Paragraph, clean: Callable[[Text], str]) -> None:
    """Each name follows its caption's number, which changes when the chapter is pasted into a thesis."""
    text = clean(block.text)
    pieces = []
    for caption in reversed(block.cites):
        text, name, after = text.rpartition(clean(caption.name))
        pieces.append((caption, name, after))
    _add_words(paragraph, text)
    for caption, name, after in reversed(pieces):
        _add_field(paragraph, f"REF {_bookmark(caption)} \\h", name.replace(" ", "\N{NO-BREAK SPACE}"))
        paragraph.add_run(after)


def _add_caption(file: Any, caption: Caption, clean: Callable[[Text], str]) -> None:
    """The sequence goes by the word for a table or a figure, as in Word of the same language."""
    name, rest = clean(caption.text.given(number=_NUMBER)).split(_NUMBER, 1)
    paragraph = file.add_paragraph(style="Caption")
    mark = str(2 * caption.number + caption.of_table)
    paragraph._p.append(_element("bookmarkStart", id=mark, name=_bookmark(caption)))
    paragraph.add_run(name)
    _add_field(paragraph, f"SEQ {name.strip()} \\* ARABIC", str(caption.number))
    paragraph._p.append(_element("bookmarkEnd", id=mark))
    paragraph.add_run(rest)
    paragraph.paragraph_format.keep_with_next = caption.of_table
    paragraph.paragraph_format.space_before = Pt(10 if caption.of_table else 0)
    paragraph.paragraph_format.space_after = Pt(4 if caption.of_table else 10)


def _rule(cell: Any, **edges: bool) -> None:
    borders = _element("tcBorders")
    borders.extend(_element(edge, val="single", sz="6", color="555555") for edge, ruled in edges.items() if ruled)
    cell._tc.get_or_add_tcPr().append(borders)


def _in_digits(character: str) -> float:
    if character in _NARROW:
        return 0.6
    if character in _WIDE:
        return 1.5
    return 1.15 if character.isupper() else 1


def _indent(grid: Grid, place: int, column: int) -> float:
    """Also parts what is set to the left from a number just before it."""
    is_indented = grid.align[column - 1 : column + 1] == "><" if column else place in grid.indented
    return _INDENT * is_indented


def _length(text: str, size: float) -> float:
    """Of a cell that has it on one line."""
    return _PADDING + _DIGIT * size * sum(map(_in_digits, text))


def _widths(grid: Grid, header: list[str], body: list[list[str]], size: float) -> list[float]:
    """The room goes first to whole words and numbers, then to each column's usual cell, and then to its longest."""
    needs = []
    for column, head in enumerate(header):
        cells = [
            (row[column], _indent(grid, place, column))
            for place, row in enumerate(body)
            if row[column] and grid.span(place) <= max(column, 1)
        ]
        words = [_length(word, size) + indent for text, indent in cells for word in text.split(" ")]
        least = min(max([*words, *(_length(word, size * _BOLD) for word in head.split(" "))]), _LONGEST_WORD)
        lengths = sorted(min(_length(text, size) + indent, _LONGEST_CELL) for text, indent in cells) or [0]
        longest = max(least, lengths[-1])
        usual = max(least, lengths[(len(lengths) - 1) * 4 // 5])
        needs.append((least, usual, longest, max(longest, min(_length(head, size * _BOLD), _LONGEST_WORD))))
    widths = [0.0] * len(header)
    for wanted in zip(*needs, strict=True):
        share = min((_TEXT_WIDTH - sum(widths)) / (sum(wanted) - sum(widths) or 1), 1)
        widths = [low + share * (high - low) for low, high in zip(widths, wanted, strict=True)]
        if share < 1:
            break
    return widths


def _add_table(file: Any, grid: Grid, clean: Callable[[Text], str], *, has_footnote: bool) -> None:
    """Ruled above, below and under the header, as journals set them."""
    headed = any(grid.header)
    header, *body = ([clean(cell) for cell in row] for row in (grid.header, *grid.rows))
    rows = [header, *body] if headed else body
    size = 8.5 if len(header) > 6 else 9 if len(header) > 5 else 9.5
    table = file.add_table(0, len(header))
    table.autofit = False
    margins = _element("tblCellMar")
    margins.extend(_element(edge, w=str(_CELL_MARGIN), type="dxa") for edge in ("left", "right"))
    table._tbl.tblPr.insert_element_before(margins, "w:tblLook")
    widths = _widths(grid, header, body, size)
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Inches(width)
    for place, texts in enumerate(rows):
        row = table.add_row()
        is_header = headed and not place
        row._tr.get_or_add_trPr().extend(map(_element, ["cantSplit", "tblHeader"] if is_header else ["cantSplit"]))
        is_last = place == len(rows) - 1
        # Word keeps rows on one page if their paragraphs are each kept with the next.
        is_at_an_end = place < 2 or place > len(rows) - 4
        is_held = len(rows) <= _MOST_ROWS_TOGETHER or is_at_an_end or place - headed + 1 in grid.indented
        span = 1 if is_header else grid.span(place - headed)
        if span > 1:
            row.cells[0].merge(row.cells[span - 1])
        for column, cell in enumerate(row.cells):
            if 0 < column < span:
                continue
            text = texts[column]
            is_number = grid.align[column] == ">"
            paragraph = cell.paragraphs[0]
            # A range would otherwise break at its dash.
            is_parted = is_number and ("(n = " in text or ("–" in text and _length(text, size) > widths[column] + 1e-6))
            run = _add_words(paragraph, text.replace(" (", "\n(") if is_parted else text)
            run.bold = is_header
            run.font.size = Pt(size)
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if is_number else WD_ALIGN_PARAGRAPH.LEFT
            paragraph.paragraph_format.space_after = paragraph.paragraph_format.space_before = Pt(1.5)
            paragraph.paragraph_format.keep_with_next = has_footnote if is_last else is_held
            if indent := _indent(grid, place - headed, column):
                paragraph.paragraph_format.left_indent = Inches(indent)
            _rule(cell, top=not place, bottom=is_header or is_last)
    if not has_footnote:
        file.add_paragraph().paragraph_format.space_after = Pt(0)


def _blank_file(title: str) -> Any:
    file: Any = docx.Document()
    page = file.sections[0]
    page.page_width, page.page_height = map(Mm, _A4)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(_MARGIN)
    page.footer.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.CENTER
    _add_field(page.footer.paragraphs[0], "PAGE", "1")
    file.styles["Normal"].font.name = "Calibri"
    file.styles["Normal"].font.size = Pt(10.5)
    file.styles["Normal"].paragraph_format.space_after = Pt(6)
    for name in ("Heading 1", "Heading 2", "Heading 3", "Caption"):
        file.styles[name].font.color.rgb = RGBColor(0x1C, 0x26, 0x30)
    for name, before, after in (("Table Note", 3, 10), ("Bibliography", 0, 3)):
        style = file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style.base_style = file.styles["Normal"]
        style.font.size = Pt(9)
        style.paragraph_format.keep_together = True
        style.paragraph_format.space_before, style.paragraph_format.space_after = Pt(before), Pt(after)
    properties = file.core_properties
    properties.title = title[:255]
    properties.author = ""
    properties.comments = ""
    properties.language = current().code
    file.styles["Normal"].element.get_or_add_rPr().append(_element("lang", val=current().code))
    return file


def write(document: Document, style: Style) -> bytes:
    clean = partial(shown, style=style)
    file = _blank_file(clean(document.title))
    file.add_heading(clean(document.title), 1)
    for block, following in zip_longest(document.blocks, document.blocks[1:]):
        match block:
            case Heading():
                file.add_heading(clean(block.text), 2 + block.minor)
            case Marked():
                paragraph = file.add_paragraph()
                for piece in block.pieces:
                    paragraph.add_run(clean(piece.text)).underline = bool(piece.kind)
                    paragraph.add_run(piece.kind and f" [{clean(piece.label)}]").bold = True
            case Caption():
                _add_caption(file, block, clean)
            case Paragraph(footnote=True):
                _add_words(file.add_paragraph(style="Table Note"), clean(block.text))
            case Paragraph(boxed=True):
                paragraph = file.add_paragraph()
                paragraph._p.get_or_add_pPr().append(_element("shd", val="clear", color="auto", fill="E7F2F9"))
                paragraph.add_run(clean(block.text))
            case Paragraph():
                _add_citing(file.add_paragraph(), block, clean)
            case Caution():
                _add_words(file.add_paragraph(), clean(block.text)).bold = True
            case Grid():
                _add_table(file, block, clean, has_footnote=isinstance(following, Paragraph) and following.footnote)
            case Notes(quiet=True):
                for item in block.items:
                    file.add_paragraph(clean(item), style="Bibliography")
            case Notes():
                for item in block.items:
                    _add_words(file.add_paragraph(style="List Bullet"), clean(item)).font.size = Pt(9.5)
            case Equation():
                file.add_paragraph(f"{clean(block.what)}:  {' = '.join(block.sides)}")
            case Code():
                font = file.add_paragraph().add_run(block.text).font
                font.name = "Consolas"
                font.size = Pt(9)
            case Picture():
                width, height = block.figure.get_size_inches()
                size = Inches(width * min(_TEXT_WIDTH / width, _TALLEST_FIGURE / height, 1))
                shape = file.add_picture(io.BytesIO(rendered(block.figure, "png")), width=size)
                shape._inline.docPr.set("descr", clean(block.description))
                file.paragraphs[-1].paragraph_format.keep_with_next = True
    content = io.BytesIO()
    file.save(content)
    return content.getvalue()
