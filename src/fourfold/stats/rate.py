"""Limits for one Poisson rate, x events in some time."""

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.stats.arrays import Limits, around_ratio, critical_z
from fourfold.stats.proportion import lower_log_odds

# A Poisson count is a binomial one with endless trials. With this many trials per event, their limits agree to 14
# digits, and the binomial route avoids SciPy's incomplete gamma function, which drifts in the far tails.
_TRIALS_PER_EVENT = 1e16


def value(x: Floats, time: Floats) -> Floats:
    return x / time


def score(x: Floats, time: Floats, confidence: float) -> Limits:
    """The two means m with (x - m)^2 = z^2 m."""
    z_squared = critical_z(confidence) ** 2
    far = x + z_squared / 2 + np.sqrt(z_squared * (x + z_squared / 4))
    return x * x / far / time, far / time


def wald(x: Floats, time: Floats, confidence: float) -> Limits:
    return around_ratio(x / time, 1 / np.sqrt(x), confidence)


def exact(x: Floats, time: Floats, confidence: float) -> Limits:
    """Garwood: P(X >= x) is the tail area at the lower limit, and P(X <= x) at the upper."""
    return _tail_limits(x, time, confidence, observed=1.0)


def mid_p(x: Floats, time: Floats, confidence: float) -> Limits:
    return _tail_limits(x, time, confidence, observed=0.5)


def _tail_limits(x: Floats, time: Floats, confidence: float, observed: float) -> Limits:
    rest = (x + 1) * _TRIALS_PER_EVENT
    lower, upper = lower_log_odds(x, rest, confidence, observed), -lower_log_odds(rest, x, confidence, observed)
    return np.exp(lower) * rest / time, np.exp(upper) * rest / time
