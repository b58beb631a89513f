"""Exposed and unexposed people, followed for the same time."""

from __future__ import annotations

from typing import Unpack

from fourfold.analysis.settings import read_settings
from fourfold.analysis.study import Study, study
from fourfold.analysis.two_groups.designs.cohort import COHORT
from fourfold.analysis.two_groups.given import PLOTS, compare
from fourfold.data.arguments.groups import read_groups
from fourfold.forms.keywords import (
    Amount,
    Cells,
    ConfidenceLevel,
    EventKind,
    ExposurePrevalence,
    Groups,
    IntervalFamily,
    Pooling,
    SmallSample,
)
from fourfold.forms.labels import ExposureTableLabels, read_labels
from fourfold.model.message import msg
from fourfold.report import plots
from fourfold.report.findings import Findings


@study
def cohort(
    *,
    exposed: Groups = None,
    unexposed: Groups = None,
    cells: Cells = None,
    exposure_prevalence: ExposurePrevalence = None,
    population: Amount = None,
    pooling: Pooling = None,
    event_is: EventKind = "bad",
    ci: IntervalFamily = "score",
    small_sample: SmallSample = "auto",
    level: ConfidenceLevel = 0.95,
    **labels: Unpack[ExposureTableLabels],
) -> Findings:
    """Exposed against unexposed: risks and attributable fractions.

    Use it when everyone was followed for about the same time. If they were not, use `person_time`; if people were
    chosen by their outcome, `case_control`.

    Parameters
    ----------
    exposed : (cases, total), a list of them, or float
        Cases among the exposed, over their total, or a known risk such as 5.6%.
        A list of pairs is strata, which are pooled by Mantel-Haenszel.
    unexposed : (cases, total), a list of them, or float
        Cases among the unexposed, over their total, or a known risk such as 5.6%.
    cells : [[a, b], [c, d]] or a list of them
        In place of the groups: exposed cases, exposed non-cases, unexposed cases, unexposed non-cases.
    exposure_prevalence : float
        The share of the population exposed, if it is not the sample's.
    population : float
        The size of a population, to count the cases in it that go with the exposure.
    pooling : {"mantel-haenszel", "score"}
        The limits over strata: Mantel-Haenszel's, or the score limits that protocols name.
        Score limits always agree with the test.
    event_is : {"bad", "good"}
        Whether the event is bad (death) or good (cure).
        It sets the sign of the NNT and the wording, and changes no other number.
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
        Each group's risk, `risk_ratio`, `risk_difference`, `odds_ratio`, `nnt`, and the attributable and prevented
        fractions among the exposed and in the population. With a `population`, `attributable_cases`.

    References
    ----------
    Miettinen O, Nurminen M. Statistics in Medicine 1985;4:213-226.

    Examples
    --------
    If the exposure is a cause, it accounts for 28% of the cases among the exposed:

    >>> round(cohort(exposed=(27, 482), unexposed=(77, 1908))["attributable_fraction"].value, 4)
    0.2796
    """
    settings = read_settings(
        level=level,
        small_sample=small_sample,
        ci=ci,
        event_is=event_is,
        exposure_prevalence=exposure_prevalence,
        population=population,
        pooling=pooling,
    )
    return compare(COHORT, read_groups(COHORT, exposed, unexposed, cells), settings, read_labels(labels))


STUDY = Study(
    cohort,
    COHORT.title,
    msg("Exposed and unexposed people were followed"),
    "--exposed 27/482 --unexposed 77/1908",
    (*PLOTS, plots.RISK_BARS),
    COHORT.cells,
)
