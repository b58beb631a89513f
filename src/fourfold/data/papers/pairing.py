"""The counts that a claim in prose may be about. Only its own figures can show that it is."""

import re
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from fourfold.data.papers.claims import Pair
from fourfold.data.papers.counts import CountSpot, Sizes
from fourfold.data.papers.spotting import NAME, ClaimSpot, Spot, within

# "Control" alone is often an outcome, as in "glucose control".
CONTROL = re.compile(
    r"(?i)\b(?:placebo|controls|controlli|control(?=\s(?:group|arm))|(?<=di\s)controllo|sham|unexposed"
    r"|(?<!plus\s)(?:usual|standard)\scare)\b"
)
_SUBJECT = re.compile(
    r"\s*(?:[A-Za-z]{1,12}:\s|(?:RESULTS|Results|Findings)\s(?=[A-Z]))?(?P<outcome>[A-Z][\w'-]*(?:\s[\w'-]+){0,6}?)\s"
    r"(?:occurred|developed\sin|w(?:as|ere)\s(?:seen|observed|reported|achieved)\sin|si\s(?:è|sono)\sverificat)"
)
_VERSUS = re.compile(r" (?:vs?\.?|versus|contro) ")
_NOT_AN_OUTCOME = re.compile(r"(?i)\b(?:this|these|it|that|which|no|differences?|effects?|results?|groups?)\b")
_MOST_COUNTS_TRIED, _MOST_PAIRS_KEPT, _NEAR = 4, 6, 80


class Prose:
    """Ties the claims of one sentence after another, and keeps the counts of each for the next."""

    def __init__(self, text: str, sizes: Sizes) -> None:
        self._text, self._sizes = text, sizes
        self._earlier = deque[Pair](maxlen=_MOST_PAIRS_KEPT)

    def _runs(self, claims: Sequence[ClaimSpot]) -> list[list[ClaimSpot]]:
        """Claims with no words between them are about the same counts."""
        runs: list[list[ClaimSpot]] = []
        for before, spot in zip([None, *claims], claims, strict=False):
            if before and re.fullmatch(r"[\s,;()\[\]]{0,6}(?:(?:and|e|an?)\s)?", self._text[before.end : spot.start]):
                runs[-1].append(spot)
            else:
                runs.append([spot])
        return runs

    def _pairs(self, counts: Sequence[CountSpot]) -> list[Pair]:
        """The last two come first."""
        twos = list(combinations([each for each in counts if each.count is not None][-_MOST_COUNTS_TRIED:], 2))
        return [pair for two in twos[::-1] for pair in self._sizes.pairings(*two)]

    def _control_is_second(self, first: CountSpot, second: CountSpot, span: Spot) -> bool:
        """As in "12/100 given the drug and 20/100 given placebo", or "than with placebo (12/100 vs 20/100"."""
        lead, between = self._text[span.start : first.start], self._text[first.start : second.start]
        if named := CONTROL.search(between):
            return between[named.end() :].strip() == ":"
        if re.search(r"(?i)respectively|rispettivamente", self._text[span.start : span.end]):
            return False
        if named := CONTROL.search(lead):
            return bool(re.search(r"\bthan\s(?:\w+\s){0,2}$", lead[: named.start()]))
        return bool(CONTROL.search(self._text, second.start, min(span.end, second.end + _NEAR)))

    def _beside(self, spot: ClaimSpot, counts: Sequence[CountSpot], span: Spot) -> ClaimSpot:
        """With the two counts, or else the two percentages, that lie in the `span`."""
        full = [each for each in counts if each.count is not None or each.total]
        two = full if len(full) > 1 else [each for each in counts if each.count or not each.doubtful]
        if two is not full and len(two) > 2 and _VERSUS.fullmatch(self._text, two[-2].end, two[-1].start):
            two = two[-2:]
        if len(two) != 2:
            return replace(spot, pairs=self._pairs(counts))
        first, second = two
        pairs = self._sizes.pairings(first, second)
        is_near = min(span.end - second.end, first.start - span.start if span.start >= spot.end else _NEAR) < _NEAR
        return replace(
            spot,
            pairs=pairs,
            beside=is_near and bool(pairs) and two is full,
            control_is_second=two is full and bool(pairs) and self._control_is_second(first, second, span),
            shares=(first.share, second.share) if is_near and first.share and second.share else None,
        )

    def _outcome(self, spot: ClaimSpot, span: Spot, *, is_first: bool) -> str:
        """Only where the grammar leaves no doubt, as in "the hazard ratio for stroke" or "Stroke occurred in"."""
        if named := re.fullmatch(
            r"(?:for|of)((?:\s(?!(?:in|with|the|an?|to|at|for|vs|versus|was)\b)\S+){1,4})", spot.about
        ):
            return "" if spot.claim.measure == "p" else named[1].strip()
        subject = _SUBJECT.match(self._text, span.start, span.end) if is_first else None
        outcome = subject["outcome"] if subject else ""
        return "" if _NOT_AN_OUTCOME.search(outcome) or NAME.search(outcome) else outcome

    def tie(self, sentence: Spot, claims: Sequence[ClaimSpot], counts: Sequence[CountSpot]) -> Iterator[ClaimSpot]:
        runs = self._runs(claims)
        ends = [sentence.start, *(run[-1].end for run in runs)]
        spans = [Spot(*each) for each in zip(ends, [*(run[0].start for run in runs), sentence.end], strict=True)]
        stretches = [within(counts, span) for span in spans]
        # Each claim comes before its counts, in one bracket with them.
        follow = bool(runs and not stretches[0] and stretches[1]) and stretches[1][0].start - spans[1].start < 5
        for place, run in enumerate(runs):
            so_far = within(counts, Spot(sentence.start, spans[place + 1].end))
            others = [*self._pairs(so_far), *reversed(self._earlier)]
            for spot in run:
                tied = self._beside(spot, stretches[place + follow], spans[place + follow])
                # One figure alone fits too many tables to show which it is about.
                loose = others if spot.claim.limits or (spot.claim.measure == "nnt" and not counts) else []
                outcome = self._outcome(spot, spans[place], is_first=place == 0 and bool(tied.beside or tied.shares))
                yield replace(tied, outcome=outcome, pairs=list(dict.fromkeys([*tied.pairs, *loose])))
            self._earlier.extend(tied.pairs[:1])
        self._earlier.extend(each for each in self._pairs(counts)[::-1] if each not in self._earlier)
