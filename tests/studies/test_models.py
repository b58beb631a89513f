"""Regression and time to event. The reference values are R 4.2's, with survival 3.5 and sandwich 3.0."""

import sys

import numpy as np
import pandas as pd
import pytest
from scipy.stats import chi2
from support import codes, patients, triple, words

from fourfold import InputError, analyze
from fourfold.data.columns.request import read_request
from fourfold.data.columns.to_records import read_records
from fourfold.data.parsing.conditions import read_condition
from fourfold.data.sources import open_source
from fourfold.regression.design_matrix import EXPOSURE
from fourfold.regression.diagnostics import drift_p
from fourfold.regression.families import HAZARDS
from fourfold.regression.fitted_model import ModelSpec, fit_model

PATIENTS = patients()


def fitted(design="cohort", frame=PATIENTS, **options):
    timed = {"time": "time"} if design in ("survival", "person-time") else {}
    return analyze(
        frame,
        **{"design": design, "outcome": "ill", "exposure": "exposed", "adjust": ["age", "site"], **timed, **options},
    )


def test_logistic_standardised_and_robust_poisson():
    result = fitted()
    assert triple(result["odds_ratio"]) == pytest.approx((2.79370035, 1.70166007, 4.58655745))
    assert triple(result["conditional_risk_ratio"]) == pytest.approx((1.57631963, 1.25669207, 1.97724139))
    assert triple(result["risk_ratio"]) == pytest.approx((1.58152565, 1.26613156, 1.97548458))
    assert triple(result["risk_difference"]) == pytest.approx((0.231462277, 0.123074856, 0.339849699))
    assert result["population_attributable_fraction"].value == pytest.approx(0.203948172)
    assert result.tests["association"].p == pytest.approx(4.87322866e-05, rel=1e-5)
    assert "age as linear; site as 3 categories" in words(result)


def test_each_design_has_only_its_own_measures():
    assert "risk_ratio" not in fitted("case-control")
    assert "population_attributable_fraction" not in fitted("trial")
    assert fitted("cross-sectional")["prevalence_ratio"].value == pytest.approx(1.58152565)
    assert triple(fitted("person-time")["rate_ratio"]) == pytest.approx((2.62333206, 1.88711159, 3.64677487))


def test_levels_share_one_model():
    result = fitted(exposure="dose", reference=0, adjust="age")
    assert triple(result.parts["2"]["odds_ratio"]) == pytest.approx((2.61903715, 1.47627866, 4.64638267))
    assert result.tests["trend"].p == pytest.approx(0.000293142219, rel=1e-5)
    assert "Adjusted for age" in words(result)


@pytest.mark.parametrize("design", ["cohort", "person-time", "survival"])
def test_weights_units_and_missing_rows_change_nothing(design):
    counted = PATIENTS.value_counts().reset_index().assign(age=lambda f: f.age * 1e6 + 1e12)
    result = fitted(design, pd.concat([counted, counted.head(7).assign(site=None)]), weight="count")
    for found, wanted in ((result, fitted(design)), (result.crude, fitted(design, adjust=None))):
        for key in wanted:
            np.testing.assert_allclose(triple(found[key]), triple(wanted[key]), rtol=1e-6)


@pytest.mark.parametrize("design", ["cohort", "person-time", "survival"])
@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (lambda f: f.age * 2 - f.exposed, '"extra" is collinear'),
        (lambda f: 7, '"extra" is collinear'),
        (lambda f: [f"id{i % 190}" for i in range(300)], "too few events"),
    ],
)
def test_a_model_that_cannot_be_fitted_says_why(design, extra, message):
    with pytest.raises(InputError, match=message):
        fitted(design, PATIENTS.assign(extra=extra), adjust=["age", "extra"])


@pytest.mark.parametrize(
    ("design", "key"), [("cohort", "odds_ratio"), ("person-time", "rate_ratio"), ("survival", "hazard_ratio")]
)
def test_a_level_with_no_events_is_named_and_adds_nothing(design, key):
    rare = (PATIENTS.ill == 0) & (PATIENTS.age < 36)
    result = fitted(design, PATIENTS.assign(extra=np.where(rare, "rare", "usual")), adjust=["age", "extra"])
    np.testing.assert_allclose(triple(result[key]), triple(fitted(design, PATIENTS[~rare], adjust="age")[key]))
    assert "Everyone with extra = rare had the same outcome" in words(result)


def test_separation_is_blamed_on_its_cause():
    with pytest.raises(InputError, match="Separation: “extra” alone"):
        fitted(frame=PATIENTS.assign(extra=lambda f: f.ill * 100 + f.time), adjust="extra")
    with pytest.raises(InputError, match='Separation: "exposed"'):
        # Only the exposed are ill in one site, and only the unexposed are spared in the others.
        fitted(frame=PATIENTS.assign(ill=lambda f: np.where(f.site == "A", f.ill * f.exposed, f.ill | f.exposed)))


