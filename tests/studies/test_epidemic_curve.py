"""The bins of an epidemic curve, counted by hand."""

import pandas as pd
import pytest
from support import codes, words

from fourfold import InputError, analyze


def curve(onsets, cases=None, **options):
    frame = pd.DataFrame({"onset": onsets, "cases": cases or 1})
    return analyze(frame, design="cohort", onset="onset", weight="cases", **options)


def bins_of(result):
    bins = result.to_dict()["bins"]
    assert [each["end"] for each in bins[:-1]] == [each["start"] for each in bins[1:]]
    drawn = [bar.get_height() for bar in result.plot("epidemic-curve").axes[0].patches]
    assert pd.Series(drawn).sum() == sum(each["cases"] for each in bins)
    return {each["start"]: each["cases"] for each in bins}


DAYS = ["2024-01-30", "2024-01-31", "2024-02-05", "2024-04-01"]


@pytest.mark.parametrize(
    ("onsets", "cases", "options", "wanted"),
    [
        ([3, 9, 15, 27], [2, 5, 9, 1], {"time_unit": "hours"}, {0: 2, 6: 5, 12: 9, 18: 0, 24: 1}),
        ([1, 2, 2, 5], None, {"time_unit": "days"}, {1: 1, 2: 2, 3: 0, 4: 0, 5: 1}),
        ([-1, 5.5, 6, 13], None, {"time_unit": "hours", "bin_width": 6}, {-6: 1, 0: 1, 6: 1, 12: 1}),
        ([0, 23, 24, 50], None, {"time_unit": "hours", "bin_width": "day"}, {0: 2, 24: 1, 48: 1}),
        ([0.1, 0.3, 0.4], None, {"time_unit": "days", "bin_width": "0.1 days"}, {0.1: 1, 0.2: 0, 0.3: 1, 0.4: 1}),
        (DAYS[:3], None, {"bin_width": "tuần"}, {"2024-01-29": 2, "2024-02-05": 1}),
        (DAYS[:3], None, {"bin_width": "3 giorni"}, {"2024-01-30": 2, "2024-02-02": 0, "2024-02-05": 1}),
        (DAYS, None, {"bin_width": "month"}, {"2024-01-01": 2, "2024-02-01": 1, "2024-03-01": 0, "2024-04-01": 1}),
        (
            ["2024-03-01 05:59", "2024-03-01 06:00"],
            None,
            {"bin_width": "6 hours"},
            {"2024-03-01T00:00": 1, "2024-03-01T06:00": 1},
        ),
        (
            ["2025-03-05", "2025-03-12", "2025-03-26"],
            [3, 9, 2],
            {},
            {"2025-03-05": 3, "2025-03-12": 9, "2025-03-19": 0, "2025-03-26": 2},
        ),
        (
            ["2025-01-31", "2025-02-28", "2025-03-31"],
            [3, 9, 2],
            {},
            {"2025-01-01": 3, "2025-02-01": 9, "2025-03-01": 2},
        ),
        (["2024-12", "2025-1", None], [30, 9, 1], {}, {"2024-12-01": 30, "2025-01-01": 9}),
        (["12/2024", "02/2025"], [30, 9], {"bin_width": "month"}, {"2024-12-01": 30, "2025-01-01": 0, "2025-02-01": 9}),
        (["dicembre 2024", "Jan 2025"], [30, 9], {}, {"2024-12-01": 30, "2025-01-01": 9}),
        (["2024-W52", "2025-W01"], [30, 9], {}, {"2024-12-23": 30, "2024-12-30": 9}),
        (["6 hours", "7 hours", "13 hours"], None, {"bin_width": 6}, {6: 2, 12: 1}),
        (["2025-02-01", "2025-03-01"], [30, 9], {}, {"2025-02-01": 30, "2025-03-01": 9}),
        (
            ["2021-01-01", "2022-01-01", "2023-01-01"],
            [3, 9, 2],
            {},
            {"2021-01-01": 3, "2022-01-01": 9, "2023-01-01": 2},
        ),
    ],
)
def test_bins(onsets, cases, options, wanted):
    assert bins_of(curve(onsets, cases, **options)) == wanted


def test_two_cases_a_week_apart_are_not_weekly_counts():
    assert len(bins_of(curve(["2025-03-05", "2025-03-12"]))) == 8


def test_a_bin_finer_than_the_counts_gets_a_caution():
    weeks = ["2025-03-05", "2025-03-12", "2025-03-19"], [3, 9, 2]
    assert "bins_too_fine" in codes(curve(*weeks, bin_width="day"))
    assert "bins_too_fine" not in codes(curve(*weeks, bin_width="2 weeks"))


def test_the_summary_of_hours():
    said = words(curve([3, 9, 15, 27, None], [2, 5, 9, 1, 4], time_unit="hours"))
    assert "from 3 to 27 hours, with a median of 15, and peaked at 9 cases in the 6 hours from 12." in said
    assert "4 cases have no value in onset" in said


def test_the_csv_has_each_groups_bins(tmp_path):
    frame = pd.DataFrame({"ill": [1, 1, 1, 0], "day": [1, 2, 2, None], "sex": list("FFMM")})
    analyze(frame, design="cohort", outcome="ill", onset="day", time_unit="days", by="sex").save(tmp_path / "a.csv")
    rows = pd.read_csv(tmp_path / "a.csv").query("measure == 'cases'")
    assert dict(zip(rows.part, rows.value, strict=True)) == {"1": 1, "1: F": 1, "1: M": 0, "2": 2, "2: F": 1, "2: M": 1}


@pytest.mark.parametrize(
    ("onsets", "options", "says"),
    [
        ([3, 9], {}, "holds numbers, and not dates"),
        (DAYS, {"bin_width": "6 hours"}, "no times of day"),
        (DAYS, {"bin_width": "3"}, "Give a length of time"),
        (DAYS, {"bin_width": "0 days"}, "Give a length of time"),
        ([0, 1e9], {"bin_width": "day", "time_unit": "days"}, "the most is 2,000"),
    ],
)
def test_refusals(onsets, options, says):
    with pytest.raises(InputError, match=says):
        curve(onsets, **options)
