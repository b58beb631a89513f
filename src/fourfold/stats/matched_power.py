"""The power of a case-control study in matched sets, by Dupont's model.

`correlation` is that of exposure between a case and one of its controls. Given the case, the controls are independent,
which overstates the power of sets with several controls: see `alike_sets`.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import binom, ndtr, ndtri

from fourfold.model.message import msg
from fourfold.model.method import Method
from fourfold.stats.arrays import critical_z

DUPONT = Method("dupont", msg("Dupont's formula"), "Dupont 1988")


class MatchedSets(NamedTuple):
    """For one set: how far the case's exposure is from that expected with no effect, and its variances."""

    cases_exposed: Any
    excess: Any
    null_variance: Any
    variance: Any

    def power(self, n: Any, confidence: float) -> Any:
        reach = np.abs(self.excess) * np.sqrt(n) - critical_z(confidence) * np.sqrt(self.null_variance)
        return ndtr(reach / np.sqrt(self.variance))

    def size(self, power: float, confidence: float) -> float:
        reach = critical_z(confidence) * np.sqrt(self.null_variance) + ndtri(power) * np.sqrt(self.variance)
        return float((reach / self.excess) ** 2)


def matched_sets(controls_exposed: float, odds_ratio: Any, correlation: float, controls: int) -> MatchedSets:
    p0 = controls_exposed
    odds = np.asarray(odds_ratio, dtype=np.float64)[..., None]
    # The odds ratio that ignores the matching is w squared, where w^2 + pull * w = odds.
    pull = (odds - 1) * correlation
    far = (np.abs(pull) + np.sqrt(pull**2 + 4 * odds)) / 2
    w = np.where(pull > 0, odds / far, far)
    p1 = p0 * w**2 / (1 - p0 + p0 * w**2)
    q1 = (1 - p0) / (1 - p0 + p0 * w**2)
    if_exposed = np.minimum(p0 + correlation * (1 - p0) / w, 1)
    if_unexposed = np.maximum(p0 * (1 - correlation * w), 0)
    # Only sets with some people exposed and some not are informative.
    exposed = np.arange(1, controls + 1)
    unexposed = controls + 1 - exposed
    chances = p1 * binom(controls, exposed - 1) * if_exposed ** (exposed - 1) * (1 - if_exposed) ** unexposed
    chances += q1 * binom(controls, exposed) * if_unexposed**exposed * (1 - if_unexposed) ** (unexposed - 1)
    weights = chances * exposed * unexposed
    tilted = exposed * odds + unexposed
    return MatchedSets(
        p1[..., 0],
        np.sum(weights * (odds - 1) / (tilted * (controls + 1)), axis=-1),
        np.sum(weights, axis=-1) / (controls + 1) ** 2,
        np.sum(weights * odds / tilted**2, axis=-1),
    )


def alike_sets(controls_exposed: float, odds_ratio: float, correlation: float, controls: int) -> MatchedSets:
    """The same, if a set's controls are as alike as they are to their case, which Dupont's model leaves out.

    Some sets are wholly alike and tell nothing, and the rest are uncorrelated. Their shares give Dupont's pairs.
    """
    pair, plain_pair = (matched_sets(controls_exposed, odds_ratio, each, 1) for each in (correlation, 0.0))
    informative = pair.null_variance / plain_pair.null_variance
    _, *moments = matched_sets(controls_exposed, odds_ratio, 0.0, controls)
    return MatchedSets(pair.cases_exposed, *(informative * each for each in moments))
