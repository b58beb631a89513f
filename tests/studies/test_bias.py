"""A ratio under an assumed bias. Expected values are by hand, or from a population whose truth is known."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import binom, chi2
from starlette.datastructures import QueryParams
from support import STUDIES, triple, words

import fourfold
from fourfold.result import findings_of
from fourfold.stats import bias
from fourfold.stats.bias import Classification
from fourfold.web import onward, queries

RECALLED = {"design": "case-control", "cells": [[328, 258], [107, 193]]}
FOLLOWED = {"design": "cohort", "cells": [[23, 304], [133, 2816]]}
RATIOS = [("cohort", "risk_ratio"), ("cross-sectional", "prevalence_ratio"), ("case-control", "odds_ratio")]


@pytest.mark.parametrize(("design", "key"), RATIOS)
def test_the_true_table_is_recovered_from_its_misclassified_form(design, key):
    # [[200, 300], [100, 900]], recorded at 90% and 95% in cases, and at 70% and 99% in the rest.
    result = fourfold.bias(
        design=design, cells=[[185, 219], [115, 981]], sensitivity=(0.9, 0.7), specificity=(0.95, 0.99)
    )
    assert result[key].value == pytest.approx(6 if key == "odds_ratio" else 4)
    as_if_observed = getattr(fourfold, design.replace("-", "_"))(cells=[[200, 300], [100, 900]])[key]
    assert result[key].lower < as_if_observed.lower < as_if_observed.upper < result[key].upper


@pytest.mark.parametrize(("design", "key"), RATIOS[::2])
@pytest.mark.parametrize("cells", [[[23, 304], [133, 2816]], [[0, 16], [15, 57]], [[3, 10**11], [10**6, 10**12]]])
def test_perfect_measurement_gives_the_observed_limits(design, key, cells):
    result = fourfold.bias(design=design, cells=cells, sensitivity=1, specificity=1)
    assert triple(result[key]) == pytest.approx(triple(result.crude[key]), rel=1e-5)


def test_the_limits_solve_the_score_equation():
    found = fourfold.bias(**RECALLED, sensitivity=(0.95, 0.8), specificity=0.98)["odds_ratio"]
    exposed, sizes = np.array([328, 258]), np.array([435, 451])
    for limit in (found.lower, found.upper):

        def recorded(share, ratio=limit):
            true = np.array([ratio * share / (1 - share + ratio * share), share])
            return true * [0.95, 0.8] + (1 - true) * 0.02

        def cost(share):
            return -binom.logpmf(exposed, sizes, recorded(share)).sum()

        fit = recorded(minimize_scalar(cost, bounds=(0, 1), method="bounded", options={"xatol": 1e-10}).x)
        statistic = np.sum((exposed - sizes * fit) ** 2 / (sizes * fit * (1 - fit))) * 885 / 886
        assert statistic == pytest.approx(chi2.ppf(0.95, 1), rel=1e-5)


@pytest.mark.parametrize("of_odds", [True, False])
def test_the_limits_cover_the_true_ratio(of_odds):
    shares = np.array([185, 219, 115, 981]) / 1500
    tables = np.random.default_rng(7).multinomial(200, shares, 400).astype(float)
    accuracies, truth = (Classification(0.9, 0.95), Classification(0.7, 0.99)), np.log(6 if of_odds else 4)
    possible = [table for table in tables if bias.corrected_table(table, *accuracies).min() >= 0]
    scores = np.array([bias.misclassified_score(table, *accuracies, truth, of_odds=of_odds) for table in possible])
    assert 0.925 < np.mean(scores < chi2.ppf(0.95, 1)) < 0.975


def test_the_figure_has_the_same_test_as_the_limits():
    table, sensitivities = np.array([328.0, 258, 107, 193]), np.array([0.5, 0.6, 0.72, 0.9])
    z = bias.misclassified_z(table, Classification(0.95, 0.98), Classification(sensitivities, 0.98))
    scores = [
        bias.misclassified_score(table, Classification(0.95, 0.98), Classification(each, 0.98), 0, of_odds=False)
        for each in sensitivities[1:]
    ]
    assert np.isnan(z[0])
    assert z[1] < 0 < z[3]
    assert z[1:] ** 2 == pytest.approx(scores, abs=1e-5)


def test_a_cell_that_errors_could_explain_leaves_the_ratio_unbounded():
    result = fourfold.bias(design="case-control", cases=(30, 100), controls=(10, 100), specificity=0.9)
    found = result["odds_ratio"]
    assert found.value == found.upper == np.inf
    assert found.lower > 1
    assert "correction_unstable" in [note.code for note in result.notes]


def test_a_confounder_that_is_the_whole_story_leaves_a_ratio_of_one():
    # Risks of 30% with the confounder and 10% without it, whatever the exposure.
    result = fourfold.bias(
        design="cohort",
        exposed=(260, 1000),
        unexposed=(140, 1000),
        confounder_ratio=3,
        confounder_prevalence=(0.8, 0.2),
    )
    assert triple(result["risk_ratio"]) == pytest.approx(np.array(triple(result.crude["risk_ratio"])) * 14 / 26)
    assert result["risk_ratio"].value == pytest.approx(1)
    assert "would not hold" in words(result)


@pytest.mark.parametrize(("cells", "end"), [([[60, 140], [30, 170]], "lower"), ([[30, 170], [60, 140]], "upper")])
def test_the_tipping_point_in_words_brings_a_limit_to_one(cells, end):
    given = {"design": "case-control", "cells": cells, "confounder_prevalence": (0.7, 0.2)}
    said = words(fourfold.bias(**given, confounder_ratio=2)).partition("odds ratio were ")[2].split()[0]
    there = fourfold.bias(**given, confounder_ratio=float(said.rstrip(".")))["odds_ratio"]
    assert getattr(there, end) == pytest.approx(1, abs=0.01)


def test_those_lost_are_given_each_extreme():
    parts = fourfold.bias(**FOLLOWED, lost=(12, 40)).parts
    assert triple(parts["lowest"]["risk_ratio"]) == pytest.approx(triple(fourfold.risk_ratio(23, 339, 173, 2989)))
    assert parts["highest"]["risk_ratio"].value == pytest.approx(35 / 339 / (133 / 2989))


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({**RECALLED, "sensitivity": (0.95, 0.6)}, "would change: the interval would be below 1"),
        ({**RECALLED, "sensitivity": (0.95, 0.72)}, "would not hold"),
        ({**FOLLOWED, "lost": (12, 40)}, "depends on what became of them"),
        ({"design": "trial", "cells": [[20, 80], [20, 80]], "lost": (1, 1)}, "Either way"),
        ({"design": "trial", "cells": [[20, 80], [20, 80]], "lost": (40, 40)}, "depends on what became of them"),
        ({**RECALLED, "confounder_ratio": 2, "confounder_prevalence": (0.5, 0.4)}, "no confounder of any"),
        ({**RECALLED, "confounder_ratio": 2, "confounder_prevalence": (0, 0)}, "no confounder of any"),
    ],
)
def test_what_it_concludes(given, said):
    assert said in words(fourfold.bias(**given))


def test_each_way_of_giving_a_case_control_table_agrees():
    ways = [{"cases": (328, 435), "controls": (258, 451)}, {"exposed": (328, 586), "unexposed": (107, 300)}]
    tables = [fourfold.bias(design="case-control", **way, sensitivity=0.9).table for way in ways]
    assert tables == [fourfold.Table(328, 258, 107, 193)] * 2


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({**RECALLED, "sensitivity": 0.6}, r"sensitivity of 60%.*Cases.*Give 75.5% or more"),
        ({**FOLLOWED, "specificity": (0.9, 0.9)}, r"specificity of 90%.*Non-cases.*Give 90.3% or more"),
        ({**RECALLED, "sensitivity": 0.4, "specificity": 0.6}, "guessing"),
        ({**RECALLED, "sensitivity": (0.9, 0.9, 0.9)}, "one share, or two"),
        ({**RECALLED, "lost": (1, 2)}, "chooses people by their outcome"),
        ({**FOLLOWED, "lost": 5}, "two numbers"),
        ({**FOLLOWED, "lost": (1, 2), "sensitivity": 0.9}, "one bias at a time"),
        (FOLLOWED, "one bias at a time"),
        ({**FOLLOWED, "confounder_ratio": 2}, "confounder_prevalence is needed"),
        ({**FOLLOWED, "confounder_ratio": 50, "confounder_prevalence": (0.01, 0)}, "a risk of 236"),
        ({"design": "cohort", "cases": (1, 2), "controls": (1, 2), "lost": (1, 1)}, "does not go with"),
        ({"design": "cohort", "exposed": 0.2, "unexposed": 0.1, "lost": (1, 1)}, "needs counts"),
        ({"design": "cohort", "cells": [[[1, 2], [3, 4]]] * 2, "lost": (1, 1)}, "takes one"),
    ],
)
def test_refusals(given, said):
    with pytest.raises(fourfold.InputError, match=said):
        fourfold.bias(**given)


@pytest.mark.parametrize("name", ["cohort", "trial", "case_control"])
def test_a_result_leads_on_to_bias_with_its_own_table(name):
    result = getattr(fourfold, name)(cells=RECALLED["cells"], event_label="gout")
    (step,) = (each for each in onward._of_effect(findings_of(result)) if each.address.startswith("/bias?"))
    query = QueryParams(step.address.partition("?")[2] + "&sensitivity=95%25+80%25")
    found = fourfold.bias(**queries.read_arguments(STUDIES["bias"], query))
    assert found.crude.to_dict()["estimates"] == result.to_dict()["estimates"]
    assert "gout" in words(found)


def test_a_pooled_result_does_not():
    pooled = fourfold.cohort(cells=[RECALLED["cells"]] * 2)
    assert not [each for each in onward._of_effect(findings_of(pooled)) if each.address.startswith("/bias?")]


@pytest.mark.parametrize(
    "ask",
    [fourfold.compare_methods, lambda **table: fourfold.bias(design="cohort", lost=(1, 2), **table)],
    ids=["compare_methods", "bias"],
)
def test_a_study_of_one_table_refuses_strata(ask):
    with pytest.raises(fourfold.InputError, match="cells has strata, but this study takes one table"):
        ask(cells=[[[1, 2], [3, 4]], [[5, 6], [7, 8]]])
    with pytest.raises(fourfold.InputError, match="exposed has several groups"):
        ask(exposed=[(1, 9), (2, 9)], unexposed=[(3, 9), (4, 9)])
