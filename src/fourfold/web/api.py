"""A study's keywords as JSON. A number may also be given as text, as it would be typed."""

import json
from typing import Any

from fourfold.errors import InputError
from fourfold.forms import retyping, typed
from fourfold.forms.fields import TIMED_DESIGNS, Field
from fourfold.forms.notations import CELLS, COLUMN, TEXT
from fourfold.model.message import listed, msg, option
from fourfold.model.user_text import quoted
from fourfold.report.formats import json as json_format
from fourfold.studies.common.study import Study
from fourfold.web.uploads import Uploads

LARGEST_MB = 20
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
    if isinstance(value, str) and field.notation not in (TEXT, COLUMN):
        notation = field.notation if timed else field.notation.in_people or field.notation
        return (typed.count if notation == CELLS else notation.item or notation.read)(field.name, value)
    return value


def _texts(value: Any) -> list[str]:
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else [value]
    return [each for each in items if isinstance(each, str)]


def answer(study: Study, body: bytes, uploads: Uploads) -> str:
    form = study.form
    try:
        given = json.loads(body)
    except (ValueError, RecursionError):
        given = None
    if not isinstance(given, dict):
        raise InputError(
            msg(
                "The body must be a JSON object of keywords, such as {example}.",
                example='{"treated": "12/229", "control": "90/226"}',
            )
        )
    fields = {field.name: field for field in form.fields}
    for name in given:
        if name not in fields:
            raise InputError(
                msg(
                    "{form} has no keyword {name}. It has {fields}.",
                    form=form.name,
                    name=quoted(name),
                    fields=listed(fields, most=40),
                ),
                name[:100],
            )
    form.check_together({name: _texts(value) for name, value in given.items()}, given.get("design"))
    arguments = {
        name: _read(fields[name], value, given.get("design") in TIMED_DESIGNS)
        for name, value in given.items()
        if value is not None
    }
    if form.reads_file:
        upload = uploads.get(arguments.pop("data", None))
        return json_format.write(upload.analysed(study, arguments))
    return json_format.write(study.run(arguments))
