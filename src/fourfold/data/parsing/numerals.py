"""Numbers written with either decimal mark, and with or without separators for thousands."""

import math
import re
import unicodedata
from typing import NamedTuple

INFINITIES = {"inf": math.inf, "+inf": math.inf, "-inf": -math.inf, "infinity": math.inf, "-infinity": -math.inf}
_LONGEST = 100
_SIGNS = {0x2212: "-", 0x2013: "-", 0x2019: "'", 0xB7: ".", 0x2044: "/"}
_RANGE = re.compile(r"(?P<sign>[<>]=?)? ?(?P<number>[\d.,]+) ?(?:(?P<plus>\+)|(?:-|to) ?(?P<upper>[\d.,]+))?", re.ASCII)
_SUPERSCRIPTS = re.compile("[²³¹⁰-⁹]")


def _pattern(decimal: str, other: str) -> re.Pattern[str]:
    # Thousands, or Indian lakhs, are all set off by the same mark.
    grouped = (
        rf"[1-9]\d{{0,2}}(?P<mark>[{other} '])(?:\d{{2}}(?P=mark))*\d{{3}}(?:(?P=mark)\d{{3}})*(?:[{decimal}]\d+)?"
    )
    return re.compile(rf"[+-]?(?:(?:\d+[{decimal}]?\d*|[{decimal}]\d+)(?:[eE][+-]?\d+)?|{grouped})", re.ASCII)


_WITH_POINT, _WITH_COMMA = _pattern(".", ","), _pattern(",", ".")


class Readings(NamedTuple):
    """What a text is worth if the decimal mark is a point, and if it is a comma. None where it cannot be read so."""

    point: float | None
    comma: float | None

    @property
    def ambiguous(self) -> bool:
        return None not in self and self.point != self.comma

    @property
    def either(self) -> float | None:
        return self.comma if self.point is None else self.point


def tidy(text: str) -> str:
    """Typographic signs, spaces and full-width digits as plain ones."""
    if not text.isascii() and not _SUPERSCRIPTS.search(text):
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    return text.strip()


def readings(text: str) -> Readings:
    text = tidy(text)
    if len(text) > _LONGEST:
        return Readings(None, None)

    def read(pattern: re.Pattern[str]) -> float | None:
        found = pattern.fullmatch(text)
        return float(text.replace(found["mark"] or " ", "").replace(",", ".")) if found else None

    return Readings(read(_WITH_POINT), read(_WITH_COMMA))


def bounds(text: str) -> tuple[float, float] | None:
    """The least and the most that a value such as ">79", "85+" or "65-74" can be."""
    found = _RANGE.fullmatch(tidy(text).replace("≥", ">=").replace("≤", "<="))
    if not found:
        return None
    numbers = [readings(each) for each in (found["number"], found["upper"] or found["number"])]
    if any(each.ambiguous or each.either is None for each in numbers):
        return None
    first, second = (each.either or 0.0 for each in numbers)
    if found["upper"]:
        return (first, second) if first <= second and not found["sign"] else None
    return {
        ">": (math.nextafter(first, math.inf), math.inf),
        ">=": (first, math.inf),
        "+": (first, math.inf),
        "<": (-math.inf, math.nextafter(first, -math.inf)),
        "<=": (-math.inf, first),
    }.get((found["sign"] or "") + (found["plus"] or ""))
