"""The epidemic curve: cases by when they began, in bins of one width and with none left out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fourfold.analysis.file_settings import FileSettings
from fourfold.data.columns.records import Categories, Records
from fourfold.data.parsing.dates import as_iso
from fourfold.errors import InputError
from fourfold.locales import numbers, say
from fourfold.model.arrays import Floats
from fourfold.model.message import Text, bracketed, listed, msg, plural
from fourfold.model.remark import Remark
from fourfold.model.user_text import quoted
from fourfold.report.document import Block, Document, Grid, lead
from fourfold.report.findings import Findings
from fourfold.report.plot_kinds import Plot, PlotKind
from fourfold.report.records import Bin
from fourfold.stats.arrays import sums_by
from fourfold.stats.distribution import Distribution
from fourfold.studies.occurrence.bins import Bins, of_dates, of_numbers, read_width

if TYPE_CHECKING:
    from matplotlib.figure import Figure

EPIDEMIC_CURVE = PlotKind("epidemic-curve", msg("Epidemic curve"))
_MOST_STACKED = 4
_MOST_TICKS = 7
# An onset is far from the middle 80% if it is beyond them by both of these.
_FAR_SPREADS = 10
_FAR_DAYS = 60


@dataclass(frozen=True)
class EpidemicCurve:
    """`cases` has a row for each of the `groups` and a column for each bin. `onsets` are in the bins' unit."""

    column: str
    bins: Bins
    cases: Floats
    groups: Sequence[str]
    onsets: Distribution
    notes: Sequence[Remark]

    @classmethod
    def of(cls, records: Records, options: FileSettings) -> EpidemicCurve:
        assert records.onset is not None
        column = options.onset
        unit = records.onset_unit
        dated = (records.outcome > 0) & ~np.isnan(records.onset)
        if unit and not dated.any():
            raise InputError(msg("No case has a value in {column}. Check `onset`.", column=quoted(column)))
        if not dated.any():
            raise InputError(msg("No case has a date in {column}. Check `onset`.", column=quoted(column)))
        cases = records.outcome[dated]
        asked = None if options.bin_width is None else read_width(options.bin_width, unit)
        if unit:
            times = records.onset[dated]
            bins = of_numbers(times, cases, asked, unit)
        else:
            times = np.round(records.onset[dated] * 86400) / 3600  # days as hours, to the second
            bins = of_dates(times, cases, asked, column)
        size = bins.edges.size - 1
        places = np.searchsorted(bins.edges[1:-1], np.round(times, 9), "right")
        by = records.by
        groups = by if by and len(by.names) <= _MOST_STACKED else Categories(np.zeros(dated.size, dtype=np.intp), [""])
        counts = sums_by(groups.codes[dated] * size + places, cases, len(groups.names) * size).reshape(-1, size)
        notes = [*_undated_notes(column, bins, records.outcome.sum() - cases.sum()), *bins.notes(column)]
        if not unit:
            notes += _date_notes(column, times, cases, bins)
        return cls(column, bins, counts, groups.names, Distribution.of(times, cases), notes)

    def summary(self) -> Text:
        bins = self.bins
        totals = self.cases.sum(axis=0)
        first, last = map(bins.moment, self.onsets.values[[0, -1]].tolist())
        if bins.unit:
            sentence = msg(
                "Onsets ran from {first} to {last} {unit}, with a median of {median}, and peaked at {most} in the "
                "{width} from {peaks}.",
                unit=bins.unit_name,
                median=bins.moment(self.onsets.quantiles([0.5])[0]),
            )
        elif first == last:
            return msg("Every dated case began on {day}.", day=first)
        elif bins.width.hours == 24:
            sentence = msg("Onsets ran from {first} to {last}, and peaked at {most} on {peaks}.")
        elif bins.width.months == 1:
            sentence = msg("Onsets ran from {first} to {last}, and peaked at {most} in the month {peaks}.")
        else:
            sentence = msg("Onsets ran from {first} to {last}, and peaked at {most} in the {width} from {peaks}.")
        peaks = listed(map(bins.start, np.flatnonzero(totals == totals.max()).tolist()), most=3)
        most = plural("{count:,} case", "{count:,} cases", totals.max())
        return sentence.given(first=first, last=last, most=most, width=bins.width.words, peaks=peaks)

    def blocks(self) -> list[Block]:
        rows = [[self.bins.start(place), *map(numbers.whole, each)] for place, each in enumerate(self.cases.T.tolist())]
        names = [name or msg("Cases") for name in self.groups]
        return [Grid([bracketed(msg("Onset, from"), self.bins.unit_name), *names], rows, "<" + ">" * len(names))]

    def as_data(self) -> list[Bin]:
        edge = self.bins.plain_edge
        return [
            Bin(
                edge(place),
                edge(place + 1),
                sum(each),
                dict(zip(self.groups, each, strict=True)) if self.groups[0] else {},
            )
            for place, each in enumerate(self.cases.T.astype(np.int64).tolist())
        ]

    def _ticks(self, margin: int) -> list[int]:
        """The bins whose starts are named. Those of hours keep in step with midnight, and of numbers with zero."""
        bins = self.bins
        size = self.cases.shape[1]
        width = bins.edges[1] - bins.edges[0]
        steps = [1, 2, 3, 4, 6, 7, 8, 12, 14, 24, 26, 52, 104, 208, 416]
        if bins.has_times and 24 % width == 0:
            steps = [each for each in [*steps, 48, 96, 240, 480] if not max(each * width, 24) % min(each * width, 24)]
        step = min((each for each in steps if (size + 2 * margin) / each <= _MOST_TICKS), default=size)
        first = round((bins.edges[0] if bins.unit else bins.edges[0] % 24) / width)
        least = -first if bins.unit and first >= 0 else -margin
        return [at for at in range(max(least, -margin), size + margin) if not (at + first) % step]

    def plot(self) -> Plot:
        return Plot(EPIDEMIC_CURVE, self._draw)

    def _draw(self) -> Figure:
        from matplotlib.ticker import MaxNLocator

        from fourfold.report.figures import canvas

        totals = self.cases.sum(axis=0)
        dated = plural("{count:,} case", "{count:,} cases", self.cases.sum())
        figure, axes = canvas.page(msg("Epidemic curve: {cases} by onset", cases=dated), 3.9, self.summary())
        looks = zip((canvas.BLUE, canvas.PALE, canvas.ORANGE, canvas.INK), ("", "", "//", ""), self.cases, strict=False)
        places = np.arange(totals.size)
        bars = []
        for (colour, hatch, counts), below in zip(looks, np.cumsum(self.cases, axis=0) - self.cases, strict=True):
            look: dict[str, Any] = {"color": colour, "hatch": hatch, "edgecolor": canvas.INK, "linewidth": 0.5}
            bars.append(axes.bar(places, np.where(counts > 0, counts, np.nan), 1, below, align="edge", **look))
        margin = max(2, totals.size // 12)
        ticks = self._ticks(margin)
        labels = [say(self.bins.start(at)).replace(" ", "\n") for at in ticks]
        axes.set_xticks(np.array(ticks) + 0.5 * self.bins.are_moments, labels, **canvas.lettering(8))
        axes.set(xlim=(-margin, totals.size + margin), ylim=(0, 1.08 * totals.max()))
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
        canvas.plain_ticks(axes.yaxis)
        column = bracketed(self.column, self.bins.unit_name)
        canvas.name_axes(
            axes, msg("{column}, in steps of {width}", column=column, width=self.bins.width.words), msg("Cases")
        )
        if len(self.groups) > 1:
            canvas.legend(figure, bars, self.groups, 2)
        return figure


def _undated_notes(column: str, bins: Bins, undated: float) -> Iterator[Remark]:
    text = plural(
        "{count:,} case has no date in {column}, and is not on the curve.",
        "{count:,} cases have no date in {column}, and are not on the curve.",
        undated,
    )
    if bins.unit:
        text = plural(
            "{count:,} case has no value in {column}, and is not on the curve.",
            "{count:,} cases have no value in {column}, and are not on the curve.",
            undated,
        )
    if undated:
        yield Remark("onset_missing", text.given(column=column))


def _date_notes(column: str, hours: Floats, cases: Floats, bins: Bins) -> Iterator[Remark]:
    at_midnight = cases[hours % 24 == 0].sum()
    if bins.has_times and at_midnight:
        text = plural(
            "{count:,} case is drawn at midnight, and may only lack a time of day.",
            "{count:,} cases are drawn at midnight, and may only lack a time of day.",
            at_midnight,
        )
        yield Remark("onset_at_midnight", text)
    early, late = np.quantile(hours, [0.1, 0.9], weights=cases, method="inverted_cdf")
    reach = max(_FAR_SPREADS * (late - early), _FAR_DAYS * 24)
    far = hours[(hours < early - reach) | (hours > late + reach)]
    if far.size:
        text = msg("{column} has {dates}, far from the other onsets. That may be a typing error.")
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

    def bins(self) -> list[Bin]:
        return self.curve.as_data()

    def why_without(self, key: str) -> Text:
        return msg("The rows do not say how many people were at risk.")
