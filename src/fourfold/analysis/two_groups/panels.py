"""Several arrays of people on one denominator: a patient's sheet, or one effect at several baselines."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from fourfold.analysis.two_groups.design import Design
from fourfold.locales import numbers, say
from fourfold.model.message import Text, joined, msg
from fourfold.model.settings import Labels
from fourfold.report.findings import Findings
from fourfold.report.frequencies import adding_up, people, signed_span
from fourfold.report.plot_kinds import Plot, PlotKind

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from fourfold.report.figures.patient_sheet import Panel

MOST_PANELS = 8


def is_unsettled(design: Design, findings: Findings) -> bool:
    gap = findings.estimates[design.difference]
    return gap.lower <= 0 <= gap.upper or findings.has_note("too_sparse")


def side_by_side(
    kind: PlotKind,
    design: Design,
    panels: Sequence[tuple[Text, Findings]],
    labels: Labels,
    size: float | None = None,
    *,
    whole_page: bool = False,
) -> Plot | None:
    risks = [part.estimates[key].value for _, part in panels for key in design.each]
    if design.timed or len(panels) > MOST_PANELS or math.isnan(sum(risks)):
        return None
    gaps = [abs(part.estimates[design.difference].value) for _, part in panels if not is_unsettled(design, part)]
    fits_hundred = size == 100 if size else all(each >= 0.01 for each in [*risks, *(gap / 2 for gap in gaps)] if each)
    draw = _draw_sheet if whole_page else _draw_in_pairs
    return Plot(kind, partial(draw, design, panels, labels, 100 if fits_hundred else 1000))


def _arms(labels: Labels) -> tuple[Text | None, Text | None]:
    """Each arm's name, if it has one."""
    return labels.first or labels.exposed, labels.second or labels.unexposed


def _opening(design: Design, labels: Labels, size: int) -> Text:
    if not design.assigned:
        first, second = design.groups.names(labels)
        sentence = msg(
            "Each picture shows {size} people in the group “{first}”, beside what happens in the group “{second}”."
        )
        return sentence.given(size=numbers.whole(size), first=first, second=second)
    treatment, control = _arms(labels)
    return msg(
        "Each picture shows {size} people who get {treatment} instead of {control}, and what happens to them {period}.",
        size=numbers.whole(size),
        treatment=treatment or msg("the treatment"),
        control=control or msg("the comparison"),
        period=labels.period or msg("over the time of the study"),
    )


def _heading(design: Design, name: Text, part: Findings) -> Text:
    gap = part.estimates[design.difference].value
    if is_unsettled(design, part) or not gap:
        return msg("{outcome}: no clear difference", outcome=name)
    if not design.assigned:
        sentence = msg("{outcome}: more likely") if gap > 0 else msg("{outcome}: less likely")
    elif part.settings.good:
        sentence = msg("{outcome}: more likely (a benefit)") if gap > 0 else msg("{outcome}: less likely (a harm)")
    else:
        sentence = msg("{outcome}: more likely (a harm)") if gap > 0 else msg("{outcome}: less likely (a benefit)")
    return sentence.given(outcome=name)


def _in_words(design: Design, labels: Labels, first: str, second: str) -> Text:
    """The comparison group may have had another treatment, so it is never said to have gone without."""
    if not design.assigned:
        return msg("About {first} have it in this group, and {second} in the other.", first=first, second=second)
    treatment, control = _arms(labels)
    sentence = msg("About {first} have it with {treatment}, and {second} in the comparison group.")
    if control:
        sentence = msg("About {first} have it with {treatment}, and {second} with {control}.")
    return sentence.given(first=first, second=second, treatment=treatment or msg("the treatment"), control=control)


