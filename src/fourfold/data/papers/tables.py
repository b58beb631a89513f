"""A table of results, pasted with tabs, bars or only spaces between its cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, dropwhile

from fourfold.data.papers import cues, spotting
from fourfold.data.papers.claims import Claim, read_printed
from fourfold.data.papers.pairing import Tied
from fourfold.data.papers.sizes import GroupCount, may_be_marks
from fourfold.data.papers.spotting import DECIMAL, RANGE, SIGNED, START, WHOLE, ClaimSpot, CountSpot, fits

_CELL = re.compile(
    rf"{START}(?:(?P<value>{SIGNED})(?P<unit>\s?%)? ?[(\[]{RANGE}\s?%?[)\]]"
    r"(?<!\(\d,\d\))(?<!\(\d\d,\d\))(?<!\(\d,\d%\))(?<!\(\d\d,\d%\))"
    rf"|(?P<count>{WHOLE})(?: ?/ ?(?P<total>{WHOLE}))? ?[(\[](?P<share>{DECIMAL})(?P<percent> ?%)?[)\]]"
    rf"|(?P<events>{WHOLE}) ?/ ?(?P<size>{WHOLE})|(?P<sign>[<>≤] ?)?(?P<number>{DECIMAL})(?![\w%]))"
)
_SIZE = re.compile(rf"(?i)\bn ?= ?({WHOLE})")
_P_HEAD = re.compile(r"(?i)(?<![\w-])p(?![\w<=>])(?!.{0,15}(?:interaction|interazione|trend|heterogen|inferior))")
_MEASURED = re.compile(r"(?i)\b(?:mean|median[ae]?|media|sd|ds|iqr|range|rate|tasso|per 1\d+)\b|±")
_PERSON_TIME = re.compile(r"(?i)(?:person|patient)[- ](?:y|d|mo)|anni[- ]persona|per 1[0,. ]{2,7}0")
_BY_OUTCOME = re.compile(r"(?i)\b(?:ill|well|cases|(?:non-?)?survivors|died|dead|alive|casi|malati|deceduti)\b")
# With such a cell, rows are set against another row, and not column against column.
REFERENCE = re.compile(
    r"(?im)(?:[\t|] ?|[)\d] )(?:\(?(?:ref(?:eren\w{1,2})?|rif(?:erimento)?)\b"
    r"|1(?:[.,]00?)?(?= {0,3}(?:[\t|]|$|\(r[ei]f)))"
)
_PROSE = re.compile(r"[;,]|\b(?:and|of|v|in|e|su|dei)\b")  # between the numbers of a wrapped line
_LONGEST_ROW = 500


@dataclass
class Heads:
    """What the lines above some rows say of their columns."""

    text: str = ""

    @cached_property
    def sizes(self) -> list[int]:
        return [spotting.whole(each) or 0 for each in _SIZE.findall(self.text)]

    @cached_property
    def measures(self) -> list[Claim]:
        level = spotting.level_in(self.text)
        return [replace(spotting.named(match), level=level) for match in spotting.NAME.finditer(self.text)]

    @property
    def names_columns(self) -> bool:
        return bool(self.sizes or self.measures or re.search(r"[^\W\d]\)? ?[\t|] ?[^\W\d]", self.text))

    @cached_property
    def control_place(self) -> int | None:
        """Among two groups, each with its size after its name, or in a cell of its own."""
        if self.sizes:
            cells = [re.split(r"[\t|]", each.rstrip(" \t|(["))[-1] for each in _SIZE.split(self.text)[:-1:2]]
        else:
            line = max(self.text.split("\n"), key=lambda each: len(re.findall(r"[\t|]", each)))
            cells = re.split(r"[\t|]", line.strip(" |"))[1:]
            cells = [each for each in cells if not (spotting.NAME.search(each) or _P_HEAD.search(each))]
        named = [bool(cues.CONTROL_HEAD.search(cell)) for cell in cells]
        return named.index(True) if len(named) == 2 and sum(named) == 1 else None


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
    if not name and _PROSE.search(_CELL.sub(" ", line[cells[0].start() :])):
        return None
    return line[: cells[0].start()].strip(" \t|"), cells


def _counts(name: str, cells: Sequence[re.Match[str]], heads: Heads, offset: int) -> list[CountSpot]:
    counted = [cell for cell in cells if cell["count"] or cell["events"]]
    says_percent = "%" in name or any(cell["percent"] for cell in counted)
    sizes = heads.sizes if len(heads.sizes) == len(counted) and not _MEASURED.search(name) else [0] * len(counted)
    is_timed = bool(_PERSON_TIME.search(heads.text + name))
    own, headed = list[CountSpot](), list[CountSpot]()
    for cell, size in zip(counted, sizes, strict=True):
        count = spotting.whole(cell["count"] or cell["events"]) or 0
        total = spotting.whole(cell["total"] or cell["size"])
        share = read_printed(cell["share"]) if cell["share"] else None
        if count <= (total or size) > 0:
            spot = CountSpot(offset + cell.start(), offset + cell.end(), count, total or size, share, is_timed)
            (own if total else headed).append(spot)
    fitting = [each for each in headed if each.share and fits(each.count or 0, each.total or 1, each.share)]
    if len(fitting) == len(headed):
        return sorted(own + headed, key=lambda each: each.start)
    # "61 (10)" may be a mean and its SD, and a row may have totals of its own. Its other cells show which.
    is_shares = says_percent or (
        "%" in spotting.LEVEL.sub("", heads.text)
        and not _MEASURED.search(heads.text)
        and any(each.share and each.share.unit < 1 for each in fitting)
    )
    headed = [replace(each, doubtful=each not in fitting and (not fitting or _is_of_fewer(each))) for each in headed]
    return sorted(own + headed, key=lambda each: each.start) if is_shares else own


def _is_of_fewer(spot: CountSpot) -> bool:
    """Whether a few people with no data may have been left out of the total."""
    return bool(spot.share and 0.85 < 100 * (spot.count or 0) / (spot.total or 1) / (spot.share.value or 1e-9) < 1)


def read_row(
    name: str, cells: Sequence[re.Match[str]], heads: Heads, offset: int, *, has_reference: bool, is_category: bool
) -> tuple[list[Tied], list[CountSpot]]:
    """`offset` is where its line starts in the text. A category's p-value may be for its neighbours too."""
    found, control = _counts(name, cells, heads, offset), heads.control_place
    groups = [GroupCount(each.count or 0, each.total or 1, not each.doubtful) for each in found]
    if len(groups) == 3:  # one column may be everyone
        groups = [each for each in groups if 2 * each.total != sum(other.total for other in groups)]
    bare = [spotting.whole(cell["number"]) or 0 for cell in cells if re.fullmatch(WHOLE, cell["number"] or "")]
    if not groups and len(bare) in (2, 4):
        totals = bare[1::2] if bare[2:] else heads.sizes
        groups = [
            GroupCount(x, n, False) for x, n in zip(bare[::2] if bare[2:] else bare, totals, strict=False) if x <= n > 0
        ]
    pairs = [pair[::-1] if control == 0 else pair for pair in combinations(groups[:4], 2)]
    firm = len(groups) == 2 and all(each.sure for each in groups) and not has_reference
    firm = firm and not may_be_marks(found[0], found[1], name)
    # Columns with the same total may be two outcomes of one group.
    firm = firm and (groups[0].total != groups[1].total or control is not None or bool(heads.sizes))
    estimates, measures = [cell for cell in cells if cell["value"]], heads.measures
    claims = [
        (cell, spotting.with_figures(measure, cell["value"], cell, cell["unit"] or ""))
        for cell, measure in zip(estimates, measures if len(measures) == len(estimates) else [], strict=False)
    ]
    last = cells[-1]
    if (
        pairs
        and _P_HEAD.search(heads.text)
        and re.search(r"[.,]", last["number"] or "")
        and (p := spotting.p_of((last["sign"] or "").strip(), last["number"]))
    ):
        claims.append((last, Claim("p", p=p)))
    is_other_test = bool(cues.MODELLED.search(heads.text) or cues.OTHER_TEST.search(heads.text)) or any(
        each.adjusted or each.measure in ("hazard_ratio", "rate_ratio") for each in measures
    )
    has_risks = not _BY_OUTCOME.search(heads.text)
    tied = [
        Tied(
            ClaimSpot(offset + cell.start(), offset + cell.end(), claim),
            name,
            pairs,
            firm=firm and (not is_category if claim.measure == "p" else claim.measure == "odds_ratio" or has_risks),
            ordered=control is not None,
            modelled=is_other_test if claim.measure == "p" else bool(cues.MODELLED.search(name)),
        )
        for cell, claim in claims
        if claim
    ]
    return tied, found
