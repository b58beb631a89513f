"""Conditions, such as `(diarrhoea or vomiting) and onset>=2006-11-11`. They are parsed, and never run."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from fourfold.data.parsing.column import Column
from fourfold.data.parsing.selection import OPPOSITES, SPELLINGS, Selection, checked, find_column, matching, select
from fourfold.errors import InputError
from fourfold.model.message import Text, joined, msg, option
from fourfold.model.user_text import plain, quoted

LONGEST, DEEPEST = 2000, 20
_LONGEST_NAME = 45
_WORDS = ("and", "or", "not", "has")
_COMPARISONS = ("=", "!=", "has", *OPPOSITES)
_SYNTAX = re.compile(r"""(?i)\b(and|or|not|has)\b|!=|<>|[≠"“]|(?<!\w)'""")
_TOKEN = re.compile(
    r"""(?P<quoted>"(?:[^"]|"")*"|'(?:[^']|'')*'|“[^”]*”)|(?P<mark>[<>=!]=|<>|[=<>≥≤≠(),])"""
    r"|(?P<word>(?:[^\s=<>≥≤≠(),!]|!(?!=))+)"
)


class _Token(NamedTuple):
    """`kind` is "quoted", "word", "end", or the mark or joining word itself."""

    kind: str
    start: int
    end: int


def _tokens(text: str) -> list[_Token]:
    def kind(found: re.Match[str]) -> str:
        if found.lastgroup == "mark":
            return SPELLINGS.get(found[0], found[0])
        return found[0].lower() if found[0].lower() in _WORDS else str(found.lastgroup)

    return [*(_Token(kind(each), *each.span()) for each in _TOKEN.finditer(text)), _Token("end", len(text), len(text))]


class _Parser:
    def __init__(self, columns: Sequence[Column], text: str, keyword: str) -> None:
        self._columns, self._text, self._keyword = columns, text, keyword
        self._tokens, self._place = _tokens(text), 0

    @property
    def _next(self) -> _Token:
        return self._tokens[self._place]

    def _take(self, *kinds: str) -> _Token | None:
        token = self._next
        self._place += token.kind in kinds
        return token if token.kind in kinds else None

    def _since(self, first: _Token) -> str:
        return self._text[first.start : self._tokens[self._place - 1].end]

    def _fault(self, wanted: Text) -> InputError:
        fault = msg("{option} is {text}, which ends where it needs {wanted}.")
        if rest := self._text[self._next.start :]:
            fault = msg("{option} is {text}, which needs {wanted} before {rest}.", rest=quoted(rest))
        advice = msg(
            "Put quotation marks around any name or value that has brackets, commas or the words of a condition."
        )
        fault = fault.given(option=option(self._keyword), text=quoted(self._text, 200), wanted=wanted)
        return InputError(joined(fault, advice), self._keyword)

    def whole(self) -> Selection:
        found = self._joined("or", 0)
        if self._next.kind != "end":
            raise self._fault(msg('"and" or "or"'))
        return found

    def _combined(self, word: str, parts: Sequence[Selection], first: _Token) -> Selection:
        text = self._since(first)
        return Selection(self._keyword, Column(-1, plain(text), ""), word, text=text, parts=tuple(parts))

    def _joined(self, word: str, depth: int) -> Selection:
        first, parts = self._next, list[Selection]()
        while not parts or self._take(word):
            parts.append(self._joined("and", depth) if word == "or" else self._term(depth))
        return self._combined(word, parts, first) if parts[1:] else parts[0]

    def _term(self, depth: int) -> Selection:
        if depth > DEEPEST:
            fault = msg("{option} is nested over {most} deep. Simplify it.", option=option(self._keyword), most=DEEPEST)
            raise InputError(fault, self._keyword)
        if first := self._take("not"):
            return self._combined("not", [self._term(depth + 1)], first)
        if not self._take("("):
            return self._comparison()
        inside = self._joined("or", depth + 1)
        if not self._take(")"):
            raise self._fault(msg("a closing bracket"))
        return inside

    def _comparison(self) -> Selection:
        first = self._next
        column = find_column(self._columns, self._phrase(msg("a column"), "word"), self._keyword)
        operator = self._take(*_COMPARISONS)
        if operator is None:
            return Selection(self._keyword, column)
        values = list[str]()
        while not values or self._take(","):
            values.append(self._phrase(msg("a value"), "word", "not", "has"))
        found = Selection(self._keyword, column, operator.kind, ",".join(values), values=tuple(values))
        return checked(replace(found, text=self._since(first)))

    def _phrase(self, wanted: Text, *kinds: str) -> str:
        first = self._next
        if self._take("quoted"):
            mark, inside = self._text[first.start], self._text[first.start + 1 : first.end - 1]
            return inside.replace(mark * 2, mark)
        if not self._take(*kinds):
            raise self._fault(wanted)
        while self._take(*kinds):
            pass
        return self._since(first)


def read_condition(columns: Sequence[Column], given: object, keyword: str) -> Selection:
    """A whole column name wins, then a threshold, then a value that the column has, and only then a condition."""
    text = str(given)
    if column := matching(columns, text, keyword):
        return Selection(keyword, column)
    has_syntax = bool(_SYNTAX.search(text))
    if len(text) > LONGEST and (has_syntax or len(re.findall("[=<>≥≤(]", text)) > 1):
        fault = msg("{option} has {size:,} characters, and the most for a condition is {most:,}. Shorten it.")
        raise InputError(fault.given(option=option(keyword), size=len(text), most=LONGEST), keyword)
    simple, refusal = None, None
    try:
        simple = select(columns, text, keyword)
    except InputError as error:
        refusal = error
    if simple and (simple.operator != "=" or not has_syntax):
        return simple
    try:
        parsed = _Parser(columns, text, keyword).whole()
    except InputError as error:
        if simple:
            return replace(simple, complaint=error.message)
        raise error if has_syntax or refusal is None else refusal from None
    return replace(parsed, literal=simple)


def is_long(selection: Selection) -> bool:
    """Too long to stand as a label in a table or a sentence."""
    return len(selection.label) > _LONGEST_NAME


def written(text: str) -> str:
    """In quotes only if it needs them."""
    return text if text.isidentifier() and text.lower() not in _WORDS else in_quotes(text)


def in_quotes(text: str) -> str:
    """A name or value as a condition would have it."""
    return '"' + text.replace('"', '""') + '"'
