"""Numbers such as 999, which lie so far from a column's others that they may be codes for unknown."""

from collections.abc import Collection, Iterator

import numpy as np

from fourfold.data.parsing import vocabulary
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.vocabulary import text_of
from fourfold.data.sources.source import SAMPLE_ROWS
from fourfold.model.arrays import Floats
from fourfold.model.message import joined, listed, msg, option
from fourfold.model.remark import Remark

_COMPARED_WITH = 30  # of the highest distinct values
_FAR = 20  # times the size of the others
_FAR_FOR_A_CODE = 3  # such as 999
_ENOUGH_VALUES = 20  # to say what is far for any other number


def _highest(values: Floats) -> list[float]:
    """The highest distinct values, in order. Those of the first rows spare sorting most of the rest."""
    first = np.unique(values[:SAMPLE_ROWS])
    first = first[np.isfinite(first)]
    high = values[values >= first[-_COMPARED_WITH]] if first.size >= _COMPARED_WITH else values
    found: list[float] = np.unique(high[np.isfinite(high)])[-_COMPARED_WITH:].tolist()
    return found


def _suspects(column: Column, values: Floats, sizes: Floats, *, is_folded: bool) -> list[float]:
    if vocabulary.is_age(column.name):
        impossible = values > vocabulary.OLDEST
        found: list[float] = np.unique(values[impossible]).tolist()
        if 0 < len(found) <= 5 and sizes[impossible].sum() < sizes.sum() / 2:
            return found
    seen = [] if is_folded else _highest(values)
    if len(seen) <= 2:
        return []
    if text_of(seen[-1]) in vocabulary.SUSPECT_CODES:
        factor = _FAR_FOR_A_CODE
    elif len(seen) > _ENOUGH_VALUES:
        factor = _FAR
    else:
        return []
    # The next value may be near zero, or below it, so the size of the others is that of their farther end.
    size = max(abs(seen[0]), abs(seen[-2]))
    return [seen[-1]] if seen[-1] > factor * size else []


def suspect_codes(
    column: Column, values: Floats, sizes: Floats, noted: Collection[str], *, is_folded: bool
) -> Iterator[Remark]:
    """Where an engine has folded the values at a cut, only those that no age could be are seen."""
    found = map(text_of, _suspects(column, values, sizes, is_folded=is_folded))
    if suspects := [each for each in found if each not in noted]:
        text = joined(
            msg(
                "{column} has {value}, far above its other values, and it was taken as a number.",
                column=column.name,
                value=listed(suspects),
            ),
            msg(
                "If it means unknown, add {missing}.",
                missing=option("missing", [f"{column.name}={','.join(suspects)}"]),
            ),
        )
        yield Remark("suspect_code", text)
