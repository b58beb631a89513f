"""A document as HTML: one self-contained page, or a fragment for a notebook or the calculator."""

import base64
from collections.abc import Sequence
from functools import cache, partial
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from fourfold.locales import Style, current, shown
from fourfold.model.message import Text
from fourfold.report.document import Block, Document, Picture


def _image(block: Picture) -> str:
    """As an image, a figure can neither run anything nor clash with the page's ids."""
    from fourfold.report.figures.canvas import rendered

    return "data:image/svg+xml;base64," + base64.b64encode(rendered(block.figure, "svg")).decode()


@cache
def _templates() -> Environment:
    loader = PackageLoader(__package__)
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"image": _image, "kind": lambda block: type(block).__name__}
    return environment


@cache
def stylesheet() -> str:
    return files(__package__).joinpath("templates/report.css").read_text("utf-8")


def _render(template: str, title: Text, blocks: Sequence[Block], style: Style, **more: object) -> str:
    clean = partial(shown, style=style)
    return (
        _templates()
        .get_template(template)
        .render(title=title, blocks=blocks, clean=clean, css=stylesheet(), language=current().code, **more)
    )


def write(document: Document, style: Style) -> str:
    return _render("document.html", document.title, document.blocks, style, top=1)


def fragment(title: Text, blocks: Sequence[Block], style: Style, *, styled: bool = False) -> str:
    """Its headings start one level down, to sit inside another page. `styled` brings its style sheet along."""
    return _render("fragment.html", title, blocks, style, top=2, styled=styled)
