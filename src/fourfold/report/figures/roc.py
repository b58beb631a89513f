"""The ROC curve."""

from matplotlib.figure import Figure

from fourfold.model.arrays import Floats
from fourfold.model.message import Text, msg
from fourfold.report.figures import canvas


def roc_curve(auc: Text, curve: tuple[Floats, Floats]) -> Figure:
    """`curve` has the shares of the controls, and of the cases, at or above each threshold."""
    figure, axes = canvas.page(msg("ROC curve: AUC {auc}", auc=auc), 4.9)
    figure.set_figwidth(5.2)
    axes.plot([0, 1], [0, 1], **canvas.GUIDE)
    axes.plot(*curve, color=canvas.BLUE, linewidth=1.8, clip_on=False)
    axes.set(xlim=(0, 1), ylim=(0, 1))
    canvas.percent_ticks(axes.xaxis)
    canvas.percent_ticks(axes.yaxis)
    canvas.name_axes(
        axes, msg("Controls at or above a threshold (1 - specificity)"), msg("Cases at or above it (sensitivity)")
    )
    return figure
