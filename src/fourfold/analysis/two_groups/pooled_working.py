"""The hand calculation of Mantel-Haenszel's estimates and tests."""

from collections.abc import Sequence

import numpy as np

from fourfold.analysis.estimating import of_findings
from fourfold.analysis.sheet import ESTIMATE, SUM_OF_ALL, Sheet
from fourfold.analysis.two_groups.findings import Compared
from fourfold.data.arguments.groups import Counts
from fourfold.locales import numbers
from fourfold.model.arrays import Floats
from fourfold.model.message import Text, bracketed, joined, msg
from fourfold.model.steps import Section
from fourfold.stats import chi_squared, mantel_haenszel, rate_test, stratified_tests

MOST_STRATA_SHOWN = 20
_ROUNDING = 1e-10  # of a sum, as a share of its terms' sizes


def _total(column: Floats) -> float:
    """Terms that cancel add up to 0, and not to what rounding leaves of them."""
    total = float(column.sum())
    return 0.0 if abs(total) < _ROUNDING * np.abs(column).sum() else total


class _StrataSheet(Sheet):
    def __init__(self, findings: Compared, strata: Counts, names: Sequence[str]) -> None:
        super().__init__(findings)
        self.design = findings.design
        self.strata = strata
        self.names = names[:MOST_STRATA_SHOWN]

    def sums(self, title: Text, meaning: Text, **columns: Floats) -> None:
        """A section with a table of each stratum's terms. Their sums become sumR, sumS and so on."""
        self.section(title, meaning)
        rows = [(name, [each[place] for each in columns.values()]) for place, name in enumerate(self.names)]
        self.table([msg("Stratum"), *columns], [*rows, (SUM_OF_ALL, [*map(_total, columns.values())])])
        self.know(**{f"sum{symbol}": _total(each) for symbol, each in columns.items()})


def pooled_working(findings: Compared, strata: Counts, names: Sequence[str]) -> list[Section]:
    sheet = _StrataSheet(findings, strata, names)
    if not findings.design.by_outcome:
        _ratio(sheet)
    if not findings.design.timed:
        _odds_ratio(sheet)
    _association(sheet)
    _homogeneity(sheet)
    if findings.design.difference:
        _difference(sheet)
    return sheet.sections


def _ratio(sheet: _StrataSheet) -> None:
    timed = sheet.design.timed
    r, s = mantel_haenszel.ratio_terms(*sheet.strata)
    spreads = mantel_haenszel.ratio_spreads(*sheet.strata, timed=timed)
    ratio = mantel_haenszel.ratio(*sheet.strata, sheet.level, timed=timed)
    cells = msg("In each stratum, a and c are the cases among n1 exposed and n0 unexposed, and N = n1 + n0.")
    terms = msg("R = a × n0/N, S = c × n1/N, and V = ((a + c) × n1 × n0 - a × c × N)/N².")
    if timed:
        terms = msg("Here n is person-time. R = a × n0/N, S = c × n1/N, and V = (a + c) × n1 × n0/N².")
    sheet.sums(msg("Mantel-Haenszel ratio"), joined(cells, terms), R=r, S=s, V=spreads)
    sheet.step(ESTIMATE, "RR", "sumR / sumS", ratio.value)
    sheet.log_limits("RR", "sqrt(sumV / (sumR * sumS))", np.log(ratio.upper / ratio.value) / sheet["z"], ratio)


def _odds_ratio(sheet: _StrataSheet) -> None:
    x1, n1, x0, n0 = sheet.strata
    r, s = mantel_haenszel.odds_terms(*sheet.strata)
    ratio = mantel_haenszel.odds_ratio(*sheet.strata, sheet.level)
    p = (x1 + n0 - x0) / (n1 + n0)
    terms = msg(
        "In each stratum of N people, a and b are the exposed with and without the outcome, and c and d the "
        "unexposed. R = a × d/N and S = b × c/N. With P = (a + d)/N: F = P × R, G = P × S + "
        "(1 - P) × R, and H = (1 - P) × S."
    )
    sheet.sums(msg("Mantel-Haenszel odds ratio"), terms, R=r, S=s, F=p * r, G=p * s + (1 - p) * r, H=(1 - p) * s)
    sheet.step(ESTIMATE, "OR", "sumR / sumS", ratio.value)
    formula = "sqrt(sumF / (2 * sumR ** 2) + sumG / (2 * sumR * sumS) + sumH / (2 * sumS ** 2))"
    sheet.log_limits("OR", formula, np.log(ratio.upper / ratio.value) / sheet["z"], ratio)


