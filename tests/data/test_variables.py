"""Columns that the user computes, regroups, labels or names. All the data here is synthetic."""

import datetime
import math

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import as_csv, cells_of, codes, cohort_of, line_list, words

import fourfold
from fourfold import InputError, locales
from fourfold.data.columns import defined
from fourfold.data.sources import delimited, engine, frames, open_source, row_source
from fourfold.data.sources.source import TallyKey
from fourfold.locales import languages
from fourfold.studies.columns import columns

NAN = math.nan
FEW = pd.DataFrame(
    {
        "id": [0, 1, 2, 3],
        "a": [4.0, -2.5, 0.0, NAN],
        "b": [2.0, 3.0, 0.0, 5.0],
        "ill": ["yes", "no", None, "Y"],
        "age group": ["5-9", "10-14", "5-9", "<5"],
        "in": ["2024-02-27", "2024-01-01", "", "2024-03-01"],
        "out": ["2024-03-01", "2024-01-01", "2024-01-09", "2025-03-01"],
    }
)


def computed(data, *formulas, **reading):
    """The last formula's value in each row, by the first column."""
    with open_source(data) as opened:
        source = defined.with_variables(opened, {"compute": list(formulas), **reading})
        (tally,) = source.tally([[TallyKey(source.columns[0]), TallyKey(source.columns[-1])]])
    return [NAN if cell is None else cell for _, cell in sorted(tally.values, key=lambda row: int(row[0]))]


def saved(frame, path):
    frame.to_parquet(path) if path.suffix == ".parquet" else frame.to_csv(path, index=False)
    return path


SOURCES = {
    "small file": lambda frame, folder: saved(frame, folder / "a.csv"),
    "large file": lambda frame, folder: saved(frame, folder / "a.csv"),
    "parquet": lambda frame, folder: saved(frame, folder / "a.parquet"),
    "pandas": lambda frame, _: frame,
    "polars": lambda frame, _: pl.from_pandas(frame),
    "lazy polars": lambda frame, _: pl.from_pandas(frame).lazy(),
    "arrow": lambda frame, _: pa.Table.from_pandas(frame),
    "duckdb": lambda frame, _: duckdb.from_df(frame),
}


@pytest.fixture(params=[*SOURCES, pytest.param("spark", marks=pytest.mark.filterwarnings("ignore"))])
def held(request, tmp_path, monkeypatch):
    """A frame as each kind of source has it."""
    monkeypatch.setattr(delimited, "LARGE_FILE", 0 if request.param == "large file" else 10**12)
    if request.param == "spark":
        session = request.getfixturevalue("spark")
        return lambda frame: session.read.parquet(str(saved(frame, tmp_path / "a.parquet")))
    return lambda frame: SOURCES[request.param](frame, tmp_path)


BY_HAND = {
    "a + b * 2 - 1": [7, 2.5, -1, NAN],
    "a / b": [2, -2.5 / 3, NAN, NAN],
    "a - b - 1": [1, -6.5, -1, NAN],
    "-b^2 + 2^3^2 + 2^-1": [508.5, 503.5, 512.5, 487.5],
    "a^0.5": [2, NAN, 0, NAN],
    "a^0 + 1^a": [2, 2, 2, NAN],
    "log(a) + sqrt(a)": [math.log(4) + 2, NAN, NAN, NAN],
    "log2(a) + LOG10(b * 50)": [4, NAN, NAN, NAN],
    "exp(b * 200) * 0 + abs(a)": [4, 2.5, 0, NAN],
    "round(a) + round(b / 3, 1) + round(1.005, 2)": [5.71, -0.99, 1.01, NAN],
    "min(a, b) + 10 * max(a, b, 1)": [42, 27.5, 10, NAN],
    "sum(a, b, ill) + mean(b, 4)": [10, 4, NAN, NAN],
    "b * 0,5 + (a > 1,5)": [2, 1.5, 0, NAN],
    "a > 0 or b > 4": ["yes", "no", "no", "yes"],
    "a > 0 and ill": ["yes", "no", "no", NAN],
    "not ill or a * 2 >= b + 6": ["yes", "yes", NAN, NAN],
    "a = b": ["no", "no", "yes", NAN],
    '(age group = 5-9) + ("age group" != "<5") + (b = 2,3)': [3, 2, 2, 0],
    "out - in": [3, 0, NAN, 365],
    "(2024-03-01 - min(in, out) + 1) * (out >= in + 1)": [4, 0, NAN, 1],
    "1": [1, 1, 1, 1],
}


