"""The table of risk factors, subgroups, matched sets and sample designs, against statsmodels and by hand."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy import optimize, stats
from statsmodels.duration.hazard_regression import PHReg
from support import codes, patients, triple, words

from fourfold import InputError, analyze, risk_factors
from fourfold.data.sources import delimited

ROWS = np.arange(300)
PATIENTS = patients().assign(ward=ROWS % 30, w=1 + ROWS % 4, region=ROWS % 30 // 15, old=lambda f: (f.age >= 55) * 1)
FACTORS = {"outcome": "ill", "factors": ["exposed", "site", "age"]}
FRACTION = "population_attributable_fraction"


def glm(formula, family=None, frame=PATIENTS, offset=None, **options):
    return smf.glm(formula, frame, family=family or sm.families.Poisson(), offset=offset).fit(tol=1e-12, **options)


def ratio(fit, term, per=1):
    return pytest.approx(np.exp(per * np.append(fit.params[term], fit.conf_int().loc[term])), rel=1e-6)


@pytest.mark.parametrize(
    ("options", "key", "model"),
    [
        ({"design": "cohort"}, "conditional_risk_ratio", {"cov_type": "HC0"}),
        ({"design": "cohort", "measure": "odds_ratio"}, "odds_ratio", {"family": sm.families.Binomial()}),
        ({"design": "person-time", "time": "time"}, "rate_ratio", {"offset": np.log(PATIENTS.time)}),
    ],
)
def test_each_column_of_the_table_is_its_own_model(options, key, model):
    result = risk_factors(PATIENTS, **FACTORS, **options, basic="age", reference="site=B", increment="age=10")
    site, level = "C(site, Treatment('B'))", "C(site, Treatment('B'))[T.A]"
    full, part = glm(f"ill ~ exposed + {site} + age", **model), result.parts["site: A"]
    assert list(result.parts) == ["exposed", "site: A", "site: C", "age"]
    assert triple(result.parts["age"][key]) == ratio(full, "age", 10)
    assert triple(part[key]) == ratio(full, level)
    assert triple(part.parts["basic"][key]) == ratio(glm(f"ill ~ {site} + age", **model), level)
    assert triple(part.crude[key.removeprefix("conditional_")]) == ratio(glm(f"ill ~ {site}", **model), level)
    assert part.tests["overall"].p == pytest.approx(full.wald_test_terms(scalar=True).table.pvalue[site])


def test_the_trend_is_that_of_the_bands_in_their_order():
    result = risk_factors(
        PATIENTS, design="case-control", outcome="ill", factors="age", bands="age=45,60", reference="age=>=60"
    )
    fit = glm("ill ~ band", sm.families.Binomial(), PATIENTS.assign(band=np.digitize(PATIENTS.age, [45, 60])))
    assert result.parts["age: <45"].tests["trend"].p == pytest.approx(fit.pvalues["band"])


@pytest.mark.parametrize("design", ["cohort", "case-control"])
def test_the_joint_fraction(design):
    result = risk_factors(PATIENTS, design=design, **FACTORS, remove=["exposed", "site"])
    fit, without = glm("ill ~ exposed + site + age", sm.families.Binomial()), PATIENTS.assign(exposed=0, site="A")
    odds = np.exp(fit.predict(without, which="linear") - fit.predict(PATIENTS, which="linear"))
    left = fit.predict(without).mean() / PATIENTS.ill.mean() if design == "cohort" else odds[PATIENTS.ill == 1].mean()
    assert result[FRACTION].value == pytest.approx(1 - left)
    assert "do not add up" in words(result)


def test_rows_of_counts_give_the_same_table():
    counted = PATIENTS.groupby(["exposed", "site"]).ill.agg(cases="sum", people="size").reset_index()
    options = {"design": "case-control", "factors": ["exposed", "site"], "remove": "exposed"}
    one, other = (
        risk_factors(counted, events="cases", total="people", **options),
        risk_factors(PATIENTS, outcome="ill", **options),
    )
    assert triple(one[FRACTION]) == pytest.approx(triple(other[FRACTION]))


@pytest.mark.parametrize(
    ("risk", "curved"), [(lambda x: 0.1 + 0.8 * (2 * x - 1) ** 2, True), (lambda x: 0.1 * 5**x, False)]
)
def test_a_relation_that_is_not_a_line(risk, curved):
    dose = np.linspace(0, 1, 1000)
    frame = pd.DataFrame({"dose": dose, "ill": np.arange(1000) * 0.618 % 1 < risk(dose)})
    assert ("not_linear" in codes(risk_factors(frame, design="cohort", outcome="ill", factors="dose"))) == curved


def test_a_level_with_no_cases_has_a_row_with_one_limit_and_may_be_the_reference():
    frame = PATIENTS.assign(site=PATIENTS.site.mask((PATIENTS.ill == 0) & (ROWS < 20), "D"))
    found = risk_factors(frame, design="cohort", **FACTORS).parts["site: D"]["conditional_risk_ratio"]
    turned = risk_factors(frame, design="cohort", **FACTORS, reference="site=D").parts["site: A"]
    assert (found.value, found.lower) == (0, 0)
    assert triple(turned["conditional_risk_ratio"]) == pytest.approx((np.inf, 1 / found.upper, np.inf))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"reference": "site=Z"}, "no such value"),
        ({"reference": "age=40"}, "is a number"),
        ({"increment": "site=2"}, "is categories"),
        ({"increment": "time=2"}, "among the factors"),
        ({"remove": "age"}, "reference level"),
        ({"design": "survival", "time": "time", "remove": "site"}, "no population fraction"),
        ({"design": "survival", "time": "time", "measure": "odds_ratio"}, "no odds ratio"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        risk_factors(PATIENTS, **{"design": "cohort", **FACTORS, **options})


def test_a_large_file_of_measurements_reads_as_a_small_one(tmp_path, monkeypatch):
    hdl = [f"{each:.3f}" if each % 9 > 0.3 else "NA" for each in np.sqrt(ROWS * 7 % 300 * 41)]
    frame = pd.concat([PATIENTS.assign(hdl=hdl)] * 8 + [PATIENTS.assign(hdl=" 1e1", site="late")])
    frame.to_csv(path := tmp_path / "list.csv", index=False)
    options = {"design": "survival", "time": "time", "outcome": "ill", "factors": ["hdl", "site", "age>=50"]}
    small = str(risk_factors(path, **options))
    monkeypatch.setattr(delimited, "LARGE_FILE", 0)
    assert str(risk_factors(path, **options)) == small


def by_exposure(frame=PATIENTS, **options):
    return analyze(frame, **{"design": "cohort", "outcome": "ill", "exposure": "exposed", **options})


def test_interaction_on_both_scales():
    result, fit = by_exposure(modifier="old"), glm("ill ~ exposed * old", cov_type="HC0")
    risks = PATIENTS.groupby(["exposed", "old"]).ill.mean()
    assert triple(result["ratio_of_ratios"]) == ratio(fit, "exposed:old")
    assert result["reri"].value == pytest.approx((risks[1, 1] - risks[1, 0] - risks[0, 1]) / risks[0, 0] + 1)
    assert result.parts["1"]["risk_difference"].value == pytest.approx(risks[1, 1] - risks[0, 1])
    assert list(by_exposure(modifier=["old", "site"]).parts["site"].parts) == ["A", "B", "C"]


@pytest.mark.parametrize(
    ("cases", "sizes", "differs", "adds"),
    [
        ((200, 100, 4, 2), (1000, 20), False, "leave open whether the two"),
        ((100, 100, 400, 100), (1000, 1000), True, "add more"),
        ((400, 100, 100, 100), (1000, 1000), True, "add less"),
    ],
)
def test_only_the_test_of_interaction_says_that_subgroups_differ(cases, sizes, differs, adds):
    counts = pd.DataFrame({"exposed": [1, 0] * 2, "old": [0, 0, 1, 1], "cases": cases, "n": np.repeat(sizes, 2)})
    report = words(by_exposure(counts, outcome=None, events="cases", total="n", modifier="old"))
    assert ("differed significantly by old" in report, "did not differ significantly by old" in report) == (
        differs,
        not differs,
    )
    assert adds in report


def test_conditional_regression_maximises_the_exact_likelihood():
    frame = PATIENTS.head(120).assign(set=ROWS[:120] % 20, age=lambda f: f.age / 10)

    def deviance(coefficients):
        total = 0
        for _, each in frame.groupby("set"):
            odds = np.exp(each[["exposed", "age"]].to_numpy() @ coefficients)
            total += np.log(sum(map(np.prod, combinations(odds, each.ill.sum()))) / odds[each.ill == 1].prod())
        return total

    found = by_exposure(frame, design="matched", pair="set", adjust="age")["odds_ratio"]
    assert found.value == pytest.approx(np.exp(optimize.minimize(deviance, [0, 0]).x[0]), rel=1e-4)


def test_conditional_regression_of_pairs_is_mcnemars():
    exposed = np.repeat([[1, 0], [0, 1], [1, 1]], [12, 5, 4], axis=0).ravel()
    frame = pd.DataFrame({"set": np.arange(42) // 2, "ill": [1, 0] * 21, "exposed": exposed})
    found = risk_factors(frame, design="matched", pair="set", outcome="ill", factors="exposed").parts["exposed"]
    assert triple(found["odds_ratio"]) == pytest.approx(
        2.4 * np.exp(1.959964 * np.sqrt(1 / 12 + 1 / 5) * np.array([0, -1, 1]))
    )


@pytest.mark.parametrize("where", [None, "ward>=4"])
def test_a_surveys_difference_by_the_defining_sum(where):
    inside = PATIENTS.ward >= (4 if where else 0)
    risks, influence = [], 0
    for side, sign in ((1, 1), (0, -1)):
        weights = PATIENTS.w * inside * (PATIENTS.exposed == side)
        risks.append(np.average(PATIENTS.ill, weights=weights))
        influence += sign * weights * (PATIENTS.ill - risks[-1]) / weights.sum()
    totals = influence.groupby([PATIENTS.region, PATIENTS.ward]).sum()
    margin = stats.t.ppf(0.975, 28) * np.sqrt(15 * totals.groupby("region").var().sum())
    result = by_exposure(
        cluster="ward", sampling_weight="w", sampling_strata="region", where=where, small_sample="never"
    )
    assert triple(result["risk_difference"]) == pytest.approx(risks[0] - risks[1] + margin * np.array([0, -1, 1]))


def test_a_row_copied_within_its_cluster_adds_nothing():
    numbered = PATIENTS.assign(id=ROWS)
    for options, key in (({"adjust": "age"}, "risk_ratio"), ({"design": "person-time", "time": "time"}, "rate_ratio")):
        thrice = by_exposure(pd.concat([numbered] * 3), cluster="id", **options)
        assert triple(thrice[key]) == pytest.approx(triple(by_exposure(robust=True, **options)[key]))
        assert "design effect on the estimate is" in words(thrice)


def test_clustered_hazards():
    frame = PATIENTS.assign(time=PATIENTS.time + ROWS / 1000)
    fit = PHReg(frame.time, frame[["exposed", "age"]], frame.ill).fit(groups=frame.ward.to_numpy())
    margin = stats.t.ppf(0.975, 29) * fit.bse[0] * np.sqrt(30 / 29)
    found = by_exposure(frame, design="survival", time="time", adjust="age", cluster="ward", small_sample="never")[
        "hazard_ratio"
    ]
    assert triple(found) == pytest.approx(np.exp(fit.params[0] + margin * np.array([0, -1, 1])), rel=1e-6)


def test_few_clusters_are_warned_of_and_a_lone_one_refused():
    assert ["few_clusters" in codes(by_exposure(cluster=each)) for each in ("site", "ward")] == [True, False]
    with pytest.raises(InputError, match="only one cluster"):
        by_exposure(cluster="site", sampling_strata="site")


def test_strata_are_a_term_beside_adjust():
    assert triple(by_exposure(strata="site", adjust="age")["odds_ratio"]) == ratio(
        glm("ill ~ exposed + site + age", sm.families.Binomial()), "exposed"
    )


def test_robust_is_a_bare_flag(command, tmp_path):
    PATIENTS.to_csv(tmp_path / "list.csv", index=False)
    ran = command(
        "analyze --design cohort --outcome ill --exposure exposed --robust --format markdown", tmp_path / "list.csv"
    )
    assert "299 degrees of freedom" in ran.words
    assert "--robust fourfold.analyze(" in ran.words
