"""The verdicts on a pasted text."""

from collections import Counter
from dataclasses import replace

import numpy as np

from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.two_groups.design import Design
from fourfold.data.arguments.groups import Counts
from fourfold.data.papers.claims import Claim
from fourfold.data.papers.counts import CountSpot, Pair
from fourfold.data.papers.pairing import Tied
from fourfold.data.papers.reading import LONGEST_TEXT, read_paper
from fourfold.data.papers.spotting import Spot
from fourfold.errors import InputError
from fourfold.model.measures import Measure
from fourfold.model.message import msg
from fourfold.model.remark import Remark
from fourfold.model.settings import Settings
from fourfold.model.user_text import plain
from fourfold.stats.interval import Interval, point
from fourfold.studies.check import proof
from fourfold.studies.check.consistency import MODELLED, by_itself
from fourfold.studies.check.findings import CANNOT_CHECK, DIFFERS, CheckedText, JudgedClaim
from fourfold.studies.check.judging import GROUPS_SWAPPED, judged, quick_test, right_value

_MOST_CLAIMS, _MOST_PAIRS = 300, 10
_NO_COUNTS = Remark("cannot_check", msg("No counts that give it were found."))
_FOLLOWS = Remark("claim_holds", msg("It follows from the counts."), aside=True)
_OF_SHARES = Remark("claim_holds", msg("Two percentages confirm an estimate, but not its limits or p-value."))
_OTHER_TEST = Remark("claim_other_test", msg("Its p-value is not that of the counts, and may be from another test."))


def _counts(pair: Pair) -> Counts:
    return Counts(*np.array([[each] for group in pair for each in group], dtype=np.float64))


def _beside(part: JudgedClaim, design: Design, counts: Counts, estimate: Interval | None = None) -> JudgedClaim:
    """With what the counts give."""
    claim, level = part.claim, part.settings.level
    part = replace(part, groups=counts.at(0), table=design.table(*design.as_sampled(counts).at(0)))
    if claim.value and (estimate := estimate or next(proof.candidates(design, counts, claim, level), None)):
        part = with_numbers(part, right_value(design, claim, estimate))
    if claim.p and not claim.adjusted:
        method, is_given = quick_test(design, counts, claim)
        part = with_numbers(part, {}, {"association": (method.run(counts), method)})
        if part.verdict == "holds" and not is_given:
            part = part.noting(_OTHER_TEST)
    return part


def _proved(design: Design, tied: Tied, settings: Settings) -> JudgedClaim | None:
    """The verdict, if the claim's figures show which counts it is about."""
    claim, level = tied.spot.claim, settings.level

    def verdict(word: str, note: Remark, counts: Counts, estimate: Interval | None = None) -> JudgedClaim:
        return _beside(
            JudgedClaim(settings=settings, verdict=word, claim=claim, notes=(note,)), design, counts, estimate
        )

    if claim.measure == "p":
        tables = [_counts(pair) for pair in tied.pairs if tied.beside and not tied.spot.about]
        return next((verdict("holds", _FOLLOWS, each) for each in tables if quick_test(design, each, claim)[1]), None)
    # Which group a paper puts first says nothing, unless the second is the control. Nor is a difference's sign agreed.
    pairs = list(dict.fromkeys(each for pair in tied.pairs[:_MOST_PAIRS] for each in (pair, pair[::-1])))
    has_one_way = tied.control_is_second and claim.measure.endswith("ratio") and not tied.spot.about
    is_plain = tied.beside and claim.limits and not tied.spot.guessed
    close = []
    for place, counts in enumerate(map(_counts, pairs)):
        if not proof.comes_close(design, counts, claim, level):
            continue
        if not (found := proof.giving(design, counts, claim, level)):
            close.append(counts)
        elif has_one_way and place == 1 and is_plain and proof.is_far(design, _counts(pairs[0]), claim, level):
            return verdict("swapped", GROUPS_SWAPPED, _counts(pairs[0]))
        elif not (has_one_way and place == 1):
            return verdict("holds", _FOLLOWS, counts, found)
    for counts in close:
        if note := proof.slip(design, counts, claim, level):
            return verdict("wrong", note, counts)
    for counts in map(_counts, pairs[:2] if is_plain else ()):
        if note := proof.other_measure(design, counts, claim, level):
            return verdict("other-measure", note, counts)
    return None


