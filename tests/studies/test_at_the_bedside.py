"""A trial's figures as a clinician copies them: without an interval, or without a % sign."""

import re

import pytest
from support import codes, words

from fourfold import absolute_effect, benefit_harm, cohort, summary_of_findings, trial

STROKE = ((51, 2808), (113, 2791))
BLEEDING = ((44, 2808), (39, 2791))  # the control risk is 1.4%
NO_INTERVAL = "chance cannot be ruled out"


def death(ratio, **more):
    return summary_of_findings(outcomes={"stroke": STROKE, "death": ratio}, baseline_risks={"death": 0.05}, **more)


@pytest.mark.parametrize(("ratio", "way"), [("HR 0.79", "less"), ("RR 1.3", "more")])
def test_a_ratio_with_no_interval_is_no_verdict(ratio, way):
    result = death(ratio, weights={"death": 2})
    report = words(result)
    assert f"For death, there is no interval, so {NO_INTERVAL}" in report
    assert "not known how sure that balance is" in report
    assert "The balance" not in report
    assert len(re.findall(r"NN[TH] \d", report)) == 1  # that of stroke
    assert re.search(r"\d+ (fewer|more) \(no", report)
    sheet = result.plot("patient-sheet").get_label()
    assert f"Death: may be {way} likely" in sheet
    assert sheet.count("(may be chance)") == sheet.count("not known how sure") == 1
    assert "Stroke: less likely (a benefit)" in sheet


@pytest.mark.parametrize(
    ("ratio", "heading"),
    [("HR 0.79 (0.7-0.9)", "less likely (a benefit)"), ("RR 1.3 (1.1-1.5)", "more likely (a harm)")],
)
def test_a_ratio_with_a_clear_interval_is_one(ratio, heading):
    result = death(ratio)
    assert "no interval" not in words(result)
    assert len(re.findall(r"NN[TH] \d", words(result))) == 2
    assert f"Death: {heading}" in result.plot("patient-sheet").get_label()


def test_a_point_with_no_line_in_the_forest_plot_says_why():
    assert "0.79 (no interval)" in death("RR 0.79").plot("forest").get_label()


@pytest.mark.parametrize(("risk", "ratio"), [(0.1, 0.5), (0.3, 1.5)])
def test_every_lead_says_when_there_is_no_interval(risk, ratio):
    harm = {"harm_treated": (30, 1000), "harm_control": (10, 1000)}
    for treated, control, interval in (
        (risk, 0.2, None),
        ((round(1000 * risk), 1000), (200, 1000), (0.9 * ratio, 1.1 * ratio)),
    ):
        results = [
            trial(treated=treated, control=control),
            cohort(exposed=treated, unexposed=control),
            benefit_harm(benefit_treated=treated, benefit_control=control, **harm),
            absolute_effect(baseline_risk=0.2, risk_ratio=ratio, interval=interval),
            absolute_effect(baseline_risk=[0.1, 0.2], risk_ratio=ratio, interval=interval),
        ]
        assert [NO_INTERVAL in words(each) for each in results] == [interval is None] * 5
        assert ("may be chance" in results[3].plot("icons").get_label()) == (interval is None)
        greater = "benefit" if ratio < 1 else "harm"
        assert (f"the {greater} looks the greater, but" in words(results[2])) == (interval is None)


@pytest.mark.parametrize(
    ("risk", "is_doubted"),
    [(0.8, True), (0.2, True), (0.1, False), (0.008, False), (0.0008, False), ((80, 100), False)],
)
def test_a_risk_far_above_the_trials_may_lack_its_sign(risk, is_doubted):
    result = summary_of_findings(outcomes={"stroke": STROKE, "bleeding": BLEEDING}, baseline_risks={"bleeding": risk})
    assert ("percent_without_sign" in codes(result)) == is_doubted
    assert (
        "percent_without_sign" in codes(absolute_effect(baseline_risk=[(39, 2791), risk], risk_ratio=1.1))
    ) == is_doubted


def test_that_caution_names_the_outcome_and_reaches_the_sheet():
    result = summary_of_findings(outcomes={"stroke": STROKE, "bleeding": BLEEDING}, baseline_risks={"bleeding": 0.8})
    seen = "Caution: bleeding: The risk was given as 80%, but in the study's comparison group it was 1.4%."
    report = words(result).replace("! ", "")
    assert seen in report
    assert "If you meant 0.8%, write the % sign too" in report
    assert " ".join(result.plot("patient-sheet").texts[0].get_text().split()) == seen


@pytest.mark.parametrize(
    ("arms", "is_doubted"),
    [((0.8, 0.012), True), (((12, 1000), 0.8), True), ((0.197, 0.018), False), (((800, 1000), 0.012), False)],
)
def test_so_may_one_arms_risk(arms, is_doubted):
    result = benefit_harm(benefit_treated=0.1, benefit_control=0.2, harm_treated=arms[0], harm_control=arms[1])
    assert ("Caution: Harm: One group's risk was given as 80%" in words(result)) == is_doubted
    assert ("percent_without_sign" in codes(trial(treated=arms[0], control=arms[1]))) == is_doubted


@pytest.mark.parametrize(("rate", "is_doubted"), [(0.08, True), (8, False), (800, True)])
def test_a_rate_far_from_the_studys_may_be_in_another_unit(rate, is_doubted):
    result = summary_of_findings(
        outcomes={"stroke": STROKE}, design="person-time", per=100, baseline_risks={"stroke": rate}
    )
    assert ("rates_in_another_unit" in codes(result)) == is_doubted


def test_a_rate_typed_as_a_percentage_brings_its_own_unit(command):
    asked = "summary-of-findings --design person-time --per 100 --outcomes stroke=20/1000vs40/1000 --baseline-risks"
    assert "4.00 fewer" in " ".join(command(f"{asked} stroke=8%").out.split())  # half of 8 per 100
