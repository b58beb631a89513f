"""The place where a report's sections are put in order, worded and opened again."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from starlette.datastructures import QueryParams

from fourfold.forms.typed import typing_in
from fourfold.forms.values import read_values
from fourfold.locales import current
from fourfold.locales.languages import ENGLISH
from fourfold.studies import registry
from fourfold.studies.report_file import ReportSection
from fourfold.web import queries, reports
from fourfold.web.api import object_in
from fourfold.web.workspace.project import Action, Project
from fourfold.web.workspace.questions import question_of

_MOST_REMOVED = 20


def _place(project: Project, text: str) -> int | None:
    return next((at for at in range(len(project.sections)) if str(at) == text), None)


def save(project: Project, form: QueryParams) -> None:
    project.title = form.get("title", project.title)
    typed = zip(form.getlist("heading"), form.getlist("text"), form.getlist("caption"), strict=False)
    # Another tab may have changed the sections since this form was made.
    if len(form.getlist("heading")) != len(project.sections):
        return
    for section, (heading, text, caption) in zip(project.sections, typed, strict=False):
        recipe = object_in(section["recipe"])
        if caption != recipe.get("caption", ""):
            section["recipe"] = json.dumps(recipe | {"caption": caption})
        section |= {"heading": heading, "text": text}


def move(project: Project, place: str, direction: str) -> None:
    if (at := _place(project, place)) is not None:
        project.sections.insert(max(at + (-1 if direction == "up" else 1), 0), project.sections.pop(at))


def remove(project: Project, place: str) -> None:
    if (at := _place(project, place)) is not None:
        project.removed = [*project.removed[-_MOST_REMOVED:], {**project.sections.pop(at), "place": at}]


def put_back(project: Project) -> None:
    if project.removed:
        section = project.removed.pop()
        place = section.pop("place", None)
        section["heading"] = project.free_heading(section["heading"])
        project.sections.insert(place if isinstance(place, int) else len(project.sections), section)


def _as_answers(project: Project, place: int) -> tuple[ReportSection, list[tuple[str, str]]]:
    """A section, and its keywords as they would be typed."""
    alone = {**project.sections[place], "heading": "-"}
    (section,) = reports.collected({**asdict(project), "sections": [alone]}).sections
    form = registry.load(section.study).form
    with typing_in(ENGLISH):
        arguments = read_values(form, section.keywords)
    shown = section.shown
    choices = {"plot": shown.plot, "steps": "on" if shown.steps else "", "all": "on" if shown.everything else ""}
    return section, queries.pairs_of(form, arguments) + [(name, text) for name, text in choices.items() if text]


def reopen(project: Project, place: str) -> str:
    """A section of counts opens on its own page."""
    if (at := _place(project, place)) is None:
        return "report"
    section, answers = _as_answers(project, at)
    form = registry.load(section.study).form
    if not form.reads_file:
        return f"{queries.path_of(form)}?{queries.encoded([*answers, ('language', current().code)])}"
    project.question = question_of(section.study, section.keywords)
    project.answers = answers
    project.changing = project.sections[at]["heading"]
    return "analyses"


def controls(project: Project) -> dict[str, Any]:
    return {"captions": [object_in(each["recipe"]).get("caption", "") for each in project.sections]}


ACTIONS: Sequence[Action] = (move, remove, put_back, reopen)
