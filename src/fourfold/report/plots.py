"""The figures that several studies have. Matplotlib is loaded only when one is drawn."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from fourfold.errors import InputError
from fourfold.model.flow import Flow
from fourfold.model.measures import Measure
from fourfold.model.message import Text, capitalised, listed, msg
from fourfold.model.user_text import quoted
from fourfold.report import forest_rows
from fourfold.report.findings import Findings, GroupCounts
from fourfold.report.forest_rows import row_of as row_of
from fourfold.report.plot_kinds import Cell, Plot, PlotKind, PlotRow

if TYPE_CHECKING:
    from matplotlib.figure import Figure


MOST_ROWS = 40
_FEWEST_ROWS_IN_PAPERS = 3


ICONS = PlotKind("icons", msg("Icon array"), in_papers=False)
FOREST = PlotKind("forest", msg("Forest plot"))
NNT_SCALE = PlotKind("nnt", msg("NNT scale"), in_papers=False)
RISK_BARS = PlotKind("attributable", msg("Background and added risk"), in_papers=False)
ODDS_AND_RISK = PlotKind("odds-against-risk", msg("Odds ratio against risk ratio"), in_papers=False)
STRENGTH = PlotKind("strength", msg("Scale of strength"), in_papers=False)
FLOW = PlotKind("flow", msg("Who was analysed"), in_papers=False)
P_VALUES = PlotKind("p-value", msg("P-value function"), in_papers=False)


def available(findings: Findings) -> dict[str, Plot]:
    """The natural one first. Any study of a file also has its flow."""
    return {plot.kind.name: plot for plot in (*findings.plots(), _flow(findings.flow)) if plot}


def for_document(findings: Findings) -> Plot | None:
    """The figure that a paper would have for these findings, if it would have one."""
    return next((plot for plot in findings.plots() if plot and plot.in_papers), None)


def featured(plot: Plot | None) -> Plot | None:
    """For a study whose point is this figure, though papers seldom print its kind."""
    return plot._replace(earns_place=lambda: True) if plot else None


def _flow(flow: Flow | None) -> Plot | None:
    if flow is None:
        return None

    def draw() -> Figure:
        from fourfold.report.figures.flow import flow_chart

        return flow_chart(flow)

    return Plot(FLOW, draw)


def chosen(findings: Findings, kind: str | None) -> Plot:
    found = available(findings)
    if not found:
        raise InputError(msg("This result has no figure. Save it as a document instead, such as .html."), "plot")
    if kind is not None and kind not in list(found):
        raise InputError(
            msg(
                "`plot` is {kind}, but this result can be drawn as {kinds}.",
                kind=quoted(kind),
                kinds=listed(found, "or"),
            )
        )
    return found[kind or next(iter(found))]


def forest_of(
    findings: Findings,
    measure: Measure,
    rows: Callable[[], Sequence[PlotRow]],
    *,
    axis: Text = "",
    parts_shown: int | None = None,
    factor: float = 1.0,
) -> Plot:
    """`axis` names what the rows have in common, if they are not all of the `measure`."""

    def draw() -> Figure:
        from fourfold.report.figures.forest_table import forest_plot

        title = findings.document(everything=False).title
        if parts_shown and len(findings.parts) > parts_shown:
            title = msg(
                "{title} (the first {shown} of {count:,})", title=title, shown=parts_shown, count=len(findings.parts)
            )
        return forest_plot(title, rows(), measure, axis or measure.label, findings.settings.level, factor)

    def earns_place() -> bool:
        estimated = [row for row in rows() if row.role == "estimate" and not math.isnan(row.estimate.value)]
        return len(estimated) >= _FEWEST_ROWS_IN_PAPERS

    return Plot(FOREST, draw, earns_place)


def forest_of_measures(findings: Findings, keys: Iterable[str], axis: Text) -> Plot | None:
    measures = [findings.measure(key) for key in dict.fromkeys(keys) if key in findings.estimates]
    if not measures:
        return None
    plot = forest_of(
        findings,
        measures[0],
        lambda: [row_of(each.label, findings, each.key) for each in measures],
        axis=axis if len(measures) > 1 else "",
    )
    # Several measures of one comparison are a table's rows.
    return plot._replace(earns_place=lambda: False)


def forest_of_parts(
    findings: Findings, key: str, last: Sequence[tuple[Text, Findings]] = (), *, names: Callable[[str], Text] = str
) -> Plot:
    """A row for each part, then those in `last`, of which the final one stands out."""

    def rows() -> list[PlotRow]:
        own = [row_of(names(label), findings.parts[label], key) for label in islice(findings.parts, MOST_ROWS)]
        return own + [row_of(label, each, key, stands_out=each is last[-1][1]) for label, each in last]

    first = next(iter(findings.parts.values()), findings)
    axis = adjusted_label(first.measure(key)) if first.crude and not last else ""
    return forest_of(findings, first.measure(key), rows, axis=axis, parts_shown=MOST_ROWS)


def forest_of_levels(findings: Findings, reference: Text) -> Plot | None:
    """Each part compares one level of an exposure with the `reference`."""
    first = next(iter(findings.parts.values()))
    measure = first.measure(first.main)
    common = first.group_counts()
    if common is None:
        return forest(findings)

    def cells(groups: GroupCounts | None, *, of_reference: bool = False) -> list[Cell]:
        assert groups
        x1, n1, x0, n0 = groups.counts
        if groups.by_outcome:
            cases, size = (n1 - x1, n1 - x1 + n0 - x0) if of_reference else (x1, x1 + x0)
        else:
            cases, size = (x0, n0) if of_reference else (x1, n1)
        return forest_rows.level_cells(cases, size, timed=groups.timed, by_outcome=groups.by_outcome)

    def rows() -> list[PlotRow]:
        levels = [forest_rows.reference_row(reference, measure.null or 0.0, cells(common, of_reference=True))]
        for label, part in islice(findings.parts.items(), MOST_ROWS):
            levels.append(row_of(label, part, measure.key)._replace(counts=cells(part.group_counts())))
        heading = findings.origin.exposure if findings.origin else msg("Level")
        return forest_rows.under(heading, levels, forest_rows.p_cell(msg("p for trend"), findings, "trend"))

    return forest_of(
        findings, measure, rows, axis=adjusted_label(measure) if first.crude else "", parts_shown=MOST_ROWS
    )


def adjusted_label(measure: Measure) -> Text:
    return capitalised(msg("Adjusted {ratio}", ratio=measure.name))


def forest(findings: Findings) -> Plot | None:
    """The main measure: in each part if they all have it, else beside the crude one, else beside the odds ratio."""
    first = next(iter(findings.parts.values()), None)
    key = findings.main or (first.main if first else "")
    if not key:
        return None
    if first and all(key in findings.parts[label].estimates for label in islice(findings.parts, MOST_ROWS)):
        return forest_of_parts(findings, key, [(msg("Overall"), findings)] if findings.main else [])
    if findings.crude:
        return forest_of_parts(findings, key, [(msg("Crude"), findings.crude), (msg("Adjusted"), findings)])
    return forest_of_measures(findings, [key, "odds_ratio"], msg("Ratio"))


def risk_bars(findings: Findings, reference: Text, groups: Sequence[tuple[Text, Findings]]) -> Plot | None:
    """Each of the `groups` is compared with the `reference`, by findings that have both risks."""
    keys = "risk_exposed", "risk_unexposed"
    if len(groups) > MOST_ROWS or not all(key in each.estimates for _, each in groups for key in keys):
        return None
    rows = [(name, each.estimates[keys[0]].value, each.estimates[keys[1]].value) for name, each in groups]
    backgrounds = [background for *_, background in rows]
    if not max(backgrounds) - min(backgrounds) < 1e-12 or not sum(risk + rest for _, risk, rest in rows) > 0:
        return None

    def draw() -> Figure:
        from fourfold.report.figures.risks import split_bars

        return split_bars(reference, backgrounds[0], [(name, risk) for name, risk, _ in rows], findings.labels)

    return Plot(RISK_BARS, draw)


def odds_and_risk(findings: Findings, ratio: str, baseline: str) -> Plot | None:
    """For one table, whose findings have these keys."""
    relative, risk, odds = (findings.estimates[key].value for key in (ratio, baseline, "odds_ratio"))

    def draw() -> Figure:
        from fourfold.report.figures.risks import odds_against_risk

        return odds_against_risk(findings.measure(ratio), relative, risk, odds)

    return Plot(ODDS_AND_RISK, draw) if 0 < odds < math.inf and odds != 1 else None


def strength(findings: Findings) -> Plot | None:
    """For a ratio that was observed, and not assigned."""

    def draw() -> Figure:
        from fourfold.report.figures.strength import on_the_scale

        return on_the_scale(findings)

    return Plot(STRENGTH, draw) if 0 < findings.estimates[findings.main].value < math.inf else None


def nnt_scale(findings: Findings, rows: Sequence[tuple[Text, Findings]] = ()) -> Plot | None:
    """The findings' own NNT, or those of the `rows`."""

    def draw() -> Figure:
        from fourfold.report.figures.nnt import through_infinity

        return through_infinity(rows or [(msg("Estimate"), findings)])

    return Plot(NNT_SCALE, draw) if rows or "nnt" in findings.estimates else None
