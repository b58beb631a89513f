"""Everything that a claimed measure could honestly be, given a table."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import replace
from typing import TypeVar, cast

import numpy as np

from fourfold.analysis.estimating import by_method
from fourfold.analysis.two_groups.crude import Tables
from fourfold.analysis.two_groups.design import Design
from fourfold.data.arguments.groups import Counts
from fourfold.data.papers.claims import Pair
from fourfold.errors import InputError
from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.method import NO_INTERVAL, Method
from fourfold.model.settings import Settings
from fourfold.model.values import Test
from fourfold.stats import by_hand, risk_difference
from fourfold.stats.interval import Interval
from fourfold.stats.methods import ESTIMATORS, RATE_TESTS, TESTS, CountsMethod, TestMethod

_HALF_ADDED = Method("half-added", msg("Wald (0.5 added to each cell)"), "Gart 1966")
_CORRECTED = Method("wald-corrected", msg("continuity-corrected Wald"), "Fleiss 2003")
_MOST_WORK = 1400  # in intervals; a table of 300 results that hold needs fewer
Found = TypeVar("Found")
# Each measure as a function of the design's "ratio" or "difference", or of the odds ratio.
DERIVATIONS: dict[str, tuple[str, Callable[[Interval], Interval]]] = {
    "risk_ratio": ("ratio", lambda found: found),
    "odds_ratio": ("odds_ratio", lambda found: found),
    "risk_difference": ("difference", lambda found: found),
    "absolute_risk_reduction": ("difference", Interval.negated),
    "relative_risk_reduction": ("ratio", lambda found: found.falling(lambda r: 1 - r)),
    "relative_risk_increase": ("ratio", lambda found: found.rising(lambda r: r - 1)),
    "attributable_fraction": ("ratio", lambda found: found.rising(lambda r: 1 - np.divide(1.0, r))),
    "nnt": ("difference", lambda found: found.negated().reciprocal()),
}
# Textbooks work these out as the measure beside each, with everyone in place of the exposed.
_AT_THE_POPULATION = {
    "population_attributable_fraction": "attributable_fraction",
    "population_attributable_risk": "risk_difference",
}


def as_counts(pair: Pair) -> Counts:
    return Counts(*np.array(pair, dtype=np.float64)[:, np.newaxis])


def _by_method(pair: Pair, estimator: str, method: str, level: float) -> Interval:
    found = by_method(estimator, pair, method, level)
    return replace(found, method=_HALF_ADDED) if method == "haldane" else found


def _by_hand(pair: Pair, estimator: str, level: float) -> Interval:
    x1, n1, x0, n0 = np.array(pair, dtype=np.float64)
    results = np.reshape(list(by_hand.rounded_results(estimator, x1, n1, x0, n0, level)), (-1, 3))
    return Interval(results[:, 0], results[:, 1], results[:, 2], NO_INTERVAL)


class Candidates:
    """Works each one out once, and keeps count, so that the work of a whole check is bounded.

    Pairs of groups go by exposure, whatever the design. Limits that enumerate tables may together take as long as they
    would for one table with groups of `patience` people.
    """

    def __init__(self, design: Design, patience: int) -> None:
        self.design = design
        self.tests = RATE_TESTS if design.timed else TESTS
        self._done: dict[Hashable, object] = {}
        self._work = 0.0
        self._patience = patience
        self._enumerated: dict[Hashable, float] = {}

    def _once(self, function: Callable[..., Found], pair: Pair, *arguments: Hashable, cost: float = 1) -> Found:
        if (task := (function, pair, *arguments)) not in self._done:
            self._work += cost * np.clip(np.sqrt(pair[0] + pair[2]) / 500, 1, 8)  # exact methods slow down with size
            if self._work > _MOST_WORK:
                raise InputError(msg("These results would take too long to check together. Check them in pieces."))
            self._done[task] = function(pair, *arguments)
        return cast("Found", self._done[task])

    def test(self, method: TestMethod, pair: Pair) -> Test[Floats]:
        return self._once(method.run, pair, cost=0.1)

    def estimator(self, measure: str) -> str | None:
        if self.design.by_outcome:
            from_odds = measure in ("odds_ratio", "attributable_fraction", "relative_risk_reduction")
            return "odds_ratio" if from_odds else None
        if measure == "odds_ratio":
            return None if self.design.timed else measure
        kind = "rate" if self.design.timed else "risk"
        return f"{kind}_{DERIVATIONS[measure][0]}" if measure in DERIVATIONS else None

    def direct(self, measure: str, pair: Pair, level: float) -> Iterator[Interval]:
        """By each method that does not enumerate tables, from the default."""
        if measure in _AT_THE_POPULATION:
            key = self.design.excess if measure == "population_attributable_risk" else measure
            families = (self._once(self._intervals, pair, Settings(level, family)) for family in ("score", "wald"))
            yield from (found[key] for found in families if key in found)
        elif estimator := self.estimator(measure):
            yield from map(DERIVATIONS[measure][1], self._direct(estimator, pair, level))

    def _intervals(self, pair: Pair, settings: Settings) -> Mapping[str, Interval]:
        return Tables(self.design, settings, self.design.as_sampled(as_counts(pair))).intervals

    def _direct(self, estimator: str, pair: Pair, level: float) -> Iterator[Interval]:
        for each in [estimator, "conditional_odds_ratio"] if estimator == "odds_ratio" else [estimator]:
            for name, method in ESTIMATORS[each].methods.items():
                if not method.enumerates:
                    yield self._once(_by_method, pair, each, name, level)
        x1, n1, x0, n0 = pair
        if estimator == "risk_difference":
            for capped in (False, True):
                limits = risk_difference.corrected_wald(*as_counts(pair), level, capped=capped)
                yield Interval(risk_difference.value(*as_counts(pair)), *limits, _CORRECTED)
        if estimator == "risk_ratio" and not x1 * x0:  # papers that add 0.5 usually print the estimate with it too
            found = by_method(estimator, (x1 + 0.5, n1 + 1, x0 + 0.5, n0 + 1), "wald", level)
            yield replace(found, method=_HALF_ADDED)

    def enumerated(self, measure: str, pair: Pair, level: float) -> tuple[list[Interval], list[CountsMethod]]:
        """By the other methods; and those that there was no time for."""
        found, untried = list[Interval](), list[CountsMethod]()
        estimator = self.estimator(measure)
        for method in ESTIMATORS[estimator].methods.values() if estimator else ():
            task = pair, estimator, method.name, level
            costs = self._enumerated | {task: max(pair[1::2]) ** 2}
            if method.enumerates and method.takes(pair) and sum(costs.values()) <= self._patience**2:
                self._enumerated = costs
                found.append(DERIVATIONS[measure][1](self._once(_by_method, *task)))
            elif method.enumerates:
                untried.append(method)
        return found, untried

    def rounded(self, measure: str, pair: Pair, level: float) -> Iterator[Interval]:
        """An array of what comes of rounding on the way."""
        x1, n1, x0, n0 = pair
        if measure in _AT_THE_POPULATION and not self.design.by_outcome:
            yield from self.rounded(_AT_THE_POPULATION[measure], (x1 + x0, n1 + n0, x0, n0), level)
        elif estimator := self.estimator(measure):
            yield DERIVATIONS[measure][1](self._once(_by_hand, pair, estimator, level))
