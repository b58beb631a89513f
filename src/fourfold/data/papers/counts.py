"""Where prose has counts and percentages, and the group sizes that it gives once and then leaves out."""

import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product

from fourfold.data.papers.claims import Pair
from fourfold.data.papers.notation import DECIMAL, PERCENT, START, WHOLE, WORD, Printed, read_printed
from fourfold.data.papers.spotting import Spot, without_overlaps

Group = tuple[int, int]  # events and total

_ENGLISH = "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen"
_ITALIAN = "uno due tre quattro cinque sei sette otto nove dieci undici dodici tredici quattordici quindici sedici"
_UNITS = f"zero {_ENGLISH} eighteen nineteen", f"nessuno {_ITALIAN} diciassette diciotto diciannove venti", "none"
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_WORDS = {word: number for words in _UNITS for number, word in enumerate(words.split())}
_WORDS |= {word: 10 * number for number, word in enumerate(_TENS.split(), 2)}
_ONE_WORD = rf"(?a:{'|'.join(_WORDS)})\b"
_IN_WORDS = rf"(?<!hundred\s)(?<!hundred\sand\s)(?<!-){_ONE_WORD}(?:[ -]{_ONE_WORD})?(?![ -](?:hundred|thousand))"
_NOT_PEOPLE = (
    r"(?!\s?(?:[/%]|mm\s?hg|mg\b|ml\b|(?:person|patient|anni)[- ](?:years?|days|months|persona)"
    r"|-?(?:hour|day|week|month|year)s?\b|giorni|mesi|anni))"
)
_NUMBER = rf"[1-9]\d{{0,2}}(?: \d{{3}}){{1,3}}(?![\d%]|[.,]\d)|{WHOLE}|{_IN_WORDS}"
_COUNT = rf"(?P<count>{_NUMBER})"
_TOTAL = rf"(?P<total>{_NUMBER}){_NOT_PEOPLE}"
_SHARE = rf"(?P<share>{DECIMAL}){PERCENT}"
_OF = r"(?:\s?/\s?|\s(?:(?:out\s)?of(?:\sthe)?|su(?:i|gli|lle)?|dei|degli|delle|di)\s)"
_PEOPLE = r"(?:\s(?:patients|participants|subjects|pazienti|soggetti|women|men|children|infants|casi))?"
_ITS_SHARE = rf"(?:(?P<between>(?:\s{WORD}){{0,10}}?);?\s?[(\[]|,\s?){_SHARE}(?:[)\]]|(?=[;,]| \([89]))"
# From the fullest form to the barest.
_FORMS = [
    re.compile(START + pattern, re.IGNORECASE)
    for pattern in (
        rf"{_SHARE}\s?[(\[](?:n\s?=\s?)?{_COUNT}{_OF}{_TOTAL}(?=(?:\s{WORD}){{0,3}}[)\];]|,\s(?!\d[\d.]{{0,5}}\s?%[;)]))",
        rf"{_COUNT}(?:\s{WORD}){{0,2}}?\s?[(\[]{_SHARE}[)\]]{_OF}{_TOTAL}",
        rf"{_COUNT}(?:{_PEOPLE}{_OF}|\s(?:cases|deaths)\samong\s){_TOTAL}(?:{_PEOPLE}{_ITS_SHARE})?",
        rf"{_SHARE}{_OF}{_TOTAL}",
        rf"{_SHARE}\s?[(\[]n\s?=\s?{_COUNT}[)\]]",
        rf"{_COUNT}{_NOT_PEOPLE}{_PEOPLE}(?![^(\[]{{0,60}}\s{_IN_WORDS}\s?[(\[]){_ITS_SHARE}",
        rf"(?<![<>≤≥-]){_SHARE}(?!\s?(?:C\.?I|I\.?C|confidence))",
        rf"(?P<share>{DECIMAL})(?= vs\.? {DECIMAL}%)",
    )
]
# These make a percentage a threshold or a change, and a fraction two names, as in "HPV 16/18".
_OTHER_SENSE = re.compile(
    r"(?:[<>≤≥~±-]|(?i:\b(?:below|above|over|under|than|least|by|about|nearly|almost|oltre))) ?(?=[\d.,]+ ?%)"
    r"|(?:[A-Z]{2}|(?i:type|grade|stage|day|week|exon)s?)[ -](?=\d\d?/\d\d?\b)"
)
_OF_A_GROUP = re.compile(r"\s(?:in\s(?:\S+\s){1,3}(?:group|arm)|(?:given|assigned\sto|receiving|nel\sgruppo)\s\S+|\S+)")
_SIZE = re.compile(
    rf"(?i)(?:(?P<named>\bn\s?=\s?)|(?P<total>\bof\s|/))?(?<![\d.,])(?P<size>{WHOLE})(?!\s?%)"
    r"(?=(?P<assigned>\s(?:[a-z]{1,12}\s){0,3}?(?:assigned|allocated|randomi[sz]ed|received|to|assegnat\w|al?)\s[a-z])?)"
)
_LONGEST_GRADING = 5
_MOST_SIZES_TRIED = 3


