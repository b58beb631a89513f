"""Bands, conditions and dates. Users type their keys and programs read them, so those are never translated."""

import re
from collections.abc import Sequence

from fourfold.locales import current, keyed
from fourfold.model.message import Text, Worded, bracketed, joined, later, listed, msg

BLANK = keyed(bracketed("", msg("blank")))
_ISO = re.compile(r"(?P<year>\d{4})-(?P<month>\d\d)(?:-(?P<day>\d\d))?(?: (?P<time>\d\d:\d\d))?")


def _marked(number: str) -> str:
    return current().marked(number)


def band(low: str | None, high: str | None) -> Worded:
    """From `low`, up to but without `high`. Each is a number written with a point, or None at an open end."""
    if low is None:
        return keyed(joined("<", later(_marked, high), by=""))
    if high is None:
        return Worded(f">={low}", joined("≥", later(_marked, low), by=""), is_label=True)
    return keyed(msg("{low} to <{high}", low=later(_marked, low), high=later(_marked, high)))


def condition(typed: str, operator: str, parts: Sequence[Text]) -> Worded:
    """One whose `operator` is "and", "or" or "not", which are typed in English whatever the language."""
    if operator == "not":
        return Worded(typed, msg("not ({condition})", condition=parts[0]))
    return Worded(typed, listed(parts, "and" if operator == "and" else "or", most=len(parts)))


def date(iso: str) -> Worded:
    """Of a month, a day or a minute, such as 2024-06, 2024-06-30 or 2024-06-30 18:00."""
    found = _ISO.fullmatch(iso)
    assert found, iso
    words: Text = msg("{year}-{month}", year=found["year"], month=found["month"])
    if found["day"]:
        words = msg("{year}-{month}-{day}", year=found["year"], month=found["month"], day=found["day"])
    return Worded(iso, joined(words, found["time"]))
