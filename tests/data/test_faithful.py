"""A value is the same in every format, and what a file hides is said."""

import datetime
import os
import signal
import subprocess
import sys
import tempfile
import time
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest
import xlsxwriter
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P
from support import as_csv, cells_of, codes, cohort_of, line_list, patients, triple, words

from fourfold import InputError

HBA1C = pd.DataFrame({"ill": [1, 1, 0, 1, 0, 0, 0, 1], "cake": [5.7, 5.7, 5.7, 5.6, 5.6, 5.6, 99.9, 6.1]})


def saved(frame, path):
    if path.suffix == ".dta":
        frame.to_stata(path, write_index=False)
    else:
        frame.to_parquet(path)
    return path


@pytest.mark.parametrize(
    "stored",
    [
        lambda folder: saved(HBA1C.astype({"cake": "float32"}), folder / "a.dta"),
        lambda folder: saved(HBA1C.astype({"cake": "float32"}), folder / "a.parquet"),
        lambda folder: HBA1C.astype({"cake": "float16"}),
        lambda folder: pa.Table.from_pandas(HBA1C.astype({"cake": "float16"})),
    ],
)
def test_a_short_float_is_the_number_that_was_typed(stored, tmp_path):
    assert cells_of(cohort_of(stored(tmp_path), exposure="cake>=5.7", missing=["cake=99.9"])) == (3, 1, 1, 2)


@pytest.mark.parametrize("label", ["Refused", "Not stated", "99. Don't know/Refused", "Non risponde"])
def test_a_label_for_no_answer_is_missing(label, tmp_path):
    frame = pd.DataFrame({"ill": [1, 0, 1, 0, 1], "age": [70, 80, 20, 30, 99]})
    pyreadstat.write_dta(frame, tmp_path / "a.dta", variable_value_labels={"age": {99: label}})
    result = cohort_of(tmp_path / "a.dta", exposure="age>=65")
    assert (cells_of(result), result.rows_dropped) == ((1, 1, 1, 1), 1)


@pytest.mark.parametrize("value", ["Refused treatment", "yes/no", "not stated or cured"])
def test_other_words_are_not(value):
    assert cohort_of(pd.DataFrame({"ill": [1, 0, 1], "cake": ["a", "b", value]}), exposure="cake=a").rows_dropped == 0


@pytest.mark.parametrize(
    ("column", "oldest", "noted"), [("age", 300, True), ("age", 104, False), ("age_days", 300, False)]
)
@pytest.mark.parametrize("options", [{"exposure": "{}>=65"}, {"design": "auc", "exposure": "{}"}])
def test_an_age_that_nobody_reaches(write, column, oldest, noted, options):
    rows = [(i, i % 2, f"{oldest if i == 5 else 50 + 3 * i}.0") for i in range(18)]
    result = cohort_of(write(as_csv(rows, ("id", "ill", column))), **{k: v.format(column) for k, v in options.items()})
    assert ("suspect_code" in codes(result)) == noted


@pytest.mark.parametrize(
    ("value", "side"),
    [(">79", 1), (">=65", 1), (">65", 1), ("≥ 90", 1), ("85+", 1), ("70-74", 1), ("<1", 0), ("<65", 0)],
)
def test_a_range_on_one_side_of_a_threshold(write, value, side):
    rows = [(1, 1, 70), (2, 0, 70), (3, 1, 20), (4, 0, 20), (5, 1, value)]
    assert cells_of(cohort_of(write(as_csv(rows)), exposure="cake>=65")) == (1 + side, 1, 2 - side, 1)


@pytest.mark.parametrize("value", [">60", "<=65", "60-69"])
def test_a_range_across_it_is_refused(write, value):
    with pytest.raises(InputError, match=value):
        cohort_of(write(as_csv([(1, 1, 70), (2, 0, 20), (5, 1, value)])), exposure="cake>=65")


