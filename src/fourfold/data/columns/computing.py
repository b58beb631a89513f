"""Formulas bound to a file. Their columns are read once, by the usual rules, into what any engine can work out."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce
from typing import Literal, NamedTuple

import numpy as np

from fourfold.data.columns import coding, timing
from fourfold.data.columns.numeric import as_missing, measurements_in
from fourfold.data.columns.request import Request
from fourfold.data.columns.rows import Rows
from fourfold.data.columns.variables import VariableReader
from fourfold.data.parsing import expression as steps
from fourfold.data.parsing import vocabulary
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.dates import SECONDS_A_DAY, date_readings
from fourfold.data.parsing.expression import Cells, Expression, by_halves, normal, plain_number, step
from fourfold.data.parsing.formulas import ColumnTest, Date, Formula, Function
from fourfold.data.parsing.numerals import readings
from fourfold.data.parsing.selection import OPPOSITES, Selection
from fourfold.data.sources.source import Tally, TallyKey
from fourfold.errors import InputError
from fourfold.model.arrays import Floats
from fourfold.model.message import listed, msg
from fourfold.model.remark import Remark, caution
from fourfold.model.user_text import quoted

Kind = Literal["number", "yes/no", "date"]

_LOGARITHMS = {"log2": math.log(2), "log10": math.log(10)}
_MOST_CODES = 12
_MOST_ANSWERS = 60  # a column with more distinct cells cannot be yes or no


class Value(NamedTuple):
    """A date is on the clock that is written, and its `offset` is how far that is ahead of UTC, if it is known."""

    expression: Expression
    kind: Kind = "number"
    offset: Expression = math.nan


class ColumnValues(NamedTuple):
    """A column's distinct `cells` in the file, and a `tally` with an entry for each, as it is once regrouped."""

    cells: Sequence[object]
    tally: Tally


def _dates_misused(text: str) -> InputError:
    fault = msg(
        "{formula} does what cannot be done with a date. Subtract two dates for the days between them, add days to "
        "one, or compare it with another."
    )
    return InputError(fault.given(formula=quoted(text)), "compute")


