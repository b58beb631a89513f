"""When cases began: as dates, or as numbers such as the hours since a meal."""

import numpy as np

from fourfold.data.columns import timing
from fourfold.data.columns.numeric import is_numeric, measurements_in, unit_in
from fourfold.data.columns.records import Variable
from fourfold.data.columns.variables import VariableReader
from fourfold.errors import InputError
from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.user_text import quoted


def _read(read: VariableReader) -> tuple[Floats, str | None]:
    rows = read.rows
    key = read.request.single("onset")
    if timing.holds_dates(rows, key) or not is_numeric(rows, key):
        return timing.read_dates(rows, key, "onset"), None
    written = unit_in(rows, key)  # as in "6 hours"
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
        return rows.trying(lambda: _read(read))[0]
    finally:
        rows.is_data = is_data
