"""Formulas, such as `bmi = weight / (height / 100)^2`: conditions with arithmetic. They are parsed, and never run."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from fourfold.data.parsing.column import Column
from fourfold.data.parsing.dates import date_readings
from fourfold.data.parsing.numerals import readings
from fourfold.data.parsing.parser import COMPARISONS, LONGEST, QUOTED, Parser, Token, unquoted
from fourfold.data.parsing.selection import OPPOSITES, Selection, find_column, matching, unclear_date
from fourfold.data.parsing.vocabulary import name_key, text_of
from fourfold.errors import InputError
from fourfold.locales import current
from fourfold.model.message import joined, listed, msg, option
from fourfold.model.user_text import plain, quoted

# The most values that each takes.
FUNCTIONS = {
    **dict.fromkeys(("log", "log2", "log10", "exp", "sqrt", "abs"), 1),
    "round": 2,
    **dict.fromkeys(("min", "max", "sum", "mean"), LONGEST),
}
_MARKS = r"=<>≥≤≠(),+\-*/^\N{MULTIPLICATION SIGN}÷\N{MINUS SIGN}"
_IN_WORD = rf"(?:[^\s!{_MARKS}]|!(?!=))"
_DATE = r"(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})(?:[ T]\d\d?:\d\d(?::\d\d)?)?"
_DEFINITION = re.compile(rf"\s*({QUOTED}|[^=<>!≥≤≠]+?)\s*=(?!=)(.*)", re.DOTALL)


class Date(NamedTuple):
    days: float
    offset: float | None  # from UTC, if it is written


@dataclass(frozen=True)
class Chain:
    """Values with a sign between each two, worked out from the left."""

    signs: Sequence[str]
    operands: Sequence["Formula"]
    text: str


@dataclass(frozen=True)
class Function:
    """One of the FUNCTIONS, or "not"."""

    name: str
    operands: Sequence["Formula"]
    text: str


@dataclass(frozen=True)
class ColumnTest:
    """A column compared with values. If `b` in `a = b` is no value of `a`, `otherwise` compares two columns."""

    selection: Selection
    otherwise: Chain | None = None


Formula = float | Date | Column | ColumnTest | Chain | Function


class Definition(NamedTuple):
    name: str
    text: str
    formula: Formula


def parts_of(formula: Formula) -> list[Formula]:
    """Itself, and all that is in it."""
    inside = formula.operands if isinstance(formula, Chain | Function) else ()
    if isinstance(formula, ColumnTest) and formula.otherwise:
        inside = formula.otherwise.operands
    return [formula, *(part for each in inside for part in parts_of(each))]


class _FormulaParser(Parser[Formula]):
    token = re.compile(
        rf"(?P<quoted>{QUOTED})|(?P<date>{_DATE})(?!{_IN_WORD})"
        rf"|(?P<number>(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)(?!{_IN_WORD})"
        rf"|(?P<mark>[<>=!]=|<>|\*\*|[{_MARKS}])|(?P<word>{_IN_WORD}+)"
    )
    in_values = (*Parser.in_values, "number", "date", "+", "-", "*", "/", "^")
    continuation = msg('a sign such as + or *, or "and" or "or"')
    _commas_part_values = False  # directly inside the brackets of a function that takes several

    def combined(self, word: str, parts: Sequence[Formula], first: Token) -> Formula:
        if word == "not":
            return Function(word, parts, self.since(first))
        return Chain([word] * (len(parts) - 1), parts, self.since(first))

    def comparison(self, depth: int) -> Formula:
        first = self.next
        left = self._sum(depth)
        operator = self.take(*COMPARISONS)
        if operator is None:
            return left
        start = self.place
        if isinstance(left, Column) and operator.kind not in OPPOSITES:
            return self._with_values(first, left, operator, depth)
        if operator.kind == "has":
            self.place -= 1
            raise self.fault(msg("a column"))
        if isinstance(left, Column):
            with suppress(InputError):
                found = self.compared(first, left, operator, several=not self._commas_part_values)
                if not self._is_at_decimal_comma():
                    return ColumnTest(found)
            self.place = start
        return Chain([operator.kind], [left, self._sum(depth)], self.since(first))

    def _with_values(self, first: Token, column: Column, operator: Token, depth: int) -> Formula:
        start = self.place
        if self.next.kind == "(":
            return Chain([operator.kind], [column, self._sum(depth)], self.since(first))
        found = self.compared(first, column, operator, several=not self._commas_part_values)
        end = self.place
        otherwise = None
        if self.next.kind == "," and self.tokens[end + 1].kind == "number" and self.tokens[end + 2].kind in (",", ")"):
            raise self.fault(msg("brackets around the condition"))
        with suppress(InputError):
            self.place = start
            other = self._sum(depth)
            has_column = any(isinstance(each, Column) for each in parts_of(other))
            if self.place == end and operator.kind != "has" and has_column:
                otherwise = Chain([operator.kind], [column, other], found.text)
        self.place = end
        return ColumnTest(found, otherwise)

    def _sum(self, depth: int) -> Formula:
        return self._chain(self._product, depth, "+", "-")

    def _product(self, depth: int) -> Formula:
        return self._chain(self._signed, depth, "*", "/")

    def _chain(self, operand: Callable[[int], Formula], depth: int, *signs: str) -> Formula:
        first = self.next
        operands = [operand(depth)]
        between = []
        while sign := self.take(*signs):
            between.append(sign.kind)
            operands.append(operand(depth))
        return Chain(between, operands, self.since(first)) if between else operands[0]

    def _signed(self, depth: int) -> Formula:
        """A power binds before a sign, and from the right."""
        self.check_depth(depth)
        first = self.next
        if self.take("+", "-"):
            return Chain([first.kind], [0.0, self._signed(depth + 1)], self.since(first))
        base = self._value(depth)
        return Chain(["^"], [base, self._signed(depth + 1)], self.since(first)) if self.take("^") else base

    def _value(self, depth: int) -> Formula:
        first = self.next
        if self.take("("):
            return self._inside(depth, commas_part_values=False)[0]
        if self.take("date"):
            return self._date(self.since(first))
        if first.kind == "number" and self.tokens[self.place + 1].kind != "word":
            return self._number()
        name = self.phrase(msg("a column or a number"), "word", "number")
        if first.kind != "quoted" and self.take("("):
            return self._call(name, first, depth)
        if date_readings(name).is_date and not matching(self.columns, name, self.keyword):
            return self._date(name)
        return find_column(self.columns, name, self.keyword)

    def _inside(self, depth: int, *, commas_part_values: bool) -> list[Formula]:
        outside = self._commas_part_values
        self._commas_part_values = commas_part_values
        try:
            found = [self.joined("or", depth + 1)]
            while commas_part_values and self.take(","):
                found.append(self.joined("or", depth + 1))
        finally:
            self._commas_part_values = outside
        self.close_bracket()
        return found

    def _call(self, name: str, first: Token, depth: int) -> Function:
        if name.lower() not in FUNCTIONS:
            fault = msg(
                "{option} has {name} before a bracket, but the only functions are {functions}. If the bracket is part "
                "of a column's name, put the whole name in quotation marks.",
                option=option(self.keyword),
                name=quoted(name),
                functions=listed(FUNCTIONS),
            )
            raise InputError(fault, self.keyword)
        most = FUNCTIONS[name.lower()]
        operands = self._inside(depth, commas_part_values=most > 1)
        if len(operands) > most:
            fault = msg("{formula} has too many values: {name} takes up to {most}.")
            raise InputError(fault.given(formula=quoted(self.since(first)), name=name, most=most), self.keyword)
        return Function(name.lower(), operands, self.since(first))

    def _is_at_decimal_comma(self) -> bool:
        """Whether the last token is a whole number, and a comma and more digits follow with no space."""
        last = self.tokens[self.place - 1]
        return last.kind == "number" and bool(re.match(r"[0-9]+,[0-9]", self.text[last.start :]))

    def _number(self) -> float:
        first = self.next
        is_operand = self.tokens[self.place - 1].kind not in ("(", ",")
        self.take("number")
        text = self.since(first)
        if self._is_at_decimal_comma():
            if not self._commas_part_values:
                self.place += 2
                text = self.since(first)
            elif current().decimal == "," or (is_operand and text == "0"):
                raise self._unclear(self.text[first.start : self.tokens[self.place + 1].end])
        read = readings(text)
        if read.either is None or not math.isfinite(read.either) or (read.ambiguous and "," in text):
            raise self._unclear(text)
        return read.either

    def _unclear(self, number: str) -> InputError:
        fault = msg(
            "{option} has {number}, which could be read as more than one number. Write decimals with a point,"
            " thousands with no mark, and a space after a comma that separates two values."
        )
        return InputError(fault.given(option=option(self.keyword), number=quoted(number)), self.keyword)

    def _date(self, text: str) -> Date:
        read = date_readings(text)
        days = {each for each in (read.dmy, read.mdy) if each is not None}
        if len(days) != 1:
            raise unclear_date(self.keyword, text)
        return Date(float(days.pop()), read.offset)


def read_definition(columns: Sequence[Column], given: object) -> Definition:
    """Of a new column, from those that there are."""
    entry = str(given)
    if len(entry) > LONGEST:
        fault = msg("{option} has {size:,} characters, and the most for a formula is {most:,}. Shorten it.")
        raise InputError(fault.given(option=option("compute"), size=len(entry), most=LONGEST), "compute")
    found = _DEFINITION.fullmatch(entry)
    name = plain(text_of(unquoted(found[1]))) if found else ""
    if not found or not name_key(name):
        fault = msg("`compute` has {entry}. Give a new name, then = and a formula, as in {example}.")
        example = option("compute", ["bmi = weight / (height / 100)^2"])
        raise InputError(fault.given(entry=quoted(entry), example=example), "compute")
    if any(name_key(name) in (name_key(each.name), name_key(each.header)) for each in columns):
        fault = msg("`compute` names {name}, but there is already such a column.", name=quoted(name))
        raise InputError(joined(fault, msg("Give the new one another name.")), "compute")
    text = found[2].strip()
    is_number = readings(text).either is not None
    whole = None if is_number or text.startswith("-") else matching(columns, text, "compute")
    return Definition(name, text, whole or _FormulaParser(columns, text, "compute").whole())
