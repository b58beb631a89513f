import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import ttest_ind
from support import case, words

import fourfold
from fourfold import InputError, plan
from fourfold.stats.power import FORMULAS
from fourfold.stats.survival import FollowUp, log_rank

# Textbook tables and the defining formulas.
EXAMPLES = [
    case("plan.cohort", baseline_risk=0.01, risk_ratio=2).gives({"n_exposed/value": 2319, "n_unexposed/value": 2319}),
    case("plan.cohort", baseline_risk=0.01, risk_ratio=2, method="unpooled").gives(
        {"n_exposed/value": 2316, "n_total/value": 4632}
    ),
    case("plan.case_control", controls_exposed=0.05, odds_ratio=2, method="unpooled").gives({"n_cases/value": 513}),
    case("plan.case_control", controls_exposed=0.02, odds_ratio=2, method="unpooled").gives({"n_cases/value": 1218}),
    case("plan.case_control", controls_exposed=0.1, odds_ratio=2, method="unpooled").gives({"n_cases/value": 280}),
    case("plan.case_control", controls_exposed=0.005, odds_ratio=3, method="unpooled").gives({"n_cases/value": 1586}),
    case("plan.case_control", controls_exposed=0.05, odds_ratio=3, method="unpooled").gives({"n_cases/value": 174}),
    case("plan.case_control", controls_exposed=0.01, odds_ratio=4, method="unpooled").gives({"n_cases/value": 446}),
    case("plan.case_control", controls_exposed=0.04, odds_ratio=4, method="unpooled").gives({"n_cases/value": 120}),
    case("plan.case_control", controls_exposed=0.05, odds_ratio=5, method="unpooled").gives({"n_cases/value": 67}),
    case("plan.case_control", controls_exposed=0.005, odds_ratio=10, method="unpooled").gives({"n_cases/value": 217}),
    case("plan.case_control", controls_exposed=0.1, odds_ratio=10, method="unpooled").gives({"n_cases/value": 15}),
    case("plan.compare_means", sd=2, difference=1).gives({"n_exposed/value": 64}),
    case("plan.cohort", power=0.9, method="fleiss", baseline_risk=0.1, risk_ratio=1.6, allocation=3).gives(
        {"n_exposed/value": 429}
    ),
    case("plan.cohort", power=0.9, method="fleiss-corrected", baseline_risk=0.1, risk_ratio=1.6, allocation=3).gives(
        {"n_exposed/value": 451}
    ),
    case("plan.cohort", power=0.9, method="kelsey", baseline_risk=0.1, risk_ratio=1.6, allocation=3).gives(
        {"n_exposed/value": 397}
    ),
    case("plan.cohort", power=0.9, method="unpooled", baseline_risk=0.1, risk_ratio=1.6, allocation=3).gives(
        {"n_exposed/value": 480}
    ),
    case("plan.cohort", n_exposed=400, baseline_risk=0.1, risk_ratio=1.6, allocation=3).gives(
        {"power/value": 0.880780346}
    ),
    case("plan.survival", hazard_ratio=1.6, power=0.9, allocation=3).gives({"events/value": 254}),
    case("plan.estimate_prevalence", prevalence=0.1, margin=0.02).gives({"n/value": 865}),
    case("plan.estimate_mean", sd=15, margin=3).gives({"n/value": 97}),
    # R's power.t.test and power.prop.test
    case("plan.compare_means", sd=2, difference=1, n_exposed=20).gives({"power/value": 0.337708366}),
    case("plan.compare_means", sd=2, power=0.9, n_exposed=20).gives({"difference/value": 2.10398625}),
    case("plan.cohort", baseline_risk=0.1, n_exposed=500).gives({"risk_ratio/value": 1.59466681}),
    case("plan.cohort", baseline_risk=0.1, risk_ratio=1.5, n_exposed=500).gives({"power/value": 0.667030629}),
    # By hand
    case("plan.cohort", baseline_risk=0.01, risk_ratio=2, dropout=0.1, allocation=1).gives({"n_total/value": 2 * 2577}),
    case("plan.survival", hazard_ratio=0.5, event_probability=0.3, dropout=0.2).gives(
        {"events/value": 66, "n_total/value": 275}
    ),
    case("plan.estimate_prevalence", prevalence=0.5, margin=0.05, population=1000).gives({"n/value": 278}),
    case("plan.estimate_prevalence", prevalence=0.5, margin=0.05, design_effect=2).gives({"n/value": 769}),
    case("plan.estimate_mean", sd=15, n=100).gives({"margin/value": 2.939946}),
]

PLANS = {
    **{
        f"cohort {name}": (plan.cohort, "risk_ratio", "n_exposed", {"baseline_risk": 0.2, "method": name})
        for name in FORMULAS
    },
    "case_control": (plan.case_control, "odds_ratio", "n_cases", {"controls_exposed": 0.05}),
    "means": (plan.compare_means, "difference", "n_exposed", {"sd": 9}),
    "survival": (plan.survival, "hazard_ratio", "events", {}),
}


@pytest.mark.parametrize("example", EXAMPLES, ids=repr)
def test_examples(example):
    example.check()


