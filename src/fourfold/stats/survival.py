"""Time to event without a model: who is at risk when, Kaplan-Meier risks, and the log-rank test."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fourfold.model.message import msg
from fourfold.model.method import Method
from fourfold.model.sample import Places
from fourfold.stats import quotient, stratified_tests
from fourfold.stats.arrays import Floats, around, critical_z, sums_by
from fourfold.stats.interval import Interval
from fourfold.stats.proportion import wilson
from fourfold.stats.stratified_tests import Tested

KAPLAN_MEIER = Method("kaplan-meier", msg("Kaplan-Meier (Greenwood)"), "Kaplan and Meier 1958")
WILSON = Method("score", msg("Wilson score"), "Wilson 1927")
LOG_RANK = Method("log-rank", msg("log-rank test"), "Mantel 1966")
Events = NDArray[np.bool_]

TIED = 1.5e-8  # of the mean time: the square root of a float's precision


def from_here_on(values: Floats) -> Floats:
    return np.cumsum(values[::-1], axis=0)[::-1]


@dataclass(frozen=True)
class FollowUp:
    """A row for each person, who is at risk after their `entry` and up to their `time`."""

    time: Floats
    event: Events
    entry: Floats | None = None
    strata: Places | None = None
    weights: Floats | None = None

    def take(self, rows: Events) -> "FollowUp":
        optional: list[Any] = [None if each is None else each[rows] for each in (self.entry, self.strata, self.weights)]
        return FollowUp(self.time[rows], self.event[rows], *optional)


class RiskSets:
    """One for each stratum and time with an event, in order. A person is in those from `first` to before `past`."""

    def __init__(self, follow_up: FollowUp) -> None:
        times = np.unique(follow_up.time[follow_up.event])
        starts = (0 if follow_up.strata is None else follow_up.strata) * (times.size + 1) + np.zeros(
            follow_up.time.size, np.intp
        )
        ends = starts + np.searchsorted(times, follow_up.time, side="right")
        if follow_up.entry is not None:
            starts += np.searchsorted(times, follow_up.entry, side="right")
        sets = np.unique(ends[follow_up.event])
        self.size = sets.size
        self.first, self.past = (np.searchsorted(sets, each, side="right") for each in (starts, ends))

    def sums(self, values: Floats | Events) -> Floats:
        """Over the people in each."""
        leaving, joining = (sums_by(each, values, self.size + 1)[1:] for each in (self.past, self.first))
        return from_here_on(leaving - joining)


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


def kaplan_meier(follow_up: FollowUp) -> Curve:
    time, event = follow_up.time, follow_up.event
    times, places = np.unique(time, return_inverse=True)
    events, at_risk = sums_by(places, event), from_here_on(sums_by(places, np.ones_like(time)))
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


def log_rank(follow_up: FollowUp, exposed: Events) -> Tested:
    """The Cochran-Mantel-Haenszel test, with a table for each risk set."""
    sets, event = RiskSets(follow_up), follow_up.event
    x1, x0 = (sums_by(sets.past[event] - 1, side[event], sets.size) for side in (exposed, ~exposed))
    n1, n0 = sets.sums(exposed), sets.sums(~exposed)
    both = (n1 > 0) & (n0 > 0)
    test = stratified_tests.association(x1[both], n1[both], x0[both], n0[both], timed=False)[0]
    return stratified_tests.chi_squared_test(test.statistic, 1, LOG_RANK)
