"""What each address answers. These are plain functions, so a thread or another process can run them."""

import json
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from starlette.responses import HTMLResponse, Response

from fourfold import publishing
from fourfold.analysis.study import Study
from fourfold.data.sources.decoding import decoded
from fourfold.errors import InputError, SolverError
from fourfold.locales import say
from fourfold.model.message import Text, listed, msg
from fourfold.report.formats import html
from fourfold.studies import registry
from fourfold.web import api, downloads, faults, manual, pages, reports, state
from fourfold.web.visit import NO_FILES, Visit
from fourfold.web.workspace import views
from fourfold.web.workspace.project import PLACES


class Body(NamedTuple):
    """The most that a request may send, and the advice for one that sends more."""

    most_mb: int
    advice: Text


class Endpoint(NamedTuple):
    """One that takes a `body` is posted to. Matplotlib is not safe across threads, so it matters which one `draws`."""

    path: str
    function: Callable[[Visit], Response]
    body: Body | None = None
    draws: bool = False

    def answer(self, visit: Visit) -> Response:
        try:
            return self.function(visit)
        except (InputError, SolverError) as error:
            return refusal(error, 422)


def _json(content: object, status: int = 200) -> Response:
    return Response(json.dumps(content), status, media_type="application/json")


def _html(page: str, status: int = 200) -> Response:
    return HTMLResponse(page.encode("utf-8", "replace"), status)


def refusal(error: Exception, status: int) -> Response:
    return _json({"message": str(error), "field": getattr(error, "field", None)}, status)


def _home(visit: Visit) -> Response:
    return _html(pages.home(visit))


def _not_found(visit: Visit) -> Response:
    return _html(pages.home(visit, missing=True), 404)


def _joining(visit: Visit) -> Response:
    return _html(pages.joining(visit)) if visit.is_in_classroom else _not_found(visit)


def _study_of(visit: Visit) -> Study | None:
    name = visit.path["study"].replace("-", "_").replace("/", ".")
    return registry.load(name) if name in registry.NAMES else None


def _help(visit: Visit) -> Response:
    name = visit.path.get("name", "")
    if name and name not in manual.files():
        return _not_found(visit)
    if name.endswith(".png"):
        return Response(manual.files()[name].read_bytes(), media_type="image/png")
    return _html(pages.help_page(visit, name))


def _page(visit: Visit) -> Response:
    if (study := _study_of(visit)) is None:
        return _not_found(visit)
    if study.form.reads_file and visit.is_in_classroom:
        return _html(pages.no_files(visit))
    found = state.State(study, visit.query)
    try:
        return _html(pages.study_page(visit, state.work_out(found, visit)))
    except Exception:
        faults.record()
    # The form can still be shown, with all that was entered in it.
    return _html(pages.study_page(visit, replace(found, findings=None, error=InputError(faults.UNEXPECTED))), 500)


def _download(visit: Visit) -> Response:
    study = _study_of(visit)
    extension = visit.path["extension"]
    if study is None or extension not in publishing.EXTENSIONS:
        return _not_found(visit)
    found = state.work_out(state.State(study, visit.query), visit)
    if found.findings is None:
        raise found.error or InputError(msg("There is no result to download yet."))
    return downloads.of_findings(found.findings, found.display, found.about, extension)


def _open_report(visit: Visit) -> Response:
    if visit.is_in_classroom:
        raise InputError(NO_FILES)
    return _json(reports.opened(decoded(visit.body)))


def _report(visit: Visit) -> Response:
    if (form := visit.path["form"]) not in ("preview", "toml", *downloads.DOCUMENTS):
        return _not_found(visit)
    given = api.object_in(visit.body)
    report = reports.collected(given)
    about = report.title or say(msg("Report"))
    if form == "toml":
        return downloads.attachment(report.as_toml().encode("utf-8", "replace"), about, form)
    findings = reports.run(report, given.get("data"), visit)
    display = reports.display()
    if form != "preview":
        return downloads.of_findings(findings, display, about, form)
    document = publishing.full_document(findings, display)
    return _json({"html": html.fragment(document.title, document.blocks, display.style)})


def _workspace(place: str, visit: Visit) -> Response:
    if place != "report" and visit.is_in_classroom:
        return _html(pages.no_files(visit))
    return _html(pages.workspace(visit, place, PLACES))


def _workspace_controls(visit: Visit) -> Response:
    return _json(views.controls(api.object_in(visit.body), visit))


def _workspace_result(visit: Visit) -> Response:
    return _json(views.result(api.object_in(visit.body), visit))


def _study(visit: Visit) -> Response:
    if (study := _study_of(visit)) is None:
        unknown = msg("There is no such study. The studies are {studies}.", studies=listed(registry.NAMES, most=40))
        return refusal(InputError(unknown), 404)
    return Response(api.answer(study, visit), media_type="application/json")


_PROJECT = Body(2, msg("Check that this is a report file."))
_KEYWORDS = Body(20, msg("Use the library for more."))

ENDPOINTS = (
    Endpoint("/", _home),
    Endpoint("/join", _joining),
    Endpoint("/help", _help),
    Endpoint("/help/{name:path}", _help),
    *(Endpoint(f"/{place}", partial(_workspace, place)) for place in PLACES),
    Endpoint("/workspace/controls", _workspace_controls, _PROJECT),
    Endpoint("/workspace/result", _workspace_result, _PROJECT, draws=True),
    Endpoint("/report/open", _open_report, _PROJECT),
    Endpoint("/report/{form}", _report, _PROJECT, draws=True),
    Endpoint("/api/v1/{study:path}", _study, _KEYWORDS),
    Endpoint("/{study:path}/result.{extension}", _download, draws=True),
    Endpoint("/{study:path}", _page),
)
