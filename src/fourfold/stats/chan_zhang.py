"""Chan and Zhang's exact unconditional limits: two one-sided tests, ordered by the score statistic.

A table is as extreme as the observed one, at a value where that has a score of z, if its own lower score limit for
that z is as high. So the search runs over log z, and needs only score limits. The measure is held as a positive
`size`: the ratio, or 1 plus the difference.

The p-value jumps whenever a table joins or leaves the extreme ones, so it can pass its level in a narrow spike. But
for a fixed set of them it rises with the measure. So over a stretch it is at most that of all the tables that are
extreme anywhere in it, taken at the inner end. Stretches are halved, outermost first, until that bound rejects them.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

import numpy as np

from fourfold.model.arrays import Floats, Indices, Mask
from fourfold.stats import risk_difference, risk_ratio
from fourfold.stats.arrays import Limits, one_by_one, only_where
from fourfold.stats.nuisance import binomial, supremum
from fourfold.stats.roots import find_roots

_TIE = 1e-11  # between log sizes: just beyond their rounding error
_STRETCH = 0.5
_NARROWEST = 1e-9
_LEAST_LOG_Z = -12.0
_AT_THE_NULL = 1e-8

Span = tuple[float, float, float]  # the least that a group's risk can be, its range, and the least of its complement


@dataclass(frozen=True)
class _Scale:
    """`sizes` gives tables' lower score limits at a critical value, and `spans` the risks that a size allows."""

    sizes: Callable[[Floats, Floats, Floats, Floats, Floats], Floats]
    spans: Callable[[float], tuple[Span, Span]]


def _difference_sizes(x1: Floats, n1: Floats, x0: Floats, n0: Floats, critical: Floats) -> Floats:
    def fitted(*given: Floats) -> Floats:
        _, _, first, second = risk_difference.fit_below(*given)
        return first + second

    return only_where(x1 + n0 - x0 > 0, fitted, [x1, n1, n0 - x0, n0, critical], 0.0)


def _difference_spans(size: float) -> tuple[Span, Span]:
    width = min(size, 2 - size)
    rise = max(size - 1, 0)
    fall = max(1 - size, 0)
    return (rise, width, fall), (fall, width, rise)


def _ratio_spans(size: float) -> tuple[Span, Span]:
    first, second = min(size, 1), min(1 / size, 1)
    return (0, first, 1 - first), (0, second, 1 - second)


_DIFFERENCE, _RATIO = _Scale(_difference_sizes, _difference_spans), _Scale(risk_ratio.far_lower_limit, _ratio_spans)


