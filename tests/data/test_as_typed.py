"""Words and numbers as people type them, and the alarms that they must not raise."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import statsmodels.formula.api as smf
from support import CELLS, as_csv, cells_of, codes, cohort_of, line_list, patients, words

from fourfold import InputError, analyze
from fourfold.data.columns import quantiles
from fourfold.data.parsing.vocabulary import answer, answers, key_of
from fourfold.data.sources.vietnamese_fonts import font_cautions, recoder


@pytest.mark.parametrize(("old", "new"), [("Hòa", "Hoà"), ("KHỎE", "khoẻ"), ("Thụy", "Thuỵ"), ("xóa", "xoá")])
def test_a_tone_may_be_on_either_vowel(write, old, new):
    rows = [(place, ill, (old, new)[place % 2] if cake == "yes" else "Hoa") for place, ill, cake in line_list()]
    for spelling in (old, new):
        assert cells_of(cohort_of(write(as_csv(rows)), exposure=f"cake={spelling}")) == CELLS


def test_other_tones_are_other_words():
    assert len({key_of(word) for word in ("hoa", "hòa", "hóa", "họa", "hỏa")}) == 5


@pytest.mark.parametrize(
    ("yes", "no"),
    [
        ("1 (yes)", "0 (no)"),
        ("1. Có", "2. Không"),
        ("2 = Sì", "1 = No"),
        ("1_yes", "0_no"),
        ("Yes (2)", "No (1)"),
        ("1 Yes", "2 No"),
        ("Positive", "Negative"),
        ("pos", "neg"),
        ("positiva", "negativa"),
        ("1. Dương tính", "2. Âm tính"),
    ],
)
def test_yes_and_no_with_a_code_or_as_a_result(write, yes, no):
    found = cohort_of(write(as_csv([*line_list(yes, no), (23, yes, "9 (unknown)")])))
    assert (cells_of(found), found.rows_dropped) == (CELLS, 1)


@pytest.mark.parametrize("text", ["2 cases", "1 y", "1-0", "1 (yes, once)", "rh positive"])
def test_what_only_looks_like_a_coded_answer(text):
    assert answer(text) is None


def test_no_beside_a_result_is_a_third_answer():
    assert answers(["positive", "negative", "no"]) == [None, None, False]


@pytest.mark.parametrize(
    "form", ["{} years", "{} tuổi", "{}y", "{},0 kg", "{} mmol/L", "{} punti", "{}%", "{} kg/m2", "{} x10^9/L", "{} €"]
)
def test_numbers_with_one_unit_are_numbers(form):
    people = patients()
    expected = smf.logit("ill ~ exposed + age", people).fit(disp=0).params["exposed"]
    typed = people.assign(age=people.age.map(form.format))
    found = cohort_of(typed, design="case-control", exposure="exposed", adjust="age")
    assert found["odds_ratio"].value == pytest.approx(np.exp(expected))
    assert "unit_read" in codes(found)
    older = people.age >= 60
    assert cells_of(cohort_of(typed, exposure="age>=60"))[::2] == (people.ill[older].sum(), people.ill[~older].sum())


def weights(write, values, name="weight", **options):
    rows = [(place % 2, value) for place, value in enumerate(values)]
    path = write(as_csv(rows, ("ill", name), ";"))
    return analyze(path, design="means", outcome=name, exposure="ill", **options)


def test_a_unit_may_be_spelt_in_several_ways(write):
    found = weights(write, ["12,5 kg", "14KG", "10,5 kg.", "17 kilos", "999 kg", "n/a"], missing="weight=999")
    assert found["mean_difference"].value == pytest.approx(15.5 - 11.5)


@pytest.mark.parametrize(
    "values",
    [["45", "6 months", "30", "28"], ["3 kg", "2900 g", "4 kg", "3,1 kg"], ["3 years", "2 years 6 months", "4 years"]],
)
def test_two_units_are_refused_and_never_called_missing(write, values):
    with pytest.raises(InputError, match="not in one unit") as refusal:
        weights(write, values, "age")
    assert "missing" not in str(refusal.value)


def test_bare_numbers_may_have_the_unit_that_the_name_gives(write):
    assert weights(write, ["45", "50 years", "35", "60"], "age")["mean_difference"].value == 15


@pytest.mark.parametrize(
    "choices", [("6 months", "1 year", "2 years"), ("5 mg", "10 mg", "20 mg"), ("1 dose", "2 doses", "3 doses")]
)
def test_a_few_choices_with_units_are_categories_with_a_note(choices):
    people = patients()
    typed = people.assign(site=people.site.map(dict(zip("ABC", choices, strict=True))))
    found = cohort_of(typed, exposure="exposed", adjust="site")
    assert found["risk_ratio"].value == pytest.approx(
        cohort_of(people, exposure="exposed", adjust="site")["risk_ratio"].value
    )
    assert "units_as_categories" in codes(found)


def test_a_few_doses_can_be_had_as_numbers():
    people = patients()
    typed = people.assign(dose=people.dose.map("{} mg".format))
    options = {"design": "case-control", "exposure": "age>=55"}
    assert 'compute=["dose_n = dose"]' in words(cohort_of(typed, adjust="dose", **options))
    found = cohort_of(typed, adjust="dose_n", compute=["dose_n = dose"], **options)
    expected = smf.logit("ill ~ I(1 * (age >= 55)) + dose", people).fit(disp=0).params.iloc[1]
    assert found["odds_ratio"].value == pytest.approx(np.exp(expected))


@pytest.mark.parametrize(("unit", "total"), [(None, 36), ("years", 3)])
def test_follow_up_in_a_written_unit(write, unit, total):
    path = write("ill,time\n1,6 months\n0,18 months\n1,12 months\n")
    found = analyze(path, design="person-time", outcome="ill", time="time", time_unit=unit)
    assert found["rate"].value == pytest.approx(2 / total)


def test_a_bare_code_that_is_no_number_holds_for_measurements(write):
    found = weights(write, ["9", "12", "-", "16", "11", "x"], missing=["-", "x", "9"])
    assert (found["mean_difference"].value, found.rows_dropped) == (4, 2)


@pytest.mark.parametrize("as_frame", [False, True])
def test_the_zero_of_a_sas_file_is_zero(write, as_frame):
    zero = 5.397605346934028e-79
    frame = pd.DataFrame({"ill": [1, zero, 1, zero], "children": [2, 1, zero, zero]})
    found = cohort_of(frame if as_frame else write(frame.to_csv(index=False)), exposure="children>0")
    assert cells_of(found) == (1, 1, 1, 1)
    assert "sas_zero" in codes(found)


def eaten(foods):
    return pd.DataFrame({"ill": [1] * len(foods) + [0] * len(foods), "foods": foods * 2})


@pytest.mark.parametrize("mark", [", ", "/", " "])
@pytest.mark.parametrize("stray", ["soup; with bread", "soup | bread"])
def test_one_stray_mark_is_not_the_separator(mark, stray):
    frame = eaten([f"rice{mark}cake", "cake", "rice", f"soup{mark}rice", stray])
    found = cohort_of(frame, exposure="foods has rice")
    assert cells_of(found) == (3, 3, 2, 2)
    assert "several_answers" not in codes(found)


def test_an_answer_beside_a_stray_mark_is_pointed_out():
    frame = eaten(["Rice, Cake", "Cake", "Rice", "Soup, Rice", "Soup, Cake", "Cake; Rice"])
    doubted = cohort_of(frame, exposure="foods has Rice")
    assert 'foods has Rice,\\"Cake; Rice\\"' in doubted.notes[0].text
    mended = cohort_of(frame, exposure='foods has Rice,"Cake; Rice"')
    assert cells_of(mended) == (4, 4, 2, 2)
    assert "several_answers" not in codes(mended)


def test_commas_inside_answers_leave_the_semicolon_as_separator():
    frame = eaten(["Rice, fried", "Rice", "Rice;Cake", "Rice, fried;Cake", "Cake"])
    found = cohort_of(frame, exposure="foods has Rice")
    assert cells_of(found) == (2, 2, 3, 3)
    assert "several_answers" not in codes(found)


def test_two_codes_with_a_comma_are_two_answers():
    assert cells_of(cohort_of(eaten(["1,2", "1,2,3", "2", "3", "1"]), exposure="foods has 2")) == (3, 3, 2, 2)


@pytest.mark.parametrize(
    ("cells", "value", "is_a_list"),
    [
        (["0", "0,125", "125", "1,125", "1"], "0", False),
        (["RASH", "INJECTION SITE RASH", "INJECTION SITE PAIN", "BACK PAIN"], "RASH", False),
        (["pain", "back pain", "lower back pain", "dry mouth"], "pain", False),
        (["RICE", "RICE CAKE", "CAKE SOUP", "RICE SOUP"], "RICE", True),
        (["1", "1,2,3", "2", "2,3,4"], "1", True),
    ],
)
def test_several_answers_is_only_for_lists(cells, value, is_a_list):
    assert ("several_answers" in codes(cohort_of(eaten(cells), exposure=f"foods={value}"))) == is_a_list


@pytest.mark.parametrize(("highest", "is_suspect"), [(-0.05, False), (0.5, False), (99, True)])
def test_negative_numbers_are_no_codes(write, highest, is_suspect):
    found = weights(write, [*np.round(np.linspace(-3, -0.1, 30), 2), highest], "score")
    assert ("suspect_code" in codes(found)) == is_suspect


@pytest.mark.parametrize(("code", "is_suspect"), [(999, True), (88888.8, True), (60, False)])
def test_a_code_is_seen_among_a_large_column_s_quantiles(monkeypatch, code, is_suspect):
    monkeypatch.setattr(quantiles, "FEW_ROWS", 500)
    rng = np.random.default_rng(1)
    frame = pd.DataFrame({"ill": rng.integers(0, 2, 3000), "bmi": rng.normal(26, 4, 3000)})
    frame.loc[2900, "bmi"] = code
    found = cohort_of(frame, exposure="bmi", bands="bmi=quartiles")
    assert (f"bmi has {code}, far above" in words(found)) == is_suspect


FONTS = {
    "tcvn3": ("Cã", "Kh«ng", "BÖnh", "NguyÔn ThÞ H\xad¬ng, §µ N½ng"),
    "vni": ("Coù", "Khoâng", "Beänh", "Nguyeãn Thò Höông, Ñaø Naüng"),
}


@pytest.mark.parametrize("font", FONTS)
def test_the_letters_of_an_old_font(font):
    assert list(map(recoder(font), FONTS[font])) == ["Có", "Không", "Bệnh", "Nguyễn Thị Hương, Đà Nẵng"]


@pytest.mark.parametrize("font", FONTS)
@pytest.mark.parametrize("form", ["cp1252", "utf-8", "xlsx", "sav", "labels"])
def test_text_in_an_old_font_has_a_way_out_that_works(write, tmp_path, font, form):
    yes, no, disease, _ = FONTS[font]
    frame = pd.DataFrame(line_list(yes, no), columns=["id", "ill", "cake"])
    path, outcome = tmp_path / f"list.{form}", "ill"
    if form == "xlsx":
        frame.rename(columns={"ill": disease}).to_excel(path, index=False)
        outcome = "Bệnh"
    elif form == "sav":
        pyreadstat.write_sav(frame, path)
    elif form == "labels":
        coded = pd.DataFrame(line_list(1, 2), columns=frame.columns)
        pyreadstat.write_sav(coded, path, variable_value_labels={name: {1: yes, 2: no} for name in ("ill", "cake")})
    else:
        path = write(frame.to_csv(index=False).encode(form))
    with pytest.raises(InputError, match=f'encoding="{font}"'):
        cohort_of(path, outcome=outcome)
    found = cohort_of(path, outcome=outcome, encoding=font.upper())
    assert cells_of(found) == CELLS
    assert "Không" in words(found)


def test_other_languages_are_in_no_old_font():
    cells = [
        "Età più città perché sì",
        "não cã mãe avô São João",
        "né où côté hôpital Noël",
        "Có Không Nữ Hà Nội tôi thôn",
    ]
    assert font_cautions([cells]) == []
