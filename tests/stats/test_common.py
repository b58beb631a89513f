"""One set of properties, run over every registered method."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import every_table, tables, triple

import fourfold
from fourfold.model.sources import SOURCES
from fourfold.stats.methods import ESTIMATORS, RATE_TESTS, TESTS

# The test that each interval inverts. None is for an interval that inverts no registered test.
INVERTS = {
    "proportion": dict.fromkeys(["score", "wald", "agresti-coull", "exact", "mid-p", "skew-corrected"]),
    "rate": dict.fromkeys(["score", "wald", "exact", "mid-p", "skew-corrected"]),
    "risk_difference": {
        "score": "score",
        "mee": "pearson",
        "newcombe": None,
        "agresti-caffo": None,
        "wald": None,
        "skew-corrected": None,
        "chan-zhang": None,
    },
    "risk_ratio": {"score": "score", "koopman": "pearson", "wald": None, "skew-corrected": None, "chan-zhang": None},
    "odds_ratio": {
        "score": "score",
        "cornfield": "pearson",
        "wald": "wald",
        "gart": None,
        "test-based": "score",
        "test-based-corrected": "mh-corrected",
        "exact": "fisher-central",
        "mid-p": "mid-p",
        "skew-corrected": None,
        "baptista-pike": None,
        "haldane": None,
    },
    "conditional_odds_ratio": {"exact": "fisher-central", "mid-p": "mid-p"},
    "rate_ratio": {"score": "score", "wald": None, "exact": "exact", "mid-p": None, "skew-corrected": None},
    "rate_difference": {"score": "score", "wald": None, "skew-corrected": None},
}
UNDEFINED_AT_ZERO = {"wald", "test-based", "test-based-corrected"}
OFF_CENTRE = {"gart", "agresti-caffo"}  # centred on adjusted counts, so they may leave out the sample estimate
RANGES = {"proportion": (0, 1), "risk_difference": (-1, 1), "rate_difference": (-np.inf, np.inf)}

every_method = pytest.mark.parametrize(
    ("measure", "method"), [(measure, method) for measure, each in ESTIMATORS.items() for method in each.methods]
)


def _spread_of_tables():
    rng = np.random.default_rng(1)
    totals = np.round(10 ** rng.uniform(0, 6, (2, 500)))
    counts = rng.binomial(totals.astype(int), rng.beta(0.4, 0.4, 500))
    huge = [(0, 1e12, 3, 1e12), (1e12, 1e12, 1e12 - 2, 1e12), (5, 7, 1e6, 1e12), (1e12, 1e12, 0, 1e12)]
    return np.hstack([every_table(6), [counts[0], totals[0], counts[1], totals[1]], np.transpose(huge)])


TABLES = _spread_of_tables()
# For the methods that enumerate, and so take a while over each table.
FEW_TABLES = np.hstack([every_table(2), np.transpose([(3, 17, 11, 26), (0, 9, 4, 16), (12, 12, 2, 12), (1, 1, 7, 40)])])


def tables_for(measure, method):
    return FEW_TABLES if ESTIMATORS[measure].methods[method].enumerates else TABLES


def estimate(measure, method, counts=None, level=0.95):
    counts = tables_for(measure, method) if counts is None else counts
    return getattr(fourfold, measure)(*counts[: 2 * ESTIMATORS[measure].groups], method=method, level=level)


def assert_sound(measure, method, found):
    value, lower, upper = np.atleast_1d(*triple(found))
    defined = ~np.isnan(lower)
    least, most = RANGES.get(measure, (0, np.inf))
    assert np.array_equal(defined, ~np.isnan(upper))
    assert defined.all() or method in UNDEFINED_AT_ZERO
    assert np.all((least <= lower) & (lower <= upper) & (upper <= most), where=defined)
    if method not in OFF_CENTRE:
        assert not np.any((value < lower) | (value > upper))


def test_every_method_is_classified_and_cited():
    assert {measure: list(each.methods) for measure, each in ESTIMATORS.items()} == {
        measure: list(methods) for measure, methods in INVERTS.items()
    }
    for methods in (TESTS, RATE_TESTS, *(each.methods for each in ESTIMATORS.values())):
        assert all(method.source in SOURCES for method in methods.values())


@every_method
def test_limits_are_ordered_and_in_range(measure, method):
    assert_sound(measure, method, estimate(measure, method))


@every_method
@given(data=st.data())
@settings(max_examples=15)
def test_any_table_gets_an_answer(measure, method, data):
    table = data.draw(tables(min(10**9, ESTIMATORS[measure].methods[method].quick_up_to)))
    assert_sound(measure, method, estimate(measure, method, table, level=0.9999))


@every_method
def test_a_higher_level_widens(measure, method):
    found = [estimate(measure, method, level=level) for level in (0.5, 0.95, 0.9999)]
    for narrow, wide in pairwise(found):
        assert not np.any((wide.lower > narrow.lower) | (wide.upper < narrow.upper))
        assert np.mean((wide.lower < narrow.lower) | (wide.upper > narrow.upper)) > 0.2


@pytest.mark.parametrize(
    ("measure", "method"), [(key, name) for key in INVERTS if key != "rate" for name in INVERTS[key]]
)
def test_swapping_inverts(measure, method):
    x1, n1, x0, n0 = tables_for(measure, method)
    found = estimate(measure, method)
    swapped = estimate(measure, method, [n1 - x1, n1] if measure == "proportion" else [x0, n0, x1, n1])
    with np.errstate(divide="ignore"):
        turned = np.array([swapped.value, swapped.upper, swapped.lower])
        back = 1 - turned if measure == "proportion" else -turned if "difference" in measure else 1 / turned
    np.testing.assert_allclose(back, triple(found), rtol=1e-9, atol=1e-15)


@every_method
def test_an_array_equals_its_elements(measure, method):
    together, counts = np.array(triple(estimate(measure, method))), tables_for(measure, method)
    for place in [*range(0, counts.shape[1], 37), -1, -2, -3, -4]:
        alone = triple(estimate(measure, method, counts[:, place]))
        assert all(type(number) is float for number in alone)
        np.testing.assert_allclose(alone, together[:, place], rtol=1e-12)


@pytest.mark.parametrize(
    ("measure", "method", "test"), [(key, name, test) for key in INVERTS for name, test in INVERTS[key].items() if test]
)
@pytest.mark.parametrize("level", [0.83, 0.953])  # levels that no small table's exact p can equal
def test_the_interval_agrees_with_its_test(measure, method, test, level):
    found, null = estimate(measure, method, level=level), 0 if "difference" in measure else 1
    p = (RATE_TESTS if ESTIMATORS[measure].denominator == "time" else TESTS)[test].run(TABLES).p
    defined = ~np.isnan(found.lower)
    np.testing.assert_array_equal(((found.lower > null) | (found.upper < null))[defined], (p < 1 - level)[defined])


@pytest.mark.parametrize("method", TESTS)
def test_tests_are_symmetric_and_equal_their_elements(method):
    x1, n1, x0, n0 = counts = TABLES[:, np.maximum(TABLES[1], TABLES[3]) <= TESTS[method].quick_up_to]
    p = fourfold.independence_test(*counts, method=method).p
    assert not np.any((p < 0) | (p > 1))
    assert method == "wald" or not np.isnan(p).any()
    assert np.all(p[(x1 + x0 == 0) | (x1 + x0 == n1 + n0)] == 1)
    for turned in ([x0, n0, x1, n1], [n1 - x1, n1, n0 - x0, n0]):
        np.testing.assert_allclose(fourfold.independence_test(*turned, method=method).p, p, rtol=1e-9)
    alone = [fourfold.independence_test(*table, method=method).p for table in counts.T[::37]]
    np.testing.assert_allclose(alone, p[::37], rtol=1e-12)


@every_method
def test_nan_and_empty_groups_give_nan_for_that_element(measure, method):
    found = estimate(measure, method, [[3, np.nan, 0], [10, 10, 0], 2, 9])
    assert np.isnan(triple(found)).tolist() == [[False, True, True]] * 3
    assert np.isnan(triple(estimate(measure, method, [0, 0, 2, 9]))).all()
    assert estimate(measure, method, [[], [], [], []]).lower.shape == (0,)
