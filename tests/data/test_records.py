from dataclasses import replace

import pandas as pd

from fourfold.data.columns.request import read_request
from fourfold.data.columns.to_records import read_records
from fourfold.data.parsing.selection import select
from fourfold.data.sources import open_source
from fourfold.locales import say


def test_several_outcomes_and_exposures_share_their_complete_rows():
    frame = pd.DataFrame(
        {
            "ill": [1, 1, 0, 0, 1, 0],
            "died": [1, 0, 0, 0, None, 0],
            "cake": ["y", "n", "y", "n", "y", "n"],
            "age": [70, 20, 30, 80, 90, None],
        }
    )
    with open_source(frame) as source:
        request = read_request(source, {"outcome": ["ill", "died"]}, single=(), survey=(), measured=(), sums_time=False)
        exposures = [select(source.columns, each, "exposure") for each in ("cake", "age>=65")]
        records = read_records(request, exposures, source.tally([request.keys(*exposures)])[0])
    assert (records.account.used, records.account.dropped) == (4, 2)
    first, second = (replace(records, outcomes=[records.outcomes[i]], exposures=[records.exposures[i]]) for i in (0, 1))
    assert first.counts().at(0) == (1, 2, 1, 2)
    assert second.counts().at(0) == (1, 2, 0, 2)
    assert say(second.labels.unexposed) == "age < 65"