def _verdict(design: Design, tied: Tied, settings: Settings) -> JudgedClaim:
    claim = tied.spot.claim
    if not claim.is_modelled and (found := _proved(design, tied, settings)):
        return found
    is_of_model = claim.is_modelled and claim.measure != "estimate"
    part = by_itself(claim, settings, MODELLED if is_of_model else _NO_COUNTS, guessed=tied.spot.guessed)
    if claim.measure in ("hazard_ratio", "estimate") or (claim.measure == "p" and tied.spot.about):
        return part
    differing = replace(part, notes=tuple(DIFFERS if note is _NO_COUNTS else note for note in part.notes))
    if tied.beside:
        ways = [tied.pairs[0]] if tied.control_is_second else [tied.pairs[0], tied.pairs[0][::-1]]
        nearer = min(map(_counts, ways), key=lambda each: proof.misses(design, each, claim, settings.level)[:1])
        return _beside(differing, design, nearer)
    if tied.shares and not claim.adjusted and (crude := proof.from_shares(design, tied.shares, claim)):
        estimate, is_same = crude
        if is_same and (part.has_note("self_consistent") or not claim.limits):
            part = replace(part, verdict="holds", notes=(_OF_SHARES,))
        elif not is_same:
            part = differing
        return with_numbers(replace(part, shares=tied.shares), right_value(design, claim, estimate))
    return part


def _percentage(spot: CountSpot, settings: Settings) -> JudgedClaim:
    count, total, share = spot.count or 0, spot.total or 1, spot.share
    assert share
    claim = Claim("percentage", share, scale=0.01)
    if spot.adds_up:
        verdict, note = "holds", Remark("claim_holds", msg("The percentage follows from its counts."), aside=True)
    elif abs(100 * count / total - share.value) < share.unit:
        verdict, note = "rounding", Remark("claim_rounding", msg("The percentage is rounded the wrong way."))
    elif not spot.doubtful:
        verdict, note = "wrong", Remark("claim_wrong", msg("The percentage does not follow from its counts."))
    else:
        verdict = CANNOT_CHECK
        note = Remark(
            "cannot_check", msg("The percentage does not match these counts, but it may have a different denominator.")
        )
    own = (Measure("percentage", msg("percentage"), "fraction"),)
    found = JudgedClaim(
        settings=settings, verdict=verdict, claim=claim, notes=(note,), own_measures=own, groups=(count, total)
    )
    return with_numbers(found, {"percentage": point(count / total)})


def check_text(text: object, design: Design, settings: Settings, given: Counts | None) -> CheckedText:
    """Counts that are `given` stand in for all that are found."""
    if not isinstance(text, str) or len(text) > LONGEST_TEXT:
        fault = msg(
            "`text` must be the words themselves, of at most {most:,} characters. Check a longer one in pieces."
        )
        raise InputError(fault.given(most=LONGEST_TEXT))
    paper = read_paper(text)
    if not paper.claims and not paper.percentages:
        fault = msg("No result was found in `text`. It reads English and Italian, with results such as {example}.")
        raise InputError(fault.given(example='"49/414 (11.8%) vs 70/410 (17.1%); RR 0.69 (95% CI 0.49-0.97)"'))
    if len(paper.claims) > _MOST_CLAIMS:
        fault = msg("`text` has {count:,} results, and the most is {most:,}. Check it in pieces.")
        raise InputError(fault.given(count=len(paper.claims), most=_MOST_CLAIMS))
    found: list[tuple[Spot, str, JudgedClaim]] = [
        (spot, row, _percentage(spot, settings)) for spot, row in paper.percentages
    ]
    for tied in paper.claims:
        claim = tied.spot.claim
        own = replace(settings, level=claim.level or paper.level or settings.level)
        if given and not claim.is_modelled:
            part = replace(judged(design, given, claim, own), groups=given.at(0))
        else:
            part = _verdict(design, tied, own)
        found.append((tied.spot, tied.outcome, part))
    parts, repeats = dict[str, JudgedClaim](), Counter[str]()
    for spot, outcome, part in sorted(found, key=lambda each: each[0].start):
        label = plain(" ".join(text[spot.start : spot.end].split()))
        repeats[label] += 1
        label += f" [{repeats[label]}]" if repeats[label] > 1 else ""
        parts[label] = replace(part, outcome=plain(outcome), span=(spot.start, spot.end))
    return CheckedText(settings=settings, text=text, parts=parts)
