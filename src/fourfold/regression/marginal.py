"""The risks or rates that a fit gives when averaged over its own sample."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.method import Method
from fourfold.model.survey_design import SurveyDesign
from fourfold.regression.covariance import Inference
from fourfold.regression.design_matrix import EXPOSURE
from fourfold.regression.fitted_model import FittedModel
from fourfold.regression.glm import GeneralisedLinear
from fourfold.stats.interval import Interval

STANDARDISED = Method("standardised", msg("standardisation by the delta method"), "Greenland 2004")
BRUZZI = Method("bruzzi", msg("Bruzzi's formula, with limits by linearisation"), "Bruzzi 1985")


@dataclass(frozen=True)
class Average:
    """A model's mean prediction over the sample, its gradient, and each entry's prediction."""

    value: Any
    gradient: Floats
    each: Floats


def _columns_of(model: FittedModel, variables: Collection[str]) -> Floats:
    """1 for each column of these variables, and 0 for the rest."""
    chosen = np.zeros(model.design_matrix.width)
    for name in variables:
        chosen[model.design_matrix.terms[name].columns] = 1
    return chosen


@dataclass(frozen=True)
class Standardiser:
    """Averages a model's predictions over the `sizes` of a sample: its people or person-time, with any weights.

    Given the number of `people`, or a survey's design, the limits also allow for the chance in who was sampled.
    """

    model: FittedModel
    sizes: Floats
    people: float = np.inf
    inference: Inference | None = None  # of the comparison in hand, if it is not the usual one

    @property
    def _shares(self) -> Floats:
        shares: Floats = self.sizes / self.sizes.sum()
        return shares

    @property
    def _family(self) -> GeneralisedLinear:
        assert isinstance(self.model.likelihood, GeneralisedLinear)
        return self.model.likelihood

    def _average(self, removed: Floats, setting: Floats) -> Average:
        """With the `removed` columns at 0 for everyone, but for those that `setting` puts at 1."""
        design_matrix = self.model.design_matrix
        coefficients = self.model.coefficients
        each = self._family.mean(design_matrix @ (coefficients * (1 - removed)) + setting @ coefficients)
        shares = self._shares
        slopes = shares * self._family.variance(each)
        gradient = design_matrix.column_sums(slopes) * (1 - removed) + setting * slopes.sum()
        return Average(shares @ each, gradient, each)

    def at_reference(self, *variables: str) -> Average:
        """With everyone at the reference of these variables. With none, it is the sample as it is."""
        removed = _columns_of(self.model, variables)
        return self._average(removed, np.zeros_like(removed))

    def at_level(self, level: int) -> Average:
        """With everyone at one level of the exposure."""
        if not level:
            return self.at_reference(EXPOSURE)
        return self._average(_columns_of(self.model, [EXPOSURE]), self.model.contrast(EXPOSURE, level))

    def variance(self, gradient: Floats, each: Floats) -> Any:
        covariance = self.model.covariance
        shares = self._shares
        spread = each - shares @ each
        if covariance.survey:
            return covariance.survey.error(shares * spread + covariance.influence() @ gradient) ** 2
        return gradient @ covariance.matrix @ gradient + shares @ spread**2 / self.people

    def _limits(self, value: Any, gradient: Floats, each: Floats, inference: Inference | None = None) -> Interval:
        covariance = self.model.covariance
        inference = inference or self.inference or covariance.usual
        variance = covariance.variance(self.variance(gradient, each), gradient, inference)
        return covariance.limits(value, variance, self.model.spec.confidence, STANDARDISED, inference)

    def alone(self, one: Average) -> Interval:
        """Limits on the model's own scale, so that they stay in range."""
        slope = self._family.variance(one.value)
        inference = None
        if self.inference and self.inference.test.is_small_sample:  # one group has clusters of its own
            own = self.model.covariance.corrected(one.gradient / slope)
            inference = None if np.isnan(own.df) else own
        found = self._limits(self._family.link(one.value), one.gradient / slope, one.each / slope, inference)
        return replace(found.rising(self._family.mean), value=one.value)

    def ratio(self, one: Average, other: Average) -> Interval:
        gradient = one.gradient / one.value - other.gradient / other.value
        each = one.each / one.value - other.each / other.value
        return self._limits(np.log(one.value / other.value), gradient, each).rising(np.exp)

    def difference(self, one: Average, other: Average) -> Interval:
        found = self._limits(one.value - other.value, one.gradient - other.gradient, one.each - other.each)
        return found if self.model.spec.family.timed else found.clipped(-1, 1)


def among_cases(model: FittedModel, removed: Floats, cases: Floats, inference: Inference) -> Interval:
    """The population's risk as a multiple of what it would be without the `removed` columns."""
    records = model.records
    survey = records.survey or SurveyDesign.simple(records.frequency, records.pairs.codes if records.pairs else None)
    shares = cases / cases.sum()
    left = np.exp(-(model.design_matrix @ (model.coefficients * removed)))
    mean = shares @ left
    gradient = model.design_matrix.column_sums(shares * left) * removed
    error = survey.error(shares * (left - mean) - model.covariance.influence() @ gradient) / mean
    variance = model.covariance.variance(error**2, gradient / mean, inference)
    return model.covariance.limits(-np.log(mean), variance, model.spec.confidence, BRUZZI, inference).rising(np.exp)


def _inference_of_removing(model: FittedModel, variables: Collection[str]) -> Inference:
    """The inference for removing these variables together: that of the sum of their coefficients, if any is thin."""
    levels = ((name, level) for name in variables for level in range(1, model.design_matrix.terms[name].width + 1))
    if not any(model.inference(*each).test.is_small_sample for each in levels):
        return model.covariance.usual
    cases = model.records.weighted_by_survey(model.records.outcome)
    return model.covariance.corrected(model.design_matrix.column_sums(cases) * _columns_of(model, variables))


def population_ratio(model: FittedModel, variables: Collection[str], *, by_outcome: bool) -> Interval:
    """The population's risk as a multiple of what it would be with these variables at their references."""
    records = model.records
    inference = _inference_of_removing(model, variables)
    if by_outcome:
        return among_cases(model, _columns_of(model, variables), records.weighted_by_survey(records.outcome), inference)
    sizes = records.weighted_by_survey(records.time if model.spec.family.timed else records.frequency)
    # A row that counts events over time is not one person, and there are at least as many people as events.
    sample = Standardiser(model, sizes, max(records.frequency.sum(), records.outcome.sum()), inference)
    return sample.ratio(sample.at_reference(), sample.at_reference(*variables))
