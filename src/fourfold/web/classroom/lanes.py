"""A few workers, and a queue for them in which each student takes a turn."""

import asyncio
from collections import deque
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import NamedTuple

from fourfold.web.classroom.workers import Worker


class Limits(NamedTuple):
    """The `seconds` of the processor that a request may use. With more `niceness`, the workers give way to others."""

    seconds: float
    workers: int
    most_waiting: int
    niceness: int
    takes_pages: bool = True
    takes_drawings: bool = True


class BusyError(Exception):
    """The queue is full."""


class Lane:
    """A student is known by their address. A whole class may share one, so only a full queue refuses anybody."""

    def __init__(self, limits: Limits, prepare: Callable[[], None]) -> None:
        self.limits = limits
        self._workers = [Worker(limits.seconds, limits.niceness, prepare) for _ in range(limits.workers)]
        self._idle = list(self._workers)
        self._served: list[str] = []
        self._waiting: dict[str, deque[asyncio.Future[Worker]]] = {}  # in the order of their turns

    def wait_until_ready(self) -> None:
        for worker in self._workers:
            worker.wait_until_ready()

    def close(self) -> None:
        for worker in self._workers:
            worker.stop()

    @asynccontextmanager
    async def turn(self, student: str, gone: asyncio.Future[None]) -> AsyncIterator[Worker]:
        """A request that is `gone` gives up its place. A page replaces its request at each pause in typing."""
        place: asyncio.Future[Worker] = asyncio.get_running_loop().create_future()
        self._waiting.setdefault(student, deque()).append(place)
        gone.add_done_callback(lambda _: self._refuse(student, place))
        self._hand_out()
        if sum(map(len, self._waiting.values())) > self.limits.most_waiting:
            greediest = max(reversed(self._waiting), key=lambda each: len(self._waiting[each]))
            self._refuse(greediest, self._waiting[greediest][-1])
        # It is not cancelled with the request, which only happens when the server stops.
        worker = await asyncio.shield(place)
        try:
            yield worker
        finally:
            self._served.remove(student)
            self._idle.append(worker)
            self._hand_out()

    def _hand_out(self) -> None:
        """To whoever has fewest, in turn. If there are several workers, one student never has them all."""
        most_each = max(self.limits.workers - 1, 1)
        while self._idle:
            student = min(self._waiting, key=self._served.count, default=None)
            if student is None or self._served.count(student) == most_each:
                return
            places = self._waiting.pop(student)
            places.popleft().set_result(self._idle.pop())
            self._served.append(student)
            if places:
                self._waiting[student] = places

    def _refuse(self, student: str, place: asyncio.Future[Worker]) -> None:
        if place.done():
            return
        place.set_exception(BusyError())
        self._waiting[student].remove(place)
        if not self._waiting[student]:
            del self._waiting[student]
