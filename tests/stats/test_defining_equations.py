"""Every inverted test's limits lie within 1e-8, relative, of the root of its defining equation."""

import math

import numpy as np
import oracle
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from oracle import mp
from support import every_table, groups, tables

import fourfold
from fourfold.errors import SolverError
from fourfold.stats.roots import find_roots

levels = st.sampled_from([0.5, 0.8, 0.95, 0.99, 0.9999])
times = st.floats(1e-3, 1e12)
TRILLION = 10**12


def assert_crosses(rising, limit, target, span=(0, math.inf)):
    """A rising function passes the target within 1e-8 of the limit, unless the limit is an end of the range."""
    if limit in span:
        return
    below, above = sorted(mp.mpf(limit) * (1 + sign * mp.mpf("1e-8")) for sign in (-1, 1))
    assert below <= span[0] or rising(below) <= target
    assert above >= span[1] or rising(above) >= target


def assert_score_limits(found, z, counts, critical, span=(0, math.inf)):
    assert_crosses(lambda at: -z(*counts, at), found.lower, -critical, span)
    assert_crosses(lambda at: -z(*counts, at), found.upper, critical, span)


def assert_tail_limits(found, tail, counts, span=(0, math.inf)):
    area, observed = (1 - found.level) / 2, 0.5 if found.method == "mid-p" else 1.0
    assert_crosses(lambda at: tail(*counts, at, observed), found.lower, area, span)
    assert_crosses(lambda at: tail(*counts, at, 1 - observed), found.upper, 1 - area, span)