@dataclass(frozen=True)
class CountSpot(Spot):
    """Its count, its total or its share may be missing. It is `doubtful` if they may not be of one another."""

    count: int | None
    total: int | None
    share: Printed | None
    doubtful: bool = False

    @property
    def percentage(self) -> float:
        return 100 * (self.count or 0) / (self.total or 1)

    @property
    def possible_totals(self) -> range:
        """Those of which its count is its share."""
        if not (self.count and self.share and self.share.ends[0] > 0):
            return range(0)
        most, least = (100 * self.count / end for end in self.share.ends)
        return range(max(math.ceil(least - 1e-9), self.count), math.floor(most + 1e-9) + 1)

    @property
    def adds_up(self) -> bool:
        return bool(self.share and self.total and self.count is not None and self.share.shows(self.percentage))


def whole(text: str | None) -> int | None:
    if text is None:
        return None
    digits = re.sub(r"\D", "", text)
    return int(digits) if digits else sum(_WORDS[word] for word in re.split("[ -]", text.lower()))


def _count_at(text: str, match: re.Match[str]) -> CountSpot | None:
    parts = match.groupdict()
    start = match.start()
    count, total = whole(parts.get("count")), whole(parts.get("total"))
    share = read_printed(parts["share"]) if parts["share"] else None
    if total == 0 or (total and count and count > total) or (count is None and not (share and share.value <= 100)):
        return None
    spot = CountSpot(*match.span(), count, total, share)
    if spot.adds_up:
        return spot
    if count and total and total <= _LONGEST_GRADING:  # as in "grade 3/4"
        return None
    # After other words than a group's name, a percentage is taken for that of the counts only if it is close.
    is_apart = bool(parts.get("between")) and not (total and _OF_A_GROUP.fullmatch(parts["between"]))
    is_close = bool(share and total and abs(spot.percentage - share.value) < 6)
    is_loose = any(each.end() == start for each in _OTHER_SENSE.finditer(text, max(start - 9, 0), match.end()))
    is_split = bool(re.match(r"\d+ ", parts.get("count") or ""))  # "1 391" may be the end of "week 1", and 391
    return replace(spot, doubtful=is_loose or is_split or (is_apart and not is_close))


def counts_in(text: str, claims: Iterable[Spot]) -> list[CountSpot]:
    return without_overlaps((_count_at(text, match) for form in _FORMS for match in form.finditer(text)), claims)


class Sizes:
    """Any whole number in a text may be the size of a group, and some are stated to be."""

    def __init__(self, text: str) -> None:
        found = [(whole(each["size"]) or 0, each) for each in _SIZE.finditer(text)]
        self._all = sorted({size for size, _ in found})
        self._stated = sorted({size for size, each in found if each["named"] or each["total"] or each["assigned"]})
        self._order = {size: place for place, (size, _) in reversed(list(enumerate(found)))}
        arms = [size for size, each in found if each["named"]] or [size for size, each in found if each["assigned"]]
        if len(arms) == 3:  # one may be everyone
            arms = [size for size in arms if 2 * size != sum(arms)]
        self._arms = arms if len(arms) == 2 and all(arms) else []

    def is_of_more(self, spot: CountSpot) -> bool:
        """Whether its percentage is of some much larger group in the text."""
        return any(size > 1.5 * (spot.total or 0) for size in self._among(self._all, spot.possible_totals))

    def pairings(self, first: CountSpot, second: CountSpot) -> list[Pair]:
        """The likeliest first. Groups of nearly one size fit each other's percentages, and are taken as they came."""
        pairs = list(product(self._groups(first), self._groups(second)))
        if not pairs and self._arms and first.share and second.share:
            # Counts made from percentages fit too many tables to try any sizes but those of the only two groups.
            for one, other in (self._arms, self._arms[::-1]):
                pairs += product(_of_share(first.share, one), _of_share(second.share, other))
        pairs.sort(key=lambda pair: self._order.get(pair[0][1], 0) >= self._order.get(pair[1][1], 0))
        return [one + other for one, other in pairs]

    @staticmethod
    def _among(sizes: list[int], totals: range) -> list[int]:
        return sizes[bisect_left(sizes, totals.start) : bisect_right(sizes, totals.stop - 1)][:_MOST_SIZES_TRIED]

    def _groups(self, spot: CountSpot) -> list[Group]:
        if spot.count is not None and spot.total:
            return [(spot.count, spot.total)]
        if spot.share and spot.total:
            return _of_share(spot.share, spot.total)
        if not (spot.share and spot.count):
            return []
        totals = spot.possible_totals
        sizes = self._among(self._stated, totals)
        if not sizes and not spot.doubtful:
            sizes = list(totals) if len(totals) == 1 else self._among(self._all, totals)
        return [(spot.count, size) for size in sizes]


def _of_share(share: Printed, total: int) -> list[Group]:
    """The count that a percentage stands for, if only one does."""
    nearest = round(share.value * total / 100)
    fitting = [each for each in range(nearest - 1, nearest + 2) if share.shows(100 * each / total)]
    return [(nearest, total)] if fitting == [nearest] and nearest <= total else []
