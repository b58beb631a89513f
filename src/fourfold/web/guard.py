"""Keeps other websites away from a server that any page in the user's browser could otherwise reach."""

import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Event

from fourfold.locales import say
from fourfold.model.message import Message, msg

# Any other name may be one that a site has pointed at this computer.
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?", re.IGNORECASE)
HEADERS = {
    "content-security-policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "cross-origin-resource-policy": "same-origin",
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cache-control": "no-store",
}


def _refusal(method: str, headers: Headers, *, is_private: bool) -> tuple[int, Message] | None:
    """A classroom's has nothing private, and goes by whatever name and scheme a proxy gives it."""
    host = headers.get("host", "")
    if is_private and not _OWN_HOST.fullmatch(host):
        return 400, msg("The calculator answers only at 127.0.0.1 or localhost.")
    own_origins = [f"http://{host}"] if is_private else [f"http://{host}", f"https://{host}"]
    has_own_origin = headers.get("origin", own_origins[0]) in own_origins
    foreign = not has_own_origin or headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
    # A link from elsewhere may open a page; nothing else from elsewhere is served.
    if foreign and (method not in ("GET", "HEAD") or headers.get("sec-fetch-mode", "navigate") != "navigate"):
        return 403, msg("The calculator does not take requests from other sites.")
    return None


class Guard:
    def __init__(self, app: ASGIApp, *, is_private: bool) -> None:
        self._app = app
        self._is_private = is_private

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Event) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        refusal = _refusal(scope["method"], Headers(scope=scope), is_private=self._is_private)
        app = JSONResponse({"message": say(refusal[1]), "field": None}, refusal[0]) if refusal else self._app
        return await app(scope, receive, send_with_headers)