@pytest.mark.parametrize(
    ("measure", "method"),
    [
        ("risk_difference", "score"),
        ("risk_difference", "mee"),
        ("risk_ratio", "score"),
        ("risk_ratio", "koopman"),
        ("odds_ratio", "score"),
        ("odds_ratio", "cornfield"),
    ],
)
@given(table=tables(), level=levels)
@example(table=(TRILLION, TRILLION, TRILLION, TRILLION), level=0.95)
@example(table=(TRILLION - 1, TRILLION, TRILLION - 3, TRILLION), level=0.9999)
@example(table=(0, TRILLION, 1, 1), level=0.5)
@example(table=(309, 309, 0, 1), level=0.9999)
@example(table=(TRILLION, TRILLION, TRILLION // 2, TRILLION), level=0.95)
@settings(max_examples=40)
def test_score_limits_for_two_groups(measure, method, table, level):
    total = table[1] + table[3]
    critical = oracle.z_of(level) * (mp.sqrt(mp.mpf(total) / (total - 1)) if method == "score" else 1)
    found = getattr(fourfold, measure)(*table, method=method, level=level)
    span = (-1, 1) if measure == "risk_difference" else (0, math.inf)
    assert_score_limits(found, getattr(oracle, f"{measure}_z"), table, critical, span)


@given(groups(), times, groups(), times, levels)
def test_score_limits_for_rates_and_one_group(one, t1, two, t0, level):
    counts, z = (one[0], t1, two[0], t0), oracle.z_of(level)
    assert_score_limits(fourfold.rate_ratio(*counts, level=level), oracle.rate_ratio_z, counts, z)
    difference = fourfold.rate_difference(*counts, level=level)
    assert_score_limits(difference, oracle.rate_difference_z, counts, z, (-math.inf, math.inf))
    assert_score_limits(fourfold.rate(*counts[:2], level=level), oracle.rate_z, counts[:2], z)
    assert_score_limits(fourfold.proportion(*one, level=level), oracle.proportion_z, one, z, (0, 1))


@pytest.mark.parametrize("method", ["exact", "mid-p"])
@given(table=tables(10**8), level=levels)
@example(table=(1000, 10**9, 3, TRILLION), level=0.95)
@example(table=(TRILLION - 1000, TRILLION, 1000, TRILLION), level=0.9999)
def test_exact_limits(method, table, level):
    options = {"method": method, "level": level}
    assert_tail_limits(fourfold.odds_ratio(*table, **options), oracle.conditional_tail, table)
    assert_tail_limits(fourfold.proportion(*table[:2], **options), oracle.binomial_tail, table[:2], (0, 1))
    assert_tail_limits(fourfold.rate(*table[:2], **options), oracle.poisson_tail, table[:2])
    assert_tail_limits(fourfold.rate_ratio(*table, **options), oracle.rate_ratio_tail, table)


def test_exact_limits_at_a_trillion_meet_the_normal_approximation():
    # At this size the two differ by about 1/n, far inside the tolerance.
    table = (4 * 10**11, TRILLION, 5 * 10**11, TRILLION)
    for measure, counts in (
        ("odds_ratio", table),
        ("rate_ratio", table),
        ("proportion", table[:2]),
        ("rate", table[:2]),
    ):
        exact, wald = (getattr(fourfold, measure)(*counts, method=method) for method in ("exact", "wald"))
        assert (exact.lower, exact.upper) == pytest.approx((wald.lower, wald.upper), rel=1e-10)


@given(tables(300))
def test_the_conditional_estimate_makes_the_observed_cell_the_expected_one(table):
    x1, n1, x0, n0 = table
    ratio, cases = fourfold.conditional_odds_ratio(*table).value, x1 + x0

    def expected(odds):
        weights = {k: math.comb(n1, k) * math.comb(n0, cases - k) * odds**k for k in range(min(n1, cases) + 1)}
        return sum(k * weight for k, weight in weights.items()) / sum(weights.values())

    if min(x1, n1 - x1, x0, n0 - x0):
        assert_crosses(expected, ratio, x1)
    else:
        np.testing.assert_equal(ratio, fourfold.odds_ratio(*table).value)


@pytest.mark.parametrize("method", ["fisher", "fisher-central", "mid-p"])
def test_fisher_on_every_small_table(method):
    counts = every_table(14)
    wanted = [oracle.exact_p_values(*map(int, table))[method] for table in counts.T]
    np.testing.assert_allclose(fourfold.independence_test(*counts, method=method).p, wanted, rtol=1e-10)


@given(tables(600))
@example((345, 800, 260, 605))
@example((2, 9000, 11, 9000))  # a mirror-image tie, past the table of log factorials
@example((10, TRILLION, 30, TRILLION))
@example((3, 10**6, 40, 10**7 - 1))
@example((500, 500, 0, 500))  # p is 7e-300
def test_fisher_against_whole_number_arithmetic(table):
    for method, wanted in oracle.exact_p_values(*table).items():
        assert fourfold.independence_test(*table, method=method).p == pytest.approx(wanted, rel=1e-9, abs=1e-305)


def test_fisher_at_a_trillion_counts_the_tied_table():
    # Equal groups make the distribution symmetric, so both forms are the same; one missed term would be 1e-5 of p.
    table = (5 * 10**11 + 7 * 10**6, TRILLION, 5 * 10**11, TRILLION)
    p, central, yates = (fourfold.independence_test(*table, method=m).p for m in ("fisher", "fisher-central", "yates"))
    assert p == pytest.approx(central, rel=1e-10, abs=0)
    assert p == pytest.approx(yates, rel=1e-7, abs=0)


@given(tables())
@example((TRILLION // 2 + 1, TRILLION, TRILLION // 2, TRILLION - 1))
def test_statistics_keep_their_digits(table):
    x1, n1, x0, n0 = table
    a, b, c, d, total = x1, n1 - x1, x0, n0 - x0, n1 + n0
    margins = n1 * n0 * (a + c) * (b + d)
    pearson = total * (a * d - b * c) ** 2 / margins if margins else 0
    cells = ((a, n1, a + c), (b, n1, b + d), (c, n0, a + c), (d, n0, b + d))
    ratio = 2 * sum(o * mp.log(mp.mpf(o) * total / (row * column)) for o, row, column in cells if o)
    for method, wanted in (("pearson", pearson), ("likelihood-ratio", float(ratio))):
        found = fourfold.independence_test(*table, method=method)
        assert found.statistic == pytest.approx(wanted, rel=1e-11, abs=1e-50)
        assert found.p == pytest.approx(float(mp.erfc(mp.sqrt(wanted / 2))), rel=1e-9, abs=1e-305)
    assert fourfold.risk_difference(*table).value == pytest.approx((a * d - b * c) / (n1 * n0), rel=1e-14, abs=0)


@pytest.mark.parametrize("equation", [lambda x: (np.exp(x) + 1, np.exp(x)), lambda x: (x * np.nan, None)])
def test_the_solver_fails_aloud(equation):
    with pytest.raises(SolverError):
        find_roots(equation, np.zeros(3))


def test_the_solver_survives_what_defeats_newton():
    def steep_then_flat(x, root):
        return np.cbrt(x - root) * 1e3, 1e3 / (3 * np.cbrt(x - root) ** 2)

    roots = np.array([-40.0, 0.3, 700.0])
    np.testing.assert_allclose(find_roots(steep_then_flat, np.zeros(3), [roots]), roots, rtol=1e-13)
