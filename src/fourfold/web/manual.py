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

_HERE = Path(__file__).parent


class Chapter(NamedTuple):
    title: str
    html: str


@cache
def files() -> dict[str, Path]:
    """Only these can be asked for, by the names that they link to one another with."""
    folder = _HERE / "docs" if (_HERE / "docs").is_dir() else _HERE.parents[2] / "docs"
    found = (path for path in sorted(folder.rglob("*")) if path.suffix in (".md", ".png"))
    return {path.relative_to(folder).as_posix(): path for path in found}


def _without_outside_links(tokens: list[Token], name: str) -> Iterator[Token]:
    is_outside = False
    for token in tokens:
        if token.type == "link_open":
            target = str(token.attrs["href"]).partition("#")[0]
            is_outside = bool(target) and normpath(PurePosixPath(name).parent / target) not in files()
        if not (is_outside and token.type in ("link_open", "link_close")):
            yield token


@cache
def chapter(name: str) -> Chapter:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(files()[name].read_text("utf-8"))
    for token, following in pairwise(tokens):
        token.attrs.pop("style", None)
        token.children = token.children and list(_without_outside_links(token.children, name))
        if token.type == "heading_open":
            token.attrs["id"] = re.sub(r"[^\w -]", "", following.content.lower()).replace(" ", "-")
    html = markdown.renderer.render(tokens, markdown.options, {}).replace("<pre>", '<pre tabindex="0">')
    html = html.replace("<table>", '<div class="scrolls" tabindex="0"><table>').replace("</table>", "</table></div>")
    return Chapter(tokens[1].content, html)


def titles() -> dict[str, str]:
    return {name: chapter(name).title for name in files() if name.endswith(".md")}


@cache
def _using(command: str) -> str:
    uses = {name: files()[name].read_text("utf-8").count(f"$ fourfold {command} ") for name in titles()}
    most = max(uses, key=lambda name: (uses[name] > 0, "/" in name, uses[name]), default="")
    return most if uses.get(most) else ""


def address_for(form: Form) -> str:
    """That of the chapter that uses a study most, and a tutorial before any other."""
    return f"/help/{_using(form.command)}".rstrip("/")
