"""The test that goes with MOVER's limits."""

import numpy as np
import pytest

from fourfold.stats.effective_size import Share, TwoShares


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # the studies silence NumPy
@pytest.mark.parametrize("confidence", [0.5, 0.95])
def test_the_p_value_at_a_limit_is_one_less_its_confidence(confidence):
    """Where both shares' limits meet their values, rounding must not make a root of less than 0."""
    rng = np.random.default_rng(3)
    for _ in range(40):
        shares = TwoShares(*(Share(rng.uniform(0.2, 0.8), rng.uniform(10, 200)) for _ in range(2)))
        limits = shares.ratio(confidence)
        for limit in (limits.lower, limits.upper):
            assert shares.test(float(limit))[0].p == pytest.approx(1 - confidence, rel=1e-6)
