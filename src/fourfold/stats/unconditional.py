"""Exact tests that fix only the groups' sizes. Each returns nan for a statistic, and the p-value."""

from collections.abc import Callable

import numpy as np

from fourfold.model.arrays import Floats, Mask
from fourfold.stats.arrays import one_by_one
from fourfold.stats.chi_squared import StatisticAndP
from fourfold.stats.nuisance import binomial, log_choices, supremum

_TIE = 1e-10  # just beyond the rounding error of a Fisher p-value from log factorials


def barnard(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> StatisticAndP:
    """Counts the tables whose pooled z is at least as large in size."""
    return _for_each_table(_barnard, x1, n1, x0, n0)


def boschloo(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> StatisticAndP:
    """Counts the tables whose one-sided Fisher p is no larger, and doubles the smaller side."""
    return _for_each_table(_boschloo, x1, n1, x0, n0)


def _for_each_table(
    test: Callable[[int, int, int, int], float], x1: Floats, n1: Floats, x0: Floats, n0: Floats
) -> StatisticAndP:
    # The smaller group goes first, since its size is the width of the work.
    table = np.where(n1 <= n0, [x1, n1, x0, n0], [x0, n0, x1, n1])
    return np.full_like(x1, np.nan), np.minimum(one_by_one(test, *table), 1.0)


def _barnard(x1: int, n1: int, x0: int, n0: int) -> float:
    if x1 * n0 == x0 * n1:
        return 1.0
    total = n1 + n0
    cases = np.arange(total + 1.0)[:, None]
    # One division of whole numbers that floats hold exactly, so tables that tie get the very same float.
    statistic = (np.arange(n1 + 1.0) * total - cases * n1) ** 2 / np.maximum(cases * (total - cases), 1)
    return _greatest_probability(_given_cases(n1, n0), statistic >= statistic[x1 + x0, x1])


def _boschloo(x1: int, n1: int, x0: int, n0: int) -> float:
    def one_sided(chances: Floats, count: int) -> float:
        fisher = chances.cumsum(axis=1)
        return _greatest_probability(chances, fisher <= fisher[x1 + x0, count] * (1 + _TIE))

    chances = _given_cases(n1, n0)
    return 2 * min(one_sided(chances, x1), one_sided(chances[:, ::-1], n1 - x1))


def _given_cases(n1: int, n0: int) -> Floats:
    """Hypergeometric probabilities: a row for each total of cases, and a column for the first group's."""
    none = np.full(n1, -np.inf)
    second = np.lib.stride_tricks.sliding_window_view(np.concatenate([none, log_choices(n0), none]), n1 + 1)[:, ::-1]
    return np.asarray(np.exp(log_choices(n1) + second - log_choices(n1 + n0)[:, None]))


def _greatest_probability(chances: Floats, extreme: Mask) -> float:
    total = len(chances) - 1
    weights = chances.sum(axis=1, where=extreme)
    return supremum(lambda p, q: np.einsum("ij,j", binomial(total, p, q), weights), total)