def test_few_events_per_term_are_noted():
    assert "few_events_per_term" in codes(fitted(frame=PATIENTS.head(50)))
    assert "few_events_per_term" not in codes(fitted())


def test_regression_needs_no_other_library(monkeypatch):
    wanted = triple(fitted()["odds_ratio"])
    monkeypatch.setitem(sys.modules, "statsmodels", None)
    assert triple(fitted()["odds_ratio"]) == wanted


def test_cox_log_rank_and_kaplan_meier():
    result = fitted("survival", at=10)
    assert triple(result["hazard_ratio"]) == pytest.approx((2.63184537, 1.87919558, 3.6859442))
    assert triple(result.crude["hazard_ratio"]) == pytest.approx((2.72028344, 1.9569828, 3.78130149))
    assert result.crude.tests["association"].statistic == pytest.approx(38.1369644)
    assert triple(result["risk_unexposed"]) == pytest.approx((0.2718730887, 0.2072455081, 0.3517351504))
    difference, error = 0.6221870485 - 0.2718730887, np.hypot(0.0367759751, 0.0473002341)
    assert triple(result["risk_difference"]) == pytest.approx(difference + np.array([0, -1, 1]) * 1.959964 * error)
    assert result["nnt"].value == pytest.approx(-1 / difference)
    assert "hazards_not_proportional" not in codes(result)
    assert "not adjusted" in words(result)


def test_the_test_of_proportional_hazards_is_cox_zph():
    asked = {"design": "survival", "outcome": "ill", "time": "time", "adjust": ["age", "site"]}
    with open_source(PATIENTS) as source:
        request = read_request(source, asked, single=["time"], survey=(), measured=(), sums_time=False)
        exposure = read_condition(source.columns, "exposed", "exposure")
        records = read_records(request, [exposure], source.tally([request.keys(exposure)])[0])
    with np.errstate(all="ignore"):
        (p,) = drift_p(fit_model(ModelSpec(HAZARDS, 0.95), records))[EXPOSURE]
    assert chi2.isf(p, 1) == pytest.approx(0.00451201465, rel=1e-5)


def test_crossing_hazards_get_a_warning():
    rng = np.random.default_rng(5)
    frame = pd.DataFrame(
        {"exposed": np.repeat([1, 0], 150), "ill": 1, "time": [*rng.weibull(0.5, 150), *rng.weibull(3, 150)]}
    )
    assert "hazards_not_proportional" in codes(fitted("survival", frame, adjust=None))


def test_a_group_without_events_has_no_finite_hazard_ratio():
    result = fitted("survival", PATIENTS.assign(ill=lambda f: f.ill * (1 - f.exposed)), adjust=None, at=5)
    # The mid-p limit of a count of 0 is 3, and equal hazards would have given the exposed 31.8 events.
    assert triple(result["hazard_ratio"]) == (0, 0, pytest.approx(3 / 31.8, rel=0.02))
    assert "no finite estimate" in words(result)


def test_a_time_beyond_follow_up_is_refused():
    with pytest.raises(InputError, match="beyond follow-up"):
        fitted("survival", at=31)


def test_no_event_yet_in_one_group_does_not_claim_certainty():
    # Nobody is censored before time 5, so this is 0/10 against 20/200.
    frame = pd.DataFrame(
        {
            "exposed": [1] * 10 + [0] * 200,
            "time": [10] * 10 + [1] * 20 + [10] * 180,
            "ill": [0] * 9 + [1] * 21 + [0] * 180,
        }
    )
    result = fitted("survival", frame, adjust=None, at=5, small_sample="never")
    assert triple(result["risk_difference"]) == pytest.approx((-0.1, -0.15, 0.18), abs=0.005)
    assert "limits_by_mover" in codes(result)


def test_a_very_rare_outcome_converges():
    counts = pd.DataFrame(
        {"exposed": [0, 1, 0, 1], "z": [0, 0, 1, 1], "cases": [3, 8, 20, 45], "n": np.array([100, 90, 80, 70]) * 10**9}
    )
    options = {"outcome": None, "events": "cases", "adjust": "z"}
    rate_ratio = analyze(counts, design="person-time", exposure="exposed", time="n", **options)["rate_ratio"].value
    assert fitted(frame=counts, total="n", **options)["odds_ratio"].value == pytest.approx(rate_ratio)


def test_clusters_that_are_copies_give_no_limits():
    copies = pd.concat([PATIENTS.assign(clinic=number) for number in range(4)])
    with pytest.raises(InputError, match="Every cluster gives the very same result"):
        fitted(frame=copies, cluster="clinic")
