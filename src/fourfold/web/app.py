"""The routes. The event loop only reads and sends: whatever calculates or draws is handed to a runner."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator, Sequence
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from fourfold.analysis.examples import EXAMPLE_PATH, FILES
from fourfold.errors import InputError
from fourfold.model.message import msg
from fourfold.report.formats import html
from fourfold.studies import registry
from fourfold.web import endpoints, faults, listening, uploads
from fourfold.web.endpoints import ENDPOINTS, Endpoint
from fourfold.web.guard import Guard
from fourfold.web.visit import NO_FILES, Visit
from fourfold.web.wording import Wording

# Reads a request, and has its endpoint answer it.
Runner = Callable[[Endpoint, Request], Awaitable[Response]]

_STATIC = Path(__file__).with_name("static")
_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".csv": "text/csv"}
_SWEEP_EVERY = 60  # seconds


async def read_visit(request: Request, body: endpoints.Body | None) -> Visit:
    if body is None:
        return Visit.of(request)
    return Visit.of(request, b"".join([chunk async for chunk in uploads.limited(request, *body)]))


async def _in_thread(endpoint: Endpoint, request: Request) -> Response:
    """Drawings are made one at a time, and one that the page has given up on while it waited is not made."""
    visit = await read_visit(request, endpoint.body)
    if not endpoint.draws:
        return await run_in_threadpool(endpoint.answer, visit)
    async with request.app.state.drawing:
        if await request.is_disconnected():
            raise ClientDisconnect
        return await run_in_threadpool(endpoint.answer, visit)


def _fixed(path: str, content: bytes) -> Route:
    async def answer(request: Request) -> Response:
        return Response(content, media_type=_MEDIA_TYPES[Path(path).suffix])

    return Route(path, answer)


def _static_routes() -> Iterator[Route]:
    yield _fixed("/page.css", html.stylesheet().encode() + (_STATIC / "page.css").read_bytes())
    for path in (*_STATIC.glob("*.js"), *(_STATIC / "workspace").iterdir()):
        yield _fixed(f"/{path.relative_to(_STATIC).as_posix()}", path.read_bytes())


async def _upload(request: Request) -> Response:
    store: uploads.Uploads | None = request.app.state.uploads
    if store is None:
        return endpoints.refusal(InputError(NO_FILES, "data"), 403)
    if request.headers.get("content-type", "").startswith("multipart/"):
        raise InputError(msg("Send the file itself as the body of the request, not inside a form."), "data")
    chunks = uploads.limited(request, uploads.LARGEST_MB, uploads.FOR_LARGER_FILES)
    try:
        identifier = await store.receive(request.query_params.get("name", ""), chunks)
    except OSError as error:
        fault = msg("The file could not be stored: {reason}. Free some disk space.", reason=error.strerror)
        raise InputError(fault, "data") from None
    return JSONResponse({"data": identifier}, 201)


def _forget(request: Request) -> Response:
    if store := request.app.state.uploads:
        store.remove(request.path_params["identifier"])
    return Response(status_code=204)


async def _refused(request: Request, error: Exception) -> Response:
    return endpoints.refusal(error, 413 if isinstance(error, uploads.TooLargeError) else 422)


@asynccontextmanager
async def _sweeping(store: uploads.Uploads, app: Starlette) -> AsyncIterator[None]:
    async def sweep() -> None:
        while True:
            await asyncio.sleep(_SWEEP_EVERY)
            await run_in_threadpool(store.sweep)

    sweeping = asyncio.create_task(sweep())
    try:
        yield
    finally:
        sweeping.cancel()
        store.close()


def load_studies() -> None:
    """Studies import one another, which is not safe to do from several threads at once."""
    for name in registry.NAMES:
        registry.load(name)


def assemble(runner: Runner, store: uploads.Uploads | None, own_routes: Sequence[Route] = ()) -> Starlette:
    """With no `store` for files, it is a classroom's."""
    routes = [
        *own_routes,
        *_static_routes(),
        Route("/api/v1/uploads", _upload, methods=["POST"]),
        Route("/api/v1/uploads/{identifier}", _forget, methods=["DELETE"]),
        *(Route(each.path, partial(runner, each), methods=["POST" if each.body else "GET"]) for each in ENDPOINTS),
    ]
    app = Starlette(
        routes=routes,
        middleware=[Middleware(Wording), Middleware(Guard, is_private=store is not None), Middleware(faults.Faults)],
        exception_handlers=dict.fromkeys((InputError, ClientDisconnect), _refused),
        lifespan=partial(_sweeping, store) if store else None,
    )
    app.state.uploads = store
    return app


def make_app() -> Starlette:
    """The private calculator."""
    load_studies()
    own_routes = [
        Route(listening.IDENTITY_PATH, lambda request: PlainTextResponse(listening.identity())),
        *(_fixed(f"/examples/{name}", EXAMPLE_PATH.with_name(name).read_bytes()) for name in FILES.values()),
    ]
    app = assemble(_in_thread, uploads.Uploads(), own_routes)
    app.state.drawing = asyncio.Lock()
    return app
