"""The verdict on a claim whose counts were given."""

from collections.abc import Sequence
from dataclasses import replace

from fourfold.data.papers.claims import Claim, Pair
from fourfold.model.message import Text, joined, listed, msg
from fourfold.model.remark import Remark
from fourfold.model.settings import Settings
from fourfold.stats.interval import Interval
from fourfold.stats.methods import CountsMethod
from fourfold.studies.check.candidates import Candidates
from fourfold.studies.check.consistency import by_itself
from fourfold.studies.check.findings import JudgedClaim
from fourfold.studies.check.matching import GROUPS_SWAPPED, Match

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
_MAY_BE_ADJUSTED = msg("The figure may be adjusted or stratified, which counts alone cannot show.")
_NO_TIME = Remark(
    "cannot_check",
    msg(
        "The estimate follows from the counts, but there was no time to try every method for its limits. Check this "
        "result alone."
    ),
)
_ROUNDED = Remark("claim_rounding", msg("It follows only if the risks or some steps are rounded first."))
_EVENTS_SWAPPED = Remark("claim_swapped", msg("It follows from the counts if event and non-event are swapped."))
_BOTH_SWAPPED = Remark(
    "claim_swapped", msg("It follows from the counts if both the groups and the outcomes are swapped.")
)
_SIGN_SWAPPED = Remark("claim_swapped", msg("It follows from the counts if increase and reduction are swapped."))


def _not_tried(methods: Sequence[CountsMethod]) -> Text:
    names = listed([method.name for method in methods], "or")
    return msg("The groups are too large to try {methods}.", methods=names) if methods else ""


def _search(match: Match) -> tuple[list[Interval], list[CountsMethod]]:
    """What gives the claim, and the methods that were not tried. Slow ones are only for limits left to explain."""
    default = next(match.candidates(), None)
    if (found := list(match.giving())) or not (default and match.fits(default, figures=1)):
        return found, []
    found, untried = match.source.enumerated(match.measure, match.pair, match.settings.level)
    return list(filter(match.fits, found)), untried


def _holds(claim: Claim, found: Sequence[Interval], default: Interval) -> Remark:
    methods = listed(dict.fromkeys(each.method.label for each in found), "or")
    if claim.limits:
        return Remark("claim_holds", msg("It follows from the counts, with {methods} limits.", methods=methods))
    if found[0].method == default.method:
        return Remark("claim_holds", msg("It follows directly from the counts."))
    return Remark("claim_holds", msg("It follows from the counts, with {methods} estimates.", methods=methods))


def _explained(match: Match) -> JudgedClaim | None:
    """The verdict, if a rounding, another measure or a swap gives the claim."""
    if any(map(match.fits, match.source.rounded(match.measure, match.pair, match.settings.level))):
        return match.verdict("rounding", _ROUNDED)
    for measure in _MISTAKEN_FOR.get(match.measure, ()):
        if _search(other := replace(match, taken_for=measure))[0]:
            return match.verdict("other-measure", other.mistaken())
    swaps = {GROUPS_SWAPPED: match.groups_swapped()}
    if not match.source.design.timed:
        x1, n1, x0, n0 = match.pair
        swaps[_EVENTS_SWAPPED] = replace(match, pair=(n1 - x1, n1, n0 - x0, n0))
        swaps[_BOTH_SWAPPED] = swaps[_EVENTS_SWAPPED].groups_swapped()
    if match.measure.startswith("relative_risk_"):
        opposite = "relative_risk_increase" if match.measure.endswith("reduction") else "relative_risk_reduction"
        swaps[_SIGN_SWAPPED] = replace(match, taken_for=opposite)
    return next((match.verdict("swapped", note) for note, other in swaps.items() if _search(other)[0]), None)


def _on_estimate(match: Match) -> JudgedClaim:
    claim = match.claim
    default = next(match.candidates(), None)
    if not default:
        fault = Remark("claim_wrong", msg("This design does not give that measure."))
        ratio = replace(match, taken_for="odds_ratio" if match.source.design.by_outcome else "risk_ratio")
        return ratio.with_estimate(_explained(match) or match.verdict("wrong", fault), next(ratio.candidates()))
    found, untried = _search(match)
    if found and ((claim.measure == "nnh" and default.value > 0) or (claim.says_benefit and default.value < 0)):
        part = match.verdict("swapped", GROUPS_SWAPPED)
    elif found:
        part = match.verdict("holds", _holds(claim, found, default))
    else:
        text = msg("It does not follow from the counts by any method, rounding or swap that was tried.")
        if match.fits(default, figures=1):
            text = msg("The estimate follows from the counts, but the limits do not, by any method that was tried.")
        fault = Remark("claim_wrong", joined(text, _not_tried(untried), "" if match.slip() else _MAY_BE_ADJUSTED))
        is_unsettled = any(each.takes(match.pair) for each in untried)
        part = _explained(match) or (
            match.verdict("cannot-check", _NO_TIME) if is_unsettled else match.verdict("wrong", fault)
        )
    if claim.counts_people and (default.value < 0) == (claim.measure == "nnt"):
        direction = msg("The exposed had fewer events, so if the event is bad this is a number needed to treat.")
        if claim.measure == "nnt":
            direction = msg("The exposed had more events, so if the event is bad this is a number needed to harm.")
        part = part.noting(Remark("claim_direction", direction))
    return match.with_estimate(part, found[0] if found else default)


def _with_test(match: Match, part: JudgedClaim) -> JudgedClaim:
    # Tests that enumerate tables give no statistic, so they can explain only a p-value.
    slow = [each for each in match.source.tests.values() if each.enumerates and match.claim.measure != "chi_squared"]
    found = list(match.quick_tests()) or [each for each in slow if each.takes(match.pair) and match.passes(each)]
    if found:
        text = msg("The test result follows by: {methods}.", methods=listed(each.label for each in found))
        return match.with_test(part, found[0]).noting(Remark("claim_test_holds", text))
    fault = joined(
        msg("No test that was tried gives that result."),
        _not_tried([each for each in slow if not each.takes(match.pair)]),
        "" if part.verdict == "wrong" else _MAY_BE_ADJUSTED,
    )
    return match.with_test(replace(part, verdict="wrong"), None).noting(Remark("claim_wrong", fault))


def judged(source: Candidates, claim: Claim, settings: Settings, pair: Pair | None) -> JudgedClaim:
    if claim.is_modelled or not pair:
        return by_itself(claim, settings)
    match = Match(source, claim, settings, pair)
    part = match.verdict("holds") if claim.measure in ("p", "chi_squared") else _on_estimate(match)
    return _with_test(match, part) if claim.p or claim.measure == "chi_squared" else part
