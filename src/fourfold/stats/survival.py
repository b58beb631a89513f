"""Time to event without a model: who is at risk when, curves and what is read off them, and the log-rank test."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fourfold.model.arrays import Floats, Indices, Mask
from fourfold.model.message import msg
from fourfold.model.method import Method, Tested
from fourfold.model.settings import FEW_IN_A_CELL
from fourfold.stats import proportion, quotient, stratified_tests
from fourfold.stats.arrays import around, critical_z, sums_by
from fourfold.stats.effective_size import Share, TwoShares, effective_size
from fourfold.stats.interval import Interval

KAPLAN_MEIER = Method("kaplan-meier", msg("Kaplan-Meier (Greenwood)"), "Kaplan and Meier 1958")
AALEN_JOHANSEN = Method("aalen-johansen", msg("Aalen-Johansen"), "Aalen and Johansen 1978")
MEDIAN = Method("brookmeyer-crowley", msg("Brookmeyer-Crowley"), "Brookmeyer and Crowley 1982")
RESTRICTED_MEAN = Method("restricted-mean", msg("the area under the Kaplan-Meier curve"), "Irwin 1949")
WILSON = Method("score", msg("Wilson score"), "Wilson 1927")
LOG_RANK = Method("log-rank", msg("log-rank test"), "Mantel 1966")
STRATIFIED = replace(LOG_RANK, label=msg("stratified log-rank test"))


TIED = 1.5e-8  # of the mean time: the square root of a float's precision


def from_here_on(values: Floats) -> Floats:
    return np.cumsum(values[::-1], axis=0)[::-1]


@dataclass(frozen=True)
class FollowUp:
    """A row for each person, who is at risk after their `entry` and up to their `time`."""

    time: Floats
    event: Mask
    entry: Floats | None = None
    strata: Indices | None = None
    weights: Floats | None = None
    competing: Mask | None = None

    def at_risk(self, times: Floats) -> Floats:
        later = self.time.size - np.searchsorted(np.sort(self.time), times)
        yet_to_enter = 0 if self.entry is None else self.entry.size - np.searchsorted(np.sort(self.entry), times)
        return np.asarray(later - yet_to_enter, dtype=np.float64)

    def take(self, rows: Mask) -> "FollowUp":
        optional: list[Any] = [
            None if each is None else each[rows] for each in (self.entry, self.strata, self.weights, self.competing)
        ]
        return FollowUp(self.time[rows], self.event[rows], *optional)


class RiskSets:
    """One for each stratum and time with an event, in order. A person is in those from `first` to before `past`."""

    def __init__(self, follow_up: FollowUp) -> None:
        times = np.unique(follow_up.time[follow_up.event])
        starts = np.zeros(follow_up.time.size, np.intp)
        if follow_up.strata is not None:
            starts += follow_up.strata * (times.size + 1)
        ends = starts + np.searchsorted(times, follow_up.time, side="right")
        if follow_up.entry is not None:
            starts += np.searchsorted(times, follow_up.entry, side="right")
        sets = np.unique(ends[follow_up.event])
        self.size = sets.size
        self.first, self.past = (np.searchsorted(sets, each, side="right") for each in (starts, ends))

    def sums(self, values: Floats | Mask) -> Floats:
        """Over the people in each."""
        leaving, joining = (sums_by(each, values, self.size + 1)[1:] for each in (self.past, self.first))
        return from_here_on(leaving - joining)


@dataclass(frozen=True)
class Curve:
    """One group at each time that someone left it.

    `survival` is 1 minus the risk of the event, and has this `variance`. Those who are `free` have had no competing
    event either, and `greenwood` is what each time adds to the variance of the log of that.
    """

    follow_up: FollowUp
    times: Floats
    survival: Floats
    variance: Floats
    free: Floats
    greenwood: Floats
    censored: Mask

    @property
    def events(self) -> float:
        return float(self.follow_up.event.sum())

    @property
    def method(self) -> Method:
        return KAPLAN_MEIER if self.follow_up.competing is None else AALEN_JOHANSEN

    def still_followed(self, time: float) -> float:
        return float(self.follow_up.at_risk(np.array(time * (1 - TIED))))

    def at(self, time: float) -> tuple[Any, Any]:
        """Survival and its variance."""
        place = np.searchsorted(self.times, time * (1 + TIED), side="right") - 1
        return (self.survival[place], self.variance[place]) if place >= 0 else (np.float64(1), np.float64(0))

    def band(self, confidence: float) -> tuple[Floats, Floats]:
        return _log_log(self.survival, self.variance, confidence)

    def median(self, confidence: float) -> Interval:
        """When the curve and its limits come down to a half, or infinity. Of a flat stretch there, the middle."""

        def halfway(values: Floats) -> float:
            reached, passed = (np.append(self.times[values <= 0.5 + each], np.inf)[0] for each in (TIED, -TIED))
            return float((reached + (passed if np.isfinite(passed) else max(reached, self.times[-1]))) / 2)

        value = halfway(self.survival)
        lower, upper = map(halfway, self.band(confidence))
        return Interval(np.float64(value), min(lower, value), upper, MEDIAN)

    def restricted_mean(self, until: float) -> tuple[float, float]:
        """The mean time free of any event, and its variance."""
        before = self.times < until
        pieces = np.diff(np.r_[0, self.times[before], until]) * np.append(1, self.free[before])
        return float(pieces.sum()), float(from_here_on(pieces)[1:] ** 2 @ self.greenwood[before])


def _log_log(survival: Any, variance: Any, confidence: float) -> tuple[Any, Any]:
    with np.errstate(all="ignore"):  # at 0 there are no limits
        power = np.exp(critical_z(confidence) * np.sqrt(variance) / (survival * -np.log(survival)))
        return survival**power, survival ** (1 / power)


def with_ties(times: Floats) -> Floats:
    """Times that differ only by rounding error, as differences of dates in years do, made the earliest of them."""
    distinct, places = np.unique(times, return_inverse=True)
    starts = np.append(True, np.diff(distinct) > TIED * distinct.mean())
    tied: Floats = distinct[starts][np.cumsum(starts) - 1][places]
    return tied


def kaplan_meier(follow_up: FollowUp) -> Curve:
    """With competing events, it is Aalen and Johansen's curve. The variance is by the delta method."""
    times, places = np.unique(follow_up.time, return_inverse=True)
    events = sums_by(places, follow_up.event)
    at_risk = follow_up.at_risk(times)
    ended = events if follow_up.competing is None else events + sums_by(places, follow_up.competing)
    free: Floats = np.cumprod(1.0 - ended / at_risk, dtype=np.float64)
    greenwood = np.divide(ended, at_risk * (at_risk - ended), out=np.zeros_like(free), where=ended < at_risk)
    survival = free
    variance = free**2 * np.cumsum(greenwood)
    if (ended > events).any():
        before = np.append(1, free[:-1])
        steps = before * events / at_risk
        risk = np.cumsum(steps)
        crossed = steps / at_risk
        spread = (
            risk**2 * np.cumsum(greenwood) - 2 * risk * np.cumsum(risk * greenwood) + np.cumsum(risk**2 * greenwood)
        )
        own = np.cumsum(crossed * before * (1 - events / at_risk))
        survival = 1 - risk
        variance = np.maximum(spread + own - 2 * (risk * np.cumsum(crossed) - np.cumsum(risk * crossed)), 0)
    return Curve(follow_up, times, survival, variance, free, greenwood, np.bincount(places) > ended)


