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
from fourfold.data.arguments.groups import Counts
from fourfold.data.columns.records import Records
from fourfold.model.arrays import Floats, Mask
from fourfold.model.method import Tested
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
    comparisons = _Comparisons(design, options.with_strata_for_model(records), options)
    model = comparisons.model
    notes = model_notes(model)
    if not records.levels:
        shares = None if design.by_outcome else comparisons.standardised(1).shares
        return against_margin(comparisons.findings(1, records), shares, model.inference().df).noting(*notes)
    parts = [comparisons.findings(code, pair) for code, pair in enumerate(records.by_level(), start=1)]
    levels = with_fraction(by_level(records.levels.names, parts), comparisons.fraction_of_all_levels)
    return with_trend(levels, level_scores(records.levels, options.scores), model.trend, model.as_scores).noting(*notes)


class _Comparisons:
    """Each level of the exposure against the reference, from one model of all the rows.

    A method takes the level's `code`, and in `pair` the rows at that level and at the reference.
    """

    def __init__(self, design: Design, records: Records, options: FileSettings) -> None:
        self.design = design
        self.records = records
        self.settings = options.settings
        self.sizes = records.weighted_by_survey(records.time if design.timed else records.frequency)
        penalised = fit_model(options.model(), records) if options.family is families.FIRTH else None
        if design.by_outcome and penalised:
            self.model = penalised
        else:
            self.model = fit_model(options.model(families.RATES if design.timed else families.ODDS), records)
        self.ratio_model = penalised or self.model
        self.standardised = cache(self._standardised)
        has_conditional_ratio = records.covariates and not (design.timed or design.by_outcome)
        self.conditional = fit_model(options.model(families.RISKS), records) if has_conditional_ratio else None
        self.crude = None  # a table gives it, unless its limits too must allow for a survey's design
        if records.survey and records.covariates:
            self.crude = _Comparisons(design, replace(records, covariates={}), options)

    def fraction_of_all_levels(self) -> Interval:
        ratio = population_ratio(self.model, [EXPOSURE], by_outcome=self.design.by_outcome)
        fraction = impact.population_fractions(ratio)[FRACTION]
        return fraction if self.model.is_bounded() else point(fraction.value)

    def _standardised(self, code: int) -> Standardised:
        # A trial speaks of the population that its people were drawn from, and not only of themselves.
        people = self.sizes.sum() if self.design.is_randomised else np.inf
        return standardised(Standardiser(self.model, self.sizes, people, self.model.inference(level=code)), code)

    def _measures(self, code: int, pair: Records) -> dict[str, Interval]:
        design = self.design
        if design.by_outcome:
            odds_ratio = self.ratio_model.ratio(level=code)
            return case_control_measures(odds_ratio, self._fractions_from_cases(code, pair, odds_ratio))
        first, second, ratio, difference, _ = self.standardised(code)
        conditional_odds = None if design.timed else self.ratio_model.ratio(level=code)
        comparison = Comparison(first, second, ratio, difference, conditional_odds)
        counts = pair.counts(timed=design.timed)
        found = design.measures(self.settings, comparison, counts, lambda: self._population(code, pair, comparison))
        if self.conditional:
            found[f"conditional_{design.ratio}"] = self.conditional.ratio(level=code)
        if self.records.survey and "prevalence" in found:
            found["prevalence"] = self._survey_share(code, self.records.outcome)
            found["exposure_prevalence"] = self._survey_share(
                code, (self.records.exposure > 0) * self.records.frequency
            )
        return found

    def _in_pair(self, code: int) -> Mask:
        return np.isin(self.records.exposure, (0, code))

    def _survey_share(self, code: int, counts: Floats) -> Interval:
        assert self.records.survey
        rows = self._in_pair(code)
        sizes = self.records.frequency[rows]
        survey = self.records.survey.take(rows)
        one_stratum = np.zeros(sizes.size, dtype=np.intp)
        return direct.survey_estimate(counts[rows], sizes, one_stratum, np.ones(1), survey, self.settings, timed=False)

    def _fractions_from_cases(self, code: int, pair: Records, ratio: Interval) -> dict[str, Interval]:
        exposed, _, unexposed, _ = pair.counts().at(0)
        if not (exposed and unexposed and self.model.is_bounded(level=code)):
            x1, _, x0, _ = pair.weighted().counts().at(0)
            return impact.miettinen(ratio, point(np.divide(x1, x1 + x0)))
        if self.records.survey is None:
            return adjusted_fraction.fractions(ratio, (exposed, unexposed), self.settings.level)
        cases = self.records.weighted_by_survey(self.records.outcome) * self._in_pair(code)
        return impact.population_fractions(
            among_cases(self.model, self.model.contrast(level=code), cases, self.model.inference(level=code))
        )

    def _population(self, code: int, pair: Records, comparison: Comparison) -> dict[str, Interval]:
        if self.settings.exposure_prevalence is not None:
            return at_prevalence(comparison, point(self.settings.exposure_prevalence))
        if not self.model.is_bounded(level=code):  # the gradient says nothing there
            weighted = pair.weighted().counts(timed=self.design.timed)
            return at_prevalence(comparison, point((weighted.n1 / (weighted.n1 + weighted.n0)).item()))
        timed = self.design.timed
        rows = self._in_pair(code)
        counts = pair.counts(timed=timed)
        if timed and not pair.survey:
            expected = Standardiser(self.model, self.sizes).at_reference().each * self.sizes
            if people := people_followed(pair, expected[rows]):
                return from_people_followed(people, comparison, counts, self.settings.level)
        size = impact.fewest_people(*counts).item() if timed else pair.frequency.sum()
        sample = Standardiser(self.model, self.sizes * rows, size, self.model.inference(level=code))
        actual = sample.at_reference()
        unexposed = sample.at_reference(EXPOSURE)
        fractions = impact.population_fractions(sample.ratio(actual, unexposed))
        return {**fractions, "excess": sample.difference(actual, unexposed)}

    def _counts(self, pair: Records) -> Counts:
        return self.design.as_sampled(pair.counts(timed=self.design.timed))

    def _crude(self, code: int, pair: Records) -> Compared:
        if self.crude:
            return self.crude.findings(code, pair)
        people = people_followed(pair, expected_events(pair)) if self.design.timed else None
        return Tables(self.design, self.settings, self._counts(pair), pair.labels, people).findings()

    def _surveyed(self, pair: Records) -> Surveyed:
        x1, n1, x0, n0 = self._counts(pair.weighted()).at(0)
        return Surveyed.of(
            self.design,
            self._counts(pair).at(0),
            settings=self.settings,
            labels=pair.labels,
            risks=(x1 / n1, x0 / n0),
            weighted_share=n1 / (n1 + n0),
            people_known=True,
        )

    def _ratio_test(self, code: int, ratio: Interval) -> dict[str, Tested]:
        """A standardised ratio of risks is not the model's own coefficient, and so has a test of its own."""
        if self.design.timed or self.design.by_outcome:
            return {}
        if shares := self.standardised(code).shares:
            return {"ratio": shares.test()}
        return ratio_test(ratio, self.settings.level, self.model.inference(level=code))

    def findings(self, code: int, pair: Records) -> Compared:
        design = self.design
        measures = self._measures(code, pair)
        association = self.ratio_model.test(level=code)
        own_test = self._ratio_test(code, measures[design.ratio])
        findings: Compared
        if self.records.covariates:
            findings = Adjusted.beside(self._crude(code, pair), adjusted_for=list(self.records.covariates))
            findings = with_numbers(findings, measures, {"association": association, **own_test})
            findings = findings.noting(*adjustment_notes(findings, design.ratio, assigned=design.is_randomised))
        else:
            findings = with_numbers(self._surveyed(pair), measures, {"association": own_test.get("ratio", association)})
        if not is_unanimous(findings, *design.verdict_keys):
            findings = findings.noting(verdicts_differ())
        few_people = few_people_notes(self.model, measures[design.ratio], level=code)
        return findings.noting(*few_people, *interpretation_notes(findings))
