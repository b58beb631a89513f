"""The calculator in the browser: private to this computer, or shared with a classroom."""

import asyncio
import logging
import signal
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress

import uvicorn
from starlette.applications import Starlette

from fourfold.locales import say
from fourfold.model.message import listed, msg
from fourfold.web import classroom, joining, listening
from fourfold.web.app import make_app
from fourfold.web.classroom.event_loop import new_event_loop

_LONGEST_ADDRESS = 1_000_000  # bytes: one may hold a whole abstract
_NO_NETWORK = msg(
    "This computer is on no network, so phones cannot reach it. Join the room's Wi-Fi or a phone's hotspot, and start "
    "again."
)


def configured(app: Starlette) -> uvicorn.Config:
    return uvicorn.Config(
        app,
        log_level="error",
        access_log=False,  # a result's address holds the user's numbers
        server_header=False,
        timeout_graceful_shutdown=3,
        http="h11",
        h11_max_incomplete_event_size=_LONGEST_ADDRESS,
    )


def _run(
    app: Starlette, listener: socket.socket, page_to_open: str | None, loop: Callable[[], asyncio.AbstractEventLoop]
) -> None:
    server = uvicorn.Server(configured(app))
    if hasattr(signal, "SIGHUP") and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGHUP, lambda *_: setattr(server, "should_exit", True))  # the terminal was closed
    if page_to_open:
        threading.Thread(target=webbrowser.open, args=(page_to_open,), daemon=True).start()
    with suppress(KeyboardInterrupt), asyncio.Runner(loop_factory=loop) as runner:
        runner.run(server.serve([listener]))


def serve(port: int | None, *, open_browser: bool, announce: Callable[[str], None]) -> None:
    """With no `port`, a calculator that is already running is opened, and a busy port is passed over."""
    app = make_app()  # before the port is taken, so that a second start is answered at once
    if port is None and (running := listening.running_port()):
        address = joining.address_of(listening.LOOPBACK, running)
        announce(say(msg("The calculator is already running, at {address}", address=address)))
        if open_browser:
            webbrowser.open(address)
        return
    with listening.listen(listening.LOOPBACK, port) as listener:
        address = joining.address_of(*listener.getsockname())
        announce(say(msg("The calculator is at {address} (press Ctrl+C to stop it)", address=address)))
        # Windows' usual loop prints a traceback when a browser drops a connection. This one holds fewer, but enough.
        _run(app, listener, address if open_browser else None, asyncio.SelectorEventLoop)


def serve_classroom(host: str | None, port: int | None, *, open_browser: bool, announce: Callable[[str], None]) -> None:
    """With no `host`, on every network that this computer is on."""
    host = joining.read_host(host)
    hosts = joining.hosts_for(host)
    with listening.listen(host, port) as listener:
        own_port = listener.getsockname()[1]
        first, *others = (joining.address_of(each, own_port) for each in hosts or [listening.LOOPBACK])
        announce(say(msg("The classroom's calculator is at {address} (press Ctrl+C to stop it)", address=first)))
        if not hosts:
            announce(say(_NO_NETWORK))
        if others:
            announce(say(msg("If phones cannot open that, try {addresses}", addresses=listed(others, "or"))))
        announce(say(msg("For the projector, open {address}", address=f"{first}join")))
        announce(joining.code_as_text(first))
        logging.disable()  # even an error's record could hold what a student typed
        with classroom.running() as app:
            _run(app, listener, f"{first}join" if open_browser else None, new_event_loop)
