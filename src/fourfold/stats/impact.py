"""Measures of impact, carried over from a ratio or a difference."""

from typing import Any

import numpy as np

from fourfold.model.message import msg
from fourfold.model.method import NO_INTERVAL, Method
from fourfold.stats.interval import Interval

MOVER = Method("mover", msg("MOVER"), "Newcombe 2016")


def exposed_fractions(ratio: Interval) -> dict[str, Interval]:
    return {
        "attributable_fraction": ratio.rising(lambda r: 1 - np.divide(1.0, r)),
        "prevented_fraction": ratio.falling(lambda r: 1 - r),
    }


def population_fractions(overall: Interval) -> dict[str, Interval]:
    """From the whole population's risk as a multiple of the risk with no exposure."""
    return {f"population_{key}": fraction for key, fraction in exposed_fractions(overall).items()}


def levin(ratio: Interval, prevalence: Interval) -> dict[str, Interval]:
    """The population's risk is 1 + p(RR - 1) times that of the unexposed."""
    return population_fractions(share_of(ratio.rising(lambda r: r - 1), prevalence).rising(lambda x: 1 + x))


def miettinen(ratio: Interval, cases_exposed: Interval) -> dict[str, Interval]:
    """The population fraction is the share of cases exposed times 1 - 1/RR, which holds for an adjusted ratio."""
    fraction = share_of(exposed_fractions(ratio)["attributable_fraction"], cases_exposed)
    return population_fractions(fraction.rising(lambda x: np.divide(1.0, 1 - x)))


def implied_prevalence(ratio: float, cases_exposed: float) -> float:
    """The prevalence of exposure that gives this share of exposed cases, if nothing confounds the ratio."""
    return cases_exposed / (cases_exposed + ratio * (1 - cases_exposed))


def share_of(effect: Interval, share: Interval) -> Interval:
    """A signed effect times a share that is known (it has no limits) or was sampled independently.

    The limits exclude zero exactly when the effect's do.
    """

    def scaled(x: Any) -> Any:
        return np.where((share.value == 0) & np.isinf(x), 0.0, x * share.value)

    if share.method == NO_INTERVAL:
        return effect.rising(scaled)
    lower = _mover_lower(effect.value, effect.lower, share)
    upper = 0.0 - _mover_lower(-effect.value, -effect.upper, share)
    return Interval(scaled(effect.value), lower, upper, MOVER if effect.method != NO_INTERVAL else NO_INTERVAL)


def _mover_lower(y: Any, low: Any, share: Interval) -> Any:
    """The R at which MOVER's lower limit of y - R/p is zero: Newcombe's limit for the ratio of y to 1/p."""
    p = share.value
    y = np.where(np.isnan(y), low, y)
    slack = np.where(low > 0, p / share.lower - 1, 1 - p / share.upper)
    spread = low * (2 * y - low)
    root = np.sqrt((y - low) ** 2 + slack**2 * spread)
    limit = p * np.where(y > 0, spread / (y + root), (y - root) / (1 - slack**2))
    limit = np.where(p == 0, np.minimum(low, 0) * share.upper, limit)
    return np.where(np.isinf(low), low, np.where(np.isposinf(y), low * p, limit))


def number_needed(difference: Interval, event_is: str) -> Interval:
    """1/benefit, where the difference is exposed minus unexposed."""
    return (difference if event_is == "good" else difference.negated()).reciprocal()


def e_value(ratio: Interval) -> Interval:
    """How strongly a confounder must go with both exposure and outcome to explain a ratio away."""

    def of(r: Any) -> Any:
        strength = np.maximum(r, np.divide(1.0, r))
        return strength + np.sqrt(strength * (strength - 1))

    nearest = np.clip(1.0, ratio.lower, ratio.upper)
    method = Method(ratio.method.name, msg("E-value"), "VanderWeele and Ding 2017")
    return Interval(of(ratio.value), of(nearest), np.maximum(of(ratio.lower), of(ratio.upper)), method)


def fewest_people(x1: Any, t1: Any, x0: Any, t0: Any) -> Any:
    """The smallest sample, evenly followed up, in which neither group has more events than people.

    Person-time does not say how many people gave it. This stands in, and does not depend on the unit of time.
    """
    return np.maximum((t1 + t0) * np.maximum(x1 / t1, x0 / t0), 1)
