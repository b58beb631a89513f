"""How far a long read has got, for an interface that wants to show it."""

from collections.abc import Callable
from contextvars import ContextVar

from fourfold.model.message import Text

listener: ContextVar[Callable[[Text, float], None] | None] = ContextVar("listener", default=None)


def report(task: Text, share_done: float) -> None:
    if listen := listener.get():
        listen(task, min(max(share_done, 0.0), 1.0))
