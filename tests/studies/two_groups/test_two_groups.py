import json
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from support import codes, triple, words

import fourfold
from fourfold import InputError, case_control, cohort, cross_sectional, person_time, trial

FRACTIONS = [f"{who}{kind}_fraction" for who in ("", "population_") for kind in ("attributable", "prevented")]


def test_cells_groups_and_arrays_are_one_table():
    wanted = cohort(exposed=(27, 482), unexposed=(77, 1908)).to_dict()
    assert cohort(cells=np.array([[27, 455], [77, 1831]])).to_dict() == wanted
    assert cohort(exposed=[27.0, 482], unexposed=pd.Series([77, 1908])).to_dict() == wanted
    assert (
        case_control(cells=[[32, 118], [17, 127]]).to_dict()
        == case_control(cases=(32, 49), controls=(118, 245)).to_dict()
    )


@pytest.mark.parametrize(("exposed", "unexposed"), [((15, 100), (10, 100)), ((5, 40), (30, 90)), ((60, 80), (9, 300))])
def test_population_limits_solve_the_mover_equation(exposed, unexposed):
    result = cohort(exposed=exposed, unexposed=unexposed)
    p = fourfold.proportion(exposed[1], exposed[1] + unexposed[1])

    def limits(y, low, high):
        def lower_of_difference(r):
            return y - r / p.value - math.hypot(y - low, r / p.value - r / (p.lower if r > 0 else p.upper))

        def upper_of_difference(r):
            return y - r / p.value + math.hypot(high - y, r / p.value - r / (p.upper if r > 0 else p.lower))

        return np.array([y * p.value, brentq(lower_of_difference, -1, 99), brentq(upper_of_difference, -1, 99)])

    excess = limits(*(np.array(triple(result["risk_ratio"])) - 1))
    assert triple(result["population_attributable_fraction"]) == pytest.approx(excess / (1 + excess))
    assert triple(result["population_prevented_fraction"]) == pytest.approx(-excess[[0, 2, 1]])
    assert triple(result["population_attributable_risk"]) == pytest.approx(limits(*triple(result["risk_difference"])))


@pytest.mark.parametrize("study", [cohort, person_time])
def test_a_sampled_prevalence_widens_the_limits(study):
    groups = {"exposed": (30, 100), "unexposed": (30, 300)}
    sampled, known = study(**groups), study(**groups, exposure_prevalence=0.25)
    wide, narrow = (result["population_attributable_fraction"] for result in (sampled, known))
    assert wide.value == pytest.approx(narrow.value) == pytest.approx(1 / 3)
    assert wide.lower < narrow.lower < narrow.upper < wide.upper
    assert "sample_prevalence" in codes(sampled)
    assert "given_prevalence" in codes(known)


def test_fractions_do_not_depend_on_the_unit_of_time():
    years, days = (person_time(exposed=(30, 2.5 * k), unexposed=(20, 4 * k)) for k in (1, 365))
    assert triple(years[FRACTIONS[2]]) == pytest.approx(triple(days[FRACTIONS[2]]))


def test_case_control_population_fraction_is_a_ratio_of_unexposed_shares():
    ratio = fourfold.risk_ratio(107, 435, 193, 451)
    found = case_control(cases=(328, 435), controls=(258, 451))["population_attributable_fraction"]
    assert triple(found) == pytest.approx((1 - ratio.value, 1 - ratio.upper, 1 - ratio.lower))


def test_prevented_fractions_by_hand():
    result = cohort(exposed=(10, 100), unexposed=(120, 300))
    assert [result[key].value for key in FRACTIONS] == pytest.approx([-3, 0.75, 1 - 0.4 / 0.325, 1 - 0.325 / 0.4])


def test_extra_measures_by_hand():
    result = cohort(exposed=(30, 100), unexposed=(10, 100))
    assert result["phi"].value == pytest.approx(0.25)
    assert result["cohens_h"].value == pytest.approx(1.159279 - 0.643501)
    assert result["e_value"].value == pytest.approx(3 + math.sqrt(6))


def test_a_good_event_changes_only_the_sign_of_the_nnt():
    bad, good = (trial(treated=(12, 229), control=(90, 226), event_is=kind) for kind in ("bad", "good"))
    assert triple(good["nnt"]) == (-bad["nnt"].value, -bad["nnt"].upper, -bad["nnt"].lower)
    assert all(bad[key] == good[key] for key in bad if key not in ("nnt", "phi"))


def test_bare_risks_have_no_limits_or_population():
    result = cohort(exposed=0.3, unexposed=0.1)
    assert result["risk_ratio"].value == pytest.approx(3)
    assert all(math.isnan(result[key].lower) for key in result)
    assert math.isnan(result["population_attributable_fraction"].value)
    assert math.isnan(result.tests["association"].p)
    assert cohort(exposed=0.3, unexposed=0.1, exposure_prevalence=0.5)[FRACTIONS[2]].value == pytest.approx(0.5)
    assert person_time(exposed=30, unexposed=10, per=1000)["nnt"].value == pytest.approx(-50)
    assert trial(treated=(3, 10), control=0.5)["risk_treated"].upper == fourfold.proportion(3, 10).upper


