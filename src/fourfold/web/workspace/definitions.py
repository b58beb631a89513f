"""What a project's reading options say of one variable, as lists and boxes and not as syntax."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from fourfold.data.columns.coding import Level
from fourfold.data.columns.naming import plain_answer
from fourfold.data.columns.overview import Overview
from fourfold.data.columns.regrouping import read_groups
from fourfold.data.columns.request import as_list
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.conditions import in_quotes, written
from fourfold.data.parsing.vocabulary import key_of
from fourfold.errors import InputError
from fourfold.locales import say
from fourfold.model.message import msg

# What stands between the column and the rest of an entry. Some entries are only the column.
_SIGNS = {
    "labels": "=",
    "missing": "=",
    "bands": "=",
    "compute": "=",
    "regroup": ":",
    "blank_as_no": "",
    "categorical": "",
}
_QUOTES_ITS_COLUMN = ("compute", "regroup")
_ANSWERS = {"yes": msg("yes"), "no": msg("no")}


class CodedValue(NamedTuple):
    """One of a column's values. It `means` "yes", "no", "unknown" or just itself, and may go by a `group`'s name."""

    level: Level
    means: str = ""
    group: str = ""


class Definitions(NamedTuple):
    reading: dict[str, Any]
    name: str

    def _rest(self, keyword: str, entry: object) -> str | None:
        sign = _SIGNS[keyword]
        column = "|".join(map(re.escape, (self.name, in_quotes(self.name))))
        found = re.fullmatch(rf"(?is)\s*(?:{column})\s*" + (f"{sign}(.*)" if sign else "()"), str(entry))
        return found[1].strip() if found else None

    def every(self, keyword: str) -> list[str]:
        rests = (self._rest(keyword, each) for each in as_list(self.reading.get(keyword)))
        return [each for each in rests if each is not None]

    def one(self, keyword: str) -> str:
        return next(iter(self.every(keyword)), "")

    def set(self, keyword: str, rests: Iterable[str]) -> None:
        """Its entries keep their place, since a formula may use only those above it."""
        column = written(self.name) if keyword in _QUOTES_ITS_COLUMN else self.name
        sign = {"compute": " = ", "regroup": ": "}.get(keyword, _SIGNS[keyword])
        entries = as_list(self.reading.get(keyword))
        place = next((at for at, each in enumerate(entries) if self._rest(keyword, each) is not None), len(entries))
        others = [each for each in entries if self._rest(keyword, each) is None]
        self.reading[keyword] = [*others[:place], *(column + sign + rest for rest in rests), *others[place:]]
        if not self.reading[keyword]:
            del self.reading[keyword]

    def switch(self, keyword: str, *, on: bool) -> None:
        self.set(keyword, [""] if on else [])

    def clear(self) -> None:
        for keyword in _SIGNS:
            self.set(keyword, [])

    @property
    def codes(self) -> list[str]:
        """Those that mean unknown."""
        return [code.strip() for each in self.every("missing") for code in each.split(",")]

    def _groups(self) -> dict[str, str]:
        with suppress(InputError):
            entry = f"{in_quotes(self.name)}: {self.one('regroup')}"
            return read_groups([Column(0, self.name, self.name)], entry).group_of
        return {}

    def values(self, column: Overview) -> list[CodedValue]:
        """Of the `column` as the file has it, in the order that they were given."""
        groups = self._groups()
        unknown = {key_of(each) for each in (*self.codes, *self.every("missing"))}
        is_yes_no = {plain_answer(each) for each in groups.values()} in ({True, False}, {True})
        places = {key: place for place, key in enumerate(groups)}
        found = []
        for level, says in zip(column.levels, column.says, strict=False):
            key = level.key if level.key in groups else key_of(level.label)
            group = groups.get(key, "")
            if level.key in unknown:
                value = CodedValue(level, "unknown")
            elif is_yes_no and group:
                value = CodedValue(level, "yes" if plain_answer(group) else "no")
            elif not groups and column.kind == "yes/no":
                value = CodedValue(level, "yes" if says else "no")
            else:
                value = CodedValue(level, "", "" if group == level.name else group)
            found.append((0 if is_yes_no else places.get(key, len(places)), value))
        return [value for _, value in sorted(found, key=lambda pair: pair[0])]

    def set_values(self, column: Overview, values: Sequence[CodedValue]) -> None:
        self.set("missing", [each.level.text for each in values if each.means == "unknown"])
        known = [each for each in values if each.means != "unknown"]
        says = dict(zip(column.levels, column.says, strict=False))
        is_named = any(each.group for each in known)
        is_yes_no = not is_named and any(each.means == "yes" for each in known)
        if is_yes_no:
            is_changed = any(says[each.level] != (each.means == "yes") for each in known)
        else:
            order = [each.level for each in known]
            is_changed = is_named or order != [each for each in column.levels if each in order]
        groups: dict[str, list[str]] = {}
        for level, means, group in known:
            name = say(_ANSWERS[means or "no"]) if is_yes_no else group or level.name
            groups.setdefault(name, []).append(_as_value(level.text))
        entry = "; ".join(f"{_as_value(name)}={','.join(own)}" for name, own in groups.items())
        self.set("regroup", [entry] if is_changed and entry else [])


def _as_value(text: str) -> str:
    return text if re.fullmatch(r"[\w.-]+", text) else in_quotes(text)
