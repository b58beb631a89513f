"""A forest plot: estimates with their intervals, one to a row. A limit beyond the axis gets an arrow."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fourfold.locales import numbers, say
from fourfold.model.measures import Measure
from fourfold.model.message import Text, listed, msg
from fourfold.report.figures import canvas
from fourfold.report.plot_kinds import PlotRow


def linear_axis(axes: Axes, values: Sequence[float], null: float) -> tuple[float, float]:
    finite = [null, *filter(math.isfinite, values)]
    margin = 0.1 * (max(finite) - min(finite)) or 0.1
    axes.set_xlim(min(finite) - margin, max(finite) + margin)
    axes.locator_params(axis="x", nbins=4)
    canvas.plain_ticks(axes.xaxis)
    return axes.get_xlim()


def ends(rows: Sequence[PlotRow]) -> list[float]:
    return [each for row in rows for each in (row.estimate.value, row.estimate.lower, row.estimate.upper)]


def page_for(title: Text, rows: Sequence[PlotRow], extra: float = 0) -> tuple[Figure, Axes]:
    lines = max(each.count("\n") for each in canvas.row_names([row.label for row in rows]))
    described = "; ".join(f"{say(row.label)}: {say(row.text)}" for row in rows[:10])
    return canvas.page(
        title, 1.25 + extra + len(rows) * (max(0.3 - len(rows) // 20 * 0.07, 0.2) + 0.13 * lines), described + "."
    )


def draw_rows(axes: Axes, rows: Sequence[PlotRow], null: float, limits: tuple[float, float]) -> None:
    low, high = limits
    axes.axvline(null, color=canvas.GREY, linewidth=0.9, linestyle="--")
    for place, row in enumerate(rows):
        found, colour = row.estimate, canvas.INK if row.stands_out else canvas.BLUE
        if not math.isnan(found.lower):
            axes.plot([max(found.lower, low), min(found.upper, high)], [place] * 2, color=colour, linewidth=1.5)
        for edge, arrow, beyond in (
            (low, "<", found.value < low or found.lower < low),
            (high, ">", found.value > high or found.upper > high),
        ):
            if beyond:
                axes.plot(edge, place, arrow, color=colour, markersize=7, clip_on=False)
        if low <= found.value <= high:
            axes.plot(
                found.value,
                place,
                "D" if row.stands_out else "s",
                color=colour,
                markersize=7.5 if row.stands_out else 6,
            )
    axes.set_ylim(len(rows) - 0.4, -0.6)
    canvas.label_rows(axes, [row.label for row in rows], [row.text for row in rows])


def forest_plot(
    title: Text, rows: Sequence[PlotRow], measure: Measure, axis: Text, level: float, factor: float = 1.0
) -> Figure:
    figure, axes = page_for(title, rows)
    logged, null = measure.scale == "ratio", measure.null or 0.0
    draw_rows(axes, rows, null, canvas.ratio_axis(axes, ends(rows)) if logged else linear_axis(axes, ends(rows), null))
    if factor != 1:
        canvas.plain_ticks(axes.xaxis, factor)
    elif measure.scale in ("fraction", "risk", "difference", "threshold"):
        canvas.percent_ticks(axes.xaxis)
    if measure.null is None and measure.scale in ("risk", "rate", "threshold"):
        axes.set_xlim(left=0)
    if any(not math.isnan(row.estimate.lower) for row in rows):
        axis = listed([axis, numbers.interval_name(level)])
    canvas.name_axes(axes, msg("{axis} (log scale)", axis=axis) if logged else axis)
    return figure
