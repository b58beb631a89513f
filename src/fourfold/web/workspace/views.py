"""The workspace's two answers: its controls after an action, and the result beside them."""

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from fourfold import publishing
from fourfold.errors import InputError, NotGivenError, SolverError
from fourfold.forms.fields import Form
from fourfold.locales import say
from fourfold.model.message import Text, msg
from fourfold.report.document import Block
from fourfold.report.formats import html
from fourfold.studies import registry
from fourfold.studies.columns import KINDS, described
from fourfold.web import pages, reports
from fourfold.web.uploads import Upload
from fourfold.web.visit import Visit
from fourfold.web.workspace import analyses, report, variables
from fourfold.web.workspace.desk import Desk
from fourfold.web.workspace.project import DAMAGED, PLACES, Action, Project, checked, pairs_in
from fourfold.web.workspace.questions import QUESTIONS
from fourfold.web.workspace.ways_out import ways_out

_OF_DATA: dict[str, Action] = {each.__name__: each for each in (*variables.ACTIONS, *analyses.ACTIONS)}
_OF_THE_REPORT: dict[str, Action] = {each.__name__: each for each in report.ACTIONS}
_PLACES_OF_DATA = {"variables": variables, "analyses": analyses}


def _upload(project: Project, visit: Visit) -> Upload | None:
    try:
        return visit.upload(project.data)
    except InputError:
        return None


def _place(given: Mapping[str, Any]) -> str:
    if (place := checked(given.get("place"), str)) not in PLACES:
        raise InputError(DAMAGED)
    return place


def _form(project: Project, place: str) -> Form:
    """Whose fields the messages name."""
    is_asking = place == "analyses" and project.question in QUESTIONS
    return QUESTIONS[project.question].form if is_asking else registry.load("analyze").form


def _taken(action: Action, subject: Desk | Project, arguments: Sequence[str]) -> str | None:
    try:
        inspect.signature(action).bind(subject, *arguments)
    except TypeError:
        raise InputError(DAMAGED) from None
    return action(subject, *arguments)


def _act(project: Project, upload: Upload | None, place: str, given: Mapping[str, Any]) -> str:
    """What is in the form is kept first, so that an action loses nothing that was typed."""
    name, *arguments = [checked(each, str) for each in checked(given.get("action"), list)] or [""]
    if given.get("fields") is not None:
        form = pairs_in(given["fields"])
        if place == "report":
            report.save(project, form)
        elif upload:
            _PLACES_OF_DATA[place].save(Desk(project, upload), form)
    if name == "go":
        return next((each for each in arguments if each in PLACES), place)
    if name in _OF_THE_REPORT:
        return _taken(_OF_THE_REPORT[name], project, arguments) or place
    if name in _OF_DATA and upload:
        return _taken(_OF_DATA[name], Desk(project, upload), arguments) or place
    return place


def _picker(desk: Desk) -> list[dict[str, str]]:
    return [
        {"name": each.name, "title": each.title, "kind": each.kind, "about": say(KINDS[each.kind])}
        for each in desk.variables.values()
        if each.kind != "empty"
    ]


def controls(given: Mapping[str, Any], visit: Visit) -> dict[str, Any]:
    project = Project.of(given.get("project"))
    place = _place(given)
    upload = _upload(project, visit)
    fault: Text = ""
    try:
        place = _act(project, upload, place, given)
    except InputError as error:
        fault = error.message
    if place not in PLACES:
        return {"project": asdict(project), "address": place}
    desk = upload and Desk(project, upload)
    values = {"project": project, "form": _form(project, place), "variables": desk.variables if desk else {}}
    if place == "report":
        page = pages.part("workspace/report.html", **values, **report.controls(project))
    else:
        page = pages.part(f"workspace/{place}.html", **values | _PLACES_OF_DATA[place].controls(desk)) if desk else ""
    needs_data = place != "report" or any(each.get("ofFile") for each in project.sections)
    return {
        "project": asdict(project),
        "place": place,
        "html": page,
        "fault": say(fault, _form(project, place).as_label),
        "needsFile": needs_data and not upload,
        "variables": _picker(desk) if desk else [],
    }


def result(given: Mapping[str, Any], visit: Visit) -> dict[str, Any]:
    project = Project.of(given.get("project"))
    place = _place(given)
    if place == "analyses" and project.question not in QUESTIONS:
        place = "variables"  # until there is a question, the file's columns are the most use
        project.editor = project.variable = ""
    form = _form(project, place)

    def fragment(blocks: Sequence[Block], title: Text = "") -> str:
        return html.fragment(title, blocks, form.as_label)

    values: dict[str, Any] = {"project": project, "form": form, "fragment": fragment, "ways_out": ways_out}
    try:
        if place == "report":
            findings = reports.run(reports.collected(asdict(project)), project.data, visit)
            values["doubted"] = [
                (str(place), heading)
                for place, (heading, part) in enumerate(findings.parts.items())
                if part.cautions and not findings.shown(heading).only_flow
            ]
            values["document"] = publishing.full_document(findings, reports.display())
        elif upload := _upload(project, visit):
            desk = Desk(project, upload)
            values |= {"variables": desk.variables, "kinds": KINDS, "described": described}
            values |= _PLACES_OF_DATA[place].result(desk)
        else:
            raise NotGivenError(msg("Choose your data file to go on."))
    except (InputError, SolverError) as error:
        message = error.message if isinstance(error, InputError) else str(error)
        offered = ways_out([message], form) if place == "analyses" else []
        is_waiting = isinstance(error, NotGivenError)
        page = pages.part("workspace/refusal.html", form=form, message=message, offered=offered, is_waiting=is_waiting)
        return {"html": page}
    return {"html": pages.part(f"workspace/{place}_result.html", **values)}
