"""How far a bias could move one table's ratio."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Literal, TypeVar, Unpack

from fourfold.analysis.settings import read_design, read_settings
from fourfold.analysis.study import Study, study
from fourfold.analysis.two_groups.crude import Tables
from fourfold.analysis.two_groups.design import Design
from fourfold.analysis.two_groups.designs.by_name import DESIGNS
from fourfold.analysis.two_groups.designs.cohort import COHORT
from fourfold.data.arguments import checks
from fourfold.data.arguments.groups import Counts, single_table
from fourfold.data.arguments.sequences import fixed_items, items_of
from fourfold.errors import InputError, NotGivenError
from fourfold.forms import typed
from fourfold.forms.keywords import FURTHER, USUAL, ConfidenceLevel, Number, OneGroup, OneTable
from fourfold.forms.labels import ComparisonLabels, read_labels
from fourfold.forms.notations import NUMBERS, Several, Shown
from fourfold.model.message import Message, listed, msg, option
from fourfold.report import plots
from fourfold.report.findings import Findings
from fourfold.stats.bias import Classification
from fourfold.studies.bias.confounding import confounded
from fourfold.studies.bias.findings import TIPPING
from fourfold.studies.bias.loss import with_losses
from fourfold.studies.bias.misclassification import misclassified

Value = TypeVar("Value")
CountedDesign = Annotated[Literal["cohort", "trial", "cross-sectional", "case-control"] | None, USUAL]
OwnGroup = Annotated[OneGroup, FURTHER]
Shares = Annotated[float | Sequence[float] | None, replace(NUMBERS, hint=msg("SHARES...")), Several(typed.shares)]
Losses = Annotated[
    Sequence[int] | None, replace(NUMBERS, hint=msg("N1 N0")), Several(typed.counts), Shown(msg("Lost to follow-up"))
]

_DESIGNS = {name: design for name, design in DESIGNS.items() if not design.timed}
_BY_OUTCOME = msg("Give one share, or two: in the cases, then in the non-cases.")
_BY_EXPOSURE = msg("Give two numbers: for the exposed or treated, then for the comparison group.")


@study
def bias(
    *,
    design: CountedDesign = None,
    exposed: OneGroup = None,
    unexposed: OneGroup = None,
    treated: OwnGroup = None,
    control: OwnGroup = None,
    cases: OwnGroup = None,
    controls: OwnGroup = None,
    cells: OneTable = None,
    sensitivity: Shares = None,
    specificity: Shares = None,
    confounder_ratio: Number = None,
    confounder_prevalence: Shares = None,
    lost: Losses = None,
    level: ConfidenceLevel = 0.95,
    **labels: Unpack[ComparisonLabels],
) -> Findings:
    """How far a bias could move a ratio.

    Give one table, and what you assume of one bias: a misclassified exposure, a confounder that was not measured, or
    people lost to follow-up. The data cannot confirm those assumptions.

    Parameters
    ----------
    design : {"cohort", "trial", "cross-sectional", "case-control"}
        The study's design, which decides the ratio.
    exposed : (cases, total)
        Cases among the exposed or treated, over their total.
    unexposed : (cases, total)
        Cases in the comparison group, over its total.
    treated : (events, total)
        Or, in a trial: events among the treated, over their total.
    control : (events, total)
        With that: events among the controls, over their total.
    cases : (exposed, total)
        Or, in a case-control study: exposed cases, over all cases.
    controls : (exposed, total)
        With that: exposed controls, over all controls.
    cells : [[a, b], [c, d]]
        In place of the groups: exposed cases, exposed non-cases, unexposed cases, unexposed non-cases.
    sensitivity : float or (cases, non-cases)
        The share of the truly exposed who were recorded so: one share, or in cases then non-cases, such as 95% 80%.
        If only `specificity` is given, this is 100%.
    specificity : float or (cases, non-cases)
        The share of the truly unexposed who were recorded so: one share, or in cases then non-cases.
        If only `sensitivity` is given, this is 100%.
    confounder_ratio : float
        How many times an unmeasured confounder multiplies the risk, or the odds in a case-control study.
    confounder_prevalence : (exposed, unexposed)
        The shares of the exposed and the unexposed who have that confounder, such as 50% 30%.
    lost : (exposed, unexposed)
        The exposed and the unexposed whose outcome is unknown, and who are not in the table, such as 12 40.
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Result
        The design's ratio, corrected; with `lost`, the parts `lowest` and `highest` have it. `.crude` is as observed.

    References
    ----------
    Rothman KJ, Greenland S, Lash TL. Modern Epidemiology. 3rd ed. Lippincott; 2008.

    Examples
    --------
    >>> found = bias(design="case-control", cells=[[328, 258], [107, 193]], sensitivity=(0.95, 0.8), specificity=0.98)
    >>> round(found.crude["odds_ratio"].value, 2), round(found["odds_ratio"].value, 2)
    (2.29, 1.55)
    """
    chosen = read_design(design, _DESIGNS)
    counts = _read_table(chosen, locals())
    observed = Tables(chosen, read_settings(level=level), counts, read_labels(labels)).findings()
    is_misclassified = sensitivity is not None or specificity is not None
    is_confounded = confounder_ratio is not None or confounder_prevalence is not None
    kinds = is_misclassified + is_confounded + (lost is not None)
    if kinds != 1:
        fault = msg(
            "Give what you assume of one bias at a time: `sensitivity` and `specificity`, or `confounder_ratio` and "
            "`confounder_prevalence`, or `lost`."
        )
        raise (InputError if kinds else NotGivenError)(fault)
    if is_misclassified:
        pairs = zip(_accuracies("sensitivity", sensitivity), _accuracies("specificity", specificity), strict=True)
        return misclassified(observed, *(Classification(*pair) for pair in pairs))
    if is_confounded:
        ratio = checks.positive("confounder_ratio", confounder_ratio)
        prevalences = _two("confounder_prevalence", confounder_prevalence, checks.share, _BY_EXPOSURE)
        return confounded(observed, ratio, prevalences)
    return with_losses(observed, _two("lost", lost, checks.count, _BY_EXPOSURE))


def _read_table(design: Design, given: Mapping[str, object]) -> Counts:
    """By the design's own groups, or by exposure, as the table on the page has it whatever the design."""
    every = dict.fromkeys(name for each in _DESIGNS.values() for name in each.keywords)
    named = [name for name in every if given[name] is not None]
    sampling = COHORT if named and named[0] in COHORT.keywords else design
    if stray := [name for name in named if name not in sampling.keywords]:
        fault = msg("{option} does not go with this design and these groups. Give {groups} alone.")
        raise InputError(fault.given(option=option(stray[0]), groups=listed(map(option, sampling.keywords))), stray[0])
    first, second = (given[name] for name in sampling.keywords)
    counts = single_table(sampling, first, second, given["cells"])
    if sampling is design or not design.by_outcome:
        return counts
    x1, n1, x0, n0 = counts.at(0)
    return single_table(design, None, None, [[x1, n1 - x1], [x0, n0 - x0]])


def _two(name: str, given: object, read: Callable[[str, object], Value], advice: Message) -> tuple[Value, Value]:
    first, second = fixed_items(name, given, 2, advice)
    return read(name, first), read(name, second)


def _accuracies(name: str, given: object) -> tuple[float, float]:
    """In the cases and the non-cases."""
    if items_of(given) is not None:
        return _two(name, given, checks.share, _BY_OUTCOME)
    share = 1.0 if given is None else checks.share(name, given)
    return share, share


STUDY = Study(
    bias,
    msg("What bias could do"),
    msg("I doubt the recall, the follow-up or the confounders"),
    "--design case-control --exposed 328/586 --unexposed 107/300 --sensitivity 95% 80% --specificity 98%",
    (TIPPING, plots.FOREST),
    replace(COHORT.cells, takes_strata=False),
    hint=msg("Fill in one bias at a time: the sensitivity and specificity, or the confounder, or those lost."),
)
