"""Two figures that teach: how much of a risk goes with an exposure, and how an odds ratio drifts from a risk ratio."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from fourfold.locales import numbers
from fourfold.model.measures import MEASURES, Measure
from fourfold.model.message import Text, joined, msg
from fourfold.model.settings import Labels
from fourfold.report.figures import canvas


def split_bars(reference: Text, background: float, groups: Sequence[tuple[Text, float]], labels: Labels) -> Figure:
    rows = [(reference, background), *groups]
    show = numbers.percent
    title = msg("The risk of {event} {period}, and the part that goes with exposure")
    figure, axes = canvas.page(
        title.given(event=labels.event or msg("the outcome"), period=labels.period),
        1.7 + 0.6 * len(rows),
        joined(*(joined(name, show(risk), by=": ") for name, risk in rows), by="; "),
    )
    looks: dict[Text, dict[str, Any]] = {
        msg("Background risk, as without exposure"): {"facecolor": canvas.PALE, "edgecolor": canvas.INK},
        msg("Added with exposure"): {"facecolor": canvas.ORANGE, "edgecolor": canvas.INK, "hatch": "//"},
        msg("Absent with exposure"): {"facecolor": "white", "edgecolor": canvas.INK, "linestyle": "--"},
    }
    shared, added, absent = looks.values()
    texts: list[Text] = []
    for place, (_, risk) in enumerate(rows):
        least = min(risk, background)
        gap = risk - background
        axes.barh(place, least, 0.55, linewidth=0.8, **shared)
        if gap:
            axes.barh(place, abs(gap), 0.55, left=least, linewidth=0.8, **(added if gap > 0 else absent))
        texts.append(
            f"{show(risk)} = {show(background)} {'+' if gap > 0 else '−'} {show(abs(gap))}" if gap else show(risk)
        )
    axes.set_ylim(len(rows) - 0.5, -0.5)
    canvas.label_rows(axes, [name for name, _ in rows], texts)
    axes.locator_params(axis="x", nbins=4)
    canvas.percent_ticks(axes.xaxis)
    canvas.name_axes(axes, msg("Risk"))
    used = [True, any(risk > background for _, risk in groups), any(risk < background for _, risk in groups)]
    shown = [name for name, is_used in zip(looks, used, strict=True) if is_used]
    canvas.legend(figure, [Patch(**looks[name]) for name in shown], shown, 2)
    return figure


def odds_against_risk(measure: Measure, ratio: float, baseline: float, odds_ratio: float) -> Figure:
    title = msg(
        "As the outcome grows common, the odds ratio moves away from a {measure} of {ratio}",
        measure=measure.name,
        ratio=numbers.ratio(ratio),
    )
    here = msg(
        "This table: {risk}, with an odds ratio of {ratio}",
        risk=numbers.percent(baseline),
        ratio=numbers.ratio(odds_ratio),
    )
    figure, axes = canvas.page(title, 4.0, here)
    most = min(1, 1 / ratio)  # at which one group's risk is 100%
    risks = np.linspace(0, max(0.85 * most, (baseline + most) / 2), 200)
    (curve,) = axes.plot(odds := ratio * (1 - risks) / (1 - ratio * risks), risks, color=canvas.BLUE, linewidth=1.8)
    line = axes.axvline(ratio, color=canvas.INK, linestyle="--", linewidth=1.2)
    (mark,) = axes.plot(
        odds_ratio, baseline, "D", color=canvas.ORANGE, markeredgecolor=canvas.INK, markersize=8, clip_on=False
    )
    axes.axvline(1, **canvas.GUIDE)
    canvas.ratio_axis(axes, [ratio, *odds], 10)
    axes.set_ylim(0, risks[-1])
    canvas.percent_ticks(axes.yaxis)
    canvas.name_axes(axes, msg("{axis} (log scale)", axis=msg("Ratio")), msg("Risk in the comparison group"))
    canvas.legend(figure, [curve, line, mark], [MEASURES["odds_ratio"].label, measure.label, here])
    return figure
