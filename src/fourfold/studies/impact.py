"""How much of an outcome goes with an exposure, from a published ratio."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Unpack

import numpy as np

from fourfold.analysis.estimating import estimated, with_numbers
from fourfold.analysis.notes import NO_INTERVAL_GIVEN, NO_PREVALENCE, fraction_assumptions
from fourfold.analysis.published import published_ratio
from fourfold.analysis.settings import read_settings
from fourfold.analysis.sheet import Sheet
from fourfold.analysis.study import Study, study
from fourfold.analysis.two_groups import working
from fourfold.data.arguments import checks
from fourfold.data.arguments.groups import single_group
from fourfold.errors import InputError
from fourfold.forms.keywords import USUAL, Amount, ConfidenceLevel, Number, OneGroup, PublishedLimits, Share
from fourfold.forms.labels import ExposureLabels, read_labels
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Text, joined, later, msg, option
from fourfold.model.remark import Remark
from fourfold.model.steps import Section
from fourfold.model.values import Estimate
from fourfold.report import estimates, plots
from fourfold.report.associations import attributed, graded
from fourfold.report.document import Block, Document, Paragraph, footnote, lead
from fourfold.report.findings import Findings
from fourfold.report.groups import BY_EXPOSURE
from fourfold.report.plot_kinds import Plot
from fourfold.stats import adjusted_fraction
from fourfold.stats import impact as fractions
from fourfold.stats.interval import Interval, point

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
        The confidence level.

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
    settings, value = read_settings(level=level), checks.positive("ratio", ratio)
    relative = published_ratio("ratio", ratio, interval)
    target = None if target_prevalence is None else checks.share("target_prevalence", target_prevalence)
    total = None if cases is None else checks.positive("cases", cases)
    if cases_exposed is not None or target is not None or total:
        checks.exactly_one(exposure_prevalence=exposure_prevalence, cases_exposed=cases_exposed)
    name, given = (
        ("exposure_prevalence", exposure_prevalence) if cases_exposed is None else ("cases_exposed", cases_exposed)
    )
    exposed, counts = _share(name, given, settings.level)
    notes, share, prevalence = [fraction_assumptions(value)], None, None if given is None else float(exposed.value)
    if cases_exposed is None:
        population, settings = fractions.levin(relative, exposed), replace(settings, exposure_prevalence=prevalence)
        notes.append(NO_PREVALENCE if given is None else _LEVIN)
    else:
        share, population = float(exposed.value), fractions.miettinen(relative, exposed)
        if counts and all(counts) and 0 < relative.lower < relative.upper:
            population = adjusted_fraction.from_any_study(relative, counts, settings.level)
        prevalence = fractions.implied_prevalence(value, share)
        implied = msg(
            "The target is compared with a present exposure of {share}, which is what these figures imply if "
            "there is no confounding.",
            share=later(numbers.percent, prevalence),
        )
        notes += [_MIETTINEN, Remark("prevalence_implied", implied)] if target else [_MIETTINEN]
    if given is not None and not counts and interval is not None:
        exact = joined(
            msg("The intervals take the share exposed as exact, so they are too narrow if it came from a sample."),
            msg("To allow for that, give {option} as a count and its total.", option=option(name)),
        )
        notes.append(Remark("share_taken_as_exact", exact))
    if target and not prevalence:
        raise InputError(msg("Nobody is exposed, so exposure cannot fall to `target_prevalence`. Leave it out."))
    removed = 1 - target / prevalence if target and prevalence else 1.0
    whole = population["population_attributable_fraction"]
    avoided = fractions.share_of(whole if removed >= 0 else whole.negated(), point(abs(removed)))
    notes += [NO_INTERVAL_GIVEN] if interval is None else []
    if target and counts:
        avoided = _avoided(
            whole,
            exposed,
            target,
            lambda each: each if share is None else fractions.implied_prevalence(value, each),
            avoided,
        )
    published = Estimate(value, float(relative.lower), float(relative.upper), settings.level, relative.method.name)
    findings = Impact(
        settings=settings,
        labels=read_labels(labels),
        notes=tuple(notes),
        published=published,
        cases_exposed=share,
        target=target,
        cases=total,
    )
    counted = {"attributable_cases": whole.times(total)} if total else {}
    return with_numbers(
        findings, fractions.exposed_fractions(relative) | population | {"impact_fraction": avoided} | counted
    )


def _share(name: str, given: object, level: float) -> tuple[Interval, tuple[float, float] | None]:
    """With its limits and the numbers exposed and unexposed, if it was given as counts."""
    if given is None or checks.is_number(given):
        return point(np.nan if given is None else checks.share(name, given)), None
    group = single_group(name, given)
    count, total = group.counts[0], group.totals[0]
    return estimated("proportion", [count, total], "score", level), (count, total - count)


def _avoided(
    whole: Interval, exposed: Interval, target: float, prevalence_at: Callable[[float], float], found: Interval
) -> Interval:
    """The fraction and the share of exposure removed rest on the same counts, so the limits take their extremes."""
    removed = [1 - np.divide(target, prevalence_at(float(each))) for each in (exposed.lower, exposed.upper)]
    corners = np.outer([whole.lower, whole.upper], removed)
    return replace(found, lower=corners.min(), upper=corners.max())


@dataclass(frozen=True, kw_only=True)
class Impact(Findings):
    study: str = "impact"
    published: Estimate[float]
    cases_exposed: float | None
    target: float | None
    cases: float | None
    own_measures: Sequence[Measure] = (Measure("impact_fraction", msg("impact fraction"), "fraction", 0.0),)

    @property
    def ratio(self) -> float:
        return self.published.value

    @property
    def _fractions(self) -> list[str]:
        """Those that fit the direction, among the exposed and, if it is known, in the population."""
        kind = "prevented" if self.ratio < 1 else "attributable"
        return [
            key
            for key in (f"{kind}_fraction", f"population_{kind}_fraction")
            if not math.isnan(self.estimates[key].value)
        ]

    def _lead(self) -> Text:
        exposed, *everyone = (estimates.with_interval(self, key) for key in self._fractions)
        if self.ratio < 1 and everyone:
            return msg(
                "If the exposure protects, it prevents {exposed} of the cases that the exposed would have "
                "had, and {everyone} of those in the population.",
                exposed=exposed,
                everyone=everyone[0],
            )
        if self.ratio < 1:
            return msg(
                "If the exposure protects, it prevents {exposed} of the cases that the exposed would have had.",
                exposed=exposed,
            )
        if everyone:
            return msg(
                "If the exposure is a cause, it accounts for {exposed} of cases among the exposed, and "
                "{everyone} of all cases.",
                exposed=exposed,
                everyone=everyone[0],
            )
        return msg("If the exposure is a cause, it accounts for {exposed} of cases among the exposed.", exposed=exposed)

    def _at_target(self) -> Text:
        if self.target is None:
            return ""
        change = self.estimates["impact_fraction"]
        sentence = msg("With {target} of people exposed, {share} of cases would be avoided.")
        if not change.value >= 0:
            change = estimates.negated(change)
            sentence = msg("With {target} of people exposed, the number of cases would rise by {share}.")
        limits = numbers.span(min(change.lower, change.upper), max(change.lower, change.upper), numbers.fraction)
        return sentence.given(
            target=numbers.given_percent(self.target),
            share=numbers.with_limits(numbers.fraction(change.value), limits, change.level),
        )

    def _size(self) -> Text:
        limits = numbers.span(self.published.lower, self.published.upper, numbers.ratio)
        times = numbers.with_limits(numbers.ratio(self.ratio), limits, self.published.level)
        return graded(
            msg("the risk in the exposed is {times} times that in the unexposed", times=times), self.published
        )

    def _heading(self) -> Text:
        title = msg("Impact of a ratio of {ratio}")
        if self.cases_exposed is not None:
            title = msg(
                "Impact of a ratio of {ratio}, with {share} of cases exposed",
                share=numbers.share(self.cases_exposed),
            )
        elif (prevalence := self.settings.exposure_prevalence) is not None:
            title = msg("Impact of a ratio of {ratio}, with {share} of people exposed", share=numbers.share(prevalence))
        return BY_EXPOSURE.title_if_named(title.given(ratio=numbers.trimmed(self.ratio)), self.labels)

    def document(self, everything: bool) -> Document:
        keys = [*self._fractions, "attributable_cases", *([] if self.target is None else ["impact_fraction"])]
        blocks: list[Block] = [
            lead(attributed(self, self.cases) if self.cases else self._lead(), self._at_target()),
            estimates.table(self, keys),
            Paragraph(self._size()),
            footnote(estimates.methods_line(self, keys)),
        ]
        return Document(self._heading(), blocks)

    def plots(self) -> Sequence[Plot | None]:
        return [plots.forest_of_measures(self, self._fractions, msg("Fraction"))]

    def working(self) -> list[Section]:
        sheet, prevalence = Sheet(self), self.settings.exposure_prevalence
        sheet.section(msg("Given"), RR=self.ratio)
        working.fractions(sheet, math.nan if prevalence is None else prevalence)
        if self.cases_exposed is not None:
            sheet.know(P_c=self.cases_exposed)
            sheet.reported("population_attributable_fraction", "PAF", "P_c * (1 - 1 / RR)")
        elif self.target is not None:
            sheet.know(P_t=self.target)
            sheet.reported("impact_fraction", "IF", "(P_e - P_t) * (RR - 1) / (1 + P_e * (RR - 1))")
        if self.cases:
            sheet.know(cases=self.cases, PAF=self.estimates["population_attributable_fraction"].value)
            sheet.reported("attributable_cases", "AC", "cases * PAF")
        return sheet.sections


STUDY = Study(
    impact,
    msg("Population impact"),
    msg("How many cases go with an exposure"),
    "--ratio 4 --interval 2.5 6.4 --exposure-prevalence 10% --target-prevalence 5%",
    (plots.FOREST,),
)
