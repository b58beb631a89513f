"""The rows of a forest plot: estimates with their counts, under the headings of their factors."""

import math
from collections.abc import Iterable, Sequence

from fourfold.locales import numbers
from fourfold.model.message import Text, bracketed, capitalised, msg
from fourfold.model.values import Estimate
from fourfold.report import estimates
from fourfold.report.findings import Findings
from fourfold.report.groups import GroupWords
from fourfold.report.plot_kinds import Cell, PlotRow

_NO_ESTIMATE = Estimate(math.nan, math.nan, math.nan, math.nan, "")


def _events_of(events: float, size: float, *, timed: bool) -> str:
    return f"{numbers.whole(events)}/{numbers.trimmed(size, 4)}" if timed else estimates.counted(events, size)


def _over(*, timed: bool) -> Text:
    return msg("events/time") if timed else msg("events/total")


def group_cells(findings: Findings) -> list[Cell]:
    """Each of two groups' counts, under that group's name."""
    groups = findings.group_counts()
    if groups is None or math.isnan(sum(groups.counts)):
        return []
    x1, n1, x0, n0 = groups.counts
    texts = _events_of(x1, n1, timed=groups.timed), _events_of(x0, n0, timed=groups.timed)
    if groups.by_outcome:
        return [Cell(head, text) for head, text in zip(groups.heads, texts, strict=True)]
    names = GroupWords(groups.heads, groups.heads).names(findings.labels)
    return [
        Cell(name, text, usual_head=head, unit=_over(timed=groups.timed))
        for name, text, head in zip(names, texts, groups.heads, strict=True)
    ]


def level_cells(cases: float, size: float, *, timed: bool, by_outcome: bool) -> list[Cell]:
    """One level's own counts. Of cases and controls, `size` is both together."""
    if by_outcome:
        return [Cell(msg("Cases"), numbers.whole(cases)), Cell(msg("Controls"), numbers.whole(size - cases))]
    return [Cell(capitalised(_over(timed=timed)), _events_of(cases, size, timed=timed))]


def _favoured(findings: Findings) -> tuple[Text, Text] | None:
    """Which arm of a trial does better below no effect, and which above it."""
    if findings.study != "trial":
        return None
    labels = findings.labels
    first, second = (
        msg("Favours {arm}", arm=name) if name else usual
        for name, usual in (
            (labels.first or labels.exposed, msg("Favours treatment")),
            (labels.second or labels.unexposed, msg("Favours control")),
        )
    )
    return (second, first) if findings.settings.good else (first, second)


def estimate_text(findings: Findings, key: str) -> Text:
    if math.isnan(findings.estimates[key].value):
        return msg("Not estimable")
    return bracketed(estimates.row(findings, key).value, estimates.compact_limits(findings, key))


def row_of(label: Text, findings: Findings, key: str, *, stands_out: bool = False) -> PlotRow:
    return PlotRow(
        label,
        findings.estimates[key],
        estimate_text(findings, key),
        stands_out,
        counts=group_cells(findings),
        favoured=_favoured(findings) if findings.measure(key).scale == "ratio" else None,
    )


def reference_row(label: Text, null: float, counts: Sequence[Cell]) -> PlotRow:
    estimate = Estimate(null, math.nan, math.nan, math.nan, "")
    return PlotRow(label, estimate, msg("Reference"), counts=counts, role="reference")


def p_cell(head: Text, findings: Findings, test: str) -> Cell | None:
    """None for a test that could not be done."""
    found = findings.tests.get(test)
    if found is None or math.isnan(found.p):
        return None
    return Cell(head, numbers.p_number(found.p, findings.settings.level))


def under(heading: Text, rows: Iterable[PlotRow], p: Cell | None = None) -> list[PlotRow]:
    """A heading, with the test of its rows taken together, and those rows."""
    return [PlotRow(heading, _NO_ESTIMATE, "", p=p, role="heading"), *(row._replace(is_indented=True) for row in rows)]
