"""A treatment's benefit, weighed against its harm."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Annotated, Literal, Unpack

from fourfold.analysis.estimating import of_findings, with_numbers
from fourfold.analysis.notes import NO_COUNTS
from fourfold.analysis.settings import read_settings
from fourfold.analysis.study import Study, study
from fourfold.analysis.two_groups.designs.trial import TRIAL
from fourfold.analysis.two_groups.findings import Compared
from fourfold.analysis.two_groups.given import compare
from fourfold.data.arguments import checks
from fourfold.data.arguments.groups import single_group
from fourfold.errors import InputError
from fourfold.forms.keywords import USUAL, ConfidenceLevel, IntervalFamily, OneGroup
from fourfold.forms.labels import TreatmentLabels, read_labels
from fourfold.forms.notations import NUMBER, Shown
from fourfold.model.message import msg
from fourfold.model.remark import Remark
from fourfold.model.settings import Labels, Settings
from fourfold.report import plots
from fourfold.report.findings import Findings
from fourfold.stats import quotient
from fourfold.studies.benefit_harm.findings import BALANCE, OUTCOMES, TradeOff

EventTreated = Annotated[OneGroup, Shown(msg("Event, treated"))]
EventControl = Annotated[OneGroup, Shown(msg("Event, control"))]
HarmTreated = Annotated[OneGroup, Shown(msg("Harm, treated"))]
HarmControl = Annotated[OneGroup, Shown(msg("Harm, control"))]
HarmWeight = Annotated[float, NUMBER, USUAL]


@study
def benefit_harm(
    *,
    benefit_treated: EventTreated = None,
    benefit_control: EventControl = None,
    harm_treated: HarmTreated = None,
    harm_control: HarmControl = None,
    harm_weight: HarmWeight = 1,
    event_is: Literal["bad"] = "bad",
    ci: IntervalFamily = "score",
    level: ConfidenceLevel = 0.95,
    **own_labels: Unpack[TreatmentLabels],
) -> Findings:
    """A treatment's benefit weighed against its harm.

    The limits take the two outcomes as independent.

    Parameters
    ----------
    benefit_treated : (count, total) or float
        The bad event that treatment prevents, among the treated.
    benefit_control : (count, total) or float
        The same event among the controls.
    harm_treated : (count, total) or float
        The bad event that treatment causes, among the treated.
    harm_control : (count, total) or float
        The same harm among the controls.
    harm_weight : float
        How many prevented events one harm is as bad as.
    event_is : {"bad"}
        Both outcomes count bad events. For a cure, count those not cured.
    ci : {"score", "wald", "exact"}
        The method of the intervals and the test. Most textbooks use Wald's.
        Score limits keep their level in small samples too. Exact ones are wider than they need be.
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Result
        `nnt` beside `nnh`, `harms_per_benefit` and `benefits_per_harm`, `net_benefit`, and the `break_even_risk`
        above which treatment is worth it. The parts `benefit` and `harm` are each outcome's own trial.

    Examples
    --------
    >>> found = benefit_harm(
    ...     benefit_treated=(12, 229), benefit_control=(90, 226), harm_treated=(44, 223), harm_control=(4, 223)
    ... )
    >>> round(found["benefits_per_harm"].value, 2)
    1.93
    """
    settings = read_settings(level=level, ci=ci, event_is=event_is)
    if settings.good:
        raise InputError(
            msg("`event_is` is good, but both outcomes here count bad events. For a cure, count those not cured.")
        )
    weight = checks.not_negative("harm_weight", harm_weight)
    labels = read_labels(own_labels)
    parts = {
        "benefit": _trial("benefit", benefit_treated, benefit_control, settings, labels),
        "harm": _trial("harm", harm_treated, harm_control, settings, replace(labels, event=msg("the harm"))),
    }
    benefit = of_findings(parts["benefit"], "absolute_risk_reduction")
    harm = of_findings(parts["harm"], "risk_difference")
    measures = {
        "nnt": benefit.reciprocal(),
        "nnh": harm.reciprocal(),
        "harms_per_benefit": quotient.ratio(harm, benefit),
        "benefits_per_harm": quotient.ratio(benefit, harm),
        "net_benefit": quotient.difference(benefit, harm.times(weight)),
        "break_even_risk": quotient.threshold(
            harm.times(weight), of_findings(parts["benefit"], "relative_risk_reduction")
        ),
    }
    findings = with_numbers(TradeOff(settings=settings, labels=labels, parts=parts, weight=weight), measures)
    return findings.noting(*_notes(findings))


def _trial(outcome: str, treated: object, control: object, settings: Settings, labels: Labels) -> Compared:
    groups = (
        single_group(f"{outcome}_treated", treated, known=True),
        single_group(f"{outcome}_control", control, known=True),
    )
    return compare(TRIAL, groups, settings, labels)


def _notes(findings: TradeOff) -> Iterator[Remark]:
    if any(part.has_note("no_counts") for part in findings.parts.values()):
        yield NO_COUNTS
    else:
        yield Remark(
            "outcomes_independent",
            msg(
                "The intervals assume that the two outcomes are independent. If having one makes the other "
                "more or less likely, they may be too narrow or too wide."
            ),
        )
    for name, part in zip(OUTCOMES, findings.parts.values(), strict=True):
        yield from (note.about(name) for note in part.cautions)
    notes = (note for part in findings.parts.values() for note in part.notes)
    yield from islice((note for note in notes if note.code in ("wald_unreliable", "too_sparse")), 1)
    even = findings.estimates["break_even_risk"]
    if even.value > 0 or even.upper > 1:
        yield Remark(
            "break_even_assumptions",
            msg(
                "The break-even risk is the baseline risk at which benefit and harm are equal. It assumes the"
                " same relative benefit, and the same absolute harm, for everyone."
            ),
        )


STUDY = Study(
    benefit_harm,
    TradeOff.title,
    msg("Whether a treatment is worth its side effect"),
    "--benefit-treated 12/229 --benefit-control 90/226 --harm-treated 44/223 --harm-control 4/223",
    (BALANCE, plots.NNT_SCALE),
)
