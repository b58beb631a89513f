"""The verdict on one claim."""

import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice

from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.two_groups.design import Design
from fourfold.data.arguments.groups import Counts
from fourfold.data.papers.claims import Claim
from fourfold.model.message import Text, joined, listed, msg
from fourfold.model.remark import Remark
from fourfold.model.settings import Settings
from fourfold.stats.interval import Interval
from fourfold.stats.methods import RATE_TESTS, TESTS, CountsMethod, TestMethod
from fourfold.studies.check.candidates import (
    enumerated_candidates,
    enumerating_methods,
    exact_candidates,
    rounded_candidates,
)
from fourfold.studies.check.findings import JudgedClaim, claimed_name
from fourfold.studies.check.proof import fits_claim, judged_as, scales_of, shows, slip

# What each measure is taken for. A mere change of sign is a swap, so it is not here.
_MISTAKEN_FOR = {
    "risk_ratio": ("odds_ratio", "relative_risk_reduction"),
    "odds_ratio": ("risk_ratio",),
    "risk_difference": ("relative_risk_increase", "attributable_fraction", "population_attributable_risk"),
    "absolute_risk_reduction": ("relative_risk_reduction",),
    "relative_risk_reduction": ("absolute_risk_reduction", "risk_ratio"),
    "relative_risk_increase": ("risk_difference", "risk_ratio"),
    "attributable_fraction": ("population_attributable_fraction", "risk_difference", "relative_risk_increase"),
    "population_attributable_fraction": ("attributable_fraction", "population_attributable_risk"),
    "population_attributable_risk": ("population_attributable_fraction", "risk_difference"),
}
_RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_MAY_BE_ADJUSTED = msg("The figure may be adjusted or stratified, which counts alone cannot show.")
GROUPS_SWAPPED = Remark("claim_swapped", msg("It follows from the counts if the two groups are swapped."))
_EVENTS_SWAPPED = Remark("claim_swapped", msg("It follows from the counts if event and non-event are swapped."))
_BOTH_SWAPPED = Remark(
    "claim_swapped", msg("It follows from the counts if both the groups and the outcomes are swapped.")
)
_SIGN_SWAPPED = Remark("claim_swapped", msg("It follows from the counts if increase and reduction are swapped."))


def _tests(design: Design) -> Mapping[str, TestMethod]:
    return RATE_TESTS if design.timed else TESTS


# Many claims may be about one table.
_outcome = lru_cache(maxsize=32)(TestMethod.run)


def _fitting_tests(methods: Iterable[TestMethod], counts: Counts, claim: Claim) -> Iterator[TestMethod]:
    for method in methods:
        test, fits = _outcome(method, counts.at(0)), True
        if claim.measure == "chi_squared" and claim.value:
            fits = method.df == 1 and shows(claim.value, test.statistic.item())
        if claim.p:
            relation, p = claim.p
            fits &= shows(p, test.p.item()) if relation == "=" else _RELATIONS[relation](test.p.item(), p.value)
        if fits:
            yield method


def quick_test(design: Design, counts: Counts, claim: Claim) -> tuple[TestMethod, bool]:
    """The first test that gives the claim's p-value without enumerating tables, or else the default; and which."""
    found = next(_fitting_tests((each for each in _tests(design).values() if not each.enumerates), counts, claim), None)
    return found or _tests(design)["score"], bool(found)


def _enumerating_tests(design: Design, claim: Claim) -> list[TestMethod]:
    """They give no statistic, so they can explain only a p-value."""
    return [each for each in _tests(design).values() if each.enumerates and claim.measure != "chi_squared"]


def _not_tried(methods: Iterable[CountsMethod], counts: Counts) -> Text:
    names = [method.name for method in methods if not method.takes(counts)]
    return msg("The groups are too large to try {methods}.", methods=listed(names, "or")) if names else ""


def _holds(claim: Claim, found: Sequence[Interval], *, is_plain: bool) -> Remark:
    methods = listed(dict.fromkeys(each.method.label for each in found), "or")
    if claim.limits:
        return Remark("claim_holds", msg("It follows from the counts, with {methods} limits.", methods=methods))
    if is_plain:
        return Remark("claim_holds", msg("It follows directly from the counts."))
    return Remark("claim_holds", msg("It follows from the counts, with {methods} estimates.", methods=methods))


