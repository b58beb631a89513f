"""The place where variables are defined, once for every analysis."""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from typing import Any

import numpy as np
from starlette.datastructures import QueryParams

from fourfold.data.columns.overview import Overview
from fourfold.data.parsing.conditions import written
from fourfold.data.parsing.vocabulary import name_key
from fourfold.errors import InputError
from fourfold.forms.fields import form_of
from fourfold.forms.values import portable
from fourfold.locales import say
from fourfold.model.message import msg
from fourfold.report.document import Caution, Grid, Notes
from fourfold.studies import registry
from fourfold.studies.columns import columns
from fourfold.web import queries
from fourfold.web.workspace import rules
from fourfold.web.workspace.definitions import CodedValue, Definitions
from fourfold.web.workspace.desk import Desk
from fourfold.web.workspace.project import Action
from fourfold.web.workspace.rules import RuleRow

_MOST_VALUES, _MOST_CODES, _BARS = 40, 12, 12
_QUANTILES = {"tertiles": msg("Thirds of the people"), "quartiles": msg("Quarters"), "quintiles": msg("Fifths")}
_NEW_NAMES = {"rule": msg("case"), "formula": msg("computed")}
_OF_THE_FILE = ("sheet", "cell_range", "column_names", "encoding", "decimal", "date_order", "yes")
_ROWS = ""  # the name under which the rules for the rows are kept


def _definitions(desk: Desk) -> Definitions:
    return Definitions(desk.project.reading, desk.project.variable)


def _saved_column(desk: Desk) -> Overview | None:
    with suppress(InputError):
        return next((each for each in desk.as_saved().columns if each.name == desk.project.variable), None)
    return None


def _has_values(column: Overview) -> bool:
    most = {"numbers": _MOST_CODES, "dates": 0}.get(column.kind, _MOST_VALUES)
    return 0 < len(column.levels) <= most


def _rules(desk: Desk) -> list[RuleRow]:
    return [RuleRow(*each) for each in desk.project.rules.get(desk.project.variable, ())]


def edit(desk: Desk, name: str) -> str:
    project = desk.project
    project.variable = name
    is_computed = bool(_definitions(desk).every("compute"))
    if name in project.rules:
        project.editor = "rule"
    else:
        project.editor = "formula" if is_computed else "column"
    return "variables"


def new(desk: Desk, editor: str) -> None:
    project = desk.project
    stem = say(_NEW_NAMES.get(editor, _NEW_NAMES["formula"]))
    taken = set(map(name_key, desk.variables))
    names = (f"{stem} {number}" if number > 1 else stem for number in count(1))
    project.variable = next(each for each in names if name_key(each) not in taken)
    project.editor = "rule" if editor == "rule" else "formula"
    project.rules.pop(project.variable, None)
    if editor == "rule":
        project.rules[project.variable] = [[*RuleRow()]]


def choose_rows(desk: Desk) -> None:
    """A condition that came from a report file has no rules, and is shown as it is written."""
    project = desk.project
    project.editor = "rows"
    project.variable = _ROWS
    if not project.reading.get("where"):
        project.rules[_ROWS] = [[*RuleRow()]]


def read_otherwise(desk: Desk) -> str:
    desk.project.editor, desk.project.variable = "file", ""
    return "variables"


def count_rows(desk: Desk) -> None:
    desk.project.editor, desk.project.variable = "counts", ""


def close(desk: Desk) -> None:
    desk.project.editor = desk.project.variable = ""


def reset(desk: Desk) -> None:
    project = desk.project
    project.rules.pop(project.variable, None)
    if project.editor == "rows":
        project.reading.pop("where", None)
    else:
        _definitions(desk).clear()
    if project.editor != "column":
        close(desk)


def _keep_rules(desk: Desk, found: Sequence[RuleRow]) -> None:
    project = desk.project
    text = rules.condition(found)
    project.rules[project.variable] = [[*each] for each in found]
    if project.editor == "rule":
        _definitions(desk).set("compute", [text] if text else [])
    else:
        _keep(desk, "where", text)


def _keep(desk: Desk, keyword: str, text: str) -> None:
    desk.project.reading.pop(keyword, None)
    if text:
        desk.project.reading[keyword] = text


def add_rule(desk: Desk, joint: str) -> None:
    _keep_rules(desk, [*_rules(desk), RuleRow(joint)])


def drop_rule(desk: Desk, place: str) -> None:
    _keep_rules(desk, [each for at, each in enumerate(_rules(desk)) if str(at) != place])


def raise_value(desk: Desk, text: str) -> None:
    if column := _saved_column(desk):
        values = _definitions(desk).values(column)
        place = next((at for at, each in enumerate(values) if each.level.text == text), 0)
        values.insert(max(place - 1, 0), values.pop(place))
        _definitions(desk).set_values(column, values)


def _save_rules(desk: Desk, form: QueryParams) -> None:
    found = []
    for place in range(len(_rules(desk))):
        rule = RuleRow(*(form.get(f"{part}-{place}", "").strip() for part in RuleRow._fields))
        found.append(rules.fitted(rule, desk.variables))
        if form.get(f"blanks-of-{place}") == rule.column:
            Definitions(desk.project.reading, rule.column).switch("blank_as_no", on=f"blanks-{place}" in form)
    _keep_rules(desk, found)


def _with_opposite(values: list[CodedValue], before: Sequence[CodedValue], column: Overview) -> list[CodedValue]:
    """Of two values, to say that one is yes or no says that the other is not. Beside blanks, both may be yes."""
    known = [each for each in values if each.means != "unknown"]
    changed = [each for each in known if each not in before and each.means]
    if len(known) != 2 or len(changed) != 1:
        return values
    if all(each.means == "yes" for each in known) and any(not each.text for each in column.missing):
        return values
    opposite = "no" if changed[0].means == "yes" else "yes"
    return [each._replace(means=opposite) if each in known and each not in changed else each for each in values]


