"""One interval, as the values that a z statistic does not reject. The statistic falls as the value rises."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.stats.arrays import critical_z
from fourfold.stats.roots import find_roots

Statistic = Callable[[float], Any]

_FARTHEST = 80  # a log ratio


def _solve(statistic: Statistic, target: float, start: float, low: float, high: float) -> Any:
    def equation(x: Floats) -> tuple[Floats, None]:
        return np.arcsinh(target) - np.arcsinh(np.array([statistic(x[0])])), None  # tamer where z runs off

    return find_roots(equation, np.array([start]), low=low, high=high, close=1e-12)[0]


def difference_limits(statistic: Statistic, value: Any, scale: float, confidence: float) -> tuple[Any, Any]:
    """Of a difference of two risks. `scale` is about the size of its standard error."""

    def limit(side: int) -> Any:
        room = (1 - side * value) / scale
        if room <= 0:
            return np.float64(side)
        z = _solve(
            lambda x: side * statistic(value + side * x * scale), -critical_z(confidence), min(1, room / 2), 0, room
        )
        return value + side * z * scale

    return limit(-1), limit(1)


def ratio_limits(statistic: Statistic, top: Any, bottom: Any, confidence: float) -> tuple[Any, Any]:
    """Of the ratio whose estimate is `top` over `bottom`."""

    def limit(side: int) -> Any:
        if not (bottom if side > 0 else top):
            return np.float64(np.inf if side > 0 else 0)
        estimate = side * np.log(top / bottom)
        start = estimate + 0.5 if np.isfinite(estimate) else 0.0

        def on_log_scale(log_ratio: float) -> Any:
            return side * statistic(np.exp(side * log_ratio))

        low = max(estimate, -_FARTHEST)
        return np.exp(side * _solve(on_log_scale, -critical_z(confidence), start, low, _FARTHEST))

    return limit(-1), limit(1)
