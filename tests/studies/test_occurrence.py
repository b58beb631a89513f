"""Prevalences and rates, standardised or not, and the epidemic curve."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import case, codes, groups, patients, triple, words

import fourfold
from fourfold import InputError, analyze, occurrence, smr
from fourfold.data.parsing.ages import read_ages

WIDE = {"0-14": (20, 189700), "15-44": (256, 449300), "45-64": (1052, 279400), "65+": (1574, 172200)}
RATES = {"design": "person-time", "per": 100_000}
INF = float("inf")

CASES = [
    # Wilson 1927, as tabled by Newcombe 1998
    case("occurrence", groups=(81, 263)).gives({"prevalence/lower": "0.2553", "prevalence/upper": "0.3662"}),
    case("occurrence", groups=(0, 20), design="cohort").gives({"risk/lower": 0, "risk/upper": "0.1611"}),
    # R: epitools::ageadjust.direct
    case(
        "occurrence",
        groups={"a": (0, 327), "b": (8, 30666), "c": (63, 123419)},
        standard={"c": 8, "B": 9, "a": 3},
        **RATES,
    ).gives({"standardised/value": 32.1576357, "standardised/lower": 23.3074223, "standardised/upper": 190.9917439}),
    # By hand, with shares of 16%, 38%, 26.5% and 19.5%; the limits by Fay and Feuer's formula
    case("occurrence", groups=WIDE, standard="europe-2013", **RATES).gives(
        {"standardised/value": 301.356845873, "standardised/lower": 290.43517662, "standardised/upper": 312.592755621}
    ),
    case("occurrence", groups={"a": (10, 100), "b": (30, 100)}, standard={"a": 3, "b": 1}).gives(
        {"standardised/value": 0.15}
    ),
    # Garwood's limits for 0 and for 131 events
    case("smr", observed=0, expected=2.4, ci="exact").gives(
        {"smr/upper": 3.688879 / 2.4, "tests/association/p": 2 * np.exp(-2.4)}
    ),
    case(
        "smr",
        groups={"40-49": (6, 1200), "50-59": (27, 2340), "60-69": (98, 3750)},
        reference_rates={"60 to 69": 21.5, "40-49": 2.5, "50-59": 6.1, "70+": 50},
        per=1000,
        ci="exact",
    ).gives({"expected/value": 97.899, "smr/lower": 1.11879406184, "smr/upper": 1.58786057925}),
    # Altman and Bland's liver scans, and Bayes' rule
    case("diagnostic", cases=(231, 258), controls=(32, 86)).gives(
        {"sensitivity/value": "0.895", "specificity/value": "0.628", "negative_predictive_value/value": 54 / 81}
    ),
    case("diagnostic", cases=(231, 258), controls=(32, 86), prevalence=0.25).gives(
        {"positive_predictive_value/value": "0.445", "negative_predictive_value/value": "0.947"}
    ),
    case("diagnostic", cases=0.9, controls=0.09, prevalence=0.01).gives({"positive_predictive_value/value": 9 / 98.1}),
    # By hand
    case("cohort", exposed=(30, 100), unexposed=(10, 100), population=5000, exposure_prevalence=0.3).gives(
        {"attributable_cases/value": 300}
    ),
    case("impact", ratio=4, cases_exposed=(90, 150), cases=2000).gives({"attributable_cases/value": 900}),
    case("dose_response", groups={"none": (10, 100), "some": (20, 100), "much": (30, 100)}).gives(
        {"population_attributable_fraction/value": 0.5}
    ),
    case(
        "dose_response", groups={"never": (20, 140), "former": (35, 105), "now": (65, 115)}, design="case-control"
    ).gives({"population_attributable_fraction/value": 2 / 3}),
]


@pytest.mark.parametrize("each", CASES, ids=repr)
def test_reference_values(each):
    each.check()


@pytest.mark.parametrize(
    ("labels", "bands"),
    [
        (["<1", "1 to 4 years", "05-09", "10–84", "85 e oltre"], [(0, 1), (1, 5), (5, 10), (10, 85), (85, INF)]),
        (
            ["< 1 year", "under 20", "85+ years", "≥85", "85 and over"],
            [(0, 1), (0, 20), (85, INF), (85, INF), (85, INF)],
        ),
        (["dưới 5 tuổi", "từ 5 đến 14", "15 tuổi trở lên"], [(0, 5), (5, 15), (15, INF)]),
        (["fino a 14 anni", "da 15 a 64 anni", "oltre 64"], [(0, 15), (15, 65), (65, INF)]),
        (["<40", "40 to <60", ">=60"], [(0, 40), (40, 60), (60, INF)]),
        (["0-5", "5-10", "over 10"], [(0, 5), (5, 10), (10, INF)]),
        (["Y_LT5", "Y5-9", "Y_GE10", "[0,5)", "(4,9]"], [(0, 5), (5, 10), (10, INF), (0, 5), (5, 10)]),
        (["0-11 months", "5-Sep", "adults", "9-5", "2010-2014"], [None] * 5),
    ],
)
def test_age_labels(labels, bands):
    assert read_ages(labels) == bands


@pytest.mark.parametrize(
    ("labels", "says"),
    [
        (["0-17", "18-64", "65+"], '"0-17" does not fit'),
        (["0-14", "20+"], "nobody aged 15-19"),
        (["0-14", "10-19", "20+"], "overlap"),
        (["0-2", "5+"], "does not fit"),
        (["1", "2", "3"], "may be codes"),
        (["young", "old"], "cannot be read as ages"),
    ],
)
def test_bands_that_cannot_be_fitted(labels, says):
    with pytest.raises(InputError, match=says):
        occurrence(groups=dict.fromkeys(labels, (3, 1000)), standard="segi", **RATES)


def test_part_of_a_standard_is_called_truncated():
    found = occurrence(groups={"35-44": (1, 1000), "45-64": (4, 1000)}, standard="segi", design="person-time")
    assert found["standardised"].value == pytest.approx((12 * 1 + 19 * 4) / 31 / 1000)
    assert "truncated to ages 35-64" in words(found)
    assert "truncated" not in words(occurrence(groups=WIDE, standard="segi", **RATES))


def test_groups_inside_one_band_are_added_up():
    finer = {"0-84": (10, 9000), "85-89": (5, 60), "90+": (7, 40)}
    found, whole = (
        occurrence(groups=each, standard="us-2000", **RATES) for each in (finer, {"0-84": (10, 9000), "85+": (12, 100)})
    )
    assert (triple(found["standardised"]), "ages_merged" in codes(found)) == (triple(whole["standardised"]), True)


@given(st.lists(groups(), min_size=2, max_size=3), st.sampled_from(["cohort", "person-time"]))
def test_any_counts_get_limits_around_the_value(pairs, design):
    found = occurrence(
        groups=dict(zip("abc", pairs, strict=False)),
        standard=dict(zip("abc", range(1, len(pairs) + 1), strict=False)),
        design=design,
    )
    value, lower, upper = triple(found["standardised"])
    assert 0 <= lower <= value <= upper < INF
    assert lower < upper
    assert "nan" not in words(found) + found.steps()


@given(groups(), groups(), st.sampled_from([None, 0.01]))
def test_any_test_gets_an_answer(cases, controls, prevalence):
    found = fourfold.diagnostic(cases=cases, controls=controls, prevalence=prevalence)
    assert found["sensitivity"].value == cases[0] / cases[1]
    assert "nan" not in words(found) + found.steps()


def two_populations(events=(3, 20, 2, 7)):
    columns = {"town": list("AABB"), "age": ["<40", "40+"] * 2, "deaths": events, "years": [1000, 2000, 3000, 1500]}
    options = {"events": "deaths", "time": "years", "strata": "age", "standard": {"0-39": 6, "40+": 4}}
    return lambda **more: analyze(pd.DataFrame(columns), design="person-time", **options, **more)


def test_two_standardised_rates_and_their_ratio():
    """Fay's formula, with R's qf."""
    compared, each = two_populations()(exposure="town=A"), two_populations()(by="town")
    assert triple(compared["standardised_rate_ratio"]) == pytest.approx((2.55882353, 1.08191506, 6.81382552))
    assert compared["standardised_rate_exposed"] == each.parts["A"]["standardised"]
    none = two_populations((0, 0, 0, 0))(exposure="town=A")["standardised_rate_ratio"]
    assert (none.lower, none.upper) == (0, INF)


def test_a_survey():
    """R: survey's svyciprop, subset and svystandardize, with logit limits on 7 degrees of freedom."""
    row = np.arange(48)
    frame = pd.DataFrame({"v": row // 6, "w": 1 + row % 3, "age": list("aabbba") * 8, "y": (row + 1) ** 2 % 7 < 2})
    options = {
        "design": "cross-sectional",
        "outcome": "y",
        "cluster": "v",
        "sampling_weight": "w",
        "small_sample": "never",
    }
    found = analyze(frame, by="age", **options)
    assert triple(found["prevalence"])[1:] == pytest.approx((0.336469463, 0.501530747))
    assert triple(found.parts["b"]["prevalence"]) == pytest.approx((0.375, 0.140471611, 0.687772751))
    standardised = analyze(frame, strata="age", standard={"a": 7, "b": 3}, **options)["standardised"]
    assert triple(standardised) == pytest.approx((0.433333333, 0.374537903, 0.494067716))
    nobody = analyze(frame.assign(y=False), **options)
    assert (
        0 == nobody["prevalence"].lower < nobody["prevalence"].upper,
        "limits_by_effective_size" in codes(nobody),
    ) == (True, True)


def test_a_wonder_export(tmp_path):
    rows = [f'\t"{age}"\t{deaths}\t{people}' for age, (deaths, people) in reversed(WIDE.items())]
    lines = [
        '"Notes"\t"Age"\tDeaths\tPopulation',
        *rows,
        '\t"Not Stated"\t3\tNot Applicable',
        '"Total"\t\t2905\t1090600',
        '"---"',
    ]
    (path := tmp_path / "wonder.txt").write_text("\n".join(lines))
    found = analyze(path, events="Deaths", time="Population", strata="Age", standard="europe-2013", **RATES)
    assert (found["standardised"].value, list(found.parts)) == (pytest.approx(301.356845873), list(WIDE))


def curve_of(onsets, **options):
    found = analyze(
        pd.DataFrame({"id": range(len(onsets)), "onset": onsets}), design="cohort", onset="onset", **options
    )
    return found, np.nan_to_num([bar.get_height() for bar in found.plot("epidemic-curve").axes[0].patches]).tolist()


def test_the_curve_hides_no_gap_and_no_case():
    found, bars = curve_of(["2024-03-01", "2024-03-01", "2024-03-04", ""])
    assert (bars, "risk" in found) == ([2, 0, 0, 1], False)
    assert "1 case has no date" in words(found)
    assert "peaked at 2 cases on 2024-03-01" in words(found)


@pytest.mark.parametrize(
    ("step", "width"), [("20min", "1 hour"), ("3h", "12 hours"), ("1D", "1 day"), ("5D", "1 week")]
)
def test_the_bin_suits_the_outbreak(step, width):
    found, bars = curve_of(pd.date_range("2024-03-01 00:10", periods=50, freq=step))
    assert (sum(bars), found.plot().axes[0].get_xlabel()) == (50, f"onset, in steps of {width}")


def test_a_slip_of_the_pen_is_pointed_out():
    days = [f"2024-03-{day:02}" for day in range(1, 20)]
    assert ("onset_far" in codes(curve_of([*days, "1924-03-05"])[0]), "onset_far" in codes(curve_of(days)[0])) == (
        True,
        False,
    )


def test_only_the_cases_need_dates():
    frame = pd.DataFrame({"ill": [1, 1, 1, 0], "onset": ["2024-03-01", "2024-03-02", "", "not ill"]})
    found = analyze(frame, design="cohort", outcome="ill", onset="onset")
    assert (found["risk"].value, found.rows_dropped) == (0.75, 0)


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"by": "site", "exposure": "exposed"}, "modifier"),
        ({"adjust": "age"}, "needs an exposure"),
        ({"strata": "site"}, "give them as by"),
        ({"standard": "segi"}, "needs strata"),
        ({"design": "case-control"}, "exposure is needed"),
    ],
)
def test_options_that_do_not_go_together(options, says):
    with pytest.raises(InputError, match=says):
        analyze(patients(), **{"design": "cohort", "outcome": "ill", **options})


