"""The one place where a message, a list or a number becomes text."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from gettext import NullTranslations
from typing import Any

from fourfold.locales.spelling import as_keyword
from fourfold.model.message import Capitalised, Later, Message, Option, Series, Text, msg, plural
from fourfold.model.user_text import plain

# How an interface spells a keyword.
Style = Callable[[Option], Text]

_ENGLISH = NullTranslations()
_catalog = ContextVar("catalog", default=_ENGLISH)
_SLOT = re.compile(r"(?P<space> ?)\{(?P<name>\w+)(?::(?P<format>[^}]*))?\}|`(?P<keyword>\w+)(?:=(?P<value>[^`]*))?`")
_LAST = {"and": msg("{items} and {last}"), "or": msg("{items} or {last}")}


@contextmanager
def using(catalog: NullTranslations) -> Iterator[None]:
    """Word everything from this catalog, in this thread or task alone."""
    token = _catalog.set(catalog)
    try:
        yield
    finally:
        _catalog.reset(token)


def say(text: Text, style: Style = as_keyword) -> str:
    match text:
        case str():
            return text
        case Message():
            return _filled(text, style)
        case Option():
            return say(style(text), style)
        case Series():
            return _in_series(text, style)
        case Later():
            return text.function(*text.arguments)
        case Capitalised():
            words = say(text.text, style)
            return words[:1].upper() + words[1:]


def shown(text: Text, style: Style = as_keyword) -> str:
    """On one line, and safe for a terminal or a document."""
    return plain(say(text, style))


def in_english(text: Text) -> str:
    """For what serves as a key, and so must be the same in every language."""
    with using(_ENGLISH):
        return say(text)


def _filled(message: Message, style: Style) -> str:
    values: dict[str, Any] = dict(message.values)
    catalog = _catalog.get()
    wording = (
        catalog.ngettext(message.id, message.plural, values["count"]) if message.plural else catalog.gettext(message.id)
    )

    def fill(slot: re.Match[str]) -> str:
        if slot["keyword"]:
            return say(Option(slot["keyword"], slot["value"]), style)
        value = values[slot["name"]]
        words = say(value, style) if isinstance(value, Text) else format(value, slot["format"] or "")
        return words and slot["space"] + words

    return _SLOT.sub(fill, wording)


def _in_series(series: Series, style: Style) -> str:
    items = series.items
    if series.most and len(items) > series.most:
        items = (*items[: series.most - 1], plural("{count:,} more", "{count:,} more", len(items) - series.most + 1))
    words = [say(item, style) for item in items]
    if series.joint in _LAST and len(words) > 1:
        return say(_LAST[series.joint].given(items=", ".join(words[:-1]), last=words[-1]))
    return series.joint.join(filter(None, words))


def keywords_in(text: object) -> Iterator[str]:
    """The keywords that a text names, in the order of its English."""
    match text:
        case Option():
            yield text.keyword
        case Message():
            for slot in _SLOT.finditer(text.id):
                yield from [slot["keyword"]] if slot["keyword"] else keywords_in(dict(text.values)[slot["name"]])
        case Series():
            yield from (keyword for item in text.items for keyword in keywords_in(item))
        case Capitalised():
            yield from keywords_in(text.text)
