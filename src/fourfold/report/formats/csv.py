"""Findings as CSV, with a row for each estimate, test, count and note."""

import csv
import io
from collections.abc import Iterator
from typing import Any

from fourfold.report import records
from fourfold.report.findings import Findings


def _rows(findings: Findings) -> Iterator[dict[str, Any]]:
    for part, each in records.walk(findings):
        yield from records.own_rows(part, each)
        for key, count in records.counts(each).items():
            if count is not None:
                yield {"part": part, "measure": key, "value": count}
        for note in each.notes:
            yield {"part": part, "measure": "note", "note": records.inert(records.worded(note).text)}


def write(findings: Findings) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, [*records.ROW_COLUMNS, "note"], lineterminator="\n")
    writer.writeheader()
    writer.writerows({**records.strict(row), "part": records.inert(row["part"])} for row in _rows(findings))
    return text.getvalue()
