"""A whole text: its rows of tables, and the prose between them."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from fourfold.data.papers import pairing, spotting, tables
from fourfold.data.papers.pairing import Tied
from fourfold.data.papers.spotting import CountSpot, Spot

LONGEST_TEXT = 50_000
_LONGEST_HEADS = 600
_ESTIMATED = re.compile(r"(?i)kaplan|cumulative|estimated|weighted|standardi[sz]ed|stimat|per (?:year|anno)|annual")
Located = TypeVar("Located", bound=Spot)


class Percentage(NamedTuple):
    """A count, its total and a share that were printed together. It is `firm` if they must be of one another."""

    spot: CountSpot
    outcome: str
    firm: bool


class Paper(NamedTuple):
    """`mentions_model` is whether a sentence with no claim in it, such as one on the methods, speaks of adjusting."""

    claims: list[Tied]
    percentages: list[Percentage]
    mentions_model: bool


def _within(spots: Sequence[Located], starts: Sequence[int], span: Spot) -> Sequence[Located]:
    return spots[bisect_left(starts, span.start) : bisect_left(starts, span.end)]


def _read_tables(text: str, claims: list[Tied], percentages: list[Percentage]) -> str:
    """Returns the text with its rows blanked out."""
    heads, offset, lines, above = tables.Heads(), 0, [], ""
    for line in text.split("\n"):
        if row := tables.cells_of(line):
            # A line between rows may only head some of them, and leave the columns as they were.
            fresh = tables.Heads(above[-_LONGEST_HEADS:])
            heads, above = fresh if fresh.sizes or fresh.measures or not heads.text else heads, ""
            tied, counts = tables.read_row(*row, heads, offset)
            claims += tied
            percentages += [Percentage(each, row[0], not each.distant) for each in counts if each.share]
        else:
            above = "" if line.rstrip().endswith(".") and "\t" not in line else f"{above[-_LONGEST_HEADS:]} {line}"
        lines.append("\n" * len(line) if row else line)
        offset += len(line) + 1
    return "\n".join(lines)


def read_paper(given: str) -> Paper:
    tied, percentages, mentions_model = list[Tied](), list[Percentage](), False
    text = _read_tables(given.translate(spotting.PLAINER), tied, percentages)
    claims, sizes = spotting.claims_in(text), pairing.Sizes(text)
    counts, earlier = spotting.counts_in(text, claims), list[CountSpot]()
    claim_starts, count_starts = [each.start for each in claims], [each.start for each in counts]
    for sentence in pairing.sentences(text, 0, len(text)):
        own, counted = _within(claims, claim_starts, sentence), _within(counts, count_starts, sentence)
        is_modelled = bool(pairing.MODELLED.search(text, sentence.start, sentence.end))
        mentions_model |= is_modelled and not own
        tied += pairing.tie(text, sentence, own, counted, earlier, sizes)
        is_estimated = bool(_ESTIMATED.search(text, sentence.start, sentence.end))
        percentages += [
            Percentage(each, "", not (each.distant or is_estimated))
            for each in counted
            if each.share and each.total and each.count is not None
        ]
        earlier = list(counted) or earlier
    return Paper(tied, percentages, mentions_model)
