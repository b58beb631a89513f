"""Every outcome of a trial or an exposure in one table, and what they come to for one patient."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Annotated, Any, Literal, Unpack

from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.file_settings import FileSettings, PatientChoices
from fourfold.analysis.notes import NO_INTERVAL_GIVEN
from fourfold.analysis.published import published_ratio
from fourfold.analysis.settings import read_design, read_settings
from fourfold.analysis.study import Study, study
from fourfold.analysis.two_groups.design import Design
from fourfold.analysis.two_groups.designs.by_name import DESIGNS
from fourfold.analysis.two_groups.given import compare
from fourfold.analysis.two_groups.outcomes import summarised
from fourfold.analysis.two_groups.summary import PATIENT_SHEET, AtOwnRisk
from fourfold.data.arguments import checks
from fourfold.data.arguments.groups import read_group
from fourfold.data.arguments.labelled import by_name
from fourfold.data.arguments.sequences import items_of
from fourfold.data.papers.claims import read_claim
from fourfold.errors import InputError
from fourfold.forms.keywords import Amount, BaselineRisks, ConfidenceLevel, GoodOutcomes, IntervalFamily, Weights
from fourfold.forms.labels import GroupLabels, read_labels
from fourfold.forms.notations import TWO_GROUPS, Several, Shown, by_label
from fourfold.model.message import Text, joined, msg, option
from fourfold.model.settings import Labels, Settings
from fourfold.model.user_text import quoted
from fourfold.report import plots
from fourfold.report.findings import Findings

Outcomes = Annotated[Mapping[str, str | Sequence[Any]] | None, TWO_GROUPS, Several(by_label, msg("for each outcome"))]
Good = Annotated[GoodOutcomes, Shown(msg("It is a good outcome, such as cure"))]
OwnRisks = Annotated[BaselineRisks, Shown(msg("This patient's risk without treatment"))]
OwnWeights = Annotated[Weights, Shown(msg("How much it matters"))]
SummaryDesign = Literal["trial", "cohort", "cross-sectional", "person-time"]

_RATIOS_OF_RISKS = ("risk_ratio", "prevalence_ratio", "odds_ratio", "hazard_ratio")
_RATIOS_OF_RATES = ("hazard_ratio", "rate_ratio")


@study
def summary_of_findings(
    *,
    outcomes: Outcomes = None,
    design: SummaryDesign = "trial",
    good: Good = None,
    baseline_risks: OwnRisks = None,
    weights: OwnWeights = None,
    per: Amount = None,
    ci: IntervalFamily = "score",
    level: ConfidenceLevel = 0.95,
    **labels: Unpack[GroupLabels],
) -> Findings:
    """Every outcome in one table, with a sheet for the patient.

    The table is laid out as GRADE's. From a data file, give `analyze` a list of outcomes.

    Parameters
    ----------
    outcomes : dict of label to (first group, second group), or to a published ratio
        An outcome, treated then control, as in stroke=62/4678 vs 70/4683; or as in death=HR 0.75 (0.64-0.89).
        A published ratio needs a baseline risk.
    design : {"trial", "cohort", "cross-sectional", "person-time"}
        How people came to be in the study.
    good : str or list of str
        An outcome that is good, such as cure. The rest are bad.
    baseline_risks : dict of label to float
        This patient's own risk of an outcome without treatment, such as stroke=8%.
        The outcome's ratio is then carried over to that risk, or to that rate.
    weights : dict of label to float
        How much an outcome matters, such as bleeding=0.5, for the net benefit. The rest count as 1.
    per : float
        The person-time that rates are per, such as 100000; or the people that several outcomes are shown per.
        The patient sheet draws 100 or 1,000.
    ci : {"score", "wald", "exact"}
        The method of the intervals and the test. Most textbooks use Wald's.
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Result
        A part for each outcome, with the measures of its design. With `weights`, `net_benefit`: each outcome's
        benefit times its weight, added up. `plot("patient-sheet")` draws the page to hand over.

    Examples
    --------
    >>> hip = {"re-operation": ((12, 229), (90, 226)), "transfusion": ((44, 223), (4, 223))}
    >>> round(summary_of_findings(outcomes=hip, weights={"transfusion": 0.25})["net_benefit"].value, 3)
    0.301
    """
    chosen = read_design(design, {name: each for name, each in DESIGNS.items() if not each.by_outcome})
    unit = None if per is None else checks.positive("per", per)
    settings = read_settings(level=level, ci=ci, per=unit if chosen.timed else None)
    words = read_labels(labels)
    parts = by_name("outcomes", outcomes, partial(_outcome, chosen, settings, words))
    return summarised(
        chosen, parts, FileSettings(settings, words, choices=PatientChoices(good, baseline_risks, weights, unit))
    )


def _outcome(design: Design, settings: Settings, labels: Labels, keyword: str, given: object) -> Findings:
    if isinstance(given, str):
        return _from_paper(design, settings, labels, given)
    sides = items_of(given)
    if sides is None or len(sides) != 2:
        fault = msg("`outcomes` needs both groups, as in 62/4678 vs 70/4683.")
        raise InputError(joined(fault, _name_the_ratio(design) if sides is None else ""))
    first, second = (read_group(keyword, each, timed=design.timed) for each in sides)
    if first.counts.size != second.counts.size or first.stratified != second.stratified:
        raise InputError(msg("`outcomes` needs both groups for every stratum."))
    return compare(design, (first, second), settings, labels)


def _name_the_ratio(design: Design) -> Text:
    if design.timed:
        return msg("Start a published ratio with IRR or HR, as in HR 0.75 (0.64-0.89).")
    return msg("Start a published ratio with RR, OR or HR, as in HR 0.75 (0.64-0.89).")


def _from_paper(design: Design, settings: Settings, labels: Labels, text: str) -> Findings:
    try:
        claim = read_claim(text)
    except InputError:
        claim = None
    kinds = _RATIOS_OF_RATES if design.timed else _RATIOS_OF_RISKS
    if not claim or not claim.value or claim.measure not in kinds:
        fault = msg("{text} is neither a ratio with its name nor both groups' counts.", text=quoted(text))
        raise InputError(joined(fault, _name_the_ratio(design)), "outcomes")
    if claim.level and not math.isclose(claim.level, settings.level):
        fault = msg("The limits of {text} are not at the `level` of the rest. Give {level}.")
        raise InputError(fault.given(text=quoted(text), level=option("level", claim.level)), "outcomes")
    limits = [each.value for each in claim.limits] if claim.limits else None
    try:
        ratio = published_ratio("outcomes", claim.value.value, limits)
    except InputError:
        fault = msg("{text} is not a ratio between its two limits. Check the three numbers.", text=quoted(text))
        raise InputError(fault, "outcomes") from None
    found = AtOwnRisk.of(design, (math.nan,) * 4, settings=settings, labels=labels, ratio_key=claim.measure)
    return with_numbers(found, {claim.measure: ratio}).noting(*([] if limits else [NO_INTERVAL_GIVEN]))


STUDY = Study(
    summary_of_findings,
    msg("Summary of findings"),
    msg("Every benefit and harm together, with a sheet for the patient"),
    '--outcomes "re-operation=12/229 vs 90/226" --outcomes "transfusion=44/223 vs 4/223" --weights transfusion=0.25',
    (plots.FOREST, PATIENT_SHEET),
)
