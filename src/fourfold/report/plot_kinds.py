"""What a figure is before it is drawn."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from fourfold.model.message import Message, Text, msg
from fourfold.model.values import Estimate

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class PlotKind(NamedTuple):
    """`name` is what users ask for. A kind that teaches or explains, and that no paper prints, is not `in_papers`."""

    name: str
    label: Message
    in_papers: bool = True


class Plot(NamedTuple):
    """`earns_place` says whether a paper would print this one, where its kind does not settle that."""

    kind: PlotKind
    draw: Callable[[], Figure]
    earns_place: Callable[[], bool] | None = None

    @property
    def in_papers(self) -> bool:
        return self.earns_place() if self.earns_place else self.kind.in_papers


class PlotRow(NamedTuple):
    label: Text
    estimate: Estimate[float]
    text: Text
    stands_out: bool = False


ROC = PlotKind("roc", msg("ROC curve"))
