"""The account of the rows: the flow figure, and what a condition or a blank took away. The data is synthetic."""

import pandas as pd
import pytest
from matplotlib.text import Text
from support import codes, cohort_of, words

import fourfold
from fourfold import InputError, locales
from fourfold.locales import languages
from fourfold.report import plots
from fourfold.result import findings_of

# Each line is so many people: age, town, ill, cake, tea.
PEOPLE = {
    (10, "A", 1, 1, 1): 3,
    (10, "B", 1, 1, 1): 2,
    (None, "B", 0, 1, 1): 1,
    (30, "B", 0, 0, 1): 4,
    (None, "A", 0, 0, 1): 6,
    (30, "A", None, None, 1): 7,
    (30, "A", 1, None, 0): 8,
    (30, "A", 1, 1, 1): 9,
    (30, "A", 0, 1, 0): 10,
    (30, "A", 1, 0, 0): 11,
    (30, "A", 0, 0, 1): 13,
}
COUNTED = pd.DataFrame(
    [(*row, size) for row, size in PEOPLE.items()], columns=[*["age", "town", "ill", "cake", "tea", "n"]]
)
GUESTS = COUNTED.loc[COUNTED.index.repeat(COUNTED.n)].drop(columns="n")
ADULTS = "age>=18 and town=A"


def drawn(result):
    return " | ".join(filter(None, (each.get_text() for each in result.plot("flow").findobj(Text))))


def test_every_row_is_in_the_flow_once(write):
    assert (
        "In the data | n = 74 | Excluded: n = 16 | • 5 that did not meet age>=18 | • 5 that did not meet town=A | "
        "• 6 for which age>=18 is unknown | Eligible | n = 58 | Left out of the analysis: n = 15 | "
        "• 7 with ill missing (blank) | • 8 with cake missing (blank) | Analysed | n = 43 | "
        "cake = 1 | n = 19 | 9 with the outcome | cake = 0 | n = 24 | 11 with the outcome"
    ) in drawn(cohort_of(write(GUESTS.to_csv(index=False)), where=ADULTS))


@pytest.mark.parametrize(
    ("study", "options", "said"),
    [
        ("analyze", {"design": "case-control", "exposure": "cake"}, "ill = 1 | n = 20 | ill = 0 | n = 23"),
        ("analyze", {"design": "cohort", "exposure": ["cake", "tea"]}, "tea: n = 51; left out: 7 with ill missing"),
        ("risk_factors", {"design": "cohort", "factors": "tea"}, "n = 51 | ill = 1 | n = 28 | ill = 0 | n = 23"),
        ("describe", {"columns": "cake", "by": "tea"}, "n = 58 | tea = no | n = 29 | tea = yes | n = 29"),
    ],
)
def test_each_study_has_its_own_groups(study, options, said):
    outcome = {} if study == "describe" else {"outcome": "ill"}
    result = getattr(fourfold, study)(GUESTS, where=ADULTS, **outcome, **options)
    assert said in drawn(result)
    assert list(plots.available(findings_of(result)))[-1] == "flow"


def test_rows_of_counts_are_not_called_people():
    assert "4 rows | 43 people | cake = 1 | 19 people | 9 with" in drawn(cohort_of(COUNTED, where=ADULTS, weight="n"))


def test_an_incomplete_set_is_in_no_group():
    sets = pd.DataFrame({"set": [1, 1, 2, 2, 3, 3, 4], "ill": [1, 0] * 3 + [1], "cake": [1, 0, 0, 1, 1, 0, 1]})
    said = drawn(cohort_of(sets, design="matched", pair="set"))
    assert "1 in an incomplete set | Analysed | n = 6 | ill = 1 | n = 3 | ill = 0 | n = 3" in said


