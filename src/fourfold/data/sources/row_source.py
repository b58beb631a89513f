"""A source that is read in Python, a row at a time."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from operator import itemgetter

from fourfold.data.parsing.vocabulary import text_of
from fourfold.data.sources import uncounted
from fourfold.data.sources.computed import expressions_in, tally_computed
from fourfold.data.sources.source import SAMPLE_ROWS, Coded, Row, Source, Tally, TallyKey
from fourfold.model.message import plural
from fourfold.model.remark import Remark

_ROWS_AT_ONCE = 100_000


class RowSource(Source):
    """A source that is counted in Python, a batch of rows at a time."""

    @abstractmethod
    def rows(self) -> Iterator[Row]:
        """Every row of data, with a cell for each column."""

    def cells(self) -> Sequence[Sequence[object]] | None:
        return None if self.has_engine else list(zip(*self.rows(), strict=True)) or None

    def note_deleted(self, count: int) -> None:
        text = plural(
            "{count:,} record is marked as deleted, and was not read.",
            "{count:,} records are marked as deleted, and were not read.",
            count,
        )
        if count and (note := Remark("deleted_records", text)) not in self.notes:
            self.notes.append(note)

    def _uncounted(self, keys: Sequence[TallyKey]) -> Tally:
        parts: list[list[Coded]] = [[] for _ in keys]
        rows = self.rows()
        while batch := list(islice(rows, _ROWS_AT_ONCE)):
            for own, key in zip(parts, keys, strict=True):
                own.append(uncounted.from_cells(key, list(map(itemgetter(key.column.place), batch))))
        return uncounted.joined(parts)

    def tally(self, sets: Sequence[Sequence[TallyKey]], limit: int | None = None) -> list[Tally]:
        if expressions_in(sets):
            return tally_computed(self, sets, limit)
        if len(sets) == 1 and not limit and uncounted.may_be_uncounted(sets[0]):
            return [self._uncounted(sets[0])]
        counters: list[Counter[Row]] = [Counter() for _ in sets]
        places, rows = {each.column.place for fields in sets for each in fields}, islice(self.rows(), limit)
        while batch := list(islice(rows, SAMPLE_ROWS)):
            cells = {place: [row[place] for row in batch] for place in places}
            for counter, fields in zip(counters, sets, strict=True):
                counter.update(zip(*(cells[each.column.place] for each in fields), strict=True))
        return [Tally(list(counter), list(counter.values())) for counter in counters]

    def cardinalities(self) -> list[int]:
        return cardinalities_in(list(islice(self.rows(), SAMPLE_ROWS)), len(self.columns))


def cardinalities_in(rows: Sequence[Row], width: int) -> list[int]:
    return [len(set(map(text_of, {row[place] for row in rows}))) for place in range(width)]
