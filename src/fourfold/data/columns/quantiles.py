"""The quantiles of a large column, found in its own engine so that its values need not come out one by one.

The engine counts the values on a grid. That shows which step holds a quantile, and it then looks again at only that.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fourfold.data.columns.bands import cuts_between, neighbours
from fourfold.data.columns.numeric import numbers_in
from fourfold.data.columns.request import Request
from fourfold.data.columns.restriction import restrict
from fourfold.data.columns.rows import Rows
from fourfold.data.columns.variables import VariableReader
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.cut import Cut, Window
from fourfold.data.sources.source import Source, TallyKey
from fourfold.errors import InputError
from fourfold.model.arrays import Floats

FEW_ROWS = 30_000  # the values of so many are quickly read as they are
_STEPS = 16_384
_MOST_PASSES = 8
_FINEST = 1e-6  # of a value, since a four-byte float is not much finer


def with_quantiles(source: Source, request: Request) -> Request:
    """A column that gets no cuts here has the same ones worked out later, from all its values."""
    wanted = {place: each for place, each in request.bands.items() if each.parts}
    if not (wanted and source.has_engine) or request.holds_counts or "person" in request.columns:
        return request
    if request.where and any(each.column.place in wanted and not each.cut for each in request.where.leaves):
        return request
    bands = dict(request.bands)
    for place, each in wanted.items():
        with suppress(InputError):  # it is met again, and said, when the rows are read
            bands[place] = replace(each, cuts=_QuantileSearch(source, request, source.columns[place]).cuts(each.parts))
    return replace(request, bands=bands)


def _grid(low: float, high: float) -> Window:
    return Window(low, high, max((high - low) / _STEPS, _FINEST * max(abs(low), abs(high))))


def _next_window(window: Window, low: float, high: float, values: Floats, rows: Floats) -> Window:
    """Around the two values that a quantile lies between, as the last window showed them."""
    margin = 2 * window.step
    width = window.high - window.low
    if low < window.low + margin or high > window.high - margin:
        return _grid(min(low, window.low) - 1000 * width, max(high, window.high) + 1000 * width)
    closer = _grid(low - margin / 2, high + margin)
    inside = (values >= closer.low) & (values <= closer.high)
    # A step far fuller than its neighbours holds one tied value, which no finer grid would part.
    is_close = rows[inside].sum() - rows[values == low].sum() <= FEW_ROWS
    return closer._replace(step=0.0) if is_close or closer.step > window.step / 8 else closer


class _QuantileSearch:
    def __init__(self, source: Source, request: Request, column: Column) -> None:
        self._source = source
        self._request = request
        self._column = column

    def _counted(self, windows: Sequence[Window]) -> dict[Window, tuple[Floats, Floats]]:
        """Through each window, the values of the rows that meet `where`, and how many have each."""
        request = self._request
        distinct = list(dict.fromkeys(windows))
        others = request.keys_of([request.where])
        sets = [[request.cut_key(self._column, Cut(0, True, window=each)), *others] for each in distinct]
        found = {}
        for window, keys, tally in zip(distinct, sets, self._source.tally(sets), strict=True):
            rows = Rows(keys, tally, request.rules)
            restrict(VariableReader(request, rows))
            values = numbers_in(rows, keys[0], "bands")
            found[window] = values[rows.kept], rows.sizes[rows.kept]
        return found

    def cuts(self, parts: int) -> tuple[float, ...]:
        key = TallyKey(self._column)
        first = Rows([key], self._source.tally([[key]], FEW_ROWS)[0], self._request.rules)
        if first.sizes.sum() < FEW_ROWS or first.sizes.size < FEW_ROWS / 4:
            return ()
        least, most = np.quantile(numbers_in(first, key, "bands")[first.kept], [0.01, 0.99]).tolist()
        if not least < most:
            return ()
        windows = [_grid(2 * least - most, 2 * most - least)] * (parts - 1)
        for _ in range(_MOST_PASSES):
            counted = self._counted(windows)
            if not all(np.unique(values).size > 1 for values, _ in counted.values()):
                break
            found = np.array([np.array(neighbours(*counted[each], parts))[:, at] for at, each in enumerate(windows)])
            if not any(each.step for each in windows):
                return cuts_between(*found.T)
            windows = [
                _next_window(each, low, high, *counted[each]) if each.step else each
                for each, (low, high, _) in zip(windows, found.tolist(), strict=True)
            ]
        return ()
