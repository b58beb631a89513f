"""Two shares compared as if each came from a simple sample of its effective size.

Each share gets skew-corrected score limits, which hold with a handful of events and with none. MOVER combines them.
The ratio's limits exclude 1 exactly when the difference's exclude 0, so one test serves both.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.special import chdtrc

from fourfold.model.message import msg
from fourfold.model.method import Method, Tested
from fourfold.model.values import Test
from fourfold.stats import quotient
from fourfold.stats.arrays import critical_z
from fourfold.stats.interval import Interval
from fourfold.stats.skew_corrected import lower_odds

SCORE = Method(
    "effective-score",
    msg("skew-corrected score limits on the effective sample size"),
    "Laud 2017",
    is_small_sample=True,
)
MOVER = Method("effective-mover", msg("MOVER on effective sample sizes"), "Zou and Donner 2008", is_small_sample=True)
MOVER_TEST = replace(MOVER, label=msg("the test that goes with the MOVER limits"))
_FARTHEST_Z = 37.0  # past which a p-value underflows
_ROUNDS = 5
_STEPS = 256


class Share(NamedTuple):
    value: float
    size: float

    def at(self, z: Any) -> Interval:
        events = np.float64(self.value * self.size)
        rest = np.float64(self.size - events)
        odds = lower_odds(events, rest, z)
        odds_against = lower_odds(rest, events, z)
        lower = np.minimum(odds / (1 + odds), self.value)
        upper = np.maximum(1 / (1 + odds_against), self.value)
        return Interval(np.float64(self.value), lower, upper, SCORE)

    def limits(self, confidence: float) -> Interval:
        return self.at(critical_z(confidence))


def effective_size(share: float, variance: float, otherwise: float) -> float:
    """That of the simple sample which would have this variance. A share of 0 or 1 has no variance to go by."""
    return share * (1 - share) / variance if 0 < share < 1 and variance > 0 else otherwise


def _least_ratio(top: Interval, bottom: Interval) -> Any:
    spread = top.lower * (2 * top.value - top.lower)
    product = top.value * bottom.value
    # As a sum of terms that cannot be negative. The usual difference can round to below 0.
    root = np.sqrt((bottom.value * (top.value - top.lower)) ** 2 + spread * (bottom.upper - bottom.value) ** 2)
    return np.where(spread > 0, spread / (product + root), 0.0)


def mover_ratio(top: Interval, bottom: Interval) -> Interval:
    """Of two independent estimates that cannot be negative (Donner and Zou)."""
    return Interval(top.value / bottom.value, _least_ratio(top, bottom), 1 / _least_ratio(bottom, top), MOVER)


class TwoShares(NamedTuple):
    first: Share
    second: Share

    def _difference(self, z: Any) -> Interval:
        return replace(quotient.difference(self.first.at(z), self.second.at(z)), method=MOVER)

    def _ratio(self, z: Any) -> Interval:
        return mover_ratio(self.first.at(z), self.second.at(z))

    def difference(self, confidence: float) -> Interval:
        return self._difference(critical_z(confidence))

    def ratio(self, confidence: float) -> Interval:
        return self._ratio(critical_z(confidence))

    def z(self, value: float, *, of_ratio: bool) -> float:
        """The normal deviate at which a limit is this value. It is positive if the estimate is above it."""
        return _z_reaching(self._ratio if of_ratio else self._difference, value)

    def test(self, ratio: float = 1.0) -> Tested:
        statistic = self.z(ratio, of_ratio=True) ** 2
        return Test(statistic, 1, chdtrc(1, statistic), MOVER_TEST.name), MOVER_TEST


def _z_reaching(limits: Callable[[Any], Interval], value: float) -> float:
    """Limits widen with z, so each round narrows the search to one step of a grid."""
    low, high = 0.0, _FARTHEST_Z
    for _ in range(_ROUNDS):
        grid = np.linspace(low, high, _STEPS + 1)
        found = limits(grid)
        excluded = int(np.logical_and.accumulate((found.lower > value) | (found.upper < value)).sum())
        low, high = grid[max(excluded - 1, 0)], grid[min(excluded, _STEPS)]
    return float(np.copysign(low, found.value - value))
