"""An error that nobody foresaw: the user gets a page in their language, and keeps their work."""

import logging

from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from fourfold.locales import say
from fourfold.model.message import msg
from fourfold.web import pages

UNEXPECTED = msg(
    "Something went wrong inside fourfold, so there is no result. Your file, your entries and your report are as they "
    "were. Undo your last change, or try another option."
)


def record() -> None:
    """Show the error that is being handled in the terminal, for whoever is to mend it."""
    logging.getLogger("fourfold").exception(say(UNEXPECTED))


def _response(request: HTTPConnection) -> Response:
    if request.scope["method"] != "GET" or request.url.path.startswith("/api/"):
        return JSONResponse({"message": say(UNEXPECTED), "field": None}, 500)
    return HTMLResponse(pages.fault_page(request.query_params, UNEXPECTED).encode("utf-8", "replace"), 500)


class Faults:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await self._app(scope, receive, send)
        except Exception:
            if scope["type"] != "http":
                raise
            record()
            await _response(HTTPConnection(scope))(scope, receive, send)
