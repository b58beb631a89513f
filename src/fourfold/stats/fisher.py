"""Exact tests of independence in a 2×2 table. Each returns nan for a statistic, and the p-value."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.special import gammaln

from fourfold.model.arrays import Floats
from fourfold.stats.arrays import cross_difference, only_where
from fourfold.stats.chi_squared import StatisticAndP
from fourfold.stats.probability import log_table_probability
from fourfold.stats.tails import sums_above

# Up to this many people, looked-up log factorials are ten times as fast and right to about 10^-10.
_LOOKED_UP = 8192
# Probabilities this close, on the log scale, are ties: just beyond the rounding error of each way to get them.
_TIE_LOOKED_UP = 1e-9
_TIE_COMPUTED = 2e-12
_UNDERFLOW = -800.0

LogProbability = Callable[[Floats, Floats, Floats, Floats], Floats]


def two_sided(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> StatisticAndP:
    """Sums the tables that are no more probable than the observed one."""
    return _by_size(_two_sided, x1, n1, x0, n0)


def central(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> StatisticAndP:
    return _by_size(lambda *given: _doubled(*given, observed=1.0), x1, n1, x0, n0)


def mid_p(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> StatisticAndP:
    return _by_size(lambda *given: _doubled(*given, observed=0.5), x1, n1, x0, n0)


def _by_size(test: Callable[..., Floats], x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> StatisticAndP:
    # Swap the columns where needed, so that cell a is at or above its expected count.
    swap = cross_difference(x1, n1 - x1, x0, n0 - x0) < 0
    a, c = x1 + swap * (n1 - 2 * x1), x0 + swap * (n0 - 2 * x0)  # quicker than np.where
    cells = [a, n1 - a, c, n0 - c]
    small = n1 + n0 <= _LOOKED_UP
    p = only_where(~small, lambda *each: test(log_table_probability, *each), cells, np.nan)
    p = only_where(small, lambda *each: test(_looked_up, *each), cells, p)
    return np.full_like(p, np.nan), np.minimum(p, 1.0)


@cache
def _log_factorials() -> Floats:
    return gammaln(np.arange(1.0, _LOOKED_UP + 2))


def _looked_up(a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
    of = _log_factorials().take
    i, j, k, m = (cell.astype(np.intp) for cell in (a, b, c, d))
    return of(i + j) + of(k + m) + of(i + k) + of(j + m) - of(i + j + k + m) - (of(i) + of(j) + of(k) + of(m))


def _doubled(log_probability: LogProbability, a: Floats, b: Floats, c: Floats, d: Floats, *, observed: float) -> Floats:
    log_p = log_probability(a, b, c, d)
    above = sums_above(a, b, c, d)[0]
    upper = np.exp(log_p + np.log(observed + above))
    lower = 1 - np.exp(log_p) * (above + 1 - observed)
    return np.where((a * d > 0) | (b * c > 0), 2 * np.minimum(upper, lower), 1.0)


def _two_sided(log_probability: LogProbability, a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
    def beyond_mode(a: Floats, b: Floats, c: Floats, d: Floats, to_mode: Floats) -> Floats:
        log_p = log_probability(a, b, c, d)
        tie = _TIE_LOOKED_UP if log_probability is _looked_up else _TIE_COMPUTED * (1 - log_p / 100)
        shift, log_other = _other_side(log_probability, a, b, c, d, to_mode, log_p + tie)
        near = 1 + sums_above(a, b, c, d)[0]
        far = 1 + sums_above(b + shift, a - shift, d - shift, c + shift)[0]
        p: Floats = np.exp(log_p + np.log(near + np.exp(log_other - log_p) * far))
        return p

    # Cell a is this far above the most probable count (the higher one, if two tie). At that count, p is 1.
    to_mode = np.ceil(cross_difference(a, b + 1, c + 1, d) / (a + b + c + d + 2))
    return only_where(to_mode > 0, beyond_mode, [a, b, c, d, to_mode], 1.0)


def _other_side(
    log_probability: LogProbability, a: Floats, b: Floats, c: Floats, d: Floats, to_mode: Floats, target: Floats
) -> tuple[Floats, Floats]:
    """The least fall in cell a, past the mode, to a table with log probability within `target`, and that probability.

    The log probability is concave, so whole-number Newton steps from the mirror image close in from the far side.
    Where even the last table is too probable, the probability returned is zero.
    """
    least, most = to_mode + 1, np.minimum(a, d)
    shift = np.minimum(np.maximum(np.round(2 * cross_difference(a, b, c, d) / (a + b + c + d)), least), most)
    shifts = np.empty_like(a)
    log_ps = np.empty_like(a)
    places = np.arange(a.size)
    while places.size:
        cells = a - shift, b + shift, c + shift, d - shift
        log_p = log_probability(*cells)
        within = (log_p <= target) & (shift >= least)
        shifts[places] = shift
        log_ps[places] = np.where(within, log_p, -np.inf)
        least = np.where(within, least, shift + 1)
        rise = np.log(cells[1] * cells[2] / ((cells[0] + 1) * (cells[3] + 1)))
        steps = np.where(rise > 0, np.floor((target - log_p) / rise), 0.0)
        moved = np.minimum(np.maximum(shift - steps, least), most)
        going = np.flatnonzero((moved != shift) & (target > _UNDERFLOW))
        places = places[going]
        shift = moved[going]
        a, b, c, d, least, most, target = (each[going] for each in (a, b, c, d, least, most, target))
    return shifts, log_ps
