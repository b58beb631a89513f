"""Survival and cumulative incidence curves, with the numbers at risk under them."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fourfold.locales import numbers, say
from fourfold.model.arrays import Floats
from fourfold.model.message import Text, msg
from fourfold.report.plot_kinds import Plot, PlotKind
from fourfold.stats.survival import Curve
from fourfold.studies.survival.clock import Clock

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SURVIVAL = PlotKind("kaplan-meier", msg("Kaplan-Meier curves"))
_SURVIVAL_BANDS = PlotKind("kaplan-meier-bands", msg("Kaplan-Meier curves with bands"))
_INCIDENCE = PlotKind("cumulative-incidence", msg("Cumulative incidence"))
_INCIDENCE_BANDS = PlotKind("cumulative-incidence-bands", msg("Cumulative incidence with bands"))
CURVE_KINDS = (_SURVIVAL, _SURVIVAL_BANDS, _INCIDENCE, _INCIDENCE_BANDS)
_RISING = (_INCIDENCE, _INCIDENCE_BANDS)
_BANDED = (_SURVIVAL_BANDS, _INCIDENCE_BANDS)
_MOST_CURVES = 6
_MOST_STEPS = 4000
_MOST_MARKS = 150
_ROW_NAME_WIDTH = 24


class NamedCurve(NamedTuple):
    """The `name` is for the legend, and the `brief` one for the row of numbers at risk."""

    name: Text
    brief: Text
    curve: Curve


def _evenly(size: int, most: int) -> Any:
    """At `most` so many places, spread over an array of this `size`."""
    return np.unique(np.linspace(0, size - 1, min(size, most)).astype(int))


def _draw_numbers_at_risk(table: "Axes", names: Sequence[str], curves: Sequence[Curve], ticks: Floats) -> None:
    from fourfold.report.figures import canvas

    for row, curve in enumerate(curves):
        # Those who enter at a tick are counted at it, so that the first is not 0.
        entering = 0 if curve.follow_up.entry is None else (curve.follow_up.entry[:, None] == ticks).sum(axis=0)
        for tick, count in zip(ticks, curve.follow_up.at_risk(ticks) + entering, strict=True):
            table.text(tick, row, numbers.whole(count), ha="center", va="center", **canvas.lettering(8))
    table.set_ylim(len(curves) - 0.5, -0.5)
    table.set_yticks(range(len(curves)), names, **canvas.lettering(8))
    table.set_title(say(msg("Number at risk")), loc="left", pad=3, **canvas.lettering(8, fontweight="bold"))
    table.tick_params(length=0, labelbottom=False, pad=16)
    table.spines[:].set_visible(False)


def _draw(
    title: Callable[[Text], Text], groups: Sequence[NamedCurve], clock: Clock, level: float, kind: PlotKind
) -> "Figure":
    from fourfold.report.figures import canvas

    rising = kind in _RISING
    subject = _INCIDENCE if rising else _SURVIVAL
    curves = [each.curve for each in groups]
    rows = [canvas.folded(each.brief, _ROW_NAME_WIDTH, 3) for each in groups]
    lines = len(rows) * max(len(each.splitlines()) for each in rows)
    figure, axes = canvas.page(title(subject.label), 4.5 + 0.1 * len(curves) + 0.2 * lines)
    grid = figure.add_gridspec(2, 1, height_ratios=[3.4, 0.2 * lines + 0.05])
    axes.set_subplotspec(grid[0])
    table = figure.add_subplot(grid[1], sharex=axes)
    first = min(0 if curve.follow_up.entry is None else curve.follow_up.entry.min() for curve in curves)
    last = max(curve.times[-1] for curve in curves) or 1

    def drawn(values: Floats) -> Floats:
        return 1 - values if rising else values

    handles = []
    for curve, (colour, dashes) in zip(curves, canvas.CURVE_STYLES, strict=False):
        steps = _evenly(curve.times.size, _MOST_STEPS)
        times = np.append(first, curve.times[steps])
        shares = drawn(np.append(1, curve.survival[steps]))
        handles += axes.step(times, shares, where="post", color=colour, linestyle=dashes, linewidth=1.5, clip_on=False)
        censored = np.flatnonzero(curve.censored)
        marks = censored[_evenly(censored.size, _MOST_MARKS)]
        look: dict[str, Any] = {"color": colour, "markersize": 5, "markeredgewidth": 0.7, "clip_on": False}
        axes.plot(curve.times[marks], drawn(curve.survival[marks]), "|", **look)
        if kind in _BANDED:
            lower, upper = (drawn(np.append(1, each[steps])) for each in curve.band(level))
            axes.fill_between(times, lower, upper, step="post", color=colour, alpha=0.14, linewidth=0)
    if clock.at and clock.at <= last:
        axes.axvline(clock.at, **canvas.GUIDE)
    axes.set_xlim(first, last + 0.02 * (last - first))
    axes.set_ylim(0, min(max(axes.get_ylim()[1], 0.01), 1.02) if rising else 1.02)
    axes.locator_params(
        axis="x", nbins=7, steps=[1, 1.2, 2.4, 3, 6, 10] if clock.unit == "months" else [1, 2, 2.5, 5, 10]
    )
    ticks = np.array([tick for tick in axes.get_xticks() if first <= tick <= last])
    _draw_numbers_at_risk(table, rows, curves, ticks)
    canvas.plain_ticks(axes.xaxis)
    canvas.percent_ticks(axes.yaxis)
    canvas.name_axes(axes, clock.axis, msg("With the event") if rising else msg("Without the event"))
    canvas.legend(figure, handles, [each.name for each in groups], 2)
    return figure


def curve_plots(
    title: Callable[[Text], Text], curves: Sequence[NamedCurve], clock: Clock, level: float, *, is_survey: bool
) -> list[Plot]:
    """The curves and their bands know nothing of a sample's design, so they are offered only where that is harmless.

    `title` is given what the kind of curve is called.
    """
    follow_ups = [each.curve.follow_up for each in curves]
    is_weighted = any(each.weights is not None and np.ptp(each.weights) for each in follow_ups)
    if is_weighted or len(curves) > _MOST_CURVES:
        return []
    suitable = CURVE_KINDS if follow_ups[0].competing is None else _RISING
    kinds = [kind for kind in suitable if not (is_survey and kind in _BANDED)]
    return [Plot(kind, partial(_draw, title, curves, clock, level, kind)) for kind in kinds]
