"""The report on the fractions that follow from a published ratio."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from fourfold.analysis.sheet import Sheet
from fourfold.analysis.two_groups import working
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Text, joined, msg
from fourfold.model.steps import Section
from fourfold.model.values import Estimate
from fourfold.report import estimates, plots
from fourfold.report.associations import attributed, graded
from fourfold.report.document import Block, Document, Paragraph, footnote, lead
from fourfold.report.findings import Findings
from fourfold.report.groups import BY_EXPOSURE
from fourfold.report.plot_kinds import Plot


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
        exposed, *population = (estimates.with_interval(self, key) for key in self._fractions)
        if self.ratio < 1 and population:
            sentence = msg(
                "If the exposure protects, it prevents {exposed} of the cases that the exposed would have "
                "had, and {everyone} of those in the population."
            )
        elif self.ratio < 1:
            sentence = msg(
                "If the exposure protects, it prevents {exposed} of the cases that the exposed would have had."
            )
        elif population:
            sentence = msg(
                "If the exposure is a cause, it accounts for {exposed} of cases among the exposed, and "
                "{everyone} of all cases."
            )
        else:
            sentence = msg("If the exposure is a cause, it accounts for {exposed} of cases among the exposed.")
        return sentence.given(exposed=exposed, everyone=joined(*population))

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
        prevalence = self.settings.exposure_prevalence
        title = msg("Impact of a ratio of {ratio}")
        if self.cases_exposed is not None:
            title = msg(
                "Impact of a ratio of {ratio}, with {share} of cases exposed",
                share=numbers.share(self.cases_exposed),
            )
        elif prevalence is not None:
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
        sheet = Sheet(self)
        prevalence = self.settings.exposure_prevalence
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
