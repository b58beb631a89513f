"""Rows gathered into people, for files with a row for each visit or event."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fourfold.data.columns.coding import Level
from fourfold.data.columns.evaluation import Evaluation
from fourfold.data.columns.records import Variable
from fourfold.data.columns.rows import Rows
from fourfold.data.columns.timing import late_entry
from fourfold.data.columns.variables import VariableReader
from fourfold.data.parsing.selection import Selection
from fourfold.data.parsing.vocabulary import BLANKS, key_of, text_of
from fourfold.data.sources.source import TallyKey
from fourfold.errors import InputError
from fourfold.model.arrays import Floats, Indices, Mask
from fourfold.model.message import joined, msg, plural
from fourfold.model.remark import Remark, caution
from fourfold.model.user_text import quoted

_FEWEST_REPEATED = 5


class Gathered(NamedTuple):
    """An entry for each person. `outcomes`, with any competing event last, and `time` are from all their rows."""

    rows: Rows
    outcomes: list[Variable] | None
    time: Floats | None


def _rank(rows: Rows, key: TallyKey, level: Level) -> int:
    """A value comes first, then a word such as "unknown", and then a blank."""
    if level.key in BLANKS:
        return 2
    return 1 if rows.is_missing(key.column, level) else 0


def _one_value(rows: Rows, key: TallyKey, who: Indices, used: Mask, ids: Sequence[Level]) -> Indices:
    """Each person's cell, by `_rank`. Two different values for one person are refused."""
    cells, index = rows.cells(key)
    keys = list(map(key_of, cells))
    index = index[used]
    levels = (Level(each, each, key.column.labels.get(each), 0) for each in keys)
    rank = np.array([_rank(rows, key, each) for each in levels], dtype=int)
    order = np.lexsort((rank[index], who))
    chosen: Indices = index[order][np.unique(who[order], return_index=True)[1]]
    same = np.unique(keys, return_inverse=True)[1]
    clashes = np.flatnonzero((rank[index] == 0) & (same[index] != same[chosen[who]]))
    if clashes.size:
        clash = clashes[np.argmin(who[clashes])]
        fault = plural(
            "{column} differs between the rows of {count:,} person: {person} has both {one} and {other}.",
            "{column} differs between the rows of {count:,} people: {person} has both {one} and {other}.",
            np.unique(who[clashes]).size,
            column=quoted(key.column.name),
            person=quoted(ids[who[clash]].text),
            one=quoted(text_of(cells[chosen[who[clash]]])),
            other=quoted(text_of(cells[index[clash]])),
        )
        raise InputError(joined(fault, msg("Correct it, or choose the rows that count with `where`.")), "person")
    return chosen


def _time_notes(name: str, who: Indices, lengths: Floats, sizes: Floats) -> Iterator[Remark]:
    """Some files give a person's whole follow-up again on each of their rows."""
    several = np.bincount(who, sizes)[who] > 1
    people = np.unique(who[several])
    pairs = np.unique(np.c_[who, lengths][several], axis=0)
    if len(pairs) == people.size >= _FEWEST_REPEATED and np.unique(lengths[several]).size > 2:
        yield caution(
            "time_repeated",
            msg("{column} is the same on all the rows of each person, and was added up over them.", column=name),
            msg("If it is their whole follow-up, the person-time is too large and the rates too low."),
            msg("The survival design takes it once for each person."),
        )


def _ends_of_follow_up(read: VariableReader, who: Indices, endings: Sequence[Evaluation]) -> tuple[Mask, Mask]:
    """Whether each row starts a person's follow-up, and whether it ends it.

    A row with no event is continued by one that enters when it ends, as in follow-up that was split at some times.
    """
    rows = read.rows
    time = rows.keeping_all(read.follow_up)[0]
    entry = rows.keeping_all(lambda: late_entry(read.request, rows, time))[0]
    goes_on = rows.kept & (time > entry) & (rows.sizes == 1)
    goes_on &= np.all([known & (each.values == 0) for each, known in endings], axis=0)
    order = np.flatnonzero(rows.kept)
    order = order[np.lexsort((time[order], entry[order], who[order]))]
    earlier, later = order[:-1], order[1:]
    joins = (
        (who[earlier] == who[later]) & goes_on[earlier] & np.isclose(time[earlier], entry[later], rtol=1e-10, atol=0)
    )
    is_first, is_last = np.ones((2, who.size), dtype=bool)
    is_first[later[joins]] = False
    is_last[earlier[joins]] = False
    return is_first, is_last