class Binder:
    """Turns one formula into steps, and gathers the `notes` on the columns that it reads, which are its `inputs`."""

    def __init__(self, request: Request, counted: Mapping[Column, ColumnValues], made: Mapping[Column, Value]) -> None:
        self._request = request
        self._counted = counted
        self._made = made
        self._read: dict[object, Value] = {}
        self._notes: list[Remark] = []
        self._coded_1_and_2: list[str] = []

    @property
    def inputs(self) -> list[Expression]:
        return [each.expression for each in self._read.values()]

    def bound(self, formula: Formula) -> Value:
        if isinstance(formula, float):
            return Value(formula)
        if isinstance(formula, Date):
            return _date(formula.days, formula.offset)
        if isinstance(formula, Column):
            return self._once(formula, lambda: self._column(formula))
        if isinstance(formula, ColumnTest):
            return self._comparison(formula)
        if isinstance(formula, Function):
            return self._call(formula)
        if formula.signs[0] in ("and", "or"):
            answers = [self._answer(each, formula.text) for each in formula.operands]
            return Value(by_halves(steps.both if formula.signs[0] == "and" else steps.either, answers), "yes/no")
        found = self.bound(formula.operands[0])
        for sign, operand in zip(formula.signs, formula.operands[1:], strict=True):
            found = _of_two(sign, found, self.bound(operand), formula.text)
        return found

    def _once(self, key: object, read: Callable[[], Value]) -> Value:
        if key not in self._read:
            self._read[key] = read()
        return self._read[key]

    def _answer(self, formula: Formula, text: str) -> Expression:
        if isinstance(formula, Column) and formula not in self._made:
            formula = ColumnTest(Selection("compute", formula))
        found = self.bound(formula)
        if found.kind != "yes/no":
            fault = msg('In {formula}, "and", "or" and "not" need yes or no. Compare a number first, as in age >= 65.')
            raise InputError(fault.given(formula=quoted(text)), "compute")
        return found.expression

    def _call(self, call: Function) -> Value:
        if call.name == "not":
            return Value(steps.negated(self._answer(call.operands[0], call.text)), "yes/no")
        values = [self.bound(each) for each in call.operands]
        operands = [each.expression for each in values]
        kinds = {each.kind for each in values}
        if "date" in kinds and (len(kinds) > 1 or call.name not in ("min", "max")):
            raise _dates_misused(call.text)
        if call.name in ("min", "max"):
            return by_halves(partial(_extreme, "<" if call.name == "min" else ">"), values)
        if call.name in ("sum", "mean"):
            total = by_halves(partial(step, "+"), operands)
            return Value(total if call.name == "sum" else step("/", total, float(len(operands))))
        if call.name in _LOGARITHMS:
            return Value(step("/", step("log", *operands), _LOGARITHMS[call.name]))
        return Value(steps.rounded(*operands) if call.name == "round" else step(call.name, *operands))

    def _rows(self, column: Column, *keys: TallyKey) -> Rows:
        """Every key of the column reads the same cells, which are never folded too far for any of them."""
        tally = self._counted[column].tally
        distinct = list(dict.fromkeys([TallyKey(column), *keys]))
        repeated = Tally([(cell,) * len(distinct) for (cell,) in tally.values], tally.rows)
        rows = Rows(distinct, repeated, self._request.rules)
        rows.notes = self._notes
        return rows

    def _cells(self, column: Column, values: Floats, *, is_numeric: bool) -> Cells:
        """With the `values` of its distinct cells."""
        read = dict(zip(map(normal, self._counted[column].cells), values.tolist(), strict=True))
        blank = read.pop(None, math.nan)
        listed = {cell: value for cell, value in read.items() if value != (plain_number(cell) if is_numeric else 0)}
        return Cells(column.place, listed, blank, is_numeric, is_whole=not is_numeric or len(listed) == len(read))

    def _column(self, column: Column) -> Value:
        rules = self._request.rules
        if column in self._made:
            found, kind, offset = self._made[column]
            found = reduce(steps.without, rules.number_codes(column), found)
            return Value(step("coalesce", found, 0.0) if column.place in rules.blank_as_no else found, kind, offset)
        key = TallyKey(column)
        rows = self._rows(column)
        if timing.holds_dates(rows, key):
            days, offsets = timing.read_moments(rows, key, "compute")
            offset = math.nan if np.isnan(offsets).all() else self._cells(column, offsets, is_numeric=False)
            return Value(self._cells(column, days, is_numeric=True), "date", offset)
        if self._is_yes_or_no(rows, key):
            return self._decided(Selection("compute", column))
        rows.notes = []
        values = measurements_in(rows, key, "compute")
        self._notes += self._with_doubts(column, values, rows.notes)
        return Value(self._cells(column, values, is_numeric=True))

    def _with_doubts(self, column: Column, values: Floats, notes: list[Remark]) -> list[Remark]:
        """A form's codes are numbers too, and a score that adds them up looks as good as any."""
        distinct = {
            vocabulary.text_of(each) for each in np.unique(values[~np.isnan(values)])[: _MOST_CODES + 1].tolist()
        }
        if distinct - vocabulary.SUSPECT_CODES == {"1", "2"} and not column.first_is_reference:
            self._coded_1_and_2.append(column.name)
        kept = sorted(distinct & self._request.rules.missing)
        if not kept or len(distinct) > _MOST_CODES:
            return notes
        doubt = caution(
            "code_kept",
            msg("{column} has {value}, which a formula took as a number.", column=column.name, value=listed(kept)),
            msg("If it means unknown, what was computed from it is wrong."),
            msg("Name the code for this column, as in {missing}.", missing=as_missing(column.name, ",".join(kept))),
        )
        return [doubt, *(each for each in notes if each.code != doubt.code)]

    @property
    def notes(self) -> list[Remark]:
        if len(self._coded_1_and_2) < 2:
            return self._notes
        seen = msg("{columns} have only 1 and 2, which a formula took as numbers.", columns=listed(self._coded_1_and_2))
        effect = msg("If they mean yes and no, their sum does not count the yeses.")
        remedy = msg("Say which value means yes: {options}.", options=coding.one_or_two())
        return [caution("codes_as_numbers", seen, effect, remedy), *self._notes]

    def _is_yes_or_no(self, rows: Rows, key: TallyKey) -> bool:
        """By its words, its labels or `yes`. A bare code in `missing` then holds for it, as for any category."""
        if len(rows.cells(key)[0]) > _MOST_ANSWERS:
            return False
        levels = [each for each in rows.all_levels(key)[0] if not rows.is_missing(key.column, each)]
        keys = {each.key for each in levels}
        yes = self._request.yes
        if yes is not None and keys <= {"1", "2", coding.BLANK_AS_NO, vocabulary.key_of(yes)}:
            return True
        is_ticked = coding.BLANK_AS_NO in keys and len(keys) == 2 and all(each.number is None for each in levels)
        return is_ticked or (bool(levels) and None not in coding.own_reading(levels))

    def _comparison(self, comparison: ColumnTest) -> Value:
        selection = comparison.selection
        try:
            if selection.column in self._made:
                return self._of_computed(selection)
            return self._once(selection, lambda: self._decided(selection))
        except InputError:
            if comparison.otherwise is None:
                raise
        return self.bound(comparison.otherwise)

    def _decided(self, selection: Selection) -> Value:
        column = selection.column
        cut = selection.cut
        rows = self._rows(column, self._request.key(selection))
        variable, known = VariableReader(self._request, rows).evaluate(selection, noted=False)
        if (
            not selection.operator
            and variable.sides
            and any(each.key == "2" for side in variable.sides for each in side.levels)
        ):
            text = msg("In {column}, {value} was taken as yes.", column=column.name, value=variable.sides[0].brief)
            self._notes.append(Remark("computed", text))
        answers = np.where(known, variable.values, np.nan)
        if cut is None:
            return Value(self._cells(column, answers, is_numeric=False), "yes/no")
        # An engine compares plain numbers itself, and any other cell stands for a number on its side of the cut.
        sign = str(selection.operator)
        numbers = np.array([plain_number(normal(cell)) for cell in self._counted[column].cells])
        is_high = answers == (">" in sign)
        agrees = cut.is_high(numbers) == is_high
        low, high = cut.stand_ins
        stand_ins = np.where(known, np.where(is_high, high, low), np.nan)
        cells = self._cells(column, np.where(agrees & known & ~np.isnan(numbers), numbers, stand_ins), is_numeric=True)
        return Value(steps.compared(sign, cells, cut.at), "yes/no")

    def _of_computed(self, selection: Selection) -> Value:
        value = self.bound(selection.column)
        sign = str(selection.operator)
        if selection.cut:
            return _of_two(sign, value, Value(selection.cut.at), selection.text)
        tests = []
        for text in selection.values:
            says = vocabulary.answer(vocabulary.key_of(text)) if value.kind == "yes/no" else None
            number = readings(text).either if says is None else float(says)
            day = date_readings(text)
            if sign == "has" or (number is None and not (day.is_date and day.dmy == day.mdy)):
                fault = msg("{column} is computed, and has no value {value}. Compare it with a number.")
                raise InputError(fault.given(column=quoted(selection.column.name), value=quoted(text)), "compute")
            other = Value(number) if number is not None else _date(day.dmy or 0, day.offset)
            is_whole_day = other.kind == value.kind == "date" and ":" not in text
            own = Value(step("floor", value.expression), "date") if is_whole_day else value
            tests.append(_of_two(sign if sign in OPPOSITES else "=", own, other, selection.text).expression)
        found = by_halves(steps.either, tests)
        return Value(steps.negated(found) if sign == "!=" else found, "yes/no")


