"""A source with the user's own variables: columns that are regrouped, computed or labelled."""

import datetime
import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from fourfold.data.columns.computed_notes import ComputedColumn, formula_notes, row_states
from fourfold.data.columns.computing import Binder, ColumnValues, Value
from fourfold.data.columns.labelling import read_column_labels
from fourfold.data.columns.regrouping import Groups, Regrouped, read_groups, regrouped
from fourfold.data.columns.request import Request, as_list, read_request, twice
from fourfold.data.columns.rows import Rows
from fourfold.data.parsing import expression as steps
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.cut import Cut
from fourfold.data.parsing.dates import EPOCH, SECONDS_A_DAY
from fourfold.data.parsing.expression import normal, plain_number
from fourfold.data.parsing.formulas import ColumnTest, Definition, parts_of, read_definition
from fourfold.data.parsing.parser import LONGEST, unquoted
from fourfold.data.parsing.selection import possible_names
from fourfold.data.parsing.vocabulary import SAS_ZERO, key_of, name_key
from fourfold.data.sources.computed import converted, expressions_in, suits_an_engine, tally_computed
from fourfold.data.sources.source import SAMPLE_ROWS, Row, Source, Tally, TallyKey
from fourfold.data.sources.uncounted import may_be_uncounted
from fourfold.errors import InputError
from fourfold.locales import keyed
from fourfold.model.message import Text, msg
from fourfold.model.remark import Remark
from fourfold.model.user_text import quoted

MOST_FORMULAS = 100
_DEFINING = ("regroup", "compute", "labels")
_ANSWERS = keyed(msg("no")), keyed(msg("yes"))
_OF_CELLS = ("missing", "blank_as_no", "yes", "decimal", "date_order")
_FIRST_ROWS = 20_000
_FEW_VALUES = 5_000
_HIGHEST_KEPT = 40


def with_variables(source: Source, given: Mapping[str, Any]) -> Source:
    return DefinedSource(source, given) if any(as_list(given.get(each)) for each in _DEFINING) else source


def reading_of(source: Source, given: Mapping[str, Any]) -> Request:
    """A request for no study, which has only how cells are to be read."""
    of_cells = {keyword: given[keyword] for keyword in _OF_CELLS if given.get(keyword) is not None}
    return read_request(source, of_cells, single=(), survey=(), measured=(), sums_time=False)


def names_drawn_on(given: Mapping[str, Any]) -> list[frozenset[str]]:
    """For each definition, the keys of the columns that it might name, which help to find the sheet and its header."""
    entries = (str(each)[:LONGEST] for keyword in ("regroup", "compute") for each in as_list(given.get(keyword)))
    return [possible_names(re.sub(r"[-+*/^,:]", "=", each)) for each in islice(entries, MOST_FORMULAS)]


def of_the_file(wanted: Iterable[frozenset[str]], given: Mapping[str, Any]) -> list[frozenset[str]]:
    """Without those that may be a computed column, which no header has."""
    entries = islice(as_list(given.get("compute")), MOST_FORMULAS)
    computed = {name_key(unquoted(str(each)[:LONGEST].partition("=")[0].strip())) for each in entries}
    return [names - computed for names in wanted if len(names) > 1 or not names & computed]


def _columns_in(definition: Definition) -> list[Column]:
    parts = (each.selection.column if isinstance(each, ColumnTest) else each for each in parts_of(definition.formula))
    return list(dict.fromkeys(each for each in parts if isinstance(each, Column)))


