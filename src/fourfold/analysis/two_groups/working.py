"""The steps of the hand calculation that designs share."""

import math

import numpy as np

from fourfold.analysis.estimating import by_method
from fourfold.analysis.sheet import ESTIMATE, LOWER, UPPER, Sheet
from fourfold.data.arguments.groups import Counts
from fourfold.model.measures import MEASURES
from fourfold.model.message import capitalised, msg
from fourfold.stats import chi_squared, impact, odds_ratio, risk_difference, risk_ratio
from fourfold.stats.interval import Interval
from fourfold.stats.methods import TESTS

CELLS_SECTION = (
    msg("The table"),
    msg("a and b are the exposed with and without the outcome, and c and d the unexposed."),
)
TEST_SECTION = (
    msg("Chi-squared test"),
    msg("E is a count expected with no association. Φ is the normal distribution function."),
)
FRACTIONS_SECTION = (
    msg("Fractions"),
    msg("Where they appear, Pe is the share of the population exposed, and Pt its target."),
)
EXPECTED = msg("Expected count")


def risks(sheet: Sheet, table: Counts, ratio_key: str, difference_key: str) -> Interval:
    """Returns the difference, with its Wald limits."""
    x1, n1, x0, n0 = table
    sheet.section(*CELLS_SECTION, a=x1, b=n1 - x1, c=x0, d=n0 - x0)
    sheet.step(msg("Exposed"), "n_1", "a + b", n1)
    sheet.step(msg("Unexposed"), "n_0", "c + d", n0)
    sheet.step(MEASURES["risk_exposed"].label, "R_1", "a / n_1", x1 / n1)
    sheet.step(MEASURES["risk_unexposed"].label, "R_0", "c / n_0", x0 / n0)
    sheet.step(msg("Odds in the exposed"), "O_1", "a / b", x1 / (n1 - x1))
    sheet.step(msg("Odds in the unexposed"), "O_0", "c / d", x0 / (n0 - x0))
    ratio, difference = (
        by_method(measure, table, "wald", sheet.level) for measure in ("risk_ratio", "risk_difference")
    )
    sheet.section(MEASURES[ratio_key].label, z=sheet["z"])
    sheet.step(ESTIMATE, "RR", "R_1 / R_0", ratio.value)
    sheet.log_limits("RR", "sqrt(1 / a - 1 / n_1 + 1 / c - 1 / n_0)", risk_ratio.log_error(*table), ratio)
    sheet.section(MEASURES[difference_key].label)
    sheet.step(ESTIMATE, "RD", "R_1 - R_0", difference.value)
    error = risk_difference.standard_error(*table)
    sheet.limits("RD", "sqrt(R_1 * (1 - R_1) / n_1 + R_0 * (1 - R_0) / n_0)", error, difference, least=-1)
    odds_and_tests(sheet, table)
    return difference


