"""What a claim's own figures prove about counts that were found near it.

Papers seldom say which results come from a model, so counts that fail to give a claim prove nothing. It is at fault
only if two of its three figures are the counts' own and the third is not, or if all three are those of another
measure or of the groups the other way round.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice, product

import numpy as np

from fourfold.analysis.two_groups.design import Design
from fourfold.data.arguments.groups import Counts
from fourfold.data.papers.claims import Claim, Printed
from fourfold.model.message import msg
from fourfold.model.remark import Remark
from fourfold.stats.interval import Interval, point
from fourfold.studies.check.candidates import DERIVATIONS, exact_candidates
from fourfold.studies.check.consistency import off_centre
from fourfold.studies.check.findings import claimed_name

# In half-widths of the interval: how far another method may move a figure, and how far a slight adjustment may.
_OTHER_METHOD, _SLIGHT = 0.35, 0.1
_WIDEST_FROM_SHARES = 1.3  # as a factor; "1% against 2%" would fit almost any ratio
# Names that are judged as another measure, which they equal but for their wording.
_SAME_AS = {
    "prevalence_ratio": "risk_ratio",
    "rate_ratio": "risk_ratio",
    "rate_difference": "risk_difference",
    "absolute_risk_increase": "risk_difference",
    "nnh": "nnt",
}
_CONFUSED_WITH = {"risk_ratio": "odds_ratio", "prevalence_ratio": "odds_ratio", "odds_ratio": "risk_ratio"}
_SLIPS = (
    Remark("claim_wrong", msg("Its limits follow from the counts, but the estimate does not.")),
    Remark(
        "claim_wrong", msg("The estimate and the upper limit follow from the counts, but the lower limit does not.")
    ),
    Remark(
        "claim_wrong", msg("The estimate and the lower limit follow from the counts, but the upper limit does not.")
    ),
)


def judged_as(claim: Claim) -> str:
    return _SAME_AS.get(claim.measure, claim.measure)


def shows(printed: Printed, number: float, *, rounds_up: bool = False) -> bool:
    """Whether a number would be printed so."""
    slack = printed.unit * 1e-9
    if rounds_up and abs(printed.value) - printed.unit + slack < abs(number) <= abs(printed.value):
        return number * printed.value > 0
    return number == printed.value or abs(number - printed.value) <= printed.unit / 2 + slack


def scales_of(claim: Claim, design: Design) -> list[float]:
    """With no unit, a share may be a proportion or a percentage, and a rate may be per any power of ten."""
    measure = judged_as(claim)
    if claim.scale and measure != "nnt":
        return [claim.scale]
    if measure.endswith("ratio") or measure == "nnt":
        return [1.0]
    return (
        [10.0**-power for power in range(7)]
        if design.timed and measure.endswith(("difference", "_risk", "absolute_risk_reduction"))
        else [1.0, 0.01]
    )


def fits_claim(claim: Claim, found: Interval, scales: Iterable[float], *, with_limits: bool = True) -> bool:
    assert claim.value
    value, lower, upper = (float(np.asarray(each).item()) for each in (found.value, found.lower, found.upper))
    printed, numbers = [claim.value, *(claim.limits or () if with_limits else ())], [value, lower, upper]
    if claim.measure in ("nnt", "nnh"):
        # Its sign depends on whether the event is bad, which is not known, and its limits come in either order.
        flip = math.copysign(1, value) * math.copysign(1, claim.value.value)
        orders = ([value, lower, upper], [value, upper, lower])
        return any(
            all(shows(each, flip * number, rounds_up=True) for each, number in zip(printed, order, strict=False))
            for order in orders
        )
    printed[1:] = sorted(printed[1:], key=lambda each: each.value)
    return any(
        all(shows(each.scaled(scale), number) for each, number in zip(printed, numbers, strict=False))
        for scale in scales
    )


def misses(design: Design, counts: Counts, claim: Claim, level: float) -> list[float]:
    """How far the estimate and any limits are from the counts' own, past rounding, in half-widths of the interval."""
    measure = judged_as(claim)
    if not claim.value or not (found := next(candidates(design, counts, claim, level), None)):
        return []
    right = np.array([found.value, found.lower, found.upper], dtype=float).ravel()
    printed = [claim.value, *sorted(claim.limits or (), key=lambda each: each.value)]
    values, units = np.array([[each.value, each.unit] for each in printed]).T
    scaled = np.log if measure.endswith("ratio") else np.abs if measure == "nnt" else np.positive

    def at(scale: float) -> list[float]:
        own = right[: len(printed)]
        with np.errstate(all="ignore"):
            nearest = np.clip(own, (values - units / 2) * scale, (values + units / 2) * scale)
            gaps = 2 * abs(scaled(nearest) - scaled(own)) / abs(scaled(right[2]) - scaled(right[1]))
        return [float(each) for each in np.nan_to_num(gaps)]

    return min(map(at, scales_of(claim, design)), key=sum)


