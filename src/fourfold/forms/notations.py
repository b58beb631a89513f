"""The ways in which a value is typed, and in which several entries of one keyword make its argument."""

import re
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any, NamedTuple

from fourfold.data.arguments import checks
from fourfold.data.arguments.labelled import naming
from fourfold.errors import InputError
from fourfold.forms import typed
from fourfold.model.message import Message, msg, option


@dataclass(frozen=True)
class Notation:
    """`read` takes the keyword and the `width` texts of one entry. One that `spreads` takes any number of words."""

    hint: Message
    read: Callable[..., Any]
    width: int = 1
    spreads: bool = False
    in_people: "Notation | None" = None  # how it is read unless the design is person-time
    item: Callable[[str, str], Any] | None = None  # how to read the value alone, if an entry is a label and a value


def labelled(hint: Message, item: Callable[[str, str], Any], in_people: Notation | None = None) -> Notation:
    return Notation(hint, _labelled(item), in_people=in_people, item=item)


def _cells(name: str, *texts: str) -> list[list[float]]:
    a, b, c, d = (typed.count(name, text) for text in texts)
    return [[a, b], [c, d]]


def _read_item(read: Callable[[str, str], Any], name: str, label: str, value: str) -> tuple[str, Any]:
    with naming(label) if label else nullcontext():
        return label, read(name, value)


def _labelled(read: Callable[[str, str], Any]) -> Callable[[str, str], Any]:
    def read_labelled(name: str, text: str) -> tuple[str, Any]:
        label, _, value = text.rpartition("=")
        return _read_item(read, name, label.strip(), value)

    return read_labelled


TEXT = Notation(msg("TEXT"), lambda name, text: text)
PROSE = Notation(msg("FILE"), TEXT.read)  # too long for a command line, which names a file of it
COLUMN = Notation(msg("COLUMN"), TEXT.read)
SWITCH = Notation(msg("YES"), lambda name, text: checks.choice(name, text, ("yes", "no")) == "yes")
NUMBERS = Notation(msg("NUMBERS..."), TEXT.read, spreads=True)
LIMITS = Notation(msg("LOWER UPPER"), TEXT.read, spreads=True)
COUNT = Notation(msg("COUNT"), typed.count)
NUMBER = Notation(msg("NUMBER"), typed.number)
ALLOCATION = Notation(msg("NUMBER"), typed.allocation)
AMOUNT = Notation(msg("AMOUNT"), typed.amount)
SHARE = Notation(msg("SHARE"), typed.share)
LEVEL = Notation(msg("PERCENT"), typed.level)
GROUP = Notation(msg("COUNT/TOTAL"), typed.group)
TIMED_GROUP = Notation(msg("EVENTS/TIME"), typed.timed_group)
CELLS = Notation(msg("A B C D"), _cells, 4)
LABELLED_NUMBER = labelled(msg("LABEL=NUMBER"), typed.score)
LABELLED_RATE = labelled(msg("LABEL=NUMBER"), typed.rate)
LABELLED_TIMED_GROUP = labelled(msg("LABEL=EVENTS/TIME"), typed.timed_group)
LABELLED_RISK = labelled(msg("LABEL=RISK"), typed.timed_group, labelled(msg("LABEL=RISK"), typed.group))
NAME_OR_AMOUNTS = Notation(
    msg("NAME, or GROUP=SIZE"),
    lambda name, text: _labelled(typed.amount)(name, text) if "=" in text else text,
    item=lambda name, text: text if text[:1].isalpha() else typed.amount(name, text),
)
EITHER_GROUP = Notation(msg("CASES/TOTAL"), typed.timed_group, in_people=GROUP)
LABELLED_GROUP = labelled(msg("LABEL=CASES/TOTAL"), typed.timed_group, labelled(msg("LABEL=CASES/TOTAL"), typed.group))


def _of_two_groups(group: Callable[[str, str], Any], in_people: Notation | None = None) -> Notation:
    def item(name: str, text: str) -> Any:
        if text.strip()[:1].isalpha() or _WITH_LIMITS.match(text):
            return text.strip()  # a published ratio
        sides = [group(name, each) for each in _VERSUS.split(text)]
        return tuple(sides) if len(sides) > 1 else sides[0]

    def read(name: str, text: str) -> tuple[str, Any]:
        # Both a label and a published ratio may have an equals sign, but counts have none.
        is_counted = re.search(r"=[^=]*/[^=]*$", text)
        *label, value = text.rsplit("=", 1) if is_counted else re.split(r"(?<![<>!])=", text, maxsplit=1)
        return _read_item(item, name, "".join(label).strip(), value)

    return Notation(msg("LABEL=FIRST vs SECOND"), read, in_people=in_people, item=item)


_WITH_LIMITS = re.compile(r"\s*[\d.,]+\s*[(\[][^/]*$")
_VERSUS = re.compile(r"(?i)\s*(?:versus|vs?\.?|against|contro|so với)\s*")
TWO_GROUPS = _of_two_groups(typed.timed_group, _of_two_groups(typed.group))


class Several(NamedTuple):
    """A keyword may be given more than once: `gather` makes its argument, and `purpose` says what for."""

    gather: Callable[[str, list[Any]], Any]
    purpose: Message | None = None


class Shown(NamedTuple):
    """A keyword's label on a page, and whether it goes under More options, as those with a default otherwise do."""

    label: Message | None = None
    further: bool | None = None


def always_list(name: str, values: list[Any]) -> Any:
    return values


def by_label(name: str, values: list[Any]) -> Any:
    """Entries such as `low=12/229` as a mapping, or entries without labels as a list."""
    labels = [label for label, _ in values]
    if not any(labels):
        return [value for _, value in values]
    if not all(labels) or len(set(labels)) < len(labels):
        raise InputError(
            msg("{option} needs a different label on each entry, before an equals sign.", option=option(name))
        )
    return dict(values)


def name_or_by_label(name: str, values: list[Any]) -> Any:
    if len(values) == 1 and isinstance(values[0], str):
        return values[0]
    return by_label(name, [value if isinstance(value, tuple) else ("", value) for value in values])


def one_or_list(name: str, values: list[Any]) -> Any:
    return values if len(values) > 1 else values[0]


def strata(name: str, values: list[Any]) -> Any:
    if len(values) > 1 and not all(isinstance(value, tuple | list) for value in values):
        raise InputError(
            msg("{option} is repeated, which means strata, and strata need counts such as 12/229.", option=option(name))
        )
    return one_or_list(name, values)
