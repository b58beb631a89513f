"""What a table's measures come to when risks or intermediate steps are rounded, as they are by hand."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.stats import chi_squared, odds_ratio, rate_difference, rate_ratio, risk_difference, risk_ratio
from fourfold.stats.arrays import critical_z

Triple = tuple[float, float, float]
Rounder = Callable[[Any], Any]


def _to_decimals(decimals: int) -> Rounder:
    return lambda x: np.sign(x) * np.floor(np.abs(x) * 10**decimals + 0.5 + 1e-9) / 10**decimals


def _to_digits(digits: int) -> Rounder:
    return lambda x: np.float64(f"{x:.{digits - 1}e}")


def _as_it_is(x: Any) -> Any:
    return x


_TO_DECIMALS = [_as_it_is, *map(_to_decimals, (2, 3, 4))]
_OF_RATES = [_as_it_is, *map(_to_digits, (2, 3))]
_OF_RISKS = [*_TO_DECIMALS, *map(_to_digits, (2, 3))]
_OF_STEPS = [_as_it_is, *map(_to_decimals, (2, 3))]
_MOST_DRIFT = 0.25  # rounding that moves a result further than this is an error in itself


def _near(values: set[Any], exact: Any) -> set[Any]:
    return {each for each in values if abs(each - exact) <= _MOST_DRIFT * abs(exact)}


def _errors(error: Any, rounders: list[Rounder]) -> set[Any]:
    """A standard error, with itself or its variance rounded."""
    found = {each for rounded in rounders for each in (rounded(error), np.sqrt(rounded(error * error)))}
    return {each for each in found if abs(each / error - 1) < 0.1} or {np.nan}


def _ratio_limits(ratios: set[Any], error: Any, z: float) -> Iterator[Triple]:
    for ratio, spread, log, limit in itertools.product(ratios, _errors(error, _TO_DECIMALS), _OF_STEPS, _OF_STEPS):
        centre = log(np.log(ratio))
        yield ratio, np.exp(limit(centre - z * spread)), np.exp(limit(centre + z * spread))


def rounded_results(
    measure: str, x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float
) -> Iterator[Triple]:
    """Values with their Wald limits, for a ratio or a difference of risks or rates."""
    z = round(critical_z(confidence), 2)
    timed = measure.startswith("rate")
    rounders = _OF_RATES if timed else _OF_RISKS
    risks = {(rounded(x1 / n1), rounded(x0 / n0)) for rounded in rounders}
    risks = {(p1, p0) for p1, p0 in risks if (p1 > 0) == (x1 > 0) and (p0 > 0) == (x0 > 0)}
    if measure.endswith("difference"):
        error = (rate_difference if timed else risk_difference).standard_error(x1, n1, x0, n0)
        gaps = {p1 - p0 for p1, p0 in risks} | {rounded(x1 / n1 - x0 / n0) for rounded in rounders}
        for gap, spread in itertools.product(_near(gaps, x1 / n1 - x0 / n0), _errors(error, rounders)):
            yield gap, gap - z * spread, gap + z * spread
            yield from ((gap, rounded(gap - z * spread), rounded(gap + z * spread)) for rounded in rounders)
        return
    if measure == "odds_ratio":
        exact = odds_ratio.value(x1, n1, x0, n0)
        error = odds_ratio.log_error(x1, n1, x0, n0)
        ratios = {p1 * (1 - p0) / (p0 * (1 - p1)) for p1, p0 in risks}
        ratios |= {rounded(x1 / (n1 - x1)) / rounded(x0 / (n0 - x0)) for rounded in rounders}
    else:
        exact = (x1 / n1) / (x0 / n0)
        error = rate_ratio.log_error(x1, x0) if timed else risk_ratio.log_error(x1, n1, x0, n0)
        ratios = {p1 / p0 for p1, p0 in risks}
    ratios |= {_to_decimals(2)(exact), _to_digits(2 if exact < 1 else 3)(exact)}
    ratios = {each for each in _near(ratios, exact) if 0 < each < np.inf}
    yield from _ratio_limits(ratios, error, z)
    if measure == "odds_ratio":
        for ratio, test in itertools.product(ratios, (chi_squared.score, chi_squared.mh_corrected)):
            for power in _OF_STEPS:
                reach = power(z / np.sqrt(test(x1, n1, x0, n0)[0])) * np.abs(np.log(ratio))
                yield ratio, ratio * np.exp(-reach), ratio * np.exp(reach)
