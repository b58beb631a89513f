"""The odds ratio given a table's margins: exact and mid-p limits, and the maximum likelihood estimate."""

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.stats import odds_ratio
from fourfold.stats.arrays import Limits, critical_z, only_where
from fourfold.stats.roots import find_roots
from fourfold.stats.tails import sums_above

_CLOSE = 1e-6  # these equations are smooth, so the last Newton step squares this


def value(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> Floats:
    """The odds ratio at which cell a is expected to be what it is."""

    def equation(log_odds: Floats, a: Floats, b: Floats, c: Floats, d: Floats) -> tuple[Floats, Floats]:
        above, below = _both_sides(a, b, c, d, log_odds, powers=3)
        return np.log(above[1] / below[1]), above[2] / above[1] + below[2] / below[1]

    def solve(a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
        return np.exp(find_roots(equation, np.log(a * d / (b * c)), [a, b, c, d], close=_CLOSE))

    a, b, c, d = x1, n1 - x1, x0, n0 - x0
    return only_where((a * d > 0) & (b * c > 0), solve, [a, b, c, d], odds_ratio.value(x1, n1, x0, n0))


def exact(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    """P(A >= a) is the tail area at the lower limit, and P(A <= a) at the upper."""
    return _limits(x1, n1 - x1, x0, n0 - x0, confidence, observed=1.0)


def mid_p(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    return _limits(x1, n1 - x1, x0, n0 - x0, confidence, observed=0.5)


def _limits(a: Floats, b: Floats, c: Floats, d: Floats, confidence: float, observed: float) -> Limits:
    tail_odds = (1 - confidence) / (1 + confidence)
    shift = observed - 0.5

    def equation(log_odds: Floats, a: Floats, b: Floats, c: Floats, d: Floats) -> tuple[Floats, Floats]:
        above, below = _both_sides(a, b, c, d, log_odds, powers=2)
        tail, rest = observed + above[0], (1 - observed) + below[0]
        return np.log(tail / rest / tail_odds), above[1] / tail + below[1] / rest

    def lower(a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
        critical = np.full_like(a, max(critical_z(confidence) ** 2, 1e-12))
        start = odds_ratio.lower_score_limit(a - shift, b + shift, c + shift, d - shift, critical)
        return np.exp(find_roots(equation, np.log(start), [a, b, c, d], close=_CLOSE))

    return only_where(a * d > 0, lower, [a, b, c, d], 0.0), 1 / only_where(b * c > 0, lower, [b, a, d, c], 0.0)


def _both_sides(a: Floats, b: Floats, c: Floats, d: Floats, log_odds: Floats, powers: int) -> tuple[Floats, Floats]:
    odds = np.exp(log_odds)
    return sums_above(a, b, c, d, odds, powers), sums_above(b, a, d, c, 1 / odds, powers)
