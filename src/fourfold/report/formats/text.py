"""A document as plain text for an 80-column screen."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence

from fourfold.locales import Style, shown
from fourfold.model.message import Text
from fourfold.report.document import (
    Block,
    Caption,
    Caution,
    Document,
    Equation,
    Grid,
    Heading,
    Marked,
    Notes,
    Paragraph,
)

WIDTH = 80
_INDENT = "  "
_NARROWEST_COLUMN = 8
# A word, or words that read badly when parted: "p < 0.001", "95% CI", "35 fewer", "--ci wald".
_UNBROKEN = re.compile(r"\(n = \S+|\(?p [<=>] \S+|\S+% CI\S*|\S+ (?:more|fewer)\b\S*|--(?:ci|yes|missing) \S+|\S+")
_PLAINER = {
    "∞": "inf", "×": "x", "−": "-", "–": "-", "±": "+/-", "√": "sqrt", "²": "^2", "χ": "chi", "Σ": "sum", "π": "pi",
    "≥": ">=", "≤": "<=", "Φ": "Phi", "Δ": "Delta",
}  # fmt: skip


def encodable(text: str, encoding: str | None) -> str:
    """Text that a console with this encoding can show."""

    def stand_in(character: str) -> str:
        try:
            character.encode(encoding or "utf-8")
        except UnicodeEncodeError:
            bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
            return _PLAINER.get(character) or bare or "?"
        return character

    return text if text.isascii() else "".join(map(stand_in, text))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def wrapped(text: str, width: int) -> list[str]:
    """Lines that fit, counting wide characters as two columns. A word too long for a line is cut."""
    lines = [""]
    for word in _UNBROKEN.findall(text):
        if lines[-1] and _width(lines[-1]) + 1 + _width(word) > width:
            lines.append("")
        lines[-1] += f" {word}" if lines[-1] else word
        while _width(lines[-1]) > width:
            line = lines.pop()
            fits = max(size for size in range(1, width + 1) if _width(line[:size]) <= width)
            lines += [line[:fits], line[fits:]]
    return lines


def _column_widths(header: Sequence[str], rows: Sequence[Sequence[str]], align: str) -> tuple[list[int], int]:
    """Widths and the gap between columns. To fit, the gap narrows, then headers wrap, then cells. No number is cut."""
    bodies = [max((_width(row[column]) for row in rows), default=0) for column in range(len(header))]
    widths = [max(body, _width(name)) for body, name in zip(bodies, header, strict=True)]

    def overflow(gap: int) -> int:
        return len(_INDENT) + sum(widths) + gap * (len(widths) - 1) - WIDTH

    if overflow(3) <= 0:
        return widths, 3
    words = [min(max(map(_width, name.split(" "))), 2 * _NARROWEST_COLUMN) for name in header]
    headers_wrapped = [max(pair) for pair in zip(bodies, words, strict=True)]
    text_wrapped = [
        least if side == ">" else min(least, max(word, 2 * _NARROWEST_COLUMN))
        for least, word, side in zip(headers_wrapped, words, align, strict=True)
    ]
    figures_parted = [
        min(least, max([word, *(_width(each) for row in rows for each in _UNBROKEN.findall(row[column]))]))
        for column, (least, word) in enumerate(zip(text_wrapped, words, strict=True))
    ]
    tightest = [
        least if side == ">" else min(least, _NARROWEST_COLUMN)
        for least, side in zip(figures_parted, align, strict=True)
    ]
    for floors in (headers_wrapped, text_wrapped, figures_parted, tightest):
        while overflow(2) > 0 and widths != floors:
            widths[max(range(len(widths)), key=lambda column: widths[column] - floors[column])] -= 1
    return widths, 2


def _natural_width(table: Grid, clean: Callable[[Text], str]) -> int:
    """With nothing wrapped."""
    columns = zip(table.header, *table.rows, strict=True)
    return sum(max(_width(clean(cell)) for cell in column) + len(_INDENT) for column in columns)


def _grid_lines(table: Grid, clean: Callable[[Text], str]) -> Iterator[str]:
    if table.spare and _natural_width(table, clean) > WIDTH:
        table = table.narrowed()
    header, rows = [clean(name) for name in table.header], [[clean(cell) for cell in row] for row in table.rows]
    margins = [_INDENT * (place in table.indented) for place in range(len(rows))]
    measured = [["." * len(margin) + row[0], *row[1:]] for margin, row in zip(margins, rows, strict=True)]
    widths, gap = _column_widths(header, measured, table.align)
    for margin, row in [*([("", header)] if any(header) else []), *zip(margins, rows, strict=True)]:
        cells = [wrapped(cell, max(width, 2)) for cell, width in zip(row, widths, strict=True)]
        cells[0] = [margin + line for line in wrapped(row[0], max(widths[0] - len(margin), 2))]
        height = max(map(len, cells))
        padded = [[""] * (height - len(c)) + c if row is header else c + [""] * (height - len(c)) for c in cells]
        for line in zip(*padded, strict=True):
            yield (" " * gap).join(
                text + " " * (width - _width(text)) if side == "<" else " " * (width - _width(text)) + text
                for text, width, side in zip(line, widths, table.align, strict=True)
            )


def _equation_lines(what: str, sides: list[str]) -> Iterator[str]:
    """On one line if it fits, and otherwise with the equals signs under one another."""
    indent = 2 * _INDENT
    if len(line := f"{indent}{what}: {' = '.join(sides)}") <= WIDTH:
        yield line
        return
    yield f"{indent}{what}:"
    indent += _INDENT
    if len(line := indent + " = ".join(sides)) <= WIDTH:
        yield line
        return
    for place, side in enumerate(sides[1:]):
        start = f"{indent}{' ' * len(sides[0]) if place else sides[0]} = "
        first, *rest = wrapped(side, WIDTH - len(start))
        yield from (start + first, *(" " * len(start) + line for line in rest))


def _block_lines(block: Block, clean: Callable[[Text], str], bold: Callable[[str], str]) -> Iterator[str]:
    room = WIDTH - len(_INDENT)
    match block:
        case Heading():
            indent = _INDENT if block.minor else ""
            yield from (indent + bold(line) for line in wrapped(clean(block.text), WIDTH - len(indent)))
        case Equation():
            yield from _equation_lines(clean(block.what), [clean(side) for side in block.sides])
        case Paragraph(boxed=True):
            yield from (f"{_INDENT}> {line}" for line in wrapped(clean(block.text), room - 2))
        case Caption():
            yield from (_INDENT + line for line in wrapped(clean(block.text), room))
        case Paragraph():
            yield from (_INDENT + (bold(line) if block.lead else line) for line in wrapped(clean(block.text), room))
        case Caution():
            yield from (f"{_INDENT}! {bold(line)}" for line in wrapped(clean(block.text), room - 2))
        case Grid():
            yield from ((_INDENT + line).rstrip() for line in _grid_lines(block, clean))
        case Notes():
            for item in block.items:
                first, *rest = wrapped(clean(item), room - 2)
                yield from (f"{_INDENT}- {first}", *(f"{_INDENT}  {line}" for line in rest))


def write(document: Document, style: Style, encoding: str | None = None, *, colour: bool = False) -> str:
    def clean(text: Text) -> str:
        return encodable(shown(text, style), encoding)

    def bold(text: str) -> str:
        return f"\x1b[1m{text}\x1b[0m" if colour else text

    lines: list[str] = []
    previous: Block | None = None
    for block in [*([Heading(document.title)] if document.title else []), *document.blocks]:
        if isinstance(block, Marked):  # on a screen without colours, the table says it better
            continue
        follows_on = isinstance(block, Notes | Paragraph) and isinstance(previous, Paragraph) and not previous.lead
        follows_on |= isinstance(block, Equation) and not isinstance(previous, Grid)
        follows_on |= isinstance(previous, Heading) and previous.minor
        follows_on &= not any(isinstance(each, Paragraph) and each.boxed for each in (previous, block))
        follows_on |= isinstance(previous, Caption)
        lines += [""] if previous and not follows_on else []
        lines += _block_lines(block, clean, bold)
        previous = block
    return "\n".join(lines)
