"""Time to an event: the hazard ratio, medians, and the risks by some time. It is a design of `analyze`."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from fourfold.analysis.adjustment import adjustment_notes
from fourfold.analysis.designs import LABELS, FileDesign, FileOptions
from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.levels import by_level, level_scores, with_trend
from fourfold.analysis.models import Family, sample_notes
from fourfold.analysis.terms import EXPOSURE, Terms, check_events, model_notes, read_terms
from fourfold.data.arguments import checks
from fourfold.data.columns.records import Records
from fourfold.data.columns.request import SURVEY_KEYWORDS
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.message import later, msg
from fourfold.model.method import Method
from fourfold.model.remark import Remark
from fourfold.report.findings import Findings
from fourfold.stats.cox import BRESLOW, EFRON
from fourfold.stats.interval import point
from fourfold.stats.newton import FitError
from fourfold.stats.regression import Fit
from fourfold.studies.survival.curves import from_curves
from fourfold.studies.survival.figure import KINDS
from fourfold.studies.survival.findings import Arms, TimeToEvent
from fourfold.studies.survival.hazards import CLEARLY_NOT_PROPORTIONAL, cox_family, drifts, hazard_notes

_TIES = {"efron": EFRON, "breslow": BRESLOW}


def _analyse(ties: Method, records: Records, options: FileOptions) -> Findings:
    family, events, bare = cox_family(ties), records.outcome.sum(), replace(records, covariates={}, strata=None)
    if not events:
        raise InputError(
            msg("Nobody had the event ({event}), so there are no hazards. Check `outcome`.", event=records.labels.case)
        )
    if records.survey and options.at:
        raise InputError(
            msg("Risks at a time do not allow for a sample's design; only the hazard ratio does. Leave out `at`."), "at"
        )

    def of_pairs(whole: Records) -> list[TimeToEvent]:
        return [from_curves(pair, options) for pair in (whole.by_level() if whole.levels else [whole])]

    usable, _, set_aside = family.usable(records)
    terms, curves, adjusted_for = read_terms(usable), of_pairs(bare), [*options.strata, *records.covariates]
    notes = [*model_notes(records, terms, events), *set_aside, *hazard_notes(records, options.strata)]
    parts, fit = _with_hazards(curves, family, ties, bare, read_terms(bare))
    if adjusted_for:
        check_events(terms, events)
        within = of_pairs(replace(records, covariates={})) if records.strata else curves
        adjusted = [
            replace(each, crude=crude, adjusted_for=adjusted_for) for each, crude in zip(within, parts, strict=True)
        ]
        parts, fit = _with_hazards(adjusted, family, ties, usable, terms)
        parts = [part.noting(*adjustment_notes(part, "hazard_ratio", assigned=None)) for part in parts]
        text = msg("The curves, medians and risks are not adjusted; only the hazard ratio is.")
        notes.append(Remark("risks_unadjusted" if options.at else "curves_unadjusted", text))
    if fit:
        notes += sample_notes(usable, fit, lambda plain: family.fit(plain, terms))
    if not (records.levels and fit):
        return parts[0].noting(*notes)
    return with_trend(
        Arms.of(by_level(records.levels.names, parts), parts),
        level_scores(records.levels, options.scores),
        lambda scores: family.fit(usable, terms.linear_in(scores)).trend(1),
        partial(fit.as_scores, terms.spans[EXPOSURE]),
    ).noting(*notes)


def _with_hazards(
    parts: list[TimeToEvent], family: Family, ties: Method, records: Records, terms: Terms
) -> tuple[list[TimeToEvent], Fit | None]:
    """Add each level's hazard ratio, from one model of all the rows."""
    needs_model = bool(records.covariates or records.survey)  # for its test too
    try:
        fit = family.regress(terms.design, records).by_design(records.survey)
    except FitError as error:
        if needs_model or terms.levels > 1 or error.reason != "separated":
            raise terms.refusal(error) from None
        text = msg(
            "One group had no event while the other was at risk, so the hazard ratio has no finite estimate or "
            "limits. The log-rank test still holds."
        )
        unbounded = point(np.exp(error.sign * np.inf), ties)
        return [with_numbers(parts[0], {"hazard_ratio": unbounded}).noting(Remark("hazard_unbounded", text))], None
    found = []
    for column, (curves, drift) in enumerate(zip(parts, drifts(records, terms, fit)[1:], strict=False), start=1):
        tests = {"association" if needs_model else "ratio": fit.wald_test(column)}
        part = with_numbers(curves, {"hazard_ratio": fit.ratio(column, curves.settings.level)}, tests)
        text = msg(
            "The hazards are clearly not proportional ({p}), so one hazard ratio is only an average over time. The "
            "curves say more, and so do the risks and the restricted mean up to a time (`at`).",
            p=later(numbers.p_value, drift),
        )
        found.append(
            part.noting(Remark("hazards_not_proportional", text)) if drift < CLEARLY_NOT_PROPORTIONAL else part
        )
    return found, fit


def _design(given: Mapping[str, object]) -> FileDesign:
    ties = _TIES[checks.choice("ties", given.get("ties", "efron"), _TIES)]
    takes = ("yes", "reference", "scores", "strata", "adjust", "modifier", "at", "entry", "competing", "ties", "ci")
    return FileDesign(
        "survival",
        partial(_analyse, ties),
        (*takes, *SURVEY_KEYWORDS, *LABELS),
        needs=("time",),
        plots=KINDS,
        family=cox_family(ties),
        variant=_design,
        is_model=True,
    )


FROM_FILE = _design({})
