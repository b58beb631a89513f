"""Time to an event: the hazard ratio, medians, and the risks by some time. It is a design of `analyze`."""

from dataclasses import replace

from fourfold.analysis.adjustment import adjustment_notes
from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.levels import by_level, level_scores, with_trend
from fourfold.data.columns.records import Records
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.message import joined, later, msg
from fourfold.model.remark import Remark
from fourfold.regression import diagnostics
from fourfold.regression.fitted_model import FittedModel, fit_model
from fourfold.regression.follow_up import follow_up_of
from fourfold.report.findings import Findings
from fourfold.stats.survival import log_rank_of_several
from fourfold.studies.survival.curves import from_curves
from fourfold.studies.survival.findings import Arms, TimeToEvent
from fourfold.studies.survival.proportionality import Proportionality, proportionality_of


def from_records(records: Records, options: FileSettings) -> Findings:
    if not records.outcome.sum():
        raise InputError(
            msg("Nobody had the event ({event}), so there are no hazards. Check `outcome`.", event=records.labels.case)
        )
    bare = replace(records, covariates={}, strata=None)
    curves = _curves_of_pairs(bare, options)
    model = fit_model(options.model(), bare)
    checked = proportionality_of(model)
    parts = _with_hazards(curves, model, checked)
    unadjusted = []
    if adjusted_for := [*options.strata, *records.covariates]:
        within = _curves_of_pairs(replace(records, covariates={}), options) if records.strata else curves
        adjusted = [
            replace(each, crude=crude, adjusted_for=adjusted_for) for each, crude in zip(within, parts, strict=True)
        ]
        model = fit_model(options.model(), records)
        checked = proportionality_of(model)
        parts = _with_hazards(adjusted, model, checked)
        parts = [part.noting(*adjustment_notes(part, "hazard_ratio", assigned=None)) for part in parts]
        text = msg("The curves, medians and risks are not adjusted; only the hazard ratio is.")
        unadjusted.append(Remark("risks_unadjusted" if options.at else "curves_unadjusted", text))
    notes = [*diagnostics.model_notes(model), *diagnostics.hazard_notes(records, options.strata)]
    notes += [*checked.notes(), *unadjusted]
    if not records.levels:
        return parts[0].noting(*notes)
    if records.covariates or records.survey:
        overall = model.joint_test()
    else:
        overall = log_rank_of_several(follow_up_of(records), records.each_person(records.levels.codes))
    arms = Arms(**vars(by_level(records.levels.names, parts, overall)), pairs=parts)
    return with_trend(arms, level_scores(records.levels, options.scores), model.trend, model.as_scores).noting(*notes)


def _curves_of_pairs(records: Records, options: FileSettings) -> list[TimeToEvent]:
    return [from_curves(pair, options) for pair in (records.by_level() if records.levels else [records])]


def _with_hazards(parts: list[TimeToEvent], model: FittedModel, checked: Proportionality) -> list[TimeToEvent]:
    """Add each level's hazard ratio, from one model of all the rows."""
    needs_model = bool(model.records.covariates or model.records.survey)  # the log-rank test allows for neither
    found = []
    for code, (curves, drift) in enumerate(zip(parts, checked.of_levels, strict=True), start=1):
        tests = {"association" if needs_model else "ratio": model.test(level=code)}
        ratio = model.ratio(level=code)
        part = with_numbers(replace(curves, proportionality=checked), {"hazard_ratio": ratio}, tests)
        part = part.noting(*diagnostics.few_people_notes(model, ratio, level=code))
        if not model.is_bounded(level=code):
            text = msg(
                "One group had no event while the other was at risk, so the hazard ratio has no finite estimate, and "
                "only one finite limit."
            )
            part = part.noting(Remark("hazard_unbounded", text))
        if drift < diagnostics.PLAINLY:
            doubt = joined(
                msg(
                    "The hazards are clearly not proportional ({p}), so one hazard ratio is only an average over time.",
                    p=later(numbers.p_value, drift),
                ),
                msg("The curves say more, and so do the risks and the restricted mean up to a given time."),
                msg("For those, give the time in `at`."),
            )
            part = part.noting(Remark("hazards_not_proportional", doubt))
        found.append(part)
    return found
