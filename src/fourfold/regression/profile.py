"""Limits and tests from the likelihood itself, for where Wald's fail."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtrc, chdtri, ndtri, stdtrit

from fourfold.data.columns.records import Categories
from fourfold.model.message import msg
from fourfold.model.method import Method, Tested
from fourfold.model.values import Test
from fourfold.regression.covariance import Covariance
from fourfold.regression.likelihood import Likelihood
from fourfold.stats import newton
from fourfold.stats.interval import Interval, point

LIKELIHOOD_RATIO = Method("likelihood-ratio", msg("likelihood ratio test"), "Wilks 1938")
PENALISED = Method("penalised-likelihood-ratio", msg("penalised likelihood ratio test"), "Firth 1993")
EMPTY_CELL = Method("empty-cell", msg("the likelihood of an empty cell"), "Hanley and Lippman-Hand 1983")
# The likelihood ratio of an empty cell is the chance that it is empty, and twice its log is chi-squared on 2 degrees
# of freedom. On 1, a cell where two were expected would count as significant.
EMPTY_CELL_DF = 2
_NO_EVIDENCE = 1e-5  # a deviance
_FARTHEST = 30.0  # a coefficient past which a limit is infinite


@dataclass(frozen=True)
class Profile:
    """Deviances are divided by the `dispersion`."""

    likelihood: Likelihood
    maximum: newton.Maximum
    dispersion: float = 1.0

    def deviance(self, columns: slice, value: float = 0.0) -> float:
        """With these coefficients held at the value, and the rest fitted again."""
        start = self.likelihood.start()
        start[columns] = value
        free = np.ones(start.size, dtype=bool)
        free[columns] = False
        held = newton.maximise(self.likelihood.derivatives, start, free)
        return max(2 * (self.maximum.log_likelihood - held.log_likelihood) / self.dispersion, 0.0)

    def test(self, columns: slice, df: int, method: Method) -> Tested:
        try:
            statistic = self.deviance(columns)
        except newton.FitError:
            statistic = np.nan
        return Test(statistic, df, chdtrc(df, statistic), method.name), method

    def limits(self, column: int, confidence: float, method: Method) -> Interval:
        lower, upper = (self._limit(column, side, confidence, 1) for side in (-1, 1))
        return Interval(self.maximum.coefficients[column], lower, upper, method)

    def empty_cell_limits(self, column: int, confidence: float) -> Interval:
        """Of a coefficient that is infinite."""
        side = 1 if self.maximum.coefficients[column] > 0 else -1
        value = np.float64(side * np.inf)
        if np.isnan(self.dispersion):
            return point(value, EMPTY_CELL)
        if self.test(slice(column, column + 1), 1, EMPTY_CELL)[0].statistic < _NO_EVIDENCE:  # so any ratio fits
            return Interval(np.float64(np.nan), np.float64(-np.inf), np.float64(np.inf), EMPTY_CELL)
        limit = self._limit(column, -side, confidence, EMPTY_CELL_DF)
        return Interval(value, np.minimum(value, limit), np.maximum(value, limit), EMPTY_CELL)

    def _limit(self, column: int, side: int, confidence: float, df: int) -> Any:
        """The coefficient's, below it or above."""
        critical = np.sqrt(chdtri(df, 1 - confidence))

        def excess(value: float) -> float:
            return float(np.sqrt(self.deviance(slice(column, column + 1), value)) - critical)

        inside = float(self.maximum.coefficients[column])
        # From an infinite estimate, the search starts where the ratio is moderate.
        outside = side + (np.clip(inside, -3, 3) if side * inside < 0 else inside)
        try:
            while excess(outside) < 0:
                if abs(outside) > _FARTHEST:
                    return np.float64(side * np.inf)
                inside = outside
                outside = outside + 2 * side
            return np.float64(brentq(excess, inside, outside, xtol=1e-9))
        except (newton.FitError, ValueError):
            return np.float64(np.nan)


def dispersion_of(
    likelihood: Likelihood, maximum: newton.Maximum, covariance: Covariance, variable: str, level: int | None
) -> float:
    """What a deviance is divided by, for one level of a variable or for them all.

    A survey's is its mean design effect, as in Rao and Scott's test, and more if the groups compared have heavy weights
    or few clusters. It is nan if one of them is a single cluster.
    """
    survey = covariance.survey
    own = likelihood.dispersion(maximum.coefficients)
    if survey is None:
        return own if level is None else 1.0
    information = likelihood.derivatives(maximum.coefficients)[2]
    informed = max(likelihood.design_matrix.width - maximum.flat.shape[1], 1)
    effect = max(float(np.sum(covariance.matrix * information)) / informed, 1.0)
    df = survey.df
    values = likelihood.design_matrix.terms[variable].values
    if isinstance(values, Categories):
        groups = [
            survey.take(values.codes == each) for each in (range(len(values.names)) if level is None else (0, level))
        ]
        effect = max(effect, *(float(each.copies @ each.weights**2 / (each.copies @ each.weights)) for each in groups))
        if survey.clusters is not None:
            df = min(df, *(each.used - 1 for each in groups))
    return float(effect * (stdtrit(df, 0.975) / ndtri(0.975)) ** 2)
