"""How a classroom's calculator bounds a request's work, and shares its workers out."""

import asyncio
import multiprocessing
import os
import socket
import time
from functools import partial
from unittest.mock import AsyncMock, Mock

import pytest
from servers import serving

from fourfold.web import classroom
from fourfold.web.classroom import lanes, workers
from fourfold.web.classroom.event_loop import next_connection
from fourfold.web.classroom.lanes import BusyError, Lane, Limits

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning")


def turns(monkeypatch, limits, students):
    """Those who are served at once, those who are refused at once, and the order in which all are served.

    A capital letter is a request that its page has given up on.
    """
    monkeypatch.setattr(lanes, "Worker", lambda *_: object())
    served, refused = [], []

    async def run():
        lane, done = Lane(limits, None), asyncio.Event()

        gone = asyncio.Future()
        asyncio.get_running_loop().call_soon(gone.set_result, None)

        async def ask(student):
            await asyncio.sleep(0)
            try:
                async with lane.turn(student.lower(), gone if student.isupper() else asyncio.Future()):
                    served.append(student)
                    await done.wait()
            except BusyError:
                refused.append(student)

        tasks = [asyncio.create_task(ask(each)) for each in students]
        for _ in range(10):
            await asyncio.sleep(0)
        at_once = "".join(served), "".join(sorted(refused))
        done.set()
        await asyncio.gather(*tasks)
        return (*at_once, "".join(served))

    return asyncio.run(run())


def test_students_take_turns(monkeypatch):
    assert turns(monkeypatch, Limits(1, 1, 20, 0), "aaaabbc") == ("a", "", "aabcaba")


def test_one_student_never_has_every_worker(monkeypatch):
    assert turns(monkeypatch, Limits(1, 3, 20, 0), "aaaab")[0] == "aab"


def test_a_full_queue_refuses_whoever_has_most_in_it(monkeypatch):
    assert turns(monkeypatch, Limits(1, 1, 3, 0), "aaaabcd") == ("a", "aad", "aabc")


def test_a_request_that_was_given_up_leaves_the_queue(monkeypatch):
    assert turns(monkeypatch, Limits(1, 1, 20, 0), "aBBb") == ("a", "BB", "ab")


def test_a_connection_that_is_dropped_does_not_end_the_listening():
    accept = AsyncMock(side_effect=[ConnectionResetError(), OSError(), "a phone", OSError("closed")])
    with socket.socket() as listener:
        assert asyncio.run(next_connection(accept, listener)) == "a phone"
    with pytest.raises(OSError, match="closed"):
        asyncio.run(next_connection(accept, listener))


def test_a_worker_outlives_a_job_that_is_too_long_or_fails_and_is_replaced_if_stuck(monkeypatch):
    async def outcome(job):
        try:
            return await worker.run(job)
        except (workers.OvertimeError, RuntimeError) as error:
            return type(error)

    worker = workers.Worker(0.2, 5, os.getpid)
    try:
        worker.wait_until_ready()
        process = asyncio.run(outcome(os.getpid))
        endless = "while True:\n try: sum(range(999))\n except Exception: pass"
        assert asyncio.run(outcome(partial(exec, endless, {}))) is workers.OvertimeError
        assert asyncio.run(outcome(partial(int, "x"))) is RuntimeError
        assert asyncio.run(outcome(os.getpid)) == process
        with monkeypatch.context() as patch:
            patch.setattr(workers, "_GRACE", 0)
            assert asyncio.run(outcome(partial(time.sleep, 600))) is workers.OvertimeError
        with monkeypatch.context() as patch, pytest.raises(OSError, match="no memory"):
            patch.setattr(multiprocessing.context.SpawnProcess, "start", Mock(side_effect=OSError("no memory")))
            asyncio.run(outcome(os.getpid))
        assert asyncio.run(outcome(os.getpid)) not in (process, workers.OvertimeError)
    finally:
        worker.stop()


def test_work_moves_down_the_lanes_and_past_the_last_is_refused(monkeypatch):
    risks = ";".join(f"{each}%25" for each in range(1, 32))
    huge = f"/plan/cohort?baseline_risk={risks}&risk_ratio={';'.join(str(1 + each / 50) for each in range(1, 32))}"
    with classroom.running([Limits(0, 1, 5, 0), Limits(0.5, 1, 5, 0)]) as app, serving(app) as server:
        assert "35 fewer" in server.ask("/trial?treated=12/229&control=90/226").text
        refused = server.ask(f"{huge}&language=it")
        assert (refused.status, "calcolatore condiviso" in refused.text) == (422, True)
        assert "35 fewer" in server.ask("/trial?treated=12/229&control=90/226").text

        def turn(*_):
            raise BusyError

        monkeypatch.setattr(Lane, "turn", turn)
        busy = server.ask("/api/v1/trial", {})
        assert (busy.status, busy.headers["retry-after"], "busy" in busy.json()["message"]) == (503, "5", True)
