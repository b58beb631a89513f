"""A file that is asked about again and again, with its cells held in memory after the first time."""

import os
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Sequence
from itertools import islice
from pathlib import Path

from fourfold.data.sources import uncounted
from fourfold.data.sources.computed import expressions_in, tally_computed
from fourfold.data.sources.row_source import cardinalities_in
from fourfold.data.sources.source import SAMPLE_ROWS, Row, Source, Tally, TallyKey, Wanted, holds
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
        columns = [self._cells[key.column.place] for key in keys]
        if not limit and uncounted.may_be_uncounted(keys) and columns[0]:
            return uncounted.joined(
                [[uncounted.from_cells(key, list(each))] for key, each in zip(keys, columns, strict=True)]
            )
        counter = Counter(islice(zip(*columns, strict=True), limit))
        return Tally(list(counter), list(counter.values()))

    def tally(self, sets: Sequence[Sequence[TallyKey]], limit: int | None = None) -> list[Tally]:
        if expressions_in(sets):
            return tally_computed(self, sets, limit)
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

    def source(self, opening: Hashable, wanted: Wanted, opened: Callable[[], Source]) -> Source | None:
        """As it is `opened` when no column is named. A wanted one that it lacks may be on another sheet."""
        held = self._held
        if held[0] != opening:
            held = self._held = opening, self._read(opened)
        source = held[1]
        is_enough = source and holds((each.header for each in source.columns), wanted) == len(wanted.columns)
        return source if is_enough else None

    def _read(self, opened: Callable[[], Source]) -> Source | None:
        if self._path.stat().st_size > _LARGEST:
            return None
        try:
            source = opened()
            cells = source.cells()
        except InputError:
            return None  # the usual way to open it will say what is wrong
        return None if cells is None else HeldSource(source, cells)
