"""Columns of dates, and follow-up from a length of time or from its two ends."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fourfold.data.columns.coding import Level
from fourfold.data.columns.doubtful_dates import placeholders, unswapped
from fourfold.data.columns.numeric import correct_or_declare, numbers_in, unit_in
from fourfold.data.columns.request import Request
from fourfold.data.columns.rows import Rows
from fourfold.data.parsing.dates import LAST_SHORT_YEAR, SECONDS_A_DAY, DateReadings, as_iso, date_readings, days_in
from fourfold.data.parsing.vocabulary import is_missing, key_of, text_of
from fourfold.data.sources.source import TallyKey
from fourfold.errors import InputError
from fourfold.model.arrays import Floats
from fourfold.model.message import Text, joined, listed, msg, option, plural
from fourfold.model.remark import Remark
from fourfold.model.user_text import plain, quoted

DATE_ORDERS = ("dmy", "mdy")
_SERIAL_DAYS = (10_000, 60_000)  # as a spreadsheet counts 1927 to 2064
TIME_UNITS = {
    "hours": (1 / 24, msg("hours")),
    "days": (1.0, msg("days")),
    "weeks": (7.0, msg("weeks")),
    "months": (365.25 / 12, msg("months")),
    "years": (365.25, msg("years")),
}
_DAYS_IN = {"seconds": 1 / SECONDS_A_DAY, "minutes": 60 / SECONDS_A_DAY} | {
    name: days for name, (days, _) in TIME_UNITS.items()
}


class Moments(NamedTuple):
    """In days, on the clock that is written. `offsets` say how far that is ahead of UTC, and are nan if not given."""

    days: Floats
    offsets: Floats

    def since(self, start: "Moments") -> Floats:
        """The days that passed. Where either end has no offset, both are taken to be on one clock."""
        passed: Floats = self.days - start.days - np.nan_to_num(self.offsets - start.offsets)
        # The same moment on two clocks differs by a rounding error, which must not make it negative.
        return np.where(np.abs(passed) < 1e-9, 0.0, passed)


def holds_dates(rows: Rows, key: TallyKey) -> bool:
    cells = [cell for cell in rows.cells(key)[0][:200] if not is_missing(key_of(cell))]
    return sum(date_readings(cell).is_date for cell in cells) > len(cells) / 2


def _evidence(cells: Sequence[Any], read: Sequence[DateReadings]) -> dict[str, Any]:
    """For each order, a cell that can be read only so."""
    only = ((cell, each) for cell, each in zip(cells, read, strict=True) if (each.dmy is None) != (each.mdy is None))
    return {"mdy" if each.dmy is None else "dmy": cell for cell, each in only}


def _order(rows: Rows, key: TallyKey, read: Sequence[DateReadings], partner: TallyKey | None) -> str:
    cells = rows.cells(key)[0]
    name = quoted(key.column.name)
    found = _evidence(cells, read)
    if len(found) > 1:
        fault = msg("{column} mixes dates with the day first, such as {dmy}, and with the month first, such as {mdy}.")
        examples = {order: quoted(cell) for order, cell in found.items()}
        raise InputError(joined(fault.given(column=name, **examples), msg("Write them all one way.")), "data")
    if given := rows.rules.date_order:
        if found and given not in found:
            fault = msg("{column} has {value}, which is no date with {order}. Check the order.")
            value = quoted(*found.values())
            raise InputError(fault.given(column=name, value=value, order=option("date_order", given)), "date_order")
        return given
    unclear = [cell for cell, each in zip(cells, read, strict=True) if each.dmy != each.mdy]
    if unclear and not found and partner:
        found = _evidence(rows.cells(partner)[0], list(map(date_readings, rows.cells(partner)[0])))
    if unclear and len(found) != 1:
        raise InputError(
            msg(
                "{column} has dates such as {value}, and none shows whether the day or the month comes first. Add "
                "{orders}.",
                column=name,
                value=quoted(min(unclear)),
                orders=listed((option("date_order", each) for each in DATE_ORDERS), "or"),
            ),
            "date_order",
        )
    return next(iter(found), DATE_ORDERS[0])


def read_moments(rows: Rows, key: TallyKey, keyword: str, partner: TallyKey | None = None) -> Moments:
    """Rows with no date are left out, and get nan. A `partner` may settle the order of day and month."""
    cells, index = rows.cells(key)
    column = key.column
    read = list(map(date_readings, cells))
    gone: list[Text] = []
    in_use = np.bincount(index, rows.is_data, len(cells))
    for place, cell in enumerate(cells):
        if read[place].is_date and not rows.rules.codes(column):
            continue
        level = Level.of_cell(column, cell)
        day = read[place].dmy if read[place].dmy == read[place].mdy else None
        is_code = day is not None and as_iso(day) in rows.rules.codes(column)  # a day stands for all its times
        if is_code or rows.is_missing(column, level) or rows.means_no(column, level.key):
            read[place] = DateReadings()
            gone.append(level.shown)
        elif in_use[place] and not read[place].is_date:
            fault = msg(
                "{column} must hold dates, but has {value}.", column=quoted(column.name), value=quoted(level.text)
            )
            advice = correct_or_declare(column.name, level.text[:60])
            if _SERIAL_DAYS[0] < (level.number or 0) < _SERIAL_DAYS[1]:
                advice = msg("That may be a spreadsheet's number for a date. If so, format the column as dates there.")
            raise InputError(joined(fault, advice), keyword)
    order = _order(rows, key, read, partner)
    days = np.array([getattr(each, order) for each in read], dtype=np.float64)
    days = unswapped(rows, key, read, days)
    sums = np.bincount(index, rows.sizes * rows.is_data, len(cells))
    rows.notes += placeholders(column, cells, days, sums.astype(np.float64))
    unclear = (place for place, each in enumerate(read) if each.short_year or each.dmy != each.mdy)
    shown = min(unclear, key=lambda place: (None in read[place], days[place]), default=None)
    if shown is not None:
        text = msg("In {column}, dates such as {value} were read as {date}.")
        if read[shown].short_year:
            text = msg(
                "In {column}, dates such as {value} were read as {date}. A year of two digits is {last} at the latest.",
                last=LAST_SHORT_YEAR,
            )
        text = text.given(column=column.name, value=plain(text_of(cells[shown])), date=as_iso(days[shown]))
        rows.notes.append(Remark("dates_read", text))
    rows.leave_out_missing(column, np.isnan(days)[index] & ~rows.taken_as_no(key), gone)
    return Moments(days[index], np.array([each.offset for each in read], dtype=np.float64)[index])


def in_time_unit(request: Request, rows: Rows, lengths: Floats) -> Floats:
    """The `lengths` are those of the column of time. Durations among them are in days."""
    size, unit = TIME_UNITS[request.time_unit or "days"]
    column = request.columns["time"]
    if not _has_durations(request, rows, "time"):
        _note_own_unit(request, rows)
        return lengths * _scale(request, rows, "time")
    rows.time_unit = request.time_unit or "days"
    text = msg("{column} holds durations, which were taken in {unit}.", column=column.name, unit=unit)
    rows.notes[:] = [each for each in rows.notes if each.code != "duration_in_days"]
    rows.notes.append(Remark("follow_up" if request.time_unit else "duration_in_days", text))
    return lengths / size


def _written_unit(request: Request, rows: Rows, keyword: str) -> str | None:
    """That of cells such as "12 months"."""
    unit = unit_in(rows, request.single(keyword))
    return unit.name if unit and unit.name in _DAYS_IN else None


def _scale(request: Request, rows: Rows, keyword: str) -> float:
    """What puts a column with a written unit into `time_unit`, or else into the unit of the column of time."""
    own = _written_unit(request, rows, keyword)
    wanted = request.time_unit or _written_unit(request, rows, "time") or rows.time_unit
    return _DAYS_IN[own] / _DAYS_IN[wanted] if own and wanted else 1.0


def _note_own_unit(request: Request, rows: Rows) -> None:
    if written := _written_unit(request, rows, "time"):
        rows.time_unit = request.time_unit or (written if written in TIME_UNITS else None)
        if request.time_unit not in (None, written):
            text = msg("{column} holds durations, which were taken in {unit}.", column=request.columns["time"].name)
            rows.notes.append(Remark("follow_up", text.given(unit=TIME_UNITS[str(request.time_unit)][1])))
    elif unit := request.time_unit:
        text = msg("{column} holds plain numbers, which were taken to be {unit} already.")
        rows.notes.append(
            Remark("unit_named", text.given(column=request.columns["time"].name, unit=TIME_UNITS[unit][1]))
        )
        rows.time_unit = unit


def since_start(request: Request, rows: Rows, keyword: str) -> Floats:
    """The column of `time` or of `entry`, minus `start`."""
    start = request.single("start")
    end = request.single(keyword)
    if holds_dates(rows, start) or holds_dates(rows, end):
        rows.time_unit = request.time_unit or "days"
        size, unit = TIME_UNITS[rows.time_unit]
        ends = read_moments(rows, end, keyword, partner=start)
        lengths = ends.since(read_moments(rows, start, "start", partner=end)) / size
        rows.leave_out(np.isnan(lengths), msg("{count:,} with no date"))
        text = msg("Follow-up runs from {start} to {end}, in {unit}.", unit=unit)
    else:
        last = numbers_in(rows, end, keyword) * _scale(request, rows, keyword)
        lengths = last - numbers_in(rows, start, "start") * _scale(request, rows, "start")
        _note_own_unit(request, rows)
        text = msg("Follow-up is {end} minus {start}.")
    if keyword == "time":
        _check_forwards(request, rows, "start", lengths)
        rows.notes.append(Remark("follow_up", text.given(start=start.column.name, end=end.column.name)))
    return lengths


def _check_forwards(request: Request, rows: Rows, keyword: str, lengths: Floats) -> None:
    start = request.single(keyword)
    end = request.single("time")
    backwards = (lengths < 0) & rows.kept
    if backwards.any():
        firsts, first = rows.cells(start)
        lasts, last = rows.cells(end)
        ends = {(firsts[one], lasts[other]) for one, other in zip(first[backwards], last[backwards], strict=True)}
        where, cells = request.locate([start, end], ends)
        fault = plural(
            "Follow-up ends before it starts on {where}: {start} is {first}, and {end} is {last}.",
            "Follow-up ends before it starts in {count:,} rows, such as {where}: {start} is {first}, and {end} is "
            "{last}.",
            rows.sizes[backwards].sum(),
            where=where,
            start=start.column.name,
            end=end.column.name,
            first=plain(text_of(cells[0])),
            last=plain(text_of(cells[1])),
        )
        advice = msg("Correct it, or check that {option} and `time` are not swapped.", option=option(keyword))
        raise InputError(joined(fault, advice), keyword)


def late_entry(request: Request, rows: Rows, time: Floats) -> Floats:
    """When each came under observation, on the clock of `time`. Someone who left at that moment was never at risk."""
    if "start" in request.columns:
        entry = np.maximum(since_start(request, rows, "entry"), 0)
    else:
        entry = numbers_in(rows, request.single("entry"), "entry")
        if _has_durations(request, rows, "entry"):
            entry = entry / _DAYS_IN[rows.time_unit or "days"]
        entry = entry * _scale(request, rows, "entry")
    lengths = np.where(np.isclose(time, entry, rtol=1e-10, atol=0), 0, time - entry)
    _check_forwards(request, rows, "entry", lengths)
    rows.leave_out(lengths == 0, msg("{count:,} who left at the moment of entry"))
    return entry


def _has_durations(request: Request, rows: Rows, keyword: str) -> bool:
    return any(days_in(cell) is not None for cell in rows.cells(request.single(keyword))[0])