def median_follow_up(follow_up: FollowUp) -> float:
    """By the reverse Kaplan-Meier method, in which an event hides how long follow-up would have lasted."""
    return float(kaplan_meier(FollowUp(follow_up.time, ~follow_up.event)).median(0.95).value)


def restricted_mean_difference(first: Curve, second: Curve, until: float, confidence: float) -> Interval:
    (one, v1), (other, v0) = first.restricted_mean(until), second.restricted_mean(until)
    difference: Any = np.float64(one - other)
    return Interval(difference, *around(difference, np.sqrt(v1 + v0 or np.nan), confidence), RESTRICTED_MEAN)


def _risk_share(curve: Curve, time: float) -> Share:
    """A risk of 0 rests on those who were followed to the end, and a risk of 1 on the events."""
    survival, variance = curve.at(time)
    follow_up = curve.follow_up
    spared = 0 if follow_up.competing is None else (follow_up.competing & (follow_up.time < time)).sum()
    people = curve.still_followed(time) + spared if survival else curve.events
    return Share(1 - survival, effective_size(1 - survival, variance, people))


def _free_time_share(curve: Curve, until: float) -> Share:
    """The part of the time that is spent free of any event.

    A few events may all come late, and then show little variance. So the size is at most what it would be with the
    events spread evenly over the time.
    """
    mean, variance = curve.restricted_mean(until)
    ended = curve.follow_up
    if ended.competing is not None:
        ended = replace(ended, event=ended.event | ended.competing, competing=None)
    risk = _risk_share(kaplan_meier(ended), until)
    most = risk.size * (6 - 3 * risk.value) / (4 - 3 * risk.value)
    return Share(mean / until, min(effective_size(mean / until, variance / until**2, most), most))


