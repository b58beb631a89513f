"""CDC WONDER's exports: a table with its totals marked in a column of notes, and then a long footer.

People save them again from a spreadsheet, with another separator or as a workbook, and often without the footer.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import islice, takewhile
from typing import Any

from fourfold.data.sources.decoding import TextFile
from fourfold.data.sources.delimited import parsed
from fourfold.data.sources.grid import LINES, GridSource
from fourfold.data.sources.lines import is_filled
from fourfold.data.sources.source import SAMPLE_ROWS, Row, Wanted
from fourfold.model.message import msg, plural
from fourfold.model.remark import Remark

_HEADER = re.compile(r'"?Notes"?([\t,;])')
_FOOTER = re.compile(r'"?---"?[\s,;]*')
_WITHHELD = re.compile(r"Suppressed|(.* \()?Unreliable\)?")
_COUNTS = ("Deaths", "Births", "Population", "Count", "Cases")


def _is_footer(row: Row) -> bool:
    return bool(row) and str(row[0]).strip() == "---"


def is_wonder_table(rows: Sequence[Row]) -> bool:
    """Without its footer, one is known by its names, and by notes that only ever say Total."""
    if not rows or not rows[0] or rows[0][0] != "Notes":
        return False
    if any(_is_footer(row) and not any(map(is_filled, row[1:])) for row in rows):
        return True
    notes = {row[0] for row in rows[1:] if row and is_filled(row[0])}
    has_codes = any(f"{name} Code" in rows[0] for name in rows[0])
    return notes <= {"Total"} and has_codes and any(name in rows[0] for name in _COUNTS)


def is_wonder(first: str, file: TextFile) -> bool:
    if not (found := _HEADER.match(first)):
        return False
    start = [row for _, row in islice(parsed(file.lines(), found[1], strict=False), SAMPLE_ROWS) if row]
    return is_wonder_table(start) or any(map(_FOOTER.fullmatch, file.lines()))


def only_data(rows: Iterable[Row]) -> tuple[list[list[Any]], list[Remark]]:
    """The rows above the footer, with totals and withheld values blank, and the notes that say so."""
    table = [
        [""] * len(row) if row and row[0] == "Total" else row
        for row in takewhile(lambda row: not _is_footer(row), rows)
    ]
    notes = [Remark("footnote_row", msg("This is an export from CDC WONDER. Its totals and footer were left out."))]
    if suppressed := sum("Suppressed" in row for row in table):
        text = plural(
            "{count:,} row has Suppressed values, which are missing. Those are the smallest counts, so rates "
            "without them may be too high.",
            "{count:,} rows have Suppressed values, which are missing. Those are the smallest counts, so rates "
            "without them may be too high.",
            suppressed,
        )
        notes.append(Remark("suppressed", text))
    return [["" if _WITHHELD.fullmatch(str(cell)) else cell for cell in row] for row in table], notes


class WonderSource(GridSource):
    def __init__(self, file: TextFile, wanted: Wanted) -> None:
        lines = list(takewhile(lambda line: not _FOOTER.fullmatch(line), file.lines()))
        delimiter = next(found[1] for line in lines if (found := _HEADER.match(line.strip())))
        self.decimal = None if delimiter == ";" else "."
        every = list(parsed(lines, delimiter, strict=True))
        rows, notes = only_data(row for _, row in every)
        table = [(number, row) for (number, _), row in zip(every, rows, strict=False) if any(row)]
        super().__init__(lambda: table, wanted, LINES, file.notes)
        self.notes += notes
