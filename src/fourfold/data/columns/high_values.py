"""Codes for unknown in a large column whose quantiles an engine found, and whose values therefore never came out."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from fourfold.data.columns.numeric import numbers_in
from fourfold.data.columns.request import Request
from fourfold.data.columns.rows import Rows
from fourfold.data.columns.suspects import suspect_codes
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.cut import Cut, Window
from fourfold.data.parsing.vocabulary import LARGEST_NUMBER, is_age
from fourfold.data.sources.source import Source
from fourfold.errors import InputError
from fourfold.model.arrays import Floats
from fourfold.model.remark import Remark

_STEPS = 100  # of the grid, between 0 and the largest cut point
_REACH = 3  # the grid runs up to this many times that


def _seen(source: Source, request: Request, column: Column, window: Window) -> Floats:
    key = request.cut_key(column, Cut(0, at_is_high=True, window=window))
    values = numbers_in(Rows([key], source.tally([[key]])[0], request.rules), key, "bands", infinite=True)
    return np.unique(values[np.isfinite(values)])


def _outline(source: Source, request: Request, column: Column, size: float) -> Floats:
    """The values on a grid that reaches past all but the highest one, which is exact. Empty if that is not far off."""
    while size < 1e100:
        step = size / _STEPS
        values = _seen(source, request, column, Window(-size, _REACH * size, step))
        below = values[values < _REACH * size - 2 * step]
        if not below.size or below.size == values.size:
            break
        if below[-1] < size * _REACH / 2:
            beyond = _seen(source, request, column, Window(below[-1] + 2 * step, LARGEST_NUMBER))
            return np.union1d(below, beyond[beyond > below[-1] + 3 * step])
        size *= _REACH
    return np.zeros(0)


def codes_among_quantiles(source: Source, request: Request) -> Iterator[Remark]:
    """An engine gives back impossible ages in any case."""
    for place, bands in request.bands.items():
        column = source.columns[place]
        if bands.parts and any(bands.cuts) and not is_age(column.name):
            with suppress(InputError):  # the column is not one that the analysis read
                values = _outline(source, request, column, max(map(abs, bands.cuts)))
                yield from suspect_codes(column, values, np.ones(values.size), (), is_folded=False)
