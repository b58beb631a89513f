"""The one grammar of conditions and formulas: its words, brackets, quotation marks and limits."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar, Generic, NamedTuple, TypeVar

from fourfold.data.parsing.column import Column
from fourfold.data.parsing.selection import OPPOSITES, SPELLINGS, Selection, checked
from fourfold.errors import InputError
from fourfold.model.message import Text, joined, msg, option
from fourfold.model.user_text import quoted

LONGEST = 2000
DEEPEST = 20
WORDS = ("and", "or", "not", "has")
COMPARISONS = ("=", "!=", "has", *OPPOSITES)
QUOTED = r""""(?:[^"]|"")*"|'(?:[^']|'')*'|“[^”]*”"""
_SPELLINGS = SPELLINGS | {"**": "^", "\N{MULTIPLICATION SIGN}": "*", "÷": "/", "\N{MINUS SIGN}": "-"}

Tree = TypeVar("Tree")


class Token(NamedTuple):
    """`kind` is "quoted", "word", "end", a formula's "number" or "date", or the mark or joining word itself."""

    kind: str
    start: int
    end: int


def unquoted(text: str) -> str:
    return text[1:-1].replace(text[0] * 2, text[0]) if re.fullmatch(QUOTED, text) else text


class Parser(ABC, Generic[Tree]):
    """A subclass says what stands between the joining words."""

    token: ClassVar[re.Pattern[str]] = re.compile(
        rf"(?P<quoted>{QUOTED})|(?P<mark>[<>=!]=|<>|[=<>≥≤≠(),])|(?P<word>(?:[^\s=<>≥≤≠(),!]|!(?!=))+)"
    )
    in_values: ClassVar[Sequence[str]] = ("word", "not", "has")
    continuation: ClassVar[Text] = msg('"and" or "or"')

    def __init__(self, columns: Sequence[Column], text: str, keyword: str) -> None:
        self.columns = columns
        self.text = text
        self.keyword = keyword
        self.tokens = [Token(_kind(each), *each.span()) for each in self.token.finditer(text)]
        self.tokens.append(Token("end", len(text), len(text)))
        self.place = 0

    @abstractmethod
    def combined(self, word: str, parts: Sequence[Tree], first: Token) -> Tree:
        """By "and", "or" or "not"."""

    @abstractmethod
    def comparison(self, depth: int) -> Tree: ...

    @property
    def next(self) -> Token:
        return self.tokens[self.place]

    def take(self, *kinds: str) -> Token | None:
        token = self.next
        if token.kind not in kinds:
            return None
        self.place += 1
        return token

    def since(self, first: Token) -> str:
        return self.text[first.start : self.tokens[self.place - 1].end]

    def fault(self, wanted: Text) -> InputError:
        fault = msg("{option} is {text}, which ends where it needs {wanted}.")
        if rest := self.text[self.next.start :]:
            fault = msg("{option} is {text}, which needs {wanted} before {rest}.", rest=quoted(rest))
        advice = msg(
            "Put quotation marks around any name or value that has brackets, commas or the words of a condition."
        )
        fault = fault.given(option=option(self.keyword), text=quoted(self.text, 200), wanted=wanted)
        return InputError(joined(fault, advice), self.keyword)

    def check_depth(self, depth: int) -> None:
        if depth > DEEPEST:
            fault = msg("{option} is nested over {most} deep. Simplify it.", option=option(self.keyword), most=DEEPEST)
            raise InputError(fault, self.keyword)

    def whole(self) -> Tree:
        found = self.joined("or", 0)
        if self.next.kind != "end":
            raise self.fault(self.continuation)
        return found

    def joined(self, word: str, depth: int) -> Tree:
        first = self.next
        parts: list[Tree] = []
        while not parts or self.take(word):
            parts.append(self.joined("and", depth) if word == "or" else self._term(depth))
        return self.combined(word, parts, first) if len(parts) > 1 else parts[0]

    def _term(self, depth: int) -> Tree:
        self.check_depth(depth)
        if first := self.take("not"):
            return self.combined("not", [self._term(depth + 1)], first)
        return self.comparison(depth)

    def close_bracket(self) -> None:
        if not self.take(")"):
            raise self.fault(msg("a closing bracket"))

    def compared(self, first: Token, column: Column, operator: Token, *, several: bool = True) -> Selection:
        """The column with the value that comes next, or with `several` that have commas between them."""
        values: list[str] = []
        while not values or (several and self.take(",")):
            values.append(self.phrase(msg("a value"), *self.in_values))
        found = Selection(self.keyword, column, operator.kind, ",".join(values), values=tuple(values))
        return checked(replace(found, text=self.since(first)))

    def phrase(self, wanted: Text, *kinds: str) -> str:
        first = self.next
        if self.take("quoted"):
            return unquoted(self.since(first))
        if not self.take(*kinds):
            raise self.fault(wanted)
        while self.take(*kinds):
            pass
        return self.since(first)


def _kind(found: re.Match[str]) -> str:
    if found.lastgroup == "mark":
        return _SPELLINGS.get(found[0], found[0])
    return found[0].lower() if found[0].lower() in WORDS else str(found.lastgroup)
