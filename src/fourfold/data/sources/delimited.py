"""CSV and its relatives. Python's reader defines what a file says; DuckDB counts large files that are plain enough."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

from fourfold.data.parsing.dates import date_readings
from fourfold.data.sources.decoding import TextFile
from fourfold.data.sources.grid import LINES, GridSource
from fourfold.data.sources.lines import filled_lines, number_in
from fourfold.data.sources.non_data import is_footnote, starts_legend
from fourfold.data.sources.source import SAMPLE_ROWS, Row, Tally, TallyKey, Wanted
from fourfold.errors import InputError
from fourfold.model.message import joined, msg

LARGE_FILE = 3_000_000  # bytes; below this, Python is done before DuckDB has loaded
_USUAL_PACKING = 8  # how much smaller gzip makes a line list
_DELIMITERS = "\t;|,"  # ties go to the earlier, since commas also stand in text and in decimals
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)
_SNIFFED_LINES = 200
_TAIL = 1 << 16  # bytes


def parsed(lines: Iterable[str], delimiter: str, *, strict: bool) -> Iterator[tuple[int, Row]]:
    """Each record, with the number of the line that it starts on."""
    if delimiter == " ":
        lines = (line.strip().replace("\t", " ") + "\n" for line in lines)
    elif delimiter in ",;|":
        # Padding after a closing quote is harmless, but strict reading would refuse it.
        padding = re.compile(rf'(?<=[^{delimiter}"]")[ \xa0]+(?=[{delimiter}\r\n]|$)')
        lines = (padding.sub("", line) if '" ' in line else line for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 0
    try:
        for row in reader:
            yield line + 1, row
            line = reader.line_num
    except csv.Error as error:
        if not strict:
            return
        fault = msg("The row on line {line:,} has a quotation mark that is not closed where its value ends.")
        if "limit" in str(error):
            fault = msg(
                "The row on line {line:,} has a value of over {most:,} characters, or a quotation mark that is not "
                "closed where its value ends.",
                most=csv.field_size_limit(),
            )
        advice = msg("Remove the mark, or save the file again from a spreadsheet.")
        raise InputError(joined(fault.given(line=line + 1), advice)) from None


def _agreement(lines: Sequence[str], delimiter: str) -> int:
    """How many rows have the commonest number of fields, if that is more than one."""
    lengths = Counter(len(row) for _, row in parsed(lines, delimiter, strict=False) if len(row) > 1)
    return max(lengths.values(), default=0)


def _is_one_column(lines: Sequence[str]) -> bool:
    """Whether a name stands above dates or numbers, whose own spaces and commas would look like separators."""
    if len(lines) < 3 or any(mark in lines[0] for mark in _DELIMITERS):
        return False
    cells = [line.strip().strip('"') for line in lines[1:]]
    values = sum(date_readings(cell).is_date or (" " not in cell and number_in(cell) is not None) for cell in cells)
    return values > 0.8 * len(cells) and not any("\t" in cell for cell in cells)


def find_delimiter(lines: Sequence[str]) -> str:
    declared = _DECLARED.fullmatch(lines[0]) if lines else None
    if declared and declared[1] not in '"\r\n':
        return declared[1]
    if _is_one_column(lines):
        return "\t"
    agreement = {delimiter: _agreement(lines, delimiter) for delimiter in _DELIMITERS}
    best = max(agreement, key=agreement.__getitem__)
    spaced = _agreement(lines, " ")
    only_decimals = best == "," and not any(re.search(r"(?<!\d),|,(?!\d)", line) for line in lines)
    rare = agreement[best] < max(2, spaced / 2)
    return " " if spaced > agreement[best] and (rare or only_decimals) else best


class DelimitedSource(GridSource):
    def __init__(self, file: TextFile, wanted: Wanted) -> None:
        self._file = file
        self._was_plain = False  # DuckDB has counted the file itself, and can do so again
        self.delimiter = find_delimiter(list(islice(filter(str.strip, file.lines()), _SNIFFED_LINES)))
        self.decimal = "." if self.delimiter == "," else None
        super().__init__(lambda: parsed(file.lines(), self.delimiter, strict=True), wanted, LINES, file.notes)
        size = file.path.stat().st_size * (_USUAL_PACKING if file.zipped else 1)
        self.has_engine = size >= LARGE_FILE and self.delimiter != " " and bool(self.sample)

    def tally(self, sets: Sequence[Sequence[TallyKey]], limit: int | None = None) -> list[Tally]:
        if self.has_engine and (not limit or self._was_plain):
            from fourfold.data.sources.large_text import has_plain_bytes, tally_text

            with self._file.as_utf8() as path:
                if path and (self._was_plain or (self._is_plain(path) and has_plain_bytes(path))):
                    found = tally_text(path, self.delimiter, self, sets, limit)
                    if found:
                        self._was_plain = path == self._file.path
                        return found
        return super().tally(sets, limit)

    def _is_plain(self, path: Path) -> bool:
        """Whether both ends of the file are rows of data and nothing else."""
        with path.open("rb") as stream:
            stream.seek(max(path.stat().st_size - _TAIL, 0))
            ending = stream.read().decode("utf-8", "replace").splitlines(keepends=True)[1:]
        tail = list(parsed(ending, self.delimiter, strict=False))
        ends = [each for each in islice(self._read(), SAMPLE_ROWS) if each[0] > self.header.number] + tail
        filled = list(filled_lines(ends))
        if not tail or len(filled) < sum(bool(row) for _, row in ends) or len(filled[-1].cells) != self.width:
            return False
        non_data = (
            self.repeats_header(line.cells) or self.totals.include(line.cells, last=True) or starts_legend(line)
            for line in filled
        )
        return not any(non_data) and not is_footnote(filled[-1], self.sample[:-1], self.width)
