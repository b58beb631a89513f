"""A whole text: its rows of tables, and the prose between them."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from fourfold.data.papers import spotting, tables
from fourfold.data.papers.counts import CountSpot, Sizes, counts_in
from fourfold.data.papers.pairing import Prose, Tied
from fourfold.data.papers.spotting import Located, Spot, within

LONGEST_TEXT = 50_000
_LONGEST_HEADS = 600
_NOT_A_SHARE = re.compile(
    r"(?i)kaplan|cumulative|estimated|weighted|standardi[sz]ed|stimat|per (?:year|anno)|annual|\bscores? of|punteggi"
)
_SENTENCE_END = re.compile(r"(?<!\bvs)(?<!\bv)(?<!\bal)(?<!\bNo)(?<!\be\.g)(?<!\bi\.e)[.!?](?=\s{1,9}[A-ZÀ-Ù\d])|\n\n+")
# What a PDF's lines leave behind: split words, and spare spaces.
_WRAPPING = re.compile(r"(?<=[a-z])- {0,3}\n {0,9}(?=[a-z])|[ \t]+(?=\s)|(?<=\n)[ \t]+")
Percentage = tuple[CountSpot, str]  # with the name of its row


class Paper(NamedTuple):
    """If a text states only one confidence `level`, as in its methods, that holds for every claim."""

    claims: list[Tied]
    percentages: list[Percentage]
    level: float | None


def _read_tables(text: str, claims: list[Tied], percentages: list[Percentage]) -> str:
    """Returns the text with its rows blanked out."""
    lines = text.split("\n")
    heads, offset, above, rows = tables.Heads(), 0, "", [tables.cells_of(line) for line in lines]
    for line, row in zip(lines, rows, strict=True):
        if row:
            # A line between rows may only head some of them, and leave the columns as they were.
            fresh = tables.Heads(above[-_LONGEST_HEADS:])
            heads, above = fresh if fresh.names_columns or not heads.text else heads, ""
            tied, counts = tables.read_row(*row, heads, offset)
            claims += tied
            percentages += [(each, row[0]) for each in counts if each.share]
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
    has_curves = "kaplan" in text.lower()

    def as_given(spot: Located) -> Located:
        return replace(spot, start=places[spot.start], end=places[spot.end - 1] + 1)

    claims, sizes = spotting.claims_in(text), Sizes(text)
    counts, prose = counts_in(text, claims), Prose(text, sizes)
    for sentence in _sentences(text):
        own, counted = within(claims, sentence), within(counts, sentence)
        tied += [replace(each, spot=as_given(each.spot)) for each in prose.tie(sentence, own, counted)]
        is_estimated = bool(_NOT_A_SHARE.search(text, sentence.start, sentence.end))
        is_timed = has_curves or any(each.claim.measure == "hazard_ratio" for each in own)
        for each in counted:
            if each.share and each.total and each.count is not None:
                # A survival curve allows for those who were lost, and so gives a somewhat higher risk.
                is_of_curve = is_timed and 1 < each.share.value * each.total / max(100 * each.count, 1) < 1.5
                is_doubtful = each.doubtful or is_estimated or is_of_curve or sizes.is_of_more(each)
                percentages.append((replace(as_given(each), doubtful=is_doubtful), ""))
    levels = {spotting.level_in(each[0]) for each in spotting.LEVEL.finditer(text)} - {None}
    return Paper(tied, percentages, levels.pop() if len(levels) == 1 else None)
