"""A published ratio applied to a baseline risk."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from fourfold.model.message import msg
from fourfold.model.method import NO_INTERVAL, Method
from fourfold.stats.arrays import critical_z
from fourfold.stats.interval import Interval
from fourfold.stats.proportion import wilson

GIVEN = Method("given", msg("transformation of the given limits"))
PROPAGATED = Method("propimp", msg("propagation of imprecision"), "Newcombe 2011")
NEWCOMBE_BENDER = Method("mover", msg("MOVER"), "Newcombe and Bender 2014")

Effect = Callable[[Any, Any], Any]

# The risk ratio that each kind of ratio amounts to at a baseline risk.
RISK_RATIOS: dict[str, Effect] = {
    "risk_ratio": lambda risk, ratio: ratio + 0 * risk,
    "odds_ratio": lambda risk, ratio: ratio / (1 + risk * (ratio - 1)),
    "hazard_ratio": lambda risk, ratio: np.where(risk > 0, -np.expm1(ratio * np.log1p(-risk)) / risk, ratio),
}

_ANGLES = np.linspace(0, 2 * np.pi, 4001)


def at_known_risk(effect: Effect, risk: float, ratio: Interval) -> Interval:
    """`effect` must rise with the ratio."""
    return ratio.rising(lambda each: effect(np.float64(risk), each))


def at_sampled_risk(effect: Effect, risk: Interval, total: float, ratio: Interval, confidence: float) -> Interval:
    """The extremes of an effect, as z^2 is shared in every way between the ratio and the baseline."""
    found = at_known_risk(effect, float(risk.value), ratio)
    if ratio.method == NO_INTERVAL:
        return found
    u, v = np.sin(_ANGLES), np.cos(_ANGLES)
    ratios = ratio.value ** (1 - np.abs(u)) * np.where(u < 0, ratio.lower, ratio.upper) ** np.abs(u)
    if risk.method.name == "score":
        risks = np.where(v < 0, *wilson(risk.value * total, np.array(total), (v * critical_z(confidence)) ** 2))
    else:
        risks = risk.value + np.abs(v) * (np.where(v < 0, risk.lower, risk.upper) - risk.value)
    values = effect(risks, ratios)
    return replace(found, lower=np.fmin.reduce(values), upper=np.fmax.reduce(values), method=PROPAGATED)
