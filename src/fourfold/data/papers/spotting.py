"""Where a text has claims. Every pattern is of bounded length, so the time is linear in the text."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from fourfold.data.papers import notation
from fourfold.data.papers.claims import Claim, Pair
from fourfold.data.papers.notation import ADJUSTED, LEVEL, NAMES, P_VALUE, RANGE, SIGNED, WORD, Printed

NAME = re.compile(
    rf"(?<!\w)(?P<before>{ADJUSTED} |a(?=[A-Z])|A(?=OR|HR|PR))?(?:(?i:crude|unadjusted) |c(?=[A-Z]))?(?:"
    + "|".join(rf"(?P<{key}>(?i:{words})|{capitals})" for key, (capitals, words) in NAMES.items())
    + rf")s?(?![^\W\d])(?P<after> {ADJUSTED})?(?:\s?[(\[](?P<aside>[^()\[\]\d\t|]{{2,20}})[)\]])?"
)
_ANY_LEVEL = re.sub(r"\?P<\w+>", "?:", f"(?:{LEVEL.pattern})")
_UNIT = r"(?:\s?(?:[%‰]|percent(?:age)?(?: points?)?|punti percentuali|pp\b|(?:per |/)1[0,. ]{1,7}0\b))"
_BARE_VALUE = rf"(?<![\w.,/-])(?P<value>{SIGNED})"
_VALUE = re.compile(
    rf"(?:\s?[(\[]{_ANY_LEVEL}[)\]])?"
    rf"(?P<about> (?:for|with|of|in|among|versus|vs\.?|con|per|di|del|nel)(?: {WORD}){{1,9}}?)??"
    r"[\s,:=\]]{0,4}(?:(?:was|is|of|were|era|è(?: (?:stat|risultat)[oa])?(?: (?:di|pari a))?|pari a|di|là) )?"
    rf"(?!{_ANY_LEVEL})(?P<value>{SIGNED})(?P<unit>{_UNIT})?",
    re.IGNORECASE,
)
_VALUE_BEFORE = re.compile(rf"{_BARE_VALUE}(?P<unit>{_UNIT}) $")
_UNNAMED = re.compile(
    rf"{_BARE_VALUE}(?P<unit>{_UNIT}|\s?[^\W\d][\w/]{{0,10}}(?=[,;]?\s?[(\[]?(?:[89]\d|IC|CI)))?", re.IGNORECASE
)
# A step of the exposure, or the p-value, may come between a value and limits that are named as such.
_LIMITS = re.compile(
    rf"(?:(?: per \S{{1,9}}(?: [^\s(\[,;]{{1,12}}){{0,2}}?|[,;] ?{P_VALUE.pattern})?(?: with an?)?[\s,;(\[]{{0,4}}"
    rf"(?P<level>{_ANY_LEVEL})[\s,;:=)]{{0,3}}[(\[]?(?:(?:from|of|da|từ) )?"
    rf"|\s?[(\[]|\s?[,;]\s(?={SIGNED}%?\s?(?:to\s|-))){RANGE}(?P<unit>{_UNIT})?",
    re.IGNORECASE,
)
_P = re.compile(rf"{P_VALUE.pattern}(?P<purpose> (?:for|per) (?!superiorit)(?:(?:the|la) )?[a-z-]{{2,20}})?", re.I)
_THEN_P = re.compile(rf"[\s,;)\](\[]{{0,5}}{_P.pattern}", re.IGNORECASE)
_NOT_OF_RISKS = re.compile(r"(?i)\b(?:mean|median|standardi[sz]ed|media|mediana|population) (?:\w{1,20} )?$")
_NOT_A_VALUE = re.compile(r"\s?(?:to\s|-)-?\d|[ -](?:day|week|month|year)s?\b(?!.{0,3}[89]\d)")
_BROKEN_NUMBER = re.compile(r"[.,]\d|(?<![.,]\d)(?<![.,]\d\d)\. \d")
_LONGEST_SENTENCE = 600


@dataclass(frozen=True)
class Spot:
    start: int
    end: int
    outcome: str = field(default="", kw_only=True)


@dataclass(frozen=True)
class ClaimSpot(Spot):
    claim: Claim
    about: str = ""  # its own words, as in "for stroke", which may not be what the counts beside it are for
    guessed: bool = False  # its measure, or that its three figures go together, is not printed beyond doubt
    pairs: Sequence[Pair] = ()  # those that it may be about, the likeliest first
    beside: bool = False  # the first pair is worth showing even if it does not give the claim
    control_is_second: bool = False  # so a ratio of the first pair has only one right way up
    shares: tuple[Printed, Printed] | None = None  # two percentages beside it


Located = TypeVar("Located", bound=Spot)


def without_overlaps(spots: Iterable[Located | None], taken: Iterable[Spot] = ()) -> list[Located]:
    """In the order of the text. Of two that overlap, the one given first is kept."""
    covered, kept = {place for each in taken for place in range(each.start, each.end)}, []
    for spot in filter(None, spots):
        if covered.isdisjoint(range(spot.start, spot.end)):
            covered.update(range(spot.start, spot.end))
            kept.append(spot)
    return sorted(kept, key=lambda spot: spot.start)


def within(spots: Sequence[Located], span: Spot) -> Sequence[Located]:
    first, last = (bisect_left(spots, edge, key=lambda spot: spot.start) for edge in (span.start, span.end))
    return spots[first:last]


def named(name: re.Match[str]) -> Claim:
    """The claim that a match of NAME begins."""
    measure = next(key for key in NAMES if name[key])
    is_adjusted = name["before"] or name["after"] or re.match(ADJUSTED, name["aside"] or "")
    return Claim(measure, adjusted=bool(is_adjusted), says_benefit="NNTB" in name[0])


def with_figures(claim: Claim, value: str, limits: re.Match[str] | None, unit: str) -> Claim | None:
    texts = [value, *(limits.group("lower", "upper") if limits else ())]
    if claim.is_ratio:  # a dash before its limit is punctuation
        texts[1:] = [each.lstrip("-") for each in texts[1:]]
    found = [each for text in texts if (each := notation.read_printed(text, thousands=claim.counts_people))]
    if len(found) < len(texts) or (claim.is_ratio and value.startswith("-")):
        return None
    ends = (found[1], found[2]) if limits else None
    return replace(claim, value=found[0], limits=ends, scale=notation.scale_in(unit))


def looks_like_ratio(claim: Claim) -> bool:
    """HR is also a heart rate and RR a rate of breathing, but those are larger, and seldom have decimals."""
    return claim.is_ratio and bool(claim.value and claim.value.unit < 1 and claim.value.value < 30)


def is_within(claim: Claim) -> bool:
    """Whether it has a value that lies between its limits."""
    figures = [each.value for each in claim.figures]
    return len(figures) == 3 and figures[1] <= figures[0] <= figures[2]


def _completed(text: str, spot: ClaimSpot, value: re.Match[str]) -> ClaimSpot | None:
    """With its value, and any limits and p-value that follow it."""
    limits = _LIMITS.match(text, spot.end)
    unit = (value["unit"] or "") + ((limits and limits["unit"]) or "")
    end = limits.end() if limits else spot.end
    claim = with_figures(spot.claim, value["value"], limits, unit)
    if not claim or (claim.is_ratio and (value["unit"] or not (limits or looks_like_ratio(claim)))):
        return None
    is_plain = looks_like_ratio(claim) or (bool(LEVEL.search(text, spot.start, end)) and not spot.about)
    is_broken = bool(limits and _BROKEN_NUMBER.match(text, limits.end("upper")))
    guessed = spot.guessed or is_broken or not is_plain or (claim.is_ratio and bool(unit))
    if (p := _THEN_P.match(text, end)) and p["sign"] and not p["purpose"]:
        end = p.end()
    piece = text[spot.start : end]
    claim = replace(claim, level=notation.level_in(piece), p=notation.p_in(text[spot.end : end]))
    is_open = sum(map(piece.count, "([")) > sum(map(piece.count, ")]"))
    end += is_open and text[end : end + 1] in (")", "]")
    return replace(spot, end=end, claim=claim, guessed=guessed)


def _named_at(text: str, name: re.Match[str]) -> ClaimSpot | None:
    before = max(name.start() - 40, 0), name.start()
    if (value := _VALUE.match(text, name.end())) and not _NOT_A_VALUE.match(text, value.end()):
        spot = ClaimSpot(name.start(), value.end(), named(name), (value["about"] or "").strip())
    elif value := _VALUE_BEFORE.search(text, *before):
        spot = ClaimSpot(value.start(), name.end(), named(name), guessed=True)
    else:
        return None
    found = _completed(text, spot, value)
    if not found or found.claim.measure != "risk_difference":
        return found
    # A plain "difference" may be of anything.
    is_percentage = found.claim.scale and (found.claim.limits or not spot.guessed)
    is_of_risks = is_percentage or re.search("(?i:ris[kc]|nguy)|[A-Z]{2}", name["risk_difference"])
    if is_of_risks and not _NOT_OF_RISKS.search(text, *before):
        return found
    guessed = found.guessed or bool(
        re.search(r"[1-9]\d*[,. ]\d{3}\b", text[found.start : found.end])
    )  # it may be thousands
    other = replace(found.claim, measure="estimate")
    return replace(found, claim=other, guessed=guessed) if other.limits else None


def _unnamed(text: str, names: list[re.Match[str]]) -> Iterator[ClaimSpot]:
    """Values with limits. One with no unit may be of the ratio that its sentence last named."""
    ratios = [name for name in names if named(name).is_ratio]
    for value in _UNNAMED.finditer(text):
        if not (limits := _LIMITS.match(text, value.end())):
            continue
        claim = Claim("estimate") if limits["level"] else None
        place = bisect_left(ratios, value.start(), key=lambda name: name.end() - 1)
        if place and not value["unit"] and re.fullmatch(r"\d*[.,]\d+", value["value"]) and "-" not in limits["lower"]:
            since = text[ratios[place - 1].end() : value.start() + 1]
            if len(since) < _LONGEST_SENTENCE and not re.search(r"\.\s[A-Z]", since):
                claim = named(ratios[place - 1])
        spot = claim and _completed(text, ClaimSpot(*value.span(), claim, guessed=True), value)
        if spot and (is_within(spot.claim) or spot.claim.measure != "estimate"):
            yield spot


def claims_in(text: str) -> list[ClaimSpot]:
    names = list(NAME.finditer(text))
    spots = [*(_named_at(text, name) for name in names), *_unnamed(text, names)]
    for match in _P.finditer(text):
        if match["sign"] and (p := notation.p_in(match[0])) and p[1].value <= 1:
            spots.append(ClaimSpot(*match.span(), Claim("p", p=p), (match["purpose"] or "").strip()))
    return without_overlaps(spots)
