"""Values that a condition or `regroup` kept apart, although they may be one value spelt in two ways."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

from fourfold.data.columns.coding import Level, with_counts
from fourfold.data.columns.records import Variable
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.selection import Selection
from fourfold.data.parsing.vocabulary import bare, key_of
from fourfold.model.message import joined, listed, msg
from fourfold.model.remark import Remark, caution

_SEXES = (
    re.compile("m|males?|m[ae]n|boy|maschio?|maschile|uomo|nam|masculino?|hombre|homme|mannlich"),
    re.compile("f|females?|wom[ae]n|girl|femmin[ae]|femminile|donna|nu|fem[ei]nino|mujer|femme|weiblich"),
)
_MOST_COMPARED = 200
_SHORTEST_SHORT_FORM = 3
_SHORTEST_MISSPELT = 5


def _letters(level: Level) -> str:
    """A sign at the end stays, since A+ is not A-."""
    return re.sub(r"[\s._]+|-(?=\w)", "", bare(key_of(unicodedata.normalize("NFKC", level.name))))


def _are_one(one: str, other: str) -> bool:
    return one == other or any(words.fullmatch(one) and words.fullmatch(other) for words in _SEXES)


def _are_near(one: Level, other: Level) -> bool:
    """One word is short for the other, or has a letter too many, too few or wrong."""
    short, long = sorted((bare(key_of(each.name)).rstrip(".") for each in (one, other)), key=len)
    if not (short.isalpha() and long.isalpha()) or len(long) > 30:
        return False
    if len(short) >= _SHORTEST_SHORT_FORM and long.startswith(short) and short.strip("ivx"):
        return True
    same = sum(block.size for block in SequenceMatcher(None, short, long).get_matching_blocks())
    # A first letter may turn a word round, as in typical and atypical.
    return len(short) >= _SHORTEST_MISSPELT and short[0] == long[0] and same >= len(long) - 1


def _alike(named: Sequence[Level], others: Sequence[Level]) -> tuple[list[Level], list[Level]]:
    """Those of the `others` that are surely one of the `named`, and those that may be."""
    words = [each for each in named[:_MOST_COMPARED] if not any(map(str.isdigit, each.name))]
    letters = set(map(_letters, words))
    same = []
    near = []
    for other in others[:_MOST_COMPARED]:
        if any(_are_one(each, _letters(other)) for each in letters):
            same.append(other)
        elif any(_are_near(each, other) for each in words):
            near.append(other)
    return same, near


def left_ungrouped(column: Column, grouped: Sequence[Level], others: Sequence[Level]) -> Iterator[Remark]:
    same, near = _alike(grouped, others)
    if same or near:
        seen = msg("{column} also has {values}, which is in no group but looks like a value that is.")
        yield caution(
            "values_left_out",
            seen.given(column=column.name, values=with_counts([*same, *near])),
            msg("It was kept as a level of its own."),
            msg("If it means the same, add it to its group in `regroup`."),
        )


def look_alikes(selection: Selection, variable: Variable) -> Iterator[Remark]:
    if selection.operator not in ("=", "!=") or not variable.sides:
        return
    yes, no = (side.levels for side in variable.sides)
    named, others = (yes, no) if selection.operator == "=" else (no, yes)
    same, near = _alike(named, others)
    if not same and not near:
        return
    seen = msg(
        "{column} also has {values}, which the condition did not take as {named}.",
        column=selection.column.name,
        values=with_counts([*same, *near]),
        named=listed((each.shown for each in named), "or"),
    )
    remedy = msg("If they mean the same, name them too, or merge them with `regroup`.")
    if same:
        yield caution("values_left_out", seen, msg("Those rows were counted in the other group."), remedy)
    else:
        yield Remark("values_left_out", joined(seen, remedy))
