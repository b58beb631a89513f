"""What a pasted claim's own figures prove. The texts are invented.

By hand, 63/405 against 98/398 has a risk ratio of 0.632 (Katz 0.475 to 0.840), an odds ratio of 0.564 (Woolf 0.397 to
0.802) and a risk difference of -9.07% (Wald -14.58 to -3.56).
"""

import pytest
from support import words

from fourfold import InputError, check
from fourfold.result import findings_of
from fourfold.studies.check import candidates

COUNTS = "Fever occurred in 63 of 405 children given tavirol and 98 of 398 given placebo"


def claims(text):
    return [part for part in findings_of(check(text=text)).parts.values() if part.claim.measure != "percentage"]


def standing(text):
    part = claims(text)[-1]
    return part.verdict if part.fails else part.standing


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        ("RR 0.63, 95% CI 0.48-0.84", "holds"),
        ("RR 0.63, 95% CI 0.48-0.84, p = 0.001", "holds"),
        ("RR 0.63, 95% CI 0.48-0.84, p = 0.04", "differs_from_crude"),
        ("RR 0.68, 95% CI 0.48-0.84", "wrong"),
        ("RR 0.63, 95% CI 0.41-0.84", "wrong"),
        ("RR 0.63, 95% CI 0.48-0.94", "wrong"),
        ("RR 0.56, 95% CI 0.40-0.80", "other-measure"),
        ("RR 1.58, 95% CI 1.19-2.10", "swapped"),
        ("RR 0.64, 95% CI 0.48-0.84", "differs_from_crude"),
        ("RR 0.63, 95% CI 0.48-0.85", "differs_from_crude"),
        ("RR 0.63, 95% CI 0.40-0.99", "differs_from_crude"),
        ("RR 0.70, 95% CI 0.52-0.94", "differs_from_crude"),
        ("RR 0.41", "differs_from_crude"),
        ("RR 0.56", "differs_from_crude"),
        ("RR 1.58", "differs_from_crude"),
        ("p = 0.40", "differs_from_crude"),
        ("adjusted RR 0.68, 95% CI 0.48-0.84", "cannot-check"),
        ("difference, -9.1%; 95% CI, -14.6 to -3.6", "holds"),
        ("difference, -9.10%; 95% CI, -14.58 to -3.56", "differs_from_crude"),
        ("difference, 9.1%; 95% CI, -14.6 to -3.6", "differs_from_crude"),
        ("difference, -9.1%; 95% CI, 3.6 to 14.6", "wrong"),
        ("difference, -7.1%; 95% CI, -14.6 to -3.6", "wrong"),
    ],
)
def test_counts_accuse_only_when_the_claim_proves_that_they_are_its_own(claim, expected):
    assert standing(f"{COUNTS} ({claim}).") == expected


def test_a_model_that_shares_two_figures_with_the_counts_is_not_accused():
    # The counts give 0.3 (0.2 to 0.4). Before rounding, 0.34 would be midway between 0.17 and 0.68, but not 1.0.
    assert standing("Rash occurred in 30/1000 vs 100/1000 (RR 0.3, 95% CI 0.2-0.7).") == "differs_from_crude"
    assert standing("Rash occurred in 30/1000 vs 100/1000 (RR 0.3, 95% CI 0.2-1.0).") == "wrong"


def test_a_slip_is_caught_where_the_measure_is_not_repeated():
    assert standing("The odds ratios were low for fever (63/405 vs 98/398; 0.36, 0.40 to 0.80).") == "wrong"


def test_equal_groups_hold():
    assert standing("Rash occurred in 20/100 given tavirol and 20/100 given placebo (RR 1.00).") == "holds"


def test_a_result_that_differs_has_the_crude_value_and_does_not_fail():
    result = check(text=f"{COUNTS} (RR 0.41, 95% CI 0.30-0.56).")
    (part,) = result.parts.values()
    assert part.verdict == "cannot-check"
    assert [note.code for note in part.notes] == ["differs_from_crude", "self_consistent"]
    assert part["risk_ratio"].value == pytest.approx(63 / 405 / (98 / 398))
    assert not findings_of(result).fails
    assert "1 result differs from the crude value. Results confirmed: 0 of 1." in words(result)


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        ("HR 0.70 (95% CI 0.52-0.94)", "self_consistent"),
        ("HR 0.70 (95% CI 0.52-0.94), p = 0.60", "self_consistent"),
        ("HR 0.55 (95% CI 0.52-0.94)", "problem"),
        ("aOR 0.55 (95% CI 0.52-0.94)", "problem"),
        ("adjusted RR 0.55 (95% CI 0.52-0.94)", "cannot-check"),
        ("HR 1.70 (95% CI 0.52-0.94)", "wrong"),
        ("aOR 9.0 (95% CI 1.1-400)", "cannot-check"),
    ],
)
def test_an_estimate_against_its_own_limits(claim, expected):
    for result in (check(claims=[claim]), check(text=f"Stroke was rarer ({claim}).")):
        (part,) = findings_of(result).parts.values()
        assert (part.verdict if part.fails else part.standing) == expected


