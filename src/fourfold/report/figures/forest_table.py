"""A forest plot as journals print it: a table, of which one column is the plot."""

import math
from collections.abc import Sequence
from statistics import median
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path
from matplotlib.transforms import blended_transform_factory

from fourfold.locales import numbers, say
from fourfold.model.measures import Measure
from fourfold.model.message import Text, bracketed, msg
from fourfold.report.figures import canvas, fonts, forest
from fourfold.report.plot_kinds import Cell, PlotRow

# Lengths are in points.
_TYPE, _LINE, _GAP, _INDENT = 8.5, 10.5, 10, 9
_NARROWEST_PLOT, _MARGINS = 135, 16
_TICK_ROOM = 28
_NAME_LETTERS = 26
_OUTLYING = 4  # an interval this many times as wide as the usual one ends in arrows


class _Column(NamedTuple):
    """Its texts are folded already."""

    head: str
    texts: Sequence[str]
    width: float


def _width(text: str, *, bold: bool = False) -> float:
    font = FontProperties(family=fonts.USUAL, size=_TYPE, weight="bold" if bold else "normal")
    # A letter from another font is taken to be as wide as the widest.
    lines = (fonts.in_usual(line, instead="W") for line in text.split("\n"))
    return max(float(text_to_path.get_text_width_height_descent(line, font, ismath=False)[0]) for line in lines)


def _column(head: str, texts: Sequence[str], rows: Sequence[PlotRow]) -> _Column:
    widths = (_width(text, bold=row.stands_out) for text, row in zip(texts, rows, strict=True))
    return _Column(head, texts, max(_width(head, bold=True), *widths))


def _cell_column(cells: Sequence[Cell | None], rows: Sequence[PlotRow]) -> _Column:
    """Rows that have different names for the column give it the usual one."""
    filled = [cell for cell in cells if cell]
    first = filled[0]
    is_agreed = len({say(cell.head) for cell in filled}) == 1
    head = canvas.folded(first.head if is_agreed else first.usual_head or first.head, 14, 4, whole_words=20)
    unit = f"\n{say(first.unit)}" if first.unit else ""
    return _column(head + unit, [say(cell.text) if cell else "" for cell in cells], rows)


def _count_columns(rows: Sequence[PlotRow]) -> list[_Column]:
    """None where the rows are all of the same people, such as a crude and an adjusted ratio."""
    counted = [row for row in rows if row.counts]
    is_repeated = len({tuple(say(cell.text) for cell in row.counts) for row in counted}) == 1
    if not counted or (is_repeated and len(counted) > 1 and not any(row.is_indented for row in rows)):
        return []
    places = range(len(counted[0].counts))
    return [_cell_column([row.counts[place] if row.counts else None for row in rows], rows) for place in places]


def _name_column(rows: Sequence[PlotRow], beside: float) -> _Column:
    """A heading has no counts, so it may run on over the room `beside` it."""
    letters = _NAME_LETTERS if beside else _NAME_LETTERS + 8
    texts = []
    widths = []
    for row in rows:
        is_heading = row.role == "heading"
        text = canvas.folded(row.label, letters + is_heading * int(beside / 7), 3)
        width = _width(text, bold=is_heading or row.stands_out)
        texts.append(text)
        widths.append(width - beside if is_heading else width + _INDENT * row.is_indented)
    return _Column("", texts, max(widths))


def _axis_values(rows: Sequence[PlotRow], *, logged: bool) -> list[float]:
    """What the axis must take in. A row that is empty, unbounded or far wider than the rest has no say."""

    def place(value: float) -> float:
        if not logged:
            return value
        return math.log(value) if value > 0 else -math.inf

    found = [row.estimate for row in rows if row.role == "estimate" and math.isfinite(place(row.estimate.value))]
    widths = [place(each.upper) - place(each.lower) for each in found]
    bounded = [(each, width) for each, width in zip(found, widths, strict=True) if math.isfinite(width)]
    if not bounded:
        return forest.ends([row for row in rows if not math.isnan(row.estimate.value)])
    widest = _OUTLYING * median(width for _, width in bounded)
    limits = [limit for each, width in bounded if width <= widest for limit in (each.lower, each.upper)]
    return [*limits, *(each.value for each, _ in bounded), *(each.value for each in found if math.isnan(each.lower))]


def _scale(axes: Axes, rows: Sequence[PlotRow], measure: Measure, factor: float, room: float) -> tuple[float, float]:
    logged = measure.scale == "ratio"
    values = _axis_values(rows, logged=logged)
    if logged:
        return canvas.ratio_axis(axes, values, min(int(room / _TICK_ROOM), 7))
    forest.linear_axis(axes, values, measure.null or 0.0)
    axes.locator_params(axis="x", nbins=4 if room > 200 else 3)
    if factor != 1:
        canvas.plain_ticks(axes.xaxis, factor)
    elif measure.scale in ("fraction", "risk", "difference", "threshold"):
        canvas.percent_ticks(axes.xaxis)
    if measure.null is None and measure.scale in ("risk", "rate", "threshold"):
        axes.set_xlim(left=0)
    return axes.get_xlim()