def test_formulas_give_what_is_worked_out_by_hand(held):
    data = held(FEW)
    for formula, expected in BY_HAND.items():
        assert computed(data, f"x = {formula}") == pytest.approx(expected, nan_ok=True), formula


def test_a_threshold_is_not_missed_by_a_rounding_error(held):
    assert 64 / (160 / 100) ** 2 < 25
    data = held(pd.DataFrame({"id": [0, 1], "kg": [64, 63.9], "cm": [160, 160]}))
    assert computed(data, "bmi = kg / (cm / 100)^2", "heavy = bmi >= 25") == ["yes", "no"]


def test_reading_options_come_before_formulas(held):
    data = held(pd.DataFrame({"id": range(4), "kg": [60, 999, 9, NAN], "q": [1, 2, 9, NAN], "r": [1, 5, 4, 4]}))
    reading = {"missing": ["kg=999", 9], "blank_as_no": ["q"], "yes": 1}
    assert computed(data, "x = kg / 3", **reading) == pytest.approx([20, NAN, 3, NAN], nan_ok=True)
    assert computed(data, "x = q + 0", **reading) == pytest.approx([1, 0, NAN, 0], nan_ok=True)
    assert computed(data, "x = r + 0", regroup="r: 5=1; 2=4; 1=5") == [5, 1, 2, 2]
    assert computed(data, "x = r - 1", "y = x + 1", missing="x=3") == pytest.approx([1, 5, NAN, NAN], nan_ok=True)


def test_cells_are_read_as_they_are_anywhere_else(write):
    path = write("id;kg;age\n0;1.234,5;>79\n1; 70,5 ;64\n2;unknown;65\n3;1.000;\n")
    assert computed(path, "x = kg * 2") == pytest.approx([2469, 141, NAN, 2000], nan_ok=True)
    assert computed(path, "x = age >= 65") == ["yes", "no", "yes", NAN]


def test_a_date_minus_a_date_is_the_time_that_passed(write):
    path = write("id,a,b\n0,2024-03-31T00:00+01:00,2024-03-31T07:00+02:00\n")
    assert computed(path, "hours = (b - a) * 24") == [6]
    assert computed(path, "later = a + 1.5") == [datetime.datetime(2024, 4, 1, 12)]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("b > a", lambda a, b: b > a),
        ("b <= a", lambda a, b: b <= a),
        ("a = b", lambda a, b: a == b),
        ("max(a, b) - a > 0", lambda a, b: max(a, b) > a),
        ("min(a, b) - a < 0", lambda a, b: min(a, b) < a),
        ('copy >= "2024-10-27T02:20+01:00"', lambda a, b: a >= datetime.datetime.fromisoformat("2024-10-27T01:20Z")),
        ('a + 0 >= "2024-10-27T02:20+01:00"', lambda a, b: a >= datetime.datetime.fromisoformat("2024-10-27T01:20Z")),
    ],
)
def test_times_on_different_clocks_are_compared_as_moments(write, formula, expected):
    pairs = [
        ("2024-10-27T02:45+02:00", "2024-10-27T02:15+01:00"),  # the clocks went back between them
        ("2024-10-27T02:30+01:00", "2024-10-27T02:50+02:00"),
        ("2024-10-27T08:10+07:00", "2024-10-27T01:10+00:00"),
    ]
    path = write("id,a,b\n" + "".join(f"{row},{a},{b}\n" for row, (a, b) in enumerate(pairs)))
    answers = [expected(*map(datetime.datetime.fromisoformat, pair)) for pair in pairs]
    assert computed(path, "copy = a + 0", f"x = {formula}") == ["yes" if each else "no" for each in answers]


@pytest.mark.parametrize("formula", ["out >= in + 2", "out <= in + 2", "min(in, out) = in", "bmi = kg / m^2"])
def test_a_cell_ties_with_what_is_worked_out_to_equal_it(write, formula):
    rows = (f"{hour},2024-06-01 {hour:02}:10,2024-06-03 {hour:02}:10,{60 + hour},1.75" for hour in range(24))
    path = write("id,in,out,kg,m,bmi\n" + "".join(f"{row},{(60 + at) / 1.75**2}\n" for at, row in enumerate(rows)))
    assert computed(path, f"x = {formula}") == ["yes"] * 24