@pytest.mark.parametrize(
    "text",
    [
        "At rest, HR was 71.5 (70.0-88.0).",
        "Cough was rarer (HR 0.75, 95% CI 8% to 39%).",
        "Cough was commoner (OR 1.9, 95% CI 1.2-3. 0).",
        "Cough was as common (difference, 4.1% (12.0%, 16.1%)).",
        "There was a 37% relative reduction (95% CI 0.48 to 0.84).",
        "Cough was rarer (9% v 28%, 95% confidence interval for difference 11% to 27%).",
        "Sleep was 7.5 hours against 6.9 (95% CI 0.2 to 1.0; p = 0.01).",
        "The main grade 3/4 events were cough (14%) and rash (p = 0.2).",
        "Women had HPV 16/18 infection (14%) or none.",
        "Cough fell by 50% (10/100 vs 20/100).",
        "Those with a score below 80% (30 of 200) were older.",
        "One hundred and five of 200 (52.5%) were girls, as were 20/40 (50%).",
        "Outcome\tA\tB\tOR (95% CI)\nCough\t10/100\t20/100\t0.44 (0.20-1.01)\nDays, mean\t6.1\t5.0\t1.10 (0.20, 2.00)",
    ],
)
def test_figures_that_may_not_go_together_are_not_accused(text):
    parts = findings_of(check(text=f"{text}\n\nStays were alike (p = 0.5).")).parts.values()
    assert "problem" not in [part.standing for part in parts]


@pytest.mark.parametrize(
    ("text", "groups"),
    [
        ("Rash occurred in twelve of 150 vs five of 148 (RR 2.37).", (12, 150, 5, 148)),
        ("Rash occurred in Twenty-one of 150 vs none of 148 (p<0.001).", (21, 150, 0, 148)),
        ("Ci sono stati dodici su 150 contro cinque su 148 (RR 2,37).", (12, 150, 5, 148)),
        (f"{COUNTS}, a 37% relative risk reduction (95% CI 16 to 52).", (63, 405, 98, 398)),
        ("The odds ratios were low for fever (63/405 vs 98/398; 0.56, 0.40 to 0.80).", (63, 405, 98, 398)),
        (
            "We gave A (n = 405) or B (n = 398). Fever affected 15.6% and 24.6% (RR 0.63, 0.48-0.84).",
            (63, 405, 98, 398),
        ),
        (
            "We assigned 405 to A and 398 to B. There were 63 fevers in the A group (15.6%) and 98 in the B group "
            "(24.6%; RR 0.63, 0.48-0.84).",
            (63, 405, 98, 398),
        ),
        ("Outcome\tA\tB\tOR\t95% CI\nFever\t63/405\t98/398\t0.56\t0.40 – 0.80", (63, 405, 98, 398)),
    ],
)
def test_what_papers_print_is_read(text, groups):
    assert [(part.verdict, part.groups) for part in claims(text)] == [("holds", groups)]


@pytest.mark.parametrize(("printed", "p"), [("= 1.2 × 10-7", 1.2e-7), ("= 3 x 10⁻¹²", 3e-12), ("<0.000 1", 1e-4)])
def test_a_small_p_value_is_read_whole(printed, p):
    assert claims(f"Gout was commoner (OR 1.42, 95% CI 1.25-1.61, P{printed}).")[0].claim.p[1].value == pytest.approx(p)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Uptake was 45.0% with letters and 30.0% without (RR 1.50).", "holds"),
        ("Uptake was 45.0% with letters and 30.0% without (OR 1.91, 95% CI 1.30-2.81).", "holds"),
        ("Uptake was 45.0% with letters and 30.0% without (RR 1.70).", "differs_from_crude"),
        ("Uptake was 2% with letters and 1% without (RR 1.50).", "cannot-check"),
        ("Il peso è calato di 2,1 kg (IC 95% 1,1-3,1).", "self_consistent"),
        ("Weight fell by 2.1 kg (95% CI 1.1 to 3.1).", "self_consistent"),
    ],
)
def test_a_result_with_no_counts(text, expected):
    assert standing(text) == expected


def test_problems_come_first_and_a_shared_note_is_said_once():
    text = f"Stroke (HR 0.7) and death (HR 0.8) fell. {COUNTS} (RR 0.68, 95% CI 0.48-0.84). In all, 5/50 (10%) left."
    report = words(check(text=text))
    assert "1 figure needs to be queried. Results confirmed: 0 of 3." in report
    assert report.index("RR 0.68") < report.index("HR 0.7")
    assert report.count("does not follow from counts") == 1


