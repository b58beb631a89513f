"""Dates as programs and people write them, in days since 1970. Day and month are never guessed."""

import datetime
import re
from typing import NamedTuple

import numpy as np

from fourfold.data.parsing.vocabulary import bare

_EPOCH, _DAY = datetime.datetime(1970, 1, 1), datetime.timedelta(days=1)
_LONGEST = 60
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

_TIME = re.compile(
    r"(?:,? (?:at |alle |luc |um )?|[t:])(?P<hour>\d\d?)[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r" ?(?P<half>[ap]\.?m\.?)? ?(?:z|utc|(?P<zone>[+-]\d\d):?(?P<zone_minutes>\d\d)?)?$",
    re.ASCII,
)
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
    """What a cell is worth if the day comes first, and if the month does. None where it cannot be read so."""

    dmy: float | None = None
    mdy: float | None = None
    short_year: bool = False

    @property
    def is_date(self) -> bool:
        return self.dmy is not None or self.mdy is not None


def _days(year: int, month: int, day: int, time: float) -> float | None:
    try:
        return (datetime.datetime(year, month, day) - _EPOCH).days + time
    except ValueError:
        return None


def _time_of_day(found: re.Match[str]) -> float | None:
    hour, minute, second = int(found["hour"]), int(found["minute"]), float((found["second"] or "0").replace(",", "."))
    if minute > 59 or second >= 61 or hour > (12 if found["half"] else 24):
        return None
    if found["half"]:
        hour = hour % 12 + (12 if found["half"][0] == "p" else 0)
    if found["zone"]:
        minute -= int(found["zone"]) * 60 + int(found["zone"][0] + (found["zone_minutes"] or "0"))
    return (hour * 3600 + minute * 60 + second) / 86400


def date_readings(cell: object) -> DateReadings:
    if isinstance(cell, datetime.date):
        days = _of_typed(cell) if cell == cell else None
        return DateReadings(days, days)
    if not isinstance(cell, str) or not 5 < len(cell) <= _LONGEST:
        return DateReadings()
    text, time = " ".join(bare(cell.casefold()).split()), 0.0
    if dotted := _DOTTED_TIME.search(text):
        text = text[: dotted.start()] + dotted[0].replace(".", ":")
    if clock := _TIME.search(text):
        if (of_day := _time_of_day(clock)) is None:
            return DateReadings()
        text, time = text[: clock.start()], of_day
    parts = next((found.groupdict() for form in _FORMS if (found := form.fullmatch(text))), None)
    if parts is None:
        return DateReadings()
    year, short = int(parts["year"]), len(parts["year"]) == 2
    year = LAST_SHORT_YEAR - (LAST_SHORT_YEAR - year) % 100 if short else year
    if "first" in parts:
        first, second = int(parts["first"]), int(parts["second"])
        return DateReadings(_days(year, second, first, time), _days(year, first, second, time), short)
    days = _days(
        year, _MONTHS.get(parts["name"], 0) if "name" in parts else int(parts["month"]), int(parts["day"]), time
    )
    return DateReadings(days, days, short)


def _of_typed(moment: datetime.date) -> float:
    if not isinstance(moment, datetime.datetime):
        return (moment - _EPOCH.date()).days
    seconds = moment.hour * 3600 + moment.minute * 60 + moment.second + moment.microsecond / 1e6
    return moment.toordinal() - _EPOCH.toordinal() + seconds / 86400 - (moment.utcoffset() or 0 * _DAY) / _DAY


def days_in(cell: object) -> float | None:
    """The length of a duration."""
    if isinstance(cell, np.timedelta64):
        return float(cell / np.timedelta64(1, "D"))
    return cell / _DAY if isinstance(cell, datetime.timedelta) else None
