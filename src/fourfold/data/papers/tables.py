"""A table of results, pasted with tabs, bars or only spaces between its cells."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, dropwhile

from fourfold.data.claims import Claim, read_printed
from fourfold.data.papers import spotting
from fourfold.data.papers.pairing import CONTROL, MODELLED, GroupCount, Tied, fits
from fourfold.data.papers.spotting import DECIMAL, RANGE, SIGNED, START, WHOLE, ClaimSpot, CountSpot

_CELL = re.compile(
    rf"{START}(?:(?P<value>{SIGNED})(?P<unit>\s?%)? ?[(\[]{RANGE}\s?%?[)\]]"
    r"(?<!\(\d,\d\))(?<!\(\d\d,\d\))(?<!\(\d,\d%\))(?<!\(\d\d,\d%\))"
    rf"|(?P<count>{WHOLE})(?: ?/ ?(?P<total>{WHOLE}))? ?[(\[](?P<share>{DECIMAL})(?P<percent> ?%)?[)\]]"
    rf"|(?P<events>{WHOLE}) ?/ ?(?P<size>{WHOLE})|(?P<sign>[<>≤] ?)?(?P<number>{DECIMAL})(?![\w%]))"
)
_SIZE = re.compile(rf"(?i)\bn ?= ?({WHOLE})")
_P_HEAD = re.compile(r"(?i)(?<![\w-])p(?![\w<=>])(?!.{0,15}(?:interaction|interazione|trend|heterogen|inferior))")
_MEASURED = re.compile(r"(?i)\b(?:mean|median[ae]?|media|sd|ds|iqr|range|rate|tasso|per 1\d+)\b|±")
_LONGEST_ROW = 500


@dataclass
class Heads:
    """What the lines above some rows say of their columns."""

    text: str = ""

    @property
    def sizes(self) -> list[int]:
        return [spotting.whole(each) or 0 for each in _SIZE.findall(self.text)]

    @property
    def measures(self) -> list[Claim]:
        level = spotting.level_in(self.text)
        return [replace(spotting.named(match), level=level) for match in spotting.NAME.finditer(self.text)]

    @property
    def control_place(self) -> int | None:
        """Among two groups, if each has its size after its name."""
        cells = _SIZE.split(self.text)[:-1:2] if len(self.sizes) == 2 else []
        named = [bool(CONTROL.search(cell)) for cell in cells]
        return named.index(True) if sum(named) == 1 else None


def cells_of(line: str) -> tuple[str, list[re.Match[str]]] | None:
    """A row's name and its cells, or None if the line is prose or a heading."""
    if len(line) > _LONGEST_ROW or _SIZE.search(line) or spotting.claims_in(line):
        return None
    name = re.match(r"\|?[^\t|]*[\t|]", line)
    cells = list(_CELL.finditer(line, name.end() if name else 0))
    if not name:  # a name may have a number in it, but then it is a bare one
        cells = list(dropwhile(lambda cell: cell["number"], cells))
    if len(cells) < 2 or re.search(r"[^\W\d]{4}|\bvs\b", line[cells[0].start() :]):
        return None
    return line[: cells[0].start()].strip(" \t|"), cells


def _groups(
    cells: Sequence[re.Match[str]], sizes: Sequence[int], offset: int, *, is_counts: bool
) -> Iterator[tuple[GroupCount, CountSpot]]:
    counted = [cell for cell in cells if cell["count"] or cell["events"]]
    for place, cell in enumerate(counted):
        count, own = spotting.whole(cell["count"] or cell["events"]) or 0, spotting.whole(cell["total"] or cell["size"])
        total = own or (sizes[place] if len(sizes) == len(counted) else 0)
        share = read_printed(cell["share"]) if cell["share"] else None
        if count <= total > 0 and (own or is_counts):
            # A row may leave out a few people with no data, and so have a total of its own.
            is_fewer = not own and share is not None and 0.8 * total < 100 * count / (share.value or 1e-9) < total
            is_sure = bool(own) or share is None or fits(count, total, share) or not is_fewer
            yield (
                GroupCount(count, total, is_sure),
                CountSpot(offset + cell.start(), offset + cell.end(), count, total, share, not is_sure),
            )


def read_row(
    name: str, cells: Sequence[re.Match[str]], heads: Heads, offset: int
) -> tuple[list[Tied], list[CountSpot]]:
    """`offset` is where its line starts in the text."""
    is_counts = not _MEASURED.search(name) and (
        "%" in spotting.LEVEL.sub("", heads.text) + name or any(cell["percent"] for cell in cells)
    )
    found = list(_groups(cells, heads.sizes, offset, is_counts=is_counts))
    groups, control = [group for group, _ in found], heads.control_place
    if len(groups) == 3:  # one column may be everyone
        groups = [each for each in groups if 2 * each.total != sum(other.total for other in groups)]
    bare = [spotting.whole(cell["number"]) or 0 for cell in cells if re.fullmatch(WHOLE, cell["number"] or "")]
    if not groups and len(bare) in (2, 4):
        totals = bare[1::2] if bare[2:] else heads.sizes
        groups = [
            GroupCount(x, n, False) for x, n in zip(bare[::2] if bare[2:] else bare, totals, strict=False) if x <= n > 0
        ]
    pairs = [pair[::-1] if control == 0 else pair for pair in combinations(groups[:4], 2)]
    firm = len(groups) == 2 and all(each.sure for each in groups)
    estimates, measures = [cell for cell in cells if cell["value"]], heads.measures
    claims = [
        (cell, spotting.with_figures(measure, cell["value"], cell, cell["unit"] or ""))
        for cell, measure in zip(estimates, measures if len(measures) == len(estimates) else [], strict=False)
    ]
    last = cells[-1]
    if (
        _P_HEAD.search(heads.text)
        and re.search(r"[.,]", last["number"] or "")
        and (p := spotting.p_of((last["sign"] or "").strip(), last["number"]))
    ):
        claims.append((last, Claim("p", p=p)))
    tied = [
        Tied(
            ClaimSpot(offset + cell.start(), offset + cell.end(), claim),
            name,
            pairs,
            firm,
            control is not None,
            bool(MODELLED.search(heads.text if claim.measure == "p" else name)),
        )
        for cell, claim in claims
        if claim
    ]
    return tied, [spot for _, spot in found]
