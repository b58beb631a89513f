"""Finding a grid's header under any title rows, and giving one to a grid that has none."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from fourfold.data.parsing import vocabulary
from fourfold.data.parsing.dates import date_readings
from fourfold.data.sources.lines import Line, is_filled, keys_in, number_in, numbers_among
from fourfold.data.sources.source import Row, Wanted, check_width, count_wanted
from fourfold.errors import InputError
from fourfold.model.message import msg, plural
from fourfold.model.user_text import quoted

MOST_TITLE_ROWS = 50
_ROWS_COMPARED = 200
_COLUMNS_COMPARED = 60
_FEWEST_COMPARED = 5


class Header(NamedTuple):
    """`first` and `last` are places among the lines; they differ for a header on two rows."""

    first: int
    last: int
    cells: Row


class _Top:
    """The first lines of a grid."""

    def __init__(self, lines: Sequence[Line]) -> None:
        self.lines = lines[: 2 * MOST_TITLE_ROWS]
        check_width(max((len(line.cells) for line in self.lines), default=0))
        self.keys = [keys_in(line.cells) for line in self.lines]
        self.candidates = [place for place, keys in enumerate(self.keys[:MOST_TITLE_ROWS]) if len(keys) >= 2]
        self._last_seen = {cell: place for place, keys in enumerate(self.keys) for cell in keys.items()}

    def names(self, place: int) -> list[str]:
        """The cells that could name their columns: words that never come again below."""
        words = (key for column, key in self.keys[place].items() if self._last_seen[column, key] == place)
        return [key for key in words if number_in(key) is None]

    def only_names(self, place: int) -> bool:
        names = self.names(place)
        plain_words = any(vocabulary.is_missing(name) or vocabulary.answer(name) is not None for name in names)
        return len(names) == len(self.keys[place]) and (not plain_words or len(names) > 3)

    def likeliest_header(self) -> int:
        """By its looks alone."""
        typical = sorted(map(len, self.keys))[len(self.keys) * 3 // 4]
        usual_length = Counter(len(line.cells) for line in self.lines).most_common(1)[0][0]
        wordy = [place for place in self.candidates if len(self.names(place)) > max(len(self.keys[place]), typical) / 2]
        best = (wordy or self.candidates)[0]
        # A title with commas in it looks like a short header, but a fuller row of names comes before any data.
        for place in (each for each in self.candidates if each > best):
            if place not in wordy and len(self.keys[place]) >= typical:
                break
            misfit = len(self.lines[best].cells) != usual_length == len(self.lines[place].cells)
            if (
                self.only_names(place)
                and len(self.lines) > place + 2
                and (misfit or len(self.keys[place]) > len(self.keys[best]))
            ):
                best = place
        return best

    def continues(self, upper: int) -> bool:
        """Whether the next row names the columns under this one's merged headings."""
        lower = upper + 1
        if upper not in self.candidates or lower not in self.candidates or self.lines[lower].after_gap:
            return False
        above, below = self.keys[upper], self.keys[lower]
        first = min(above)
        return (
            bool(below.keys() - above.keys())
            and below.get(first, above[first]) == above[first]
            and self.only_names(lower)
        )


def _of_one_column(top: _Top, wanted: Wanted) -> Header | None:
    """Any text is a column of lines, so it is data only under a name that is wanted, or if it is dates or numbers."""
    if len(top.lines) < 2 or len({place for keys in top.keys for place in keys}) != 1:
        return None
    keys = [key for each in top.keys for key in each.values()]
    named = (place for place, key in enumerate(keys[:MOST_TITLE_ROWS]) if count_wanted([key], wanted))
    are_values = sum(number_in(key) is not None or date_readings(key).is_date for key in keys[1:]) > len(keys) / 2
    place = next(named, 0 if are_values else None)
    return None if place is None else Header(place, place, top.lines[place].cells)


