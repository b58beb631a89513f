"""Solving a two-group plan for its size, its power or the effect that it can detect."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fourfold.data.arguments import checks
from fourfold.data.arguments.arrays import LARGEST_COUNT
from fourfold.errors import InputError
from fourfold.model.message import joined, msg, option
from fourfold.model.method import Method
from fourfold.stats import power as powers
from fourfold.studies.plan.clusters import Clustering
from fourfold.studies.plan.keywords import read_size

USUAL_POWER = 0.8


@dataclass(frozen=True)
class PowerModel:
    """`power` takes the size that completes, the effect and the allocation.

    `effect_at` turns a distance from no effect into an effect, and `farthest` gives the most that distance can be on
    the higher (1) or lower (-1) side. `sizes` are the keys of the first group and, if there is one, the second.
    """

    effect: str
    sizes: tuple[str, ...]
    method: Method
    power: Callable[[Any, Any, float], Any]
    effect_at: Callable[[Any], Any] = np.exp
    farthest: Callable[[int], float] = lambda side: FARTHEST_LOG_RATIO
    least: int = 1
    clustering: Clustering | None = None

    def fewest(self, allocation: float) -> int:
        return self.clustering.least(allocation) if self.clustering else self.least

    def to_enrol(self, completing: float, dropout: float) -> int:
        enrolled = powers.rounded_up(completing / (1 - dropout))
        return self.clustering.people(self.clustering.count(enrolled)) if self.clustering else enrolled

    def effects_around(self, effect: float) -> Any:
        """From somewhat over half as far from no effect as this one, to twice as far."""
        distance = float(np.log(effect)) if self.effect_at(0.0) else effect
        side = 1 if distance > 0 else -1
        farthest = max(min(2 * abs(distance), self.farthest(side)), abs(distance))
        return self.effect_at(side * np.geomspace(0.6 * abs(distance), farthest, 40))


@dataclass(frozen=True)
class Solution:
    solved: str
    effect: float
    enrolled: int
    completing: int
    power: float
    allocation: float
    dropout: float


FARTHEST_LOG_RATIO = 40.0


def _read_power(given: object, level: float) -> float:
    power = checks.share("power", USUAL_POWER if given is None else given, ends=False)
    if level < 0.5 and power <= 1 - level:
        fault = msg("`level` is {level:g}, but it is the confidence level. For a significance level of 5%, give 95%.")
        raise InputError(fault.given(level=level))
    if not 1 - level < power <= 1 - 1e-9:
        raise InputError(
            msg(
                "`power` is {power:.12g}, but must be above the significance level and below 1. Usual is 0.8 or 0.9.",
                power=power,
            )
        )
    return power


def solve(model: PowerModel, given: Mapping[str, Any], effect: float | None, dropout: float) -> Solution:
    size_key = model.sizes[0]
    level = checks.level(given["level"])
    allocation = checks.positive("allocation", given["allocation"])
    size = given[size_key]
    names = {"effect": option(model.effect), "size": option(size_key)}
    if not 0.001 <= allocation <= 1000:
        raise InputError(msg("`allocation` is {value:g}, but must be from 0.001 to 1,000.", value=allocation))
    side = 1 if checks.choice("direction", given["direction"], powers.DIRECTIONS) == "higher" else -1
    if effect is None and size is None:
        raise InputError(msg("Give {effect} to find a size, or {size} to find what it can detect.", **names))
    if None not in (effect, size, given["power"]):
        raise InputError(
            msg(
                "{effect}, {size} and `power` were all given, so there is nothing to solve for. Leave one out.", **names
            )
        )
    if effect == model.effect_at(0.0):
        raise InputError(
            msg(
                "{effect} is {value:g}, which is no effect, and no study can detect that. Give the smallest effect "
                "that matters.",
                value=effect,
                **names,
            )
        )
    power = _read_power(given["power"], level)
    least = model.fewest(allocation)
    if effect is not None and size is None:
        completing = powers.smallest_size(lambda n: model.power(n, effect, allocation), power, least, LARGEST_COUNT)
        if completing is None:
            raise InputError(
                msg(
                    "{effect} of {value:.15g} would need over 10^13 people. Give a larger effect.",
                    value=effect,
                    **names,
                )
            )
        return Solution(size_key, effect, model.to_enrol(completing, dropout), completing, power, allocation, dropout)
    enrolled = read_size(size_key, size, model.least)
    if enrolled < least:
        fault = msg(
            "{size} is {enrolled:,}, which leaves a group fewer than two clusters. Give the people in the group, at "
            "least {least:,}, and not its clusters."
        )
        raise InputError(fault.given(enrolled=enrolled, least=least, **names), size_key)
    completing = powers.completing(enrolled, dropout)
    if completing < least:
        raise InputError(msg("After `dropout`, {size} leaves too few to analyse. Give a larger size.", **names))
    if effect is not None:
        return Solution(
            "power",
            effect,
            enrolled,
            completing,
            float(model.power(completing, effect, allocation)),
            allocation,
            dropout,
        )
    distance = powers.smallest_effect(
        lambda x: model.power(completing, model.effect_at(side * x), allocation), power, model.farthest(side)
    )
    if distance is None:
        fault = msg("A `power` of {power:g} is unreachable with {size} of {enrolled:,}, however large the effect.")
        if side < 0:
            fault = msg("A `power` of {power:g} is unreachable with {size} of {enrolled:,}, however strong the effect.")
        raise InputError(
            joined(fault.given(power=power, enrolled=enrolled, **names), msg("Give a larger size or a lower power."))
        )
    return Solution(
        model.effect, float(model.effect_at(side * distance)), enrolled, completing, power, allocation, dropout
    )