@pytest.mark.parametrize(
    ("result", "key", "reason"),
    [
        (case_control(cases=(3, 9), controls=(2, 9)), "nnt", "chosen by design"),
        (trial(treated=(3, 9), control=(2, 9)), "population_attributable_fraction", "assigns the treatment"),
        (cross_sectional(exposed=(3, 9), unexposed=(2, 9)), "risk_ratio", "prevalences, not risks"),
        (cohort(exposed=(3, 9), unexposed=(2, 9)), "risk_ration", "Did you mean risk_ratio"),
    ],
)
def test_an_absent_measure_says_why(result, key, reason):
    with pytest.raises(KeyError, match=reason):
        result[key]


@pytest.mark.parametrize(
    ("treated", "control", "ci", "wanted"),
    [
        ((30, 1000), (60, 1000), "score", []),
        ((30, 1000), (60, 1000), "wald", []),
        ((12, 229), (90, 226), "score", ["common_outcome"]),
        ((50, 100), (50, 100), "score", []),
        ((2, 1000), (60, 1000), "wald", ["wald_unreliable"]),
        ((0, 1000), (60, 1000), "wald", ["wald_unreliable", "wald_undefined"]),
        ((7, 34), (1, 34), "wald", ["wald_unreliable", "verdicts_differ", "common_outcome"]),
        ((7, 262), (30, 494), "exact", ["fisher_disagrees"]),  # SciPy: p = 0.04996, limits 0.155 to 1.006
    ],
)
def test_notes_appear_only_where_they_apply(treated, control, ci, wanted):
    assert codes(trial(treated=treated, control=control, ci=ci)) == wanted


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"exposed": (30, 20), "unexposed": (1, 9)}, "exposed is 30/20"),
        ({"exposed": (1, 9), "unexposed": (1.5, 9)}, "unexposed is 1.5.*whole number"),
        ({"exposed": (1, 9, 3), "unexposed": (1, 9)}, "3 values"),
        ({"exposed": (math.nan, 9), "unexposed": (1, 9)}, "nan"),
        ({"exposed": 27, "unexposed": 0.1}, "For 27%, write the % sign too"),
        ({"exposed": "1/9", "unexposed": (1, 9)}, "Give a pair"),
        ({"exposed": (1, 9)}, "unexposed is needed"),
        ({"exposed": (1, 9), "cells": [[1, 2], [3, 4]]}, "not both"),
        ({"cells": [1, 2, 3, 4]}, r"\[\[a, b\], \[c, d\]\]"),
        ({"cells": [[1, 2], [0, 0]]}, "unexposed row"),
        ({"cells": pd.crosstab(pd.Series([0, 1]), pd.Series([0, 1]))}, "analyze"),
        ({"exposed": [(1, 9), (2, 9)], "unexposed": (1, 9)}, "2 strata"),
        ({"cells": [[1, 2], [3, 4]], "ci": "bayes"}, "score, wald or exact"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        cohort(**arguments)


def test_the_json_form_is_strict():
    found = json.loads(json.dumps(trial(treated=(3, 10), control=(0, 10)).to_dict(), allow_nan=False))
    assert (
        " ".join(found)
        == "schema study table estimates tests notes rows_used rows_dropped parts part_order crude verdict"
    )
    assert found["estimates"]["risk_ratio"]["value"] == "Infinity"
    assert found["estimates"]["relative_risk_reduction"]["lower"] == "-Infinity"
    assert found["estimates"]["phi"]["lower"] is None
    assert found["estimates"]["nnt"]["through_infinity"] is True


def test_frames_and_pickles():
    result = pickle.loads(pickle.dumps(trial(treated=(12, 229), control=(90, 226))))
    frame = result.to_frame().set_index("measure")
    assert frame.loc["risk_treated", "value"] == 12 / 229
    assert frame.loc["association_test", "p"] == result.tests["association"].p


def test_compare_methods_says_when_the_method_matters():
    split = fourfold.compare_methods(exposed=(7, 34), unexposed=(1, 34))
    assert codes(split) == ["method_matters"]
    assert split.parts["fisher"].tests["association"].p == pytest.approx(0.0544001304951)
    assert split.parts["koopman"]["risk_ratio"].lower == pytest.approx(1.22085285351)
    assert codes(fourfold.compare_methods(exposed=(12, 229), unexposed=(90, 226))) == []
    assert "undefined" in str(fourfold.compare_methods(cells=[[0, 5], [0, 7]]))


def test_compare_methods_names_the_methods_that_it_leaves_out():
    small, large = (fourfold.compare_methods(exposed=(7, size), unexposed=(1, 34)) for size in (34, 10**6))
    assert set(small.parts) - set(large.parts) == {"chan-zhang", "barnard", "boschloo"}
    assert "Left out" not in words(small)
    assert "slow for groups of this size: chan-zhang, barnard and boschloo." in words(large)


def test_a_rare_exposure_keeps_a_useful_population_interval():
    rates = fourfold.person_time(exposed=(15, 1e4), unexposed=(15, 99e4))["population_attributable_fraction"]
    risks = fourfold.cohort(exposed=(15, 10**4), unexposed=(15, 99 * 10**4))["population_attributable_fraction"]
    assert (rates.lower, rates.upper) == pytest.approx((risks.lower, risks.upper), abs=0.04)
