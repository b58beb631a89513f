"""The labelled table into which a study's counts are typed, and the keywords that its cells stand for."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, Literal

from fourfold.data.arguments import checks
from fourfold.errors import InputError, NotGivenError
from fourfold.forms import typed
from fourfold.forms.retyping import as_typed
from fourfold.locales import say
from fourfold.model.message import Message, Text, joined, msg
from fourfold.model.user_text import quoted

CellTexts = list[list[str]]  # four for each stratum
# The two cells of each group.
_GROUPS = {"rows": ((0, 1), (2, 3)), "time": ((0, 1), (2, 3)), "columns": ((0, 2), (1, 3)), "cells": ()}
_LINES = (*_GROUPS["rows"], *_GROUPS["columns"])  # the two cells of each total
_UNFINISHED = msg("Fill in all four cells of the table. Type 0 where there is nobody.")


@dataclass(frozen=True)
class CellLayout:
    """`holds` says how the cells make the `keywords`: a group to a row or column, with time, or one to a cell."""

    rows: tuple[Text, Text]
    columns: tuple[Text, Text]
    keywords: tuple[str, ...]
    holds: Literal["rows", "columns", "time", "cells"] = "rows"
    takes_strata: bool = True
    legend: Message = msg("The table")

    def name(self, place: int) -> Text:
        return joined(self.rows[place // 2], self.columns[place % 2], by=", ")

    @property
    def groups(self) -> Sequence[tuple[int, int]]:
        return _GROUPS[self.holds]

    def _other_side(self, count: str, rest: str, sign: int) -> str | None:
        """A group's total from its non-cases, or those from its total. None if the texts do not give it."""
        if self.holds == "time" or not rest:
            return rest
        with suppress(InputError):
            found = typed.count("cell", rest) + sign * typed.count("cell", count)
            return as_typed(found) if found >= 0 else None
        return None

    def _in_cells(self, group: str) -> tuple[str, str] | None:
        count, slash, total = (each.strip() for each in group.partition("/"))
        rest = self._other_side(count, total, -1) if slash or not group else None
        return None if rest is None or typed.is_bare(group) else (count, rest)

    def _bare(self, texts: Sequence[str], first: int, second: int) -> str:
        """A group's risk or rate, if its cells have that in place of counts."""
        text = f"{texts[first]}/{texts[second]}" if self.holds == "time" and texts[second] else texts[first]
        return text if typed.is_bare(text) and (self.holds == "time" or not texts[second]) else ""

    def spread(self, texts: Sequence[str]) -> list[str]:
        """A cell may be given with its group's total, such as 243/4678. Only events go with a time."""
        found = list(texts)
        for first, second in (*self.groups, *(each[::-1] for each in self.groups if self.holds != "time")):
            if "/" in texts[first] and (cells := self._in_cells(texts[first])) and all(cells):
                found[first], found[second] = cells
        return found

    def completed(self, texts: Sequence[str], totals: Sequence[str]) -> list[str]:
        """An empty cell is what its row's or its column's total leaves."""
        found = list(texts)
        for (one, other), total in [*zip(_LINES, totals, strict=True)] * 2 if self.holds != "time" else ():
            known, empty = (one, other) if found[one] else (other, one)
            if found[known] and not found[empty]:
                found[empty] = self._other_side(found[known], total, -1) or ""
        return found

    def check_totals(self, texts: Sequence[str], totals: Sequence[str]) -> None:
        for (one, other), total, name in zip(_LINES, totals, (*self.rows, *self.columns), strict=True):
            known = texts[one] or texts[other]
            if not (total and known):
                continue
            with _blaming(msg("{group}: total", group=name), "cell"):
                checks.count("cell", typed.count("cell", total))
            with _blaming(self.name(one if texts[one] else other), "cell"):
                checks.count("cell", typed.count("cell", known))
            if not (texts[one] and texts[other]):
                fault = msg(
                    "The total for {group} is {total}, which is less than its cell, {count}. Correct one of them."
                )
                raise InputError(fault.given(group=name, total=quoted(total), count=quoted(known)), "cell")
            if self._other_side(texts[one], texts[other], 1) != self._other_side("0", total, 1):
                fault = msg("The total for {group} is {total}, which its cells do not add up to. Correct or clear it.")
                raise InputError(fault.given(group=name, total=quoted(total)), "cell")

    def as_groups(self, strata: CellTexts) -> list[tuple[str, str]] | None:
        """Each keyword with its texts, from a table that may be unfinished. None if that would lose something."""
        found = []
        for name, (first, second) in zip(self.keywords, self.groups, strict=False):
            if len(strata) == 1 and (bare := self._bare(strata[0], first, second)):
                found.append((name, bare))
                continue
            sides = [(each[first], self._other_side(each[first], each[second], 1)) for each in strata if any(each)]
            if any(total is None for _, total in sides) or ("", "") in sides[:-1]:
                return None
            found += [(name, f"{count}/{total}") for count, total in sides if count or total]
        return found

    def as_cells(self, groups: Sequence[Sequence[str]]) -> CellTexts | None:
        """The reverse, from each keyword's texts."""
        strata = [[""] * 4 for _ in range(max(1, *map(len, groups)))]
        for places, texts in zip(self.groups, groups, strict=False):
            for table, text in zip(strata, texts, strict=False):
                if (cells := self._in_cells(text)) is None:
                    return None
                table[places[0]], table[places[1]] = cells
        return strata

    def read(self, strata: CellTexts) -> dict[str, Any]:
        if len(strata) == 1 and any(self._bare(strata[0], *cells) for cells in self.groups):
            return self._read_as_groups(strata)
        tables = [self._numbers(place, texts) for place, texts in enumerate(strata) if any(texts)]
        if self.holds == "time":
            typed.check_commas([each for texts in strata for each in zip(self.keywords, texts[1::2], strict=True)])
        if self.holds == "cells":
            return dict(zip(self.keywords, tables[0], strict=True))
        pairs = [
            [(table[first], table[second] + (self.holds != "time") * table[first]) for first, second in self.groups]
            for table in tables
        ]
        return {
            name: [each[side] for each in pairs] if len(pairs) > 1 else pairs[0][side]
            for side, name in enumerate(self.keywords)
        }

    def _read_as_groups(self, strata: CellTexts) -> dict[str, Any]:
        groups = self.as_groups(strata) or []
        if len(groups) < len(self.groups) or any(text.startswith("/") or text.endswith("/") for _, text in groups):
            raise NotGivenError(_UNFINISHED)
        read = typed.timed_group if self.holds == "time" else typed.group
        return {name: read(name, text) for name, text in groups}

    def _numbers(self, stratum: int, texts: Sequence[str]) -> list[float]:
        found: list[float] = []
        for place, text in enumerate(texts):
            with _blaming(self.name(place), f"cell-{stratum}-{place}"):
                if text and self.holds == "time" and place % 2:
                    found.append(typed.amount("cell", text))
                elif text:
                    found.append(checks.count("cell", typed.count("cell", text)))
        if len(found) < 4:
            raise NotGivenError(_UNFINISHED)
        return found

    def write(self, arguments: Mapping[str, Any]) -> CellTexts | None:
        """The cells for these arguments, unless they are not a whole table, such as a risk alone."""
        given: list[Any] = [arguments.get(name) for name in self.keywords]
        if self.holds == "cells":
            return None if None in given else [[*map(as_typed, given)]]
        if "cells" in arguments:
            tables = arguments["cells"] if isinstance(arguments["cells"][0][0], list) else [arguments["cells"]]
            return [[as_typed(cell) for row in table for cell in row] for table in tables]
        first, second = (each if isinstance(each, list) else [each] for each in given)
        if len(first) != len(second) or not all(isinstance(each, tuple) for each in first + second):
            return None
        tables = [
            {"rows": (x1, n1 - x1, x0, n0 - x0), "columns": (x1, x0, n1 - x1, n0 - x0), "time": (x1, n1, x0, n0)}[
                self.holds
            ]
            for (x1, n1), (x0, n0) in zip(first, second, strict=True)
        ]
        return [[*map(as_typed, table)] for table in tables] if min(map(min, tables)) >= 0 else None


@contextmanager
def _blaming(name: Text, field: str) -> Iterator[None]:
    """An error in reading a box of the table calls it by this `name`."""
    try:
        yield
    except InputError as error:
        raise InputError(say(error.message, lambda _: msg('"{field}"', field=name)), field) from None
