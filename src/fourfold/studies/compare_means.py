"""A measurement in two groups."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Unpack

import numpy as np

from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.levels import by_level
from fourfold.analysis.settings import read_settings
from fourfold.analysis.sheet import Sheet
from fourfold.analysis.study import Study, study
from fourfold.data.arguments import checks
from fourfold.data.arguments.sequences import fixed_items
from fourfold.errors import InputError
from fourfold.forms import typed
from fourfold.forms.keywords import ConfidenceLevel
from fourfold.forms.labels import ExposureLabels, read_labels
from fourfold.forms.notations import NUMBERS, Several
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Text, msg, option
from fourfold.model.remark import Remark
from fourfold.model.settings import Settings
from fourfold.model.steps import Section
from fourfold.report import estimates, plots
from fourfold.report.associations import LEFT_OPEN, cohens_size
from fourfold.report.document import Block, Document, Grid, Paragraph, lead
from fourfold.report.findings import Findings
from fourfold.report.groups import BY_EXPOSURE, with_event
from fourfold.report.plot_kinds import Plot
from fourfold.stats import means
from fourfold.stats.means import Summary

if TYPE_CHECKING:
    from fourfold.data.columns.records import Records

UNEQUAL_SPREAD = 2
MeanSdSize = Annotated[Sequence[float] | None, replace(NUMBERS, hint=msg("MEAN SD N")), Several(typed.numbers)]


@study
def compare_means(
    *,
    exposed: MeanSdSize = None,
    unexposed: MeanSdSize = None,
    level: ConfidenceLevel = 0.95,
    **labels: Unpack[ExposureLabels],
) -> Findings:
    """Two means: their difference, d, g and delta.

    Prefer the difference when its unit means something to readers. Hedges' g suits small samples, and Glass's delta a
    treatment that changes the spread. For the measurements themselves, use `analyze`.

    Parameters
    ----------
    exposed : (mean, sd, n)
        The mean, SD and size of the exposed group.
    unexposed : (mean, sd, n)
        The mean, SD and size of the unexposed group.
    level : float
        The confidence level.

    Returns
    -------
    Result
        `mean_difference` with Welch's limits and test, `cohens_d`, `hedges_g` and `glass_delta`.

    References
    ----------
    Welch BL. Biometrika 1947;34:28-35.

    Examples
    --------
    >>> round(compare_means(exposed=(100, 17, 110), unexposed=(110, 15, 100))["cohens_d"].value, 3)
    -0.622
    """
    findings = _compared(_given("exposed", exposed), _given("unexposed", unexposed), read_settings(level=level))
    return replace(findings, labels=read_labels(labels))


def _given(name: str, given: object) -> Summary:
    advice = msg(
        "Give three numbers: the mean, the standard deviation and the size. For the measurements themselves, use "
        "analyze."
    )
    mean, sd, n = fixed_items(name, given, 3, advice)
    mean = checks.number(name, mean, msg("The mean in {option}"))
    sd = checks.number(name, sd, msg("The SD in {option}"))
    n = checks.count(name, n, msg("The size in {option}"))
    if sd < 0:
        raise InputError(
            msg(
                "The SD in {option} is {sd:g}, but cannot be negative. The order is mean, SD, size.",
                option=option(name),
                sd=sd,
            )
        )
    if n < 2:
        raise InputError(
            msg(
                "The size in {option} is {size}, but a standard deviation needs at least 2 people.",
                option=option(name),
                size=n,
            )
        )
    if max(abs(mean), sd) > 1e100 or 0 < sd < 1e-100:
        raise InputError(
            msg("{option} has a number beyond 10^100, or below 10^-100. Change the unit.", option=option(name))
        )
    return mean, sd, n


def _summarised(records: Records, side: int, name: Text | None) -> Summary:
    values, people = records.outcome[records.exposure == side], records.frequency[records.exposure == side]
    if people.sum() < 2:
        raise InputError(
            msg("Only one person has {value}, and a standard deviation needs two. Check the exposure.", value=name),
            "exposure",
        )
    mean = values[0] + np.average(values - values[0], weights=people)
    return float(mean), float(np.sqrt(people @ (values - mean) ** 2 / (people.sum() - 1))), float(people.sum())


def from_records(records: Records, options: FileSettings) -> Findings:
    if records.levels:
        return by_level(records.levels.names, [from_records(each, options) for each in records.by_level()])
    labels = records.labels
    found = _compared(
        _summarised(records, 1, labels.exposed), _summarised(records, 0, labels.unexposed), options.settings
    )
    return replace(found, labels=labels)


def _compared(first: Summary, second: Summary, settings: Settings) -> Findings:
    spreads = sorted((first[1], second[1]))
    if not spreads[1]:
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
    return findings.noting(Remark("unequal_spread", unequal)) if spreads[1] > UNEQUAL_SPREAD * spreads[0] else findings


@dataclass(frozen=True, kw_only=True)
class TwoMeans(Findings):
    study: str = "compare_means"
    title: Text = msg("Means")
    summaries: tuple[Summary, Summary]

    own_measures: Sequence[Measure] = (
        Measure("hedges_g", msg("Hedges' g"), "number", 0.0),
        Measure("glass_delta", msg("Glass's delta"), "number", 0.0),
    )

    def _lead(self) -> Text:
        sentence = msg("{mean} is no different in the exposed than in the unexposed: a difference of {difference}.")
        if self.estimates["mean_difference"].value > 0:
            sentence = msg("{mean} is higher in the exposed than in the unexposed: a difference of {difference}.")
        elif self.estimates["mean_difference"].value < 0:
            sentence = msg("{mean} is lower in the exposed than in the unexposed: a difference of {difference}.")
        mean = msg("Mean {column}", column=self.origin.outcome) if self.origin else msg("The mean")
        return sentence.given(mean=mean, difference=estimates.with_interval(self, "mean_difference"))

    def document(self, everything: bool) -> Document:
        d, groups = self.estimates["cohens_d"].value, zip(BY_EXPOSURE.names(self.labels), self.summaries, strict=True)
        rows = [
            [name, numbers.trimmed(mean, 5), numbers.trimmed(sd, 4), numbers.whole(n)] for name, (mean, sd, n) in groups
        ]
        blocks: list[Block] = [
            lead(self._lead(), "" if self.excludes("mean_difference", 0) else LEFT_OPEN),
            Grid(["", msg("Mean"), msg("SD"), msg("People")], rows, "<>>>"),
            estimates.table(self, self.estimates),
            Paragraph(
                msg(
                    "The means are {d} standard deviations apart: {size}.",
                    d=numbers.significant(abs(d), 2),
                    size=cohens_size("cohens_d", d),
                )
            ),
            Paragraph(estimates.methods_line(self, self.estimates)),
        ]
        return Document(BY_EXPOSURE.title(with_event(self.title, self.labels), self.labels), blocks)

    def plots(self) -> Sequence[Plot | None]:
        return [plots.forest_of_measures(self, ["cohens_d", "hedges_g", "glass_delta"], msg("Standardised difference"))]

    def working(self) -> list[Section]:
        sheet, ((m1, s1, n1), (m0, s0, n0)) = Sheet(self), self.summaries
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
        return sheet.sections


STUDY = Study(
    compare_means,
    msg("Compare means"),
    msg("Two groups' means and standard deviations"),
    "--exposed 1.12 0.11 110 --unexposed 0.98 0.12 100",
    (plots.FOREST,),
)
