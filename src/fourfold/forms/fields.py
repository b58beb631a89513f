"""A function as a command or a page. Its signature gives the fields, and its docstring their help."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, get_args, get_origin, get_type_hints

from fourfold.errors import InputError
from fourfold.forms import typed
from fourfold.forms.choices import in_words
from fourfold.forms.field_labels import usual_label
from fourfold.forms.notations import (
    EITHER_GROUP,
    LABELLED_GROUP,
    LABELLED_TIMED_GROUP,
    LEVEL,
    SWITCH,
    TEXT,
    TIMED_GROUP,
    Notation,
    Several,
    Shown,
)
from fourfold.forms.signatures import descriptions
from fourfold.locales.spelling import values_of
from fourfold.model.message import Message, Option, Text, joined, listed, msg, option
from fourfold.model.user_text import quoted

TIMED_DESIGNS = ("person-time", "person_time")


@dataclass(frozen=True)
class Field:
    """One keyword. Without `several`, it takes only one entry."""

    name: str
    label: Text
    help: Text
    notation: Notation
    several: Several | None
    choices: Sequence[str]
    default: str
    further: bool

    @property
    def purpose(self) -> Message | None:
        return self.several.purpose if self.several else None

    def read(self, entries: Sequence[Sequence[str]], *, timed: bool) -> Any:
        notation = self.notation if timed else self.notation.in_people or self.notation
        values = [notation.read(self.name, *texts) for texts in entries]
        if self.several:
            return self.several.gather(self.name, values)
        if len(values) > 1:
            given = listed(quoted(" ".join(texts)) for texts in entries)
            raise InputError(
                msg(
                    "{option} was given {count} times: {given}. Give it once.",
                    option=option(self.name),
                    count=len(values),
                    given=given,
                )
            )
        return values[0]


@dataclass(frozen=True)
class Form:
    """`name` is the function's in Python, such as `plan.cohort`."""

    name: str
    summary: Text
    fields: Sequence[Field]

    @property
    def command(self) -> str:
        return self.name.replace("_", "-").replace(".", " ")

    @property
    def reads_file(self) -> bool:
        return any(each.name == "data" for each in self.fields)

    def as_label(self, option: Option) -> Text:
        """The style of a page, on which a keyword is a field with a label."""
        usual = usual_label(option.keyword)
        label = next((each.label for each in self.fields if each.name == option.keyword), usual)
        if option.value is None:
            return msg('"{field}"', field=label)
        offered = {choice for each in self.fields if each.name == option.keyword for choice in each.choices}
        values = (msg('"{field}"', field=in_words(each)) if each in offered else each for each in values_of(option))
        return msg('"{field}" set to {values}', field=label, values=joined(*values, by=", "))

    def check_together(self, texts: Mapping[str, Sequence[str]], design: object) -> None:
        timed = (TIMED_GROUP, EITHER_GROUP, LABELLED_GROUP) if design in TIMED_DESIGNS else (TIMED_GROUP,)
        names = (field.name for field in self.fields if field.notation in (*timed, LABELLED_TIMED_GROUP))
        typed.check_commas([(name, text) for name in names for text in texts.get(name, ())])

    def read(self, entries: Mapping[str, Sequence[Sequence[str]]]) -> dict[str, Any]:
        """The function's arguments, from the texts typed for each field."""
        design = next((entry[0] for entry in entries.get("design", ())), None)
        self.check_together({name: [entry[0] for entry in each] for name, each in entries.items()}, design)
        given = (field for field in self.fields if entries.get(field.name))
        timed = design in TIMED_DESIGNS
        return typed.in_own_unit({field.name: field.read(entries[field.name], timed=timed) for field in given})


def _choices(hint: Any) -> list[str]:
    if get_origin(hint) is Literal:
        return list(get_args(hint))
    return [choice for each in get_args(hint) for choice in _choices(each)]


def _typed_default(default: Any, notation: Notation) -> str:
    if default is None or default is inspect.Parameter.empty:
        return ""
    if isinstance(default, tuple):
        return ", ".join(default)
    return f"{100 * default:g}" if notation == LEVEL else str(default)


def _field(parameter: inspect.Parameter, hint: Any, description: str) -> Field:
    marks = getattr(hint, "__metadata__", ())[::-1]  # the outermost comes first, and wins
    notation = next((each for each in marks if isinstance(each, Notation)), TEXT)
    placings = [each for each in marks if isinstance(each, Shown)]
    default = _typed_default(parameter.default, notation)
    return Field(
        parameter.name,
        next((each.label for each in placings if each.label), usual_label(parameter.name)),
        description and Message(description),
        notation,
        next((each for each in marks if isinstance(each, Several)), None),
        ["no", "yes"] if notation == SWITCH else _choices(hint),
        default,
        next((each.further for each in placings if each.further is not None), bool(default)),
    )


@cache
def form_of(function: Callable[..., object]) -> Form:
    """A function is in the module of its own name, under `studies`. Its fields are its file and its keywords."""
    hints = get_type_hints(function, include_extras=True)
    described = descriptions(function)
    parameters = (
        each
        for each in inspect.signature(function).parameters.values()
        if each.kind == each.KEYWORD_ONLY or each.name == "data"
    )
    summary = (function.__doc__ or "").partition("\n")[0]
    return Form(
        function.__module__.removeprefix("fourfold.studies."),
        summary and Message(summary),
        [_field(each, hints[each.name], described.get(each.name, "")) for each in parameters],
    )
