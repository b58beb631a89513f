"""Tables pooled over strata by Mantel-Haenszel, beside the crude table and each stratum."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from fourfold.analysis.adjustment import adjustment_notes
from fourfold.analysis.estimating import ratio_test, with_numbers
from fourfold.analysis.notes import LIMITS_BY_MOVER, is_unanimous, too_sparse, verdicts_differ
from fourfold.analysis.two_groups.adjusted import Pooled
from fourfold.analysis.two_groups.comparison import (
    Comparison,
    People,
    at_prevalence,
    case_control_measures,
    exposed_share,
    from_exposed_cases,
    from_people_followed,
)
from fourfold.analysis.two_groups.crude import Tables
from fourfold.analysis.two_groups.design import Design
from fourfold.analysis.two_groups.margins import against_margin
from fourfold.analysis.two_groups.notes import TINY_EXPECTED, interpretation_notes
from fourfold.data.arguments.groups import Counts
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.arrays import Floats, Mask
from fourfold.model.message import joined, later, msg, plural
from fourfold.model.remark import Remark
from fourfold.model.settings import FEW_IN_A_CELL, Labels, Settings, is_small_sample
from fourfold.report.findings import Findings, LazyParts
from fourfold.stats import (
    adjusted_fraction,
    common_odds,
    impact,
    mantel_haenszel,
    quotient,
    stratified_score,
    stratified_tests,
)
from fourfold.stats.interval import Interval

_MOST_UNSEEN = 0.1  # the share of a group's variance that small strata may hide
_LEAST_VARIANCE = 0.5  # of the median stratum's exposed cases, for the test of homogeneity
_MOST_BIAS = 0.5  # of that test's statistic, in its standard deviations


def _has_both_groups(counts: Counts) -> Mask:
    return (counts.n1 > 0) & (counts.n0 > 0)


def _comparable(counts: Counts) -> Counts:
    """The strata that have both groups. The others have no weight in any pooled estimate."""
    both = _has_both_groups(counts)
    if not both.any():
        raise InputError(
            msg("No stratum has people in both groups, so nothing can be pooled. Use fewer or wider strata."), "strata"
        )
    return counts.take(both)


def pooled_odds_ratio(counts: Counts, settings: Settings) -> Interval:
    """A pooled ratio of 0 or infinity has no usual limits, so by default it gets exact ones."""
    usual = mantel_haenszel.odds_ratio(*counts, settings.level)
    if settings.ci == "exact" or (settings.ci == "score" and np.isnan(usual.lower)):
        return common_odds.exact(*counts, settings.level)
    return usual


def odds_ratio_notes(findings: Findings) -> Iterator[Remark]:
    if findings.settings.ci != "exact" and findings.methods.get("odds_ratio") == common_odds.EXACT:
        yield Remark(
            "limits_exact",
            msg("Zero cells leave the odds ratio's usual limits undefined, so these are its exact ones."),
        )


def pooled_undefined(*, exact_helps: bool) -> Remark:
    text = msg("Zero cells leave some pooled limits undefined; nothing was added to them.")
    return Remark(
        "pooled_undefined", joined(text, msg("`ci=exact` gives limits for the odds ratio.") if exact_helps else "")
    )


def _pooled_measures(
    design: Design, settings: Settings, counts: Counts, sample: Counts, people: People | None
) -> dict[str, Interval]:
    """`counts` are the comparable strata, and `sample` the totals that population measures describe."""
    level = settings.level
    timed = design.timed
    if design.by_outcome:
        x1, n1, _, _ = sample.at(0)
        cases = x1, n1 - x1
        odds_ratio = pooled_odds_ratio(counts, settings)
        covariance = adjusted_fraction.pooled_covariance(mantel_haenszel.odds_terms, *counts, cases)
        return case_control_measures(odds_ratio, adjusted_fraction.fractions(odds_ratio, cases, level, covariance))
    first, second = mantel_haenszel.weighted_groups(*counts, level, timed=timed)
    ratio = mantel_haenszel.ratio(*counts, level, timed=timed)
    difference_of = mantel_haenszel.difference_of_rates if timed else mantel_haenszel.difference_of_risks
    difference = difference_of(*counts, level)
    if settings.pooling == "score":
        ratio = stratified_score.ratio(*counts, level)
        difference = stratified_score.difference(*counts, level)
    elif _is_one_sided(counts, timed):
        # Such a group adds no variance, so the usual limits would be far too narrow, or undefined.
        difference = replace(quotient.difference(first, second), value=difference.value)
        if counts.x1.any() or counts.x0.any():
            ratio = replace(quotient.threshold(first, second), value=ratio.value)
        else:
            ratio = replace(ratio, lower=0.0, upper=np.inf, method=impact.MOVER)
    comparison = Comparison(first, second, ratio, difference, None if timed else pooled_odds_ratio(counts, settings))
    return design.measures(
        settings, comparison, sample, lambda: _population(design, settings, counts, sample, comparison, people)
    )


def _is_one_sided(counts: Counts, timed: bool) -> bool:
    """Whether a group has no events in any stratum, or nothing else."""
    return any(not x.any() or (not timed and np.array_equal(x, n)) for x, n in (counts[:2], counts[2:]))


def _population(
    design: Design, settings: Settings, counts: Counts, sample: Counts, comparison: Comparison, people: People | None
) -> dict[str, Interval]:
    """The sample's measures go by its cases. Another population is known only by its prevalence of exposure."""
    share = exposed_share(design, settings, sample)
    if settings.exposure_prevalence is not None:
        return at_prevalence(comparison, share)
    x1, n1, x0, n0 = sample.at(0)
    if people and x1 and x0:
        return from_people_followed(people, comparison, sample, settings.level)
    if design.timed:
        unseen = 1 / (share.value * (1 - share.value) * impact.fewest_people(x1, n1, x0, n0))
        return from_exposed_cases(comparison.ratio, sample, settings.level, timed=True, unseen=unseen)
    covariance = adjusted_fraction.pooled_covariance(mantel_haenszel.ratio_terms, *counts, (x1, x0))
    return from_exposed_cases(comparison.ratio, sample, settings.level, timed=False, covariance=covariance)


