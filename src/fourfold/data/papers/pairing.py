"""Which two counts a claim in prose is about. A pairing is firm only if the sentence leaves no other reading."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import NamedTuple

from fourfold.data.claims import Printed
from fourfold.data.papers import spotting
from fourfold.data.papers.spotting import ClaimSpot, CountSpot, Spot

_SENTENCE_END = re.compile(
    r"(?<!\bvs)(?<!\bv)(?<!\bal)(?<!\bNo)(?<!\be\.g)(?<!\bi\.e)[.!?](?=\s{1,9}[A-ZÀ-Ù\d])|\n ?\n"
)
CONTROL = re.compile(
    r"(?i)\b(?:placebo|controls?|sham|(?:usual|standard)[\s-](?:care|treatment|therapy)|unexposed|unvaccinated|controll[oi]|non\sespost\w|(?:terapia|cura|trattamento)\s(?:standard|abituale))\b"
)
_CONTRAST = re.compile(r"(?i)\b(?:vs?|versus|compared|than|against|contro|rispetto|confronto)\b")
_AND = re.compile(r"(?i)\b(?:and|ed?)\b")
_GROUP = re.compile(
    r"(?i)\b(?:groups?|arms?|assigned|allocated|receiv\w+|treated|given|cases|exposed|grupp[oi]|braccio|trattat\w|assegnat\w|casi|espost\w)\b"
)
_TURN = re.compile(
    r"(?i)\b(?:subgroups?|whereas|while|but|however|overall|respectively|mentre|ma|sottogrupp\w|rispettivamente)\b|;\s?[^\W\d]{1,30}\s[^\W\d]"
)
MODELLED = re.compile(
    r"(?i)(?<!un)adjust|aggiust|stratifi|regress|multivaria|\bcox\b|kaplan|log-?\s?rank|mantel|cluster|\bimput|weighted|propensity|"
    r"\bmatched|appaiat|pooled|bayes|posterior|(?:person|patient)-years|anni-persona|cumulative\sincidence|hazard"
)
_OTHER_TEST = re.compile(r"(?i)interaction|interazione|trend|non-?\s?inferior|heterogen|eterogen|equivalen")
_LEAD_IN = re.compile(
    r"(?i)(?:\s(?:had|has|have|was|were|is|been|occurred|developed|observed|reported|seen|in|among|by|si|è|sono|stat\w|verificat\w|osservat\w|nel|nei))+$"
)
_MOST_COUNTS_TRIED, _NEAR = 4, 120


class GroupCount(NamedTuple):
    """It is not `sure` if a number of it was worked out from a percentage, and another would do."""

    events: int
    total: int
    sure: bool = True


Pair = tuple[GroupCount, GroupCount]


@dataclass(frozen=True)
class Tied:
    """A claim, with the `pairs` of groups that it may be about.

    Only a `firm` one, which has one pair, can be found wrong. If it is `ordered`, the control is known to be second.
    """

    spot: ClaimSpot
    outcome: str = ""
    pairs: Sequence[Pair] = ()
    firm: bool = False
    ordered: bool = False
    modelled: bool = False


def fits(count: float, total: float, share: Printed) -> bool:
    return abs(100 * count / total - share.value) <= share.unit * (0.5 + 1e-9)


class Sizes:
    """The whole numbers in a text, any of which may be the size of a group."""

    def __init__(self, text: str) -> None:
        found = re.finditer(rf"(?i)(?P<stated>\bn\s?=\s?)?(?<![\d.,]){spotting.WHOLE.join('()')}(?!\s?%)", text)
        sizes = [(spotting.whole(match[2]) or 0, bool(match["stated"])) for match in found]
        self._sizes, self._stated = sorted({size for size, _ in sizes}), {size for size, stated in sizes if stated}

    def completed(self, spot: CountSpot) -> GroupCount | None:
        count, total, share = spot.count, spot.total, spot.share
        if count is not None and total:
            return GroupCount(count, total)
        if share and total:
            nearest = min(round(share.value * total / 100), total)
            return GroupCount(
                nearest,
                total,
                [each for each in range(nearest - 1, nearest + 2) if fits(each, total, share)] == [nearest],
            )
        if not (share and count and share.value > share.unit / 2):
            return None
        least, most = (100 * count / (share.value + side * share.unit / 2) for side in (1, -1))
        totals = self._sizes[bisect_left(self._sizes, max(least, count)) : bisect_right(self._sizes, most)][:9]
        totals = [each for each in totals if each in self._stated] or totals
        return GroupCount(count, totals[0], totals[0] in self._stated) if len(totals) == 1 else None


def sentences(text: str, start: int, end: int) -> Iterator[Spot]:
    for match in _SENTENCE_END.finditer(text, start, end):
        yield Spot(start, match.end())
        start = match.end()
    yield Spot(start, end)


def _outcome(words: str) -> str:
    opening = " " + " ".join(
        re.sub(r"[()\[\];,.]", " ", words[-200:].rpartition(":")[2].strip() or words[-200:]).split()
    ).rstrip(":")
    return " ".join(_LEAD_IN.sub("", opening).split()[-8:]).removeprefix("and ").removeprefix("e ")


def _control_is(text: str, first: Spot, second: Spot, end: int) -> int | None:
    """Which of two counts is the control's, if the words around them say so."""
    between, after = text[first.end : second.start], text[second.end : min(end, second.end + _NEAR)]
    turns = [*_CONTRAST.finditer(between)] or [*_AND.finditer(between)]
    cut = turns[-1].start() if turns else len(between)
    # A count's own words may have been taken into it, on the way to its percentage.
    named = [
        bool(CONTROL.search(each))
        for each in (
            text[first.start : first.end] + between[:cut],
            between[cut:] + text[second.start : second.end] + after,
        )
    ]
    return named.index(True) if sum(named) == 1 else None


