"""Findings as CSV: any cautions first, then a row for each estimate, test, count and note."""

import csv
import io
from collections.abc import Iterator
from typing import Any

from fourfold.locales import say
from fourfold.model.message import msg
from fourfold.model.remark import Remark
from fourfold.report import records
from fourfold.report.findings import Findings


def _note(part: str, note: Remark) -> dict[str, Any]:
    text = msg("Caution: {text}", text=note.text) if note.is_caution else note.text
    return {"part": part, "measure": "note", "note": records.inert(say(text))}


def _bins(part: str, findings: Findings) -> Iterator[dict[str, Any]]:
    """A bin is named by its start, and a group's share of it by the group too."""
    for each in records.bins_of(findings):
        name = f"{part}: {each.start}" if part else str(each.start)
        yield {"part": name, "measure": "cases", "value": each.cases}
        for group, cases in each.groups.items():
            yield {"part": f"{name}: {group}", "measure": "cases", "value": cases}


def _rows(findings: Findings) -> Iterator[dict[str, Any]]:
    for part, each in records.walk(findings):
        yield from (_note(part, note) for note in each.cautions)
        yield from records.own_rows(part, each)
        for key, count in records.counts(each).items():
            if count is not None:
                yield {"part": part, "measure": key, "value": count}
        yield from _bins(part, each)
        yield from (_note(part, note) for note in each.notes if not note.is_caution)


def write(findings: Findings) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, [*records.ROW_COLUMNS, "note"], lineterminator="\n")
    writer.writeheader()
    writer.writerows({**records.strict(row), "part": records.inert(row["part"])} for row in _rows(findings))
    return text.getvalue()
