"""Limits for thin data. Values are R 4.2's (clubSandwich 0.5, sandwich 3.0, survey 4.1, brglm2 0.9), or by hand."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats
from support import codes, patients, triple, words

from fourfold import InputError, analyze, cohort, risk_factors

ROWS = np.arange(300)
PATIENTS = patients().assign(
    ward=lambda f: np.where(f.exposed, np.sqrt(ROWS).astype(int) % 4, 4 + np.sqrt(ROWS).astype(int) % 5),
    w=1 + (ROWS % 10) ** 2,
)
ASKED = {"outcome": "ill", "exposure": "exposed"}
FRACTION = "population_attributable_fraction"


def people(x1, n1, x0, n0):
    """With a column that is unrelated to anything."""
    frame = pd.DataFrame({"exposed": [1] * n1 + [0] * n0, "ill": np.r_[np.arange(n1) < x1, np.arange(n0) < x0] * 1})
    return frame.assign(noise=np.sin(7 * frame.index), time=1.0, ward=frame.index % 20)


def cr2_by_definition(frame):
    """Bell and McCaffrey's variance, and Imbens and Kolesár's degrees of freedom, from whole matrices."""
    x = np.c_[np.ones(len(frame)), frame.exposed, frame.age]
    fit = optimize.root(lambda b: x.T @ (frame.ill - special.expit(x @ b)), np.zeros(3), tol=1e-13).x
    risk = special.expit(x @ fit)
    root = np.sqrt(risk * (1 - risk))
    z = x * root[:, None]
    bread = np.linalg.inv(z.T @ z)
    residual_maker = np.eye(len(z)) - z @ bread @ z.T
    members = (frame.ward.to_numpy() == np.unique(frame.ward)[:, None]) * 1.0
    sizes, directions = np.linalg.eigh(residual_maker * (members.T @ members))
    loadings = members * ((directions / np.sqrt(sizes)) @ directions.T @ z @ bread[1])
    residuals = frame.ill.to_numpy() - risk
    between = max(np.sum((members @ residuals) ** 2 - members @ root**2) / np.sum((members @ root**2) ** 2), 0)
    working = np.eye(len(z)) + between * np.outer(root, root) * (members.T @ members)
    omega = loadings @ residual_maker @ working @ residual_maker @ loadings.T
    error = np.linalg.norm(loadings @ (residuals / root))
    return fit[1], error, np.trace(omega) ** 2 / np.sum(omega**2)


def test_few_clusters_get_cr2_and_satterthwaite():
    assert np.divide(*cr2_by_definition(PATIENTS)[:2]) == pytest.approx(
        5.114, rel=0.003
    )  # clubSandwich, by another root
    clumped = PATIENTS.assign(ill=lambda f: np.where(f.ward.isin([1, 6]) & (f.age < 60), 0, f.ill))
    value, error, df = cr2_by_definition(clumped)
    result = analyze(clumped, design="case-control", **ASKED, adjust="age", cluster="ward")
    reach = stats.t.ppf(0.975, df) * error
    assert triple(result["odds_ratio"]) == pytest.approx(np.exp([value, value - reach, value + reach]))
    assert result.tests["association"].p == pytest.approx(2 * stats.t.sf(abs(value / error), df))
    assert (result["odds_ratio"].method, "small_sample" in codes(result)) == ("cr2", True)


def test_corrected_limits_are_no_narrower_than_those_of_independent_people():
    found = analyze(PATIENTS, design="case-control", **ASKED, adjust="age", cluster="ward")["odds_ratio"]
    assert triple(found) == pytest.approx(np.exp(0.98922842327 + np.array([0, -1, 1]) * 1.959964 * 0.246837459319))


def test_unequal_weights_get_hc3():
    result = analyze(PATIENTS[:60], design="case-control", **ASKED, adjust="age", sampling_weight="w")
    assert np.sqrt(result.tests["association"].statistic) == pytest.approx(0.3352183267)


def test_a_surveys_share_gets_korn_and_graubards_limits():
    result = analyze(PATIENTS, design="cross-sectional", outcome="ill", cluster="ward", sampling_weight="w")
    assert triple(result["prevalence"]) == pytest.approx((0.4763841808, 0.3038216256, 0.6531732078))


@pytest.mark.parametrize(
    "options",
    [
        {"design": "cohort", "adjust": ["age", "site"]},
        {"design": "cohort", "strata": "site"},
        {"design": "cohort", "cluster": "id"},
        {"design": "survival", "time": "time", "at": 10},
    ],
)
def test_ample_data_keep_the_usual_limits_and_no_choice_moves_an_estimate(options):
    frame = PATIENTS.assign(id=ROWS // 2)
    auto, always, never = (
        analyze(frame, **ASKED, **options, small_sample=each) for each in ("auto", "always", "never")
    )
    assert auto.to_dict() == never.to_dict()
    assert ["small_sample" in codes(each) for each in (auto, always)] == [False, True]
    assert [always[key].value for key in never] == pytest.approx([never[key].value for key in never])
    assert always["risk_difference"].lower != never["risk_difference"].lower
    assert triple(always["risk_difference"]) == pytest.approx(triple(never["risk_difference"]), abs=0.012)


def test_an_empty_cell_has_the_limit_at_which_it_would_be_that_rare():
    """All 9 events are in 60 of the 100 units of time, which has the chance (60 / (60 + 40 RR))^9."""
    result = analyze(
        people(0, 40, 9, 60).assign(half=lambda f: f.index % 2),
        design="person-time",
        time="time",
        **ASKED,
        adjust="half",
    )
    assert triple(result["rate_ratio"]) == pytest.approx((0, 0, (0.05 ** (-1 / 9) - 1) * 60 / 40))
    assert result.tests["association"].p == pytest.approx(0.6**9)
    assert result["rate_difference"].upper < 0


def test_an_empty_cell_in_matched_pairs():
    """Six pairs in which only the case was exposed, which has the chance (OR / (1 + OR))^6."""
    frame = pd.DataFrame({"ill": [1, 0] * 9, "exposed": [1, 0] * 6 + [1, 1, 0, 0, 0, 0], "set": np.arange(18) // 2})
    part = risk_factors(frame, design="matched", outcome="ill", factors=["exposed"], pair="set").parts["exposed"]
    assert triple(part["odds_ratio"]) == pytest.approx((np.inf, 1 / (0.05 ** (-1 / 6) - 1), np.inf))
    assert part.tests["association"].p == pytest.approx(0.5**6)


DESIGNS = [
    {"design": "case-control"},
    {"design": "cohort"},
    {"design": "cohort", "cluster": "ward"},
    {"design": "person-time", "time": "time"},
    {"design": "survival", "time": "time"},
]


@pytest.mark.parametrize("options", DESIGNS, ids=str)
@pytest.mark.parametrize(("table", "way"), [((22, 40, 0, 60), "higher"), ((0, 60, 22, 40), "lower")])
def test_an_empty_cell_shows_its_association(options, table, way):
    table_of_factors = risk_factors(people(*table), outcome="ill", factors=["exposed", "noise"], **options)
    assert f"{way} with “exposed”" in words(table_of_factors)
    alone = analyze(people(*table), **ASKED, adjust="noise", **options)
    assert f"was {'more' if way == 'higher' else 'less'} common among people with “exposed”" in words(alone)
    assert "This is statistically significant" in words(alone)


@pytest.mark.parametrize("options", DESIGNS, ids=str)
@pytest.mark.parametrize("table", [(1, 1, 16, 60), (2, 2, 3, 100), (0, 2, 45, 60)])
def test_nothing_is_concluded_from_two_people(options, table):
    assert "No factor is clearly" in words(risk_factors(people(*table), outcome="ill", factors=["exposed"], **options))
    assert "associated with" not in words(analyze(people(*table), **ASKED, adjust="noise", **options))


def test_one_cluster_gives_its_group_no_limits():
    frame = people(8, 10, 67, 300).assign(ward=lambda f: np.where(f.exposed, 99, f.ward))
    result = analyze(frame, design="cohort", **ASKED, cluster="ward")
    assert np.isnan([result["risk_ratio"].lower, result["risk_exposed"].lower, result.tests["association"].p]).all()
    assert "that group has no limits" in words(result)
    assert "statistically significant" not in words(result)


@pytest.mark.parametrize("event_is", ["bad", "good"])
def test_adjusting_for_noise_does_not_make_a_treatment_non_inferior(event_is):
    frame = people(2, 40, 6, 80) if event_is == "bad" else people(38, 40, 74, 80)
    asked = {"design": "trial", **ASKED, "adjust": "noise", "event_is": event_is}
    result = analyze(frame, **asked, difference_margin=0.07)
    assert result.verdict == "inconclusive"
    assert analyze(frame, **asked, difference_margin=0.07, small_sample="never").verdict == "non-inferior"
    worst = result["risk_difference"].upper if event_is == "bad" else -result["risk_difference"].lower
    assert analyze(frame, **asked, difference_margin=worst).tests["noninferiority"].p == pytest.approx(0.025)


@pytest.mark.parametrize("table", [(7, 12, 20, 90), (1, 14, 30, 70), (3, 9, 30, 70)])
def test_the_p_value_is_the_level_at_which_both_intervals_reach_no_effect(table):
    asked = {"design": "cohort", **ASKED, "adjust": "noise"}
    p = analyze(people(*table), **asked).tests["ratio"].p
    result = analyze(people(*table), **asked, level=1 - p)
    assert min(abs(np.log(triple(result["risk_ratio"])[1:]))) == pytest.approx(0, abs=1e-6)
    assert min(np.abs(triple(result["risk_difference"])[1:])) == pytest.approx(0, abs=1e-6)


def test_a_report_prints_the_p_of_its_leading_interval_alone():
    result = analyze(PATIENTS[:150], design="cohort", **ASKED, adjust="age")
    own, other = (f"{result.tests[key].p:.2g}" for key in ("ratio", "association"))
    assert (words(result).count(own), words(result).count(other)) == (3, 0)


def test_sparse_strata_are_pooled_by_score_unless_a_pooling_is_named():
    groups = {"exposed": [(1, 4), (0, 4), (2, 4)], "unexposed": [(1, 16), (2, 16), (3, 16)]}
    assert triple(cohort(**groups)["risk_difference"]) == triple(cohort(**groups, pooling="score")["risk_difference"])
    assert "small_sample" in codes(cohort(**groups))
    for usual in ({"pooling": "mantel-haenszel"}, {"ci": "wald"}, {"small_sample": "never"}):
        assert cohort(**groups, **usual)["risk_difference"].method != "score"


@pytest.mark.parametrize(
    "options",
    [{"design": "cohort", "robust": True}, {"design": "cohort", "sampling_weight": "w"}, {"design": "case-control"}],
)
def test_rows_of_counts_are_their_people(options):
    frame = PATIENTS.assign(w=1 + PATIENTS.exposed, old=PATIENTS.age > 55)
    counts = frame.groupby(["dose", "old", "w"]).ill.agg(["sum", "size"]).reset_index()
    asked = {"exposure": "dose", "reference": 0, "adjust": "old", **options}
    found, wanted = analyze(counts, events="sum", total="size", **asked), analyze(frame, outcome="ill", **asked)
    assert triple(found[FRACTION]) == pytest.approx(triple(wanted[FRACTION]))
    assert triple(found.parts["1"]["odds_ratio"]) == pytest.approx(triple(wanted.parts["1"]["odds_ratio"]))


@pytest.mark.parametrize(("good", "times"), [([], 2), (["again"], 0)])
def test_a_net_benefit_allows_for_outcomes_that_go_together(good, times):
    """Two copies of one outcome weigh twice one; or, if one is good, cancel with no doubt left but the limits' skew."""
    frame = PATIENTS.assign(again=PATIENTS.ill)
    result = analyze(frame, design="trial", outcome=["ill", "again"], exposure="exposed", weights={"ill": 1}, good=good)
    gain = -np.array(triple(result.parts["ill"]["risk_difference"]))[[0, 2, 1]]
    assert triple(result["net_benefit"]) == pytest.approx(times * gain, abs=1e-9 if times else 0.01)


