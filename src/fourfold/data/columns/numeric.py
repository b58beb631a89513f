"""A column of counted rows, read as numbers."""

import math
from collections import Counter
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from fourfold.data.columns.coding import Level
from fourfold.data.columns.rows import Rows
from fourfold.data.parsing import vocabulary
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.cut import Cut
from fourfold.data.parsing.dates import date_readings, days_in
from fourfold.data.parsing.numerals import INFINITIES, Readings, bounds, readings
from fourfold.data.parsing.vocabulary import key_of, text_of
from fourfold.data.sources.source import SAMPLE_ROWS, TallyKey
from fourfold.errors import InputError
from fourfold.model.arrays import Floats
from fourfold.model.message import Message, Option, Text, joined, listed, msg, option, plural
from fourfold.model.remark import Remark
from fourfold.model.user_text import plain, quoted

_MOST_SPELLINGS = 200
_NOT_A_NUMBER = Readings(math.nan, None)


def is_varied(rows: Rows, wanted: TallyKey) -> bool:
    """Whether a column has too many values to be categories."""
    return wanted in rows.plain_numbers or len(rows.cells(wanted)[0]) > _MOST_SPELLINGS


def is_numeric(rows: Rows, wanted: TallyKey) -> bool:
    """Whether most of a column's distinct values are numbers, which makes the rest mistakes."""
    if wanted in rows.plain_numbers:
        return True
    keys = {key for cell in rows.cells(wanted)[0][:SAMPLE_ROWS] if not vocabulary.is_missing(key := key_of(cell))}
    return sum(readings(key).either is not None for key in keys) > len(keys) / 2


def numbers_in(rows: Rows, wanted: TallyKey, keyword: str, *, infinite: bool = False, cut: Cut | None = None) -> Floats:
    """Rows with a missing value are left out, and get nan. Given a `cut`, only the side of it need be known."""
    cells, index = rows.cells(wanted)
    column, codes = wanted.column, rows.rules.codes(wanted.column, category=False)
    sizes = np.bincount(index, rows.sizes * rows.is_data, len(cells))
    read: list[Readings] = []
    gone: list[Text] = []
    faults: Counter[str] = Counter()
    for cell, size in zip(cells, sizes.tolist(), strict=True):
        found = _readings(cell)
        if found.either is None or codes or column.labels:
            level = Level(key_of(cell), plain(text_of(cell)), column.labels.get(key_of(cell)), 0)
            if rows.means_no(column, level.key):
                found = Readings(0.0, 0.0)
            elif rows.is_missing(column, level, category=False):
                found = _NOT_A_NUMBER
                gone += [level.shown] if size else []
            elif found.either is None and cut:
                found = Readings(_stand_in(level.key, cut), None)
        if found.either is None or (math.isinf(found.either) and not infinite):
            found = _NOT_A_NUMBER
            faults[text_of(cell)] += int(size)
        read.append(found)
    if faults.total():
        raise _not_numbers(column, +faults, keyword, rows.sizes[rows.is_data].sum())
    if any(days_in(cell) is not None for cell in cells):
        rows.notes.append(
            Remark("duration_in_days", msg("{column} holds durations, which were taken in days.", column=column.name))
        )
    rows.taken_as_no(wanted)
    comma = _uses_decimal_comma(rows, column, cells, read)
    values = np.array([each.comma if comma and each.ambiguous else each.either for each in read], dtype=np.float64)
    rows.leave_out_missing(column, np.isnan(values)[index], gone)
    plain_numbers = rows.plain_numbers.get(wanted)
    if plain_numbers is None:
        return values[index]
    is_cell = np.isnan(plain_numbers)
    return np.where(is_cell, values[index], plain_numbers) if is_cell.any() else plain_numbers


def measurements_in(
    rows: Rows, wanted: TallyKey, keyword: str, *, infinite: bool = False, cut: Cut | None = None
) -> Floats:
    """As `numbers_in`, with a note on any value that may be a code for unknown."""
    values, name = numbers_in(rows, wanted, keyword, infinite=infinite, cut=cut), wanted.column.name
    given = [key for key in sorted(rows.rules.missing) if (values == readings(key).either).any()]
    kept = msg(
        "{column} has {value}, and it was taken as a number, since a bare code in `missing` is only for "
        "categories. If it means unknown there too, add {missing}.",
        column=name,
    )
    rows.notes += [Remark("code_kept", kept.given(value=key, missing=as_missing(name, key))) for key in given]
    if suspects := [each for each in map(text_of, _suspects(rows, wanted.column, values, cut)) if each not in given]:
        text = msg(
            "{column} has {value}, far above its other values, and it was taken as a number. If it means unknown, "
            "add {missing}.",
            column=name,
            value=listed(suspects),
            missing=as_missing(name, ",".join(suspects)),
        )
        rows.notes.append(Remark("suspect_code", text))
    return values


