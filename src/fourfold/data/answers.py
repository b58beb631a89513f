"""Cells that list several answers, as forms with tick boxes save them."""

from collections import Counter
from collections.abc import Collection

_SEPARATORS = (";", "|", ",", "/", " ")


def answers_in(key: str, separator: str) -> list[str]:
    return [each for piece in key.split(separator) if (each := piece.strip())]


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
