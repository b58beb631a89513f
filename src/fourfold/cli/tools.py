"""The commands that are not studies. Each is made, and its module loaded, only when it is wanted."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from fourfold.cli import output, progress
from fourfold.cli.studies import Makers, as_option, entries_of, example
from fourfold.errors import InputError
from fourfold.forms.fields import Form, form_of
from fourfold.locales import say
from fourfold.locales.spelling import shell_word
from fourfold.model.message import joined, msg
from fourfold.model.user_text import plain, quoted
from fourfold.publishing import Display


def _of_form(form: Form, callback: Callable[..., None], arguments: str, *more: click.Parameter) -> click.Command:
    parameters = [*map(as_option, form.fields), *more]
    return click.Command(
        form.command,
        callback=callback,
        params=parameters,
        help=say(form.summary),
        epilog=example(f"{form.command} {arguments}"),
    )


def _columns() -> click.Command:
    from fourfold.analysis.examples import EXAMPLE_FILE
    from fourfold.studies.columns import columns

    def run(**given: Any) -> None:
        with progress.drawn():
            findings = columns(**form_of(columns).read(entries_of(given)))
        output.print_text(findings, Display())

    return _of_form(form_of(columns), run, EXAMPLE_FILE)


def _batch() -> click.Command:
    from fourfold.studies.batch import batch

    def run(target: str, **given: Any) -> None:
        with progress.drawn():
            messages = batch(output=Path(target), **form_of(batch).read(entries_of(given)))
        for message in messages:
            output.tell(message)

    where = say(msg("Where to write: a .csv or .parquet file."))
    target = click.Option(["-o", "--output", "target"], required=True, metavar=say(msg("FILE")), help=where)
    return _of_form(form_of(batch), run, "tables.csv -o results.parquet --adjust-p bh", target)


def _report() -> click.Command:
    def run(name: str, data: str | None, **given: Any) -> int:
        from fourfold.data.sources import read_text
        from fourfold.studies.report_file import from_toml

        report = from_toml(read_text(name))
        source = Path(data) if data else Path(name).absolute().parent / report.file
        if report.needs_data and not (data or report.file):
            raise InputError(msg("The report names no data file. Give one with {flag}.", flag="--data"))
        with suppress(ValueError):  # a shorter name reads better in the commands that reproduce it
            source = source if data or str(source.relative_to(Path.cwd())) == "-" else source.relative_to(Path.cwd())
        wanted = output.take_output(given, name, source)
        with progress.drawn():
            findings = report.run(lambda study, arguments: study.run({**arguments, "data": source}))
        output.show(findings, wanted)
        return int(findings.fails)

    other = msg("The data file, in place of the one that the report names.")
    return click.Command(
        "report",
        callback=run,
        params=[
            click.Argument(["name"], metavar=say(msg("FILE"))),
            click.Option(["--data"], metavar=say(msg("FILE")), help=say(other)),
            *(each for each in output.options(()) if each.name != "plot"),
        ],
        help=say(msg("Run a report file: several analyses as one document.")),
        epilog=example("report outbreak.toml -o report.docx"),
    )


def _draft() -> click.Command:
    from fourfold.analysis.examples import EXAMPLE_FILE
    from fourfold.report.saving import check_target, replacing
    from fourfold.studies.draft import DRAFTS, draft

    def run(kind: str, target: str, **given: Any) -> None:
        path, data = Path(target), Path(given["data"])
        if path.suffix.lower() != ".toml":
            raise InputError(msg("A report file's name ends in .toml, and {name} does not.", name=quoted(target)))
        if not data.exists() or data.is_fifo():
            raise InputError(msg("There is no file {path}.", path=quoted(str(data), 200)), "data")
        check_target(path, data)
        with progress.drawn():
            report = draft(kind, **form_of(draft).read(entries_of(given)))
        with replacing(path) as written:
            written.write_text(replace(report, file=_seen_from(path, data)).as_toml(), "utf-8")
        command = f"fourfold report {shell_word(target)} -o report.docx"
        output.tell(msg("Wrote {name}. Next: {command}", name=plain(target), command=plain(command)))

    where = say(msg("Where to write the report file."))
    target = click.Option(["-o", "--output", "target"], required=True, metavar=say(msg("FILE")), help=where)
    command = _of_form(form_of(draft), run, f"outbreak {EXAMPLE_FILE} --outcome ill -o report.toml", target)
    command.params.insert(0, click.Argument(["kind"], type=click.Choice(list(DRAFTS))))
    return command


def _seen_from(report: Path, data: Path) -> str:
    """A report file names its data from its own folder. On Windows, another drive has no such name."""
    try:
        return Path(os.path.relpath(data.resolve(), report.resolve().parent)).as_posix()
    except ValueError:
        return data.resolve().as_posix()


def _example() -> click.Command:
    from fourfold.analysis.examples import EXAMPLE_PATH, FILES
    from fourfold.report.saving import replacing

    def run(kind: str, *, raw: bool) -> None:
        name = FILES["line-list" if raw else kind]
        target = Path(name)
        content = EXAMPLE_PATH.with_name(name).read_bytes()
        if target.exists() and not (target.is_file() and target.read_bytes() == content):
            fault = msg("There is already a different {name} here. Move it, or run this in another folder.")
            raise InputError(fault.given(name=name))
        with replacing(target) as draft:
            draft.write_bytes(content)
        output.tell(msg("Wrote {name}: made-up data. Next: {command}", name=name, command=f"fourfold columns {name}"))

    raw = say(msg("Write a raw line list instead, with symptoms and dates."))
    return click.Command(
        "example",
        callback=run,
        params=[
            click.Argument(["kind"], type=click.Choice(["outbreak", "births", "trial"]), default="outbreak"),
            click.Option(["--raw"], is_flag=True, help=raw),
        ],
        help=say(msg("Write a file of synthetic data here, to practise on.")),
        epilog=example("example"),
    )


def _serve() -> click.Command:
    def run(port: int | None, host: str | None, *, classroom: bool, no_browser: bool) -> None:
        from fourfold import web

        if classroom:
            web.serve_classroom(host, port, open_browser=not no_browser, announce=click.echo)
        elif host in (None, "127.0.0.1", "localhost"):
            web.serve(port, open_browser=not no_browser, announce=click.echo)
        else:
            fault = msg(
                "The calculator that takes files is for this computer alone. To serve the pages for counts to others "
                "at {host}, add `classroom`."
            )
            raise InputError(fault.given(host=quoted(host)))

    summary = msg("Open the calculator in a browser.")
    ports = joined(msg("0 takes any free port."), msg("Without it, the first free one from 8044 is taken."))
    sharing = msg("Serve the pages for counts, plans and checks to others on the network. It takes no files.")
    hosts = msg("The one address of this computer to serve a classroom on.")
    return click.Command(
        "serve",
        callback=run,
        params=[
            click.Option(["--port"], type=click.IntRange(0, 65535), metavar="N", help=say(ports)),
            click.Option(["--no-browser"], is_flag=True, help=say(msg("Only print the address."))),
            click.Option(["--classroom"], is_flag=True, help=say(sharing)),
            click.Option(["--host"], metavar=say(msg("ADDRESS")), help=say(hosts)),
        ],
        help=say(joined(summary, msg("Unless it is a classroom's, nothing leaves this computer."))),
        short_help=say(summary),
        epilog=example("serve --port 8050"),
    )


COMMANDS: Makers = {
    "draft": _draft,
    "report": _report,
    "columns": _columns,
    "batch": _batch,
    "example": _example,
    "serve": _serve,
}
