"""Arithmetic on a row's cells, in steps so few and plain that NumPy, DuckDB and every data frame take them alike.

Every value is a finite number or is missing, as nan. Yes is 1, and a date is in days.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from fourfold.data.parsing.vocabulary import LARGEST_NUMBER
from fourfold.model.arrays import Floats

_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,15}([.,][0-9]{1,30})?")
_NOISE = 1e-10  # as a share of the value
_GRID = 1e9  # so that nine decimals are kept
_LARGEST_TIDIED = 1e6

Joined = TypeVar("Joined")


@dataclass(frozen=True, eq=False)
class Cells:
    """The file's column at a `place`, as numbers.

    A `listed` cell is worth what is listed. Any other is the number that it plainly is, or 0 unless it `is_numeric`.
    """

    place: int
    listed: Mapping[object, float]
    blank: float = math.nan
    is_numeric: bool = True
    is_whole: bool = False  # no cell has to be read as a number, since all that matter are listed

    def value_of(self, cell: object) -> float:
        cell = normal(cell)
        if cell is None:
            return self.blank
        if cell in self.listed:
            return self.listed[cell]
        return plain_number(cell) if self.is_numeric else 0.0


@dataclass(frozen=True, eq=False, repr=False)
class Operation:
    """`name` is one of the STEPS. Its operands are shared, so a formula that is used twice is worked out once."""

    name: str
    operands: tuple["Expression", ...]


Expression = float | Cells | Operation


def _unless_missing(work: Callable[[Floats, Floats], Any]) -> Callable[[Floats, Floats], Floats]:
    return lambda one, other: np.where(np.isnan(one) | np.isnan(other), np.nan, work(one, other))


STEPS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": _unless_missing(np.power),
    "log": np.log,
    "exp": np.exp,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "floor": np.floor,
    "<": _unless_missing(np.less),
    "=": _unless_missing(np.equal),
    "choose": lambda test, yes, no: np.where(test == 1, yes, np.where(test == 0, no, np.nan)),
    "coalesce": lambda first, second: np.where(np.isnan(first), second, first),
}


def as_float(cell: object) -> float | None:
    """Of a cell that is stored as a number, of any type."""
    if isinstance(cell, float):  # by far the commonest, and asking Real is slow
        return float(cell)
    is_too_long = isinstance(cell, int) and abs(cell) > LARGEST_NUMBER
    return float(cell) if isinstance(cell, Real | Decimal | np.bool_) and not is_too_long else None


def normal(cell: object) -> object:
    """A cell as it is looked up, whichever reader gave it. A blank is None."""
    if isinstance(cell, str):
        return cell.strip(" ") or None
    number = as_float(cell)
    if number is not None:
        return None if math.isnan(number) else number
    return cell if str(cell) not in ("NaT", "<NA>") else None


def plain_number(cell: object) -> float:
    """Of a cell that is `normal`."""
    if isinstance(cell, str) and _PLAIN_NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    return cell if isinstance(cell, float) and math.isfinite(cell) else math.nan


def worked_out(name: str, operands: Sequence[Floats | float]) -> Floats:
    with np.errstate(all="ignore"):
        values = STEPS[name](*operands)
    return np.where(np.isfinite(values), values, np.nan)


def step(name: str, *operands: Expression) -> Expression:
    """One of constants alone is worked out at once."""
    constants = [each for each in operands if isinstance(each, float)]
    return float(worked_out(name, constants)) if len(constants) == len(operands) else Operation(name, operands)


def layers(expressions: Iterable[Expression]) -> list[list[Cells | Operation]]:
    """The cells, and then the steps that need only what is in earlier layers."""
    depths: dict[Cells | Operation, int] = {}
    waiting = [each for each in expressions if not isinstance(each, float)]
    while waiting:
        last = waiting[-1]
        inputs = last.operands if isinstance(last, Operation) else ()
        operands = [each for each in inputs if not isinstance(each, float)]
        if unknown := [each for each in operands if each not in depths]:
            waiting += unknown
        else:
            depths[waiting.pop()] = max((depths[each] + 1 for each in operands), default=0)
    found: list[list[Cells | Operation]] = [[] for _ in range(max(depths.values(), default=-1) + 1)]
    for each, depth in depths.items():
        found[depth].append(each)
    return found


def cells_in(expressions: Iterable[Expression]) -> list[Cells]:
    return [each for layer in layers(expressions)[:1] for each in layer if isinstance(each, Cells)]


def by_halves(join: Callable[[Joined, Joined], Joined], values: Sequence[Joined]) -> Joined:
    """As `functools.reduce`, but a long list does not nest deeply."""
    half = len(values) // 2
    return join(by_halves(join, values[:half]), by_halves(join, values[half:])) if half else values[0]


def negated(answer: Expression) -> Expression:
    return step("-", 1.0, answer)


def without(value: Expression, code: float) -> Expression:
    return step("choose", step("=", value, code), math.nan, value)


def both(one: Expression, other: Expression) -> Expression:
    """It is no if either is, even if the other is missing."""
    at_most = step("*", step("coalesce", one, 1.0), step("coalesce", other, 1.0))
    return step("choose", at_most, step("*", one, other), 0.0)


def either(one: Expression, other: Expression) -> Expression:
    return negated(both(negated(one), negated(other)))


def compared(sign: str, one: Expression, other: Expression) -> Expression:
    if sign in (">=", "<=", "!="):
        return negated(compared({">=": "<", "<=": ">", "!=": "="}[sign], one, other))
    return step("<", other, one) if sign == ">" else step(sign, one, other)


def is_known(value: Expression) -> Expression:
    return step("coalesce", step("=", value, value), 0.0)


def to_nearest(value: Expression, parts: float) -> Expression:
    """Rounded to one of so many `parts` of 1."""
    return step("/", step("floor", step("+", step("*", value, parts), 0.5)), parts)


def tidied(value: Expression) -> Expression:
    """Without the noise of binary fractions, by which 64 / 1.6^2 would be under 25."""
    size = step("abs", value)
    small = step("choose", step("<", size, _LARGEST_TIDIED), value, 0.0)
    near = to_nearest(small, _GRID)
    return step("choose", step("<", step("abs", step("-", value, near)), step("*", size, _NOISE)), near, value)


def compared_tidily(sign: str, one: Expression, other: Expression) -> Expression:
    """Two cells have no noise. A cell beside anything else is tidied as that is, or equal values would differ."""
    if isinstance(one, Cells) and isinstance(other, Cells):
        return compared(sign, one, other)
    return compared(sign, tidied(one), tidied(other))


def rounded(value: Expression, decimals: Expression = 0.0) -> Expression:
    """A half goes away from zero, as in Excel and SPSS."""
    scale = step("^", 10.0, decimals)
    size = step("/", step("floor", step("+", tidied(step("*", step("abs", value), scale)), 0.5)), scale)
    return step("choose", step("<", value, 0.0), step("-", 0.0, size), size)
