"""Conditions, blanks, several answers, bands and people. pandas' nullable booleans are the second opinion."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import cells_of, codes, cohort_of, patients, words

from fourfold import InputError, analyze

rng = np.random.default_rng(13)
SIZE = 200


def drawn(*values):
    return rng.choice(np.array([*values, *values, *values, None], dtype=object), SIZE)


PARTY = (
    pd.DataFrame(
        {
            **{name: drawn(True, False) for name in ("fever", "cough", "rash", "cake")},
            "age": drawn(*np.arange(5, 80) + 0.5),
            "role": drawn("staff", "pupil", "Yes, all", "fish and chips"),
            "onset": drawn(*(f"2024-06-{day:02} 14:30" for day in range(1, 20))),
        }
    )
    .convert_dtypes()
    .astype({"role": "string[python]"})
)
ONSET = pd.to_datetime(PARTY.onset).dt.day.astype("Int64")
CONDITIONS = {
    "fever or cough": PARTY.fever | PARTY.cough,
    "fever OR cough AND rash": PARTY.fever | (PARTY.cough & PARTY.rash),
    "(fever or cough) and rash": (PARTY.fever | PARTY.cough) & PARTY.rash,
    "not fever and cough": ~PARTY.fever & PARTY.cough,
    "not (fever and cough)": ~(PARTY.fever & PARTY.cough),
    "age>=18 and age < 65.5": (PARTY.age >= 18) & (PARTY.age < 65.5),
    "role!=staff": PARTY.role != "staff",
    "role=staff or fever": (PARTY.role == "staff") | PARTY.fever,
    "role=fish and chips": PARTY.role == "fish and chips",
    "role=\"Yes, all\",'fish and chips'": (PARTY.role == "Yes, all") | (PARTY.role == "fish and chips"),
    "onset<=2024-06-10": ONSET <= 10,
    "onset>2024-06-10 12:00 and fever": (ONSET >= 10) & PARTY.fever,
    "onset=2024-06-10": ONSET == 10,
}


def table(ill, exposed):
    return tuple(int(((ill == case) & (exposed == side)).sum()) for side in (True, False) for case in (True, False))


@pytest.mark.parametrize("condition", CONDITIONS)
def test_a_condition_is_unknown_only_if_a_blank_could_change_it(write, condition):
    path, truth = write(PARTY.to_csv(index=False)), CONDITIONS[condition]
    for data in (path, pl.from_pandas(PARTY)):
        assert cells_of(cohort_of(data, outcome=condition)) == table(truth, PARTY.cake)
    assert cells_of(cohort_of(path, outcome="cake", exposure=condition)) == table(PARTY.cake, truth)


def test_a_condition_is_read_back_with_its_counts():
    truth = (PARTY.fever | PARTY.cough) & (PARTY.age >= 18)
    report = words(cohort_of(PARTY, outcome="(fever or cough) and age>=18"))
    assert "a case if (fever is True or cough is True) and age is at least 18." in report
    assert f"met it: {truth.sum()}; that did not: {(~truth).sum()}; unknown: {truth.isna().sum()}." in report


@pytest.mark.parametrize(("blanks", "doubted"), [(5, True), (1, False)])
def test_a_definition_that_blanks_often_leave_open_is_doubted(blanks, doubted):
    frame = pd.DataFrame(
        {"fever": [0] * 10 + [1] * 10, "cough": [None] * blanks + [0] * (20 - blanks), "cake": [0, 1] * 10}
    )
    assert ('blank_as_no=["cough"]' in words(cohort_of(frame, outcome="fever or cough"))) == doubted


def test_rows_outside_where_are_neither_used_nor_dropped():
    result, chosen = (
        cohort_of(PARTY, outcome="fever", where="age>=30 and role!=staff"),
        PARTY[((PARTY.age >= 30) & (PARTY.role != "staff")).fillna(False)],
    )
    assert cells_of(result) == table(chosen.fever, chosen.cake)
    assert result.rows_used + result.rows_dropped == len(chosen)


def test_a_stray_value_outside_where_does_no_harm():
    frame = pd.DataFrame({"ill": [1, 0, 1, 0, 9], "cake": [1, 1, 0, 0, 1], "came": [1, 1, 1, 1, 0]})
    assert cells_of(cohort_of(frame, where="came")) == (1, 1, 1, 1)


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        ("fever or couhg", 'Did you mean "cough"'),
        ("role=staff and agee>3", '"agee"'),
        ("role!=staf", 'Did you mean "staff"'),
        ("(fever or cough", "closing bracket"),
        ("fever or", "needs a column"),
        ("onset>=03/04/2024", "day and month are unclear"),
        ("not " * 30 + "fever", "nested"),
        (" or ".join(["fever"] * 300), "2,000"),
        ("__import__('os').getcwd() or fever", "no such column"),
    ],
)
def test_a_faulty_condition_is_never_read_as_false(condition, message):
    with pytest.raises(InputError, match=message):
        cohort_of(PARTY, outcome=condition)


PIECES = "fever cough age role onset and or not has ( ) = != >= < , \" ' 18 staff 2024-06-10 {0} 1e999"


@given(
    st.lists(st.sampled_from(PIECES.split()) | st.text(max_size=3), max_size=9),
    st.sampled_from(["outcome", "where", "strata"]),
)
def test_any_condition_gives_a_result_or_a_refusal(pieces, keyword):
    try:
        said = str(cohort_of(PARTY, **{"outcome": "rash", keyword: " ".join(pieces)}))
    except InputError as error:
        said = str(error)
    assert said


@pytest.mark.parametrize(
    ("flags", "outcome"),
    [
        (("Y", ""), "ill"),
        (("X", ""), "ill"),
        (("1", "NA"), "ill=1"),
        (("rash", ""), "ill=rash"),
        (("3", ""), "ill<5"),
        (("2024-01-02", ""), "ill<2025-01-01"),
    ],
)
def test_a_blank_may_mean_no(write, flags, outcome):
    path = write(
        "ill,cake\n" + "".join(f"{flags[ill]},{cake}\n" for ill, cake in ((0, 1), (0, 1), (1, 1), (0, 0), (1, 0)))
    )
    result = cohort_of(path, outcome=outcome, blank_as_no="ill")
    assert (cells_of(result), result.rows_dropped) == ((2, 1, 1, 1), 0)
    assert "2 blanks were taken as no" in words(result)


@pytest.mark.parametrize(
    ("wanted", "having", "lacking"),
    [
        ("Cake", ["Cake", "Salad;Cake"], ["Carrot cake", "Salad;Cheesecake"]),
        ("Cake", ["Cake", "Soup, Cake"], ["Carrot cake", "Rice"]),
        ("Cake", ["Cake", "cake"], ["Carrot cake", "Carrot"]),
        ("net", ["net spray", "coil net"], ["net_treated", "bonnet spray"]),
        ("1", ["1 3", "2 1"], ["11", "3 12"]),
        ('"Yes, all"', ["Yes, all, Other", "Yes, all"], ["Yes, some", "Other"]),
    ],
)
def test_has_matches_a_whole_answer(wanted, having, lacking):
    frame = pd.DataFrame({"foods": [*having, *lacking, None], "ill": [1, 1, 0, 0, 1]})
    assert cells_of(cohort_of(frame, exposure=f"foods has {wanted}")) == (2, 0, 0, 2)


MEALS = pd.DataFrame(
    {
        "foods": ["Cake;Ice cream", "Cake", "Ice cream;or", "or", "Cake;or", "Ice cream"] * 2,
        "ill": [1, 1, 0, 0, 1, 1] * 2,
    }
)


def test_a_column_of_answers_is_an_exposure_for_each():
    assert {label: cells_of(part) for label, part in cohort_of(MEALS, exposure="foods").parts.items()} == {
        "foods has Cake": (6, 0, 2, 4),
        'foods has "Ice cream"': (4, 2, 4, 2),
        'foods has "or"': (2, 4, 6, 0),
    }
    every = cohort_of(MEALS.assign(wine=[1, 0] * 6), exposure="all")
    assert set(every.parts) == {"wine", "foods has Cake", 'foods has "Ice cream"', 'foods has "or"'}
    assert "The strongest evidence of harm was for “Cake”" in words(every)
    for exposure in ("all", "foods"):
        others = cohort_of(MEALS, exposure=exposure, strata="foods has Cake")
        assert set(others.parts) == {'foods has "Ice cream"', 'foods has "or"'}


@pytest.mark.parametrize(
    "cells",
    [
        ["Carrot cake", "Rice", "Soup", "Cake"],
        ["strongly agree", "agree", "disagree", "strongly disagree"],
        ["late; no reply", "ok", "moved away", "rang twice; left a note"],
    ],
)
def test_words_are_not_answers(cells):
    with pytest.raises(InputError, match="not plainly yes or no"):
        cohort_of(MEALS.assign(foods=cells * 3), exposure="foods")


@pytest.mark.parametrize("words", ["Non ricordo", "Don't remember", "Không nhớ"])
def test_not_remembering_is_not_knowing(words):
    assert cells_of(cohort_of(MEALS.assign(cake=["yes", "no", words] * 4))) == (2, 2, 4, 0)


@pytest.mark.parametrize("keyword", ["strata", "modifier"])
def test_one_answer_may_be_allowed_for_in_another_of_its_column(keyword):
    apart = MEALS.assign(cake=MEALS.foods.str.contains("Cake"), ice=MEALS.foods.str.contains("Ice"))
    found = cohort_of(MEALS, exposure="foods has Cake", **{keyword: "foods has 'Ice cream'"})
    assert sorted(map(cells_of, found.parts.values())) == [(2, 0, 2, 2), (4, 0, 0, 2)]
    assert found["risk_ratio"] == cohort_of(apart, **{keyword: "ice"})["risk_ratio"]
    with pytest.raises(InputError, match="Use each column once"):
        cohort_of(MEALS, exposure="foods has Cake", **{keyword: "foods has cake"})


@pytest.mark.parametrize(
    ("bands", "cuts"), [("age=30.5,60", [30.5, 60]), ("age=tertiles", np.quantile(PARTY.age.dropna(), [1 / 3, 2 / 3]))]
)
def test_a_value_at_a_cut_is_in_the_band_above(write, bands, cuts):
    result = cohort_of(write(PARTY.to_csv(index=False)), outcome="fever", exposure="age", bands=bands)
    known = PARTY.dropna(subset=["age", "fever"])
    band = np.digitize(known.age.astype(float), cuts)
    assert list(result.parts) == [f"{cuts[0]:g} to <{cuts[1]:g}", f">={cuts[1]:g}"]
    for level, part in enumerate(result.parts.values(), start=1):
        rows = np.isin(band, (0, level))
        assert cells_of(part) == table(known.fever[rows], band[rows] == level)


def test_quantiles_count_the_people_that_a_row_stands_for():
    counted = pd.DataFrame({"age": [1, 2, 3, 4, 5, 6] * 2, "ill": [1] * 6 + [0] * 6, "n": [9, 1, 1, 1, 4, 2] * 2})
    low, high = np.quantile(np.repeat(counted.age, counted.n), [1 / 3, 2 / 3])
    assert f"≥{high:g}" in str(cohort_of(counted, exposure="age", bands="age=tertiles", weight="n"))
    assert low == 1


def test_values_that_look_like_cut_points_are_pointed_to_bands():
    frame = pd.DataFrame({"bmi": range(15, 45), "icd": range(15, 45), "ill": [0, 1] * 15})
    assert ["cut_points" in codes(cohort_of(frame, exposure=f"{name}=25,30")) for name in ("bmi", "icd")] == [
        True,
        False,
    ]
    with pytest.raises(InputError, match="bands"):
        cohort_of(frame.assign(bmi=frame.bmi + 0.5), exposure="bmi=25,30")


VISITS = """id,ill,cake,age,months,visit
a,0,1,40,2,1
a,1,,,3,2
a,1,,,,3
b,,0,15,4,1
b,0,0,,1,2
c,1,0,50,6,1
d,0,1,60,5,1
e,,1,70,2,1
,1,1,30,1,1
"""


def test_a_persons_rows_are_one_person(write):
    result = cohort_of(write(VISITS), person="id")
    assert (cells_of(result), result.rows_used, result.rows_dropped) == ((1, 1, 1, 1), 7, 2)
    assert "Anyone who has no row is not counted" in words(result)
    rates = analyze(
        write(VISITS), design="person-time", outcome="ill", exposure="cake", time="months", person="id"
    ).table
    assert (rates.exposed_cases, rates.exposed_time, rates.unexposed_cases, rates.unexposed_time) == (1, 10, 1, 11)


def test_where_may_be_about_people_or_about_their_rows(write):
    assert cells_of(cohort_of(write(VISITS), person="id", where="age>=18")) == (1, 1, 1, 0)
    assert cells_of(cohort_of(write(VISITS), person="id", where="visit=1")) == (0, 2, 1, 0)


def test_two_values_for_one_person_are_refused(write):
    with pytest.raises(InputError, match='"b" has both "0" and "1"'):
        cohort_of(write(VISITS.replace("b,0,0", "b,0,1")), person="id")


@pytest.mark.parametrize(
    ("months", "doubted"), [(np.arange(24) // 2 + 1, True), (np.ones(24), False), (np.arange(24) + 1, False)]
)
def test_a_whole_follow_up_repeated_on_each_row_is_doubted(months, doubted):
    frame = pd.DataFrame(
        {"id": np.arange(24) // 2, "ill": np.arange(24) % 3 == 0, "cake": np.arange(24) < 12, "t": months}
    )
    result = analyze(frame, design="person-time", outcome="ill", exposure="cake", time="t", person="id")
    assert ("time_repeated" in codes(result)) == doubted


@pytest.mark.parametrize(
    ("options", "rows"),
    [
        ({"strata": "age>=50"}, ["age < 50", "age >= 50"]),
        ({"strata": "age", "bands": "age=45,55"}, ["age <45", "age 45 to <55", "age ≥55"]),
        ({"strata": "g!=high"}, ["g = high", "g = low or mid"]),
        ({"strata": "g"}, ["g = high", "g = low", "g = mid"]),
    ],
)
def test_a_stratum_names_its_column_once(options, rows):
    frame = patients().assign(g=["low", "mid", "high"] * 100)
    lines = str(analyze(frame, design="cohort", outcome="ill", exposure="exposed", **options)).splitlines()
    first = next(place for place, line in enumerate(lines) if line.strip().startswith("Stratum")) + 1
    assert [line.strip().split("  ")[0] for line in lines[first : first + len(rows)]] == rows