def gather(read: VariableReader, exposures: Sequence[Selection]) -> Gathered:
    """A person is a case if any of their rows is, and is unknown only if all are."""
    request = read.request
    rows = read.rows
    column = request.columns["person"]
    levels, places = rows.levels(request.single("person"), identifier=True)
    used = rows.kept.copy()
    present, who = np.unique(places[used], return_inverse=True)

    def by_person(values: Floats | Mask) -> Floats:
        return np.bincount(who, values[used], present.size).astype(np.float64)

    constant = [*exposures, *request.strata, *request.by, *request.adjust, request.modifier]
    by_row = []
    if request.numeric_outcome:
        constant += request.outcomes
    else:
        by_row = [read.evaluate(each) for each in [*request.outcomes, request.competing] if each]
    timed = rows.keeping_all(read.follow_up) if request.sums_time else None
    singles = [each for each in request.columns if each != "person" and not (timed and each in ("time", "start"))]
    keys = [*request.keys_of(constant), *map(request.single, singles)]
    ids = [levels[place] for place in present]
    taken_from = dict.fromkeys(keys, used)
    if "entry" in request.columns:
        is_first, is_last = _ends_of_follow_up(read, places, by_row)
        taken_from |= {request.single("entry"): used & is_first, request.single("time"): used & is_last}
    chosen = {key: _one_value(rows, key, who[own[used]], own, ids) for key, own in taken_from.items()}
    people = rows.gathered(by_person(rows.sizes), chosen)
    text = plural(
        "By {column}, the {rows:,} rows are of {count:,} person. Anyone who has no row is not counted.",
        "By {column}, the {rows:,} rows are of {count:,} people. Anyone who has no row is not counted.",
        present.size,
    )
    people.notes.append(Remark("people", text.given(column=column.name, rows=int(people.sizes.sum()))))
    lacking = msg("{count:,} belonging to people with no value of {column}")
    outcomes: list[Variable] = []
    time = None
    for variable, known in by_row:
        unknown = by_person(known) == 0
        had_event = outcomes[0].values > 0 if outcomes else False
        people.leave_out(unknown & np.logical_not(had_event), lacking.given(column=variable.column.name))
        cases = by_person(known & (variable.values > 0)) > 0
        outcomes.append(replace(variable, values=cases.astype(np.float64), blanks=int(people.sizes[unknown].sum())))
    if timed:
        lengths, known = timed
        name = request.columns["time"].name
        people.leave_out(by_person(known) == 0, lacking.given(column=name))
        people.notes += _time_notes(name, who[known[used]], lengths[used & known], rows.sizes[used & known])
        time = by_person(np.where(known, lengths, 0) * rows.sizes)
    return Gathered(people, outcomes or None, time)


def shared_within_people(read: VariableReader, met: Mask, known: Mask) -> tuple[Mask, Mask]:
    """Of a condition that is about people and not rows, such as an age that only the first row has.

    A row for which it is unknown then goes with that person's other rows.
    """
    key = read.request.single("person")
    (levels, who), has_id = read.rows.keeping_all(lambda: read.rows.levels(key, identifier=True))
    yes, no = (np.bincount(who[has_id], each[has_id], len(levels) + 1) > 0 for each in (met & known, ~met & known))
    filled = has_id & ~known & (yes | no)[who]
    if (yes & no).any() or not no.any() or not filled.any():
        return met, known
    text = msg("Where a row lacks the values that the rows were chosen by, it goes with that person's other rows.")
    read.rows.notes.append(Remark("where_by_person", text))
    return np.where(filled, yes[who], met), known | filled
