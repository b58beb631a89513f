"""Two risks in the same pairs: a have both events, b only the first, c only the second and d neither."""

from functools import partial
from typing import Any

import numpy as np

from fourfold.model.message import msg
from fourfold.model.method import Method
from fourfold.stats.arrays import around, around_ratio
from fourfold.stats.interval import Interval
from fourfold.stats.inversion import difference_limits, ratio_limits

TANGO = Method("score", msg("Tango's score"), "Tango 1998")
TANG = Method("score", msg("Tang's score"), "Tang 2003")
WALD = Method("wald", msg("Wald for pairs"), "Rothman 2008")


def _root(a: Any, b: Any, c: Any) -> Any:
    """The root of ax² + bx + c that is not negative, given that c is not positive."""
    reach = np.sqrt(b * b - 4 * a * c)
    return -2 * c / (b + reach) if b > 0 else (reach - b) / (2 * a)


def _difference_z(b: Any, c: Any, n: Any, difference: float) -> Any:
    if difference < 0:  # the mirror image subtracts nothing
        return -_difference_z(c, b, n, -difference)
    spread = difference * (1 - difference)
    fitted = _root(2 * n, (2 * n - b + c) * difference - b - c, -c * spread)
    top = b - c - n * difference
    return top / np.sqrt(n * (2 * fitted + spread)) if top else top


def _ratio_z(a: Any, b: Any, c: Any, ratio: float) -> Any:
    if ratio < 1:
        return -_ratio_z(a, c, b, 1 / ratio)
    excess = ratio - 1
    fitted = _root(1 + ratio, (a + c) * excess * (1 + ratio) - b - c, -c * excess * (a + b + c))
    top = b - c - (a + c) * excess
    return top / np.sqrt((1 + ratio) * fitted + (a + b + c) * excess) if top else top


def difference_error(b: Any, c: Any, n: Any) -> Any:
    return np.sqrt(np.maximum(b + c - (b - c) ** 2 / n, 0)) / n


def log_ratio_error(a: Any, b: Any, c: Any) -> Any:
    return np.sqrt((b + c) / ((a + b) * (a + c)))


def difference(a: Any, b: Any, c: Any, d: Any, family: str, confidence: float) -> Interval:
    n = a + b + c + d
    if family == "wald":
        return Interval((b - c) / n, *around((b - c) / n, difference_error(b, c, n), confidence), WALD).clipped(-1, 1)
    lower, upper = difference_limits(partial(_difference_z, b, c, n), (b - c) / n, np.sqrt(1 + b + c) / n, confidence)
    return Interval((b - c) / n, lower, upper, TANGO)


def ratio(a: Any, b: Any, c: Any, family: str, confidence: float) -> Interval:
    value = (a + b) / (a + c)
    if family == "wald":
        return Interval(value, *around_ratio(value, log_ratio_error(a, b, c), confidence), WALD)
    lower, upper = ratio_limits(partial(_ratio_z, a, b, c), a + b, a + c, confidence)
    return Interval(value, lower, upper, TANG)
