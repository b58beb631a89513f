"""What a family of models must offer for `fit_model` to fit it."""

from abc import ABC, abstractmethod

import numpy as np

from fourfold.data.columns.records import Records
from fourfold.model.arrays import Floats
from fourfold.regression.design_matrix import DesignMatrix


class Likelihood(ABC):
    """That of some records, weighted as their survey says. An *entry* is a row of the design matrix."""

    df: float = np.inf  # of its variance, if that is estimated
    scale: float = 1.0  # of the outcome, in which the coefficients count

    def __init__(self, design_matrix: DesignMatrix, records: Records) -> None:
        self.design_matrix = design_matrix
        self.records = records

    def start(self) -> Floats:
        return np.zeros(self.design_matrix.width)

    @abstractmethod
    def check_rank(self) -> None:
        """Raise a FitError for the first column that the others determine."""

    @abstractmethod
    def derivatives(self, coefficients: Floats) -> tuple[float, Floats, Floats]:
        """The log likelihood, the score and the information."""

    @abstractmethod
    def scores(self, coefficients: Floats) -> Floats:
        """What each entry adds to the score."""

    def covariance(self, coefficients: Floats, inverse_information: Floats) -> Floats:
        """Of the coefficients, if people are independent and have no weights."""
        return inverse_information

    def residuals(self, coefficients: Floats) -> tuple[Floats, Floats]:
        """Each entry's, and its weight in the information. A family that takes a survey's design must have them."""
        raise NotImplementedError

    def dispersion(self, coefficients: Floats) -> float:
        """A residual's variance, as a multiple of that weight."""
        return 1.0


class PerPerson(Likelihood):
    """A likelihood that needs a row for each person, and so has them in `people`."""

    def __init__(self, design_matrix: DesignMatrix, records: Records) -> None:
        super().__init__(design_matrix, records)
        entries = records.each_person(np.arange(len(design_matrix)))
        self.people = design_matrix if entries.size == len(design_matrix) else design_matrix.take(entries)

    def by_entry(self, values: Floats) -> Floats:
        """People's values, added up."""
        if self.people is self.design_matrix:
            return values
        frequency = self.records.frequency
        return np.add.reduceat(values, (np.cumsum(frequency) - frequency).astype(np.intp))
