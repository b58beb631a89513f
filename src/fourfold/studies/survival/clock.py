"""Times in words, with their unit where it is known."""

from typing import NamedTuple

from fourfold.data.columns.timing import TIME_UNITS
from fourfold.locales import numbers
from fourfold.model.message import Text, capitalised, msg, plural

_LENGTHS = {
    "hours": plural("{time} hour", "{time} hours"),
    "days": plural("{time} day", "{time} days"),
    "weeks": plural("{time} week", "{time} weeks"),
    "months": plural("{time} month", "{time} months"),
    "years": plural("{time} year", "{time} years"),
    None: plural("{time} unit of time", "{time} units of time"),
}


class Clock(NamedTuple):
    """The `unit` of time if it is known, the `title` of its column, and the time `at` which risks are compared."""

    unit: str | None
    title: str
    at: float | None

    def length(self, shown: str) -> Text:
        """A length of time, with its unit."""
        return _LENGTHS[self.unit].given(time=shown, count=1 if shown == "1" else 2)

    def with_unit(self, heading: Text) -> Text:
        """For a row or a column of times."""
        return msg("{heading}, in {unit}", heading=heading, unit=TIME_UNITS[self.unit][1]) if self.unit else heading

    @property
    def then(self) -> Text:
        time = numbers.trimmed(self.at or 0)
        return self.length(time) if self.unit else msg("time {time}", time=time)

    @property
    def by_then(self) -> Text:
        if not self.at:
            return ""
        return msg("by {time}", time=self.then) if self.unit else msg("by time {time}", time=numbers.trimmed(self.at))

    @property
    def advice(self) -> Text:
        return "" if self.unit else msg("To name the unit of time, add `time_unit`.")

    @property
    def axis(self) -> Text:
        """A title of several words, such as "Survival (days)", says what it is. A name such as "fu" does not."""
        if self.unit:
            return capitalised(TIME_UNITS[self.unit][1])
        if " " in self.title:
            return self.title
        is_telling = self.title.lower() not in ("", "time")
        return msg("Time ({column})", column=self.title) if is_telling else msg("Time")
