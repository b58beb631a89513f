"""Time to event: Kaplan-Meier risks, the log-rank test, and Cox regression with Efron's handling of ties.

The Cox fit is our own because sums over risk sets can be running sums, which makes it linear in the number of people.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fourfold.model.message import msg
from fourfold.model.method import Method
from fourfold.stats import quotient, stratified_tests
from fourfold.stats.arrays import Floats, around, critical_z, sums_by
from fourfold.stats.interval import Interval
from fourfold.stats.proportion import wilson
from fourfold.stats.regression import Fit, check_rank, check_settled
from fourfold.stats.stratified_tests import Tested

COX = Method("cox", msg("Cox regression (Efron's ties)"), "Efron 1977")
KAPLAN_MEIER = Method("kaplan-meier", msg("Kaplan-Meier (Greenwood)"), "Kaplan and Meier 1958")
WILSON = Method("score", msg("Wilson score"), "Wilson 1927")
LOG_RANK = Method("log-rank", msg("log-rank test"), "Mantel 1966")
PROPORTIONAL_HAZARDS = Method("grambsch-therneau", msg("test of proportional hazards"), "Grambsch and Therneau 1994")

Events = NDArray[np.bool_]

TIED = 1.5e-8  # of the mean time: the square root of a float's precision


def _from_here_on(values: Floats) -> Floats:
    return np.cumsum(values[::-1], axis=0)[::-1]


@dataclass(frozen=True)
class Curve:
    """A Kaplan-Meier curve at each time that someone left it. `greenwood` is the variance of log survival."""

    times: Floats
    at_risk: Floats
    survival: Floats
    greenwood: Floats
    events: float

    def still_followed(self, time: float) -> float:
        return float(np.append(self.at_risk, 0)[np.searchsorted(self.times, time * (1 - TIED))])

    def at(self, time: float) -> tuple[Any, Any]:
        """Survival and its variance."""
        place = np.searchsorted(self.times, time * (1 + TIED), side="right") - 1
        survival = self.survival[place] if place >= 0 else np.float64(1)
        return survival, survival**2 * self.greenwood[place] if 0 < survival < 1 else np.float64(0)


def with_ties(times: Floats) -> Floats:
    """Times that differ only by rounding error, as differences of dates in years do, made the earliest of them."""
    distinct, places = np.unique(times, return_inverse=True)
    starts = np.append(True, np.diff(distinct) > TIED * distinct.mean())
    tied: Floats = distinct[starts][np.cumsum(starts) - 1][places]
    return tied


def kaplan_meier(time: Floats, event: Events) -> Curve:
    times, places = np.unique(time, return_inverse=True)
    events, at_risk = sums_by(places, event), _from_here_on(sums_by(places, np.ones_like(time)))
    survival: Floats = np.cumprod(1.0 - events / at_risk, dtype=np.float64)
    return Curve(times, at_risk, survival, np.cumsum(events / (at_risk * (at_risk - events))), float(events.sum()))


def _risk_at(curve: Curve, time: float, level: float) -> Interval:
    """With log-log limits. A risk of 0 or 1 has no Greenwood variance, and gets Wilson's limits instead."""
    survival, variance = curve.at(time)
    if variance:
        power = np.exp(critical_z(level) * np.sqrt(variance) / (survival * -np.log(survival)))
        return Interval(1 - survival, 1 - survival ** (1 / power), 1 - survival**power, KAPLAN_MEIER)
    people = curve.still_followed(time) if survival else curve.events
    return Interval(
        1 - survival, *wilson(np.array((1 - survival) * people), np.array(people), critical_z(level) ** 2), WILSON
    )


def risks_at(first: Curve, second: Curve, time: float, level: float) -> tuple[Interval, Interval, Interval]:
    """Each group's risk, and their difference."""
    (s1, v1), (s0, v0) = first.at(time), second.at(time)
    one, two = _risk_at(first, time, level), _risk_at(second, time, level)
    if not (v1 and v0):
        return one, two, quotient.difference(one, two)
    return one, two, Interval(s0 - s1, *around(s0 - s1, np.sqrt(v1 + v0), level), KAPLAN_MEIER).clipped(-1, 1)


