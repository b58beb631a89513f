"""A column's values named, merged and put in order, as by `ftv: none=0; one=1; more=2,3,4`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from fourfold.data.columns import coding
from fourfold.data.columns.coding import Level
from fourfold.data.columns.look_alikes import left_ungrouped
from fourfold.data.columns.rows import Rows
from fourfold.data.parsing import vocabulary
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.parser import LONGEST, QUOTED, unquoted
from fourfold.data.parsing.selection import find_column, matching
from fourfold.data.parsing.vocabulary import key_of, text_of
from fourfold.data.sources.source import TallyKey
from fourfold.errors import InputError
from fourfold.model.message import Text, joined, listed, msg, option
from fourfold.model.remark import Remark
from fourfold.model.user_text import plain, quoted

MOST_CHARACTERS = 10 * LONGEST
_GROUP = re.compile(rf"\s*({QUOTED}|(?:[<>]=|[^=])+?)\s*(?<![<>])=(.+)", re.DOTALL)


class Groups(NamedTuple):
    """As they were typed: each one's name, and the text of its values."""

    column: Column
    named: Sequence[tuple[str, str]]

    @property
    def group_of(self) -> dict[str, str]:
        """By the key of each value that is named, in order."""
        return {key_of(unquoted(value)): name for name, text in self.named for value in _pieces(text, ",")}


class Regrouped(NamedTuple):
    """The column as it now is, and what the key of each cell that changed has become."""

    column: Column
    cells: Mapping[str, str]
    notes: Sequence[Remark]


def _pieces(text: str, mark: str) -> list[str]:
    """Between the marks that are not in quotes."""
    marks = re.finditer(rf"(?<!\w)(?:{QUOTED})|({mark})", text)
    cuts = [-1, *(each.start() for each in marks if each[1]), len(text)]
    pieces = (text[start + 1 : end].strip() for start, end in pairwise(cuts))
    return list(filter(None, pieces))


def read_groups(columns: Sequence[Column], given: object) -> Groups:
    entry = str(given)
    if len(entry) > MOST_CHARACTERS:
        fault = msg("`regroup` has {size:,} characters, and the most is {most:,}. Shorten it.")
        raise InputError(fault.given(size=len(entry), most=MOST_CHARACTERS), "regroup")
    colons = [each.start() for each in re.finditer(":", entry)][:20]
    named = (at for at in reversed(colons) if matching(columns, unquoted(entry[:at].strip()), "regroup"))
    colon = next(named, colons[0] if colons else 0)
    found = [_GROUP.fullmatch(piece) for piece in _pieces(entry[colon + 1 :], ";")]
    groups = [(plain(text_of(unquoted(each[1]))), each[2].strip()) for each in found if each]
    are_whole = len(groups) == len(found) and all(name and _pieces(own, ",") for name, own in groups)
    if not (colon and groups and are_whole):
        fault = msg("`regroup` has {entry}. Give a column, a colon, and each group with its values, as in {example}.")
        example = option("regroup", ["visits: none=0; one=1; more=2,3,4"])
        raise InputError(fault.given(entry=quoted(entry), example=example), "regroup")
    return Groups(find_column(columns, unquoted(entry[:colon].strip()), "regroup"), groups)


def _members(groups: Groups, rows: Rows) -> tuple[dict[Level, str], list[Level]]:
    """The group of each level that is named, and every level that is not missing."""
    column = groups.column
    texts = {text: [unquoted(each) for each in _pieces(text, ",")] for _, text in groups.named}
    every = rows.all_levels(TallyKey(column))[0]
    named = [value for values in texts.values() for value in values]
    levels = [each for each in every if not rows.is_missing(column, each, named if _is_word(each) else ())]
    by_key = {each.key: each for each in levels}
    spelt = {key_of(name): name for name, _ in reversed(groups.named)}
    members: dict[Level, str] = {}
    for name, text in groups.named:
        group = spelt[key_of(name)]
        # A value may have a comma in it, as "Yes, daily" has. But 2,3 is two values unless one of them is not there.
        is_whole = not all(key_of(each) in by_key for each in texts[text]) and coding.find_level(levels, text)
        values = [text] if is_whole else texts[text]
        for value in values:
            level = by_key.get(key_of(value)) or coding.find_level(levels, value)
            if level is None:
                raise coding.no_such_value("regroup", column.name, value, levels)
            if members.setdefault(level, group) != group:
                fault = msg("`regroup` puts {value} in both {one} and {other}. Keep it in one.", value=quoted(value))
                raise InputError(fault.given(one=quoted(members[level]), other=quoted(group)), "regroup")
    # A value that is spelt as a group is named could not be told from it.
    members |= {each: spelt[key_of(each.name)] for each in levels if each not in members and key_of(each.name) in spelt}
    return members, levels


