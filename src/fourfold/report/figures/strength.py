"""A ratio and its interval on Monson's scale of strength."""

import math
from itertools import pairwise

from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from fourfold.locales import numbers
from fourfold.model.message import msg
from fourfold.report import estimates
from fourfold.report.associations import MONSON
from fourfold.report.figures import canvas, forest
from fourfold.report.findings import Findings
from fourfold.report.forest_rows import row_of

_EDGE = 30.0  # of the axis, which is the same for every ratio
_SHADES = ("#9aa5ae", "#b9c1c8", "#d3d9dd", "#e9ecee", "white")


def on_the_scale(findings: Findings) -> Figure:
    key = findings.main
    measure = findings.measure(findings.main)
    title = msg(
        "The {ratio} of {estimate} on Monson's scale, a convention",
        ratio=measure.name,
        estimate=estimates.with_interval(findings, key),
    )
    figure, axes = canvas.page(title, 3.0, msg("Bands of strength, which are the same for a ratio and its reciprocal."))
    bounds = [_EDGE, *(least for least, _ in MONSON)]
    for (outer, inner), (_, word), shade in zip(pairwise(bounds), MONSON, _SHADES, strict=True):
        bands = [(1 / outer, outer)] if inner == 1 else [(inner, outer), (1 / outer, 1 / inner)]
        for low, high in bands:
            axes.axvspan(low, high, facecolor=shade, linewidth=0)
            backing = {"facecolor": shade, "edgecolor": "none", "pad": 1}
            look = canvas.lettering(8.5, rotation=90, ha="center", va="top", bbox=backing)
            axes.text(math.sqrt(low * high), 2.4, canvas.folded(word, 24, 1), **look)
    axes.set_xscale("log")
    axes.set_xlim(1 / _EDGE, _EDGE)
    ticks = [0.1, 1 / 3, 1 / 1.5, 1, 1.5, 3, 10]
    axes.set_xticks(ticks, [numbers.trimmed(tick, 2) for tick in ticks])
    axes.xaxis.set_minor_locator(NullLocator())
    forest.draw_marks(axes, [row_of("", findings, key)], [0], 1, (1 / _EDGE, _EDGE))
    axes.set_ylim(-0.5, 2.5)
    axes.set_yticks([])
    axes.spines["left"].set_visible(False)
    canvas.name_axes(axes, msg("{axis} (log scale)", axis=measure.label))
    return figure
