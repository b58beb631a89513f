"""Computed columns in DuckDB. The query has only our own words: every cell and number is a parameter."""

import math
from collections.abc import Sequence
from typing import Any

from fourfold.data.parsing.expression import Cells, Expression, layers

_STEPS = {
    "+": "{0} + {1}",
    "-": "{0} - {1}",
    "*": "{0} * {1}",
    "/": "{0} / nullif({1}, 0)",
    "^": "pow({0}, {1})",
    "log": "ln(CASE WHEN {0} > 0 THEN {0} END)",
    "exp": "exp({0})",
    "sqrt": "sqrt(CASE WHEN {0} >= 0 THEN {0} END)",
    "abs": "abs({0})",
    "floor": "floor({0})",
    "<": "({0} < {1})::DOUBLE",
    "=": "({0} = {1})::DOUBLE",
    "choose": "CASE {0} WHEN 1 THEN {1} WHEN 0 THEN {2} END",
    "coalesce": "coalesce({0}, {1})",
}
_MAY_OVERFLOW = ("+", "-", "*", "/", "^", "exp")


def with_computed(
    table: str,
    parameters: dict[str, Any],
    expressions: Sequence[Expression],
    own: Sequence[tuple[str, bool]],
) -> str:
    """The table with further columns. Each of its `own` is given as its cell, and whether that is text."""
    names: dict[Expression, str] = {}

    def parameter(value: object, kind: str) -> str:
        name = f"given{len(parameters)}"
        parameters[name] = value
        return f"${name}::{kind}"

    def operand(each: Expression) -> str:
        return parameter(_or_null(each), "DOUBLE") if isinstance(each, float) else names[each]

    def read(cells: Cells) -> str:
        cell, is_text = own[cells.place]
        if is_text:
            # Any cell that is not a plain number is listed, so no pattern need be matched here.
            number = f"coalesce(try_cast({cell} AS DOUBLE), try_cast(replace({cell}, ',', '.') AS DOUBLE))"
            cell = f"nullif(trim({cell}, ' '), '')"
        else:
            number = cell = f"nullif({cell}::DOUBLE, 'nan'::DOUBLE)"
        number = number if cells.is_numeric else f"CASE WHEN {cell} NOTNULL THEN 0 END"
        rest = f"coalesce({number}, {operand(cells.blank)})"
        if not cells.listed:
            return rest
        place = f"list_position({parameter(list(cells.listed), 'VARCHAR[]' if is_text else 'DOUBLE[]')}, {cell})"
        values = parameter([_or_null(each) for each in cells.listed.values()], "DOUBLE[]")
        return f"CASE WHEN {place} NOTNULL THEN ({values})[{place}] ELSE {rest} END"

    for layer in layers(expressions):
        made = []
        for each in layer:
            name = f"step{len(names)}"
            if isinstance(each, Cells):
                made.append(f"{read(each)} AS {name}")
            else:
                made.append(f"{_STEPS[each.name].format(*map(operand, each.operands))} AS {name}")
                name = f"(CASE WHEN isfinite({name}) THEN {name} END)" if each.name in _MAY_OVERFLOW else name
            names[each] = name
        table = f"(SELECT *, {', '.join(made)} FROM {table})"
    columns = (f"{operand(each)} AS c{place}" for place, each in enumerate(expressions, start=len(own)))
    return f"(SELECT *, {', '.join(columns)} FROM {table})"


def _or_null(value: float) -> float | None:
    return None if math.isnan(value) else value