def odds_and_tests(sheet: Sheet, table: Counts) -> None:
    a, b, c, d = (sheet[cell] for cell in "abcd")
    found = by_method("odds_ratio", table, "wald", sheet.level)
    sheet.section(MEASURES["odds_ratio"].label, msg("These are Woolf's limits."), z=sheet["z"])
    sheet.step(ESTIMATE, "OR", "a * d / (b * c)", found.value)
    sheet.log_limits("OR", "sqrt(1 / a + 1 / b + 1 / c + 1 / d)", odds_ratio.log_error(*table), found)
    if not chi_squared.has_both_outcomes(*table):
        return
    wald = TESTS["wald"].run(table)
    excess = chi_squared.excess(*table)
    sheet.step(msg("z test"), "Z", "lnOR / SE", wald.statistic)
    sheet.step(msg("P-value"), "p", "2 * Phi(-abs(Z))", wald.p)
    sheet.section(*TEST_SECTION, N=a + b + c + d)
    for cell, margins, sign in (
        ("a", "(a + b) * (a + c)", 1),
        ("b", "(a + b) * (b + d)", -1),
        ("c", "(c + d) * (a + c)", -1),
        ("d", "(c + d) * (b + d)", 1),
    ):
        sheet.step(EXPECTED, f"E_{cell}", f"{margins} / N", sheet[cell] - sign * excess)
    sheet.chi_squared(
        " + ".join(f"({cell} - E_{cell}) ** 2 / E_{cell}" for cell in "abcd"), TESTS["pearson"].run(table)
    )
    if abs(excess) > 0.5:
        yates = TESTS["yates"].run(table)
        formula = "N * (abs(a * d - b * c) - N / 2) ** 2 / ((a + b) * (c + d) * (a + c) * (b + d))"
        sheet.step(msg("Chi-squared with Yates's correction"), "chi2", formula, yates.statistic)
        sheet.step(msg("P-value"), "p", "2 * Phi(-sqrt(chi2))", yates.p)
    if not 0 < found.value < math.inf or found.value == 1:
        return
    sheet.section(msg("Miettinen's test-based limits of the odds ratio"))
    sheet.step(
        msg("Variance of a"),
        "V",
        "(a + b) * (c + d) * (a + c) * (b + d) / (N ** 2 * (N - 1))",
        chi_squared.variance(*table),
    )
    corrected = "(abs(a - E_a) - 0.5) ** 2" if abs(excess) > 0.5 else None
    for what, top, test, method in (
        (msg("Mantel-Haenszel chi-squared"), "(a - E_a) ** 2", "score", "test-based"),
        (
            msg("Mantel-Haenszel chi-squared with a continuity correction"),
            corrected,
            "mh-corrected",
            "test-based-corrected",
        ),
    ):
        if top:
            limits = by_method("odds_ratio", table, method, sheet.level)
            signs = "-+" if found.value > 1 else "+-"
            sheet.step(what, "chi2", f"{top} / V", TESTS[test].run(table).statistic)
            sheet.step(msg("Its square root"), "chi", "sqrt(chi2)", np.sqrt(sheet["chi2"]))
            sheet.step(LOWER, "L", f"OR ** (1 {signs[0]} z / chi)", limits.lower)
            sheet.step(UPPER, "U", f"OR ** (1 {signs[1]} z / chi)", limits.upper)


def number_needed(sheet: Sheet, difference: Interval) -> None:
    """One over the benefit, or over the harm if there is more of that, so that it is positive as books have it."""
    settings = sheet.findings.settings
    label = capitalised(sheet.findings.measure("nnt").general_name)
    sheet.know(RD_L=difference.lower, RD_U=difference.upper)
    is_harm = bool(impact.number_needed(difference, settings.event_is).value < 0)
    if is_harm:
        sheet.section(
            sheet.findings.measure("nnt").opposite or label,
            msg("It is one over the harm. A negative limit is for one person helped."),
        )
        at_most, at_least = msg("At the most harm"), msg("At the least harm")
    else:
        sheet.section(label, msg("It is one over the benefit. A negative limit is for one person harmed."))
        at_most, at_least = msg("At the most benefit"), msg("At the least benefit")
    counts_more = settings.good != is_harm
    found = (difference if counts_more else difference.negated()).reciprocal()
    top = "1" if counts_more else "-1"
    sheet.step(ESTIMATE, "NNH" if is_harm else "NNT", f"{top} / RD", found.value)
    if not np.isnan(found.lower).any():
        first, second = ("RD_U", "RD_L") if counts_more else ("RD_L", "RD_U")
        sheet.step(at_most, "L", f"{top} / {first}", found.lower)
        sheet.step(at_least, "U", f"{top} / {second}", found.upper)


def fractions(sheet: Sheet, share: float) -> None:
    """From `RR`, where this share of the population is exposed, if that is known."""
    sheet.section(*FRACTIONS_SECTION, **({} if math.isnan(share) else {"P_e": share}))
    if sheet["RR"] < 1:
        steps = [("prevented_fraction", "PF", "1 - RR"), ("population_prevented_fraction", "PPF", "P_e * (1 - RR)")]
    else:
        levin = "P_e * (RR - 1) / (1 + P_e * (RR - 1))"
        steps = [("attributable_fraction", "AF", "1 - 1 / RR"), ("population_attributable_fraction", "PAF", levin)]
    for step in steps[: 1 if math.isnan(share) or math.isinf(sheet["RR"]) else 2]:
        sheet.reported(*step)
