"""Getting a port to listen on, or finding the calculator that already has it."""

import errno
import hashlib
import http.client
import os
import socket
from contextlib import closing, suppress

from fourfold.errors import InputError
from fourfold.model.message import joined, msg, option
from fourfold.model.user_text import quoted
from fourfold.model.version import __version__

LOOPBACK = "127.0.0.1"
# A browser keeps a project for each port, so the same few are tried in the same order.
USUAL_PORTS = range(8044, 8054)
IDENTITY_PATH = "/identity"
_PATIENCE = 2  # seconds for whatever has a port to say what it is


def identity() -> str:
    """Another version's calculator is not the one that was asked for, and another person's would keep the files."""
    home = os.environ.get("USERPROFILE") or os.environ.get("HOME", "")
    person = hashlib.sha256(os.fsencode(home)).hexdigest()[:16]
    return f"fourfold {__version__} {person}"


def _is_own_calculator(port: int) -> bool:
    connection = http.client.HTTPConnection(LOOPBACK, port, timeout=_PATIENCE)
    with suppress(OSError, http.client.HTTPException), closing(connection):
        connection.request("GET", IDENTITY_PATH)
        return connection.getresponse().read(200) == identity().encode()
    return False


def _bound(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    listener = socket.create_server((host, port), family=family, backlog=1024)
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _reason(error: OSError) -> str:
    """The system's own words, without the address that Python adds. `os.strerror` knows none of Windows' sockets."""
    return str(error.strerror).partition(" (while")[0]


def _on_port(host: str, port: int) -> socket.socket:
    try:
        return _bound(host, port)
    except OSError as error:
        if error.errno == errno.EADDRNOTAVAIL:
            fault = msg("This computer has no address {host}. Leave out `host` to use all that it has.")
            raise InputError(fault.given(host=quoted(host))) from None
        fault = msg("Port {port} cannot be used ({reason}).", reason=_reason(error))
        if error.errno == errno.EADDRINUSE:
            fault = msg("Port {port} is already in use, perhaps by another fourfold.")
        another = max(port, USUAL_PORTS[0]) % 65535 + 1
        advice = msg("Choose another, such as {example}.", example=option("port", another))
        raise InputError(joined(fault.given(port=port), advice)) from None


def listen(host: str, port: int | None) -> socket.socket:
    """With no `port`, on the first that is free."""
    for usual in USUAL_PORTS if port is None else ():
        with suppress(OSError):
            return _bound(host, usual)
    return _on_port(host, port or 0)


def _is_free(port: int) -> bool:
    with suppress(OSError), _bound(LOOPBACK, port):
        return True
    return False


def running_port() -> int | None:
    """That of this person's calculator, if it is running. No free port is asked: Windows is slow to say no."""
    return next((port for port in USUAL_PORTS if not _is_free(port) and _is_own_calculator(port)), None)
