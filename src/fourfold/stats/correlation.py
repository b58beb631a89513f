"""Pearson's and Spearman's correlations."""

from itertools import permutations
from typing import Any

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.method import Method, Tested
from fourfold.model.values import Test
from fourfold.stats.arrays import around
from fourfold.stats.distribution import Distribution
from fourfold.stats.interval import Interval
from fourfold.stats.means import t_test

CORRELATIONS = {
    "pearson": Method("pearson", msg("Pearson's correlation, by Fisher's z"), "Fisher 1921"),
    "spearman": Method("spearman", msg("Spearman's correlation, by Bonett and Wright's z"), "Bonett and Wright 2000"),
}
_PERMUTATION = Method("permutation", msg("exact permutation test"))
_MOST_PERMUTED = 9  # with so few ranks, the t test is far too bold
_T_TEST = Method("t", msg("t test"), "Fisher 1921")


def _ranks(values: Floats) -> Floats:
    return Distribution.of(values).ranks_of(values)


def _unit_length(values: Floats) -> Floats:
    centred: Floats = values - values[0]
    centred /= np.abs(centred).max()
    centred -= centred.mean()
    centred /= np.linalg.norm(centred)
    return centred


def correlation(x: Floats, y: Floats, method: str, confidence: float) -> tuple[Interval, Tested]:
    """Three pairs give a value and a test; limits need four."""
    ranked = method == "spearman"
    n = x.size
    if ranked:
        x, y = _ranks(x), _ranks(y)
    x, y = _unit_length(x), _unit_length(y)
    r = np.clip(x @ y, -1, 1)
    r = np.sign(r) if abs(r) > 1 - 1e-15 else r
    widening = 1 + r * r / 2 if ranked else 1
    error: Any = np.sqrt(widening / (n - 3)) if n > 3 and abs(r) < 1 else np.float64(np.nan)
    lower, upper = np.tanh(around(np.arctanh(r), error, confidence))
    test = t_test(r * np.sqrt((n - 2) / (1 - r * r)), n - 2, _T_TEST)
    if ranked and n <= _MOST_PERMUTED:
        every = np.array(list(permutations(x.tolist()))) @ y
        test = Test(np.nan, None, np.mean(np.abs(every) >= abs(r) - 1e-12), _PERMUTATION.name), _PERMUTATION
    return Interval(r, lower, upper, CORRELATIONS[method]), test
