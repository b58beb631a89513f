"""Cautions about one column, from its name and its values."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from fourfold.data.columns.coding import Level, to_band, to_categories
from fourfold.data.parsing import names
from fourfold.data.parsing.answers import answers_in, separator_of, strays
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.conditions import written
from fourfold.data.parsing.numerals import readings
from fourfold.data.parsing.selection import Selection
from fourfold.data.parsing.vocabulary import key_of
from fourfold.model.message import Text, msg, option, plural
from fourfold.model.remark import Remark, caution
from fourfold.model.user_text import quoted

_MOST_CODES = 12
_HIGHEST_CODE = 20


def _listed_among(selection: Selection, value: str, found: Sequence[Level], example: str) -> Text:
    return plural(
        "In {count:,} row, {column} lists {value} among other answers, as in {example}.",
        "In {count:,} rows, {column} lists {value} among other answers, as in {example}.",
        sum(level.rows for level in found),
        column=selection.column.name,
        value=quoted(value),
        example=quoted(example),
    )


def several_answers(selection: Selection, yes: Sequence[Level], no: Sequence[Level]) -> Iterator[Remark]:
    mark = separator_of({level.key for level in (*yes, *no)})
    wanted = {level.key: level for level in yes}
    listing = [level for level in no if mark and not wanted.keys().isdisjoint(answers_in(level.key, mark))]
    if mark and listing:
        column = selection.column.name
        value = next(wanted[key] for key in answers_in(listing[0].key, mark) if key in wanted)
        yield caution(
            "several_answers",
            _listed_among(selection, value.text, listing, listing[0].text),
            msg("An equals sign matches only the whole cell, so those rows were counted in the other group."),
            msg("To include them, give {condition}.", condition=option(selection.option, f"{column} has {value.text}")),
        )


def stray_marks(
    selection: Selection, levels: Sequence[Level], met: Sequence[Level], mark: str | None
) -> Iterator[Remark]:
    """Cells that have the wanted answer, but separate it from the rest by another mark than the column's."""
    by_key = {key_of(level.name): level for level in levels}
    for value in selection.values:
        found = [by_key[key] for key in strays(by_key, key_of(value), mark) if by_key[key] not in met]
        if found:
            column = selection.column.name
            values = ",".join(map(written, [*selection.values, *(level.name for level in found[:5])]))
            yield caution(
                "several_answers",
                _listed_among(selection, value, found, found[0].name),
                msg(
                    "The rest of the column separates its answers with another mark, so the value was not found there."
                ),
                msg(
                    "To include them, give {condition}.",
                    condition=option(selection.option, f"{written(column)} has {values}"),
                ),
            )


def codes_as_numbers(column: Column, levels: Sequence[Level]) -> Iterator[Remark]:
    values = [level.number for level in levels if level.number is not None]
    if (
        0 < len(values) <= _MOST_CODES
        and len(values) > len(levels) / 2  # or else they are written with a unit
        and all(each.is_integer() and 0 <= each <= _HIGHEST_CODE for each in values)
        and not names.names_an_amount(column.name)
    ):
        yield caution(
            "codes_as_numbers",
            msg(
                "{column} has only {count} whole numbers, from {least:g} to {most:g}, and was fitted as a straight "
                "line.",
                column=column.name,
                count=len(values),
                least=min(values),
                most=max(values),
            ),
            msg("If they are codes for categories, the adjustment for this column is wrong."),
            to_categories(column.name),
        )


def cut_points(selection: Selection, levels: Sequence[Level]) -> Iterator[Remark]:
    """`bmi=25,30` names two values, which is seldom what is meant of a measurement."""
    named = [readings(each).either for each in selection.operand.split(",")]
    numbers = [each.number for each in levels]
    if len(named) < 2 or None in named or None in numbers or len(levels) <= _HIGHEST_CODE:
        return
    points = [each or 0 for each in named]
    is_measured = names.names_a_measurement(selection.column.name) or any((each or 0) % 1 for each in numbers)
    if is_measured and all(high - low > 1 for low, high in pairwise(points)):
        yield caution(
            "cut_points",
            msg("{selection} means exactly those values.", selection=selection.label),
            msg("Every other value, including those between them, is in the other group."),
            to_band(selection),
        )
