"""The direction and the size of an association, in words.

An interval that spans no difference is never worded as showing that there is none.
"""

import math
from typing import NamedTuple

from fourfold.locales import numbers
from fourfold.model.message import Message, Text, capitalised, joined, msg
from fourfold.report.findings import Findings

LEFT_OPEN = msg("These data leave open whether there is an association, or which way it goes.")
WITH_EXPOSURE = msg("with exposure")
_NEGLIGIBLE = msg("negligible")
_MONSON = ((10, msg("very strong")), (3, msg("strong")), (1.5, msg("moderate")), (1.2, msg("weak")), (1, _NEGLIGIBLE))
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


def _strength(ratio: float) -> Message:
    distance = max(ratio, 1 / ratio) * (1 + 1e-12)
    return next(word for least, word in _MONSON if distance >= least)


def monsons_size(ratio: float) -> Message:
    return msg("{strength} on Monson's scale, a convention", strength=_strength(ratio))


def relative(findings: Findings, key: str, quantity: Quantity, where: Text = WITH_EXPOSURE) -> Text:
    """A ratio as a percentage, with its strength."""
    ratio = findings.estimates[key].value
    if not 0 < ratio < math.inf:
        return ""
    clause, size = quantity.same, monsons_size(ratio)
    if ratio != 1:
        clause = (quantity.higher if ratio > 1 else quantity.lower).given(
            size=numbers.fraction(abs(ratio - 1)), where=where
        )
        if _strength(ratio) == _NEGLIGIBLE:
            size = msg("negligible on Monson's scale, a convention that ignores how much it matters")
    if not math.isnan(findings.estimates[key].lower) and not findings.excludes(key, 1):
        return msg("In this sample, {clause}: {size}.", clause=clause, size=size)
    return joined(capitalised(clause), ": ", size, ".", by="")
