"""The one place where a message, a list or a number becomes text."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

from fourfold.locales import languages
from fourfold.locales.languages import ENGLISH, Language
from fourfold.locales.spelling import as_keyword
from fourfold.model.message import ELSE, Capitalised, Later, Message, Option, Series, Text, Worded, joined, msg, plural
from fourfold.model.user_text import plain

# How an interface spells a keyword.
Style = Callable[[Option], Text]

VARIABLE = "FOURFOLD_LANGUAGE"
_chosen: ContextVar[Language | None] = ContextVar("language", default=None)
_SLOT = re.compile(r"(?P<space> ?)\{(?P<name>\w+)(?::(?P<format>[^}]*))?\}|`(?P<keyword>\w+)(?:=(?P<value>[^`]*))?`")
_SYMBOL_FIRST = re.compile(r"[b-df-hj-np-tv-z] ")
_LAST = {"and": msg("{items} and {last}"), "or": msg("{items} or {last}")}


@contextmanager
def using(language: Language) -> Iterator[None]:
    """Word everything in this language, in this thread or task alone."""
    token = _chosen.set(language)
    try:
        yield
    finally:
        _chosen.reset(token)


def code_in(name: str) -> str | None:
    """That of the language that a name such as it-IT or vi_VN.UTF-8 stands for, if there is a catalog for it."""
    return code if (code := re.split(r"[-_.]", name.strip().lower())[0]) in languages.codes() else None


@cache
def _of_environment(name: str) -> Language:
    return languages.load(code_in(name) or ENGLISH.code)


def current() -> Language:
    return _chosen.get() or _of_environment(os.environ.get(VARIABLE, ""))


def say(text: Text, style: Style = as_keyword) -> str:
    match text:
        case Worded():
            is_key = style is _as_key or (current() is ENGLISH and not text.is_label)
            return str(text) if is_key else say(text.words, style)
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
            # A consonant on its own is a symbol, as in "d di Cohen".
            return words if _SYMBOL_FIRST.match(words) else words[:1].upper() + words[1:]


def shown(text: Text, style: Style = as_keyword) -> str:
    """On one line, and safe for a terminal or a document."""
    return plain(say(text, style))


def _as_key(named: Option) -> Text:
    """The style in which what is `Worded` is its key."""
    return as_keyword(named)


def in_english(text: Text) -> str:
    """For what serves as a key, and so must be the same in every language."""
    with using(ENGLISH):
        return say(text, _as_key)


def keyed(text: Text) -> Worded:
    """A text as a key, which is still shown in the reader's language."""
    return Worded(in_english(text), text)


def _filled(message: Message, style: Style) -> str:
    values: dict[str, Any] = dict(message.values)
    language = current()
    catalog = language.catalog
    wording = (
        catalog.ngettext(message.id, message.plural, values["count"]) if message.plural else catalog.gettext(message.id)
    )

    slots = list(_SLOT.finditer(wording))
    starts = [*(slot.start() for slot in slots), len(wording)]
    text = wording[: starts[0]]
    for slot, end in zip(slots, starts[1:], strict=True):
        after = wording[slot.end() : end]
        if slot["keyword"]:
            text += say(Option(slot["keyword"], slot["value"]), style)
        elif words := _value(values[slot["name"]], slot["format"] or "", style):
            text, after = language.grammar(text + slot["space"], words, after)
        text += after
    return text


def _value(value: object, spec: str, style: Style) -> str:
    return say(value, style) if isinstance(value, Text) else current().marked(format(value, spec))


def _in_series(series: Series, style: Style) -> str:
    items = series.items[:1] if series.joint == ELSE else series.items
    if series.most and len(items) > series.most:
        items = (*items[: series.most - 1], plural("{count:,} more", "{count:,} more", len(items) - series.most + 1))
    words = [say(item, style) for item in items]
    # A comma would not part numbers that have commas of their own.
    comma = "; " if current().decimal == "," and any(re.search(r"\d,\d", each) for each in words) else ", "
    if series.joint in _LAST and len(words) > 1:
        return say(_LAST[series.joint].given(items=comma.join(words[:-1]), last=words[-1]))
    return (comma if series.joint == ", " else series.joint).join(filter(None, words))


def options_in(text: object) -> Iterator[Option]:
    """The keywords that a text names, with any values, in the order of its English."""
    match text:
        case Option():
            yield text
        case Message():
            for slot in _SLOT.finditer(text.id):
                if slot["keyword"]:
                    yield Option(slot["keyword"], slot["value"])
                else:
                    yield from options_in(dict(text.values)[slot["name"]])
        case Series():
            yield from (each for item in text.items for each in options_in(item))
        case Capitalised():
            yield from options_in(text.text)


def without_advice(text: Text, is_barred: Callable[[Option], bool]) -> Text:
    """Without the sentences that name an option which is barred."""
    if isinstance(text, Series) and text.joint == ELSE:
        return next((each for each in text.items if not any(map(is_barred, options_in(each)))), "")
    if isinstance(text, Series) and text.joint in (" ", ": "):
        return joined(*(without_advice(each, is_barred) for each in text.items), by=text.joint)
    return "" if any(map(is_barred, options_in(text))) else text


def statement(text: Text) -> Text:
    """Without any of its advice on using fourfold."""
    return without_advice(text, lambda _: True)
