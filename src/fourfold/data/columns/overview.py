"""Each column's values and counts as they are read, so that users can see what to ask for."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal

from fourfold.data.columns import coding
from fourfold.data.columns.coding import Level
from fourfold.data.columns.numeric import is_numeric, is_varied
from fourfold.data.columns.rows import Rows, Rules
from fourfold.data.parsing import units
from fourfold.data.parsing.answers import answers_in, separator_for, separator_of
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.dates import date_readings
from fourfold.data.parsing.ranges import range_order
from fourfold.data.parsing.vocabulary import folded
from fourfold.data.sources.source import NOT_COUNTABLE, SAMPLE_ROWS, Source, TallyKey

_AS_WRITTEN = Rules()
_MOST_ANSWERS = 100  # with more, the cells are free text
_TOO_VARIED = SAMPLE_ROWS * 0.9  # a column this varied in a large file would take memory for every row


ColumnKind = Literal["yes/no", "numbers", "dates", "categories", "empty", "varied"]


@dataclass(frozen=True)
class Overview:
    """A column that is "varied" was not counted."""

    name: str
    kind: ColumnKind
    levels: Sequence[Level] = ()
    missing: Sequence[Level] = ()
    says: Sequence[bool | None] = ()
    own_label: str = ""  # the user's
    first_is_reference: bool = False
    label: str = ""  # the file's

    @property
    def title(self) -> str:
        return self.own_label or self.label or self.name

    @property
    def answers(self) -> list[str]:
        """The separate answers, if its cells list several. Unlike the words of free text or a scale, they recombine."""
        names = [level.name for level in self.levels] if self.kind == "categories" else []
        mark = separator_of({folded(name) for name in names})
        pieces = [answer for name in names for answer in answers_in(name, mark)]
        spelt = {folded(each): each for each in pieces}
        uses = Counter(map(folded, pieces))
        if not mark or mark != separator_for(names, spelt) or len(spelt) > _MOST_ANSWERS:
            return []
        recombine = 2 * sum(each > 1 for each in uses.values()) >= len(uses) and (
            mark in ";|," or len(names) >= 2 * len(uses)
        )
        return [spelt[key] for key in sorted(spelt)] if recombine else []


def answers_by_column(source: Source, columns: Collection[Column]) -> dict[str, list[str]]:
    """Of those that list several. A look at the first rows spares the others a pass through the file."""
    if not columns:
        return {}
    likely = {each.name for each in overviews(source, columns, SAMPLE_ROWS, varied=True) if each.answers}
    whole = overviews(source, [each for each in columns if each.name in likely], varied=True) if likely else []
    return {each.name: each.answers for each in whole}


def overviews(
    source: Source,
    only: Collection[Column] | None = None,
    limit: int | None = None,
    *,
    rules: Rules = _AS_WRITTEN,
    varied: bool = False,
) -> list[Overview]:
    """With `varied`, even the columns that are nearly all different are counted."""
    cardinalities = dict(zip(source.columns, source.cardinalities(), strict=True))
    found = {
        column: Overview(column.name, "varied", own_label=column.own_label, label=column.label)
        for column in (source.columns if only is None else only)
    }
    keys = [TallyKey(column) for column in found if cardinalities[column] < (NOT_COUNTABLE if varied else _TOO_VARIED)]
    for key, tally in zip(keys, source.tally([[key] for key in keys], limit) if keys else [], strict=True):
        found[key.column] = _overview(Rows([key], tally, rules), key)
    return [each for column, each in found.items() if column.header or each.kind != "empty"]


def _overview(rows: Rows, key: TallyKey) -> Overview:
    column = key.column
    is_category = not is_varied(rows, key) or not is_numeric(rows, key)
    levels: list[Level] = []
    missing: list[Level] = []
    for level in rows.all_levels(key)[0]:
        (missing if rows.is_missing(column, level, category=is_category) else levels).append(level)
    says = coding.own_reading(levels)
    kind = _kind(column, levels, says)
    if kind == "dates":
        levels = _by_date(levels)
    elif kind == "categories" and not column.order and not column.labels:
        order = range_order([level.name for level in levels])
        levels = [levels[place] for place in order]
        says = [says[place] for place in order]
    return Overview(column.name, kind, levels, missing, says, column.own_label, column.first_is_reference, column.label)


def _kind(column: Column, levels: Sequence[Level], says: Sequence[bool | None]) -> ColumnKind:
    if not levels:
        return "empty"
    if None not in says:
        return "yes/no"
    if _are_numbers(column, levels):
        return "numbers"
    return "dates" if all(date_readings(level.text).is_date for level in levels) else "categories"


def _are_numbers(column: Column, levels: Sequence[Level]) -> bool:
    texts = [level.text for level in levels]
    others = [level.text for level in levels if level.number is None]
    if any(level.label for level in levels) or not all(units.is_quantity(text, texts) for text in others):
        return False
    return not others or bool(units.common_unit(texts, column.name))


def _by_date(levels: Sequence[Level]) -> list[Level]:
    """In the order of the reading that fits them all."""
    read = {level: date_readings(level.text) for level in levels}
    day_first = all(each.dmy is not None for each in read.values())
    return sorted(levels, key=lambda level: (read[level].dmy if day_first else read[level].mdy) or 0)