@pytest.mark.parametrize(
    ("opening", "outcome"), [("Severe fever occurred in", "Severe fever"), ("By the end of the study we had seen", "")]
)
def test_a_claim_is_labelled_by_its_outcome_or_not_at_all(opening, outcome):
    assert claims(f"{opening} 63/405 vs 98/398 (RR 0.63).")[0].outcome == outcome


# 27/482 - 77/1908 is 0.01566, which is 28.0% of 27/482.
@pytest.mark.parametrize("claim", ["RA = 0.01566", "ER 1.57%", "AR 15.7 per 1000", "RA% 28.0"])
def test_a_textbook_s_abbreviations(claim):
    assert check(claims=[claim], exposed=(27, 482), unexposed=(77, 1908)).parts[claim].verdict == "holds"


@pytest.mark.parametrize("claim", ["AR 15,7‰", "ER 1566/100000", "nguy cơ quy trách 1,57%", "tỉ số nguy cơ 1,39"])
def test_a_typed_claim_may_bring_its_own_unit_or_language(claim):
    assert check(claims=[claim], exposed=(27, 482), unexposed=(77, 1908)).parts[claim].verdict == "holds"


def test_ar_in_a_text_is_an_attributable_risk_only_as_a_proportion():
    assert standing("Malati 27/482 contro 77/1908 (RA = 0,01566).") == "holds"
    table = "Food\tAte\tAR%\tDid not\tAR%\tRR (95% CI)\nSalad\t63/405\t15.6\t98/398\t24.6\t0.63 (0.48-0.84)"
    assert [(part.claim.measure, part.verdict) for part in claims(table)] == [("risk_ratio", "holds")]


@pytest.mark.parametrize(
    "form",
    [
        "OR = {}; P = .01; CI = 1.20-2.70",
        "OR {} per 20 g intake; CI 1.20 – 2.70",
        "OR of {} (95% credible interval [CrI] 1.20–2.70)",
        "odds ratio {}, 95% confidence interval CI = 1.20–2.70",
        "HR vs. warfarin {}, 95% CI; 1.20-2.70",
        "AOR (adjusted odds ratio) {} [(95% CI 1.20–2.70); p = 0.01]",
        "OR {} (95% CI) 1.20, 2.70",
        "OR = {} (KTC 95%: 1,20 đến 2,70)",
        "mean difference (drug – placebo) {} with a 95% CI of 0.9 to 2.7",
    ],
)
def test_limits_are_found_however_they_are_set_off(form):
    assert standing(f"It was higher ({form.format('1.80')}).") == "self_consistent"
    assert standing(f"It was higher ({form.format('3.80')}).") == "wrong"


def test_thousands_are_not_taken_for_decimals_outside_their_limits():
    assert standing("They walked more (mean difference 990; 95% CI 5 to 1,975).") != "wrong"


@pytest.mark.parametrize(
    "text",
    [
        "In the top 30% by dose, more quit (45.0% vs. 30.0%, p=0.02, RR=1.50).",
        "More quit (45.0 vs 30.0%; RR 1.50).",
        "Quit rates were 45.0% and 30.0% (P = 0.02), a 15.0% absolute risk increase.",
    ],
)
def test_two_percentages_are_found_among_other_figures(text):
    assert standing(text) == "holds"


def test_the_work_of_a_whole_text_is_bounded(monkeypatch):
    def near_miss(events):
        return f"Rash occurred in {events}/900 vs 300/900 (OR {2 * events / (900 - events):.2f}, 95% CI 0.01-9.99). "

    assert len(claims(near_miss(100) * 299)) == 299  # one table is worked out once
    monkeypatch.setattr(candidates, "_MOST_WORK", 100)
    with pytest.raises(InputError, match="Check them in pieces"):
        check(text="".join(map(near_miss, range(100, 120))))


def test_slow_methods_are_tried_only_so_often():
    text = " ".join(f"RR 0.50 ({level}% CI 0.11-0.99)." for level in range(90, 96))
    parts = check(text=text, exposed=(10, 50), unexposed=(20, 50)).parts.values()
    assert [part.verdict for part in parts] == ["wrong"] * 4 + ["cannot-check"] * 2


def test_a_p_value_that_was_not_confirmed_has_no_tick():
    result = check(text=f"{COUNTS} (RR 0.63, 95% CI 0.48-0.84; p=0.45). Stroke was rarer (HR 0.8, 0.6-1.1; p=0.01).")
    assert [part.verdict for part in result.parts.values()] == ["holds", "cannot-check"]
    report = words(result)
    assert "1 result differs from the crude value. Results confirmed: 0 of 2." in report
    assert "A p-value is not checked against its limits" in report
    assert "✓" not in report
