import csv

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.multitest import multipletests

import fourfold
from fourfold.data.sources import batch_store

MESSY = """drug,x1,n1,x0,n0,p
007,7,34,1,34,a
=cmd(),0,16,15,72,-3
over,40,34,1,34,
blank,,34,1,34,
word,seven,34,1,34,
half,7.5,34,1,34,
nobody,0,0,1,34,
ragged,7,34
big,"1,000",2000,5,10,
"""


@pytest.fixture
def tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tables.csv").write_text(MESSY)
    return tmp_path


def test_a_bad_row_gets_its_reason_and_stops_nothing(command, tables):
    ran = command("batch tables.csv -o out.csv")
    rows = list(csv.DictReader((tables / "out.csv").read_text().splitlines()))
    assert (ran.status, ran.out) == (0, "")
    assert list(rows[0])[:7] == ["drug", "x1", "n1", "x0", "n0", "p", "risk_ratio"]
    assert [row["drug"] for row in rows[:2]] + [rows[1]["p"]] == ["007", "'=cmd()", "-3"]
    assert float(rows[0]["risk_ratio_upper"]) == pytest.approx(43.0329722387)
    assert float(rows[0]["p_2"]) == pytest.approx(0.024983925617)
    assert float(rows[-1]["odds_ratio"]) == 1
    for row, word in zip(rows[2:8], ["more than", "missing", "not a number", "whole", "empty", "line 9"], strict=True):
        assert word in row["problem"]
        assert row["risk_ratio"] == row["p_2"] == ""


def test_a_row_too_large_for_a_method_gets_its_reason(command, tables):
    ran = command("batch tables.csv -o out.csv --measure risk_ratio=chan-zhang --test barnard")
    first, *_, big = csv.DictReader((tables / "out.csv").read_text().splitlines())
    assert ran.status == 0
    assert (float(first["risk_ratio_lower"]), float(first["p_2"])) == pytest.approx((1.086292255, 0.0281058411))
    assert "2,000 people, but chan-zhang takes at most 300" in big["problem"]
    assert big["risk_ratio"] == ""


@pytest.mark.parametrize(("adjustment", "peer"), [("bh", "fdr_bh"), ("holm", "holm")])
def test_chunks_keep_their_order_and_adjust_together(command, tables, monkeypatch, adjustment, peer):
    monkeypatch.setattr(batch_store, "CHUNK", 700)
    frame = pd.DataFrame(np.random.default_rng(4).integers(1, 60, (3000, 4)), columns=['a"; --', "b", "c.d", "d"])
    frame.loc[5, "b"] = -1
    frame.to_parquet("in.parquet")
    flags = f"--measure odds_ratio=mid-p --test fisher --adjust-p {adjustment} --cells"
    assert command(f"batch in.parquet -o out.parquet {flags}", *frame).status == 0
    found = pd.read_parquet("out.parquet")
    pd.testing.assert_frame_equal(found.iloc[:, :4], frame)
    good, (a, b, c, d) = found.drop(index=5), frame.drop(index=5).to_numpy().T
    np.testing.assert_allclose(good.odds_ratio_lower, fourfold.odds_ratio(a, a + b, c, c + d, method="mid-p").lower)
    np.testing.assert_allclose(good.p_adjusted, multipletests(good.p, method=peer)[1])


def test_rates(command, tables):
    (tables / "rates.csv").write_text("e1;t1;e0;t0\n7;85,0;1;136\n9;2,5;1;1.234\n")
    command("batch rates.csv -o out.parquet --x1 e1 --n1 t1 --x0 e0 --n0 t0 --measure rate_ratio --ci exact")
    found = pd.read_parquet("out.parquet")
    assert found.rate_ratio_upper[0] == pytest.approx(504.77341659)
    assert "two readings" in found.problem[1]
    assert found.e1.tolist() == [7, 9]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-o ./tables.csv", "input file"),
        ("-o link.csv", "input file"),
        ("-o no/out.csv", "folder"),
        ("-o out.txt", ".parquet"),
        ("-o out.csv --x1 cases", "--x1"),
    ],
)
def test_refusals_change_nothing(command, tables, flags, message):
    (tables / "link.csv").hardlink_to(tables / "tables.csv")  # Windows keeps symbolic links for administrators
    ran = command(f"batch tables.csv {flags}")
    assert (ran.status, message in ran.err) == (2, True)
    assert sorted(path.name for path in tables.iterdir()) == ["link.csv", "tables.csv"]
    assert (tables / "tables.csv").read_text() == MESSY


def test_an_interrupted_write_leaves_the_earlier_output(command, tables, monkeypatch):
    def half_written(self, path, *args, **kwargs):
        path.write_text("half")
        raise KeyboardInterrupt

    (tables / "out.csv").write_text("earlier")
    monkeypatch.setattr(batch_store.Staged, "write", half_written)
    assert command("batch tables.csv -o out.csv").status == 130
    assert [path.read_text() for path in tables.iterdir() if path.name != "tables.csv"] == ["earlier"]


def test_a_decimal_mark_can_be_named(command, tmp_path):
    (tmp_path / "in.csv").write_text("x1;n1;x0;n0\n4;1,250;2;2.500\n")
    command("batch --measure rate_difference --decimal ,", tmp_path / "in.csv", "-o", tmp_path / "out.csv")
    assert pd.read_csv(tmp_path / "out.csv").rate_difference[0] == pytest.approx(4 / 1.25 - 2 / 2500)


@pytest.mark.parametrize("name", ["in.xlsx", "in.parquet"])
def test_counts_are_written_back_as_counts(command, tmp_path, name):
    frame = pd.DataFrame({"x1": [279.0], "n1": [1000.0], "x0": [10.0], "n0": [100.0], "dose": [2.5]})
    (frame.to_excel if name == "in.xlsx" else frame.to_parquet)(tmp_path / name, index=False)
    command("batch", tmp_path / name, "-o", tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text().splitlines()[1].startswith("279,1000,10,100,2.5,")


def test_long_text_is_written_to_parquet(command, tmp_path):
    with (tmp_path / "in.csv").open("w") as file:
        file.write("x1,n1,x0,n0,remark\n")
        file.writelines(f"1,5,2,9,{row:010}{'x' * 990}\n" for row in range(150_000))
    assert command("batch --measure risk_ratio=wald", tmp_path / "in.csv", "-o", tmp_path / "out.parquet").status == 0
    assert len(pd.read_parquet(tmp_path / "out.parquet", columns=["p"])) == 150_000


def test_a_flag_that_was_not_given_is_not_blamed(command, tables):
    (tables / "cells.csv").write_text("drug,a,b,c,d\nx,1,2,3,4\n")
    error = " ".join(command("batch cells.csv -o out.csv").err.split())
    assert 'There is no column "x1". Name the columns with --x1, --n1, --x0 and --n0, or' in error
    assert "--cells" in error
    assert '--x1 names "e"' in command("batch cells.csv -o out.csv --x1 e").err
