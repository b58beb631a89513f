"""Time to an event: the hazard ratio, and the risks by some time. It is a design of `analyze`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fourfold.data.records import Records
from fourfold.data.request import SAMPLE_KEYWORDS
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.message import Text, later, listed, msg
from fourfold.model.remark import Remark, caution
from fourfold.report.findings import Findings
from fourfold.report.groups import BY_EXPOSURE
from fourfold.stats import impact, survival
from fourfold.stats.arrays import Floats
from fourfold.stats.cox import EFRON, Cox
from fourfold.stats.interval import point
from fourfold.stats.newton import FitError
from fourfold.stats.regression import Fit
from fourfold.stats.survival import FollowUp
from fourfold.studies.common.adjustment import adjustment_notes
from fourfold.studies.common.estimating import Tested, with_numbers
from fourfold.studies.common.files import LABELS, FileDesign, FileOptions
from fourfold.studies.common.levels import by_level, level_scores, with_trend
from fourfold.studies.common.models import Family, sample_notes, without_intercept
from fourfold.studies.common.notes import LIMITS_BY_MOVER
from fourfold.studies.common.terms import EXPOSURE, Terms, check_events, fittable, model_notes, read_terms
from fourfold.studies.person_time import PERSON_TIME
from fourfold.studies.survival.findings import KAPLAN_MEIER, TimeToEvent

CLEARLY_NOT_PROPORTIONAL = 0.01
FEW_AT_RISK = 10


def _follow_up(records: Records) -> FollowUp:
    each, weights = records.each_person, records.sample.weights if records.sample else None
    strata = each(records.strata.places) if records.strata else None
    return FollowUp(
        survival.with_ties(each(records.each_time)),
        each(records.outcome) > 0,
        None,
        strata,
        None if weights is None else each(weights),
    )


def _regress(design: Floats, records: Records) -> Fit:
    return without_intercept(design, records, lambda values: Cox(values, _follow_up(records)).fit())


FAMILY = Family(
    "hazard_ratio",
    _regress,
    msg("The hazard is higher with {factors}."),
    msg("The hazard is lower with {factors}."),
    timed=True,
)


def _analyse(records: Records, options: FileOptions) -> Findings:
    records, events = replace(records, each_time=survival.with_ties(records.each_time)), records.outcome.sum()
    if records.sample and options.at:
        raise InputError(
            msg("Risks at a time do not allow for a sample's design; only the hazard ratio does. Leave out `at`."), "at"
        )
    if not events:
        raise InputError(
            msg("Nobody had the event ({event}), so there are no hazards. Check `outcome`.", event=records.labels.case)
        )
    curves = [_curves(pair, options) for pair in (records.by_level() if records.levels else [records])]
    parts, fit = _with_hazards(curves, records, read_terms(replace(records, covariates={})))
    usable, _, set_aside = fittable(records, either_outcome=False)
    terms = read_terms(usable)
    notes = [*model_notes(records, terms, events), *set_aside]
    if records.covariates:
        check_events(terms, events)
        adjusted = [
            replace(curve, crude=crude, adjusted_for=list(records.covariates))
            for curve, crude in zip(curves, parts, strict=True)
        ]
        parts, fit = _with_hazards(adjusted, usable, terms)
        parts = [part.noting(*adjustment_notes(part, "hazard_ratio", assigned=None)) for part in parts]
        if options.at:
            notes.append(
                Remark(
                    "risks_unadjusted",
                    msg("The Kaplan-Meier risks and the NNT are not adjusted; only the hazard ratio is."),
                )
            )
    if fit:
        notes += sample_notes(usable, fit, lambda plain: FAMILY.fit(plain, terms))
    if not (records.levels and fit):
        return parts[0].noting(*notes)

    def trend(scores: Floats) -> tuple[Tested, bool]:
        return FAMILY.fit(usable, terms.linear_in(scores)).trend(1)

    scores, spread = level_scores(records.levels, options.scores), partial(fit.as_scores, terms.spans[EXPOSURE])
    return with_trend(by_level(records.levels.names, parts), scores, trend, spread).noting(*notes)


def _curves(records: Records, options: FileOptions) -> TimeToEvent:
    """All that needs no model: the Kaplan-Meier curves, the log-rank test and the risks."""
    follow_up, exposed = _follow_up(records), records.each_person(records.exposure) > 0
    settings, labels, at, counts = options.settings, records.labels, options.at, records.counts(timed=True).at(0)
    curves = [survival.kaplan_meier(follow_up.take(side)) for side in (exposed, ~exposed)]
    people = int(exposed.sum()), int((~exposed).sum())
    findings = TimeToEvent(
        settings=settings,
        labels=labels,
        table=PERSON_TIME.table(*counts),
        counts=counts,
        people=people,
        curves=curves,
        at=at,
    )
    findings = with_numbers(findings, {}, {"association": survival.log_rank(follow_up, exposed)})
    if at is None:
        return findings
    groups = list(zip(curves, BY_EXPOSURE.names(labels), strict=True))
    for curve, group in sorted(groups, key=lambda pair: pair[0].times[-1]):
        # Once everyone has had the event, the risk is known for all later times.
        if curve.survival[-1] and not curve.still_followed(at):
            raise InputError(
                msg(
                    "`at` is {at:g}, beyond follow-up, which ends at {last:g} for {group}. Give an earlier time.",
                    at=at,
                    last=curve.times[-1],
                    group=group,
                )
            )
    findings = findings.noting(*_few_at_risk(groups, at))
    first, second, difference = survival.risks_at(curves[0], curves[1], at, settings.level)
    nnt = impact.number_needed(difference, settings.event_is)
    findings = with_numbers(
        findings, {"risk_exposed": first, "risk_unexposed": second, "risk_difference": difference, "nnt": nnt}
    )
    return findings.noting(LIMITS_BY_MOVER) if difference.method == impact.MOVER else findings


def _few_at_risk(groups: Sequence[tuple[survival.Curve, Text]], at: float) -> Iterator[Remark]:
    few = [
        msg("{count:.0f} with {group}", count=curve.still_followed(at), group=name)
        for curve, name in groups
        if curve.still_followed(at) < FEW_AT_RISK
    ]
    if few:
        yield caution(
            "few_at_risk",
            msg("Few people are still followed at time {at:g}: {groups}.", at=at, groups=listed(few)),
            msg("The risks then rest on those few, and their limits may be too narrow."),
            msg("An earlier `at` is safer."),
        )


def _with_hazards(parts: list[TimeToEvent], records: Records, terms: Terms) -> tuple[list[TimeToEvent], Fit | None]:
    """Add each level's hazard ratio, from one model of all the rows."""
    adjusted = bool(parts[0].crude or records.sample)
    try:
        fit = _regress(terms.design, records).by_design(records.sample)
    except FitError as error:
        if adjusted or terms.levels > 1 or error.reason != "separated":
            raise terms.refusal(error) from None
        text = msg(
            "One group had no event while the other was at risk, so the hazard ratio has no finite estimate or "
            "limits. The log-rank test still holds."
        )
        unbounded = point(np.exp(error.sign * np.inf), EFRON)
        return [with_numbers(parts[0], {"hazard_ratio": unbounded}).noting(Remark("hazard_unbounded", text))], None
    found, drifts = (
        [],
        Cox(records.each_person(terms.design[:, 1:]), _follow_up(records)).proportionality(fit.coefficients[1:]),
    )
    for column, part in enumerate(parts, start=1):
        tests = {"association" if adjusted else "ratio": fit.wald_test(column)}
        part = with_numbers(part, {"hazard_ratio": fit.ratio(column, part.settings.level)}, tests)
        drift = drifts[column - 1][0].p
        text = msg(
            "The hazards are clearly not proportional ({p}), so one hazard ratio is only an average over time. The "
            "curves, and the risks at a time (`at`), say more.",
            p=later(numbers.p_value, drift),
        )
        found.append(
            part.noting(Remark("hazards_not_proportional", text)) if drift < CLEARLY_NOT_PROPORTIONAL else part
        )
    return found, fit


FROM_FILE = FileDesign(
    "survival",
    _analyse,
    ("yes", "reference", "scores", "adjust", "modifier", "at", "ci", *SAMPLE_KEYWORDS, *LABELS),
    family=FAMILY,
    needs=("time",),
    plots=(KAPLAN_MEIER,),
    is_model=True,
)
