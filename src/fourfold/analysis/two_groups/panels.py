"""Several arrays of people on one denominator: a patient's sheet, or one effect at several baselines."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from fourfold.analysis.two_groups.design import Design
from fourfold.locales import numbers
from fourfold.model.message import Text, joined, msg
from fourfold.model.settings import Labels
from fourfold.report.findings import Findings
from fourfold.report.frequencies import adding_up, people, signed_span
from fourfold.report.plot_kinds import Plot, PlotKind

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fourfold.report.figures.panels import Panel

MOST_PANELS = 8


def may_be_chance(design: Design, findings: Findings) -> bool:
    gap = findings.estimates[design.difference]
    return gap.lower <= 0 <= gap.upper or findings.has_note("too_sparse")


def lacks_interval(design: Design, findings: Findings) -> bool:
    """Such a difference may be chance too, and must never read as surer than one whose interval says so."""
    gap = findings.estimates[design.difference]
    return math.isnan(gap.lower) and not math.isnan(gap.value)


def _needs_a_thousand(design: Design, part: Findings) -> bool:
    """Among 100 people, every figure should come to one person, and a clear difference to two."""
    gap = part.estimates[design.difference]
    figures = [*(part.estimates[key].value for key in design.group_keys), gap.value, gap.lower, gap.upper]
    is_faint = 0 < abs(gap.value) < 0.02 and not may_be_chance(design, part)
    return is_faint or any(0 < abs(each) < 0.0095 for each in figures)


def side_by_side(
    kind: PlotKind,
    design: Design,
    panels: Sequence[tuple[Text, Findings]],
    labels: Labels,
    size: float | None = None,
    *,
    whole_page: bool = False,
) -> Plot | None:
    risks = [part.estimates[key].value for _, part in panels for key in design.group_keys]
    if design.timed or len(panels) > MOST_PANELS or math.isnan(sum(risks)):
        return None
    if not size:
        size = 1000 if any(_needs_a_thousand(design, part) for _, part in panels) else 100
    draw = _draw_sheet if whole_page else _draw_in_pairs
    return Plot(kind, partial(draw, design, panels, labels, 100 if size == 100 else 1000))


def _arms(labels: Labels) -> tuple[Text | None, Text | None]:
    """Each arm's name, if it has one."""
    return labels.first or labels.exposed, labels.second or labels.unexposed


def _opening(design: Design, labels: Labels, size: int) -> Text:
    if not design.is_randomised:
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
    if may_be_chance(design, part) or not gap:
        return msg("{outcome}: no clear difference", outcome=name)
    if lacks_interval(design, part):
        sentence = msg("{outcome}: may be more likely") if gap > 0 else msg("{outcome}: may be less likely")
    elif not design.is_randomised:
        sentence = msg("{outcome}: more likely") if gap > 0 else msg("{outcome}: less likely")
    elif part.settings.good:
        sentence = msg("{outcome}: more likely (a benefit)") if gap > 0 else msg("{outcome}: less likely (a harm)")
    else:
        sentence = msg("{outcome}: more likely (a harm)") if gap > 0 else msg("{outcome}: less likely (a benefit)")
    return sentence.given(outcome=name)


def _in_words(design: Design, labels: Labels, first: str, second: str) -> Text:
    """The comparison group may have had another treatment, so it is never said to have gone without."""
    if not design.is_randomised:
        return msg("It happens to about {first} in this group, and {second} in the other.", first=first, second=second)
    treatment, control = _arms(labels)
    sentence = msg("It happens to about {first} with {treatment}, and {second} in the comparison group.")
    if control:
        sentence = msg("It happens to about {first} with {treatment}, and {second} with {control}.")
    return sentence.given(first=first, second=second, treatment=treatment or msg("the treatment"), control=control)


def _panel(design: Design, labels: Labels, name: Text, part: Findings, size: int) -> Panel:
    from fourfold.report.figures import people as icons
    from fourfold.report.figures.panels import Panel

    p1, p0 = (part.estimates[key].value for key in design.group_keys)
    gap = part.estimates[design.difference]
    first = adding_up(p1, p0, size)
    shares = [min(first, p0), abs(p1 - p0), 1 - max(p1, p0)]
    if design.is_randomised:
        changed = msg("Fewer with {treatment}: {people}") if p1 < p0 else msg("More with {treatment}: {people}")
        changed = changed.given(treatment=_arms(labels)[0] or msg("the treatment"))
    else:
        changed = msg("Fewer in this group: {people}") if p1 < p0 else msg("More in this group: {people}")
    captions = icons.captioned(
        [msg("Happens either way: {people}"), changed, msg("Does not happen either way: {people}")], shares, size
    )
    if (may_be_chance(design, part) or lacks_interval(design, part)) and p1 != p0:
        captions[1] = msg("{caption} (may be chance)", caption=captions[1])
    sentence = _in_words(design, labels, people(first * size), people(p0 * size))
    if lacks_interval(design, part):
        sentence = joined(sentence, msg("It is not known how sure these numbers are."))
    else:
        # A range that spans no difference loses nothing by being widened to whole people.
        least = 1 if gap.lower < 0 < gap.upper else 0
        span = signed_span(gap, lambda x: people(max(x * size, least)))
        sentence = joined(sentence, msg("The true difference could be {range}.", range=span))
    is_harm = p1 < p0 if part.settings.good else p1 > p0
    looks = [icons.DARK, icons.HARMED if is_harm else icons.HOLLOW, icons.FAINT]
    return Panel(_heading(design, name, part), sentence, icons.whole_counts(shares, size), looks, captions)


def _draw_sheet(design: Design, parts: Sequence[tuple[Text, Findings]], labels: Labels, size: int) -> Figure:
    from fourfold.report.figures.patient_sheet import patient_sheet

    title = msg("What the treatment may mean for you") if design.is_randomised else msg("What this may mean for you")
    panels = [_panel(design, labels, name, part, size) for name, part in parts]
    return patient_sheet(title, _opening(design, labels, size), panels)


def _draw_in_pairs(design: Design, parts: Sequence[tuple[Text, Findings]], labels: Labels, size: int) -> Figure:
    from fourfold.report.figures.panels import in_pairs

    return in_pairs(_opening(design, labels, size), [_panel(design, labels, name, part, size) for name, part in parts])
