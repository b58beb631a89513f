"""Which values count as what, and which rows are left out."""

import pytest
from support import CELLS, as_csv, cells_of, codes, cohort_of, line_list, words

from fourfold import InputError, analyze

ONE_TWO = line_list(1, 2)
STRAY = [*line_list(1, 0), (23, 1, 9)]


@pytest.mark.parametrize("blank", ["", " ", "NA", "N/A", ".", "n.d.", "Unknown", "không rõ"])
def test_missing_words(write, blank):
    result = cohort_of(write(as_csv([(0, "yes", blank), (0, blank, "no"), *line_list()])))
    assert (cells_of(result), result.rows_used, result.rows_dropped) == (CELLS, 22, 2)
    assert "1 with ill missing" in words(result)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (ONE_TWO, {}, '"ill".*1 in 9 rows and 2 in 13 rows.*yes="1"'),
        (line_list("M", "F"), {}, 'outcome="ill=M"'),
        (STRAY, {}, r'9 in 1 row.*missing=\["9"\]'),
        ([*ONE_TWO, (23, 1, 9)], {"yes": "1"}, r'missing=\["9"\]'),
        (line_list(1, 9), {"yes": 1}, r'missing=\["9"\]'),
        (line_list("yes", ""), {}, "If blank cells mean no"),
        (line_list(), {"exposure": "cake=yse"}, 'Did you mean "yes"'),
        (line_list(), {"exposure": "cake>=1"}, "must hold numbers"),
        (line_list(), {"exposure": "ill"}, "both outcome and exposure"),
        (line_list(), {"reference": "maybe"}, "no such value"),
        (line_list(), {"missing": ["agee=9"]}, "no such column"),
        (line_list(), {"time": "id"}, "no use"),
        (line_list(), {"design": "person-time"}, "time is needed"),
        (line_list(), {"design": None}, "design is needed"),
        (line_list(cells=(3, 4, 0, 0)), {}, "Every row used has cake = yes"),
        ([(i, i % 2, i) for i in range(300)], {"reference": 0}, "300 levels"),
    ],
)
def test_never_a_guess(write, rows, options, message):
    with pytest.raises(InputError, match=message):
        cohort_of(write(as_csv(rows)), **options)


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        (ONE_TWO, {"yes": "1"}),
        (ONE_TWO, {"outcome": "ill=1", "reference": 2}),
        (STRAY, {"missing": ["9"]}),
        (STRAY, {"missing": "cake=9"}),
        (STRAY, {"exposure": "cake=1", "reference": "0"}),
        (line_list("dead", "alive"), {"yes": "Dead"}),
        (line_list("Y", "N"), {"exposure": "cake=yes"}),
        (line_list("unknown", "known"), {"outcome": "ill=unknown", "exposure": "cake=unknown"}),
        (line_list(65.5, 65.25), {"outcome": "ill>=65.5", "exposure": "cake > 65.25"}),
        (line_list(9, 65.25), {"outcome": "ill<65.25", "exposure": "cake<=9", "missing": 9}),
        ([*line_list(70.5, 3), (23, 999, 999.0)], {"outcome": "ill>65", "exposure": "cake>65", "missing": ["ill=999"]}),
    ],
)
def test_the_options_that_settle_it(write, rows, options):
    assert cells_of(cohort_of(write(as_csv(rows)), **options)) == CELLS


def test_a_whole_column_name_wins(write):
    assert cells_of(cohort_of(write(as_csv(header=("age", "ill", "age>=65"))), exposure="age>=65")) == CELLS


def test_several_values_on_each_side(write):
    result = cohort_of(write(as_csv([(i, i % 2, i % 5) for i in range(20)])), exposure="cake=1,2,7")
    assert cells_of(result) == (4, 4, 6, 6)
    assert {"mixed_comparison", "value_absent"} <= set(codes(result))
    assert "Exposed: cake = 1 or 2; unexposed: cake = 0, 3 or 4." in words(result)


def test_levels_are_parts_with_plain_labels(write):
    result = cohort_of(write(as_csv([(i, i % 2, f"{i % 3 * 5}.0") for i in range(30)])), reference=5)
    assert list(result.parts) == ["0", "10"]


def test_rows_of_counts(write):
    assert cells_of(cohort_of(write("ill,cake,n\n1,1,6\n0,1,4\n1,0,3\n0,0,9\n"), weight="n")) == CELLS
    counts = {"outcome": None, "events": "sick", "total": "n"}
    assert cells_of(cohort_of(write("cake,sick,n\nTotal,9,22\nyes,6,10\nno,3,12\n"), **counts)) == CELLS
    with pytest.raises(InputError, match="more events than people"):
        cohort_of(write("cake,sick,n\nyes,16,10\nno,3,12\n"), **counts)
    with pytest.raises(InputError, match="survey's weights"):
        cohort_of(write("ill,cake,n\n1,1,6.5\n0,0,9\n"), weight="n")


def follow(path, **options):
    return analyze(path, design="person-time", outcome="ill", exposure="cake", time="t", **options)


@pytest.mark.parametrize(
    ("times", "delimiter", "options", "total"),
    [
        ((0, 2.5, 1), ",", {}, 3.5),
        (("1,25", "1.234", "0"), ";", {}, 1235.25),
        (("1.25", "1.234", "NA"), "\t", {}, 2.484),
        (('"1,234"', "2", "3"), ",", {}, 1239),
        (("1.234", "2", "3"), ";", {"decimal": ","}, 1239),
        ((1.5, 2.5, 999.5), ",", {"missing": ["t=999.5"]}, 4),
    ],
)
def test_follow_up_time(write, times, delimiter, options, total):
    rows = [*((1, 1, time) for time in times), (1, 0, 4), (0, 0, 4)]
    table = follow(write(as_csv(rows, ("ill", "cake", "t"), delimiter)), **options).table
    assert (table.exposed_time, table.unexposed_time) == pytest.approx((total, 8))
    assert table.exposed_cases == (3 if "NA" not in times and "missing" not in options else 2)


