"""What a user asked for by `"smoker"`, `"status=dead"`, `"falls=1,2,3"` or `"age>=65"`."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import islice

from fourfold.data.parsing.column import Column
from fourfold.data.parsing.cut import Cut
from fourfold.data.parsing.dates import date_readings
from fourfold.data.parsing.numerals import readings
from fourfold.data.parsing.vocabulary import key_of, name_key, text_of
from fourfold.errors import InputError
from fourfold.model.message import Text, Worded, did_you_mean, joined, listed, msg, option
from fourfold.model.user_text import plain, quoted

_OPERATOR = re.compile(r">=|<=|==|[=<>≥≤]")
SPELLINGS = {"==": "=", "≥": ">=", "≤": "<=", "≠": "!=", "<>": "!="}
_BETWEEN_NAMES = re.compile(r"""(?i)\b(?:and|or|not|has)\b|[!=<>≥≤≠()"']""")
COVARIATES = ("factors", "adjust", "basic")  # the keywords that name them
OPPOSITES = {">=": "<", ">": "<=", "<=": ">", "<": ">="}


@dataclass(frozen=True)
class Selection:
    """`option` is the keyword that it was given for. With an operator, `operand` is the text after it.

    One that was parsed as a condition has its `text`, and the `values` of its operand. If the operator is "and", "or"
    or "not" it has `parts`, and a column that only gives it a name. Its `literal` reading as COLUMN=VALUE wins if the
    column has that value. Text that would not parse has only that reading, and the parser's `complaint`.
    """

    option: str
    column: Column
    operator: str | None = None
    operand: str = ""
    cut: Cut | None = None
    text: str = ""
    values: tuple[str, ...] = ()
    parts: tuple["Selection", ...] = ()
    literal: "Selection | None" = None
    complaint: Text = field(default="", compare=False)
    is_unasked: bool = field(default=False, compare=False)  # it is one of the answers that a whole column stood for

    @property
    def label(self) -> str:
        """Its key in a result, which is shown with the user's own label for the column."""
        return Worded(str(self._typed), self.title, is_label=True) if self.column.own_label else self._typed

    @property
    def _typed(self) -> str:
        if self.parts:
            return self.column.name
        typed = plain(self.text) or self.column.name + (self.operator or "") + plain(self.operand)
        if self.operator == "has":
            values = listed(map(plain, self.values), "or")
            return Worded(typed, msg("{column} has {values}", column=self.column.name, values=values))
        return typed

    @property
    def title(self) -> str:
        """What a report calls it, even by a label that is the file's."""
        if not self.operator:
            return self.column.title
        if self.column.own_label and self.operator != "has":
            return f"{self.column.own_label} {self.operator} {plain(self.operand)}"
        return self._typed

    @property
    def leaves(self) -> list["Selection"]:
        """The selections of one column each that may be needed to decide it."""
        own = [leaf for part in self.parts for leaf in part.leaves] or [self]
        return [*own, self.literal] if self.literal else own

    def overlaps(self, other: "Selection") -> bool:
        """Of two leaves. Different answers in one cell are as separate as two columns."""
        answers = set(map(key_of, self.values))
        are_apart = self.operator == other.operator == "has" and answers.isdisjoint(map(key_of, other.values))
        return self.column == other.column and not are_apart

    @property
    def is_of_dates(self) -> bool:
        return self.operator != "has" and not self.cut and date_readings(self.operand).is_date


def possible_names(text: object) -> frozenset[str]:
    """The keys of the column names that a selection might refer to."""
    whole = str(text)
    starts = [whole[: found.start()] for found in islice(_OPERATOR.finditer(whole), 50)]
    return frozenset(map(name_key, [whole, *starts, *filter(str.strip, _BETWEEN_NAMES.split(whole))]))


def matching(columns: Sequence[Column], name: str, keyword: str) -> Column | None:
    text = plain(text_of(name))
    key = name_key(name)
    found = [column for column in columns if text and text in (column.name, column.header)]
    if not found and key:
        found = [column for column in columns if key in (name_key(column.name), name_key(column.header))]
    if len(found) > 1:
        raise InputError(
            msg(
                "The header {name} is duplicated: it heads columns {places}. Rename one, or choose with {options}.",
                name=quoted(name),
                places=listed(str(c.place + 1) for c in found),
                options=listed((option(keyword, column.name) for column in found), "or"),
            )
        )
    return found[0] if found else None


def _no_column(columns: Sequence[Column], name: str, keyword: str) -> InputError:
    names = {name_key(column.name): column.name for column in columns}
    near = [names[key] for key in get_close_matches(name_key(name)[:200], names, n=3, cutoff=0.6)]
    if "," in name and all(name_key(piece) in names for piece in name.split(",")):
        hint: Text = msg(
            "For several columns, give {example}.",
            example=option(keyword, [piece.strip() for piece in name.split(",")]),
        )
    elif near:
        hint = did_you_mean([quoted(each) for each in near])
    else:
        hint = msg("The columns are {columns}.", columns=listed((quoted(column.name) for column in columns), most=25))
    fault = msg("{option} names {name}, but there is no such column.", option=option(keyword), name=quoted(name))
    return InputError(joined(fault, hint))


def unclear_date(keyword: str, date: str) -> InputError:
    fault = msg("{option} has the date {date}, whose day and month are unclear. Write it year first, as in 2024-06-30.")
    return InputError(fault.given(option=option(keyword), date=quoted(date)), keyword)


def find_column(columns: Sequence[Column], name: object, keyword: str) -> Column:
    found = matching(columns, str(name), keyword)
    if found is None:
        raise _no_column(columns, str(name), keyword)
    return found


def split(columns: Sequence[Column], text: str, keyword: str) -> Selection | None:
    """A selection with an operator, if what stands before one names a column."""
    for found in reversed(list(_OPERATOR.finditer(text))):
        if column := matching(columns, text[: found.start()], keyword):
            return Selection(keyword, column, SPELLINGS.get(found[0], found[0]), text[found.end() :].strip())
    return None


def select(columns: Sequence[Column], given: object, keyword: str) -> Selection:
    """A whole column name wins over the syntax for values."""
    text = str(given)
    if column := matching(columns, text, keyword):
        return Selection(keyword, column)
    found = split(columns, text, keyword)
    if found is None:
        raise _no_column(columns, _OPERATOR.split(text)[0] or text, keyword)
    return checked(found)


def checked(found: Selection) -> Selection:
    """A comparison with a number gets its cut, and one with anything but a number or a date is refused."""
    keyword = found.option
    if found.operator not in OPPOSITES or found.is_of_dates:
        return found
    at = readings(found.operand)
    if at.either is None or not math.isfinite(at.either) or (at.ambiguous and "," in found.operand):
        raise InputError(
            msg(
                "{option} compares {column} with {operand}. Give one plain number, such as {example}, or a date such "
                "as 2024-06-30.",
                option=option(keyword),
                column=quoted(found.column.name),
                operand=quoted(found.operand),
                example=option(keyword, f"{found.column.name}{found.operator}65"),
            )
        )
    return replace(found, cut=Cut(at.either, found.operator in (">=", "<")))