def test_the_crude_hazard_ratio_has_no_strata():
    timed = {"design": "survival", "outcome": "ill", "time": "time"}
    crude = risk_factors(PATIENTS, factors=["exposed"], strata="site", **timed).parts["exposed"].crude
    assert crude["hazard_ratio"].value == pytest.approx(
        analyze(PATIENTS, exposure="exposed", **timed)["hazard_ratio"].value
    )


def test_a_small_group_with_no_events_has_an_uncertain_mean_time():
    frame = people(0, 6, 40, 200).assign(time=lambda f: np.where(f.ill, 1 + f.index % 9, 12))
    result = analyze(frame, design="survival", **ASKED, time="time", at=10)
    assert result["restricted_mean_difference"].lower < 0 < result["restricted_mean_difference"].value


def test_a_first_entrant_who_dies_alone_is_cautioned():
    frame = people(4, 12, 4, 12).assign(entry=lambda f: 2.0 * (f.index > 0), time=lambda f: 1 + 3 * f.index)
    assert "few_at_entry" in codes(analyze(frame, design="survival", **ASKED, time="time", entry="entry"))


def test_follow_up_that_is_split_into_rows_is_not_more_people():
    whole = PATIENTS.assign(id=ROWS, entry=0.0)
    long = whole[whole.time > 5]
    split = pd.concat([whole[whole.time <= 5], long.assign(time=5, ill=0), long.assign(entry=5.0)])
    asked = {"design": "survival", **ASKED, "time": "time", "entry": "entry", "cluster": "id"}
    assert words(analyze(split, **asked)).partition(" - ")[0] == words(analyze(whole, **asked)).partition(" - ")[0]


