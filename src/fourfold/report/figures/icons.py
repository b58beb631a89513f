"""An icon array: who has the event anyway, for whom it makes the difference, and who is unaffected."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from fourfold.locales import numbers, say
from fourfold.model.message import Message, Text, msg
from fourfold.model.values import Estimate
from fourfold.report.figures import canvas
from fourfold.report.frequencies import more_or_fewer, people

_HEAD = Path.unit_circle().transformed(Affine2D().scale(0.3).translate(0, 0.68))
_BODY = Path(
    [(-0.46, -1), (-0.46, -0.1), (-0.46, 0.3), (0, 0.3), (0.46, 0.3), (0.46, -0.1), (0.46, -1), (0, 0)],
    [Path.MOVETO, Path.LINETO, Path.CURVE3, Path.CURVE3, Path.CURVE3, Path.CURVE3, Path.LINETO, Path.CLOSEPOLY],
)
_PERSON = Path.make_compound_path(_HEAD, _BODY)


def icon_array(
    title: Text,
    captions: Sequence[Message],
    size: int,
    risks: tuple[float, float],
    difference: Estimate[float],
    *,
    helped: bool,
) -> Figure:
    """Each of the three `captions` takes its number of `people`."""
    shares = [min(risks), abs(risks[0] - risks[1]), 1 - max(risks)]
    anyway, changed = (math.floor(share * size + 0.5) for share in shares[:2])
    counts = [anyway, min(changed, size - anyway), max(size - anyway - changed, 0)]
    labels = [
        caption.given(people=numbers.whole(count))
        if count or not share
        else msg("About {caption} (too few to draw)", caption=caption.given(people=people(share * size)))
        for count, share, caption in zip(counts, shares, captions, strict=True)
    ]
    columns = 20 if size == 100 else 50
    figure, axes = canvas.page(title, 4.3, f"{'; '.join(map(say, labels))}.")
    styles: list[dict[str, Any]] = [
        {"markerfacecolor": canvas.INK, "markeredgecolor": canvas.INK},
        {"markerfacecolor": canvas.SKY if helped else canvas.ORANGE, "markeredgecolor": canvas.INK},
        {"markerfacecolor": canvas.PALE, "markeredgecolor": canvas.PALE},
    ]
    marker: dict[str, Any] = {"marker": _PERSON if size == 100 else "o", "linestyle": "", "markeredgewidth": 0.7}
    for start, count, style in zip(np.cumsum([0, *counts]), counts, styles, strict=False):
        row, column = np.divmod(np.arange(start, start + count), columns)
        axes.plot(column, -row, markersize=27 if size == 100 else 6, **marker, **style)
    axes.set(xlim=(-0.6, columns - 0.4), ylim=(0.4 - size / columns, 0.6), xticks=[], yticks=[])
    axes.spines[:].set_visible(False)
    gap = more_or_fewer(difference, lambda x: people(x * size))
    footer = msg("These are best estimates. The difference: {difference}", difference=gap)
    axes.set_xlabel(say(footer), loc="right", **canvas.lettering())
    canvas.legend(
        figure, [Line2D([], [], markersize=11 if size == 100 else 7, **marker, **style) for style in styles], labels
    )
    return figure
