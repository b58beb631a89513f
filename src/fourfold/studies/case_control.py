"""Cases and controls, sampled by outcome and asked about exposure."""

from __future__ import annotations

from typing import Unpack

from fourfold.analysis.settings import read_settings
from fourfold.analysis.study import Study, study
from fourfold.analysis.two_groups.designs.case_control import CASE_CONTROL
from fourfold.analysis.two_groups.given import compare
from fourfold.data.arguments.groups import read_groups
from fourfold.forms.keywords import Cells, ConfidenceLevel, Groups, IntervalFamily
from fourfold.forms.labels import ExposureTableLabels, read_labels
from fourfold.model.message import msg
from fourfold.report import plots
from fourfold.report.findings import Findings


@study
def case_control(
    *,
    cases: Groups = None,
    controls: Groups = None,
    cells: Cells = None,
    ci: IntervalFamily = "score",
    level: ConfidenceLevel = 0.95,
    **labels: Unpack[ExposureTableLabels],
) -> Findings:
    """Cases against controls: the odds ratio.

    The numbers of cases and controls were chosen, so the design gives no risks, and so no risk ratio or NNT. If each
    case has a control of its own, use `matched`.

    Parameters
    ----------
    cases : (exposed, total), a list of them, or float
        Exposed cases, over all cases, or the share exposed.
        A list of pairs is strata, which are pooled by Mantel-Haenszel.
    controls : (exposed, total), a list of them, or float
        Exposed controls, over all controls, or the share exposed.
    cells : [[a, b], [c, d]] or a list of them
        In place of the groups: exposed cases, exposed non-cases, unexposed cases, unexposed non-cases.
    ci : {"score", "wald", "exact"}
        The method of the intervals and the test. Most textbooks use Wald's.
        Score limits keep their level in small samples too. Exact ones are wider than they need be.
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Result
        `odds_ratio`, and the attributable and prevented fractions, which take it for a risk ratio.

    References
    ----------
    Cornfield J. Proceedings of the Third Berkeley Symposium 1956;4:135-148.

    Examples
    --------
    >>> round(case_control(cases=(328, 435), controls=(258, 451))["odds_ratio"].value, 2)
    2.29
    """
    return compare(
        CASE_CONTROL,
        read_groups(CASE_CONTROL, cases, controls, cells),
        read_settings(level=level, ci=ci),
        read_labels(labels),
    )


STUDY = Study(
    case_control,
    CASE_CONTROL.title,
    msg("Cases and controls were asked about exposure"),
    "--cases 328/435 --controls 258/451",
    (plots.FOREST, plots.P_VALUES, plots.STRENGTH),
    CASE_CONTROL.cells,
)
