"""A table of counts that is analysed as if each of its rows were one person."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from fourfold.data.columns.request import Request
from fourfold.data.parsing import names
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.numerals import readings
from fourfold.data.parsing.vocabulary import BLANKS, key_of
from fourfold.data.sources.source import Source, TallyKey
from fourfold.errors import InputError
from fourfold.model.message import msg, option
from fourfold.model.remark import Remark, caution

_MOST_ROWS = 2_000
_MOST_COLUMNS = 12
_MOST_CATEGORIES = 25
_FEWEST_ROWS = 3  # a table of four cells may leave out an empty one
_SPARSEST = 8  # combinations of categories for each row that is there

Cells = Sequence[str]


def _could_be_counts(cells: Cells) -> bool:
    """Whole numbers that are more than a yes or no, and that do not just number the rows."""
    numbers = [readings(each).either for each in cells if each not in BLANKS]
    counts = sorted(each for each in numbers if each is not None and each >= 0 and float(each).is_integer())
    if not counts or len(counts) < len(numbers):
        return False
    are_consecutive = counts == [counts[0] + step for step in range(len(counts))]
    return counts[-1] > 2 and not are_consecutive


def _counts_the_rows(column: Column, table: Mapping[Column, Cells]) -> bool:
    """A table of counts has each combination of its categories once. People's rows repeat theirs.

    Without a telling name, the column must stand beside every combination.
    """
    rows = len(table[column])
    most = min(_MOST_CATEGORIES, (rows + 1) // 2)
    categories = [cells for other, cells in table.items() if other != column and 1 < len(set(cells)) <= most]
    if len(set(zip(*categories, strict=True))) < rows or not _could_be_counts(table[column]):
        return False
    combinations = math.prod(len(set(cells)) for cells in categories)
    if names.names_a_count(column.name) or names.names_a_count(column.label):
        return combinations <= _SPARSEST * rows
    return combinations == rows and not names.names_people(column.name) and not names.names_an_amount(column.name)


def _small_table(source: Source) -> dict[Column, Cells]:
    """The file's own columns, if they are few and short, and no row repeats another."""
    columns = [each for each in source.columns if each.expression is None]
    with suppress(InputError, TypeError):  # a frame's unused column may hold anything
        if len(columns) <= _MOST_COLUMNS and max(source.cardinalities()) <= _MOST_ROWS:
            (tally,) = source.tally([[TallyKey(each) for each in columns]], _MOST_ROWS)
            if _FEWEST_ROWS <= len(tally.values) == sum(tally.rows):
                return {column: [key_of(row[place]) for row in tally.values] for place, column in enumerate(columns)}
    return {}


def unused_counts(source: Source, request: Request, rows_seen: int) -> Iterator[Remark]:
    """`rows_seen` spares a large file a second reading."""
    is_of_people = request.is_sampled or not request.columns.keys().isdisjoint(("person", "pair"))
    if request.holds_counts or is_of_people or source.declared_weight or rows_seen > _MOST_ROWS:
        return
    table = _small_table(source)
    used = {each.column for each in request.uses()}
    found = [each for each in table if each not in used and _counts_the_rows(each, table)]
    if found:
        column = max(found, key=lambda each: names.names_a_count(each.name))
        yield caution(
            "counts_not_used",
            msg(
                "This looks like a table of counts, in which {column} says how many people a row stands for.",
                column=column.name,
            ),
            msg("Each row was counted as one person, so if it is, every figure here is wrong."),
            msg("If it counts people, add {weight}.", weight=option("weight", column.name)),
        )
