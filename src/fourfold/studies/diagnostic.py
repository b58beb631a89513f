"""How good a yes/no test is, and what its result means at a given prevalence."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from fourfold.analysis import notes
from fourfold.analysis.estimating import estimated, with_numbers
from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.settings import read_settings
from fourfold.analysis.sheet import Sheet
from fourfold.analysis.study import Study, study
from fourfold.analysis.two_groups.designs.case_control import CASE_CONTROL
from fourfold.data.arguments import checks
from fourfold.data.arguments.groups import counts_of, single_group
from fourfold.errors import InputError, NotGivenError
from fourfold.forms.cells import CellLayout
from fourfold.forms.keywords import ConfidenceLevel, IntervalFamily, OneGroup, Share, Words
from fourfold.forms.labels import read_labels
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Text, joined, later, msg
from fourfold.model.remark import Remark, caution
from fourfold.model.settings import Labels, Settings
from fourfold.model.steps import Section
from fourfold.report import estimates, plots
from fourfold.report.document import Block, Document, Grid, footnote, lead
from fourfold.report.findings import Findings, GroupCounts
from fourfold.report.frequencies import people
from fourfold.report.plot_kinds import Plot
from fourfold.stats.interval import Interval, point
from fourfold.stats.methods import family_test

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fourfold.data.columns.records import Records

_POSITIVE, _NEGATIVE = "positive_predictive_value", "negative_predictive_value"
_RATIOS = "positive_likelihood_ratio", "negative_likelihood_ratio"
_CELLS = CellLayout(
    (msg("Test positive"), msg("Test negative")),
    (msg("With the disease"), msg("Without it")),
    ("cases", "controls"),
    "columns",
    takes_strata=False,
)


@study
def diagnostic(
    *,
    cases: OneGroup = None,
    controls: OneGroup = None,
    prevalence: Share = None,
    ci: IntervalFamily = "score",
    level: ConfidenceLevel = 0.95,
    event_label: Words = None,
) -> Findings:
    """A test's sensitivity, specificity and predictive values.

    For a test in a data file, or a score with a threshold, use `analyze` with the design "diagnostic". For a score at
    every threshold, use `auc`.

    Parameters
    ----------
    cases : (test positive, total) or float
        Those who test positive, over all who have the disease; or the sensitivity.
    controls : (test positive, total) or float
        Those who test positive, over all who do not have it; or 100% less the specificity.
    prevalence : float
        The share with the disease among those who would be tested, if it is not the sample's.
    ci : {"score", "wald", "exact"}
        The family of intervals and test; wald is the textbook's.
    level : float
        The confidence level.
    event_label : str
        The disease, such as "diabetes".

    Returns
    -------
    Result
        `sensitivity`, `specificity`, `positive_predictive_value`, `negative_predictive_value`,
        `positive_likelihood_ratio`, `negative_likelihood_ratio` and the diagnostic `odds_ratio`.

    Examples
    --------
    Of those who test positive for a disease that 1% have, only about 9% have it:

    >>> found = diagnostic(cases=(90, 100), controls=(9, 100), prevalence=0.01)
    >>> round(found["positive_predictive_value"].value, 2)
    0.09
    """
    groups = single_group("cases", cases, known=True), single_group("controls", controls, known=True)
    share = None if prevalence is None else checks.share("prevalence", prevalence, ends=False)
    if share is None and any(each.known is not None for each in groups):
        raise NotGivenError(msg("Without counts, the predictive values need a `prevalence`."))
    positive = [each.counts[0] / each.totals[0] if each.known is None else each.known for each in groups]
    labels = read_labels({"event_label": event_label})
    return _accuracy(counts_of(*groups).at(0), positive, share, read_settings(level=level, ci=ci), labels)


def from_records(records: Records, options: FileSettings) -> Findings:
    if records.levels:
        raise InputError(
            msg("A test must be positive or negative. Give a threshold, or the values that are positive."), "exposure"
        )
    x1, n1, x0, n0 = counts = records.counts().transposed().at(0)
    return _accuracy(counts, [x1 / n1, x0 / n0], options.prevalence, options.settings, records.labels)


def _accuracy(
    counts: tuple[float, float, float, float],
    positive: Sequence[float],
    prevalence: float | None,
    settings: Settings,
    labels: Labels,
) -> Accuracy:
    """`positive` is the share who test so, with the disease and without it. A bare share has nan for its `counts`."""
    (x1, n1, x0, n0), (true, false) = counts, np.array(positive)

    def of(measure: str, value: Any, *numbers: float) -> Interval:
        return point(value) if math.isnan(sum(numbers)) else estimated(measure, numbers, settings.ci, settings.level)

    raising = of("risk_ratio", true / false, *counts)
    lowering = of("risk_ratio", (1 - true) / (1 - false), n1 - x1, n1, n0 - x0, n0)
    if prevalence is None:
        rest = n1 + n0 - x1 - x0
        predictive = of("proportion", np.nan, x1, x1 + x0), of("proportion", np.nan, n0 - x0, rest)
    else:
        odds = prevalence / (1 - prevalence)
        predictive = raising.rising(lambda r: 1 / (1 + 1 / (odds * r))), lowering.falling(lambda r: 1 / (1 + odds * r))
    found = {
        "sensitivity": of("proportion", true, x1, n1),
        "specificity": of("proportion", 1 - false, n0 - x0, n0),
        **dict(zip((_POSITIVE, _NEGATIVE, *_RATIOS), (*predictive, raising, lowering), strict=True)),
        "odds_ratio": of("odds_ratio", true * (1 - false) / (false * (1 - true)), *counts),
    }
    test = family_test(settings.ci, timed=False)
    findings = Accuracy(
        settings=settings,
        labels=labels,
        table=CASE_CONTROL.table(*counts),
        counts=counts,
        prevalence=n1 / (n1 + n0) if prevalence is None else prevalence,
        is_own_prevalence=prevalence is None,
    )
    findings = with_numbers(findings, found, {"association": (test.run(counts), test)})
    return findings.noting(*_notes(findings))


def _notes(findings: Accuracy) -> Iterator[Remark]:
    (x1, n1, x0, n0), found = findings.counts, findings.estimates
    shares = found["sensitivity"].value, 1 - found["specificity"].value
    if found["odds_ratio"].upper < 1 or (math.isnan(x1 + x0) and shares[0] < shares[1]):
        yield caution(
            "test_reversed",
            msg("The test is positive less often with the disease than without it."),
            msg("If positive and negative results were swapped, every figure here is wrong."),
            msg("Check which result counts as positive, in both groups."),
        )
    elif shares[1] > 0.7 and not findings.labels.exposed and shares[0] < 1.3 * shares[1]:
        yield caution(
            "specificity_given",
            msg(
                "{share} of those without the disease were taken to test positive.",
                share=later(numbers.percent, shares[1]),
            ),
            msg("If that is the specificity, the test is far better than is shown here."),
            msg("In `controls`, give those who test positive."),
        )
    share = later(numbers.share, findings.prevalence)
    if findings.is_own_prevalence:
        fact = msg(
            "The predictive values hold only at this sample's own prevalence, {share}. They are not valid if cases "
            "and controls were sampled separately.",
            share=share,
        )
        advice = msg("For another prevalence, add `prevalence`.")
        yield Remark("sample_predictive_values", joined(fact, advice), in_tables=False)
    else:
        text = msg(
            "The predictive values assume that the prevalence is exactly {share}, and that the test is as "
            "accurate in those people as it was in this study."
        )
        yield Remark("given_prevalence", text.given(share=share), in_tables=False)
    if math.isnan(x1 + x0):
        yield notes.NO_COUNTS
    elif findings.settings.ci == "wald" and min(x1, x0, n1 - x1, n0 - x0) < notes.FEW_EVENTS:
        yield notes.wald_unreliable([msg("fewer than 10 events in a group")])


@dataclass(frozen=True, kw_only=True)
class Accuracy(Findings):
    study: str = "diagnostic"
    title: Text = msg("Diagnostic test")
    counts: tuple[float, float, float, float]
    prevalence: float
    is_own_prevalence: bool
    may_harm: ClassVar[bool] = False
    own_measures: Sequence[Measure] = (
        Measure("sensitivity", msg("sensitivity"), "threshold"),
        Measure("specificity", msg("specificity"), "threshold"),
        Measure(_POSITIVE, msg("positive predictive value"), "threshold"),
        Measure(_NEGATIVE, msg("negative predictive value"), "threshold"),
        Measure(_RATIOS[0], msg("positive likelihood ratio"), "ratio", 1.0),
        Measure(_RATIOS[1], msg("negative likelihood ratio"), "ratio", 1.0),
        Measure("odds_ratio", msg("diagnostic odds ratio"), "ratio", 1.0),
    )

    @property
    def _shares(self) -> list[float]:
        """True positives, false positives, false negatives and true negatives."""
        ill, found, cleared = self.prevalence, self.estimates["sensitivity"].value, self.estimates["specificity"].value
        return [ill * found, (1 - ill) * (1 - cleared), ill * (1 - found), (1 - ill) * cleared]

    @property
    def _disease(self) -> Text:
        return self.labels.event or msg("the disease")

    def _accuracy(self) -> Text:
        return msg(
            "The sensitivity was {sensitivity}, and the specificity was {specificity}.",
            sensitivity=estimates.with_interval(self, "sensitivity"),
            specificity=estimates.with_interval(self, "specificity"),
        )

    def _frequencies(self) -> Text:
        unit = numbers.readable_unit(self._shares[0] / 2, self._shares[1], self.prevalence / 5, least=1000)
        true, false, missed = (math.floor(share * unit + 0.5) for share in self._shares[:3])
        return msg(
            "Of every {size} people tested, about {positive} would be positive, and {true} of those would "
            "have {disease}. It would be missed in {missed} of the {negative} who were negative.",
            size=numbers.whole(unit),
            positive=numbers.whole(true + false),
            true=numbers.whole(true),
            disease=self._disease,
            negative=numbers.whole(unit - true - false),
            missed=numbers.whole(missed) if missed else people(self._shares[2] * unit),
        )

    def group_counts(self) -> GroupCounts:
        shares = self.estimates["sensitivity"].value, 1 - self.estimates["specificity"].value
        return GroupCounts((msg("Cases positive"), msg("Controls positive")), self.counts, shares, by_outcome=True)

    def _table(self) -> list[Block]:
        (x1, n1, x0, n0), labels = self.counts, self.labels
        names = labels.exposed or _CELLS.rows[0], labels.unexposed or _CELLS.rows[1], msg("Total")
        cells = zip(names, (x1, n1 - x1, n1), (x0, n0 - x0, n0), strict=True)
        rows = [[name, *map(numbers.whole, (one, other, one + other))] for name, one, other in cells]
        header = ["", labels.case or _CELLS.columns[0], labels.noncase or _CELLS.columns[1], msg("Total")]
        return [] if math.isnan(x1 + x0) else [Grid(header, rows, "<>>>")]

    def document(self, everything: bool) -> Document:
        is_open = not math.isnan(self.tests["association"].p) and not self.rejects()
        blocks: list[Block] = [
            lead(
                self._accuracy(),
                self._frequencies(),
                msg("These data do not show whether the test can tell people with the disease from those without it.")
                if is_open
                else "",
            ),
            *self._table(),
            estimates.table(self, self.estimates),
            footnote(estimates.methods_line(self, self.estimates, hint=True)),
        ]
        title = msg("{title}, at a prevalence of {share}", title=self.title, share=numbers.share(self.prevalence))
        return Document(title, blocks)

    def why_without(self, key: str) -> Text:
        return msg("A diagnostic study is about a test, and measures no effect of an exposure.")

    def plots(self) -> Sequence[Plot | None]:
        keys = ("sensitivity", "specificity", _POSITIVE, _NEGATIVE)
        return [Plot(plots.ICONS, self._icons), plots.forest_of_measures(self, keys, msg("Share"))]

    def _icons(self) -> Figure:
        from fourfold.report.figures import people as icons

        captions = [
            msg("Positive, with {disease}: {people}", disease=self._disease),
            msg("Positive, without it: {people}"),
            msg("Negative, with it: {people}"),
            msg("Negative, without it: {people}"),
        ]
        title = msg(
            "Of {size} people tested, at a prevalence of {share}",
            size=numbers.whole(1000),
            share=numbers.share(self.prevalence),
        )
        looks = [icons.DARK, icons.HARMED, icons.HOLLOW, icons.FAINT]
        return icons.array(title, captions, self._shares, looks, 1000, msg("These are best estimates."))

    def working(self) -> list[Section]:
        sheet, (x1, n1, x0, n0) = Sheet(self), self.counts
        if math.isnan(x1 + x0):
            sheet.section(msg("Given"), Se=self.estimates["sensitivity"].value, Sp=self.estimates["specificity"].value)
        else:
            meaning = msg("a and b test positive, with and without the disease, and c and d test negative.")
            sheet.section(msg("The table"), meaning, a=x1, b=x0, c=n1 - x1, d=n0 - x0)
            sheet.reported("sensitivity", "Se", "a / (a + c)")
            sheet.reported("specificity", "Sp", "d / (b + d)")
        sheet.reported(_RATIOS[0], "LR_pos", "Se / (1 - Sp)")
        sheet.reported(_RATIOS[1], "LR_neg", "(1 - Se) / Sp")
        sheet.section(msg("Bayes' rule"), msg("P is the prevalence."), P=self.prevalence)
        sheet.reported(_POSITIVE, "PPV", "P * Se / (P * Se + (1 - P) * (1 - Sp))")
        sheet.reported(_NEGATIVE, "NPV", "(1 - P) * Sp / ((1 - P) * Sp + P * (1 - Se))")
        return sheet.sections


STUDY = Study(
    diagnostic,
    Accuracy.title,
    msg("How good a test is, and what a positive result means"),
    "--cases 90/100 --controls 9/100 --prevalence 1%",
    (plots.ICONS, plots.FOREST),
    _CELLS,
)
