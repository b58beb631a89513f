"""Weights and clusters reach every number. The reference values are R 4.2's, with survey 4.1."""

import numpy as np
import pytest
from support import patients, triple, words

from fourfold import analyze, risk_factors

# The weights go with the exposure and the outcome, so nothing comes out right without them.
ROWS = np.arange(300)
SURVEY = patients().assign(w=lambda f: 1 + ROWS % 4 * (1 + 2 * f.exposed * f.ill), village=ROWS % 12)
WEIGHTED = {"outcome": "ill", "sampling_weight": "w"}


def test_a_cox_model_is_weighted():
    timed = {"design": "survival", "time": "time", **WEIGHTED}
    wanted = pytest.approx((3.376221224, 2.424999903, 4.700565033))  # svycoxph; 2.53 without the weights
    assert triple(analyze(SURVEY, exposure="exposed", adjust="age", **timed)["hazard_ratio"]) == wanted
    assert triple(risk_factors(SURVEY, factors=["exposed", "age"], **timed).parts["exposed"]["hazard_ratio"]) == wanted


@pytest.mark.parametrize(("design", "wanted"), [("cohort", 0.528611985), ("case-control", 0.7755875223)])
def test_the_joint_fraction_is_weighted(design, wanted):
    """From svyglm's predictions with both factors removed: over everyone, or by Bruzzi's formula over the cases."""
    factors = {"factors": ["exposed", "site", "age"], "remove": ["exposed", "site"]}
    result = risk_factors(SURVEY, design=design, **factors, **WEIGHTED)
    assert result["population_attributable_fraction"].value == pytest.approx(wanted)


def test_a_tables_shares_and_means_are_weighted_and_its_counts_are_not():
    counts = SURVEY.groupby("site").ill.agg(["sum", "size"])
    said = words(risk_factors(SURVEY, design="cohort", factors=["site", "age"], **WEIGHTED))
    for site, share in (("A", "51%"), ("B", "75%"), ("C", "65%")):  # svyby
        assert f"{site} {counts['sum'][site]}/{counts['size'][site]} ({share})" in said
    cases = SURVEY[SURVEY.ill == 1]
    weights = cases[WEIGHTED["sampling_weight"]]
    assert f"mean (SD) {cases.age @ weights / weights.sum():.1f} (" in said
    said = words(analyze(SURVEY, design="cohort", exposure="exposed", **WEIGHTED))
    assert " 81.6% exposed = 0 " in said
    assert " 40.4% " in said


def test_a_margin_is_tested_on_the_clusters_degrees_of_freedom():
    """The t of svyglm's difference against 0.45. The normal distribution would give 0.0015."""
    trial = {"design": "trial", "outcome": "ill", "exposure": "exposed", "cluster": "village"}
    test = analyze(SURVEY, difference_margin=0.45, small_sample="never", **trial).tests["noninferiority"]
    assert (test.statistic, test.df, test.p) == pytest.approx((-2.96355693, 11, 0.006446513222))
