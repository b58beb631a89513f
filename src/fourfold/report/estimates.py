"""How each measure is named and shown, given its direction and whether the event is bad or good."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from fourfold.locales import numbers, say
from fourfold.model.measures import Measure, Scale
from fourfold.model.message import Message, Text, bracketed, capitalised, joined, listed, msg
from fourfold.model.values import Estimate
from fourfold.report.document import Grid, grid
from fourfold.report.findings import Findings

Show = Callable[[float], str]
_TINY_RISK = 1e-4  # below this, risks are shown per 100,000 or more instead of as percentages


class EstimateRow(NamedTuple):
    label: Text
    value: str
    limits: str


def _values(findings: Findings, scale: Scale) -> list[float]:
    """The values of a scale that measure a group itself, rather than a comparison."""
    measures = map(findings.measure, findings.estimates)
    return [findings.estimates[each.key].value for each in measures if each.scale == scale and each.null is None]


def rate_unit(findings: Findings) -> tuple[float, float]:
    """The person-time that rates are shown per, and the factor from the estimates to that unit."""
    if findings.settings.per:
        return findings.settings.per, 1.0
    unit = numbers.readable_unit(*_values(findings, "rate"))
    return unit, unit


def risk_unit(findings: Findings) -> float | None:
    """The people that risks are shown per, or None for percentages."""
    risks = [risk for risk in _values(findings, "risk") if risk > 0]
    return numbers.readable_unit(*risks) if risks and min(risks) < _TINY_RISK and max(risks) < 0.01 else None


def number_style(findings: Findings, key: str) -> tuple[Show, float]:
    """The function that shows a measure's numbers, and how many people or how much time they are per."""
    scale, is_harm = findings.measure(key).scale, findings.measure(key).is_harm
    if scale == "rate":
        unit, factor = rate_unit(findings)
        return lambda x: numbers.significant(x * factor), unit
    if scale in ("risk", "difference"):
        if people := risk_unit(findings):
            return lambda x: numbers.significant(x * people), people
        return numbers.percent, 1
    styles: dict[Scale, Show] = {
        "ratio": numbers.ratio,
        "fraction": numbers.fraction,
        "count": numbers.whole,
        "people": numbers.cases,
        "threshold": lambda x: say(msg("over {share}", share=numbers.percent(1))) if x > 1 else numbers.percent(x),
        "cost": lambda x: numbers.amount(abs(x)),
        "people_needed": lambda x: numbers.needed(x, harm=is_harm(x)),
        "time_needed": lambda x: numbers.amount(abs(x)) if abs(x) < 100 else numbers.needed(x, harm=is_harm(x)),
    }
    return styles.get(scale, numbers.significant), 1


def axis_factor(findings: Findings, key: str) -> float:
    """What a figure multiplies a measure by, to have it in the unit that its numbers are shown in."""
    scale = findings.measure(key).scale
    if scale == "rate":
        return rate_unit(findings)[1]
    if scale in ("risk", "difference"):
        return risk_unit(findings) or 1
    return 1


def counted(events: float, size: float, share: str = "") -> str:
    """Such as "710/1,944 (37%)"."""
    return f"{numbers.whole(events)}/{numbers.whole(size)}" + (f" ({share})" if share else "")


def per(label: Text, unit: float) -> Text:
    return label if unit == 1 else msg("{measure} per {unit}", measure=label, unit=numbers.trimmed(unit))


def reciprocal_span(estimate: Estimate[float], show: Show, sides: tuple[Message, Message]) -> str:
    """Limits from small to large, or from benefit to harm when the interval passes through infinity."""
    lower, upper = estimate.lower, estimate.upper
    if math.isnan(lower) or math.isnan(upper):
        return ""
    if not estimate.through_infinity:
        return numbers.span(min(lower, upper, key=abs), max(lower, upper, key=abs), show)
    first, last = (side.given(number=show(limit)) for side, limit in zip(sides, (lower, upper), strict=True))
    if math.isinf(lower) and math.isinf(upper):
        return "∞"
    none = msg("no difference")
    ends = msg("from {lower} to {upper}")
    return say(ends.given(lower=none if math.isinf(lower) else first, upper=none if math.isinf(upper) else last))


