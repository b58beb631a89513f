"""What the measure functions take, and what they refuse."""

import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pytest
from support import triple

import fourfold


@pytest.mark.parametrize(
    "kind", [np.int8, np.uint8, np.int64, np.uint64, np.float16, np.float32, np.longdouble, object]
)
def test_any_number_type(kind):
    found = fourfold.odds_ratio(*(np.array([count], dtype=kind) for count in (100, 120, 90, 127)))
    assert np.ravel(triple(found)).tolist() == list(triple(fourfold.odds_ratio(100, 120, 90, 127)))


def test_int64_products_do_not_overflow():
    counts = [np.array([count]) for count in (6 * 10**11, 10**12, 5 * 10**11, 10**12)]
    assert fourfold.odds_ratio(*counts).value[0] == pytest.approx(1.5)


def test_shapes_broadcast():
    x1 = np.arange(24).reshape(2, 3, 4).T
    found = fourfold.risk_ratio(x1, 30, np.array([[5], [6], [7]]), 30)
    np.testing.assert_allclose(found.value, x1 / np.array([[5], [6], [7]]))
    assert found.upper[3, 2, 1] == pytest.approx(fourfold.risk_ratio(23, 30, 7, 30).upper)


@pytest.mark.parametrize(
    "column",
    [
        pd.Series([3, None], dtype="Int64"),
        pd.Series([3, None], dtype="int64[pyarrow]"),
        pd.Series([3, pd.NA], dtype=object),
        pl.Series([3, None]),
        np.ma.array([3, 99], mask=[False, True]),
        [3, None],
    ],
)
def test_columns_with_a_missing_value(column):
    np.testing.assert_equal(fourfold.proportion(column, 10).value, [0.3, np.nan])


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (([1, 12, 13], 10, 1, 10), {}, r"x1\[1\] is 12, more than its total n1 of 10"),
        ((1, 10, [[1, 2], [-1, 2.5]], 10), {}, r"x0\[1, 0\] is -1, but a count cannot be negative"),
        ((1, 10, 1, [10.0] * 20_000 + [10.5]), {}, r"n0\[20000\] is 10.5, but a count must be a whole"),
        ((1, np.inf, 1, 10), {}, "n1 is inf"),
        ((1, 10**400, 1, 10), {}, "largest count"),
        (("3", 10, 1, 10), {}, 'x1 must hold numbers, but has "3"'),
        (([1, 2], [10, 10, 10], 1, 10), {}, "shapes"),
        ((1, 10, 1, 10), {"level": 95}, "level=0.95"),
        ((1, 10, 1, 10), {"method": "koopmann"}, "Did you mean koopman"),
    ],
)
def test_refusals(arguments, options, message):
    with pytest.raises(fourfold.InputError, match=message):
        fourfold.risk_ratio(*arguments, **options)


def test_time_may_be_fractional_but_not_negative():
    assert fourfold.rate(7, 0.5).value == 14
    with pytest.raises(ValueError, match=r"t0\[1\] is -2"):
        fourfold.rate_ratio(1, 1, 1, [1, -2])


def test_one_huge_table_among_small_ones_needs_little_memory():
    counts = np.tile([[5], [20], [7], [30]], 50_000)
    counts[:, 777] = 4 * 10**10, 10**11, 5 * 10**10, 10**11
    tracemalloc.start()
    found = fourfold.odds_ratio(*counts, method="exact")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6
    assert found.lower[777] == pytest.approx(2 / 3, rel=1e-4)
