"""Finding a grid's header under any title rows."""

from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from fourfold.data.parsing import vocabulary
from fourfold.data.sources.lines import Line, is_filled, keys_in, number_in
from fourfold.data.sources.source import Row, Wanted, check_width, holds

MOST_TITLE_ROWS = 50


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

    def by_looks(self) -> int:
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


def find_header(lines: Sequence[Line], wanted: Wanted) -> Header | None:
    """The row with the wanted names, or else the one that looks the part."""
    top = _Top(lines)
    if not top.candidates:
        return None
    best = max([top.by_looks(), *top.candidates], key=lambda place: holds(top.names(place), wanted))
    # Names that come again, in a repeated header or a summary, hid the first row that has them.
    found = holds(top.keys[best].values(), wanted)
    best = next(
        place
        for place in top.candidates
        if top.keys[place] == top.keys[best] or (found and holds(top.keys[place].values(), wanted) >= found)
    )
    upper = next((place for place in (best, best - 1) if top.continues(place)), None)
    if upper is None:
        return Header(best, best, lines[best].cells)
    pairs = zip_longest(lines[upper].cells, lines[upper + 1].cells, fillvalue="")
    return Header(upper, upper + 1, [below if is_filled(below) else above for above, below in pairs])
