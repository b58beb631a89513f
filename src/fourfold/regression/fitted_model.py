"""The one way to a fit, and what can be read from it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fourfold.data.columns.records import Categories, Records
from fourfold.errors import InputError
from fourfold.model.arrays import Floats
from fourfold.model.message import Message, joined, msg, plural
from fourfold.model.method import Tested
from fourfold.model.settings import FEW_IN_A_CELL, FEW_UNITS, is_small_sample
from fourfold.regression.covariance import Covariance, Inference, covariance_of
from fourfold.regression.design_matrix import EXPOSURE, DesignMatrix, Values, build_design_matrix, variables_of
from fourfold.regression.families import Family
from fourfold.regression.likelihood import Likelihood
from fourfold.regression.profile import EMPTY_CELL, EMPTY_CELL_DF, LIKELIHOOD_RATIO, PENALISED, Profile, dispersion_of
from fourfold.regression.refusals import refusal
from fourfold.regression.separation import (
    IF_DEFINED_FROM_IT,
    EmptyLevels,
    check_numbers,
    empty_levels,
    giveaway,
    is_bounded,
)
from fourfold.regression.thin_table import ThinTable
from fourfold.stats import newton
from fourfold.stats.arrays import sums_by
from fourfold.stats.interval import Interval

EVENTS_PER_TERM = 10
_PEOPLE_PER_TERM = 10  # with fewer, the average leverage is over a tenth


class ModelSpec(NamedTuple):
    """The model has the records' exposure, if they have one, and these of their `covariates`: by default, all."""

    family: Family
    confidence: float
    covariates: Sequence[str] | None = None
    small_sample: str = "never"


class Support(NamedTuple):
    """The events that limit how many terms can be fitted, and those terms. Empty levels count for neither."""

    events: float
    terms: int

    @property
    def text(self) -> Message:
        return plural(
            "{events:,.0f} for {count:,} term", "{events:,.0f} for {count:,} terms", self.terms, events=self.events
        )


