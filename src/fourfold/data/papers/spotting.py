"""Where a text has claims. Every pattern is of bounded length, so the time is linear in the text."""

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from fourfold.data.papers.claims import Claim, Printed, read_printed

# One character for one, so that places in the text stay as they were.
PLAINER = {
    **dict.fromkeys(map(ord, "‐‑‒–—−"), "-"),
    **dict.fromkeys(map(ord, "\xa0\u2009\u202f\r"), " "),
    ord("·"): ".",
    ord("’"): "'",
}

START = r"(?<![\w.,/])"
WHOLE = r"(?:[1-9]\d{0,2}(?:[,.]\d{3}){1,3}|\d{1,12})(?![.,]?\d)"
DECIMAL = r"(?:\d{1,9}(?:[.,]\d{1,9})?|\.\d{1,9})(?!\d)"
SIGNED = rf"[-+]?{DECIMAL}"
PERCENT = r"\s?(?:%|per ?cent\b)"
WORD = r"[^\W\d][\w'-]{0,30}"

# Each measure in full, in either case, and in capitals.
_NAMES = {
    "relative_risk_reduction": (
        r"relative(?:\srisk)?\sreduction|vaccine\sefficacy|riduzione\s(?:relativa\sdel\srischio|del\srischio\srelativo)|efficacia\svaccinale",
        "RRR|VE",
    ),
    "absolute_risk_reduction": (r"absolute(?:\srisk)?\sreduction|riduzione\sassoluta(?:\sdel\srischio)?", "ARR|RAR"),
    "absolute_risk_increase": (r"absolute(?:\srisk)?\sincrease|aumento\sassoluto(?:\sdel\srischio)?", "ARI"),
    "hazard_ratio": (r"(?:subdistribution\s|sub)?hazard\sratio|rapporto\s(?:di|dei|tra)\s(?:rischio?|hazard)", "s?HR"),
    "rate_ratio": (r"(?:incidence[\s-])?rate\sratio|rapporto\s(?:dei|tra|di)\stassi", "IRR"),
    "risk_ratio": (r"risk\sratio|relative\srisk|rischio\srelativo", "RR"),
    "prevalence_ratio": (r"prevalence\sratio|rapporto\sdi\sprevalenza", "PR"),
    "odds_ratio": (r"odds[\s-]ratio", "OR"),
    "risk_difference": (
        r"(?:absolute\s|between-group\s|treatment\s)?(?:risk\s)?difference|(?:attributable|excess)\srisk"
        r"|rischio\sattribuibile|differenza(?:\sassoluta)?(?:\s(?:di|del)\srischio)?",
        "A?RD",
    ),
    "nnt": (r"number\sneeded\sto\s(?:treat|vaccinate)|numero\s(?:necessario|di\spazienti)\sda\strattare", "NNTB?"),
    "nnh": (r"number\sneeded\sto\sharm", "NNT?H"),
}
_ADJUSTED = r"(?i:(?:multivaria\w{0,6}[\s-])?(?:\w{1,12}-)?adj(?:usted|\.)?|aggiustat[oa]|corrett[oa])"
NAME = re.compile(
    rf"(?<!\w)(?P<before>{_ADJUSTED}\s|a(?=[A-Z])|A(?=OR|HR|PR))?(?:(?i:crude|unadjusted)\s|c(?=[A-Z]))?(?:"
    + "|".join(rf"(?P<{key}>(?i:{full})|{short})" for key, (full, short) in _NAMES.items())
    + rf")s?(?![^\W\d])(?P<after>\s{_ADJUSTED})?(?:\s?[(\[](?:a?[A-Z]{{2,4}}s?|odds\sratio)[)\]])?"
)
_INTERVAL = (
    r"(?:C\.?I\.?|I\.?C\.?|confidence\s(?:intervals?|limits)|intervallo\sdi\sconfidenza)(?:\s?[(\[](?:CI|IC)[)\]])?"
)
LEVEL = re.compile(
    rf"(?P<first>[89]\d(?:[.,]\d{{1,2}})?){PERCENT}[\s-]?{_INTERVAL}|{_INTERVAL}(?:\s?(?:al\s)?(?P<second>9\d(?:[.,]\d{{1,2}})?|80)\s?%)?",
    re.IGNORECASE,
)
_UNIT = r"(?:\s?(?:%|percent(?:age)?(?:\spoints?)?|punti\spercentuali|pp\b|per\s1[0,. ]{1,7}0\b))"
_VALUE = re.compile(
    rf"(?:\s?[(\[]{LEVEL.pattern.join('()')}[)\]])?(?P<about>\s(?:for|with|of|in|among|con|per|di|del|nel)(?:\s{WORD}){{1,9}}?)??"
    rf"[\s,:=]{{0,3}}(?:(?:was|is|of|were|era|è(?:\s(?:stat|risultat)[oa])?(?:\s(?:di|pari\sa))?|pari\sa|di)\s)?"
    rf"(?![89]\d(?:\.\d)?{PERCENT}[\s-]?{_INTERVAL})(?P<value>{SIGNED})(?P<unit>{_UNIT})?",
    re.IGNORECASE,
)
_VALUE_BEFORE = re.compile(rf"(?<![\w.,/-])(?P<value>{SIGNED})(?P<unit>{_UNIT})\s$")
_UNNAMED = re.compile(
    rf"(?<![\w.,/-])(?P<value>{SIGNED})(?P<unit>{_UNIT}|\s?[^\W\d][\w/]{{0,10}}(?=[,;]?\s?[(\[]?(?:[89]\d|IC|CI)))?",
    re.IGNORECASE,
)
RANGE = rf"(?P<lower>{SIGNED})\s?%?\s?(?:to|a|-|;|,)\s?(?P<upper>{SIGNED})"
_LIMITS = re.compile(
    rf"\s?(?:[,;]?\s?[(\[]?\s?(?P<level>{LEVEL.pattern})[\s,:=]{{0,3}}[(\[]?(?:(?:from|da)\s)?|[(\[]"
    rf"|[,;]\s(?={SIGNED}%?\s?(?:to\s|-))){RANGE}{_UNIT}?",
    re.IGNORECASE,
)
_P = re.compile(
    rf"(?<!\w)p(?:[\s-]value)?\s?(?P<sign><=|>=|[<>=≤≥]|of\s)\s?(?P<p>0?\.000\s\d{{1,3}}\b|{DECIMAL})"
    r"(?:(?:e|\s?[x×*]\s?10\s?\^?\(?)[-⁻]\s?(?P<power>[\d⁰¹²³⁴-⁹]{1,3}))?"
    r"(?P<purpose>\s(?:for|per)\s(?!superiorit)(?:(?:the|la)\s)?[a-z-]{2,20})?",
    re.IGNORECASE,
)
_TO_P = re.compile(r"[\s,;)\](\[]{0,5}")
_NOT_OF_RISKS = re.compile(r"(?i)\b(?:mean|median|standardi[sz]ed|media|mediana|population)\s(?:\w{1,20}\s)?$")
_SENTENCE_START = re.compile(r"\.\s[A-Z]")
_BROKEN_NUMBER = re.compile(r"[.,]\d|(?<![.,]\d)(?<![.,]\d\d)\. \d")
_RANGE_GOES_ON = re.compile(r"\s?(?:to\s|-)-?\d")
_LONGEST_SENTENCE = 600
_RELATIONS = {"≤": "<=", "≥": ">=", "of": "="}


