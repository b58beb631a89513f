"""Estimates from logistic or Poisson regression: adjusted ones, and any whose limits go by the sample's design."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import expit, logit

from fourfold.analysis import models
from fourfold.analysis.adjustment import adjustment_notes
from fourfold.analysis.designs import FileOptions
from fourfold.analysis.estimating import ratio_test, with_numbers
from fourfold.analysis.levels import FRACTION, by_level, level_scores, with_fraction, with_trend
from fourfold.analysis.notes import is_unanimous, verdicts_differ
from fourfold.analysis.terms import EXPOSURE, check_events, model_notes, read_terms
from fourfold.analysis.two_groups.adjusted import Adjusted
from fourfold.analysis.two_groups.comparison import Comparison, among, at_prevalence, case_control_measures
from fourfold.analysis.two_groups.crude import Tables
from fourfold.analysis.two_groups.design import Design
from fourfold.analysis.two_groups.findings import Compared, Surveyed
from fourfold.analysis.two_groups.follow_up import dispersion_notes, expected_events, people_followed
from fourfold.analysis.two_groups.margins import against_margin
from fourfold.analysis.two_groups.notes import interpretation_notes
from fourfold.data.columns.records import Records
from fourfold.model.arrays import Floats
from fourfold.model.method import Tested
from fourfold.model.settings import Settings
from fourfold.model.survey_design import SurveyDesign
from fourfold.report.findings import Findings
from fourfold.stats import adjusted_fraction, impact
from fourfold.stats.interval import Interval, point
from fourfold.stats.standardising import Standardiser, among_cases


def by_regression(design: Design, records: Records, options: FileOptions) -> Findings:
    model = _Model(design, records.with_strata_as_terms(options.strata), options.settings)
    if not records.levels:
        df = records.survey.df if records.survey else np.inf
        return against_margin(model.findings(1, records), None, df).noting(*model.notes)
    parts = [model.findings(level, pair) for level, pair in enumerate(records.by_level(), start=1)]
    scores = level_scores(records.levels, options.scores)
    spread = partial(model.fit.as_scores, model.terms.spans[EXPOSURE])
    levels = with_fraction(by_level(records.levels.names, parts), model.fraction_of_all_levels)
    return with_trend(levels, scores, model.trend, spread).noting(*model.notes)


class _Model:
    """One model of all the rows, with a term for each level of the exposure."""

    def __init__(self, design: Design, records: Records, settings: Settings) -> None:
        self.design, self.records, self.settings, timed = design, records, settings, design.timed
        self.family = models.RATES if timed else models.ODDS
        self.usable, self.certain, notes = self.family.usable(records)
        self.terms, events = read_terms(self.usable), self.family.events(self.usable)
        self.sizes = (records.time if timed else records.frequency) * records.weights
        self.notes = []
        if records.covariates:
            check_events(self.terms, events)
            self.notes = [*model_notes(records, self.terms, events), *notes]
        self.fit, self.conditional = self.family.fit(self.usable, self.terms), None
        self.expected = self._averaging(self.sizes).average(self.terms.design).each * self.sizes
        if records.covariates and not (timed or design.by_outcome):
            usable = models.RISKS.usable(records).records
            self.conditional = models.RISKS.fit(usable, self.terms if usable is self.usable else read_terms(usable))
        if timed and not records.survey:
            self.notes += dispersion_notes(records, self.expected, self.terms.count + 1)
        self.notes += models.sample_notes(self.usable, self.fit, lambda plain: self.family.fit(plain, self.terms))
        is_adjusted_by_design = records.survey and records.covariates
        self.crude = _Model(design, replace(records, covariates={}), settings) if is_adjusted_by_design else None

    def _averaging(self, sizes: Floats, people: float = np.inf) -> Standardiser:
        return Standardiser(self.fit, sizes, self.certain, self.settings.level, people, self.records.survey)

    def trend(self, scores: Floats) -> tuple[Tested, bool]:
        return self.family.fit(self.usable, self.terms.linear_in(scores)).trend(1)

    def fraction_of_all_levels(self) -> Interval:
        usable, design, span = self.usable, self.terms.design, self.terms.spans[EXPOSURE]
        if self.design.by_outcome:
            removed = np.zeros_like(design)
            removed[:, span] = design[:, span]
            cases, sample = usable.outcome * usable.weights, usable.survey or SurveyDesign.simple(usable.frequency)
            ratio = among_cases(self.fit, removed, cases, sample, self.settings.level)
        else:
            averaging = self._averaging(self.sizes, max(self.records.frequency.sum(), self.records.outcome.sum()))
            ratio = averaging.ratio(averaging.average(design), averaging.average(design, span))
        return impact.population_fractions(ratio)[FRACTION]

    def _measures(self, level: int, pair: Records) -> dict[str, Interval]:
        """`pair` has the rows at this level and at the reference."""
        design, settings, counts = self.design, self.settings, pair.counts(timed=self.design.timed)
        modelled = self.fit.ratio(level, settings.level)
        if design.by_outcome:
            return case_control_measures(modelled, self._of_cases(level, pair, modelled))
        # A trial speaks of the population that its people were drawn from, and not only of themselves.
        whole = self._averaging(self.sizes, self.sizes.sum() if design.assigned else np.inf)
        first, second = (whole.average(self.terms.design, self.terms.spans[EXPOSURE], each) for each in (level, 0))
        ratio, odds_ratio = (modelled, None) if design.timed else (whole.ratio(first, second), modelled)
        comparison = Comparison(
            whole.alone(first), whole.alone(second), ratio, whole.difference(first, second), odds_ratio
        )
        found = design.measures(settings, comparison, counts, lambda: self._population(level, pair, comparison))
        if self.conditional:
            found[f"conditional_{design.ratio}"] = self.conditional.ratio(level, settings.level)
        return found | self._prevalences(level) if self.records.survey and "prevalence" in found else found

    def _compared(self, level: int, records: Records) -> Floats:
        return np.isin(records.exposure, (0, level)).astype(np.float64)

    def _prevalences(self, level: int) -> dict[str, Interval]:
        records, sizes = self.records, self.sizes * self._compared(level, self.records)
        assert records.survey
        found = {}
        for key, has in (
            ("prevalence", records.outcome / records.frequency),
            ("exposure_prevalence", records.exposure > 0),
        ):
            share = sizes @ has / sizes.sum()
            error = records.survey.error(sizes * (has - share) / sizes.sum()) / (share * (1 - share))
            found[key] = self.fit.limits(logit(share), error, self.settings.level, self.fit.method).rising(expit)
        return found

    def _of_cases(self, level: int, pair: Records, ratio: Interval) -> dict[str, Interval]:
        usable = self.usable
        if usable.survey is None:
            counts = pair.counts()
            return adjusted_fraction.fractions(ratio, (counts.x1.item(), counts.x0.item()), self.settings.level)
        removed = self.terms.design * (np.arange(self.terms.count + 1) == level)
        cases = usable.outcome * usable.weights * self._compared(level, usable)
        return impact.population_fractions(among_cases(self.fit, removed, cases, usable.survey, self.settings.level))

    def _population(self, level: int, pair: Records, comparison: Comparison) -> dict[str, Interval]:
        if self.settings.exposure_prevalence is not None:
            return at_prevalence(comparison, point(self.settings.exposure_prevalence))
        timed, rows = self.design.timed, self._compared(level, self.records)
        counts = pair.counts(timed=timed)
        if timed and not pair.survey and (people := people_followed(pair, self.expected[rows > 0])):
            return among(people, comparison, counts, self.settings.level)
        sample = self._averaging(
            self.sizes * rows, impact.fewest_people(*counts).item() if timed else pair.frequency.sum()
        )
        actual = sample.average(self.terms.design)
        unexposed = sample.average(self.terms.design, self.terms.spans[EXPOSURE])
        return impact.population_fractions(sample.ratio(actual, unexposed)) | {
            "excess": sample.difference(actual, unexposed)
        }

    def _crude(self, level: int, pair: Records) -> Compared:
        if self.crude:
            return self.crude.findings(level, pair)
        design = self.design
        people = people_followed(pair, expected_events(pair)) if design.timed else None
        return Tables(
            design, self.settings, design.as_sampled(pair.counts(timed=design.timed)), pair.labels, people
        ).findings()

    def _surveyed(self, pair: Records) -> Surveyed:
        design = self.design
        counts, (x1, n1, x0, n0) = (
            design.as_sampled(each.counts(timed=design.timed)).at(0) for each in (pair, pair.weighted())
        )
        return Surveyed.of(
            design, counts, settings=self.settings, labels=pair.labels, risks=(x1 / n1, x0 / n0), people_known=True
        )

    def findings(self, level: int, pair: Records) -> Compared:
        design, adjusted_for = self.design, list(self.records.covariates)
        measures, tests = self._measures(level, pair), {"association": self.fit.wald_test(level)}
        if not (design.timed or design.by_outcome):  # the ratio is standardised, and is not the model's own coefficient
            tests |= ratio_test(measures[design.ratio], self.settings.level, self.fit)
        bare = (
            Adjusted.beside(self._crude(level, pair), adjusted_for=adjusted_for)
            if adjusted_for
            else self._surveyed(pair)
        )
        findings = with_numbers(
            bare, measures, tests if adjusted_for else {"association": tests.get("ratio", tests["association"])}
        )
        return findings.noting(
            *(adjustment_notes(findings, design.ratio, assigned=design.assigned) if adjusted_for else ()),
            *([] if is_unanimous(findings, *design.deciding) else [verdicts_differ()]),
            *interpretation_notes(findings),
        )
