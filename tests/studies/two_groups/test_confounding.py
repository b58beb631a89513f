"""Strata, matched pairs and dose-response."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import nchypergeom_fisher
from support import case, codes, groups, patients, tables, triple, words

import fourfold
from fourfold import InputError, analyze, cohort
from fourfold.analysis.two_groups.designs.by_name import DESIGNS

DOCTORS = {
    "exposed": [(32, 52407), (104, 43248), (206, 28612), (186, 12663), (102, 5317)],
    "unexposed": [(2, 18790), (12, 10673), (28, 5710), (28, 2585), (31, 1462)],
}
STONES = {"exposed": [(81, 87), (192, 263)], "unexposed": [(234, 270), (55, 80)]}

# From metafor 3.8, R 4.2 and OpenEpi's documentation.
REFERENCES = [
    case("matched", both=3, case_only=7, control_only=1, neither=9, ci="wald").gives(
        {
            "odds_ratio/value": 7.0,
            "odds_ratio/lower": "0.861",
            "odds_ratio/upper": "56.9",
            "tests/association/p": "0.03389",
        }
    ),
    case("matched", both=3, case_only=7, control_only=1, neither=9, ci="exact").gives(
        {
            "odds_ratio/value": 7.0,
            "odds_ratio/lower": "0.8993",
            "odds_ratio/upper": "315.5",
            "tests/association/p": "0.07031",
        }
    ),
    case("cohort", exposed=[(6, 10), (5, 12), (19, 52)], unexposed=[(5, 16), (20, 55), (4, 44)]).gives(
        {
            "risk_ratio/value": 2.15139176,
            "risk_ratio/lower": 1.29276104,
            "risk_ratio/upper": 3.58031098,
            "odds_ratio/value": 3.08638125,
            "odds_ratio/lower": 1.49073956,
            "odds_ratio/upper": 6.38994864,
            "risk_difference/value": 0.221730558,
            "risk_difference/lower": 0.0850406271,
            "risk_difference/upper": 0.358420488,
            "tests/association/statistic": 9.41340299,
        }
    ),
    case("case_control", cases=[(6, 11), (5, 25), (19, 23)], controls=[(4, 15), (7, 42), (33, 73)]).gives(
        {"tests/homogeneity/statistic": 3.12500778}
    ),
    case("cohort", ci="exact", exposed=[(6, 10), (5, 12), (19, 52)], unexposed=[(5, 16), (20, 55), (4, 44)]).gives(
        {"odds_ratio/lower": 1.39317441, "odds_ratio/upper": 6.6716206}
    ),
    case("cohort", exposed=[(81, 87), (192, 263)], unexposed=[(234, 270), (55, 80)]).gives(
        {
            "risk_ratio/value": 1.06900015,
            "risk_ratio/lower": 0.98497558,
            "risk_ratio/upper": 1.16019255,
            "odds_ratio/value": 1.44684662,
            "odds_ratio/lower": 0.915793414,
            "odds_ratio/upper": 2.28584867,
            "risk_difference/value": 0.0538355702,
            "risk_difference/lower": -0.0119294452,
            "risk_difference/upper": 0.119600586,
            "tests/association/statistic": 2.43385552,
        }
    ),
    case("case_control", cases=[(81, 315), (192, 247)], controls=[(6, 42), (71, 96)]).gives(
        {"tests/homogeneity/statistic": 0.965629778}
    ),
    case("cohort", ci="exact", exposed=[(81, 87), (192, 263)], unexposed=[(234, 270), (55, 80)]).gives(
        {"odds_ratio/lower": 0.890153629, "odds_ratio/upper": 2.2974953}
    ),
    case("cohort", exposed=[(27, 31), (16, 23)], unexposed=[(3, 13), (0, 8)], small_sample="never").gives(
        {
            "risk_ratio/value": 5.72771419,
            "risk_ratio/lower": 1.98679246,
            "risk_ratio/upper": 16.512399,
            "odds_ratio/value": 37.6397849,
            "odds_ratio/lower": 7.19163278,
            "odds_ratio/upper": 197.000244,
            "risk_difference/value": 0.662003983,
            "risk_difference/lower": 0.487879137,
            "risk_difference/upper": 0.836128829,
            "tests/association/statistic": 28.0098494,
        }
    ),
    case("case_control", cases=[(27, 30), (16, 16)], controls=[(4, 14), (7, 15)]).gives(
        {"tests/homogeneity/statistic": 0.815582812}
    ),
    case("cohort", ci="exact", exposed=[(27, 31), (16, 23)], unexposed=[(3, 13), (0, 8)]).gives(
        {"odds_ratio/lower": 6.0083848, "odds_ratio/upper": 207.501373}
    ),
    case(
        "dose_response",
        groups={"dose 0": (29, 415), "dose 1": (75, 355), "dose 2": (51, 138), "dose 3": (45, 67)},
        design="cohort",
    ).gives({"tests/trend/p": 3.58680885e-35, "parts/dose 1/risk_ratio/value": 3.02331229}),
    case("person_time", **DOCTORS).gives(
        {
            "rate_ratio/value": 1.42468202,
            "rate_ratio/lower": 1.1547031,
            "rate_difference/value": 0.00114391883,
            "rate_difference/lower": 0.000537477684,
            "tests/association/p": 0.000903192922,
            "tests/homogeneity/statistic": 11.1553332,  # Pearson's statistic of R's Poisson model with a common ratio
        }
    ),
    case("cohort", exposed=[(6, 10), (5, 12), (19, 52)], unexposed=[(5, 16), (20, 55), (4, 44)]).gives(
        {"tests/homogeneity/statistic": "4.540", "tests/homogeneity/df": 2}  # likewise, of its log-binomial model
    ),
]


@pytest.mark.parametrize("example", REFERENCES, ids=repr)
def test_references(example):
    example.check()


def test_uninformative_strata_add_nothing():
    padded = cohort(exposed=[*STONES["exposed"], (1, 1), (0, 0)], unexposed=[*STONES["unexposed"], (0, 0), (0, 0)])
    assert padded.to_dict()["estimates"] == cohort(**STONES).to_dict()["estimates"]
    assert "2 of 4 strata lack" in words(padded)
    assert "nobody" in words(padded.parts["4"])


def test_measures_of_impact_follow_the_pooled_estimates():
    result = cohort(**STONES)
    ratio, difference = result["risk_ratio"].value, result["risk_difference"].value
    assert result["population_attributable_fraction"].value == pytest.approx(273 / 562 * (1 - 1 / ratio))
    assert result["nnt"].value == pytest.approx(-1 / difference)
    assert result["risk_exposed"].value / result["risk_unexposed"].value == pytest.approx(ratio)
    assert result.crude["risk_ratio"].value == pytest.approx(273 / 289)


def test_what_adjustment_did_is_said():
    assert "adjustment_reverses" in codes(cohort(**STONES))
    assert "adjustment_moves" in codes(cohort(exposed=[(2, 20), (48, 80)], unexposed=[(7, 80), (11, 20)]))
    assert "strata_disagree" in codes(cohort(exposed=[(40, 100), (10, 100)], unexposed=[(10, 100), (30, 100)]))
    plain = cohort(exposed=[(40, 1000), (20, 1000)], unexposed=[(20, 1000), (10, 1000)])
    assert codes(plain) == ["fraction_assumptions", "population_adjusted"]


@given(tables(10**6), st.sampled_from([0.5, 0.95, 0.9999]))
def test_the_exact_common_odds_ratio_of_one_stratum_is_that_tables(table, level):
    pooled = cohort(exposed=[table[:2]], unexposed=[table[2:]], ci="exact", level=level)["odds_ratio"]
    np.testing.assert_allclose(
        triple(pooled), triple(fourfold.odds_ratio(*table, method="exact", level=level)), rtol=1e-8
    )


def test_the_exact_common_odds_ratio_solves_its_equation():
    strata = [(0, 30, 25, 30), (40, 45, 1, 50), (3, 9, 0, 7), (3, 9, 0, 7), (3, 9, 0, 7)]
    found = cohort(exposed=[each[:2] for each in strata], unexposed=[each[2:] for each in strata], ci="exact")[
        "odds_ratio"
    ]

    def sums(odds):
        total = [1.0]
        for x1, n1, x0, n0 in strata:
            total = np.convolve(total, nchypergeom_fisher.pmf(np.arange(n1 + 1), n1 + n0, n1, x1 + x0, odds))
        return total

    assert (sums(found.lower)[49:].sum(), sums(found.upper)[:50].sum()) == pytest.approx((0.025, 0.025), rel=1e-7)


@pytest.mark.parametrize("study", DESIGNS)
@pytest.mark.parametrize("ci", ["score", "exact"])
@given(strata=st.lists(st.tuples(groups(1000), groups(1000)), min_size=1, max_size=4))
def test_any_strata_get_a_report(study, ci, strata):
    result = getattr(fourfold, DESIGNS[study].name)(
        **dict(zip(DESIGNS[study].keywords, zip(*strata, strict=True), strict=True)), ci=ci
    )
    assert "nan" not in str(result)
    for key in result:
        value, lower, upper = triple(result[key])
        assert key == "nnt" or ci == "exact" or not (value < lower - 1e-12 or value > upper + 1e-12), key


def test_many_strata_are_pooled_but_not_all_printed():
    pairs = [((1, 1), (0, 1))] * 6000 + [((0, 1), (1, 1))] * 3000 + [((1, 1), (1, 1))] * 1000
    exposed, unexposed = zip(*pairs, strict=True)
    result = fourfold.case_control(cases=exposed, controls=unexposed, ci="exact")
    assert triple(result["odds_ratio"]) == pytest.approx(
        triple(fourfold.matched(case_only=6000, control_only=3000, ci="exact")["odds_ratio"])
    )
    assert len(result.parts) == 10_000
    assert len(str(result).splitlines()) < 60
    assert "sparse_strata" in codes(result)


def test_strata_from_columns():
    frame = patients().assign(old=lambda f: (f.age > 55).astype(float))
    result = analyze(frame, design="cohort", outcome="ill", exposure="exposed", strata=["site", "old"])
    assert list(result.parts) == ["A, 0", "A, 1", "B, 0", "B, 1", "C, 0", "C, 1"]
    by_hand = frame.groupby(["exposed", "site", "old"]).ill.agg(["sum", "size"])
    assert (
        result["risk_ratio"]
        == cohort(exposed=by_hand.loc[1].to_numpy(), unexposed=by_hand.loc[0].to_numpy())["risk_ratio"]
    )


def sets_frame(sets):
    rows = [
        (f"s{place}", case, x)
        for place, (case_x, *controls) in enumerate(sets)
        for case, x in [(1, case_x), *((0, x) for x in controls)]
    ]
    return analyze(
        pd.DataFrame(rows, columns=["set", "case", "x"]), design="matched", outcome="case", exposure="x", pair="set"
    )


def test_pairs_from_a_file():
    result = sets_frame([(1, 1)] * 3 + [(1, 0)] * 7 + [(0, 1)] + [(0, 0)] * 9 + [(1, None)])
    wanted = fourfold.matched(both=3, case_only=7, control_only=1, neither=9)
    assert (result["odds_ratio"], result.tests, result.table) == (wanted["odds_ratio"], wanted.tests, wanted.table)
    assert (result.rows_used, result.rows_dropped) == (40, 2)
    assert "1 in an incomplete set" in words(result)


def test_sets_that_are_not_pairs_are_pooled():
    result = sets_frame([(1, 0, 0), (1, 0, 1), (0, 1, 0), (1, 0)])
    assert result["odds_ratio"].value == pytest.approx((2 / 3 + 1 / 3 + 1 / 2) / (1 / 3))
    assert "There were 4 matched sets" in words(result)


@pytest.mark.parametrize("ci", ["score", "wald", "exact"])
def test_no_discordant_pairs(ci):
    result = fourfold.matched(both=4, case_only=0, control_only=0, neither=5, ci=ci)
    assert result.tests["association"].p == 1
    assert "say nothing" in words(result)


def test_trends_from_a_file_against_r():
    options = {"outcome": "ill", "exposure": "dose", "reference": 1}
    risks = analyze(patients(), design="cohort", **options)
    assert (risks.tests["trend"].statistic, risks.tests["association"].statistic) == pytest.approx(
        (16.1608815, 20.7042757)
    )
    assert "rising trend" in words(risks)
    assert analyze(patients(), design="person-time", time="time", **options).tests["trend"].statistic == pytest.approx(
        38.3134955
    )


def test_a_trend_needs_an_order():
    names = ["none", "low", "high"]
    frame = patients().assign(dose=lambda f: f.dose.map(dict(enumerate(names))))
    options = {"design": "cohort", "outcome": "ill", "exposure": "dose", "reference": "none"}
    assert "no_order" in codes(analyze(frame, **options))
    assert "trend" not in analyze(frame, **options).tests
    ordered = frame.assign(dose=pd.Categorical(frame.dose, names, ordered=True))
    for result in (analyze(ordered, **options), analyze(frame, scores={"high": 9, "none": 5, "low": 7}, **options)):
        assert result.tests["trend"].statistic == pytest.approx(16.1608815)


def test_dose_response_in_a_case_control_study():
    result = fourfold.dose_response(groups={0: (10, 40), 1.0: (20, 30)}, design="case-control")
    assert result.parts["1"]["odds_ratio"].value == pytest.approx(6)
    assert "risk_ratio" not in result.parts["1"]
    with pytest.raises(InputError, match='For "b".*30/20'):
        fourfold.dose_response(groups={"a": (1, 9), "b": (30, 20)})


def test_the_pooled_excess_is_the_excess_cases_over_everyone():
    # The ratio is 2 in both strata, so half of the 402 exposed cases are in excess.
    strata = {"exposed": [(400, 1000), (2, 100)], "unexposed": [(20, 100), (10, 1000)]}
    assert cohort(**strata)["population_attributable_risk"].value == pytest.approx(201 / 2200)
    assert fourfold.person_time(**strata, per=100)["population_attributable_rate"].value == pytest.approx(201 / 22)


@pytest.mark.parametrize("first", [(0, 5), (5, 5)])
def test_a_group_with_one_outcome_does_not_claim_certainty(first):
    # Identical strata carry the information of their sum, whose hybrid score limits are known.
    second = (90, 100) if first[0] else (10, 100)
    result = cohort(exposed=[first] * 2, unexposed=[second] * 2, small_sample="never")
    wanted = fourfold.risk_difference(2 * first[0], 10, 2 * second[0], 200, method="newcombe")
    assert triple(result["risk_difference"]) == pytest.approx(triple(wanted))
    assert result["risk_ratio"].lower < 1 < result["risk_ratio"].upper
    assert "limits_by_mover" in codes(result)


def test_a_levels_population_measures_say_whom_they_describe():
    part = fourfold.dose_response(groups={"none": (10, 1000), "some": (50, 1000), "much": (100, 1000)}).parts["some"]
    assert "population_of_two_levels" in codes(part)
    assert "sample_prevalence" not in codes(part)


def test_matched_methods_that_disagree_say_so():
    assert "verdicts_differ" in codes(fourfold.matched(case_only=7, control_only=1, ci="wald"))


def test_an_infinite_pooled_odds_ratio_gets_exact_limits():
    strata = {"cases": [(2, 2), (1, 1)], "controls": [(0, 2), (0, 1)]}
    result = fourfold.case_control(**strata)
    lower = result["odds_ratio"].lower
    # The chance of the most extreme table in both strata.
    assert lower**2 / (1 + 4 * lower + lower**2) * lower / (1 + lower) == pytest.approx(0.025)
    assert "limits_exact" in codes(result)
    assert "pooled_undefined" in codes(fourfold.case_control(**strata, ci="wald"))
