"""Standardised effect sizes of a 2×2 table."""

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.method import Method
from fourfold.stats.arrays import around, cross_difference
from fourfold.stats.interval import Interval
from fourfold.stats.multiplier import critical_score
from fourfold.stats.proportion import wilson


def phi(x1: Floats, n1: Floats, x0: Floats, n0: Floats) -> Floats:
    cases = x1 + x0
    return cross_difference(x1, n1 - x1, x0, n0 - x0) / np.sqrt(n1 * n0 * cases * (n1 + n0 - cases))


def arcsine_difference(p1: Floats, p0: Floats) -> Floats:
    difference: Floats = 2 * (np.arcsin(np.sqrt(p1)) - np.arcsin(np.sqrt(p0)))
    return difference


def cohens_h(x1: Floats, n1: Floats, x0: Floats, n0: Floats, family: str, confidence: float) -> Interval:
    """The score limits have a closed form: each risk goes to its Wilson limit at its share of the critical value."""
    value = arcsine_difference(x1 / n1, x0 / n0)
    if family == "wald":
        limits = around(value, np.sqrt(1 / n1 + 1 / n0), confidence)
        return Interval(value, *limits, Method("wald", msg("Wald"), "Cohen 1988")).clipped(-np.pi, np.pi)
    total = n1 + n0
    critical = critical_score(confidence, total, n_minus_1=True)
    (low1, high1), (low0, high0) = wilson(x1, n1, critical * n0 / total), wilson(x0, n0, critical * n1 / total)
    method = Method("score", msg("arcsine score"), "Cohen 1988")
    return Interval(value, arcsine_difference(low1, high0), arcsine_difference(high1, low0), method)