def test_typed_numbers_and_durations_in_parquet(tmp_path):
    days = [1.125, 2.375, 3.625, 8.875]
    columns = {
        "decimal": pa.array([Decimal(str(each)) for each in days]),
        "single": pa.array(days, pa.float32()),
        **{
            unit: pa.array([datetime.timedelta(each) for each in days], pa.duration(unit))
            for unit in ("s", "ms", "us", "ns")
        },
    }
    table = pa.table({"ill": [1, 0, 1, 1], "cake": [1, 1, 0, 0], **columns})
    pq.write_table(table, tmp_path / "a.parquet")
    for data in (tmp_path / "a.parquet", table, table.to_pandas(), pl.from_arrow(table)):
        for name in columns:
            result = cohort_of(data, design="person-time", time=name)
            assert (result.table.exposed_time, result.table.unexposed_time) == (3.5, 12.5), name


def test_an_odd_date_matters_only_where_it_is_used(tmp_path):
    frame = pd.DataFrame(line_list(1, 0), columns=["id", "ill", "cake"]).assign(onset=[1e9] + [20000.0] * 21)
    pyreadstat.write_dta(frame, tmp_path / "a.dta", variable_format={"onset": "%td"})
    assert cells_of(cohort_of(tmp_path / "a.dta", exposure="all").parts["cake"]) == (6, 4, 3, 9)
    with pytest.raises(InputError, match="dates, such as .*start"):
        cohort_of(tmp_path / "a.dta", design="person-time", time="onset")


def test_arrow_chunks_with_their_own_dictionaries():
    cake = pa.chunked_array(
        [pa.array(each).dictionary_encode() for each in (["yes", "no", "yes"], ["no", "no", "yes"])]
    )
    assert cells_of(cohort_of(pa.table({"ill": [1, 0, 1, 1, 0, 0], "cake": cake}))) == (2, 1, 1, 2)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_column_of_lists(frame):
    data = frame({"ill": [1, 0, 1, 0], "cake": [1, 1, 0, 0], "foods": [["a"], ["a", "b"], [], ["b"]]})
    assert list(cohort_of(data, exposure="all").parts) == ["cake"]
    with pytest.raises(InputError, match='"foods".* holds lists'):
        cohort_of(data, exposure="foods=a")


def test_a_categorical_dtype_is_categories(tmp_path):
    frame = patients().assign(code=lambda rows: rows.site.map({"A": 1, "B": 2, "C": 3}).astype("category"))
    by_name = triple(cohort_of(frame, exposure="exposed", adjust="site")["odds_ratio"])
    for data in (frame, pa.Table.from_pandas(frame), saved(frame, tmp_path / "a.parquet")):
        assert triple(cohort_of(data, exposure="exposed", adjust="code")["odds_ratio"]) == pytest.approx(by_name)


