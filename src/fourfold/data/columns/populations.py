"""Rows of counts that give one population again for each cause, so that adding the rows up multiplies it."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from fourfold.data.columns.coding import Level
from fourfold.data.columns.numeric import numbers_in
from fourfold.data.columns.rows import Rows
from fourfold.data.parsing import names
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.conditions import written
from fourfold.data.parsing.dates import date_readings
from fourfold.data.sources.source import TallyKey
from fourfold.model.arrays import Floats, Indices
from fourfold.model.message import joined, msg, option
from fourfold.model.remark import Remark, caution

_LARGE = 1000  # groups of fewer people are often of one size by design
_MOST_ROWS = 0.8


def _is_time(column: Column, levels: Sequence[Level]) -> bool:
    """A population is rightly counted again for each year."""
    return names.names_a_period(column.name) or all(date_readings(level.text).is_date for level in levels)


def _repeats(sizes: Floats, periods: Sequence[Indices], kinds: Indices) -> Counter[tuple[float, ...]]:
    """For each population in each period, the number of kinds that it stands beside."""
    populations = zip(sizes.tolist(), *(each.tolist() for each in periods), strict=True)
    return Counter(population for population, _ in set(zip(populations, kinds.tolist(), strict=True)))


def repeated_population(
    rows: Rows, denominator: Column, others: Sequence[Column], compared: Collection[Column]
) -> Iterator[Remark]:
    """The `rows` are counted by the `denominator` and by all the `others`, among which the analysis `compared` some."""
    sizes = numbers_in(rows, TallyKey(denominator), "total")
    kept = rows.kept & (np.nan_to_num(sizes) > 0)
    read = {column: rows.all_levels(TallyKey(column)) for column in others}
    periods = {column: index[kept] for column, (levels, index) in read.items() if _is_time(column, levels)}
    for column in sorted(
        read.keys() - periods.keys(), key=lambda each: (not names.names_a_cause(each.name), each.place)
    ):
        levels, index = read[column]
        repeats = _repeats(sizes[kept], list(periods.values()), index[kept])
        repeated = {population[0]: count for population, count in repeats.items() if count > 1}
        if not repeated or sum(count for count in repeats.values() if count > 1) < _MOST_ROWS * repeats.total():
            continue
        size = max(repeated)
        if names.names_a_cause(column.name):
            is_doubtful = size >= _LARGE or names.names_a_population(denominator.name)
        else:
            # Under any other name, it takes a size that two groups would not have by chance or by design.
            is_doubtful = (
                column not in compared
                and not any(level.number is not None for level in levels)
                and any(each >= _LARGE and each % 10 for each in repeated)
            )
        if is_doubtful:
            yield _caution(denominator, column, size, repeated[size], next(each for each in levels if each.key))
            return


def _caution(denominator: Column, column: Column, size: float, times: int, example: Level) -> Remark:
    return caution(
        "population_repeated",
        msg(
            "{denominator} seems to give the same people again for each value of {column}: {size:,.0f} comes "
            "{times:,} times.",
            denominator=denominator.name,
            column=column.name,
            size=size,
            times=times,
        ),
        msg("Where those rows were added up, people were counted several times, so the rate or risk is too low."),
        joined(
            msg(
                "For one of them, add {where}.",
                where=option("where", f"{written(column.name)}={written(example.name)}"),
            ),
            msg("For all together, use a table that is not split by {column}.", column=column.name),
        ),
    )
