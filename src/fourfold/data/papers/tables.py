"""A table of results, pasted with tabs, bars or only spaces between its cells."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, dropwhile

from fourfold.data.papers import notation, spotting
from fourfold.data.papers.claims import Claim
from fourfold.data.papers.counts import CountSpot, whole
from fourfold.data.papers.notation import DECIMAL, RANGE, SIGNED, START, WHOLE, read_printed
from fourfold.data.papers.pairing import CONTROL
from fourfold.data.papers.spotting import ClaimSpot

_CELL = re.compile(
    rf"{START}(?:(?P<value>{SIGNED})(?P<unit>\s?%)?[*†‡a-d]?"
    # Its limits are in brackets, or in the next cell, where "12,5" is one number.
    rf"(?:\s?(?P<bracket>[(\[])|(?:(?<=[.,]\d)|(?<=[.,]\d\d)|(?<=[.,]\d{{3}}))\t(?!\d+,\d+(?![\d -])))"
    rf"{RANGE}(?: ?%)?(?(bracket)[)\]])"
    r"(?<!\(\d,\d\))(?<!\(\d\d,\d\))(?<!\(\d,\d%\))(?<!\(\d\d,\d%\))"
    rf"|(?P<count>{WHOLE})(?: ?/ ?(?P<total>{WHOLE}))? ?[(\[](?P<share>{DECIMAL})(?P<percent> ?%)?[)\]]"
    rf"|(?P<events>{WHOLE}) ?/ ?(?P<size>{WHOLE})|(?:[<>≤] ?)?(?P<number>{DECIMAL})(?![\w%]))"
)
_SIZE = re.compile(rf"(?i)\bn ?= ?({WHOLE})")
_P_HEAD = re.compile(r"(?i)(?<![\w-])p(?![\w<=>])(?!.{0,15}(?:interaction|interazione|trend|heterogen|inferior))")
_MEASURED = re.compile(r"(?i)\b(?:mean|median[ae]?|media|sd|ds|iqr|range|rate|tasso|per 1\d+)\b|±")
_PERSON_TIME = re.compile(r"(?i)(?:person|patient)[- ](?:y|d|mo)|anni[- ]persona|per 1[0,. ]{2,7}0")
_PROSE = re.compile(r"[;,]|\b(?:and|of|v|in|e|su|dei)\b")  # between the numbers of a wrapped line
_LONGEST_ROW = 500


@dataclass
class Heads:
    """What the lines above some rows say of their columns."""

    text: str = ""

    @cached_property
    def sizes(self) -> list[int]:
        return [whole(each) or 0 for each in _SIZE.findall(self.text)]

    @cached_property
    def measures(self) -> list[Claim]:
        level = notation.level_in(self.text)
        return [replace(spotting.named(match), level=level) for match in spotting.NAME.finditer(self.text)]

    @property
    def names_columns(self) -> bool:
        return bool(self.sizes or self.measures or re.search(r"[^\W\d]\)? ?[\t|] ?[^\W\d]", self.text))

    @cached_property
    def control_is_second(self) -> bool:
        """Of two groups, each with its size after its name, or in a cell of its own."""
        if self.sizes:
            cells = [re.split(r"[\t|]", each.rstrip(" \t|(["))[-1] for each in _SIZE.split(self.text)[:-1:2]]
        else:
            line = max(self.text.split("\n"), key=lambda each: len(re.findall(r"[\t|]", each)))
            cells = re.split(r"[\t|]", line.strip(" |"))[1:]
            cells = [each for each in cells if not (spotting.NAME.search(each) or _P_HEAD.search(each))]
        return [bool(CONTROL.search(cell) or re.search(r"(?i)\bcontrol\b", cell)) for cell in cells] == [False, True]


def cells_of(line: str) -> tuple[str, list[re.Match[str]]] | None:
    """A row's name and its cells, or None if the line is prose or a heading."""
    if len(line) > _LONGEST_ROW or _SIZE.search(line) or any(not each.guessed for each in spotting.claims_in(line)):
        return None
    name = re.match(r"\|?[^\t|]*[\t|]", line)
    cells = list(_CELL.finditer(line, name.end() if name else 0))
    if not name:  # a name may have a number in it, but then it is a bare one
        cells = list(dropwhile(lambda cell: cell["number"], cells))
    if len(cells) < (1 if name and cells and cells[0]["value"] else 2) or re.search(
        r"[^\W\d]{4}|\bvs\b", line[cells[0].start() :]
    ):
        return None
    if not name and _PROSE.search(_CELL.sub(" ", line[cells[0].start() :])):
        return None
    return line[: cells[0].start()].strip(" \t|"), cells


