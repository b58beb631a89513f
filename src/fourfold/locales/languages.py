"""A language is a catalog in this folder. Babel reads it, and is loaded only for one that is not English."""

import gettext
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path

from fourfold.locales import italian

_FOLDER = Path(__file__).parent

# From the words before a value, the value and the words after it: the first two as one, and the last.
Grammar = Callable[[str, str, str], tuple[str, str]]
_GRAMMARS: dict[str, Grammar] = {"it": italian.fitted}


def _unchanged(before: str, value: str, after: str) -> tuple[str, str]:
    return before + value, after


@dataclass(frozen=True)
class Language:
    """`decimal` and `group` are the marks in its numbers. Its `grammar` fits a value into a sentence."""

    code: str = "en"

    decimal: str = "."
    group: str = ","
    catalog: gettext.NullTranslations = field(default_factory=gettext.NullTranslations)
    grammar: Grammar = _unchanged

    @cached_property
    def _marks(self) -> dict[int, str]:
        return {ord("."): self.decimal, ord(","): self.group}

    def marked(self, number: str) -> str:
        """A number that was written with English marks."""
        return number.translate(self._marks)


ENGLISH = Language()


class _Catalog(gettext.NullTranslations):
    def __init__(self, wordings: Mapping[object, str | tuple[str, ...]], plural_rule: str) -> None:
        super().__init__()
        self._wordings = wordings
        self._form = gettext.c2py(plural_rule)

    def gettext(self, message: str) -> str:
        return str(self._wordings.get(message) or message)

    def ngettext(self, msgid1: str, msgid2: str, n: int) -> str:
        forms = self._wordings.get((msgid1, msgid2))
        return (forms and forms[self._form(n)]) or super().ngettext(msgid1, msgid2, n)


@cache
def codes() -> tuple[str, ...]:
    return (ENGLISH.code, *sorted(path.stem for path in _FOLDER.glob("*.po")))


@cache
def own_name(code: str) -> str:
    from babel import Locale

    return str(Locale.parse(code).display_name).title()


@cache
def load(code: str) -> Language:
    """The code must be one of `codes`."""
    if code == ENGLISH.code:
        return ENGLISH
    from babel.messages.pofile import read_po
    from babel.numbers import get_decimal_symbol, get_group_symbol

    with (_FOLDER / f"{code}.po").open("rb") as file:
        read = read_po(file, code)
    wordings: dict[object, str | tuple[str, ...]] = {
        each.id: each.string if isinstance(each.string, str) else tuple(each.string or ())
        for each in read
        if not each.fuzzy
    }
    catalog = _Catalog(wordings, read.plural_expr)
    return Language(code, get_decimal_symbol(code), get_group_symbol(code), catalog, _GRAMMARS.get(code, _unchanged))