def _save_values(definitions: Definitions, column: Overview, form: QueryParams) -> None:
    levels = {each.text: each for each in column.levels}
    typed = zip(form.getlist("value"), form.getlist("means"), form.getlist("group"), strict=False)
    values = [CodedValue(levels[text], means, group.strip()) for text, means, group in typed if text in levels]
    before = definitions.values(column)
    if values != before and all(each.means in ("", "yes", "no", "unknown") for each in values):
        definitions.set_values(column, _with_opposite(values, before, column))


def _numbers(texts: Sequence[str]) -> list[str]:
    """A browser sends a number with a point, in any language."""
    found = set()
    for text in texts:
        with suppress(ValueError):
            found.add(float(text))
    return [rules.unambiguous(f"{each:.15g}") for each in sorted(filter(math.isfinite, found))]


def _save_bands(definitions: Definitions, form: QueryParams) -> None:
    how = form.get("bands", "")
    cuts = ",".join(_numbers(form.getlist("cut"))) if how not in _QUANTILES else how
    definitions.set("bands", [cuts] if cuts else [])


def _save_file_options(desk: Desk, form: QueryParams) -> None:
    reading = desk.project.reading
    given = queries.read_fields(form_of(columns), form)
    for keyword in _OF_THE_FILE:
        reading.pop(keyword, None)
    reading |= portable({keyword: given[keyword] for keyword in _OF_THE_FILE if keyword in given})


def save(desk: Desk, form: QueryParams) -> None:
    project = desk.project
    definitions = _definitions(desk)
    if project.editor == "file":
        _save_file_options(desk, form)
    elif project.editor in ("rule", "rows") and project.variable in project.rules:
        _save_rules(desk, form)
    elif project.editor == "rows":
        _keep(desk, "where", form.get("where", "").strip())
    elif project.editor == "counts":
        _keep(desk, "weight", form.get("weight", ""))
    elif project.editor == "formula":
        definitions.set("compute", filter(None, [form.get("formula", "").strip()]))
    elif column := _saved_column(desk):
        definitions.switch("blank_as_no", on="blank_as_no" in form)
        definitions.switch("categorical", on="categorical" in form)
        if _has_values(column):
            _save_values(definitions, column, form)
        else:
            definitions.set(
                "missing", _numbers(form.getlist("code")) if column.kind != "categories" else definitions.codes
            )
    if project.editor in ("column", "rule", "formula"):
        # A variable that is not yet defined cannot be named in another option.
        exists = project.editor == "column" or bool(definitions.every("compute"))
        label = form.get("label", "").strip()
        definitions.set("labels", [label] if exists and label else [])
        _save_bands(definitions, form if exists else QueryParams())


def controls(desk: Desk) -> dict[str, Any]:
    project = desk.project
    definitions = _definitions(desk)
    column = _saved_column(desk)
    bands = definitions.one("bands")
    options = form_of(columns)
    return {
        "definitions": definitions,
        "column": column,
        "values": definitions.values(column) if column and _has_values(column) else [],
        "rules": _rules(desk),
        "tests_for": rules.tests_for,
        "choices_for": rules.choices_for,
        "takes_blanks_as_no": lambda name: bool(Definitions(project.reading, name).every("blank_as_no")),
        "quantiles": _QUANTILES,
        "cuts": [] if bands in _QUANTILES else [each.strip() for each in bands.split(",") if each],
        "file_fields": [each for keyword in _OF_THE_FILE for each in options.fields if each.name == keyword],
        "texts": QueryParams(queries.pairs_of(options, project.reading)),
        "sheets": _sheets(desk) if project.editor == "file" else (),
        "written": written,
    }


def _sheets(desk: Desk) -> Sequence[str]:
    try:
        return desk.as_saved().sheets
    except InputError as error:
        return error.choices if error.field == "sheet" else ()


def bars(column: Overview) -> list[float]:
    """The heights of a small picture of its values, as shares of the tallest."""
    rows = [each.rows for each in column.levels]
    if len(rows) > _BARS and column.kind in ("numbers", "dates"):
        numbers = [each.number for each in column.levels]
        places = np.arange(len(rows)) if None in numbers else np.array(numbers)
        rows = np.histogram(places, _BARS, weights=rows)[0].tolist()
    return [each / max(rows[:_BARS]) for each in rows[:_BARS]]


def _first_look(desk: Desk) -> list[Grid | Notes | Caution]:
    """The variable being edited as analyses will have it, or else the rows that they will have."""
    project = desk.project
    name = project.variable
    if project.editor == "rows" and project.reading.get("where"):
        name = next((each.name for each in desk.variables.values() if each.kind in ("yes/no", "numbers")), "")
    if name not in desk.variables or desk.variables[name].kind in ("dates", "empty", "varied"):
        return []
    blocks = desk.run(registry.load("describe"), {"columns": [name]}).report().blocks
    kinds = Notes | Caution if project.editor == "rows" else Grid | Notes | Caution
    return [each for each in blocks if isinstance(each, kinds)]


def result(desk: Desk) -> dict[str, Any]:
    found: dict[str, Any] = {"bars": bars, "error": None, "look": [], "notes": []}
    try:
        contents = desk.as_defined()
        found |= {"size": contents.report().title, "notes": contents.cautions, "look": _first_look(desk)}
    except InputError as error:
        found["error"] = error
    return found


ACTIONS: Sequence[Action] = (
    edit,
    new,
    choose_rows,
    count_rows,
    read_otherwise,
    close,
    reset,
    add_rule,
    drop_rule,
    raise_value,
)
