"""The table of risk factors, as the rows of a forest plot."""

from collections.abc import Mapping, Sequence

from fourfold.locales import numbers
from fourfold.model.measures import MEASURES
from fourfold.model.message import msg
from fourfold.regression.families import Family
from fourfold.report import forest_rows
from fourfold.report.findings import Findings
from fourfold.report.plot_kinds import Cell, PlotRow
from fourfold.report.plots import MOST_ROWS
from fourfold.studies.risk_factors.rows import Described, LevelCounts, LevelMean


def _counts(family: Family, level: LevelCounts | LevelMean, *, by_outcome: bool) -> list[Cell]:
    if isinstance(level, LevelMean):
        return [Cell(msg("People"), numbers.whole(level.size))]
    return forest_rows.level_cells(level.cases, level.size, timed=family.timed, by_outcome=by_outcome)


def factor_rows(
    factors: Sequence[Described], parts: Mapping[str, Findings], family: Family, *, by_outcome: bool
) -> list[PlotRow]:
    """A number has one row. A category has a heading, its reference and its other levels."""
    rows: list[PlotRow] = []
    room = MOST_ROWS
    for described in factors:
        factor = described.factor
        own = described.parts_in(parts)[:room]
        if not own:
            break
        room -= len(own)
        p = forest_rows.p_cell("p", own[0], factor.test)
        if not factor.levels:
            rows.append(forest_rows.row_of(described.title, own[0], own[0].main)._replace(p=p))
            continue
        reference, *names = factor.levels
        first, *counts = (_counts(family, level, by_outcome=by_outcome) for level in described.levels)
        levels = [
            forest_rows.row_of(name, part, part.main)._replace(counts=cells)
            for name, part, cells in zip(names, own, counts, strict=False)
        ]
        null = MEASURES[family.ratio].null or 0.0
        levels.insert(0, forest_rows.reference_row(reference, null, first))
        rows += forest_rows.under(described.title, [levels[each] for each in described.order if each < len(levels)], p)
    return rows
