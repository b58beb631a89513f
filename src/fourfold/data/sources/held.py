"""A file that is asked about again and again, with its cells held in memory after the first time."""

import os
from collections.abc import Callable, Collection, Hashable, Sequence
from itertools import islice
from pathlib import Path

from fourfold.data.sources import uncounted
from fourfold.data.sources.source import (
    SAMPLE_ROWS,
    Row,
    Source,
    Tally,
    TallyKey,
    Wanted,
    cardinalities_in,
    count_batches,
    count_wanted,
    places_in,
)
from fourfold.errors import InputError
from fourfold.model.message import Text

_LARGEST = 30_000_000  # bytes on disk


class HeldSource(Source):
    def __init__(self, source: Source, cells: Sequence[Sequence[object]]) -> None:
        self._source = source
        self._cells = cells
        self._advice = source.advice()
        self.columns = source.columns
        self.notes = source.notes
        self.sheets = source.sheets
        self.decimal = source.decimal
        self.declared_weight = source.declared_weight

    def _tally(self, keys: Sequence[TallyKey], limit: int | None) -> Tally:
        batch = {place: self._cells[place][:limit] for place in places_in([keys])}
        if not limit and uncounted.may_be_uncounted(keys):
            return uncounted.from_batches(keys, [batch])
        return count_batches([keys], [batch])[0]

    def tally(self, sets: Sequence[Sequence[TallyKey]], limit: int | None = None) -> list[Tally]:
        return [self._tally(keys, limit) for keys in sets]

    def cardinalities(self) -> list[int]:
        return cardinalities_in(list(islice(zip(*self._cells, strict=True), SAMPLE_ROWS)), len(self.columns))

    def locate(self, keys: Sequence[TallyKey], wanted: Collection[Row]) -> tuple[Text, Row]:
        return self._source.locate(keys, wanted)

    def advice(self) -> Text:
        return self._advice


class HeldFile(os.PathLike[str]):
    """Stands for its path. The file must not change."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._held: tuple[Hashable, Source | None] = None, None

    def __fspath__(self) -> str:
        return str(self._path)

    def source(self, options: Hashable, wanted: Wanted, opened: Callable[[], Source]) -> Source | None:
        """As it is `opened` with these `options`. None if it lacks a wanted column, which may be on another sheet."""
        held_options, source = self._held
        if held_options != options:
            source = self._read(opened)
            self._held = options, source
        if source is None:
            return None
        headers = (each.header for each in source.columns)
        return source if count_wanted(headers, wanted) == len(wanted.columns) else None

    def _read(self, opened: Callable[[], Source]) -> Source | None:
        if self._path.stat().st_size > _LARGEST:
            return None
        try:
            source = opened()
            cells = source.cells()
        except InputError:
            return None  # the usual way to open it will say what is wrong
        return None if cells is None else HeldSource(source, cells)
