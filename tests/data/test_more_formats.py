"""R, EpiData, DBF, CDC WONDER, folders of Parquet files, blocks of a sheet, and formats that are only recognised."""

import gzip
import struct
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import CELLS, cells_of, codes, cohort_of, line_list

from fourfold import InputError, analyze

FROM_R = Path(__file__).with_name("from_r")
ROWS = line_list("Y", "N")


def as_rec():
    fields = [("title", 0, 0), ("remark", 1, 75), ("seen", 11, 10), ("ill", 5, 1), ("cake", 5, 1)]
    lines = [f"{len(fields)} 1 VLAB"]
    lines += [f"_{name:<10} {'   1' * 5}{kind:>4}{width:>4} 112 {name}" for name, kind, width in fields]
    for place, (_, ill, cake) in enumerate([(0, "Y", "Y"), *ROWS]):
        record = f"{'Wow! Really?':<75}03/04/2020{ill}{cake}"
        lines += [record[:78] + "!", record[78:] + ("!" if place else "?")]
    return "\r\n".join(lines).encode()


def as_dbf():
    fields = [(b"ILL", b"L", 1), (b"CAKE", b"C", 3), (b"SEEN", b"D", 8), (b"AGE", b"N", 4)]
    records = [
        (" " if place else "*") + f"{ill}{cake:<3}20200403****"
        for place, (_, ill, cake) in enumerate([(0, "Y", "Y"), *ROWS])
    ]
    header = struct.pack("<4BIHH20x", 3, 120, 1, 1, len(records), 33 + 32 * len(fields), 17)
    return header + b"".join(struct.pack("<11sc4xB15x", *each) for each in fields) + b"\r" + "".join(records).encode()


@pytest.mark.parametrize("content", [as_rec(), as_dbf()], ids=["rec", "dbf"])
def test_deleted_records_are_no_rows_and_dates_keep_their_order(tmp_path, content):
    (path := tmp_path / "list").write_bytes(content)
    result = cohort_of(path, where="seen=2020-04-03")
    assert (cells_of(result), result.rows_dropped) == (CELLS, 0)
    assert "deleted_records" in codes(result)
    path.write_bytes(content[:-5])
    with pytest.raises(InputError, match="cut short"):
        cohort_of(path)


@given(st.sampled_from([as_rec(), as_dbf(), gzip.decompress((FROM_R / "synthetic.rds").read_bytes())]), st.data())
def test_any_damage_gives_a_result_or_a_refusal(tmp_path_factory, content, data):
    damaged = bytearray(content[: data.draw(st.sampled_from([len(content)] * 3 + [len(content) // 2, 40]))])
    for place, byte in data.draw(
        st.lists(st.tuples(st.integers(0, len(damaged) - 1), st.integers(0, 255)), max_size=4)
    ):
        damaged[place] = byte
    (path := tmp_path_factory.getbasetemp() / "damaged").write_bytes(damaged)
    try:
        said = str(cohort_of(path))
    except InputError as error:
        said = str(error)
    assert said


@pytest.mark.parametrize("name", ["synthetic.rds", "synthetic_xz.rds", "synthetic.RData"])
def test_files_from_r(name):
    path, options = FROM_R / name, {"sheet": "party"} if "RData" in name else {}
    assert cells_of(cohort_of(path, **options)) == CELLS
    for column, has_trend in (("town", False), ("dose", True)):
        levels = cohort_of(path, exposure=column, reference="none", **options)
        assert (list(levels.parts), "trend" in levels.tests) == (["some", "più"], has_trend)
    for timing in ({"start": "began", "time": "ended"}, {"time": "weeks"}):
        table = analyze(path, design="person-time", outcome="ill", exposure="cake", **timing, **options).table
        assert (table.exposed_time, table.unexposed_time) == (140, 168)


def test_several_frames_are_never_chosen_between():
    with pytest.raises(InputError, match='"party" and "again"'):
        cohort_of(FROM_R / "synthetic.RData")


@pytest.mark.parametrize("mark", ["\t", ","])
def test_a_wonder_export(write, mark):
    rows = [
        '"Notes"|"Sex"|Deaths|Population|Crude Rate',
        '|"F"|12|1000|Unreliable',
        '|"M"|30|1500|2',
        '|"M"|Suppressed|90|Suppressed',
        '"Total"||50|2590|1',
    ]
    path = write("\n".join([*rows, '"---"', *['"Caveat, and more"'] * 70]).replace("|", mark))
    result = analyze(path, design="person-time", exposure="Sex=M", events="Deaths", time="Population")
    assert (result["rate_ratio"].value, result.rows_dropped) == (pytest.approx(30 / 1500 / 0.012), 1)
    assert "suppressed" in codes(result)


def test_a_folder_of_parquet_files(tmp_path):
    frame, folder = pd.DataFrame(line_list(), columns=["id", "ill", "cake"]), tmp_path / "a[1] b"
    frame.to_parquet(folder, partition_cols=["cake"])
    (folder / "_SUCCESS").touch()
    assert cells_of(cohort_of(folder)) == CELLS
    (folder / "notes.txt").write_text("more")
    with pytest.raises(InputError, match="just Parquet files"):
        cohort_of(folder)


def test_a_block_of_a_sheet(tmp_path):
    book, names = openpyxl.Workbook(), ["smoker", "Cases", "Controls"]
    for row in (
        [],
        [None, *names, None, *names],
        [None, "yes", 62, 110, None, "yes", 1, 2],
        [None, "no", 38, 190, None, "no", 3, 4],
    ):
        book.active.append(row)
    book.save(path := tmp_path / "blocks.xlsx")
    options = {"design": "case-control", "exposure": "smoker", "events": "Cases", "non_events": "Controls"}
    assert [cells_of(analyze(path, cell_range=each, **options)) for each in ("b2:d4", "$F$1:$Z$99")] == [
        (62, 110, 38, 190),
        (1, 2, 3, 4),
    ]
    for faulty in (None, "K9:M12"):
        with pytest.raises(InputError, match="B2:D4 and F2:H4"):
            analyze(path, cell_range=faulty, **options)


@pytest.mark.parametrize(
    ("start", "name"),
    [
        (b"%PDF-1.7", "PDF"),
        (b"\0\1\0\0Standard ACE DB", "Access"),
        (b"SQLite format 3\0", "SQLite"),
        (b"ARROW1\0\0", "Feather"),
        (b'<?xml version="1.0"?>\n<EpiData', "EpiData Manager"),
        (b"<html><table>", "web page"),
    ],
)
def test_a_format_that_is_not_read_is_named(write, start, name):
    with pytest.raises(InputError, match=name):
        cohort_of(write(start + bytes(range(200))))


@pytest.mark.parametrize(("member", "name"), [("word/document.xml", "Word"), ("list.csv", "Unpack")])
def test_so_is_an_archive(tmp_path, member, name):
    with zipfile.ZipFile(tmp_path / "list.zip", "w") as archive:
        archive.writestr(member, "ill,cake")
    with pytest.raises(InputError, match=name):
        cohort_of(tmp_path / "list.zip")
