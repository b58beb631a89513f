"""One sample, with exposure and outcome measured at the same time."""

from __future__ import annotations

from typing import Unpack

from fourfold.analysis.settings import read_settings
from fourfold.analysis.study import Study, study
from fourfold.analysis.two_groups.designs.cross_sectional import CROSS_SECTIONAL
from fourfold.analysis.two_groups.given import compare
from fourfold.data.arguments.groups import read_groups
from fourfold.forms.keywords import Cells, ConfidenceLevel, EventKind, Groups, IntervalFamily, Pooling, SmallSample
from fourfold.forms.labels import ExposureTableLabels, read_labels
from fourfold.model.message import msg
from fourfold.report import plots
from fourfold.report.findings import Findings


@study
def cross_sectional(
    *,
    exposed: Groups = None,
    unexposed: Groups = None,
    cells: Cells = None,
    pooling: Pooling = None,
    event_is: EventKind = "bad",
    ci: IntervalFamily = "score",
    small_sample: SmallSample = "auto",
    level: ConfidenceLevel = 0.95,
    **labels: Unpack[ExposureTableLabels],
) -> Findings:
    """A survey at one time: prevalences and their ratio.

    A survey counts existing cases, so it has no risks, NNT or attributable fractions, and cannot tell whether the
    exposure came first.

    Parameters
    ----------
    exposed : (cases, total), a list of them, or float
        Cases among the exposed, over their total, or a known risk such as 5.6%.
        A list of pairs is strata, which are pooled by Mantel-Haenszel.
    unexposed : (cases, total), a list of them, or float
        Cases among the unexposed, over their total, or a known risk such as 5.6%.
    cells : [[a, b], [c, d]] or a list of them
        In place of the groups: exposed cases, exposed non-cases, unexposed cases, unexposed non-cases.
    pooling : {"mantel-haenszel", "score"}
        The limits over strata: Mantel-Haenszel's, or the score limits that protocols name.
        Score limits always agree with the test.
    event_is : {"bad", "good"}
        Whether the outcome is bad (a disease) or good (being vaccinated). It changes only the wording.
    ci : {"score", "wald", "exact"}
        The method of the intervals and the test. Most textbooks use Wald's.
        Score limits keep their level in small samples too. Exact ones are wider than they need be.
    small_sample : {"auto", "always", "never"}
        When to use limits that keep their level on thin data; never gives what R, Stata and SPSS print.
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Result
        `prevalence` overall and in each group, `exposure_prevalence`, `prevalence_ratio`, `prevalence_difference`
        and `odds_ratio`.

    Examples
    --------
    >>> round(cross_sectional(exposed=(27, 482), unexposed=(77, 1908))["prevalence"].value, 4)
    0.0435
    """
    groups = read_groups(CROSS_SECTIONAL, exposed, unexposed, cells)
    return compare(
        CROSS_SECTIONAL,
        groups,
        read_settings(level=level, small_sample=small_sample, ci=ci, event_is=event_is, pooling=pooling),
        read_labels(labels),
    )


STUDY = Study(
    cross_sectional,
    CROSS_SECTIONAL.title,
    msg("One survey measured exposure and outcome"),
    "--exposed 27/482 --unexposed 77/1908",
    (plots.ICONS, plots.FOREST, plots.P_VALUES, plots.ODDS_AND_RISK, plots.STRENGTH),
    CROSS_SECTIONAL.cells,
)
