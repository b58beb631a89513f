"""A claim set against one table: whether some method gives it, and how far off it is if none does."""

import math
import operator
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from fourfold.analysis.estimating import with_numbers
from fourfold.data.papers.claims import Claim, Pair
from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.remark import Remark
from fourfold.model.settings import Settings
from fourfold.stats.interval import Interval
from fourfold.stats.methods import TestMethod
from fourfold.studies.check.candidates import Candidates, as_counts
from fourfold.studies.check.consistency import off_centre
from fourfold.studies.check.findings import JudgedClaim, claimed_name

# In half-widths of the interval: how far another method may move a figure, and how far a slight adjustment may.
_OTHER_METHOD, SLIGHT = 0.35, 0.1
_RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
# Names that are judged as another measure, which they equal but for their wording.
_SAME_AS = {
    "prevalence_ratio": "risk_ratio",
    "rate_ratio": "risk_ratio",
    "rate_difference": "risk_difference",
    "absolute_risk_increase": "risk_difference",
    "nnh": "nnt",
}
_SLIPS = (
    msg("Its limits follow from the counts, but the estimate does not."),
    msg("The estimate and the upper limit follow from the counts, but the lower limit does not."),
    msg("The estimate and the lower limit follow from the counts, but the upper limit does not."),
)
GROUPS_SWAPPED = Remark("claim_swapped", msg("It follows from the counts if the two groups are swapped."))


def _figures(intervals: Iterable[Interval]) -> Floats:
    """A row of the value and limits for each."""
    return np.vstack([np.column_stack([each.value, each.lower, each.upper]) for each in intervals])


