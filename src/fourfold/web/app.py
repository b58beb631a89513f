"""The routes. Whatever calculates or draws runs in a worker thread, off the event loop."""

import asyncio
import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route

from fourfold import publishing
from fourfold.analysis.study import Study
from fourfold.data.sources.decoding import decoded
from fourfold.errors import InputError, SolverError
from fourfold.locales import say
from fourfold.model.message import Text, listed, msg
from fourfold.report.formats import html
from fourfold.studies import registry
from fourfold.web import api, downloads, faults, manual, pages, queries, reports, state, uploads
from fourfold.web.guard import Guard
from fourfold.web.wording import Wording
from fourfold.web.workspace import views
from fourfold.web.workspace.project import PLACES

_STATIC = Path(__file__).with_name("static")
_SWEEP_EVERY = 60  # seconds
_LARGEST_REPORT_MB = 2


def _json(content: object, status: int = 200) -> Response:
    return Response(json.dumps(content), status, media_type="application/json")


def _html(page: str, status: int = 200) -> Response:
    return HTMLResponse(page.encode("utf-8", "replace"), status)


def _not_found(request: Request) -> Response:
    return _html(pages.home(request.query_params, missing=True), 404)


async def _body(request: Request, most_mb: int, advice: Text) -> bytes:
    chunks = uploads.limited(request.stream(), request.headers.get("content-length"), most_mb, advice)
    return b"".join([chunk async for chunk in chunks])


def _study_of(request: Request) -> Study | None:
    name = request.path_params["study"].replace("-", "_").replace("/", ".")
    return registry.load(name) if name in registry.NAMES else None


def _style(request: Request) -> Response:
    return Response(html.stylesheet() + (_STATIC / "page.css").read_text("utf-8"), media_type="text/css")


def _script(request: Request) -> Response:
    return Response((_STATIC / request.url.path.lstrip("/")).read_bytes(), media_type="text/javascript; charset=utf-8")


def _help(request: Request) -> Response:
    name = request.path_params.get("name", "")
    if name and name not in manual.files():
        return _not_found(request)
    if name.endswith(".png"):
        return Response(manual.files()[name].read_bytes(), media_type="image/png")
    return _html(pages.help_page(request.query_params, name))


def _page(request: Request) -> Response:
    if (study := _study_of(request)) is None:
        return _not_found(request)
    found = state.State(study, request.query_params)
    try:
        return _html(pages.study_page(state.work_out(found, request.app.state.uploads)))
    except Exception:
        faults.record()
    # The form can still be shown, with all that was entered in it.
    return _html(pages.study_page(replace(found, findings=None, error=InputError(faults.UNEXPECTED))), 500)


def _download(request: Request) -> Response:
    study, extension = _study_of(request), request.path_params["extension"]
    if study is None or extension not in publishing.EXTENSIONS:
        return _not_found(request)
    found = state.worked_out(study, request.query_params, request.app.state.uploads)
    if found.findings is None:
        raise found.error or InputError(msg("There is no result to download yet."))
    return downloads.of_findings(found.findings, found.display, found.about, extension)


def _report_as(form: str, body: bytes, store: uploads.Uploads) -> Response:
    if form == "open":
        return _json(reports.opened(decoded(body)))
    given = api.object_in(body)
    report = reports.collected(given)
    about = report.title or say(msg("Report"))
    if form == "toml":
        return downloads.attachment(report.as_toml().encode("utf-8", "replace"), about, form)
    findings = reports.run(report, given.get("data"), store)
    display = reports.display()
    if form != "preview":
        return downloads.of_findings(findings, display, about, form)
    with downloads.DRAWING:
        document = publishing.full_document(findings, display)
        return _json({"html": html.fragment(document.title, document.blocks, display.style)})


async def _report(request: Request) -> Response:
    if (form := request.path_params["form"]) not in ("open", "preview", "toml", *downloads.DOCUMENTS):
        return _not_found(request)
    body = await _body(request, _LARGEST_REPORT_MB, msg("Check that this is a report file."))
    return await run_in_threadpool(_report_as, form, body, request.app.state.uploads)


def _workspace(place: str, request: Request) -> Response:
    return _html(pages.workspace(request.query_params, place, PLACES))


