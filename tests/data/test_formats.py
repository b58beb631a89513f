"""Workbooks, statistical packages' files, Parquet, JSON Lines and data frames."""

import zipfile

import duckdb
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyreadstat
import pytest
import xlwt
from support import CELLS, cells_of, codes, cohort_of, line_list

from fourfold import InputError, analyze
from fourfold.data.columns import quantiles
from fourfold.data.columns.rows import Rows
from fourfold.data.parsing.cut import Cut
from fourfold.data.sources import delimited, open_source, workbooks
from fourfold.data.sources.source import TallyKey

NUMBERS = pd.DataFrame([*line_list(1, 0), (23, 1, None)], columns=["id", "ill", "cake"])
WORDS = pd.DataFrame([*line_list("Sì", " no"), (23, "no", None)], columns=["id", "ill", "cake"])


def save_xls(frame, path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for row, cells in enumerate([list(frame), *frame.to_numpy().tolist()]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, None if pd.isna(cell) else cell)
    book.save(str(path))


WRITERS = {
    "xlsx": lambda frame, path: frame.to_excel(path, index=False, startrow=3, startcol=2),
    "ods": lambda frame, path: frame.to_excel(path, index=False),
    "xls": save_xls,
    "sav": pyreadstat.write_sav,
    "zsav": lambda frame, path: pyreadstat.write_sav(frame, path, compress=True),
    "dta": pyreadstat.write_dta,
    "old.dta": lambda frame, path: frame.fillna({"cake": ""} if frame is WORDS else {}).to_stata(path, version=114),
    "xpt": pyreadstat.write_xport,
    "parquet": lambda frame, path: frame.to_parquet(path),
    "jsonl": lambda frame, path: frame.to_json(path, orient="records", lines=True),
}


@pytest.mark.parametrize("frame", [NUMBERS, WORDS], ids=["numbers", "words"])
@pytest.mark.parametrize("kind", WRITERS)
def test_each_format(tmp_path, kind, frame):
    WRITERS[kind](frame, path := tmp_path / f"list [1].{kind}")
    before = path.read_bytes()
    for result in (cohort_of(path), cohort_of(path, exposure="all").parts["cake"]):
        assert (cells_of(result), result.rows_dropped) == (CELLS, 1)
    assert path.read_bytes() == before


def test_an_spss_portable_file(tmp_path):
    pyreadstat.write_por(NUMBERS, path := tmp_path / "list.por")
    assert cells_of(cohort_of(path)) == CELLS


def test_labels_and_declared_missing_codes(tmp_path):
    frame = pd.DataFrame([*line_list(2, 1), (23, 2, 8)], columns=["id", "ill", "cake"]).assign(diet=lambda f: f.id % 3)
    labels = {"ill": {1: "No", 2: "Yes"}, "cake": {1: "Plain", 2: "Cream"}, "diet": {0: "Any", 1: "Vegan", 2: "Halal"}}
    pyreadstat.write_sav(
        frame, path := tmp_path / "list.sav", variable_value_labels=labels, missing_ranges={"cake": [8]}
    )
    assert cells_of(cohort_of(path, exposure="cake=cream")) == cells_of(cohort_of(path, exposure="cake=2")) == CELLS
    by_diet = cohort_of(path, exposure="diet", reference="Any")
    assert (list(by_diet.parts), "trend" in by_diet.tests) == (["Vegan", "Halal"], False)
    with pytest.raises(InputError, match="does not fit"):
        cohort_of(path, yes=1)


def test_a_label_outranks_its_code(tmp_path):
    frame = pd.DataFrame(line_list(0, 1), columns=["id", "ill", "cake"])
    labels = {name: {0: "yes", 1: "no"} for name in ("ill", "cake")}
    pyreadstat.write_dta(frame, path := tmp_path / "list.dta", variable_value_labels=labels)
    assert cells_of(cohort_of(path)) == CELLS


def test_sheets(tmp_path):
    def save(**sheets):
        with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
            for name, frame in sheets.items():
                frame.to_excel(book, sheet_name=name, index=False)
        return tmp_path / "book.xlsx"

    codebook = pd.DataFrame({"variable": ["ill", "cake"], "meaning": ["was ill", "ate cake"]})
    assert "sheet_chosen" in codes(cohort_of(save(codebook=codebook, data=NUMBERS)))
    with pytest.raises(InputError, match='"June" and "July".*sheet="June"'):
        cohort_of(path := save(June=NUMBERS.head(12), July=NUMBERS))
    assert cells_of(cohort_of(path, sheet="july")) == CELLS


def test_workbooks_past_the_limits_are_refused(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "ill", "stray"
    book.save(path := tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="stray cell"):
        cohort_of(path)
    monkeypatch.setattr(
        workbooks, "LARGEST_UNPACKED", sum(each.file_size for each in zipfile.Path(path).root.infolist()) - 1
    )
    with pytest.raises(InputError, match="unpacks"):
        cohort_of(path)


@pytest.fixture(
    params=[
        *("pandas", "nullable", "polars", "lazy", "arrow", "duckdb", "parquet"),
        pytest.param("spark", marks=pytest.mark.filterwarnings("ignore")),
    ]
)
def convert(request, tmp_path):
    def to_parquet(frame):
        frame.to_parquet(tmp_path / "frame.parquet")
        return tmp_path / "frame.parquet"

    return {
        "pandas": lambda frame: frame,
        "nullable": lambda frame: frame.convert_dtypes(),
        "polars": pl.from_pandas,
        "lazy": lambda frame: pl.from_pandas(frame).lazy(),
        "arrow": pa.Table.from_pandas,
        "duckdb": lambda frame: duckdb.from_arrow(pa.Table.from_pandas(frame)),
        "parquet": to_parquet,
        "spark": lambda frame: request.getfixturevalue("spark").read.parquet(str(to_parquet(frame))),
    }[request.param]


@pytest.mark.parametrize(
    "frame", [NUMBERS, WORDS, NUMBERS.astype({"ill": bool, "cake": "category"})], ids=["numbers", "words", "typed"]
)
def test_frames_follow_the_same_rules(convert, frame):
    data = convert(frame.rename(columns={"cake": 'the "cake".v2 *'}))
    for result in (cohort_of(data, exposure='The "Cake".v2 *'), *cohort_of(data, exposure="all").parts.values()):
        assert (cells_of(result), result.rows_dropped) == (CELLS, 1)
    with pytest.raises(InputError, match="not plainly yes or no"):
        cohort_of(data, exposure="id")


def test_measurements_are_summed_and_cut_in_the_engine(convert):
    rng = np.random.default_rng(3)
    frame = pd.DataFrame(
        {"ill": rng.integers(0, 2, 500), "dose": rng.random(500).astype("float32"), "t": rng.random(500)}
    )
    frame.loc[:4, "dose"], frame.loc[9, "t"] = np.float32(0.7), np.nan
    data = convert(frame)
    table = analyze(data, design="person-time", outcome="ill", exposure="dose>=0.7", time="t").table
    high = frame.dropna().query("dose >= 0.69999")
    assert (table.exposed_cases, table.exposed_time) == pytest.approx((high.ill.sum(), high.t.sum()))
    with open_source(data) as source:
        ill, dose, time = source.columns[:3]
        assert (
            len(source.tally([[TallyKey(ill), TallyKey(dose, Cut(0.7, True)), TallyKey(time, summed=True)]])[0].rows)
            == 5
        )


SPREADS = {
    "signed": lambda values: values,
    "sorted": lambda values: np.sort(np.exp(values)),
    "falling, far from zero": lambda values: 1e6 - np.sort(values) * 1000,
    "a third at zero": lambda values: np.maximum(values + 0.43, 0),
    "four-byte": lambda values: (27 + values / 100).astype("float32"),
}


def quartiles_of(monkeypatch, frame, data):
    """Each band's people must be NumPy's. Returns the most values that came out of the engine at once."""
    sizes, start = [], Rows.__init__
    monkeypatch.setattr(quantiles, "FEW_ROWS", 500)
    monkeypatch.setattr("fourfold.analysis.cautions.codes_among_quantiles", lambda *given: ())  # it would come last
    monkeypatch.setattr(Rows, "__init__", lambda *given: (sizes.append(len(given[2].rows)), start(*given))[1])
    found = analyze(data, design="cohort", outcome="ill", by="x", bands="x=quartiles", where="came", missing="x=999")
    used = frame.query("came == 1 and x != 999").dropna()
    values = used.x.to_numpy().astype(str).astype(float)
    places = np.searchsorted(np.unique(np.quantile(values, [0.25, 0.5, 0.75])), values, side="right")
    assert [part["risk"].value for part in found.parts.values()] == list(used.ill.groupby(places).mean())
    return sizes[-1]


def measured(spread):
    rng = np.random.default_rng(4)
    frame = pd.DataFrame({"ill": rng.integers(0, 2, 6000), "came": rng.binomial(1, 0.8, 6000)})
    frame["x"] = SPREADS[spread](rng.normal(size=6000))
    frame.loc[[7, 4000], "x"] = np.array([np.nan, 999], dtype=frame.x.dtype)
    return frame


@pytest.mark.parametrize("spread", SPREADS)
def test_quantiles_are_found_in_the_engine(convert, monkeypatch, spread):
    frame = measured(spread)
    assert quartiles_of(monkeypatch, frame, convert(frame)) < 100


@pytest.mark.parametrize("spread", SPREADS)
@pytest.mark.parametrize("marks", [",.", ";,"])
def test_quantiles_of_a_large_text_file(tmp_path, monkeypatch, spread, marks):
    monkeypatch.setattr(delimited, "LARGE_FILE", 0)
    (frame := measured(spread)).to_csv(tmp_path / "list.csv", sep=marks[0], decimal=marks[1], index=False)
    assert quartiles_of(monkeypatch, frame, tmp_path / "list.csv") < 200


# 130 is the value that an engine would otherwise count the older people under.
@pytest.mark.parametrize(("code", "kind"), [(999, "float64"), (130, "float64"), (99.9, "float32")])
def test_a_code_for_unknown_is_not_folded_into_a_threshold(convert, code, kind):
    frame = pd.DataFrame({"ill": [1, 0, 1, 0, 1], "age": np.array([70.5, 80.5, 20.5, 30.5, code], dtype=kind)})
    data = convert(frame)
    left_out = cohort_of(data, exposure="age>=65", missing=f"age={code}")
    assert (cells_of(left_out), left_out.rows_dropped) == ((1, 1, 1, 1), 1)
    kept = cohort_of(data, exposure="age>=65", missing=str(code))
    assert cells_of(kept) == (2, 1, 1, 1)
    assert "code_kept" in codes(kept)
    assert "code_kept" not in codes(cohort_of(data, exposure="age>=60", missing="120"))


def test_pandas_oddities():
    frame = NUMBERS.set_axis([0, "ill", "cake"], axis=1).set_index(np.zeros(23))
    frame["cake"] = [1, "1", 1.0, True, *frame["cake"].tolist()[4:]]
    assert cells_of(cohort_of(frame)) == CELLS
    with pytest.raises(InputError, match="duplicated"):
        cohort_of(NUMBERS.set_axis(["cake", "ill", "cake"], axis=1))
    with pytest.raises(InputError, match="data frame"):
        cohort_of([[1, 0]])


def test_merged_cells(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ("Supper",),
        ("id", "ill", "Foods"),
        (None, None, "cake", "tea"),
        *((*row, "no") for row in line_list()),
    ]:
        book.active.append(row)
    for cells in ("A1:D1", "A2:A3", "B2:B3", "C2:D2", "C4:C13"):
        book.active.merge_cells(cells)
    book.save(path := tmp_path / "merged.xlsx")
    assert cells_of(cohort_of(path)) == cells_of(cohort_of(path, exposure="all").parts["cake"]) == CELLS
