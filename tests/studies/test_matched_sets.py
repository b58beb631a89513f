"""What a report on matched sets says of the sets themselves."""

import pandas as pd
import pytest
from support import codes, words

from fourfold import analyze, risk_factors

AGES = [(1, 3), (1, 6), (2, 5), (2, 11), (3, 10), (4, 19), (5, 17), (6, 25), (3, 14), (1, 4)]


def sets(sizes):
    """Synthetic sets, from each one's numbers of cases and controls."""
    rows = [
        (name, int(place < cases)) for name, (cases, controls) in enumerate(sizes) for place in range(cases + controls)
    ]
    frame = pd.DataFrame(rows, columns=["set", "ill"])
    return frame.assign(exposed=(frame.index % 7 < 3).astype(int), dose=frame.index * 5 % 11)


def matched(frame, **options):
    return analyze(frame, design="matched", outcome="ill", exposure="exposed", pair="set", **options)


@pytest.mark.parametrize(
    ("sizes", "is_doubted"),
    [
        pytest.param(AGES, True, id="years of age"),
        pytest.param([(20, 40), (25, 50)], True, id="sexes"),
        pytest.param([(1, 1)] * 30, False, id="pairs"),
        pytest.param([(1, size) for size in (2, 10, 50, 100)] * 3, False, id="risk sets"),
        pytest.param([(2, 3), (3, 2), (1, 1), (4, 7), (2, 6)] * 4, False, id="families"),
        pytest.param([(5, 10), (4, 10), (5, 8), (3, 9), (5, 9)] * 4, False, id="5:10, with losses"),
        pytest.param([(1, 4), (2, 8), (6, 24), (3, 12), (4, 15)] * 4, False, id="merged sets of 1:4"),
    ],
)
def test_categories_are_told_from_real_sets(sizes, is_doubted):
    frame = sets(sizes)
    table = risk_factors(frame, design="matched", outcome="ill", factors=["exposed"], pair="set")
    for result in (matched(frame), table):
        assert ("sets_are_categories" in codes(result)) == is_doubted
        assert ("Caution: The matched sets have" in words(result)) == is_doubted


def test_a_pooled_odds_ratio_says_why_a_regression_gives_another():
    frame = sets([(1, 4), (1, 2)] * 15)
    pooled = matched(frame)
    modelled = matched(frame, adjust="dose").crude["odds_ratio"].value
    assert pooled["odds_ratio"].value != pytest.approx(modelled, rel=1e-3)
    assert "Both are valid" in words(pooled)
    assert "Both are valid" not in words(matched(sets([(1, 1)] * 30)))


@pytest.mark.parametrize("adjust", [["dose"], []])
def test_the_tables_say_what_they_hold(adjust):
    text = words(matched(sets([(1, 4)] * 30), adjust=adjust))
    assert "Cases (ill = 1) Controls (ill = 0)" in text
    assert ("Adjusted odds ratio (OR)" in text) == bool(adjust)


def test_missing_values_are_named_only_if_there_were_some():
    frame = sets([(1, 4)] * 30)
    blank = words(matched(frame.assign(exposed=frame.exposed.mask(frame.index == 0))))
    assert "4 in an incomplete set" in blank
    assert "Once the rows with missing values were left out, 1 set was incomplete" in blank
    assert "4 people" not in blank
    absent = words(matched(frame[1:]))
    assert "1 set was incomplete" in absent
    assert "missing" not in absent
    assert "That leaves out 8 people." in words(matched(frame[1:].assign(n=2), weight="n"))
