"""Sums and ratios of two independent estimates, from their own limits (MOVER).

Picture the two estimates as a point, inside a region of four quarter ellipses that reaches each one's limits. A ratio
is a line through the origin, and its interval is all the lines that touch the region. As in Fieller's method, those may
take in the vertical, or be every line there is.
"""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.model.method import NO_INTERVAL
from fourfold.stats.arrays import cancelling_sum
from fourfold.stats.impact import MOVER
from fourfold.stats.interval import Interval, point

_FAR = 1e12


def _have_limits(*estimates: Interval) -> bool:
    return not any(np.isnan(each.lower).any() for each in estimates)


def difference(first: Interval, second: Interval) -> Interval:
    value = first.value - second.value
    lower = value - np.hypot(first.value - first.lower, second.upper - second.value)
    upper = value + np.hypot(first.upper - first.value, second.value - second.lower)
    return Interval(value, lower, upper, MOVER if _have_limits(first, second) else NO_INTERVAL)


def total(terms: Sequence[Interval], correlations: Floats | None = None) -> Interval:
    """Without their `correlations`, the terms are independent."""
    linked = np.eye(len(terms)) if correlations is None else correlations
    value, lower, upper = np.array([[each.value, each.lower, each.upper] for each in terms]).T
    down, up = (np.sqrt(np.maximum(reach @ linked @ reach, 0)) for reach in (value - lower, upper - value))
    whole = cancelling_sum(value)
    return Interval(whole, whole - down, whole + up, MOVER if _have_limits(*terms) else NO_INTERVAL)


def _plain(estimate: Interval) -> tuple[float, float, float]:
    value, lower, upper = (
        float(np.clip(each, -_FAR, _FAR).item()) for each in (estimate.value, estimate.lower, estimate.upper)
    )
    return value, lower, upper


def _tangent_angles(top: Interval, bottom: Interval) -> tuple[float, float] | None:
    """Of the two rays from the origin that touch the region's edge. None if the origin is inside it."""
    (y, *y_limits), (x, *x_limits) = _plain(top), _plain(bottom)
    centre = math.atan2(y, x)
    turns = []
    for (x_limit, x_side), (y_limit, y_side) in itertools.product(
        zip(x_limits, (-1, 1), strict=True), zip(y_limits, (-1, 1), strict=True)
    ):
        dx, dy = (
            side * max(abs(limit - at), 1e-100) for limit, at, side in ((x_limit, x, x_side), (y_limit, y, y_side))
        )
        # Scale this quarter ellipse to the unit circle, where tangents from a point have a closed form.
        u, v = -x / dx, -y / dy
        distance = math.hypot(u, v)
        if distance <= 1 and u >= 0 and v >= 0:
            return None
        if not distance > 1:
            continue
        for sign in (-1, 1):
            angle = math.atan2(v, u) + sign * math.acos(1 / distance)
            if min(math.cos(angle), math.sin(angle)) >= -1e-9:
                turn = math.atan2(y + dy * math.sin(angle), x + dx * math.cos(angle)) - centre
                turns.append(math.remainder(turn, math.tau))
    return (centre + min(turns), centre + max(turns)) if turns else None


def ratio(top: Interval, bottom: Interval) -> Interval:
    """When the bottom may be zero, the interval runs from `lower` up through infinity to `upper`."""
    value = np.divide(top.value, bottom.value)
    if not _have_limits(top, bottom):
        return point(value)
    angles = _tangent_angles(top, bottom)
    if angles is None:
        return Interval(value, -np.inf, np.inf, MOVER, True)
    return Interval(value, math.tan(angles[0]), math.tan(angles[1]), MOVER, (bottom.lower <= 0) & (bottom.upper >= 0))


def threshold(cost: Interval, gain: Interval) -> Interval:
    """How many times a gain it takes to cover a cost: 0 if there is no cost, and infinite if there is no gain."""
    y, x = np.asarray(cost.value).item(), np.asarray(gain.value).item()
    if math.isnan(x) or (x <= 0 and y <= 0):
        return point(np.nan)
    value = max(y, 0) / x if x > 0 else np.inf
    if not _have_limits(cost, gain):
        return point(value)
    least, most = _tangent_angles(cost, gain) or (-math.pi, math.pi)
    lower, upper = (np.inf if angle >= math.pi / 2 else math.tan(max(angle, 0)) for angle in (least, most))
    return Interval(value, lower, upper, MOVER)
