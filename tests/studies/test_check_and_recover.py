"""Checking a paper's numbers, and recovering its table."""

from importlib import import_module

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import codes, groups, words

import fourfold
from fourfold import InputError, check, recover

PILL = {"exposed": (23, 327), "unexposed": (133, 2949)}
ALCOHOL = {"exposed": (328, 586), "unexposed": (107, 300), "design": "case-control"}
CHLOROQUINE = {"exposed": (49, 414), "unexposed": (58, 407), "design": "trial"}
ZOLEDRONATE = {"exposed": (52, 3875), "unexposed": (88, 3681)}
HIP = {"exposed": (12, 229), "unexposed": (90, 226)}
STROKE = {"exposed": (139, 280141), "unexposed": (70, 395593), "design": "person-time"}
BACTERIURIA = {"exposed": (27, 482), "unexposed": (77, 1908)}


@pytest.mark.parametrize(
    ("table", "verdict", "claims"),
    [
        (
            PILL,
            "holds",
            [
                "RR 1.56 (1.02-2.39)",
                "Relative risk = 1.6 [95%CI: 1.0, 2.4]",
                "RR 1·56; 95% CI 1·02 – 2·37; P=.04",
                "RR 1,560",
                "RR 1.56 (90% CI 1.09 to 2.23)",
                "odds ratio (OR) of 1.60",
                "p<0.05",
                "NNH 40",
                "AF 36%",
                "χ² = 4.13",
            ],
        ),
        (
            PILL,
            "wrong",
            [
                "RR 1.56 (1.20-2.03)",
                "RR 1.56 (90% CI 1.02-2.39)",
                "RR 1.56, p = 0.004",
                "RR 2.1",
                "p < 0.01",
                "p > 0.2",
            ],
        ),
        (PILL, "other-measure", ["RR 1.60", "OR 1.56 (1.02-2.39)", "RD 56%"]),
        (PILL, "swapped", ["RR 0.64 (0.42-0.98)", "RR 0.974", "ARR 2.5%", "RD -2.5%"]),
        (
            ALCOHOL,
            "holds",
            [
                "OR 2,29 (IC 95% 1,72–3,06)",
                "OR 2.29 (95%-KI 1,72 bis 3,05)",
                "PAF 42.5%",
                "p = 1.1 × 10⁻⁸",
                "p = 0.000",
            ],
        ),
        (
            PILL,
            "holds",
            [
                "relative risk, 1.56; 95% confidence interval [CI], 1.02 to 2.39; P=0.04",
                "RR 1.56 (95 percent confidence interval (CI) 1.02 to 2.39)",
                "cRR=1.56, 95%CI=1.02~2.39",
                "RR 1.56 (1.02 –2.39)",
                "χ2 = 4.13, df = 1, p = 0.04",
                "χ²(1, N = 3276) = 4.13, p = .042",
                "RD 25 more per 1000 (3 fewer to 54 more)",
            ],
        ),
        (HIP, "holds", ["ARR 35% CI 28 to 42", "RRR 87% CI 77 to 93", "RD -34.6% (-27.6 to -41.6)", "NNV 3"]),
        (STROKE, "holds", ["rate difference 0.32 per 1,000 person-years"]),
        ({"exposed": (0, 50), "unexposed": (6, 50)}, "holds", ["RR 0.08 (0.00-1.33)", "RR 0"]),  # metafor, adding 0.5
        (ALCOHOL, "rounding", ["OR 2.29 (1.72-3.04)", "OR 2.29 (1.71-3.06)"]),
        (ALCOHOL, "other-measure", ["RR 2.29"]),
        (ALCOHOL, "wrong", ["RR 1.57", "NNT 5"]),
        (
            CHLOROQUINE,
            "holds",
            [
                "risk difference −2.4% (95% CI, −7.0 to 2.2)",
                "RD -0.024 (-0.070-0.022)",
                "difference, −2.4 percentage points (−7.0, 2.2)",
                "RD -24 per 1000",
                "p = 0.35",
                "NNT 42 (benefit 15 to ∞ to harm 46)",
                "NNT 41 (14 to -46)",
                "ARR 2.4 (-2.2 to 7.0)",
            ],
        ),
        (ZOLEDRONATE, "holds", ["RR 0.56", "RRR 44%", "NNT 95", "NNT 96"]),
        (ZOLEDRONATE, "rounding", ["NNT 91", "ARR 1.1%"]),
        (ZOLEDRONATE, "wrong", ["NNT 60"]),
        (ZOLEDRONATE, "swapped", ["NNH 96"]),
        (BACTERIURIA, "swapped", ["NNTB 64", "RRR 39%"]),
        (
            ZOLEDRONATE,
            "holds",
            [
                "(RR 0.56, 95% CI 0.40–0.79)",
                "RR (95% CI) 0.56 (0.40-0.79)",
                "between-group difference, -1.0 percentage points",
                "10 fewer per 1000 (from 17 fewer to 4 fewer)",
            ],
        ),
        (STROKE, "holds", ["rate difference 0.32 per 1000 PY"]),
        # These follow from 1% against 3%, which is too coarse to count as rounding.
        ({"exposed": (14, 1000), "unexposed": (26, 1000)}, "wrong", ["RR 0.33 (0.18-0.63)", "RRR 67%", "NNT 50"]),
        (HIP, "other-measure", ["RR 0.08", "ARR 87%", "RRR 35%"]),
        (HIP, "swapped", ["RR 7.60", "OR 11.97"]),
        (HIP, "holds", ["RD -34.6% (-41.6%--27.6%)", "RD −34.6 (−41.6 – −27.6)"]),
        (
            STROKE,
            "holds",
            ["IRR 2.8 (2.10-3.74)", "RR 2.80", "rate difference 31.9 per 100,000 person-years", "RD 3.19"],
        ),
        (BACTERIURIA, "holds", ["AR 0.01566", "AR% 27.96", "PAR 0.0032", "PAR% 7.3"]),
        (BACTERIURIA, "other-measure", ["PAF 28%"]),
        ({"exposed": (139, 335), "unexposed": (164, 309)}, "wrong", ["OR 1.61 (1.11-2.32)"]),
        ({"exposed": (53, 1000), "unexposed": (13, 1000)}, "wrong", ["RD 0.04%"]),
    ],
)
def test_verdicts(table, verdict, claims):
    result = check(claims=claims, **table)
    assert {claim: part.verdict for claim, part in result.parts.items()} == dict.fromkeys(claims, verdict)
    assert max(map(len, str(result).splitlines())) <= 80


