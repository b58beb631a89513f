"""Skewness-corrected limits, against ratesci's numbers and the equation of Laud (2017)."""

import numpy as np
import oracle
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from oracle import mp
from support import every_table, tables

import fourfold

TRILLION = 10**12
SPANS = {
    "proportion": (0, 1),
    "rate": (0, np.inf),
    "risk_difference": (-1, 1),
    "risk_ratio": (0, np.inf),
    "odds_ratio": (0, np.inf),
    "rate_ratio": (0, np.inf),
    "rate_difference": (-np.inf, np.inf),
}


def limits(measure, table, level=0.95):
    found = getattr(fourfold, measure)(*counts_for(measure, table), method="skew-corrected", level=level)
    return found.lower, found.upper


def counts_for(measure, table):
    return table[:2] if measure in ("proportion", "rate") else table


@pytest.mark.parametrize(
    ("measure", "table", "wanted"),
    [
        ("proportion", (1, 29), (0.00199155354501, 0.154890934596)),
        ("rate", (0, 250), (0, 0.0112584957953)),
        ("risk_difference", (5, 56, 0, 29), (-0.01861750095, 0.186717944737)),
        ("risk_difference", (10, 10, 0, 20), (0.749857513058, 1)),
        ("risk_ratio", (7, 34, 1, 34), (1.2383187105, 129.329408837)),
        ("risk_ratio", (25, 25, 31, 40), (1.09952959517, 1.59510232546)),
        ("odds_ratio", (9, 10, 3, 10), (2.02675511283, 476.652918953)),
        ("rate_ratio", (2, 100, 1, 900), (1.60293087901, 424.863812406)),
        ("rate_difference", (0, 500, 6, 420), (-0.02961671265, -0.00507067181632)),
    ],
)
def test_values_that_agree_with_ratesci(measure, table, wanted):
    assert limits(measure, table) == pytest.approx(wanted, rel=1e-8)


@pytest.mark.parametrize("measure", SPANS)
@given(table=tables(), level=st.sampled_from([0.5, 0.8, 0.95, 0.99, 0.9999]))
@example(table=(TRILLION, TRILLION, TRILLION, TRILLION), level=0.95)
@example(table=(1, 1, TRILLION, TRILLION), level=0.5)
@example(table=(0, TRILLION, 3, TRILLION // 2), level=0.95)
@example(table=(7_934_393_560, 7_934_393_560, 646_480_748, 45_479_829_500), level=0.8)
@settings(max_examples=25)
def test_each_limit_is_within_1e_8_of_a_root(measure, table, level):
    z, (least, most) = oracle.z_of(level), SPANS[measure]
    value = getattr(fourfold, measure)(*counts_for(measure, table)).value
    for limit, target in zip(limits(measure, table, level), (z, -z), strict=True):
        if limit in (least, most):
            continue
        # An inner root can lie between the limit and an estimate that is very near it.
        reach = min(abs(limit) * 1e-8, abs(limit - value) / 10)
        near = np.array([mp.mpf(limit) - reach, mp.mpf(limit) + reach])
        if least < near[0] and near[1] < most:
            below, above = oracle.skew_corrected_z(measure, counts_for(measure, table), near, level)
            assert below >= target >= above


@pytest.mark.parametrize("measure", SPANS)
@pytest.mark.parametrize("level", [0.5, 0.95, 0.9999])
def test_nothing_beyond_a_limit_is_accepted(measure, level):
    steps, z = np.linspace(-9, 9, 400), float(oracle.z_of(level))
    tried = {
        "proportion": 1 / (1 + np.exp(steps)),
        "risk_difference": np.tanh(steps / 2),
        "rate_difference": np.sinh(steps) / 500,
    }.get(measure, np.exp(steps))
    for table in [(0, 5, 500, 1000), (1, 2, 0, 300), (1, 10, 10, 10), (3, 3, 39, 40), (2, 30, 1, 4), (1, 1, 0, 1)]:
        lower, upper = limits(measure, table, level)
        statistic = oracle.skew_corrected_z(measure, counts_for(measure, table), tried, level)
        assert np.all(statistic[tried < lower] > z)
        assert np.all(statistic[tried > upper] < -z)


@pytest.mark.parametrize("measure", SPANS)
@pytest.mark.parametrize("level", [0.001, 0.3, 1 - 1e-12])
def test_any_level_gets_an_answer(measure, level):
    lower, upper = limits(measure, every_table(5), level)
    assert np.all(lower <= upper)


@pytest.mark.parametrize("times", [(1e-30, 1e30), (1e30, 1e-30), (1e-30, 1e-30)])
@pytest.mark.parametrize("level", [0.5, 0.95, 0.9999])
def test_a_rate_difference_takes_any_times(times, level):
    lower, upper = limits("rate_difference", ([[0], [1], [TRILLION]], times[0], [0, 1, TRILLION], times[1]), level)
    assert np.all(np.isfinite(lower) & np.isfinite(upper) & (lower < upper))