@pytest.mark.parametrize("options", DESIGNS, ids=str)
def test_empty_cells_and_subgroups_do_not_block_the_test_of_interaction(options):
    parts = {"a": people(20, 30, 0, 30), "b": people(0, 30, 20, 30), "c": people(0, 5, 0, 5), "d": people(2, 4, 0, 0)}
    frame = pd.concat([each.assign(group=name) for name, each in parts.items()])
    result = analyze(frame, **ASKED, modifier="group", **options)
    assert result.tests["interaction"].p < 0.001
    assert 'The subgroup "d" of "group" has no estimate of its own. Everyone in it has the same' in words(result)
    alike = pd.concat([parts["a"].assign(group="a"), people(10, 30, 1, 30).assign(group="b")])
    assert analyze(alike, **ASKED, modifier="group", **options).tests["interaction"].p > 0.05


def test_collinearity_names_its_cause():
    frame = PATIENTS.assign(shift=lambda f: np.where(f.site == "C", "none", np.where(ROWS % 2, "day", "night")))
    with pytest.raises(InputError, match='"shift = none" is collinear: it follows from "site"'):
        analyze(frame, design="cohort", **ASKED, adjust=["site", "age", "shift"])


def penalised(coefficients, frame):
    x = np.c_[np.ones(len(frame)), frame.exposed, frame.age / 50 - 1]
    risk = special.expit(x @ coefficients)
    return stats.bernoulli.logpmf(frame.ill, risk).sum() + np.linalg.slogdet(x.T * risk * (1 - risk) @ x)[1] / 2


@pytest.mark.parametrize("design", ["case-control", "cohort"])
@pytest.mark.parametrize("is_separated", [False, True])
def test_firths_limits_are_where_the_penalised_likelihood_has_fallen(design, is_separated):
    frame = PATIENTS[:40].assign(ill=lambda f: f.ill * f.exposed if is_separated else f.ill)
    result = analyze(frame, design=design, **ASKED, adjust="age", firth=True)
    part = risk_factors(frame, design=design, outcome="ill", factors=["exposed", "age"], firth=True).parts["exposed"]
    assert triple(part["odds_ratio"]) == pytest.approx(triple(result["odds_ratio"]))
    assert is_separated or result["odds_ratio"].value == pytest.approx(2.8308822)  # brglm2

    def profile(ratio):
        return -optimize.minimize(lambda b: -penalised([b[0], np.log(ratio), b[1]], frame), [-1, 0]).fun

    top, lower, upper = map(profile, triple(result["odds_ratio"]))
    assert [2 * (top - lower), 2 * (top - upper)] == pytest.approx([3.841459] * 2, rel=1e-5)
    assert part.tests["association"].statistic == pytest.approx(2 * (top - profile(1)), rel=1e-5)
