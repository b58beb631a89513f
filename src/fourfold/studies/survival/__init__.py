"""Time to an event: the hazard ratio, and the risks by some time. It is a design of `analyze`."""

from dataclasses import replace

import numpy as np

from fourfold.data.records import Records
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.message import later, msg
from fourfold.model.remark import Remark
from fourfold.report.findings import Findings
from fourfold.report.groups import BY_EXPOSURE
from fourfold.stats import impact, survival
from fourfold.stats.arrays import Floats
from fourfold.stats.interval import point
from fourfold.stats.regression import FitError
from fourfold.stats.survival import Cox
from fourfold.studies.common.adjustment import confounding_notes
from fourfold.studies.common.estimating import Tested, with_numbers
from fourfold.studies.common.files import FileDesign, FileOptions
from fourfold.studies.common.levels import by_level, level_scores, with_trend
from fourfold.studies.common.notes import LIMITS_BY_MOVER
from fourfold.studies.common.terms import Terms, check_events, model_notes, read_terms
from fourfold.studies.person_time import PERSON_TIME
from fourfold.studies.survival.findings import KAPLAN_MEIER, TimeToEvent

CLEARLY_NOT_PROPORTIONAL = 0.01


def _cox(records: Records, design: Floats) -> Cox:
    return Cox(records.each_person(design[:, 1:]), *_follow_up(records))


def _follow_up(records: Records) -> tuple[Floats, survival.Events]:
    return records.each_person(records.each_time), records.each_person(records.outcome) > 0


def _analyse(records: Records, options: FileOptions) -> Findings:
    terms, events = read_terms(records), records.outcome.sum()
    if not events:
        raise InputError(
            msg("Nobody had the event ({event}), so there are no hazards. Check `outcome`.", event=records.labels.case)
        )
    curves = [_curves(pair, options) for pair in (records.by_level() if records.levels else [records])]
    parts = _with_hazards(curves, records, read_terms(replace(records, covariates={})))
    notes = list(model_notes(records, terms, events))
    if records.covariates:
        check_events(terms, events)
        adjusted = [
            replace(curve, crude=crude, adjusted_for=list(records.covariates))
            for curve, crude in zip(curves, parts, strict=True)
        ]
        parts = [
            part.noting(*confounding_notes(part, "hazard_ratio")) for part in _with_hazards(adjusted, records, terms)
        ]
        if options.at:
            notes.append(
                Remark(
                    "risks_unadjusted",
                    msg("The Kaplan-Meier risks and the NNT are not adjusted; only the hazard ratio is."),
                )
            )
    if not records.levels:
        return parts[0].noting(*notes)

    def trend(scores: Floats) -> tuple[Tested, bool]:
        try:
            return _cox(records, terms.linear_in(scores)).fit().trend(0)
        except FitError as error:
            raise terms.refusal(error, offset=1) from None

    return with_trend(
        by_level(records.levels.names, parts), level_scores(records.levels, options.scores), trend
    ).noting(*notes)


def _curves(records: Records, options: FileOptions) -> TimeToEvent:
    """All that needs no model: the Kaplan-Meier curves, the log-rank test and the risks."""
    (time, event), exposed = _follow_up(records), records.each_person(records.exposure) > 0
    settings, labels, at, counts = options.settings, records.labels, options.at, records.counts(timed=True).at(0)
    curves = [survival.kaplan_meier(time[side], event[side]) for side in (exposed, ~exposed)]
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
    findings = with_numbers(findings, {}, {"association": survival.log_rank(time, event, exposed)})
    if at is None:
        return findings
    shortest, group = min(zip(curves, BY_EXPOSURE.names(labels), strict=True), key=lambda pair: pair[0].times[-1])
    if at > shortest.times[-1]:
        raise InputError(
            msg(
                "`at` is {at:g}, beyond follow-up, which ends at {last:g} for {group}. Give an earlier time.",
                at=at,
                last=shortest.times[-1],
                group=group,
            )
        )
    first, second, difference = survival.risks_at(curves[0], curves[1], at, settings.level)
    nnt = impact.number_needed(difference, settings.event_is)
    findings = with_numbers(
        findings, {"risk_exposed": first, "risk_unexposed": second, "risk_difference": difference, "nnt": nnt}
    )
    return findings.noting(LIMITS_BY_MOVER) if difference.method == impact.MOVER else findings


def _with_hazards(parts: list[TimeToEvent], records: Records, terms: Terms) -> list[TimeToEvent]:
    """Add each level's hazard ratio, from one model of all the rows."""
    model, adjusted = _cox(records, terms.design), terms.count > terms.levels
    try:
        fit = model.fit()
    except FitError as error:
        if adjusted or terms.levels > 1 or error.reason != "separated":
            raise terms.refusal(error, offset=1) from None
        text = msg(
            "One group had no event while the other was at risk, so the hazard ratio has no finite estimate or "
            "limits. The log-rank test still holds."
        )
        unbounded = point(np.exp(error.sign * np.inf), survival.COX)
        return [with_numbers(parts[0], {"hazard_ratio": unbounded}).noting(Remark("hazard_unbounded", text))]
    found = []
    for column, part in enumerate(parts):
        tests = {"association": fit.wald_test(column)} if adjusted else {}
        part = with_numbers(part, {"hazard_ratio": fit.ratio(column, part.settings.level)}, tests)
        drift = model.proportionality(fit, column)[0].p
        text = msg(
            "The hazards are clearly not proportional ({p}), so one hazard ratio is only an average over time. The "
            "curves, and the risks at a time (`at`), say more.",
            p=later(numbers.p_value, drift),
        )
        found.append(
            part.noting(Remark("hazards_not_proportional", text)) if drift < CLEARLY_NOT_PROPORTIONAL else part
        )
    return found


FROM_FILE = FileDesign(
    "survival",
    _analyse,
    ("yes", "reference", "scores", "adjust", "at", "ci"),
    needs=("time",),
    plots=(KAPLAN_MEIER,),
    is_model=True,
)
