"""The `fourfold` command."""

from collections.abc import Sequence

import click

from fourfold.cli import output, tools, wording
from fourfold.cli.studies import LazyGroup, example, study_commands
from fourfold.errors import InputError, SolverError
from fourfold.locales import say
from fourfold.model.message import Text, joined, msg
from fourfold.model.user_text import plain
from fourfold.model.version import __version__

BAD_INPUT = 2
FAILED = 3
INTERRUPTED = 130


def _command() -> click.Command:
    group = LazyGroup(
        "fourfold",
        {**study_commands(), **tools.COMMANDS},
        help=say(msg("Effect measures with sound intervals, from a study's counts or data file.")),
        epilog=example("trial --treated 12/229 --control 90/226"),
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    about = say(msg("Show the version and exit."))
    return click.version_option(__version__, message=f"fourfold, version {__version__}", help=about)(group)


def run(arguments: Sequence[str]) -> int:
    """Run a command line, and return its exit status."""
    try:
        with wording.chosen(wording.asked_for(arguments)):
            return _run(arguments)
    except InputError as error:
        return _fail(error.message, BAD_INPUT)


def _run(arguments: Sequence[str]) -> int:
    try:
        return _command().main(list(arguments) or ["--help"], "fourfold", standalone_mode=False) or 0
    except InputError as error:
        return _fail(error.message, BAD_INPUT)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
        return 0
    except click.UsageError as error:
        hint = msg("See: {command} --help", command=error.ctx.command_path) if error.ctx else ""
        return _fail(joined(plain(error.format_message()), hint), BAD_INPUT)
    except SolverError as error:
        return _fail(str(error), FAILED)
    except click.Abort:
        return INTERRUPTED


def _fail(message: Text, status: int) -> int:
    output.tell(msg("Error: {message}", message=message))
    return status
