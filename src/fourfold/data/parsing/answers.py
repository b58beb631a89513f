"""Cells that list several answers, as forms with tick boxes save them."""

import re
from collections import Counter
from collections.abc import Collection

from fourfold.data.parsing.numerals import readings
from fourfold.data.parsing.vocabulary import folded

_SEPARATORS = (";", "|", ",", "/", " ")
_PUNCTUATION = _SEPARATORS[:3]


def answers_in(key: str, separator: str | None) -> list[str]:
    if not separator:
        return [key]
    return list(filter(None, map(str.strip, key.split(separator))))


def has_answer(key: str, answer: str, separator: str | None) -> bool:
    """An answer may itself have the separator in it, as "Yes, all" does."""
    pieces = answers_in(key, separator)
    wanted = answers_in(answer, separator)
    return bool(wanted) and any(pieces[start : start + len(wanted)] == wanted for start in range(len(pieces)))


def separator_for(texts: Collection[str], wanted: Collection[str]) -> str | None:
    """The mark in a column that is said to list answers, where less evidence will do.

    Spaces separate only codes, which are in lower case or are numbers: "Carrot cake" is one answer.
    """
    keys = set(map(folded, texts))
    if punctuation := next((mark for mark in _PUNCTUATION if _is_used(mark, keys)), None):
        return punctuation
    texts = [text for text in texts if not any(mark in text for mark in _PUNCTUATION)]  # without any stray
    found = separator_of(set(map(folded, texts)))
    if found == "/" or (found and all(map(_has_one_case, texts))):
        return found
    are_codes = all(text == text.lower() for text in texts)
    is_whole = keys.issuperset(map(folded, wanted))
    return " " if are_codes and (not is_whole or any("_" in key or key[:1].isdigit() for key in keys)) else None


def _has_one_case(text: str) -> bool:
    """Whether its words all start with a capital, or none does."""
    return len({word[:1].isupper() for word in text.split()}) < 2


def _evident_lists(keys: Collection[str], mark: str) -> int:
    """How many cells are plainly lists: each piece comes again, alone or in another list, and one stands alone."""
    split = [answers_in(key, mark) for key in keys]
    seen = Counter(piece for pieces in split for piece in set(pieces))
    if mark == " " and _are_terms(split):
        return 0
    return sum(
        len(pieces) > 1 and all(seen[piece] > 1 for piece in pieces) and any(piece in keys for piece in pieces)
        for pieces in split
    )


def _are_terms(split: Collection[list[str]]) -> bool:
    """Answers are ticked each on its own. Words that are never seen apart, as in "injection site pain", are a term."""
    company: dict[str, set[str]] = {}
    for words in map(set, split):
        for word in words:
            company[word] = company[word] & words if word in company else words
    bound = sum(len(others) > 1 and word.isalpha() and len(word) > 2 for word, others in company.items())
    return bound > len(company) / 3


def _is_used(mark: str, keys: Collection[str]) -> bool:
    """Whether the column has a mark, other than in a few people's own words among lists that another mark separates."""
    cells = sum(mark in key for key in keys)
    if not cells:
        return False
    plain = [key for key in keys if mark not in key]
    others = max(_evident_lists(plain, other) for other in _SEPARATORS[_SEPARATORS.index(mark) + 1 :])
    if not _evident_lists(keys, mark):
        return others < cells
    return others <= (1 if cells == 1 else 3 * cells)


def separator_of(keys: Collection[str]) -> str | None:
    """The mark between the answers in a column, if its cells do list several.

    A comma, slash or space also stands inside single answers and numbers, so it counts only if some cell is plainly a
    list.
    """
    for mark in _SEPARATORS:
        if all(readings(key).either is not None for key in keys if mark in key):
            continue
        is_possible = mark not in _PUNCTUATION or _is_used(mark, keys)
        if is_possible and (mark in ";|" or _evident_lists(keys, mark)):
            return mark
    return None


def strays(keys: Collection[str], answer: str, separator: str | None) -> list[str]:
    """The cells that would list an answer if another mark separated them too."""
    known = {piece for key in keys for piece in answers_in(key, separator)}
    marks = re.compile(f"[;|,{separator or ''}]")
    found = []
    for key in keys:
        pieces = [piece.strip() for piece in marks.split(key)]
        # A comma may be part of one answer, as in "Rice, fried".
        is_list = any(mark in key and mark != separator for mark in ";|") or known.issuperset(pieces)
        if is_list and answer in pieces and not has_answer(key, answer, separator):
            found.append(key)
    return found
