"""Estimates from logistic or Poisson regression: adjusted ones, and any whose limits go by the sample's design."""

from dataclasses import replace
from functools import cache

import numpy as np

from fourfold.analysis.adjustment import adjustment_notes
from fourfold.analysis.estimating import ratio_test, with_numbers
from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.levels import FRACTION, by_level, level_scores, with_fraction, with_trend
from fourfold.analysis.notes import is_unanimous, verdicts_differ
from fourfold.analysis.two_groups.adjusted import Adjusted
from fourfold.analysis.two_groups.comparison import (
    Comparison,
    at_prevalence,
    case_control_measures,
    from_people_followed,
)
from fourfold.analysis.two_groups.crude import Tables
from fourfold.analysis.two_groups.design import Design
from fourfold.analysis.two_groups.findings import Compared, Surveyed
from fourfold.analysis.two_groups.follow_up import expected_events, people_followed
from fourfold.analysis.two_groups.margins import against_margin
from fourfold.analysis.two_groups.notes import interpretation_notes
from fourfold.data.columns.records import Records
from fourfold.model.arrays import Floats
from fourfold.regression import families
from fourfold.regression.design_matrix import EXPOSURE
from fourfold.regression.diagnostics import few_people_notes, model_notes
from fourfold.regression.fitted_model import fit_model
from fourfold.regression.marginal import Standardiser, among_cases, population_ratio
from fourfold.regression.two_levels import Standardised, standardised
from fourfold.report.findings import Findings
from fourfold.stats import adjusted_fraction, direct, impact
from fourfold.stats.interval import Interval, point


def by_regression(design: Design, records: Records, options: FileSettings) -> Findings:
    comparing = _Comparing(design, options.with_strata_for_model(records), options)
    model = comparing.model
    notes = model_notes(model)
    if not records.levels:
        shares = None if design.by_outcome else comparing.standardised(1).shares
        return against_margin(comparing.findings(1, records), shares, model.inference().df).noting(*notes)
    parts = [comparing.findings(level, pair) for level, pair in enumerate(records.by_level(), start=1)]
    levels = with_fraction(by_level(records.levels.names, parts), comparing.fraction_of_all_levels)
    return with_trend(levels, level_scores(records.levels, options.scores), model.trend, model.as_scores).noting(*notes)


