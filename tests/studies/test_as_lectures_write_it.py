"""Numbers typed as lectures print them, and the working that lectures ask for."""

import numpy as np
import pytest
from scipy.stats import chi2_contingency
from support import STUDIES, words

import fourfold
from fourfold.forms.values import read_values
from fourfold.locales import say
from fourfold.model.message import msg
from fourfold.result import findings_of


def typed(study, **texts):
    form = STUDIES[study].form
    arguments = form.read({name: [[text]] for name, text in texts.items()})
    assert (
        read_values(form, {name: text for name, text in texts.items() if "=" not in text}).items() <= arguments.items()
    )
    return arguments


@pytest.mark.parametrize(
    ("study", "texts", "expected"),
    [
        ("cohort", {"exposed": "2.61‰"}, 0.00261),
        ("cohort", {"exposed": "2,61 ‰"}, 0.00261),
        ("cohort", {"exposed": "8.2/100,000"}, 0.000082),
        ("cohort", {"exposed": "8/100000"}, (8, 100000)),
        ("cohort", {"exposed": "1.234/10000"}, (1234, 10000)),
        ("person_time", {"exposed": "8.2/100000"}, 0.000082),
        ("person_time", {"exposed": "8,2/100.000", "per": "1000"}, 0.082),
        ("person_time", {"exposed": "3‰", "per": "100000"}, 300),
        ("person_time", {"exposed": "8.2", "per": "1000"}, 8.2),
        ("smr", {"reference_rates": "40-49=2.5‰", "per": "100000"}, {"40-49": 250}),
        ("auc", {"cases": "80% 20 % 0.5"}, [0.8, 0.2, 0.5]),
        ("dose_response", {"scores": "high=80%"}, {"high": 0.8}),
    ],
)
def test_how_it_is_read(study, texts, expected):
    assert typed(study, **texts)[next(iter(texts))] == expected


def test_what_is_still_refused():
    with pytest.raises(fourfold.InputError, match="all of them"):
        typed("auc", cases="80% 20 50")
    with pytest.raises(fourfold.InputError, match="whole"):
        fourfold.cohort(**typed("cohort", exposed="8.2/229", unexposed="5/200"))


@pytest.mark.parametrize("function", [fourfold.cohort, fourfold.cross_sectional, fourfold.trial])
def test_bare_risks_have_no_undefined_rows(function):
    first, second = ("treated", "control") if function is fourfold.trial else ("exposed", "unexposed")
    findings = findings_of(function(**{first: 0.3, second: 0.1}))
    for everything in (False, True):
        cells = [
            cell
            for block in findings.report(everything=everything).blocks
            for row in getattr(block, "rows", ())
            for cell in row
        ]
        assert "3.00" in cells
        assert "undefined" not in cells


def test_one_group_has_its_odds():
    assert "Odds 0.111" in words(fourfold.occurrence(groups=(10, 100)))


def test_the_working_names_its_limits_and_has_each_chi_squared():
    result = fourfold.case_control(cells=[[20, 10], [15, 25]])
    assert "Woolf's limits" in result.steps()
    assert "Miettinen's test-based limits" in result.steps()
    found = [
        step.result for section in findings_of(result).working() for step in section.steps if step.symbol == "chi2"
    ]
    plain, corrected = (chi2_contingency([[20, 10], [15, 25]], correction=each).statistic for each in (False, True))
    assert found == pytest.approx([plain, corrected, plain * 69 / 70, corrected * 69 / 70])


@pytest.mark.parametrize("function", [fourfold.cohort, fourfold.case_control])
def test_the_working_of_strata_has_the_test_of_homogeneity(function):
    result = function(
        cells=[
            [[30, 20], [10, 40]],
            [[0, 5], [0, 7]] if function is fourfold.cohort else [[0, 0], [5, 7]],
            [[12, 30], [14, 28]],
        ]
    )
    (section,) = (
        each for each in findings_of(result).working() if each.header and each.header[-1] == "W" and "U" in each.header
    )
    u, v, w = section.rows[-1][1]
    assert w - u**2 / v == pytest.approx(result.tests["homogeneity"].statistic)
    assert section.rows[1][1] == [0, 0, 0]
    assert section.steps[-1].result == result.tests["homogeneity"].p


@pytest.mark.parametrize(("risks", "word"), [((0.4, 0.2), "moderate"), ((0.05, 0.2), "strong"), ((0.26, 0.2), "weak")])
def test_a_ratio_lies_in_the_band_that_names_its_strength(risks, word):
    (axes,) = fourfold.cohort(exposed=risks[0], unexposed=risks[1]).plot("strength").axes
    (mark,) = (line.get_xdata()[0] for line in axes.lines if line.get_marker() == "s")
    assert mark == pytest.approx(np.divide(*risks))
    (band,) = (each for each in axes.patches if each.get_x() < mark < each.get_x() + each.get_width())
    inside = [text for text in axes.texts if band.get_x() < text.get_position()[0] < band.get_x() + band.get_width()]
    assert [text.get_text() for text in inside] == [word]


def test_rounded_people_keep_the_ratio_of_the_risks():
    assert "about 28 had the outcome, against 17 of 1,000" in words(
        fourfold.cohort(exposed=(84, 3000), unexposed=(87, 5000))
    )
    assert "about 3 had the outcome, against 2 of 100" in words(
        fourfold.cohort(exposed=(90, 3000), unexposed=(100, 5000))
    )


def test_the_italian_hints_own_labels_make_a_sentence():
    result = fourfold.case_control(
        cases=(96, 200), controls=(327, 1200), exposed_label="i fumatori", unexposed_label="i non fumatori"
    )
    with fourfold.language("it"):
        assert '"i fumatori"' in say(msg('What the exposed are called, such as "smokers".'))
        report = words(result)
    assert "Su 200 casi, i fumatori erano 96" in report
    assert "Tra i fumatori l'odds" in report
    assert "i fumatori rispetto ai non fumatori" in report
