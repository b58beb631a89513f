"""From the arithmetic's arrays to the numbers in findings, and back."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from fourfold.model.message import msg
from fourfold.model.method import Method, Tested
from fourfold.model.values import Estimate, Test
from fourfold.report.findings import Findings
from fourfold.stats import chi_squared
from fourfold.stats.arrays import critical_z
from fourfold.stats.interval import Interval
from fourfold.stats.methods import ESTIMATORS

if TYPE_CHECKING:
    from fourfold.regression.covariance import Inference

LOG_WALD_TEST = Method("wald", msg("Wald test of the log ratio"), "Rothman 2008")

Found = TypeVar("Found", bound=Findings)


def by_method(measure: str, counts: Sequence[ArrayLike], method: str, level: float) -> Interval:
    found = ESTIMATORS[measure].estimate(counts, method, level)
    return Interval(found.value, found.lower, found.upper, ESTIMATORS[measure].methods[method])


def estimated(measure: str, counts: Sequence[ArrayLike], family: str, level: float) -> Interval:
    return by_method(measure, counts, ESTIMATORS[measure].of_family(family).name, level)


def with_numbers(
    findings: Found, intervals: Mapping[str, Interval], tests: Mapping[str, Tested] | None = None, place: int = 0
) -> Found:
    """Add estimates and tests to findings, taking element `place` of those that are arrays."""

    def pick(numbers: Any) -> float:
        return float(numbers.item(place if numbers.size > 1 else 0) if isinstance(numbers, np.ndarray) else numbers)

    estimates, outcomes, methods = dict(findings.estimates), dict(findings.tests), dict(findings.methods)
    for key, found in intervals.items():
        numbers = pick(found.value), pick(found.lower), pick(found.upper)
        estimates[key] = Estimate(
            *numbers, findings.settings.level, found.method.name, bool(pick(found.through_infinity))
        )
        methods[key] = found.method
    for key, (test, method) in (tests or {}).items():
        outcomes[key], methods[key] = Test(pick(test.statistic), test.df, pick(test.p), method.name), method
    return replace(findings, estimates=estimates, tests=outcomes, methods=methods)


def of_findings(findings: Findings, key: str) -> Interval:
    """An estimate that was already reported, to build further measures on."""
    found = findings.estimates[key]
    value, lower, upper = np.array([found.value, found.lower, found.upper])
    return Interval(value, lower, upper, findings.methods[key], found.through_infinity)


def ratio_test(ratio: Interval, level: float, inference: "Inference | None" = None) -> dict[str, Tested]:
    """The test that goes with limits that are normal on the log scale, for a table to print beside them."""
    if not np.all((ratio.lower > 0) & (ratio.lower < ratio.upper) & np.isfinite(ratio.upper)):
        return {}
    reaches = np.log(ratio.value) / np.log(ratio.upper / ratio.value)
    if inference and np.isfinite(inference.df):
        return {"ratio": inference.wald_test((inference.critical(level) * reaches) ** 2, 1)}
    statistic = (critical_z(level) * reaches) ** 2
    return {"ratio": (Test(statistic, 1, chi_squared.p_value(statistic), LOG_WALD_TEST.name), LOG_WALD_TEST)}
