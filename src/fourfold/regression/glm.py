"""Generalised linear models: logistic, Poisson and least squares."""

from abc import abstractmethod
from typing import ClassVar

import numpy as np
from scipy.special import expit, logit

from fourfold.data.columns.records import Records
from fourfold.model.arrays import Floats
from fourfold.regression.design_matrix import DesignMatrix
from fourfold.regression.likelihood import Likelihood
from fourfold.stats import newton


class GeneralisedLinear(Likelihood):
    """A model with its canonical link, of each entry's `events` among its `sizes`."""

    link: ClassVar[np.ufunc]
    mean: ClassVar[np.ufunc]  # the inverse of the link

    def __init__(self, design_matrix: DesignMatrix, records: Records) -> None:
        super().__init__(design_matrix, records)
        self.events = records.weighted_by_survey(records.outcome)
        self.sizes = records.weighted_by_survey(records.frequency)

    @staticmethod
    @abstractmethod
    def variance(mean: Floats) -> Floats:
        """Of one person or one unit of time. It is also the slope of `mean`."""

    @abstractmethod
    def at(self, linear: Floats, rows: slice = slice(None)) -> tuple[float, Floats, Floats]:
        """The log likelihood of these rows, their residuals, and their variances."""

    def start(self) -> Floats:
        intercept = self.link(self.events.sum() / self.sizes.sum())
        if not np.isfinite(intercept):
            raise newton.FitError("separated", 0)
        return np.append(intercept, np.zeros(self.design_matrix.width - 1))

    def check_rank(self) -> None:
        newton.check_rank(self.design_matrix.cross_product(np.ones(len(self.design_matrix))))

    def derivatives(self, coefficients: Floats) -> tuple[float, Floats, Floats]:
        total = 0.0
        score = np.zeros(coefficients.size)
        information = np.zeros((coefficients.size, coefficients.size))
        for rows, block in self.design_matrix.blocks():
            own, residuals, variances = self.at(block @ coefficients, rows)
            total += own
            score += block.column_sums(residuals)
            information += block.cross_product(variances)
        return total, score, information

    def residuals(self, coefficients: Floats) -> tuple[Floats, Floats]:
        return self.at(self.design_matrix @ coefficients)[1:]

    def scores(self, coefficients: Floats) -> Floats:
        scores = self.design_matrix.dense()
        scores *= self.residuals(coefficients)[0][:, None]
        return scores


class Logistic(GeneralisedLinear):
    link = logit
    mean = expit

    @staticmethod
    def variance(mean: Floats) -> Floats:
        return mean * (1 - mean)

    def at(self, linear: Floats, rows: slice = slice(None)) -> tuple[float, Floats, Floats]:
        cases = self.events[rows]
        people = self.sizes[rows]
        odds = np.exp(linear)
        spared = 1 / (1 + odds)  # 1 - risk would lose its digits near 1
        risk = odds * spared
        total = cases @ linear + people @ np.log(spared)
        return float(total), cases * spared - (people - cases) * risk, people * risk * spared


class Firth(Logistic):
    """The likelihood times Jeffreys's prior, whose maximum is finite even where the outcomes are separated."""

    def start(self) -> Floats:
        return np.zeros(self.design_matrix.width)

    def derivatives(self, coefficients: Floats) -> tuple[float, Floats, Floats]:
        total, score, information = super().derivatives(coefficients)
        sign, log_determinant = np.linalg.slogdet(information)
        if not sign > 0:
            return -np.inf, score, information
        risk = expit(self.design_matrix @ coefficients)
        spreads = self.design_matrix.quadratic_forms(np.asarray(np.linalg.inv(information), float))
        leverage = self.sizes * risk * (1 - risk) * spreads
        # The penalty acts like half a case and half a non-case for each unit of leverage.
        score += self.design_matrix.column_sums(leverage * (0.5 - risk))
        information += self.design_matrix.cross_product(leverage * risk * (1 - risk))
        return total + log_determinant / 2, score, information


class Linear(GeneralisedLinear):
    """Least squares. The outcome is centred and scaled, so that the solver's tolerances suit any unit."""

    link = mean = np.positive

    def __init__(self, design_matrix: DesignMatrix, records: Records) -> None:
        super().__init__(design_matrix, records)
        centred = records.outcome - np.average(records.outcome, weights=self.sizes)
        self.scale = float(np.abs(centred).max()) or 1.0
        self.values = centred / self.scale
        self.events = self.values * self.sizes
        self.df = float(records.frequency.sum()) - design_matrix.width

    @staticmethod
    def variance(mean: Floats) -> Floats:
        return np.ones_like(mean)

    def at(self, linear: Floats, rows: slice = slice(None)) -> tuple[float, Floats, Floats]:
        errors = self.values[rows] - linear
        return float(-self.sizes[rows] @ errors**2 / 2), self.sizes[rows] * errors, self.sizes[rows]

    def unexplained(self, coefficients: Floats) -> float:
        """The residual sum of squares."""
        return -2 * self.at(self.design_matrix @ coefficients)[0]

    def dispersion(self, coefficients: Floats) -> float:
        return float(self.unexplained(coefficients) / self.sizes.sum() * self.records.frequency.sum() / self.df)

    def covariance(self, coefficients: Floats, inverse_information: Floats) -> Floats:
        return inverse_information * self.dispersion(coefficients)


class LogLinear(GeneralisedLinear):
    link = np.log
    mean = np.exp

    @staticmethod
    def variance(mean: Floats) -> Floats:
        return mean

    def at(self, linear: Floats, rows: slice = slice(None)) -> tuple[float, Floats, Floats]:
        events = self.events[rows]
        expected = self.sizes[rows] * np.exp(linear)
        return float(events @ linear - expected.sum()), events - expected, expected


class Poisson(LogLinear):
    def __init__(self, design_matrix: DesignMatrix, records: Records) -> None:
        super().__init__(design_matrix, records)
        time = records.weighted_by_survey(records.time)
        self.sizes = np.maximum(time, 1e-13 * time.mean())  # an event at time zero still counts


class RobustPoisson(LogLinear):
    """Poisson regression of a yes/no outcome, with the sandwich variance summed over people rather than entries."""

    def dispersion(self, coefficients: Floats) -> float:
        """A risk p has the variance p(1 - p), where a Poisson count would have p."""
        return float(1 - self.events.sum() / self.sizes.sum())

    def covariance(self, coefficients: Floats, inverse_information: Floats) -> Floats:
        risk = np.exp(self.design_matrix @ coefficients)
        squares = self.design_matrix.cross_product(self.events * (1 - risk) ** 2 + (self.sizes - self.events) * risk**2)
        return inverse_information @ squares @ inverse_information