@pytest.mark.parametrize("code", ["en", "it", "vi"])
def test_long_names_stay_inside_their_boxes(code):
    frame = GUESTS.assign(dose=[place % 4 for place in range(len(GUESTS))])
    labels = ["dose=Number of doses of the vaccine that were written on the card", "ill=" + "Vomiting or worse, " * 6]
    with locales.using(languages.load(code)):
        figure = cohort_of(frame, exposure="dose", reference=0, where=ADULTS, labels=labels).plot("flow")
    figure.draw_without_rendering()
    boxes = [each.get_window_extent() for each in figure.axes[0].patches]
    for text in (each for each in figure.axes[0].texts if each.get_text()):
        own = text.get_window_extent()
        assert any(box.contains(*own.min) and box.contains(*own.max) for box in boxes), text


@pytest.mark.parametrize(
    ("where", "blanks", "doubted"),
    [("pregnant!=yes", 11, True), ("pregnant!=yes", 9, False), ("not pregnant", 11, True), ("pregnant=yes", 11, False)],
)
def test_a_where_that_is_unknown_for_most_is_doubted(where, blanks, doubted):
    pregnant = ([None] * blanks + ["yes", "no", "no"] * 9)[:20]
    frame = pd.DataFrame({"ill": [0, 1] * 10, "pregnant": pregnant})
    result = cohort_of(frame, exposure=None, where=where)
    assert ("where_unknown" in codes(result)) == doubted
    if doubted:
        assert 'blank_as_no=["pregnant"]' in words(result)
        assert cohort_of(frame, exposure=None, where=where, blank_as_no="pregnant").rows_used == 17


@pytest.mark.parametrize(
    ("values", "named"),
    [
        (["M", "Male", "Nam", "F", "Nữ"], "Male in 2 rows and Nam in 2 rows"),
        (["Hà Nội", "Ha Noi", "Hà Nam"], "Ha Noi in 2 rows,"),
        (["hospital", "hosp", "hopital", "home"], "hopital in 2 rows and hosp in 2 rows"),
        (["A", "AB", "B", "A-"], None),
        (["typical", "atypical"], None),
        (["Ward A", "Ward B"], None),
        (["hypertension", "hypotension"], None),
    ],
)
def test_a_condition_names_the_values_that_look_like_its_own(values, named):
    frame = pd.DataFrame({"kind": values * 2, "ill": [0] * len(values) + [1] * len(values)})
    for options in ({"where": f"kind={values[0]}"}, {"outcome": f"ill and kind!={values[0]}"}):
        result = cohort_of(frame, exposure=None, **options)
        assert ("values_left_out" in codes(result)) == bool(named)
        assert not named or f"kind also has {named}" in words(result)


def test_a_level_that_another_columns_blanks_remove_is_named():
    frame = pd.DataFrame({"stage": ["early", "mid", "late"] * 20, "ill": [0, 1, 1, 0, 0] * 12, "dose": range(60)})
    table = {"design": "cohort", "outcome": "ill", "factors": ["stage", "dose"]}
    lacking = frame.assign(dose=frame.dose.where(frame.stage != "early"))
    assert "No row with stage = early is left, because dose" in words(fourfold.risk_factors(lacking, **table))
    assert "level_lost" not in codes(
        fourfold.risk_factors(frame.assign(dose=frame.dose.where(frame.dose > 5)), **table)
    )
    with pytest.raises(InputError, match="because dose is missing"):
        fourfold.risk_factors(lacking, **table, where="stage!=mid")


def test_follow_up_that_is_split_into_rows_is_joined():
    whole = [(place, place % 2, 0, 2 + place * 7 % 9, int(place % 3 > 0)) for place in range(20)]
    pieces = [row for who, drug, _, end, died in whole for row in ((who, drug, 1, end, died), (who, drug, 0, 1, 0))]

    def analysed(rows):
        frame = pd.DataFrame(rows, columns=["id", "cake", "from", "to", "ill"])
        return cohort_of(frame, design="survival", entry="from", time="to", person="id")

    assert analysed(pieces)["hazard_ratio"] == analysed(whole)["hazard_ratio"]
    for second in ((0, 0, 0, 0.5, 0), (0, 0, 0, 1, 1)):  # after a gap, and after an event
        with pytest.raises(InputError, match="differs between the rows"):
            analysed([pieces[0], second, *pieces[2:]])
