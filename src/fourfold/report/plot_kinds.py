"""What a figure is before it is drawn."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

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


class Cell(NamedTuple):
    """A row's entry in a column beside a plot. Where rows differ in their `head`, the column has the `usual_head`."""

    head: Text
    text: Text
    usual_head: Text = ""
    unit: Text = ""


class PlotRow(NamedTuple):
    """`favoured` says which arm of a trial does better on the left of no effect, and which on its right."""

    label: Text
    estimate: Estimate[float]
    text: Text
    stands_out: bool = False
    counts: Sequence[Cell] = ()
    p: Cell | None = None
    favoured: tuple[Text, Text] | None = None
    role: Literal["estimate", "reference", "heading"] = "estimate"
    is_indented: bool = False


ROC = PlotKind("roc", msg("ROC curve"))
