"""Ranges such as <5, 5-9 and 10-14, which the alphabet puts out of order."""

import math
import re
from collections.abc import Sequence

from fourfold.data.parsing.ages import read_ages
from fourfold.data.parsing.numerals import bounds, readings

_UNIT = re.compile(r"(?<=[\d+]) ?(?:[^\W\d]|%)[^\d]*$")
_MOST_RANGES = 200
_BAND = re.compile(r" to <")


def _ends(label: str) -> tuple[float, float] | None:
    number = readings(label).either
    return bounds(_BAND.sub("-", label)) if number is None else (number, number)


def range_order(labels: Sequence[str]) -> list[int]:
    """The places of the labels by their numbers, with any that has none after them.

    They stay as they are unless most are ranges or numbers, in one unit.
    """
    if len(labels) > _MOST_RANGES:
        return list(range(len(labels)))
    units = {found[0].strip().casefold().rstrip("s") for found in map(_UNIT.search, labels) if found}
    ends = [_ends(_UNIT.sub("", each)) if len(units) < 2 else None for each in labels]
    ages = [each and (each.start, each.end) for each in read_ages(labels)]
    best = max(ends, ages, key=lambda found: sum(map(bool, found)))
    unread = [label for label, own in zip(labels, best, strict=True) if not own]
    if 2 * len(unread) >= len(labels) or any(map(str.isdigit, "".join(unread))):
        return list(range(len(labels)))
    return sorted(range(len(labels)), key=lambda place: best[place] or (math.inf, math.inf))
