"""The bins of an epidemic curve: how wide they are, where they start, and what each is called."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fourfold.data.parsing.dates import as_iso
from fourfold.data.parsing.numerals import readings
from fourfold.data.parsing.vocabulary import words_of
from fourfold.errors import InputError
from fourfold.locales import keys, numbers
from fourfold.model.arrays import Floats
from fourfold.model.message import Text, later, msg, plural
from fourfold.model.remark import Remark, caution
from fourfold.model.user_text import quoted

_MOST_BINS = 2000
_HOURS_IN = {"hours": 1.0, "days": 24.0, "weeks": 168.0, "months": 730.5, "years": 8766.0}
_MONTHS_IN = {"months": 1, "years": 12}
_SPELLINGS = {
    "hours": "h|hr|hrs|hour|hours|hourly|ora|ore|gio",
    "days": "d|day|days|daily|giorno|giorni|ngay",
    "weeks": "w|wk|week|weeks|weekly|settimana|settimane|tuan",
    "months": "month|months|monthly|mese|mesi|thang",
    "years": "y|yr|year|years|yearly|anno|anni|nam",
}
_COUNTED = {
    "hours": plural("{count} hour", "{count} hours"),
    "days": plural("{count} day", "{count} days"),
    "weeks": plural("{count} week", "{count} weeks"),
    "months": plural("{count} month", "{count} months"),
    "years": plural("{count} year", "{count} years"),
}
_UNITS = {
    "hours": msg("hours"),
    "days": msg("days"),
    "weeks": msg("weeks"),
    "months": msg("months"),
    "years": msg("years"),
}
_ROUND_HOURS = (1, 2, 3, 4, 6, 12)
_ROUND_WEEKS = (1, 2, 4, 13, 26, 52, 520, 5200)
_ROUND_MONTHS = (1, 3, 6, 12, 120, 1200)
_WEEK = 168  # hours
_MOSTLY_TIMED = 0.8  # of cases with a time of day, for bins of hours
_FIRST_MONDAY = 4 * 24  # hours from the start of 1970
_MOST_DAYS = 70
_MOST_WEEKS = 160
_MANY_STEPS = 10  # in a bin; one more or fewer then hardly shows


class Width(NamedTuple):
    amount: float
    unit: str

    @property
    def hours(self) -> float:
        return self.amount * _HOURS_IN[self.unit]

    @property
    def months(self) -> int:
        """Of the calendar, if it is so many of those; else 0."""
        months = self.amount * _MONTHS_IN.get(self.unit, 0)
        return int(months) if months % 1 == 0 else 0

    @property
    def words(self) -> Text:
        if self.amount % 1:
            return msg("{number} {unit}", number=later(numbers.trimmed, self.amount), unit=_UNITS[self.unit])
        return _COUNTED[self.unit].given(count=int(self.amount))


def read_width(given: object, unit: str | None) -> Width:
    """A bare number is in the `unit` of the onsets, if they have one."""
    number, word = re.findall(r"^\s*([\d.,]*)\s*(.*)", str(given), re.DOTALL)[0]
    spelt = " ".join(words_of(word))
    named = next((name for name, words in _SPELLINGS.items() if spelt in words.split("|")), None) if word else unit
    amount = readings(number).either if number else 1.0
    if named is None or amount is None or not 1e-3 <= amount <= 1e6:
        fault = msg('`bin_width` is {value}. Give a length of time, such as "6 hours", "2 days", "week" or "month".')
        raise InputError(fault.given(value=quoted(given)), "bin_width")
    return Width(amount, named)


def _is_multiple(value: float, of: float) -> bool:
    return round(value / of) > 0 and math.isclose(value / of, round(value / of), rel_tol=1e-9)


def _common_step(values: Floats, cases: Floats) -> int:
    """The step that these whole numbers all keep to. Two values, or a few cases, may keep to one by chance."""
    distinct = np.unique(values).astype(np.int64)
    if distinct.size < 4 and cases.sum() < 3 * distinct.size:
        return 1
    return int(np.gcd.reduce(np.diff(distinct))) or 1


def _months(hours: Floats) -> Floats:
    """From the start of 1970."""
    return (hours // 24).astype(np.int64).astype("datetime64[D]").astype("datetime64[M]").astype(np.float64)


def _first_hours(months: Floats) -> Floats:
    return months.astype(np.int64).astype("datetime64[M]").astype("datetime64[D]").astype(np.float64) * 24


def _edges(first: float, last: float, width: float, origin: float) -> Floats:
    """From the last at or before the first onset, to the first after the last."""
    low, high = (math.floor(round((each - origin) / width, 9)) for each in (first, last))
    if high - low >= _MOST_BINS:
        fault = msg("`bin_width` would make {count:,} bars, and the most is {most:,}. Give a wider one.")
        raise InputError(fault.given(count=high - low + 1, most=_MOST_BINS), "bin_width")
    return np.round(origin + width * np.arange(low, high + 2.0), 9)


@dataclass(frozen=True)
class Bins:
    """Numbers are in their `unit`. Dates have none, and are in hours from the start of 1970.

    `grain` is the step that all the onsets keep to, if they are coarser than they seem.
    """

    edges: Floats
    width: Width
    unit: str | None = None
    grain: Width | None = None

    @property
    def unit_name(self) -> Text:
        return _UNITS[self.unit] if self.unit else ""

    @property
    def has_times(self) -> bool:
        return not self.unit and bool(self.width.hours % 24) and not self.width.months

    @property
    def are_moments(self) -> bool:
        """Whether a bin is one day or one month, and not a stretch from one."""
        return not self.unit and (self.width.hours == 24 or self.width.months == 1)

    def moment(self, at: float) -> str:
        """An onset, as finely as the bins show it."""
        if self.unit == "years" and at % 1 == 0:
            return f"{at:.0f}"  # 2024 has no mark for thousands
        if self.unit:
            return numbers.trimmed(at, 10)
        if self.grain and self.grain.months and self.width.months:
            return keys.date(as_iso(at / 24)[:7])
        minutes = round(at % 24 * 60) % 1440
        return keys.date(as_iso(at / 24) + (f" {minutes // 60:02}:{minutes % 60:02}" if self.has_times else ""))

    def start(self, place: int) -> str:
        """Of a bin, which may be outside those that have cases."""
        if self.unit or not self.width.months:
            return self.moment(self.edges[0] + place * (self.edges[1] - self.edges[0]))
        return keys.date(as_iso(_first_hours(_months(self.edges[:1]) + place * self.width.months)[0] / 24)[:7])

    def plain_edge(self, place: int) -> str | float:
        """For a program to read."""
        at = float(self.edges[place])
        if self.unit:
            return int(at) if at.is_integer() else at
        return self.moment(at).replace(" ", "T") if self.has_times else as_iso(at / 24)

    def notes(self, column: str) -> Iterator[Remark]:
        if self.grain is None:
            return
        seen = msg("The onsets in {column} go in steps of {step}.", column=column, step=self.grain.words)
        if self.width.hours < _MANY_STEPS * self.grain.hours and not _is_multiple(self.width.hours, self.grain.hours):
            effect = msg("So bars of {width} show gaps or peaks that are not real.", width=self.width.words)
            yield caution("bins_too_fine", seen, effect, msg("Leave out `bin_width`."))
        elif not self.unit:
            text = msg("The dates in {column} go in steps of {step}, so the curve is no finer than that.")
            yield Remark("onset_steps", text.given(column=column, step=self.grain.words))


def _grain_of_dates(hours: Floats, cases: Floats) -> Width | None:
    """Weeks, or months whose dates are all the same day of the month, or all its last."""
    if (hours % 24).any() or not np.ptp(hours):
        return None
    is_monthly = any(not np.ptp(each - _first_hours(_months(each))) for each in (hours, hours + 24))
    if is_monthly and (np.unique(hours).size > 2 or cases.sum() >= 6):
        months = _common_step(_months(hours), cases)
        return Width(months // 12, "years") if months % 12 == 0 else Width(months, "months")
    days = _common_step(hours // 24, cases)
    return Width(days // 7, "weeks") if days % 7 == 0 else None


def _most_bins_for(cases: Floats) -> float:
    return min(10 + 2 * math.sqrt(cases.sum()), 60)


def _width_for_dates(hours: Floats, cases: Floats, grain: Width | None) -> Width:
    """The narrowest that still shows a shape. Dates without a time of day cannot be put in hours."""
    span = np.ptp(hours)
    if grain:
        times = _ROUND_MONTHS if grain.unit == "months" else _ROUND_WEEKS
        return next(
            Width(grain.amount * each, grain.unit) for each in times if span / (grain.hours * each) < _MOST_WEEKS
        )
    has_times = cases[hours % 24 > 0].sum() >= _MOSTLY_TIMED * cases.sum()
    fitting = [Width(each, "hours") for each in _ROUND_HOURS if has_times and span / each < _most_bins_for(cases)]
    if span / 24 < _MOST_DAYS:
        fitting.append(Width(1, "days"))
    fitting += [Width(each, "weeks") for each in _ROUND_WEEKS if span / (_WEEK * each) < _MOST_WEEKS]
    return fitting[0]


def of_dates(hours: Floats, cases: Floats, asked: Width | None, column: str) -> Bins:
    """Weeks start on Monday, unless the dates are all of another day."""
    grain = _grain_of_dates(hours, cases)
    width = asked or _width_for_dates(hours, cases, grain)
    if width.months:
        first, last = _months(np.array([hours.min(), hours.max()]))
        origin = first if grain and grain.months > 1 and grain.months % 12 else 0
        return Bins(_first_hours(_edges(first, last, width.months, origin)), width, grain=grain)
    if width.hours % 24 and not (hours % 24).any():
        fault = msg("{column} has no times of day, so its bars must be whole days. Give a wider `bin_width`.")
        raise InputError(fault.given(column=quoted(column)), "bin_width")
    origin = hours.min() // 24 * 24 if grain or width.hours % _WEEK else _FIRST_MONDAY
    return Bins(_edges(hours.min(), hours.max(), width.hours, origin), width, grain=grain)


def _widths_for_numbers(unit: str, step: float) -> Iterator[float]:
    """From narrow to wide: the step itself, round widths that are multiples of it, and then 1, 2, 5, 10... steps."""
    usual = {"hours": (*_ROUND_HOURS, 24, 48, 168), "days": (1, 7, 14, 28), "months": (1, 3, 6, 12)}.get(
        unit, (1, 2, 4)
    )
    yield from [step] if step else (0.25, 0.5)
    yield from (each for each in usual if not step or _is_multiple(each, step))
    yield from ((step or 1) * each * 10**power for power in range(300) for each in (1, 2, 5))


def of_numbers(times: Floats, cases: Floats, asked: Width | None, unit: str) -> Bins:
    step = 0.0
    for parts in (4, 1):  # whole quarters of the unit, or better still whole units
        if np.abs(times).max() < 1e15 and not (times * parts % 1).any():
            step = _common_step(times * parts, cases) / parts
    most = _MOST_DAYS if step and unit != "hours" else _most_bins_for(cases)
    width = asked or Width(next(each for each in _widths_for_numbers(unit, step) if np.ptp(times) / each < most), unit)
    edges = _edges(times.min(), times.max(), width.hours / _HOURS_IN[unit], 0)
    return Bins(edges, width, unit, Width(step, unit) if step else None)
