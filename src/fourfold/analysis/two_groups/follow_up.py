"""What the rows of a file say about person-time that its totals do not."""

import numpy as np

from fourfold.analysis.two_groups.comparison import People
from fourfold.data.columns.records import Records
from fourfold.model.arrays import Floats, Indices
from fourfold.stats.arrays import sums_by


def expected_in_cells(records: Records, cells: Indices) -> Floats:
    """Each entry's events at the rate of its own cell."""
    rates = np.nan_to_num(sums_by(cells, records.outcome) / sums_by(cells, records.time))
    expected: Floats = rates[cells] * records.time
    return expected


def expected_events(records: Records) -> Floats:
    """Each entry's events at the rate of its own group and stratum."""
    strata = records.strata.codes if records.strata else 0
    return expected_in_cells(records, (records.exposure + 2 * strata).astype(np.intp))


def people_followed(records: Records, expected: Floats) -> People | None:
    if not records.rows_are_people:
        return None
    cases = ((records.outcome > 0) & (records.exposure == side) for side in (1, 0))
    overlap = sum(expected[each].sum() / records.outcome[each].sum() ** 2 for each in cases)
    return People(records.frequency.sum(), overlap)
