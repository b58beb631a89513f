"""The power of two-group comparisons, and the size or effect that reaches a power.

Power is the chance of rejecting in the true direction, in a two-sided test. `allocation` is the comparison group's
size for each member of the first group.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.method import Method
from fourfold.stats.arrays import critical_z
from fourfold.stats.means import below
from fourfold.stats.roots import find_roots

DIRECTIONS = ("higher", "lower")

T_TEST = Method("noncentral-t", msg("the noncentral t distribution"), "Cohen 1988")
SCHOENFELD = Method("schoenfeld", msg("Schoenfeld's formula"), "Schoenfeld 1983")
NORMAL = Method("normal", msg("the normal approximation"), "Cochran 1977")


@dataclass(frozen=True, kw_only=True)
class Formula(Method):
    """A formula for two proportions, by whether it pools the variance with and without an effect."""

    pools_null: bool
    pools_effect: bool
    corrects: bool = False

    def spreads(self, p1: Any, p0: Any, allocation: float) -> tuple[Any, Any]:
        """The standard deviation of the difference for one person in the first group, without and with the effect."""
        mean = (p1 + allocation * p0) / (1 + allocation)
        pooled = np.sqrt(mean * (1 - mean) * (1 + 1 / allocation))
        apart = np.sqrt(p1 * (1 - p1) + p0 * (1 - p0) / allocation)
        return pooled if self.pools_null else apart, pooled if self.pools_effect else apart

    def correction(self, allocation: float) -> float:
        return (1 + 1 / allocation) / 2 if self.corrects else 0.0

    def power(self, n: Any, p1: Any, p0: Any, allocation: float, confidence: float) -> Any:
        null, effect = self.spreads(p1, p0, allocation)
        gap = np.abs(p1 - p0) - self.correction(allocation) / n
        return ndtr((gap * np.sqrt(n) - critical_z(confidence) * null) / effect)

    def power_by_t(self, n: Any, p1: Any, p0: Any, allocation: float, confidence: float, df: Any) -> Any:
        """When the variance is estimated from a few clusters. `n` is the size that they are worth."""
        null, effect = self.spreads(p1, p0, allocation)
        shift = (np.abs(p1 - p0) - self.correction(allocation) / n) * np.sqrt(n) / effect
        return _t_power(shift, df, confidence, null / effect)

    def size(self, power: float, p1: float, p0: float, allocation: float, confidence: float) -> float:
        """Unrounded, and in the first group."""
        null, effect = self.spreads(p1, p0, allocation)
        gap = np.abs(p1 - p0)
        reach = critical_z(confidence) * null + ndtri(power) * effect
        return float(((reach + np.sqrt(reach**2 + 4 * gap * self.correction(allocation))) / (2 * gap)) ** 2)


FORMULAS = {
    formula.name: formula
    for formula in (
        Formula("fleiss", msg("Fleiss's formula"), "Fleiss 2003", pools_null=True, pools_effect=False),
        Formula(
            "fleiss-corrected",
            msg("Fleiss's formula with a continuity correction"),
            "Fleiss 2003",
            pools_null=True,
            pools_effect=False,
            corrects=True,
        ),
        Formula("kelsey", msg("Kelsey's formula"), "Kelsey 1996", pools_null=True, pools_effect=True),
        Formula("unpooled", msg("the unpooled normal formula"), "Chow 2008", pools_null=False, pools_effect=False),
    )
}


def _t_power(shift: Any, df: Any, confidence: float, widening: Any = 1.0) -> Any:
    df = np.minimum(df, 1e8)
    return 1 - below(-stdtrit(df, (1 - confidence) / 2) * widening, df, np.minimum(shift, 1e4))


def power_for_means(n: Any, standardised: Any, allocation: float, confidence: float, df: Any = None) -> Any:
    """`df` is for people in clusters, and `n` is then the size that they are worth."""
    shift = np.abs(standardised) * np.sqrt(n / (1 + 1 / allocation))
    return _t_power(shift, n * (1 + allocation) - 2 if df is None else df, confidence)


def power_for_hazards(events: Any, hazard_ratio: Any, allocation: float, confidence: float) -> Any:
    return ndtr(np.abs(np.log(hazard_ratio)) * np.sqrt(events * allocation) / (1 + allocation) - critical_z(confidence))


def power_for_rare_events(events: float, hazard_ratio: float, allocation: float, confidence: float) -> float:
    """The log-rank test's power if the groups keep their sizes, so that the events split as a binomial does."""
    null, true = 1 / (1 + allocation), hazard_ratio / (hazard_ratio + allocation)
    reach = abs(true - null) * np.sqrt(events) - critical_z(confidence) * np.sqrt(null * (1 - null))
    return float(ndtr(reach / np.sqrt(true * (1 - true))))


def normal_size_for_means(power: float, standardised: float, allocation: float, confidence: float) -> float:
    return float(((critical_z(confidence) + ndtri(power)) / standardised) ** 2 * (1 + 1 / allocation))


def events_for_hazards(power: float, hazard_ratio: float, allocation: float, confidence: float) -> float:
    return normal_size_for_means(power, math.log(hazard_ratio), allocation, confidence) * (1 + allocation)


def smallest_size(power_at: Callable[[float], Any], power: float, least: int, most: int) -> int | None:
    """The least whole size that has the power, by bisection; None if even the most falls short."""
    if not power_at(most) >= power:
        return None
    return bisect_left(range(most), True, least, key=lambda size: power_at(size) >= power) if least < most else most


def sizes_for_curve(power_at: Callable[[Floats], Any], power: float, least: Floats, most: float) -> Floats:
    """Many sizes at once, as closely as a figure needs; nan where even the most falls short."""
    low, high = least, np.full_like(least, most)
    is_reached = power_at(high) >= power
    for _ in range(16):
        middle = np.sqrt(low * high)
        is_enough = power_at(middle) >= power
        low = np.where(is_enough, low, middle)
        high = np.where(is_enough, middle, high)
    return np.where(is_reached, high, np.nan)


def smallest_effect(power_at: Callable[[Floats], Any], power: float, most: float) -> float | None:
    """The least effect up to `most` that has the power. Power need not keep rising, so a scan comes first."""
    tried = most * np.append(np.geomspace(1e-30, 0.01, 300), np.linspace(0.011, 1, 300))
    enough = np.flatnonzero(power_at(tried) >= power)
    if not enough.size or not enough[0]:
        return None
    low, high = np.log(tried[enough[0] - 1 : enough[0] + 1])

    def equation(log_effect: Floats) -> tuple[Floats, None]:
        return ndtri(power_at(np.exp(log_effect))) - ndtri(power), None

    return float(np.exp(find_roots(equation, np.array([high]), low=low, high=high)[0]))


def size_for_margin(variance: float, margin: float, population: float | None, confidence: float) -> float:
    """`variance` is one person's, times any design effect."""
    unlimited = variance * (critical_z(confidence) / margin) ** 2
    return unlimited if population is None else unlimited * population / (unlimited + population - 1)


def margin_for_size(variance: float, n: Any, population: float | None, confidence: float) -> Any:
    unsampled = 1 if population is None else np.maximum(population - n, 0) / (population - 1)
    return critical_z(confidence) * np.sqrt(variance * unsampled / n)


def rounded_up(size: float) -> int:
    return math.ceil(size * (1 - 1e-14))


def completing(enrolled: float, dropout: float) -> int:
    return math.floor(enrolled * (1 - dropout) * (1 + 1e-14))