@dataclass(frozen=True)
class FittedModel:
    """A variable goes by its name among the covariates, or is the EXPOSURE. Level 0 is its reference."""

    spec: ModelSpec
    likelihood: Likelihood
    maximum: newton.Maximum
    covariance: Covariance
    empty: EmptyLevels
    products: Collection[str] = ()
    _inferences: dict[tuple[str, int], Inference] = field(default_factory=dict)

    @property
    def records(self) -> Records:
        return self.likelihood.records

    @property
    def design_matrix(self) -> DesignMatrix:
        return self.likelihood.design_matrix

    @property
    def coefficients(self) -> Floats:
        return self.maximum.coefficients

    @property
    def support(self) -> Support:
        return _support(self.spec.family, self.design_matrix, self.records, self.empty)

    @cached_property
    def _cells(self) -> dict[str, Floats]:
        """For each category, a row for each level: its events, and its people without one."""
        records = self.records
        found = {}
        for name, term in self.design_matrix.terms.items():
            if isinstance(term.values, Categories) and not self.spec.family.is_linear:
                events = sums_by(term.values.codes, records.outcome, term.width + 1)
                people = sums_by(term.values.codes, records.frequency, term.width + 1)
                found[name] = np.column_stack([events, people - events])
        return found

    def cells(self, variable: str = EXPOSURE, level: int = 1) -> Floats | None:
        """The level's row and the reference's, if the variable is a category."""
        if variable in self.products:
            return None
        return self._cells[variable][[level, 0]] if variable in self._cells else None

    def is_thin(self, variable: str = EXPOSURE, level: int = 1) -> bool:
        """Whether this comparison takes small-sample limits, where the usual ones rest on a sandwich or a gradient."""

        def by_rule() -> bool:
            cells = self.cells(variable, level)
            if cells is not None and (cells[:, 0] if self.spec.family.timed else cells).min() < FEW_IN_A_CELL:
                return True
            if self.design_matrix.width * _PEOPLE_PER_TERM > self.records.frequency.sum():
                return True
            if cells is not None and not self.covariance.survey:
                return False
            return self.covariance.sandwich().effective_clusters(self.contrast(variable, level)) < FEW_UNITS

        return is_small_sample(self.spec.small_sample, by_rule)

    def inference(self, variable: str = EXPOSURE, level: int = 1) -> Inference:
        """Only a sandwich variance needs correcting for thin data. A model's own keeps its coverage."""
        if (variable, level) not in self._inferences:
            is_sandwich = self.covariance.survey or self.spec.family.by_risk
            found = self.covariance.usual
            if is_sandwich and self.is_bounded(variable, level) and self.is_thin(variable, level):
                found = self.covariance.corrected(self.contrast(variable, level))
            self._inferences[variable, level] = found
        return self._inferences[variable, level]

    def contrast(self, variable: str = EXPOSURE, level: int = 1) -> Floats:
        """The weights that pick out one coefficient."""
        weights = np.zeros(self.design_matrix.width)
        weights[self.design_matrix.terms[variable].columns.start + level - 1] = 1
        return weights

    def is_bounded(self, variable: str = EXPOSURE, level: int | None = None) -> bool:
        """Whether the level, or else every level, has a finite ratio."""
        levels = range(1, self.design_matrix.terms[variable].width + 1) if level is None else [level]
        return all(is_bounded(self.maximum, self.contrast(variable, each)) for each in levels)

    def refusal(self, variable: str = EXPOSURE, level: int = 1) -> InputError:
        """For a ratio that must be finite, and is not."""
        error = newton.FitError("separated", self._column(variable, level).start)
        return refusal(error, self.design_matrix, by_odds=self.spec.family.by_odds)

    def _column(self, variable: str, level: int) -> slice:
        column = self.design_matrix.terms[variable].columns.start + level - 1
        return slice(column, column + 1)

    def _variance(self, contrast: Floats, inference: Inference) -> Any:
        return self.covariance.variance(contrast @ self.covariance.matrix @ contrast, contrast, inference)

    def _named(self, found: Interval) -> Interval:
        """With the model's name before that of its errors."""
        method = found.method
        model = self.spec.family.survey_method.label
        if method.is_small_sample:
            method = replace(
                method, label=msg("{model} with {errors}", model=model, errors=method.label), variant=model
            )
        elif self.covariance.survey:
            method = replace(method, label=msg("{model} with design-based limits", model=model))
        return replace(found, method=method)

    def wald_limits(self, contrast: Floats, inference: Inference) -> Interval:
        """Of this combination of the coefficients."""
        value = contrast @ self.coefficients
        variance = self._variance(contrast, inference)
        return self._named(
            self.covariance.limits(value, variance, self.spec.confidence, self.spec.family.method, inference)
        )

    def _profile(self, variable: str = EXPOSURE, level: int | None = None) -> Profile:
        dispersion = dispersion_of(self.likelihood, self.maximum, self.covariance, variable, level)
        return Profile(self.likelihood, self.maximum, dispersion)

    def _thin_table(self, variable: str, level: int) -> ThinTable | None:
        cells = self.cells(variable, level)
        if cells is None or not self._is_plain_risk_ratio or not cells[:, 0].all() or not self.is_thin(variable, level):
            return None
        contrast = self.contrast(variable, level)
        return ThinTable.of(cells, contrast @ self.coefficients, contrast @ self.maximum.covariance @ contrast)

    @property
    def _is_plain_risk_ratio(self) -> bool:
        return self.spec.family.by_risk and not self.covariance.survey

    def coefficient(self, variable: str = EXPOSURE, level: int = 1, per: float = 1.0) -> tuple[float, float]:
        """B and its usual standard error, as other programs print them."""
        if not self.is_bounded(variable, level):
            return np.nan, np.nan
        contrast = self.contrast(variable, level) * self._factor(variable, per)
        return float(contrast @ self.coefficients), float(np.sqrt(contrast @ self.covariance.matrix @ contrast))

    def _factor(self, variable: str, per: float) -> float:
        return per / self.design_matrix.terms[variable].unit * self.likelihood.scale

    def ratio(self, variable: str = EXPOSURE, level: int = 1, per: float = 1.0) -> Interval:
        """Of a level to the reference; or of a number, `per` so much of it. In a linear model it is a difference."""
        column = self._column(variable, level).start
        if self.spec.family.by_profile:
            found = self._profile().limits(column, self.spec.confidence, self.spec.family.method)
        elif not self.is_bounded(variable, level):
            found = self._profile(variable, level).empty_cell_limits(column, self.spec.confidence)
        elif thin := self._thin_table(variable, level):
            return thin.ratio(self.spec.confidence)
        else:
            found = self.wald_limits(self.contrast(variable, level), self.inference(variable, level))
        factor = self._factor(variable, per)
        found = found.times(factor) if factor > 0 else found.negated().times(-factor)
        return found if self.spec.family.is_linear else found.rising(np.exp)

    def test(self, variable: str = EXPOSURE, level: int = 1) -> Tested:
        """The test that goes with a ratio's limits."""
        column = self._column(variable, level)
        if self.spec.family.by_profile:
            return self._profile().test(column, 1, PENALISED)
        if not self.is_bounded(variable, level):
            return self._profile(variable, level).test(column, EMPTY_CELL_DF, EMPTY_CELL)
        if thin := self._thin_table(variable, level):
            return thin.test()
        contrast = self.contrast(variable, level)
        inference = self.inference(variable, level)
        variance = self._variance(contrast, inference)
        return inference.wald_test((contrast @ self.coefficients) ** 2 / (variance or np.nan), 1)

    def joint_test(self, variable: str = EXPOSURE) -> Tested:
        """Whether any of its levels differs from another."""
        term = self.design_matrix.terms[variable]
        levels = range(1, term.width + 1)
        if term.width == 1:
            return self.test(variable)
        if self.spec.family.by_profile:
            return self._profile().test(term.columns, term.width, PENALISED)
        if not self.is_bounded(variable):
            return self._profile(variable).test(term.columns, term.width, LIKELIHOOD_RATIO)
        if self._is_plain_risk_ratio and any(self.is_thin(variable, level) for level in levels):
            return self._profile(variable).test(
                term.columns, term.width, replace(LIKELIHOOD_RATIO, is_small_sample=True)
            )
        inferences = [self.inference(variable, level) for level in levels]
        matrix = self.covariance.matrix[term.columns, term.columns]
        variances = [self._variance(self.contrast(variable, each), inferences[each - 1]) for each in levels]
        growth = np.sqrt(variances / np.diag(matrix))
        statistic: Any = np.float64(np.nan)
        if np.isfinite(growth).all() and np.linalg.matrix_rank(matrix) == term.width:
            shrunk = self.coefficients[term.columns] / growth
            statistic = shrunk @ np.linalg.solve(matrix, shrunk)
        least = min(inferences, key=lambda each: (not each.test.is_small_sample, each.df))
        if least.test.is_small_sample:
            least = least._replace(df=max(float(np.mean([each.df for each in inferences])), term.width))
        return least.wald_test(statistic, term.width)

    def as_scores(self) -> tuple[Floats, Floats]:
        """The exposure's coefficients in the form of a score and its covariance, which give the same Wald tests."""
        term = self.design_matrix.terms[EXPOSURE]
        information = np.asarray(np.linalg.pinv(self.covariance.matrix[term.columns, term.columns]), float)
        levels = range(1, term.width + 1)
        if not self.is_bounded() or any(self.inference(level=each).test.is_small_sample for each in levels):
            information *= np.nan  # those tests do not hold
        return information @ self.coefficients[term.columns], information

    def trend(self, scores: Floats, variable: str = EXPOSURE) -> tuple[Tested, bool]:
        """The test of a line through the levels' scores, and whether it rises."""
        variables = {name: term.values for name, term in self.design_matrix.terms.items()}
        levels = variables[variable]
        assert isinstance(levels, Categories)
        variables[variable] = scores[levels.codes]
        design_matrix = build_design_matrix(variables, self.records, has_intercept=self.design_matrix.has_intercept)
        line = _fitted(self.spec, design_matrix, self.records, self.empty, tolerated=variable)
        return line.test(variable), bool(line.contrast(variable) @ line.coefficients > 0)

    def with_terms(self, variables: Mapping[str, Values], products: Collection[str] = ()) -> "FittedModel":
        """The model fitted again, with these as well. The `products` among them are of two others."""
        design_matrix = self.design_matrix.with_terms(variables)
        start = np.append(self.coefficients, np.zeros(design_matrix.width - self.design_matrix.width))
        wider = _fitted(self.spec, design_matrix, self.records, self.empty, None if self.maximum.flat.size else start)
        return replace(wider, products=products)