def _is_word(level: Level) -> bool:
    """Only such a level, as "unknown", is kept from being missing by being named."""
    return vocabulary.is_missing(level.key) or vocabulary.is_missing(key_of(level.label))


def _read_back(title: Text, members: Mapping[Level, str], order: Sequence[str]) -> Text:
    """A group that is one value under its own name is only named."""
    groups = {name: [each for each in members if members[each] == name] for name in members.values()}
    unchanged = {name for name, levels in groups.items() if [each.name for each in levels] == [name]}
    if len(unchanged) == len(groups):
        return msg(
            "The values of {column} were put in this order: {values}.", column=title, values=joined(*order, by="; ")
        )
    said = (
        name if name in unchanged else joined(name, "=", listed((each.shown for each in levels), "or"))
        for name, levels in groups.items()
    )
    return msg("{column} was regrouped: {groups}.", column=title, groups=joined(*said, by="; "))


def _blank_with_no(members: Mapping[Level, str], levels: Sequence[Level]) -> dict[Level, str]:
    """Where the groups are answers, a blank that means no is in the group of no."""
    names = list(dict.fromkeys(members.values()))
    says = vocabulary.answers([key_of(name) for name in names])
    if None in says:
        return {}
    no = next((name for name, is_yes in zip(names, says, strict=True) if not is_yes), "no")
    return {each: no for each in levels if each.text == coding.BLANK_AS_NO and each not in members}


def regrouped(groups: Groups, rows: Rows, title: Text) -> Regrouped:
    """The `rows` are counted by that column alone, and its note calls it by the `title`."""
    column = groups.column
    members, levels = _members(groups, rows)
    members |= _blank_with_no(members, levels)
    names = list(dict.fromkeys(members.values()))
    says = vocabulary.answers([key_of(name) for name in names])
    is_yes_no = set(says) == {True, False}
    order = sorted(names, key=lambda name: bool(says[names.index(name)])) if is_yes_no else names
    others = [each for each in levels if each not in members]
    taken = {key_of(name) for name in names}
    if clash := next((each for each in others if each.key in taken), None):
        fault = msg("`regroup` has a group named {name}, which is the code of {value}. Put that in a group too.")
        raise InputError(fault.given(name=quoted(clash.text), value=clash.shown), "regroup")
    key = TallyKey(column)
    every, places = rows.all_levels(key)
    cells, index = rows.cells(key)
    becomes = {
        key_of(cells[at]): members.get(every[place], every[place].text)
        for at, place in zip(index.tolist(), places.tolist(), strict=True)
        if every[place] in members or rows.means_no(column, key_of(cells[at]))
    }
    ranks = [[*order, None].index(members.get(each)) for each in levels]
    gone = {each.key for each in members} | taken
    defined = replace(
        column,
        labels={code: label for code, label in column.labels.items() if code not in gone},
        order=[*order, *(each.text for each in others)],
        order_is_rank=bool(column.order) and column.order_is_rank and ranks == sorted(ranks),
        categorical=True,
        first_is_reference=not is_yes_no,
    )
    text = _read_back(title, members, order)
    rest = msg("These kept their own level: {values}.", values=listed(each.shown for each in others)) if others else ""
    return Regrouped(
        defined,
        becomes,
        [*rows.notes, *left_ungrouped(column, list(members), others), Remark("regrouped", joined(text, rest))],
    )
