"""When cases began: as dates, weeks or months, or as numbers such as the hours since a meal."""

import datetime
import re
from itertools import filterfalse, islice

import numpy as np

from fourfold.data.columns import timing
from fourfold.data.columns.numeric import is_numeric, measurements_in, unit_in
from fourfold.data.columns.records import Variable
from fourfold.data.columns.rows import Rows
from fourfold.data.columns.variables import VariableReader
from fourfold.data.parsing.dates import as_iso, date_readings
from fourfold.data.parsing.vocabulary import is_missing, key_of
from fourfold.data.sources.source import SAMPLE_ROWS, TallyKey
from fourfold.errors import InputError
from fourfold.locales import keys
from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.remark import Remark
from fourfold.model.user_text import quoted

_CELLS_TRIED = 20
_WEEK = re.compile(r"(\d{4})[-/ ]?w ?(\d\d?)")
_MONTHS = re.compile(r"(?P<year>\d{4})[-/](?P<month>\d\d?)"), re.compile(r"(?P<month>\d\d?)[-/](?P<year>\d{4})")


def _first_day(key: str) -> float | None:
    """Of an ISO week such as 2025-W07, or of a month such as 2025-03, 03/2025 or March 2025."""
    if week := _WEEK.fullmatch(key):
        try:
            return date_readings(datetime.date.fromisocalendar(int(week[1]), int(week[2]), 1)).dmy
        except ValueError:
            return None
    if month := next(filter(None, (form.fullmatch(key) for form in _MONTHS)), None):
        return date_readings(f"{month['year']}-{month['month']:0>2}-01").dmy
    return date_readings(f"1 {key}").dmy if key[:1].isalpha() and key[-4:].isdigit() else None


def _periods(rows: Rows, key: TallyKey) -> Floats | None:
    """In days, if every onset is a week or a month."""
    first = (key_of(cell) for cell in rows.cells(key)[0][:SAMPLE_ROWS])
    if not any(_first_day(each) is not None for each in islice(filterfalse(is_missing, first), _CELLS_TRIED)):
        return None
    (levels, places), _ = rows.keeping_all(lambda: rows.levels(key))
    days = [_first_day(level.key) for level in levels]
    if not days or None in days:
        return None
    text = msg("In {column}, values such as {value} were read as the week or month that starts on {date}.")
    example = {"column": key.column.name, "value": levels[0].text, "date": keys.date(as_iso(days[0] or 0))}
    rows.notes.append(Remark("dates_read", text.given(**example)))
    return np.array([*days, np.nan], dtype=np.float64)[places]


def _read(read: VariableReader) -> tuple[Floats, str | None]:
    rows = read.rows
    key = read.request.single("onset")
    periods = _periods(rows, key)
    if periods is not None:
        return periods, None
    written = unit_in(rows, key)  # as in "6 hours"
    if timing.holds_dates(rows, key) or not (written or is_numeric(rows, key)):
        return timing.read_moments(rows, key, "onset").days, None
    unit = written.name if written and written.name in timing.TIME_UNITS else read.request.time_unit
    if unit is None:
        fault = msg(
            "{column} holds numbers, and not dates. If they are times, such as the hours since a meal or the day of "
            "the outbreak, give their unit, as `time_unit=hours` or `time_unit=days`."
        )
        raise InputError(fault.given(column=quoted(key.column.name)), "time_unit")
    times = measurements_in(rows, key, "onset")
    return np.where(rows.taken_as_no(key), np.nan, times), unit


def read_onsets(read: VariableReader, outcome: Variable) -> tuple[Floats, str | None]:
    """With the unit of numbers; dates have none, and are in days. A case with no onset is still a case."""
    rows = read.rows
    is_data = rows.is_data
    rows.is_data = rows.kept & (outcome.values > 0)
    try:
        return rows.keeping_all(lambda: _read(read))[0]
    finally:
        rows.is_data = is_data
