"""Checks on single options. Each returns the clean value, or says what is wrong and what to give instead."""

import math
from collections.abc import Collection
from decimal import Decimal
from difflib import get_close_matches
from numbers import Real

from fourfold.data.arguments.arrays import LARGEST_COUNT, NOT_WHOLE, TOO_MANY
from fourfold.errors import InputError, NotGivenError
from fourfold.model.message import Message, Text, did_you_mean, joined, listed, msg, option
from fourfold.model.user_text import quoted


def is_number(given: object) -> bool:
    return isinstance(given, Real | Decimal) and not isinstance(given, bool)


def _subject(name: str, part: Message | None) -> Text:
    return part.given(option=option(name)) if part else option(name)


def number(name: str, given: object, part: Message | None = None) -> float:
    """A finite number. `part` says which part of the option it is, such as "The total in {option}"."""
    if given is None:
        raise NotGivenError(msg("{subject} is needed, but was not given.", subject=_subject(name, part)))
    if not isinstance(given, Real | Decimal) or isinstance(given, bool):
        raise InputError(
            msg("{subject} must be a number, not {value}.", subject=_subject(name, part), value=quoted(given))
        )
    try:
        value = float(given)
    except OverflowError:
        value = math.inf
    if not math.isfinite(value):
        raise InputError(
            msg("{subject} is {value}, but must be a finite number.", subject=_subject(name, part), value=value)
        )
    return value


def positive(name: str, given: object, part: Message | None = None) -> float:
    value = number(name, given, part)
    if 1e-30 <= value <= 1e30:
        return value
    fault = msg("{subject} is {value:g}, but must be above 0.")
    if value > 0:
        fault = msg("{subject} is {value:g}, but must be between 10^-30 and 10^30.")
    raise InputError(fault.given(subject=_subject(name, part), value=value))


def not_negative(name: str, given: object) -> float:
    return number(name, given) and positive(name, given)


def count(name: str, given: object, part: Message | None = None) -> int:
    value = number(name, given, part)
    if 0 <= value <= LARGEST_COUNT and value.is_integer():
        return int(value)
    fault = TOO_MANY if value > LARGEST_COUNT else NOT_WHOLE
    if value < 0:
        fault = msg("{subject} is {value:.15g}, but a count cannot be negative. Give 0 or more.")
    raise InputError(fault.given(subject=_subject(name, part), value=value))


def as_percentage(value: float) -> Text:
    """Advice to add the sign. Advice to divide by 100 would leave the next figure, 0.8 for 0.8%, to pass as 80%."""
    advice = msg("For {value:g}%, write the % sign too (in Python, {share}).", value=value, share=f"{value / 100:g}")
    return advice if 1 <= value < 100 else ""


def share(name: str, given: object, *, ends: bool = True) -> float:
    """A proportion. Without `ends`, 0 and 1 themselves are refused."""
    value = number(name, given)
    if 0 < value < 1 or (ends and value in (0, 1)):
        return value
    fault = msg("{option} is {value:g}, but must be a proportion from 0 to 1.")
    if not ends:
        fault = msg("{option} is {value:g}, but must be a proportion above 0 and below 1.")
    raise InputError(joined(fault.given(option=option(name), value=value), as_percentage(value)))


def level(given: object) -> float:
    value = number("level", given)
    if not 0.001 <= value <= 1 - 1e-12:
        usual = value / 100 if 1 < value < 100 else 0.95
        raise InputError(
            msg(
                "`level` is {value:.15g}, but a confidence level must be above 0 and below 1 (at least 0.001). For "
                "{usual:g}% limits, give {example}.",
                value=value,
                usual=usual * 100,
                example=option("level", round(usual, 12)),
            )
        )
    return value


def choice(name: str, given: object, choices: Collection[str]) -> str:
    if isinstance(given, str) and given in choices:
        return given
    fault = msg(
        "{option} is {value}, but must be one of {choices}.",
        option=option(name),
        value=quoted(given),
        choices=listed(choices, "or", 20),
    )
    raise InputError(joined(fault, did_you_mean(get_close_matches(str(given).lower()[:60], choices, n=1))))


def exactly_one(**given: object) -> str:
    """The name of the one alternative that was given."""
    names = [name for name, value in given.items() if value is not None]
    options = listed(map(option, given), "or")
    if not names:
        raise InputError(msg("Give one of {options}.", options=options))
    if len(names) > 1:
        raise InputError(
            msg("Give one of {options}, not {given} together.", options=options, given=listed(map(option, names)))
        )
    return names[0]
