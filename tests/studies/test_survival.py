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


@pytest.mark.parametrize(("exposure", "more"), [("exposed=0", "longer"), ("exposed=1", "less")])
def test_the_restricted_mean_is_said_the_right_way_round(exposure, more):
    assert f"months {more} without the event than the unexposed" in words(
        survival(PATIENTS, exposure=exposure, at=12, time_unit="months")
    )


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
