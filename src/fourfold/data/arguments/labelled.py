"""Keywords that give something for each of several labels."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TypeVar

from fourfold.data.arguments.groups import single_group
from fourfold.data.parsing.vocabulary import key_of, text_of
from fourfold.errors import InputError, NotGivenError
from fourfold.model.message import msg, option
from fourfold.model.user_text import plain, quoted

Item = TypeVar("Item")

MOST_LABELS = 5000


@contextmanager
def naming(label: str) -> Iterator[None]:
    """Errors inside it are said to be about this label."""
    try:
        yield
    except InputError as error:
        raise error.within(msg("For {label}", label=quoted(label))) from None


def by_name(keyword: str, given: object, read: Callable[[str, object], Item]) -> dict[str, Item]:
    """`read` takes the keyword and one item. Its errors are said to be about that label."""
    if given is None:
        raise NotGivenError(msg("{subject} is needed, but was not given.", subject=option(keyword)))
    if not isinstance(given, Mapping) or not given:
        raise InputError(
            msg("{option} needs a different label on each entry, before an equals sign.", option=option(keyword))
        )
    if len(given) > MOST_LABELS:
        fault = msg("{option} has {count:,} entries, and the most is {most:,}. Give fewer.")
        raise InputError(fault.given(option=option(keyword), count=len(given), most=MOST_LABELS))
    if len({key_of(label) for label in given}) < len(given):
        raise InputError(
            msg("{option} has two entries with the same label. Give each its own.", option=option(keyword))
        )
    found = {}
    for label, item in given.items():
        with naming(text_of(label)):
            found[plain(text_of(label))] = read(keyword, item)
    return found


def pairs_by_name(keyword: str, given: object, *, timed: bool) -> dict[str, tuple[float, float]]:
    """A count with its total or time, for each label."""

    def pair(name: str, item: object) -> tuple[float, float]:
        group = single_group(name, item, timed=timed)
        return group.counts[0], group.totals[0]

    return by_name(keyword, given, pair)
