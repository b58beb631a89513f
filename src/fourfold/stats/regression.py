"""Logistic and Poisson regression, and the risks or rates that a fit gives when standardised to its own sample."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy.special import expit, logit

from fourfold.model.message import msg
from fourfold.model.method import Method
from fourfold.model.values import Test
from fourfold.stats import chi_squared
from fourfold.stats.arrays import Floats, around, around_ratio
from fourfold.stats.interval import Interval

LOGISTIC = Method("logistic", msg("logistic regression"), "Cox 1958")
POISSON = Method("poisson", msg("Poisson regression"), "Breslow and Day 1987")
ROBUST_POISSON = Method("robust-poisson", msg("Poisson regression with HC0 errors"), "Zou 2004")
STANDARDISED = Method("standardised", msg("standardisation by the delta method"), "Greenland 2004")
WALD_TEST = Method("wald", msg("Wald test in the model"), "Rothman 2008")

_SETTLED = 1e-5
_EXTREME = 12.0


class FitError(ArithmeticError):
    """A model with no finite, unique fit. `column` is the one most to blame."""

    def __init__(self, reason: Literal["collinear", "separated", "unsettled"], column: int, sign: float = 0) -> None:
        super().__init__(reason)
        self.reason, self.column, self.sign = reason, column, sign


@dataclass(frozen=True)
class Fit:
    coefficients: Floats
    covariance: Floats
    method: Method

    def ratio(self, column: int, level: float) -> Interval:
        value = np.exp(self.coefficients[column])
        return Interval(value, *around_ratio(value, np.sqrt(self.covariance[column, column]), level), self.method)

    def wald_test(self, column: int) -> tuple[Test[Any], Method]:
        statistic = self.coefficients[column] ** 2 / self.covariance[column, column]
        return Test(statistic, 1, chi_squared.p_value(statistic), WALD_TEST.name), WALD_TEST

    def trend(self, column: int) -> tuple[tuple[Test[Any], Method], bool]:
        return self.wald_test(column), bool(self.coefficients[column] > 0)

    def as_scores(self, columns: slice) -> tuple[Floats, Floats]:
        """Some coefficients in the form of a score and its covariance, which give the same Wald tests."""
        information = np.asarray(np.linalg.pinv(self.covariance[columns, columns]), float)
        return information @ self.coefficients[columns], information


def check_rank(design: Floats) -> None:
    """Refuse the first column that the ones before it determine."""
    lengths, left = np.linalg.norm(design, axis=0), np.zeros(design.shape[1])
    diagonal = np.abs(np.diag(np.linalg.qr(design, mode="r")))
    left[: diagonal.size] = diagonal
    if (redundant := left <= 1e-7 * lengths).any():
        raise FitError("collinear", int(redundant.argmax()))


def check_settled(design: Floats, coefficients: Floats, score: Floats, information: Floats, first: int) -> Floats:
    """The covariance of a fit that one more Newton step would not move. Columns from `first` on may be blamed.

    Where the outcome is separated, the likelihood flattens but every step still moves the fit by about 1. So a
    library's report of convergence, which goes by the likelihood, is not enough.
    """
    if not np.isfinite(information).all():
        raise FitError("unsettled", first)
    sizes, directions = np.linalg.eigh(information)
    covariance: Floats = (directions / np.maximum(sizes, 1e-300)) @ directions.T
    if sizes[0] > 1e-14 * sizes[-1] and sizes[0] > 1e-10 and np.abs(design @ (covariance @ score)).max() < _SETTLED:
        return covariance
    column = first + int(np.abs(coefficients[first:]).argmax())
    if np.ptp(design @ coefficients) > _EXTREME or sizes[0] < 1e-5:
        raise FitError("separated", column, float(np.sign(coefficients[column])))
    raise FitError("unsettled", column)


def _coefficients(design: Floats, events: Floats, sizes: Floats, *, binomial: bool) -> Floats:
    from statsmodels.genmod import families
    from statsmodels.genmod.generalized_linear_model import GLM

    check_rank(design)
    if binomial:
        model = GLM(events / sizes, design, families.Binomial(), var_weights=sizes)
    else:
        model = GLM(events, design, families.Poisson(), offset=np.log(sizes))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # check_settled judges the fit
        try:
            return np.asarray(model.fit(maxiter=50, tol=1e-9, tol_criterion="params", scale=1.0).params)
        except (ValueError, np.linalg.LinAlgError):
            raise FitError("unsettled", 1) from None


def logistic(design: Floats, cases: Floats, people: Floats) -> Fit:
    """Column 0 of a design is the intercept."""
    coefficients = _coefficients(design, cases, people, binomial=True)
    p, q = expit(design @ coefficients), expit(-design @ coefficients)
    score, information = design.T @ (cases * q - (people - cases) * p), (design.T * (people * p * q)) @ design
    return Fit(coefficients, check_settled(design, coefficients, score, information, 1), LOGISTIC)


def poisson(design: Floats, events: Floats, time: Floats) -> Fit:
    # An event at time zero still counts. A vanishing time gives the same likelihood, and has a logarithm.
    time = np.maximum(time, 1e-13 * time.mean())
    coefficients = _coefficients(design, events, time, binomial=False)
    expected = time * np.exp(design @ coefficients)
    score, information = design.T @ (events - expected), (design.T * expected) @ design
    return Fit(coefficients, check_settled(design, coefficients, score, information, 1), POISSON)


def robust_poisson(design: Floats, cases: Floats, people: Floats) -> Fit:
    """Poisson regression of a yes/no outcome, with the sandwich variance summed over people rather than entries."""
    fit = poisson(design, cases, people)
    risk = np.exp(design @ fit.coefficients)
    squares = cases * (1 - risk) ** 2 + (people - cases) * risk**2
    return Fit(fit.coefficients, fit.covariance @ ((design.T * squares) @ design) @ fit.covariance, ROBUST_POISSON)


@dataclass(frozen=True)
class Average:
    """A model's mean prediction over the sample, its gradient, and each entry's prediction."""

    value: Any
    gradient: Floats
    each: Floats


class Standardiser:
    """Averages a fit's predictions over the people, or the person-time, of a sample."""

    def __init__(self, fit: Fit, sizes: Floats, certain: Floats, level: float, people: float = np.inf) -> None:
        """`certain` is nan for the entries that were fitted, and is the outcome of the others.

        Given the number of `people`, the limits also allow for the chance in who was sampled.
        """
        self._fit, self._shares, self._certain, self._level, self._people = (
            fit,
            sizes / sizes.sum(),
            certain,
            level,
            people,
        )

    def average(self, design: Floats) -> Average:
        linear, each, fitted = design @ self._fit.coefficients, self._certain.copy(), np.isnan(self._certain)
        each[fitted] = mean = expit(linear) if self._fit.method == LOGISTIC else np.exp(linear)
        slope = mean * (1 - mean) if self._fit.method == LOGISTIC else mean
        return Average(self._shares @ each, design.T @ (self._shares[fitted] * slope), each)

    def _error(self, gradient: Floats, each: Floats) -> Any:
        sampling = self._shares @ (each - self._shares @ each) ** 2 / self._people
        return np.sqrt(gradient @ self._fit.covariance @ gradient + sampling)

    def alone(self, one: Average) -> Interval:
        """Limits on the model's own scale, so that they stay in range."""
        binomial = self._fit.method == LOGISTIC
        there: Callable[[Any], Any] = logit if binomial else np.log
        back: Callable[[Any], Any] = expit if binomial else np.exp
        error = self._error(one.gradient, one.each) / (one.value * (1 - one.value) if binomial else one.value)
        lower, upper = around(there(one.value), error, self._level)
        return Interval(one.value, back(lower), back(upper), STANDARDISED)

    def ratio(self, one: Average, other: Average) -> Interval:
        each = one.each / one.value - other.each / other.value
        error, value = (
            self._error(one.gradient / one.value - other.gradient / other.value, each),
            one.value / other.value,
        )
        return Interval(value, *around_ratio(value, error, self._level), STANDARDISED)

    def difference(self, one: Average, other: Average) -> Interval:
        error, value = (
            self._error(one.gradient - other.gradient, one.each - other.each),
            one.value - other.value,
        )
        found = Interval(value, *around(value, error, self._level), STANDARDISED)
        return found.clipped(-1, 1) if self._fit.method == LOGISTIC else found
