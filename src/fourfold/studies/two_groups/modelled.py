"""Estimates adjusted by logistic or Poisson regression."""

from collections.abc import Callable
from importlib import import_module

from fourfold.data.groups import Counts
from fourfold.data.records import Records
from fourfold.errors import InputError
from fourfold.model.message import msg
from fourfold.model.settings import Settings
from fourfold.report.findings import Findings
from fourfold.stats import adjusted_fraction, impact, regression
from fourfold.stats.arrays import Floats
from fourfold.stats.interval import Interval, point
from fourfold.stats.regression import Fit, FitError, Standardiser
from fourfold.studies.common.adjustment import confounding_notes
from fourfold.studies.common.estimating import Tested, with_numbers
from fourfold.studies.common.files import FileOptions
from fourfold.studies.common.levels import by_level, level_scores, with_trend
from fourfold.studies.common.notes import is_unanimous, verdicts_differ
from fourfold.studies.common.terms import check_events, model_notes, read_terms
from fourfold.studies.two_groups.adjusted import Adjusted
from fourfold.studies.two_groups.comparison import Comparison, at_prevalence, case_control_measures
from fourfold.studies.two_groups.crude import Tables
from fourfold.studies.two_groups.design import Design
from fourfold.studies.two_groups.notes import interpretation_notes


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
    scores = level_scores(records.levels, options.scores)
    return with_trend(by_level(records.levels.names, parts), scores, model.trend).noting(*model.notes)


class _Model:
    """One model of all the rows, with a term for each level of the exposure."""

    def __init__(self, design: Design, records: Records, settings: Settings) -> None:
        self.design, self.records, self.settings, self.terms = design, records, settings, read_terms(records)
        self.sizes, events = records.time if design.timed else records.people, records.outcome.sum()
        events = events if design.timed else min(events, records.people.sum() - events)
        check_events(self.terms, events)
        self.notes = list(model_notes(records, self.terms, events))
        self.family = regression.poisson if design.timed else regression.logistic
        self.fit = self._fitted(self.family, self.terms.design)
        has_risks = not (design.timed or design.by_outcome)
        self.conditional = self._fitted(regression.robust_poisson, self.terms.design) if has_risks else None

    def _fitted(self, family: Callable[[Floats, Floats, Floats], Fit], columns: Floats) -> Fit:
        try:
            return family(columns, self.records.outcome, self.sizes)
        except FitError as error:
            raise self.terms.refusal(error) from None

    def trend(self, scores: Floats) -> tuple[Tested, bool]:
        return self._fitted(self.family, self.terms.linear_in(scores)).trend(1)

    def _measures(self, level: int, counts: Counts) -> dict[str, Interval]:
        """`counts` are of the rows at this level and at the reference."""
        design, settings = self.design, self.settings
        modelled = self.fit.ratio(level, settings.level)
        if design.by_outcome:
            cases = counts.x1.item(), counts.x0.item()
            return case_control_measures(modelled, adjusted_fraction.fractions(modelled, cases, settings.level))
        whole = Standardiser(self.fit, self.sizes, settings.level)
        first, second = (whole.average(self.terms.everyone_at(each)) for each in (level, 0))
        ratio, odds_ratio = (modelled, None) if design.timed else (whole.ratio(first, second), modelled)
        comparison = Comparison(
            whole.alone(first), whole.alone(second), ratio, whole.difference(first, second), odds_ratio
        )
        found = design.measures(settings, comparison, counts, lambda: self._population(level, counts, comparison))
        if self.conditional:
            found[f"conditional_{design.ratio}"] = self.conditional.ratio(level, settings.level)
        return found

    def _population(self, level: int, counts: Counts, comparison: Comparison) -> dict[str, Interval]:
        if self.settings.exposure_prevalence is not None:
            return at_prevalence(comparison, point(self.settings.exposure_prevalence))
        rows = (self.records.exposure == 0) | (self.records.exposure == level)
        people = impact.fewest_people(*counts) if self.design.timed else counts.n1 + counts.n0
        sample = Standardiser(self.fit, self.sizes * rows, self.settings.level, people.item())
        actual, unexposed = sample.average(self.terms.design), sample.average(self.terms.everyone_at(0))
        fractions = impact.population_fractions(sample.ratio(actual, unexposed, sampled=True))
        return fractions | {"excess": sample.difference(actual, unexposed, sampled=True)}

    def findings(self, level: int, pair: Records) -> Adjusted:
        design, counts = self.design, pair.counts(timed=self.design.timed)
        crude = Tables(design, self.settings, design.as_sampled(counts), pair.labels).findings()
        findings = Adjusted.beside(crude, adjusted_for=list(self.records.covariates))
        findings = with_numbers(findings, self._measures(level, counts), {"association": self.fit.wald_test(level)})
        return findings.noting(
            *confounding_notes(findings, design.ratio),
            *([] if is_unanimous(findings, *design.deciding) else [verdicts_differ()]),
            *interpretation_notes(findings),
        )
