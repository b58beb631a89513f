"""The direction and the size of an association, in words.

An interval that spans no difference is never worded as showing that there is none.
"""

import math
from typing import NamedTuple

from fourfold.locales import numbers
from fourfold.model.message import Message, Text, capitalised, joined, msg
from fourfold.model.method import NO_INTERVAL
from fourfold.model.values import Estimate
from fourfold.report import estimates
from fourfold.report.findings import Findings

LEFT_OPEN = msg("These data leave open whether there is an association, or which way it goes.")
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


class Quantity(NamedTuple):
    """What a ratio compares, with a clause and a conclusion for each way that it can turn out."""

    higher: Message
    lower: Message
    same: Message
    concluded_higher: Message
    concluded_lower: Message

    def concluded(self, ratio: float) -> Message:
        return self.concluded_higher if ratio > 1 else self.concluded_lower


RISK = Quantity(
    msg("the risk is {size} higher {where}"),
    msg("the risk is {size} lower {where}"),
    msg("the risk is the same in both groups"),
    msg("Exposure is associated with a higher risk."),
    msg("Exposure is associated with a lower risk."),
)
CHANCE = Quantity(
    msg("the chance is {size} higher {where}"),
    msg("the chance is {size} lower {where}"),
    msg("the chance is the same in both groups"),
    msg("Exposure is associated with a higher chance."),
    msg("Exposure is associated with a lower chance."),
)
ODDS = Quantity(
    msg("the odds are {size} higher {where}"),
    msg("the odds are {size} lower {where}"),
    msg("the odds are the same in both groups"),
    msg("Exposure is associated with higher odds of the outcome."),
    msg("Exposure is associated with lower odds of the outcome."),
)


def cohens_size(key: str, value: float) -> Message:
    return _COHEN_SIZES[sum(abs(value) * (1 + 1e-12) >= least for least in COHEN[key])]


def graded(clause: Text, ratio: Estimate[float]) -> Text:
    """A sentence on an observed association, with its strength if the interval shows that there is one."""
    if not (ratio.lower > 1 or ratio.upper < 1):
        return joined(capitalised(clause), ".", by="")
    distance = max(ratio.value, 1 / ratio.value) * (1 + 1e-12)
    strength = next(word for least, word in MONSON if distance >= least)
    sentence = msg("{clause}: {strength} on Monson's scale, a convention.")
    if strength == MONSON[-1][1]:
        sentence = msg("{clause}: {strength} on Monson's scale, a convention that ignores how much it matters.")
    return sentence.given(clause=capitalised(clause), strength=strength)


def relative(findings: Findings, key: str, quantity: Quantity, where: Text = WITH_EXPOSURE, *, observed: bool) -> Text:
    """A ratio as a percentage. Only what is known to be `observed`, and not assigned, is graded."""
    ratio = findings.estimates[key]
    if not 0 < ratio.value < math.inf:
        return ""
    clause = quantity.same if ratio.value == 1 else quantity.higher if ratio.value > 1 else quantity.lower
    clause = clause.given(size=numbers.fraction(abs(ratio.value - 1)), where=where)
    if findings.methods[key] != NO_INTERVAL and not findings.excludes(key, 1):
        return msg("In this sample, {clause}.", clause=clause)
    return graded(clause, ratio) if observed else joined(capitalised(clause), ".", by="")


def attributed(findings: Findings, cases: float) -> Text:
    """How many of these `cases` go with the exposure."""
    sentence = msg("If the exposure is a cause, it accounts for about {some} of the {cases} cases.")
    if findings.estimates["attributable_cases"].value < 0:
        sentence = msg("If the exposure protects, it prevents about {some} cases, and {cases} remain.")
    return sentence.given(some=estimates.with_interval(findings, "attributable_cases"), cases=numbers.whole(cases))
