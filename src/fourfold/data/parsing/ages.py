"""Age groups as people label them: 0-4, 0 to 4 years, <1, 85+, 85 e oltre."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from fourfold.data.parsing.vocabulary import OLDEST, bare, key_of

_YEARS = re.compile(
    r"\b(aged?s?|years?( old| of age)?|yrs?|y|ann[io]|eta|tuoi|anos?|ans?|jahren?|from|da|de|tu|von)\b|\by(?=[\d_])"
)
_NUMBER = r"(\d{1,3})"
_TO = r"(?:-+|–|—|_|to|a|al|den|bis|thru|through)"
_RANGE = rf"{_NUMBER} ?{_TO} ?{_NUMBER}"
_AND_OVER = (
    r"\+|plus|tro len|(?:and|or|&|e|ed|o|y|ou|et|und) ?(?:over|older|above|up|more|oltre|piu|mas|mais|plus|mehr)"
)
_AND_UNDER = r"(?:and|or|e|o) ?(?:under|younger|less|below|meno)|tro xuong"


class AgeBand(NamedTuple):
    """From the birthday at `start` to the day before that at `end`."""

    start: float
    end: float

    def holds(self, other: "AgeBand") -> bool:
        return self.start <= other.start and other.end <= self.end

    @property
    def label(self) -> str:
        if math.isinf(self.end):
            return f"{self.start:g}+"
        return f"{self.start:g}" if self.end == self.start + 1 else f"{self.start:g}-{self.end - 1:g}"


# Each form of label, with what its numbers need adding to make a start and an end. None is an open end.
_FORMS: list[tuple[str, int | None, int | None]] = [
    (rf"{_NUMBER} ?{_TO} ?(?:<|under|unter) ?{_NUMBER}", 0, 0),
    (rf"\[ ?{_NUMBER} ?[,;] ?{_NUMBER} ?[)\[]", 0, 0),
    (rf"\[ ?{_NUMBER} ?[,;] ?{_NUMBER} ?\]", 0, 1),
    (rf"\( ?{_NUMBER} ?[,;] ?{_NUMBER} ?\]", 1, 1),
    (_RANGE, 0, 1),
    (rf"(?:<|_lt|under|less than|below|younger than|meno di|sotto(?: i)?|duoi|menos|moins|unter) ?{_NUMBER}", None, 0),
    (rf"(?:<=|≤|up to|fino a) ?{_NUMBER}", None, 1),
    (rf"{_NUMBER} ?(?:{_AND_UNDER})", None, 1),
    (rf"(?:>=|≥|_ge|\[) ?{_NUMBER}(?: ?, ?inf[)\]])?", 0, None),
    (rf"{_NUMBER} ?(?:{_AND_OVER})", 0, None),
]
_OVER = re.compile(rf"(?:>|over|above|older than|more than|oltre(?: i| gli)?|piu di|tren) ?{_NUMBER}")


def _words(label: str) -> str:
    spaced = re.sub(r"(?<=\d)(?=[a-z])", " ", bare(key_of(label)))
    return " ".join(_YEARS.sub(" ", spaced).split())


def _band(words: str) -> AgeBand | None:
    if re.fullmatch(r"\d{1,3}(\.\d+)?", words):
        age = math.floor(float(words))
        return AgeBand(age, age + 1)
    if found := _OVER.fullmatch(words):
        return AgeBand(int(found[1]) + 1, math.inf)
    for form, to_start, to_end in _FORMS:
        if found := re.fullmatch(form, words):
            first = int(found[1])
            last = int(found.groups()[-1])
            return AgeBand(0 if to_start is None else first + to_start, math.inf if to_end is None else last + to_end)
    return None


def read_ages(labels: Sequence[str]) -> list[AgeBand | None]:
    """None for a label that is no age group. The labels settle each other: "0-5" ends at 5 if "5-10" follows."""
    words = list(map(_words, labels))
    bands = [band if band and band.start < band.end and band.start <= OLDEST else None for band in map(_band, words)]
    starts = {band.start for band, text in zip(bands, words, strict=True) if band and not _OVER.fullmatch(text)}
    ranges = [band for band, text in zip(bands, words, strict=True) if band and re.fullmatch(_RANGE, text)]
    if ranges and all(band.end not in starts for band in ranges) and any(band.end - 1 in starts for band in ranges):
        bands = [band._replace(end=band.end - 1) if band and band in ranges else band for band in bands]
    ends = {band.end for band in bands if band}
    for place, (band, text) in enumerate(zip(bands, words, strict=True)):
        # After "55-64", "over 65" starts at 65.
        if band and _OVER.fullmatch(text) and band.start - 1 in ends and band.start not in ends:
            bands[place] = band._replace(start=band.start - 1)
    return bands


def age_order(labels: Sequence[str]) -> list[int]:
    """The places of the labels from young to old, or as they stand if they are not all ages."""
    bands = [*filter(None, read_ages(labels))]
    places = list(range(len(labels)))
    return sorted(places, key=bands.__getitem__) if len(bands) == len(labels) else places
