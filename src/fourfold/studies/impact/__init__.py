"""How much of an outcome goes with an exposure, from a published ratio."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, NamedTuple, Unpack

import numpy as np

from fourfold.analysis.estimating import estimated, with_numbers
from fourfold.analysis.notes import NO_INTERVAL_GIVEN, NO_PREVALENCE, fraction_assumptions
from fourfold.analysis.published import published_ratio
from fourfold.analysis.settings import read_settings
from fourfold.analysis.study import Study, study
from fourfold.data.arguments import checks
from fourfold.data.arguments.groups import single_group
from fourfold.errors import InputError
from fourfold.forms.keywords import USUAL, Amount, ConfidenceLevel, Number, OneGroup, PublishedLimits, Share
from fourfold.forms.labels import ExposureLabels, read_labels
from fourfold.locales import numbers
from fourfold.model.message import joined, later, msg, option
from fourfold.model.remark import Remark
from fourfold.model.values import Estimate
from fourfold.report import plots
from fourfold.report.findings import Findings
from fourfold.stats import adjusted_fraction
from fourfold.stats import impact as fractions
from fourfold.stats.interval import Interval, point
from fourfold.studies.impact.findings import Impact

_LEVIN = Remark(
    "levin",
    joined(
        msg(
            "Population fractions are by Levin's formula, which is biased for a ratio that was adjusted for "
            "confounders."
        ),
        msg("For an adjusted ratio, give `cases_exposed`."),
    ),
)
_MIETTINEN = Remark(
    "miettinen",
    msg("Population fractions are by Miettinen's formula, which also holds for an adjusted ratio."),
    aside=True,
)


@study
def impact(
    *,
    ratio: Number = None,
    interval: PublishedLimits = None,
    exposure_prevalence: OneGroup = None,
    cases_exposed: OneGroup = None,
    target_prevalence: Share = None,
    cases: Annotated[Amount, USUAL] = None,
    level: ConfidenceLevel = 0.95,
    **labels: Unpack[ExposureLabels],
) -> Findings:
    """Attributable fractions from a published ratio.

    If the ratio was adjusted for confounders, give `cases_exposed`: Levin's formula is biased for such a ratio.

    Parameters
    ----------
    ratio : float
        The risk or rate ratio, or an odds ratio if the outcome is rare.
    interval : (lower, upper)
        Its confidence limits, at the confidence level below.
    exposure_prevalence : float or (exposed, total)
        The share of the population exposed (Levin's formula), or counts such as 120/800.
        Counts carry their own uncertainty into the limits. A bare share is taken as exact.
    cases_exposed : float or (exposed, total)
        Or the share of cases exposed (Miettinen's formula), or counts such as 36/100.
    target_prevalence : float
        The share exposed that a programme might reach.
    cases : float
        The number of cases in the population, to count those that go with the exposure.
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Result
        The attributable and prevented fractions, among the exposed and in the population. `impact_fraction` is the
        share of cases avoided if exposure falls to the target, or else to nothing. With `cases`, `attributable_cases`.

    Examples
    --------
    >>> round(impact(ratio=4, exposure_prevalence=0.1, target_prevalence=0.05)["impact_fraction"].value, 3)
    0.115
    """
    settings = read_settings(level=level)
    value = checks.positive("ratio", ratio)
    relative = published_ratio("ratio", ratio, interval)
    target = None if target_prevalence is None else checks.share("target_prevalence", target_prevalence)
    total = None if cases is None else checks.positive("cases", cases)
    if cases_exposed is not None or target is not None or total:
        checks.exactly_one(exposure_prevalence=exposure_prevalence, cases_exposed=cases_exposed)
    if cases_exposed is None:
        exposed = _read_exposed("exposure_prevalence", exposure_prevalence, settings.level)
        settings = replace(settings, exposure_prevalence=exposed.value)
    else:
        exposed = _read_exposed("cases_exposed", cases_exposed, settings.level)
    population = _population_fractions(relative, exposed, settings.level)
    attributable = population["population_attributable_fraction"]
    measures = fractions.exposed_fractions(relative) | population
    measures["impact_fraction"] = _impact_fraction(attributable, value, exposed, target)
    if total:
        measures["attributable_cases"] = attributable.times(total)
    findings = Impact(
        settings=settings,
        labels=read_labels(labels),
        notes=tuple(_notes(value, exposed, target, has_limits=interval is not None)),
        published=Estimate(value, float(relative.lower), float(relative.upper), settings.level, relative.method.name),
        cases_exposed=exposed.value if exposed.is_of_cases else None,
        target=target,
        cases=total,
    )
    return with_numbers(findings, measures)


class _Exposed(NamedTuple):
    """The share exposed, as its `keyword` gave it. `counts` are the exposed and unexposed, if it was given so."""

    keyword: str
    share: Interval
    counts: tuple[float, float] | None = None

    @property
    def value(self) -> float | None:
        return None if np.isnan(self.share.value) else float(self.share.value)

    @property
    def is_of_cases(self) -> bool:
        return self.keyword == "cases_exposed"

    def prevalence(self, ratio: float, share: Any) -> float:
        """The share of the population exposed, at this value of the share that was given."""
        return fractions.implied_prevalence(ratio, float(share)) if self.is_of_cases else float(share)


def _read_exposed(keyword: str, given: object, level: float) -> _Exposed:
    if given is None:
        return _Exposed(keyword, point(np.nan))
    if checks.is_number(given):
        return _Exposed(keyword, point(checks.share(keyword, given)))
    group = single_group(keyword, given)
    count, total = group.counts[0], group.totals[0]
    return _Exposed(keyword, estimated("proportion", [count, total], "score", level), (count, total - count))


def _population_fractions(ratio: Interval, exposed: _Exposed, level: float) -> dict[str, Interval]:
    if not exposed.is_of_cases:
        return fractions.levin(ratio, exposed.share)
    if exposed.counts and all(exposed.counts) and 0 < ratio.lower < ratio.upper:
        return adjusted_fraction.from_any_study(ratio, exposed.counts, level)
    return fractions.miettinen(ratio, exposed.share)


def _impact_fraction(attributable: Interval, ratio: float, exposed: _Exposed, target: float | None) -> Interval:
    """The attributable fraction, times the share of the exposure that is removed."""
    if not target:
        return fractions.share_of(attributable, point(1.0))
    prevalence = exposed.prevalence(ratio, exposed.share.value)
    if not prevalence:
        raise InputError(msg("Nobody is exposed, so exposure cannot fall to `target_prevalence`. Leave it out."))
    removed = 1 - target / prevalence
    found = fractions.share_of(attributable if removed >= 0 else attributable.negated(), point(abs(removed)))
    if not exposed.counts:
        return found
    # Both factors rest on the same counts, so the limits take their extremes.
    prevalences = [exposed.prevalence(ratio, each) for each in (exposed.share.lower, exposed.share.upper)]
    corners = np.outer([attributable.lower, attributable.upper], 1 - np.divide(target, prevalences))
    return replace(found, lower=corners.min(), upper=corners.max())


def _notes(ratio: float, exposed: _Exposed, target: float | None, *, has_limits: bool) -> Iterator[Remark]:
    yield fraction_assumptions(ratio)
    if exposed.value is None:
        yield NO_PREVALENCE
    else:
        yield _MIETTINEN if exposed.is_of_cases else _LEVIN
    if exposed.is_of_cases and target:
        text = msg(
            "The target is compared with a present exposure of {share}, which is what these figures imply if "
            "there is no confounding.",
            share=later(numbers.percent, exposed.prevalence(ratio, exposed.value)),
        )
        yield Remark("prevalence_implied", text)
    if not has_limits:
        yield NO_INTERVAL_GIVEN
    elif exposed.value is not None and not exposed.counts:
        fact = msg("The intervals take the share exposed as exact, so they are too narrow if it came from a sample.")
        advice = msg("To allow for that, give {option} as a count and its total.", option=option(exposed.keyword))
        yield Remark("share_taken_as_exact", joined(fact, advice))


STUDY = Study(
    impact,
    msg("Population impact"),
    msg("How many cases go with an exposure"),
    "--ratio 4 --interval 2.5 6.4 --exposure-prevalence 10% --target-prevalence 5%",
    (plots.FOREST,),
)