def log_rank(time: Floats, event: Events, exposed: Events) -> Tested:
    """The Cochran-Mantel-Haenszel test, with a stratum for each time."""
    places = np.unique(time, return_inverse=True)[1]
    x1, x0 = (sums_by(places, event & side) for side in (exposed, ~exposed))
    n1, n0 = (_from_here_on(sums_by(places, side)) for side in (exposed, ~exposed))
    both = (n1 > 0) & (n0 > 0)
    test = stratified_tests.association(x1[both], n1[both], x0[both], n0[both], timed=False)[0]
    return stratified_tests.chi_squared_test(test.statistic, 1, LOG_RANK)


class Cox:
    """The partial likelihood of a design with no intercept."""

    def __init__(self, design: Floats, time: Floats, event: Events) -> None:
        order = np.argsort(time, kind="stable")
        self._design, self._time, self._event = design[order] - design.mean(axis=0), time[order], event[order]
        _, self._starts, self._places = np.unique(self._time, return_index=True, return_inverse=True)
        self._at = self._places[self._event]  # the time of each event
        # Efron: of d events at one time, the l-th has l/d of their joint weight already out of its risk set.
        self._gone = (np.arange(self._at.size) - np.searchsorted(self._at, self._at)) / np.bincount(self._at)[self._at]

    def _over_risk_sets(self, values: Floats) -> Floats:
        everyone, tied = (np.add.reduceat(each, self._starts) for each in (values, values * self._event[:, None]))
        sums: Floats = _from_here_on(everyone)[self._at] - self._gone[:, None] * tied[self._at]
        return sums

    def _derivatives(self, coefficients: Floats, emphasis: Floats | float = 1.0) -> tuple[float, Floats, Floats]:
        """The log likelihood, score and information. `emphasis` weights each event in the last two."""
        design, linear = self._design, self._design @ coefficients
        linear -= linear.max()
        weight = np.exp(linear)
        sums = self._over_risk_sets(np.column_stack([weight, design * weight[:, None]]))
        total, means = sums[:, 0], sums[:, 1:] / sums[:, :1]
        hazard, relief = (np.bincount(self._at, emphasis * top / total, self._starts.size) for top in (1, self._gone))
        exposure = weight * (np.cumsum(hazard)[self._places] - self._event * relief[self._places])
        score = ((design[self._event] - means).T * emphasis).sum(axis=1)
        information = (design.T * exposure) @ design - (means.T * emphasis) @ means
        return float(linear[self._event].sum() - np.log(total).sum()), score, information

    def fit(self) -> Fit:
        check_rank(self._design)
        coefficients = np.zeros(self._design.shape[1])
        best, score, information = self._derivatives(coefficients)
        for _ in range(25):
            step = np.linalg.lstsq(information, score)[0]
            for _ in range(30):
                tried = self._derivatives(coefficients + step)
                if np.isfinite(tried[2]).all() and tried[0] >= best - 1e-9 * abs(best):
                    coefficients, (best, score, information) = coefficients + step, tried
                    break
                step /= 2
            if np.abs(step).max() < 1e-10:
                break
        return Fit(coefficients, check_settled(self._design, coefficients, score, information, 0), COX)

    def proportionality(self, fit: Fit, column: int) -> Tested:
        """The score test that a log hazard ratio drifts with time, on the Kaplan-Meier scale of time."""
        before = np.append(1.0, kaplan_meier(self._time, self._event).survival)[self._at]
        drift = before.mean() - before
        _, score, crossed = self._derivatives(fit.coefficients, drift)
        variance = self._derivatives(fit.coefficients, drift**2)[2] - crossed @ fit.covariance @ crossed
        return stratified_tests.from_score(score[column], variance[column, column], PROPORTIONAL_HAZARDS)
