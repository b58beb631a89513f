"""A table of counts that is analysed without `weight`, and people's rows that only look like one."""

import itertools

import numpy as np
import pandas as pd
import pytest

import fourfold

TABLE = {"x": [1, 1, 0, 0], "ill": [1, 0, 1, 0]}
COUNTS = [30, 70, 10, 90]
ASKED = {"design": "cohort", "outcome": "ill"}
STUDIES = {
    "one exposure": lambda data, **more: fourfold.analyze(data, **ASKED, exposure="x", **more),
    "no exposure": lambda data, **more: fourfold.analyze(data, **ASKED, **more),
    "every exposure": lambda data, **more: fourfold.analyze(data, **ASKED, exposure="all", **more),
    "factors": lambda data, **more: fourfold.risk_factors(data, **ASKED, factors=["x"], **more),
    "description": lambda data, **more: fourfold.describe(data, columns=["x"], by="ill", **more),
}


def warning(result):
    return next((note.text for note in result.notes if note.code == "counts_not_used" and note.caution), None)


@pytest.mark.parametrize("study", STUDIES)
@pytest.mark.parametrize("name", ["n", "Freq", "Số lượng", "w", "weight"])
def test_every_study_names_the_column_and_the_way_out_works(study, name, tmp_path):
    frame = pd.DataFrame(TABLE | {name: COUNTS})
    frame.to_csv(path := tmp_path / "table.csv", index=False)
    for data in (frame, path):
        assert f'weight="{name}"' in warning(STUDIES[study](data))
        assert warning(STUDIES[study](data, weight=name)) is None


def test_a_table_with_an_empty_cell_left_out_and_a_column_of_percentages():
    cells = list(itertools.product("abc", (0, 1), (0, 1)))[1:]
    frame = pd.DataFrame(cells, columns=["site", "x", "ill"]).assign(count=[5, 9, 14, 3, 3, 40, 8, 21, 7, 6, 2])
    frame["percent"] = 100 * frame["count"] / frame["count"].sum() + np.arange(11) / 1000
    assert 'weight="count"' in warning(STUDIES["one exposure"](frame))
    assert warning(STUDIES["one exposure"](frame, where="site=b"))


@pytest.mark.parametrize(
    "more",
    [
        {"n": [1, 2, 3, 4]},
        {"id": [101, 205, 317, 422]},
        {"age": COUNTS},
        {"bmi": [20.5, 31.2, 24.0, 27.7]},
        {"n": ["a", "b", [3], 4]},
    ],
    ids=str,
)
def test_four_people_are_not_a_table(more):
    assert warning(STUDIES["one exposure"](pd.DataFrame(TABLE | more))) is None


@pytest.mark.parametrize("seed", range(5))
def test_people_with_a_frequency_of_their_own_are_not_a_table(seed):
    random = np.random.default_rng(seed)
    frame = pd.DataFrame({name: random.integers(0, 2, 40) for name in ("x", "ill", "sex")})
    frame = frame.assign(age=random.integers(20, 80, 40), frequency=random.integers(0, 8, 40))
    assert warning(STUDIES["one exposure"](frame)) is None


def test_a_draft_takes_the_column_for_every_section(command, tmp_path):
    pd.DataFrame(TABLE | {"n": COUNTS}).to_csv(path := tmp_path / "table.csv", index=False)
    asked = "--design cohort --outcome ill --factors x --weight n"
    assert command(f"draft risk-factors {asked} -o", tmp_path / "report.toml", path).status == 0
    said = command("report", tmp_path / "report.toml").words
    assert "Of 200 people, 40 had" in said
    assert "RR 3.00" in said  # (30/100) / (10/100)
    assert "Caution" not in said
