"""Dates that may not be what was meant: those that stand for unknown, and those that a spreadsheet turned round."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from fourfold.data.columns.rows import Rows
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.dates import DateReadings, as_date, as_iso
from fourfold.data.parsing.vocabulary import text_of
from fourfold.data.sources.source import TallyKey
from fourfold.model.arrays import Floats
from fourfold.model.message import listed, msg, option, plural
from fourfold.model.remark import Remark, caution
from fourfold.model.user_text import plain, quoted


def _days(*dates: str) -> Floats:
    return np.array(dates, dtype="datetime64[D]").astype(np.float64)


# The zeros of programs' clocks, and what clerks type for unknown. Each is also a real day.
_PLACEHOLDERS = _days(
    *("1800-01-01", "1899-12-30", "1899-12-31", "1900-01-01", "1901-01-01", "1904-01-01", "1909-09-09"),
    *("1911-11-11", "1960-01-01", "1969-12-31", "1970-01-01", "1999-09-09", "2099-01-01", "2099-09-09", "2099-12-31"),
)
_EARLIEST, _LATEST = _days("1754-01-01", "2100-01-01")
_FAR = 10 * 365  # days from every other date
_MOST_NAMED = 5
_YEAR_FIRST = re.compile(r"\s*\d{4}-")


def placeholders(column: Column, cells: Sequence[Any], days: Floats, sizes: Floats) -> Iterator[Remark]:
    """For distinct cells, with the number of rows that have each."""
    whole = np.where(sizes > 0, np.floor(days), np.nan)
    is_odd = (whole < _EARLIEST) | (whole >= _LATEST)
    is_listed = np.isin(whole, _PLACEHOLDERS)
    others = whole[~(np.isnan(whole) | is_odd | is_listed)]
    if not others.size:
        return
    is_odd |= is_listed & ((whole < others.min() - _FAR) | (whole > others.max() + _FAR))
    if is_odd.any():
        texts = sorted({plain(text_of(cells[place])) for place in np.flatnonzero(is_odd).tolist()})
        yield caution(
            "placeholder_date",
            plural(
                "In {count:,} row, {column} is {dates}, far from its other dates.",
                "In {count:,} rows, {column} is {dates}, far from its other dates.",
                int(sizes[is_odd].sum()),
                column=column.name,
                dates=listed(texts, "or", _MOST_NAMED),
            ),
            msg("Such a date often stands for one that is not known, but it was taken as a real one."),
            msg(
                "To leave those rows out, add {missing}.",
                missing=option("missing", [f"{column.name}={text}" for text in texts[:_MOST_NAMED]]),
            ),
        )


def _swapped(days: float) -> float:
    """With its day as its month, or nan if that is no date."""
    date = as_date(days)
    return days + (date.replace(month=date.day, day=date.month) - date).days if date.day <= 12 else np.nan


def _distance(days: Floats, others: Floats) -> float:
    return float(np.abs(days - np.clip(days, others.min(), others.max())).sum())


def unswapped(rows: Rows, key: TallyKey, read: Sequence[DateReadings], days: Floats) -> Floats:
    """The `days` of a column's distinct cells, put right if a spreadsheet swapped them and `date_order` is given.

    One that expects the other order makes a date of 05/06/2024, the wrong way round, and leaves 13/06/2024 as text.
    """
    cells = rows.cells(key)[0]
    name = key.column.name
    is_made = np.array([not isinstance(cell, str) or bool(_YEAR_FIRST.match(cell)) for cell in cells], dtype=bool)
    made = np.flatnonzero(is_made & ~np.isnan(days))
    typed = np.flatnonzero(~is_made & ~np.isnan(days)).tolist()
    if not made.size or any(np.isnan(_swapped(days[place])) for place in made):
        return days
    turned = np.array([_swapped(each) for each in days[made]])
    if (turned == days[made]).all() or any(None not in (read[place].dmy, read[place].mdy) for place in typed):
        return days
    example = int(np.argmax(np.abs(turned - days[made])))
    dates = {"stored": as_iso(days[made][example]), "meant": as_iso(turned[example])}
    effect = msg("If so, {stored} should be {meant}, and whatever rests on these dates is wrong.", **dates)
    if not typed:
        if _is_one_day_of_each_month(days[made]):
            seen = msg(
                "The dates in {column} all fall on one day of the month, so a spreadsheet may have swapped day "
                "and month.",
                column=name,
            )
            advice = msg("Check them against the forms, and type any wrong ones again, year first.")
            rows.notes.append(caution("dates_swapped", seen, effect, advice))
        return days
    if _distance(turned, days[typed]) > _distance(days[made], days[typed]):
        return days
    if rows.rules.date_order:
        text = msg("In {column}, the dates that a spreadsheet swapped were put back: {stored} was read as {meant}.")
        rows.notes.append(Remark("dates_put_back", text.given(column=name, **dates)))
        days = days.copy()
        days[made] = turned
        return days
    seen = msg(
        "A spreadsheet seems to have swapped day and month in {column}: it made dates of the days up to the 12th, and "
        "left others, such as {text}, as text.",
        column=name,
        text=quoted(min(text_of(cells[place]) for place in typed)),
    )
    order = option("date_order", "mdy" if read[typed[0]].dmy is None else "dmy")
    rows.notes.append(caution("dates_swapped", seen, effect, msg("To put them back, add {order}.", order=order)))
    return days


def _is_one_day_of_each_month(days: Floats) -> bool:
    """As 5 to 12 June become the 6th of May to December. The 1st is how a month is written, so it is let pass."""
    dates = set(map(as_date, days))
    return len(dates) > 2 and len({(date.year, date.day) for date in dates}) == 1 and min(dates).day > 1