def _needs_score_limits(design: Design, settings: Settings, counts: Counts) -> bool:
    """Mantel-Haenszel's own limits of a difference are too narrow with few events in a group, or in small strata."""
    is_default = not settings.is_pooling_given and settings.pooling == "mantel-haenszel" and settings.ci == "score"
    if design.timed or design.by_outcome or not is_default:
        return False

    def is_thin() -> bool:
        x1, n1, x0, n0 = counts
        weights = n1 * n0 / (n1 + n0)
        # A group of one has no variance of its own, and a group of n shows (n - 1)/n of it.
        unseen = max(weights**2 @ (1 / size**2) / (weights**2 @ (1 / size)) for size in (n1, n0))
        return bool(min(each.sum() for each in (x1, n1 - x1, x0, n0 - x0)) < FEW_IN_A_CELL or unseen > _MOST_UNSEEN)

    return is_small_sample(settings.small_sample, is_thin)


def _as_small_sample(found: Interval) -> Interval:
    is_score = found.method == stratified_score.SCORE
    return replace(found, method=replace(found.method, is_small_sample=True)) if is_score else found


def pooled(
    design: Design,
    settings: Settings,
    every: Counts,
    labels: Labels,
    names: Sequence[str] | None = None,
    by: Sequence[str] = (),
    people: People | None = None,
) -> Pooled:
    """`names` are the strata's, and `by` the columns that made them."""
    counts = _comparable(every)
    is_thin = _needs_score_limits(design, settings, counts)
    if is_thin:
        settings = replace(settings, pooling="score")
    # The population measures leave out strata of one person.
    sample = (every if design.timed else every.take(every.n1 + every.n0 > 1)).summed()
    measures = _pooled_measures(design, settings, counts, sample, people)
    if is_thin:
        measures = {key: _as_small_sample(each) for key, each in measures.items()}
    tests = {
        "association": stratified_tests.association(*counts, timed=design.timed),
        "homogeneity": stratified_tests.homogeneity(design.ratio, *counts, float(measures[design.ratio].value)),
    }
    names = names or [str(place + 1) for place in range(every.x1.size)]
    findings = Pooled.beside(
        Tables(design, settings, every.summed(), labels, people).findings(),
        parts=LazyParts(names, Tables(design, settings, every, labels).findings),
        adjusted_for=by,
        strata=counts,
        stratum_names=list(compress(names, _has_both_groups(every).tolist())),
    )
    if measures[design.ratio].method.family:  # Mantel-Haenszel's own limits, and not those that stand in for them
        tests |= ratio_test(measures[design.ratio], settings.level)
    findings = against_margin(with_numbers(findings, measures, tests), counts)
    return findings.noting(
        *adjustment_notes(findings, design.ratio, assigned=design.is_randomised),
        *_pooling_notes(findings),
        *interpretation_notes(findings),
    )


