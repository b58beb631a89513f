"""The same yes/no outcome twice in each pair: before and after, in a crossover, or by two tests."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Unpack

import numpy as np

from fourfold.analysis import notes
from fourfold.analysis.estimating import estimated, of_findings, with_numbers
from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.matched.pairs import from_pairs
from fourfold.analysis.settings import read_settings
from fourfold.analysis.study import Study, study
from fourfold.data.arguments import checks
from fourfold.errors import InputError
from fourfold.forms.keywords import ConfidenceLevel, Count, IntervalFamily
from fourfold.forms.labels import ExposureLabels, read_labels
from fourfold.model.message import msg, option
from fourfold.model.remark import Remark
from fourfold.model.settings import Labels, Settings
from fourfold.report import plots
from fourfold.report.findings import Findings
from fourfold.stats import paired as pairs
from fourfold.studies.paired.findings import CELLS, KEYWORDS, Paired

if TYPE_CHECKING:
    from fourfold.data.columns.records import Records


@study
def paired(
    *,
    both: Count = None,
    first_only: Count = None,
    second_only: Count = None,
    neither: Count = None,
    ci: IntervalFamily = "score",
    level: ConfidenceLevel = 0.95,
    **labels: Unpack[ExposureLabels],
) -> Findings:
    """Paired outcomes: before and after, crossover, two tests.

    Count pairs, not observations. The first is set against the second, and the labels of the exposed and the unexposed
    name them. For cases matched to controls, use `matched`.

    Parameters
    ----------
    both : int
        Pairs with the event both times.
    first_only : int
        Pairs with the event only the first time.
    second_only : int
        Pairs with the event only the second time.
    neither : int
        Pairs with the event neither time.
    ci : {"score", "wald", "exact"}
        The method of the intervals and the test. Most textbooks use Wald's.
        Score limits always agree with McNemar's test.
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Result
        `risk_first`, `risk_second`, their `risk_difference` and `risk_ratio`, and the `odds_ratio` within pairs.

    References
    ----------
    Tango T. Statistics in Medicine 1998;17:891-908.

    Examples
    --------
    >>> round(paired(both=1, first_only=1, second_only=7, neither=12)["risk_difference"].upper, 3)
    -0.026
    """
    cells = [checks.count(*each) for each in zip(KEYWORDS, (both, first_only, second_only, neither), strict=True)]
    if not any(cells):
        raise InputError(
            msg("There are no pairs. Give at least one, such as {example}.", example=option("first_only", 7))
        )
    return _compared(cells, read_settings(level=level, ci=ci), read_labels(labels))


def from_records(records: Records, options: FileSettings) -> Findings:
    if records.levels:
        raise InputError(
            msg("Each of the two columns must be yes or no. Name the values that are the event."), "exposure"
        )
    x1, n1, x0, n0 = records.counts().at(0)
    own = records.labels
    labels = replace(own, exposed=records.origin.exposure, unexposed=records.origin.outcome)
    read = msg("The event is {first} the first time, and {second} the second.", first=own.exposed, second=own.case)
    found = _compared([int(each) for each in (x1, n1 - x1, x0, n0 - x0)], options.settings, labels)
    return found.noting(Remark("coding", read))


def _compared(cells: Sequence[int], settings: Settings, labels: Labels) -> Paired:
    ci = settings.ci
    level = settings.level
    a, b, c, d = np.array(cells, dtype=np.float64)
    both, first_only, second_only, neither = cells
    within = from_pairs(both, first_only, second_only, neither, settings)
    found = {
        "risk_first": estimated("proportion", [a + b, sum(cells)], ci, level),
        "risk_second": estimated("proportion", [a + c, sum(cells)], ci, level),
        "risk_difference": pairs.difference(a, b, c, d, ci, level),
        "risk_ratio": pairs.ratio(a, b, c, ci, level),
        "odds_ratio": of_findings(within, "odds_ratio"),
    }
    findings = Paired(settings=settings, labels=labels, table=within.table, cells=tuple(cells))
    findings = with_numbers(
        findings, found, {"association": (within.tests["association"], within.methods["association"])}
    )
    findings = findings.noting(
        *(note for note in within.notes if note.code not in ("no_discordant_pairs", "verdicts_differ"))
    )
    is_agreed = notes.is_unanimous(findings, "risk_difference", "risk_ratio", "odds_ratio")
    return findings if is_agreed else findings.noting(notes.verdicts_differ(score_agrees=ci != "score"))


STUDY = Study(
    paired,
    Paired.title,
    msg("The same people were seen twice"),
    "--both 59 --first-only 16 --second-only 6 --neither 80",
    (plots.FOREST, plots.ICONS),
    CELLS,
)
