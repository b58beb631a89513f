"""A column of counted rows, read as numbers."""

import math
import re
from collections import Counter
from typing import Any

import numpy as np

from fourfold.data.columns.coding import Level, to_categories
from fourfold.data.columns.rows import Rows
from fourfold.data.columns.suspects import suspect_codes
from fourfold.data.parsing import units, vocabulary
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.conditions import written
from fourfold.data.parsing.cut import Cut
from fourfold.data.parsing.dates import date_readings, days_in
from fourfold.data.parsing.expression import as_float
from fourfold.data.parsing.numerals import INFINITIES, Readings, bounds, readings
from fourfold.data.parsing.selection import COVARIATES
from fourfold.data.parsing.vocabulary import key_of, text_of
from fourfold.data.sources.source import SAMPLE_ROWS, TallyKey
from fourfold.errors import InputError
from fourfold.model.arrays import Floats
from fourfold.model.message import Message, Option, Text, joined, listed, msg, option, plural
from fourfold.model.remark import Remark
from fourfold.model.user_text import quoted

_MOST_SPELLINGS = 200
_MOST_DOSES = 5
_MAY_HAVE_UNIT = re.compile(r"\d\s*[^\d\s.,]")
_NOT_A_NUMBER = Readings(math.nan, None)


def is_varied(rows: Rows, tally_key: TallyKey) -> bool:
    """Whether a column has too many values to be categories."""
    return tally_key in rows.plain_numbers or len(rows.cells(tally_key)[0]) > _MOST_SPELLINGS


def _known_texts(rows: Rows, tally_key: TallyKey) -> list[str]:
    """The distinct values among the first cells, without the missing ones."""
    codes = rows.rules.codes(tally_key.column, category=False) | _words_for_missing(rows)
    texts = {vocabulary.folded(text): text for text in map(text_of, rows.cells(tally_key)[0][:SAMPLE_ROWS])}
    return [text for key, text in texts.items() if key not in codes and not vocabulary.is_missing(key)]


def _words_for_missing(rows: Rows) -> set[str]:
    """A bare code that is no number cannot be a measurement, so it holds in every column."""
    return {code for code in rows.rules.missing if readings(code).either is None}


def unit_in(rows: Rows, tally_key: TallyKey) -> units.Unit | None:
    """The one unit that a column's numbers are written with, as in "45 years"."""
    if not any(
        isinstance(cell, str) and _MAY_HAVE_UNIT.search(cell) for cell in rows.cells(tally_key)[0][:SAMPLE_ROWS]
    ):
        return None
    if tally_key.summed and rows.folded.any():
        return None  # an engine has added up bare numbers, which may be in any unit
    column = tally_key.column
    texts = _known_texts(rows, tally_key)
    has_bare = tally_key in rows.plain_numbers
    return units.common_unit(texts, f"{column.name} {column.label}", has_bare=has_bare)


def is_numeric(rows: Rows, tally_key: TallyKey) -> bool:
    """Whether most of a column's distinct values are numbers, which makes the rest mistakes.

    A few values such as "5 mg" and "10 mg", or "6 months" and "1 year", are a form's choices. They are categories, and
    a note says so.
    """
    if tally_key in rows.plain_numbers:
        return True
    texts = _known_texts(rows, tally_key)
    plain_numbers = sum(readings(text).either is not None for text in texts)
    if plain_numbers > len(texts) / 2:
        return True
    with_unit = sum(units.is_quantity(text, texts) for text in texts)
    if plain_numbers + with_unit <= len(texts) / 2:
        return False
    has_one_unit = plain_numbers + with_unit == len(texts) and unit_in(rows, tally_key) is not None
    if len(texts) > (_MOST_DOSES if has_one_unit else units.MOST_CHOICES):
        return True
    if len(texts) > 2:
        rows.notes.append(_categories_note(tally_key.column, texts, has_one_unit=has_one_unit))
    return False


def _categories_note(column: Column, texts: list[str], *, has_one_unit: bool) -> Remark:
    text: Text = msg(
        "{column} was taken as categories, since {values} are not all numbers in one unit.",
        column=column.name,
        values=listed(map(quoted, sorted(texts)), most=5),
    )
    if has_one_unit:
        formula = f"{written(f'{column.name}_n')} = {written(column.name)}"
        text = joined(
            msg(
                "{column} was taken as categories, since it has only {count} values.",
                column=column.name,
                count=len(texts),
            ),
            msg("For a column of its numbers, add {compute}.", compute=option("compute", [formula])),
        )
    return Remark("units_as_categories", text)


