"""Text that is not worded yet: what to say, and with which values. `fourfold.locales` words it, at the edge.

A message's id is its English. In it, `{name}` or `{name:,.0f}` is a value, and a keyword in backticks, such as `ci` or
`ci=wald`, is spelt as the reader would type it. A value that is empty takes the space before it along.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

ELSE = "else"


@dataclass(frozen=True)
class Message:
    """With a `plural`, the value `count` chooses between it and the id."""

    id: str
    values: tuple[tuple[str, object], ...] = ()
    plural: str | None = None

    def given(self, **values: object) -> "Message":
        return Message(self.id, (*self.values, *values.items()), self.plural)


@dataclass(frozen=True)
class Option:
    """A keyword, and a value to suggest for it. A tuple is several values."""

    keyword: str
    value: object = None


@dataclass(frozen=True)
class Series:
    """Texts in a row: as a list that ends in "and" or "or", or with a mark between them."""

    items: tuple["Text", ...]
    joint: str
    most: int | None = None

    def __bool__(self) -> bool:
        return bool(self.items)


@dataclass(frozen=True)
class Later:
    """A function that gives text in the reader's language, such as one that shows a number."""

    function: Callable[..., str]
    arguments: tuple[object, ...]


@dataclass(frozen=True)
class Capitalised:
    text: "Text"


class Worded(str):
    """A key that fourfold made up, such as the band "40 to <60", with the `words` that other languages show for it.

    It compares, sorts and is written to JSON as the key. What `str` or a string's methods make of it is the key alone.
    """

    words: "Text"
    is_label: bool  # English shows the words too, as when they have a user's own label for a column

    def __new__(cls, key: str, words: "Text" = "", is_label: bool = False) -> "Worded":
        made = super().__new__(cls, key)
        made.words = words or str(key)
        made.is_label = is_label
        return made


# A plain string is the user's own text, a key or a number that is already shown. It is never translated.
Text = str | Message | Option | Series | Later | Capitalised


def msg(english: str, /, **values: object) -> Message:
    return Message(english, tuple(values.items()))


def plural(one: str, several: str, count: float | None = None, /, **values: object) -> Message:
    """Without a `count`, it is to be `given` one later."""
    counted = {} if count is None else {"count": int(count)}
    return Message(one, tuple({**counted, **values}.items()), several)


def option(keyword: str, value: object = None) -> Option:
    return Option(keyword, tuple(value) if isinstance(value, list) else value)


def listed(items: Iterable[Text], last: Literal["and", "or"] = "and", most: int = 12) -> Series:
    """Those past `most` are counted instead of named."""
    return Series(tuple(items), last, most)


def joined(*texts: Text | None, by: str = " ") -> Series:
    """Sentences one after another, or pieces between marks. Empty ones are left out."""
    return Series(tuple(filter(None, texts)), by)


def glued(*pieces: str, by: str = "") -> str:
    """Strings as one key, which keeps the words of any that is `Worded`."""
    key = by.join(pieces)
    worded = [each for each in pieces if isinstance(each, Worded)]
    return Worded(key, Series(pieces, by), any(each.is_label for each in worded)) if worded else key


def preferably(*advice: Text) -> Series:
    """The first of these pieces of advice that the reader can take."""
    return Series(advice, ELSE)


def bracketed(text: Text, aside: Text | None) -> Text:
    return joined(text, joined("(", aside, ")", by="")) if aside else text


def later(function: Callable[..., str], *arguments: object) -> Later:
    return Later(function, arguments)


def capitalised(text: Text) -> Capitalised:
    return Capitalised(text)


def keyword_name(keyword: str) -> Message:
    """A keyword in words. The catalog has one for each keyword of each study."""
    return Message(keyword.replace("_", " "))


def did_you_mean(near: Sequence[Text]) -> Text:
    return msg("Did you mean {near}?", near=listed(near, "or")) if near else ""