def find_header(lines: Sequence[Line], wanted: Wanted) -> Header | None:
    """The row with the wanted names, or else the one that looks the part."""
    top = _Top(lines)
    if not top.candidates:
        return _of_one_column(top, wanted)
    best = max([top.likeliest_header(), *top.candidates], key=lambda place: count_wanted(top.names(place), wanted))
    # Names that come again, in a repeated header or a summary, hid the first row that has them.
    found = count_wanted(top.keys[best].values(), wanted)
    best = next(
        place
        for place in top.candidates
        if top.keys[place] == top.keys[best] or (found and count_wanted(top.keys[place].values(), wanted) >= found)
    )
    upper = next((place for place in (best, best - 1) if top.continues(place)), None)
    if upper is None:
        return Header(best, best, lines[best].cells)
    pairs = zip_longest(lines[upper].cells, lines[upper + 1].cells, fillvalue="")
    return Header(upper, upper + 1, [below if is_filled(below) else above for above, below in pairs])


def _fits(cell: object, below: Sequence[object]) -> bool | None:
    """Whether a cell is like those below it. A word above words that are all different could be either."""
    key = vocabulary.key_of(cell)
    keys = [vocabulary.key_of(each) for each in below]
    values = [each for each in keys if not vocabulary.is_missing(each)]
    if vocabulary.is_missing(key) or not values:
        return None
    if key in values:
        return True
    numbers = numbers_among(values)
    if len(numbers) > len(values) / 2:
        own = number_in(key)
        spread = max(numbers) - min(numbers)
        return own is not None and min(numbers) - spread <= own <= max(numbers) + spread
    if date_readings(values[0]).is_date:
        return date_readings(key).is_date
    return None if len(set(values)) > len(values) / 4 else False


def _fitting(cells: Row, rows: Sequence[Row]) -> Iterator[bool | None]:
    own = keys_in(cells)
    may_repeat = all(number_in(key) is None and vocabulary.answer(key) is None for key in own.values())
    below = [row for row in rows[:_ROWS_COMPARED] if not (may_repeat and keys_in(row) == own)]
    if len(below) < _FEWEST_COMPARED:
        return
    for place, cell in enumerate(cells[:_COLUMNS_COMPARED]):
        yield _fits(cell, [row[place] for row in below if place < len(row)])


def is_data(cells: Row, rows: Sequence[Row]) -> bool:
    """Whether what was taken for a header is like the rows under it. Columns that are only numbered are not."""
    keys = list(keys_in(cells).values())
    if len(keys) > 2 and any(keys == [str(start + place) for place in range(len(keys))] for start in (0, 1)):
        return False
    fitting = 0
    for fits in _fitting(cells, rows):
        if fits is False:
            return False
        if fits:
            fitting += 1
    return fitting >= min(2, len(keys))


def read_names(given: object) -> list[str]:
    """`column_names`, as a list or as one text with commas."""
    if given is None:
        return []
    entries = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    names = [vocabulary.text_of(each) for each in (str(entries[0]).split(",") if len(entries) == 1 else entries)]
    check_width(len(names))
    keys = Counter(map(vocabulary.name_key, names))
    for name in names:
        if not vocabulary.name_key(name) or keys[vocabulary.name_key(name)] > 1:
            fault = msg("`column_names` has {name}, which is empty or repeated. Give each column a name of its own.")
            raise InputError(fault.given(name=quoted(name)), "column_names")
    return names


def under_given_header(lines: Sequence[Line], names: Sequence[str]) -> list[Line]:
    """The first lines of a grid that has no header, with one put just above them."""
    data = [line for line in lines if not (line is lines[0] and str(line.cells[0]).startswith("sep="))]
    if not data:
        return [Line(0, names, False)]
    usual = Counter(len(line.cells) for line in data).most_common(1)[0][0]
    filled = max(max(keys_in(line.cells), default=0) + 1 for line in data[:_ROWS_COMPARED] if len(line.cells) == usual)
    if not filled <= len(names) <= usual:
        fault = plural(
            "`column_names` has {count:,} name, but the file has {width:,} columns. Name each, in order.",
            "`column_names` has {count:,} names, but the file has {width:,} columns. Name each, in order.",
            len(names),
        )
        raise InputError(fault.given(width=filled if filled > len(names) else usual), "column_names")
    first = data[0].cells
    fitting = list(_fitting(first, [line.cells for line in data[1:]]))
    if False in fitting and True not in fitting and all(number_in(key) is None for key in keys_in(first).values()):
        fault = msg(
            "The file starts with names, such as {name}, so it has a header already. Leave out `column_names`; "
            "`labels` gives a column another name in reports."
        )
        raise InputError(fault.given(name=quoted(str(first[fitting.index(False)]))), "column_names")
    return [Line(data[0].number - 1, names, False), *data]
