"""Counted rows, read one column at a time as categories, with an account of the rest."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import numpy as np

from fourfold.data.columns.coding import BLANK_AS_NO, Level, own_reading
from fourfold.data.parsing import vocabulary
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.numerals import readings
from fourfold.data.parsing.vocabulary import code_of, folded, key_of, text_of
from fourfold.data.sources.source import Coded, Tally, TallyKey
from fourfold.locales import in_english
from fourfold.model.arrays import Floats, Indices, Mask
from fourfold.model.flow import Loss
from fourfold.model.message import Message, Text, Worded, listed, msg, plural
from fourfold.model.remark import Remark
from fourfold.model.user_text import plain

Found = TypeVar("Found")


@dataclass(frozen=True)
class Rules:
    """How the user says that cells are to be read. Missing codes are keys, for every category column or for one."""

    missing: frozenset[str] = frozenset()
    missing_in: Mapping[int, frozenset[str]] = field(default_factory=dict)
    decimal: str | None = None
    usual_decimal: str | None = None
    blank_as_no: frozenset[int] = frozenset()
    date_order: str | None = None

    def codes(self, column: Column, *, category: bool = True) -> frozenset[str]:
        own = self.missing_in.get(column.place, frozenset())
        if column.expression is not None:
            return own
        return (own | self.missing) if category else own

    def number_codes(self, column: Column) -> tuple[float, ...]:
        numbers = (readings(code).either for code in sorted(self.codes(column)))
        return tuple(number for number in numbers if number is not None)


def _natural_order(given: Mapping[str, int], level: Level) -> tuple[int, float, str]:
    if level.key in given:
        return 0, given[level.key], ""
    number = level.number
    return (2, 0.0, level.key) if number is None else (1, number, level.key)


class Rows:
    """Each entry stands for all the rows that have one combination of values."""

    def __init__(self, keys: Sequence[TallyKey], tally: Tally, rules: Rules) -> None:
        self._keys = list(keys)
        self._tally = tally
        self.rules = rules
        self.sizes: Floats = np.array(tally.rows, dtype=np.float64)  # each entry's rows in the file
        self.frequency = self.sizes  # its people, who are not its rows if those hold counts or visits
        self.folded: Floats = np.zeros(self.sizes.size)  # what an engine summed in place of its cells
        if tally.sums:
            self.folded = np.nan_to_num(np.array(tally.sums, dtype=np.float64))
        self.kept: Mask = np.ones(self.sizes.size, dtype=bool)
        self.is_data: Mask = self.kept.copy()  # false for totals, and outside `where`
        self._left_out: list[Text] = []
        self._dropped_earlier = 0.0
        self.excluded = Loss()  # by `where`
        self.missing: dict[str, Mask] = {}  # the entries that were left out for lack of each column
        whole = dict(zip(keys, tally.columns, strict=False))
        self._cells: dict[TallyKey, tuple[list[Any], Any]] = {
            key: (each.cells, each.codes) for key, each in whole.items()
        }
        self.plain_numbers = {key: each.numbers for key, each in whole.items() if each.numbers is not None}
        self._derived_ranks: dict[TallyKey, dict[str, int]] = {}
        self.time_unit: str | None = None  # once follow-up is read, if it is known
        self.notes: list[Remark] = []

    def cells(self, tally_key: TallyKey) -> tuple[list[Any], Indices]:
        """A column's distinct cells, and which of them each entry has."""
        if tally_key not in self._cells:
            at = self._keys.index(tally_key)
            found = Coded.of([values[at] for values in self._tally.values])
            self._cells[tally_key] = found.cells, found.codes
        return self._cells[tally_key]

    def derive(self, key: TallyKey, cells: list[Any], index: Indices) -> None:
        """Add a column that was worked out from others. Its `cells` are in their order."""
        self._cells[key] = (cells, index)
        self._derived_ranks[key] = {key_of(cell): place for place, cell in enumerate(cells)}

    def is_derived(self, key: TallyKey) -> bool:
        return key in self._derived_ranks

    def ranks(self, key: TallyKey) -> Mapping[str, int]:
        return self._derived_ranks.get(key, key.column.ranks)

    def gathered(self, sizes: Floats, chosen: Mapping[TallyKey, Indices]) -> "Rows":
        """The kept rows as an entry for each person, who has `sizes` rows and the `chosen` cells."""
        found = Rows([], Tally([], sizes.tolist()), self.rules)
        found.frequency = np.ones(sizes.size)
        found.notes = self.notes
        found._left_out = self._left_out
        found._dropped_earlier = self.account()[1]
        found.excluded = self.excluded
        found._cells = {key: (self.cells(key)[0], index) for key, index in chosen.items()}
        return found

    def keeping_all(self, read: Callable[[], Found]) -> tuple[Found, Mask]:
        """What is `read`, and the entries that it would keep. None is left out."""
        before = self.kept, self._left_out, self.missing
        self.kept = self.is_data.copy()
        self._left_out = []
        self.missing = {}
        try:
            return read(), self.kept
        finally:
            self.kept, self._left_out, self.missing = before

    def ignore(self, entries: Mask) -> None:
        """These count neither as used nor as dropped."""
        self.is_data &= ~entries
        self.kept &= ~entries

    def means_no(self, column: Column, key: str) -> bool:
        return column.place in self.rules.blank_as_no and key in vocabulary.BLANKS

    def taken_as_no(self, tally_key: TallyKey) -> Mask:
        """The entries whose blank means no."""
        cells, index = self.cells(tally_key)
        if tally_key.column.place not in self.rules.blank_as_no or self.is_derived(tally_key):
            return np.zeros(index.size, dtype=bool)
        blank: Mask = np.array([key_of(cell) in vocabulary.BLANKS for cell in cells], dtype=bool)[index]
        if rows := self.sizes[blank & self.is_data].sum():
            text = plural(
                "In {column}, {count:,} blank was taken as no.", "In {column}, {count:,} blanks were taken as no.", rows
            )
            self.notes.append(Remark("blank_as_no", text.given(column=tally_key.column.name)))
        return blank

    def _word_for_no(self, column: Column, texts: Sequence[str]) -> str:
        """A yes/no column's own, so that its blanks join those rows."""
        levels = [Level(folded(text), text, column.labels.get(folded(text)), 0) for text in sorted(set(texts))]
        levels = [each for each in levels if not self.is_missing(column, each)]
        says = own_reading(levels)
        if None in says:
            return BLANK_AS_NO
        no = (level.text for level, each in zip(levels, says, strict=True) if not each)
        return next(no, "0" if "1" in texts else "no")

    def leave_out(self, entries: Mask, reason: Message) -> None:
        """The `reason` takes the `count` of rows."""
        if rows := self.sizes[entries & self.kept].sum():
            self._left_out.append(reason.given(count=int(rows)))
        self.kept &= ~entries

    def leave_out_missing(self, column: Column, entries: Mask, spellings: Sequence[Text]) -> None:
        values = listed(dict.fromkeys(sorted(spellings, key=in_english)), "or", 5)
        if entries.any():
            self.missing[column.name] = entries
        reason = msg("{count:,} with {column} missing ({values})", values=values)
        if column.expression is not None and not self.rules.codes(column):
            reason = msg("{count:,} with {column} missing")  # it has no cells to be blank
        self.leave_out(entries, reason.given(column=column.own_label or column.name))

    def all_levels(self, tally_key: TallyKey, *, identifier: bool = False) -> tuple[list[Level], Indices]:
        """A column's values in their natural order, missing ones too, and which of them each entry has."""
        cells, index = self.cells(tally_key)
        as_text = code_of if identifier else text_of
        texts = [cell if isinstance(cell, Worded) else as_text(cell) for cell in cells]
        if not identifier and self.taken_as_no(tally_key).any():
            no = self._word_for_no(tally_key.column, texts)
            texts = [no if folded(text) in vocabulary.BLANKS else text for text in texts]
        spellings: dict[str, Counter[str]] = {}
        for text, rows in zip(texts, np.bincount(index, self.sizes * self.is_data, len(cells)), strict=True):
            if rows:
                spellings.setdefault(folded(text), Counter())[text] += int(rows)
        levels = [
            Level(key, plain(max(sorted(seen), key=seen.__getitem__)), tally_key.column.labels.get(key), seen.total())
            for key, seen in spellings.items()
        ]
        levels.sort(key=partial(_natural_order, self.ranks(tally_key)))
        places = {level.key: place for place, level in enumerate(levels)}
        return levels, np.array([places.get(folded(text), -1) for text in texts], dtype=np.intp)[index]

    def is_missing(self, column: Column, level: Level, named: Sequence[object] = (), *, category: bool = True) -> bool:
        """A value that the user has `named` is wanted, even if it is a word such as "unknown"."""
        keys = {level.key, key_of(level.label)} if level.label else {level.key}
        if keys & self.rules.codes(column, category=category):
            return True
        return any(map(vocabulary.is_missing, keys)) and not keys & {key_of(value) for value in named if value != ""}

    def levels(
        self, tally_key: TallyKey, named: Sequence[object] = (), *, identifier: bool = False
    ) -> tuple[list[Level], Indices]:
        """As `all_levels`, but rows with a missing value are left out, and get the place -1."""
        levels, index = self.all_levels(tally_key, identifier=identifier)
        missing = [
            self.is_missing(tally_key.column, level, named, category=not identifier or level.number is None)
            for level in levels
        ]
        renumbered = np.where(missing, -1, np.cumsum(np.logical_not(missing)) - 1)
        places = np.append(renumbered, -1).astype(np.intp)[index]  # an index of -1 stays -1
        gone = [level.shown for level, is_gone in zip(levels, missing, strict=True) if is_gone]
        self.leave_out_missing(tally_key.column, places < 0, gone)
        return [level for level, is_gone in zip(levels, missing, strict=True) if not is_gone], places

    def blanks(self, tally_key: TallyKey) -> int:
        """The rows with nothing in a column, or with what programs write for nothing."""
        return sum(level.rows for level in self.all_levels(tally_key)[0] if level.key in vocabulary.BLANKS)

    def note_merged(self, tally_key: TallyKey) -> None:
        """Codes such as 250.1 and 250.10 are one number, but may have been meant as two categories."""
        spellings: dict[str, set[str]] = {}
        for cell in self.cells(tally_key)[0]:
            spellings.setdefault(text_of(cell), set()).add(code_of(cell).replace(",", "."))
        if merged := min((sorted(each) for each in spellings.values() if len(each) > 1), default=None):
            text = msg("In {column}, values such as {codes} are the same number, and were taken as one category.")
            self.notes.append(
                Remark("codes_merged", text.given(column=tally_key.column.name, codes=listed(map(plain, merged))))
            )

    def account(self) -> tuple[int, int, tuple[Text, ...]]:
        """The rows used, those left out, and why."""
        used, dropped = int(self.sizes[self.kept].sum()), int(self.sizes[self.is_data & ~self.kept].sum())
        return used, dropped + int(self._dropped_earlier), tuple(self._left_out)
