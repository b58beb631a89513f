"""Results that a plain sentence would make more, or less, of than they bear."""

import numpy as np
import pandas as pd
import pytest
from support import codes, words

from fourfold import (
    absolute_effect,
    analyze,
    auc,
    benefit_harm,
    case_control,
    dose_response,
    impact,
    person_time,
    plan,
    trial,
)


def test_one_rare_event_does_not_make_a_verdict():
    # Only the exposed person with the event is as extreme, so Fisher's p is 10/110.
    report = words(trial(treated=(1, 10), control=(0, 100)))
    assert "the exact test gives p = 0.091" in report
    assert "For every" not in report
    assert "too_sparse" in codes(person_time(exposed=(1, 10), unexposed=(0, 100)))
    assert "too_sparse" in codes(case_control(cases=[(1, 10), (0, 10)], controls=[(1, 1000), (0, 100)]))
    assert "too_sparse" not in codes(trial(treated=(4, 10), control=(0, 100)))


def test_a_precise_null_is_not_called_uninformative():
    assert "likely to be small" in words(trial(treated=(50_000, 500_000), control=(50_010, 500_000)))
    assert "leave open" in words(trial(treated=(999, 1000), control=(998, 1000)))


def test_published_limits_reach_the_lead():
    assert "helps or makes little" in words(absolute_effect(baseline_risk=0.2, risk_ratio=0.8, interval=(0.64, 1)))
    assert "helps, harms" in words(absolute_effect(baseline_risk=[0.02, 0.2], risk_ratio=0.8, interval=(0.5, 1.3)))
    # 0.2 (RR - 1) / (1 + 0.3 (RR - 1)) at 1.3, 0.8 and 2.1
    report = words(impact(ratio=1.3, interval=(0.8, 2.1), exposure_prevalence=0.3, target_prevalence=0.1))
    assert "5.5% (95% CI -4.3% to 17%) of cases would be avoided" in report


def test_a_hazard_ratio_on_survival_gets_a_warning():
    assert "hazard ratio of death" in words(absolute_effect(baseline_risk=0.6, hazard_ratio=0.7, event_is="good"))
    assert "hazard ratio of death" not in words(absolute_effect(baseline_risk=0.4, hazard_ratio=0.7))


def test_few_scores_get_an_exact_test():
    # Of the 20 ways to rank three against three, 4 are as far from even.
    result = auc(cases=[3, 5, 6], controls=[1, 2, 4])
    assert result.tests["association"].p == pytest.approx(4 / 20)
    assert "do not show whether" in words(result)
    assert auc(cases=[1, 1], controls=[1]).tests["association"].p == 1


@pytest.mark.parametrize(
    ("cases", "steady"), [((10, 60, 40, 25), False), ((30, 5, 8, 60), False), ((10, 20, 19, 40), True)]
)
@pytest.mark.parametrize("order", [1, -1])
def test_a_trend_that_turns_is_not_called_a_gradient(cases, steady, order):
    groups = {f"level {place}": (10 * count, 1000) for place, count in enumerate(cases[::order])}
    assert ("not steady" not in words(dose_response(groups=groups))) == steady


def test_benefit_and_harm_are_not_rounded_into_a_tie():
    given = {"benefit_treated": 85, "benefit_control": 261, "harm_treated": 344, "harm_control": 100}
    report = words(benefit_harm(**{name: (count, 10_000) for name, count in given.items()}))
    assert "Of 1,000 people treated, 18 fewer" in report
    assert "and 24 more" in report


def test_the_outbreak_lead_names_a_clear_benefit():
    frame = pd.DataFrame({"ill": [1] * 20 + [0] * 20, "vaccine": [0] * 18 + [1] * 20 + [0] * 2, "tea": [0, 1] * 20})
    report = words(analyze(frame, design="cohort", outcome="ill", exposure="all"))
    assert "evidence of benefit was for “vaccine”" in report
    assert "none is ruled out" not in report


def test_a_population_interval_does_not_make_a_clear_ratio_borderline():
    rows = [(1, 1, 0, 2), (1, 0, 0, 1), (1, 1, 1, 2), (1, 0, 1, 1), (0, 1, 0, 90), (0, 0, 0, 900), (0, 1, 1, 110)]
    frame = pd.DataFrame([*rows, (0, 0, 1, 900)], columns=["cake", "ill", "old", "n"])
    result = analyze(
        frame, design="cohort", outcome="ill", exposure="cake", adjust="old", weight="n", small_sample="never"
    )
    assert result["population_attributable_fraction"].lower < 0 < 3 < result["risk_ratio"].lower
    assert "population_differs" in codes(result)
    assert "borderline" not in words(result)


def test_crossing_hazards_and_crude_risks_are_flagged_in_the_lead():
    steps = np.linspace(0.01, 1, 100)
    time = np.concatenate([steps[::2], 9 + steps[::2], 2 + 5 * steps])
    frame = pd.DataFrame({"dead": 1, "drug": np.repeat([1, 0], 100), "t": time, "age": np.arange(200) % 7})
    report = words(analyze(frame, design="survival", outcome="dead", exposure="drug", time="t", at=3, adjust="age"))
    assert "the ratio changes over time, so this is only an average. Without adjustment," in report


def test_plans_do_not_promise_too_much():
    assert "over 99.9% power" in words(plan.cohort(baseline_risk=0.2, risk_ratio=2, n_exposed=5000))
    assert "smallest increase" in words(plan.cohort(baseline_risk=0.2, n_exposed=500))
    assert "small_mean_plan" in codes(plan.estimate_mean(sd=10, n=3))


def test_the_risks_at_several_baselines_add_up_as_printed():
    report = words(absolute_effect(baseline_risk=[0.05, 0.2], risk_ratio=0.75))
    assert "5% 3.75% 1.25% 80" in report
    assert "20% 15.0% 5.0% 20" in report
