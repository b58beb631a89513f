"""Where a text has counts and claims. Every pattern is of bounded length, so the time is linear in the text."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from fourfold.data.papers import cues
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
_SPACED_WHOLE = rf"(?:[1-9]\d{{0,2}}(?: \d{{3}}){{1,3}}(?![\d%]|[.,]\d)|{WHOLE})"
DECIMAL = r"(?:\d{1,9}(?:[.,]\d{1,9})?|\.\d{1,9})(?!\d)"
SIGNED = rf"[-+]?{DECIMAL}"
_PERCENT = r"\s?(?:%|per ?cent\b)"
_WORD = r"[^\W\d][\w'-]{0,30}"
_OF = r"\s?/\s?|\s(?:(?:out\s)?of(?:\sthe)?|su(?:i|gli|lle)?|dei|degli|delle|di)\s"
_PEOPLE = "(?:patients|participants|pazienti|soggetti|women|men|children|infants|casi)"
_NOT_PEOPLE = (
    r"(?!\s?(?:[/%]|mm\s?hg|mg\b|ml\b|(?:person|patient|anni)[- ](?:years?|days|months|persona)"
    r"|(?:day|week|month|year)s\b|giorni|mesi|anni))"
)
_COUNTS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"{START}(?P<share>{DECIMAL}){_PERCENT}\s?[(\[](?:n\s?=\s?)?(?P<count>{WHOLE})(?:{_OF})(?P<total>{_SPACED_WHOLE}){_NOT_PEOPLE}",
        rf"{START}(?P<count>{WHOLE})(?:\s{_WORD}){{0,2}}?\s?[(\[](?P<share>{DECIMAL}){_PERCENT}[)\]](?:{_OF})(?P<total>{_SPACED_WHOLE}){_NOT_PEOPLE}",
        rf"{START}(?P<count>{WHOLE})(?:(?:\s{_PEOPLE})?(?:{_OF})|\s(?:cases|deaths)\samong\s)"
        rf"(?P<total>{_SPACED_WHOLE}){_NOT_PEOPLE}"
        rf"(?:(?:(?P<between>(?:\s{_WORD}){{0,10}}?)\s?[(\[]|,\s?)(?P<share>{DECIMAL}){_PERCENT}(?:[)\]]|(?=[;,])))?",
        rf"{START}(?P<share>{DECIMAL}){_PERCENT}(?:{_OF})(?P<total>{_SPACED_WHOLE}){_NOT_PEOPLE}",
        rf"{START}(?P<count>{WHOLE})(?:\s{_WORD}){{0,2}}?\s?[(\[](?P<share>{DECIMAL}){_PERCENT}[)\]]",
    )
]
_THOUSANDS = re.compile(rf"{START}([1-9]\d{{0,2}}) $")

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
        r"(?:absolute\s|between-group\s)?(?:risk\s)?difference|differenza(?:\sassoluta)?(?:\s(?:di|del)\srischio)?",
        "A?RD",
    ),
    "nnt": (r"number\sneeded\sto\s(?:treat|vaccinate)|numero\s(?:necessario|di\spazienti)\sda\strattare", "NNTB?"),
    "nnh": (r"number\sneeded\sto\sharm", "NNT?H"),
}
_ADJUSTED = r"(?i:(?:multivaria\w{0,6}[\s-])?(?:\w{1,12}-)?adj(?:usted|\.)?|aggiustat[oa]|corrett[oa])"
NAME = re.compile(
    rf"(?<!\w)(?P<before>{_ADJUSTED}\s|a(?=[A-Z])|A(?=OR|HR|PR))?(?P<crude>(?i:crude|unadjusted)\s|c(?=[A-Z]))?(?:"
    + "|".join(rf"(?P<{key}>(?i:{full})|{short})" for key, (full, short) in _NAMES.items())
    + rf")(?!\w)(?P<after>\s{_ADJUSTED})?(?:\s?[(\[]a?[A-Z]{{2,4}}[)\]])?"
)
_INTERVAL = (
    r"(?:C\.?I\.?|I\.?C\.?|confidence\s(?:interval|limits)|intervallo\sdi\sconfidenza)(?:\s?[(\[](?:CI|IC)[)\]])?"
)
LEVEL = re.compile(
    rf"(?P<first>[89]\d(?:[.,]\d{{1,2}})?){_PERCENT}\s?{_INTERVAL}|{_INTERVAL}(?:\s?(?:al\s)?(?P<second>9\d(?:[.,]\d{{1,2}})?|80)\s?%)?",
    re.IGNORECASE,
)
_UNIT = r"(?:\s?(?:%|percent(?:age)?(?:\spoints?)?|punti\spercentuali|pp\b|per\s1[0,. ]{1,7}0\b))"
_VALUE = re.compile(
    rf"(?:\s?[(\[]{LEVEL.pattern.join('()')}[)\]])?(?P<about>\s(?:for|with|of|in|among|con|per|di|del|nel)(?:\s{_WORD}){{1,9}}?)??"
    rf"[\s,:=]{{0,3}}(?:(?:was|is|of|were|era|è(?:\s(?:stat|risultat)[oa])?(?:\s(?:di|pari\sa))?|pari\sa|di)\s)?(?P<value>{SIGNED})(?P<unit>{_UNIT})?",
    re.IGNORECASE,
)
RANGE = rf"(?P<lower>{SIGNED})\s?%?\s?(?:to|a|-|;|,)\s?(?P<upper>{SIGNED})"
_LIMITS = re.compile(
    rf"\s?(?:[,;]?\s?[(\[]?\s?(?P<level>{LEVEL.pattern})[\s,:=]{{0,3}}[(\[]?(?:(?:from|da)\s)?|[(\[]"
    rf"|[,;]\s(?={SIGNED}%?\s?(?:to\s|-))){RANGE}{_UNIT}?",
    re.IGNORECASE,
)
_P = re.compile(
    rf"(?<!\w)p(?:[\s-]value)?\s?(?P<sign><=|>=|[<>=≤≥]|of\s)\s?(?P<p>{DECIMAL}(?:e-\d{{1,3}})?)(?!\s?[x×*]\s?10)"
    r"(?P<purpose>\s(?:for|per|by)\s(?!superiorit)(?:(?:the|la)\s)?[a-z-]{2,20})?",
    re.IGNORECASE,
)
_TO_P = re.compile(r"[\s,;)\](\[]{0,5}")
_NOT_OF_RISKS = re.compile(r"(?i)\b(?:mean|median|standardi[sz]ed|media|mediana)\s(?:\w{1,20}\s)?$")
_RELATIONS = {"≤": "<=", "≥": ">=", "of": "="}


@dataclass(frozen=True)
class Spot:
    start: int
    end: int


@dataclass(frozen=True)
class CountSpot(Spot):
    """Any one of its three numbers may be missing. It is `doubtful` if they may not be of one another."""

    count: int | None
    total: int | None
    share: Printed | None
    doubtful: bool = False


@dataclass(frozen=True)
class ClaimSpot(Spot):
    """What it says it is `about` may not be what the counts beside it are for. A `crude` one says that it is so."""

    claim: Claim
    about: str = ""
    crude: bool = False


def whole(text: str | None) -> int | None:
    return None if text is None else int(re.sub(r"\D", "", text))


def fits(count: float, total: float, share: Printed) -> bool:
    return abs(100 * count / total - share.value) <= share.unit * (0.5 + 1e-9)


class _Taken:
    """The parts of a text that are spoken for."""

    def __init__(self, size: int, spots: Iterable[Spot]) -> None:
        self._marks = bytearray(size)
        for spot in spots:
            self.claim(spot.start, spot.end)

    def claim(self, start: int, end: int) -> bool:
        if any(self._marks[start:end]):
            return False
        self._marks[start:end] = b"\1" * (end - start)
        return True


def _count_at(text: str, match: re.Match[str]) -> CountSpot:
    parts = match.groupdict()
    count, total = whole(parts.get("count")), whole(parts.get("total"))
    share = read_printed(parts["share"]) if parts["share"] else None
    spot = CountSpot(*match.span(), count, total, share, len((parts.get("between") or "").split()) > 6)
    # "1 391" may be one number, or the end of "week 1" and another.
    thousands = _THOUSANDS.search(text, max(spot.start - 4, 0), spot.start)
    if thousands and len(parts.get("count") or "") == 3 and match.start("count") == spot.start:
        joined = int(thousands[1] + parts["count"])
        if not total or (joined <= total and not (share and fits(count or 0, total, share))):
            return replace(spot, start=thousands.start(), count=joined, doubtful=True)
    return spot


def counts_in(text: str, claims: Iterable[Spot]) -> list[CountSpot]:
    found, taken = [], _Taken(len(text), claims)
    for spot in (_count_at(text, match) for pattern in _COUNTS for match in pattern.finditer(text)):
        if (
            spot.total != 0
            and (spot.count or 0) <= (spot.total or spot.count or 0)
            and taken.claim(spot.start, spot.end)
        ):
            found.append(spot)
    return sorted(found, key=lambda spot: spot.start)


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
        texts = [each.lstrip("-") if place else each for place, each in enumerate(texts)]
    read = [read_printed(each, thousands=claim.measure in ("nnt", "nnh")) for each in texts]
    if len(numbers := [each for each in read if each]) < len(read):
        return None
    per = re.search(r"per\s(1[0,. ]+)", unit)
    scale = 1 / (whole(per[1]) or 1) if per else 0.01 if re.search(r"(?i)%|percent|pp\b", unit) else None
    return replace(claim, value=numbers[0], limits=(numbers[1], numbers[2]) if limits else None, scale=scale)


def p_of(sign: str, number: str) -> tuple[str, Printed] | None:
    printed = read_printed(number)
    return (_RELATIONS.get(sign.strip().lower(), sign or "="), printed) if printed and printed.value <= 1 else None


def _estimate_at(text: str, name: re.Match[str]) -> ClaimSpot | None:
    if not (value := _VALUE.match(text, name.end())):
        return None
    limits, start = _LIMITS.match(text, value.end()), named(name)
    unit = (value["unit"] or "") + (text[limits.end("upper") : limits.end()] if limits else "")
    is_ratio, is_bare = start.measure.endswith("ratio"), name[0].lower().endswith(("difference", "differenza"))
    if is_ratio and (value["unit"] or not (limits or re.search("[.,]", value["value"]))):
        return None
    if start.measure == "risk_difference" and (
        (is_bare and "risk" not in name[0].lower() and not unit)
        or _NOT_OF_RISKS.search(text[max(name.start() - 40, 0) : name.start()])
    ):
        return None
    end = (limits or value).end()
    if not (
        claim := with_figures(replace(start, level=level_in(text[name.end() : end])), value["value"], limits, unit)
    ):
        return None
    gap = _TO_P.match(text, end)
    if gap and (p := _P.match(text, gap.end())) and not p["purpose"]:
        claim, end = replace(claim, p=p_of(p["sign"], p["p"])), p.end()
    piece = text[name.start() : end]
    is_open = sum(map(piece.count, "([")) > sum(map(piece.count, ")]"))
    end += is_open and text[end : end + 1] in (")", "]")
    return ClaimSpot(name.start(), end, claim, (value["about"] or "").strip(), bool(name["crude"]))


def claims_in(text: str) -> list[ClaimSpot]:
    taken, found = _Taken(len(text), ()), []
    for name in NAME.finditer(text):
        if (spot := _estimate_at(text, name)) and taken.claim(spot.start, spot.end):
            found.append(spot)
    for match in _P.finditer(text):
        if (p := p_of(match["sign"], match["p"])) and taken.claim(*match.span()):
            about = (match["purpose"] or "").strip()
            found.append(ClaimSpot(*match.span(), Claim("p", p=p, adjusted=bool(cues.OTHER_TEST.search(about))), about))
    return sorted(found, key=lambda spot: spot.start)
