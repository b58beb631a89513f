"""In rows of counts, the rows that only add up the others."""

from collections.abc import Sequence

import numpy as np

from fourfold.data.columns.rows import Rows
from fourfold.data.parsing import vocabulary
from fourfold.data.sources.source import TallyKey
from fourfold.model.arrays import Floats
from fourfold.model.message import listed, msg
from fourfold.model.remark import Remark
from fourfold.model.user_text import quoted

_MOST_TIERS = 5  # of subtotals under one word; CDC WONDER groups by up to five things


def leave_out_totals(rows: Rows, key: TallyKey, amounts: Sequence[Floats]) -> None:
    """Categories such as Total that add up the others, in every amount, are not data."""
    levels, index = rows.all_levels(key)
    named = [place for place, level in enumerate(levels) if vocabulary.is_total(level.key)]
    if not named:
        return
    sums = np.nan_to_num(amounts) * rows.is_data
    # WONDER's own mark. Its totals also hold suppressed counts, so they need not add up.
    is_declared = vocabulary.name_key(key.column.header) == "notes" and any(not each.key for each in levels)
    for places in [named, *([place] for place in named)]:
        marked = np.isin(index, places)
        totals = sums[:, marked].sum(axis=1)
        rest = sums[:, ~marked].sum(axis=1)
        is_plain_total = [levels[place].key for place in places] == ["total"]
        # Subtotals and a grand total together add the rest up twice.
        tiers = _MOST_TIERS if is_plain_total else len(places)
        adds_up = any(np.allclose(totals, times * rest, rtol=1e-4) for times in range(1, tiers + 1))
        if adds_up or (is_declared and is_plain_total):
            rows.ignore(marked)
            text = msg(
                "Rows with {values} in {column} add up the others, and were left out.",
                column=key.column.name,
                values=listed(quoted(levels[place].text) for place in places),
            )
            rows.notes.append(Remark("total_level", text))
            return
    if suspects := [quoted(levels[place].text) for place in named if "total" in levels[place].key]:
        text = msg(
            "Rows with {values} in {column} do not add up the others, so they were kept as data. Remove them if "
            "they are totals.",
            column=key.column.name,
            values=listed(suspects),
        )
        rows.notes.append(Remark("total_kept", text))
