"""CDC WONDER's exports: a table with its totals marked in a column of notes, and then a long footer."""

import re
from itertools import takewhile

from fourfold.data.sources.decoding import TextFile
from fourfold.data.sources.delimited import parsed
from fourfold.data.sources.grid import LINES, GridSource
from fourfold.data.sources.source import Wanted
from fourfold.model.message import msg, plural
from fourfold.model.remark import Remark

_HEADER = re.compile(r'"?Notes"?([\t,])')
_FOOTER = re.compile(r'"?---"?[\s,]*')
_WITHHELD = re.compile(r"Suppressed|(.* \()?Unreliable\)?")


def is_wonder(first: str, file: TextFile) -> bool:
    return bool(_HEADER.match(first)) and any(map(_FOOTER.fullmatch, file.lines()))


class WonderSource(GridSource):
    decimal = "."

    def __init__(self, file: TextFile, wanted: Wanted) -> None:
        lines = list(takewhile(lambda line: not _FOOTER.fullmatch(line), file.lines()))
        delimiter = "\t" if "\t" in "".join(lines[:2]) else ","
        every = list(parsed(lines, delimiter, strict=True))
        rows = [(number, row) for number, row in every if row and row[0] != "Total"]
        table = [(number, ["" if _WITHHELD.fullmatch(cell) else cell for cell in row]) for number, row in rows]
        super().__init__(lambda: table, wanted, LINES, file.notes)
        text = msg("This is an export from CDC WONDER. Its totals and footer were left out.")
        self.notes.append(Remark("footnote_row", text))
        if suppressed := sum("Suppressed" in row for _, row in rows):
            text = plural(
                "{count:,} row has Suppressed values, which are missing. Those are the smallest counts, so rates "
                "without them may be too high.",
                "{count:,} rows have Suppressed values, which are missing. Those are the smallest counts, so rates "
                "without them may be too high.",
                suppressed,
            )
            self.notes.append(Remark("suppressed", text))
