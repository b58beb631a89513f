"""The direction and the size of an association, in words.

An interval that spans no difference is never worded as showing that there is none.
"""

import math
from typing import NamedTuple

from fourfold.locales import numbers
from fourfold.model.message import Message, Series, Text, bracketed, capitalised, joined, msg
from fourfold.model.values import Estimate
from fourfold.report import estimates
from fourfold.report.findings import Findings

LEFT_OPEN = msg("These data leave open whether there is an association, or which way it goes.")
CHANCE_UNKNOWN = msg("With no interval, chance cannot be ruled out.")
WITH_EXPOSURE = msg("with exposure")
MONSON = (
    (10, msg("very strong")),
    (3, msg("strong")),
    (1.5, msg("moderate")),
    (1.2, msg("weak")),
    (1, msg("negligible")),
)
COHEN = {"cohens_d": (0.2, 0.5, 0.8), "correlation": (0.1, 0.3, 0.5), "cohens_w": (0.1, 0.3, 0.5)}
_COHEN_SIZES = (
    msg("negligible by Cohen's convention"),
    msg("small by Cohen's convention"),
    msg("medium by Cohen's convention"),
    msg("large by Cohen's convention"),
)


class Lesson(Series):
    """A sentence that helps a learner at the screen, and has no place in a document that is handed in."""


class Quantity(NamedTuple):
    """What a ratio compares: a clause that gives it as so many `times`, and one for each way that it can turn out."""

    times: Message
    higher: Message
    lower: Message


RISK = Quantity(
    msg("{first} had {times} times the risk of {event} compared with {second}"),
    msg("the risk was {size} higher {where}"),
    msg("the risk was {size} lower {where}"),
)
CHANCE = Quantity(
    msg("{first} had {times} times the chance of {event} compared with {second}"),
    msg("the chance was {size} higher {where}"),
    msg("the chance was {size} lower {where}"),
)
ODDS = Quantity(
    msg("{first} had {times} times the odds of {event} compared with {second}"),
    msg("the odds were {size} higher {where}"),
    msg("the odds were {size} lower {where}"),
)


def abbreviated(findings: Findings, key: str, test: str = "", *, is_adjusted: bool = True) -> Text:
    """Such as "adjusted OR 2.98, 95% CI 1.20 to 7.41", and then the p-value of any `test`."""
    measure = findings.measure(key)
    (_, value, limits) = estimates.row(findings, key)
    name: Text = measure.short or measure.name
    name = msg("adjusted {ratio}", ratio=name) if findings.crude and is_adjusted else name
    interval = limits and joined(numbers.interval_name(findings.settings.level), limits)
    p = findings.tests[test].p if test in findings.tests else math.nan
    tested = "" if math.isnan(p) else numbers.p_value(p, findings.settings.level)
    return joined(joined(name, value), interval, tested, by=", ")


def times(findings: Findings, key: str, quantity: Quantity, groups: tuple[Text, Text], event: Text) -> Text:
    """A clause that gives a ratio as so many times the risk. One of 0 or infinity gives only the direction."""
    value = findings.estimates[key].value
    if math.isnan(value):
        return ""
    if not 0 < value < math.inf:
        clause = msg("{event} was less common among {first} than among {second}")
        if value:
            clause = msg("{event} was more common among {first} than among {second}")
        return bracketed(clause.given(first=groups[0], second=groups[1], event=event), abbreviated(findings, key))
    clause = quantity.times.given(first=groups[0], second=groups[1], event=event, times=numbers.ratio(value))
    return bracketed(clause, abbreviated(findings, key))


def as_sentence(clause: Text, opening: Text = "") -> Text:
    return clause and joined(capitalised(joined(opening and joined(opening, ",", by=""), clause)), ".", by="")


def significance(findings: Findings, *, is_significant: bool, test: str = "") -> Text:
    """The verdict, with the p-value of the test that goes with it."""
    test = test or findings.row_test
    p = findings.tests[test].p if test in findings.tests else math.nan
    agrees = not math.isnan(p) and findings.rejects(test) == is_significant
    shown = bracketed("", numbers.p_value(p, findings.settings.level)) if agrees else ""
    if is_significant:
        return msg("This is statistically significant {p}.", p=shown)
    return msg("This is not statistically significant {p}.", p=shown)


def verdict_on(findings: Findings, key: str) -> Text:
    """Whether a difference or a correlation is clear of zero."""
    if math.isnan(findings.estimates[key].lower):
        return LEFT_OPEN
    is_significant = findings.excludes(key, 0)
    return joined(significance(findings, is_significant=is_significant), "" if is_significant else LEFT_OPEN)


def harm_to_good(findings: Findings, ratio: float) -> Text:
    """Less of a good outcome reads like good news unless it is called harm."""
    is_harm = findings.settings.good and ratio < 1
    return msg("Since the outcome is a good one, that points to harm.") if is_harm else ""


def cohens_size(key: str, value: float) -> Message:
    return _COHEN_SIZES[sum(abs(value) * (1 + 1e-12) >= least for least in COHEN[key])]


def _strength(ratio: Estimate[float]) -> Text:
    distance = max(ratio.value, 1 / ratio.value) * (1 + 1e-12)
    strength = next(word for least, word in MONSON if distance >= least)
    text = msg("By Monson's conventional scale, the association is {strength}.")
    if strength == MONSON[-1][1]:
        text = msg("By Monson's conventional scale, the association is {strength}, though it may still matter.")
    return Lesson((text.given(strength=strength),), " ")


def graded(clause: Text, ratio: Estimate[float]) -> Text:
    """A sentence on an observed association, with its strength if the interval shows that there is one."""
    return joined(as_sentence(clause), _strength(ratio) if ratio.lower > 1 or ratio.upper < 1 else "")


def relative(findings: Findings, key: str, quantity: Quantity, where: Text = WITH_EXPOSURE, *, observed: bool) -> Text:
    """A ratio below 2 as a percentage. Only what is known to be `observed`, and not assigned, is graded."""
    ratio = findings.estimates[key]
    if not 0 < ratio.value < math.inf or ratio.value == 1:
        return ""
    direction = quantity.higher if ratio.value > 1 else quantity.lower
    clause = direction.given(size=numbers.fraction(abs(ratio.value - 1)), where=where) if ratio.value < 2 else ""
    if not findings.excludes(key, 1):
        return clause and msg("In this sample, {clause}.", clause=clause)
    return graded(clause, ratio) if observed else as_sentence(clause)


def attributed(findings: Findings, cases: float) -> Text:
    """How many of these `cases` go with the exposure."""
    sentence = msg("If the exposure is a cause, it accounts for about {some} of the {cases} cases.")
    if findings.estimates["attributable_cases"].value < 0:
        sentence = msg("If the exposure protects, it prevents about {some} cases, and {cases} remain.")
    return sentence.given(some=estimates.with_interval(findings, "attributable_cases"), cases=numbers.whole(cases))