def _highest(values: Floats, count: int) -> list[float]:
    """So many of the distinct values, in order. Those of the first rows spare sorting most of the rest."""
    first = np.unique(values[:SAMPLE_ROWS])
    first = first[np.isfinite(first)]
    high = values[values >= first[-count]] if first.size >= count else values
    found: list[float] = np.unique(high[np.isfinite(high)])[-count:].tolist()
    return found


def _suspects(rows: Rows, column: Column, values: Floats, cut: Cut | None) -> list[float]:
    """An engine folds the values at a cut, so there only those that no age could be are seen."""
    if vocabulary.is_age(column.name):
        impossible = values > vocabulary.OLDEST
        found: list[float] = np.unique(values[impossible]).tolist()
        if 0 < len(found) <= 5 and rows.sizes[impossible].sum() < rows.sizes.sum() / 2:
            return found
    seen = [] if cut else _highest(values, 30)
    if len(seen) <= 2:
        return []
    factor = 3 if text_of(seen[-1]) in vocabulary.SUSPECT_CODES else 20 if len(seen) > 20 else math.inf
    return [seen[-1]] if seen[-1] > factor * seen[-2] else []


def _uses_decimal_comma(rows: Rows, column: Column, cells: list[Any], read: list[Readings]) -> bool:
    """Settle forms such as 1.234 by the user's word, the column's other values, or the file's format."""
    unclear = min((cell for cell, each in zip(cells, read, strict=True) if each.ambiguous), default=None)
    if unclear is None:
        return False
    marks = {
        "." if each.comma is None else ","
        for cell, each in zip(cells, read, strict=True)
        if isinstance(cell, str)
        and None in each
        and readings(cell).either is not None
        and math.isfinite(each.either or 0)
    }
    mark = rows.rules.decimal or (marks.pop() if len(marks) == 1 else None if marks else rows.rules.usual_decimal)
    if mark is None:
        raise InputError(
            msg(
                "{column} has {value}, which has two readings a thousandfold apart. Say which mark is the decimal "
                "one, with `decimal=.` or `decimal=,`.",
                column=quoted(column.name),
                value=quoted(unclear.strip()),
            )
        )
    if mark == "." and not (rows.rules.decimal or marks) and "," in unclear:
        text = msg(
            "In {column}, the comma in {value} was taken to mark thousands. If it is a decimal comma, add `decimal=,`.",
            column=column.name,
            value=quoted(unclear.strip()),
        )
        rows.notes.append(Remark("thousands_assumed", text))
    return mark == ","


def as_missing(column: str, value: str) -> Option:
    return option("missing", [f"{column}={value}"])


def correct_or_declare(column: str, value: str) -> Message:
    return msg(
        "Correct it, or if it means that the value is not known, add {missing}.", missing=as_missing(column, value)
    )


def _not_numbers(column: Column, faults: Counter[str], keyword: str, rows: float) -> InputError:
    value, name = min(faults), quoted(column.name)
    if sum(count for text, count in faults.items() if date_readings(text).is_date) > min(rows, faults.total()) / 2:
        fault = msg("{column} holds dates, such as {value}, where numbers are needed.", column=name, value=value)
        advice = msg("A date is not a length of time: name the column of dates on which follow-up began, with `start`.")
        return InputError(joined(fault, advice if keyword == "time" else msg("Choose another column.")), keyword)
    fault = plural(
        "{column} must hold numbers, but has {value} in {count:,} row.",
        "{column} must hold numbers, but has {value} in {count:,} rows.",
        faults[value],
        column=name,
        value=quoted(value),
    )
    return InputError(joined(fault, correct_or_declare(column.name, value[:60])), keyword)


def _stand_in(key: str, cut: Cut) -> float | None:
    """A number for a range such as ">79", if all of the range is on one side of the cut."""
    ends = bounds(key)
    sides = {end >= cut.at if cut.at_is_high else end > cut.at for end in ends or ()}
    return cut.stand_ins[sides.pop()] if len(sides) == 1 else None


def _readings(cell: object) -> Readings:
    if (days := days_in(cell)) is not None:
        return Readings(days, days)
    if isinstance(cell, str):
        found = readings(cell)
        return found if found.either is not None else Readings(INFINITIES.get(cell.strip().lower()), None)
    if (
        isinstance(cell, Real | Decimal | np.bool_)
        and cell == cell
        and not (isinstance(cell, int) and abs(cell) > 1e300)
    ):
        return Readings(float(cell), float(cell))
    return Readings(None, None)
