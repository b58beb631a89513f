"""Where a conclusion would tip, as two assumptions vary."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fourfold.model.arrays import Floats
from fourfold.model.message import Text, joined, msg
from fourfold.report.figures import canvas

_FAR = 50.0
_MARKERS = ("D", "o", "s")


class Axis(NamedTuple):
    """Its `values` are shares, unless it `is_ratio`."""

    label: Text
    values: Floats
    is_ratio: bool = False


class Scenario(NamedTuple):
    label: Text
    x: float
    y: float


def tipping_map(title: Text, x: Axis, y: Axis, evidence: Floats, scenarios: Sequence[Scenario]) -> Figure:
    """`evidence` has a row for each y. It is 0 where the ratio is 1, ±1 where a limit is, and nan where ruled out."""
    figure, axes = canvas.page(title, 5.6, joined(*(scenario.label for scenario in scenarios), by="; "))
    evidence = np.clip(evidence, -_FAR, _FAR)
    regions = [
        (msg("The interval is below 1"), canvas.BLUE, evidence < -1),
        (msg("The interval includes 1"), canvas.PALE, np.abs(evidence) <= 1),
        (msg("The interval is above 1"), canvas.ORANGE, evidence > 1),
        (msg("Ruled out by the counts"), "white", np.isnan(evidence)),
    ]
    colours = [colour for _, colour, _ in regions[:3]]
    axes.contourf(x.values, y.values, evidence, [-2 * _FAR, -1, 1, 2 * _FAR], colors=colours)
    handles: list[Any] = []
    labels: list[Text] = []
    for label, colour, where in regions:
        if where.any():
            handles.append(Patch(facecolor=colour, edgecolor=canvas.GREY))
            labels.append(label)
    if (evidence < 0).any() and (evidence > 0).any():
        axes.contour(x.values, y.values, evidence, [0], colors=canvas.INK, linestyles="--", linewidths=1.1)
        handles.append(Line2D([], [], color=canvas.INK, linestyle="--", linewidth=1.1))
        labels.append(msg("The estimate is 1"))
    for scenario, marker in zip(scenarios, _MARKERS, strict=False):
        look: dict[str, Any] = {"color": canvas.INK, "markeredgecolor": "white", "markersize": 9, "zorder": 5}
        handles += axes.plot(scenario.x, scenario.y, marker, clip_on=False, **look)
        labels.append(scenario.label)
    if x.is_ratio:
        canvas.ratio_axis(axes, [x.values[0], x.values[-1]], 10)
    else:
        canvas.percent_ticks(axes.xaxis)
    axes.set_xlim(x.values[0], x.values[-1])
    axes.set_ylim(y.values[0], y.values[-1])
    canvas.percent_ticks(axes.yaxis)
    canvas.name_axes(axes, x.label, y.label)
    canvas.legend(figure, handles, labels, 2)
    return figure
