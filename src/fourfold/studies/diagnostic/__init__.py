"""How good a yes/no test is, and what its result means at a given prevalence."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fourfold.analysis import notes
from fourfold.analysis.estimating import estimated, with_numbers
from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.settings import read_settings
from fourfold.analysis.study import Study, study
from fourfold.analysis.two_groups.designs.case_control import CASE_CONTROL
from fourfold.data.arguments import checks
from fourfold.data.arguments.groups import counts_of, single_group
from fourfold.errors import InputError, NotGivenError
from fourfold.forms.keywords import ConfidenceLevel, IntervalFamily, OneGroup, Share, Words
from fourfold.forms.labels import read_labels
from fourfold.locales import numbers
from fourfold.model.message import joined, later, msg
from fourfold.model.remark import Remark, caution
from fourfold.model.settings import Labels, Settings
from fourfold.report import plots
from fourfold.report.findings import Findings
from fourfold.stats.interval import Interval, point
from fourfold.stats.methods import family_test
from fourfold.studies.diagnostic.findings import CELLS, Accuracy

if TYPE_CHECKING:
    from fourfold.data.columns.records import Records


# Typed counts with so many false positives, and so low a likelihood ratio, probably give the true negatives.
_LIKE_A_SPECIFICITY = 0.7
_USELESS_RATIO = 1.3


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
        The method of the intervals and the test. Most textbooks use Wald's.
    level : float
        The confidence level, which is usually 95%.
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
    x1, n1, x0, n0 = counts
    true, false = np.array(positive)

    def of(measure: str, value: Any, *numbers: float) -> Interval:
        return point(value) if math.isnan(sum(numbers)) else estimated(measure, numbers, settings.ci, settings.level)

    positive_ratio = of("risk_ratio", true / false, *counts)
    negative_ratio = of("risk_ratio", (1 - true) / (1 - false), n1 - x1, n1, n0 - x0, n0)
    if prevalence is None:
        positive_value = of("proportion", np.nan, x1, x1 + x0)
        negative_value = of("proportion", np.nan, n0 - x0, n1 + n0 - x1 - x0)
    else:
        odds = prevalence / (1 - prevalence)
        positive_value = positive_ratio.rising(lambda r: 1 / (1 + 1 / (odds * r)))
        negative_value = negative_ratio.falling(lambda r: 1 / (1 + odds * r))
    found = {
        "sensitivity": of("proportion", true, x1, n1),
        "specificity": of("proportion", 1 - false, n0 - x0, n0),
        "positive_predictive_value": positive_value,
        "negative_predictive_value": negative_value,
        "positive_likelihood_ratio": positive_ratio,
        "negative_likelihood_ratio": negative_ratio,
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
    x1, n1, x0, n0 = findings.counts
    true, false = findings.positive_shares
    if findings.estimates["odds_ratio"].upper < 1 or (math.isnan(x1 + x0) and true < false):
        yield caution(
            "test_reversed",
            msg("The test is positive less often with the disease than without it."),
            msg("If positive and negative results were swapped, every figure here is wrong."),
            msg("Check which result counts as positive, in both groups."),
        )
    elif false > _LIKE_A_SPECIFICITY and true < _USELESS_RATIO * false and not findings.labels.exposed:
        yield caution(
            "specificity_given",
            msg(
                "{share} of those without the disease were taken to test positive.",
                share=later(numbers.percent, false),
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


STUDY = Study(
    diagnostic,
    Accuracy.title,
    msg("How good a test is, and what a positive result means"),
    "--cases 90/100 --controls 9/100 --prevalence 1%",
    (plots.ICONS, plots.FOREST),
    CELLS,
)
