"""A file with no exposure."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from fourfold.analysis.designs import FileDesign, FileOptions
from fourfold.analysis.models import design_notes
from fourfold.analysis.two_groups.follow_up import dispersion_notes
from fourfold.data.columns.records import Records
from fourfold.data.columns.request import SURVEY_KEYWORDS
from fourfold.errors import InputError, NotGivenError
from fourfold.model.message import msg
from fourfold.report.findings import Findings
from fourfold.stats.arrays import sums_by
from fourfold.studies.occurrence.counting import KINDS, Counted, found_in
from fourfold.studies.occurrence.curve import EPIDEMIC_CURVE, CasesOverTime, EpidemicCurve
from fourfold.studies.occurrence.findings import Kind

_OF_CASES = ("yes", "by", "onset", "events")
_TAKES = (*_OF_CASES, "strata", "standard", "ci", "event_label", "follow_up", *SURVEY_KEYWORDS)
_MOST_EVENTS_OF_A_PERSON = 5  # at the median; rows with more are districts or years, whose total is still a Poisson's


def _curve(records: Records, options: FileOptions) -> Findings:
    curve = EpidemicCurve.of(records, options.onset)
    return CasesOverTime(settings=options.settings, curve=curve).noting(*curve.notes)


def _analyse(kind: Kind, records: Records, options: FileOptions) -> Findings:
    if records.strata and not options.standard:
        raise InputError(msg("With no exposure, `strata` are for a `standard`. To see each group, give them as `by`."))
    if options.standard and not records.strata:
        raise NotGivenError(msg("`standard` needs `strata`: the column of age groups."), "strata")
    sizes = records.time if kind.timed else records.frequency
    if not sizes.any():
        raise InputError(msg("There is no follow-up time at all. Check `time`."))
    counted = Counted(kind, options.settings, records.own_labels, records.outcome, sizes, records.survey)
    findings = found_in(counted, records.by, records.strata, options.standard)
    curve = EpidemicCurve.of(records, options.onset) if options.onset else None
    notes = [*(curve.notes if curve else ()), *design_notes(records, records.by.codes if records.by else None)]
    if kind.timed and not records.survey and np.median(records.outcome / records.frequency) <= _MOST_EVENTS_OF_A_PERSON:
        cell = (records.by.codes if records.by else 0) * sizes.size + (
            records.strata.codes if records.strata else 0 * sizes
        )
        places = np.unique(cell, return_inverse=True)[1]
        expected = np.nan_to_num(sums_by(places, records.outcome) / sums_by(places, sizes))[places] * sizes
        notes += dispersion_notes(records, expected, places.max() + 1)
    return replace(findings, grouping=", ".join(options.by or options.strata), curve=curve).noting(*notes)


def cases_alone(name: str) -> FileDesign:
    """Only the curve, for a design with no denominator, or a list in which everyone is a case."""
    return FileDesign(name, _curve, _OF_CASES, needs=("onset",), plots=(EPIDEMIC_CURVE,), has_exposure=False)


def without_exposure(name: str, kind: str | None = None) -> FileDesign:
    chosen = KINDS[kind or name]
    design = FileDesign(
        name,
        partial(_analyse, chosen),
        (*_TAKES, *(("per",) if chosen.timed else ("total", "non_events"))),
        needs=("time",) if chosen.timed else (),
        plots=(EPIDEMIC_CURVE,),
        sums_time=chosen.timed,
        has_exposure=False,
    )

    def variant(given: Mapping[str, object]) -> FileDesign:
        has_denominator = given.keys() & {"outcome", "total", "non_events", "time"}
        return cases_alone(name) if "onset" in given and not has_denominator else design

    return design._replace(variant=variant)
