"""Time to event: tiny data sets solved by hand, and statsmodels on larger ones."""

import math

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text
from statsmodels.duration.hazard_regression import PHReg
from statsmodels.duration.survfunc import survdiff
from support import codes, patients, triple, words

from fourfold import InputError, analyze, risk_factors
from fourfold.regression.design_matrix import EXPOSURE
from fourfold.studies.survival.proportionality import Drift, Proportionality

PATIENTS = patients().assign(entry=lambda f: f.time // 3)
Z = 1.959963985


def survival(rows, **options):
    frame = (
        rows
        if isinstance(rows, pd.DataFrame)
        else pd.DataFrame(rows, columns=["exposed", "time", "ill", "entry"][: len(rows[0])])
    )
    return analyze(frame, **{"design": "survival", "outcome": "ill", "exposure": "exposed", "time": "time", **options})


@pytest.mark.parametrize(("ties", "ratio"), [("breslow", 2), ("efron", math.sqrt(6))])
def test_two_tied_events(ties, ratio):
    """Breslow's likelihood is r/(r + 2)^2, and Efron's r/((r + 2)(r/2 + 3/2))."""
    assert survival([(1, 1, 1), (0, 1, 1), (0, 2, 0)], ties=ties)["hazard_ratio"].value == pytest.approx(ratio)


def test_someone_is_not_at_risk_at_their_moment_of_entry():
    """The likelihood is r/(r + 1) at time 2 and 1/(r + 2) at time 3. The last row was never at risk."""
    result = survival([(1, 2, 1, 0), (0, 3, 1, 0), (1, 5, 0, 2), (0, 5, 0, 2), (1, 4, 1, 4)], entry="entry")
    assert result["hazard_ratio"].value == pytest.approx(math.sqrt(2))
    assert (result.rows_dropped, result.table.exposed_time) == (1, 5)
    with pytest.raises(InputError, match="entry is 6, and time is 5"):
        survival([(1, 2, 1, 0), (0, 5, 1, 6)], entry="entry")


def test_a_group_that_runs_out():
    """The exposed fall to 1/2 at time 1 and to 0 at 3. The others fall to 2/3 at time 2."""
    result = survival([(1, 1, 1), (1, 3, 1), (0, 2, 1), (0, 6, 0), (0, 6, 0)], at=5, small_sample="never")
    assert (result["median_exposed"].value, result["median_unexposed"].value) == (2, math.inf)
    assert result["risk_difference"].value == pytest.approx(2 / 3)
    error = math.sqrt(1**2 / (2 * 1) + 2**2 / (3 * 2))
    assert triple(result["restricted_mean_difference"]) == pytest.approx((-2, -2 - Z * error, -2 + Z * error))
    assert "not reached" in words(result)


def test_with_nobody_censored_competing_risks_are_plain_shares():
    ends = (
        ["ill", "died", "ill", "died", "died", "well", "well", "well"],
        ["died", "ill", "died", "died", "well", "well"],
    )
    frame = pd.DataFrame(
        [
            (side, min(place, 4) + 1 + 9 * (end == "well"), end)
            for side, each in zip((1, 0), ends, strict=True)
            for place, end in enumerate(each)
        ],
        columns=["exposed", "time", "end"],
    )
    result = survival(frame, outcome="end=ill", competing="end=died", at=8, small_sample="never")
    error = math.sqrt(2 / 8 * 6 / 8 / 8 + 1 / 6 * 5 / 6 / 6)
    assert triple(result["risk_difference"]) == pytest.approx((1 / 12, 1 / 12 - Z * error, 1 / 12 + Z * error))
    assert result["hazard_ratio"] == survival(frame, outcome="end=ill")["hazard_ratio"]
    assert "Cause-specific hazard ratio (HR)" in words(result)
    assert "competing_events" not in codes(result)


@pytest.mark.parametrize("ties", ["efron", "breslow"])
def test_strata_and_late_entry(ties):
    frame, options = PATIENTS, {"strata": "site", "entry": "entry", "ties": ties}
    fit = PHReg(frame.time, frame[["exposed", "age"]], frame.ill, frame.entry + 0.5, frame.site, ties=ties).fit()
    wanted = pytest.approx(np.exp([fit.params[0], *fit.conf_int()[0]]), rel=1e-6)
    assert triple(survival(frame, adjust="age", **options)["hazard_ratio"]) == wanted
    table = risk_factors(frame, design="survival", outcome="ill", time="time", factors=["exposed", "age"], **options)
    assert triple(table.parts["exposed"]["hazard_ratio"]) == wanted


def test_the_stratified_log_rank_test():
    wanted = survdiff(PATIENTS.time, PATIENTS.ill, PATIENTS.exposed, strata=PATIENTS.site)[1]
    assert survival(PATIENTS, strata="site").tests["association"].p == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("exposure", "said"),
    [
        (
            "exposed=1",
            "2.00 hours shorter among people with “exposed” than among those without "
            "(95% CI 4.12 shorter to 0.117 longer)",
        ),
        (
            "exposed=0",
            "2.00 hours longer among people without “exposed” than among those with it "
            "(95% CI 0.117 shorter to 4.12 longer)",
        ),
    ],
)
def test_the_restricted_mean_is_said_the_right_way_round(exposure, said):
    """The groups are those that run out, above: -2, give or take 1.96 times the root of 7/6."""
    rows = [(1, 1, 1), (1, 3, 1), (0, 2, 1), (0, 6, 0), (0, 6, 0)]
    assert said in words(survival(rows, exposure=exposure, at=5, time_unit="hours", small_sample="never"))