@dataclass(frozen=True)
class Spot:
    start: int
    end: int


@dataclass(frozen=True)
class ClaimSpot(Spot):
    """What it says it is `about` may not be what the counts beside it are for.

    It is `guessed` if its measure, or that its three figures go together, is not printed beyond doubt.
    """

    claim: Claim
    about: str = ""
    guessed: bool = False


Located = TypeVar("Located", bound=Spot)


def without_overlaps(text: str, spots: Iterable[Located | None], taken: Iterable[Spot] = ()) -> list[Located]:
    """In the order of the text. Of two that overlap, the one given first is kept."""
    marks, kept = bytearray(len(text)), []
    for each in taken:
        marks[each.start : each.end] = b"\1" * (each.end - each.start)
    for spot in filter(None, spots):
        if not any(marks[spot.start : spot.end]):
            marks[spot.start : spot.end] = b"\1" * (spot.end - spot.start)
            kept.append(spot)
    return sorted(kept, key=lambda spot: spot.start)


def within(spots: Sequence[Located], span: Spot) -> Sequence[Located]:
    first, last = (bisect_left(spots, edge, key=lambda spot: spot.start) for edge in (span.start, span.end))
    return spots[first:last]


def level_in(text: str) -> float | None:
    found = LEVEL.search(text)
    given = found and (found["first"] or found["second"])
    return float(given.replace(",", ".")) / 100 if given else None


def named(match: re.Match[str]) -> Claim:
    """The claim that a match of NAME begins."""
    measure = next(key for key in _NAMES if match[key])
    return Claim(measure, adjusted=bool(match["before"] or match["after"]), says_benefit="NNTB" in match[0])


def with_figures(claim: Claim, value: str, limits: re.Match[str] | None, unit: str) -> Claim | None:
    texts = [value, *((limits["lower"], limits["upper"]) if limits else ())]
    if claim.measure.endswith("ratio"):
        if value.startswith("-"):
            return None
        texts = [each.lstrip("-") if place else each for place, each in enumerate(texts)]
    read = [read_printed(each, thousands=claim.measure in ("nnt", "nnh")) for each in texts]
    if len(numbers := [each for each in read if each]) < len(read):
        return None
    per = re.search(r"per\s(1[0,. ]+)", unit)
    scale = 1 / int(re.sub(r"\D", "", per[1])) if per else 0.01 if re.search(r"(?i)%|percent|pp\b", unit) else None
    return replace(claim, value=numbers[0], limits=(numbers[1], numbers[2]) if limits else None, scale=scale)


