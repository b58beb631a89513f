"""A study's keywords as JSON or TOML has them. A number may also be given as text, as it would be typed."""

import math
from collections.abc import Mapping
from typing import Any

from fourfold.errors import InputError
from fourfold.forms import retyping, typed
from fourfold.forms.fields import TIMED_DESIGNS, Field, Form
from fourfold.forms.notations import CELLS, TEXT
from fourfold.model.message import listed, msg, option
from fourfold.model.user_text import quoted

_DEEPEST = 4


def _read(field: Field, value: Any, timed: bool, depth: int = 0) -> Any:
    if depth > _DEEPEST:
        raise InputError(
            msg("{option} is nested too deeply. Give a number, a text or a list of them.", option=option(field.name))
        )
    if field.notation.spreads and field.several:
        texts = [value] if isinstance(value, str) else value
        if isinstance(texts, list) and any(isinstance(each, str) for each in texts):
            return field.several.gather(field.name, list(map(retyping.as_typed, texts)))
    if isinstance(value, list):
        return value if field.notation.spreads else [_read(field, each, timed, depth + 1) for each in value]
    if isinstance(value, dict):
        return {label: _read(field, each, timed, depth + 1) for label, each in value.items()}
    if isinstance(value, str) and field.notation.read != TEXT.read:
        notation = field.notation if timed else field.notation.in_people or field.notation
        return (typed.count if notation == CELLS else notation.item or notation.read)(field.name, value)
    return value


def _texts(value: Any) -> list[str]:
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else [value]
    return [each for each in items if isinstance(each, str)]


def read_values(form: Form, given: Mapping[str, Any]) -> dict[str, Any]:
    fields = {field.name: field for field in form.fields}
    for name in given:
        if name not in fields:
            fault = msg("{form} has no keyword {name}. It has {fields}.")
            raise InputError(fault.given(form=form.name, name=quoted(name), fields=listed(fields, most=80)), name[:100])
    form.check_together({name: _texts(value) for name, value in given.items()}, given.get("design"))
    timed = given.get("design") in TIMED_DESIGNS
    read = {name: _read(fields[name], value, timed) for name, value in given.items() if value is not None}
    return typed.in_own_unit(read)


def portable(value: Any) -> Any:
    """An argument in the kinds of value that both JSON and TOML have."""
    if isinstance(value, Mapping):
        return {str(label): portable(each) for label, each in value.items()}
    if isinstance(value, tuple) and not isinstance(value[0], tuple):
        return "/".join(map(retyping.as_typed, value))  # only a group is read as a tuple of numbers
    if isinstance(value, list | tuple):
        return [portable(each) for each in value]
    if isinstance(value, bool | int | str) or (isinstance(value, float) and math.isfinite(value)):
        return value
    return retyping.as_typed(value)