def workbook(path, rows, dress=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    dress(book.active)
    book.save(path)
    return path


HEADED = [("id", "ill", "cake"), *line_list()]


def test_rows_that_are_filtered_out(tmp_path):
    def hide(sheet):
        for row in (3, 4, 90):
            sheet.row_dimensions[row].hidden = True

    result = cohort_of(workbook(tmp_path / "a.xlsx", HEADED, hide))
    assert (cells_of(result), codes(result)[0]) == ((6, 4, 3, 9), "hidden_rows")
    assert "2 rows of the sheet are filtered out" in words(result)
    assert "hidden_rows" not in codes(cohort_of(workbook(tmp_path / "b.xlsx", HEADED)))


def test_formulas_with_no_result(tmp_path):
    rows = [(*HEADED[0], "both"), *((*row, f'=IF(B{at}="yes",1,0)') for at, row in enumerate(HEADED[1:], 2))]
    with pytest.raises(InputError, match='Formulas in "both" have no result'):
        cohort_of(workbook(tmp_path / "a.xlsx", rows), outcome="both")
    assert [note.caution for note in cohort_of(tmp_path / "a.xlsx").notes if note.code == "unsaved_formulas"] == [False]
    for results, cautioned in ((lambda row: 0, True), (lambda row: int(row[1] == "yes"), False)):
        with xlsxwriter.Workbook(tmp_path / "b.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, rows[0])
            for place, row in enumerate(rows[1:], 1):
                sheet.write_row(place, 0, row[:3])
                sheet.write_formula(place, 3, row[3], None, results(row))
        assert cohort_of(tmp_path / "b.xlsx", outcome="both").notes[0].caution == cautioned


def test_percentages_under_a_threshold(tmp_path):
    def as_percent(sheet):
        for cell in sheet["B"][1:5]:
            cell.number_format = "0%"

    rows = [("id", "spo2", "cake"), (1, 0.95, 1), (2, 0.9, 1), (3, 0.91, 0), (4, 0.99, 0)]
    path = workbook(tmp_path / "a.xlsx", rows, as_percent)
    with pytest.raises(InputError, match="spo2<0.92"):
        cohort_of(path, outcome="spo2<92")
    assert cells_of(cohort_of(path, outcome="spo2<0.92")) == (1, 1, 1, 1)
    assert codes(cohort_of(workbook(path, [*rows, (5, 97, 0)], as_percent), outcome="spo2<92"))[0] == "percent_cells"
    assert "percent_cells" not in codes(cohort_of(workbook(path, [*rows, (5, 97, 0)]), outcome="spo2<92"))


def test_merged_and_hidden_rows_in_ods(tmp_path):
    table = Table(name="List")
    for place, (cake, ill) in enumerate([("cake", "ill"), ("yes", "yes"), (None, "no"), (None, "yes"), ("no", "no")]):
        row = TableRow(**({"visibility": "filter"} if place == 4 else {}))
        for text, span in ((cake, 3 if place == 1 else 1), (ill, 1)):
            cell = CoveredTableCell() if text is None else TableCell(valuetype="string", numberrowsspanned=span)
            if text:
                cell.addElement(P(text=text))
            row.addElement(cell)
        table.addElement(row)
    book = OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(table)
    book.save(tmp_path / "a.ods")
    result = cohort_of(tmp_path / "a.ods")
    assert (cells_of(result), codes(result)[0]) == ((2, 1, 0, 1), "hidden_rows")


@pytest.mark.parametrize("between", [[()], [("Second day",)], [(), ("Second day",)]])
@pytest.mark.parametrize("header", [HEADED[0], ("number", "sick", "salad")])
def test_two_tables_on_a_sheet_are_not_added_up(tmp_path, between, header):
    with pytest.raises(InputError, match=f"more than one table: another starts on row {24 + len(between)}"):
        cohort_of(workbook(tmp_path / "a.xlsx", [*HEADED, *between, header, *line_list()]))


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's list of open files")
@pytest.mark.parametrize("content", [as_csv(), as_csv() + "1,2\n" * 5000 + as_csv()])
def test_no_private_copy_is_open_when_it_is_removed(content, monkeypatch, tmp_path):
    """Windows would refuse."""
    still_open, cleanup = [], tempfile.TemporaryDirectory.cleanup

    def watched(folder):
        still_open.extend(
            each for each in os.scandir("/proc/self/fd") if os.path.realpath(each).startswith(folder.name)
        )
        cleanup(folder)

    monkeypatch.setattr(tempfile.TemporaryDirectory, "cleanup", watched)
    (tmp_path / "a.csv").write_text(content)
    with (tmp_path / "a.csv").open() as stream:
        monkeypatch.setattr(sys, "stdin", stream)
        try:
            assert cohort_of("-").rows_used == 22
        except InputError as error:
            assert "ragged" in str(error)
    assert still_open == []


@pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="there is no hang-up here")
def test_a_hang_up_leaves_no_copy_behind(tmp_path):
    line = [sys.executable, "-m", "fourfold", "columns", "-"]
    restore = lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(
        line, stdin=subprocess.PIPE, env={**os.environ, "TMPDIR": str(tmp_path)}, preexec_fn=restore
    ) as run:
        while not list(tmp_path.glob("*/stream")):
            assert run.poll() is None
            time.sleep(0.02)
        run.send_signal(signal.SIGHUP)
        assert run.wait() == 128 + signal.SIGHUP
    assert list(tmp_path.iterdir()) == []


def test_many_missing_numbers_are_one_value():
    frame = pd.DataFrame({"ill": [1, 0] * 200, "age": [np.nan, np.nan, 1.5, 2.5] * 100})
    assert cohort_of(frame, design="auc", exposure="age").rows_dropped == 200
