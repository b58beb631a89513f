"""Conditions, such as `(diarrhoea or vomiting) and onset>=2006-11-11`. They are parsed, and never run."""

import re
from collections.abc import Sequence
from dataclasses import replace

from fourfold.data.parsing.column import Column
from fourfold.data.parsing.parser import COMPARISONS, LONGEST, WORDS, Parser, Token
from fourfold.data.parsing.selection import Selection, find_column, matching, select
from fourfold.errors import InputError
from fourfold.locales import keys
from fourfold.model.message import Worded, bracketed, msg, option
from fourfold.model.user_text import plain

_LONGEST_NAME = 45
_SYNTAX = re.compile(r"""(?i)\b(and|or|not|has)\b|!=|<>|[≠"“]|(?<!\w)'""")


class _ConditionParser(Parser[Selection]):
    def combined(self, word: str, parts: Sequence[Selection], first: Token) -> Selection:
        text = self.since(first)
        words = [
            bracketed("", each.label) if each.operator in ("and", "or") and word != "not" else each.label
            for each in parts
        ]
        name = keys.condition(plain(text), word, words)
        if any(leaf.column.own_label for each in parts for leaf in each.leaves):
            name = Worded(name, name.words, is_label=True)
        return Selection(self.keyword, Column(-1, name, ""), word, text=text, parts=tuple(parts))

    def comparison(self, depth: int) -> Selection:
        if self.take("("):
            inside = self.joined("or", depth + 1)
            self.close_bracket()
            return inside
        first = self.next
        column = find_column(self.columns, self.phrase(msg("a column"), "word"), self.keyword)
        operator = self.take(*COMPARISONS)
        return self.compared(first, column, operator) if operator else Selection(self.keyword, column)


def read_condition(columns: Sequence[Column], given: object, keyword: str) -> Selection:
    """A whole column name wins, then a threshold, then a value that the column has, and only then a condition."""
    text = str(given)
    if column := matching(columns, text, keyword):
        return Selection(keyword, column)
    has_syntax = bool(_SYNTAX.search(text))
    if len(text) > LONGEST and (has_syntax or len(re.findall("[=<>≥≤(]", text)) > 1):
        fault = msg("{option} has {size:,} characters, and the most for a condition is {most:,}. Shorten it.")
        raise InputError(fault.given(option=option(keyword), size=len(text), most=LONGEST), keyword)
    simple = None
    refusal = None
    try:
        simple = select(columns, text, keyword)
    except InputError as error:
        refusal = error
    if simple and (simple.operator != "=" or not has_syntax):
        return simple
    try:
        parsed = _ConditionParser(columns, text, keyword).whole()
    except InputError as error:
        if simple:
            return replace(simple, complaint=error.message)
        if refusal and not has_syntax:
            raise refusal from None
        raise
    return replace(parsed, literal=simple)


def is_long(selection: Selection) -> bool:
    """Too long to stand as a label in a table or a sentence."""
    return len(selection.label) > _LONGEST_NAME


def written(text: str) -> str:
    """In quotes only if it needs them."""
    return text if text.isidentifier() and text.lower() not in WORDS else in_quotes(text)


def in_quotes(text: str) -> str:
    """A name or value as a condition would have it."""
    return '"' + text.replace('"', '""') + '"'
