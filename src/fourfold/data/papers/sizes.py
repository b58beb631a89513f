"""The group sizes that a text gives once, and then leaves out."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from fourfold.data.papers import cues
from fourfold.data.papers.spotting import WHOLE, CountSpot, fits, whole

_NUMBER = re.compile(
    rf"(?i)(?P<before>\bn\s?=\s?|\bof\s|/)?(?<![\d.,])(?P<size>{WHOLE})(?!\s?%)"
    r"(?=(?P<after>\s(?:[a-z]{1,12}\s){0,3}?(?:assigned|allocated|randomi[sz]ed|received|to|assegnat\w|al?)\s[a-z])?)"
)


_LONGEST_SCALE, _MOST_SIZES_TRIED = 200, 3


class GroupCount(NamedTuple):
    """It is not `sure` if another number would do as well. A `borrowed` total was given elsewhere in the text."""

    events: int
    total: int
    sure: bool = True
    borrowed: bool = False


def may_be_marks(first: CountSpot, second: CountSpot, words: str) -> bool:
    """As a pain of 3/10 against 5/10 is, or an acuity of 20/40 against 20/60."""
    are_alike = first.total == second.total or first.count == second.count
    are_bare = not (first.share or second.share) and (first.total or 0) <= _LONGEST_SCALE
    return are_alike and are_bare and bool(cues.SCALE.search(words))


class Sizes:
    """Any whole number in a text may be the size of a group. `of_controls` are those known to be a control's."""

    def __init__(self, text: str) -> None:
        found = [(whole(each["size"]) or 0, each["before"] or each["after"]) for each in _NUMBER.finditer(text)]
        self._all = sorted({size for size, _ in found})
        self._stated = sorted({size for size, is_stated in found if is_stated})
        self.order = {size: place for place, (size, _) in reversed(list(enumerate(found)))}
        self.of_controls = {whole(each["before"] or each["after"]) for each in cues.CONTROL_SIZE.finditer(text)}

    def is_of_more(self, spot: CountSpot) -> bool:
        """Whether its percentage is of some much larger group in the text."""
        other = self.completed(replace(spot, total=None))
        return bool(other and spot.total and other.total > 1.5 * spot.total)

    def completed(self, spot: CountSpot) -> GroupCount | None:
        return next(iter(self._readings(spot)), None)

    def pairings(self, first: CountSpot, second: CountSpot) -> list[tuple[GroupCount, GroupCount]]:
        """Groups of nearly one size fit each other's percentages. The likeliest come as the sizes were given."""
        pairs = product(self._readings(first), self._readings(second))
        return sorted(pairs, key=lambda pair: self.order.get(pair[0].total, 0) >= self.order.get(pair[1].total, 0))

    def _readings(self, spot: CountSpot) -> list[GroupCount]:
        count, total, share = spot.count, spot.total, spot.share
        if count is not None and total:
            return [GroupCount(count, total, not spot.doubtful or bool(share and fits(count, total, share)))]
        if share and total:
            nearest = min(round(share.value * total / 100), total)
            fitting = [each for each in range(nearest - 1, nearest + 2) if fits(each, total, share)]
            return [GroupCount(nearest, total, fitting == [nearest])]
        if not (share and count and share.value > share.unit / 2):
            return []
        least, most = (100 * count / (share.value + side * share.unit / 2) for side in (1, -1))
        for sizes in (self._stated, self._all):
            first, last = bisect_left(sizes, max(least, count)), bisect_right(sizes, most)
            if last > first:
                is_sure = sizes is self._stated and last == first + 1 and most < 1.1 * least
                fitting = sizes[first : min(last, first + _MOST_SIZES_TRIED)]
                return [GroupCount(count, size, is_sure and not spot.doubtful, borrowed=True) for size in fitting]
        return []
