"""Dates as programs and people write them, in days since 1970. Day and month are never guessed."""

import datetime
import math
import re
from typing import NamedTuple

import numpy as np

from fourfold.data.parsing.vocabulary import bare

EPOCH = datetime.datetime(1970, 1, 1)
SECONDS_A_DAY = 86400
_DAY = datetime.timedelta(days=1)
_LONGEST = 100
LAST_SHORT_YEAR = 2039  # a year of two digits is in the hundred that end here

# English, Italian, Spanish, Portuguese, French and German, without accents. Vietnamese numbers its months.
_MONTH_NAMES = (
    "january gennaio enero janeiro janvier januar janner",
    "february febbraio febrero fevereiro fevrier februar",
    "march marzo marco mars marz maerz mrz",
    "april aprile abril avril",
    "may maggio mayo maio mai",
    "june giugno junio junho juin juni",
    "july luglio julio julho juillet juli",
    "august agosto aout",
    "september settembre septiembre setiembre setembro septembre",
    "october ottobre octubre outubro octobre oktober",
    "november novembre noviembre novembro",
    "december dicembre diciembre dezembro decembre dezember",
)
_STARTS = {
    (name[:size], month)
    for month, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for size in range(3, len(name) + 1)
}
_MONTHS = {start: month for start, month in _STARTS if start != "jui"}  # which begins both juin and juillet

# Hours east of UTC.
_ZONES = {
    "z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "ict": 7,
    "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7,
}  # fmt: skip
_TIME = re.compile(
    r"(?:,? (?:at |alle |luc |um )?|[t:])(?P<hour>\d\d?)[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r" ?(?P<half>[ap]\.? ?m\.?|sa|ch)?"  # Vietnamese has sáng and chiều
    rf" ?(?P<zone>{'|'.join(_ZONES)})? ?(?:(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?)?"
    r"(?: \([^()]+\)|\[[\w/+-]+\])?$",  # the zone's name, as JavaScript and Java add it
    re.ASCII,
)
_WEEKDAY = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)(s?day|nesday|rsday|urday)?,? (?=\w)")
_DOTTED_TIME = re.compile(r"(?<=\d),? \d\d?(?:\.\d\d){1,2}$", re.ASCII)  # as Italian forms write it
_YEAR = r"(?P<year>\d{4}|\d\d)"
_FORMS = [
    re.compile(form, re.ASCII)
    for form in (
        r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
        r"(?P<year>\d{4})[-/ ](?P<name>[a-z]+)[-/ ](?P<day>\d\d?)",
        rf"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)(?P=mark) ?{_YEAR}",
        rf"(?:ngay )?(?P<day>\d\d?)[- ](?:thang|thg) ?(?P<month>\d\d?)(?:,? nam |,? |-){_YEAR}",
        rf"(?P<day>\d\d?)(?:st|nd|rd|th|er)?(?: de |[-/. ]{{0,2}})(?P<name>[a-z]+)(?: de |[-/., ]{{0,3}}){_YEAR}",
        rf"(?P<name>[a-z]+)[-/. ]{{1,2}}(?P<day>\d\d?)(?:st|nd|rd|th)?[-/, ]{{1,2}}{_YEAR}",
    )
]


class DateReadings(NamedTuple):
    """What a cell is worth if the day comes first, and if the month does. None where it cannot be read so.

    Both are on the clock that is written. If the cell says how far that is ahead of UTC, it has that `offset`, in days.
    """

    dmy: float | None = None
    mdy: float | None = None
    short_year: bool = False
    offset: float | None = None

    @property
    def is_date(self) -> bool:
        return self.dmy is not None or self.mdy is not None


def _days(year: int, month: int, day: int, time: float) -> float | None:
    try:
        return (datetime.datetime(year, month, day) - EPOCH).days + time
    except ValueError:
        return None


def _time_of_day(found: re.Match[str]) -> float | None:
    hour = int(found["hour"])
    minute = int(found["minute"])
    second = float((found["second"] or "0").replace(",", "."))
    if minute > 59 or second >= 61 or hour > (12 if found["half"] else 24):
        return None
    if found["half"]:
        is_afternoon = found["half"].startswith(("p", "ch"))
        hour = hour % 12 + (12 if is_afternoon else 0)
    return (hour * 3600 + minute * 60 + second) / SECONDS_A_DAY


def _offset(found: re.Match[str]) -> float | None:
    if found["sign"]:
        hours = int(found["hours"]) + int(found["minutes"] or 0) / 60
        return (hours if found["sign"] == "+" else -hours) / 24
    return _ZONES[found["zone"]] / 24 if found["zone"] else None


def date_readings(cell: object) -> DateReadings:
    if isinstance(cell, datetime.date):
        return _of_typed(cell) if cell == cell else DateReadings()
    if not isinstance(cell, str) or not 5 < len(cell) <= _LONGEST:
        return DateReadings()
    text = " ".join(bare(cell.casefold()).replace("−", "-").split())
    time = 0.0
    offset = None
    if weekday := _WEEKDAY.match(text):
        text = text[weekday.end() :]
    if dotted := _DOTTED_TIME.search(text):
        text = text[: dotted.start()] + dotted[0].replace(".", ":")
    if clock := _TIME.search(text):
        of_day = _time_of_day(clock)
        if of_day is None:
            return DateReadings()
        text = text[: clock.start()]
        time = of_day
        offset = _offset(clock)
    found = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if found is None:
        return DateReadings()
    parts = found.groupdict()
    year = int(parts["year"])
    short = len(parts["year"]) == 2
    year = LAST_SHORT_YEAR - (LAST_SHORT_YEAR - year) % 100 if short else year
    if "first" in parts:
        first, second = int(parts["first"]), int(parts["second"])
        return DateReadings(_days(year, second, first, time), _days(year, first, second, time), short, offset)
    month = _MONTHS.get(parts["name"], 0) if "name" in parts else int(parts["month"])
    days = _days(year, month, int(parts["day"]), time)
    return DateReadings(days, days, short, offset)


def _of_typed(moment: datetime.date) -> DateReadings:
    days: float = moment.toordinal() - EPOCH.toordinal()
    if not isinstance(moment, datetime.datetime):
        return DateReadings(days, days)
    days += (moment.hour * 3600 + moment.minute * 60 + moment.second + moment.microsecond / 1e6) / SECONDS_A_DAY
    offset = moment.utcoffset()
    return DateReadings(days, days, offset=None if offset is None else offset / _DAY)


def as_date(days: float) -> datetime.date:
    """The nearest that the calendar has."""
    ordinal = EPOCH.toordinal() + math.floor(days)
    return datetime.date.fromordinal(max(1, min(ordinal, datetime.date.max.toordinal())))


def as_iso(days: float) -> str:
    return as_date(days).isoformat()


def with_fixed_offset(cell: object) -> object:
    """When clocks go back an hour comes twice, and Python takes its two times for equal while they share a zone."""
    if isinstance(cell, datetime.datetime) and cell.tzinfo and (offset := cell.utcoffset()) is not None:
        return cell.replace(tzinfo=datetime.timezone(offset))
    return cell


def days_in(cell: object) -> float | None:
    """The length of a duration."""
    if isinstance(cell, np.timedelta64):
        return float(cell / np.timedelta64(1, "D"))
    return cell / _DAY if isinstance(cell, datetime.timedelta) else None
