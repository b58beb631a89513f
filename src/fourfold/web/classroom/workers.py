"""A process that does one job at a time, and gives up on one that takes too long.

To start a process takes seconds, so a job is interrupted where it can be. Only one that does not stop is killed.
"""

import _thread
import contextvars
import ctypes
import math
import multiprocessing
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import FrameType
from typing import Any, TypeVar

from starlette.concurrency import run_in_threadpool

Answer = TypeVar("Answer")

_WATCH_EVERY = 0.02  # seconds
# A job's time is the processor's, and on a busy computer it takes longer by the clock.
_SLOWEST, _GRACE = 6, 5
_BELOW_NORMAL = 0x4000  # Windows' class of priority


class OvertimeError(Exception):
    """A job used up its time."""


class _Interruption(BaseException):
    """It passes through a job's own handling of errors."""


class _Timer:
    """Windows has no signal for time, so a thread watches it and interrupts as Ctrl+C does."""

    def __init__(self) -> None:
        self._deadline = math.inf
        self._is_running = threading.Event()
        signal.signal(signal.SIGINT, self._interrupt)
        threading.Thread(target=self._watch, daemon=True).start()

    def _watch(self) -> None:
        while self._is_running.wait():
            time.sleep(_WATCH_EVERY)
            if time.process_time() > self._deadline:
                _thread.interrupt_main()

    def _interrupt(self, number: int, frame: FrameType | None) -> None:
        # A real Ctrl+C is for the server alone. A module that was half imported could spoil later jobs.
        is_importing = any(each.f_code.co_name == "_find_and_load" for each, _ in traceback.walk_stack(frame))
        if time.process_time() > self._deadline and not is_importing:
            self._deadline = time.process_time() + 5 * _WATCH_EVERY  # time for the job to clean up
            raise _Interruption

    def run(self, job: Callable[[], object], seconds: float) -> object:
        """The job's answer, or else the error to raise."""
        self._is_running.set()
        try:
            try:
                self._deadline = time.process_time() + seconds
                return contextvars.copy_context().run(job)
            finally:
                self._deadline = math.inf
        except _Interruption:
            self._deadline = math.inf
            return OvertimeError()
        except Exception:
            return RuntimeError()
        finally:
            self._is_running.clear()


def _give_way(niceness: int) -> None:
    if sys.platform != "win32":
        os.nice(niceness)
    elif niceness:
        own_process = ctypes.c_void_p(-1)
        ctypes.windll.kernel32.SetPriorityClass(own_process, _BELOW_NORMAL)


def _work(connection: Any, seconds: float, niceness: int, prepare: Callable[[], None]) -> None:
    timer = _Timer()
    prepare()
    _give_way(niceness)
    # A warning or an error could hold what a student typed. The pipe breaks when the server stops.
    with Path(os.devnull).open("w", encoding="utf-8") as sys.stderr, suppress(EOFError, OSError):
        connection.send(None)
        while True:
            connection.send(timer.run(connection.recv(), seconds))


class Worker:
    """A job and its answer must be such as can be pickled."""

    def __init__(self, seconds: float, niceness: int, prepare: Callable[[], None]) -> None:
        self._seconds = seconds
        self._settings = (seconds, niceness, prepare)
        self._start()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        own_end, other_end = context.Pipe()
        process = context.Process(target=_work, args=(other_end, *self._settings), daemon=True)
        with other_end:
            process.start()
        self._connection = own_end
        self._process = process
        self._is_ready = False

    def wait_until_ready(self) -> None:
        if not self._is_ready:
            self._connection.recv()
            self._is_ready = True

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self._connection.close()

    def _exchange(self, job: Callable[[], object]) -> Any:
        if not self._process.is_alive():
            self.stop()
            self._start()
        with suppress(EOFError, OSError):  # the system may have ended it, for lack of memory
            self.wait_until_ready()
            self._connection.send(job)
            if self._connection.poll(_SLOWEST * self._seconds + _GRACE):
                return self._connection.recv()
        self.stop()
        return OvertimeError()

    async def run(self, job: Callable[[], Answer]) -> Answer:
        """A process that was killed, or that died, is replaced for the next job."""
        answer: Answer | Exception = await run_in_threadpool(self._exchange, job)
        if isinstance(answer, Exception):
            raise answer
        return answer
