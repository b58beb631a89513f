"""The figures of plans: a curve for each, with its own answer marked."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from fourfold.model.arrays import Floats
from fourfold.model.message import Text, joined, msg
from fourfold.report.plot_kinds import Plot, PlotKind

if TYPE_CHECKING:
    from matplotlib.figure import Figure

POWER_CURVE = PlotKind("power", msg("Power curve"))
BY_ALLOCATION = PlotKind("allocation", msg("Power by the size of the comparison group"), in_papers=False)
BY_EFFECT = PlotKind("size", msg("Size by effect"), in_papers=False)
PLAN_PLOTS = (POWER_CURVE, BY_EFFECT, BY_ALLOCATION)


class CurveAxis(NamedTuple):
    """`most` is its upper end, if that is fixed."""

    label: Text
    is_share: bool = False
    from_zero: bool = True
    most: float | None = None


class PlanCurve(NamedTuple):
    """`here` is the plan's own point, and `answer` says it. A `guide` is a place on the x axis, and what it means."""

    title: Text
    across: CurveAxis
    up: CurveAxis
    points: tuple[Floats, Floats]
    here: tuple[float, float]
    answer: Text
    guide: tuple[float, Text] | None = None


def plot_of(kind: PlotKind, curves: Sequence[tuple[Text, PlanCurve]]) -> Plot:
    return Plot(kind, lambda: _draw(curves))


def _draw(labelled: Sequence[tuple[Text, PlanCurve]]) -> "Figure":
    from fourfold.report.figures import canvas

    curves = labelled[: len(canvas.CURVE_STYLES)]
    first = labelled[0][1]
    title = first.title
    if len(labelled) > len(curves):
        title = msg("{title} (the first {count} plans)", title=title, count=len(curves))
    figure, axes = canvas.page(title, 4.5 + 0.12 * len(curves))
    handles = []
    labels = list[Text]()
    for (label, curve), (colour, dashes) in zip(curves, canvas.CURVE_STYLES, strict=False):
        handles += axes.plot(*curve.points, color=colour, linestyle=dashes, linewidth=1.6)
        axes.plot(*curve.here, "o", color=colour)
        labels.append(joined(label or msg("The plan"), curve.answer, by=": "))
    if first.guide:
        handles.append(axes.axvline(first.guide[0], **canvas.GUIDE))
        labels.append(first.guide[1])
    axes.set_xlim(0 if first.across.from_zero else None, first.across.most)
    axes.set_ylim(0, first.up.most)
    axes.grid(axis="y", color=canvas.PALE)
    axes.locator_params(axis="x", nbins=6)
    for axis, scale in ((axes.xaxis, first.across), (axes.yaxis, first.up)):
        (canvas.percent_ticks if scale.is_share else canvas.plain_ticks)(axis)
    canvas.name_axes(axes, first.across.label, first.up.label)
    canvas.legend(figure, handles, labels)
    return figure
