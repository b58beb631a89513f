"""Checks on the arrays that the measure functions take."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fourfold.errors import InputError
from fourfold.model.arrays import Mask
from fourfold.model.message import Message, Text, joined, msg, option
from fourfold.model.user_text import quoted

LARGEST_COUNT = 10**13
TIME_RANGE = (1e-30, 1e30)

Numbers = NDArray[Any]
Fault = tuple[Callable[[Numbers], Mask], Message]  # the message takes a subject and its value

TOO_MANY = msg("{subject} is {value:.15g}, but the largest count that fourfold takes is 10^13.")
NOT_WHOLE = msg("{subject} is {value:.15g}, but a count must be a whole number.")
COUNT_FAULTS: tuple[Fault, ...] = (
    (lambda x: x < 0, msg("{subject} is {value:.15g}, but a count cannot be negative.")),
    (lambda x: x > LARGEST_COUNT, TOO_MANY),
    (lambda x: np.floor(x) < x, NOT_WHOLE),
)
TIME_FAULTS: tuple[Fault, ...] = (
    (lambda x: x < 0, msg("{subject} is {value:.15g}, but time cannot be negative.")),
    (
        lambda x: (x > TIME_RANGE[1]) | ((x > 0) & (x < TIME_RANGE[0])),
        msg("{subject} is {value:.15g}, but time must be between 10^-30 and 10^30."),
    ),
)


def as_numbers(name: str, given: object) -> Numbers:
    """Numbers, a column or nested lists as an array, with missing values as nan, and not copied if possible."""
    if isinstance(given, np.ma.MaskedArray):
        given = np.where(np.ma.getmaskarray(given), np.nan, given.data)
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError(
            msg("{option} has rows of different lengths. Give a rectangular array.", option=option(name))
        ) from None
    if array.dtype.kind in "biuf":
        return array
    if array.dtype.kind != "O":
        example = quoted(array.flat[0].item()) if array.size else array.dtype.name
        raise InputError(
            msg(
                "{option} must hold numbers, but has {example}. Convert it to numbers first.",
                option=option(name),
                example=example,
            )
        )
    return np.array([_as_float(name, each) for each in array.flat], dtype=np.float64).reshape(array.shape)


def _as_float(name: str, item: object) -> float:
    if item is None or type(item).__name__ == "NAType":
        return np.nan
    if not isinstance(item, Real | Decimal):
        raise InputError(
            msg(
                "{option} must hold numbers, but has {item}. Convert it to numbers first.",
                option=option(name),
                item=quoted(item),
            )
        )
    try:
        return float(item)
    except OverflowError:
        return -np.inf if item < 0 else np.inf


def checked_pairs(given: Mapping[str, object], *, timed: bool) -> list[Numbers]:
    """Check alternating counts and their totals (or times), naming the argument and first index that is wrong."""
    names = list(given)
    arrays = [as_numbers(name, each) for name, each in given.items()]
    try:
        np.broadcast_shapes(*(array.shape for array in arrays))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in zip(names, arrays, strict=True))
        raise InputError(
            msg("The shapes do not fit together: {shapes}. Give arrays of one shape, or numbers.", shapes=shapes)
        ) from None
    for place, (name, array) in enumerate(zip(names, arrays, strict=True)):
        _check(name, array, TIME_FAULTS if timed and place % 2 else COUNT_FAULTS)
    if not timed:
        for place in range(0, len(names), 2):
            _check_within(names[place], names[place + 1], arrays[place], arrays[place + 1])
    return arrays


def _check(name: str, array: Numbers, faults: tuple[Fault, ...]) -> None:
    whole = array.dtype.kind in "biu"
    if whole and (array.size == 0 or (int(array.min()) >= 0 and int(array.max()) <= LARGEST_COUNT)):
        return
    with np.nditer(
        array, ["external_loop", "buffered", "zerosize_ok"], op_dtypes=[np.float64], order="C", casting="same_kind"
    ) as blocks:
        for each in blocks:
            block = np.asarray(each)
            found = [(int(bad.argmax()), reason) for test, reason in faults if (bad := test(block)).any()]
            if found:
                offset, reason = min(found, key=lambda fault: fault[0])
                subject = _element(name, blocks.iterindex + offset, array.shape)
                raise InputError(reason.given(subject=subject, value=block[offset]))


def _check_within(count_name: str, total_name: str, counts: Numbers, totals: Numbers) -> None:
    over = np.asarray(counts > totals)
    if over.any():
        first = int(over.argmax())
        count, total = (float(np.broadcast_to(each, over.shape).flat[first]) for each in (counts, totals))
        raise InputError(
            msg(
                "{subject} is {count:.15g}, more than its total {option} of {total:.15g}. Give the number with the "
                "event, then the size of the group.",
                subject=_element(count_name, first, over.shape),
                count=count,
                option=option(total_name),
                total=total,
            )
        )


def _element(name: str, flat: int, shape: tuple[int, ...]) -> Text:
    index = f"[{', '.join(map(str, np.unravel_index(flat, shape)))}]" if shape else ""
    return joined(option(name), index, by="")
