"""Everything that a claimed measure could honestly be, given a table."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from fourfold.analysis.estimating import by_method
from fourfold.analysis.two_groups.crude import Tables
from fourfold.analysis.two_groups.design import Design
from fourfold.data.arguments.groups import Counts
from fourfold.model.message import msg
from fourfold.model.method import NO_INTERVAL, Method
from fourfold.model.settings import Settings
from fourfold.stats import by_hand, risk_difference
from fourfold.stats.interval import Interval
from fourfold.stats.methods import ESTIMATORS, IntervalMethod

_HALF_ADDED = Method("half-added", msg("Wald (0.5 added to each cell)"), "Gart 1966")
_CORRECTED = Method("wald-corrected", msg("continuity-corrected Wald"), "Fleiss 2003")
_AT_THE_POPULATION = ("population_attributable_fraction", "population_attributable_risk")


@dataclass(frozen=True)
class Derivation:
    """A measure as a function of the design's "ratio" or "difference", or of the odds ratio."""

    base: str
    derive: Callable[[Interval], Interval] = lambda found: found


DERIVATIONS = {
    "risk_ratio": Derivation("ratio"),
    "odds_ratio": Derivation("odds_ratio"),
    "risk_difference": Derivation("difference"),
    "absolute_risk_reduction": Derivation("difference", Interval.negated),
    "relative_risk_reduction": Derivation("ratio", lambda found: found.falling(lambda r: 1 - r)),
    "relative_risk_increase": Derivation("ratio", lambda found: found.rising(lambda r: r - 1)),
    "attributable_fraction": Derivation("ratio", lambda found: found.rising(lambda r: 1 - np.divide(1.0, r))),
    "nnt": Derivation("difference", lambda found: found.negated().reciprocal()),
}


def _estimator(design: Design, measure: str) -> str | None:
    base = DERIVATIONS[measure].base
    if design.by_outcome:
        from_odds = measure in ("odds_ratio", "attributable_fraction", "relative_risk_reduction")
        return "odds_ratio" if from_odds else None
    if base == "odds_ratio":
        return None if design.timed else base
    return f"{'rate' if design.timed else 'risk'}_{base}"


def exact_candidates(design: Design, measure: str, counts: Counts, level: float) -> Iterator[Interval]:
    """The measure by each direct method. `counts` are grouped by exposure, whatever the design."""
    if measure in _AT_THE_POPULATION:
        key = design.excess if measure == "population_attributable_risk" else measure
        families = (
            Tables(design, Settings(level, family), design.as_sampled(counts)).intervals for family in ("score", "wald")
        )
        yield from (found[key] for found in families if key in found)
        return
    name, derive = _estimator(design, measure), DERIVATIONS[measure].derive
    if name is None:
        return
    for each in [name, "conditional_odds_ratio"] if name == "odds_ratio" else [name]:
        for method in _direct_methods(each):
            found = by_method(each, counts, method, level)
            yield derive(replace(found, method=_HALF_ADDED) if method == "haldane" else found)
    x1, n1, x0, n0 = counts
    if name == "risk_difference":
        for capped in (False, True):
            yield derive(
                Interval(
                    risk_difference.value(*counts),
                    *risk_difference.corrected_wald(*counts, level, capped=capped),
                    _CORRECTED,
                )
            )
    if name == "risk_ratio" and not (x1 * x0).all():
        # Papers that add 0.5 usually print the estimate with it too.
        yield derive(replace(by_method(name, [x1 + 0.5, n1 + 1, x0 + 0.5, n0 + 1], "wald", level), method=_HALF_ADDED))


def _direct_methods(estimator: str) -> list[str]:
    return [name for name, method in ESTIMATORS[estimator].methods.items() if not method.enumerates]


def enumerating_methods(design: Design, measure: str) -> list[IntervalMethod]:
    """Those that `exact_candidates` leaves out, since they can take a second."""
    name = None if measure in _AT_THE_POPULATION else _estimator(design, measure)
    return [method for method in ESTIMATORS[name].methods.values() if method.enumerates] if name else []


def enumerated_candidates(design: Design, measure: str, counts: Counts, level: float) -> Iterator[Interval]:
    for method in enumerating_methods(design, measure):
        if method.takes(counts):
            found = _remembered(_estimator(design, measure), counts.at(0), method.name, level)
            yield DERIVATIONS[measure].derive(found)


# Many claims may be about one table.
_remembered = lru_cache(maxsize=32)(by_method)


def rounded_candidates(design: Design, measure: str, counts: Counts, level: float) -> Iterator[Interval]:
    x1, n1, x0, n0 = (each[0] for each in counts)
    if measure in _AT_THE_POPULATION:
        if not design.by_outcome:
            yield from _rounded_population(design, measure, counts, level)
    elif name := _estimator(design, measure):
        for triple in by_hand.rounded_results(name, x1, n1, x0, n0, level):
            value, lower, upper = np.array(triple)
            yield DERIVATIONS[measure].derive(Interval(value, lower, upper, NO_INTERVAL))


def _rounded_population(design: Design, measure: str, counts: Counts, level: float) -> Iterator[Interval]:
    """Textbooks set everyone's risk against that of the unexposed."""
    whole = Counts(counts.x1 + counts.x0, counts.n1 + counts.n0, counts.x0, counts.n0)
    return rounded_candidates(
        design, "risk_difference" if measure.endswith("risk") else "attributable_fraction", whole, level
    )
