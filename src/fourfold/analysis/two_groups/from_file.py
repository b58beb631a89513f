"""A design of two groups, from a file's records."""

from dataclasses import replace
from functools import partial

import numpy as np

from fourfold.analysis.estimating import of_findings
from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.levels import FRACTION, by_level, level_scores, with_fraction, with_trend
from fourfold.analysis.two_groups.crude import Tables
from fourfold.analysis.two_groups.design import Design
from fourfold.analysis.two_groups.follow_up import expected_events, people_followed
from fourfold.analysis.two_groups.margins import against_margin
from fourfold.analysis.two_groups.modelled import by_regression
from fourfold.analysis.two_groups.standardised import standardised
from fourfold.analysis.two_groups.strata import pooled
from fourfold.data.arguments.standards import weighting
from fourfold.data.columns.records import Categories, Records
from fourfold.errors import InputError
from fourfold.model.message import msg
from fourfold.model.remark import Remark
from fourfold.regression.diagnostics import dispersion_notes
from fourfold.regression.families import FIRTH
from fourfold.report.findings import Findings
from fourfold.stats import stratified_tests
from fourfold.stats.arrays import sums_by


def from_records(design: Design, records: Records, options: FileSettings) -> Findings:
    if options.settings.margin and records.levels:
        raise InputError(msg("A margin is for two arms. Name the one to judge, as in arm=A, with its `reference`."))
    if options.standard and records.strata:
        records = replace(records, strata=records.strata.by_age())
    if records.covariates or records.survey or options.family is FIRTH:
        return by_regression(design, records, options)
    if records.levels:
        return _by_level(design, records, records.levels, options)
    counts = design.as_sampled(records.counts(records.strata, timed=design.timed))
    people = None
    notes: list[Remark] = []
    if design.timed:
        expected = expected_events(records)
        people = people_followed(records, expected)
        notes += dispersion_notes(records, expected)
    if records.strata:
        findings = pooled(
            design, options.settings, counts, records.labels, records.strata.names, options.strata, people
        )
        if options.standard:
            findings = standardised(findings, counts, weighting(options.standard, records.strata.names))
        return findings.noting(*notes)
    table = Tables(design, options.settings, counts, records.labels, people).findings()
    return against_margin(table, counts).noting(*notes)


def _by_level(design: Design, records: Records, levels: Categories, options: FileSettings) -> Findings:
    parts = [from_records(design, each, options) for each in records.by_level()]
    timed = design.timed
    width = len(levels.names)
    strata = records.strata or Categories(np.zeros_like(levels.codes), [""])
    cases, sizes = (
        sums_by(strata.codes * width + levels.codes, each, len(strata.names) * width).reshape(-1, width)
        for each in (records.outcome, records.time if timed else records.frequency)
    )
    overall = None if records.strata else stratified_tests.any_difference(cases[0], sizes[0], timed=timed)
    trend = partial(stratified_tests.trend, cases, sizes, timed=timed, stratified=bool(records.strata))
    spread = partial(stratified_tests.excess_by_level, cases, sizes, timed=timed)
    exposure = replace(records.exposures[0], values=np.minimum(records.exposure, 1), levels=None)
    together = partial(from_records, design, replace(records, exposures=[exposure]), options._replace(standard=None))
    found = with_fraction(by_level(levels.names, parts, overall), lambda: of_findings(together(), FRACTION))
    return with_trend(found, level_scores(levels, options.scores), trend, spread)