def _quotient_span(estimate: Estimate[float], show: Show) -> str:
    if not estimate.through_infinity:
        return numbers.span(estimate.lower, estimate.upper, show)
    if math.isinf(estimate.lower):
        return say(msg("any value"))
    return say(msg("over {lower}, or under {upper}", lower=show(estimate.lower), upper=show(estimate.upper)))


def negated(estimate: Estimate[float]) -> Estimate[float]:
    return replace(estimate, value=-estimate.value, lower=-estimate.upper, upper=-estimate.lower)


def _worded(findings: Findings, key: str) -> Measure:
    measure = findings.measure(key)
    return (measure.if_good or measure) if findings.settings.good else measure


def name(findings: Findings, key: str) -> Message:
    """What a measure is called, the way that it turned out."""
    measure = _worded(findings, key)
    return measure.opposite if measure.opposite and findings.estimates[key].value < 0 else measure.name


def row(findings: Findings, key: str) -> EstimateRow:
    measure = _worded(findings, key)
    estimate = findings.estimates[key]
    show, unit = number_style(findings, key)
    label = bracketed(
        capitalised(name(findings, key)),
        measure.short_opposite if measure.opposite and estimate.value < 0 else measure.short,
    )
    if measure.is_reciprocal:
        return EstimateRow(label, show(estimate.value), reciprocal_span(estimate, show, measure.sides))
    if measure.scale == "quotient":
        return EstimateRow(label, show(estimate.value), _quotient_span(estimate, show))
    if measure.opposite and estimate.value < 0:
        estimate = negated(estimate)
    return EstimateRow(per(label, unit), show(estimate.value), numbers.span(estimate.lower, estimate.upper, show))


def compact_limits(findings: Findings, key: str) -> str:
    """For a crowded table or a plot. A ratio's are never negative, so a dash can part them."""
    limits = row(findings, key).limits
    if not limits or findings.measure(key).scale != "ratio":
        return limits
    found = findings.estimates[key]
    return f"{numbers.ratio(found.lower)}–{numbers.ratio(found.upper)}"


def with_interval(findings: Findings, key: str) -> Text:
    _, value, limits = row(findings, key)
    return numbers.with_limits(value, limits, findings.settings.level)


def table_of(rows: Sequence[EstimateRow], level: float) -> Grid:
    return replace(grid(["", msg("Estimate"), numbers.interval_name(level)], rows, "<><"), about=msg("estimates"))


def table(findings: Findings, keys: Iterable[str]) -> Grid:
    return table_of([row(findings, key) for key in keys if key in findings.estimates], findings.settings.level)


def tested(findings: Findings, key: str) -> Text:
    """A test's p-value and method, if it has one."""
    test = findings.tests.get(key)
    if not test or math.isnan(test.p):
        return ""
    return bracketed(numbers.p_value(test.p, findings.settings.level), findings.methods[key].label)


def methods_line(findings: Findings, keys: Iterable[str], *, hint: bool = False, test_key: str = "association") -> Text:
    """The p-value, and the methods behind it and the intervals shown."""
    limited = [key for key in keys if key in findings.estimates and not math.isnan(findings.estimates[key].lower)]
    families: dict[Text, dict[Text | None, None]] = {}
    for method in (findings.methods[key] for key in limited if key != "e_value"):
        families.setdefault(method.family or method.label, {})[method.variant] = None
    methods = listed(bracketed(family, joined(*variants, by=", ")) for family, variants in families.items())
    intervals: Text = msg("Intervals: {methods}.", methods=methods)
    if hint and findings.settings.ci == "score":
        intervals = joined(intervals, msg("For the intervals in most textbooks, use `ci=wald`."))
    test = tested(findings, test_key)
    return joined(test and joined(test, ".", by=""), methods and intervals)