def test_a_part_has_the_right_value_and_the_methods():
    result = check(claims=["NNT 91", "RR 0.56 (0.40-0.79)"], **ZOLEDRONATE)
    assert result.parts["NNT 91"]["nnt"].value == pytest.approx(1 / (88 / 3681 - 52 / 3875))
    assert "Katz log" in result.parts["RR 0.56 (0.40-0.79)"].notes[0].text
    assert "claim_direction" in codes(check(claims="NNT 40", **PILL).parts["NNT 40"])


@given(groups(5000), groups(5000), st.sampled_from(["score", "wald", "exact"]), st.integers(1, 4))
def test_what_follows_from_the_counts_holds(exposed, unexposed, ci, decimals):
    result, claims = fourfold.cohort(exposed=exposed, unexposed=unexposed, ci=ci), []
    for name, key in (("RR", "risk_ratio"), ("OR", "odds_ratio"), ("RD", "risk_difference")):
        if np.isfinite([result[key].value, result[key].lower]).all():
            claims.append("{0} {2.value:.{1}f} ({2.lower:.{1}f}-{2.upper:.{1}f})".format(name, decimals, result[key]))
    claims.append(f"p = {result.tests['association'].p:.3f}")
    assert {part.verdict for part in check(claims=claims, exposed=exposed, unexposed=unexposed).parts.values()} == {
        "holds"
    }


@given(
    st.lists(
        st.sampled_from(
            [
                "RR",
                "NNT",
                "p",
                "RD",
                "PAF",
                "chi2",
                " ",
                " ",
                "1",
                "0",
                ".",
                ",",
                "-",
                "(",
                "%",
                "e9",
                "=",
                "<",
                " CI ",
                "∞",
                " per 10",
            ]
        ),
        max_size=12,
    )
)
@settings(max_examples=300)
def test_any_claim_gets_a_verdict_or_a_message(pieces):
    try:
        assert "nan" not in str(check(claims=["".join(pieces)], exposed=(0, 9), unexposed=(3, 9)))
    except InputError as error:
        assert "claims" in str(error)


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("kappa 0.4", "known measure"),
        ("RR 1.5 (1.1)", "could not be read"),
    ],
)
def test_claims_that_cannot_be_judged(claim, message):
    with pytest.raises(InputError, match=message):
        check(claims=[claim], **PILL)


