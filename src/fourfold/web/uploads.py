"""Uploaded files: kept in a private folder under unguessable ids, and not for long."""

import secrets
import shutil
import tempfile
import threading
import time
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path, PurePath
from typing import Any, TypeVar

import anyio
from starlette.requests import Request

from fourfold.analysis.examples import EXAMPLE_FILE, EXAMPLE_PATH
from fourfold.analysis.study import Study
from fourfold.data.sources.held import HeldFile
from fourfold.errors import InputError
from fourfold.model.message import Text, joined, msg
from fourfold.model.user_text import plain
from fourfold.report.findings import Findings
from fourfold.studies.columns import Contents, columns

LARGEST_MB = 200
KEPT_FOR = 2 * 60 * 60  # seconds since it was last used
MOST_KEPT = 10
_MOST_REMEMBERED = 40
EXAMPLE_ID = "example"
TOO_LARGE = msg("The most that the calculator takes is {most} MB.")
FOR_LARGER_FILES = msg("For a larger file, use the command fourfold analyze.")

Remembered = TypeVar("Remembered")


class TooLargeError(InputError):
    pass


async def limited(request: Request, most_mb: int, advice: Text) -> AsyncIterator[bytes]:
    """A request's body, cut off as soon as it is known to be too large."""
    refusal = TooLargeError(joined(TOO_LARGE.given(most=most_mb), advice), "data")
    declared = request.headers.get("content-length", "")
    size = 0
    if declared.isdecimal() and int(declared) > most_mb * 10**6:
        raise refusal
    async for chunk in request.stream():
        size += len(chunk)
        if size > most_mb * 10**6:
            raise refusal
        yield chunk


@dataclass
class Upload:
    path: Path
    name: str
    last_used: float = field(default_factory=time.monotonic)
    _remembered: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def _file(self) -> HeldFile:
        return HeldFile(self.path)

    def analysed(self, study: Study, arguments: Mapping[str, Any]) -> Findings:
        findings = self._once(study.form.name, arguments, lambda: study.run({**arguments, "data": self._file}))
        assert findings.call
        return replace(findings, call=replace(findings.call, arguments={**findings.call.arguments, "data": self.name}))

    def contents(self, arguments: Mapping[str, Any]) -> Contents:
        return self._once("columns", arguments, lambda: columns(self._file, **arguments))

    def _once(self, job: str, arguments: Mapping[str, Any], work: Callable[[], Remembered]) -> Remembered:
        """A page, its figure and its downloads all ask the same, and a large file is slow to read."""
        asked = repr((job, sorted(arguments.items())))
        found: Remembered = self._remembered.pop(asked, None) or work()
        self._remembered[asked] = found
        for oldest in list(self._remembered)[:-_MOST_REMEMBERED]:
            self._remembered.pop(oldest, None)
        return found


class Uploads:
    def __init__(self) -> None:
        self._folder: Path | None = None
        self._kept: dict[str, Upload] = {}
        self._lock = threading.Lock()

    async def receive(self, name: str, chunks: AsyncIterator[bytes]) -> str:
        self._folder = self._folder or Path(tempfile.mkdtemp(prefix="fourfold-"))
        identifier = secrets.token_urlsafe(24)
        suffix = PurePath(name).suffix.lower()
        # Only these kinds of file are told by their name.
        path = self._folder / (secrets.token_hex(8) + (suffix if suffix in (".por", ".jsonl", ".ndjson") else ""))
        try:
            async with await anyio.open_file(path, "wb") as file:
                async for chunk in chunks:
                    await file.write(chunk)
        except BaseException:
            path.unlink(missing_ok=True)
            raise
        with self._lock:
            self._kept[identifier] = Upload(path, plain(name)[-120:] or "data")
        self.sweep()
        return identifier

    def get(self, identifier: object) -> Upload:
        if identifier == EXAMPLE_ID:
            return Upload(EXAMPLE_PATH, EXAMPLE_FILE)
        self.sweep()
        found = self._kept.get(identifier) if isinstance(identifier, str) else None
        if found is None:
            raise InputError(
                msg("That is not an uploaded file, or it has since been deleted. Upload the file again."), "data"
            )
        found.last_used = time.monotonic()
        return found

    def remove(self, identifier: str) -> None:
        with self._lock:
            gone = self._kept.pop(identifier, None)
        if gone:
            with suppress(OSError):  # Windows cannot delete a file that is being read; it goes with the folder
                gone.path.unlink()

    def sweep(self) -> None:
        with self._lock:
            newest = sorted(self._kept.items(), key=lambda item: -item[1].last_used)
        for place, (identifier, upload) in enumerate(newest):
            if place >= MOST_KEPT or time.monotonic() - upload.last_used > KEPT_FOR:
                self.remove(identifier)

    def close(self) -> None:
        self._kept.clear()
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)
