"""Each request in its own language."""

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Event

from fourfold.locales import code_in, current, languages, using
from fourfold.locales.languages import ENGLISH

_COOKIE = "fourfold-language"
_A_YEAR = 365 * 24 * 3600


def _preferred(request: HTTPConnection) -> list[str]:
    """A script gets the server's language unless it asks, and a page what its reader last chose or the browser's."""
    asked = request.query_params.get("language", "")
    own = current().code
    if request.url.path.startswith("/api/"):
        return [asked, own]
    browsers = [each.partition(";")[0] for each in request.headers.get("accept-language", "").split(",")[:20]]
    return [asked, request.cookies.get(_COOKIE, ""), own if own != ENGLISH.code else "", *browsers, own]


class Wording:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        request = HTTPConnection(scope)
        code = next(filter(None, map(code_in, _preferred(request))))

        async def send_with_choice(message: Event) -> None:
            if message["type"] == "http.response.start" and "typed" in request.query_params:
                cookie = f"{_COOKIE}={code}; Max-Age={_A_YEAR}; Path=/; SameSite=Lax; HttpOnly"
                MutableHeaders(scope=message).append("set-cookie", cookie)
            await send(message)

        with using(languages.load(code)):
            return await self._app(scope, receive, send_with_choice)
