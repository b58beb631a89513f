"""The lists that ask which of a variable's values is yes, or which is the reference."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from starlette.datastructures import QueryParams

from fourfold.analysis.designs import FILE_DESIGNS
from fourfold.data.columns.naming import plain_answer
from fourfold.data.columns.overview import Overview
from fourfold.model.message import Message, msg
from fourfold.web.workspace.desk import Desk
from fourfold.web.workspace.questions import Ask, StartingQuestion

_MOST_VALUES_ASKED = 12


class Picked(NamedTuple):
    """A variable that was picked, and the `value` of it that is yes, if that was said."""

    name: str
    value: str = ""


def picked(text: str, variables: Mapping[str, Overview]) -> Picked:
    name, _, value = text.partition("=")
    levels = variables[name].levels if name in variables and text not in variables else ()
    return Picked(name, value) if any(each.text == value for each in levels) else Picked(text)


class Meaning(NamedTuple):
    """A list that asks which of a variable's values is yes, or which is the reference."""

    name: str
    label: Message
    choices: Mapping[str, str]
    chosen: str


def _reference(desk: Desk, column: Overview) -> Meaning | None:
    """For an exposure of several levels, unless they were put in order under Variables."""
    levels = desk.categories(column.name) or {each.text: each.name for each in column.levels}
    if column.first_is_reference or column.answers or not 2 < len(levels) <= _MOST_VALUES_ASKED:
        return None
    label = msg("Which value of “{variable}” are the others compared with?")
    return Meaning("reference", label, levels, QueryParams(desk.project.answers).get("reference", ""))


def _which_is_yes(keyword: str, column: Overview, text: str) -> Meaning | None:
    is_settled = keyword == "exposure" and (column.first_is_reference or column.answers) and text == column.name
    # Codes of 0 and 1 do not say which arm was treated, if their labels are the arms' names.
    are_arms = keyword == "exposure" and any(each.label and plain_answer(each.label) is None for each in column.levels)
    if is_settled or (column.kind == "yes/no" and not are_arms) or not 1 < len(column.levels) <= _MOST_VALUES_ASKED:
        return None
    label = msg("Which value of “{variable}” is the outcome?")
    if keyword == "exposure":
        label = msg("Which value of “{variable}” is the exposed or treated group?")
    choices = {f"{column.name}={each.text}": each.name for each in column.levels}
    if column.kind == "yes/no":  # the code for yes needs no saying, so the variable keeps its plain name
        choices = {
            column.name if says else key: name for (key, name), says in zip(choices.items(), column.says, strict=True)
        }
    return Meaning("meaning", label, choices, text)


def meanings_of(desk: Desk, question: StartingQuestion, ask: Ask) -> Iterator[Meaning]:
    answers = QueryParams(desk.project.answers)
    design = FILE_DESIGNS.get(question.design_in(answers))
    if ask.keyword not in ("outcome", "exposure") or (design and ask.keyword in design.measured):
        return
    texts = answers.getlist(ask.keyword)
    for text in texts:
        if column := desk.variables.get(picked(text, desk.variables).name):
            is_alone = ask.keyword == "exposure" and texts == [column.name] and not question.is_draft
            meaning = (_reference(desk, column) if is_alone else None) or _which_is_yes(ask.keyword, column, text)
            yield from [meaning._replace(label=meaning.label.given(variable=column.title))] if meaning else []