def test_the_exit_status(command):
    line = "check --exposed 52/3875 --unexposed 88/3681 --claim 'RR 0.56'"
    assert (command(line).status, command(f"{line} --claim 'NNT 91'").status) == (0, 1)


@pytest.mark.parametrize("measure", ["risk_ratio", "odds_ratio"])
@given(first=groups(40), second=groups(40), method=st.sampled_from(["wald", "score"]), decimals=st.integers(1, 2))
def test_recover_finds_what_trying_every_table_finds(measure, first, second, method, decimals):
    def printed(found):
        return np.round([found.value, found.lower, found.upper], decimals)

    function, totals = getattr(fourfold, measure), (first[1], second[1])
    target = printed(function(*first, *second, method=method))
    if np.isfinite(target[:2]).all():
        texts = [f"{each:.{decimals}f}" for each in target]
        x1, x0 = np.indices((totals[0] + 1, totals[1] + 1)).reshape(2, -1)
        methods = ["wald", "score", *["exact"] * (measure == "odds_ratio")]
        fits = np.any(
            [
                (target == printed(function(x1, totals[0], x0, totals[1], method=each)).T).all(axis=1)
                for each in methods
            ],
            axis=0,
        )
        found = recover(**{measure: texts[0]}, interval=texts[1:], totals=totals)
        assert {f"{a}/{totals[0]}, {c}/{totals[1]}" for a, c in zip(x1[fits], x0[fits], strict=True)} <= set(
            found.parts
        )
        for part in found.parts.values():
            assert abs(part[measure].lower - target[1]) <= 0.5001 * 10**-decimals


def test_one_several_or_none():
    assert "One table fits: 23/327 against 133/2,949" in words(
        recover(risk_ratio="1.56", interval=("1.02", "2.39"), totals=(327, 2949))
    )
    assert codes(recover(risk_ratio="1.56", interval=("1.50", "2.62"), totals=(327, 2949))) == ["no_table"]
    large = recover(risk_ratio="1.50", interval=("1.39", "1.62"), totals=(100_000, 100_000))
    assert codes(large) == ["several_tables"]
    assert large.parts["1500/100000, 1000/100000"].table.exposed_cases == 1500
    assert codes(recover(odds_ratio="1.0", interval=("1.0", "1.0"), totals=(100_000, 100_000))) == ["search_sampled"]


@pytest.mark.parametrize(
    ("claim", "verdict", "said"),
    [
        ("RR 7.00 (1.09-180.5)", "holds", "Chan-Zhang"),
        ("RR 0.143 (0.0055-0.921)", "swapped", "two groups are swapped"),
        ("OR 8.56 (1.33-98.8)", "holds", "Baptista-Pike"),
        ("OR 6.09 (0.98-37.7)", "holds", "0.5 added"),
        ("p = 0.0281", "holds", "Barnard"),
        ("OR 6.09", "wrong", "does not follow"),
        ("RR 7.00 (1.15-180.5)", "wrong", "the limits do not"),
    ],
)
def test_the_rarer_methods_explain_only_their_own_numbers(claim, verdict, said):
    found = check(claims=[claim], exposed=(7, 34), unexposed=(1, 34))
    assert found.parts[claim].verdict == verdict
    assert said in words(found)


def test_a_wrong_claim_names_the_methods_that_could_not_be_tried():
    assert "too large to try chan-zhang." in words(check(claims=["RR 1.56 (1.20-2.03)"], **PILL))
    assert "too large to try barnard or boschloo." in words(check(claims=["p = 0.004"], **PILL))


def test_limits_that_there_was_no_time_for_are_not_called_wrong(monkeypatch):
    table = {"exposed": (7, 34), "unexposed": (1, 34)}
    exact = fourfold.risk_difference(7, 34, 1, 34, method="chan-zhang")
    claims = [f"RD {exact.value:.4f} ({exact.lower:.4f} to {exact.upper:.4f})", "RD 0.1765 (0.1 to 0.5)"]
    assert [each.verdict for each in check(claims=claims, **table).parts.values()] == ["holds", "wrong"]
    monkeypatch.setattr(import_module("fourfold.studies.check"), "_PATIENCE_FOR_CLAIMS", 1)
    assert {each.verdict for each in check(claims=claims, **table).parts.values()} == {"cannot-check"}


@pytest.mark.parametrize("table", [PILL, STROKE])
def test_its_json_names_the_check_whatever_the_design(table):
    assert check(claims=["RR 1.56 (1.02-2.39)"], **table).to_dict()["study"] == "check"
