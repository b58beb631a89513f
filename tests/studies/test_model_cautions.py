"""When a model's variables give its outcome away, or are too many for its events."""

import numpy as np
import pandas as pd
import pytest

from fourfold import InputError, analyze, risk_factors

ROWS = np.arange(120)
BIRTHS = pd.DataFrame({"grams": 1800 + 15 * ROWS, "smoke": ROWS % 2, "ward": np.array([*"ABCDE"])[ROWS % 5]}).assign(
    low=lambda f: (f.grams < 2400) * 1  # the first 40
)


def cautions(result):
    return {note.code for note in result.notes if note.caution}


@pytest.mark.parametrize(
    ("options", "told"),
    [
        ({"design": "cohort"}, 120),
        ({"design": "case-control", "firth": True}, 120),
        ({"design": "cohort", "bands": "grams=2250,2700"}, 90),  # 30 are in the band that has both outcomes
    ],
)
def test_a_factor_that_defines_the_outcome_is_a_caution(options, told):
    result = risk_factors(BIRTHS, outcome="low", factors=["grams", "smoke"], **options)
    assert "separation" in cautions(result)
    assert f"“grams” alone tells whether the outcome occurred, for {told} of 120 people" in result.notes[0].text


def test_so_is_adjusting_for_one():
    result = analyze(BIRTHS, design="case-control", outcome="low", exposure="smoke", adjust="grams", firth=True)
    assert "separation" in cautions(result)


@pytest.mark.parametrize("options", [{"design": "case-control"}, {"design": "cohort", "bands": "grams=2400"}])
def test_where_no_model_fits_the_refusal_names_it(options):
    with pytest.raises(InputError, match="“grams” alone tells .* If the outcome is defined from it"):
        risk_factors(BIRTHS, outcome="low", factors=["grams", "smoke"], **options)


@pytest.mark.parametrize(
    "factor",
    [ROWS < 80, ROWS < 30, np.digitize(ROWS, [6, 114]).astype(str), np.where(ROWS % 39, ROWS, 119 - ROWS)],
    ids=["no case without it", "only cases with it", "pure at both ends", "a strong number"],
)
def test_an_empty_cell_or_a_strong_factor_is_not(factor):
    result = risk_factors(BIRTHS.assign(x=factor), design="cohort", outcome="low", factors=["x", "smoke"])
    assert "separation" not in cautions(result)


@pytest.mark.parametrize(
    ("cases", "options", "is_caution"),
    [(24, {}, True), (96, {}, True), (25, {}, False), (24, {"firth": True}, False), (19, {"factors": "ward"}, False)],
)
def test_under_five_events_for_each_of_five_terms_is_a_caution(cases, options, is_caution):
    asked = {"design": "case-control", "outcome": "low", "factors": ["smoke", "ward"], **options}
    result = risk_factors(BIRTHS.assign(low=cases > ROWS), **asked)
    assert [note.caution for note in result.notes if note.code == "few_events_per_term"] == [is_caution]
