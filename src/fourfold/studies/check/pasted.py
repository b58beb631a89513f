"""The verdicts on a pasted text. A doubtful pairing can confirm a claim, but never finds it wrong."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from fourfold.data.claims import Claim
from fourfold.data.groups import Counts
from fourfold.data.papers.pairing import Pair, Tied, fits
from fourfold.data.papers.reading import LONGEST_TEXT, Percentage, read_paper
from fourfold.data.papers.spotting import Spot
from fourfold.errors import InputError
from fourfold.model.measures import Measure
from fourfold.model.message import msg
from fourfold.model.remark import Remark
from fourfold.model.settings import Settings
from fourfold.model.user_text import plain
from fourfold.stats.interval import point
from fourfold.stats.methods import family_test
from fourfold.studies.check.findings import CANNOT_CHECK, VERDICTS, CheckedText, JudgedClaim
from fourfold.studies.check.judging import judged
from fourfold.studies.check.modelled import as_modelled, could_be, is_modelled, unchecked
from fourfold.studies.common.estimating import with_numbers
from fourfold.studies.two_groups.design import Design

_MOST_CLAIMS = 300
_NEAR = 1.3  # how far adjustment commonly moves a ratio
_NO_COUNTS = msg("No two groups' counts were found for it.")
_IN_DOUBT = msg("It does not follow from the nearest counts, but it may not be about them.")
_MAY_BE_MODELLED = msg("It does not follow from the counts alone, but the text suggests a model or another test.")


def _against(design: Design, pair: Pair, claim: Claim, settings: Settings) -> JudgedClaim:
    counts = Counts(*np.array([[each] for group in pair for each in group[:2]], dtype=np.float64))
    return replace(judged(design, counts, claim, settings), groups=counts.at(0))


def _best(design: Design, tied: Tied, claim: Claim, settings: Settings) -> JudgedClaim:
    """Which group a paper puts first says nothing, unless it names the control. Nor is a difference's sign agreed."""
    is_fixed = tied.ordered and claim.measure.endswith(("ratio", "relative_risk_reduction"))
    found = []
    for pair in (each for given in tied.pairs for each in ([given] if is_fixed else [given, given[::-1]])):
        found.append(_against(design, pair, claim, settings))
        if found[-1].verdict == "holds":
            break
    return min(found, key=lambda each: list(VERDICTS).index(str(each.verdict)))


def _is_near(found: JudgedClaim) -> bool:
    right = next(iter(found.estimates.values()), None)
    if right is None or found.claim.value is None:
        return True
    scales = [found.claim.scale] if found.claim.scale else [1, 0.01]
    return any(1 / _NEAR < abs(np.divide(found.claim.value.value * each, right.value)) < _NEAR for each in scales)


def _verdict(design: Design, tied: Tied, settings: Settings, *, mentions_model: bool) -> JudgedClaim:
    claim = tied.spot.claim
    settings = replace(settings, level=claim.level or settings.level)
    if is_modelled(claim):
        return as_modelled(claim, settings)
    if not tied.pairs:
        return unchecked(claim, settings, _NO_COUNTS)
    found = _best(design, tied, claim, settings)
    if found.verdict == "holds":
        return found
    is_of_rates = claim.measure == "rate_ratio" and not design.timed
    may_be_modelled = tied.modelled or is_of_rates or (mentions_model and _is_near(found))
    if claim.p and (claim.measure == "p" or _best(design, tied, replace(claim, p=None), settings).verdict == "holds"):
        z = math.sqrt(np.nan_to_num(family_test("score", timed=design.timed).run(found.groups or ()).statistic.item()))
        may_be_modelled |= could_be(claim.p, z, z)
    if tied.firm and not may_be_modelled:
        return found
    return replace(unchecked(claim, settings, _MAY_BE_MODELLED if tied.firm else _IN_DOUBT), groups=found.groups)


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
        verdict, note = (
            CANNOT_CHECK,
            Remark(
                "cannot_check", msg("The percentage is not that of these counts, but it may have a total of its own.")
            ),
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
            part = _verdict(design, tied, settings, mentions_model=paper.mentions_model)
        found.append((tied.spot, tied.outcome, part))
    parts, repeats = dict[str, JudgedClaim](), Counter[str]()
    for spot, outcome, part in sorted(found, key=lambda each: each[0].start):
        label = plain(" ".join(text[spot.start : spot.end].split()))
        repeats[label] += 1
        label += f" [{repeats[label]}]" if repeats[label] > 1 else ""
        parts[label] = replace(part, outcome=plain(outcome), span=(spot.start, spot.end))
    return CheckedText(settings=settings, text=text, parts=parts)
