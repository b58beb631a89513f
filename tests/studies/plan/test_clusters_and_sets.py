"""Plans in clusters and in matched sets, against simulated studies; and the words and figures of all plans."""

import re

import numpy as np
import pytest
from scipy.stats import norm, ttest_ind

import fourfold
from fourfold import plan

STUDIES_SIMULATED = 6000


def clusters_of(result):
    return int(result["clusters_exposed"].value), int(result["clusters_unexposed"].value)


@pytest.mark.parametrize(("size", "icc", "people", "allocation"), [(12, 0.1, 384, 1), (50, 0.02, 250, 2)])
def test_the_power_for_means_in_clusters(size, icc, people, allocation):
    result = plan.compare_means(
        sd=10, difference=3, cluster_size=size, icc=icc, n_exposed=people, allocation=allocation
    )
    rng = np.random.default_rng(1)
    first, second = (
        rng.normal(0, 10 * np.sqrt(icc), (STUDIES_SIMULATED, count))
        + rng.normal(0, 10 * np.sqrt((1 - icc) / size), (STUDIES_SIMULATED, count))
        for count in clusters_of(result)
    )
    simulated = np.mean(ttest_ind(first + 3, second, axis=1).pvalue < 0.05)
    assert result["power"].value == pytest.approx(simulated, abs=0.02)


@pytest.mark.parametrize(
    ("size", "icc", "risk", "ratio", "people"), [(20, 0.05, 0.1, 2, 420), (100, 0.02, 0.4, 0.65, 600)]
)
def test_the_power_for_risks_in_clusters(size, icc, risk, ratio, people):
    result = plan.cohort(baseline_risk=risk, risk_ratio=ratio, cluster_size=size, icc=icc, n_exposed=people)
    rng, spread = np.random.default_rng(2), 1 / icc - 1
    first, second = (
        rng.binomial(size, rng.beta(share * spread, (1 - share) * spread, (STUDIES_SIMULATED, count)))
        for share, count in zip((risk * ratio, risk), clusters_of(result), strict=True)
    )
    simulated = np.mean(ttest_ind(first, second, axis=1).pvalue < 0.05)
    assert result["power"].value == pytest.approx(simulated, abs=0.025)


def simulated_sets(share, ratio, likeness, controls, cases):
    """The correlation and the power, when each set has its own chance of exposure and the same odds ratio."""
    rng, spread = np.random.default_rng(3), 1 / likeness - 1
    chance = rng.beta(share * spread, (1 - share) * spread, (STUDIES_SIMULATED, cases))
    case = rng.random(chance.shape) < ratio * chance / (1 - chance + ratio * chance)
    expected = (case + rng.binomial(controls, chance)) / (controls + 1)
    z = (case - expected).sum(axis=1) / np.sqrt((expected * (1 - expected)).sum(axis=1))
    correlation = np.cov(case.ravel(), chance.ravel())[0, 1] / (case.std() * np.sqrt(share * (1 - share)))
    return correlation, np.mean(np.abs(z) > norm.ppf(0.975))


@pytest.mark.parametrize(
    ("share", "ratio", "likeness", "controls", "cases", "is_doubted"),
    [
        (0.6, 3, 0.2, 1, 80, None),
        (0.1, 2, 1e-6, 2, 200, None),
        (0.6, 3, 0.2, 3, 50, False),
        (0.2, 0.5, 0.4, 4, 210, True),
    ],
)
def test_the_power_for_matched_sets(share, ratio, likeness, controls, cases, is_doubted):
    correlation, simulated = simulated_sets(share, ratio, likeness, controls, cases)
    result = plan.matched(
        controls_exposed=share, odds_ratio=ratio, correlation=max(correlation, 0), allocation=controls, n_cases=cases
    )
    note = next((each for each in result.notes if each.code == "power_overstated"), None)
    assert (note and note.caution) == is_doubted
    claimed = int(re.search(r"nearer (\d+)%", note.text)[1]) / 100 if note else result["power"].value
    assert claimed == pytest.approx(simulated, abs=0.025)


def test_uncorrelated_pairs_need_what_mcnemars_test_does():
    # Schlesselman's formula: the discordant pairs, over the chance that a pair is discordant.
    discordant = (norm.ppf(0.975) / 2 + norm.ppf(0.8) * np.sqrt(2 / 9)) ** 2 / (2 / 3 - 1 / 2) ** 2
    p1 = 0.6 / 1.3
    result = plan.matched(controls_exposed=0.3, odds_ratio=2)
    assert result["n_cases"].value == np.ceil(discordant / (p1 * 0.7 + 0.3 * (1 - p1)))
    found = plan.matched(controls_exposed=0.3, n_cases=result["n_cases"].value)
    assert found["odds_ratio"].value == pytest.approx(2, abs=0.01)