@pytest.mark.parametrize(("exposure", "way"), [("exposed=1", "shorter"), ("exposed=0", "longer")])
def test_a_clear_difference_in_mean_time_has_both_limits_on_its_side(exposure, way):
    result = survival(PATIENTS, exposure=exposure, at=12)
    size, *limits = map(abs, triple(result["restricted_mean_difference"]))
    assert f"was {size:.2f} units of time {way} among" in words(result)
    assert f"(95% CI {min(limits):.2f} to {max(limits):.2f} {way})" in words(result)


def test_times_have_their_unit_or_else_the_way_to_name_it():
    named = words(survival(PATIENTS, at=12, time_unit="days"))
    for each in ("Median time, in days", "At risk at 12 days", "by 12 days", f"{PATIENTS.time.sum():,} days in all"):
        assert each in named
    assert "time_unit" not in named
    assert "add time_unit" in words(survival(PATIENTS, at=12))


def drawn(result):
    return [" ".join(each.get_text().split()) for each in result.plot("kaplan-meier").findobj(Text)]


@pytest.mark.parametrize(
    ("values", "legend", "row"),
    [(("Old", "New"), "New", "New"), (("No", "Yes"), "{}: Yes", "Yes"), ((0, 1), "{}: 1", "arm = 1")],
)
def test_a_long_label_does_not_cut_off_the_names_of_the_curves(values, legend, row):
    label = "The treatment that was given in the first week after the diagnosis was confirmed"
    frame = PATIENTS.assign(arm=np.array(values)[PATIENTS.exposed])
    texts = drawn(survival(frame, exposure=f"arm={values[1]}", labels=[f"arm={label}", "time=Survival (days)"]))
    assert {legend.format(label), row, "Survival (days)"} <= set(texts)
    assert not any("…" in each for each in texts)


@pytest.mark.parametrize("adjust", [["age"], []])
def test_what_is_adjusted_is_told_from_what_is_not(adjust):
    result = survival(PATIENTS, adjust=adjust, at=12)
    assert ("Adjusted hazard ratio (HR)" in words(result)) == bool(adjust)
    assert ("That is without adjustment." in words(result)) == bool(adjust)
    assert any("The curves are not adjusted" in each for each in drawn(result)) == bool(adjust)
    lower = words(survival(PATIENTS, adjust=adjust, exposure="exposed=0"))
    assert ("The adjusted hazard was" if adjust else "The hazard was") in lower
    assert "% lower among people without “exposed”" in lower


def test_a_ratio_that_could_be_chance_is_not_restated_as_a_percentage():
    result = survival(PATIENTS.assign(exposed=PATIENTS.index % 2))
    assert result.tests["association"].p > 0.05
    assert "hazard was" not in words(result)


def test_each_variable_is_checked_for_proportional_hazards_as_by_cox_zph():
    """R's survival 3.5 gives 0.946, 0.794 and 0.227; and within strata, 0.209 and 0.843."""
    result = survival(PATIENTS, adjust=["age", "site"])
    assert "hazards: p = 0.95 for exposed, p = 0.79 for age and p = 0.23 for site." in words(result)
    assert "adjustment_not_proportional" not in codes(result)
    arms = survival(PATIENTS, exposure="site", reference="A", adjust="age", strata="exposed")
    assert "hazards: p = 0.21 for site and p = 0.84 for age." in words(arms)


