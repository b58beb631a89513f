"""The routes. Whatever calculates or draws runs in a worker thread, off the event loop."""

import asyncio
import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route

from fourfold import publishing
from fourfold.errors import InputError, SolverError
from fourfold.locales import say
from fourfold.locales.languages import ENGLISH
from fourfold.model.message import listed, msg
from fourfold.report.formats.html import stylesheet
from fourfold.studies import registry
from fourfold.studies.common.study import Study
from fourfold.web import api, pages, state, uploads
from fourfold.web.guard import Guard

_STATIC = Path(__file__).with_name("static")
_SWEEP_EVERY = 60  # seconds
_MEDIA_TYPES = {
    "html": "text/html",
    "md": "text/markdown",
    "csv": "text/csv",
    "json": "application/json",
    "txt": "text/plain",
    "svg": "image/svg+xml",
    "png": "image/png",
    "pdf": "application/pdf",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
# A download runs nothing and fetches nothing, but has its own styles and images.
_DOWNLOAD_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"


def _json(content: object, status: int) -> Response:
    return Response(json.dumps(content), status, media_type="application/json")


def _study_of(request: Request) -> Study | None:
    name = request.path_params["study"].replace("-", "_").replace("/", ".")
    return registry.load(name) if name in registry.NAMES else None


def _home(request: Request) -> Response:
    return HTMLResponse(pages.home())


def _style(request: Request) -> Response:
    return Response(stylesheet() + (_STATIC / "page.css").read_text("utf-8"), media_type="text/css")


def _script(request: Request) -> Response:
    return Response((_STATIC / request.url.path.lstrip("/")).read_bytes(), media_type="text/javascript; charset=utf-8")


def _page(request: Request) -> Response:
    if (study := _study_of(request)) is None:
        return HTMLResponse(pages.home(missing=True), 404)
    page = pages.study_page(state.worked_out(study, request.query_params, request.app.state.uploads))
    return HTMLResponse(page.encode("utf-8", "replace"))


def _download(request: Request) -> Response:
    study, extension = _study_of(request), request.path_params["extension"]
    if study is None or extension not in publishing.EXTENSIONS:
        return HTMLResponse(pages.home(missing=True), 404)
    content = state.download(state.worked_out(study, request.query_params, request.app.state.uploads), extension)
    headers = {
        "content-disposition": f'attachment; filename="{study.form.command.replace(" ", "-")}.{extension}"',
        "content-security-policy": _DOWNLOAD_POLICY,
    }
    return Response(content, media_type=_MEDIA_TYPES[extension], headers=headers)


async def _study(request: Request) -> Response:
    if (study := _study_of(request)) is None:
        unknown = msg("There is no such study. The studies are {studies}.", studies=listed(registry.NAMES, most=40))
        return _json({"message": say(unknown), "field": None}, 404)
    chunks = uploads.limited(
        request.stream(), request.headers.get("content-length"), api.LARGEST_MB, msg("Use the library for more.")
    )
    body = b"".join([chunk async for chunk in chunks])
    return Response(
        await run_in_threadpool(api.answer, study, body, request.app.state.uploads, ENGLISH),
        media_type="application/json",
    )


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
            msg("The file could not be stored: {strerror}. Free some disk space.", strerror=error.strerror), "data"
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
        Route("/", _home),
        Route("/page.css", _style),
        Route("/page.js", _script),
        Route("/paste.js", _script),
        Route("/api/v1/uploads", _upload, methods=["POST"]),
        Route("/api/v1/uploads/{identifier}", _forget, methods=["DELETE"]),
        Route("/api/v1/{study:path}", _study, methods=["POST"]),
        Route("/{study:path}/result.{extension}", _download),
        Route("/{study:path}", _page),
    ]
    handlers = dict.fromkeys((InputError, SolverError, ClientDisconnect), _refused)
    app = Starlette(routes=routes, middleware=[Middleware(Guard)], exception_handlers=handlers, lifespan=_lifespan)
    app.state.uploads = uploads.Uploads()
    return app