def _counts(name: str, cells: Sequence[re.Match[str]], heads: Heads, offset: int) -> list[CountSpot]:
    counted = [cell for cell in cells if cell["count"] or cell["events"]]
    says_percent = "%" in name or any(cell["percent"] for cell in counted)
    sizes = heads.sizes if len(heads.sizes) == len(counted) and not _MEASURED.search(name) else [0] * len(counted)
    is_timed = bool(_PERSON_TIME.search(heads.text + name))
    own = list[CountSpot]()
    headed = list[CountSpot]()
    for cell, size in zip(counted, sizes, strict=True):
        count = whole(cell["count"] or cell["events"]) or 0
        total = whole(cell["total"] or cell["size"])
        share = read_printed(cell["share"]) if cell["share"] else None
        if count <= (total or size) > 0:
            spot = CountSpot(offset + cell.start(), offset + cell.end(), count, total or size, share, is_timed)
            (own if total else headed).append(spot)
    fitting = [each for each in headed if each.adds_up]
    if len(fitting) == len(headed):
        return sorted(own + headed, key=lambda each: each.start)
    # "61 (10)" may be a mean and its SD, and a row may have totals of its own. Its other cells show which.
    is_shares = says_percent or (
        "%" in notation.LEVEL.sub("", heads.text)
        and not _MEASURED.search(heads.text)
        and any(each.share and each.share.unit < 1 for each in fitting)
    )
    headed = [replace(each, doubtful=each not in fitting and (not fitting or _is_of_fewer(each))) for each in headed]
    return sorted(own + headed, key=lambda each: each.start) if is_shares else own


def _is_of_fewer(spot: CountSpot) -> bool:
    """Whether people with no data may have been left out of the total."""
    return bool(spot.possible_totals) and spot.possible_totals.start < (spot.total or 0)


def _estimates(name: str, cells: Sequence[re.Match[str]], heads: Heads, offset: int) -> Iterator[ClaimSpot]:
    """Medians with their quartiles look like estimates too, but come before them."""
    estimates = [cell for cell in cells if cell["value"]]
    is_guessed = len(estimates) != len(heads.measures) or bool(re.search(r"(?i)mean diff|in means", heads.text))
    for cell, measure in zip(estimates[-len(heads.measures) :], heads.measures, strict=False):
        claim = spotting.with_figures(measure, cell["value"], cell, cell["unit"] or "")
        if not claim:
            continue
        # A column of ratios may have differences in means among them.
        is_other = measure.is_ratio and (
            cell["lower"].startswith("-") or not spotting.looks_like_ratio(claim) or bool(_MEASURED.search(name))
        )
        spot = ClaimSpot(offset + cell.start(), offset + cell.end(), claim, guessed=is_guessed or is_other)
        if spotting.is_within(claim) or not spot.guessed:
            yield spot


def read_row(name: str, cells: Sequence[re.Match[str]], heads: Heads, offset: int) -> list[ClaimSpot | CountSpot]:
    """Its claims and percentages. `offset` is where its line starts in the text."""
    found = _counts(name, cells, heads, offset)
    groups = [(each.count or 0, each.total or 1) for each in found]
    if len(groups) == 3:  # one column may be everyone
        groups = [each for each in groups if 2 * each[1] != sum(total for _, total in groups)]
    beside = len(groups) == 2 and not any(each.doubtful for each in found)
    bare = [whole(cell["number"]) or 0 for cell in cells if re.fullmatch(WHOLE, cell["number"] or "")]
    if not groups and len(bare) in (2, 4):
        counted = zip(bare[::2], bare[1::2], strict=True) if len(bare) == 4 else zip(bare, heads.sizes, strict=False)
        groups = [(count, total) for count, total in counted if count <= total > 0]
    spots = list(_estimates(name, cells, heads, offset))
    last = cells[-1]
    is_p = beside and _P_HEAD.search(heads.text) and re.search(r"[.,]", last["number"] or "")
    if is_p and (p := notation.p_in(f"p {last[0]}")) and p[1].value <= 1:
        spots.append(ClaimSpot(offset + last.start(), offset + last.end(), Claim("p", p=p)))
    pairs = [one + other for one, other in combinations(groups[:4], 2)]
    is_second = beside and heads.control_is_second
    spots = [replace(spot, outcome=name, pairs=pairs, beside=beside, control_is_second=is_second) for spot in spots]
    return [*spots, *(replace(each, outcome=name) for each in found if each.share)]
