"""The greatest probability of a set of tables, over the risk that a hypothesis leaves free.

That risk runs over its range as sin^2 of an angle. On that scale a binomial probability of N people is a bump whose
standard deviation is at least 1/(2 sqrt(N)), and no sum of them has a sharper peak.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.special import gammaln

from fourfold.model.arrays import Floats

_STEPS_PER_DEVIATION = 4
_WITHIN = 0.97  # at that spacing, a peak has a point of the grid at over 99% of its height
_ZOOM = 8
_ZOOMS = 5
_TINY = 1e-300
_CERTAIN = 1 - 1e-10


@lru_cache(maxsize=8)
def log_choices(n: int) -> Floats:
    log_factorials: Floats = gammaln(np.arange(1.0, n + 2))
    return np.asarray(log_factorials[-1] - (log_factorials + log_factorials[::-1]))


def binomial(n: int, p: Floats, q: Floats) -> Floats:
    """A row for each risk p, whose complement is q, and a column for each count."""
    counts = np.arange(n + 1.0)
    log_p, log_q = np.log(np.maximum(p, _TINY))[:, None], np.log(np.maximum(q, _TINY))[:, None]
    return np.asarray(np.exp(log_choices(n) + log_p * counts + log_q * counts[::-1]))


def supremum(probability: Callable[[Floats, Floats], Floats], people: int, against: float | None = None) -> float:
    """The greatest `probability(share, 1 - share)`, for a share from 0 to 1.

    A grid brackets every peak, and each that could be the highest is climbed. If all that matters is whether the
    answer is above `against`, the work stops once that is known.
    """

    def at(angles: Floats) -> Floats:
        return probability(np.sin(angles.ravel()) ** 2, np.cos(angles.ravel()) ** 2).reshape(angles.shape)

    angles = np.linspace(0, np.pi / 2, int(np.pi * np.sqrt(people) * _STEPS_PER_DEVIATION) + 8)
    heights = at(angles)
    step = angles[1]
    doubt = 1 - _WITHIN
    beside = np.concatenate([[0.0], heights, [0.0]])
    peaks = (heights > beside[:-2]) & (heights >= beside[2:])
    angles = angles[peaks]
    heights = heights[peaks]
    for _ in range(_ZOOMS):
        best = heights.max(initial=0.0)
        if not 0 < best < _CERTAIN or (against is not None and not best <= against <= best * (1 + doubt)):
            break
        step /= _ZOOM
        nearby = angles[heights >= best * (1 - doubt), None] + step * np.arange(-_ZOOM, _ZOOM + 1)
        found = at(nearby)
        angles = nearby[np.arange(len(nearby)), found.argmax(axis=1)]
        heights = found.max(axis=1)
        doubt /= _ZOOM**2
    return float(heights.max(initial=0.0))