def _are_contrasted(text: str, first: Spot, second: Spot, end: int) -> bool:
    between, around = text[first.end : second.start], text[first.start : min(end, second.end + _NEAR)]
    is_joined = _CONTRAST.search(between) or (
        _AND.search(between) and (_GROUP.search(around) or CONTROL.search(around))
    )
    return bool(is_joined) and len(between) < 2 * _NEAR and not _TURN.search(between)


def _runs(text: str, claims: Sequence[ClaimSpot]) -> list[list[ClaimSpot]]:
    """Claims with no words between them are about the same counts."""
    runs: list[list[ClaimSpot]] = []
    for before, spot in zip([None, *claims], claims, strict=False):
        if before and re.fullmatch(r"[\s,;()\[\]]{0,6}(?:(?:and|e)\s)?", text[before.end : spot.start]):
            runs[-1].append(spot)
        else:
            runs.append([spot])
    return runs


def tie(
    text: str,
    sentence: Spot,
    claims: Sequence[ClaimSpot],
    counts: Sequence[CountSpot],
    earlier: Sequence[CountSpot],
    sizes: Sizes,
) -> Iterator[Tied]:
    """The `claims` and `counts` are the sentence's, and the `earlier` counts are the last ones before it."""
    runs, starts = _runs(text, claims), [each.start for each in counts]
    edges = [sentence.start, *(run[-1].end for run in runs), sentence.end]
    stretches = [counts[bisect_left(starts, start) : bisect_left(starts, end)] for start, end in pairwise(edges)]
    follow = bool(runs) and not stretches[0] and bool(stretches[1])  # each claim comes before its counts
    for place, run in enumerate(runs):
        own, start, end = stretches[place + follow], edges[place], run[0].start
        spots = (own or earlier)[-_MOST_COUNTS_TRIED:]
        groups = [each for each in map(sizes.completed, spots) if each]
        pairs, control, firm = list(combinations(groups, 2))[::-1], None, False
        if len(own) == len(groups) == 2:
            stop, gap = (
                (edges[place + 2], text[run[-1].end : own[0].start]) if follow else (end, text[own[1].end : end])
            )
            control = _control_is(text, own[0], own[1], stop)
            firm = _are_contrasted(text, own[0], own[1], stop) and all(each.sure for each in groups)
            firm &= not re.search(r"\w", gap) if follow else len(gap) < _NEAR and not _TURN.search(gap)
            pairs = [pairs[0][::-1]] if control == 0 else pairs
        earlier = own or earlier
        context, measures = text[start:end], [each.claim.measure for each in run]
        outcome = _outcome(text[start : own[0].start if own and not follow else end])
        for at, spot in enumerate(run):
            is_aside = spot.qualified and (at > 0 or not re.search(r"[(\[]\s?$", context[-3:]))
            is_other_test = spot.claim.measure == "p" and (
                "hazard_ratio" in measures
                or bool(_OTHER_TEST.search(text[max(start, spot.start - 40) : spot.end + 30]))
            )
            is_first = measures.index(spot.claim.measure) == at
            modelled = is_other_test or bool(MODELLED.search(context))
            yield Tied(spot, outcome, pairs, firm and is_first and not is_aside, control is not None, modelled)
