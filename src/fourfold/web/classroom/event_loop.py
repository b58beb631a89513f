"""An event loop that keeps listening when a phone drops its connection as it is being accepted.

On Windows, asyncio's usual loop closes the listening socket at any error in accepting. Its other loop, which the
private calculator uses, cannot watch more than 512 sockets.
"""

import asyncio
import socket
import sys
from collections.abc import Awaitable, Callable
from typing import Any

_PAUSE = 0.01  # seconds, so that a lasting fault does not take the processor


async def next_connection(accept: Callable[[socket.socket], Awaitable[Any]], listener: socket.socket) -> Any:
    while True:
        try:
            return await accept(listener)
        except OSError:
            if listener.fileno() == -1:
                raise
            await asyncio.sleep(_PAUSE)


if sys.platform == "win32":

    class _Proactor(asyncio.IocpProactor):
        def accept(self, listener: socket.socket) -> Any:
            return asyncio.ensure_future(next_connection(super().accept, listener))

    def new_event_loop() -> asyncio.AbstractEventLoop:
        return asyncio.ProactorEventLoop(_Proactor())

else:
    new_event_loop = asyncio.new_event_loop