def test_minutes_between_two_times_are_whole(write):
    rows = (f"{hour},2024-06-01 {hour:02}:10,2024-06-01 {hour:02}:40\n" for hour in range(24))
    assert computed(write("id,door,needle\n" + "".join(rows)), "minutes = (needle - door) * 1440") == [30] * 24


def cohort(size=24_000):
    rng = np.random.default_rng(25)
    frame = pd.DataFrame(
        {
            "ill": rng.integers(0, 2, size),
            "kg": rng.normal(75, 12, size).round(5),
            "cm": rng.normal(170, 9, size).round(),
            "sex": rng.choice(["M", "F", "x'); DROP TABLE t; --"], size),
        }
    )
    frame.loc[::50, "cm"] = 0
    frame.loc[::70, "kg"] = NAN
    frame.loc[size - 3, "kg"] = 999
    return frame


def test_an_engine_computes_and_gives_the_same_counts_and_notes(held, tmp_path, monkeypatch):
    frame = cohort()
    options = {
        "compute": ["bmi = kg / (cm / 100)^2", 'risk = bmi >= 25 and sex != "x\'); DROP TABLE t; --"'],
        "exposure": "risk",
    }
    data, queries, watched = held(frame), [], engine.watched
    with monkeypatch.context() as patch:
        if getattr(data, "suffix", "") != ".csv" or not delimited.LARGE_FILE:
            for module in (defined, frames, row_source):
                patch.setattr(module, "tally_computed", None)
        patch.setattr(engine, "watched", lambda *given: queries.append(given[2]) or watched(*given))
        result = cohort_of(data, **options)
    assert not any("DROP" in query or "bmi" in query for query in queries)
    bmi = (frame.kg / (frame.cm / 100) ** 2).where(frame.cm > 0)
    is_odd = frame.sex.str.contains("DROP")
    sides = (bmi >= 25) & ~is_odd, (bmi < 25) | is_odd
    assert cells_of(result) == tuple((side & (frame.ill == ill)).sum() for side in sides for ill in (1, 0))
    assert f"missing in {((frame.cm == 0) & frame.kg.notna()).sum()} rows" in words(result)
    assert "suspect_code" in codes(result)
    monkeypatch.setattr(delimited, "LARGE_FILE", 10**12)
    assert result.notes == cohort_of(saved(frame, tmp_path / "small.csv"), **options).notes


@pytest.mark.parametrize("held", ["large file", "pandas", "lazy polars"], indirect=True)
def test_a_computed_column_stands_wherever_the_files_own_may(held):
    frame = cohort(2500).assign(own=lambda each: each.kg / 2 + 1)
    data = held(frame)
    for question in (
        {"design": "cohort", "exposure": "{}", "bands": "{}=tertiles"},
        {"design": "cohort", "exposure": "sex=M", "adjust": "{}", "where": "{}<45"},
        {"design": "person-time", "exposure": "sex=M", "time": "{}"},
        {"design": "means", "exposure": "sex=M", "outcome": "{}"},
    ):
        own, made = (
            fourfold.analyze(
                data,
                **{"outcome": "ill"} | {key: value.format(name) for key, value in question.items()},
                compute="made = kg / 2 + 1",
            )
            for name in ("own", "made")
        )
        assert "computed" in codes(made)
        assert "computed" not in codes(own)
        assert own.rows_used == made.rows_used
        for one, other in zip([own, *own.parts.values()], [made, *made.parts.values()], strict=True):
            assert {key: other[key].value for key in other} == pytest.approx({key: one[key].value for key in one})


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("a + b", "a new name"),
        ("x >= a", "a new name"),
        ("A = b", "already"),
        ("x =", "needs a column or a number"),
        ("x = x + 1", "no such column"),
        ("x = (a + b", "closing bracket"),
        ("x = 1 < a < 3", "needs a sign"),
        ("x = __import__('os')", "only functions"),
        ("x = log(a, 2)", "closing bracket"),
        ("x = round(a, 1, 2)", "too many"),
        ("x = a * 1,000", "more than one number"),
        ("x = max(a * 0,5, b)", "more than one number"),
        ("x = sum(b = 2, 3)", "brackets around"),
        ("x = age group * 2", "must hold numbers"),
        ("x = age group = 6-9", "no such value"),
        ("x = in * 2", "with a date"),
        ("x = in + out", "with a date"),
        ("x = out - 01/02/2024", "day and month"),
        ("x = a + 1 or ill", "need yes or no"),
        ("x = b or ill", "not plainly yes or no"),
        ("x = " + "(" * 30 + "a" + ")" * 30, "nested over 20"),
        ("x = " + "-" * 900 + "a", "nested over 20"),
        ("x = a" + " + a" * 600, "the most for a formula"),
    ],
)
def test_a_faulty_formula_is_refused(formula, message):
    with pytest.raises(InputError, match=message) as error:
        computed(FEW, formula)
    assert error.value.field == "compute"


