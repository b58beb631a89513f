"""Tests on ranks. Each is the normal or chi-squared approximation, corrected for ties."""

from collections.abc import Sequence

import numpy as np
from scipy.special import chdtrc, ndtr

from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.method import Method, Tested
from fourfold.model.values import Test
from fourfold.stats.auc import MANN_WHITNEY, with_limits
from fourfold.stats.distribution import Distribution
from fourfold.stats.interval import Interval

KRUSKAL_WALLIS = Method("kruskal-wallis", msg("Kruskal-Wallis test"), "Kruskal and Wallis 1952")
SIGNED_RANK = Method("wilcoxon", msg("Wilcoxon's signed-rank test"), "Wilcoxon 1945")


def _corrected_z_test(excess: float, variance: float, method: Method) -> Tested:
    z = np.sign(excess) * max(abs(excess) - 0.5, 0) / np.sqrt(variance) if variance else 0.0
    return Test(z, None, 2 * ndtr(-abs(z)), method.name), method


def among_groups(groups: Sequence[Distribution], whole: Distribution) -> Tested:
    """Mann and Whitney's for two groups, with z above 0 if the second is the higher; else Kruskal and Wallis's."""
    middle = (whole.size + 1) / 2
    variance = float(whole.counts @ (whole.midranks - middle) ** 2 / (whole.size - 1))
    sizes = np.array([each.size for each in groups])
    later = [each.counts @ (whole.ranks_of(each.values) - middle) for each in groups[1:]]
    excesses = np.array([-sum(later), *later])
    if len(groups) == 2:
        return _corrected_z_test(excesses[1], variance * sizes.prod() / whole.size, MANN_WHITNEY)
    statistic = np.sum(excesses**2 / sizes) / variance if variance else 0.0
    return Test(statistic, len(later), chdtrc(len(later), statistic), KRUSKAL_WALLIS.name), KRUSKAL_WALLIS


def _placements(group: Distribution, other: Distribution) -> Distribution:
    """The share of the other group that is below each of its people, with ties as halves."""
    below = np.append(0, other.cumulative)
    under = below[np.searchsorted(other.values, group.values, "left")]
    up_to = below[np.searchsorted(other.values, group.values, "right")]
    return Distribution((under + up_to) / (2 * other.size), group.counts)


def chance_higher(first: Distribution, second: Distribution, confidence: float) -> Interval:
    """That someone of the first group has the higher value, which is the AUC."""
    own = _placements(first, second)
    other = _placements(second, first)
    return with_limits(own.mean, own.sd**2 / own.size + other.sd**2 / other.size, own.size, other.size, confidence)


def signed_rank(differences: Floats, counts: Floats) -> Tested:
    """Differences of zero are dropped."""
    counts = counts[differences != 0]
    differences = differences[differences != 0]
    ranks = Distribution.of(np.abs(differences), counts).ranks_of(np.abs(differences))
    return _corrected_z_test(counts @ (ranks * np.sign(differences)) / 2, counts @ ranks**2 / 4, SIGNED_RANK)
