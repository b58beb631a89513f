"""The public API: a study's keywords as JSON."""

import json
from typing import Any

from fourfold.analysis.study import Study
from fourfold.errors import InputError
from fourfold.forms.typed import typing_in
from fourfold.forms.values import read_values
from fourfold.model.message import msg
from fourfold.report.formats import json as json_format
from fourfold.web import queries
from fourfold.web.visit import Visit


def object_in(body: bytes | str) -> dict[str, Any]:
    try:
        given = json.loads(body)
    except (ValueError, RecursionError):
        given = None
    if not isinstance(given, dict):
        example = '{"treated": "12/229", "control": "90/226"}'
        raise InputError(msg("The body must be a JSON object of keywords, such as {example}.", example=example))
    return given


def answer(study: Study, visit: Visit) -> str:
    with typing_in(queries.typed_in(visit.query)):
        arguments = read_values(study.form, object_in(visit.body))
    if study.form.reads_file:
        upload = visit.upload(arguments.pop("data", None))
        return json_format.write(upload.analysed(study, arguments))
    return json_format.write(study.run(arguments))
