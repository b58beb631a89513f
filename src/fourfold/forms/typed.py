"""Numbers as people type them. Text with two readings is refused, with the spelling of each."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from fourfold.data.parsing.numerals import INFINITIES, readings, tidy
from fourfold.errors import InputError
from fourfold.locales import current
from fourfold.locales.languages import Language
from fourfold.model.message import Message, msg, option
from fourfold.model.user_text import quoted

_typed_in: ContextVar[Language | None] = ContextVar("typed_in", default=None)
_PARTS = {"%": 100, "‰": 1000}


class PlainRate(float):
    """A rate per one unit of person-time, whatever `per` is."""


@contextmanager
def typing_in(language: Language) -> Iterator[None]:
    """Read numbers as this language writes them, and not as the reader's does: a link or a file is anyone's."""
    token = _typed_in.set(language)
    try:
        yield
    finally:
        _typed_in.reset(token)


def _has_decimal_comma() -> bool:
    return (_typed_in.get() or current()).decimal == ","


def _read(name: str, text: str, with_point: tuple[str, str], with_comma: tuple[str, str]) -> float:
    """What a dot and a comma mean in a form like 1.234, "thousands", "decimal" or "unclear", goes by the language.

    The two pairs are for languages that write decimals with a point, and with a comma.
    """
    dot, comma = with_comma if _has_decimal_comma() else with_point
    found = readings(text)
    if found.either is None:
        raise InputError(
            msg(
                "{option} has {text}, which is not a number. Write it in digits, such as 12 or 0.5.",
                option=option(name),
                text=quoted(text),
            )
        )
    if not found.ambiguous:
        return found.either
    small, large = sorted((found.point or 0.0, found.comma or 0.0), key=abs)
    meaning = dot if "." in tidy(text) else comma
    if meaning == "unclear":
        raise _two_readings(name, text)
    return large if meaning == "thousands" else small


def _two_readings(name: str, text: str) -> InputError:
    small, large = sorted((each or 0.0 for each in readings(text)), key=abs)
    return InputError(
        msg(
            "{option} has {text}, which has two readings a thousandfold apart. Write {large:.0f} for the larger, or "
            "{small:.4f} for the smaller.",
            option=option(name),
            text=tidy(text),
            large=large,
            small=small,
        )
    )


def count(name: str, text: str) -> float:
    if _has_decimal_comma() and "," in text and readings(text).ambiguous:
        fault = msg("{option} has {text}, but a count has no decimals. If it is thousands, write {large:.0f}.")
        raise InputError(fault.given(option=option(name), text=tidy(text), large=readings(text).point))
    value = _read(name, text, ("thousands", "thousands"), ("thousands", "thousands"))
    return int(value) if abs(value) < 2**53 and value.is_integer() else value


def amount(name: str, text: str) -> float:
    """Person-time or money, which run to thousands and may have decimals."""
    return _read(name, text, ("unclear", "thousands"), ("thousands", "decimal"))


def number(name: str, text: str) -> float:
    if name.endswith("ratio") and _has_sign(text):
        fault = msg("{option} has {text}, but a ratio is not a percentage. Risks of 21% and 30% have a ratio of 0.7.")
        raise InputError(fault.given(option=option(name), text=quoted(text)))
    return _read(name, text, ("decimal", "unclear"), ("unclear", "decimal"))


def allocation(name: str, text: str) -> float:
    """As 2, or as 1:2 with the first group first."""
    first, colon, second = text.partition(":")
    if not colon:
        return number(name, text)
    return number(name, second) / size if (size := number(name, first)) else math.inf


def share(name: str, text: str) -> float:
    typed = tidy(text)
    whole = _PARTS.get(typed[-1:])
    value = _read(name, typed[:-1] if whole else typed, ("decimal", "decimal"), ("decimal", "decimal"))
    return float(f"{value / whole:.15g}") if whole else value


def _has_sign(text: str) -> bool:
    return tidy(text)[-1:] in _PARTS


def score(name: str, text: str) -> float:
    """A number, which may be written as a percentage."""
    return share(name, text) if _has_sign(text) else number(name, text)


def _per_so_many(text: str) -> float | None:
    """Such as 8.2/100000. With a whole number first, that would be a count and its total."""
    first, slash, second = (each.strip() for each in tidy(text).partition("/"))
    found = readings(first)
    if not slash or found.either is None or found.ambiguous or found.either.is_integer():
        return None
    unit = re.sub(r"[.,\s](?=000)", "", second)
    return float(f"{found.either / float(unit):.15g}") if re.fullmatch("10{2,9}", unit) else None


def is_bare(text: str) -> bool:
    """Whether it is plainly a risk or a rate with no counts, such as 2.61‰ or 8.2/100000."""
    return _has_sign(text) or _per_so_many(text) is not None


def rate(name: str, text: str) -> float:
    """A bare number is in the study's own unit. One such as 2.61‰ or 8.2/100000 brings its own."""
    return PlainRate(_per_so_many(text) or share(name, text)) if is_bare(text) else number(name, text)


