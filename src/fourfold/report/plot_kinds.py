"""What a figure is before it is drawn."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from fourfold.model.message import Message, Text, msg
from fourfold.model.values import Estimate

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class PlotKind(NamedTuple):
    """`name` is what users ask for."""

    name: str
    label: Message


class Plot(NamedTuple):
    kind: PlotKind
    draw: Callable[[], Figure]


class PlotRow(NamedTuple):
    label: Text
    estimate: Estimate[float]
    text: Text
    stands_out: bool = False


ROC = PlotKind("roc", msg("ROC curve"))
