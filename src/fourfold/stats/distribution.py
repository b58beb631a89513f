"""A measurement's distribution, as its distinct values in order and the people who have each."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.stats.arrays import critical_t
from fourfold.stats.means import Summary

QUARTILES = (0.25, 0.5, 0.75)
_MOST_FAR = 5  # people
_FAR = 5  # standard deviations
_BY_CHANCE = 0.001  # that anyone in a normal sample is so far


@dataclass(frozen=True)
class Distribution:
    values: Floats
    counts: Floats

    @classmethod
    def of(cls, values: Floats, counts: Floats | None = None) -> "Distribution":
        """Without `counts`, each value is one person's. A nan is left out."""
        if counts is None:
            ordered = np.sort(values)
        else:
            order = np.argsort(values)
            ordered = values[order]
            counts = counts[order]
        known = int(np.searchsorted(ordered, np.nan))
        if not known:
            return cls(np.empty(0), np.empty(0))
        is_new = np.append(True, ordered[1:known] != ordered[: known - 1])
        if is_new.all():
            return cls(ordered[:known], np.ones(known) if counts is None else counts[:known])
        starts = np.flatnonzero(is_new)
        sizes = np.diff(starts, append=known) if counts is None else np.add.reduceat(counts[:known], starts)
        return cls(ordered[starts], sizes.astype(np.float64))

    @cached_property
    def cumulative(self) -> Floats:
        return np.cumsum(self.counts)

    @property
    def size(self) -> float:
        return float(self.cumulative[-1]) if self.values.size else 0.0

    @cached_property
    def mean(self) -> float:
        if not self.values.size:
            return np.nan
        middle = self.values[self.values.size // 2]  # so that one value alone is its own mean, to the last digit
        return float(middle + self.counts @ (self.values - middle) / self.size)

    @cached_property
    def squares(self) -> float:
        """The sum of the squared deviations from the mean."""
        return float(self.counts @ (self.values - self.mean) ** 2)

    @property
    def sd(self) -> float:
        return float(np.sqrt(self.squares / (self.size - 1))) if self.size > 1 else np.nan

    @property
    def summary(self) -> Summary:
        return self.mean, self.sd, self.size

    @property
    def skewness(self) -> float:
        if not self.squares:
            return 0.0
        scores = (self.values - self.mean) / np.sqrt(self.squares / self.size)
        return float(self.counts @ (scores * scores * scores) / self.size)

    @property
    def is_skewed(self) -> bool:
        """The skewness is beyond 1, and beyond twice its standard error."""
        return bool(self.size and abs(self.skewness) > max(1, 2 * np.sqrt(6 / self.size)))

    def quantiles(self, shares: Sequence[float] = QUARTILES) -> Floats:
        """By linear interpolation, as NumPy and R do unasked."""
        if not self.values.size:
            return np.full(len(shares), np.nan)
        places = (self.size - 1) * np.array(shares)
        below = self.values[np.searchsorted(self.cumulative, np.floor(places), "right")]
        above = self.values[np.searchsorted(self.cumulative, np.ceil(places), "right")]
        found: Floats = below + (above - below) * (places % 1)
        return found

    def weighted_quartiles(self) -> Floats:
        """Of counts that are a survey's weights: the least value that has each share at or below it."""
        if not self.values.size:
            return np.full(len(QUARTILES), np.nan)
        found: Floats = self.values[np.searchsorted(self.cumulative, self.size * np.array(QUARTILES) * (1 - 1e-12))]
        return found

    def without_far_values(self) -> "Distribution":
        """Without the few people, if any, who are each over 5 SD from the rest, and too far for chance."""
        most = max(min(_MOST_FAR, self.size // 10), 1)
        distances = np.abs(self.values - self.quantiles([0.5])[0])
        ends = np.unique(np.r_[0 : min(_MOST_FAR, distances.size), max(distances.size - _MOST_FAR, 0) : distances.size])
        farthest = ends[np.argsort(-distances[ends])]
        for count in range(int(np.searchsorted(np.cumsum(self.counts[farthest]), most, "right")), 0, -1):
            far = farthest[:count]
            rest = Distribution(np.delete(self.values, far), np.delete(self.counts, far))
            reach = max(_FAR, critical_t(rest.size - 1, 1 - _BY_CHANCE / self.size)) * rest.sd
            if reach > 0 and np.abs(self.values[far] - rest.mean).min() > reach:
                return rest
        return self

    @cached_property
    def midranks(self) -> Floats:
        return self.cumulative - (self.counts - 1) / 2

    def ranks_of(self, values: Floats) -> Floats:
        """The values are among its own."""
        found: Floats = self.midranks[np.searchsorted(self.values, values)]
        return found
