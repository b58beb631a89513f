"""Measurements and published figures as studies take them."""

from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fourfold.data.arguments import checks
from fourfold.data.arguments.arrays import as_numbers
from fourfold.errors import InputError, NotGivenError
from fourfold.model.message import Message, joined, msg, option
from fourfold.model.user_text import quoted


def items_of(given: object) -> list[Any] | None:
    """The items of an ordered collection, or None for anything else."""
    if isinstance(given, np.ndarray):
        return given.tolist() if given.ndim else None
    unordered = isinstance(given, str | bytes | Set | Mapping) or hasattr(type(given), "columns")
    return list(given) if isinstance(given, Iterable) and not unordered else None


def fixed_items(name: str, given: object, size: int, advice: Message) -> list[Any]:
    if given is None:
        raise NotGivenError(joined(msg("{option} is needed.", option=option(name)), advice))
    items = items_of(given)
    if items is None or len(items) != size:
        raise InputError(joined(msg("{option} is {value}.", option=option(name), value=quoted(given)), advice))
    return items


def two_limits(interval: object) -> list[Any]:
    return fixed_items("interval", interval, 2, msg("Give the lower and upper limits."))


def sequence(name: str, given: object) -> NDArray[Any]:
    """One row of numbers. Whole numbers stay whole, since floats would tie large ones."""
    if given is None:
        raise NotGivenError(msg("{option} is needed. Give its numbers.", option=option(name)))
    values = np.atleast_1d(as_numbers(name, given))
    if values.ndim != 1:
        raise InputError(
            msg(
                "{option} has the shape {shape}. Give a single row or column of numbers.",
                option=option(name),
                shape=values.shape,
            )
        )
    return values


def limits_around(value: float, name: str, interval: object) -> tuple[float, float]:
    """A published interval, which must hold its own estimate."""
    lower, upper = (checks.number("interval", each, msg("A limit in {option}")) for each in two_limits(interval))
    if not lower <= value <= upper:
        raise InputError(
            msg(
                "`interval` is {lower:g} to {upper:g}, which does not hold {option} of {value:g}. Give the lower "
                "limit first, on the same scale as the estimate.",
                lower=lower,
                upper=upper,
                option=option(name),
                value=value,
            )
        )
    return lower, upper
