"""A fitted model with its limits and tests; and logistic and Poisson regression."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import chdtrc, expit, fdtrc, logit, stdtrit

from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.method import Method, Tested
from fourfold.model.survey_design import SurveyDesign
from fourfold.model.values import Test
from fourfold.stats import newton
from fourfold.stats.arrays import critical_z
from fourfold.stats.interval import Interval

LOGISTIC = Method("logistic", msg("logistic regression"), "Cox 1958")
POISSON = Method("poisson", msg("Poisson regression"), "Breslow and Day 1987")
ROBUST_POISSON = Method("robust-poisson", msg("Poisson regression with HC0 errors"), "Zou 2004")
WALD_TEST = Method("wald", msg("Wald test in the model"), "Rothman 2008")
DESIGN_BASED = Method("design-based", msg("design-based linearisation"), "Binder 1983")
DESIGN_BASED_TEST = Method("design-based", msg("design-based Wald test"), "Korn and Graubard 1990")


@dataclass(frozen=True)
class Fit:
    """`influence` gives what each entry adds to each coefficient. With a `sample`, the covariance is from that."""

    coefficients: Floats
    covariance: Floats
    method: Method
    influence: Callable[[], Floats]
    sample: SurveyDesign | None = None

    def by_design(self, sample: SurveyDesign | None) -> "Fit":
        if sample is None:
            return self
        influence = self.influence()
        covariance = sample.covariance(influence)
        # Entries that cancel within every cluster would leave limits made of rounding error.
        is_lost = np.diag(covariance) < 1e-20 * np.sum(influence**2, axis=0)
        if is_lost[-1] and is_lost[1:].all():
            raise newton.FitError("unvarying", 1)
        return replace(self, covariance=covariance, influence=lambda: influence, sample=sample)

    def with_intercept(self) -> "Fit":
        """With a zero in front, so that a model that has no intercept has its terms where the others do."""
        return replace(
            self,
            coefficients=np.append(0.0, self.coefficients),
            covariance=np.pad(self.covariance, (1, 0)),
            influence=lambda: np.pad(self.influence(), ((0, 0), (1, 0))),
        )

    def limits(self, value: Any, error: Any, level: float, method: Method) -> Interval:
        margin = error * (-stdtrit(self.sample.df, (1 - level) / 2) if self.sample else critical_z(level))
        return Interval(value, value - margin, value + margin, DESIGN_BASED if self.sample else method)

    def contrast(self, weights: Floats, level: float) -> Interval:
        """The ratio that is this combination of the coefficients."""
        error = np.sqrt(np.maximum(weights @ self.covariance @ weights, 0))
        found = self.limits(weights @ self.coefficients, error, level, self.method).rising(np.exp)
        if self.sample:
            model = POISSON if self.method == ROBUST_POISSON else self.method
            return replace(
                found, method=replace(DESIGN_BASED, label=msg("{model} with design-based limits", model=model.label))
            )
        return found

    def ratio(self, column: int, level: float, per: float = 1.0) -> Interval:
        return self.contrast(per * (np.arange(self.coefficients.size) == column), level)

    def wald_test(self, columns: int | slice) -> Tested:
        span = slice(columns, columns + 1) if isinstance(columns, int) else columns
        score, terms = self.as_scores(span)[0], self.coefficients[span].size
        statistic: Any = score @ self.coefficients[span]
        if np.linalg.matrix_rank(self.covariance[span, span]) < terms:
            statistic = np.float64(np.nan)
        return self.tested(statistic, terms)

    def tested(self, statistic: Any, terms: int) -> Tested:
        if self.sample is None:
            return Test(statistic, terms, chdtrc(terms, statistic), WALD_TEST.name), WALD_TEST
        left = self.sample.df - terms + 1
        p = fdtrc(terms, left, statistic * left / (terms * self.sample.df))
        return Test(statistic, terms, p, DESIGN_BASED_TEST.name), DESIGN_BASED_TEST

    def trend(self, column: int) -> tuple[Tested, bool]:
        return self.wald_test(column), bool(self.coefficients[column] > 0)

    def as_scores(self, columns: slice) -> tuple[Floats, Floats]:
        """Some coefficients in the form of a score and its covariance, which give the same Wald tests."""
        information = np.asarray(np.linalg.pinv(self.covariance[columns, columns]), float)
        return information @ self.coefficients[columns], information


# From the linear predictor: the log likelihood, each entry's residual, and its variance.
Likelihood = Callable[[Floats], tuple[float, Floats, Floats]]


def _fitted(design: Floats, likelihood: Likelihood, intercept: float, method: Method) -> Fit:
    def derivatives(coefficients: Floats) -> tuple[float, Floats, Floats]:
        total, residuals, variances = likelihood(design @ coefficients)
        return total, residuals @ design, newton.cross_product(design, variances)

    newton.check_rank(design.T @ design)
    if not np.isfinite(intercept):
        raise newton.FitError("separated", 0)
    start = np.append(intercept, np.zeros(design.shape[1] - 1))
    coefficients, covariance = newton.maximise(derivatives, design, start, 1)
    return Fit(
        coefficients, covariance, method, lambda: design @ covariance * likelihood(design @ coefficients)[1][:, None]
    )


def logistic(design: Floats, cases: Floats, people: Floats) -> Fit:
    """Column 0 of a design is the intercept."""
    others = people - cases

    def likelihood(linear: Floats) -> tuple[float, Floats, Floats]:
        p, q = expit(linear), expit(-linear)
        total = cases @ linear - people @ (np.maximum(linear, 0) - np.log(np.maximum(p, q)))
        return float(total), cases * q - others * p, people * p * q

    return _fitted(design, likelihood, logit(cases.sum() / people.sum()), LOGISTIC)


def poisson(design: Floats, events: Floats, time: Floats) -> Fit:
    time = np.maximum(time, 1e-13 * time.mean())  # an event at time zero still counts

    def likelihood(linear: Floats) -> tuple[float, Floats, Floats]:
        expected = time * np.exp(linear)
        return float(events @ linear - expected.sum()), events - expected, expected

    return _fitted(design, likelihood, np.log(events.sum() / time.sum()), POISSON)


def robust_poisson(design: Floats, cases: Floats, people: Floats) -> Fit:
    """Poisson regression of a yes/no outcome, with the sandwich variance summed over people rather than entries."""
    fit = poisson(design, cases, people)
    risk = np.exp(design @ fit.coefficients)
    squares = newton.cross_product(design, cases * (1 - risk) ** 2 + (people - cases) * risk**2)
    return replace(fit, covariance=fit.covariance @ squares @ fit.covariance, method=ROBUST_POISSON)