def p_of(sign: str, number: str) -> tuple[str, Printed] | None:
    printed = read_printed(number)
    return (_RELATIONS.get(sign.strip().lower(), sign or "="), printed) if printed and printed.value <= 1 else None


def looks_like_ratio(claim: Claim) -> bool:
    """HR is also a heart rate and RR a rate of breathing, but those are larger, and seldom have decimals."""
    return claim.measure.endswith("ratio") and bool(claim.value and claim.value.unit < 1 and claim.value.value < 30)


def _p_at(match: re.Match[str]) -> tuple[str, Printed] | None:
    power = f"e-{unicodedata.normalize('NFKC', match['power'])}" if match["power"] else ""
    return p_of(match["sign"], match["p"].replace(" ", "") + power)


def _completed(text: str, spot: ClaimSpot, value: re.Match[str]) -> ClaimSpot | None:
    """With its value, and any limits and p-value that follow it."""
    limits = _LIMITS.match(text, spot.end)
    unit = (value["unit"] or "") + (text[limits.end("upper") : limits.end()] if limits else "")
    end = limits.end() if limits else spot.end
    claim = with_figures(replace(spot.claim, level=level_in(text[spot.start : end])), value["value"], limits, unit)
    if not claim or (claim.measure.endswith("ratio") and (value["unit"] or not (limits or looks_like_ratio(claim)))):
        return None
    is_plain = looks_like_ratio(claim) or (bool(LEVEL.search(text, spot.start, end)) and not spot.about)
    is_broken = bool(limits and _BROKEN_NUMBER.match(text, limits.end("upper")))
    is_mixed = claim.measure.endswith("ratio") and bool(unit)
    gap = _TO_P.match(text, end)
    if gap and (p := _P.match(text, gap.end())) and not p["purpose"]:
        claim, end = replace(claim, p=_p_at(p)), p.end()
    piece = text[spot.start : end]
    is_open = sum(map(piece.count, "([")) > sum(map(piece.count, ")]"))
    end += is_open and text[end : end + 1] in (")", "]")
    return replace(spot, end=end, claim=claim, guessed=spot.guessed or is_broken or is_mixed or not is_plain)


def _named_at(text: str, name: re.Match[str]) -> ClaimSpot | None:
    claim, before = named(name), (max(name.start() - 40, 0), name.start())
    if value := _VALUE.match(text, name.end()):
        if _RANGE_GOES_ON.match(text, value.end()):
            return None
        spot = ClaimSpot(name.start(), value.end(), claim, (value["about"] or "").strip())
    elif value := _VALUE_BEFORE.search(text, *before):
        spot = ClaimSpot(value.start(), name.end(), claim, guessed=True)
    else:
        return None
    found = _completed(text, spot, value)
    if found and claim.measure == "risk_difference":
        is_of_risks = re.search("(?i:ris[kc])|RD", name[0]) or (
            found.claim.scale and (found.claim.limits or not spot.guessed)
        )
        if not is_of_risks or _NOT_OF_RISKS.search(text, *before):
            other = replace(found.claim, measure="estimate")
            return replace(found, claim=other, guessed=True) if other.limits else None
    return found


def _unnamed(text: str, names: list[re.Match[str]]) -> Iterator[ClaimSpot]:
    """Values with limits. One with no unit may be of the ratio that its sentence last named."""
    ratios = [name for name in names if named(name).measure.endswith("ratio")]
    for value in _UNNAMED.finditer(text):
        if not (limits := _LIMITS.match(text, value.end())):
            continue
        claim = Claim("estimate") if limits["level"] else None
        place = bisect_left(ratios, value.start(), key=lambda name: name.end() - 1)
        if place and not value["unit"] and re.fullmatch(r"\d*[.,]\d+", value["value"]) and "-" not in limits["lower"]:
            since = text[ratios[place - 1].end() : value.start() + 1]
            if len(since) < _LONGEST_SENTENCE and not _SENTENCE_START.search(since):
                claim = named(ratios[place - 1])
        spot = claim and _completed(text, ClaimSpot(*value.span(), claim, guessed=True), value)
        if spot and (is_within(spot.claim) or spot.claim.measure != "estimate"):
            yield spot


def is_within(claim: Claim) -> bool:
    """Whether it has a value that lies between its limits."""
    ends = sorted(each.value for each in claim.limits or ())
    return bool(claim.value and ends and ends[0] <= claim.value.value <= ends[1])


def claims_in(text: str) -> list[ClaimSpot]:
    names = list(NAME.finditer(text))
    spots = [*(_named_at(text, name) for name in names), *_unnamed(text, names)]
    spots += [
        ClaimSpot(*match.span(), Claim("p", p=p), (match["purpose"] or "").strip())
        for match in _P.finditer(text)
        if (p := _p_at(match))
    ]
    return without_overlaps(text, spots)