def difference(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    lower, mirrored = _both_ways(_DIFFERENCE, x1, n1, x0, n0, confidence)
    return lower - 1, 1 - mirrored


def ratio(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    lower, mirrored = _both_ways(_RATIO, x1, n1, x0, n0, confidence)
    return lower, 1 / mirrored


def _both_ways(scale: _Scale, x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    def lower(x1: int, n1: int, x0: int, n0: int) -> float:
        size = _Inversion(scale, x1 * (n0 + 1) + x0, n1, n0, (1 - confidence) / 2).lower()
        # Many tables tie where there is no effect, and rounding must not decide whether the interval holds that.
        return 1.0 if abs(size - 1) < _AT_THE_NULL else size

    sizes = one_by_one(lower, *np.hstack([[x1, n1, x0, n0], [x0, n0, x1, n1]]))
    return sizes[: x1.size], sizes[x1.size :]


@dataclass(frozen=True)
class _Point:
    """The measure at one log z, and how far each table in question is past being extreme there."""

    log_z: float
    size: float
    leads: Floats

    def of(self, chosen: Mask) -> "_Point":
        return _Point(self.log_z, self.size, self.leads[chosen])


@dataclass(frozen=True)
class _Inversion:
    """Tables go by their place, x1 (n0 + 1) + x0. The extreme ones are held as the least x1 for each x0."""

    scale: _Scale
    observed: int
    n1: int
    n0: int
    tail: float

    def lower(self) -> float:
        nothing = np.arange(0)
        if self._at(0.0, nothing).size == 0:
            return 0.0
        # Below this size, all the tables that could ever be extreme are together too rare.
        least = self.tail / max(self.n1, self.n0)
        start = next(log_z for log_z in count(1.0) if self._at(log_z, nothing).size <= least)
        tables = np.arange((self.n1 + 1) * (self.n0 + 1))
        none_yet = np.full(self.n0 + 1, self.n1 + 1)
        outer = self._at(start, tables)
        while outer.log_z > _LEAST_LOG_Z:
            inner = self._at(outer.log_z - _STRETCH, tables)
            if (found := self._first_accepted(outer, inner, tables, none_yet)) is not None:
                return found
            outer = inner
        return outer.size

    def _at(self, log_z: float, tables: Indices) -> _Point:
        x1, x0 = np.divmod(np.append(tables, self.observed).astype(np.float64), self.n0 + 1)
        one = np.ones_like(x1)
        sizes = self.scale.sizes(x1, one * self.n1, x0, one * self.n0, one * math.exp(2 * log_z))
        return _Point(log_z, float(sizes[-1]), np.log(np.maximum(sizes[:-1] / sizes[-1], 1e-300)) + _TIE)

    def _first_accepted(self, outer: _Point, inner: _Point, tables: Indices, extreme: Indices) -> float | None:
        """The least size in a stretch that is not rejected. Only `tables` are in doubt there."""
        middle = self._at((outer.log_z + inner.log_z) / 2, tables)
        leads = np.array([outer.leads, middle.leads, inner.leads])
        least, most = leads.min(axis=0), leads.max(axis=0)
        # A lead is smooth but for a corner or two, so between three points it strays by less than this.
        slack = np.abs(outer.leads - 2 * middle.leads + inner.leads) + (most - least) / 8
        always = least - slack >= 0
        in_doubt = ~always & (most + slack >= 0)
        extreme = self._joined(extreme, tables[always])
        tables = tables[in_doubt]
        if self._p_value(inner.size, self._joined(extreme, tables), self.tail) <= self.tail:
            return None
        if outer.log_z - inner.log_z < _NARROWEST:
            return outer.size
        if not tables.size:
            return self._crossing(outer.size, inner.size, extreme)
        outer, middle, inner = (point.of(in_doubt) for point in (outer, middle, inner))
        found = self._first_accepted(outer, middle, tables, extreme)
        return self._first_accepted(middle, inner, tables, extreme) if found is None else found

    def _joined(self, extreme: Indices, tables: Indices) -> Indices:
        """With these tables, and all that have more events in the first group or fewer in the second."""
        joined = extreme.copy()
        x1, x0 = np.divmod(tables, self.n0 + 1)
        np.minimum.at(joined, x0, x1)
        return np.minimum.accumulate(joined[::-1])[::-1]

    def _p_value(self, size: float, extreme: Indices, against: float | None = None) -> float:
        def probability(share: Floats, rest: Floats) -> Floats:
            first, second = (
                binomial(n, least + width * share, left + width * rest)
                for n, (least, width, left) in zip((self.n1, self.n0), self.scale.spans(size), strict=True)
            )
            reached = extreme <= self.n1
            at_least = first[:, ::-1].cumsum(axis=1)[:, self.n1 - extreme[reached]]
            return np.asarray((at_least * second[:, reached]).sum(axis=1))

        return supremum(probability, self.n1 + self.n0, against)

    def _crossing(self, low: float, high: float, extreme: Indices) -> float:
        def equation(log_size: Floats) -> tuple[Floats, None]:
            return np.log([self._p_value(math.exp(log_size[0]), extreme) / self.tail]), None

        start, end = math.log(low), math.log(high)
        root = find_roots(equation, np.array([(start + end) / 2]), low=start, high=end)
        return math.exp(root[0])
