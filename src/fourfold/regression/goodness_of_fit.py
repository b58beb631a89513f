"""How well a model fits the data that it was fitted to."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from fourfold.model.arrays import Floats, Mask
from fourfold.model.message import msg
from fourfold.model.method import Method, Tested
from fourfold.regression.fitted_model import FittedModel
from fourfold.regression.glm import Linear, Logistic
from fourfold.stats import auc
from fourfold.stats.arrays import sums_by
from fourfold.stats.stratified_tests import chi_squared_test

HOSMER_LEMESHOW = Method("hosmer-lemeshow", msg("Hosmer-Lemeshow test"), "Hosmer and Lemeshow 1980")
_MOST_COUNTED = 2_000_000  # people in rows of counts, since each is ranked


class RiskFit(NamedTuple):
    """There is no `calibration` if the fitted risks fall in fewer than three groups."""

    ranking: auc.Ranking
    calibration: Tested | None


def _hosmer_lemeshow(risks: Floats, is_case: Mask) -> Tested | None:
    cuts = np.unique(np.quantile(risks, np.arange(1, 10) / 10))
    groups = np.unique(np.searchsorted(cuts, risks), return_inverse=True)[1]  # a value at a cut is in the lower group
    people = np.bincount(groups)
    expected = sums_by(groups, risks)
    variances = expected * (1 - expected / people)
    varying = variances > 1e-6  # an empty level is fitted perfectly
    if varying.sum() < 3:
        return None
    statistic = np.sum((sums_by(groups, is_case) - expected)[varying] ** 2 / variances[varying])
    return chi_squared_test(statistic, int(varying.sum()) - 2, HOSMER_LEMESHOW)


def fit_of_risks(model: FittedModel) -> RiskFit | None:
    """Of a logistic model. Neither measure allows for a survey's design, so that has none."""
    records = model.records
    too_many = records.frequency.sum() > max(_MOST_COUNTED, records.frequency.size)
    if not isinstance(model.likelihood, Logistic) or records.survey or too_many:
        return None
    # People who are alike must tie, whatever the rounding error.
    risks = records.each_person(expit(np.round(model.design_matrix @ model.coefficients, 10)))
    is_case = records.each_person(records.outcome) > 0
    return RiskFit(auc.rank(risks[is_case], risks[~is_case], model.spec.confidence), _hosmer_lemeshow(risks, is_case))


def r_squared(model: FittedModel) -> float:
    """The share of the outcome's variance that a linear model explains."""
    assert isinstance(model.likelihood, Linear)
    unexplained = model.likelihood.unexplained
    return 1 - unexplained(model.coefficients) / unexplained(np.zeros_like(model.coefficients))
