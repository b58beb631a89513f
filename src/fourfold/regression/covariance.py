"""How far a fit's coefficients could be off: by its model, or by the design of the survey."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from scipy.special import chdtrc, fdtrc, stdtrit

from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.method import Method, Tested
from fourfold.model.survey_design import DESIGN_BASED, SurveyDesign
from fourfold.model.values import Test
from fourfold.regression.likelihood import Likelihood
from fourfold.stats.arrays import critical_z
from fourfold.stats.interval import Interval
from fourfold.stats.newton import FitError, Maximum

WALD_TEST = Method("wald", msg("Wald test in the model"), "Rothman 2008")
DESIGN_BASED_TEST = Method("design-based", msg("design-based Wald test"), "Korn and Graubard 1990")


@dataclass(frozen=True)
class Covariance:
    """`influence` gives what each entry adds to each coefficient. With a `survey`, the `matrix` is from that."""

    matrix: Floats
    influence: Callable[[], Floats]
    survey: SurveyDesign | None = None

    @property
    def df(self) -> float:
        return self.survey.df if self.survey else np.inf

    def critical(self, confidence: float) -> float:
        return float(-stdtrit(self.df, (1 - confidence) / 2)) if self.survey else critical_z(confidence)

    def limits(self, value: Any, error: Any, confidence: float, method: Method) -> Interval:
        margin = error * self.critical(confidence)
        return Interval(value, value - margin, value + margin, DESIGN_BASED if self.survey else method)

    def wald_test(self, statistic: Any, terms: int) -> Tested:
        if self.survey is None:
            return Test(statistic, terms, chdtrc(terms, statistic), WALD_TEST.name), WALD_TEST
        left = self.df - terms + 1
        p = fdtrc(terms, left, statistic * left / (terms * self.df))
        return Test(statistic, terms, p, DESIGN_BASED_TEST.name), DESIGN_BASED_TEST


def covariance_of(likelihood: Likelihood, maximum: Maximum) -> Covariance:
    influence = cache(lambda: likelihood.scores(maximum.coefficients) @ maximum.covariance)
    if survey := likelihood.records.survey:
        by_model = Covariance(maximum.covariance, influence)
        return _with_survey_covariance(by_model, survey, first=int(likelihood.design.has_intercept))
    return Covariance(likelihood.covariance(maximum.coefficients, maximum.covariance), influence)


def _with_survey_covariance(covariance: Covariance, survey: SurveyDesign, first: int) -> Covariance:
    influence = covariance.influence()
    matrix = survey.covariance(influence)
    # Entries that cancel within every cluster would leave limits made of rounding error.
    is_lost = np.diag(matrix) < 1e-20 * np.sum(influence**2, axis=0)
    if is_lost[-1] and is_lost[first:].all():
        raise FitError("unvarying", first)
    return replace(covariance, matrix=matrix, survey=survey)
