"""Two groups' rates, each weighted by a standard population."""

from dataclasses import replace

import numpy as np

from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.two_groups.adjusted import Pooled
from fourfold.data.arguments.groups import Counts
from fourfold.data.arguments.standards import Weighting
from fourfold.errors import InputError
from fourfold.model.message import listed, msg
from fourfold.model.user_text import quoted
from fourfold.stats import direct
from fourfold.stats.arrays import sums_by


def standardised(findings: Pooled, counts: Counts, weights: Weighting) -> Pooled:
    x1, t1, x0, t0 = (sums_by(weights.places, each) for each in counts)
    if lacking := [quoted(name) for name, time in zip(weights.names, np.minimum(t1, t0), strict=True) if not time]:
        fault = msg("One group has nobody in {strata}, so `standard` cannot be applied. Use wider strata.")
        raise InputError(fault.given(strata=listed(lacking, "or")))
    level = findings.settings.level
    per = findings.settings.per or 1.0
    first, second = direct.WeightedRate.of(x1, t1, weights.shares), direct.WeightedRate.of(x0, t0, weights.shares)
    found = {
        "standardised_rate_exposed": first.interval(level).times(per),
        "standardised_rate_unexposed": second.interval(level).times(per),
        "standardised_rate_ratio": first.against(second, level),
    }
    return with_numbers(replace(findings, standard=weights.name), found).noting(*weights.notes)