def test_a_comma_between_digits_is_not_guessed_where_it_is_the_decimal_mark():
    assert computed(FEW, "x = round(b/4,1)") == [0.5, 0.8, 0, 1.3]
    with locales.using(languages.load("it")), pytest.raises(InputError, match="4,1"):
        computed(FEW, "x = round(b/4,1)")


def test_the_longest_and_most_repeated_formulas_are_worked_out(write):
    path = write("id,b\n0,3\n1,5\n")
    assert computed(path, "x=b" + "+b" * 990) == [2973, 4955]
    doubled = ["x0 = b", *(f"x{place + 1} = x{place} + x{place}" for place in range(40))]
    assert computed(path, *doubled) == [3 * 2**40, 5 * 2**40]


PIECES = (
    "a b ill in out x and or not has ( ) = != >= < , \" ' + - * / ^ log( min( round( 0 2.5 1e999 2024-06-10 {0} yes"
)


@given(st.lists(st.sampled_from(PIECES.split()) | st.text(max_size=3), max_size=9), st.sampled_from(["", " "]))
def test_any_formula_gives_a_column_or_a_refusal(pieces, space):
    try:
        assert len(computed(FEW, "x = " + space.join(pieces))) == len(FEW)
    except InputError as error:
        assert str(error)


ARITHMETIC = st.recursive(
    st.sampled_from(["a", "b", "2", "0.5"]),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*/"), inner)
        | st.builds("{}({})".format, st.sampled_from(["sqrt", "abs", "log", "-"]), inner)
    ),
    max_leaves=6,
)


@settings(max_examples=40)
@given(ARITHMETIC)
def test_arithmetic_is_pythons(formula):
    def in_python(a, b):
        try:
            return eval(formula, {"a": a, "b": b, "sqrt": math.sqrt, "log": math.log})
        except (ValueError, ZeroDivisionError):
            return NAN

    expected = [in_python(*row) for row in zip(FEW.a.tolist(), FEW.b.tolist(), strict=True)]
    for data in (FEW, duckdb.from_df(FEW)):
        assert computed(data, f"x = {formula}") == pytest.approx(expected, nan_ok=True)


VISITS = pd.DataFrame({"ill": [1, 0, 0] * 8, "visits": [0, 0, 0, 1, 1, 1, 2, 3, 4, 4, 9, NAN] * 2})


def test_groups_are_in_the_order_given_and_other_values_follow(held):
    result = cohort_of(held(VISITS), exposure="visits", regroup="visits: many=2,3; none=0", missing=9)
    assert {name: cells_of(part) for name, part in result.parts.items()} == {
        "none": (2, 4, 2, 2),
        "1": (2, 4, 2, 2),
        "4": (2, 2, 2, 2),
    }
    assert list(result.parts) == ["none", "1", "4"]
    assert "many = 2 or 3; none = 0. These kept their own level: 1 and 4" in words(result)
    assert result.rows_dropped == 4


@pytest.mark.parametrize(
    ("groups", "cells"),
    [
        ("few=0,1; many=2,3,4,9", (4, 6, 4, 8)),
        ("many=2,3,4,9; few=0,1", (4, 8, 4, 6)),
        ("yes=2,3,4,9; no=0,1", (4, 6, 4, 8)),
        ("<2=0,1; >=2=2,3,4,9", (4, 6, 4, 8)),
    ],
)
def test_the_first_of_two_groups_is_the_reference_unless_it_is_yes(groups, cells):
    assert cells_of(cohort_of(VISITS, exposure="visits", regroup=f"visits: {groups}")) == cells


