"""Cells that list several answers, as forms with tick boxes save them."""

from collections import Counter
from collections.abc import Collection

_SEPARATORS = (";", "|", ",", "/", " ")


def answers_in(key: str, separator: str | None) -> list[str]:
    return [each for piece in key.split(separator) if (each := piece.strip())] if separator else [key]


def lists(key: str, answer: str, separator: str | None) -> bool:
    """An answer may itself have the separator in it, as "Yes, all" does."""
    pieces, wanted = answers_in(key, separator), answers_in(answer, separator)
    return bool(wanted) and any(pieces[start : start + len(wanted)] == wanted for start in range(len(pieces)))


def separator_for(texts: Collection[str], wanted: Collection[str]) -> str | None:
    """The mark in a column that is said to list answers, where less evidence will do.

    Spaces part only codes, which are in lower case or are numbers: "Carrot cake" is one answer.
    """
    keys = {text.casefold() for text in texts}
    if punctuation := next((mark for mark in _SEPARATORS[:3] if any(mark in key for key in keys)), None):
        return punctuation
    found = separator_of(keys)
    if found == "/" or (found and all(map(_is_spaced_alike, texts))):
        return found
    are_codes = all(text == text.lower() for text in texts)
    is_whole = keys.issuperset(each.casefold() for each in wanted)
    return " " if are_codes and (not is_whole or any("_" in key or key[:1].isdigit() for key in keys)) else None


def _is_spaced_alike(text: str) -> bool:
    return len({word[:1].isupper() for word in text.split()}) < 2


def separator_of(keys: Collection[str]) -> str | None:
    """The mark between the answers in a column, if its cells do list several.

    A comma, slash or space also stands inside single answers, so it counts only if each piece of some cell comes
    again, alone or in another list, and one of them stands alone.
    """
    for mark in _SEPARATORS:
        lists = [pieces for key in keys if len(pieces := answers_in(key, mark)) > 1]
        seen = Counter(piece for key in keys for piece in set(answers_in(key, mark)))
        if lists and (
            mark in ";|"
            or any(min(map(seen.__getitem__, each)) > 1 and any(piece in keys for piece in each) for each in lists)
        ):
            return mark
    return None