def _workspace_file(request: Request) -> Response:
    kind = "text/css" if request.url.path.endswith(".css") else "text/javascript; charset=utf-8"
    return Response((_STATIC / request.url.path.lstrip("/")).read_bytes(), media_type=kind)


async def _project_in(request: Request) -> dict[str, Any]:
    return api.object_in(await _body(request, _LARGEST_REPORT_MB, msg("Check that this is a report file.")))


async def _workspace_controls(request: Request) -> Response:
    return _json(await run_in_threadpool(views.controls, await _project_in(request), request.app.state.uploads))


async def _workspace_result(request: Request) -> Response:
    """Results are made one at a time, and one that the page has given up on while it waited is not made."""
    given = await _project_in(request)
    async with request.app.state.working:
        if await request.is_disconnected():
            return Response(status_code=204)
        return _json(await run_in_threadpool(views.result, given, request.app.state.uploads))


async def _study(request: Request) -> Response:
    if (study := _study_of(request)) is None:
        unknown = msg("There is no such study. The studies are {studies}.", studies=listed(registry.NAMES, most=40))
        return _json({"message": say(unknown), "field": None}, 404)
    body = await _body(request, api.LARGEST_MB, msg("Use the library for more."))
    typed_in = queries.typed_in(request.query_params)
    answer = await run_in_threadpool(api.answer, study, body, request.app.state.uploads, typed_in)
    return Response(answer, media_type="application/json")


async def _upload(request: Request) -> Response:
    if request.headers.get("content-type", "").startswith("multipart/"):
        raise InputError(msg("Send the file itself as the body of the request, not inside a form."), "data")
    advice = uploads.FOR_LARGER_FILES
    chunks = uploads.limited(request.stream(), request.headers.get("content-length"), uploads.LARGEST_MB, advice)
    try:
        return _json(
            {"data": await request.app.state.uploads.receive(request.query_params.get("name", ""), chunks)}, 201
        )
    except OSError as error:
        raise InputError(
            msg("The file could not be stored: {reason}. Free some disk space.", reason=error.strerror), "data"
        ) from None


def _forget(request: Request) -> Response:
    request.app.state.uploads.remove(request.path_params["identifier"])
    return Response(status_code=204)


def _refused(request: Request, error: Exception) -> Response:
    status = 413 if isinstance(error, uploads.TooLargeError) else 422
    return _json({"message": str(error), "field": getattr(error, "field", None)}, status)


@asynccontextmanager
async def _lifespan(app: Starlette) -> AsyncIterator[None]:
    async def sweep() -> None:
        while True:
            await asyncio.sleep(_SWEEP_EVERY)
            await run_in_threadpool(app.state.uploads.sweep)

    sweeping = asyncio.create_task(sweep())
    try:
        yield
    finally:
        sweeping.cancel()
        app.state.uploads.close()


def make_app() -> Starlette:
    # Studies import one another, which is not safe to do from several threads at once.
    for name in registry.NAMES:
        registry.load(name)
    routes = [
        Route("/", lambda request: _html(pages.home(request.query_params))),
        Route("/page.css", _style),
        *(Route(f"/{path.name}", _script) for path in _STATIC.glob("*.js")),
        Route("/help", _help),
        Route("/help/{name:path}", _help),
        *(Route(f"/workspace/{path.name}", _workspace_file) for path in (_STATIC / "workspace").iterdir()),
        Route("/workspace/controls", _workspace_controls, methods=["POST"]),
        Route("/workspace/result", _workspace_result, methods=["POST"]),
        *(Route(f"/{place}", partial(_workspace, place)) for place in PLACES),
        Route("/report/{form}", _report, methods=["POST"]),
        Route("/api/v1/uploads", _upload, methods=["POST"]),
        Route("/api/v1/uploads/{identifier}", _forget, methods=["DELETE"]),
        Route("/api/v1/{study:path}", _study, methods=["POST"]),
        Route("/{study:path}/result.{extension}", _download),
        Route("/{study:path}", _page),
    ]
    handlers = dict.fromkeys((InputError, SolverError, ClientDisconnect), _refused)
    middleware = [Middleware(Wording), Middleware(Guard), Middleware(faults.Faults)]
    app = Starlette(routes=routes, middleware=middleware, exception_handlers=handlers, lifespan=_lifespan)
    app.state.uploads = uploads.Uploads()
    app.state.working = asyncio.Lock()
    return app