def test_a_blank_that_means_no_is_regrouped_as_no(write):
    path = write(as_csv([(place, ill, cake if cake == "yes" else "") for place, ill, cake in line_list()]))
    assert cells_of(cohort_of(path, blank_as_no="cake", regroup="cake: none=no; some=yes")) == (6, 4, 3, 9)


def test_a_value_may_have_a_comma_or_be_a_word_for_unknown(write):
    rows = [(1, "yes", '"Yes, daily"'), (2, "no", "never"), (3, "no", "don't know"), (4, "yes", '"a;b"')]
    groups = 'cake: no=never, don\'t know; yes=Yes, daily; yes="a;b"'
    assert cells_of(cohort_of(write(as_csv(rows)), regroup=groups)) == (2, 0, 0, 2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"regroup": "visits"}, "a colon"),
        ({"regroup": "visits: none"}, "a colon"),
        ({"regroup": "visit: none=0"}, "no such column"),
        ({"regroup": "visits: a=0,1; b=1,2"}, 'puts "1" in both'),
        ({"regroup": "visits: a=0,7"}, "no such value"),
        ({"regroup": "visits: a=0,9", "missing": 9}, "no such value"),
        ({"regroup": ["visits: a=0", "visits: b=1"]}, "twice"),
        ({"regroup": "x: a=0", "compute": "x = visits"}, "is computed"),
        ({"labels": "visits"}, "then ="),
        ({"labels": "visit=Visits"}, "no such column"),
        ({"column_names": "a,b"}, "its own names"),
    ],
)
def test_a_faulty_definition_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        cohort_of(VISITS, exposure="visits>1", **options)


def test_a_label_words_the_report_however_long_it_is():
    label = "Visits to a doctor (a = any) during the first three months of pregnancy"
    result = fourfold.risk_factors(VISITS, design="cohort", outcome="ill", factors="visits", labels=f"visits={label}")
    assert list(result.parts) == ["visits"]
    assert f"2 with {label} missing" in words(result)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"regroup": "home: urban=urban; rural=rural"}, "The values of home were put in this order: urban; rural."),
        ({"regroup": "home: urban=urban; farm=rural"}, "home was regrouped: urban; farm = rural."),
        (
            {"regroup": "home: a=urban; b=rural", "labels": "home=Residence"},
            "Residence (home) was regrouped: a = urban",
        ),
        ({"compute": "x = ill * 2", "labels": "x=Score"}, "Score (x) was computed as ill * 2."),
    ],
)
def test_a_definition_is_read_back_under_its_label(options, said):
    frame = pd.DataFrame({"home": ["rural", "urban"] * 10, "ill": [0, 0, 1, 1] * 5})
    result = fourfold.describe(frame, columns="x" if "compute" in options else "home", **options)
    assert any(note.text.startswith(said) for note in result.notes)


def test_columns_shows_what_was_defined():
    found = columns(VISITS, regroup="visits: none=0; some=1,2,3,4", missing=9, compute="any = visits = some").columns
    assert [(level.text, level.rows) for level in found[1].levels] == [("none", 6), ("some", 14)]
    assert (found[2].kind, [level.rows for level in found[2].levels]) == ("yes/no", [6, 14])


def test_a_file_with_no_header_is_doubted_until_its_columns_are_named(write):
    path = write(as_csv(line_list(1, 0)).partition("\n")[2])
    result = cohort_of(path, column_names=["id", "ill", "cake"])
    assert (cells_of(result), "header_is_data" in codes(result)) == ((6, 4, 3, 9), False)
    with pytest.raises(InputError, match=r"looks like a row of data.*column_names"):
        cohort_of(path)
    for names, message in (("ill,cake", "has 3 columns"), ("a,id,ill,cake", "has 3 columns"), ("a,A,b", "repeated")):
        with pytest.raises(InputError, match=message):
            cohort_of(path, column_names=names)
    with pytest.raises(InputError, match="has a header already"):
        cohort_of(write(as_csv(line_list(1, 0), ("n", "sick", "ate"))), column_names="id,ill,cake")


