"""Non-inferiority, paired outcomes, score pooling and the summary of findings."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.text import Text
from support import case, codes, groups, patients, quoted_for_this_shell, triple, words

import fourfold
from fourfold import InputError, analyze, paired, plan, summary_of_findings, trial

HIP = {"re-operation": ((12, 229), (90, 226)), "transfusion": ((44, 223), (4, 223))}
SPARSE = {
    "treated": [(0, 4), (1, 3), (0, 6), (2, 2), (0, 1), (1, 8)],
    "control": [(1, 5), (2, 3), (0, 4), (3, 3), (1, 1), (4, 9)],
}

CASES = [
    # R: ratesci's scoreci and scorepairci, and gsDesign's nBinomial
    case("trial", treated=(42, 400), control=(40, 405), difference_margin=0.06).gives(
        {"tests/noninferiority/p": 0.00696130896742}
    ),
    case("trial", treated=(83, 88), control=(69, 76), difference_margin=0.1, event_is="good").gives(
        {"tests/noninferiority/p": 0.00159855542607, "tests/equivalence/p": 0.077992657965}
    ),
    case("trial", treated=(0, 60), control=(0, 45), difference_margin=0.05).gives(
        {"tests/noninferiority/p": 0.0384833095926}
    ),
    case("trial", treated=(560, 4000), control=(490, 4000), ratio_margin=1.35).gives(
        {"tests/noninferiority/p": 0.00192837454889}
    ),
    case("trial", **SPARSE, pooling="score").gives(
        {
            "risk_difference/lower": -0.470540825103,
            "risk_difference/upper": -0.0085105294898,
            "risk_ratio/upper": 0.97507720843,
        }
    ),
    case("paired", both=1, first_only=1, second_only=7, neither=12).gives(
        {
            "risk_difference/lower": "-0.517",
            "risk_difference/upper": "-0.026",
            "risk_ratio/lower": "0.065",
            "risk_ratio/upper": "0.907",
        }
    ),
    case("paired", both=12, first_only=0, second_only=0, neither=18).gives(
        {"risk_difference/upper": 0.113513393174, "risk_ratio/upper": 1.32012156839}
    ),
    case("plan.noninferiority", baseline_risk=0.1, difference_margin=0.2, allocation=1.5, level=0.9, power=0.9).gives(
        {"n_exposed/value": 42, "n_unexposed/value": 63}
    ),
    case("plan.noninferiority", baseline_risk=0.85, treated_risk=0.83, difference_margin=0.1, event_is="good").gives(
        {"n_exposed/value": 337}
    ),
    case("plan.noninferiority", baseline_risk=0.12, difference_margin=0.05, n_exposed=500).gives(
        {"power/value": 0.673060030885}
    ),
    case("plan.noninferiority", baseline_risk=0.12, power=0.673060030885, n_exposed=500).gives(
        {"difference_margin/value": 0.05}
    ),
    # By hand
    case("summary_of_findings", outcomes=HIP, weights={"transfusion": 0.25}).gives(
        {"net_benefit/value": 90 / 226 - 12 / 229 - 10 / 223}
    ),
    case("summary_of_findings", outcomes={"death": "HR 0.75 (0.64-0.89)"}, baseline_risks={"Death": 0.2}).gives(
        {"parts/death/risk_treated/value": 1 - 0.8**0.75, "parts/death/risk_difference/upper": 0.8 - 0.8**0.89}
    ),
    case(
        "summary_of_findings",
        outcomes={"x": ((20, 1000), (10, 1000))},
        design="person-time",
        per=100,
        baseline_risks={"x": 3},
    ).gives({"parts/x/rate_difference/value": 3}),
]


@pytest.mark.parametrize("each", CASES, ids=repr)
def test_reference_values(each):
    each.check()


MARGINS = st.sampled_from(
    [{"difference_margin": 0.1}, {"difference_margin": 1e-7}, {"ratio_margin": 1.3}, {"ratio_margin": 50}]
)
STRATA = st.lists(st.tuples(groups(10**9), groups(10**9)), min_size=1, max_size=3)


@settings(max_examples=60)
@given(STRATA, MARGINS, st.sampled_from(["score", "wald"]), st.booleans())
def test_the_verdict_the_p_value_and_the_interval_agree(strata, margin, ci, good):
    if good and "ratio_margin" in margin:
        margin = {"ratio_margin": 1 / margin["ratio_margin"]}
    treated, control = (list(each) if strata[1:] else each[0] for each in zip(*strata, strict=True))
    found = trial(treated=treated, control=control, ci=ci, event_is="good" if good else "bad", **margin)
    ((keyword, value),) = margin.items()
    estimate = found["risk_ratio" if keyword == "ratio_margin" else "risk_difference"]
    low, high = sorted((value, 1 / value if keyword == "ratio_margin" else -value))
    is_proper = estimate.lower < estimate.upper and not np.isnan(found.tests["noninferiority"].p)
    inside = is_proper and (estimate.lower > low if good else estimate.upper < high)
    assert (found.tests["noninferiority"].p < 0.025) == inside == (found.verdict in ("superior", "non-inferior"))
    assert (found.tests["equivalence"].p < 0.025) == (is_proper and low < estimate.lower and estimate.upper < high)


@pytest.mark.parametrize(
    ("events", "verdict", "says"),
    [
        (300, "superior", "is superior"),
        (400, "non-inferior", "is non-inferior: the interval"),
        (460, "non-inferior", "worse than the control, but non-inferior"),
        (520, "inconclusive", "worse than the control, and non-inferiority is not shown"),
        (700, "inferior", "is inferior"),
    ],
)
def test_each_verdict_for_a_bad_event_and_its_good_opposite(events, verdict, says):
    bad = trial(treated=(events, 4000), control=(400, 4000), difference_margin=0.035)
    good = trial(treated=(4000 - events, 4000), control=(3600, 4000), difference_margin=0.035, event_is="good")
    for found in (bad, good):
        assert (found.verdict, says in words(found), "per_protocol" in codes(found)) == (verdict, True, True)
    shaded = [each.plot().axes[0].patches[0].get_bbox() for each in (bad, good)]
    assert (shaded[0].xmin, shaded[1].xmax) == pytest.approx((0.035, -0.035))


@pytest.mark.parametrize("options", [{}, {"strata": "site"}, {"adjust": "age"}, {"cluster": "age"}])
def test_a_margin_from_a_file(options):
    def judged(margin):
        return analyze(patients(), design="trial", outcome="ill", exposure="exposed", ratio_margin=margin, **options)

    at_the_limit = judged(judged(2)["risk_ratio"].upper)
    assert at_the_limit.tests["noninferiority"].p == pytest.approx(0.025)


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"ratio_margin": 0.8}, "above 1 for a bad event"),
        ({"ratio_margin": 1.2, "event_is": "good"}, "below 1 with"),
        ({"difference_margin": -0.1}, "without a sign"),
        ({"difference_margin": 10}, "For 10%, write the % sign too"),
        ({"difference_margin": 0.1, "ratio_margin": 2}, "not .* together"),
        ({"difference_margin": 0.1, "treated": 0.2}, "needs counts"),
    ],
)
def test_margins_that_are_refused(options, says):
    with pytest.raises(InputError, match=says):
        trial(**{"treated": (5, 50), "control": (6, 50), **options})


def test_a_plan_whose_truth_is_past_the_margin():
    with pytest.raises(InputError, match="not inside the margin"):
        plan.noninferiority(baseline_risk=0.1, treated_risk=0.2, difference_margin=0.05)


def agrees(result, *keys):
    nulls = {"risk_difference": 0, "risk_ratio": 1, "odds_ratio": 1}
    return {result[key].lower > nulls[key] or result[key].upper < nulls[key] for key in keys} == {
        result.tests["association"].p < 0.05
    }


@settings(max_examples=40)
@given(STRATA)
def test_score_pooling_has_one_verdict(strata):
    exposed, unexposed = map(list, zip(*strata, strict=True))
    found = fourfold.cohort(exposed=exposed, unexposed=unexposed, pooling="score")
    assert agrees(found, "risk_difference", "risk_ratio")
    assert "verdicts_differ" not in codes(found)
    for key in ("risk_difference", "risk_ratio") if not strata[1:] else ():
        plain = getattr(fourfold, key)(*exposed[0], *unexposed[0])
        assert triple(found[key])[1:] == pytest.approx(triple(plain)[1:], rel=1e-6, abs=1e-15)


@settings(max_examples=60)
@given(st.lists(st.sampled_from([0, 1, 2, 7, 300, 10**12]), min_size=4, max_size=4).filter(any))
def test_pairs_have_one_verdict_and_a_mirror_image(cells):
    a, b, c, d = cells
    found, mirrored = (paired(both=a, first_only=one, second_only=other, neither=d) for one, other in ((b, c), (c, b)))
    assert agrees(found, "risk_difference", "risk_ratio", "odds_ratio")
    assert found["risk_difference"].lower == pytest.approx(-mirrored["risk_difference"].upper)
    assert "nan" not in words(found)


def test_pairs_from_two_columns():
    frame = pd.DataFrame({"placebo": [1] * 9, "drug": [1, 1, 1, 0, 0, 0, 0, 0, 0]})
    found = analyze(frame, design="paired", exposure="placebo", outcome="drug")
    assert dict(found) == dict(paired(both=3, first_only=6, second_only=0, neither=0))
    assert not any(note.caution for note in found.notes)


def test_a_good_outcome_is_the_mirror_of_a_bad_one():
    outcomes = {"no re-operation": ((217, 229), (136, 226)), "transfusion": HIP["transfusion"]}
    good = summary_of_findings(outcomes=outcomes, good="no re-operation", weights={"transfusion": 0.5})
    bad = summary_of_findings(outcomes=HIP, weights={"transfusion": 0.5})
    assert triple(good["net_benefit"]) == pytest.approx(triple(bad["net_benefit"]))
    assert triple(good.parts["no re-operation"]["nnt"]) == pytest.approx(triple(bad.parts["re-operation"]["nnt"]))
    (treated, control), (harmed, spared) = HIP.values()
    two = fourfold.benefit_harm(
        benefit_treated=treated, benefit_control=control, harm_treated=harmed, harm_control=spared, harm_weight=0.5
    )
    assert triple(bad["net_benefit"]) == pytest.approx(triple(two["net_benefit"]))


def test_the_larger_ratio_may_be_the_smaller_excess():
    rates = {"lung cancer": (48.33, 4.49), "heart disease": (294.67, 169.54)}
    found = summary_of_findings(outcomes=rates, design="person-time")
    assert "ratio is largest for lung cancer, but the excess is largest for heart disease" in words(found)


def test_several_outcomes_from_a_file():
    frame = patients().assign(early=lambda rows: (rows.time < 5).where(rows.age != 50))
    found = analyze(frame, design="trial", outcome=["ill", "early"], exposure="exposed", good="early", per=100)
    alone = analyze(frame, design="trial", outcome="early", exposure="exposed", event_is="good")
    assert (found.parts["early"]["nnt"], found.parts["ill"].rows_used) == (alone["nnt"], 300)
    assert "per 100 people" in words(found)


def test_a_good_outcome_is_good_in_its_strata_and_its_crude_table():
    frame = patients().assign(early=lambda rows: rows.time < 5)
    options = {"design": "trial", "exposure": "exposed", "strata": "age>=50"}
    part = analyze(frame, outcome=["ill", "early"], good="early", **options).parts["early"]
    alone = analyze(frame, outcome="early", event_is="good", **options)
    assert part.crude["nnt"] == alone.crude["nnt"]
    assert [each["nnt"] for each in part.parts.values()] == [each["nnt"] for each in alone.parts.values()]


@pytest.mark.parametrize(
    ("ratio", "good", "warned"), [("HR", "alive", True), ("RR", "alive", False), ("HR", [], False)]
)
def test_a_hazard_ratio_for_a_good_outcome_may_be_that_of_death(ratio, good, warned):
    found = summary_of_findings(
        outcomes={"alive": f"{ratio} 0.75 (0.64-0.89)"}, baseline_risks={"alive": 0.6}, good=good
    )
    assert any(note.caution and note.code == "hazard_of_good_event" for note in found.notes) == warned


def test_outcomes_that_cancel_have_no_net_benefit():
    outcomes = {"a": ((10, 100), (20, 100)), "b": ((10, 100), (30, 100)), "c": ((40, 100), (10, 100))}
    assert summary_of_findings(outcomes=outcomes, weights={"a": 1})["net_benefit"].value == 0


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"good": ["cure"]}, "the outcomes are"),
        ({"outcomes": {"death": "HR 0.75"}}, "baseline_risks"),
        ({"outcomes": {"death": "HR 0.75 (0.8-0.9)"}}, "between its two limits"),
        ({"outcomes": {"death": "NNT 12"}}, "Start a published ratio with RR"),
        ({"outcomes": {"death": (5, 100)}}, "proportion"),
        ({"baseline_risks": {"transfusion": 0.5}}, "above 100%"),
        ({"weights": {"transfusion": -1}}, "above 0"),
    ],
)
def test_summaries_that_are_refused(options, says):
    with pytest.raises(InputError, match=says):
        summary_of_findings(**{"outcomes": HIP, **options})


@pytest.mark.parametrize(
    ("per", "people"), [(None, [[5, 35, 60], [2, 18, 80]]), (1000, [[52, 346, 602], [18, 179, 803]])]
)
def test_the_patient_sheet(per, people):
    labels = {"treated_label": "a new hip", "control_label": "screws", "follow_up": "2 years"}
    sheet = summary_of_findings(outcomes=HIP, per=per, **labels).plot("patient-sheet")
    assert [[len(line.get_xdata()) for line in axes.lines] for axes in sheet.axes if axes.lines] == people
    text = " ".join(" ".join(each.get_text() for each in sheet.findobj(Text)).split())
    for phrase in (
        "a new hip instead of screws",
        "over 2 years",
        "Re-operation: less likely (a benefit)",
        "Transfusion: more likely (a harm)",
    ):
        assert phrase in text
    assert [word for word in ("ratio ", "p =", "p <", "CI", "%") if word in text] == []


def test_the_sheet_keeps_the_baseline_and_says_what_may_be_chance():
    """Of 1,000, 13.25 have it either way and 12.37 fewer: each rounds down, and their sum of 25.62 rounds up."""
    outcomes = {"stroke": ((62, 4678), (120, 4683)), "rash": ((30, 4678), (22, 4683))}
    said = summary_of_findings(outcomes=outcomes, per=1000).plot("patient-sheet").get_label()
    assert "Fewer with the treatment: 12;" in said
    assert "and 26 in the comparison group" in said
    assert "More with the treatment: 2 (may be chance)" in said


def test_the_commands_spelling(command):
    ran = command(
        'summary-of-findings --outcomes "stroke=62/4,678 vs 70/4683" --outcomes "death=HR=0.75 (0.64-0.89)" '
        "--baseline-risks death=10% --format markdown"
    )
    assert "stroke, 70/4,683 against 62/4,678" in ran.out
    outcomes = "--outcomes 'stroke=62/4678 vs 70/4683' --outcomes 'death=HR=0.75 (0.64-0.89)'"
    assert quoted_for_this_shell(outcomes) in ran.out


def test_an_outcome_that_nobody_had_has_no_limits_in_the_summary():
    text = words(summary_of_findings(outcomes={"death": ((0, 50), (0, 50)), "pain": ((5, 50), (9, 50))}))
    assert "RR -" in text
    assert "∞" not in text


def test_a_subgroup_with_no_events_has_a_dash_for_its_limits():
    data = patients().assign(ill=lambda rows: rows.ill * (rows.site != "C"))
    text = words(analyze(data, design="trial", outcome="ill", exposure="exposed", modifier="site"))
    assert "(0%) - -" in text
    assert "∞" not in text
