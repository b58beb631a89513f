"""The display flags, and writing a result where they say."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import click

from fourfold import publishing
from fourfold.locales import say
from fourfold.locales.spelling import as_flag
from fourfold.model.message import Text, joined, msg
from fourfold.model.user_text import plain
from fourfold.publishing import Display
from fourfold.report import plots
from fourfold.report.findings import Findings
from fourfold.report.formats import text
from fourfold.report.plot_kinds import PlotKind


class Output(NamedTuple):
    display: Display
    form: str | None
    targets: list[Path]


def options(kinds: Sequence[PlotKind]) -> list[click.Parameter]:
    files = msg("Write a file instead: {extensions}. Repeat for several.", extensions=", ".join(publishing.EXTENSIONS))
    figure = msg("The figure to put in it: {kinds}.", kinds=", ".join(each.name for each in kinds))
    return [
        click.Option(["--steps"], is_flag=True, help=say(msg("Show the hand calculation."))),
        click.Option(
            ["--all", "everything"], is_flag=True, help=say(msg("Show every note, and every measure, such as phi."))
        ),
        click.Option(
            ["--format", "form"],
            type=click.Choice(publishing.TEXT_FORMATS),
            help=say(joined(msg("What to print."), by_default("text"))),
        ),
        click.Option(["-o", "--output", "target"], metavar=say(msg("FILE")), multiple=True, help=say(files)),
        click.Option(
            ["--plot"], metavar=say(msg("KIND")), help=say(figure if kinds else msg("This study has no figure."))
        ),
    ]


def by_default(value: str) -> Text:
    return value and msg("[default: {value}]", value=value)


def take_output(given: dict[str, Any], *sources: object) -> Output:
    """Take the display flags out of what was given, and refuse a bad target before any work is done."""
    display = Display(given.pop("everything"), given.pop("steps"), given.pop("plot", None), as_flag)
    target = given.pop("target")
    for path in map(Path, target):
        for source in (given.get("data"), *sources):
            publishing.check_path(path, source)
    return Output(display, given.pop("form"), [*map(Path, target)])


def tell(message: Text) -> None:
    click.echo(text.encodable(say(message, as_flag), sys.stderr.encoding), err=True)


def show(findings: Findings, output: Output) -> None:
    display, form, targets = output
    if display.plot:
        plots.chosen(findings, display.plot)
    for target in targets:
        publishing.save(findings, target, display)
        tell(msg("Wrote {path}", path=plain(target)))
    if display.plot and not targets and form != "html":
        tell(msg("A figure needs a file. Add, for example: {example}", example=f"-o {display.plot}.png"))
    if form not in (None, "text"):
        # These formats are UTF-8 whatever the console is.
        click.echo(publishing.as_text(findings, form or "", display).rstrip("\n").encode())
    elif form or not targets:
        print_text(findings, display)


def _takes_escape_codes() -> bool:
    if sys.platform != "win32":
        return os.environ.get("TERM") != "dumb"
    from rich.console import detect_legacy_windows

    return not detect_legacy_windows()


def print_text(findings: Findings, display: Display) -> None:
    colour = sys.stdout.isatty() and not os.environ.get("NO_COLOR") and _takes_escape_codes()
    click.echo(text.write(publishing.report(findings, display), as_flag, sys.stdout.encoding, colour=colour))