class DefinedSource(Source):
    """Its notes have the definitions of only those columns that have been counted."""

    def __init__(self, source: Source, given: Mapping[str, Any]) -> None:
        self._source = source
        self.sheets = source.sheets
        self.decimal = source.decimal
        self.declared_weight = source.declared_weight
        self.has_engine = source.has_engine
        self.columns = list(source.columns)
        self._regrouped: dict[Column, Regrouped] = {}
        self._computed: dict[Column, ComputedColumn] = {}
        self._used: set[Column] = set()
        self._states: dict[Column, dict[float, int]] = {}
        definitions = self._read_definitions(as_list(given.get("compute")))
        groups = [self._read_groups(each) for each in as_list(given.get("regroup"))]
        labels = read_column_labels(self.columns, as_list(given.get("labels")))
        self._define(reading_of(self, given), groups, definitions, labels)
        self.columns = [replace(each, own_label=labels.get(each, "")) for each in self.columns]

    def _read_definitions(self, entries: Sequence[object]) -> dict[Column, object]:
        if len(entries) > MOST_FORMULAS:
            raise InputError(
                msg("`compute` takes up to {most} formulas. Leave some out.", most=MOST_FORMULAS), "compute"
            )
        found = {}
        for entry in entries:
            name = read_definition(self.columns, entry).name
            self.columns.append(Column(len(self.columns), name, name, expression=math.nan))
            found[self.columns[-1]] = entry
        return found

    def _read_groups(self, entry: object) -> Groups:
        groups = read_groups(self.columns, entry)
        if groups.column.expression is not None:
            fault = msg("{column} is computed, which comes after `regroup`. Cut it with `bands`, or use a condition.")
            raise InputError(fault.given(column=quoted(groups.column.name)), "regroup")
        return groups

    def _define(
        self, request: Request, groups: Sequence[Groups], entries: Mapping[Column, object], labels: Mapping[Column, str]
    ) -> None:
        definitions = [read_definition(self.columns[: column.place], entry) for column, entry in entries.items()]
        counted = self._count_values(request, groups, definitions)
        for each in groups:
            column = each.column
            if column in self._regrouped:
                raise twice(column, "regroup", "regroup")
            cells, tally = counted[column]
            title = replace(column, own_label=labels.get(column, "")).title_and_name
            found = regrouped(each, Rows([TallyKey(column)], tally, request.rules), title)
            self._regrouped[column] = found
            self.columns[column.place] = found.column
            values = [(found.cells.get(key_of(cell), cell),) for cell in cells]
            counted[column] = ColumnValues(cells, Tally(values, tally.rows))
        for column, entry in entries.items():
            # It is read again, since the columns that it names may have been regrouped since.
            definition = read_definition(self.columns[: column.place], entry)
            binder = Binder(request, counted, {each: own.value for each, own in self._computed.items()})
            try:
                value = binder.bound(definition.formula)
            except InputError as error:
                raise InputError(error.within(msg("For {name}", name=quoted(column.name))).message, "compute") from None
            if value.kind == "number" and not isinstance(value.expression, steps.Cells):
                value = Value(steps.tidied(value.expression))
            self._computed[column] = ComputedColumn(definition, value, row_states(value, binder.inputs), binder.notes)
            self.columns[column.place] = replace(column, expression=value.expression)

    def _count_values(
        self, request: Request, groups: Sequence[Groups], definitions: Sequence[Definition]
    ) -> dict[Column, ColumnValues]:
        """Each column that is drawn on, by itself, in one pass. Only those that are just numbers may be folded."""
        parts = [part for each in definitions for part in parts_of(each.formula)]
        whole = [each.column for each in groups]
        whole += [each.selection.column for each in parts if isinstance(each, ColumnTest) and not each.selection.cut]
        used = dict.fromkeys([*whole, *(column for each in definitions for column in _columns_in(each))])
        columns = [each for each in used if each.expression is None]
        keys = {each: TallyKey(each) for each in columns}
        numeric = [each for each in columns if each not in whole]
        if self.has_engine and numeric:
            first = self._source.tally([[keys[each]] for each in numeric], _FIRST_ROWS)
            keys |= {each: _folding(request, each, tally) for each, tally in zip(numeric, first, strict=True)}
        tallies = self._source.tally([[key] for key in keys.values()]) if keys else []
        return {
            column: ColumnValues([cell for (cell,) in tally.values], tally)
            for column, tally in zip(keys, tallies, strict=True)
        }

    def _own_key(self, key: TallyKey) -> TallyKey:
        """The key for the source itself. Only numbers that will stay as they are may be folded."""
        if key.column in self._regrouped:
            return TallyKey(self._source.columns[key.column.place])
        return TallyKey(key.column) if self._conversion(key.column) else key

    def _conversion(self, column: Column) -> Callable[[Any], object] | None:
        if found := self._regrouped.get(column):
            return lambda cell: found.cells.get(key_of(cell), cell)
        kind = self._computed[column].value.kind if column in self._computed else "number"
        return {"yes/no": _as_answer, "date": _as_date}.get(kind)

    def _count(self, sets: Sequence[Sequence[TallyKey]], limit: int | None) -> list[Tally]:
        expressions = expressions_in(sets)
        if not expressions or (self.has_engine and suits_an_engine(expressions)):
            return self._source.tally(sets, limit)
        return tally_computed(self._source, sets, limit)

    def _tally(self, sets: Sequence[Sequence[TallyKey]], limit: int | None) -> list[Tally]:
        own = [[self._own_key(key) for key in keys] for keys in sets]
        distinct = [list(dict.fromkeys(keys)) for keys in own]
        found = []
        for keys, own_keys, counted, tally in zip(sets, own, distinct, self._count(distinct, limit), strict=True):
            ways = [(counted.index(at), self._conversion(key.column)) for key, at in zip(keys, own_keys, strict=True)]
            is_changed = counted != own_keys or any(convert for _, convert in ways)
            found.append(converted(tally, ways) if is_changed else tally)
        return found

    def tally(self, sets: Sequence[Sequence[TallyKey]], limit: int | None = None) -> list[Tally]:
        if limit:
            return self._tally(sets, limit)
        self._used.update(key.column for keys in sets for key in keys)
        # The counts for the notes are made on this pass too, unless it is one that brings back every row.
        waiting = [] if any(map(may_be_uncounted, sets)) else self._without_states()
        tallies = self._tally([*sets, *map(self._state_keys, waiting)], None)
        self._keep_states(waiting, tallies[len(sets) :])
        return tallies[: len(sets)]

    def cardinalities(self) -> list[int]:
        defined = [each for each in self.columns if each in self._regrouped or each in self._computed]
        found = dict(zip(self.columns, self._source.cardinalities(), strict=False))
        tallies = self._tally([[TallyKey(each)] for each in defined], SAMPLE_ROWS) if defined else []
        found |= {column: len(tally.rows) for column, tally in zip(defined, tallies, strict=True)}
        return [found[each] for each in self.columns]

    def locate(self, keys: Sequence[TallyKey], wanted: Collection[Row]) -> tuple[Text, Row]:
        is_defined = any(key.column in self._regrouped or key.column in self._computed for key in keys)
        return super().locate(keys, wanted) if is_defined else self._source.locate(keys, wanted)

    def advice(self) -> Text:
        return self._source.advice()

    def _drawn_on(self) -> set[Column]:
        used = set(self._used)
        for column, each in reversed(self._computed.items()):
            if column in used:
                used.update(_columns_in(each.definition))
        return used

    def _without_states(self) -> list[Column]:
        used = self._drawn_on()
        return [each for each in self._computed if each in used and each not in self._states]

    def _state_keys(self, column: Column) -> list[TallyKey]:
        return [TallyKey(Column(len(self.columns) + column.place, "", "", expression=self._computed[column].states))]

    def _keep_states(self, columns: Sequence[Column], tallies: Sequence[Tally]) -> None:
        for column, tally in zip(columns, tallies, strict=True):
            self._states[column] = {state: int(rows) for (state,), rows in zip(tally.values, tally.rows, strict=True)}

    @property
    def notes(self) -> list[Remark]:  # type: ignore[override]
        if waiting := self._without_states():
            self._keep_states(waiting, self._tally([*map(self._state_keys, waiting)], None))
        used = self._drawn_on()
        notes = [note for column, each in self._regrouped.items() if column in used for note in each.notes]
        for column, each in self._computed.items():
            if column in used:
                notes += [*formula_notes(self.columns[column.place], each, self._states[column]), *each.notes]
        return [*self._source.notes, *dict.fromkeys(notes)]


def _folding(request: Request, column: Column, first: Tally) -> TallyKey:
    """Of a column with many numbers, only the highest need come back, since one may be a code for unknown."""
    numbers = np.unique([plain_number(normal(cell)) for (cell,) in first.values])
    numbers = numbers[~np.isnan(numbers)]
    if numbers.size < _FEW_VALUES:
        return TallyKey(column)
    most = float(numbers[-_HIGHEST_KEPT])
    key = request.cut_key(column, Cut(float(numbers[0]) - 4, at_is_high=True))
    if key.cut is None:
        return key
    return replace(key, cut=replace(key.cut, spared=(*key.cut.spared, SAS_ZERO), most=min(most, key.cut.most)))


def _as_answer(cell: float | None) -> str | None:
    return None if normal(cell) is None else _ANSWERS[bool(cell)]


def _as_date(days: float | None) -> datetime.datetime | str | None:
    if days is None or math.isnan(days):
        return None
    try:
        return EPOCH + datetime.timedelta(seconds=round(days * SECONDS_A_DAY))
    except OverflowError:
        return f"{days:g} (?)"  # it is refused, by name, when its column is read
