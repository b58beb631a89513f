"""The epidemic curve: cases by when they began, in bins of one width and with none left out."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fourfold.data.columns.records import Categories, Records
from fourfold.data.columns.timing import as_iso
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.arrays import Floats
from fourfold.model.message import Text, listed, msg, plural
from fourfold.model.remark import Remark
from fourfold.model.user_text import quoted
from fourfold.report.document import Block, Document, Grid, lead
from fourfold.report.findings import Findings
from fourfold.report.plot_kinds import Plot, PlotKind
from fourfold.stats.arrays import sums_by

if TYPE_CHECKING:
    from matplotlib.figure import Figure

EPIDEMIC_CURVE = PlotKind("epidemic-curve", msg("Epidemic curve"))
_HOURS, _WEEKS = (1, 2, 3, 4, 6, 12), (1, 2, 4, 13, 26, 52, 520, 5200)
_FIRST_MONDAY = 4 * 24  # hours from the start of 1970
_MOST_DAYS, _MOST_WEEKS, _MOST_STACKED = 70, 160, 4


def _bin_hours(hours: Floats, cases: Floats) -> int:
    """The narrowest bin that still shows a shape. Dates without a time of day cannot be put in hours."""
    span, has_times = np.ptp(hours), cases[hours % 24 > 0].sum() >= 0.8 * cases.sum()
    most = min(10 + 2 * math.sqrt(cases.sum()), 60)
    fitting = [width for width in _HOURS if has_times and span / width < most]
    fitting += [24] if span / 24 < _MOST_DAYS else []
    return (fitting + [168 * each for each in _WEEKS if span / (168 * each) < _MOST_WEEKS])[0]


@dataclass(frozen=True)
class EpidemicCurve:
    """`cases` has a row for each of the `groups` and a column for each bin. `start` and `width` are in hours."""

    column: str
    start: int
    width: int
    cases: Floats
    groups: Sequence[str]
    ends: tuple[float, float]
    notes: Sequence[Remark]

    @classmethod
    def of(cls, records: Records, column: str) -> EpidemicCurve:
        assert records.onset is not None
        dated = (records.outcome > 0) & ~np.isnan(records.onset)
        if not dated.any():
            raise InputError(msg("No case has a date in {column}. Check `onset`.", column=quoted(column)))
        hours, cases = np.round(records.onset[dated] * 86400) / 3600, records.outcome[dated]
        width = _bin_hours(hours, cases)
        start = int((hours.min() - _FIRST_MONDAY) // width * width + _FIRST_MONDAY)
        bins, by = ((hours - start) // width).astype(np.intp), records.by
        groups = by if by and len(by.names) <= _MOST_STACKED else Categories(np.zeros(dated.size, dtype=np.intp), [""])
        size = bins.max() + 1
        counts = sums_by(groups.codes[dated] * size + bins, cases, len(groups.names) * size).reshape(-1, size)
        notes = list(_notes(column, hours, cases, width, records.outcome.sum() - cases.sum()))
        return cls(column, start, width, counts, groups.names, (hours.min(), hours.max()), notes)

    def _moment(self, hours: float) -> str:
        minutes = round(hours % 24 * 60) % 1440
        return as_iso(hours / 24) + (f" {minutes // 60:02}:{minutes % 60:02}" if self.width < 24 else "")

    @property
    def _bin(self) -> Text:
        if self.width < 24:
            return plural("{count} hour", "{count} hours", self.width)
        return (
            plural("{count} day", "{count} days", 1)
            if self.width == 24
            else plural("{count} week", "{count} weeks", self.width // 168)
        )

    def summary(self) -> Text:
        totals = self.cases.sum(axis=0)
        peaks = [self._moment(self.start + self.width * at) for at in np.flatnonzero(totals == totals.max()).tolist()]
        first, last = map(self._moment, self.ends)
        if first == last:
            return msg("Every dated case began on {day}.", day=first)
        sentence = msg("Onsets ran from {first} to {last}, and peaked at {most} on {peaks}.")
        if self.width != 24:
            sentence = msg("Onsets ran from {first} to {last}, and peaked at {most} in the {width} from {peaks}.")
        most = plural("{count:,} case", "{count:,} cases", totals.max())
        return sentence.given(first=first, last=last, most=most, width=self._bin, peaks=listed(peaks, most=3))

    def blocks(self) -> list[Block]:
        rows = [
            [self._moment(self.start + self.width * place), *map(numbers.whole, counts)]
            for place, counts in enumerate(self.cases.T.tolist())
        ]
        names = [name or msg("Cases") for name in self.groups]
        return [Grid([msg("Onset, from"), *names], rows, "<" + ">" * len(names))]

    def plot(self) -> Plot:
        return Plot(EPIDEMIC_CURVE, self._draw)

    def _draw(self) -> Figure:
        from matplotlib.ticker import MaxNLocator

        from fourfold.report.figures import canvas

        totals, dated = self.cases.sum(axis=0), plural("{count:,} case", "{count:,} cases", self.cases.sum())
        figure, axes = canvas.page(msg("Epidemic curve: {cases} by onset", cases=dated), 3.9, self.summary())
        looks = zip((canvas.BLUE, canvas.PALE, canvas.ORANGE, canvas.INK), ("", "", "//", ""), self.cases, strict=False)
        places, bars = np.arange(totals.size), []
        for (colour, hatch, counts), below in zip(looks, np.cumsum(self.cases, axis=0) - self.cases, strict=True):
            look: dict[str, Any] = {"color": colour, "hatch": hatch, "edgecolor": canvas.INK, "linewidth": 0.5}
            bars.append(axes.bar(places, np.where(counts > 0, counts, np.nan), 1, below, align="edge", **look))
        margin = max(2, totals.size // 12)
        steps = (each for each in (1, 2, 3, 4, 6, 7, 8, 12, 14, 24, 26, 52) if (totals.size + 2 * margin) / each <= 7)
        step = next(
            each for each in steps if self.width >= 24 or not max(each * self.width, 24) % min(each * self.width, 24)
        )
        ticks = [at for at in range(-margin, totals.size + margin) if not (at + (self.start % 24) // self.width) % step]
        labels = [self._moment(self.start + self.width * at).replace(" ", "\n") for at in ticks]
        axes.set_xticks(np.array(ticks) + 0.5 * (self.width == 24), labels, **canvas.lettering(8))
        axes.set(xlim=(-margin, totals.size + margin), ylim=(0, 1.08 * totals.max()))
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
        canvas.plain_ticks(axes.yaxis)
        canvas.name_axes(axes, msg("{column}, in steps of {width}", column=self.column, width=self._bin), msg("Cases"))
        if self.groups[1:]:
            canvas.legend(figure, bars, self.groups, 2)
        return figure


def _notes(column: str, hours: Floats, cases: Floats, width: int, undated: float) -> Iterator[Remark]:
    if undated:
        text = plural(
            "{count:,} case has no date in {column}, and is not on the curve.",
            "{count:,} cases have no date in {column}, and are not on the curve.",
            undated,
        )
        yield Remark("onset_missing", text.given(column=column))
    if width < 24 and (at_midnight := cases[hours % 24 == 0].sum()):
        text = plural(
            "{count:,} case is drawn at midnight, and may only lack a time of day.",
            "{count:,} cases are drawn at midnight, and may only lack a time of day.",
            at_midnight,
        )
        yield Remark("onset_at_midnight", text)
    early, late = np.quantile(hours, [0.1, 0.9], weights=cases, method="inverted_cdf")
    reach = max(10 * (late - early), 60 * 24)
    if (far := hours[(hours < early - reach) | (hours > late + reach)]).size:
        text = msg("{column} has {dates}, far from the other onsets. If that is a slip of the pen, correct it.")
        yield Remark("onset_far", text.given(column=column, dates=listed(map(as_iso, np.unique(far // 24)), most=4)))


@dataclass(frozen=True, kw_only=True)
class CasesOverTime(Findings):
    """For a list that has no denominator: only cases, or cases and their controls."""

    study: str = "occurrence"
    title: Text = EPIDEMIC_CURVE.label
    curve: EpidemicCurve

    def document(self, everything: bool) -> Document:
        return Document(self.title, [lead(self.curve.summary()), *self.curve.blocks()])

    def plots(self) -> Sequence[Plot | None]:
        return [self.curve.plot()]

    def why_without(self, key: str) -> Text:
        return msg("The rows do not say how many people were at risk.")
