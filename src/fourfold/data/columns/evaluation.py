"""Conditions decided for every row. One is unknown only if a missing value could change it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fourfold.data.columns.naming import Side
from fourfold.data.columns.records import Variable
from fourfold.data.columns.rows import Rows
from fourfold.data.parsing.conditions import is_long
from fourfold.data.parsing.expression import by_halves
from fourfold.data.parsing.selection import Selection
from fourfold.locales import say
from fourfold.model.arrays import Mask
from fourfold.model.message import Text, Worded, joined, msg
from fourfold.model.remark import Remark

_JOINS = {"and": msg("{one} and {other}"), "or": msg("{one} or {other}")}
_DEFINITIONS = {
    "outcome": msg("A person is a case if {meaning}."),
    "exposure": msg("A person is exposed if {meaning}."),
    "where": msg("A row was analysed only if {meaning}."),
}
_SHORT_NAMES = {
    "outcome": (msg("the defined outcome"), msg("case by the definition"), msg("not a case")),
    "exposure": (msg("the defined exposure"), msg("exposed by the definition"), msg("not exposed")),
}


class Evaluation(NamedTuple):
    """The variable's values count only where they are `known`."""

    variable: Variable
    known: Mask


def combined(selection: Selection, parts: Sequence[Evaluation]) -> Evaluation:
    true, false = (np.array([(each.values == side) & known for each, known in parts]) for side in (1, 0))
    words = [
        joined("(", each.meaning, ")", by="")
        if part.operator in _JOINS and selection.operator != "not"
        else each.meaning
        for part, (each, _) in zip(selection.parts, parts, strict=True)
    ]
    if selection.operator == "not":
        met, unmet = false[0], true[0]
        meaning: Text = msg("not ({condition})", condition=words[0])
    else:
        met, unmet = (true.all(0), false.any(0)) if selection.operator == "and" else (true.any(0), false.all(0))
        join = _JOINS[str(selection.operator)]
        meaning = by_halves(lambda one, other: join.given(one=one, other=other), words)
    column = selection.column
    yes: Text = selection.label
    no: Text = msg("not ({condition})", condition=yes)
    key = Worded(str(yes), yes)  # which English shows without the user's labels
    spelt: tuple[Text, Text] = key, msg("not ({condition})", condition=key)
    if is_long(selection) and selection.option in _SHORT_NAMES:
        title, yes, no = _SHORT_NAMES[selection.option]
        column = replace(column, name=say(title))
        spelt = yes, no
    blank_in = tuple(dict.fromkeys(name for each, _ in parts for name in each.blank_columns))
    sides = Side(yes, spelt[0], spelt[0]), Side(no, spelt[1], spelt[1])
    return Evaluation(Variable(column, met.astype(np.float64), sides, meaning=meaning, blank_in=blank_in), met | unmet)


def rows_meeting(yes: int, no: int, unknown: int) -> Text:
    return msg(
        "Rows that met it: {yes:,}; that did not: {no:,}; unknown: {unknown:,}.", yes=yes, no=no, unknown=unknown
    )


def read_back(rows: Rows, selection: Selection, meaning: Text, met: Mask, known: Mask) -> Remark:
    """The condition in words, with the rows on each side of it."""
    yes, no, unknown = (int(rows.sizes[each & rows.is_data].sum()) for each in (met & known, ~met & known, ~known))
    definition = _DEFINITIONS.get(selection.option, msg("People were grouped by whether {meaning}."))
    text = joined(definition.given(meaning=meaning), rows_meeting(yes, no, unknown))
    code = "where" if selection.option == "where" else "condition"
    return Remark(code, text, aside=selection.is_unasked)
