"""How well a score tells cases from controls."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.settings import read_settings
from fourfold.analysis.sheet import SUM_OF_ALL, Sheet
from fourfold.analysis.study import Study, study
from fourfold.data.arguments.sequences import sequence
from fourfold.errors import InputError
from fourfold.forms.keywords import ConfidenceLevel, Measurements
from fourfold.locales import numbers
from fourfold.model.arrays import Floats
from fourfold.model.measures import Measure
from fourfold.model.message import Text, joined, listed, msg, option, plural
from fourfold.model.remark import Remark
from fourfold.model.settings import Settings
from fourfold.model.steps import Section
from fourfold.report import estimates, plots
from fourfold.report.document import Block, Document, Paragraph, lead
from fourfold.report.findings import Findings
from fourfold.report.plot_kinds import Plot, PlotKind
from fourfold.stats import auc as areas
from fourfold.stats.interval import point

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fourfold.data.columns.records import Records

_MOST_CASES_WORKED = 12
ROC = PlotKind("roc", msg("ROC curve"))


@study
def auc(*, cases: Measurements = None, controls: Measurements = None, level: ConfidenceLevel = 0.95) -> Findings:
    """How well a score tells cases from controls.

    The area under the ROC curve is the chance that a case scores higher than a control, with ties as halves. An area
    below 0.5 is never flipped.

    Parameters
    ----------
    cases : array_like
        The scores of the cases.
    controls : array_like
        The scores of the controls.
    level : float
        The confidence level.

    Returns
    -------
    Result
        `auc`, and the numbers of `concordant`, `discordant` and `tied` pairs.

    References
    ----------
    DeLong ER, DeLong DM, Clarke-Pearson DL. Biometrics 1988;44:837-845.

    Examples
    --------
    >>> auc(cases=[0.8, 0.2, 0.5, 0.3], controls=[0.3, 0.2, 0.5])["auc"].value
    0.625
    """
    groups, missing = [], 0
    for name, given in (("cases", cases), ("controls", controls)):
        scores = sequence(name, given)
        groups.append(scores[~np.isnan(scores)])
        missing += scores.size - groups[-1].size
        if not groups[-1].size:
            raise InputError(msg("{option} has no scores. Give at least one.", option=option(name)))
    findings = _ranked(groups[0], groups[1], read_settings(level=level))
    text = plural(
        "{count:,} score with a missing value left out.", "{count:,} scores with a missing value left out.", missing
    )
    return findings.noting(Remark("missing_left_out", text)) if missing else findings


def from_records(records: Records, options: FileSettings) -> Findings:
    scores, outcome = records.each_person(records.exposure), records.each_person(records.outcome)
    return replace(_ranked(scores[outcome > 0], scores[outcome == 0], options.settings), labels=records.labels)


def _ranked(cases: NDArray[Any], controls: NDArray[Any], settings: Settings) -> Findings:
    found = areas.rank(cases, controls, settings.level)
    by_case = areas.by_case(cases[:_MOST_CASES_WORKED], controls)
    findings = Area(settings=settings, cases=cases.size, controls=controls.size, curve=found.curve, by_case=by_case)
    pairs = {"concordant": point(found.concordant), "discordant": point(found.discordant), "tied": point(found.tied)}
    findings = with_numbers(findings, {"auc": found.auc, **pairs}, {"association": found.test})
    return findings.noting(*_notes(findings))


def _notes(findings: Area) -> Iterator[Remark]:
    if findings.estimates["auc"].value < 0.5:
        yield Remark(
            "auc_below_half",
            msg("The AUC is below 0.5: cases tend to score lower than controls. It is reported as it is, not flipped."),
        )
    if findings.methods["auc"] != areas.DELONG:
        yield Remark(
            "delong_degenerate",
            msg(
                "DeLong's variance is zero or undefined here, which would claim certainty, so the limits are "
                "Newcombe's instead."
            ),
        )
    if (fewest := min(findings.cases, findings.controls)) < areas.FEW_SCORES:
        yield Remark(
            "few_scores",
            msg(
                "With only {size} in a group, the limits tend to be too narrow. Go by the p-value, which is "
                "Mann-Whitney's.",
                size=fewest,
            ),
        )


@dataclass(frozen=True, kw_only=True)
class Area(Findings):
    """`by_case` has the first few cases' scores, each with the controls that it is above and level with."""

    study: str = "auc"
    title: Text = msg("Area under the ROC curve")
    cases: int
    controls: int
    curve: tuple[Floats, Floats]
    by_case: Sequence[tuple[float, int, int]]

    own_measures: Sequence[Measure] = (
        Measure("concordant", msg("concordant pairs"), "count"),
        Measure("discordant", msg("discordant pairs"), "count"),
        Measure("tied", msg("tied pairs"), "count"),
    )

    def document(self, everything: bool) -> Document:
        answer = msg(
            "Take a case and a control at random: {share} of the time the case has the higher {score}, counting ties "
            "as half. The AUC is {auc}.",
            share=numbers.fraction(self.estimates["auc"].value),
            score=self.origin.exposure if self.origin else msg("score"),
            auc=estimates.with_interval(self, "auc"),
        )
        settled = self.excludes("auc", 0.5) and self.rejects()
        blocks: list[Block] = [
            lead(answer, "" if settled else msg("These data leave open whether that differs from a coin's 0.5.")),
            estimates.table(self, self.estimates),
            Paragraph(estimates.methods_line(self, ["auc"])),
        ]
        sizes = listed(
            [
                plural("{count:,} case", "{count:,} cases", self.cases),
                plural("{count:,} control", "{count:,} controls", self.controls),
            ]
        )
        return Document(joined(self.title, sizes, by=": "), blocks)

    def plots(self) -> Sequence[Plot | None]:
        return [Plot(ROC, self._roc), plots.forest(self)]

    def _roc(self) -> Figure:
        from fourfold.report.figures import canvas

        figure, axes = canvas.page(msg("ROC curve: AUC {auc}", auc=estimates.with_interval(self, "auc")), 4.9)
        figure.set_figwidth(5.2)
        axes.plot([0, 1], [0, 1], **canvas.GUIDE)
        axes.plot(*self.curve, color=canvas.BLUE, linewidth=1.8, clip_on=False)
        axes.set(xlim=(0, 1), ylim=(0, 1))
        canvas.percent_ticks(axes.xaxis)
        canvas.percent_ticks(axes.yaxis)
        canvas.name_axes(
            axes, msg("Controls at or above a threshold (1 - specificity)"), msg("Cases at or above it (sensitivity)")
        )
        return figure

    def working(self) -> list[Section]:
        sheet = Sheet(self)
        counts = {
            symbol: self.estimates[key].value
            for symbol, key in zip("CTD", ("concordant", "tied", "discordant"), strict=True)
        }
        meaning = msg(
            "Each case is set against each control: it scores higher in C pairs, the same in T and lower in D."
        )
        sheet.section(msg("Counting pairs"), meaning, n_1=self.cases, n_0=self.controls, **counts)
        if len(self.by_case) == self.cases:
            rows = [
                (numbers.trimmed(score), [below, tied, self.controls - below - tied])
                for score, below, tied in self.by_case
            ]
            sheet.table([msg("Case's score"), *counts], [*rows, (SUM_OF_ALL, list(counts.values()))])
        sheet.step(msg("Pairs"), "P", "n_1 * n_0", self.cases * self.controls)
        sheet.reported("auc", "AUC", "(C + T / 2) / P")
        return sheet.sections


STUDY = Study(
    auc,
    msg("AUC"),
    msg("A test's scores in cases and controls"),
    "--cases 0.8 0.2 0.5 0.3 --controls 0.3 0.2 0.5",
    (ROC, plots.FOREST),
)
