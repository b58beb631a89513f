"""A progress bar on standard error, for work that turns out to take a while on a terminal."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from fourfold.locales import say
from fourfold.model import progress
from fourfold.model.message import Text

_PATIENCE = 0.4  # seconds before a bar is worth drawing


@contextmanager
def drawn() -> Iterator[None]:
    started, bar = time.monotonic(), dict[str, Any]()

    def listen(task: Text, share_done: float) -> None:
        if not bar and time.monotonic() - started > _PATIENCE:
            from rich.console import Console
            from rich.progress import Progress

            bar["display"] = stack.enter_context(
                Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
            )
            bar["task"] = bar["display"].add_task(say(task), total=1.0)
        if bar:
            bar["display"].update(bar["task"], description=say(task), completed=share_done)

    with ExitStack() as stack:
        stack.callback(progress.listener.reset, progress.listener.set(listen if sys.stderr.isatty() else None))
        yield