def _homogeneity_notes(findings: Pooled, variances: Floats) -> Iterator[Remark]:
    test = findings.tests["homogeneity"]
    counts = findings.strata
    if math.isnan(test.p):
        return
    # Each stratum of N people overstates its term by about 1/(N - 1), and with many strata that adds up.
    bias = 0.0 if findings.design.timed else np.sum(1 / (counts.n1 + counts.n0 - 1)[variances > 0])
    is_sparse = not variances.any() or np.median(variances[variances > 0]) < _LEAST_VARIANCE
    if is_sparse or bias > _MOST_BIAS * math.sqrt(2 * (test.df or 0)):
        yield Remark(
            "sparse_strata",
            msg(
                "The strata are too small, for their number, for the test of homogeneity to be trusted. The pooled "
                "estimates allow for that."
            ),
        )
    elif findings.rejects("homogeneity"):
        text = msg(
            "The strata disagree too much to pool ({p} for a common {ratio}), which suggests effect modification. The "
            "pooled figure is only an average, and each stratum's own says more.",
            p=later(numbers.p_value, test.p, findings.settings.level),
            ratio=findings.measure(findings.design.ratio).name,
        )
        yield Remark("strata_disagree", text)


def _pooling_notes(findings: Pooled) -> Iterator[Remark]:
    design = findings.design
    counts = findings.strata
    variances = stratified_tests.null_variances(*counts, timed=design.timed)
    yield from _homogeneity_notes(findings, variances)
    if lacking := len(findings.parts) - counts.x1.size:
        text = plural(
            "{count:,} of {total:,} strata lacks one group or both, and adds nothing to the pooled estimates.",
            "{count:,} of {total:,} strata lack one group or both, and add nothing to the pooled estimates.",
            lacking,
            total=len(findings.parts),
        )
        yield Remark("uninformative_strata", text)
    is_score = findings.settings.pooling == "score"
    if not design.by_outcome and not is_score and _is_one_sided(counts, design.timed):
        yield LIMITS_BY_MOVER
    yield from (replace(note, aside=is_score) for note in odds_ratio_notes(findings))
    odds_ratio = None if is_score else findings.estimates.get("odds_ratio")
    if odds_ratio and (odds_ratio.value < odds_ratio.lower or odds_ratio.value > odds_ratio.upper):
        yield Remark(
            "exact_apart",
            msg(
                "The pooled odds ratio lies outside its exact limits, which go with the conditional estimate. With "
                "strata like these, rely on the limits."
            ),
        )
    if any(math.isnan(findings.estimates[key].lower) for key in findings.verdict_keys if key in findings.estimates):
        yield pooled_undefined(exact_helps=not design.timed and findings.settings.ci != "exact")
    if not is_unanimous(findings, *findings.verdict_keys):
        yield replace(
            verdicts_differ(), in_tables=not is_unanimous(findings, design.ratio)
        )  # a table has only the ratio
    elif findings.rejects() and variances.sum() < TINY_EXPECTED / 2:
        yield too_sparse()
