"""A whole text: its rows of tables, and the prose between them."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, starmap

from fourfold.data.papers import notation, spotting, tables
from fourfold.data.papers.counts import CountSpot, Sizes, counts_in
from fourfold.data.papers.pairing import Prose
from fourfold.data.papers.spotting import ClaimSpot, Spot, within
from fourfold.errors import InputError
from fourfold.model.message import msg

_LONGEST_TEXT, _MOST_CLAIMS, _LONGEST_HEADS = 50_000, 300, 600
_NOT_A_SHARE = re.compile(
    r"(?i)kaplan|cumulative|estimated|weighted|standardi[sz]ed|stimat|per (?:year|anno)|annual|\bscores? of|punteggi"
)
_SENTENCE_END = re.compile(r"(?<!\bvs)(?<!\bv)(?<!\bal)(?<!\bNo)(?<!\be\.g)(?<!\bi\.e)[.!?](?=\s{1,9}[A-ZÀ-Ù\d])|\n\n+")
# What a PDF's lines leave behind: split words, and spare spaces.
_WRAPPING = re.compile(r"(?<=[a-z])- {0,3}\n {0,9}(?=[a-z])|[ \t]+(?=\s)|(?<=\n)[ \t]+")
_NOT_TEXT = msg("`text` must be the words themselves, of at most {most:,} characters. Check a longer one in pieces.")
Result = ClaimSpot | CountSpot  # a claim, or a percentage with its counts


def _in_tables(text: str) -> tuple[list[Result], str]:
    """Their results, and the text with their rows blanked out."""
    found, prose = list[Result](), list[str]()
    heads, above, offset = tables.Heads(), "", 0
    for line in text.split("\n"):
        if row := tables.cells_of(line):
            # A line between rows may only head some of them, and leave the columns as they were.
            fresh = tables.Heads(above[-_LONGEST_HEADS:])
            heads, above = fresh if fresh.names_columns or not heads.text else heads, ""
            found += tables.read_row(*row, heads, offset)
        else:
            above = "" if line.rstrip().endswith(".") and "\t" not in line else f"{above[-_LONGEST_HEADS:]}\n{line}"
        prose.append("\n" * len(line) if row else line)
        offset += len(line) + 1
    return found, "\n".join(prose)


def _unwrapped(text: str) -> tuple[str, list[int]]:
    """The text closed up, and where each of its characters was."""
    dropped = {place for match in _WRAPPING.finditer(text) for place in range(*match.span())}
    places = [place for place in range(len(text)) if place not in dropped]
    return re.sub(r"(?<!\n)\n(?!\n)", " ", "".join(text[place] for place in places)), places


def _in_prose(text: str) -> Iterator[Result]:
    claims, sizes = spotting.claims_in(text), Sizes(text)
    counts, prose = counts_in(text, claims), Prose(text, sizes)
    has_curves = "kaplan" in text.lower()
    for sentence in starmap(Spot, pairwise([0, *(each.end() for each in _SENTENCE_END.finditer(text)), len(text)])):
        own, counted = within(claims, sentence), within(counts, sentence)
        yield from prose.tie(sentence, own, counted)
        is_estimated = bool(_NOT_A_SHARE.search(text, sentence.start, sentence.end))
        is_timed = has_curves or any(each.claim.measure == "hazard_ratio" for each in own)
        for each in counted:
            if each.share and each.total and each.count is not None:
                # A survival curve allows for those who were lost, and so gives a somewhat higher risk.
                is_of_curve = is_timed and each.percentage < each.share.value < 1.5 * each.percentage
                yield replace(each, doubtful=each.doubtful or is_estimated or is_of_curve or sizes.is_of_more(each))


def read_paper(given: object) -> list[Result]:
    """In the order of the text."""
    if not isinstance(given, str) or len(given) > _LONGEST_TEXT:
        raise InputError(_NOT_TEXT.given(most=_LONGEST_TEXT))
    found, rest = _in_tables(given.translate(notation.PLAINER))
    prose, places = _unwrapped(rest)
    found += [replace(each, start=places[each.start], end=places[each.end - 1] + 1) for each in _in_prose(prose)]
    if not found:
        fault = msg("No result was found in `text`. It reads English and Italian, with results such as {example}.")
        raise InputError(fault.given(example='"49/414 (11.8%) vs 70/410 (17.1%); RR 0.69 (95% CI 0.49-0.97)"'))
    if (size := sum(isinstance(each, ClaimSpot) for each in found)) > _MOST_CLAIMS:
        fault = msg("`text` has {count:,} results, and the most is {most:,}. Check it in pieces.")
        raise InputError(fault.given(count=size, most=_MOST_CLAIMS))
    return sorted(found, key=lambda each: each.start)
