"""Box plots, with the people themselves where they are few."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fourfold.model.arrays import Floats
from fourfold.model.message import Text, joined, msg
from fourfold.report.figures import canvas

_MOST_DOTS = 300
_HEIGHT = 0.56
_GOLDEN = (np.sqrt(5) - 1) / 2  # its multiples spread dots evenly, with no random numbers
_BOX: dict[str, Any] = {"facecolor": canvas.PALE, "edgecolor": canvas.INK, "linewidth": 0.9}
_MEAN: dict[str, Any] = {"marker": "D", "color": canvas.ORANGE, "markeredgecolor": canvas.INK, "linestyle": ""}
_DOT: dict[str, Any] = {"marker": "o", "color": canvas.BLUE, "markersize": 3, "markeredgewidth": 0, "linestyle": ""}


class Box(NamedTuple):
    """`values` are distinct and in order. Their `counts` are None if those are not whole people."""

    name: Text
    values: Floats
    counts: Floats | None
    quartiles: Sequence[float]
    mean: float
    text: Text


def box_plot(title: Text, axis: Text, boxes: Sequence[Box]) -> Figure:
    """Whiskers reach the furthest value within one and a half boxes' length. Any beyond are always drawn."""
    description = joined(*(joined(box.name, box.text, by=": ") for box in boxes), by=". ")
    figure, axes = canvas.page(title, 1.7 + len(boxes) * (0.75 if len(boxes) < 8 else 0.35), description)
    shows_everyone = all(box.counts is not None and box.counts.sum() <= _MOST_DOTS for box in boxes)
    for place, box in enumerate(boxes):
        low, middle, high = box.quartiles
        is_near = (box.values >= low - 1.5 * (high - low)) & (box.values <= high + 1.5 * (high - low))
        whiskers = box.values[is_near].min(initial=low), box.values[is_near].max(initial=high)
        axes.plot(whiskers, [place, place], color=canvas.INK, linewidth=0.9, zorder=0)
        axes.barh(place, high - low, _HEIGHT, left=low, **_BOX)
        axes.plot([middle] * 2, [place - _HEIGHT / 2, place + _HEIGHT / 2], color=canvas.INK, linewidth=2, zorder=3)
        dots = box.values[~is_near]
        if shows_everyone and box.counts is not None:
            dots = np.repeat(box.values, box.counts.astype(np.intp))
        elif dots.size > _MOST_DOTS:
            dots = dots[np.linspace(0, dots.size - 1, _MOST_DOTS).astype(np.intp)]
        axes.plot(dots, place + 0.8 * _HEIGHT * ((np.arange(dots.size) * _GOLDEN + 0.5) % 1 - 0.5), alpha=0.6, **_DOT)
        axes.plot(box.mean, place, zorder=4, **_MEAN)
    axes.use_sticky_edges = False
    axes.set_ylim(len(boxes) - 0.5, -0.5)
    canvas.label_rows(axes, [box.name for box in boxes], [box.text for box in boxes])
    axes.locator_params(axis="x", nbins=5)
    canvas.plain_ticks(axes.xaxis)
    canvas.name_axes(axes, axis)
    dot = msg("One person") if shows_everyone else msg("An outlying value")
    handles = [Patch(**_BOX), Line2D([], [], **_MEAN), Line2D([], [], **_DOT)]
    canvas.legend(figure, handles, [msg("Quartiles and median"), msg("Mean"), dot], 3)
    return figure