def _support(family: Family, design_matrix: DesignMatrix, records: Records, empty: EmptyLevels) -> Support:
    events = float((records.frequency if family.is_linear else records.outcome) @ ~empty.entries)
    if not (family.timed or family.is_linear):
        events = min(events, float(records.frequency @ ~empty.entries) - events)
    return Support(events, design_matrix.width - design_matrix.has_intercept - len(empty.names))


def _fitted(
    spec: ModelSpec,
    design_matrix: DesignMatrix,
    records: Records,
    empty: EmptyLevels,
    start: Floats | None = None,
    tolerated: str | None = None,
) -> FittedModel:
    """The `tolerated` number may separate the outcomes."""
    likelihood = spec.family.likelihood(design_matrix, records)
    try:
        likelihood.check_rank()
        maximum = newton.maximise(likelihood.derivatives, likelihood.start() if start is None else start)
        check_numbers(design_matrix, maximum, empty, tolerated)
        return FittedModel(spec, likelihood, maximum, covariance_of(likelihood, maximum), empty)
    except newton.FitError as error:
        raise refusal(error, design_matrix, by_odds=spec.family.by_odds) from None


def fit_model(spec: ModelSpec, records: Records) -> FittedModel:
    """Fit a model to a file's records, with their weights, or raise an InputError that says why it cannot be."""
    if spec.covariates is not None:
        records = replace(records, covariates={name: records.covariates[name] for name in spec.covariates})
    try:
        return _checked_fit(spec, records)
    except InputError:
        fact = giveaway(spec.family, records)
        if not fact:
            raise
        firth = msg("For a finite odds ratio, add `firth`.") if spec.family.by_odds else ""
        raise InputError(
            joined(fact, msg("The model cannot be fitted."), IF_DEFINED_FROM_IT, firth), "adjust"
        ) from None


def _checked_fit(spec: ModelSpec, records: Records) -> FittedModel:
    design_matrix = build_design_matrix(variables_of(records), records, has_intercept=spec.family.has_intercept)
    empty = empty_levels(spec.family, records.covariates, records)
    support = _support(spec.family, design_matrix, records, empty)
    if spec.family.is_linear and support.events <= design_matrix.width:
        fault = msg(
            "There are only {people:,.0f} people for {terms:,} terms, which is too few to estimate random error."
        )
        advice = msg("Give fewer columns.")
        raise InputError(joined(fault.given(people=support.events, terms=design_matrix.width), advice), "adjust")
    if records.covariates and support.events < support.terms:
        fault = msg(
            "There are too few events for the model: {events}, where {advised} events per term are advised.",
            events=support.text,
            advised=EVENTS_PER_TERM,
        )
        raise InputError(joined(fault, msg("Give fewer columns to `adjust`.")))
    return _fitted(spec, design_matrix, records, empty)
