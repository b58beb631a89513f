"""The risks or rates that a fit gives when averaged over its own sample."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import expit, logit

from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.method import Method
from fourfold.model.survey_design import SurveyDesign
from fourfold.stats.interval import Interval
from fourfold.stats.regression import LOGISTIC, Fit

STANDARDISED = Method("standardised", msg("standardisation by the delta method"), "Greenland 2004")
BRUZZI = Method("bruzzi", msg("Bruzzi's formula, with limits by linearisation"), "Bruzzi 1985")


@dataclass(frozen=True)
class Average:
    """A model's mean prediction over the sample, its gradient, and each entry's prediction."""

    value: Any
    gradient: Floats
    each: Floats


@dataclass(frozen=True)
class Standardiser:
    """Averages a fit's predictions over the `sizes` of a sample: its people or person-time, with any weights.

    `certain` is nan for the entries that were fitted, and is the outcome of the others. Given the number of `people`,
    or the design of the whole `sample`, the limits also allow for the chance in who was sampled.
    """

    fit: Fit
    sizes: Floats
    certain: Floats
    level: float
    people: float = np.inf
    sample: SurveyDesign | None = None

    @property
    def _shares(self) -> Floats:
        shares: Floats = self.sizes / self.sizes.sum()
        return shares

    def average(self, design: Floats, columns: slice = slice(0), level: int = 0) -> Average:
        """With everyone at one `level` of the category that has these `columns`."""
        coefficients, each, fitted = self.fit.coefficients, self.certain.copy(), np.isnan(self.certain)
        setting = np.arange(1, coefficients[columns].size + 1) == level
        linear = design @ coefficients - design[:, columns] @ coefficients[columns] + setting @ coefficients[columns]
        each[fitted] = mean = expit(linear) if self.fit.method == LOGISTIC else np.exp(linear)
        slopes = self._shares[fitted] * (mean * (1 - mean) if self.fit.method == LOGISTIC else mean)
        gradient = slopes @ design
        gradient[columns] = setting * slopes.sum()
        return Average(self._shares @ each, gradient, each)

    def _limits(self, value: Any, gradient: Floats, each: Floats) -> Interval:
        spread = each - self._shares @ each
        if self.sample:
            influence = self._shares * spread
            influence[np.isnan(self.certain)] += self.fit.influence() @ gradient
            return self.fit.limits(value, self.sample.error(influence), self.level, STANDARDISED)
        error = np.sqrt(gradient @ self.fit.covariance @ gradient + self._shares @ spread**2 / self.people)
        return self.fit.limits(value, error, self.level, STANDARDISED)

    def alone(self, one: Average) -> Interval:
        """Limits on the model's own scale, so that they stay in range."""
        binomial = self.fit.method == LOGISTIC
        there: Callable[[Any], Any] = logit if binomial else np.log
        slope = one.value * (1 - one.value) if binomial else one.value
        found = self._limits(there(one.value), one.gradient / slope, one.each / slope)
        return replace(found.rising(expit if binomial else np.exp), value=one.value)

    def ratio(self, one: Average, other: Average) -> Interval:
        gradient = one.gradient / one.value - other.gradient / other.value
        each = one.each / one.value - other.each / other.value
        return self._limits(np.log(one.value / other.value), gradient, each).rising(np.exp)

    def difference(self, one: Average, other: Average) -> Interval:
        found = self._limits(one.value - other.value, one.gradient - other.gradient, one.each - other.each)
        return found.clipped(-1, 1) if self.fit.method == LOGISTIC else found


def among_cases(fit: Fit, removed: Floats, cases: Floats, sample: SurveyDesign, level: float) -> Interval:
    """The population's risk as a multiple of what it would be without the `removed` part of the design."""
    shares, left = cases / cases.sum(), np.exp(-removed @ fit.coefficients)
    mean = shares @ left
    influence = shares * (left - mean) - fit.influence() @ ((shares * left) @ removed)
    return fit.limits(-np.log(mean), sample.error(influence) / mean, level, BRUZZI).rising(np.exp)
