"""The verdicts on a pasted text. A doubtful pairing can confirm a claim, but never finds it wrong."""

import math
from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np

from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.two_groups.design import Design
from fourfold.data.arguments.groups import Counts
from fourfold.data.papers.claims import Claim
from fourfold.data.papers.pairing import Pair, Tied
from fourfold.data.papers.reading import LONGEST_TEXT, Paper, Percentage, read_paper
from fourfold.data.papers.spotting import Spot, fits
from fourfold.errors import InputError
from fourfold.model.measures import Measure
from fourfold.model.message import msg
from fourfold.model.remark import Remark
from fourfold.model.settings import Settings
from fourfold.model.user_text import plain
from fourfold.stats.interval import point
from fourfold.stats.methods import family_test
from fourfold.studies.check.findings import CANNOT_CHECK, VERDICTS, CheckedText, JudgedClaim
from fourfold.studies.check.judging import has_stray_figure, judged, misses
from fourfold.studies.check.modelled import as_modelled, could_be, is_modelled, unchecked

_MOST_CLAIMS, _MOST_TABLES = 300, 3
_NEAR = 2  # how far adjustment may move an estimate, as a factor
_SLIGHT = 0.2  # how far a slightly different total or method may move one, in half-widths of its interval
_NO_COUNTS = msg("The counts of two groups were not found for this claim.")
_IN_DOUBT = msg("It does not follow from the nearest counts, but it may not be about them.")
_MAY_BE_MODELLED = msg("It does not follow from the counts alone, but the text suggests a model or another test.")


def _counts(pair: Pair) -> Counts:
    return Counts(*np.array([[each] for group in pair for each in group[:2]], dtype=np.float64))


def _against(design: Design, counts: Counts, claim: Claim, settings: Settings) -> JudgedClaim:
    return replace(judged(design, counts, claim, settings), groups=counts.at(0))


def _tables(tied: Tied) -> list[Counts]:
    """Which group a paper puts first says nothing, unless it names the control. Nor is a difference's sign agreed."""
    measure = tied.spot.claim.measure
    is_fixed = measure == "p" or (tied.ordered and measure.endswith(("ratio", "relative_risk_reduction")))
    pairs = [each for pair in tied.pairs for each in ([pair] if is_fixed else [pair, pair[::-1]])]
    if not tied.firm:
        pairs += [each for pair in tied.earlier if {pair, pair[::-1]}.isdisjoint(pairs) for each in (pair, pair[::-1])]
    return [_counts(pair) for pair in dict.fromkeys(pairs)]


def _best(design: Design, tables: list[Counts], claim: Claim, settings: Settings, levels: list[float]) -> JudgedClaim:
    found = []
    for level, counts in product(levels, tables):
        found.append(_against(design, counts, claim, replace(settings, level=level)))
        if found[-1].verdict == "holds":
            return found[-1]
    return min(found[: len(tables)], key=lambda each: list(VERDICTS).index(str(each.verdict)))


def _is_near(found: JudgedClaim) -> bool:
    right = next(iter(found.estimates.values()), None)
    if right is None or found.claim.value is None:
        return True
    scales = [found.claim.scale] if found.claim.scale else [1, 0.01]
    return any(1 / _NEAR < abs(np.divide(found.claim.value.value * each, right.value)) < _NEAR for each in scales)


def _may_be_modelled(design: Design, tied: Tied, found: JudgedClaim, counts: Counts, paper: Paper) -> bool:
    claim, settings = found.claim, found.settings
    if claim.p and (
        claim.measure == "p" or judged(design, counts, replace(claim, p=None), settings).verdict == "holds"
    ):
        z = math.sqrt(np.nan_to_num(family_test("score", timed=design.timed).run(counts).statistic.item()))
        return tied.modelled or tied.other_p or paper.mentions_model or could_be(claim.p, z, z)
    if claim.measure == "rate_ratio" and not design.timed:
        return True
    if tied.spot.crude or has_stray_figure(design, counts, claim, settings.level):
        return False
    return tied.modelled or (
        paper.mentions_model and _is_near(found) and not (claim.limits and found.verdict == "swapped")
    )


def _verdict(design: Design, tied: Tied, settings: Settings, paper: Paper) -> JudgedClaim:
    claim = tied.spot.claim
    settings = replace(settings, level=claim.level or settings.level)
    own = replace(claim, p=None) if tied.other_p else claim  # such a p-value need not fit the limits
    if is_modelled(claim):
        return replace(as_modelled(own, settings), claim=claim)
    levels = list(dict.fromkeys([settings.level, *(paper.levels if claim.limits and not claim.level else ())]))
    tables = _tables(tied)
    if not tied.firm:  # it can only hold, so only the tables that come close are worth judging
        gaps = [(sum(misses(design, each, claim, settings.level)[:1]), each) for each in tables]
        tables = [each for gap, each in sorted(gaps, key=lambda each: each[0]) if gap < _SLIGHT][:_MOST_TABLES]
    found = _best(design, tables, claim, settings, levels) if tables else None
    if found and found.verdict == "holds":
        return found
    why, groups = _NO_COUNTS, None
    if found and tied.firm:
        counts, groups = next(each for each in tables if each.at(0) == found.groups), found.groups
        is_borrowed = any(each.borrowed for each in tied.pairs[0])
        if (found.verdict == "swapped" and tied.may_turn) or (
            is_borrowed and max(misses(design, counts, claim, settings.level), default=0) < _SLIGHT
        ):
            why = _IN_DOUBT
        elif _may_be_modelled(design, tied, found, counts, paper):
            # What the counts do give is still of use to a reviewer.
            return replace(found, verdict=CANNOT_CHECK, notes=unchecked(own, settings, _MAY_BE_MODELLED).notes)
        else:
            return found
    elif tied.pairs:
        why, groups = _IN_DOUBT, _counts(tied.pairs[0]).at(0)
    return replace(unchecked(own, settings, why), claim=claim, groups=groups)


def _percentage(given: Percentage, settings: Settings) -> JudgedClaim:
    count, total, share = given.spot.count or 0, given.spot.total or 1, given.spot.share
    assert share
    claim = Claim("percentage", share, scale=0.01)
    if fits(count, total, share):
        verdict, note = "holds", Remark("claim_holds", msg("The percentage follows from its counts."), aside=True)
    elif abs(100 * count / total - share.value) < share.unit:
        verdict, note = "rounding", Remark("claim_rounding", msg("The percentage is rounded the wrong way."))
    elif given.firm:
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
        (each.spot, each.outcome, _percentage(each, settings)) for each in paper.percentages
    ]
    for tied in paper.claims:
        if given and not is_modelled(claim := tied.spot.claim):
            part = replace(
                judged(design, given, claim, replace(settings, level=claim.level or settings.level)), groups=given.at(0)
            )
        else:
            part = _verdict(design, tied, settings, paper)
        found.append((tied.spot, tied.outcome, part))
    parts, repeats = dict[str, JudgedClaim](), Counter[str]()
    for spot, outcome, part in sorted(found, key=lambda each: each[0].start):
        label = plain(" ".join(text[spot.start : spot.end].split()))
        repeats[label] += 1
        label += f" [{repeats[label]}]" if repeats[label] > 1 else ""
        parts[label] = replace(part, outcome=plain(outcome), span=(spot.start, spot.end))
    return CheckedText(settings=settings, text=text, parts=parts)
