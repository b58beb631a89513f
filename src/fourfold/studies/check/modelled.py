"""A hazard ratio or an adjusted estimate. Counts cannot give it, but its own numbers must fit one another."""

import math
from collections.abc import Iterator

from scipy.special import ndtr, ndtri

from fourfold.data.papers.claims import Claim, Printed
from fourfold.locales import numbers
from fourfold.model.message import Message, Text, joined, later, msg
from fourfold.model.remark import Remark
from fourfold.model.settings import Settings
from fourfold.stats.arrays import critical_z
from fourfold.studies.check.findings import CANNOT_CHECK, JudgedClaim

# A test and an interval from one model may still use different approximations.
_LOPSIDED, _Z_SLACK = 0.3, 0.5


def is_modelled(claim: Claim) -> bool:
    return claim.adjusted or claim.measure == "hazard_ratio"


def _ends(printed: Printed, *, logged: bool) -> tuple[float, float]:
    low, high = printed.value - printed.unit / 2, printed.value + printed.unit / 2
    return (math.log(max(low, 1e-9)), math.log(max(high, 1e-9))) if logged else (low, high)


def could_be(p: tuple[str, Printed], least: float, most: float) -> bool:
    """Whether a p-value, of one side or two, is near that of some z from `least` to `most`."""
    relation, printed = p
    low, high = {"<": (0, printed.value), ">": (printed.value, 1)}.get(relation[0], _ends(printed, logged=False))
    smallest, largest = (float(-ndtri(min(max(each, 0), 0.5))) for each in (high, low / 2))
    return smallest <= most * 1.15 + _Z_SLACK and largest >= least * 0.85 - _Z_SLACK


def _faults(claim: Claim, level: float) -> Iterator[Message]:
    if not (claim.value and claim.limits) or claim.measure in ("nnt", "nnh") or math.isinf(claim.limits[1].value):
        return
    logged = claim.measure.endswith("ratio")
    value, lower, upper = (
        _ends(each, logged=logged) for each in (claim.value, *sorted(claim.limits, key=lambda each: each.value))
    )
    if value[1] < lower[0] or value[0] > upper[1]:
        # A difference is often given as a size, beside limits that keep their sign.
        if logged or -value[0] < lower[0] or -value[1] > upper[1]:
            yield msg("The estimate lies outside its own limits.")
        return
    if not (logged or claim.measure == "risk_difference"):
        return
    narrowest, widest = max(upper[0] - lower[1], 1e-12) / 2, (upper[1] - lower[0]) / 2
    off_centre = max(value[0] - (lower[1] + upper[1]) / 2, (lower[0] + upper[0]) / 2 - value[1])
    # Very wide limits come of sparse data, where they are rightly lopsided.
    if logged and widest < 1.5 and off_centre > _LOPSIDED * widest:
        yield msg("The estimate is far from the middle of its limits, on the log scale where a model puts it.")
    elif claim.p:
        sizes, z = [abs(each) for each in value], critical_z(level)
        least = 0 if value[0] * value[1] <= 0 else z * min(sizes) / widest
        if not could_be(claim.p, least, z * max(sizes) / narrowest):
            implied = 2 * ndtr(-z * abs(sum(value)) / (narrowest + widest))
            yield msg(
                "The estimate and limits imply about {p}, which is far from the p-value given.",
                p=later(numbers.p_value, float(implied)),
            )


def unchecked(claim: Claim, settings: Settings, why: Text) -> JudgedClaim:
    faults = (
        joined(msg("Its numbers contradict each other."), each)
        for each in _faults(claim, claim.level or settings.level)
    )
    notes = Remark("cannot_check", why), *(Remark("claim_inconsistent", each) for each in faults)
    return JudgedClaim(settings=settings, verdict=CANNOT_CHECK, claim=claim, notes=notes)


def as_modelled(claim: Claim, settings: Settings) -> JudgedClaim:
    return unchecked(claim, settings, msg("A hazard ratio or an adjusted result does not follow from counts."))
