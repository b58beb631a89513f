"""What the rows of a file say about person-time that its totals do not."""

import numpy as np

from fourfold.analysis.two_groups.comparison import People
from fourfold.data.columns.records import Records
from fourfold.model.arrays import Floats
from fourfold.stats.arrays import sums_by


def expected_events(records: Records) -> Floats:
    """Each entry's events at the rate of its own group and stratum."""
    cell = (records.exposure + 2 * (records.strata.codes if records.strata else 0)).astype(np.intp)
    expected: Floats = np.nan_to_num(sums_by(cell, records.outcome) / sums_by(cell, records.time))[cell] * records.time
    return expected


def people_followed(records: Records, expected: Floats) -> People | None:
    if not records.rows_are_people:
        return None
    cases = ((records.outcome > 0) & (records.exposure == side) for side in (1, 0))
    return People(
        records.frequency.sum(), sum(expected[each].sum() / records.outcome[each].sum() ** 2 for each in cases)
    )
