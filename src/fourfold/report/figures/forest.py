"""Estimates with their intervals, one to a row. A limit beyond the axis gets an arrow."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fourfold.locales import say
from fourfold.model.message import Text, joined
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


def described(rows: Sequence[PlotRow]) -> str:
    """The first rows, for a screen reader."""
    return "; ".join(say(joined(row.label, row.text, by=": ")) for row in rows[:10]) + "."


def page_for(title: Text, rows: Sequence[PlotRow], extra: float = 0) -> tuple[Figure, Axes]:
    lines = max(each.count("\n") for each in canvas.row_names([row.label for row in rows]))
    return canvas.page(
        title, 1.25 + extra + len(rows) * (max(0.3 - len(rows) // 20 * 0.07, 0.2) + 0.13 * lines), described(rows)
    )


def draw_marks(
    axes: Axes, rows: Sequence[PlotRow], places: Sequence[float], null: float, limits: tuple[float, float]
) -> None:
    low, high = limits
    axes.axvline(null, color=canvas.GREY, linewidth=0.9, linestyle="--")
    for place, row in zip(places, rows, strict=True):
        found = row.estimate
        colour = canvas.INK if row.stands_out else canvas.BLUE
        if math.isnan(found.value):
            continue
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
                markerfacecolor="white" if row.role == "reference" else colour,
            )


def draw_rows(axes: Axes, rows: Sequence[PlotRow], null: float, limits: tuple[float, float]) -> None:
    """With each row's name and numbers beside it, for a figure of a few rows."""
    draw_marks(axes, rows, range(len(rows)), null, limits)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    canvas.label_rows(axes, [row.label for row in rows], [row.text for row in rows])
