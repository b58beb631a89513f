"""The default p-value and every default interval agree on whether no association is excluded."""

import numpy as np
import pytest
from hypothesis import given
from support import codes, every_table, tables

import fourfold
from fourfold.analysis.two_groups.crude import Tables
from fourfold.analysis.two_groups.designs.by_name import DESIGNS
from fourfold.data.arguments.groups import Counts
from fourfold.model.measures import MEASURES
from fourfold.model.settings import Labels, Settings


def large_tables():
    """Tables of up to 10^12 whose differences are near the edge of significance."""
    rng = np.random.default_rng(2)
    totals, risk = np.round(10 ** rng.uniform(1, 12, (2, 20_000))).astype(int), rng.beta(0.5, 0.5, 20_000)
    x1, x0 = rng.binomial(totals, risk)
    x1 = np.clip(x1 + np.round(2 * np.sqrt(totals[0] * risk * (1 - risk))), 0, totals[0])
    return np.array([x1, totals[0], x0, totals[1]], dtype=float)


@pytest.mark.parametrize("counts", [every_table(12), large_tables()], ids=["up to 12", "large"])
@pytest.mark.parametrize("study", DESIGNS)
@pytest.mark.parametrize("settings", [Settings(), Settings(level=0.8, exposure_prevalence=0.3, cost=5)])
def test_one_verdict(counts, study, settings):
    analysed = Tables(DESIGNS[study], settings, Counts(*counts), Labels())
    rejects = analysed.association[0].p < 1 - settings.level
    for key, found in analysed.intervals.items():
        null = MEASURES[key].null
        if key == "phi":
            continue
        assert not np.isnan([found.lower, found.upper]).any(), key
        if MEASURES[key].is_reciprocal:
            np.testing.assert_array_equal(~found.through_infinity, rejects, key)
            continue
        assert not np.any((found.value < found.lower - 1e-15) | (found.value > found.upper + 1e-15)), key
        if null is not None:
            np.testing.assert_array_equal((found.lower > null) | (found.upper < null), rejects, key)


@pytest.mark.parametrize("study", DESIGNS)
@pytest.mark.parametrize("ci", ["score", "wald", "exact"])
@given(table=tables(10**8))
def test_every_table_gets_a_report_that_fits(study, ci, table):
    first, second = DESIGNS[study].keywords
    result = getattr(fourfold, DESIGNS[study].name)(**{first: table[:2], second: table[2:]}, ci=ci)
    report = str(result)
    assert max(map(len, report.splitlines())) <= 80
    assert "nan" not in report
    assert "no effect" not in report
    assert ci != "score" or "verdicts_differ" not in codes(result)
