"""Estimates adjusted by logistic or Poisson regression."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

import numpy as np

from fourfold.data.records import Records
from fourfold.errors import InputError
from fourfold.model.message import msg
from fourfold.model.settings import Settings
from fourfold.report.findings import Findings
from fourfold.stats import adjusted_fraction, impact, regression
from fourfold.stats.arrays import Floats
from fourfold.stats.interval import Interval, point
from fourfold.stats.regression import Fit, FitError, Standardiser
from fourfold.studies.common.adjustment import adjustment_notes
from fourfold.studies.common.estimating import Tested, ratio_test, with_numbers
from fourfold.studies.common.files import FileOptions
from fourfold.studies.common.levels import by_level, level_scores, with_trend
from fourfold.studies.common.notes import is_unanimous, verdicts_differ
from fourfold.studies.common.terms import Terms, check_events, fittable, model_notes, read_terms
from fourfold.studies.two_groups.adjusted import Adjusted
from fourfold.studies.two_groups.comparison import Comparison, among, at_prevalence, case_control_measures
from fourfold.studies.two_groups.crude import Tables
from fourfold.studies.two_groups.design import Design
from fourfold.studies.two_groups.follow_up import dispersion_notes, expected_events, people_followed
from fourfold.studies.two_groups.notes import interpretation_notes

Regression = Callable[[Floats, Floats, Floats], Fit]


def by_regression(design: Design, records: Records, options: FileOptions) -> Findings:
    try:
        import_module("statsmodels")
    except ImportError:
        raise InputError(
            msg(
                "`adjust` needs statsmodels, which is in fourfold's {extra} extra. Run `pip install statsmodels`, or "
                "use `strata`, which needs nothing more.",
                extra="`models`",
            )
        ) from None
    model = _Model(design, records, options.settings)
    if not records.levels:
        return model.findings(1, records).noting(*model.notes)
    parts = [model.findings(level, pair) for level, pair in enumerate(records.by_level(), start=1)]
    scores, spread = (
        level_scores(records.levels, options.scores),
        partial(model.fit.as_scores, slice(1, len(parts) + 1)),
    )
    return with_trend(by_level(records.levels.names, parts), scores, model.trend, spread).noting(*model.notes)


def _fitted(family: Regression, records: Records, terms: Terms, *, timed: bool, scores: Floats | None = None) -> Fit:
    try:
        return family(
            terms.design if scores is None else terms.linear_in(scores),
            records.outcome,
            records.time if timed else records.people,
        )
    except FitError as error:
        raise terms.refusal(error) from None


class _Model:
    """One model of all the rows, with a term for each level of the exposure."""

    def __init__(self, design: Design, records: Records, settings: Settings) -> None:
        self.design, self.records, self.settings, timed = design, records, settings, design.timed
        usable, self.certain, notes = fittable(records, either_outcome=not timed)
        self.terms, self.sizes, events = (
            read_terms(usable),
            records.time if timed else records.people,
            usable.outcome.sum(),
        )
        events = events if timed else min(events, usable.people.sum() - events)
        check_events(self.terms, events)
        self.notes = [*model_notes(records, self.terms, events), *notes]
        self.refit = partial(
            _fitted, regression.poisson if timed else regression.logistic, usable, self.terms, timed=timed
        )
        self.fit, self.conditional = self.refit(), None
        self.expected = self._averaging(self.sizes).average(self.terms.design).each * self.sizes
        if timed:
            self.notes += dispersion_notes(records, self.expected, self.terms.count + 1)
        elif not design.by_outcome:
            usable = fittable(records, either_outcome=False).records
            self.conditional = _fitted(regression.robust_poisson, usable, read_terms(usable), timed=False)

    def _averaging(self, sizes: Floats, people: float = np.inf) -> Standardiser:
        return Standardiser(self.fit, sizes, self.certain, self.settings.level, people)

    def trend(self, scores: Floats) -> tuple[Tested, bool]:
        return self.refit(scores=scores).trend(1)

    def _measures(self, level: int, pair: Records) -> dict[str, Interval]:
        """`pair` has the rows at this level and at the reference."""
        design, settings, counts = self.design, self.settings, pair.counts(timed=self.design.timed)
        modelled = self.fit.ratio(level, settings.level)
        if design.by_outcome:
            cases = counts.x1.item(), counts.x0.item()
            return case_control_measures(modelled, adjusted_fraction.fractions(modelled, cases, settings.level))
        # A trial speaks of the population that its people were drawn from, and not only of themselves.
        whole = self._averaging(self.sizes, self.sizes.sum() if design.assigned else np.inf)
        first, second = (whole.average(self.terms.everyone_at(each)) for each in (level, 0))
        ratio, odds_ratio = (modelled, None) if design.timed else (whole.ratio(first, second), modelled)
        comparison = Comparison(
            whole.alone(first), whole.alone(second), ratio, whole.difference(first, second), odds_ratio
        )
        found = design.measures(settings, comparison, counts, lambda: self._population(level, pair, comparison))
        if self.conditional:
            found[f"conditional_{design.ratio}"] = self.conditional.ratio(level, settings.level)
        return found

    def _population(self, level: int, pair: Records, comparison: Comparison) -> dict[str, Interval]:
        if self.settings.exposure_prevalence is not None:
            return at_prevalence(comparison, point(self.settings.exposure_prevalence))
        timed, rows = self.design.timed, (self.records.exposure == 0) | (self.records.exposure == level)
        counts = pair.counts(timed=timed)
        if timed and (people := people_followed(pair, self.expected[rows])):
            return among(people, comparison, counts, self.settings.level)
        sample = self._averaging(
            self.sizes * rows, impact.fewest_people(*counts).item() if timed else pair.people.sum()
        )
        actual, unexposed = sample.average(self.terms.design), sample.average(self.terms.everyone_at(0))
        return impact.population_fractions(sample.ratio(actual, unexposed)) | {
            "excess": sample.difference(actual, unexposed)
        }

    def findings(self, level: int, pair: Records) -> Adjusted:
        design, counts = self.design, pair.counts(timed=self.design.timed)
        people = people_followed(pair, expected_events(pair)) if design.timed else None
        crude = Tables(design, self.settings, design.as_sampled(counts), pair.labels, people).findings()
        measures, tests = self._measures(level, pair), {"association": self.fit.wald_test(level)}
        if self.conditional:  # the ratio is then standardised, and is not the model's own coefficient
            tests |= ratio_test(measures[design.ratio], self.settings.level)
        findings = with_numbers(Adjusted.beside(crude, adjusted_for=list(self.records.covariates)), measures, tests)
        return findings.noting(
            *adjustment_notes(findings, design.ratio, assigned=design.assigned),
            *([] if is_unanimous(findings, *design.deciding) else [verdicts_differ()]),
            *interpretation_notes(findings),
        )
