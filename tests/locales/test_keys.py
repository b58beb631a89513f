"""Bands, conditions and dates are shown in the language, and keep their keys."""

import copy
import json
import pickle

import pandas as pd
import pytest

import fourfold
from fourfold.locales import in_english, keys, say
from fourfold.model.message import Worded, glued, joined
from fourfold.model.user_text import level_named, quoted


@pytest.mark.parametrize(
    ("key", "english", "italian", "vietnamese"),
    [
        (keys.band(None, "18.5"), "<18.5", "<18,5", "<18,5"),
        (keys.band("18.5", "25"), "18.5 to <25", "18,5–<25", "18,5 đến <25"),
        (keys.band("1000.5", None), ">=1000.5", "≥1000,5", "≥1000,5"),
        (keys.BLANK, "(blank)", "(vuoto)", "(ô trống)"),
        (keys.date("2024-06-03"), "2024-06-03", "03/06/2024", "03/06/2024"),
        (keys.date("2024-06-03 18:00"), "2024-06-03 18:00", "03/06/2024 18:00", "03/06/2024 18:00"),
        (keys.date("2024-06"), "2024-06", "06/2024", "06/2024"),
        (keys.condition("a AND b", "and", "ab"), "a AND b", "a e b", "a và b"),
        (keys.condition("a or b or c", "or", "abc"), "a or b or c", "a, b o c", "a, b hoặc c"),
        (keys.condition("not a", "not", "a"), "not a", "non (a)", "không phải (a)"),
        (level_named("bmi", keys.band("20", "25")), "bmi 20 to <25", "bmi 20–<25", "bmi 20 đến <25"),
        (glued("1.5", keys.BLANK, by=", "), "1.5, (blank)", "1.5, (vuoto)", "1.5, (ô trống)"),
    ],
)
def test_a_key_is_shown_in_the_language(key, english, italian, vietnamese):
    for code, shown in (("en", english.replace(">=", "≥")), ("it", italian), ("vi", vietnamese)):
        with fourfold.language(code):
            assert say(key) == say(copy.deepcopy(key)) == say(pickle.loads(pickle.dumps(key))) == shown
            assert key == in_english(key) == json.loads(json.dumps(key)) == english
            assert quoted(key) == f'"{english}"'


def test_a_report_shows_the_words_and_its_data_has_the_keys():
    people = pd.DataFrame({"bmi": [17, 20, 24, 31] * 10, "fever": [0, 1] * 20, "cough": [0, 0, 1, 1, 1] * 8})
    with fourfold.language("it"):
        result = fourfold.analyze(
            people.assign(ill=[0, 1, 1, 0, 0, 1, 0, 1, 1, 0] * 4),
            design="cohort",
            outcome="ill",
            exposure="fever or cough",
            strata="bmi",
            bands="bmi=18.5,25",
        )
        report, labels = str(result), [*result.parts, *result.to_dict()["parts"]]
    assert all(each in report for each in ("18,5–<25", "≥25", "fever o cough"))
    assert not any(each in report for each in ("to <", ">=", " or "))
    assert labels == ["<18.5", "18.5 to <25", ">=25"] * 2
    assert {type(each) for each in labels} == {str}


def test_a_users_label_is_shown_in_english_too():
    key = glued(Worded("lwt", "Weight", is_label=True), keys.band("1.5", "2"), by=": ")
    assert (key, say(key)) == ("lwt: 1.5 to <2", "Weight: 1.5 to <2")


def test_an_open_band_keeps_its_key_and_may_be_typed_as_it_is_shown():
    people = pd.DataFrame({"bmi": [17, 20, 24, 31] * 10, "fever": [0, 1, 1, 0, 1] * 8})
    assert in_english(joined("bmi =", keys.band("25", None))) == "bmi = >=25"
    table = fourfold.risk_factors(
        people, design="cohort", outcome="fever", factors="bmi", bands="bmi=19,25", reference="bmi=≥25"
    )
    assert list(table.parts) == ["bmi: <19", "bmi: 19 to <25"]