def _write(axes: Axes, text: str, at: tuple[float, float], offset: tuple[float, float], **style: Any) -> None:
    """`at` is a share of the plot's width, and a row's place. The layout makes room for whatever is written."""
    if text:
        where: dict[str, Any] = {"xycoords": ("axes fraction", "data"), "textcoords": "offset points"}
        axes.annotate(text, at, offset, annotation_clip=False, **where, **canvas.lettering(_TYPE, **style))


def _write_column(
    axes: Axes, column: _Column, rows: Sequence[PlotRow], places: Sequence[float], side: int, x: float, align: str
) -> None:
    _write(axes, column.head, (side, 0), (x, 6), ha=align, va="bottom", fontweight="bold")
    is_names = side == 0 and align == "left"
    for text, row, place in zip(column.texts, rows, places, strict=True):
        weight = "bold" if row.stands_out or (is_names and row.role == "heading") else "normal"
        indent = _INDENT if is_names and row.is_indented else 0
        _write(axes, text, (side, place), (x + indent, 0), ha=align, va="center", fontweight=weight)


def _favours(rows: Sequence[PlotRow]) -> list[str]:
    """Nothing where the rows disagree, as good and bad outcomes do."""
    sides = {row.favoured and tuple(map(say, row.favoured)) for row in rows if row.role == "estimate"}
    agreed = sides.pop() if len(sides) == 1 else None
    return [canvas.folded(text, 22, 3) for text in agreed or ()]


def _write_favours(axes: Axes, texts: Sequence[str], null: float) -> None:
    at: dict[str, Any] = {"xy": (null, 0), "xycoords": ("data", "axes fraction"), "textcoords": "offset points"}
    arrow = {"arrowstyle": "<|-", "color": canvas.INK, "linewidth": 0.8, "shrinkB": 5, "mutation_scale": 8}
    for text, sign, align in zip(texts, (-1, 1), ("right", "left"), strict=False):
        axes.annotate(text, xytext=(sign * 6, -29), ha=align, va="top", **at, **canvas.lettering(_TYPE))
        start = axes.annotate("", xytext=(0, -23), **at)
        axes.annotate("", (0, 0), (sign * 45, 0), xycoords=start, textcoords="offset points", arrowprops=arrow)


def _places(columns: Sequence[_Column], rows: Sequence[PlotRow]) -> tuple[list[float], float]:
    """The middle of each row, down from the first one's top, and their whole height."""
    padding = 3 if len(rows) > 24 else 6 if len(rows) > 6 else 11
    places = []
    top = 3.0
    for number, row in enumerate(rows):
        lines = max(column.texts[number].count("\n") for column in columns) + 1
        if number and not row.is_indented and rows[number - 1].is_indented:
            top += 4
        height = lines * _LINE + padding
        places.append(top + height / 2)
        top += height
    return places, top + 3


def forest_plot(
    title: Text, rows: Sequence[PlotRow], measure: Measure, axis: Text, level: float, factor: float = 1.0
) -> Figure:
    counts = _count_columns(rows)
    names = _name_column(rows, sum(column.width + _GAP for column in counts))
    has_limits = any(not math.isnan(row.estimate.lower) for row in rows)
    head = canvas.folded(axis, 20, 4) + (f"\n{say(bracketed('', numbers.interval_name(level)))}" if has_limits else "")
    right = [_column(head, [canvas.folded(row.text, 30, 2) for row in rows], rows)]
    if any(row.p for row in rows):
        right.append(_cell_column([row.p for row in rows], rows))
    columns = [names, *counts, *right]
    table = sum(column.width + _GAP for column in columns) + _MARGINS
    width = max(72 * canvas.WIDTH, table + _NARROWEST_PLOT)
    places, body = _places(columns, rows)
    favours = _favours(rows)
    above = _LINE * max(column.head.count("\n") + 1 for column in columns)
    below = _LINE * max((text.count("\n") + 2 for text in favours), default=0)
    figure, axes = canvas.page(title, (body + above + below + 74) / 72, forest.described(rows))
    figure.set_figwidth(width / 72)

    null = measure.null or 0.0
    forest.draw_marks(axes, rows, places, null, _scale(axes, rows, measure, factor, width - table))
    axes.set(ylim=(body, 0), yticks=[])
    axes.spines["left"].set_visible(False)
    axes.tick_params(labelsize=_TYPE)
    x = -sum(column.width + _GAP for column in (names, *counts))
    _write_column(axes, names, rows, places, 0, x, "left")
    x += names.width
    for column in counts:
        x += _GAP + column.width
        _write_column(axes, column, rows, places, 0, x, "right")
    x = 0
    for column in right:
        x += _GAP + column.width
        _write_column(axes, column, rows, places, 1, x, "right")
    across = blended_transform_factory(figure.transFigure, axes.transAxes)
    rule = Line2D([0.014, 0.986], [1, 1], transform=across, color=canvas.GREY, linewidth=0.8)
    figure.add_artist(rule).set_in_layout(False)
    _write_favours(axes, favours, null)
    name = msg("{axis} (log scale)", axis=axis) if measure.scale == "ratio" else axis
    axes.set_xlabel(canvas.folded(name, 50, 2), labelpad=5 + below + 4 * bool(favours), **canvas.lettering(_TYPE))
    return figure
