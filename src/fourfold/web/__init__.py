"""The calculator in the browser. It listens on this computer only."""

import errno
import os
import signal
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress

import uvicorn
from starlette.applications import Starlette

from fourfold.errors import InputError
from fourfold.locales import say
from fourfold.model.message import joined, msg, option
from fourfold.web.app import make_app

_LOOPBACK = "127.0.0.1"
_LONGEST_ADDRESS = 1_000_000  # bytes: one may hold a whole abstract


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


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((_LOOPBACK, port), backlog=256)
    except OSError as error:
        fault = msg("Port {port} cannot be used ({reason}).", reason=os.strerror(error.errno or 0))
        if error.errno == errno.EADDRINUSE:
            fault = msg("Port {port} is already in use, perhaps by another fourfold.")
        advice = msg("Choose another, such as {example}.", example=option("port", max(port, 8044) % 65535 + 1))
        raise InputError(joined(fault.given(port=port), advice)) from None


def serve(port: int, *, open_browser: bool, announce: Callable[[str], None]) -> None:
    with _listening(port) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        address = f"http://{_LOOPBACK}:{listener.getsockname()[1]}/"
        server = uvicorn.Server(configured(make_app()))
        if hasattr(signal, "SIGHUP") and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGHUP, lambda *_: setattr(server, "should_exit", True))  # the terminal was closed
        announce(say(msg("The calculator is at {address} (press Ctrl+C to stop it)", address=address)))
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        with suppress(KeyboardInterrupt):
            server.run([listener])
