"""Means, paired means and scores from a file, against SciPy, and R 4.2 with survey 4.1 and pROC 1.18."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import codes, patients, triple, words

from fourfold import InputError, analyze, auc, occurrence

ROWS = np.arange(300)
PATIENTS = patients().assign(w=1 + ROWS % 4, ward=ROWS % 30, zone=ROWS % 2, age=lambda f: f.age.where(ROWS % 17 != 0))
KNOWN = PATIENTS.dropna()
SURVEY = {"sampling_weight": "w", "cluster": "ward", "sampling_strata": "zone"}


def means(data=PATIENTS, **options):
    return analyze(data, **{"design": "means", "outcome": "age", **options})


def t_limits(values):
    return values.mean(), *stats.ttest_1samp(values, 0).confidence_interval()


def test_one_mean():
    found = means(by="site")
    assert triple(found["mean"]) == pytest.approx(t_limits(KNOWN.age))
    assert triple(found.parts["B"]["mean"]) == pytest.approx(t_limits(KNOWN.age[KNOWN.site == "B"]))
    assert triple(means(**SURVEY)["mean"]) == pytest.approx((54.25318246, 52.45929748, 56.04706744))


def test_the_ranks_beside_two_means():
    found = means(exposure="exposed")
    wanted = stats.mannwhitneyu(KNOWN.age[KNOWN.exposed == 1], KNOWN.age[KNOWN.exposed == 0])
    assert found.tests["rank"].p == pytest.approx(wanted.pvalue)
    assert triple(found["auc"]) == pytest.approx((0.6082988188, 0.5415643427, 0.6750332950))


def test_several_levels_show_every_mean():
    found = means(exposure="site", reference="B")
    groups = dict(list(KNOWN.groupby("site").age))
    assert found.tests["association"].p == pytest.approx(0.8950521208)
    assert found.tests["rank"].p == pytest.approx(stats.kruskal(*groups.values()).pvalue)
    assert [name for name, each in groups.items() if f"{name} {each.size} {each.mean():.1f}" not in words(found)] == []
    assert "leave open whether mean age differs" in words(found)


def test_adjusted_means():
    levels = means(outcome="time", exposure="site", reference="A", adjust="age")
    assert levels.tests["association"].p == pytest.approx(0.00098446, rel=1e-4)
    assert "Mean time differs among the groups" in words(levels)
    trend = means(outcome="time", exposure="dose", reference=0, adjust="age")
    assert (trend.tests["trend"].p, "falling trend" in words(trend)) == (pytest.approx(1.429083712e-06), True)
    subgroups = means(outcome="time", exposure="exposed", adjust="age", modifier="site")
    assert subgroups.tests["interaction"].p == pytest.approx(0.74399, rel=1e-4)
    crude = means(KNOWN, outcome="time", exposure="exposed")
    assert triple(subgroups.crude["mean_difference"]) == pytest.approx(triple(crude["mean_difference"]))


def test_a_surveys_difference():
    asked = {**SURVEY, "small_sample": "never"}
    assert triple(means(exposure="ill", **asked)["mean_difference"]) == pytest.approx(
        (5.962409507, 1.891395183, 10.033423832)
    )
    adjusted = means(outcome="time", exposure="exposed", adjust="age", **asked)
    assert triple(adjusted["mean_difference"]) == pytest.approx((-4.425059077, -6.413758981, -2.436359174))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"exposure": "exposed"},
        {"exposure": "exposed", "adjust": "time"},
        {"exposure": "site", "reference": "A"},
        {"exposure": "time", "design": "paired-means"},
        {"exposure": ["age", "dose"], "outcome": "ill", "design": "auc"},
    ],
)
def test_rows_of_counts_are_their_people(options):
    people = PATIENTS.loc[PATIENTS.index.repeat(PATIENTS.w)]
    counted, listed = (each.to_frame() for each in (means(weight="w", **options), means(people, **options)))
    pd.testing.assert_frame_equal(counted, listed, rtol=1e-7)


HEIGHTS = pd.DataFrame({"age": stats.norm.ppf((np.arange(40) + 0.5) / 40, 170, 8).round(), "arm": [0, 1] * 20})


@pytest.mark.parametrize("options", [{}, {"exposure": "arm"}])
@pytest.mark.parametrize("slip", [1750, 1.75])
def test_a_slip_of_the_pen_gets_a_caution(options, slip):
    heights = HEIGHTS.rename(columns={"age": "height"})
    assert "few_values_drive" not in codes(means(heights, outcome="height", **options))
    heights.loc[21, "height"] = slip
    (caution,) = (note for note in means(heights, outcome="height", **options).notes if note.caution)
    assert (caution.code, f"1 value is far from the rest: {slip:,}." in caution.text) == ("few_values_drive", True)


def test_normal_data_seldom_get_that_caution():
    random = np.random.default_rng(3)
    frames = (pd.DataFrame({"x": random.normal(size=12), "arm": [0, 1] * 6}) for _ in range(60))
    assert not any("few_values_drive" in codes(means(each, outcome="x", exposure="arm")) for each in frames)


def paired(first, second):
    return analyze(pd.DataFrame({"a": first, "b": second}), design="paired-means", exposure="a", outcome="b")


def test_paired_means():
    found = paired(PATIENTS.age, PATIENTS.time * 5)
    assert triple(found["mean_difference"]) == pytest.approx(t_limits(KNOWN.age - KNOWN.time * 5))
    assert found.tests["association"].p == pytest.approx(stats.ttest_rel(KNOWN.age, KNOWN.time * 5).pvalue)
    assert (found.tests["rank"].p, found.rows_dropped) == (pytest.approx(0.001068302427), 18)


def test_the_unit_of_paired_measurements_changes_no_rank():
    first, second = np.array([3, 4, 7, 9, 12, 5, 8]), np.array([1, 2, 9, 6, 9, 5, 2])
    wanted = stats.wilcoxon(first, second, correction=True, method="approx").pvalue
    assert paired(first / 10, second / 10).tests["rank"].p == pytest.approx(wanted)


@pytest.mark.parametrize("gap", [0, 0.1])
def test_pairs_that_all_differ_alike_have_no_limits(gap):
    found = paired(np.array([1.1, 2.2, 3.3]) + gap, [1.1, 2.2, 3.3])
    assert (found["mean_difference"].value, list(found.tests), "no_spread" in codes(found)) == (gap, ["rank"], True)


@pytest.mark.parametrize(
    ("score", "wanted", "says"),
    [("age", (59, 0.55, 0.6901408451), "59 or more"), ("time", (8, 0.6933333333, 0.6066666667), "8 or less")],
)
def test_youdens_cut_off(score, wanted, says):
    found = analyze(PATIENTS, design="auc", outcome="ill", exposure=score)
    assert [found[key].value for key in ("cut_off", "sensitivity", "specificity")] == pytest.approx(wanted)
    assert (says in words(found), words(found).count("looks better than it will")) == (True, 1)


@pytest.mark.parametrize("sign", [1, -1])
def test_of_equal_cut_offs_the_most_sensitive_is_taken(sign):
    found = auc(cases=[2 * sign, 4 * sign], controls=[sign, 3 * sign])
    assert (found["cut_off"].value, found["sensitivity"].value) == (2 * sign, 1)


def test_two_scores_on_the_people_who_have_both():
    found = analyze(PATIENTS, design="auc", outcome="ill", exposure=["age", "dose"])
    assert triple(found["auc_difference"])[1:] == pytest.approx((-0.08806174032, 0.07729715280))
    assert found.tests["difference"].p == pytest.approx(0.89847314528)
    said = words(found)
    assert ("leave open which" in said, "282 people" in said, said.count("looks better than")) == (True, True, 1)
    assert "scores_reversed" in codes(analyze(PATIENTS, design="auc", outcome="ill", exposure=["age", "time"]))


def test_the_odds_of_one_group():
    lower, upper = stats.binomtest(20, 100).proportion_ci(method="wilson")
    assert triple(occurrence(groups=(20, 100))["odds"]) == pytest.approx(
        (0.25, lower / (1 - lower), upper / (1 - upper))
    )
    assert "odds" not in occurrence(groups=(20, 100), design="person-time")


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"adjust": "time"}, "needs an exposure"),
        ({"exposure": "ill", "by": "site"}, "modifier"),
        ({"exposure": "ill", "ci": "wald"}, "no use"),
        ({"design": "paired-means"}, "exposure is needed"),
    ],
)
def test_refusals(options, says):
    with pytest.raises(InputError, match=says):
        means(**options)
