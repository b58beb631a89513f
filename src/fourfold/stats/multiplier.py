"""Score limits for two groups, through the Lagrange multiplier of the constrained fit.

The usual route fits the risks that are most likely under a trial value of the measure, by a quadratic or cubic that
loses its digits at the edges. In terms of the fit's multiplier m, the fitted cells are explicit, and the score
statistic of a risk ratio, odds ratio or rate difference takes one form:

    chi-squared(m) = m^2 * (sum of w / (s - m) over cells that shrink + sum of w / (s + m) over cells that grow)

It rises from 0 to infinity as m goes from 0 to the smallest shrinking s, and has no cancellation.
"""

from collections.abc import Sequence

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.stats.arrays import critical_z
from fourfold.stats.roots import find_roots

Term = tuple[Floats, Floats]  # weight w and size s


def critical_score(confidence: float, total: Floats, *, n_minus_1: bool) -> Floats:
    """The chi-squared value at a limit. Miettinen and Nurminen's N/(N-1) on the variance is moved here."""
    return critical_z(confidence) ** 2 * (total / (total - 1) if n_minus_1 else np.ones_like(total))


def multiplier(critical: Floats, shrinking: Sequence[Term], growing: Sequence[Term], close: float = 1e-6) -> Floats:
    """The m at which the statistic reaches `critical`. Each shrinking term needs a positive weight and size.

    The last Newton step squares `close`, unless m can come very near a shrinking size, where the curve is sharp.
    """
    signs = [-1.0] * len(shrinking) + [1.0] * len(growing)

    def equation(log_m: Floats, critical: Floats, *flat: Floats) -> tuple[Floats, Floats]:
        m = np.exp(log_m)
        total = np.zeros_like(m)
        bend = np.zeros_like(m)
        for sign, weight, size in zip(signs, flat[::2], flat[1::2], strict=True):
            fitted = np.maximum(size - m, 0.0) if sign < 0 else size + m
            term = weight / fitted
            total += term
            bend += sign * term / fitted
        return np.log(m * m * total / critical), 2 - m * bend / total

    # Any one shrinking term reaches the critical value later than the sum does, which bounds the root.
    most = np.minimum.reduce([2 * s / (1 + np.sqrt(1 + 4 * w * s / critical)) for w, s in shrinking])
    # Start from the statistic with its cells merged into one, which is a quadratic and right to second order in m.
    terms = [*shrinking, *growing]
    spread = sum(w / s for w, s in terms)
    wald = np.sqrt(critical / spread)
    lean = wald * sum(sign * w / (s * s) for sign, (w, s) in zip(signs, terms, strict=True)) / (2 * spread)
    start = np.fmin(wald * (np.sqrt(1 + lean * lean) + lean), most)
    start = np.where(start > 0, start, most)
    flat = [each for term in terms for each in term]
    return np.exp(find_roots(equation, np.log(start), [critical, *flat], high=np.log(most), close=close))