def _panel(design: Design, labels: Labels, name: Text, part: Findings, size: int) -> Panel:
    from fourfold.report.figures import people as icons
    from fourfold.report.figures.patient_sheet import Panel

    p1, p0 = (part.estimates[key].value for key in design.each)
    gap = part.estimates[design.difference]
    first = adding_up(p1, p0, size)
    shares = [min(first, p0), abs(p1 - p0), 1 - max(p1, p0)]
    if design.assigned:
        changed = msg("Fewer with {treatment}: {people}") if p1 < p0 else msg("More with {treatment}: {people}")
        changed = changed.given(treatment=_arms(labels)[0] or msg("the treatment"))
    else:
        changed = msg("Fewer in this group: {people}") if p1 < p0 else msg("More in this group: {people}")
    captions = icons.captioned(
        [msg("Have it either way: {people}"), changed, msg("Do not have it either way: {people}")], shares, size
    )
    if is_unsettled(design, part) and p1 != p0:
        captions[1] = msg("{caption} (may be chance)", caption=captions[1])
    sentence = _in_words(design, labels, people(first * size), people(p0 * size))
    if not math.isnan(gap.lower):
        span = signed_span(gap, lambda x: people(x * size))
        sentence = joined(sentence, msg("The true difference could be {range}.", range=span))
    is_harm = p1 < p0 if part.settings.good else p1 > p0
    looks = [icons.DARK, icons.HARMED if is_harm else icons.HOLLOW, icons.FAINT]
    return Panel(_heading(design, name, part), sentence, icons.whole_counts(shares, size), looks, captions)


def _draw_sheet(design: Design, parts: Sequence[tuple[Text, Findings]], labels: Labels, size: int) -> Figure:
    from fourfold.report.figures.patient_sheet import patient_sheet

    title = msg("What the treatment may mean for you") if design.assigned else msg("What this may mean for you")
    panels = [_panel(design, labels, name, part, size) for name, part in parts]
    return patient_sheet(title, _opening(design, labels, size), panels)


def _folded(panel: Panel) -> list[str]:
    """Its heading, its sentence and its captions, for half a figure's width."""
    from fourfold.report.figures.canvas import folded

    return [
        folded(panel.heading, 38, 2),
        folded(panel.sentence, 42, 6),
        *(folded(each, 38, 3) for each in panel.captions),
    ]


def _draw_panel(axes: Axes, panel: Panel, *, is_small: bool) -> None:
    from fourfold.report.figures import canvas
    from fourfold.report.figures import people as icons

    heading, sentence, *captions = _folded(panel)
    size = sum(panel.counts)
    type_size = 8 if is_small else 9.5
    handles = icons.draw(axes, [count / size for count in panel.counts], panel.looks, size, 0.33 if is_small else 0.5)
    axes.set_title(heading, loc="left", **canvas.lettering(9.5, fontweight="bold"))
    axes.set_box_aspect(0.3 if is_small else 0.4)
    axes.set_anchor("NW")
    box = axes.legend(
        handles,
        ["."] * 3,
        loc="upper left",
        bbox_to_anchor=(0, 0),
        frameon=False,
        borderpad=0,
        borderaxespad=0.4,
        labelspacing=0.35,
        alignment="left",
    )
    box.set_in_layout(False)  # or its width would squeeze the people
    for holder, text in zip(box.get_texts(), captions, strict=True):
        holder.set(text=text, **canvas.lettering(type_size))
    box.set_title(sentence)
    box.get_title().set(**canvas.lettering(type_size))


def _draw_in_pairs(design: Design, parts: Sequence[tuple[Text, Findings]], labels: Labels, size: int) -> Figure:
    from fourfold.report.figures import canvas
    from fourfold.report.figures.patient_sheet import described

    panels = [_panel(design, labels, name, part, size) for name, part in parts]
    rows = math.ceil(len(panels) / 2)
    opening = _opening(design, labels, size)
    is_small = rows > 3
    lines = max(sum(text.count("\n") + 1 for text in _folded(panel)) for panel in panels)
    height = 1.4 + 0.15 * lines if is_small else 1.7 + 0.19 * lines
    figure, first = canvas.page(opening, 0.5 + height * rows)
    first.remove()
    for place, panel in enumerate(panels, start=1):
        _draw_panel(figure.add_subplot(rows, 2, place), panel, is_small=is_small)
    figure.set_label(say(joined(opening, *map(described, panels))))
    return figure