@pytest.mark.parametrize("name", PLANS)
@given(
    effect=st.floats(0.3, 0.95) | st.floats(1.05, 2.5),
    power=st.floats(0.5, 0.99),
    options=st.fixed_dictionaries(
        {
            "allocation": st.sampled_from([0.5, 1, 3]),
            "dropout": st.sampled_from([0, 0.1, 0.35]),
            "level": st.sampled_from([0.9, 0.99]),
        }
    ),
)
def test_size_power_and_effect_invert_each_other(name, effect, power, options):
    function, effect_key, size_key, assumed = PLANS[name]
    fixed = assumed | options
    size = function(**{effect_key: effect}, power=power, **fixed)[size_key].value
    reached, short = (function(**{effect_key: effect, size_key: n}, **fixed)["power"].value for n in (size, size - 1))
    assert short < power <= reached
    direction = "lower" if effect < 1 and name != "means" else "higher"
    assert function(**{size_key: size}, power=reached, direction=direction, **fixed)[effect_key].value == pytest.approx(
        effect
    )


def test_simulation_confirms_the_planned_power():
    rng, runs = np.random.default_rng(6), 20_000
    sizes = plan.cohort(baseline_risk=0.1, risk_ratio=1.6, allocation=3, power=0.9)
    n1, n0 = int(sizes["n_exposed"].value), int(sizes["n_unexposed"].value)
    p = fourfold.independence_test(rng.binomial(n1, 0.16, runs), n1, rng.binomial(n0, 0.1, runs), n0).p
    assert np.mean(p < 0.05) == pytest.approx(0.9, abs=0.01)

    n = int(plan.case_control(controls_exposed=0.2, odds_ratio=2)["n_cases"].value)
    p = fourfold.independence_test(rng.binomial(n, 1 / 3, runs), n, rng.binomial(n, 0.2, runs), n).p
    assert np.mean(p < 0.05) == pytest.approx(0.8, abs=0.015)

    n = int(plan.compare_means(sd=2, difference=1)["n_exposed"].value)
    assert np.mean(ttest_ind(rng.normal(1, 2, (n, runs)), rng.normal(0, 2, (n, runs))).pvalue < 0.05) == pytest.approx(
        0.8, abs=0.01
    )

    events, exposed = int(plan.survival(hazard_ratio=1.5)["events"].value), np.arange(600) % 2 == 0
    times = rng.exponential(np.where(exposed, 1 / 1.5, 1), (1500, 600))
    stops = np.sort(times)[:, events - 1]
    p = [
        log_rank(FollowUp(np.minimum(time, stop), time <= stop), exposed)[0].p
        for time, stop in zip(times, stops, strict=True)
    ]
    assert np.mean(np.array(p) < 0.05) == pytest.approx(0.8, abs=0.03)


def test_the_report_has_other_methods_allocations_and_a_protocol_sentence():
    report = words(plan.cohort(baseline_risk=0.01, risk_ratio=2))
    assert "the unpooled normal formula, 2,316" in report
    assert "80% 91% 94% 95%" in report
    protocol = report.partition("For the protocol")[2].replace(" >", "")
    assert protocol.endswith("significance level of 5%, by Fleiss's formula, with no allowance for loss to follow-up.")


def test_lists_give_a_grid():
    result = plan.case_control(controls_exposed=[0.05, 0.1], odds_ratio=np.array([2.0, 3.0]), method="unpooled")
    assert list(result.parts) == ["0.05, 2", "0.05, 3", "0.1, 2", "0.1, 3"]
    assert "5% 513 174" in words(result)
    assert "2,319 4,638" in words(plan.cohort(baseline_risk=0.01, risk_ratio=[2, 3]))


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (plan.cohort, {"baseline_risk": 0.1, "risk_ratio": 1}, "no effect"),
        (plan.cohort, {"baseline_risk": 0.6, "risk_ratio": [1.5, 2]}, "With risk_ratio.*above 1"),
        (plan.cohort, {"baseline_risk": 0.9, "n_exposed": 10}, "unreachable"),
        (plan.cohort, {"baseline_risk": 0.1, "risk_ratio": 2, "n_exposed": 99, "power": 0.8}, "Leave one out"),
        (plan.cohort, {"baseline_risk": 0.1, "risk_ratio": 2, "power": 1}, "power"),
        (plan.cohort, {"baseline_risk": 0.1, "risk_ratio": 1 + 1e-9}, "10\\^13"),
        (
            plan.cohort,
            {"baseline_risk": np.linspace(0.1, 0.2, 40), "risk_ratio": np.linspace(2, 3, 40)},
            "1,600 combinations",
        ),
        (plan.compare_means, {"sd": 1, "difference": 0}, "no effect"),
        (plan.survival, {"hazard_ratio": 2, "dropout": 1}, "nobody"),
        (plan.estimate_prevalence, {"prevalence": 0.1, "n": 500, "population": 100}, "population"),
    ],
)
def test_an_impossible_plan_is_refused(function, arguments, message):
    with pytest.raises(InputError, match=message):
        function(**arguments)
