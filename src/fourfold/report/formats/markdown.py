"""A document as Markdown, with its figure inside it."""

import base64
import re
from collections.abc import Callable

from fourfold.locales import Style, say, shown
from fourfold.model.message import Text, joined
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

_MARKUP = re.compile(
    r"[\\`*\[\]|$~#]|(?<![^\W_])_|_(?![^\W_])|(?<=www)\.|(?<=\w):(?=//)|^[-+=]|(?:(?<=^\d)|(?<=^\d\d))[.)](?= )"
)


def _escaped(text: str) -> str:
    marked = _MARKUP.sub(lambda found: "\\" + found[0], text)
    return re.sub(r"<(?![ \d])", "&lt;", marked.replace("&", "&amp;"))


def _block(block: Block, clean: Callable[[Text], str], reference: str) -> str:
    match block:
        case Heading():
            return f"{'###' if block.minor else '##'} {clean(block.text)}"
        case Marked():
            return f"> {clean(block.text)}"
        case Caption():
            return f"*{clean(block.text)}*"
        case Paragraph(boxed=True):
            return f"> {clean(block.text)}"
        case Paragraph():
            return f"**{clean(block.text)}**" if block.lead else clean(block.text)
        case Caution():
            return f"> **{clean(block.text)}**"
        case Grid():
            rule = ["--:" if side == ">" else "---" for side in block.align]
            rows = [[clean(joined(" ", cell, by="")).strip() for cell in row] for row in (block.header, *block.rows)]
            for place in block.indented:
                rows[place + 1][0] = "&emsp;" + rows[place + 1][0]
            return "\n".join(f"| {' | '.join(row)} |" for row in (rows[0], rule, *rows[1:]))
        case Notes():
            return "\n".join(f"- {clean(item)}" for item in block.items)
        case Equation():
            return f"{say(block.what)}: `{' = '.join(block.sides)}`"
        case Code():
            return f"    {block.text}"
        case Picture():
            return f"![{clean(block.description)}][{reference}]"


def write(document: Document, style: Style) -> str:
    def clean(text: Text) -> str:
        return _escaped(shown(text, style))

    pieces, images = [f"# {clean(document.title)}"], list[str]()
    for block in document.blocks:
        pieces.append(_block(block, clean, reference := f"figure-{len(images) + 1}" if images else "figure"))
        if isinstance(block, Picture):
            from fourfold.report.figures.canvas import rendered

            images.append(
                f"[{reference}]: data:image/png;base64,{base64.b64encode(rendered(block.figure, 'png', 150)).decode()}"
            )
    return "\n\n".join([*pieces, *images])
