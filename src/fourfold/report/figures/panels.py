"""Several arrays of people, two to a row, each with what it shows in words."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fourfold.locales import say
from fourfold.model.message import Text, joined
from fourfold.report.figures import canvas, people

_MOST_LARGE_ROWS = 3


class Panel(NamedTuple):
    """`counts`, `looks` and `captions` have an entry for each kind of person."""

    heading: Text
    sentence: Text
    counts: Sequence[int]
    looks: Sequence[people.Look]
    captions: Sequence[Text]


def description(opening: Text, panels: Sequence[Panel]) -> str:
    """For a reader who cannot see the figure."""
    return say(joined(opening, *(joined(each.heading, *each.captions, each.sentence, by="; ") for each in panels)))


def _folded(panel: Panel) -> list[str]:
    """Its heading, its sentence and its captions, for half a figure's width."""
    captions = [canvas.folded(each, 38, 3) for each in panel.captions]
    return [canvas.folded(panel.heading, 38, 2), canvas.folded(panel.sentence, 42, 6), *captions]


def _draw_panel(axes: Axes, panel: Panel, *, is_small: bool) -> None:
    heading, sentence, *captions = _folded(panel)
    size = sum(panel.counts)
    type_size = 8 if is_small else 9.5
    shares = [count / size for count in panel.counts]
    handles = people.draw(axes, shares, panel.looks, size, 0.33 if is_small else 0.5)
    axes.set_title(heading, loc="left", **canvas.lettering(9.5, fontweight="bold"))
    axes.set_box_aspect(0.3 if is_small else 0.4)
    axes.set_anchor("NW")
    box = axes.legend(
        handles,
        ["."] * len(handles),
        loc="upper left",
        bbox_to_anchor=(0, 0),
        frameon=False,
        borderpad=0,
        borderaxespad=0.4,
        labelspacing=0.35,
        alignment="left",
    )
    box.set_in_layout(False)  # or its width would squeeze the people
    for holder, text in zip(box.get_texts(), captions, strict=True):
        holder.set(text=text, **canvas.lettering(type_size))
    box.set_title(sentence)
    box.get_title().set(**canvas.lettering(type_size))


def in_pairs(opening: Text, panels: Sequence[Panel]) -> Figure:
    rows = math.ceil(len(panels) / 2)
    is_small = rows > _MOST_LARGE_ROWS
    lines = max(sum(text.count("\n") + 1 for text in _folded(panel)) for panel in panels)
    row_height = 1.4 + 0.15 * lines if is_small else 1.7 + 0.19 * lines
    figure, unused = canvas.page(opening, 0.5 + row_height * rows)
    unused.remove()
    for place, panel in enumerate(panels, start=1):
        _draw_panel(figure.add_subplot(rows, 2, place), panel, is_small=is_small)
    figure.set_label(description(opening, panels))
    return figure
