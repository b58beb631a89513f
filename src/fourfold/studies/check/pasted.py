"""The verdicts on a pasted text.

Papers seldom say which results come from a model, so counts that fail to give a claim prove nothing. It is at fault
only if two of its three figures are the counts' own and the third is not, or if all three are those of another
measure or of the groups the other way round.
"""

import math
from collections import Counter
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from fourfold.analysis.estimating import with_numbers
from fourfold.data.papers.claims import Claim, Pair
from fourfold.data.papers.counts import CountSpot
from fourfold.data.papers.notation import LEVEL, Printed, level_in
from fourfold.data.papers.reading import read_paper
from fourfold.data.papers.spotting import ClaimSpot
from fourfold.model.measures import Measure
from fourfold.model.message import msg
from fourfold.model.remark import Remark
from fourfold.model.settings import Settings
from fourfold.model.user_text import plain
from fourfold.stats.interval import Interval, point
from fourfold.stats.methods import ESTIMATORS
from fourfold.studies.check.candidates import DERIVATIONS, Candidates
from fourfold.studies.check.consistency import MODELLED, by_itself
from fourfold.studies.check.findings import CANNOT_CHECK, DIFFERS, CheckedText, JudgedClaim
from fourfold.studies.check.judging import judged
from fourfold.studies.check.matching import GROUPS_SWAPPED, SLIGHT, Match

_MOST_PAIRS = 10
_WIDEST_FROM_SHARES = 1.3  # as a factor; "1% against 2%" would fit almost any ratio
_CONFUSED_WITH = {"risk_ratio": "odds_ratio", "prevalence_ratio": "odds_ratio", "odds_ratio": "risk_ratio"}
_NO_COUNTS = Remark("cannot_check", msg("No counts that give it were found."))
_FOLLOWS = Remark("claim_holds", msg("It follows from the counts."), aside=True)
_OF_SHARES = Remark("claim_holds", msg("Two percentages confirm an estimate, but not its limits or p-value."))
_OTHER_TEST = Remark(
    "claim_other_test", msg("The counts give the estimate, but not its p-value, which may be of another test.")
)


def _beside(match: Match, verdict: str, *notes: Remark, estimate: Interval | None = None) -> JudgedClaim:
    """The verdict, with what the counts give."""
    part = match.verdict(verdict, *notes)
    if estimate := estimate or next(match.candidates(), None):
        part = match.with_estimate(part, estimate)
    if not match.claim.p or match.claim.adjusted:
        return part
    method = next(match.quick_tests(), None)
    return match.with_test(part.noting(_OTHER_TEST) if verdict == "holds" and not method else part, method)


def _proved(spot: ClaimSpot, matches: list[Match]) -> JudgedClaim | None:
    """The verdict, if the claim's figures show which counts it is about. `matches` have each pair both ways round."""
    first = matches[0]
    if spot.claim.measure == "p":
        passing = (each for each in matches[:4:2] if spot.beside and not spot.about and any(each.quick_tests()))
        return next((_beside(each, "holds", _FOLLOWS) for each in passing), None)
    # Which group a paper puts first says nothing, unless the second is the control. Nor is a difference's sign agreed.
    has_one_way = spot.control_is_second and spot.claim.is_ratio and not spot.about
    upside_down = matches[1] if has_one_way and matches[1] != first else None
    is_plain = spot.beside and spot.claim.limits and not spot.guessed
    close = []
    for match in filter(Match.is_close, matches):
        if not (found := next(match.giving(), None)):
            close.append(match)
        elif match != upside_down:
            return _beside(match, "holds", _FOLLOWS, estimate=found)
        elif is_plain and max(first.gaps()) > SLIGHT:
            return _beside(first, "swapped", GROUPS_SWAPPED)
    for match in close:
        if note := match.slip():
            return _beside(match, "wrong", note)
    for match in matches[:2] if is_plain and spot.claim.measure in _CONFUSED_WITH else ():
        other = replace(match, taken_for=_CONFUSED_WITH[spot.claim.measure])
        if SLIGHT < max(match.gaps()) < math.inf and other.is_close() and any(other.giving()):
            return _beside(match, "other-measure", other.mistaken())
    return None


