"""The command's language. It is found before anything is parsed, since the help and the errors are in it too."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import pairwise

import click

from fourfold import locales
from fourfold.locales import languages
from fourfold.model.message import msg, plural
from fourfold.wording import language

_FLAG = "--language"
# Click's own words, which it fills in itself. They stand here so that they are in the catalog.
CLICKS_WORDS = (
    msg("Usage:"),
    msg("Options"),
    msg("Commands"),
    msg("required"),
    msg("Show this message and exit."),
    msg("Missing command."),
    msg("Missing argument"),
    msg("Missing option"),
    msg("No such command {name!r}."),
    msg("No such option {name!r}."),
    msg("No such option: {name}"),
    msg("Invalid value for {param_hint}: {message}"),
    msg("Option {name!r} does not take a value."),
    msg("{value!r} is not a valid {number_type}."),
    msg("{value} is not in the range {range}."),
    plural("Did you mean {possibility}?", "(Did you mean one of: {possibilities}?)"),
    plural("Got unexpected extra argument ({args})", "Got unexpected extra arguments ({args})"),
    plural("Option {name!r} requires an argument.", "Option {name!r} requires {nargs} arguments."),
    plural("{value!r} is not {choice}.", "{value!r} is not one of {choices}."),
)


def option() -> click.Parameter:
    about = msg("The language to write in: {codes}.", codes=", ".join(languages.codes()))
    return click.Option([_FLAG], metavar=locales.say(msg("CODE")), expose_value=False, help=locales.say(about))


def asked_for(arguments: Sequence[str]) -> str | None:
    words = [piece for word in arguments for piece in (word.split("=", 1) if word.startswith(f"{_FLAG}=") else [word])]
    named = [after for word, after in pairwise(words) if word == _FLAG]
    return named[-1] if named else os.environ.get(locales.VARIABLE) or None


@contextmanager
def chosen(code: str | None) -> Iterator[None]:
    with ExitStack() as stack:
        stack.enter_context(language(code or languages.ENGLISH.code))
        if (own := locales.current()) != languages.ENGLISH:
            # Click asks the process's one gettext domain, which knows nothing of these catalogs.
            for module in (click.core, click.decorators, click.exceptions, click.formatting, click.parser, click.types):
                for name, function in (("_", own.catalog.gettext), ("ngettext", own.catalog.ngettext)):
                    if hasattr(module, name):
                        stack.callback(setattr, module, name, getattr(module, name))
                        setattr(module, name, function)
        yield
