"""A file as people save it gives the same counts as the clean one, or a message that names the cause."""

import contextlib
import gzip
import io
import os
import shutil
import sys
import tempfile
import unicodedata
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import CELLS, as_csv, cells_of, codes, cohort_of, line_list

from fourfold import InputError
from fourfold.data.sources import decoding, delimited, engine, large_text, row_source, source
from fourfold.data.sources.decoding import TextFile
from fourfold.locales import say
from fourfold.studies.columns import columns

CLEAN = as_csv()
ITALIAN = as_csv(line_list("Sì", "No"))
WITH_DECIMALS = [(f"{id},5", ill, cake) for id, ill, cake in line_list()]

FORMS = {
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 5),
    "no last line end": CLEAN.strip(),
    "tabs": as_csv(delimiter="\t"),
    "bars": as_csv(delimiter="|"),
    "spaces": as_csv(delimiter="   "),
    "spaces and decimal commas": as_csv(WITH_DECIMALS, delimiter=" "),
    "semicolons and decimal commas": as_csv(WITH_DECIMALS, ("weight, kg", "ill", "cake"), ";"),
    "sep line": "sep=;\n" + as_csv(delimiter=";"),
    "padded": as_csv(delimiter=" , "),
    "padded quotes": as_csv(line_list('"yes"', '"no"'), delimiter=" , "),
    "line break in a value": as_csv([(f'"a,\nb {id}"', *rest) for id, *rest in line_list()]),
    "empty rows and columns": "\n,,,,\n"
    + as_csv([("", i, "", *r) for i, *r in line_list()], ("", "id", "", "ill", "cake"))
    + ",,,,\n\n",
    "trailing separators": CLEAN.replace("\n", ",\n").replace(",\n", "\n", 1),
    "case and spaces": as_csv(line_list(" YES", "No\xa0"), ("ID", " Ill ", "CAKE")),
    "ones spelt three ways": as_csv(line_list("1", "0")).replace(",1,", ",1.0,", 2).replace(",1\n", ',"1"\n', 2),
    "UTF-8 mark": ITALIAN.encode("utf-8-sig"),
    "UTF-16": ITALIAN.encode("utf-16"),
    "UTF-16 with no mark": ITALIAN.encode("utf-16-be"),
    "UTF-32": ITALIAN.encode("utf-32"),
    "decomposed accents": unicodedata.normalize("NFD", as_csv(line_list("Có", "Không"))),
    "gzip": gzip.compress(CLEAN.encode()),
    **{
        pair: as_csv(line_list(*pair.split("/")))
        for pair in (
            "Y/N",
            "TRUE/FALSE",
            "Sí/No",
            "Oui/Non",
            "Sim/Não",
            "WAHR/FALSCH",
            "Ja/Nein",
            "S/N",
            "T/F",
            "Checked/Unchecked",
            "Case/Control",
        )
    },
}
NOTED = {
    "Windows-1252": (ITALIAN.encode("cp1252"), "legacy_encoding"),
    "title": ("Wedding outbreak\n\n" + CLEAN, "title_rows"),
    "padded title": ("Wedding outbreak,,\nby the health office,,\n" + CLEAN, "title_rows"),
    "title as wide as the table": ("Outbreak, Lake Street, June\n" + CLEAN, "title_rows"),
    "total": (CLEAN + "Total,9,10\n", "total_row"),
    "total of ones": (as_csv(line_list(1, 0)) + "Tổng cộng,9,10\n", "total_row"),
    "total and shares": (CLEAN + "Total,9,10\n%,41,45\n", "total_row"),
    "total on top": (CLEAN.replace("\n", "\nTotal,9,10\n", 1), "total_row"),
    "subtotals": (as_csv(line_list(1, 0)).replace("\n11,", "\nSubtotal A,6,10\n11,") + "Subtotal B,3,0\n", "total_row"),
    "totals of each answer": (CLEAN + "Total yes,9,10\nTotal no,13,12\n", "total_row"),
    "header again": (CLEAN.replace("\n11,", "\nid,ill,cake\n11,"), "repeated_header"),
    "header last": (CLEAN + "id,ill,cake\n", "repeated_header"),
    "two header rows": (
        "id,ill,Foods,\n,,cake,tea\n" + as_csv([(*row, "no") for row in line_list()]).split("\n", 1)[1],
        "two_row_header",
    ),
    "footnote as wide as the table": (CLEAN + "\nSource: district office, June 2024, preliminary\n", "footnote_row"),
    "legend in columns": (CLEAN + "\nKey:,yes = ill,yes = ate\n,no = well,no = did not\n", "footnote_row"),
    "legend": (CLEAN + "\nLegend:,,\nyes,ate any,\nno,ate none,\n", "footnote_row"),
    "footnote": (CLEAN + "\nSource: interviews, June\n", "footnote_row"),
    "padded footnote": (CLEAN + "* two guests not reached,,\n", "footnote_row"),
}


