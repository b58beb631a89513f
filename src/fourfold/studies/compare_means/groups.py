"""The groups of a measured outcome: their table, their figure, and the caution when a few values drive the result."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fourfold.analysis.listed_groups import MOST_GROUPS_SHOWN
from fourfold.analysis.measurements import QUARTILE_KEYS, Measured, decimals_for_spread, with_range
from fourfold.locales import numbers
from fourfold.model.message import Text, joined, later, listed, msg, plural
from fourfold.model.remark import Remark, caution
from fourfold.report import plots
from fourfold.report.document import Grid, grid
from fourfold.report.plot_kinds import Plot, PlotKind
from fourfold.stats.distribution import Distribution
from fourfold.stats.interval import Interval

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DISTRIBUTIONS = PlotKind("distributions", msg("Distributions"))
_BY_THE_RANK_TEST = msg("If they are right, go by the medians and the rank test.")


class MeasuredGroup(NamedTuple):
    name: Text
    summaries: Mapping[str, Interval]
    distribution: Distribution

    def value(self, key: str) -> float:
        return float(self.summaries[key].value)


@dataclass(frozen=True)
class MeasuredGroups:
    """`column` names the measurement."""

    column: Text
    groups: Sequence[MeasuredGroup]
    level: float
    is_weighted: bool = False

    @classmethod
    def of(cls, column: Text, measured: Measured, names: Mapping[int | None, Text], level: float) -> MeasuredGroups:
        """`names` has the groups to show, in order. None is everyone."""
        groups = []
        for code, name in names.items():
            distribution = measured.whole if code is None else measured.groups[code]
            groups.append(MeasuredGroup(name, measured.summaries(code, level), distribution))
        return cls(column, groups, level, measured.people.is_weighted)

    @property
    def decimals(self) -> int:
        spread = min((each.value("sd") for each in self.groups if each.value("sd") > 0), default=0.0)
        return decimals_for_spread(spread, self.groups[0].value("mean"))

    def shown(self, value: float) -> str:
        return "-" if math.isnan(value) else numbers.fixed(value, self.decimals)

    def with_limits(self, found: Interval) -> Text:
        limits = numbers.span(float(found.lower), float(found.upper), self.shown)
        return numbers.with_limits(self.shown(float(found.value)), limits, self.level)

    def table(self, *, with_limits: bool = False) -> Grid:
        rows: list[list[Text]] = []
        for each in self.groups[:MOST_GROUPS_SHOWN]:
            mean = each.summaries["mean"]
            limits = numbers.span(float(mean.lower), float(mean.upper), self.shown) if with_limits else ""
            low, middle, high = map(each.value, QUARTILE_KEYS)
            figures = self.shown(each.value("mean")), limits, self.shown(each.value("sd"))
            rows.append(
                [each.name, numbers.whole(each.value("n")), *figures, with_range(middle, low, high, self.decimals)]
            )
        header: list[Text] = ["", msg("People"), msg("Mean"), numbers.interval_name(self.level), msg("SD")]
        return grid([*header, msg("Median (Q1–Q3)")], rows, "<>><>>")

    def plot(self) -> Plot:
        return Plot(DISTRIBUTIONS, self._draw)

    def _draw(self) -> Figure:
        from fourfold.report.figures.boxes import Box, box_plot

        boxes = [
            Box(
                each.name,
                each.distribution.values,
                None if self.is_weighted else each.distribution.counts,
                [each.value(key) for key in QUARTILE_KEYS],
                each.value("mean"),
                joined(
                    f"n = {numbers.whole(each.value('n'))}",
                    joined(msg("mean"), self.shown(each.value("mean"))),
                    by="; ",
                ),
            )
            for each in self.groups[: plots.MOST_ROWS]
        ]
        return box_plot(msg("The distribution of {column}", column=self.column), self.column, boxes)


def _estimate(groups: Sequence[Distribution]) -> tuple[float, float]:
    """One mean, or the first minus the second, with its standard error."""
    value = groups[0].mean - sum(each.mean for each in groups[1:])
    return value, float(np.sqrt(sum(each.sd**2 / each.size for each in groups)))


def far_value_notes(groups: Sequence[Distribution], remedy: Text = _BY_THE_RANK_TEST) -> Iterator[Remark]:
    """For a few far values that move the estimate by over two standard errors, or that double the error."""
    rest = [each.without_far_values() for each in groups]
    value, error = _estimate(groups)
    without, smaller_error = _estimate(rest)
    if not max(abs(value - without), error) > 2 * smaller_error:
        return
    far = np.concatenate([np.setdiff1d(each.values, kept.values) for each, kept in zip(groups, rest, strict=True)])
    seen = plural(
        "{count:,} value is far from the rest: {values}.",
        "{count:,} values are far from the rest: {values}.",
        sum(each.size for each in groups) - sum(each.size for each in rest),
        values=listed((later(numbers.trimmed, each) for each in np.unique(far).tolist()), most=5),
    )
    effect = msg(
        "The result depends on those few values: the unadjusted estimate is {value} with them, and {without} "
        "without them.",
        value=later(numbers.significant, value),
        without=later(numbers.significant, without),
    )
    yield caution(
        "few_values_drive", seen, effect, joined(msg("Check for a typing error, or a code for unknown."), remedy)
    )
