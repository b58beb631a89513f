"""Two groups' means, from their summaries."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from fourfold.analysis import worked_tests
from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.measurements import RANK
from fourfold.analysis.sheet import Sheet
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Text, joined, msg
from fourfold.model.remark import Remark
from fourfold.model.settings import Settings
from fourfold.model.steps import Section
from fourfold.report import estimates, plots
from fourfold.report.associations import cohens_size, verdict_on
from fourfold.report.document import Block, Document, Grid, Paragraph, footnote, lead
from fourfold.report.findings import Findings
from fourfold.report.groups import BY_EXPOSURE, subjects, with_event
from fourfold.report.plot_kinds import Plot
from fourfold.stats import means
from fourfold.stats.means import Summary
from fourfold.studies.compare_means.groups import MeasuredGroups

_UNEQUAL_SPREAD = 2  # one SD over the other


def compared(first: Summary, second: Summary, settings: Settings) -> TwoMeans:
    smaller_sd, larger_sd = sorted((first[1], second[1]))
    if not larger_sd:
        raise InputError(
            msg("Both standard deviations are 0, so there is no scale to judge a difference by. Check them.")
        )
    difference, test = means.welch(first, second, settings.level)
    measures = {"mean_difference": difference, **means.effect_sizes(first, second, settings.level)}
    findings = with_numbers(TwoMeans(settings=settings, summaries=(first, second)), measures, {"association": test})
    unequal = msg(
        "One standard deviation is over twice the other, so d and g, which pool them, and their limits are doubtful. "
        "Prefer the difference, or Glass's delta."
    )
    return findings.noting(Remark("unequal_spread", unequal)) if larger_sd > _UNEQUAL_SPREAD * smaller_sd else findings


def difference_in_words(findings: Findings, difference: Text, adjusted: Text = "") -> Text:
    sentence = msg("{mean} was the same in {first} as in {second}: a difference of {difference}.")
    if findings.estimates["mean_difference"].value > 0:
        sentence = msg("{mean} was higher in {first} than in {second}: a difference of {difference}.")
    elif findings.estimates["mean_difference"].value < 0:
        sentence = msg("{mean} was lower in {first} than in {second}: a difference of {difference}.")
    mean = msg("Mean {column}", column=findings.origin.outcome) if findings.origin else msg("The mean")
    first, second = subjects(findings.labels, msg("the exposed"), msg("the unexposed"))
    return joined(
        sentence.given(mean=mean, first=first, second=second, difference=difference),
        adjusted,
        verdict_on(findings, "mean_difference"),
    )


@dataclass(frozen=True, kw_only=True)
class TwoMeans(Findings):
    """From a file, it also has the `groups` themselves."""

    study: str = "compare_means"
    title: Text = msg("Means")
    summaries: tuple[Summary, Summary]
    groups: MeasuredGroups | None = None

    own_measures: Sequence[Measure] = (
        Measure("hedges_g", msg("Hedges' g"), "number", 0.0),
        Measure("glass_delta", msg("Glass's delta"), "number", 0.0),
        Measure("auc", msg("chance of the higher value (AUC)"), "number", 0.5, extra=True),
    )
    own_tests: ClassVar[Mapping[str, Text]] = RANK

    def _groups(self) -> Grid:
        if self.groups:
            return self.groups.table()
        rows = [
            [name, numbers.trimmed(mean, 5), numbers.trimmed(sd, 4), numbers.whole(n)]
            for name, (mean, sd, n) in zip(BY_EXPOSURE.names(self.labels), self.summaries, strict=True)
        ]
        return Grid(["", msg("Mean"), msg("SD"), msg("People")], rows, "<>>>")

    def _by_rank(self) -> Text:
        if "rank" not in self.tests:
            return ""
        return msg(
            "Take one person from each group: {share} of the time the exposed one has the higher value, counting "
            "ties as half; {test}.",
            share=numbers.fraction(self.estimates["auc"].value),
            test=estimates.tested(self, "rank"),
        )

    def document(self, everything: bool) -> Document:
        d = self.estimates["cohens_d"].value
        keys = self.shown_keys(everything)
        size = msg(
            "The means are {d} standard deviations apart: {size}.",
            d=numbers.significant(abs(d), 2),
            size=cohens_size("cohens_d", d),
        )
        blocks: list[Block] = [
            lead(difference_in_words(self, estimates.with_interval(self, "mean_difference"))),
            self._groups(),
            estimates.table(self, keys),
            Paragraph(size),
            footnote(estimates.methods_line(self, keys)),
            Paragraph(self._by_rank()),
        ]
        return Document(BY_EXPOSURE.title(with_event(self.title, self.labels), self.labels), blocks)

    def plots(self) -> Sequence[Plot | None]:
        sizes = plots.forest_of_measures(self, ["cohens_d", "hedges_g", "glass_delta"], msg("Standardised difference"))
        return [self.groups.plot() if self.groups else None, sizes]

    def working(self) -> list[Section]:
        sheet = Sheet(self)
        (m1, s1, n1), (m0, s0, n0) = self.summaries
        meaning = msg("M is a mean and S a standard deviation; 1 is exposed and 0 unexposed.")
        sheet.section(msg("Standardised difference"), meaning, M_1=m1, S_1=s1, n_1=n1, M_0=m0, S_0=s0, n_0=n0)
        sheet.reported("mean_difference", "D", "M_1 - M_0")
        formula = "sqrt(((n_1 - 1) * S_1 ** 2 + (n_0 - 1) * S_0 ** 2) / (n_1 + n_0 - 2))"
        sheet.step(msg("Pooled standard deviation"), "S_p", formula, means.pooled_sd(*self.summaries))
        sheet.reported("cohens_d", "d", "D / S_p")
        sheet.reported("glass_delta", "delta", "D / S_0")
        sheet.section(
            msg("Small-sample correction"),
            msg("J is very nearly 1 - 3/(4 × (n1 + n0) - 9)."),
            J=means.hedges_factor(n1 + n0 - 2),
        )
        sheet.reported("hedges_g", "g", "J * d")
        worked_tests.two_means(sheet, "", *self.summaries)
        return sheet.sections
