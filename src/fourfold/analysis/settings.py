"""Checks on the options that several studies take."""

from collections.abc import Mapping
from typing import TypeVar

from fourfold.data.arguments import checks
from fourfold.errors import InputError, NotGivenError
from fourfold.model.message import listed, msg
from fourfold.model.settings import EVENT_KINDS, POOLINGS, SMALL_SAMPLE, Margin, Settings
from fourfold.stats.methods import FAMILY_TESTS

_MOST_COMBINATIONS = 1000


def read_settings(
    *,
    level: object,
    ci: object = "score",
    event_is: object = "bad",
    per: object = None,
    exposure_prevalence: object = None,
    cost: object = None,
    population: object = None,
    pooling: object = None,
    difference_margin: object = None,
    ratio_margin: object = None,
    small_sample: object = "never",
) -> Settings:
    margin = read_margin(difference_margin, ratio_margin, checks.choice("event_is", event_is, EVENT_KINDS))
    is_pooling_given = pooling is not None
    if pooling is None:
        pooling = "score" if margin and ci != "wald" else POOLINGS[0]
    return Settings(
        checks.level(level),
        checks.choice("ci", ci, FAMILY_TESTS),
        checks.choice("event_is", event_is, EVENT_KINDS),
        None if per is None else checks.positive("per", per),
        None if exposure_prevalence is None else checks.share("exposure_prevalence", exposure_prevalence),
        None if cost is None else checks.positive("cost", cost),
        None if population is None else checks.positive("population", population),
        checks.choice("pooling", pooling, POOLINGS),
        margin,
        checks.choice("small_sample", small_sample, SMALL_SAMPLE),
        is_pooling_given,
    )


def read_margin(difference: object, ratio: object, event_is: str) -> Margin | None:
    if difference is None and ratio is None:
        return None
    good = event_is == "good"
    if checks.exactly_one(difference_margin=difference, ratio_margin=ratio) == "difference_margin":
        if checks.number("difference_margin", difference) < 0:
            raise InputError(msg("`difference_margin` is how much worse the risk may be. Give it without a sign."))
        size = checks.share("difference_margin", difference, ends=False)
        return Margin("risk_difference", -size if good else size)
    value = checks.positive("ratio_margin", ratio)
    if value == 1 or (value < 1) != good:
        fault = msg(
            "`ratio_margin` is {value:g}, but it is the worst ratio allowed: above 1 for a bad event, and below 1 with "
            "`event_is=good`."
        )
        raise InputError(fault.given(value=value))
    return Margin("risk_ratio", value)


Chosen = TypeVar("Chosen")


def read_design(given: object, designs: Mapping[str, Chosen]) -> Chosen:
    """`designs` go by their names with dashes, which may also be given with underscores."""
    if given is None:
        raise NotGivenError(
            msg("`design` is needed, since it decides which measures hold: {designs}.", designs=listed(designs, "or"))
        )
    return designs[checks.choice("design", given.replace("_", "-") if isinstance(given, str) else given, designs)]


def check_combinations(size: int) -> None:
    if size > _MOST_COMBINATIONS:
        raise InputError(
            msg(
                "The lists make {size:,} combinations, and the most is {most:,}. Give shorter lists.",
                size=size,
                most=_MOST_COMBINATIONS,
            )
        )


def check_per(per: object, *, timed: bool) -> None:
    if per is not None and not timed:
        raise InputError(msg("`per` is for rates. Leave it out, or give `design=person-time`."))
