"""A ratio taken from a paper."""

import numpy as np

from fourfold.data.arguments import checks
from fourfold.data.arguments.sequences import limits_around
from fourfold.errors import InputError
from fourfold.model.message import joined, msg, option
from fourfold.stats.baseline import GIVEN
from fourfold.stats.interval import Interval, point


def _with_limits(value: float, limits: tuple[float, float]) -> Interval:
    return Interval(np.float64(value), np.float64(limits[0]), np.float64(limits[1]), GIVEN)


def published_ratio(name: str, given: object, interval: object) -> Interval:
    """A relative risk reduction, and its limits, come back as a risk ratio."""
    value = checks.number(name, given)
    reduction = name == "relative_risk_reduction"
    found = point(value) if interval is None else _with_limits(value, limits_around(value, name, interval))
    ratio = found.falling(lambda each: 1 - each) if reduction else found
    for keyword, shown, number in (
        (name, value, ratio.value),
        ("interval", found.upper if reduction else found.lower, ratio.lower),
    ):
        if number < 0:
            fault = msg("{option} has {value:g}, but a ratio cannot be negative.")
            if reduction:
                fault = msg("{option} has {value:g}, but a reduction cannot pass 100%.")
            raise InputError(joined(fault.given(option=option(keyword), value=shown), checks.as_percentage(shown)))
    if np.fmax(ratio.value, ratio.upper) > 1e30:
        raise InputError(
            msg("{option} is {value:g}, but it and its limits must be within 10^30.", option=option(name), value=value)
        )
    return ratio