def is_thin(curves: Sequence[Curve], time: float) -> bool:
    """Whether a group has few events by this time, or few people left without one."""
    events = (float(np.sum(each.follow_up.event & (each.follow_up.time <= time))) for each in curves)
    return bool(min(*events, *(each.still_followed(time) for each in curves)) < FEW_IN_A_CELL)


def thin_differences(first: Curve, second: Curve, time: float, confidence: float) -> tuple[Interval, Interval]:
    """Those of the risks and of the restricted means, from each group's effective size."""
    risks = TwoShares(_risk_share(first, time), _risk_share(second, time))
    times = TwoShares(_free_time_share(first, time), _free_time_share(second, time))
    return risks.difference(confidence), times.difference(confidence).times(time)


def risk_at(curve: Curve, time: float, confidence: float) -> Interval:
    """With log-log limits. A risk of 0 or 1 has no variance, and gets Wilson's limits instead."""
    survival, variance = curve.at(time)
    if variance:
        lower, upper = _log_log(survival, variance, confidence)
        return Interval(1 - survival, 1 - upper, 1 - lower, curve.method)
    people = _risk_share(curve, time).size
    limits = proportion.score(np.array((1 - survival) * people), np.array(people), confidence)
    return Interval(1 - survival, *limits, WILSON)


def risks_at(first: Curve, second: Curve, time: float, confidence: float) -> tuple[Interval, Interval, Interval]:
    """Each group's risk, and their difference."""
    (s1, v1), (s0, v0) = first.at(time), second.at(time)
    one, two = risk_at(first, time, confidence), risk_at(second, time, confidence)
    if not (v1 and v0):
        return one, two, quotient.difference(one, two)
    return one, two, Interval(s0 - s1, *around(s0 - s1, np.sqrt(v1 + v0), confidence), first.method).clipped(-1, 1)


def _log_rank_method(follow_up: FollowUp) -> Method:
    return LOG_RANK if follow_up.strata is None else STRATIFIED


def log_rank(follow_up: FollowUp, exposed: Mask) -> Tested:
    """The Cochran-Mantel-Haenszel test, with a table for each risk set."""
    sets = RiskSets(follow_up)
    event = follow_up.event
    x1, x0 = (sums_by(sets.past[event] - 1, side[event], sets.size) for side in (exposed, ~exposed))
    n1, n0 = sets.sums(exposed), sets.sums(~exposed)
    both = (n1 > 0) & (n0 > 0)
    test = stratified_tests.association(x1[both], n1[both], x0[both], n0[both], timed=False)[0]
    return stratified_tests.chi_squared_test(test.statistic, 1, _log_rank_method(follow_up))


def log_rank_of_several(follow_up: FollowUp, groups: Indices) -> Tested:
    """Whether any of the groups, coded from 0, differs from another."""
    sets = RiskSets(follow_up)
    members = [groups == each for each in range(groups.max() + 1)]
    at_risk = np.column_stack([sets.sums(each) for each in members])
    total = at_risk.sum(axis=1)
    events = np.bincount(sets.past[follow_up.event] - 1, minlength=sets.size)
    shares = at_risk / total[:, None]
    excess = sums_by(groups, follow_up.event) - events @ shares
    spread = events * (total - events) / np.maximum(total - 1, 1)
    covariance = np.diag(spread @ shares) - (shares.T * spread) @ shares
    statistic = excess @ np.linalg.pinv(covariance, 1e-10, hermitian=True) @ excess
    df = int(np.linalg.matrix_rank(covariance, 1e-10 * covariance.max()))
    return stratified_tests.chi_squared_test(statistic, df, _log_rank_method(follow_up))
