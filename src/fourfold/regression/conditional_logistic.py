"""Conditional logistic regression, exact for any numbers of cases and controls in a set."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fourfold.data.columns.records import Records
from fourfold.errors import InputError
from fourfold.model.arrays import Floats, Indices, Mask
from fourfold.model.message import msg
from fourfold.regression.design_matrix import DesignMatrix
from fourfold.regression.likelihood import PerPerson
from fourfold.stats import newton

_LARGEST_SET = 5000
_MOST_WORK = 1e9
_VALUES_AT_ONCE = 1 << 20


def _alike(sets: Indices, case: Mask, terms: int) -> Iterator[tuple[Indices, int]]:
    """Sets of one size and number of cases, a few at a time: a row of each one's people, with the cases first."""
    order = np.lexsort((~case, sets))
    sizes = np.bincount(sets)
    cases = np.bincount(sets, case).astype(np.intp)
    starts = np.cumsum(sizes) - sizes
    for size, count in np.unique([sizes, cases], axis=1).T.tolist():
        if not 0 < count < size:
            continue
        firsts = starts[(sizes == size) & (cases == count)]
        step = _VALUES_AT_ONCE // ((count + 1) * terms**2) + 1
        for start in range(0, firsts.size, step):
            yield order[firsts[start : start + step, None] + np.arange(size)], count


def _over_choices(values: Floats, linear: Floats, cases: int) -> tuple[Floats, Floats, Floats]:
    """Over every way to choose the cases: the log of the total odds, and the mean and covariance of their values' sum.

    People are added one at a time, and each is either among the k chosen so far or not. Moments, unlike sums of
    products, cannot overflow.
    """
    sets, size, terms = values.shape
    log_total = np.full((cases + 1, sets), -np.inf)
    log_total[0] = 0
    mean = np.zeros((cases + 1, sets, terms))
    covariance = np.zeros((cases + 1, sets, terms, terms))
    for person in range(size):
        least, most = max(1, cases - (size - 1 - person)), min(person + 1, cases)
        these = slice(least, most + 1)
        fewer = slice(least - 1, most)
        with_them = log_total[fewer] + linear[:, person]
        log_total[these] = np.logaddexp(log_total[these], with_them)
        chance = np.exp(with_them - log_total[these])[..., None]
        gap = mean[fewer] + values[:, person] - mean[these]
        spread = ((1 - chance) * gap)[..., None] * gap[..., None, :]
        covariance[these] += chance[..., None] * (covariance[fewer] - covariance[these] + spread)
        mean[these] += chance * gap
    return log_total[cases], mean[cases], covariance[cases]


class ConditionalLogistic(PerPerson):
    """A set's score is given to one of its cases."""

    def __init__(self, design_matrix: DesignMatrix, records: Records) -> None:
        super().__init__(design_matrix, records)
        assert records.pairs
        is_case = records.each_person(records.outcome) > 0
        sets = records.each_person(records.pairs.codes)
        _check_work(np.bincount(sets), np.bincount(sets, is_case), design_matrix.width)
        self._values = self.people.dense()
        self._groups = list(_alike(sets, is_case, design_matrix.width))

    def _at(self, coefficients: Floats) -> tuple[float, Floats, Floats]:
        """The log likelihood, each person's score, and the information."""
        total = 0.0
        scores = np.zeros_like(self._values)
        information = np.zeros((coefficients.size, coefficients.size))
        for people, cases in self._groups:
            values = self._values[people] - self._values[people[:, :1]]
            linear = values @ coefficients
            log_total, mean, covariance = _over_choices(values, linear, cases)
            scores[people[:, 0]] = values[:, :cases].sum(axis=1) - mean
            total += linear[:, :cases].sum() - log_total.sum()
            information += covariance.sum(axis=0)
        return total, scores, information

    def check_rank(self) -> None:
        newton.check_rank(self.derivatives(self.start())[2])

    def derivatives(self, coefficients: Floats) -> tuple[float, Floats, Floats]:
        total, scores, information = self._at(coefficients)
        return total, scores.sum(axis=0), information

    def scores(self, coefficients: Floats) -> Floats:
        return self.by_entry(self._at(coefficients)[1])


def _check_work(sizes: NDArray[Any], cases: NDArray[Any], terms: int) -> None:
    if sizes.max() > _LARGEST_SET or sizes @ np.minimum(cases, sizes - cases) * (terms + 1) ** 2 > _MOST_WORK:
        fault = msg(
            "The sets are too large for conditional logistic regression: one has {size:,} people. With sets like "
            "that, use `design=case-control`, and `adjust` for what they were matched on."
        )
        raise InputError(fault.given(size=sizes.max()), "pair")