@pytest.mark.parametrize("size", [20, 7.5])
def test_a_size_is_the_fewest_whole_clusters_with_the_power(size):
    given = {"baseline_risk": 0.1, "risk_ratio": 2, "cluster_size": size, "icc": 0.05, "allocation": 2, "dropout": 0.1}
    result = plan.cohort(**given)
    first, second = clusters_of(result)
    assert (result["n_exposed"].value, second) == (int(first * size), 2 * first)
    assert result["design_effect"].value == pytest.approx(1 + (size - 1) * 0.05)
    enough, fewer = (plan.cohort(**given, n_exposed=int(count * size))["power"].value for count in (first, first - 1))
    assert fewer < 0.8 <= enough
    assert f"{first} and {second} clusters of {size} people. Clusters are allocated whole" in result.notes[-1].text


@pytest.mark.parametrize(
    ("function", "given", "said"),
    [
        (plan.cohort, {"baseline_risk": 0.1, "risk_ratio": 2, "icc": 0.1}, "needs both"),
        (plan.cohort, {"baseline_risk": 0.1, "risk_ratio": 2, "icc": 1.5, "cluster_size": 9}, "below 1"),
        (plan.compare_means, {"sd": 1, "difference": 1, "icc": 0.1, "cluster_size": 0}, "from 1"),
        (plan.compare_means, {"sd": 1, "n_exposed": 12, "icc": 0.1, "cluster_size": 30}, "not its clusters"),
        (plan.matched, {"controls_exposed": 0.3, "odds_ratio": 2, "allocation": 0.25}, "whole number"),
        (plan.matched, {"controls_exposed": 0.3, "odds_ratio": 2, "correlation": 1}, "below 1"),
        (plan.matched, {"controls_exposed": 0.3, "n_cases": 2}, "unreachable"),
    ],
)
def test_refusals(function, given, said):
    with pytest.raises(fourfold.InputError, match=said):
        function(**given)


def test_only_a_case_control_plan_doubts_a_larger_first_group():
    doubted = plan.case_control(controls_exposed=0.05, odds_ratio=2, allocation=0.25)
    assert doubted["n_cases"].value == 1367
    assert "For 4 controls to each case, give allocation=4." in doubted.notes[0].text
    others = (
        plan.case_control(controls_exposed=0.05, odds_ratio=2),
        plan.cohort(baseline_risk=0.1, risk_ratio=2, allocation=0.5),
    )
    assert not any(note.caution for result in others for note in result.notes)


def test_labels_go_with_their_own_groups():
    result = plan.cohort(
        baseline_risk=0.2, risk_ratio=0.5, n_exposed=100, allocation=2, treated_label="aspirin", control_label="placebo"
    )
    protocol = next(note.text for note in result.notes if note.code == "protocol")
    assert "100 people in the group “aspirin” and 200 people in the group “placebo”" in protocol
    assert "a risk of 20% in the group “placebo”" in protocol


@pytest.mark.parametrize("ratio", [0.5, 2])
def test_the_figures_have_the_sizes_and_powers_of_other_plans(ratio):
    given = {"controls_exposed": 0.2, "dropout": 0.1}
    result = plan.case_control(**given, odds_ratio=ratio)
    for effect, size in result.plot("size").axes[0].lines[0].get_xydata()[::13]:
        assert size == pytest.approx(plan.case_control(**given, odds_ratio=effect)["n_cases"].value, rel=0.002, abs=2.2)
    for controls, power in result.plot("allocation").axes[0].lines[0].get_xydata():
        other = plan.case_control(**given, odds_ratio=ratio, n_cases=result["n_cases"].value, allocation=controls)
        assert power == pytest.approx(other["power"].value)


def test_the_protocol_can_be_pasted_as_it_is():
    names = {"treated_label": "early walking", "control_label": "usual care"}
    result = plan.cohort(baseline_risk=0.3, risk_ratio=0.7, power=0.9, dropout=0.15, **names)
    protocol = result.notes[-1].text
    assert protocol.startswith("The study compares early walking with usual care. A study with 578 people in each")
    assert protocol.endswith("(491 people in each group before that allowance).")
    assert (
        "10% who do not take part" in plan.estimate_prevalence(prevalence=0.2, margin=0.05, dropout=0.1).notes[-1].text
    )


@pytest.mark.parametrize(
    ("typed", "said"),
    [("--risk-ratio 21%", "a ratio is not a percentage"), ("--risk-ratio 0.7 --level 0.05", "--level is")],
)
def test_a_likely_mistake_is_put_down_to_its_own_field(command, typed, said):
    assert said in command(f"plan cohort --baseline-risk 30% {typed}").err
