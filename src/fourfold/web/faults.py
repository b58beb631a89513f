"""An error that nobody foresaw: the user gets a page in their language, and keeps their work."""

import logging

from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from fourfold.locales import say
from fourfold.model.message import Text, msg
from fourfold.web import pages
from fourfold.web.visit import Visit

UNEXPECTED = msg(
    "Something went wrong inside fourfold, so there is no result. Your file, your entries and your report are as they "
    "were. Undo your last change, or try another option."
)


def record() -> None:
    """Show the error that is being handled in the terminal, for whoever is to mend it."""
    logging.getLogger("fourfold").exception(say(UNEXPECTED))


def response(request: HTTPConnection, message: Text, status: int) -> Response:
    """Why there is no result: as a page for a person, and as JSON for a script."""
    if request.scope["method"] != "GET" or request.url.path.startswith("/api/"):
        return JSONResponse({"message": say(message), "field": None}, status)
    return HTMLResponse(pages.fault_page(Visit.of(request), message).encode("utf-8", "replace"), status)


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
            await response(HTTPConnection(scope), UNEXPECTED, 500)(scope, receive, send)
