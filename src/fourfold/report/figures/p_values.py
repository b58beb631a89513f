"""The p-value function of a ratio."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from fourfold.locales import numbers
from fourfold.model.message import msg
from fourfold.report import estimates
from fourfold.report.figures import canvas
from fourfold.report.findings import Findings


def p_value_function(findings: Findings, p: NDArray[Any], lower: NDArray[Any], upper: NDArray[Any]) -> Figure:
    key = findings.main
    level = findings.settings.level
    measure = findings.measure(key)
    found = findings.estimates[key]
    title = msg(
        "How well each {ratio} fits the data: {estimate}",
        ratio=measure.name,
        estimate=estimates.with_interval(findings, key),
    )
    figure, axes = canvas.page(title, 3.8, msg("The p-value of each possible value, highest near the estimate."))
    low, high = canvas.ratio_axis(axes, [*lower[p < 0.8], *upper[p < 0.8]], 10)
    x = np.clip(np.concatenate([lower[::-1], upper]), low / 2, high * 2)
    (curve,) = axes.plot(x, np.concatenate([p[::-1], p]), color=canvas.BLUE, linewidth=1.8)
    (limits,) = axes.plot(
        np.clip([found.lower, found.upper], low / 2, high * 2), [1 - level] * 2, "|-", color=canvas.INK, markersize=9
    )
    null = axes.axvline(1, **canvas.GUIDE)
    axes.set_ylim(0, 1.03)
    canvas.name_axes(axes, msg("{axis} (log scale)", axis=measure.label), msg("Two-sided p-value"))
    canvas.legend(
        figure, [curve, limits, null], [msg("P-value"), numbers.interval_name(level), msg("No association")], 3
    )
    return figure
