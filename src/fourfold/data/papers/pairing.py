"""Which two counts a claim in prose is about. A pairing is firm only if the sentence leaves no other reading."""

import re
from bisect import bisect_left
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, replace
from itertools import combinations, pairwise

from fourfold.data.papers import cues
from fourfold.data.papers.claims import Claim
from fourfold.data.papers.sizes import GroupCount, Sizes, may_be_marks
from fourfold.data.papers.spotting import ClaimSpot, CountSpot, Spot

_LEAD_IN = re.compile(
    r"(?i)(?:\s(?:had|has|have|was|were|is|been|occurred|developed|observed|reported|seen|in|among|by|the|an?|of|total"
    r"|si|è|sono|stat\w|verificat\w|osservat\w|nel|nei|del|il|lo|la|un))+$"
)
_OPENING = re.compile(r"(?i)^(?:(?:and|e|results|findings|risultati)\b\s?)+")
_MOST_COUNTS_TRIED, _MOST_PAIRS_KEPT, _NEAR = 4, 8, 120
_NO_CLAIM = ClaimSpot(0, 0, Claim(""))  # for counts that a later sentence may refer to

Pair = tuple[GroupCount, GroupCount]


@dataclass(frozen=True)
class Tied:
    """A claim, with the `pairs` of groups beside it, and `earlier` ones that it may be about instead.

    Only a `firm` one, which has one pair, can be found wrong. If it is `ordered`, the control is second; but if it
    `may_turn`, the writer may have meant the ratio the other way round.
    """

    spot: ClaimSpot
    outcome: str = ""
    pairs: Sequence[Pair] = ()
    firm: bool = False
    ordered: bool = False
    modelled: bool = False
    other_p: bool = False  # its p-value may be for a margin or an interaction, or corrected for many tests
    may_turn: bool = False
    earlier: Sequence[Pair] = ()


def _outcome(words: str) -> str:
    clause = words[-200:].rpartition(":")[2].strip() or words[-200:]
    opening = " " + " ".join(re.sub(r"[()\[\];:,.]", " ", clause).split())
    return _OPENING.sub("", " ".join(_LEAD_IN.sub("", opening).split()[-8:]))


@dataclass(frozen=True)
class _Around:
    """The words about two counts. Each count's own are with it, since some may lie on the way to its percentage."""

    lead: str
    first: str
    between: str
    second: str
    after: str

    def _listed(self) -> re.Match[str] | None:
        """The groups' names, as in "with drug and placebo, respectively"."""
        if not cues.RESPECTIVELY.search(self.lead + self.after):
            return None
        return cues.CONTROL_LISTED.search(self.second + self.after) or cues.CONTROL_LISTED.search(self.lead)

    def control(self) -> int | None:
        if cues.RESPECTIVELY.search(self.lead + self.after) and not cues.CONTROL.search(self.first + self.between):
            listed = self._listed()
            return int(not listed["first"]) if listed else None
        turns = [*cues.CONTRAST.finditer(self.between)] or [*cues.AND.finditer(self.between)]
        cut = turns[-1].start() if turns else len(re.split("[,;]", self.between)[0])
        sides = self.first + self.between[:cut], self.between[cut:] + self.second + self.after
        if any(named := [bool(cues.CONTROL.search(each)) for each in sides]):
            return None if all(named) else named.index(True)
        return 1 if cues.AGAINST_CONTROL.search(self.lead) else 0 if cues.IN_CONTROL.search(self.lead) else None

    def are_contrasted(self, *, same_total: bool) -> bool:
        if len(self.between) > 2 * _NEAR or cues.TURN.search(self.between):
            return False
        if cues.CONTRAST.search(self.between):
            return True
        if re.fullmatch(r"[,;]\s?[\w -]{1,30}:\s?", self.between):  # "drug: 9/40; placebo: 15/41"
            return self.control() is not None
        # "And" also joins two outcomes of one group.
        are_groups = not same_total and cues.GROUP.search(self.first + self.between + self.second + self.after)
        return bool(cues.AND.search(self.between) and (are_groups or self.control() is not None))

    def lead_to_claim(self) -> bool:
        gap = cues.RESPECTIVELY.sub("", self.after)
        gap = cues.CONTROL_LISTED.sub("", gap, count=1) if self._listed() else gap
        closed = re.sub(r"[(\[][^()\[\]]*[)\]]", "", self.second + gap)
        is_passed = re.search(r"[)\]].*[^\W\d]", closed, re.DOTALL)  # the sentence went on after the counts' bracket
        return len(self.after) < _NEAR and not is_passed and not cues.NEW_CLAUSE.search(gap)


