"""A whole text: its rows of tables, and the prose between them."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from fourfold.data.papers import cues, spotting, tables
from fourfold.data.papers.pairing import Prose, Tied
from fourfold.data.papers.sizes import Sizes
from fourfold.data.papers.spotting import CountSpot, Spot

LONGEST_TEXT = 50_000
_LONGEST_HEADS = 600
_NOT_A_SHARE = re.compile(
    r"(?i)kaplan|cumulative|estimated|weighted|standardi[sz]ed|stimat|per (?:year|anno)|annual|\bscores? of|punteggi"
)
_SENTENCE_END = re.compile(r"(?<!\bvs)(?<!\bv)(?<!\bal)(?<!\bNo)(?<!\be\.g)(?<!\bi\.e)[.!?](?=\s{1,9}[A-ZÀ-Ù\d])|\n\n+")
# What a PDF's lines leave behind: split words, and spare spaces.
_WRAPPING = re.compile(r"(?<=[a-z])- {0,3}\n {0,9}(?=[a-z])|[ \t]+(?=\s)|(?<=\n)[ \t]+")
Located = TypeVar("Located", bound=Spot)


class Percentage(NamedTuple):
    """A count, its total and a share that were printed together. It is `firm` if they must be of one another."""

    spot: CountSpot
    outcome: str
    firm: bool


class Paper(NamedTuple):
    """What is said once, as in the methods, may hold for every claim: a model, or a confidence level."""

    claims: list[Tied]
    percentages: list[Percentage]
    mentions_model: bool
    levels: list[float]


def _within(spots: Sequence[Located], starts: Sequence[int], span: Spot) -> Sequence[Located]:
    return spots[bisect_left(starts, span.start) : bisect_left(starts, span.end)]


def _read_tables(text: str, claims: list[Tied], percentages: list[Percentage]) -> str:
    """Returns the text with its rows blanked out."""
    lines, has_reference = text.split("\n"), bool(tables.REFERENCE.search(text))
    heads, offset, above, rows = tables.Heads(), 0, "", [tables.cells_of(line) for line in lines]
    for place, (line, row) in enumerate(zip(lines, rows, strict=True)):
        if row:
            # A line between rows may only head some of them, and leave the columns as they were.
            fresh = tables.Heads(above[-_LONGEST_HEADS:])
            heads, above = fresh if fresh.names_columns or not heads.text else heads, ""
            is_category = any(each and len(each[1]) < len(row[1]) for each in rows[max(place - 1, 0) : place + 2])
            tied, counts = tables.read_row(*row, heads, offset, has_reference=has_reference, is_category=is_category)
            claims += tied
            percentages += [Percentage(each, row[0], not each.doubtful) for each in counts if each.share]
        else:
            above = "" if line.rstrip().endswith(".") and "\t" not in line else f"{above[-_LONGEST_HEADS:]}\n{line}"
        offset += len(line) + 1
    return "\n".join("\n" * len(line) if row else line for line, row in zip(lines, rows, strict=True))


def _unwrapped(text: str) -> tuple[str, list[int]]:
    """The text closed up, and where each of its characters was."""
    dropped = {place for match in _WRAPPING.finditer(text) for place in range(*match.span())}
    places = [place for place in range(len(text)) if place not in dropped]
    return re.sub(r"(?<!\n)\n(?!\n)", " ", "".join(text[place] for place in places)), places


def _sentences(text: str) -> Iterator[Spot]:
    start = 0
    for match in _SENTENCE_END.finditer(text):
        yield Spot(start, match.end())
        start = match.end()
    yield Spot(start, len(text))


def read_paper(given: str) -> Paper:
    tied, percentages, plainer = list[Tied](), list[Percentage](), given.translate(spotting.PLAINER)
    text, places = _unwrapped(_read_tables(plainer, tied, percentages))
    has_other_p, has_curves = bool(cues.OTHER_P.search(text)), "kaplan" in text.lower()
    tied = [replace(each, other_p=has_other_p) for each in tied]

    def as_given(spot: Located) -> Located:
        return replace(spot, start=places[spot.start], end=places[spot.end - 1] + 1)

    claims, sizes = spotting.claims_in(text), Sizes(text)
    counts, prose = spotting.counts_in(text, claims), Prose(text, sizes)
    claim_starts, count_starts = [each.start for each in claims], [each.start for each in counts]
    mentions_model = any(each.claim.adjusted and each.claim.measure != "p" for each in claims)
    for sentence in _sentences(text):
        own, counted = _within(claims, claim_starts, sentence), _within(counts, count_starts, sentence)
        edges = [sentence.start, *(edge for each in own for edge in (each.start, each.end)), sentence.end]
        is_modelled = any(cues.MODELLED.search(text, *span) for span in zip(edges[::2], edges[1::2], strict=True))
        mentions_model |= is_modelled
        other_p = has_other_p or bool(cues.OTHER_TEST.search(text, sentence.start, sentence.end))
        tied += [
            replace(each, spot=as_given(each.spot), modelled=each.modelled or is_modelled, other_p=other_p)
            for each in prose.tie(sentence, own, counted)
        ]
        is_estimated = bool(_NOT_A_SHARE.search(text, sentence.start, sentence.end))
        is_timed = has_curves or any(each.claim.measure == "hazard_ratio" for each in own)
        for each in counted:
            if each.share and each.total and each.count is not None:
                # A survival curve allows for those who were lost, and so gives a somewhat higher risk.
                is_of_curve = is_timed and 1 < each.share.value * each.total / max(100 * each.count, 1) < 1.5
                is_doubtful = each.doubtful or is_estimated or is_of_curve or sizes.is_of_more(each)
                percentages.append(Percentage(as_given(each), "", not is_doubtful))
    levels = dict.fromkeys(spotting.level_in(each[0]) for each in spotting.LEVEL.finditer(text))
    return Paper(tied, percentages, mentions_model, [*filter(None, levels)][:3])