def test_the_fraction_of_all_levels_from_a_file():
    frame, options = patients(), {"outcome": "ill", "exposure": "dose", "reference": 0}
    by_hand = 1 - frame.ill[frame.dose == 0].mean() / frame.ill.mean()
    assert analyze(frame, design="cohort", **options)["population_attributable_fraction"].value == pytest.approx(
        by_hand
    )
    for design in ("cohort", "case-control"):
        whole = fourfold.risk_factors(
            frame, design=design, outcome="ill", factors="dose", categorical="dose", adjust="age", remove="dose"
        )
        found = analyze(frame, design=design, adjust="age", **options)
        assert triple(found["population_attributable_fraction"]) == pytest.approx(
            triple(whole["population_attributable_fraction"])
        )


@pytest.mark.parametrize(
    ("result", "code"),
    [
        (lambda: smr(groups={"a": (30, 1000)}, reference_rates={"a": 25}), "rates_in_another_unit"),
        (lambda: smr(groups={"a": (30, 1000)}, reference_rates={"a": 25}, per=1000), None),
        (lambda: fourfold.diagnostic(cases=(10, 100), controls=(91, 100)), "test_reversed"),
        (lambda: fourfold.diagnostic(cases=(90, 100), controls=(91, 100)), "specificity_given"),
        (lambda: fourfold.diagnostic(cases=(90, 100), controls=(9, 100)), None),
    ],
)
def test_cautions(result, code):
    assert [note.code for note in result().notes if note.caution] == ([code] if code else [])


def test_predictive_values_are_tied_to_their_prevalence():
    own, given = (fourfold.diagnostic(cases=(90, 100), controls=(9, 100), prevalence=each) for each in (None, 0.01))
    assert "hold only at this sample's own prevalence, 50%" in words(own)
    assert "Of every 1,000 people tested, about 98 would be positive, and 9 of those would have" in words(given)
    assert [len(line.get_xdata()) for line in given.plot().axes[0].lines] == [9, 89, 1, 901]


def test_the_odds_are_shown_for_a_typed_count_and_not_for_a_file():
    from_file = analyze(patients(), design="cohort", outcome="ill")
    assert "Odds" in words(occurrence(groups=(150, 300), design="cohort"))
    assert "Odds" not in words(from_file)
    assert from_file["odds"].value == pytest.approx(150 / 150)


def test_an_smr_says_how_many_groups_its_table_leaves_out():
    labels = [f"district {number}" for number in range(65)]
    result = smr(groups=dict.fromkeys(labels, (2, 100)), reference_rates=dict.fromkeys(labels, 0.02))
    assert "5 more groups are not shown" in words(result)