class Prose:
    """Ties the claims of one sentence after another, and keeps what each says for the next."""

    def __init__(self, text: str, sizes: Sizes) -> None:
        self._text, self._sizes = text, sizes
        self._groups = deque[GroupCount](maxlen=_MOST_COUNTS_TRIED)
        self._pairs = deque[Pair](maxlen=_MOST_PAIRS_KEPT)

    def _runs(self, claims: Sequence[ClaimSpot]) -> list[list[ClaimSpot]]:
        """Claims with no words between them are about the same counts."""
        runs: list[list[ClaimSpot]] = []
        for before, spot in zip([None, *claims], claims, strict=False):
            if before and re.fullmatch(r"[\s,;()\[\]]{0,6}(?:(?:and|e)\s)?", self._text[before.end : spot.start]):
                runs[-1].append(spot)
            else:
                runs.append([spot])
        return runs

    def _around(self, first: Spot, second: Spot, span: Spot) -> _Around:
        cuts = max(span.start, first.start - _NEAR), first.start, first.end, second.start, second.end
        return _Around(*(self._text[a:b] for a, b in pairwise([*cuts, min(span.end, second.end + _NEAR)])))

    def _ordered(self, tied: Tied, pair: Pair, around: _Around) -> Tied:
        named, known = around.control(), [each.total in self._sizes.of_controls for each in pair]
        by_size = known.index(True) if sum(known) == 1 else None
        control = by_size if named is None else named
        if named is not None and tied.firm and pair[0].total != pair[1].total:
            self._sizes.of_controls.add(pair[named].total)
        # In "more with placebo than with the drug", the ratio may well be the placebo's.
        is_subject = control == 0 and bool(cues.CONTRAST.search(around.lead + around.between))
        is_subject |= any(map(cues.UNPROTECTED.search, astuple(around)))
        return replace(
            tied,
            pairs=[pair[::-1] if control == 0 else pair],
            ordered=control is not None,
            may_turn=named is None or is_subject or by_size not in (None, named),
        )

    def _paired(self, tied: Tied, counts: Sequence[CountSpot], span: Spot, *, follow: bool) -> Tied:
        """The `counts` lie in the `span`, which is just before the claim unless they `follow` it."""
        groups = [each for each in map(self._sizes.completed, counts[-_MOST_COUNTS_TRIED:]) if each]
        tied = replace(tied, pairs=list(combinations(groups, 2))[::-1])
        others: list[Pair] = []
        if len(counts) == len(groups) == 2:
            around = self._around(counts[0], counts[1], span)
            if may_be_marks(counts[0], counts[1], around.lead):
                return tied
            likeliest, *others = self._sizes.pairings(*counts)
            tied, groups = replace(tied, pairs=[likeliest]), list(likeliest)
            is_next = not re.search(r"\w", around.lead) if follow else around.lead_to_claim()
            if is_next:
                are_contrasted = around.are_contrasted(same_total=groups[0].total == groups[1].total)
                tied = replace(tied, firm=are_contrasted and all(each.sure for each in groups))
                tied = self._ordered(tied, tied.pairs[0], around)
            elif tied.spot.claim.measure == "p":
                tied = replace(tied, pairs=[])
        self._groups.extend(groups)
        earlier = [*combinations(self._groups, 2), *self._pairs]
        self._pairs.extend(tied.pairs[:1])
        return replace(tied, earlier=list(dict.fromkeys([*others, *earlier[::-1]])))

    def tie(self, sentence: Spot, claims: Sequence[ClaimSpot], counts: Sequence[CountSpot]) -> Iterator[Tied]:
        text, runs, starts = self._text, self._runs(claims), [each.start for each in counts]
        ends = [sentence.start, *(run[-1].end for run in runs)]
        spans = [Spot(*each) for each in zip(ends, [*(run[0].start for run in runs), sentence.end], strict=True)]
        stretches = [counts[bisect_left(starts, span.start) : bisect_left(starts, span.end)] for span in spans]
        follow = bool(runs) and not stretches[0] and bool(stretches[1])  # each claim comes before its counts
        for place, run in enumerate(runs):
            own, lead = stretches[place + follow], spans[place]
            outcome = _outcome(text[lead.start : own[0].start if own and not follow else lead.end])
            tied = self._paired(Tied(run[0], outcome), own, spans[place + follow], follow=follow)
            is_bracketed = text[lead.start : lead.end].rstrip().endswith(("(", "["))
            is_restricted = not follow and cues.RESTRICTION.match(text, run[-1].end)
            measures = [each.claim.measure for each in run]
            is_of_model = any(each.claim.adjusted for each in run) or bool({"hazard_ratio", "rate_ratio"} & {*measures})
            for at, spot in enumerate(run):
                is_aside = is_restricted or (spot.about and (at > 0 or not is_bracketed or spot.claim.measure == "p"))
                yield replace(
                    tied,
                    spot=spot,
                    outcome=outcome if own or not spot.about else _outcome(spot.about.partition(" ")[2]),
                    firm=tied.firm and measures.index(spot.claim.measure) == at and not is_aside,
                    modelled=is_of_model and not spot.claim.measure.endswith("ratio"),
                    may_turn=tied.may_turn or bool(spot.about),
                    # A p-value fits too many tables for that to show which it is about.
                    earlier=() if spot.claim.measure == "p" else tied.earlier,
                )
        if not follow and (rest := stretches[-1]):
            self._paired(Tied(_NO_CLAIM), rest, spans[-1], follow=False)
