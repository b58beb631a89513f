"""What the rows of a file say about person-time that its totals do not."""

from collections.abc import Iterator

import numpy as np

from fourfold.analysis.two_groups.comparison import People
from fourfold.data.columns.records import Records
from fourfold.locales import numbers
from fourfold.model.arrays import Floats
from fourfold.model.message import later, msg
from fourfold.model.remark import Remark, caution
from fourfold.stats import dispersion
from fourfold.stats.arrays import sums_by

_FEWEST_ROWS = 20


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


def dispersion_notes(records: Records, expected: Floats, fitted: int | None = None) -> Iterator[Remark]:
    """`fitted` is how many terms gave the `expected` events, if not one for each group and stratum."""
    rows, each = records.frequency.sum(), records.outcome / records.frequency
    fitted = fitted or 2 * (len(records.strata.names) if records.strata else 1)
    if rows - fitted < _FEWEST_ROWS or each.max() < 2:
        return
    ratio, z = dispersion.excess_variance(each, expected / records.frequency, records.frequency, fitted)
    if ratio > 1.5 and z > 3:
        yield caution(
            "overdispersed",
            msg(
                "The numbers of events vary {ratio} times as much from row to row as independent events would.",
                ratio=later(numbers.significant, ratio, 2),
            ),
            msg(
                "So the limits are too narrow and the p-value too small, as when some people have attack after attack."
            ),
            msg(
                "Limits that allow for that need `robust`. If the rows are years or age groups, name those in `strata`."
            ),
        )
