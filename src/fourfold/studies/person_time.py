"""Events over the time for which people were at risk."""

from __future__ import annotations

from typing import Annotated, Unpack

from fourfold.analysis.settings import read_settings
from fourfold.analysis.study import Study, study
from fourfold.analysis.two_groups.designs.person_time import PERSON_TIME
from fourfold.analysis.two_groups.given import compare
from fourfold.data.arguments.groups import read_groups
from fourfold.forms.keywords import Amount, ConfidenceLevel, EventKind, ExposurePrevalence, Groups, IntervalFamily
from fourfold.forms.labels import ExposureTableLabels, read_labels
from fourfold.forms.notations import TIMED_GROUP
from fourfold.model.message import msg
from fourfold.report import plots
from fourfold.report.findings import Findings

TimedGroups = Annotated[Groups, TIMED_GROUP]


@study
def person_time(
    *,
    exposed: TimedGroups = None,
    unexposed: TimedGroups = None,
    per: Amount = None,
    exposure_prevalence: ExposurePrevalence = None,
    event_is: EventKind = "bad",
    ci: IntervalFamily = "score",
    level: ConfidenceLevel = 0.95,
    **labels: Unpack[ExposureTableLabels],
) -> Findings:
    """Events over time at risk: rates and their ratio.

    Use it when people were followed for different lengths of time. It takes events as independent, and each group's
    rate as steady.

    Parameters
    ----------
    exposed : (events, person-time), a list of them, or float
        Events among the exposed, over their person-time, or a known rate.
        A list of pairs is strata, which are pooled by Mantel-Haenszel.
    unexposed : (events, person-time), a list of them, or float
        Events among the unexposed, over their person-time, or a known rate.
    per : float
        The person-time that rates are per, such as 100000.
        It holds for rates that are given and returned. The NNT is in plain person-time whatever it is.
    exposure_prevalence : float
        The share of the population exposed, if it is not the sample's.
    event_is : {"bad", "good"}
        Whether the event is bad (death) or good (cure).
        It sets the sign of the NNT and the wording, and changes no other number.
    ci : {"score", "wald", "exact"}
        The method of the intervals and the test. Most textbooks use Wald's.
        Score limits keep their level in small samples too. Exact ones are wider than they need be.
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Result
        Each group's rate, `rate_ratio`, `rate_difference`, `nnt` and the attributable and prevented fractions.

    Examples
    --------
    >>> round(person_time(exposed=(13, 157_922), unexposed=(19, 678_199), per=100_000)["rate_difference"].value, 1)
    5.4
    """
    settings = read_settings(level=level, ci=ci, event_is=event_is, per=per, exposure_prevalence=exposure_prevalence)
    return compare(PERSON_TIME, read_groups(PERSON_TIME, exposed, unexposed), settings, read_labels(labels))


STUDY = Study(
    person_time,
    msg("Rates"),
    msg("Events were counted over time at risk"),
    "--exposed 139/280141 --unexposed 70/395593 --per 100000",
    (plots.FOREST, plots.NNT_SCALE, plots.P_VALUES, plots.STRENGTH),
    PERSON_TIME.cells,
)
