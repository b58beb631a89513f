"""An adjusted risk ratio of few people. A level of only cases has no residuals, so no sandwich shows its variance."""

from typing import Any, NamedTuple

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.model.method import Tested
from fourfold.stats.effective_size import Share, TwoShares
from fourfold.stats.interval import Interval


class ThinTable(NamedTuple):
    """The two groups' own table, shrunk by what adjusting costs in precision, and how far adjusting moves its ratio."""

    shares: TwoShares
    shift: float

    @classmethod
    def of(cls, cells: Floats, log_ratio: Any, poisson_variance: Any) -> "ThinTable":
        events = cells[:, 0]
        people = cells.sum(axis=1)
        cost = max(poisson_variance / np.sum(1 / events), 1)
        first, second = (Share(*each) for each in zip(events / people, people / cost, strict=True))
        return cls(TwoShares(first, second), float(np.exp(log_ratio) * second.value / first.value))

    def ratio(self, confidence: float) -> Interval:
        return self.shares.ratio(confidence).times(self.shift)

    def test(self) -> Tested:
        return self.shares.test(1 / self.shift)