@pytest.mark.parametrize("header", [("id", "2019", "2020"), ("0", "1", "2"), ("", "yes", "ate"), ("10", "20", "30")])
def test_a_header_of_numbers_is_still_a_header(write, header):
    assert not columns(write(as_csv(line_list(1, 0), header))).cautions


def test_a_sheet_may_have_no_header(tmp_path):
    pd.DataFrame(line_list()).to_excel(tmp_path / "a.xlsx", header=False, index=False, startrow=2, startcol=1)
    assert cells_of(cohort_of(tmp_path / "a.xlsx", column_names="id,ill,cake")) == (6, 4, 3, 9)


AGES = pd.DataFrame(
    {"ill": [1, 0, 0, 1, 0] * 8, "age": ["5-9", "<5", "15+", "10-14"] * 10, "cake": [1] * 20 + [0] * 20}
)


def test_ranges_are_in_their_numbers_order_after_the_reference():
    def factors(**more):
        return list(fourfold.risk_factors(AGES, design="cohort", outcome="ill", factors="age", **more).parts)

    assert factors() == ["age: <5", "age: 5-9", "age: 15+"]
    assert factors(reference="age=<5") == ["age: 5-9", "age: 10-14", "age: 15+"]
    assert list(cohort_of(AGES, strata="age").parts) == ["<5", "5-9", "10-14", "15+"]
    assert list(cohort_of(AGES, exposure="age", reference="<5").parts) == ["5-9", "10-14", "15+"]
    assert [level.text for level in columns(AGES).columns[1].levels] == ["<5", "5-9", "10-14", "15+"]


def test_times_of_day_are_not_taken_for_ranges():
    frame = pd.DataFrame({"meal": ["7:30 PM", "11:00 AM", "6:30 PM"]})
    assert list(fourfold.describe(frame, columns="meal").parts)[1:] == [f"meal: {each}" for each in sorted(frame.meal)]


def test_scores_that_are_given_by_place_keep_their_levels():
    result = cohort_of(AGES, exposure="age", reference="<5", scores=[2, 12, 17, 7])
    assert "7 for 5-9, 12 for 10-14" in words(result)


def test_a_number_with_an_increment_is_no_code():
    table = {"data": VISITS.rename(columns={"visits": "v"}), "design": "cohort", "outcome": "ill", "factors": "v"}
    assert "codes_as_numbers" in codes(fourfold.risk_factors(**table))
    assert "codes_as_numbers" not in codes(fourfold.risk_factors(**table, increment="v=1"))


def test_codes_that_a_formula_adds_up_are_doubted():
    frame = pd.DataFrame({"ill": [0, 1] * 6, "a": [1, 2, 2] * 4, "b": [1, 1, 2, 2] * 3, "q": [1, 3, 5, 9] * 3})

    def cautions(formula, **more):
        result = cohort_of(frame, compute=f"x = {formula}", exposure="x>=2", strata=None, design="case-control", **more)
        return [note.code for note in result.notes if note.caution]

    assert cautions("a + b") == ["codes_as_numbers"]
    assert cautions("a + b", yes=2, outcome="ill=1") == cautions("a + q") == []
    assert cautions("q", missing=9) == ["code_kept"]
    assert cautions("q", missing="q=9") == []


@pytest.mark.parametrize(("stray", "doubted"), [("Surgery.", True), ("surgey", True), ("Maternity", False)])
def test_a_misspelt_value_that_is_in_no_group_is_doubted(stray, doubted):
    frame = pd.DataFrame({"ill": [0, 1] * 6, "cake": ["Medicine", "Surgery", stray] * 4})
    assert ("values_left_out" in codes(cohort_of(frame, regroup="cake: a=Medicine; b=Surgery"))) == doubted


@pytest.mark.parametrize(
    "options",
    [{"adjust": "visits"}, {"modifier": "visits>1 and visits<9"}, {"modifier": "visits>1"}],
    ids=str,
)
def test_a_label_is_shown_in_every_role_and_changes_no_key(options):
    frame = VISITS.assign(cake=[0, 1, 1, 0, 1] * 4 + [0] * 4)
    labelled = cohort_of(frame, labels=["visits=Check-ups", "cake=Ate cake"], **options)
    assert list(labelled.parts) == list(cohort_of(frame, **options).parts)
    body = words(labelled).partition(" - ")[0]
    assert ("Check-ups" in body, "Ate cake: yes" in body, "visits" in body) == (True, True, False)
