"""The p-value function: the p-value of every value of a ratio, traced by its limits at every level."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import ndtr

from fourfold.report.findings import Findings
from fourfold.report.plot_kinds import Plot
from fourfold.report.plots import P_VALUES
from fourfold.stats.arrays import critical_z
from fourfold.stats.methods import ESTIMATORS

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def p_value_plot(findings: Findings, estimator: str = "", counts: Sequence[float] = ()) -> Plot | None:
    """The limits are those of the `estimator` on these `counts`. Without them, they are normal on the log scale."""
    key = findings.main
    if not key or findings.measure(key).scale != "ratio" or "association" not in findings.tests:
        return None
    found = findings.estimates[key]
    if math.isnan(found.lower) or (found.method in ("exact", "score") and not counts):
        return None

    def draw() -> "Figure":
        from fourfold.report.figures.p_values import p_value_function

        z = np.append(0.002, np.linspace(0.08, 3.6, 45))
        p, reach = 2 * ndtr(-z), z / critical_z(found.level)
        if counts:
            traced = [ESTIMATORS[estimator].estimate(counts, found.method, 1 - each) for each in p]
            lower, upper = np.array([(each.lower, each.upper) for each in traced]).T
        else:
            lower, upper = (found.value * (limit / found.value) ** reach for limit in (found.lower, found.upper))
        return p_value_function(findings, p, lower, upper)

    return Plot(P_VALUES, draw)
