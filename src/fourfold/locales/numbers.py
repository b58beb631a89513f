"""Numbers with sensible digits. Rounding never carries a number onto a value that would change its meaning."""

import math
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Context, Decimal

from fourfold.locales import current, say
from fourfold.model.message import Text, bracketed, joined, msg

UNDEFINED = msg("undefined")
_WIDE = Context(prec=400, rounding=ROUND_HALF_UP)


def fixed(x: float, decimals: int) -> str:
    """Rounds halves away from zero, as people do, after clearing the noise in a float's last digits."""
    if not math.isfinite(x):
        return say(UNDEFINED) if math.isnan(x) else "∞" if x > 0 else "-∞"
    rounded = _WIDE.quantize(Decimal(f"{x:.15g}"), Decimal(1).scaleb(-decimals))
    return current().marked(f"{abs(rounded) if rounded == 0 else rounded:,f}")


def decimals_for(x: float, digits: int) -> int:
    """The decimals that show x to this many significant digits."""
    if x == 0 or not math.isfinite(x):
        return 0
    return max(0, digits - 1 - Decimal(f"{abs(x):.{digits - 1}e}").adjusted())


def significant(x: float, digits: int = 3) -> str:
    if math.isfinite(x) and x != 0 and not 1e-7 <= abs(x) < 1e15:
        return current().marked(f"{x:.{digits - 1}e}")
    return fixed(x, decimals_for(x, digits))


def trimmed(x: float, digits: int = 6) -> str:
    """A number that the user gave, or a step in the working: no trailing zeros."""
    text = significant(x, digits)
    mark = current().decimal
    return text.rstrip("0").rstrip(mark) if mark in text and "e" not in text else text


def _clear_of(x: float, landmark: float, decimals: int) -> int:
    """More decimals, if x would otherwise be shown as a landmark that it is not."""
    while decimals < 12 and abs(x - landmark) > 1e-13 and fixed(x, decimals) == fixed(landmark, decimals):
        decimals += 1
    return decimals


def whole(x: float) -> str:
    return significant(x) if abs(x) >= 1e16 else fixed(x, 0)


def ratio(x: float) -> str:
    if not 0.1 <= x < 10:
        return significant(x, 2 if x < 0.1 else 3)
    return fixed(x, _clear_of(x, 1.0, 2))


def percent(x: float, decimals: int = 1) -> str:
    """Two significant digits for small shares, and never 100% for less than all."""
    if not math.isfinite(x):
        return fixed(x, 0)
    value = 100 * x
    if value == 0 or abs(value) == 100:
        return f"{whole(value)}%"
    if abs(value) < 1:
        return f"{significant(value, 2)}%"
    decimals = 0 if abs(value) >= 1000 else decimals
    return f"{fixed(value, _clear_of(abs(value), 100.0, decimals))}%"


def fraction(x: float) -> str:
    return percent(x, 1 if abs(x) < 0.0995 else 0)


def given_percent(x: float) -> str:
    return f"{trimmed(100 * x, 10)}%"


def share(x: float) -> str:
    """A share as it was given, or rounded if it was worked out."""
    return given_percent(x) if round(x, 5) == round(x, 12) else percent(x)


def power(x: float) -> str:
    """No study is certain to succeed, though a float may say so."""
    return (
        say(msg("over {share}", share=given_percent(0.999)))
        if (x > 0.9995 and round(x, 5) != x) or x == 1
        else share(x)
    )


def whole_people(x: float, *, harm: bool) -> float:
    """The size of a number needed, so that it promises too little benefit rather than too little harm.

    A benefit is rounded up, though a float that is a hair over 10 is still 10. A harm goes to the nearest.
    """
    if not math.isfinite(x):
        return abs(x)
    return max(math.floor(abs(x) + 0.5), 1) if harm else math.ceil(abs(x) * (1 - 1e-12))


def needed(x: float, *, harm: bool) -> str:
    """The same in a table, where there is room for the decimal that matters below 10."""
    return fixed(abs(x), 1) if abs(x) < 9.95 else whole(whole_people(x, harm=harm))


def needed_in_prose(x: float, *, harm: bool) -> str:
    """The table's figure, without a decimal that is zero."""
    return needed(x, harm=harm).removesuffix(current().decimal + "0")


def cases(x: float) -> str:
    """An estimated number of people: to three digits, and in whole people unless it is under one."""
    if not math.isfinite(x) or abs(x) < 0.95:
        return significant(x, 1)
    return whole(float(f"{x:.3g}"))


def amount(x: float) -> str:
    """Person-time or money."""
    return significant(x, 3)


def p_number(p: float, level: float = 0.95) -> str:
    if math.isnan(p):
        return say(UNDEFINED)
    alpha = float(f"{1 - level:.10g}")
    floor = min(0.001, alpha)
    if p < floor:
        return f"<{trimmed(floor)}"
    if p > 0.99:
        return "1" if p > 1 - 1e-12 else f">{fixed(0.99, 2)}"
    return fixed(p, _clear_of(p, alpha, max(2, decimals_for(p, 2))))


def p_value(p: float, level: float = 0.95) -> str:
    text = p_number(p, level)
    return f"p {text[0]} {text[1:]}" if text[0] in "<>" else f"p = {text}"


def span(lower: float, upper: float, show: Callable[[float], str]) -> str:
    if math.isnan(lower) or math.isnan(upper):
        return ""
    return say(msg("{lower} to {upper}", lower=show(lower), upper=show(upper)))


def interval_name(level: float) -> str:
    return say(msg("{level} CI", level=given_percent(level)))


def with_limits(value: Text, limits: Text, level: float) -> Text:
    """Such as "1.56 (95% CI 1.02 to 2.37)"."""
    return bracketed(value, limits and joined(interval_name(level), limits))


def readable_unit(*rates: float, least: float = 1.0) -> float:
    """The smallest power of ten from `least` at which every rate above zero is at least 1."""
    smallest = min((abs(rate) for rate in rates if rate and math.isfinite(rate)), default=1.0)
    unit = least
    while smallest * unit < 1 - 1e-9 or unit == 10:
        unit *= 10
    return unit
