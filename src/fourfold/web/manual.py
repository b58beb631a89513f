"""The manual, as the calculator's help. A wheel has it inside the package, and a checkout in its docs folder."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from pathlib import Path, PurePosixPath
from posixpath import normpath
from typing import NamedTuple

from markdown_it import MarkdownIt
from markdown_it.token import Token

from fourfold.forms.fields import Form

CONTENTS = "README.md"
_HERE = Path(__file__).parent


class Chapter(NamedTuple):
    """`links` are the names of the manual's pages that it leads to, in order."""

    title: str
    html: str
    links: list[str]


@cache
def files() -> dict[str, Path]:
    """Only these can be asked for, by the names that they link to one another with."""
    folder = _HERE / "docs" if (_HERE / "docs").is_dir() else _HERE.parents[2] / "docs"
    found = (path for path in sorted(folder.rglob("*")) if path.suffix in (".md", ".png"))
    return {path.relative_to(folder).as_posix(): path for path in found}


def anchor(heading: str) -> str:
    """As GitHub makes it, so that a link works in both places."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _relinked(tokens: list[Token], name: str, links: list[str]) -> Iterator[Token]:
    """A link to a page gets its address in the calculator, and is added to `links`. Any other becomes plain text."""
    is_outside = False
    for token in tokens:
        if token.type == "link_open":
            path, mark, fragment = str(token.attrs["href"]).partition("#")
            target = normpath(PurePosixPath(name).parent / path) if path else name
            is_outside = target not in files()
            if not is_outside:
                token.attrs["href"] = f"/help/{target}{mark}{fragment}"
                links.append(target)
        if not (is_outside and token.type in ("link_open", "link_close")):
            yield token


@cache
def chapter(name: str) -> Chapter:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(files()[name].read_text("utf-8"))
    links: list[str] = []
    for token, following in pairwise(tokens):
        token.attrs.pop("style", None)
        token.children = token.children and list(_relinked(token.children, name, links))
        if token.type == "heading_open":
            token.attrs["id"] = anchor(following.content)
    html = markdown.renderer.render(tokens, markdown.options, {}).replace("<pre>", '<pre tabindex="0">')
    html = html.replace("<table>", '<div class="scrolls" tabindex="0"><table>').replace("</table>", "</table></div>")
    return Chapter(tokens[1].content, html, links)


def address_for(form: Form) -> str:
    """That of the first page in the contents that links to the study's reference, or else of that reference."""
    reference = f"reference/studies/{form.name}.md"
    guides = (name for name in chapter(CONTENTS).links if reference in chapter(name).links)
    return f"/help/{next(guides, reference)}"
