"""Baptista and Pike's mid-p limits for the odds ratio.

The p-value sums the tables no more probable than the observed one, less half of that one. As the odds ratio rises
towards its estimate, p jumps each time that a table in the far tail joins the sum. It is higher after each jump than
after the last, and has no peak between two. So the lower limit is at the first jump that reaches 1 - confidence, or at
the one crossing just before it.
"""

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.stats.arrays import Limits, critical_z, only_where
from fourfold.stats.multiplier import multiplier
from fourfold.stats.probability import log_rising
from fourfold.stats.roots import find_roots
from fourfold.stats.tails import sums_above

_ROUNDING = 1e-13


def mid_p(x1: Floats, n1: Floats, x0: Floats, n0: Floats, confidence: float) -> Limits:
    def lower(*cells: Floats) -> Floats:
        shift = _last_accepted(confidence, *cells)
        jump = _log_odds_at_tie(shift, *cells)
        crosses = excess(jump, shift + 1, *cells)[0] > 0
        return np.exp(only_where(crosses, crossing, [jump, shift + 1, *cells], jump))

    def excess(log_odds: Floats, *given: Floats) -> tuple[Floats, None]:
        return np.log(_p_value(log_odds, *given) / (1 - confidence)), None

    def crossing(jump: Floats, *given: Floats) -> Floats:
        return find_roots(excess, jump, given, low=_log_odds_at_tie(*given), high=jump, close=1e-11)

    a, b, c, d = x1, n1 - x1, x0, n0 - x0
    return only_where(a * d > 0, lower, [a, b, c, d], 0.0), 1 / only_where(b * c > 0, lower, [b, a, d, c], 0.0)


def _log_odds_at_tie(shift: Floats, a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
    """Where the table with `shift` fewer in cell a is as probable as the observed one; -inf if there is none."""

    def of_table(shift: Floats, a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
        lost = log_rising(a - shift, shift) + log_rising(d - shift, shift)
        log_odds = (lost - (log_rising(b, shift) + log_rising(c, shift))) / shift
        # Equal groups tie at exactly 1, and rounding must not decide whether the interval holds it.
        return np.where(np.abs(log_odds) < _ROUNDING, 0.0, log_odds)

    return only_where(shift <= np.minimum(a, d), of_table, [shift, a, b, c, d], -np.inf)


def _p_value(log_odds: Floats, shift: Floats, a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
    """With a far tail that starts at `shift` fewer in cell a."""
    odds = np.exp(log_odds)
    first = np.exp(shift * (_log_odds_at_tie(shift, a, b, c, d) - log_odds))
    shift = np.minimum(shift, np.minimum(a, d))
    far = first * (1 + sums_above(b + shift, a - shift, d - shift, c + shift, 1 / odds)[0])
    above, below = sums_above(a, b, c, d, odds)[0], sums_above(b, a, d, c, 1 / odds)[0]
    p: Floats = (0.5 + above + far) / (1 + above + below)
    return p


def _last_accepted(confidence: float, a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
    """The greatest shift at whose tie p is at least 1 - confidence. At a shift of 1, this table is the mode."""
    one = np.ones_like(a)
    accepted = one.copy()
    rejected = np.minimum(a, d) + 1
    stride = 1.0
    # The far tail starts about as far below the fitted count as the observed one is above it.
    probe = np.round(2 * multiplier(one * critical_z(confidence) ** 2, [(one, a), (one, d)], [(one, b), (one, c)]))
    while (going := np.flatnonzero(rejected - accepted > 1)).size:
        low = accepted[going]
        high = rejected[going]
        cells = [cell[going] for cell in (a, b, c, d)]
        shift = np.where((low < probe[going]) & (probe[going] < high), probe[going], np.floor((low + high) / 2))
        holds = _p_value(_log_odds_at_tie(shift, *cells), shift, *cells) >= 1 - confidence
        accepted[going], rejected[going] = np.where(holds, shift, low), np.where(holds, high, shift)
        probe[going] = shift + np.where(holds, stride, -stride)
        stride *= 2
    return accepted