def _date(days: float, offset: float | None) -> Value:
    return Value(float(days), "date", math.nan if offset is None else float(offset))


def _on_clock_of(one: Value, other: Value) -> Expression:
    """The `other`. Where either has no offset, both are taken to be on one clock."""
    if any(isinstance(each.offset, float) and math.isnan(each.offset) for each in (one, other)):
        return other.expression
    return step("+", other.expression, _clocks_apart(one, other))


def _clocks_apart(one: Value, other: Value) -> Expression:
    return step("coalesce", step("-", one.offset, other.offset), 0.0)


def _extreme(sign: str, one: Value, other: Value) -> Value:
    is_first = steps.compared(sign, one.expression, _on_clock_of(one, other))
    found = step("choose", is_first, one.expression, other.expression)
    if one.kind != "date":
        return Value(found, one.kind if one.kind == other.kind else "number")
    return Value(found, "date", step("choose", is_first, one.offset, other.offset))


def _of_two(sign: str, one: Value, other: Value, text: str) -> Value:
    dates = one.kind == "date", other.kind == "date"
    if sign in ("=", "!=", *OPPOSITES):
        if dates[0] != dates[1]:
            raise _dates_misused(text)
        return Value(steps.compared_tidily(sign, one.expression, _on_clock_of(one, other)), "yes/no")
    found = step(sign, one.expression, other.expression)
    if not any(dates):
        return Value(found)
    if sign == "-" and all(dates):
        # A date's rounding error is large beside a few minutes, and would put some of them past a threshold.
        days = step("-", found, _clocks_apart(one, other))
        return Value(steps.to_nearest(days, 1000.0 * SECONDS_A_DAY))
    if sign in ("+", "-") and dates == (True, False):
        return Value(found, "date", one.offset)
    if sign == "+" and dates == (False, True):
        return Value(found, "date", other.offset)
    raise _dates_misused(text)