def _from_shares(match: Match, shares: tuple[Printed, Printed]) -> tuple[bool, Interval] | None:
    """Whether the claim differs from what two percentages give by more than their rounding, and what they give."""
    estimator = match.source.estimator(match.measure)
    ends = np.array([each.ends for each in shares]) / 100
    if not estimator or match.source.design.timed or match.claim.counts_people or not 0 < ends.min() < ends.max() < 1:
        return None
    if estimator.endswith("ratio") and np.prod(ends[:, 1] / ends[:, 0]) > _WIDEST_FROM_SHARES:
        return None
    found = []
    for (first, second), scale in product((ends, ends[::-1]), match.scales()):
        # The two percentages as printed, and rounded as far together and apart as they can have been.
        risks = np.linspace([first[0], 1, second[1], 1], [first[1], 1, second[0], 1], 3)
        base = ESTIMATORS[estimator].value(*risks.T)
        least, value, most = sorted(DERIVATIONS[match.measure][1](point(base)).value)
        printed = match.claim.figures[0].scaled(scale)
        found.append((not printed.shows(np.clip(printed.value, least, most)), abs(value - printed.value), value))
    differs, _, value = min(found)
    return differs, point(value)


def _verdict(source: Candidates, spot: ClaimSpot, settings: Settings) -> JudgedClaim:
    claim = spot.claim
    unpaired = Match(source, claim, settings, (math.nan,) * 4)
    forwards = [replace(unpaired, pair=pair) for pair in spot.pairs[:_MOST_PAIRS]]
    matches = [each for match in forwards for each in (match, match.groups_swapped())]
    if matches and not claim.is_modelled and (found := _proved(spot, matches)):
        return found
    unproved = partial(by_itself, claim, settings, guessed=spot.guessed)
    part = unproved(MODELLED if claim.is_modelled and claim.measure != "estimate" else _NO_COUNTS)
    if claim.measure in ("hazard_ratio", "estimate") or (claim.measure == "p" and spot.about):
        return part
    if spot.beside:
        nearer = min(matches[: 1 if spot.control_is_second else 2], key=lambda each: each.gaps()[0])
        return _beside(nearer, str(part.verdict), *(part if claim.adjusted else unproved(DIFFERS)).notes)
    if not spot.shares or claim.adjusted or not (crude := _from_shares(unpaired, spot.shares)):
        return part
    differs, estimate = crude
    if differs:
        part = unproved(DIFFERS)
    elif part.has_note("self_consistent") or not claim.limits:
        part = replace(part, verdict="holds", notes=(_OF_SHARES,))
    return unpaired.with_estimate(replace(part, shares=spot.shares), estimate)


def _percentage(spot: CountSpot, settings: Settings) -> JudgedClaim:
    assert spot.share
    if spot.adds_up:
        verdict, note = "holds", Remark("claim_holds", msg("The percentage follows from its counts."), aside=True)
    elif abs(spot.percentage - spot.share.value) < spot.share.unit:
        verdict, note = "rounding", Remark("claim_rounding", msg("The percentage is rounded the wrong way."))
    elif not spot.doubtful:
        verdict, note = "wrong", Remark("claim_wrong", msg("The percentage does not follow from its counts."))
    else:
        doubt = msg("The percentage does not match these counts, but it may have a different denominator.")
        verdict, note = CANNOT_CHECK, Remark("cannot_check", doubt)
    count, total = spot.count or 0, spot.total or 1
    found = JudgedClaim(
        settings=settings,
        verdict=verdict,
        claim=Claim("percentage", spot.share, scale=0.01),
        notes=(note,),
        own_measures=(Measure("percentage", msg("percentage"), "fraction"),),
        groups=(count, total),
    )
    return with_numbers(found, {"percentage": point(count / total)})


def check_text(text: str, source: Candidates, settings: Settings, given: Pair | None) -> CheckedText:
    """Counts that are `given` stand in for all that are found."""
    spots = read_paper(text)
    levels = {level_in(each[0]) for each in LEVEL.finditer(text)} - {None}
    only_level = levels.pop() if len(levels) == 1 else None  # as in its methods, and so for every claim
    parts = dict[str, JudgedClaim]()
    repeats = Counter[str]()
    for spot in spots:
        if isinstance(spot, CountSpot):
            part = _percentage(spot, settings)
        else:
            own = replace(settings, level=spot.claim.level or only_level or settings.level)
            is_given = given and not spot.claim.is_modelled
            part = judged(source, spot.claim, own, given) if is_given else _verdict(source, spot, own)
        label = plain(" ".join(text[spot.start : spot.end].split()))
        repeats[label] += 1
        label += f" [{repeats[label]}]" if repeats[label] > 1 else ""
        parts[label] = replace(part, outcome=plain(spot.outcome), span=(spot.start, spot.end))
    return CheckedText(settings=settings, text=text, parts=parts)
