"""The notes on a comparison of two groups. Each is given only where it applies."""

import math
from collections.abc import Iterator

from fourfold.analysis.notes import (
    FEW_EVENTS,
    NO_COUNTS,
    NO_PREVALENCE,
    SMALL_EXPECTED,
    SMALL_GROUP,
    WALD_UNDEFINED,
    fraction_assumptions,
    interval_verdicts,
    is_unanimous,
    too_sparse,
    verdicts_differ,
    wald_unreliable,
)
from fourfold.analysis.two_groups.findings import Compared
from fourfold.analysis.two_groups.mistyped import far_arm
from fourfold.locales import numbers
from fourfold.model.message import Message, joined, later, msg
from fourfold.model.remark import Remark
from fourfold.stats.methods import family_test

_COMMON_RISK = 0.1
_NEGLIGIBLE_GAP = 1e-3  # between the odds ratio and the risk ratio, as a share of that
TINY_EXPECTED = 1  # below this, even the N-1 test rejects too often (Campbell 2007)


def method_notes(findings: Compared) -> Iterator[Remark]:
    """On one table's intervals and test."""
    design = findings.design
    settings = findings.settings
    x1, n1, x0, n0 = findings.counts
    if math.isnan(x1 + x0):
        yield NO_COUNTS
        p1, p0 = findings.risks
        if design.is_randomised and math.isnan(x1 if p1 > p0 else x0):
            yield from far_arm(max(p1, p0), min(p1, p0))
        return
    if not (n1 and n0):
        yield Remark("empty_group", msg("One group has nobody in it, so there is nothing to compare."))
        return
    if settings.ci == "wald":
        if reasons := list(_wald_weaknesses(findings)):
            yield wald_unreliable(reasons)
        ratios = (findings.estimates[key] for key in (design.ratio, "odds_ratio") if key in findings.estimates)
        if any(math.isnan(each.lower) for each in ratios):
            yield WALD_UNDEFINED
    exactly_tested = design.ratio if design.timed else "odds_ratio"
    if settings.ci == "exact" and findings.rejects() != findings.excludes(exactly_tested, 1):
        yield _fisher_disagrees(rejects=findings.rejects())
    elif not is_unanimous(findings, *design.verdict_keys):
        yield verdicts_differ(score_agrees=settings.ci != "score")
    elif findings.rejects() and settings.ci != "exact" and _least_expected(findings) < TINY_EXPECTED:
        p = family_test("exact", timed=design.timed).run(findings.counts).p.item()
        if p >= 1 - settings.level:
            yield too_sparse(later(numbers.p_value, p, settings.level))


def _fisher_disagrees(*, rejects: bool) -> Remark:
    fault = msg(
        "Fisher's p and the exact interval disagree: the p-value allows an odds ratio of 1, but the interval excludes "
        "it."
    )
    if rejects:
        fault = msg(
            "Fisher's p and the exact interval disagree: the p-value rejects an odds ratio of 1, but the interval "
            "includes it."
        )
    why = msg(
        "The test adds up unlikely tables from both tails; the interval takes each tail alone. The evidence is "
        "borderline."
    )
    return Remark("fisher_disagrees", joined(fault, why))


def _least_expected(findings: Compared) -> float:
    x1, n1, x0, n0 = findings.counts
    rarer = x1 + x0 if findings.design.timed else min(x1 + x0, n1 + n0 - x1 - x0)
    return rarer * min(n1, n0) / (n1 + n0)


def _wald_weaknesses(findings: Compared) -> Iterator[Message]:
    x1, n1, x0, n0 = findings.counts
    if findings.design.timed:
        if min(x1, x0) < FEW_EVENTS:
            yield msg("fewer than 10 events in a group")
    else:
        if min(n1, n0) <= SMALL_GROUP:
            yield msg("a group of 30 or fewer")
        if any(min(x, n - x) < min(FEW_EVENTS, n / 10) for x, n in ((x1, n1), (x0, n0))):
            yield msg("a risk outside 0.1 to 0.9 with few events")
    if _least_expected(findings) < SMALL_EXPECTED:
        yield msg("an expected count below 5")


def interpretation_notes(findings: Compared) -> Iterator[Remark]:
    """What the measures assume, and how they are misread."""
    design = findings.design
    found = findings.estimates
    ratio = found[design.ratio].value
    name = findings.measure(design.ratio).name
    if math.isnan(ratio):
        return
    if design.group_keys and "odds_ratio" in found:
        odds_ratio = found["odds_ratio"].value
        is_common = max(found[key].value for key in design.group_keys) > _COMMON_RISK
        is_further = odds_ratio > ratio > 1 or odds_ratio < ratio < 1
        if is_common and is_further and abs(odds_ratio - ratio) > _NEGLIGIBLE_GAP * ratio:
            text = msg(
                "The outcome is common (over 10%), so the odds ratio is further from 1 than the {ratio}.", ratio=name
            )
            yield Remark("common_outcome", text, in_tables=False, aside=True)
    if design.by_outcome:
        text = msg("The fractions take the odds ratio for the risk ratio, which assumes a rare outcome.")
        yield Remark("rare_outcome_assumed", text, in_tables=False)
    if "attributable_fraction" in found:
        yield fraction_assumptions(ratio)
    verdicts = interval_verdicts(findings, design.ratio, "population_attributable_fraction", design.excess)
    if is_unanimous(findings, *design.verdict_keys) and len(verdicts) > 1:
        text = msg(
            "The population measures' limits rest on another approximation than the {ratio}'s, and do not agree with "
            "it on whether there is an association. For that question, go by the ratio.",
            ratio=name,
        )
        yield Remark("population_differs", text, in_tables=False)
    if design.excess in found:
        yield _population_note(findings)


def _population_note(findings: Compared) -> Remark:
    given = findings.settings.exposure_prevalence
    if given is not None:
        text = msg(
            "Population measures use the given exposure prevalence, {share}, as exact.",
            share=later(numbers.given_percent, given),
        )
        levin = msg("That is Levin's formula, which is biased if exposure is confounded in that population.")
        return Remark("given_prevalence", joined(text, levin if findings.crude else ""), in_tables=False)
    if findings.crude:
        text = msg("Population fractions are for this sample, from its exposed cases and the adjusted estimate.")
        return Remark("population_adjusted", text, in_tables=False, aside=True)
    if math.isnan(findings.share_exposed):
        return NO_PREVALENCE
    used = msg("Population measures use this sample's exposure prevalence, {share}.")
    if findings.design.timed:
        used = msg("Population measures use this sample's exposure prevalence, {share} of person-time.")
    is_rough = findings.design.timed and not findings.people_known
    whole = joined(
        used.given(share=later(numbers.fraction, findings.share_exposed)),
        msg("Their limits are rough, since person-time does not say how many people gave it.") if is_rough else "",
        msg("For another population, give its `exposure_prevalence`."),
    )
    return Remark("sample_prevalence", whole, in_tables=False)
