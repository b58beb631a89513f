"""People drawn in rows, in kinds that can be told apart in grey."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from fourfold.locales import numbers, say
from fourfold.model.message import Message, Text, capitalised, msg
from fourfold.report import frequencies
from fourfold.report.figures import canvas

_HEAD = Path.unit_circle().transformed(Affine2D().scale(0.3).translate(0, 0.68))
_BODY = Path(
    [(-0.46, -1), (-0.46, -0.1), (-0.46, 0.3), (0, 0.3), (0.46, 0.3), (0.46, -0.1), (0.46, -1), (0, 0)],
    [Path.MOVETO, Path.LINETO, Path.CURVE3, Path.CURVE3, Path.CURVE3, Path.CURVE3, Path.LINETO, Path.CLOSEPOLY],
)
_PERSON = Path.make_compound_path(_HEAD, _BODY)

Look = tuple[str, str]  # the fill and the outline
DARK, FAINT = (canvas.INK, canvas.INK), (canvas.PALE, canvas.PALE)
HELPED, HARMED, HOLLOW = (canvas.SKY, canvas.INK), (canvas.ORANGE, canvas.INK), ("white", canvas.INK)


def whole_counts(shares: Sequence[float], size: int) -> list[int]:
    """People for each share. The last kind takes whoever is left."""
    counts: list[int] = []
    for share in shares[:-1]:
        counts.append(min(math.floor(share * size + 0.5), size - sum(counts)))
    return [*counts, size - sum(counts)]


def captioned(captions: Sequence[Message], shares: Sequence[float], size: int) -> list[Text]:
    """Each caption takes its number of `people`."""
    return [
        caption.given(people=numbers.whole(count))
        if count or not share
        else msg(
            "{caption} (too few to draw)", caption=capitalised(caption.given(people=frequencies.about(share, size)))
        )
        for count, share, caption in zip(whole_counts(shares, size), shares, captions, strict=True)
    ]


def style_of(look: Look, *, as_dot: bool = False) -> dict[str, Any]:
    fill, outline = look
    marker = "o" if as_dot else _PERSON
    colours = {"markerfacecolor": fill, "markeredgecolor": outline}
    return {"marker": marker, "linestyle": "", "markeredgewidth": 0.7, **colours}


def draw(axes: Axes, shares: Sequence[float], looks: Sequence[Look], size: int, scale: float = 1.0) -> list[Line2D]:
    """Of 100 or 1,000 people. Returns a handle for each kind, for a legend."""
    columns = 20 if size == 100 else 50
    counts = whole_counts(shares, size)
    handles = []
    for start, count, look in zip(np.cumsum([0, *counts]), counts, looks, strict=False):
        style = style_of(look, as_dot=size > 100)
        row, column = np.divmod(np.arange(start, start + count), columns)
        axes.plot(column, -row, markersize=scale * (27 if size == 100 else 6), **style)
        handles.append(Line2D([], [], markersize=11 if size == 100 else 7, **style))
    axes.set(xlim=(-0.6, columns - 0.4), ylim=(0.4 - size / columns, 0.6), xticks=[], yticks=[])
    axes.spines[:].set_visible(False)
    return handles


def array(
    title: Text, captions: Sequence[Message], shares: Sequence[float], looks: Sequence[Look], size: int, footer: Text
) -> Figure:
    labels = captioned(captions, shares, size)
    figure, axes = canvas.page(title, 3.8 + 0.17 * len(labels), f"{'; '.join(map(say, labels))}.")
    handles = draw(axes, shares, looks, size)
    axes.set_xlabel(canvas.folded(footer, 90, 2), loc="right", **canvas.lettering())
    canvas.legend(figure, handles, labels)
    return figure
