"""Levels of one column that another's missing values have taken out of the analysis."""

from collections.abc import Iterator

import numpy as np

from fourfold.data.columns.records import Categories
from fourfold.data.columns.rows import Rows
from fourfold.errors import InputError
from fourfold.model.message import joined, listed, msg
from fourfold.model.remark import Remark
from fourfold.model.user_text import level_named


def lost_levels(rows: Rows, name: str, levels: Categories, *, must_vary: bool) -> Iterator[Remark]:
    """Of the variable that has this `name`. One that `must_vary` is refused if that leaves it a single level."""
    if not rows.missing or not rows.kept.any():
        return
    codes = levels.codes
    left = np.bincount(codes[rows.kept], minlength=len(levels.names)) > 0
    had = rows.is_data & (codes >= 0)
    lost = np.flatnonzero(~left & (np.bincount(codes[had], minlength=left.size) > 0))
    in_lost = had & np.isin(codes, lost)
    blamed = {column: entries for column, entries in rows.missing.items() if entries[in_lost].any()}
    if not blamed:
        return
    alone = [column for column, entries in blamed.items() if entries[in_lost].all()]
    text = msg(
        "No row with {levels} is left, because {column} is missing in all of them.",
        levels=listed((level_named(name, levels.names[each]) for each in lost.tolist()), "or", 6),
        column=listed(alone[:1] or blamed, "or"),
    )
    if must_vary and left.sum() < 2:
        advice = msg(
            "Leave out {one} or {other}; or, if the blanks mean no or 0, name their column in `blank_as_no`.",
            one=name,
            other=listed(alone[:1] or blamed),
        )
        raise InputError(joined(text, advice), "factors")
    yield Remark("level_lost", text)
