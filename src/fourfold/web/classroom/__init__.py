"""The calculator for many people at once. It takes no files, and no request can hold up the others for long."""

import asyncio
import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial

from starlette.applications import Starlette
from starlette.datastructures import QueryParams
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from fourfold.locales import current, languages, using
from fourfold.model.message import msg
from fourfold.web import faults
from fourfold.web.app import assemble, load_studies, read_visit
from fourfold.web.classroom.lanes import BusyError, Lane, Limits
from fourfold.web.classroom.workers import OvertimeError
from fourfold.web.endpoints import ENDPOINTS, Endpoint
from fourfold.web.visit import Visit

_CORES = os.cpu_count() or 1
# What a request will cost is not known, so one that uses up a lane's time starts again in the next that takes it.
LANES = (
    Limits(seconds=0.2, workers=3, most_waiting=400, niceness=0, takes_drawings=False),
    Limits(seconds=2, workers=min(max(_CORES // 2, 1), 3), most_waiting=120, niceness=2, takes_pages=False),
    Limits(seconds=2, workers=1, most_waiting=30, niceness=8, takes_drawings=False),
    Limits(seconds=10, workers=1, most_waiting=12, niceness=10),
)
_LARGEST_MB = 1
_RETRY_AFTER = 5  # seconds
_BUSY = msg("The calculator is busy with other people's requests. Try again in a few seconds.")
_TOO_MUCH = msg(
    "This needs more work than a shared calculator gives to one request. Ask for less at once, or use fourfold on your "
    "own computer."
)


def _answer(endpoint: Endpoint, visit: Visit, language: str) -> Response:
    with using(languages.load(language)):
        return endpoint.answer(visit)


def _warm_up(*, draws: bool) -> None:
    """A first page loads the templates and a catalog, and a first document its libraries: no student's work."""
    load_studies()
    *_, download, page = ENDPOINTS
    visit = Visit(QueryParams("treated=12/229&control=90/226"), {"study": "trial", "extension": "docx"}, "", None)
    for code in languages.codes():
        _answer(page, visit, code)
    if draws:
        _answer(download, visit, current().code)


async def _until_gone(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


async def _in_lanes(lanes: Sequence[Lane], endpoint: Endpoint, request: Request) -> Response:
    body = endpoint.body and endpoint.body._replace(most_mb=_LARGEST_MB)
    job = partial(_answer, endpoint, await read_visit(request, body), current().code)
    student = request.client.host if request.client else ""
    suited = [each for each in lanes if (each.limits.takes_drawings if endpoint.draws else each.limits.takes_pages)]
    gone = asyncio.create_task(_until_gone(request))
    try:
        for lane in suited:
            if gone.done():
                raise ClientDisconnect
            with suppress(OvertimeError):
                async with lane.turn(student, gone) as worker:
                    return await worker.run(job)
    except BusyError:
        response = faults.response(request, _BUSY, 503)
        response.headers["retry-after"] = str(_RETRY_AFTER)
        return response
    finally:
        gone.cancel()
    return faults.response(request, _TOO_MUCH, 422)


@contextmanager
def running(limits: Sequence[Limits] = LANES) -> Iterator[Starlette]:
    with ExitStack() as stack:
        lanes = [
            stack.enter_context(closing(Lane(each, partial(_warm_up, draws=each.takes_drawings)))) for each in limits
        ]
        for lane in lanes:
            lane.wait_until_ready()
        yield assemble(partial(_in_lanes, lanes), None)
