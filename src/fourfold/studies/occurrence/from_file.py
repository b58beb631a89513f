"""A file with no exposure."""

from dataclasses import replace

import numpy as np

from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.two_groups.follow_up import expected_in_cells
from fourfold.data.columns.records import Records
from fourfold.errors import InputError
from fourfold.model.message import glued, msg
from fourfold.regression.diagnostics import dispersion_notes, survey_notes
from fourfold.report.findings import Findings
from fourfold.studies.occurrence.counting import KINDS, Counted, found_in
from fourfold.studies.occurrence.curve import CasesOverTime, EpidemicCurve

_MOST_EVENTS_OF_A_PERSON = 5  # at the median; rows with more are districts or years, whose total is still a Poisson's


def cases_over_time(records: Records, options: FileSettings) -> Findings:
    """Only the curve, for a design with no denominator, or a list in which everyone is a case."""
    curve = EpidemicCurve.of(records, options)
    return CasesOverTime(settings=options.settings, curve=curve).noting(*curve.notes)


def from_records(design: str, records: Records, options: FileSettings) -> Findings:
    kind = KINDS["cohort" if design == "trial" else design]
    sizes = records.time if kind.timed else records.frequency
    if not sizes.any():
        raise InputError(msg("There is no follow-up time at all. Check `time`."))
    counted = Counted(
        kind,
        options.settings,
        replace(records.own_labels, outcome=records.labels.outcome),
        records.outcome,
        sizes,
        records.survey,
    )
    findings = found_in(counted, records.by, records.strata, options.standard)
    curve = EpidemicCurve.of(records, options) if options.onset else None
    notes = [*(curve.notes if curve else ()), *survey_notes(records, [records.by.codes] if records.by else [])]
    if kind.timed and not records.survey and np.median(records.outcome / records.frequency) <= _MOST_EVENTS_OF_A_PERSON:
        groups = records.by.codes if records.by else np.zeros(sizes.size, dtype=np.intp)
        strata = records.strata.codes if records.strata else 0
        distinct, cells = np.unique(groups * sizes.size + strata, return_inverse=True)
        notes += dispersion_notes(records, expected_in_cells(records, cells), distinct.size)
    return replace(findings, grouping=glued(*(options.by or options.strata), by=", "), curve=curve).noting(*notes)