@pytest.mark.parametrize("form", FORMS)
def test_reads_like_the_clean_file(write, form):
    result = cohort_of(write(FORMS[form]))
    assert (cells_of(result), result.rows_dropped) == (CELLS, 0)


@pytest.mark.parametrize("form", NOTED)
def test_what_is_left_out_or_assumed_is_noted(write, form):
    content, code = NOTED[form]
    result = cohort_of(write(content))
    assert (cells_of(result), result.rows_dropped) == (CELLS, 0)
    assert code in codes(result)


def test_a_named_encoding(write):
    path = write(as_csv(header=("id", "ill", "bánh_mì_đen")).encode("cp1258", "ignore").replace(b"mi_", b"m_"))
    with pytest.raises(InputError, match="Windows-1252.*encoding"):
        cohort_of(path, exposure="bánh_m_đen")
    assert cells_of(cohort_of(path, exposure="bánh_m_đen", encoding="cp1258")) == CELLS


def test_a_legacy_byte_after_a_long_ascii_start(write, monkeypatch):
    monkeypatch.setattr(decoding, "_CHUNK", 32)
    result = cohort_of(write((CLEAN + "23,sì,no\n").encode("cp1252")))
    assert cells_of(result) == (6, 4, 4, 9)
    assert "legacy_encoding" in codes(result)


def test_a_last_row_that_only_looks_like_a_total_is_kept(write):
    path = write("surgery,dead,n\nNone,5,50\nPartial,10,100\nTotal,30,200\n")
    result = cohort_of(path, outcome=None, exposure="surgery", events="dead", total="n", reference="None")
    assert list(result.parts) == ["Partial", "Total"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("5,yes,yes", "5,yes"), "line 6 has 2 fields"),
        (CLEAN.replace("5,yes,yes", "5,yes,yes,no"), "line 6 has 4 fields"),
        (CLEAN + "23,yes\n", "line 24 has 2 fields"),
        (CLEAN.replace("5,yes,yes", '5,yes,"yes'), "line 6 has a quotation mark"),
        (as_csv(header=("cake", "ill", "cake")), r'duplicated.*exposure="cake \[column 1\]"'),
        (as_csv(header=("id", "ill", "cakes")), 'Did you mean "cakes"'),
        ("", "empty"),
        ("id,ill,cake\n", "no rows"),
        ("just some words\n", "no such column"),
        (b"\x89PNG\0\0\0\r", "picture"),
        (gzip.compress(CLEAN.encode())[:40], "cut short"),
        (b"PK\x03\x04 not a workbook", "damaged"),
        (b"PAR1\x15\x04 not parquet", "damaged"),
        (b"$FL2 not SPSS", "SPSS file could not be read"),
        ('{"ill": 1, "cake": 0}\n{"ill": 1,\n', "Line 2"),
        ("a," * (source.MOST_COLUMNS + 1), "20,000"),
        ("a,b\n" + "x" * (decoding.LONGEST_LINE + 1), "2,000,000 characters"),
    ],
    ids=lambda value: repr(value)[-24:],
)
def test_refusals(write, content, message):
    with pytest.raises(InputError, match=message):
        cohort_of(write(content))


def test_a_duplicated_header_can_be_chosen_by_position(write):
    assert cells_of(cohort_of(write(as_csv(header=("cake", "ill", "cake"))), exposure="cake [column 3]")) == CELLS


def test_a_missing_file_suggests_its_neighbour(write):
    with pytest.raises(InputError, match=r'Did you mean "list.csv"'):
        cohort_of(write(CLEAN).with_name("lst.csv"))


def test_names_and_paths_are_only_text(write, monkeypatch):
    name = "x'); DROP TABLE t; -- *"
    write(as_csv(line_list(cells=(1, 1, 1, 1)), ("id", "ill", name)), "ill=1 a1'.csv")
    path = write(as_csv(header=("id", "ill", name)), "ill=1 a[1]'.csv" if os.name == "nt" else "ill=1 a[1]*'.csv")
    if not delimited.LARGE_FILE:
        leave_it_to_duckdb(monkeypatch)
    assert cells_of(cohort_of(path, exposure=name)) == CELLS


PACKED = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "utf-16": lambda text: text.encode("utf-16"),
    "cp1252": lambda text: text.encode("cp1252"),
    "both": lambda text: gzip.compress(text.encode("cp1252")),
}


