"""The one way to a fit, and what can be read from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from fourfold.data.columns.records import Categories, Records
from fourfold.errors import InputError
from fourfold.model.arrays import Floats
from fourfold.model.message import Message, msg, plural
from fourfold.model.method import Tested
from fourfold.model.survey_design import DESIGN_BASED
from fourfold.regression.covariance import Covariance, covariance_of
from fourfold.regression.design_matrix import EXPOSURE, DesignMatrix, Values, build_design_matrix, variables_of
from fourfold.regression.families import Family
from fourfold.regression.likelihood import Likelihood
from fourfold.regression.refusals import refusal
from fourfold.regression.separation import EmptyLevels, check_numbers, empty_levels, is_bounded
from fourfold.stats import newton
from fourfold.stats.interval import Interval, point

EVENTS_PER_TERM = 10


class ModelSpec(NamedTuple):
    """The model has the records' exposure, if they have one, and these of their `covariates`: by default, all."""

    family: Family
    confidence: float
    covariates: Sequence[str] | None = None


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

    @property
    def records(self) -> Records:
        return self.likelihood.records

    @property
    def design(self) -> DesignMatrix:
        return self.likelihood.design

    @property
    def coefficients(self) -> Floats:
        return self.maximum.coefficients

    @property
    def support(self) -> Support:
        return _support(self.spec.family, self.design, self.records, self.empty)

    def contrast(self, variable: str = EXPOSURE, level: int = 1) -> Floats:
        """The weights that pick out one coefficient."""
        weights = np.zeros(self.design.width)
        weights[self.design.terms[variable].columns.start + level - 1] = 1
        return weights

    def is_bounded(self, variable: str = EXPOSURE, level: int | None = None) -> bool:
        """Whether the level, or else every level, has a finite ratio."""
        levels = range(1, self.design.terms[variable].width + 1) if level is None else [level]
        return all(is_bounded(self.maximum, self.contrast(variable, each)) for each in levels)

    def check_bounded(self, variable: str = EXPOSURE) -> None:
        for level in range(1, self.design.terms[variable].width + 1):
            if not self.is_bounded(variable, level):
                raise refusal(newton.FitError("separated", int(self.contrast(variable, level).argmax())), self.design)

    def ratio_of(self, contrast: Floats) -> Interval:
        """The ratio that is this combination of the coefficients."""
        family = self.spec.family
        value = contrast @ self.coefficients
        if not is_bounded(self.maximum, contrast):
            return point(np.exp(np.sign(value) * np.inf), family.method)
        error = np.sqrt(np.maximum(contrast @ self.covariance.matrix @ contrast, 0))
        found = self.covariance.limits(value, error, self.spec.confidence, family.method).rising(np.exp)
        if self.covariance.survey:
            label = msg("{model} with design-based limits", model=family.survey_method.label)
            return replace(found, method=replace(DESIGN_BASED, label=label))
        return found

    def ratio(self, variable: str = EXPOSURE, level: int = 1, per: float = 1.0) -> Interval:
        """Of a level to the reference; or of a number, `per` so much of it."""
        return self.ratio_of(self.contrast(variable, level) * per / self.design.terms[variable].unit)

    def test(self, variable: str = EXPOSURE, level: int = 1) -> Tested:
        """The test that goes with a ratio's limits."""
        column = self.design.terms[variable].columns.start + level - 1
        return self._wald_test(slice(column, column + 1))

    def joint_test(self, variable: str = EXPOSURE) -> Tested:
        """Whether any of its levels differs from another."""
        return self._wald_test(self.design.terms[variable].columns)

    def _wald_test(self, columns: slice) -> Tested:
        coefficients = self.coefficients[columns]
        statistic: Any = self._as_scores(columns)[0] @ coefficients
        if np.linalg.matrix_rank(self.covariance.matrix[columns, columns]) < coefficients.size:
            statistic = np.float64(np.nan)
        return self.covariance.wald_test(statistic, coefficients.size)

    def _as_scores(self, columns: slice) -> tuple[Floats, Floats]:
        information = np.asarray(np.linalg.pinv(self.covariance.matrix[columns, columns]), float)
        return information @ self.coefficients[columns], information

    def as_scores(self, variable: str = EXPOSURE) -> tuple[Floats, Floats]:
        """Its coefficients in the form of a score and its covariance, which give the same Wald tests."""
        return self._as_scores(self.design.terms[variable].columns)

    def trend(self, scores: Floats, variable: str = EXPOSURE) -> tuple[Tested, bool]:
        """The test of a line through the levels' scores, and whether it rises."""
        variables = {name: term.values for name, term in self.design.terms.items()}
        levels = variables[variable]
        assert isinstance(levels, Categories)
        variables[variable] = scores[levels.codes]
        design = build_design_matrix(variables, self.records, has_intercept=self.design.has_intercept)
        line = _fitted(self.spec, design, self.records, self.empty)
        return line.test(variable), bool(line.contrast(variable) @ line.coefficients > 0)

    def with_terms(self, variables: Mapping[str, Values]) -> "FittedModel":
        """The model fitted again, with these as well."""
        design = self.design.with_terms(variables)
        start = np.append(self.coefficients, np.zeros(design.width - self.design.width))
        return _fitted(self.spec, design, self.records, self.empty, None if self.maximum.flat.size else start)


def _support(family: Family, design: DesignMatrix, records: Records, empty: EmptyLevels) -> Support:
    events = float(records.outcome @ ~empty.entries)
    if not family.timed:
        events = min(events, float(records.frequency @ ~empty.entries) - events)
    return Support(events, design.width - design.has_intercept - len(empty.names))


def _fitted(
    spec: ModelSpec, design: DesignMatrix, records: Records, empty: EmptyLevels, start: Floats | None = None
) -> FittedModel:
    likelihood = spec.family.likelihood(design, records)
    try:
        likelihood.check_rank()
        maximum = newton.maximise(likelihood.derivatives, likelihood.start() if start is None else start)
        check_numbers(design, maximum, empty)
        return FittedModel(spec, likelihood, maximum, covariance_of(likelihood, maximum), empty)
    except newton.FitError as error:
        raise refusal(error, design) from None


def fit_model(spec: ModelSpec, records: Records) -> FittedModel:
    """Fit a model to a file's records, with their weights, or raise an InputError that says why it cannot be."""
    if spec.covariates is not None:
        records = replace(records, covariates={name: records.covariates[name] for name in spec.covariates})
    design = build_design_matrix(variables_of(records), records, has_intercept=spec.family.has_intercept)
    empty = empty_levels(spec.family, records.covariates, records)
    support = _support(spec.family, design, records, empty)
    if records.covariates and support.events < support.terms:
        raise InputError(
            msg(
                "There are too few events for the model: {events}, where {advised} events per term are advised. Give "
                "fewer columns to `adjust`.",
                events=support.text,
                advised=EVENTS_PER_TERM,
            )
        )
    return _fitted(spec, design, records, empty)