@pytest.mark.parametrize(
    ("time", "message"), [("-0.5", "negative"), ("1.234", "two readings"), ("soon", "t=soon"), ("inf", "inf")]
)
def test_bad_follow_up_time(write, time, message):
    with pytest.raises(InputError, match=message):
        follow(write(f"ill;cake;t\n1;1;{time}\n0;0;3\n"))


OUTBREAK = as_csv(
    [
        (
            ill,
            cake,
            "yes" if ill == "no" and id % 4 else "no",
            "" if id == 1 else id % 2,
            9 if id == 2 else id % 2,
            "MF"[id % 2],
            id,
        )
        for id, ill, cake in line_list()
    ],
    ("ill", "cake", "wine", "soup", "fish", "sex", "age"),
)


def test_the_outbreak_table(write):
    result = cohort_of(write(OUTBREAK), exposure="all")
    assert list(result.parts) == ["cake", "soup", "wine"]
    assert [part.rows_dropped for part in result.parts.values()] == [0, 1, 0]
    report = words(result)
    assert "cake 6/10 (60%) 3/12 (25%) 2.40" in report
    assert "fish (a stray 9)" in report
    assert "age (not yes or no)" in report
    assert list(cohort_of(write(OUTBREAK), exposure=["wine", "age>=9"], design="case-control").parts) == [
        "age>=9",
        "wine",
    ]


def test_the_columns_command(write, command):
    shown = command("columns", write(OUTBREAK)).words
    assert "soup yes/no 1 = yes: 10, 0 = no: 11 blank: 1" in shown
    assert "age numbers 22 values from 1 to 22" in shown


@pytest.mark.parametrize("labels", [["Total"], ["All ages"], ["Both"], ["Subtotal", "Grand total"]])
@pytest.mark.parametrize("options", [{}, {"strata": "village"}])
def test_totals_named_in_any_column_are_not_counted_twice(write, labels, options):
    rows = [("A", "yes", 2, 4), ("A", "no", 1, 5), ("B", "yes", 4, 6), ("B", "no", 2, 7)]
    rows += [row for label in labels for row in ((label, "yes", 6, 10), (label, "no", 3, 12))]
    path = write(as_csv(rows, ("village", "cake", "sick", "n")))
    assert cells_of(cohort_of(path, outcome=None, events="sick", total="n", **options)) == CELLS


def test_a_total_that_does_not_add_up_is_kept_and_noted(write):
    path = write("village,cake,sick,n\nA,yes,2,4\nA,no,1,5\nTotal,yes,4,6\nTotal,no,2,7\n")
    assert "total_kept" in codes(cohort_of(path, outcome=None, events="sick", total="n"))


def test_advice_does_not_pick_a_side(write):
    with pytest.raises(InputError, match='outcome="ill=sick" or outcome="ill=well"'):
        cohort_of(write(as_csv(line_list("sick", "well"))))


def test_a_named_value_takes_its_other_spellings(write):
    path = write(as_csv([*line_list("Sì", "No"), (23, "No", "forse")]).replace("Sì\n", "si\n", 2))
    assert cells_of(cohort_of(path, exposure="cake=Sì", reference="No")) == CELLS


def test_a_column_of_ones_is_no_when_two_means_yes(write):
    assert cells_of(cohort_of(write(as_csv(line_list(2, 1, (0, 4, 0, 9)))), yes=2)) == (0, 4, 0, 9)


def test_a_measurement_that_may_be_a_code_gets_a_note(write):
    path = write("ill,age\n" + "".join(f"{i % 2},{age}\n" for i, age in enumerate([70.5, 80.5, 20.5, 30.5, 999.0])))
    assert 'missing=["age=999"]' in words(cohort_of(path, exposure="age>=65", missing="999"))
    assert cohort_of(path, exposure="age>=65", missing="age=999").rows_dropped == 1
    means = {"design": "means", "outcome": "age", "exposure": "ill"}
    assert "999, far above its other values" in words(analyze(path, **means))
    assert analyze(path, missing="age=999", **means)["mean_difference"].value == 10


def test_ids_that_are_one_number_stay_apart(write):
    path = write("set,ill,cake\n" + "".join(f"1.{i},1,{int(i < 10)}\n1.{i},0,{int(i == 10)}\n" for i in range(1, 11)))
    assert analyze(path, design="matched", outcome="ill", exposure="cake", pair="set")["odds_ratio"].value == 9 / 1
    assert "1.1 and 1.10 are the same number" in words(cohort_of(path, strata="set"))


def test_a_comma_taken_for_thousands_gets_a_note(write):
    path = write('ill,cake,t\n1,1,"1,250"\n0,1,2\n1,0,3\n0,0,4\n')
    result = cohort_of(path, design="person-time", time="t")
    assert (result.table.exposed_time, "thousands_assumed" in codes(result)) == (1252, True)
    assert cohort_of(path, design="person-time", time="t", decimal=",").table.exposed_time == 3.25


def test_codes_in_a_mapping_are_not_ignored(write):
    with pytest.raises(InputError, match=r'missing=\["cake=9,99"\]'):
        cohort_of(write(as_csv()), missing={"cake": [9, 99]})