def _association(sheet: _StrataSheet) -> None:
    timed = sheet.design.timed
    variances = stratified_tests.null_variances(*sheet.strata, timed=timed)
    if not variances.any():
        return
    cells = msg(
        "In each stratum, A is the cases in the first group, M all the cases, and N = n1 + n0 the size of "
        "both groups. With no association, E = M × n1/N cases are expected."
    )
    terms: Text = joined(cells, msg("Their variance is V = M × (N - M) × n1 × n0/(N² × (N - 1))."))
    if timed:
        terms = joined(cells, msg("Their variance is V = M × n1 × n0/N²."))
    elif sheet.design.by_outcome:
        terms = msg(
            "In each stratum, A is the exposed cases, and M all the exposed among n1 cases and n0 controls, N "
            "in all. With no association, E = M × n1/N are expected, with variance V = M × (N - M) × n1 × "
            "n0/(N² × (N - 1))."
        )
    observed = sheet.strata.x1
    excess = rate_test.excess if timed else chi_squared.excess
    sheet.sums(msg("Cochran-Mantel-Haenszel test"), terms, A=observed, E=observed - excess(*sheet.strata), V=variances)
    sheet.chi_squared("(sumA - sumE) ** 2 / sumV", sheet.findings.tests["association"])


def _homogeneity(sheet: _StrataSheet) -> None:
    findings = sheet.findings
    key = sheet.design.ratio
    test = findings.tests["homogeneity"]
    if np.isnan(test.p):
        return
    common, score, variance = stratified_tests.homogeneity_terms(key, sheet.strata, findings.estimates[key].value)
    if sheet.design.timed:
        terms = msg(
            "Suppose that every stratum has the ratio {ratio}. Of its M cases, the exposed should have the share "
            "P = ratio × n1/(ratio × n1 + n0). U = a - M × P, and V = M × P × (1 - P)."
        )
    elif sheet.design.by_outcome:
        terms = msg(
            "Suppose that every stratum has the ratio {ratio}, and fit its table to that, keeping its margins. U is "
            "the exposed cases less those fitted, and 1/V is the sum of the reciprocals of the fitted cells."
        )
    else:
        terms = msg(
            "Suppose that every stratum has the ratio {ratio}, with p1 and p0 its most likely risks. Then 1/V = "
            "(1 - p1)/(n1 × p1) + (1 - p0)/(n0 × p0), and U = V × (a/(n1 × p1) - c/(n0 × p0))."
        )
    meaning = joined(terms.given(ratio=numbers.trimmed(common, 4)), msg("W = U²/V, and Q is the chi-squared tail."))
    title = bracketed(msg("Test of homogeneity"), findings.methods["homogeneity"].label)
    sheet.sums(title, meaning, U=score, V=variance, W=score**2 / np.where(variance > 0, variance, 1.0))
    sheet.know(df=test.df)
    sheet.step(msg("Chi-squared"), "chi2", "sumW - sumU ** 2 / sumV", test.statistic)
    sheet.step(msg("P-value"), "p", "Q(chi2, df)", test.p)


def _difference(sheet: _StrataSheet) -> None:
    x1, n1, x0, n0 = sheet.strata
    per = sheet.findings.settings.per or 1.0
    difference = of_findings(sheet.findings, sheet.design.difference).times(1 / per)
    weights = n1 * n0 / (n1 + n0)
    terms = msg(
        "W = n1 × n0/N, and D is W times the stratum's own difference. RD(L) and RD(U) are the report's limits."
    )
    sheet.sums(msg("Mantel-Haenszel difference"), terms, W=weights, D=weights * (x1 / n1 - x0 / n0))
    sheet.step(ESTIMATE, "RD", "sumD / sumW", difference.value)
    sheet.design.consequences(sheet, difference)
