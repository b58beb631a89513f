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
from fourfold.report.frequencies import people, signed_span
from fourfold.report.plot_kinds import Plot, PlotKind

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_PANELS = 8
_PAGE = 7.5, 10.3  # inches, which fit both A4 and Letter inside their margins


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
    gaps = [abs(part.estimates[design.difference].value) for _, part in panels]
    fits_hundred = size == 100 if size else all(each >= 0.01 for each in [*risks, *(gap / 2 for gap in gaps)] if each)
    return Plot(kind, partial(_draw, design, panels, labels, 100 if fits_hundred else 1000, whole_page=whole_page))


def _opening(design: Design, labels: Labels, size: int) -> Text:
    if not design.assigned:
        first, second = design.groups.names(labels)
        sentence = msg(
            "Each picture shows {size} people in the group “{first}”, beside what happens in the group “{second}”."
        )
        return sentence.given(size=numbers.whole(size), first=first, second=second)
    return msg(
        "Each picture shows {size} people who get {treatment} instead of {control}, and what happens to them {period}.",
        size=numbers.whole(size),
        treatment=labels.first or labels.exposed or msg("the treatment"),
        control=labels.second or labels.unexposed or msg("the comparison"),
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


def _panel(axes: Axes, design: Design, name: Text, part: Findings, size: int, *, scale: float, width: int) -> Text:
    from fourfold.report.figures import canvas
    from fourfold.report.figures import people as icons

    (p1, p0), gap = (part.estimates[key].value for key in design.each), part.estimates[design.difference]
    shares = [min(p1, p0), abs(p1 - p0), 1 - max(p1, p0)]
    # Two rounded parts need not add up to the rounded baseline, which the reader knows.
    if p1 < p0 and (staying := math.floor(p0 * size + 0.5) - math.floor((p0 - p1) * size + 0.5)):
        shares[0] = staying / size
    if design.assigned:
        changed = msg("Fewer with treatment: {people}") if p1 < p0 else msg("More with treatment: {people}")
    else:
        changed = msg("Fewer in this group: {people}") if p1 < p0 else msg("More in this group: {people}")
    captions = icons.captioned(
        [msg("Have it either way: {people}"), changed, msg("Do not have it either way: {people}")], shares, size
    )
    if is_unsettled(design, part) and p1 != p0:
        captions[1] = msg("{caption} (may be chance)", caption=captions[1])
    handles = icons.draw(
        axes, shares, [icons.DARK, icons.HOLLOW if p1 < p0 else icons.HARMED, icons.FAINT], size, scale
    )
    heading, type_size = _heading(design, name, part), 9.5 if scale > 0.4 else 8
    axes.set_title(
        canvas.folded(heading, width - 1, 2),
        loc="left",
        **canvas.lettering(9.5 if width < 50 else 11, fontweight="bold"),
    )
    axes.set_box_aspect(0.4 if scale > 0.4 else 0.3)
    anyway, changing, _ = icons.whole_counts(shares, size)
    counts = {"first": anyway + changing * (p1 > p0), "second": anyway + changing * (p1 < p0)}
    said = (
        msg("About {first:,} have it with the treatment, and {second:,} without.")
        if design.assigned
        else msg("About {first:,} have it in this group, and {second:,} in the other.")
    )
    doubt: Text = said.given(**counts)
    if not math.isnan(gap.lower):
        doubt = joined(
            doubt, msg("The true difference could be {range}.", range=signed_span(gap, lambda x: people(x * size)))
        )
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
    for holder, text in zip(box.get_texts(), captions, strict=True):
        holder.set(text=canvas.folded(text, width, 2), **canvas.lettering(type_size))
    box.set_title(canvas.folded(doubt, width + 6, 3))
    box.get_title().set(**canvas.lettering(type_size))
    return joined(heading, *captions, doubt, by="; ")


def _draw(
    design: Design, panels: Sequence[tuple[Text, Findings]], labels: Labels, size: int, *, whole_page: bool
) -> Figure:
    from fourfold.report.figures import canvas

    columns = 1 if len(panels) <= 2 and whole_page else 2
    rows, opening = math.ceil(len(panels) / columns), _opening(design, labels, size)
    title = msg("What the treatment may mean for you") if design.assigned else msg("What this may mean for you")
    figure, first = canvas.page(title if whole_page else opening, 0.6 + 2.9 * rows)
    first.remove()
    if whole_page:
        figure.set_size_inches(_PAGE[0], min(_PAGE[1], 1.9 + rows * (4.3 if columns == 1 else 2.8)))
        figure.texts[0].set_fontsize(15)
    cells = figure.add_gridspec(rows + whole_page, columns, height_ratios=[*[1e-3] * whole_page, *[1] * rows])
    if whole_page:
        above = figure.add_subplot(cells[0, :])
        above.set_axis_off()
        above.set_title(canvas.folded(opening, 88, 4), loc="left", **canvas.lettering(11))
        footer = msg("These numbers are estimates from research. Nobody can tell which of these people you would be.")
        figure.supxlabel(canvas.folded(footer, 100, 2), x=0.015, ha="left", **canvas.lettering(9.5))
    scale = 1.0 if columns == 1 else 0.5 if rows < 4 else 0.33
    described = [
        _panel(
            figure.add_subplot(cells[place // columns + whole_page, place % columns]),
            design,
            name,
            part,
            size,
            scale=scale,
            width=84 // columns,
        )
        for place, (name, part) in enumerate(panels)
    ]
    for axes in figure.axes:
        axes.set_anchor("NW")
    figure.set_label(say(joined(opening, *described)))
    return figure