class _Comparing:
    """Each level of the exposure against the reference, from one model of all the rows."""

    def __init__(self, design: Design, records: Records, options: FileSettings) -> None:
        self.design = design
        self.records = records
        self.settings = options.settings
        self.sizes = records.weighted_by_survey(records.time if design.timed else records.frequency)
        penalised = fit_model(options.model(), records) if options.family is families.FIRTH else None
        self.model = (
            penalised
            if design.by_outcome and penalised
            else fit_model(options.model(families.RATES if design.timed else families.ODDS), records)
        )
        self.of_ratio = penalised or self.model
        self.standardised = cache(self._standardised)
        has_conditional_ratio = records.covariates and not (design.timed or design.by_outcome)
        self.conditional = fit_model(options.model(families.RISKS), records) if has_conditional_ratio else None
        is_adjusted_by_design = records.survey and records.covariates
        self.crude = _Comparing(design, replace(records, covariates={}), options) if is_adjusted_by_design else None

    def fraction_of_all_levels(self) -> Interval:
        ratio = population_ratio(self.model, [EXPOSURE], by_outcome=self.design.by_outcome)
        fraction = impact.population_fractions(ratio)[FRACTION]
        return fraction if self.model.is_bounded() else point(fraction.value)

    def _standardised(self, level: int) -> Standardised:
        # A trial speaks of the population that its people were drawn from, and not only of themselves.
        people = self.sizes.sum() if self.design.is_randomised else np.inf
        return standardised(Standardiser(self.model, self.sizes, people, self.model.inference(level=level)), level)

    def _measures(self, level: int, pair: Records) -> dict[str, Interval]:
        """`pair` has the rows at this level and at the reference."""
        design = self.design
        if design.by_outcome:
            odds_ratio = self.of_ratio.ratio(level=level)
            return case_control_measures(odds_ratio, self._of_cases(level, pair, odds_ratio))
        first, second, ratio, difference, _ = self.standardised(level)
        comparison = Comparison(
            first, second, ratio, difference, None if design.timed else self.of_ratio.ratio(level=level)
        )
        counts = pair.counts(timed=design.timed)
        found = design.measures(self.settings, comparison, counts, lambda: self._population(level, pair, comparison))
        if self.conditional:
            found[f"conditional_{design.ratio}"] = self.conditional.ratio(level=level)
        return found | self._prevalences(level) if self.records.survey and "prevalence" in found else found

    def _compared(self, level: int, records: Records) -> Floats:
        return np.isin(records.exposure, (0, level)).astype(np.float64)

    def _prevalences(self, level: int) -> dict[str, Interval]:
        records = self.records
        rows = self._compared(level, records) > 0
        assert records.survey
        found = {}
        for key, has in (
            ("prevalence", records.outcome / records.frequency),
            ("exposure_prevalence", records.exposure > 0),
        ):
            found[key] = direct.survey_estimate(
                (has * records.frequency)[rows],
                records.frequency[rows],
                np.zeros(rows.sum(), dtype=np.intp),
                np.ones(1),
                records.survey.take(rows),
                self.settings,
                timed=False,
            )
        return found

    def _of_cases(self, level: int, pair: Records, ratio: Interval) -> dict[str, Interval]:
        records = self.records
        if not self.model.is_bounded(level=level) or not pair.counts().x0.item() * pair.counts().x1.item():
            x1, _, x0, _ = pair.weighted().counts().at(0)
            return impact.miettinen(ratio, point(np.divide(x1, x1 + x0)))
        if records.survey is None:
            counts = pair.counts()
            return adjusted_fraction.fractions(ratio, (counts.x1.item(), counts.x0.item()), self.settings.level)
        cases = records.weighted_by_survey(records.outcome) * self._compared(level, records)
        return impact.population_fractions(
            among_cases(self.model, self.model.contrast(level=level), cases, self.model.inference(level=level))
        )

    def _population(self, level: int, pair: Records, comparison: Comparison) -> dict[str, Interval]:
        if self.settings.exposure_prevalence is not None:
            return at_prevalence(comparison, point(self.settings.exposure_prevalence))
        if not self.model.is_bounded(level=level):  # the gradient says nothing there
            weighted = pair.weighted().counts(timed=self.design.timed)
            return at_prevalence(comparison, point((weighted.n1 / (weighted.n1 + weighted.n0)).item()))
        timed, rows = self.design.timed, self._compared(level, self.records)
        counts = pair.counts(timed=timed)
        if timed and not pair.survey:
            expected = Standardiser(self.model, self.sizes).at_reference().each * self.sizes
            if people := people_followed(pair, expected[rows > 0]):
                return from_people_followed(people, comparison, counts, self.settings.level)
        size = impact.fewest_people(*counts).item() if timed else pair.frequency.sum()
        sample = Standardiser(self.model, self.sizes * rows, size, self.model.inference(level=level))
        actual = sample.at_reference()
        unexposed = sample.at_reference(EXPOSURE)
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
            design,
            counts,
            settings=self.settings,
            labels=pair.labels,
            risks=(x1 / n1, x0 / n0),
            weighted_share=n1 / (n1 + n0),
            people_known=True,
        )

    def findings(self, level: int, pair: Records) -> Compared:
        design, adjusted_for = self.design, list(self.records.covariates)
        measures, tests = self._measures(level, pair), {"association": self.of_ratio.test(level=level)}
        if not (design.timed or design.by_outcome):  # the ratio is standardised, and is not the model's own coefficient
            shares = self.standardised(level).shares
            inference = self.model.inference(level=level)
            tests |= (
                {"ratio": shares.test()}
                if shares
                else ratio_test(measures[design.ratio], self.settings.level, inference)
            )
        bare = (
            Adjusted.beside(self._crude(level, pair), adjusted_for=adjusted_for)
            if adjusted_for
            else self._surveyed(pair)
        )
        findings = with_numbers(
            bare, measures, tests if adjusted_for else {"association": tests.get("ratio", tests["association"])}
        )
        return findings.noting(
            *(adjustment_notes(findings, design.ratio, assigned=design.is_randomised) if adjusted_for else ()),
            *([] if is_unanimous(findings, *design.verdict_keys) else [verdicts_differ()]),
            *few_people_notes(self.model, measures[design.ratio], level=level),
            *interpretation_notes(findings),
        )
