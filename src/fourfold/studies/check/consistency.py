"""Whether an estimate and its limits agree with one another, which takes no counts."""

import math
from collections.abc import Callable

from fourfold.data.papers.claims import Claim
from fourfold.model.message import msg
from fourfold.model.remark import Remark
from fourfold.model.settings import Settings
from fourfold.studies.check.findings import CANNOT_CHECK, JudgedClaim

# In half-widths of the interval. Sound methods that are not symmetric stay within the first.
_CENTRED, _LOPSIDED = 0.15, 0.3
_SPARSE = 20  # limits that are this many times apart come of few events, and are rightly lopsided
MODELLED = Remark("cannot_check", msg("A hazard ratio or an adjusted result does not follow from counts."))
_AGREES = Remark("self_consistent", msg("The estimate and its limits agree with one another."))
_OUTSIDE = Remark("claim_inconsistent", msg("The estimate lies outside its own limits."))
_OFF_CENTRE = Remark(
    "claim_inconsistent",
    msg("The estimate is far from the middle of its limits, on the log scale where a model puts it."),
)


def _log(number: float) -> float:
    return math.log(max(number, 1e-9))


def _ends(claim: Claim, scale: Callable[[float], float]) -> list[list[float]]:
    """The least and most that the estimate, the lower limit and the upper could have been before rounding."""
    value, *limits = (sorted(map(scale, each.ends)) for each in claim.figures)
    return [value, *sorted(limits)]


def off_centre(claim: Claim, scale: Callable[[float], float] | None = None) -> float:
    """How far the estimate is from the middle of its limits, past rounding, in half-widths of the interval.

    The default scale is the one on which a model's limits are symmetric.
    """
    if scale is None and claim.measure == "relative_risk_reduction":
        whole = 100 if claim.scale or claim.figures[0].value > 1 else 1
        return min(off_centre(claim, float), off_centre(claim, lambda reduction: _log(whole - reduction)))
    value, lower, upper = _ends(claim, scale or (_log if claim.is_ratio else float))
    gap = max(value[0] - (lower[1] + upper[1]) / 2, (lower[0] + upper[0]) / 2 - value[1], 0)
    return 2 * gap / max(upper[1] - lower[0], 1e-12)


def _is_outside(claim: Claim) -> bool:
    value, lower, upper = _ends(claim, float)
    readings = [value]
    if not claim.is_ratio:
        # A difference is often given as a size beside limits that keep their sign, or in other units than they are.
        readings += [sorted(end * factor for end in value) for factor in (-1, 0.01, -0.01, 100)]
    if claim.measure == "relative_risk_reduction":  # its limits may be the ratio's
        readings.append(sorted(1 - end / 100 for end in value))
    return not any(high >= lower[0] and low <= upper[1] for low, high in readings)


def _own_note(claim: Claim) -> Remark | None:
    """What its three figures say of one another, if anything."""
    if not claim.limits or claim.counts_people or math.isinf(claim.limits[1].value):
        return None
    if _is_outside(claim):
        return _OUTSIDE
    scales = (float, _log) if claim.measure == "estimate" and claim.limits[0].value > 0 else (None,)
    if min(off_centre(claim, scale) for scale in scales) <= _CENTRED:
        return _AGREES
    # A risk ratio may have been converted from an odds ratio, which leaves its limits lopsided.
    _, lower, upper = _ends(claim, float)
    is_symmetric = claim.measure in ("odds_ratio", "hazard_ratio") and upper[1] < _SPARSE * lower[0]
    return _OFF_CENTRE if is_symmetric and off_centre(claim) > _LOPSIDED else None


def by_itself(claim: Claim, settings: Settings, why: Remark = MODELLED, *, guessed: bool = False) -> JudgedClaim:
    """The verdict on a claim that counts do not settle. One whose reading was `guessed` is never faulted."""
    own = _own_note(claim)
    if guessed and own is not _AGREES:
        own = None
    if own is _OUTSIDE:
        return JudgedClaim(settings=settings, verdict="wrong", claim=claim, notes=(own,))
    return JudgedClaim(settings=settings, verdict=CANNOT_CHECK, claim=claim, notes=(why, own) if own else (why,))