def candidates(design: Design, counts: Counts, claim: Claim, level: float) -> Iterator[Interval]:
    return exact_candidates(design, judged_as(claim), counts, level)


def comes_close(design: Design, counts: Counts, claim: Claim, level: float) -> bool:
    """A quick test, which spares most tables the search through every method."""
    gaps = misses(design, counts, claim, level)
    return bool(gaps) and (gaps[0] < _SLIGHT or max(gaps[1:], default=math.inf) < _OTHER_METHOD)


def giving(design: Design, counts: Counts, claim: Claim, level: float) -> Interval | None:
    """The first method that gives every figure. An estimate with 0.5 added counts only with its limits."""
    tried = islice(candidates(design, counts, claim, level), None if claim.limits else 1)
    return next((found for found in tried if fits_claim(claim, found, scales_of(claim, design))), None)


def is_far(design: Design, counts: Counts, claim: Claim, level: float) -> bool:
    """Whether it is further from the counts than a slight adjustment would take it."""
    return max(misses(design, counts, claim, level), default=0) > _SLIGHT


def other_measure(design: Design, counts: Counts, claim: Claim, level: float) -> Remark | None:
    other = _CONFUSED_WITH.get(claim.measure)
    if not other or not is_far(design, counts, claim, level):
        return None
    renamed = replace(claim, measure=other)
    if comes_close(design, counts, renamed, level) and giving(design, counts, renamed, level):
        return Remark("claim_other_measure", msg("That number is the {measure}.", measure=claimed_name(other)))
    return None


def slip(design: Design, counts: Counts, claim: Claim, level: float) -> Remark | None:
    """The one figure of three that is not the counts' own."""
    x1, n1, x0, n0 = counts.at(0)
    fewest = min(x1, x0) if design.timed else min(x1, x0, n1 - x1, n0 - x0)
    # A slip upsets the symmetry that a model's limits have.
    if not (claim.value and claim.limits and fewest) or judged_as(claim) == "nnt" or not off_centre(claim):
        return None
    methods = np.array(
        [np.ravel([each.value, each.lower, each.upper]) for each in candidates(design, counts, claim, level)]
    )
    scaled = np.log if claim.measure.endswith("ratio") else np.positive
    half_width = np.ptp(scaled(methods[0])) / 2
    for scale, place in product(scales_of(claim, design), range(3)):
        printed = [each.scaled(scale) for each in (claim.value, *sorted(claim.limits, key=lambda each: each.value))]
        others = [other for other in range(3) if other != place]
        if not any(all(shows(printed[other], method[other]) for other in others) for method in methods):
            continue
        odd = printed[place]
        if place == 0 and odd.value > 0 and shows(odd, -methods[0, 0]):  # a difference given as a size
            return None
        nearest = np.clip(odd.value, methods[:, place].min(), methods[:, place].max())
        # Methods that were not tried differ in the limits, and the more so with few events.
        allowed = half_width * (0.05 + 0.5 / fewest if place else 0.03 + 0.15 / fewest)
        with np.errstate(all="ignore"):
            is_off = abs(scaled(odd.value) - scaled(nearest)) > allowed
        if is_off and abs(odd.value - nearest) > 1.5 * odd.unit:
            return _SLIPS[place]
    return None


def _of_risks(measure: str, first: float, second: float) -> float:
    derivation = DERIVATIONS[measure]
    ratio = first / second
    base = {"ratio": ratio, "odds_ratio": ratio * (1 - second) / (1 - first), "difference": first - second}
    return float(derivation.derive(point(base[derivation.base])).value)


def from_shares(design: Design, shares: tuple[Printed, Printed], claim: Claim) -> tuple[Interval, bool] | None:
    """The estimate that two percentages give, and whether the claim's is the same but for their rounding."""
    measure = judged_as(claim)
    ends = [[(each.value + side * each.unit / 2) / 100 for side in (-1, 1)] for each in shares]
    is_given = not design.timed and (measure == "odds_ratio" or not design.by_outcome) and measure != "nnt"
    if not (claim.value and is_given and measure in DERIVATIONS) or not all(0 < low < high < 1 for low, high in ends):
        return None
    if not measure.endswith(("difference", "absolute_risk_reduction")) and (
        math.prod(high / low for low, high in ends) > _WIDEST_FROM_SHARES
    ):
        return None
    found = []
    for (first, second), scale in product((ends, ends[::-1]), scales_of(claim, design)):
        printed, value = claim.value.scaled(scale), _of_risks(measure, sum(first) / 2, sum(second) / 2)
        corners = [_of_risks(measure, *risks) for risks in product(first, second)]
        is_same = shows(printed, float(np.clip(printed.value, min(corners), max(corners))))
        found.append((not is_same, abs(value - printed.value), value))
    differs, _, value = min(found)
    return point(value), not differs
