"""How far a fit's coefficients could be off: by its model, or by the design of the survey."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy.special import chdtrc, fdtrc

from fourfold.model.arrays import Floats
from fourfold.model.message import Message, msg
from fourfold.model.method import Method, Tested
from fourfold.model.survey_design import DESIGN_BASED, SurveyDesign
from fourfold.model.values import Test
from fourfold.regression.likelihood import Likelihood
from fourfold.regression.sandwich import Sandwich
from fourfold.stats import survey_tests
from fourfold.stats.arrays import critical_t, critical_z
from fourfold.stats.interval import Interval
from fourfold.stats.newton import FitError, Maximum

WALD_TEST = Method("wald", msg("Wald test in the model"), "Rothman 2008")
_F_TEST = Method("f", msg("F test in the model"), "Rothman 2008")


def _correction(name: str, label: Message, source: str) -> Method:
    return Method(name, label, source, family=label, is_small_sample=True)


_CR2 = _correction("cr2", msg("CR2 errors and Satterthwaite's t"), "Bell and McCaffrey 2002")
_CR3 = _correction("cr3", msg("jackknife errors and t on the effective size"), "MacKinnon and White 1985")


class Inference(NamedTuple):
    """How a variance becomes limits and a test: what it is multiplied by, and its degrees of freedom."""

    inflation: float
    df: float
    test: Method

    def critical(self, confidence: float) -> float:
        return critical_z(confidence) if np.isinf(self.df) else critical_t(self.df, confidence)

    def wald_test(self, statistic: Any, terms: int) -> Tested:
        if np.isinf(self.df):
            p = chdtrc(terms, statistic)
        elif self.test == _F_TEST:
            statistic = statistic / terms
            p = fdtrc(terms, self.df, statistic)
        else:
            p = survey_tests.adjusted_wald_p(statistic, terms, self.df)
        return Test(statistic, terms, p, self.test.name), self.test


@dataclass(frozen=True)
class Covariance:
    """`influence` gives what each entry adds to each coefficient. With a `survey`, the `matrix` is from that."""

    matrix: Floats
    influence: Callable[[], Floats]
    sandwich: Callable[[], Sandwich]
    usual: Inference
    survey: SurveyDesign | None = None

    def corrected(self, contrast: Floats) -> Inference:
        """For thin data."""
        sandwich = self.sandwich()
        inflation, df = sandwich.correction(contrast)
        return Inference(inflation, float(np.minimum(df, self.usual.df)), _CR3 if sandwich.is_jackknife else _CR2)

    def variance(self, usual: Any, gradient: Floats, inference: Inference) -> Any:
        """A few residuals can be small by chance, so corrected limits are no narrower than independent people's."""
        if not inference.test.is_small_sample:
            return usual
        least = self.sandwich().independent_variance(gradient) * (critical_z(0.95) / inference.critical(0.95)) ** 2
        return np.maximum(usual * inference.inflation, least)

    def limits(self, value: Any, variance: Any, confidence: float, method: Method, inference: Inference) -> Interval:
        margin = np.sqrt(np.maximum(variance, 0)) * inference.critical(confidence)
        if inference.test.is_small_sample:
            method = inference.test
        elif self.survey:
            method = DESIGN_BASED
        return Interval(value, value - margin, value + margin, method)


def covariance_of(likelihood: Likelihood, maximum: Maximum) -> Covariance:
    by_model = Covariance(
        maximum.covariance,
        cache(lambda: likelihood.scores(maximum.coefficients) @ maximum.covariance),
        cache(lambda: Sandwich(likelihood, maximum.coefficients)),
        Inference(1.0, likelihood.df, WALD_TEST if np.isinf(likelihood.df) else _F_TEST),
    )
    if survey := likelihood.records.survey:
        return _with_survey_covariance(by_model, survey, first=int(likelihood.design_matrix.has_intercept))
    return replace(by_model, matrix=likelihood.covariance(maximum.coefficients, maximum.covariance))


def _with_survey_covariance(covariance: Covariance, survey: SurveyDesign, first: int) -> Covariance:
    influence = covariance.influence()
    matrix = survey.covariance(influence)
    # Entries that cancel within every cluster would leave limits made of rounding error.
    is_lost = np.diag(matrix) < 1e-20 * np.sum(influence**2, axis=0)
    if is_lost[-1] and is_lost[first:].all():
        raise FitError("unvarying", first)
    return replace(covariance, matrix=matrix, survey=survey, usual=Inference(1.0, survey.df, survey_tests.WALD_TEST))
