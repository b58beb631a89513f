"""Absolute effects, benefit against harm, impact and effect sizes."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import nct
from support import case, codes, groups, patients, triple, words

import fourfold
from fourfold import InputError, absolute_effect, analyze, auc, benefit_harm, compare_means, convert, impact, trial

# Worked examples from epidemiology teaching, and the defining formulas.
EXAMPLES = [
    case("absolute_effect", baseline_risk=0.57, relative_risk_reduction=0.7).gives(
        {"absolute_risk_reduction/value": "0.40", "nnt/value": "2.5"}
    ),
    case("trial", treated=(3, 209), control=(26, 206), cost=60).gives({"cost_per_event/value": 536.387043}),
    case(
        "benefit_harm",
        benefit_treated=(12, 229),
        benefit_control=(90, 226),
        harm_treated=(44, 223),
        harm_control=(4, 223),
    ).gives(
        {
            "harms_per_benefit/value": "0.52",
            "benefits_per_harm/value": "1.93",
            "nnt/value": "3",
            "nnh/value": "6",
            "net_benefit/value": 0.166456144,
        }
    ),
    case(
        "benefit_harm",
        benefit_treated=(3, 209),
        benefit_control=(26, 206),
        harm_treated=(27, 494),
        harm_control=(12, 461),
    ).gives({"harms_per_benefit/value": "0.256", "benefits_per_harm/value": "4"}),
    case("compare_means", exposed=(1.12, 0.11, 110), unexposed=(0.98, 0.12, 100)).gives(
        {"mean_difference/value": "0.14", "glass_delta/value": "1.17", "cohens_d/value": "1.219"}
    ),
    case("compare_means", exposed=(100, 17, 110), unexposed=(110, 15, 100)).gives(
        {"mean_difference/value": -10.0, "glass_delta/value": "-0.67", "cohens_d/value": "-0.622"}
    ),
    case("auc", cases=[0.8, 0.2, 0.5, 0.3], controls=[0.3, 0.2, 0.5]).gives(
        {"auc/value": 0.625, "concordant/value": 6, "discordant/value": 3, "tied/value": 3}
    ),
    case("convert", cohens_w=0.1).gives({"odds_ratio/value": "1.49"}),
    case("convert", cohens_w=0.3).gives({"odds_ratio/value": "3.45"}),
    case("convert", cohens_w=0.5).gives({"odds_ratio/value": 9.0}),
    case("absolute_effect", baseline_risk=0.1, odds_ratio=1.6).gives({"risk_treated/value": 0.150943396}),
    case("absolute_effect", baseline_risk=0.1, hazard_ratio=1.6).gives({"risk_treated/value": 0.155133646}),
    case("convert", odds_ratio=1.6, baseline_risk=0.1).gives(
        {"risk_ratio/value": 1.50943396, "cohens_d/value": 0.259126582}
    ),
    case("impact", ratio=4, exposure_prevalence=0.1, target_prevalence=0.05).gives(
        {"population_attributable_fraction/value": 0.230769231, "impact_fraction/value": 0.115384615}
    ),
    case("impact", ratio=4, cases_exposed=0.6).gives({"population_attributable_fraction/value": 0.45}),
]
HIP = {"benefit_treated": (12, 229), "benefit_control": (90, 226), "harm_treated": (44, 223), "harm_control": (4, 223)}


@pytest.mark.parametrize("example", EXAMPLES, ids=repr)
def test_examples(example):
    example.check()


def test_an_interval_is_carried_to_a_known_baseline():
    by_ratio = absolute_effect(baseline_risk=0.2, risk_ratio=0.75, interval=(0.6, 0.9))
    by_reduction = absolute_effect(baseline_risk=0.2, relative_risk_reduction=0.25, interval=(0.1, 0.4))
    for result in (by_ratio, by_reduction):
        assert triple(result["nnt"]) == pytest.approx((20, 12.5, 50))
    by_hazard = absolute_effect(baseline_risk=0.36, hazard_ratio=1, interval=(0.5, 2))
    assert triple(by_hazard["risk_treated"]) == pytest.approx((0.36, 0.2, 1 - 0.64**2))
    assert by_hazard["nnt"].through_infinity


def test_a_counted_baseline_follows_newcombe_and_bender():
    # Their closed form for the ratio of 1 - RR to 1/baseline.
    risk = fourfold.proportion(12, 80)
    y, y_low, y_high, w, w_low, w_high = 0.4, 0.2, 0.55, 1 / risk.value, 1 / risk.upper, 1 / risk.lower
    lower = (y * w - math.sqrt((y * w) ** 2 - y_low * w_high * (2 * y - y_low) * (2 * w - w_high))) / (
        w_high * (2 * w - w_high)
    )
    upper = (y * w + math.sqrt((y * w) ** 2 - y_high * w_low * (2 * y - y_high) * (2 * w - w_low))) / (
        w_low * (2 * w - w_low)
    )
    found = absolute_effect(baseline_risk=(12, 80), risk_ratio=0.6, interval=(0.45, 0.8))["absolute_risk_reduction"]
    assert triple(found) == pytest.approx((0.06, lower, upper))


@pytest.mark.parametrize("ratio", ["risk_ratio", "odds_ratio", "hazard_ratio"])
@given(counts=groups(10**6), upper=st.sampled_from([0.8, 0.999, 1.001, 1.5]))
def test_a_counted_baseline_only_widens_and_keeps_the_verdict(ratio, counts, upper):
    effect = {ratio: 0.6, "interval": (0.3, upper)}
    counted = absolute_effect(baseline_risk=counts, **effect)
    assert "nan" not in str(counted)
    if 0 < counts[0] < counts[1]:
        wide, narrow = (
            counted["risk_difference"],
            absolute_effect(baseline_risk=counts[0] / counts[1], **effect)["risk_difference"],
        )
        assert wide.lower <= narrow.lower + 1e-12
        assert wide.upper >= narrow.upper - 1e-12
        assert counted["nnt"].through_infinity == (upper > 1)


def test_several_baselines():
    result = absolute_effect(baseline_risk=[0.01, 0.4], risk_ratio=0.75, follow_up="5 years")
    assert {label: part["nnt"].value for label, part in result.parts.items()} == pytest.approx({"0.01": 400, "0.4": 10})
    assert "over 5 years is 400 at a baseline risk of 1%" in words(result)


def test_a_limit_past_certainty_is_capped_and_noted():
    result = absolute_effect(baseline_risk=0.5, risk_ratio=1.5, interval=(1.1, 2.5))
    assert (result["risk_treated"].upper, result["risk_difference"].upper) == (1, 0.5)
    assert "limit_capped" in codes(result)


@pytest.mark.parametrize(
    ("treated", "phrase"),
    [(3, "each event prevented costs 536"), (24, "may do harm"), (60, "buys no benefit: one person is harmed")],
)
def test_cost_is_worded_for_the_direction(treated, phrase):
    assert phrase in words(trial(treated=(treated, 209), control=(26, 206), cost=60))


@given(st.tuples(*[groups(300)] * 4))
def test_harms_per_benefit_holds_the_ratios_that_mover_allows(counts):
    result = benefit_harm(**dict(zip(HIP, counts, strict=True)))
    benefit, harm = fourfold.risk_difference(*counts[1], *counts[0]), fourfold.risk_difference(*counts[2], *counts[3])
    found = result["harms_per_benefit"]
    assert found.through_infinity == result["nnt"].through_infinity
    for ratio in np.tan(np.linspace(-1.56, 1.56, 41) + 0.001):
        low, high = sorted((ratio * benefit.lower, ratio * benefit.upper))
        gap = harm.value - ratio * benefit.value
        allowed = -math.hypot(harm.upper - harm.value, ratio * benefit.value - low) <= gap
        allowed &= gap <= math.hypot(harm.value - harm.lower, high - ratio * benefit.value)
        sides = (ratio >= found.lower, ratio <= found.upper)
        assert allowed == (any(sides) if found.through_infinity else all(sides))
    assert "nan" not in str(result)


def test_at_the_break_even_risk_the_net_benefit_is_zero():
    result = benefit_harm(**HIP, harm_weight=0.5)
    even, reduction = result["break_even_risk"], 1 - (12 / 229) / (90 / 226)
    assert even.value * reduction == pytest.approx(0.5 * 40 / 223)
    assert even.lower < even.value < even.upper
    assert result["net_benefit"].value == pytest.approx(90 / 226 - 12 / 229 - 20 / 223)
    assert "independent" in words(result)
    assert benefit_harm(**HIP | {"benefit_treated": (85, 229)})["break_even_risk"].upper == math.inf


def test_impact_limits_and_formulas_agree():
    levin = impact(ratio=4, interval=(2, 6), exposure_prevalence=0.1, target_prevalence=0.05)
    assert triple(levin["impact_fraction"]) == pytest.approx((0.15 / 1.3, 0.05 / 1.1, 0.25 / 1.5))
    miettinen = impact(ratio=4, cases_exposed=0.4 / 1.3, target_prevalence=0.05)
    assert [miettinen[key].value for key in levin] == pytest.approx([levin[key].value for key in levin])
    assert impact(ratio=0.2, exposure_prevalence=0.5)["population_prevented_fraction"].value == pytest.approx(0.4)
    assert math.isnan(impact(ratio=2)["population_attributable_fraction"].value)


def test_measurements_against_r():
    """R 4.2, effectsize 0.8 and pROC 1.18."""
    means = analyze(patients(), design="means", outcome="age", exposure="exposed")
    assert triple(means["mean_difference"])[1:] == pytest.approx((1.28182339, 7.8181721))
    assert means.tests["association"].p == pytest.approx(0.00653263399)
    assert triple(means["hedges_g"]) == pytest.approx((0.3204449448, 0.0915179309, 0.5488409883), rel=1e-5)
    assert triple(means["glass_delta"]) == pytest.approx((0.3325422993, 0.0915813854, 0.5725233312), rel=1e-5)
    area = analyze(patients(), design="auc", outcome="ill", exposure="age")["auc"]
    assert triple(area) == pytest.approx((0.634644444, 0.571681539, 0.69760735))
    pearson = analyze(patients(), design="correlation", outcome="age", exposure="time")
    assert triple(pearson["correlation"]) == pytest.approx((-0.0943367391, -0.205383513, 0.0191082289))
    spearman = fourfold.correlation(x=patients().age, y=patients().time, method="spearman")
    assert (spearman["correlation"].value, spearman.tests["association"].p) == pytest.approx(
        (-0.110405531, 0.0561151816)
    )


@given(st.floats(-20, 20), st.integers(2, 5000), st.integers(2, 5000), st.sampled_from([0.5, 0.95, 0.9999]))
def test_the_limits_of_d_solve_the_noncentral_t(d, n1, n0, level):
    found, scale = (
        compare_means(exposed=(d, 1, n1), unexposed=(0, 1, n0), level=level)["cohens_d"],
        math.sqrt(1 / n1 + 1 / n0),
    )
    areas = nct.cdf(d / scale, n1 + n0 - 2, np.array([found.upper, found.lower]) / scale)
    assert areas == pytest.approx([(1 - level) / 2, (1 + level) / 2], rel=1e-5)


def test_huge_samples_meet_the_normal_limits():
    found = compare_means(exposed=(1, 1, 10**10), unexposed=(0, 1, 10**10))["cohens_d"]
    assert found.upper - 1 == pytest.approx(1.959964 * math.sqrt(2e-10 + 1 / 4e10), rel=1e-4)


scores = st.lists(st.sampled_from([-math.inf, 0.1 + 0.2, 0.3, 1e-320, 0, 7, math.inf]), min_size=1, max_size=12)


@given(scores, scores)
def test_auc_counts_every_pair(cases, controls):
    result = auc(cases=cases, controls=controls)
    assert result["concordant"].value == sum(a > b for a in cases for b in controls)
    assert result["tied"].value == sum(a == b for a in cases for b in controls)
    assert result["auc"].lower <= result["auc"].value <= result["auc"].upper
    assert result["auc"].lower < result["auc"].upper
    assert ("auc_below_half" in codes(result)) == (result["auc"].value < 0.5)


def test_missing_and_very_large_scores():
    assert auc(cases=[2**60 + 1], controls=[2**60])["auc"].value == 1
    assert "1 score with a missing value" in words(auc(cases=[1, None, 3], controls=[2, 0]))
    assert "1 pair with a missing value" in words(fourfold.correlation(x=[1, 2, 3, 4, None], y=[2, 1, 4, 3, 9]))


def test_conversions_come_back():
    start = convert(odds_ratio=2.5, baseline_risk=0.2)
    for key in start:
        assert convert(**{key: start[key].value}, baseline_risk=0.2)["odds_ratio"].value == pytest.approx(2.5)
    half = convert(cohens_d=0.5)
    assert (half["correlation"].value, half["auc"].value) == pytest.approx(
        (0.243, 0.638), abs=5e-4
    )  # Cohen's and Ruscio's tables
    assert "risk_ratio" not in half


@pytest.mark.parametrize(
    ("study", "arguments", "message"),
    [
        (absolute_effect, {"baseline_risk": 0.6, "risk_ratio": 2}, "above 100%"),
        (absolute_effect, {"baseline_risk": 0.1, "risk_ratio": 2, "odds_ratio": 2}, "Give one of"),
        (absolute_effect, {"baseline_risk": 0.1, "risk_ratio": 2, "interval": (3, 4)}, "does not hold"),
        (absolute_effect, {"baseline_risk": 0.1, "relative_risk_reduction": 25}, "For 25%, write the % sign too"),
        (impact, {"ratio": 2, "target_prevalence": 0.1}, "exposure_prevalence"),
        (compare_means, {"exposed": (1, -1, 9), "unexposed": (1, 1, 9)}, "negative"),
        (compare_means, {"exposed": (1, 1, 1), "unexposed": (1, 1, 9)}, "at least 2"),
        (fourfold.correlation, {"x": [1, 1, 1], "y": [1, 2, 3]}, "vary"),
        (fourfold.correlation, {"x": [1, 2, 3], "y": [1, 2]}, "in pairs"),
        (auc, {"cases": [], "controls": [1]}, "no scores"),
        (convert, {"risk_ratio": 2}, "baseline_risk"),
        (convert, {"auc": 1}, "below 1"),
    ],
)
def test_refusals(study, arguments, message):
    with pytest.raises(InputError, match=message):
        study(**arguments)


def test_a_counted_baseline_at_either_end():
    assert absolute_effect(baseline_risk=(0, 100), risk_ratio=0.5, interval=(0.3, 0.8))["risk_treated"].value == 0
    assert (
        absolute_effect(baseline_risk=(100, 100), hazard_ratio=0.5, interval=(0.3, 0.8))["risk_difference"].value == 0
    )


@pytest.mark.parametrize(("y", "p"), [([1, 2, 3], 1 / 3), ([1, 2, 3, 5, 4], 1 / 12)])
def test_spearmans_p_is_exact_for_few_pairs(y, p):
    assert fourfold.correlation(x=sorted(y), y=y, method="spearman").tests["association"].p == pytest.approx(p)


def test_an_uncertain_break_even_risk_is_not_stated_as_fact():
    result = benefit_harm(**dict(zip(HIP, [(20, 229), (25, 226), (5, 223), (4, 223)], strict=True)), harm_weight=20)
    assert "cannot say above what baseline risk" in words(result)


def test_decisions_take_the_textbook_family():
    hip = {
        "benefit_treated": (12, 229),
        "benefit_control": (90, 226),
        "harm_treated": (44, 223),
        "harm_control": (4, 223),
    }
    net = 90 / 226 - 12 / 229 - 40 / 223
    error = sum(x * (n - x) / n**3 for x, n in hip.values()) ** 0.5
    found = fourfold.benefit_harm(**hip, ci="wald", event_is="bad")["net_benefit"]
    assert found.lower == pytest.approx(net - 1.959964 * error)
    with pytest.raises(InputError, match="count those not cured"):
        fourfold.benefit_harm(**hip, event_is="good")
    halved = fourfold.absolute_effect(baseline_risk=(20, 100), risk_ratio=0.5, interval=(0.5, 0.5), ci="wald")
    assert halved["risk_treated"].upper == pytest.approx((0.2 + 1.959964 * 0.04) / 2)
