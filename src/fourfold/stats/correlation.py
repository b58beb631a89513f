"""Pearson's and Spearman's correlations."""

from itertools import permutations
from typing import Any

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.method import Method, Tested
from fourfold.model.values import Test
from fourfold.stats.arrays import around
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
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    ranks: Floats = (np.cumsum(counts) - (counts - 1) / 2)[places]
    return ranks


def _unit_length(values: Floats) -> Floats:
    centred: Floats = values - values[0]
    centred /= np.abs(centred).max()
    centred -= centred.mean()
    centred /= np.linalg.norm(centred)
    return centred


def correlation(x: Floats, y: Floats, method: str, confidence: float) -> tuple[Interval, Tested]:
    """Three pairs give a value and a test; limits need four."""
    ranked, n = method == "spearman", x.size
    r = np.clip(_unit_length(_ranks(x) if ranked else x) @ _unit_length(_ranks(y) if ranked else y), -1, 1)
    r = np.sign(r) if abs(r) > 1 - 1e-15 else r
    error: Any = np.sqrt((1 + ranked * r * r / 2) / (n - 3)) if n > 3 and abs(r) < 1 else np.float64(np.nan)
    lower, upper = np.tanh(around(np.arctanh(r), error, confidence))
    test = t_test(r * np.sqrt((n - 2) / (1 - r * r)), n - 2, _T_TEST)
    if ranked and n <= _MOST_PERMUTED:
        every = np.array(list(permutations(_unit_length(_ranks(x)).tolist()))) @ _unit_length(_ranks(y))
        test = Test(np.nan, None, np.mean(np.abs(every) >= abs(r) - 1e-12), _PERMUTATION.name), _PERMUTATION
    return Interval(r, lower, upper, CORRELATIONS[method]), test
