"""Each caution, on data that calls for it and on innocent data that looks alike."""

import zipfile

import numpy as np
import pandas as pd
import pytest

import fourfold
from fourfold import InputError, analyze, plan

SIZE = 240
ROW = np.arange(SIZE)
PEOPLE = pd.DataFrame({"ill": ROW % 5 < 2, "drug": ROW % 2, "time": 1 + ROW * 7 % 100}).astype(int)
SURVIVAL = {"design": "survival", "time": "time"}
COUNTED = {"design": "person-time", "outcome": None, "events": "attacks", "time": "years"}


def run(columns, **options):
    frame = PEOPLE.assign(**{name: np.resize(np.array(each, dtype=object), SIZE) for name, each in columns.items()})
    return analyze(frame.infer_objects(), **{"design": "cohort", "outcome": "ill", "exposure": "drug", **options})


def cautions(result):
    return {note.code for note in result.notes if note.caution}


# code: the columns and options that call for it, those of a look-alike, and the way out that it names
CASES = {
    "censoring_flag": (
        ({"censor": PEOPLE.ill}, {**SURVIVAL, "outcome": "censor"}),
        ({"censor": PEOPLE.ill}, {**SURVIVAL, "outcome": "censor=0"}),
        "censor=0",
    ),
    "control_as_treated": (
        ({"arm": ["placebo", "aspirin"]}, {"design": "trial", "exposure": "arm=placebo"}),
        ({"arm": ["placebo", "birth control"]}, {"design": "trial", "exposure": "arm=birth control"}),
        'exposure="arm=aspirin"',
    ),
    "repeated_ids": (({"patient_id": ROW // 3}, {}), ({"site_id": ROW // 3, "patient_id": ROW}, {}), "person"),
    "several_answers": (
        ({"foods": ["Cake", "Cake;Salad", "Salad"]}, {"exposure": "foods=Cake"}),
        ({"foods": ["Cake", "Carrot cake", "Salad"]}, {"exposure": "foods=Cake"}),
        "foods has Cake",
    ),
    "mostly_blank": (
        ({"why": ["rash", "nausea", None, None, None]}, {"outcome": "why=rash"}),
        ({"why": ["rash", "nausea", "none"] * 4 + [None]}, {"outcome": "why=rash"}),
        "blank_as_no",
    ),
    "codes_as_numbers": (
        ({"site": ROW // 7 % 4 + 1}, {"adjust": "site"}),
        ({"parity": ROW // 7 % 4 + 1}, {"adjust": "parity"}),
        "categorical",
    ),
    "overdispersed": (
        ({"attacks": [0, 0, 0, 0, 0, 1, 12], "years": [1]}, COUNTED),
        ({"attacks": [0, 1, 1, 2, 2, 3, 4], "years": [1]}, COUNTED),
        "robust",
    ),
    "competing_events": (
        ({"end": ["relapse", "died", "censored"]}, {**SURVIVAL, "outcome": "end=relapse", "at": 50}),
        ({"end": ["relapse", "lost", "censored"]}, {**SURVIVAL, "outcome": "end=relapse", "at": 50}),
        "competing",
    ),
    "weights_as_people": (
        ({"sampling_weight": 10 + ROW % 23}, {"weight": "sampling_weight"}),
        ({"count": 10 + ROW % 23}, {"weight": "count"}),
        "sampling_weight",
    ),
    "few_at_risk": (({}, {**SURVIVAL, "at": 97}), ({}, {**SURVIVAL, "at": 60}), "earlier"),
}


@pytest.mark.parametrize("code", CASES)
def test_a_caution_names_the_way_out_and_spares_the_innocent(code):
    (columns, options), (alike, innocent), remedy = CASES[code]
    result = run(columns, **options)
    assert cautions(result) == {code}
    assert remedy in next(note.text for note in result.notes if note.code == code)
    assert cautions(run(alike, **innocent)) == set()


@pytest.mark.parametrize("extension", ["txt", "md", "html", "docx", "xlsx", "svg", "json", "csv"])
def test_a_caution_is_in_every_format(tmp_path, extension):
    path = tmp_path / f"report.{extension}"
    run({"patient_id": ROW // 3}).save(path)
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            assert any(b"seems to identify" in archive.read(name) for name in archive.namelist())
    else:
        assert b"seems to identify" in path.read_bytes()


def test_a_caution_comes_before_the_lead():
    report = str(run({"patient_id": ROW // 3}))
    assert report.index("Caution") < report.index("times the risk")


def test_a_trials_censoring_flag_is_never_the_event_unasked():
    with pytest.raises(InputError, match="CNSR=0"):
        run({"CNSR": PEOPLE.ill}, **SURVIVAL, outcome="CNSR")


def test_both_readings_of_one_and_two_are_offered():
    with pytest.raises(InputError, match=r'outcome="status=1" or outcome="status=2"'):
        run({"status": PEOPLE.ill + 1}, outcome="status")


def test_controls_are_not_a_total():
    table = pd.DataFrame({"smoker": [1, 0], "Cases": [62, 38], "Controls": [110, 190]})
    options = {"design": "case-control", "exposure": "smoker", "events": "Cases"}
    assert analyze(table, **options, non_events="Controls")["odds_ratio"].value == pytest.approx(62 * 190 / 38 / 110)
    with pytest.raises(InputError, match="non_events"):
        analyze(table, **options, total="Controls")


@pytest.mark.parametrize(("ratio", "allocation", "warned"), [(0.5, 3, True), (0.5, 1, False), (0.9, 3, False)])
def test_schoenfelds_formula_is_doubted_only_where_it_is_poor(ratio, allocation, warned):
    found = plan.survival(hazard_ratio=ratio, allocation=allocation, power=0.8)
    assert cautions(found) == ({"power_overstated"} if warned else set())


@pytest.mark.parametrize(("cases", "noted"), [((20, 120, 120, 30), True), ((20, 50, 80, 110), False)])
def test_a_trend_is_doubted_when_the_levels_leave_the_line(cases, noted):
    found = fourfold.dose_response(groups={str(dose): (each, 400) for dose, each in enumerate(cases)}, design="cohort")
    assert ("trend_not_linear" in {note.code for note in found.notes}) == noted


@pytest.mark.parametrize(("discordant", "noted"), [((4, 0), True), ((40, 12), False)])
def test_few_discordant_pairs_need_the_exact_test(discordant, noted):
    found = fourfold.matched(both=30, case_only=discordant[0], control_only=discordant[1], neither=30)
    assert ("too_sparse" in {note.code for note in found.notes}) == noted


def test_a_counted_share_of_cases_widens_the_limits_and_a_bare_one_says_so():
    bare, counted = (fourfold.impact(ratio=3, interval=(2, 4.5), cases_exposed=each) for each in (0.36, (36, 100)))
    key = "population_attributable_fraction"
    assert (bare[key].value, bare[key].lower) == pytest.approx((0.36 * 2 / 3, 0.36 / 2))
    assert counted[key].lower < bare[key].lower < bare[key].upper < counted[key].upper
    assert ["share_taken_as_exact" in {note.code for note in each.notes} for each in (bare, counted)] == [True, False]


@pytest.mark.parametrize(("level", "advised"), [(0.05, "level=0.95"), (0.0196, "level=0.95"), (0.0258, "level=0.99")])
def test_a_significance_level_or_a_z_given_as_the_confidence_level(level, advised):
    groups = {"exposed": (30, 200), "unexposed": (20, 200)}
    for result in (
        fourfold.cohort(**groups, level=level),
        plan.estimate_prevalence(prevalence=0.25, margin=0.05, level=level),
    ):
        assert advised in next(note.text for note in result.notes if note.caution and note.code == "low_level")
    assert cautions(fourfold.cohort(**groups, level=0.8)) == set()
