"""What a user asked for by `"smoker"`, `"status=dead"`, `"falls=1,2,3"` or `"age>=65"`."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from fourfold.data.numerals import readings
from fourfold.data.sources.source import Column, Cut
from fourfold.data.vocabulary import name_key, text_of
from fourfold.errors import InputError
from fourfold.model.message import Text, did_you_mean, joined, listed, msg, option
from fourfold.model.user_text import plain, quoted

_OPERATOR = re.compile(r">=|<=|==|[=<>≥≤]")
_SPELLINGS = {"==": "=", "≥": ">=", "≤": "<="}
OPPOSITES = {">=": "<", ">": "<=", "<=": ">", "<": ">="}


@dataclass(frozen=True)
class Selection:
    """`option` is the keyword that it was given for. With an operator, `operand` is the text after it."""

    option: str
    column: Column
    operator: str | None = None
    operand: str = ""
    cut: Cut | None = None

    @property
    def label(self) -> str:
        return self.column.name + (self.operator or "") + plain(self.operand)


def possible_names(text: object) -> frozenset[str]:
    """The keys of the column names that a selection might refer to."""
    whole = str(text)
    return frozenset(name_key(whole[:end]) for end in (len(whole), *(m.start() for m in _OPERATOR.finditer(whole))))


def _matching(columns: Sequence[Column], name: str, keyword: str) -> Column | None:
    text, key = plain(text_of(name)), name_key(name)
    found = [column for column in columns if text and text in (column.name, column.header)] or [
        column for column in columns if key and key in (name_key(column.name), name_key(column.header))
    ]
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


def find_column(columns: Sequence[Column], name: object, keyword: str) -> Column:
    found = _matching(columns, str(name), keyword)
    if found is None:
        raise _no_column(columns, str(name), keyword)
    return found


def split(columns: Sequence[Column], text: str, keyword: str) -> Selection | None:
    """A selection with an operator, if what stands before one names a column."""
    for found in reversed(list(_OPERATOR.finditer(text))):
        if column := _matching(columns, text[: found.start()], keyword):
            return Selection(keyword, column, _SPELLINGS.get(found[0], found[0]), text[found.end() :].strip())
    return None


def select(columns: Sequence[Column], given: object, keyword: str) -> Selection:
    """A whole column name wins over the syntax for values."""
    text = str(given)
    if column := _matching(columns, text, keyword):
        return Selection(keyword, column)
    found = split(columns, text, keyword)
    if found is None:
        raise _no_column(columns, _OPERATOR.split(text)[0] or text, keyword)
    if found.operator == "=":
        return found
    at = readings(found.operand)
    if at.either is None or not math.isfinite(at.either) or (at.ambiguous and "," in found.operand):
        raise InputError(
            msg(
                "{option} compares {column} with {operand}. Give one plain number, such as {example}.",
                option=option(keyword),
                column=quoted(found.column.name),
                operand=quoted(found.operand),
                example=option(keyword, f"{found.column.name}{found.operator}65"),
            )
        )
    return Selection(
        keyword, found.column, found.operator, found.operand, Cut(at.either, found.operator in (">=", "<"))
    )
