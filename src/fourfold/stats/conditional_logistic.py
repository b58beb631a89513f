"""Conditional logistic regression, exact for any numbers of cases and controls in a set."""

from collections.abc import Iterator

import numpy as np

from fourfold.model.arrays import Floats, Indices, Mask
from fourfold.model.message import msg
from fourfold.model.method import Method
from fourfold.stats import newton
from fourfold.stats.regression import Fit

CONDITIONAL = Method("conditional-logistic", msg("conditional logistic regression"), "Breslow and Day 1980")
_VALUES_AT_ONCE = 1 << 20


def _alike(sets: Indices, case: Mask, terms: int) -> Iterator[tuple[Indices, int]]:
    """Sets of one size and number of cases, a few at a time: a row of each one's people, with the cases first."""
    order = np.lexsort((~case, sets))
    sizes, cases = np.bincount(sets), np.bincount(sets, case).astype(np.intp)
    starts = np.cumsum(sizes) - sizes
    for size, count in np.unique([sizes, cases], axis=1).T.tolist():
        firsts, step = starts[(sizes == size) & (cases == count)], _VALUES_AT_ONCE // ((count + 1) * terms**2) + 1
        for start in range(0, firsts.size if 0 < count < size else 0, step):
            yield order[firsts[start : start + step, None] + np.arange(size)], count


def _over_choices(values: Floats, linear: Floats, cases: int) -> tuple[Floats, Floats, Floats]:
    """Over every way to choose the cases: the log of the total odds, and the mean and covariance of their values' sum.

    People are added one at a time, and each is either among the k chosen so far or not. Moments, unlike sums of
    products, cannot overflow.
    """
    sets, size, terms = values.shape
    log_total = np.full((cases + 1, sets), -np.inf)
    log_total[0] = 0
    mean, covariance = np.zeros((cases + 1, sets, terms)), np.zeros((cases + 1, sets, terms, terms))
    for person in range(size):
        least, most = max(1, cases - (size - 1 - person)), min(person + 1, cases)
        these, fewer = slice(least, most + 1), slice(least - 1, most)
        with_them = log_total[fewer] + linear[:, person]
        log_total[these] = np.logaddexp(log_total[these], with_them)
        chance, gap = np.exp(with_them - log_total[these])[..., None], mean[fewer] + values[:, person] - mean[these]
        spread = ((1 - chance) * gap)[..., None] * gap[..., None, :]
        covariance[these] += chance[..., None] * (covariance[fewer] - covariance[these] + spread)
        mean[these] += chance * gap
    return log_total[cases], mean[cases], covariance[cases]


def conditional_logistic(design: Floats, case: Mask, sets: Indices) -> Fit:
    """The design has no intercept, and a row for each person. A set's influence is given to one of its cases."""
    groups = list(_alike(sets, case, design.shape[1]))
    scores = np.zeros_like(design)

    def derivatives(coefficients: Floats) -> tuple[float, Floats, Floats]:
        total, information = 0.0, np.zeros((coefficients.size,) * 2)
        for people, cases in groups:
            values = design[people] - design[people[:, :1]]
            linear = values @ coefficients
            log_total, mean, covariance = _over_choices(values, linear, cases)
            scores[people[:, 0]] = values[:, :cases].sum(axis=1) - mean
            total += linear[:, :cases].sum() - log_total.sum()
            information += covariance.sum(axis=0)
        return total, scores.sum(axis=0), information

    start = np.zeros(design.shape[1])
    newton.check_rank(derivatives(start)[2])
    coefficients, covariance = newton.maximise(derivatives, design, start, 0)
    return Fit(coefficients, covariance, CONDITIONAL, lambda: scores @ covariance)