def in_own_unit(arguments: dict[str, Any]) -> dict[str, Any]:
    """A study's arguments, with each rate that brought its own unit put in that of `per`."""
    per = arguments.get("per")
    unit = per if isinstance(per, int | float) and per > 0 else 1

    def rescaled(value: Any) -> Any:
        if isinstance(value, dict):
            return {label: rescaled(each) for label, each in value.items()}
        if isinstance(value, list):
            return list(map(rescaled, value))
        return float(f"{value * unit:.15g}") if isinstance(value, PlainRate) else value

    return {name: rescaled(value) for name, value in arguments.items()}


def level(name: str, text: str) -> float:
    """A confidence level or power, for which 95 can only mean 95%."""
    value = share(name, text)
    return float(f"{value / 100:.15g}") if 1 < value < 100 else value


def _sides(name: str, text: str, example: Message) -> list[str]:
    sides = re.split(r"/| (?:out )?of ", tidy(text))
    if len(sides) > 2 or not all(side.strip() for side in sides):
        raise InputError(
            msg("{option} is {text}. Write it like {example}.", option=option(name), text=quoted(text), example=example)
        )
    return sides


def group(name: str, text: str) -> float | tuple[float, float]:
    sides = _sides(name, text, msg("12/229, or 5.2% for a risk alone"))
    if (risk := _per_so_many(text)) is not None:
        return risk
    return share(name, text) if len(sides) == 1 else (count(name, sides[0]), count(name, sides[1]))


def timed_group(name: str, text: str) -> float | tuple[float, float]:
    sides = _sides(name, text, msg("139/280141, or 49.6 for a rate alone"))
    if len(sides) == 1 or _per_so_many(text) is not None:
        return rate(name, text)
    return count(name, sides[0]), amount(name, sides[1])


def check_commas(groups: list[tuple[str, str]]) -> None:
    """Person-time goes by the language's marks, unless another of these named groups plainly does not."""
    times = [(name, text.rpartition("/")[2].strip()) for name, text in groups]
    own, other = ("comma", "point") if _has_decimal_comma() else ("point", "comma")
    marks = {"," in text for _, text in times if readings(text).ambiguous}
    is_foreign = (getattr(readings(text), own) is None is not getattr(readings(text), other) for _, text in times)
    if len(marks) > 1 or any(is_foreign):
        for name, text in times:
            if readings(text).ambiguous:
                raise _two_readings(name, text)


def pieces(name: str, texts: list[str]) -> list[str]:
    """The numbers in a list, typed with spaces, semicolons, slashes or commas between them, or as several entries."""
    texts = [re.sub(r"(?<=\d)\s([%‰])", r"\1", tidy(text)) for text in texts]
    found = [
        piece.strip(",") for text in texts for piece in re.split(r"[\s;/±()\[\]]+", tidy(text)) if piece.strip(",")
    ]
    if len(found) != 1 or "," not in found[0]:
        return found
    if found[0].count(",") == 1 and "." not in found[0] and "%" not in found[0]:
        if _has_decimal_comma():
            return found
        raise InputError(
            msg(
                "{option} is {found}, which could be one number or two. Write {one} for one, or {two} for two.",
                option=option(name),
                found=found[0],
                one=found[0].replace(",", "."),
                two=quoted(found[0].replace(",", " ")),
            )
        )
    return found[0].split(",")


def numbers(name: str, texts: list[str]) -> list[float]:
    special = INFINITIES | {"na": math.nan, "nan": math.nan}
    found = pieces(name, texts)
    values = [special[piece.lower()] if piece.lower() in special else score(name, piece) for piece in found]
    bare = [
        piece for piece, value in zip(found, values, strict=True) if 1 < abs(value) < math.inf and not _has_sign(piece)
    ]
    if bare and any(map(_has_sign, found)):
        fault = msg("{option} has percentages, and also {text}. Put the sign on all of them, or on none.")
        raise InputError(fault.given(option=option(name), text=quoted(bare[0])))
    return values


def limit_texts(name: str, texts: list[str]) -> list[str]:
    """Two limits, which may also have a dash or "to" between them. A dash is not a minus sign after a number."""
    return pieces(name, [re.sub(r"(?<=[\d%])(?:\s*to\s*|-|\s+-\s+)", " ", tidy(text)) for text in texts])


def limits(name: str, texts: list[str]) -> list[float]:
    found = limit_texts(name, texts)
    in_percent = any(piece.endswith("%") for piece in found)
    return [share(name, piece.removesuffix("%") + "%" if in_percent else piece) for piece in found]


def shares(name: str, texts: list[str]) -> float | list[float]:
    """One share, or one for each group."""
    found = [share(name, piece) for piece in pieces(name, texts)]
    return found[0] if len(found) == 1 else found


def counts(name: str, texts: list[str]) -> list[float]:
    """Two counts. A comma between them needs a space after it, since it may also set off thousands."""
    found = [piece for text in texts for piece in re.split(r",?[\s;/]+", tidy(text)) if piece]
    return [count(name, piece) for piece in (found[0].split(",") if len(found) == 1 else found)]
