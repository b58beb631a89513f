"""A column of numbers cut into bands, at given points or at its quantiles."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from fourfold.data.columns.numeric import measurements_in
from fourfold.data.columns.rows import Rows
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.numerals import readings
from fourfold.data.parsing.selection import find_column, split
from fourfold.data.sources.source import TallyKey
from fourfold.errors import InputError
from fourfold.locales import keys
from fourfold.model.arrays import Floats
from fourfold.model.message import joined, listed, msg, option
from fourfold.model.remark import Remark
from fourfold.model.user_text import quoted

MOST_CUTS = 30
_QUANTILES = {"tertiles": 3, "quartiles": 4, "quintiles": 5}


@dataclass(frozen=True)
class Bands:
    """The `cuts`, or the number of equal `parts`; or both, once an engine has found its quantiles."""

    cuts: tuple[float, ...] = ()
    parts: int = 0


@dataclass(frozen=True, kw_only=True)
class BandedKey(TallyKey):
    """It is worked out from other keys: one for each cut, which an engine can fold, or else the whole column."""

    bands: Bands
    sources: tuple[TallyKey, ...]


def read_bands(columns: Sequence[Column], entries: Sequence[object]) -> dict[int, Bands]:
    found = {}
    for entry in map(str, entries):
        named = split(columns, entry, "bands")
        column = named.column if named else find_column(columns, entry.partition("=")[0], "bands")
        given = named.operand if named and named.operator == "=" else ""
        read = (readings(each.strip()).either for each in given.split(",", MOST_CUTS))
        cuts = tuple(math.nan if each is None else each for each in read)
        if column.place in found:
            raise InputError(msg("`bands` has {column} twice. Keep one.", column=quoted(column.name)), "bands")
        if parts := _QUANTILES.get(given.lower()):
            found[column.place] = Bands(parts=parts)
        elif len(cuts) <= MOST_CUTS and np.isfinite(cuts).all() and all(low < high for low, high in pairwise(cuts)):
            found[column.place] = Bands(cuts)
        else:
            fault = msg(
                "`bands` has {entry}. Give up to {most} rising cut points, as in {example}, or one of {quantiles}.",
                entry=quoted(entry),
                most=MOST_CUTS,
                example=option("bands", [f"{column.name}=18.5,25,30"]),
                quantiles=listed(_QUANTILES),
            )
            raise InputError(fault, "bands")
    return found


def neighbours(values: Floats, people: Floats, parts: int) -> tuple[Floats, Floats, Floats]:
    """The two values that each of NumPy's default quantiles lies between, and how far along it is."""
    order = np.argsort(values)
    ranks = np.cumsum(people[order])
    places = (ranks[-1] - 1) * np.arange(1, parts) / parts
    low, high = (values[order][np.searchsorted(ranks, each(places), side="right")] for each in (np.floor, np.ceil))
    return low, high, places % 1


def cuts_between(low: Floats, high: Floats, along: Floats) -> tuple[float, ...]:
    return tuple(np.unique(low + (high - low) * along).tolist())


def _names(cuts: Sequence[float], digits: int) -> list[str]:
    shown = [np.format_float_positional(cut, digits, fractional=False, trim="-") for cut in cuts]
    if len(set(shown)) < len(shown):
        return _names(cuts, digits + 1)
    return [keys.band(low, high) for low, high in pairwise([None, *shown, None])]


def add_bands(rows: Rows, key: BandedKey) -> None:
    """A value at a cut is in the band above it."""
    read = [
        rows.keeping_all(partial(measurements_in, rows, each, "bands", infinite=bool(each.cut), cut=each.cut))[0]
        for each in key.sources
    ]
    known = ~np.isnan(read[0])
    cuts = key.bands.cuts
    used = known & rows.is_data & (rows.frequency > 0)
    if not cuts:
        if np.unique(read[0][used]).size < 2:
            fault = msg("{column} does not vary, so it has no quantiles.", column=quoted(key.column.name))
            raise InputError(joined(fault, msg("Leave it out of `bands`.")), "bands")
        cuts = cuts_between(*neighbours(read[0][used], rows.frequency[used], key.bands.parts))
        read *= len(cuts)
    names = _names(cuts, 6 if key.bands.parts else 15)
    places = np.sum([values >= cut for values, cut in zip(read, cuts, strict=True)], axis=0)
    rows.derive(key, [*names, None], np.where(known, places, len(names)))
    if not key.bands.parts:
        text = msg("{column} was cut into the bands {bands}.")
    elif np.unique(places[used]).size < key.bands.parts:
        text = msg("{column} was cut at its quantiles, but tied values leave fewer bands than were asked for: {bands}.")
    else:
        text = msg("{column} was cut at its quantiles, into the bands {bands}.")
    filled = (names[place] for place in np.unique(places[known & rows.is_data]))
    rows.notes.append(Remark("bands", text.given(column=key.column.name, bands=listed(filled))))
