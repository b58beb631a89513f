"""A study's call written out again: as a command, as Python, and as the texts of a form."""

from collections.abc import Mapping
from typing import Any

from fourfold.data.parsing.numerals import readings
from fourfold.forms.choices import in_words
from fourfold.forms.fields import Field, form_of
from fourfold.forms.notations import (
    CELLS,
    EITHER_GROUP,
    GROUP,
    LABELLED_GROUP,
    LABELLED_RISK,
    LABELLED_TIMED_GROUP,
    PROSE,
    SWITCH,
    TIMED_GROUP,
    TWO_GROUPS,
    Notation,
)
from fourfold.locales.spelling import flag, shell_word
from fourfold.model.message import Text, joined
from fourfold.model.settings import Call
from fourfold.model.user_text import plain

_LONGEST_REPEATED = 2100  # characters, which is more than any condition has


def as_typed(value: Any) -> str:
    if value is ...:
        return "..."
    if value is None:
        return "NA"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    text = str(int(value)) if float(value).is_integer() and abs(value) < 1e15 else repr(value)
    return f"{text}0" if readings(text).ambiguous else text


def _is_pair(notation: Notation, value: Any) -> bool:
    """Two small numbers are two baseline risks, not a count and its total."""
    flat = len(value) == 2 and all(isinstance(each, int | float) for each in value)
    return flat and (
        notation in (TIMED_GROUP, EITHER_GROUP, LABELLED_GROUP, LABELLED_TIMED_GROUP)
        or (notation in (GROUP, LABELLED_RISK) and (value[1] > 1 or value[0] in (0, 1)))
    )


def entries(notation: Notation, value: Any) -> list[list[str]]:
    """The texts that would be read as this value."""
    if notation == SWITCH:
        return [["yes" if value else "no"]]
    if isinstance(value, Mapping):
        return [[f"{label}={entries(notation, each)[0][0]}"] for label, each in value.items()]
    if not isinstance(value, list | tuple):
        return [[as_typed(value)]]
    if notation == TWO_GROUPS:
        return [[" vs ".join(entries(TIMED_GROUP, each)[0][0] for each in value)]]
    if notation == CELLS and not isinstance(value[0][0], list | tuple):
        return [[as_typed(cell) for row in value for cell in row]]
    if notation.spreads:
        return [[*map(as_typed, value)]]
    if _is_pair(notation, value):
        return [["/".join(map(as_typed, value))]]
    return [entry for each in value for entry in entries(notation, each)]


def as_command(call: Call) -> str:
    form = form_of(call.function)
    words = ["fourfold", *form.command.split()]
    for field in form.fields:
        if field.name == "data":
            words.append(call.arguments["data"] if isinstance(call.arguments["data"], str) else "FILE")
        elif field.notation == PROSE:
            words += [flag(field.name), "FILE"] if field.name in call.arguments else []
        elif field.notation == SWITCH:
            words += [flag(field.name)] if call.arguments.get(field.name) else []
        elif field.name in call.arguments:
            words += [
                word
                for entry in entries(field.notation, call.arguments[field.name])
                for word in (flag(field.name), *entry)
            ]
    return plain(" ".join(map(shell_word, words)))


def _as_entered(field: Field, value: Any) -> Text:
    texts = [" ".join(each) for each in entries(field.notation, value)]
    return joined(*(in_words(each) if each in field.choices else each for each in texts), by="; ")


def as_fields(call: Call) -> list[list[Text]]:
    given = (field for field in form_of(call.function).fields if field.name in call.arguments)
    return [[field.label, _as_entered(field, call.arguments[field.name])] for field in given]


def as_python(call: Call) -> str:
    def shown(name: str, value: Any) -> str:
        text = repr(value).replace("Ellipsis", "...") if not isinstance(value, str) else repr(value)
        if isinstance(value, str) and len(value) > _LONGEST_REPEATED:
            text = "..."
        if name == "data":
            return text if isinstance(value, str) else "frame"
        return f"{name}={text}"

    arguments = ", ".join(shown(name, value) for name, value in call.arguments.items())
    return plain(f"fourfold.{form_of(call.function).name}({arguments})")
