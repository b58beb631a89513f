"""A text file says the same, or is refused the same, whether Python or DuckDB counts it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fourfold
from fourfold.data.sources import delimited, engine, large_text

SIZE = 7000  # so that the middle is in neither the sample nor the tail that are looked at
ODD_ROWS = [
    ["Subtotal", "1500", "900", "70000.5", ""],
    ["", "Total", "2000", "", ""],
    ["Tổng cộng", "1500", "900", "", ""],
    ["Total hip", "1", "0", "51.5", "x"],
    ["site", "ill", "cake", "age", "remark"],
    [" SITE", "Ill", "CAKE ", "Age", "Remark"],
    ["", "", "", "", ""],
    [" ", "\xa0", "", "", ""],
    [],
    ["A", '  "1"', ' "0"', "33.5", ""],
    ["A", '"1"  ', "0", "33.5", ""],
    ["A", "1", "0", "33.5", '  "a{mark}b"'],
    ["A", "1", "0", '  "3{mark}5"'],
    ["A", "1", "0", "33.5", 'five " wide'],
    ["A", "1", "0", "33.5", '"two\nlines"'],
    ["A", "1", "0"],
    ["A", "1", "0", "33.5", "", ""],
    ["A", "1", "0", "33.5", "", "more"],
    ["A", "Refused", "?", "300", ""],
    ["A", "1", "1", ">79", ""],
    ["A", "1", "1", ">30", ""],
    ["A", "9", "1", "old", ""],
    ["A", "1", "1", "1.234", "\0"],
    ["A", "1", "1", "-4.25", "caf\udce9"],
]
QUESTIONS = [
    {"design": "cohort", "outcome": "ill", "exposure": "cake", "strata": "age>=65"},
    {"design": "cohort", "outcome": "ill=1", "exposure": "all"},
    {"design": "person-time", "outcome": "ill", "exposure": "cake", "time": "age"},
    {"design": "correlation", "outcome": "age", "exposure": "cake"},
]


def outcome(path, question, large):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "LARGE_FILE", 0 if large else 10**12)
        try:
            result = fourfold.analyze(path, **question)
        except fourfold.InputError as error:
            return str(error)
    return str(result), result.notes, result.rows_used, [part.table for part in result.parts.values()]


def write(path, odd, mark, ending="\n"):
    rows = [["ABC"[i % 3], str(i % 2), str(int(i % 7 < 3)), f"{20 + i % 61}.5", "none at all"] for i in range(SIZE)]
    rows[2500:2500] = odd
    text = "".join(mark.join(row).format(mark=mark) + ending for row in [ODD_ROWS[4], *rows])
    path.write_bytes(text.encode("utf-8", "surrogateescape"))
    return path


@pytest.mark.parametrize("odd", ODD_ROWS, ids=ascii)
def test_each_odd_row(tmp_path, odd):
    path = write(tmp_path / "list.csv", [odd], ",")
    assert outcome(path, QUESTIONS[0], large=True) == outcome(path, QUESTIONS[0], large=False)


@settings(max_examples=30)
@given(
    st.lists(st.sampled_from(ODD_ROWS), max_size=3),
    st.sampled_from(",;\t"),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from(QUESTIONS),
)
def test_any_mess(tmp_path, odd, mark, ending, question):
    path = write(tmp_path / "list.csv", odd, mark, ending)
    assert outcome(path, question, large=True) == outcome(path, question, large=False)


@pytest.mark.parametrize(
    ("odd", "quick"), [([], True), ([ODD_ROWS[3]], True), ([ODD_ROWS[0]], False), ([ODD_ROWS[5]], False)]
)
def test_only_a_row_that_is_not_data_slows_the_count(tmp_path, monkeypatch, odd, quick):
    counted, tally_text = [], large_text.tally_text
    monkeypatch.setattr(large_text, "tally_text", lambda *given: counted.append(tally_text(*given)) or counted[-1])
    assert outcome(write(tmp_path / "list.csv", odd, ","), QUESTIONS[0], large=True)[2] == SIZE + len(odd) * quick
    assert bool(counted[0]) == quick


@pytest.mark.parametrize(
    "odd",
    ["", "7,2020-01-01,1,0,a", "7,1,0,a,b", '"7,8",1,0,a,b', "7,x,1,0,a,b,c", "Total,,900,800,,", "\x01,x,1,0,a,b"],
)
def test_lines_that_are_counted_by_their_endings(tmp_path, monkeypatch, odd):
    tables, count_rows = [], engine.count_rows
    monkeypatch.setattr(engine, "count_rows", lambda *given: tables.append(given[1]) or count_rows(*given))
    lines = [f"{i},2020-01-{1 + i % 28:02},{i % 2},{int(i % 7 < 3)},é,{i % 3}" for i in range(SIZE)]
    path = tmp_path / "list.csv"
    path.write_text("\n".join(["id,day,ill,cake,ward,bed", *lines[:2500], odd, *lines[2500:]]), "utf-8")
    question = {"design": "cohort", "outcome": "ill", "exposure": "cake"}
    assert outcome(path, question, large=True) == outcome(path, question, large=False)
    assert "string_split" in tables[0]