def methods(result, folder):
    result.save(folder / "report.html")
    return " ".join((folder / "report.html").read_text(encoding="utf-8").split())


def test_crossing_hazards_of_a_covariate_are_noted_and_not_laid_on_the_exposure(tmp_path):
    rng = np.random.default_rng(5)
    times = [*rng.weibull(0.5, 150), *rng.weibull(3, 150)]
    frame = pd.DataFrame({"exposed": [0, 1] * 150, "stage": np.repeat([1, 0], 150), "ill": 1, "time": times})
    result = survival(frame, adjust="stage")
    assert "The hazards are clearly not proportional for stage." in words(result)
    assert "hazards_not_proportional" not in codes(result)
    assert "checked for exposed and stage by a score test" in methods(result, tmp_path)
    assert "Grambsch PM" in methods(result, tmp_path)
    assert "not proportional" not in words(survival(frame, strata="stage"))


@pytest.mark.parametrize(
    ("together", "each", "is_noted"),
    [(0.005, [0.02, 0.03], True), (0.02, [0.02, 0.03], False), (0.005, [0.001, 0.5], False)],
)
def test_levels_that_drift_only_together_get_one_note(together, each, is_noted):
    checked = Proportionality({EXPOSURE: Drift("arm", together)}, each, is_survey=False)
    assert [note.code for note in checked.notes()] == ["hazards_not_proportional"] * is_noted


@pytest.mark.parametrize("rows", [[(1, 1, 1), (0, 1, 1), (0, 2, 0)], [(1, 1, 1), (1, 2, 1), (0, 3, 0)]])
def test_a_check_that_could_not_be_made_is_not_claimed(rows, tmp_path):
    """All the events are at one time, or in one group."""
    text = methods(survival(rows), tmp_path)
    assert "could not be checked for exposed" in text
    assert "were checked" not in text


@pytest.mark.parametrize(("exposure", "verdict"), [("site", "is"), ("ward", "is not")])
def test_several_arms_lead_with_the_log_rank_test(exposure, verdict):
    frame = PATIENTS.assign(ward=np.array(list("ABC"))[PATIENTS.index % 3])
    assert (survdiff(frame.time, frame.ill, frame[exposure])[1] < 0.05) == (verdict == "is")
    result = survival(frame, exposure=exposure, reference="A")
    opening = " ".join(str(result).split("\n\n")[1].split())
    assert f"“{exposure}” {verdict} statistically significant: p" in opening
    assert "(log-rank test)" in opening
    assert words(result).count("person-time)") == 2


def test_the_restricted_mean_leads_when_hazards_cross():
    rng = np.random.default_rng(5)
    frame = pd.DataFrame(
        {"exposed": np.repeat([1, 0], 150), "ill": 1, "time": [*rng.weibull(0.5, 150), *rng.weibull(3, 150)]}
    )
    assert [str(each).split("\n\n")[1].split()[:2] for each in (survival(frame, at=1), survival(PATIENTS, at=10))] == [
        ["Up", "to"],
        ["People", "with"],
    ]


def test_every_arm_has_its_risk_and_its_curve():
    result = survival(PATIENTS, exposure="site", reference="A", at=10, time_unit="weeks")
    for part in result.parts.values():
        assert f"{part['risk_exposed'].value:.1%}" in words(result)
    texts = [each.get_text() for each in result.plot("kaplan-meier").findobj(Text)]
    assert {"A", "B", "C", "Weeks", "Number at risk", *map(str, PATIENTS.site.value_counts())} <= set(texts)


@pytest.mark.parametrize(("first", "doubted"), [(1, True), (0, False)])
def test_an_event_before_many_have_entered_is_doubted(first, doubted):
    rows = [(1, 2, first, 0), *((place % 2, 10 + place, 1, 5) for place in range(80))]
    assert ("few_at_entry" in codes(survival(rows, entry="entry"))) == doubted


def test_risks_that_would_ignore_clusters_are_refused():
    with pytest.raises(InputError, match="Leave out at"):
        survival(PATIENTS, cluster="site", at=10)
