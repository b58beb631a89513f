"""How well a table's model fits, a measured outcome's table, and one group's survival. Values are R 4.2's."""

import docx
import numpy as np
import pytest
from support import codes, patients, triple, words

from fourfold import analyze, risk_factors

PATIENTS = patients()
FACTORS = {"outcome": "ill", "factors": ["exposed", "age", "site"]}
TIMED = {"design": "survival", "outcome": "ill", "time": "time"}


def test_a_logistic_models_auc_and_calibration():
    result = risk_factors(PATIENTS, design="case-control", **FACTORS)
    assert triple(result["auc"]) == pytest.approx((0.7113777778, 0.6534990068, 0.7692565488))  # pROC
    assert (result.tests["calibration"].statistic, result.tests["calibration"].df) == pytest.approx((6.050058796, 8))
    assert "do not clearly depart" in words(result)
    assert words(result).count("optimistic") == 1
    assert "AUC 0.711" in result.plot("roc").texts[0].get_text()
    counted = risk_factors(PATIENTS.value_counts().reset_index(), design="case-control", weight="count", **FACTORS)
    assert triple(counted["auc"]) == pytest.approx(triple(result["auc"]))


def test_a_poor_fit_is_said_and_a_survey_or_risk_ratio_has_none():
    middle_aged = PATIENTS.assign(ill=PATIENTS.age.between(45, 58) * 1)
    assert "fits poorly" in words(risk_factors(middle_aged, design="case-control", outcome="ill", factors="age"))
    assert "auc" not in risk_factors(PATIENTS, design="cohort", **FACTORS)
    assert "auc" not in risk_factors(PATIENTS, design="case-control", robust=True, **FACTORS)
    assert "calibration" not in risk_factors(PATIENTS, design="case-control", outcome="ill", factors="exposed").tests


def test_a_document_has_the_non_cases_and_the_crude_p(tmp_path):
    result = risk_factors(PATIENTS, design="cohort", measure="odds_ratio", **FACTORS)
    result.save(tmp_path / "table.docx")
    header, _, unexposed, *_ = (
        [cell.text for cell in row.cells] for row in docx.Document(tmp_path / "table.docx").tables[0].rows
    )
    assert (header[2], header[4]) == ("Non-cases", "Crude p")
    assert unexposed[2].startswith(f"{len(PATIENTS.query('exposed == 0 and ill == 0'))} (")


def test_everything_has_b_and_its_standard_error(command, tmp_path):
    PATIENTS.to_csv(path := tmp_path / "a.csv", index=False)
    factors = "--factors exposed --factors age --factors site"
    line = f"risk-factors --design case-control --outcome ill {factors} --format markdown"
    assert "| 1.03 | 0.253 |" in command(line, path, "--all").words
    assert "0.253" not in command(line, path).words


def test_a_table_of_mean_differences():
    result = risk_factors(PATIENTS, design="means", **FACTORS | {"outcome": "time"}, increment="age=10")
    assert triple(result.parts["site: B"]["mean_difference"]) == pytest.approx(
        (-2.733246408, -4.720805744, -0.74568707)
    )
    assert triple(result.parts["age"]["mean_difference"]) == pytest.approx((-0.2699275108, -0.8328902742, 0.2930352527))
    overall = result.parts["site: B"].tests["overall"]
    assert (overall.statistic, overall.p) == pytest.approx((6.08070, 0.0025833), rel=1e-4)
    assert result["r_squared"].value == pytest.approx(0.1275079169)


@pytest.mark.parametrize(("sign", "way"), [(1, "lower"), (-1, "higher")])
def test_the_lead_says_which_way_a_mean_goes(sign, way):
    result = risk_factors(PATIENTS.assign(y=sign * PATIENTS.time), design="means", outcome="y", factors=["exposed"])
    assert f"The mean of “y” was {way} with “exposed”" in words(result)


@pytest.mark.parametrize(("spread", "is_cautioned"), [(5, True), (1, False), (0.2, False)])
def test_a_small_group_that_varies_more_is_cautioned(spread, is_cautioned):
    rare = np.arange(300) < 40
    frame = PATIENTS.assign(rare=rare, y=np.sin(np.arange(300)) * np.where(rare, spread, 1))
    asked = {"design": "means", "outcome": "y", "factors": ["rare", "age"]}
    assert ("unequal_spread" in codes(risk_factors(frame, **asked))) == is_cautioned
    assert "unequal_spread" not in codes(risk_factors(frame, **asked, robust=True))


def test_one_groups_survival():
    result = analyze(PATIENTS, **TIMED, at=10)
    assert triple(result["median"]) == (14, 12, 16)
    assert triple(result["risk"]) == pytest.approx((0.4229627674, 0.3648974667, 0.4862293095))
    assert "The median time to the event was 14 units of time." in words(result)
    assert "was not reached" in words(analyze(PATIENTS.assign(ill=PATIENTS.ill * (PATIENTS.time < 4)), **TIMED))


@pytest.mark.parametrize(("options", "wanted"), [({}, 14.44569764), ({"strata": "exposed"}, 17.25182426)])
def test_the_log_rank_test_of_three_groups(options, wanted):
    test = analyze(PATIENTS, **TIMED, exposure="site", reference="B", **options).tests["association"]
    assert (test.statistic, test.df, test.method) == (pytest.approx(wanted), 2, "log-rank")