def numbers_in(
    rows: Rows, tally_key: TallyKey, keyword: str, *, infinite: bool = False, cut: Cut | None = None
) -> Floats:
    """Rows with a missing value are left out, and get nan. Given a `cut`, only the side of it need be known."""
    cells, index = rows.cells(tally_key)
    column = tally_key.column
    codes = rows.rules.codes(tally_key.column, category=False)
    sizes = np.bincount(index, rows.sizes * rows.is_data, len(cells))
    read: list[Readings] = []
    gone: list[Text] = []
    faults: Counter[str] = Counter()
    words = _words_for_missing(rows)
    unit = unit_in(rows, tally_key)
    unitless = [unit.without(cell) for cell in cells] if unit else cells
    for cell, number, size in zip(cells, unitless, sizes.tolist(), strict=True):
        found = _readings(number)
        if found.either is None or codes or column.labels:
            level = Level.of_cell(column, cell)
            if rows.means_no(column, level.key):
                found = Readings(0.0, 0.0)
            elif (
                rows.is_missing(column, level, category=False)
                or not words.isdisjoint((level.key, key_of(level.label)))
                or key_of(number) in codes
            ):
                found = _NOT_A_NUMBER
                if size:
                    gone.append(level.shown)
            elif found.either is None and cut:
                found = Readings(_stand_in(key_of(number), cut), None)
        if found.either is None or (math.isinf(found.either) and not infinite):
            found = _NOT_A_NUMBER
            if size:
                faults[text_of(cell)] += int(size)
        read.append(found)
    if faults:
        _check_one_unit(column, _known_texts(rows, tally_key), faults, keyword, unit)
        raise _not_numbers(column, faults, keyword)
    if unit:
        rows.notes.append(_unit_note(column, unit, keyword))
    if any(map(vocabulary.is_sas_zero, cells)):
        text = msg("In {column}, 5.4e-79 was taken as 0. It is what some programs make of a zero in a SAS file.")
        rows.notes.append(Remark("sas_zero", text.given(column=column.name)))
    if any(days_in(cell) is not None for cell in cells):
        rows.notes.append(
            Remark("duration_in_days", msg("{column} holds durations, which were taken in days.", column=column.name))
        )
    rows.taken_as_no(tally_key)  # for its note
    comma = _uses_decimal_comma(rows, column, unitless, read)
    values = np.array([each.comma if comma and each.ambiguous else each.either for each in read], dtype=np.float64)
    rows.leave_out_missing(column, np.isnan(values)[index], gone)
    plain_numbers = rows.plain_numbers.get(tally_key)
    if plain_numbers is None:
        return values[index]
    is_cell = np.isnan(plain_numbers)
    return np.where(is_cell, values[index], plain_numbers) if is_cell.any() else plain_numbers


def measurements_in(
    rows: Rows, tally_key: TallyKey, keyword: str, *, infinite: bool = False, cut: Cut | None = None
) -> Floats:
    """As `numbers_in`, with a note on any value that may be a code for unknown."""
    values = numbers_in(rows, tally_key, keyword, infinite=infinite, cut=cut)
    name = tally_key.column.name
    given = [key for key in sorted(rows.rules.missing) if (values == readings(key).either).any()]
    for key in given:
        fact = msg("{column} has {value}, and it was taken as a number.", column=name, value=key)
        advice = msg(
            "A bare number in `missing` is only for categories; if it means unknown here too, add {missing}.",
            missing=as_missing(name, key),
        )
        rows.notes.append(Remark("code_kept", joined(fact, advice)))
    rows.notes += suspect_codes(tally_key.column, values, rows.sizes, given, is_folded=bool(cut))
    return values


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
    mark = rows.rules.decimal
    if not mark and len(marks) < 2:
        mark = marks.pop() if marks else rows.rules.usual_decimal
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
        text = joined(
            msg(
                "In {column}, the comma in {value} was taken to mark thousands.",
                column=column.name,
                value=quoted(unclear.strip()),
            ),
            msg("If it is a decimal comma, add `decimal=,`."),
        )
        rows.notes.append(Remark("thousands_assumed", text))
    return mark == ","


def as_missing(column: str, value: str) -> Option:
    return option("missing", [f"{column}={value}"])


def correct_or_declare(column: str, value: str) -> Message:
    return msg(
        "Correct it, or if it means that the value is not known, add {missing}.", missing=as_missing(column, value)
    )


def _not_numbers(column: Column, faults: Counter[str], keyword: str) -> InputError:
    value = min(faults)
    name = quoted(column.name)
    if sum(count for text, count in faults.items() if date_readings(text).is_date) > faults.total() / 2:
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
    other_way = to_categories(column.name) if keyword in (*COVARIATES, "columns") else ""
    return InputError(joined(fault, correct_or_declare(column.name, value[:60]), other_way), keyword)


def _unit_note(column: Column, unit: units.Unit, keyword: str) -> Remark:
    text: Text = msg(
        "{column} was read as numbers, each in the unit {unit}.", column=column.name, unit=quoted(unit.text)
    )
    if keyword in COVARIATES:
        text = joined(text, to_categories(column.name))
    return Remark("unit_read", text)


def _check_one_unit(
    column: Column, texts: list[str], faults: Counter[str], keyword: str, unit: units.Unit | None
) -> None:
    """A number in another unit is known, so it must not draw the advice to call it missing."""
    odd = min((text for text in faults if units.is_quantity(text, texts) or units.has_two_units(text)), default=None)
    if odd is None:
        return
    numbers = (text for text in sorted(texts) if readings(text).either is not None or units.is_quantity(text, texts))
    other = next((text for text in numbers if units.name_of(text) != units.name_of(odd)), None)
    if other is None and not (unit or units.has_two_units(odd)):
        return
    fault = msg(
        "{column} has numbers that are not in one unit, such as {one} and {other}. Write them all in one unit.",
        column=quoted(column.name),
        one=quoted(odd),
        other=quoted(other or texts[0]),
    )
    raise InputError(joined(fault, to_categories(column.name) if keyword in COVARIATES else ""), keyword)


def _stand_in(key: str, cut: Cut) -> float | None:
    """A number for a range such as ">79", if all of the range is on one side of the cut."""
    ends = bounds(key)
    sides = set(map(cut.is_high, ends or ()))
    if len(sides) != 1:
        return None
    low, high = cut.stand_ins
    return high if sides.pop() else low


def _readings(cell: object) -> Readings:
    if vocabulary.is_sas_zero(cell):
        return Readings(0.0, 0.0)
    if (days := days_in(cell)) is not None:
        return Readings(days, days)
    if isinstance(cell, str):
        found = readings(cell)
        return found if found.either is not None else Readings(INFINITIES.get(cell.strip().lower()), None)
    number = as_float(cell)
    return Readings(None, None) if number is None or math.isnan(number) else Readings(number, number)
