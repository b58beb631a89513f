"""A command for each study's record, with a flag for each of its keywords."""

import re
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from fourfold.cli import output, progress, wording
from fourfold.forms.fields import Field
from fourfold.forms.notations import PROSE, SWITCH
from fourfold.locales import say
from fourfold.locales.spelling import as_flag, flag
from fourfold.model.message import Message, Text, joined, msg
from fourfold.studies import registry

if TYPE_CHECKING:
    from fourfold.analysis.study import Study

Makers = dict[str, Callable[[], click.Command]]


class LazyGroup(click.Group):
    """Makes a command only when it is wanted, so that a run loads one study. They are listed in the order given."""

    def __init__(self, name: str, makers: Makers, **settings: Any) -> None:
        super().__init__(name, params=[wording.option()], **settings)
        self._makers = makers

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self._makers)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in self._makers:
            command = self._makers[cmd_name]()
            command.params += [] if isinstance(command, LazyGroup) else [wording.option()]
            return command
        self.commands = {name: click.Command(name) for name in self._makers}  # for Click to suggest the nearest
        return None


def example(line: str) -> str:
    """An epilog that Click leaves on one line, so that it can be copied."""
    return f"\b\n{say(msg('Example:'))}\n  fourfold {line}"


def as_option(field: Field) -> click.Parameter:
    if field.name == "data":
        return click.Argument(["data"], metavar=say(msg("FILE")))
    if field.notation == SWITCH:
        return click.Option(
            [flag(field.name), field.name],
            is_flag=True,
            help=say(field.help, as_flag),
            callback=lambda _, __, on: ("yes",) * on,
        )
    few = 0 < len(field.choices) < 4
    metavar: Text = msg("NAME") if field.choices else field.notation.hint
    if few:
        metavar = f"[{'|'.join(field.choices)}]"
    help = joined(
        field.help,
        msg("One of {choices}.", choices=", ".join(field.choices)) if field.choices and not few else "",
        field.purpose and msg("Repeat {purpose}.", purpose=field.purpose),
        output.by_default(field.default),
    )
    # Every flag may be repeated here, so that a repeat can be refused by name instead of silently winning.
    return click.Option(
        [flag(field.name), field.name],
        metavar=say(metavar),
        help=say(help, as_flag),
        nargs=field.notation.width,
        multiple=True,
    )


def entries_of(given: dict[str, Any]) -> dict[str, list[list[str]]]:
    """What Click collected, as the texts of each entry of each field."""

    def texts(entry: str | tuple[str, ...]) -> list[str]:
        return [_undamaged(text) for text in ([entry] if isinstance(entry, str) else entry)]

    return {name: [[value]] if name == "data" else [*map(texts, value)] for name, value in given.items()}


def _undamaged(text: str) -> str:
    """In an ASCII locale, accented letters arrive as escaped bytes."""
    try:
        return text.encode("utf-8", "surrogateescape").decode("utf-8")
    except UnicodeError:
        return text


def read_prose(name: str) -> str:
    from fourfold.data.sources import read_text

    return read_text(name)


def _run(study: "Study", /, **given: Any) -> int:
    files = {field.name: given[field.name] for field in study.form.fields if field.notation == PROSE}
    wanted = output.take_output(given, *(name for names in files.values() for name in names))
    entries = entries_of(given) | {name: [[read_prose(each)] for each in names] for name, names in files.items()}
    with progress.drawn():
        findings = study.run(study.form.read(entries))
    output.show(findings, wanted)
    return int(findings.fails)


class StudyCommand(click.Command):
    """Lets a list run over several words, as in `--interval 0.6 0.9`."""

    def __init__(self, name: str) -> None:
        study = registry.load(name)
        form = study.form
        super().__init__(
            form.command.split()[-1],
            callback=partial(_run, study),
            params=[*map(as_option, form.fields), *output.options(study.plots)],
            help=say(form.summary),
            short_help=say(form.summary),
            epilog=example(f"{form.command} {study.example}"),
        )
        self._is_of_file = form.reads_file
        self._spreading = {flag(field.name) for field in form.fields if field.notation.spreads}

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """A study of a file has so many flags that they go under headings."""
        if not self._is_of_file:
            return super().format_options(ctx, formatter)
        from fourfold.analysis.options import HEADINGS, OPTIONS, scope

        output_heading = msg("Output")
        rows: dict[Message, list[tuple[str, str]]] = {heading: [] for heading in (*HEADINGS, output_heading)}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                keyword = parameter.name or ""
                if keyword in OPTIONS:
                    rows[OPTIONS[keyword].heading].append((record[0], say(joined(record[1], scope(keyword)))))
                else:
                    rows[output_heading].append(record)
        for heading, own in rows.items():
            if own:
                with formatter.section(say(heading)):
                    formatter.write_dl(own)
        return None

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        words: list[str] = []
        for word in args:
            if len(words) > 1 and words[-2] in self._spreading and not re.match(r"--|-[a-z]$|-o", word):
                words[-1] += f" {word}"
            else:
                words.append(word)
        return super().parse_args(ctx, words)


def _makers(group: str) -> Makers:
    names = (name for name in registry.NAMES if name.rpartition(".")[0] == group)
    return {name.rpartition(".")[2].replace("_", "-"): partial(StudyCommand, name) for name in names}


def _plans() -> click.Command:
    return LazyGroup(
        "plan",
        _makers("plan"),
        short_help=say(msg("Sample size, power or detectable effect.")),
        help=say(
            msg("Each plan solves for whichever of effect, size and power is left out. Repeat a flag to get a grid.")
        ),
        epilog=example("plan cohort --baseline-risk 1% --risk-ratio 2"),
    )


def study_commands() -> Makers:
    return {**_makers(""), "plan": _plans}
