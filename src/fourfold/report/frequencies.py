"""Risks as numbers of people."""

import math
from collections.abc import Callable

from fourfold.locales import numbers
from fourfold.model.message import Text, bracketed, msg
from fourfold.model.values import Estimate


def people_unit(p1: float, p0: float) -> float:
    """How many people to speak of, so that both groups and their difference come to whole people that add up."""
    gap = abs(p1 - p0)
    sizes = [p1, p0, 1 - p1, 1 - p0, gap and max(gap, min(p1, p0, 1 - p1, 1 - p0) / 100)]
    unit = numbers.readable_unit(*sizes, least=100)

    def reads_true(unit: float) -> bool:
        first, second, difference = (math.floor(share * unit + 0.5) for share in (p1, p0, gap))
        close = all(abs(round(size * unit) - size * unit) <= 0.2 * size * unit for size in sizes)
        # Readers divide the two, and 3 against 2 is not 2.8 against 1.7.
        keeps_ratio = abs(first - p1 * unit) <= 0.1 * p1 * unit and abs(second - p0 * unit) <= 0.1 * p0 * unit
        return close and keeps_ratio and abs(first - second) == difference

    return unit if reads_true(unit) else 10 * unit


def adding_up(p1: float, p0: float, unit: float) -> float:
    """The first share, moved by a person if the rounded groups would not otherwise differ by the rounded difference."""
    first, second, gap = (math.floor(share * unit + 0.5) for share in (p1, p0, abs(p1 - p0)))
    if (
        abs(first - second) == gap
        or min(first, second, gap) < 1
        or max(first, second) >= unit
        or (p1 < p0 and gap >= second)
    ):
        return p1
    return (second + math.copysign(gap, p1 - p0)) / unit


def shares(x1: float, n1: float, x0: float, n0: float) -> dict[str, str]:
    """Two groups' counts and percentages, for a sentence."""
    counts = {"x1": x1, "n1": n1, "x0": x0, "n0": n0}
    percentages = {"p1": numbers.percent(x1 / n1), "p0": numbers.percent(x0 / n0)}
    return {name: numbers.whole(count) for name, count in counts.items()} | percentages


def people(count: float) -> str:
    return numbers.significant(count, 1) if 0 < count < 0.95 else numbers.whole(count)


def about(share: float, unit: float) -> Text:
    if share in (0, 1):
        return msg("all") if share else msg("none")
    return msg("about {people}", people=people(share * unit))


def signed(x: float, show: Callable[[float], str]) -> Text:
    if not x:
        return "0"
    return msg("{number} more", number=show(x)) if x > 0 else msg("{number} fewer", number=show(abs(x)))


def signed_span(difference: Estimate[float], show: Callable[[float], str]) -> Text:
    lower, upper = difference.lower, difference.upper
    if lower > 0 or upper < 0:
        near, far = sorted((lower, upper), key=abs)
        span = msg("{near} to {far} more") if lower > 0 else msg("{near} to {far} fewer")
        return span.given(near=show(abs(near)), far=show(abs(far)))
    return msg("{lower} to {upper}", lower=signed(lower, show), upper=signed(upper, show))


def more_or_fewer(difference: Estimate[float], show: Callable[[float], str], *, named: bool = True) -> Text:
    """Such as "35 fewer (95% CI 28 to 42 fewer)". Unless the interval is `named`, its limits stand alone."""

    text = signed(difference.value, show) if difference.value else msg("the same number")
    if math.isnan(difference.lower):
        return text
    limits = signed_span(difference, show)
    return numbers.with_limits(text, limits, difference.level) if named else bracketed(text, limits)


def person_time_unit(unit: float) -> Text:
    return msg("unit") if unit == 1 else msg("{number} units", number=numbers.trimmed(unit))
