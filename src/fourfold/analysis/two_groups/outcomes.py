"""Several outcomes of two groups, put at a patient's own risks and weighed."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from fourfold.analysis.estimating import of_findings, with_numbers
from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.two_groups.baselines import at_baseline, read_baseline
from fourfold.analysis.two_groups.comparison import Comparison
from fourfold.analysis.two_groups.design import Design
from fourfold.analysis.two_groups.mistyped import far_baseline, far_rate
from fourfold.analysis.two_groups.summary import AtOwnRisk, OutcomeTable
from fourfold.data.arguments import checks
from fourfold.data.arguments.labelled import by_name, naming
from fourfold.data.columns.records import Records
from fourfold.data.columns.request import as_list
from fourfold.data.parsing.vocabulary import key_of
from fourfold.errors import InputError, NotGivenError
from fourfold.model.arrays import Floats
from fourfold.model.measures import Measure
from fourfold.model.message import listed, msg, option
from fourfold.model.remark import Remark, caution
from fourfold.model.survey_design import SurveyDesign
from fourfold.model.user_text import quoted
from fourfold.report.estimates import negated
from fourfold.report.findings import Findings, LazyParts
from fourfold.report.parts import cautions_of_parts
from fourfold.stats import quotient
from fourfold.stats.arrays import sums_by
from fourfold.stats.interval import Interval, point

_KEPT_NOTES = ("coding", "rows_dropped")
_HAZARD_OF_GOOD_EVENT = caution(
    "hazard_of_good_event",
    msg("The hazard ratio is taken as that of reaching the good event, such as recovery."),
    msg("A ratio for survival is the hazard of death, so the benefit and harm would be reversed."),
    msg("For that, give the risk of death, and leave out `good`."),
)
Item = TypeVar("Item")


def _by_outcome(keyword: str, given: Mapping[str, Item], labels: Collection[str]) -> dict[str, Item]:
    known = {key_of(label): label for label in labels}
    for label in given:
        if key_of(label) not in known:
            fault = msg("{option} names {label}, but the outcomes are {outcomes}.")
            raise InputError(
                fault.given(option=option(keyword), label=quoted(label), outcomes=listed(map(quoted, labels)))
            )
    return {known[key_of(label)]: item for label, item in given.items()}


def _as_good(part: Findings) -> Findings:
    """Only the sign of the number needed goes by whether the event is good."""
    if part.settings.good:
        return part
    signed = {key: negated(each) for key, each in part.estimates.items() if part.measure(key).is_reciprocal}
    labels = list(part.parts)
    return replace(
        part,
        settings=replace(part.settings, event_is="good"),
        estimates={**part.estimates, **signed},
        crude=part.crude and _as_good(part.crude),
        parts=LazyParts(labels, lambda place: _as_good(part.parts[labels[place]])) if labels else {},
    )


def _at_own_risk(design: Design, part: Findings, given: object) -> Findings:
    settings = part.settings
    key = part.ratio_key if isinstance(part, AtOwnRisk) else design.ratio
    ratio = of_findings(part, key)
    if not np.isfinite(ratio.value):
        raise InputError(
            msg("The comparison group has no events, so there is no ratio to carry over. Leave out `baseline_risks`.")
        )
    control = math.nan if isinstance(part, AtOwnRisk) else part.estimates[design.group_keys[1]].value
    if design.timed:
        typed = checks.positive("baseline_risks", given)
        notes = list(far_rate(typed, control))
        rate = typed / (settings.per or 1.0)
        comparison = Comparison(ratio.times(rate), point(rate), ratio, ratio.rising(lambda each: rate * (each - 1)))
    else:
        baseline = read_baseline("baseline_risks", given)
        comparison, notes = at_baseline(key, ratio, baseline, settings, "baseline_risks")
        if baseline.known is not None:
            notes += far_baseline(baseline.known, control)
    if key == "hazard_ratio" and settings.good:
        notes.append(_HAZARD_OF_GOOD_EVENT)
    counted = part.group_counts()
    findings = AtOwnRisk.of(
        design,
        counted.counts if counted else (math.nan,) * 4,
        settings=settings,
        labels=part.labels,
        rows_used=part.rows_used,
        rows_dropped=part.rows_dropped,
        origin=part.origin,
        adjusted_for=part.adjusted_for,
        notes=(*(note for note in part.notes if note.in_tables or note.code in _KEPT_NOTES), *notes),
        ratio_key=key,
    )
    tests = {name: (test, part.methods[name]) for name, test in part.tests.items()}
    return with_numbers(findings, design.effects(settings, comparison) | {key: ratio}, tests)


def _correlations(records: Records) -> Floats:
    """Of the outcomes' differences between the groups, from what each person adds to each."""
    sizes = records.weighted_by_survey(records.time if records.time.any() else records.frequency)
    group = records.exposures[0].values.astype(np.intp)
    totals = sums_by(group, sizes)[group]
    influences = []
    for outcome in records.outcomes:
        events = records.weighted_by_survey(outcome.values)
        expected = sums_by(group, events)[group] / totals * sizes
        influences.append((events - expected) / totals * (2 * group - 1))
    survey = records.survey or SurveyDesign.simple(records.frequency)
    covariance = survey.covariance(np.column_stack(influences))
    errors = np.sqrt(np.diag(covariance))
    correlations: Floats = np.nan_to_num(covariance / np.outer(errors, errors))
    np.fill_diagonal(correlations, 1)
    return correlations


