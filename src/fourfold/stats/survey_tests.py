"""Groups' means and tables, with variances and tests that go by a sample's design."""

from typing import Any

import numpy as np
from scipy.special import fdtrc

from fourfold.model.arrays import Floats, Indices
from fourfold.model.message import msg
from fourfold.model.method import Method, Tested
from fourfold.model.survey_design import DESIGN_BASED, SurveyDesign
from fourfold.model.values import Test
from fourfold.stats import contingency
from fourfold.stats.arrays import critical_t, sums_by
from fourfold.stats.interval import Interval, point

WALD_TEST = Method("design-based", msg("design-based Wald test"), "Korn and Graubard 1990")
RANK_TEST = Method("design-based-rank", msg("design-based rank test"), "Lumley and Scott 2013")
RAO_SCOTT = Method("rao-scott", msg("Rao and Scott's chi-squared test"), "Rao and Scott 1984")


def adjusted_wald_p(statistic: Any, terms: int, df: float) -> Any:
    """Korn and Graubard's F, for a chi-squared statistic whose variance has `df` degrees of freedom."""
    left = df - terms + 1
    return fdtrc(terms, left, statistic * left / (terms * df))


def _means(values: Floats, people: Floats, groups: Indices, survey: SurveyDesign) -> tuple[Floats, Floats]:
    """Of the groups that have anyone, with their covariance."""
    groups = np.unique(groups, return_inverse=True)[1]
    weights = people * survey.weights
    totals = sums_by(groups, weights)
    means = values[0] + sums_by(groups, weights * (values - values[0])) / totals
    influence = np.zeros((values.size, totals.size))
    influence[np.arange(values.size), groups] = weights * (values - means[groups]) / totals[groups]
    covariance = survey.covariance(influence)
    # The entries of a group that lies in one cluster cancel, and would leave a variance made of rounding error.
    is_lost = np.diag(covariance) <= 1e-20 * np.sum(influence**2, axis=0)
    return means, np.where(is_lost | is_lost[:, None], 0, covariance)


def mean(values: Floats, people: Floats, survey: SurveyDesign, confidence: float) -> Interval:
    if not values.size:
        return point(np.nan)
    (value,), ((variance,),) = _means(values, people, np.zeros(values.size, dtype=np.intp), survey)
    margin = critical_t(survey.df, confidence) * np.sqrt(variance)
    return Interval(value, value - margin, value + margin, DESIGN_BASED) if variance else point(value)


def equal_means(
    values: Floats, people: Floats, groups: Indices, survey: SurveyDesign, method: Method = WALD_TEST
) -> Tested | None:
    means, covariance = _means(values, people, groups, survey)
    terms = means.size - 1
    contrasts = np.c_[-np.ones(terms), np.eye(terms)]
    variance = contrasts @ covariance @ contrasts.T
    if not terms or survey.df < terms or np.linalg.matrix_rank(variance) < terms:
        return None
    statistic = contrasts @ means @ np.linalg.solve(variance, contrasts @ means)
    return Test(statistic, terms, adjusted_wald_p(statistic, terms, survey.df), method.name), method


def rao_scott(rows: Indices, columns: Indices, people: Floats, survey: SurveyDesign) -> Tested | None:
    """Pearson's statistic of the weighted table, corrected to the second order and referred to F."""
    rows = np.unique(rows, return_inverse=True)[1]
    columns = np.unique(columns, return_inverse=True)[1]
    height = rows.max(initial=0) + 1
    width = columns.max(initial=0) + 1
    if min(height, width) < 2:
        return None
    cells = rows * width + columns
    weights = people * survey.weights / (people @ survey.weights)
    shares = sums_by(cells, weights, height * width)
    # Each column of the contrasts sums to zero along every row and column of the table.
    contrasts = np.kron(*(np.eye(size)[:, 1:] - 1 / size for size in (height, width)))
    scaled = contrasts * np.divide(1, shares, out=np.zeros_like(shares), where=shares > 0)[:, None]
    influence = weights[:, None] * (scaled[cells] - shares @ scaled)
    effects = np.linalg.pinv(contrasts.T @ scaled) @ survey.covariance(influence)
    total = np.trace(effects)
    if not total > 1e-20:
        return None
    statistic = contingency.pearson(shares.reshape(height, width))[0].statistic / total
    df = total**2 / np.trace(effects @ effects)
    return Test(statistic, float(df), fdtrc(df, df * survey.df, statistic), RAO_SCOTT.name), RAO_SCOTT
