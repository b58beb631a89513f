"""A measurement in a table's cells, such as "54.4 (47.2–59.0)". Every table of one report shows it alike."""

import math
from collections.abc import Mapping, Sequence

from fourfold.analysis.measurements import QUARTILE_KEYS, decimals_for_spread, with_range
from fourfold.locales import numbers
from fourfold.model.message import msg
from fourfold.model.values import Estimate
from fourfold.stats.interval import Interval

NOTHING = "-"
STATISTICS = {"mean": msg("mean (SD)"), "median": msg("median (Q1–Q3)"), "range": msg("range")}

Summaries = Mapping[str, Estimate[float] | Interval]  # as `Measured.summaries` has them


def _decimals(cells: Sequence[Summaries], statistic: str) -> int:
    whole = {key: float(each.value) for key, each in cells[0].items()}
    if statistic == "mean":
        return decimals_for_spread(whole["sd"], whole["mean"])
    quartiles = (float(cell[key].value) for cell in cells for key in QUARTILE_KEYS)
    if all(each.is_integer() or math.isnan(each) for each in quartiles):
        return 0
    return decimals_for_spread(whole["upper_quartile"] - whole["lower_quartile"] or whole["sd"], whole["median"])


def _cell(summaries: Summaries, statistic: str, decimals: int) -> str:
    found = {key: float(each.value) for key, each in summaries.items()}
    if not found["n"]:
        return NOTHING
    if statistic == "median":
        low, middle, high = (found[key] for key in QUARTILE_KEYS)
        return with_range(middle, low, high, decimals)
    if statistic == "range":
        return numbers.span(found["minimum"], found["maximum"], numbers.trimmed)
    sd = NOTHING if math.isnan(found["sd"]) else numbers.fixed(found["sd"], decimals)
    return f"{numbers.fixed(found['mean'], decimals)} ({sd})"


def summary_cells(cells: Sequence[Summaries], statistic: str) -> list[str]:
    """The first of the `cells` is everyone's, and settles the decimals."""
    decimals = _decimals(cells, statistic)
    return [_cell(each, statistic, decimals) for each in cells]