def _estimate_verdict(design: Design, counts: Counts, claim: Claim, level: float) -> tuple[str, Remark, list[Interval]]:
    measure = judged_as(claim)
    scales = scales_of(claim, design)

    def fitting(candidates: Iterable[Interval]) -> list[Interval]:
        return [each for each in candidates if fits_claim(claim, each, scales)]

    def fits_as(other: str, table: Counts) -> bool:
        candidates = list(islice(exact_candidates(design, other, table, level), None if claim.limits else 1))
        return bool(fitting(candidates) or fitting_slowly(other, table, candidates))

    def fitting_slowly(other: str, table: Counts, direct: Sequence[Interval]) -> list[Interval]:
        """Methods that enumerate are tried only where the limits alone are left to explain."""
        if claim.limits and direct and fits_claim(claim, direct[0], scales, with_limits=False):
            return fitting(enumerated_candidates(design, other, table, level))
        return []

    honest = list(exact_candidates(design, measure, counts, level))
    # An estimate with 0.5 added, or a conditional one, is taken only with the limits that go with it.
    found = fitting(honest if claim.limits or not (counts.x1 * counts.x0).all() else honest[:1])
    if found := found or fitting_slowly(measure, counts, honest):
        if (claim.measure == "nnh" and found[0].value > 0) or (claim.says_benefit and found[0].value < 0):
            return "swapped", GROUPS_SWAPPED, found
        return "holds", _holds(claim, found, is_plain=found[0] is honest[0]), found
    if fitting(rounded_candidates(design, measure, counts, level)):
        return (
            "rounding",
            Remark("claim_rounding", msg("It follows only if the risks or some steps are rounded first.")),
            honest,
        )
    for other in _MISTAKEN_FOR.get(measure, ()):
        if fits_as(other, counts):
            name = claimed_name(design.ratio if other == "risk_ratio" else other)
            return (
                "other-measure",
                Remark("claim_other_measure", msg("That number is the {measure}.", measure=name)),
                honest,
            )
    x1, n1, x0, n0 = counts
    swaps = {GROUPS_SWAPPED: Counts(x0, n0, x1, n1)}
    if not design.timed:
        swaps |= {_EVENTS_SWAPPED: Counts(n1 - x1, n1, n0 - x0, n0), _BOTH_SWAPPED: Counts(n0 - x0, n0, n1 - x1, n1)}
    for reason, swapped in swaps.items():
        if fits_as(measure, swapped):
            return "swapped", reason, honest
    if measure.startswith("relative_risk_") and fitting(
        each.negated() for each in (honest if claim.limits else honest[:1])
    ):
        return "swapped", _SIGN_SWAPPED, honest
    fault: Text = msg("It does not follow from the counts by any method, rounding or swap that was tried.")
    if not honest:
        fault = msg("This design does not give that measure.")
    elif fits_claim(claim, honest[0], scales, with_limits=False):
        fault = msg("The estimate follows from the counts, but the limits do not, by any method that was tried.")
        fault = joined(fault, _not_tried(enumerating_methods(design, measure), counts))
    may_be_adjusted = honest and not slip(design, counts, claim, level)
    return "wrong", Remark("claim_wrong", joined(fault, _MAY_BE_ADJUSTED if may_be_adjusted else "")), honest


def judged(design: Design, counts: Counts, claim: Claim, settings: Settings) -> JudgedClaim:
    table = design.table(*design.as_sampled(counts).at(0))
    findings = JudgedClaim(settings=settings, table=table, verdict="holds", claim=claim)
    if claim.measure not in ("p", "chi_squared"):
        verdict, reason, candidates = _estimate_verdict(design, counts, claim, settings.level)
        if candidates:
            right = right_value(design, claim, candidates[0])
        else:
            right = {
                design.ratio: next(
                    exact_candidates(
                        design, "odds_ratio" if design.by_outcome else "risk_ratio", counts, settings.level
                    )
                )
            }
        findings = with_numbers(replace(findings, verdict=verdict), right).noting(reason)
        if claim.measure in ("nnt", "nnh") and candidates and (candidates[0].value < 0) == (claim.measure == "nnt"):
            direction = msg("The exposed had fewer events, so if the event is bad this is a number needed to treat.")
            if claim.measure == "nnt":
                direction = msg("The exposed had more events, so if the event is bad this is a number needed to harm.")
            findings = findings.noting(Remark("claim_direction", direction))
    if claim.p or claim.measure == "chi_squared":
        slow = _enumerating_tests(design, claim)
        fitting = list(_fitting_tests((each for each in _tests(design).values() if not each.enumerates), counts, claim))
        fitting = fitting or list(_fitting_tests((each for each in slow if each.takes(counts)), counts, claim))
        method = fitting[0] if fitting else _tests(design)["score"]
        findings = with_numbers(findings, {}, {"association": (method.run(counts), method)})
        if not fitting:
            return replace(findings, verdict="wrong").noting(
                Remark(
                    "claim_wrong",
                    joined(
                        msg("No test that was tried gives that result."),
                        _not_tried(slow, counts),
                        "" if findings.verdict == "wrong" else _MAY_BE_ADJUSTED,
                    ),
                )
            )
        methods = listed(each.label for each in fitting)
        findings = findings.noting(
            Remark("claim_test_holds", msg("The test result follows by: {methods}.", methods=methods))
        )
    return findings


def right_value(design: Design, claim: Claim, found: Interval) -> dict[str, Interval]:
    """The claimed measure under the key that the design gives it."""
    key = judged_as(claim)
    if key == "relative_risk_increase":
        return {"relative_risk_reduction": found.negated()}
    if claim.measure == "nnh":
        return {"nnh": found.negated()}
    own = {
        "risk_ratio": design.ratio,
        "risk_difference": design.difference,
        "population_attributable_risk": design.excess,
    }
    return {own.get(key) or key: found}
