"""The data in a grid of cells: under its header, and without any totals, footnotes or repeats of the header."""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import islice

from fourfold.data.parsing.vocabulary import key_of, text_of
from fourfold.data.sources.header import MOST_TITLE_ROWS, Header, find_header, is_data, under_given_header
from fourfold.data.sources.lines import Line, filled_lines, is_filled, keys_in
from fourfold.data.sources.non_data import MOST_FOOTER_ROWS, Totals, is_footnote, starts_legend
from fourfold.data.sources.row_source import RowSource
from fourfold.data.sources.source import SAMPLE_ROWS, Row, TallyKey, Wanted, named_columns
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.message import Message, Text, capitalised, later, listed, msg, plural
from fourfold.model.remark import Remark, caution
from fourfold.model.user_text import quoted

# How the user's program counts the places in a file.
LINES, ROWS = plural("line {places}", "lines {places}"), plural("row {places}", "rows {places}")

_NON_DATA = {
    "repeated_header": plural(
        "{where} was left out as the header again: {text}.",
        "{where} were left out as the header again, such as {text}.",
    ),
    "total_row": plural(
        "{where} was left out as a total: {text}.", "{where} were left out as a total, such as {text}."
    ),
    "footnote_row": plural(
        "{where} was left out as a footnote: {text}.", "{where} were left out as a footnote, such as {text}."
    ),
}


def _quoted_row(cells: Row) -> str:
    return quoted(" ".join(text_of(cell) for cell in cells if is_filled(cell)))


class GridSource(RowSource):
    """Rows of cells from a text file or a sheet. `unit` is LINES or ROWS."""

    def __init__(
        self,
        read: Callable[[], Iterable[tuple[int, Row]]],
        wanted: Wanted,
        unit: Message,
        notes: list[Remark],
    ) -> None:
        self._read = read
        self._unit = unit
        self.notes = notes
        lines = list(islice(filled_lines(read()), MOST_TITLE_ROWS + SAMPLE_ROWS))
        if wanted.header:
            lines = under_given_header(lines, wanted.header)
        header = Header(0, 0, wanted.header) if wanted.header else find_header(lines, wanted)
        if header is None:
            raise InputError(
                msg(
                    "No table was found. The file needs a row of column names and at least two columns, separated in "
                    "a text file by commas, semicolons, tabs, bars or spaces."
                )
            )
        self.header = lines[header.last]
        self.width = len(header.cells)
        self._header_keys = keys_in(self.header.cells)
        self._last_named = max(self._header_keys)
        self._named = max(keys_in(header.cells)) + 1
        self.sample = [line.cells for line in lines[header.last + 1 :] if not self.repeats_header(line.cells)]
        self.totals = Totals(self.sample, complete=len(lines) < MOST_TITLE_ROWS + SAMPLE_ROWS)
        self.columns = named_columns(header.cells)
        titles = [line for line in lines[: header.first] if not text_of(line.cells[0]).startswith("sep=")]
        first = lines[header.first].number
        if titles:
            text = plural(
                "The header is on {where}; {count:,} row above it left out.",
                "The header is on {where}; {count:,} rows above it left out.",
                len(titles),
            )
            notes.append(Remark("title_rows", text.given(where=self._where(first))))
        if not wanted.header and is_data(header.cells, [line.cells for line in lines[header.last + 1 :]]):
            seen = msg("The header, on {where}, looks like a row of data: {text}.", where=self._where(first))
            effect = msg("If it is one, it was left out.")
            remedy = msg("If the file has no header, name its columns with `column_names`.")
            notes.append(caution("header_is_data", seen.given(text=_quoted_row(header.cells)), effect, remedy))
        if header.first != header.last:
            text = msg("The header runs over {where}; the lower name is used where there are two.")
            notes.append(Remark("two_row_header", text.given(where=self._where(first, first + 1))))

    def _where(self, *places: int) -> Message:
        return self._unit.given(
            count=len(places), places=listed((later(numbers.whole, each) for each in places), most=8)
        )

    def repeats_header(self, cells: Row) -> bool:
        place = self._last_named
        if len(cells) <= place:
            return False
        # Most rows are told apart by one letter, which is much quicker than by their keys.
        start = str(cells[place]).lstrip()[:1].lower()
        own = self._header_keys[place][0]
        if start != own and (start + own).isascii():
            return False
        return key_of(cells[place]) == self._header_keys[place] and keys_in(cells) == self._header_keys

    def lines(self) -> Iterator[Line]:
        """The lines of data, whatever their length. The last few wait until it is known that they are not a footer."""
        waiting: deque[Line] = deque()
        non_data: dict[str, list[Line]] = {code: [] for code in _NON_DATA}
        passed = 0
        for line in filled_lines(self._read()):
            if line.number <= self.header.number:
                continue
            if self.repeats_header(line.cells):
                non_data["repeated_header"].append(line)
            elif self.totals.include(line.cells):
                non_data["total_row"].append(line)
            else:
                waiting.append(line)
                if len(waiting) > MOST_FOOTER_ROWS:
                    passed += 1
                    yield waiting.popleft()
        legend = next(
            (line.number for line in waiting if starts_legend(line) and not self._data_after(line, waiting)), None
        )
        while waiting:
            last = waiting[-1]
            above = self.sample[: passed + len(waiting) - 1]
            if self.totals.include(last.cells, last=True):
                non_data["total_row"].append(waiting.pop())
            elif (legend and last.number >= legend) or is_footnote(last, above, self.width):
                non_data["footnote_row"].insert(0, waiting.pop())
            else:
                break
        self._note(non_data)
        yield from waiting

    def _data_after(self, heading: Line, lines: Iterable[Line]) -> bool:
        """Whether rows that fill every column follow, as they would after a remark in the middle of the data."""
        return any(line.number > heading.number and len(keys_in(line.cells)) >= self._named > 2 for line in lines)

    def _note(self, non_data: dict[str, list[Line]]) -> None:
        for code, lines in non_data.items():
            if lines:
                text = _quoted_row(lines[0].cells)
                where = capitalised(self._where(*(line.number for line in lines)))
                self.add_note(Remark(code, _NON_DATA[code].given(count=len(lines), where=where, text=text)))

    def locate(self, keys: Sequence[TallyKey], wanted: Collection[Row]) -> tuple[Text, Row]:
        texts = {tuple(map(text_of, each)) for each in wanted}
        for line in self.lines():
            cells = tuple(text_of(self.fitted(line.cells)[key.column.place]) for key in keys)
            if cells in texts:
                return self._where(line.number), cells
        return super().locate(keys, wanted)

    def misfit(self, line: Line) -> Message | None:
        """What is wrong with a line's length. Empty cells past the last named column do not matter."""
        size = len(line.cells)
        if size < self._named or any(map(is_filled, line.cells[self.width :])):
            return plural(
                "{where} has {count:,} field, but the header has {width}",
                "{where} has {count:,} fields, but the header has {width}",
                size,
                where=self._where(line.number),
                width=self.width,
            )
        return None

    def fitted(self, cells: Row) -> Row:
        return [*cells[: self.width], *[""] * (self.width - len(cells))]

    def rows(self) -> Iterator[Row]:
        for line in self.lines():
            if len(line.cells) == self.width:
                yield line.cells
            elif problem := self.misfit(line):
                raise InputError(
                    msg(
                        "The file has a ragged row: {problem}. Mend that line, or put quotes around a value that has "
                        "the separator in it. It reads: {cells}.",
                        problem=problem,
                        cells=quoted(" | ".join(map(str, line.cells))),
                    )
                )
            else:
                yield self.fitted(line.cells)
