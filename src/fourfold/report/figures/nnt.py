"""The number needed to treat, on the scale of its reciprocal. There its interval is one piece, around infinity."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from fourfold.locales import numbers
from fourfold.model.message import Text, bracketed, capitalised, msg
from fourfold.model.values import Estimate
from fourfold.report import estimates
from fourfold.report.figures import canvas, forest
from fourfold.report.findings import Findings
from fourfold.report.plot_kinds import PlotRow


def _row(label: Text, findings: Findings) -> PlotRow:
    nnt = findings.estimates["nnt"]
    (_, value, limits) = estimates.row(findings, "nnt")
    with np.errstate(divide="ignore"):
        centre, low, high = (1 / np.array([nnt.value, nnt.upper, nnt.lower])).tolist()
    benefit, harm = findings.measure("nnt").sides
    text = value if math.isinf(nnt.value) else (benefit if nnt.value > 0 else harm).given(number=value)
    return PlotRow(label, Estimate(centre, low, high, nnt.level, nnt.method), bracketed(text, limits))


def through_infinity(labelled: Sequence[tuple[Text, Findings]]) -> Figure:
    rows = [_row(*each) for each in labelled]
    measure = labelled[0][1].measure("nnt")
    figure, axes = forest.page_for(
        msg("{measure}, on a scale through infinity", measure=capitalised(measure.general_name)), rows, 0.25
    )
    reach = 1.15 * max((abs(each) for each in forest.ends(rows) if math.isfinite(each)), default=0) or 1.0
    reach = reach if measure.scale == "time_needed" else min(reach, 1.05)
    axes.set_xlim(-reach, reach)
    forest.draw_rows(axes, rows, 0, (-reach, reach))
    nice = sorted(m * 10.0**power for power in range(math.floor(-math.log10(reach)), 32) for m in (1, 2, 3, 4, 5, 8))
    outer = next(each for each in nice if 1 / each <= reach * 0.97)
    ticks = [outer, 2 * outer] if len(numbers.trimmed(2 * outer)) < 6 else [outer]
    places = [*(-1 / each for each in ticks), 0, *(1 / each for each in reversed(ticks))]
    axes.set_xticks(places, [numbers.trimmed(abs(1 / place)) if place else "∞" for place in places])
    canvas.name_axes(axes, msg("← to harm one | to benefit one →"))
    return figure
