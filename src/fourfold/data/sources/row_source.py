"""A source that is read in Python, a row at a time."""

from abc import abstractmethod
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from operator import itemgetter

from fourfold.data.sources import uncounted
from fourfold.data.sources.computed import expressions_in, tally_computed
from fourfold.data.sources.source import (
    SAMPLE_ROWS,
    Batch,
    Row,
    Source,
    Tally,
    TallyKey,
    cardinalities_in,
    count_batches,
    places_in,
)
from fourfold.model.message import plural
from fourfold.model.remark import Remark

_ROWS_AT_ONCE = 100_000


class RowSource(Source):
    @abstractmethod
    def rows(self) -> Iterator[Row]:
        """Every row of data, with a cell for each column."""

    def cells(self) -> Sequence[Sequence[object]] | None:
        if self.has_engine:
            return None
        return list(zip(*self.rows(), strict=True)) or None

    def note_deleted(self, count: int) -> None:
        text = plural(
            "{count:,} record is marked as deleted, and was not read.",
            "{count:,} records are marked as deleted, and were not read.",
            count,
        )
        if count:
            self.add_note(Remark("deleted_records", text))

    def add_note(self, note: Remark) -> None:
        """Once, however many times the rows are read."""
        if note not in self.notes:
            self.notes.append(note)

    def _batches(self, places: Collection[int], size: int, limit: int | None) -> Iterator[Batch]:
        rows = islice(self.rows(), limit)
        while batch := list(islice(rows, size)):
            yield {place: list(map(itemgetter(place), batch)) for place in places}

    def tally(self, sets: Sequence[Sequence[TallyKey]], limit: int | None = None) -> list[Tally]:
        if expressions_in(sets):
            return tally_computed(self, sets, limit)
        if len(sets) == 1 and not limit and uncounted.may_be_uncounted(sets[0]):
            return [uncounted.from_batches(sets[0], self._batches(places_in(sets), _ROWS_AT_ONCE, limit))]
        return count_batches(sets, self._batches(places_in(sets), SAMPLE_ROWS, limit))

    def cardinalities(self) -> list[int]:
        return cardinalities_in(list(islice(self.rows(), SAMPLE_ROWS)), len(self.columns))