@pytest.mark.parametrize("form", PACKED)
@pytest.mark.parametrize("has_room", [True, False])
def test_a_large_packed_file_is_counted_from_a_copy_if_there_is_room(form, has_room, tmp_path, monkeypatch):
    path, scratch = tmp_path / "list", tmp_path / "scratch"
    path.write_bytes(PACKED[form](as_csv(header=("id", "ill", "gâteau"))))
    scratch.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.setattr(delimited, "LARGE_FILE", 0)
    if has_room:
        leave_it_to_duckdb(monkeypatch)
    else:
        monkeypatch.setattr(shutil, "disk_usage", lambda folder: SimpleNamespace(free=20))
        monkeypatch.setattr(large_text, "tally_text", None)
    assert cells_of(cohort_of(path, exposure="gâteau")) == CELLS
    assert list(scratch.iterdir()) == []


def test_an_endless_line_is_not_unpacked(tmp_path):
    # The file is cut short, which would be the complaint if it were read to its end.
    (path := tmp_path / "list.gz").write_bytes(
        gzip.compress(CLEAN.encode() + b"0,no,no\n" * 300_000 + b"x" * 20_000_000)[:-99]
    )
    with TextFile(path, None).as_utf8() as copy:
        assert copy is None
    with pytest.raises(InputError, match="a line of over"):
        cohort_of(path)


def test_many_exposures_take_one_pass(write, monkeypatch):
    monkeypatch.setattr(delimited, "LARGE_FILE", 0)
    queries, watched = [], engine.watched
    monkeypatch.setattr(engine, "watched", lambda *given: queries.append(given) or watched(*given))
    path = write(
        as_csv([(*row, *[row[2]] * 70) for row in line_list()], ("id", "ill", "cake", *(f"food{i}" for i in range(70))))
    )
    assert [cells_of(part) for part in cohort_of(path, exposure="all").parts.values()] == [CELLS] * 71
    assert len([query for _, _, query, _ in queries if "LIMIT" not in query]) == 1


def test_standard_input_leaves_no_copy(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(CLEAN.encode()))))
    assert cells_of(cohort_of("-")) == CELLS
    assert list(tmp_path.iterdir()) == []


PIECES = [
    b"ill",
    b"cake",
    b"yes",
    b"no",
    b"1",
    b"0",
    b"9",
    b"1,234",
    b"Total",
    b"sep=",
    b"\xff\xfe",
    b"\xef\xbb\xbf",
    b"\x1f\x8b",
]
PIECES += [bytes([byte]) for byte in b',,,;\t |"\n\n\n\r\0\xe9{}[:*']


@given(
    st.binary(max_size=200)
    | st.lists(st.sampled_from(PIECES), max_size=60).map(b"".join)
    | st.builds(
        lambda at, cut, new: CLEAN.encode()[:at] + b"".join(new) + CLEAN.encode()[at + cut :],
        st.integers(0, len(CLEAN)),
        st.integers(0, 20),
        st.lists(st.sampled_from(PIECES), max_size=4),
    )
)
@settings(max_examples=500)
def test_any_bytes_give_a_result_or_an_input_error(tmp_path, content):
    (path := tmp_path / "fuzzed").write_bytes(content)
    for exposure in ("cake", "all"):
        with contextlib.suppress(InputError):
            assert "Cohort study" in str(cohort_of(path, exposure=exposure))
    with contextlib.suppress(InputError):
        assert "column" in say(columns(path).report().title)


def test_a_summary_under_the_data_is_not_taken_for_it(write):
    with pytest.raises(InputError, match="yes in 9 rows"):
        cohort_of(write(CLEAN + "\nsummary,ill,cake\ncount,9,10\n"))


def test_a_header_in_the_middle_of_a_large_file(write):
    body = CLEAN.split("\n", 1)[1] * 400
    result = cohort_of(write(CLEAN + body + CLEAN + body), outcome="ill=yes", exposure="cake=yes")
    assert cells_of(result) == tuple(802 * count for count in CELLS)


def test_a_category_called_total_in_a_line_list_is_kept(write):
    rows = [("Total hip" if cake == "yes" else "Partial", int(ill == "yes"), 60 + id) for id, ill, cake in line_list()]
    assert cells_of(cohort_of(write(as_csv(rows, ("cake", "ill", "age"))), exposure="cake=Total hip")) == CELLS


def leave_it_to_duckdb(monkeypatch):
    """Python may still look at the first rows, but only DuckDB can have counted them all."""
    tally = row_source.RowSource.tally
    monkeypatch.setattr(row_source.RowSource, "tally", lambda self, sets, limit: limit and tally(self, sets, limit))
