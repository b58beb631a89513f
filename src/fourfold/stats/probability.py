"""Log probabilities that keep their digits at any count.

A difference of log-gammas near 10^12 is wrong in its third decimal. Following Loader (2000), each log factorial is
split into n ln n - n, whose huge parts cancel on paper into a deviance, and a small remainder.
"""

import numpy as np
from scipy.special import gammaln, xlogy

from fourfold.model.arrays import Floats
from fourfold.stats.arrays import cross_difference

_SERIES_FROM = 30
_FEW = np.arange(_SERIES_FROM, dtype=np.float64)
_REMAINDERS = gammaln(_FEW + 1) - xlogy(_FEW, _FEW) + _FEW


def _remainder(n: Floats) -> Floats:
    """ln n! - (n ln n - n), by Stirling's series or a table."""
    square = 1 / (n * n)
    series = 0.5 * np.log(2 * np.pi * n) + (1 / 12 - square * (1 / 360 - square * (1 / 1260 - square / 1680))) / n
    return np.where(n < _SERIES_FROM, _REMAINDERS[np.minimum(n, _SERIES_FROM - 1).astype(np.intp)], series)


def _deviance(observed: Floats, expected: Floats, excess: Floats) -> Floats:
    """O ln(O/E) - (O - E), given O - E accurately as `excess`."""
    v = excess / (observed + expected)
    square = v * v
    series = np.zeros_like(v)
    for power in range(17, 1, -2):
        series = square * (series + 1 / power)
    direct = np.where(observed > 0, observed * np.log(observed / expected), 0.0) - excess
    return np.where(np.abs(v) < 0.1, v * (excess + 2 * observed * series), direct)


def log_rising(n: Floats, steps: Floats) -> Floats:
    """ln((n + steps)! / n!), for one step or more."""
    return steps * np.log(n + steps) - _deviance(n, n + steps, -steps) + (_remainder(n + steps) - _remainder(n))


def table_deviance(a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
    """The sum of O ln(O/E) over a table's cells: half the likelihood-ratio statistic."""
    total = a + b + c + d
    exposed = (a + b) / total
    unexposed = (c + d) / total
    cases = a + c
    noncases = b + d
    excess = cross_difference(a, b, c, d) / total
    return (_deviance(a, exposed * cases, excess) + _deviance(d, unexposed * noncases, excess)) + (
        _deviance(b, exposed * noncases, -excess) + _deviance(c, unexposed * cases, -excess)
    )


def log_table_probability(a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
    """The hypergeometric log probability of a table, given its margins and no association."""
    margins = _remainder(a + b) + _remainder(c + d) + _remainder(a + c) + _remainder(b + d)
    cells = _remainder(a) + _remainder(b) + _remainder(c) + _remainder(d)
    return margins - cells - _remainder(a + b + c + d) - table_deviance(a, b, c, d)


def log_binomial_probability(x: Floats, rest: Floats, p: Floats, q: Floats) -> Floats:
    """The log probability of x events and `rest` non-events, where q is 1 - p."""
    n = x + rest
    excess = x * q - rest * p
    spread = _deviance(x, n * p, excess) + _deviance(rest, n * q, -excess)
    return _remainder(n) - _remainder(x) - _remainder(rest) - spread
