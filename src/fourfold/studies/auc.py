"""How well a score tells cases from controls."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fourfold.analysis.estimating import estimated, with_numbers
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
from fourfold.report.document import Block, Document, Paragraph, footnote, lead
from fourfold.report.findings import Findings
from fourfold.report.plot_kinds import ROC, Plot
from fourfold.stats import auc as areas
from fourfold.stats.interval import point

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fourfold.data.columns.records import Records

_MOST_CASES_WORKED = 12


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
        The confidence level, which is usually 95%.

    Returns
    -------
    Result
        `auc`; the numbers of `concordant`, `discordant` and `tied` pairs; and Youden's `cut_off`, with its
        `sensitivity` and `specificity`.

    References
    ----------
    DeLong ER, DeLong DM, Clarke-Pearson DL. Biometrics 1988;44:837-845.

    Examples
    --------
    >>> auc(cases=[0.8, 0.2, 0.5, 0.3], controls=[0.3, 0.2, 0.5])["auc"].value
    0.625
    """
    given = {"cases": sequence("cases", cases), "controls": sequence("controls", controls)}
    known = {name: scores[~np.isnan(scores)] for name, scores in given.items()}
    for name, scores in known.items():
        if not scores.size:
            raise InputError(msg("{option} has no scores. Give at least one.", option=option(name)))
    findings = _ranked(known["cases"], known["controls"], read_settings(level=level))
    missing = sum(given[name].size - known[name].size for name in given)
    text = plural(
        "{count:,} score with a missing value left out.", "{count:,} scores with a missing value left out.", missing
    )
    return findings.noting(Remark("missing_left_out", text)) if missing else findings


def from_records(records: Records, options: FileSettings) -> Findings:
    scores = records.each_person(records.exposure)
    outcome = records.each_person(records.outcome)
    return replace(_ranked(scores[outcome > 0], scores[outcome == 0], options.settings), labels=records.labels)


def _ranked(cases: NDArray[Any], controls: NDArray[Any], settings: Settings) -> Findings:
    found = areas.rank(cases, controls, settings.level)
    by_case = areas.by_case(cases[:_MOST_CASES_WORKED], controls)
    findings = Area(settings=settings, cases=cases.size, controls=controls.size, curve=found.curve, by_case=by_case)
    pairs = {"concordant": point(found.concordant), "discordant": point(found.discordant), "tied": point(found.tied)}
    at_cut_off = {
        "cut_off": point(found.cut_off.score),
        "sensitivity": estimated("proportion", (found.cut_off.found, cases.size), "score", settings.level),
        "specificity": estimated("proportion", (found.cut_off.cleared, controls.size), "score", settings.level),
    }
    findings = with_numbers(findings, {"auc": found.auc, **pairs, **at_cut_off}, {"association": found.test})
    return findings.noting(*_notes(findings))


def _notes(findings: Area) -> Iterator[Remark]:
    text = msg("A cut-off that is chosen on the same data looks better than it will in new people.")
    yield Remark("cut_off_optimistic", text, in_tables=False)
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
        Measure("cut_off", msg("cut-off"), "number"),
        Measure("sensitivity", msg("sensitivity"), "threshold"),
        Measure("specificity", msg("specificity"), "threshold"),
    )

    def _cut_off(self) -> Text:
        sentence = msg("By Youden's index, the best cut-off takes {cut_off} or more as positive.")
        if self.estimates["auc"].value < 0.5:
            sentence = msg("By Youden's index, the best cut-off takes {cut_off} or less as positive.")
        return sentence.given(cut_off=numbers.trimmed(self.estimates["cut_off"].value, 12))

    def methods_of_adjustment(self) -> Text:
        return msg(
            "The cut-off was that with the greatest sum of sensitivity and specificity [{source}].",
            source="Youden 1950",
        )

    def document(self, everything: bool) -> Document:
        answer = msg(
            "Take a case and a control at random: {share} of the time the case has the higher {score}, counting ties "
            "as half. The AUC is {auc}.",
            share=numbers.fraction(self.estimates["auc"].value),
            score=self.origin.exposure if self.origin else msg("score"),
            auc=estimates.with_interval(self, "auc"),
        )
        doubt = msg("These data do not show whether that differs from 0.5, the AUC of a score with no value.")
        is_significant = self.excludes("auc", 0.5) and self.rejects()
        blocks: list[Block] = [
            lead(answer, "" if is_significant else doubt),
            estimates.table(self, ["auc", "concordant", "discordant", "tied"]),
            Paragraph(self._cut_off()),
            replace(estimates.table(self, ["sensitivity", "specificity"]), about=self.measure("cut_off").name),
            footnote(estimates.methods_line(self, self.estimates)),
        ]
        cases = plural("{count:,} case", "{count:,} cases", self.cases)
        controls = plural("{count:,} control", "{count:,} controls", self.controls)
        return Document(joined(self.title, listed([cases, controls]), by=": "), blocks)

    def plots(self) -> Sequence[Plot | None]:
        return [Plot(ROC, self._roc), plots.forest(self)]

    def _roc(self) -> Figure:
        from fourfold.report.figures import canvas
        from fourfold.report.figures.roc import roc_curve

        figure = roc_curve(estimates.with_interval(self, "auc"), self.curve)
        shares = 1 - self.estimates["specificity"].value, self.estimates["sensitivity"].value
        if self.estimates["auc"].value < 0.5:  # the curve is of those above a threshold, who are then the negatives
            shares = 1 - shares[0], 1 - shares[1]
        (mark,) = figure.axes[0].plot(*shares, "o", color=canvas.ORANGE, markeredgecolor=canvas.INK, clip_on=False)
        cut_off = numbers.trimmed(self.estimates["cut_off"].value, 12)
        canvas.legend(figure, [mark], [joined(self.measure("cut_off").label, cut_off, by=": ")])
        return figure

    def working(self) -> list[Section]:
        sheet = Sheet(self)
        keys = {"C": "concordant", "T": "tied", "D": "discordant"}
        counts = {symbol: self.estimates[key].value for symbol, key in keys.items()}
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
