"""Findings in each format, with the working, figure and provenance that a format has room for.

A format's writer is loaded only when it is used, since most bring a library of their own.
"""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from fourfold.data.columns.request import as_list
from fourfold.errors import InputError
from fourfold.locales import Style
from fourfold.locales.spelling import as_keyword
from fourfold.model.message import listed, msg
from fourfold.model.user_text import plain, quoted
from fourfold.report import plots
from fourfold.report.combined import Captions, Combined, Presentation
from fourfold.report.document import Block, Code, Document, Grid, Heading, Paragraph, Picture
from fourfold.report.findings import Findings
from fourfold.report.formats import text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TEXT_FORMATS = ("text", "json", "csv", "markdown", "html")
FIGURE_FORMATS = ("svg", "png", "pdf")
EXTENSIONS = {
    **{"html": "html", "md": "markdown", "docx": "word", "xlsx": "excel", "csv": "csv", "json": "json", "txt": "text"},
    **{name: name for name in FIGURE_FORMATS},
}


@dataclass(frozen=True)
class Display:
    """What to show. None of it changes a result."""

    everything: bool = False
    steps: bool = False
    plot: str | None = None
    style: Style = as_keyword
    from_page: bool = False  # its reader knows a page's fields, and no command


def working(findings: Findings) -> list[Block]:
    from fourfold.report.working import working_blocks

    return working_blocks(findings)


def figure(findings: Findings, kind: str | None) -> "Figure":
    """A figure on its own. It has no report around it, so it opens with any cautions itself."""
    from fourfold.report.figures.canvas import put_above_title

    drawn = plots.chosen(findings, kind).draw()
    put_above_title(drawn, [msg("Caution: {text}", text=note.seen) for note in findings.cautions])
    return drawn


def picture(findings: Findings, kind: str | None) -> list[Block]:
    """The figure that was asked for, or else the one that a paper would have. Its title goes to its caption."""
    from fourfold.report.figures.canvas import take_title

    plot = plots.for_document(findings) if kind is None else plots.chosen(findings, kind)
    if plot is None:
        return []
    drawn = plot.draw()
    return [Picture(drawn, str(drawn.get_label()), take_title(drawn), plot.kind.label)]


def commands(findings: Findings) -> list[str]:
    from fourfold.forms import retyping

    return [retyping.as_command(findings.call), retyping.as_python(findings.call)] if findings.call else []


def _recipe(findings: Findings, display: Display) -> list[Block]:
    from fourfold.forms import retyping

    if display.from_page and findings.call:
        return [Grid([msg("In the calculator"), msg("Enter")], retyping.as_fields(findings.call), "<<")]
    return [*map(Code, commands(findings))]


def _missing_codes(findings: Combined) -> list[Block]:
    """A command shows them, but a page's reader has no other record that they were given."""
    given = (part.call.arguments.get("missing") for part in findings.parts.values() if part.call)
    codes = dict.fromkeys(plain(code) for each in given for code in as_list(each))
    return (
        [Paragraph(msg("These values were taken as missing: {codes}.", codes=listed(codes, most=200)))] if codes else []
    )


def report(findings: Findings, display: Display) -> Document:
    """The short form, for a screen."""
    if isinstance(findings, Combined):
        return findings.assembled(
            findings.reports(display.everything),
            lambda part, shown: ([], working(part) if display.steps or shown.steps else []),
        )
    document = findings.report(everything=display.everything)
    return Document(document.title, [*document.blocks, *(working(findings) if display.steps else [])])


def full_document(findings: Findings, display: Display, *, with_figure: bool = True) -> Document:
    """The form to hand in."""
    from fourfold.report import manuscript, provenance

    def extras(part: Findings, shown: Presentation) -> tuple[list[Block], list[Block]]:
        steps = working(part) if display.steps or shown.steps else []
        return picture(part, shown.plot) if with_figure else [], list(manuscript.statements(steps))

    if isinstance(findings, Combined):
        reports = findings.reports(display.everything)
        document = findings.assembled({name: manuscript.for_reader(each) for name, each in reports.items()}, extras)
        sections = {
            name: provenance.Reported(part, display.everything or findings.shown(name).everything)
            for name, part in findings.parts.items()
            if not findings.shown(name).only_flow
        }
        typed = dict.fromkeys(Code(each) for part in findings.parts.values() for each in commands(part)[:1])
        recipe: list[Block] = _missing_codes(findings) if display.from_page else [*typed]
    else:
        reports = {"": findings.report(everything=display.everything)}
        own = manuscript.for_reader(reports[""])
        pictures, steps = extras(findings, Presentation(plot=display.plot))
        document = Document(own.title, [*Captions().added([*own.blocks, *pictures], own.title), *steps])
        sections = {"": provenance.Reported(findings, display.everything)}
        recipe = _recipe(findings, display)
    last = [*manuscript.records(reports), *recipe]
    reproducing = [Heading(msg("To reproduce this")), *last] if last else []
    return Document(document.title, [*document.blocks, *provenance.blocks(sections), *reproducing])


def as_text(findings: Findings, form: str, display: Display, *, for_file: bool = False) -> str:
    """Markdown has its figure only in a file, since on a screen that would be pages of code."""
    from fourfold.report.formats import csv, json, markdown

    if form == "html":
        from fourfold.report.formats import html

        return html.write(full_document(findings, display), display.style)
    if form == "markdown":
        return markdown.write(full_document(findings, display, with_figure=for_file), display.style)
    if form == "text":
        return text.write(report(findings, display), display.style)
    return csv.write(findings) if form == "csv" else json.write(findings)


def as_bytes(findings: Findings, form: str, display: Display) -> bytes:
    if form in FIGURE_FORMATS:
        from fourfold.report.figures.canvas import rendered

        return rendered(figure(findings, display.plot), form)
    if form == "word":
        from fourfold.report.formats import word

        return word.write(full_document(findings, display), display.style)
    if form == "excel":
        from fourfold.report.formats import excel

        return excel.write(full_document(findings, display), findings, display.style)
    content = as_text(findings, form, display, for_file=True).rstrip("\n") + "\n"
    # Excel takes a CSV file for UTF-8 only if it starts with a byte-order mark.
    return content.encode("utf-8-sig" if form == "csv" and not content.isascii() else "utf-8")


def format_of(path: Path) -> str:
    extension = path.suffix.lower().removeprefix(".")
    if extension not in EXTENSIONS:
        raise InputError(
            msg(
                "Cannot tell what to write from the name {path}. End it in {extensions}.",
                path=quoted(path.name),
                extensions=listed((f".{each}" for each in EXTENSIONS), "or"),
            )
        )
    return EXTENSIONS[extension]


def check_path(path: Path, source: object) -> None:
    from fourfold.report.saving import check_target

    format_of(path)
    check_target(path, source)


def save(findings: Findings, path: str | os.PathLike[str], display: Display) -> None:
    from fourfold.report.saving import replacing

    target = Path(path)
    for each in findings.parts.values() if isinstance(findings, Combined) else [findings]:
        check_path(target, each.call.arguments.get("data") if each.call else None)
    content = as_bytes(findings, format_of(target), display)
    with replacing(target) as draft:
        draft.write_bytes(content)
