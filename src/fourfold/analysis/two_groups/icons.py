"""The icon array of two groups' risks."""

import math
from functools import partial
from typing import TYPE_CHECKING

from fourfold.analysis.two_groups.design import Design
from fourfold.locales import numbers
from fourfold.model.message import Text, msg
from fourfold.report.findings import Findings
from fourfold.report.frequencies import more_or_fewer, people, people_unit
from fourfold.report.plot_kinds import Plot
from fourfold.report.plots import ICONS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ICONS = 1000
_FEWEST_WITH_OUTCOME = 1.5  # with fewer among them, the array shows next to nothing


def _risks(design: Design, findings: Findings) -> list[float]:
    return [findings.estimates[key].value for key in design.group_keys if key in findings.estimates]


def icon_array(design: Design, findings: Findings, period: Text = "") -> Plot | None:
    risks = _risks(design, findings)
    if design.timed or not risks or math.isnan(sum(risks)):
        return None
    return Plot(ICONS, partial(_draw, design, findings, period or findings.labels.period))


def icons_and_forest(design: Design, findings: Findings, forest: Plot | None) -> list[Plot | None]:
    """The icon array comes first, unless the outcome is too rare to show in one."""
    icons = icon_array(design, findings)
    is_rare = 0 < max(_risks(design, findings), default=0) * _MOST_ICONS < _FEWEST_WITH_OUTCOME
    return [forest, icons] if is_rare else [icons, forest]


def _draw(design: Design, findings: Findings, period: Text) -> "Figure":
    from fourfold.report.figures import people as icons

    p1, p0 = _risks(design, findings)
    size = int(min(people_unit(p1, p0), _MOST_ICONS))
    title, captions = design.icon_captions(findings, fewer=p1 < p0)
    difference = more_or_fewer(findings.estimates[design.difference], lambda x: people(x * size))
    return icons.array(
        title.given(size=numbers.whole(size), period=period),
        captions,
        [min(p1, p0), abs(p1 - p0), 1 - max(p1, p0)],
        [icons.DARK, icons.HELPED if (p1 < p0) != findings.settings.good else icons.HARMED, icons.FAINT],
        size,
        msg("These are best estimates. The difference: {difference}", difference=difference),
    )
