"""A formula read back in words, with the rows for which it could not be computed."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from fourfold.data.columns.computing import Value
from fourfold.data.columns.evaluation import rows_meeting
from fourfold.data.parsing import expression as steps
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.expression import Expression, by_halves, step
from fourfold.data.parsing.formulas import Definition, Function, parts_of
from fourfold.model.message import Text, joined, msg, plural
from fourfold.model.remark import Remark
from fourfold.model.user_text import plain

_NO, _YES, _MISSING, _IMPOSSIBLE = 0.0, 1.0, 2.0, 3.0


class ComputedColumn(NamedTuple):
    """`states` says of each row whether the `value` is known, and if not, why."""

    definition: Definition
    value: Value
    states: Expression
    notes: Sequence[Remark]


def row_states(value: Value, inputs: Sequence[Expression]) -> Expression:
    complete = by_halves(partial(step, "*"), [1.0, *map(steps.is_known, inputs)])
    known = value.expression if value.kind == "yes/no" else step("=", value.expression, value.expression)
    return step("coalesce", known, step("choose", complete, _IMPOSSIBLE, _MISSING))


def formula_notes(column: Column, computed: ComputedColumn, rows: Mapping[float, int]) -> list[Remark]:
    name = column.title_and_name
    formula = plain(computed.definition.text)
    text: Text = msg("{column} was computed as {formula}.", column=name, formula=formula)
    if computed.value.kind == "yes/no":
        counts = rows_meeting(rows.get(_YES, 0), rows.get(_NO, 0), rows.get(_MISSING, 0) + rows.get(_IMPOSSIBLE, 0))
        text = joined(msg("{column} is yes if {formula}.", column=name, formula=formula), counts)
    if any(isinstance(each, Function) and each.name == "log" for each in parts_of(computed.definition.formula)):
        text = joined(text, msg("Here log is the natural logarithm."))
    notes = [Remark("computed", text)]
    if _IMPOSSIBLE in rows:
        text = plural(
            "{column} is missing in {count:,} row of the data in which it cannot be computed, as with log(0) or a "
            "division by 0.",
            "{column} is missing in {count:,} rows of the data in which it cannot be computed, as with log(0) or a "
            "division by 0.",
            rows[_IMPOSSIBLE],
            column=name,
        )
        notes.append(Remark("not_computed", text))
    return notes
