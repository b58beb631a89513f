"""Cases, each matched to a control."""

from __future__ import annotations

from dataclasses import replace
from typing import Unpack

from fourfold.analysis.matched.pairs import PAIR_CELLS, from_pairs
from fourfold.analysis.settings import read_settings
from fourfold.analysis.study import Study, study
from fourfold.data.arguments import checks
from fourfold.errors import InputError
from fourfold.forms.keywords import ConfidenceLevel, Count, IntervalFamily
from fourfold.forms.labels import ExposureLabels, read_labels
from fourfold.model.message import msg, option
from fourfold.report import plots
from fourfold.report.findings import Findings


@study
def matched(
    *,
    both: Count = None,
    case_only: Count = None,
    control_only: Count = None,
    neither: Count = None,
    ci: IntervalFamily = "score",
    level: ConfidenceLevel = 0.95,
    **labels: Unpack[ExposureLabels],
) -> Findings:
    """Matched pairs: the odds ratio and McNemar's test.

    Count pairs, not people. Only those that differ in exposure say anything, so `both` and `neither` may be left out.
    For sets with several controls, use `analyze` on the rows.

    Parameters
    ----------
    both : int
        Pairs in which both were exposed.
    case_only : int
        Pairs in which only the case was exposed.
    control_only : int
        Pairs in which only the control was exposed.
    neither : int
        Pairs in which neither was exposed.
    ci : {"score", "wald", "exact"}
        The method of the intervals and the test. Most textbooks use Wald's.
        Score limits keep their level in small samples too. Exact ones are wider than they need be.
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Result
        `odds_ratio`, which is `case_only` over `control_only`.

    References
    ----------
    McNemar Q. Psychometrika 1947;12:153-157.

    Examples
    --------
    >>> matched(both=3, case_only=7, control_only=1, neither=9)["odds_ratio"].value
    7.0
    """
    case_only = checks.count("case_only", case_only)
    control_only = checks.count("control_only", control_only)
    both = None if both is None else checks.count("both", both)
    neither = None if neither is None else checks.count("neither", neither)
    if not (both or case_only or control_only or neither):
        raise InputError(
            msg("There are no pairs. Give at least one, such as {example}.", example=option("case_only", 7))
        )
    findings = from_pairs(both, case_only, control_only, neither, read_settings(level=level, ci=ci))
    return replace(findings, labels=read_labels(labels))


STUDY = Study(
    matched,
    msg("Matched pairs"),
    msg("Each case was matched to a control"),
    "--both 3 --case-only 7 --control-only 1 --neither 9",
    (plots.FOREST, plots.P_VALUES),
    PAIR_CELLS,
)
