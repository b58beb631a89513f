"""An estimate on its way to a result, and the ways that one measure's limits carry over to another."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fourfold.model.method import NO_INTERVAL, Method


@dataclass(frozen=True)
class Interval:
    """The numbers are NumPy floats or arrays, so that x/0 is infinite instead of an error."""

    value: Any
    lower: Any
    upper: Any
    method: Method
    through_infinity: Any = False

    def rising(self, function: Callable[[Any], Any]) -> "Interval":
        return replace(self, value=function(self.value), lower=function(self.lower), upper=function(self.upper))

    def falling(self, function: Callable[[Any], Any]) -> "Interval":
        return replace(self, value=function(self.value), lower=function(self.upper), upper=function(self.lower))

    def times(self, factor: Any) -> "Interval":
        return self.rising(lambda x: x * factor)

    def negated(self) -> "Interval":
        return self.falling(lambda x: 0.0 - x)  # not -x, which would leave a negative zero

    def reciprocal(self) -> "Interval":
        """1/x of a signed measure. If its limits span zero, the interval runs out through infinity."""
        flipped = self.falling(lambda x: np.divide(1.0, x + 0.0))
        return replace(flipped, through_infinity=(self.lower <= 0) & (self.upper >= 0))

    def clipped(self, least: float, most: float) -> "Interval":
        return replace(self, lower=np.clip(self.lower, least, most), upper=np.clip(self.upper, least, most))


def point(value: Any, method: Method = NO_INTERVAL) -> Interval:
    """A value with no limits."""
    value = np.asarray(value, dtype=np.float64)
    return Interval(value, value * np.nan, value * np.nan, method)
