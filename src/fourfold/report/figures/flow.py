"""Who was analysed, as a flow chart: the rows down the middle, and those that were left out to the right."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from fourfold.locales import numbers
from fourfold.model.flow import Flow, FlowGroup, Loss
from fourfold.model.message import Message, Text, joined, listed, msg, plural
from fourfold.report.figures import canvas

# In inches.
_WIDTH, _LINE, _PADDING, _GAP = 6.8, 0.175, 0.09, 0.26
_MAIN, _ASIDE = (0.25, 2.65), (2.85, 6.75)
_LETTER, _BOLD_LETTER = 0.073, 0.083
_MOST_SIDE_BY_SIDE, _MOST_ITEMS = 4, 20
_STEM = sum(_MAIN) / 2


class _Box(NamedTuple):
    left: float
    right: float
    top: float
    heading: list[str]
    lines: list[str]
    is_aside: bool = False

    @property
    def bottom(self) -> float:
        return self.top + _LINE * (len(self.heading) + len(self.lines)) + 2 * _PADDING


def _box(
    span: tuple[float, float], top: float, heading: Text, items: Sequence[Text], *, is_aside: bool = False
) -> _Box:
    """One that is aside has its items as a list."""
    room = span[1] - span[0] - 2 * _PADDING
    if len(items) > _MOST_ITEMS:
        items = [*items[: _MOST_ITEMS - 1], plural("{count:,} more", "{count:,} more", len(items) - _MOST_ITEMS + 1)]
    lines: list[str] = []
    for item in items:
        first, *rest = canvas.folded(item, int(room / _LETTER) - 2 * is_aside, 6).split("\n")
        lines += [f"• {first}", *(f"   {each}" for each in rest)] if is_aside else [first, *rest]
    return _Box(*span, top, canvas.folded(heading, int(room / _BOLD_LETTER), 6).split("\n"), lines, is_aside)


def _rows(count: int) -> Message:
    return plural("{count:,} row", "{count:,} rows", count)


def _people(count: int) -> Message:
    return plural("{count:,} person", "{count:,} people", count)


def _size(flow: Flow, count: int) -> Text:
    """Rows are called that only where they are not the people."""
    are_people = all(each.people is None for each in (flow, *(branch for _, branch in flow.branches)))
    return f"n = {numbers.whole(count)}" if are_people else _rows(count)


def _sizes(flow: Flow, group: FlowGroup) -> list[Text]:
    size = _size(flow, group.size) if flow.people is None else _people(group.size)
    return [size] if group.cases is None else [size, msg("{count:,} with the outcome", count=group.cases)]


def _branches(flow: Flow) -> list[Text]:
    """Those that left out the same rows share a line."""
    alike: dict[tuple[int, Loss], list[Text]] = {}
    for name, each in flow.branches:
        alike.setdefault((each.used, each.dropped), []).append(name)
    lines: list[Text] = []
    for (used, dropped), names in alike.items():
        lost = msg("left out: {reasons}", reasons=listed(dropped.reasons)) if dropped.rows else None
        lines.append(joined(listed(names, most=20), joined(_size(flow, used), lost, by="; "), by=": "))
    return lines


class _Chart:
    """Boxes, and lines of which each ends in an arrow."""

    def __init__(self, flow: Flow) -> None:
        self._flow = flow
        self.boxes = [_box(_MAIN, 0.02, msg("In the data"), [_size(flow, flow.eligible + flow.excluded.rows)])]
        self.arrows: list[list[tuple[float, float]]] = []
        analysed = [_size(flow, flow.used), *([] if flow.people is None else [_people(flow.people)])]
        if flow.excluded.rows and (flow.dropped.rows or flow.branches):
            self._stage(msg("Excluded"), flow.excluded, msg("Eligible"), [_size(flow, flow.eligible)])
        if flow.branches:
            self._list(msg("Analysed"), _branches(flow))
            return
        if flow.dropped.rows:
            self._stage(msg("Left out of the analysis"), flow.dropped, msg("Analysed"), analysed)
        else:
            self._stage(msg("Excluded"), flow.excluded, msg("Analysed"), analysed)
        if len(flow.groups) > _MOST_SIDE_BY_SIDE:
            lines = [joined(each.name, joined(*_sizes(flow, each), by="; "), by=": ") for each in flow.groups]
            self._list(msg("Groups"), lines)
        elif flow.groups:
            self._side_by_side(flow)

    def _stage(self, lost: Text, loss: Loss, heading: Text, items: Sequence[Text]) -> None:
        start = bottom = self.boxes[-1].bottom
        if loss.rows:
            aside = _box(
                _ASIDE,
                start + _GAP / 3,
                joined(lost, _size(self._flow, loss.rows), by=": "),
                loss.reasons,
                is_aside=True,
            )
            middle = (aside.top + aside.bottom) / 2
            self.boxes.append(aside)
            self.arrows.append([(_STEM, middle), (aside.left, middle)])
            bottom = aside.bottom - _GAP * 2 / 3
        self.boxes.append(_box(_MAIN, bottom + _GAP, heading, items))
        self.arrows.append([(_STEM, start), (_STEM, bottom + _GAP)])

    def _list(self, heading: Text, items: Sequence[Text]) -> None:
        start = self.boxes[-1].bottom
        self.boxes.append(_box((_MAIN[0], _ASIDE[1]), start + _GAP, heading, items, is_aside=True))
        self.arrows.append([(_STEM, start), (_STEM, start + _GAP)])

    def _side_by_side(self, flow: Flow) -> None:
        start = self.boxes[-1].bottom
        space = 0.16
        width = min((_ASIDE[1] - _MAIN[0] + space) / len(flow.groups) - space, _MAIN[1] - _MAIN[0])
        top = start + 1.6 * _GAP
        for place, group in enumerate(flow.groups):
            left = _MAIN[0] + place * (width + space)
            self.boxes.append(_box((left, left + width), top, group.name, _sizes(flow, group)))
            centre, fork = left + width / 2, start + 0.7 * _GAP
            self.arrows.append([(_STEM, start), (_STEM, fork), (centre, fork), (centre, top)])


def flow_chart(flow: Flow) -> Figure:
    chart = _Chart(flow)
    height = max(box.bottom for box in chart.boxes) + 0.02
    words = (" ".join([*box.heading, *box.lines]).replace("• ", "") for box in chart.boxes)
    figure, axes = canvas.page(msg("Flow of participants"), height + 0.5, joined(*words, by=". "))
    axes.set(xlim=(0, _WIDTH), ylim=(height, 0))
    axes.set_axis_off()
    for box in chart.boxes:
        size = box.right - box.left, box.bottom - box.top
        colour = "white" if box.is_aside else "#e8f2f9"
        axes.add_patch(Rectangle((box.left, box.top), *size, facecolor=colour, edgecolor=canvas.GREY, linewidth=0.9))
        x, side = (box.left + _PADDING, "left") if box.is_aside else ((box.left + box.right) / 2, "center")
        for place, line in enumerate([*box.heading, *box.lines]):
            weight = "bold" if place < len(box.heading) else "normal"
            y = box.top + _PADDING + _LINE * (place + 0.75)
            axes.text(x, y, line, ha=side, va="baseline", **canvas.lettering(fontweight=weight))
    for *path, end in chart.arrows:
        axes.plot(*zip(*path, strict=True), color=canvas.INK, linewidth=0.9)
        style = {"arrowstyle": "-|>", "color": canvas.INK, "linewidth": 0.9, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", end, path[-1], arrowprops=style)
    return figure
