"""The tables that could lie behind a printed ratio and its interval."""

from dataclasses import dataclass

import numpy as np

from fourfold.model.arrays import Floats, Indices
from fourfold.stats import odds_ratio, risk_ratio
from fourfold.stats.arrays import critical_z
from fourfold.stats.methods import ESTIMATORS

Range = tuple[float, float]

FAMILIES = ("wald", "score", "exact")
_MOST_LISTED = 3_000_000
_MOST_SOLVED = 10_000
_BLOCK = 500_000


@dataclass(frozen=True)
class Recovered:
    """`families` index FAMILIES. If not `complete`, these come from an even sample of too many candidates."""

    x1: Floats
    x0: Floats
    families: Indices
    complete: bool


@dataclass(frozen=True)
class _Search:
    measure: str
    ratio: Range
    lower: Range
    upper: Range
    n1: float
    n0: float
    z: float

    def first_counts(self, x0: Floats) -> tuple[Floats, Floats]:
        """The least and the most x1 that give the printed ratio with each x0."""
        p0 = x0 / self.n0
        ends = [self.n1 * (r * p0 / (1 - p0 + r * p0) if self.measure == "odds_ratio" else r * p0) for r in self.ratio]
        least = np.ceil(np.nan_to_num(ends[0], nan=0) - 1e-7)
        return np.maximum(least, 0), np.minimum(np.floor(np.nan_to_num(ends[1], nan=-1) + 1e-7), self.n1)

    def error_and_slack(self, x1: Floats, x0: Floats) -> tuple[Floats, Floats]:
        """Wald's standard error of the log, and a bound on how far any method's log limit can be from Wald's."""
        if self.measure == "odds_ratio":
            error = odds_ratio.log_error(x1, np.array(self.n1), x0, np.array(self.n0))
            return error, (2 + self.z**2) * error**2
        return risk_ratio.log_error(x1, np.array(self.n1), x0, np.array(self.n0)), (2 + self.z**2) * (1 / x1 + 1 / x0)

    def could_fit(self, logs: tuple[Floats, Floats], errors: tuple[Floats, Floats], slack: Floats) -> Indices:
        """Whether log ratios and standard errors in these ranges leave both printed limits within reach."""
        low, high = logs
        near = self.z * errors[0] - slack
        far = self.z * errors[1] + slack
        lower, upper = np.log(self.lower), np.log(self.upper)
        apart = (high - near < lower[0]) | (low - far > lower[1]) | (high + far < upper[0]) | (low + near > upper[1])
        return np.flatnonzero(~apart | ~np.isfinite(slack))


def _evenly(size: int, most: int) -> Indices:
    return np.arange(size) if size <= most else np.unique(np.linspace(0, size - 1, most).astype(np.int64))


def recover(
    measure: str, ratio: Range, lower: Range, upper: Range, n1: float, n0: float, confidence: float
) -> Recovered:
    """Cheap Wald limits narrow the search, first by the comparison group's count and then by table."""
    search = _Search(measure, ratio, lower, upper, n1, n0, critical_z(confidence))
    kept = []
    for start in range(0, int(n0) + 1, _BLOCK):
        x0 = np.arange(start, min(start + _BLOCK, n0 + 1), dtype=np.float64)
        least, most = search.first_counts(x0)
        # Over a run of x1 the error is greatest at an end, and least there or at the middle of the group.
        ends = np.array([search.error_and_slack(x1, x0) for x1 in (least, most, np.clip(n1 / 2, least, most))])
        log_ratio = np.log(ratio)
        rows = search.could_fit(
            (log_ratio[0], log_ratio[1]), (ends[:, 0].min(axis=0), ends[:, 0].max(axis=0)), ends[:, 1].max(axis=0)
        )
        rows = rows[most[rows] >= least[rows]]
        kept.append(np.array([x0[rows], least[rows], most[rows] - least[rows] + 1]))
    x0, least, runs = np.concatenate(kept, axis=1)
    ends = np.cumsum(runs)
    total = int(runs.sum())
    picked = _evenly(total, _MOST_LISTED)
    rows = np.searchsorted(ends, picked, side="right")
    x1, x0 = least[rows] + picked - (ends - runs)[rows], x0[rows]
    logs = np.log(ESTIMATORS[measure].value(x1, n1, x0, n0))
    error, slack = search.error_and_slack(x1, x0)
    near = search.could_fit((logs, logs), (error, error), slack)
    tried = near[_evenly(near.size, _MOST_SOLVED)]
    x1 = x1[tried]
    x0 = x0[tried]
    families = np.full(tried.size, -1)
    for place, family in enumerate(FAMILIES):
        if family in ESTIMATORS[measure].methods:
            rest = np.flatnonzero(families < 0)
            found = ESTIMATORS[measure].estimate([x1[rest], n1, x0[rest], n0], family, confidence)
            within = [
                (low <= each) & (each <= high)
                for each, (low, high) in ((found.value, ratio), (found.lower, lower), (found.upper, upper))
            ]
            families[rest[np.all(within, axis=0)]] = place
    order = np.lexsort((x1, x0, families))
    order = order[families[order] >= 0]
    return Recovered(x1[order], x0[order], families[order], total <= _MOST_LISTED and near.size <= _MOST_SOLVED)