def summarised(
    design: Design, given: Mapping[str, Findings], options: FileSettings, together: Callable[[], Records] | None = None
) -> Findings:
    """`together` gives the records of all the outcomes, if they were seen in the same people."""
    choices = options.choices
    good = _by_outcome("good", dict.fromkeys(map(str, as_list(choices.good))), given)
    baselines: dict[str, object] = {}
    if choices.baseline_risks is not None:
        risks = by_name("baseline_risks", choices.baseline_risks, lambda _, item: item)
        baselines = _by_outcome("baseline_risks", risks, given)
    weights: dict[str, float] = {}
    if choices.weights is not None:
        weights = _by_outcome("weights", by_name("weights", choices.weights, checks.not_negative), given)
    parts = {}
    for label, part in given.items():
        if isinstance(part, AtOwnRisk) and label not in baselines:
            fault = msg("A ratio alone gives no absolute effect. Add `baseline_risks` for {label}.")
            raise NotGivenError(fault.given(label=quoted(label)))
        named = replace(_as_good(part) if label in good else part, labels=replace(part.labels, event=label))
        with naming(label):
            parts[label] = _at_own_risk(design, named, baselines[label]) if label in baselines else named
    first = next(iter(parts.values()))
    findings = OutcomeTable(
        design=design,
        settings=options.settings,
        labels=replace(first.labels, event=None),
        parts=parts,
        adjusted_for=first.adjusted_for,
        weights={label: weights.get(label, 1.0) for label in parts} if weights else {},
        people=choices.per,
        own_measures=(Measure("net_benefit", msg("net benefit"), "rate" if design.timed else "difference", 0.0),),
        notes=(*cautions_of_parts(parts), *_notes(parts, baselines, weights, are_linked=bool(together))),
    )
    return with_numbers(findings, {"net_benefit": _net_benefit(findings, together)}) if weights else findings


def _net_benefit(table: OutcomeTable, together: Callable[[], Records] | None) -> Interval:
    gains = []
    for label, part in table.parts.items():
        change = of_findings(part, table.design.difference).times(table.weights[label])
        gains.append(change if part.settings.good else change.negated())
    signs = np.array([1 if part.settings.good else -1 for part in table.parts.values()])
    return quotient.total(gains, _correlations(together()) * np.outer(signs, signs) if together else None)


def _notes(
    parts: Mapping[str, Findings], baselines: Collection[str], weights: Collection[str], *, are_linked: bool
) -> Iterator[Remark]:
    if baselines:
        text = msg("For {outcomes}, the study's ratio is taken to hold at the given baseline, over the same period.")
        yield Remark("ratio_transported", text.given(outcomes=listed(baselines)))
    if weights and are_linked:
        text = msg(
            "The net benefit takes the weights as exact, and counts a person once for each outcome that they had. Its "
            "limits allow for outcomes that go together."
        )
        yield Remark("outcomes_linked", text)
    elif weights:
        yield Remark(
            "outcomes_independent",
            msg(
                "The net benefit takes the weights as exact, and the outcomes as separate events over one period: none "
                "may be part of another. Its limits take them as independent."
            ),
        )
