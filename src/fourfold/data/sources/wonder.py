"""CDC WONDER's exports: a table with its totals marked in a column of notes, and then a long footer.

People save them again from a spreadsheet, with another separator or as a workbook, and often without the footer or
the notes.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import islice, takewhile
from typing import Any

from fourfold.data.parsing.vocabulary import key_of
from fourfold.data.sources.decoding import TextFile
from fourfold.data.sources.delimited import parsed
from fourfold.data.sources.grid import LINES, GridSource
from fourfold.data.sources.lines import is_filled, number_in
from fourfold.data.sources.source import SAMPLE_ROWS, Row, Wanted
from fourfold.model.message import msg, plural
from fourfold.model.remark import Remark

_HEADER = re.compile(r'(?:"?Notes"?|[^\t,;]{1,100}(?=[\t,;].{0,2000} Code\b))([\t,;])')
_FOOTER = re.compile(r'"?---"?[\s,;]*')
_WITHHELD = re.compile(r"Suppressed|(.* \()?Unreliable\)?")
_COUNTS = ("Deaths", "Births", "Count", "Cases", "Population")
_MOST_SUPPRESSED = 9
_MOST_ROWS = 100_000  # that are looked at


def _is_footer(row: Row) -> bool:
    return bool(row) and str(row[0]).strip() == "---"


def _code_places(header: Row) -> list[int]:
    """WONDER gives each thing that it groups by twice, as Year and Year Code. It always has a count too."""
    places = [place for place, name in enumerate(header) if str(name).endswith(" Code") and name[:-5] in header]
    return places if any(name in header for name in _COUNTS) else []


def _uncoded_totals(rows: Sequence[Row]) -> set[int]:
    """Where the notes were deleted, totals are the rows that lack a code, provided that they add up the others."""
    if not (codes := _code_places(rows[0])):
        return set()
    place = next(list(rows[0]).index(name) for name in _COUNTS if name in rows[0])
    whole = {at: row for at, row in enumerate(rows) if at and len(row) == len(rows[0]) and is_filled(row[place])}
    counts = {at: number_in(key_of(row[place])) for at, row in whole.items()}
    uncoded = {at for at, row in whole.items() if not all(is_filled(row[code]) for code in codes)}
    totals = sum(counts[at] or 0 for at in uncoded)
    rest = sum(count or 0 for at, count in counts.items() if at not in uncoded)
    most = rest + _MOST_SUPPRESSED * sum(count is None for count in counts.values())
    adds_up = any(tiers * rest <= totals <= tiers * most for tiers in range(1, len(codes) + 1))
    return uncoded if adds_up and rest and len(whole) - len(uncoded) > 1 else set()


def is_wonder_table(rows: Sequence[Row]) -> bool:
    """Without its footer, one is known by its names, and by notes that only ever say Total or by its totals."""
    if not rows or not rows[0]:
        return False
    if rows[0][0] != "Notes":
        return bool(_uncoded_totals(rows))
    if any(_is_footer(row) and not any(map(is_filled, row[1:])) for row in rows):
        return True
    notes = {row[0] for row in rows[1:] if row and is_filled(row[0])}
    return notes <= {"Total"} and bool(_code_places(rows[0]))


def is_wonder(first: str, file: TextFile) -> bool:
    if not (found := _HEADER.match(first)):
        return False
    rows = (row for _, row in parsed(file.lines(), found[1], strict=False) if row)
    start = list(islice(rows, SAMPLE_ROWS))
    if start and start[0][0] == "Notes":
        return is_wonder_table(start) or any(map(_FOOTER.fullmatch, file.lines()))
    return bool(start and _code_places(start[0])) and is_wonder_table([*start, *islice(rows, _MOST_ROWS)])


def only_data(rows: Iterable[Row]) -> tuple[list[list[Any]], list[Remark]]:
    """The rows above the footer, with totals and withheld values blank, and the notes that say so."""
    above = list(takewhile(lambda row: not _is_footer(row), rows))
    totals = {at for at, row in enumerate(above) if row and row[0] == "Total"} | _uncoded_totals(above)
    table = [[""] * len(row) if at in totals else row for at, row in enumerate(above)]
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
        headers = (_HEADER.match(line.strip()) for line in lines)
        delimiter = next(found[1] for found in headers if found)
        self.decimal = None if delimiter == ";" else "."
        every = [(number, row) for number, row in parsed(lines, delimiter, strict=True) if row]
        rows, notes = only_data(row for _, row in every)
        table = [(number, row) for (number, _), row in zip(every, rows, strict=False) if any(row)]
        super().__init__(lambda: table, wanted, LINES, file.notes)
        self.notes += notes
