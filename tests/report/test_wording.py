import math
from functools import partial

import pytest
from support import words

from fourfold import case_control, cohort, person_time, trial
from fourfold.locales import numbers, say
from fourfold.model.values import Estimate
from fourfold.report.associations import graded
from fourfold.report.formats.text import encodable, wrapped


def strength(ratio):
    return (
        say(graded("x", Estimate(ratio, 1.001, 20, 0.95, "")))
        .partition("association is ")[2]
        .rstrip(".")
        .partition(",")[0]
    )


@pytest.mark.parametrize(
    ("show", "number", "text"),
    [
        (numbers.ratio, 1.004, "1.004"),
        (numbers.ratio, 0.9996, "0.9996"),
        (numbers.ratio, 0.0836, "0.084"),
        (numbers.ratio, 1234.5, "1,235"),
        (numbers.ratio, math.inf, "∞"),
        (numbers.percent, 1e-6, "0.00010%"),
        (numbers.percent, 0.999, "99.9%"),
        (numbers.percent, 0.99996, "99.996%"),
        (numbers.fraction, 0.125, "13%"),
        (partial(numbers.needed, harm=False), 10.000000000000002, "10"),
        (partial(numbers.needed, harm=False), 10.01, "11"),
        (partial(numbers.needed, harm=True), -10.4, "10"),
        (partial(numbers.needed, harm=True), -10.6, "11"),
        (partial(numbers.needed, harm=True), -1.44, "1.4"),
        (numbers.p_value, 0.04996, "p = 0.04996"),
        (numbers.p_value, 0.0009, "p < 0.001"),
        *((strength, ratio, "negligible") for ratio in (1, 1.19, 0.9)),
        (strength, 1.2, "weak"),
        (strength, 0.3 / 0.2, "moderate"),
        (strength, 1 / 3, "strong"),
        (strength, 10, "very strong"),
    ],
)
def test_digits_and_words(show, number, text):
    assert show(number) == text


@pytest.mark.parametrize(
    ("treated", "control", "event_is", "phrases"),
    [
        (
            10,
            30,
            "bad",
            ["Absolute risk reduction 20.0%", "Relative risk reduction 67%", "needed to treat (NNT) 5", "to prevent"],
        ),
        (
            30,
            10,
            "bad",
            ["Absolute risk increase 20.0%", "Relative risk increase 200%", "needed to harm (NNH) 5", "one more"],
        ),
        (30, 10, "good", ["Absolute benefit increase 20.0%", "needed to treat (NNT) 5", "for one more to have"]),
        (10, 30, "good", ["Absolute benefit reduction 20.0%", "needed to harm (NNH) 5", "one fewer"]),
    ],
)
def test_labels_follow_the_direction(treated, control, event_is, phrases):
    report = words(trial(treated=(treated, 100), control=(control, 100), event_is=event_is))
    assert [phrase for phrase in phrases if phrase not in report] == []


def test_altmans_form_and_an_open_verdict():
    report = words(trial(treated=(49, 414), control=(58, 407), ci="wald"))
    assert "from 1 helped in every 15 to 1 harmed in every 46" in report
    assert "leave open" in report
    assert "to prevent" not in report


def test_observational_studies_speak_of_association():
    for result in (
        cohort(exposed=(30, 100), unexposed=(10, 100)),
        case_control(cases=(30, 100), controls=(10, 100)),
        person_time(exposed=(30, 100), unexposed=(10, 100)),
    ):
        assert "the association is strong" in words(result)
        assert "effect" not in words(result)


def test_only_the_fitting_fractions_are_shown():
    report = words(cohort(exposed=(10, 100), unexposed=(30, 100)))
    assert "Population prevented fraction" in report
    assert "ttributable fraction" not in report


def test_a_rare_event_is_told_in_whole_people():
    assert "Of 1,000,000 people treated, about 1 had the event, against 5 of" in words(
        trial(treated=1e-6, control=5e-6)
    )


def test_a_trial_fits_one_screen():
    assert len(str(trial(treated=(12, 229), control=(90, 226))).splitlines()) <= 24


def test_labels_are_used_and_stay_text():
    labels = {"treated_label": "aspirin\x1b[2J", "control_label": "placebo", "event_label": "a stroke"}
    report = words(trial(treated=(10, 100), control=(30, 100), follow_up="2 years", **labels))
    assert (
        r"Treat 5 people with aspirin\x1b[2J instead of placebo to spare one of them a stroke over 2 years." in report
    )


def test_narrow_consoles_and_wide_characters():
    assert encodable("∞ Không 病", "ascii") == "inf Khong ?"
    assert wrapped("病" * 5, 4) == ["病病", "病病", "病"]


def test_strata_of_millions_fit_the_screen():
    report = str(cohort(exposed=[(12_000, 3_450_000)] * 2, unexposed=[(130_000, 52_000_000)] * 2))
    assert max(map(len, report.splitlines())) <= 80
    assert "260,000/104,000,000" in report
