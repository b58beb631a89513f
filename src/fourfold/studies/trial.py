"""People given a treatment or a control, by chance."""

from __future__ import annotations

from typing import Unpack

from fourfold.analysis.settings import read_settings
from fourfold.analysis.study import Study, study
from fourfold.analysis.two_groups import margins
from fourfold.analysis.two_groups.designs.trial import TRIAL
from fourfold.analysis.two_groups.given import PLOTS, compare
from fourfold.data.arguments.groups import read_groups
from fourfold.forms.keywords import (
    Amount,
    Cells,
    ConfidenceLevel,
    DifferenceMargin,
    EventKind,
    Groups,
    IntervalFamily,
    Pooling,
    RatioMargin,
    SmallSample,
)
from fourfold.forms.labels import TreatmentTableLabels, read_labels
from fourfold.model.message import msg
from fourfold.report.findings import Findings


@study
def trial(
    *,
    treated: Groups = None,
    control: Groups = None,
    cells: Cells = None,
    cost: Amount = None,
    difference_margin: DifferenceMargin = None,
    ratio_margin: RatioMargin = None,
    pooling: Pooling = None,
    event_is: EventKind = "bad",
    ci: IntervalFamily = "score",
    small_sample: SmallSample = "auto",
    level: ConfidenceLevel = 0.95,
    **labels: Unpack[TreatmentTableLabels],
) -> Findings:
    """Treated against control: risk reduction and NNT.

    To carry the trial's effect over to a patient at another risk, use `absolute_effect`; to weigh it against a side
    effect, `benefit_harm`.

    Parameters
    ----------
    treated : (events, total), a list of them, or float
        Events among the treated, over their total, or a known risk such as 5.6%.
        A list of pairs is strata, which are pooled by Mantel-Haenszel.
    control : (events, total), a list of them, or float
        Events among the controls, over their total, or a known risk such as 5.6%.
    cells : [[a, b], [c, d]] or a list of them
        In place of the groups: exposed cases, exposed non-cases, unexposed cases, unexposed non-cases.
    cost : float
        The extra cost of treating one person.
    difference_margin : float
        For non-inferiority: how much worse the treated risk may be, such as 5%.
    ratio_margin : float
        For non-inferiority: the worst risk ratio allowed, such as 1.3.
    pooling : {"mantel-haenszel", "score"}
        The limits over strata: Mantel-Haenszel's, or the score limits that protocols name.
        Score limits always agree with the test. They are the default only with a margin.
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
        Each group's risk, `risk_ratio`, `odds_ratio`, `risk_difference`, `absolute_risk_reduction`,
        `relative_risk_reduction`, `nnt` and, with a cost, `cost_per_event`. The NNT is negative for harm. If the
        difference may be zero, its interval runs through infinity. A margin adds the one-sided tests
        `noninferiority` and `equivalence`, and a `verdict`: "superior", "non-inferior", "inconclusive" or "inferior".

    References
    ----------
    Altman DG. BMJ 1998;317:1309-1312.

    Examples
    --------
    About three people are treated for each event that is prevented:

    >>> round(trial(treated=(12, 229), control=(90, 226))["nnt"].value, 2)
    2.89
    """
    settings = read_settings(
        level=level,
        small_sample=small_sample,
        ci=ci,
        event_is=event_is,
        cost=cost,
        pooling=pooling,
        difference_margin=difference_margin,
        ratio_margin=ratio_margin,
    )
    return compare(TRIAL, read_groups(TRIAL, treated, control, cells), settings, read_labels(labels))


STUDY = Study(
    trial,
    TRIAL.title,
    msg("People were assigned to a treatment or a control"),
    "--treated 12/229 --control 90/226",
    (*PLOTS, margins.MARGIN),
    TRIAL.cells,
)