@dataclass(frozen=True)
class Match:
    """The claim may be `taken_for` another measure than it names."""

    source: Candidates
    claim: Claim
    settings: Settings
    pair: Pair
    taken_for: str = ""

    @property
    def measure(self) -> str:
        return self.taken_for or _SAME_AS.get(self.claim.measure, self.claim.measure)

    def candidates(self) -> Iterator[Interval]:
        return self.source.direct(self.measure, self.pair, self.settings.level)

    def scales(self) -> list[float]:
        """With no unit, a share may be a proportion or a percentage, and a rate may be per any power of ten."""
        claim = self.claim
        if claim.scale and not claim.counts_people:
            return [claim.scale]
        if claim.is_ratio or claim.counts_people:
            return [1.0]
        is_share = claim.measure.startswith("relative") or claim.measure.endswith("fraction")
        return [10.0**-power for power in range(7)] if self.source.design.timed and not is_share else [1.0, 0.01]

    def _printed(self) -> tuple[Floats, Floats]:
        """The claim's figures and the sizes of their last digits, with a row for each scale."""
        values, units = np.transpose([(each.value, each.unit) for each in self.claim.figures])
        return np.outer(self.scales(), values), np.outer(self.scales(), units)

    def shown(self, intervals: Iterable[Interval]) -> Floats:
        """For each interval and each reading of the claim, which figures are its own to their printed digits."""
        values, units = self._printed()
        own = _figures(intervals)[:, np.newaxis, : values.shape[1]]
        below = above = units * (0.5 + 1e-9)
        if self.claim.counts_people:
            # Its sign depends on whether the event is bad, which is not known, and it may have been rounded up.
            own = np.copysign(1, own[..., :1]) * math.copysign(1, values[0, 0]) * own
            own[..., 1:].sort()
            below = np.where(values > 0, units * (1 - 1e-9), below)
            above = np.where(values < 0, units * (1 - 1e-9), above)
        return np.asarray((own == values) | ((values - below <= own) & (own <= values + above)))

    def fits(self, found: Interval, figures: int = 3) -> bool:
        return bool(self.shown([found])[..., :figures].all(axis=-1).any())

    def giving(self) -> Iterator[Interval]:
        """An estimate with 0.5 added, or a conditional one, counts only with its limits or with an empty cell."""
        is_plain = not self.claim.limits and self.pair[0] and self.pair[2]
        return filter(self.fits, islice(self.candidates(), 1 if is_plain else None))

    def gaps(self, methods: int | None = 1, slack: float = 0.5) -> Floats:
        """How far each figure is from all that the first `methods` give, in half-widths of the default interval.

        The first `slack` units of its last digit do not count.
        """
        if not (found := list(islice(self.candidates(), methods))):
            return np.array([math.inf])
        values, units = self._printed()
        own = _figures(found)
        scaled = np.log if self.measure.endswith("ratio") else np.abs if self.claim.counts_people else np.positive
        nearest = np.clip(values, own.min(axis=0)[: values.shape[1]], own.max(axis=0)[: values.shape[1]])
        allowed = np.clip(nearest, values - slack * units, values + slack * units)
        gaps = 2 * abs(scaled(allowed) - scaled(nearest)) / abs(scaled(own[0, 2]) - scaled(own[0, 1]))
        return np.asarray(min(np.nan_to_num(gaps), key=sum))

    def is_close(self) -> bool:
        """A quick test, which spares most tables the search through every method."""
        value, *limits = self.gaps()
        return bool(value < SLIGHT or max(limits, default=math.inf) < _OTHER_METHOD)

    def slip(self) -> Remark | None:
        """The one figure of three that is not the counts' own."""
        x1, n1, x0, n0 = self.pair
        fewest = min(x1, x0) if self.source.design.timed else min(x1, x0, n1 - x1, n0 - x0)
        # A slip upsets the symmetry that a model's limits have.
        if not (self.claim.limits and fewest) or self.claim.counts_people or not off_centre(self.claim):
            return None
        shown = self.shown(self.candidates()).reshape(-1, 3)
        is_size = self.claim.figures[0].value > 0 and self.fits(next(self.candidates()).negated(), figures=1)
        for place in sorted({int(row.argmin()) for row in shown if row.sum() == 2}):
            # Methods that were not tried differ in the limits, and the more so with few events.
            allowed = 0.05 + 0.5 / fewest if place else 0.03 + 0.15 / fewest
            is_off = self.gaps(None, slack=0)[place] > allowed and self.gaps(None, slack=1.5)[place] > 0
            if is_off and (place or not is_size):  # a difference is often given without its sign
                return Remark("claim_wrong", _SLIPS[place])
        return None

    def mistaken(self) -> Remark:
        name = claimed_name(self.source.design.ratio if self.measure == "risk_ratio" else self.measure)
        return Remark("claim_other_measure", msg("That number is the {measure}.", measure=name))

    def passes(self, method: TestMethod) -> bool:
        """Whether the test gives the claim's statistic and p-value."""
        claim, test = self.claim, self.source.test(method, self.pair)
        if claim.measure == "chi_squared" and not (method.df == 1 and claim.figures[0].shows(test.statistic.item())):
            return False
        if not claim.p:
            return True
        relation, p = claim.p
        return bool(p.shows(test.p.item()) if relation == "=" else _RELATIONS[relation](test.p.item(), p.value))

    def quick_tests(self) -> Iterator[TestMethod]:
        """Those that give the claim without enumerating tables."""
        return (each for each in self.source.tests.values() if not each.enumerates and self.passes(each))

    def verdict(self, verdict: str, *notes: Remark) -> JudgedClaim:
        design = self.source.design
        table = design.table(*design.as_sampled(as_counts(self.pair)).at(0))
        return JudgedClaim(
            settings=self.settings, verdict=verdict, claim=self.claim, notes=notes, table=table, groups=self.pair
        )

    def with_estimate(self, part: JudgedClaim, found: Interval) -> JudgedClaim:
        """The right value goes under the key that the design gives its measure."""
        design, key = self.source.design, self.measure
        if key == "relative_risk_increase":
            return with_numbers(part, {"relative_risk_reduction": found.negated()})
        if self.claim.measure == "nnh" and key == "nnt":
            return with_numbers(part, {"nnh": found.negated()})
        own = {"risk_ratio": design.ratio, "risk_difference": design.difference}
        own["population_attributable_risk"] = design.excess
        return with_numbers(part, {own.get(key) or key: found})

    def with_test(self, part: JudgedClaim, method: TestMethod | None) -> JudgedClaim:
        method = method or self.source.tests["score"]
        return with_numbers(part, {}, {"association": (self.source.test(method, self.pair), method)})

    def groups_swapped(self) -> "Match":
        x1, n1, x0, n0 = self.pair
        return replace(self, pair=(x0, n0, x1, n1))
