"""The methods whose p-value jumps, against other programs' numbers and brute force from their definitions."""

import numpy as np
import oracle
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.stats import binom
from support import tables, triple

import fourfold
from fourfold import InputError

levels = st.sampled_from([0.61, 0.83, 0.953, 0.99991])  # levels that no small table's exact p can equal


@pytest.mark.parametrize(
    ("measure", "method", "table", "wanted"),
    [
        # These agree with exact2x2. The p-value passes its level more than once in the last three.
        ("risk_difference", "chan-zhang", (9, 10, 3, 10), (0.6, 0.1607683, 0.8794719)),
        ("risk_difference", "chan-zhang", (0, 10, 0, 20), (0, -0.1879048, 0.3094163)),
        ("risk_ratio", "chan-zhang", (7, 34, 1, 34), (7, 1.086292255, 180.515602764)),
        ("risk_ratio", "chan-zhang", (12, 45, 31, 60), (0.516129032258, 0.259668707977, 0.935815779903)),
        ("risk_ratio", "chan-zhang", (0, 9, 4, 16), (0, 0, 1.60945847602)),
        # These agree with contingencytables.
        ("odds_ratio", "baptista-pike", (7, 34, 1, 34), (8.55555555556, 1.32765364023, 98.8359386754)),
        ("odds_ratio", "baptista-pike", (5, 56, 0, 29), (np.inf, 0.768169166026, np.inf)),
        # Woolf's formula on 0.5, 10.5, 0.5 and 20.5.
        ("odds_ratio", "haldane", (0, 10, 0, 20), (1.95238095238, 0.0361231212524, 105.522204368)),
    ],
)
def test_reference_limits(measure, method, table, wanted):
    assert triple(getattr(fourfold, measure)(*table, method=method)) == pytest.approx(wanted, rel=1e-6)


@given(tables(150), levels)
@settings(max_examples=60)
def test_baptista_pike_is_the_least_that_is_accepted(table, level):
    found = fourfold.odds_ratio(*table, method="baptista-pike", level=level)
    assert found.lower == pytest.approx(oracle.baptista_pike_lower(*table, level), rel=1e-8)


def test_baptista_pike_at_a_trillion_meets_the_normal_approximation():
    found, wald = (fourfold.odds_ratio(4e11, 1e12, 5e11, 1e12, method=name) for name in ("baptista-pike", "wald"))
    assert triple(found) == pytest.approx(triple(wald), rel=1e-10)


def test_a_limit_at_a_tie_with_no_effect_holds_no_effect():
    # With 0 of 4 as probable as 4 of 4, p is 1.5/70 at an odds ratio of 1, and 0.5/70 just below it.
    assert fourfold.odds_ratio(4, 4, 0, 4, method="baptista-pike", level=0.99).lower == 1


@given(tables(25))
@example((7, 20, 13, 20))  # four tables tie
@example((3, 12, 14, 24))
@settings(max_examples=40)
def test_unconditional_tests_against_brute_force(table):
    for method, wanted in oracle.unconditional_p_values(*table).items():
        assert fourfold.independence_test(*table, method=method).p == pytest.approx(wanted, rel=1e-8, abs=0)


@pytest.mark.parametrize("method", ["barnard", "boschloo"])
def test_unconditional_tests_keep_a_tiny_p(method):
    # Only this table and its mirror image are as extreme, and each is most probable at a risk of a half.
    assert fourfold.independence_test(400, 400, 0, 400, method=method).p == pytest.approx(2 * 0.5**800, rel=1e-9, abs=0)


@pytest.mark.parametrize(("measure", "least"), [("risk_difference", -1), ("risk_ratio", 0)])
@given(table=tables(15), level=levels)
@example(table=(9, 14, 2, 14), level=0.953)
@settings(max_examples=12)
def test_chan_zhang_accepts_its_limit_and_nothing_beyond(measure, least, table, level):
    def p_value(share):
        return oracle.chan_zhang_p(measure, *table, least + (lower - least) * share)

    lower, tail = getattr(fourfold, measure)(*table, method="chan-zhang", level=level).lower, (1 - level) / 2
    if lower > least:
        assert max(p_value(1), p_value(1 + 1e-7)) >= tail * (1 - 1e-7)
        assert all(p_value(share) <= tail for share in (1 - 1e-6, 0.99, 0.97, 0.9, 0.7))


@pytest.mark.parametrize(("measure", "truth"), [("risk_difference", np.subtract), ("risk_ratio", np.divide)])
def test_chan_zhang_never_covers_below_its_level(measure, truth):
    x1, x0, risks = np.arange(5)[:, None], np.arange(7), np.linspace(0.005, 0.995, 100)
    found = getattr(fourfold, measure)(x1, 4, x0, 6, method="chan-zhang", level=0.9)
    p1, p0 = risks[:, None, None, None], risks[:, None, None]
    holds = (found.lower <= truth(p1, p0)) & (truth(p1, p0) <= found.upper)
    assert (binom.pmf(x1, 4, p1) * binom.pmf(x0, 6, p0) * holds).sum(axis=(2, 3)).min() >= 0.9


@pytest.mark.parametrize(
    ("measure", "method", "most"),
    [
        ("risk_difference", "chan-zhang", 300),
        ("risk_ratio", "chan-zhang", 300),
        ("independence_test", "barnard", 2000),
        ("independence_test", "boschloo", 2000),
    ],
)
def test_a_group_past_the_limit_is_refused(measure, method, most):
    getattr(fourfold, measure)(1, 3, 5, [most, np.nan], method=method)
    with pytest.raises(InputError, match=f"{most + 1:,} people, but {method} takes at most {most:,}.*score"):
        getattr(fourfold, measure)(1, 3, 5, [10, np.nan, most + 1], method=method)
