"""Interaction on the additive scale, from a model of ratios."""

import numpy as np

from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.method import Method
from fourfold.stats.interval import Interval
from fourfold.stats.regression import Fit

MOVER = Method("mover", msg("MOVER for correlated ratios"), "Zou 2008")


def excess_risk(fit: Fit, contrasts: Floats, level: float) -> Interval:
    """The RERI. The rows of `contrasts` give the ratio for both factors together, and for each alone."""
    ratios, signs = [fit.contrast(each, level) for each in contrasts], np.array([1, -1, -1])
    values, lowers, uppers = np.array([(each.value, each.lower, each.upper) for each in ratios]).T
    covariance = contrasts @ fit.covariance @ contrasts.T
    errors = np.sqrt(np.diag(covariance))
    down, up = (
        np.abs(np.where(signs > 0, *ends) - values) * signs / errors for ends in ((lowers, uppers), (uppers, lowers))
    )
    value = signs @ values + 1
    return Interval(value, value - np.sqrt(down @ covariance @ down), value + np.sqrt(up @ covariance @ up), MOVER)
