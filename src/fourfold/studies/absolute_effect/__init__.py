"""What a published relative effect means at this patient's baseline risk."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Unpack

from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.notes import NO_INTERVAL_GIVEN
from fourfold.analysis.published import published_ratio
from fourfold.analysis.settings import check_combinations, read_settings
from fourfold.analysis.study import Study, study
from fourfold.analysis.two_groups.baselines import at_baseline, read_baseline
from fourfold.analysis.two_groups.designs.trial import TRIAL
from fourfold.analysis.two_groups.mistyped import far_baseline
from fourfold.data.arguments import checks
from fourfold.data.arguments.groups import Group
from fourfold.data.arguments.sequences import items_of
from fourfold.forms.keywords import (
    Amount,
    ConfidenceLevel,
    EventKind,
    IntervalFamily,
    Number,
    OneGroup,
    PublishedLimits,
    Share,
)
from fourfold.forms.labels import TreatmentLabels, read_labels
from fourfold.forms.notations import Several, one_or_list
from fourfold.model.measures import MEASURES
from fourfold.model.message import joined, msg
from fourfold.model.remark import Remark
from fourfold.model.settings import Settings
from fourfold.report import plots
from fourfold.report.findings import Findings
from fourfold.stats.interval import Interval
from fourfold.studies.absolute_effect.findings import AtBaseline, AtSeveralBaselines, Published

Baselines = Annotated[OneGroup, Several(one_or_list, msg("to compare several"))]


@study
def absolute_effect(
    *,
    baseline_risk: Baselines = None,
    risk_ratio: Number = None,
    odds_ratio: Number = None,
    hazard_ratio: Number = None,
    relative_risk_reduction: Share = None,
    interval: PublishedLimits = None,
    cost: Amount = None,
    event_is: EventKind = "bad",
    ci: IntervalFamily = "score",
    level: ConfidenceLevel = 0.95,
    **own_labels: Unpack[TreatmentLabels],
) -> Findings:
    """A published ratio at this patient's baseline risk.

    Give one kind of ratio. It is taken to hold at the new baseline, which is usually nearer the truth than taking the
    trial's absolute difference to hold.

    Parameters
    ----------
    baseline_risk : float, (count, total), or a list of either
        The risk without treatment, or counts such as 90/226.
        Counts carry their own uncertainty into the limits. A list gives a part for each.
    risk_ratio : float
        The published effect, if it is a risk ratio.
    odds_ratio : float
        The published effect, if it is an odds ratio.
    hazard_ratio : float
        The published effect, if it is a hazard ratio.
    relative_risk_reduction : float
        The published effect, if it is a relative risk reduction.
    interval : (lower, upper)
        Its confidence limits, at the confidence level below.
    cost : float
        The extra cost of treating one person.
    event_is : {"bad", "good"}
        Whether the event is bad (death) or good (cure).
        It sets the sign of the NNT and the wording, and changes no other number.
    ci : {"score", "wald", "exact"}
        The family of limits for a baseline given as counts.
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Result
        The measures of `trial`, with no test.

    References
    ----------
    Newcombe RG, Bender R. Evidence-Based Medicine 2014;19:6-8.

    Examples
    --------
    At the least benefit that the interval allows, 50 people are treated to prevent one event:

    >>> round(absolute_effect(baseline_risk=0.2, risk_ratio=0.75, interval=(0.6, 0.9))["nnt"].upper)
    50
    """
    ratios = {
        "risk_ratio": risk_ratio,
        "odds_ratio": odds_ratio,
        "hazard_ratio": hazard_ratio,
        "relative_risk_reduction": relative_risk_reduction,
    }
    name = checks.exactly_one(**ratios)
    ratio = published_ratio(name, ratios[name], interval)
    labels = read_labels(own_labels)
    settings = read_settings(level=level, ci=ci, event_is=event_is, cost=cost)
    given = Published(name, checks.number(name, ratios[name]), () if interval is None else tuple(map(float, interval)))
    empty = AtBaseline(settings=settings, labels=labels, given=given)
    several = _several(baseline_risk)
    if several is None:
        return _applied(empty, ratio, read_baseline("baseline_risk", baseline_risk)).noting(*_notes(given, settings))
    check_combinations(len(several))
    groups = [read_baseline("baseline_risk", each) for each in several]
    parts = {_label(group): _applied(empty, ratio, group) for group in groups}
    notes = (*_far_from_counted(groups), *_notes(given, settings))
    return AtSeveralBaselines(settings=settings, labels=labels, given=given, parts=parts, notes=notes)


def _notes(given: Published, settings: Settings) -> Iterator[Remark]:
    assumption = msg("This assumes that the {ratio} holds at this baseline risk, over the same period.")
    if given.key == "hazard_ratio":
        assumption = msg("This assumes that the {ratio} holds at this baseline risk, and is constant over the period.")
        if settings.good:
            yield Remark(
                "hazard_of_good_event",
                joined(
                    msg("The hazard ratio is taken as that of reaching the good event, such as recovery."),
                    msg(
                        "A published ratio for survival is the hazard ratio of death: for that, give the risk"
                        " of death, and leave out `event_is`."
                    ),
                ),
            )
    yield Remark("ratio_transported", assumption.given(ratio=MEASURES[given.key].name))
    if not given.limits:
        yield NO_INTERVAL_GIVEN


def _far_from_counted(groups: Sequence[Group]) -> Iterator[Remark]:
    """A baseline that has counts is a study's own control risk."""
    counted = [float(each.counts[0] / each.totals[0]) for each in groups if each.known is None]
    bare = [each.known for each in groups if each.known is not None]
    if counted and bare:
        yield from far_baseline(max(bare), max(counted))


def _several(given: object) -> list[object] | None:
    """The baselines, if there are several. Two numbers that could not both be risks are a count and its total."""
    items = items_of(given)
    if not items:
        return None
    if len(items) == 2 and all(map(checks.is_number, items)):
        count, total = items
        if total > 1 or count in (0, 1):
            return None
    return items


def _label(group: Group) -> str:
    return f"{group.counts[0]:.0f}/{group.totals[0]:.0f}" if group.known is None else f"{group.known:.15g}"


def _applied(empty: AtBaseline, ratio: Interval, group: Group) -> AtBaseline:
    comparison, notes = at_baseline(empty.given.key, ratio, group, empty.settings, "baseline_risk")
    findings = replace(empty, counts=None if group.known else (group.counts[0], group.totals[0]))
    return with_numbers(findings, TRIAL.effects(empty.settings, comparison)).noting(*notes)


STUDY = Study(
    absolute_effect,
    msg("Absolute effect"),
    msg("What a ratio means for this patient"),
    "--baseline-risk 20% --risk-ratio 0.75 --interval 0.6 0.9",
    (plots.ICONS, plots.FOREST, plots.NNT_SCALE),
)
