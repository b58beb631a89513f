"""The hand calculations of the t tests and the chi-squared test."""

from collections.abc import Sequence

import numpy as np

from fourfold.analysis.sheet import LOWER, SUM_OF_ALL, UPPER, Sheet
from fourfold.model.arrays import Floats
from fourfold.model.message import Text, joined, msg
from fourfold.model.method import Tested
from fourfold.stats import contingency, means
from fourfold.stats.arrays import critical_t
from fourfold.stats.interval import Interval
from fourfold.stats.means import Summary

_ERROR = msg("Standard error")
_DF = msg("Degrees of freedom")
_T_MEANING = msg("T is the distribution function of t, and q its critical value.")


def _t_test(sheet: Sheet, symbol: str, tested: Tested) -> None:
    sheet.step(msg("Test statistic"), "t", f"{symbol} / SE", tested[0].statistic)
    sheet.step(msg("P-value"), "p", "2 * T(-abs(t), df)", tested[0].p)


def _t_limits(sheet: Sheet, symbol: str, found: Interval) -> None:
    sheet.know(q=critical_t(sheet["df"], sheet.level))
    sheet.step(LOWER, "L", f"{symbol} - q * SE", found.lower)
    sheet.step(UPPER, "U", f"{symbol} + q * SE", found.upper)


def one_mean(sheet: Sheet, title: Text, meaning: Text, group: Summary, test: Tested | None = None) -> None:
    mean, sd, size = group
    sheet.section(
        title, joined(meaning, _T_MEANING if test else msg("q is the critical value of t.")), M=mean, S=sd, n=size
    )
    sheet.step(_ERROR, "SE", "S / sqrt(n)", sd / np.sqrt(size))
    sheet.step(_DF, "df", "n - 1", size - 1)
    _t_limits(sheet, "M", means.one_mean(group, sheet.level))
    if test:
        _t_test(sheet, "M", test)


def two_means(sheet: Sheet, meaning: Text, first: Summary, second: Summary) -> None:
    """Welch's test, which reports use, and then Student's, which most textbooks teach."""
    m1, s1, n1 = first
    m0, s0, n0 = second
    difference, test = means.welch(first, second, sheet.level)
    givens = {"M_1": m1, "S_1": s1, "n_1": n1, "M_0": m0, "S_0": s0, "n_0": n0}
    sheet.section(means.WELCH_TEST.label, joined(meaning, _T_MEANING), **givens)
    sheet.step(msg("Difference"), "D", "M_1 - M_0", difference.value)
    sheet.step(msg("Variance of the mean"), "V_1", "S_1 ** 2 / n_1", s1**2 / n1)
    sheet.step(msg("Variance of the mean"), "V_0", "S_0 ** 2 / n_0", s0**2 / n0)
    sheet.step(_ERROR, "SE", "sqrt(V_1 + V_0)", np.hypot(s1 / np.sqrt(n1), s0 / np.sqrt(n0)))
    sheet.step(_DF, "df", "(V_1 + V_0) ** 2 / (V_1 ** 2 / (n_1 - 1) + V_0 ** 2 / (n_0 - 1))", test[0].df)
    _t_limits(sheet, "D", difference)
    _t_test(sheet, "D", test)

    pooled = means.pooled_sd(first, second)
    error = pooled * np.sqrt(1 / n1 + 1 / n0)
    sheet.section(msg("Student's t test"), msg("It takes the two spreads to be equal, which the report does not."))
    formula = "sqrt(((n_1 - 1) * S_1 ** 2 + (n_0 - 1) * S_0 ** 2) / (n_1 + n_0 - 2))"
    sheet.step(msg("Pooled standard deviation"), "S_p", formula, pooled)
    sheet.step(_ERROR, "SE", "S_p * sqrt(1 / n_1 + 1 / n_0)", error)
    sheet.step(_DF, "df", "n_1 + n_0 - 2", n1 + n0 - 2)
    _t_test(sheet, "D", means.t_test(difference.value / error, n1 + n0 - 2, means.STUDENT))


def chi_squared(sheet: Sheet, table: Floats, rows: Sequence[Text], columns: Sequence[Text]) -> None:
    """The `rows` and `columns` name those of the table, which may have empty ones."""
    names = [
        joined(rows[row], columns[column], by=", ")
        for row in np.flatnonzero(table.any(axis=1)).tolist()
        for column in np.flatnonzero(table.any(axis=0)).tolist()
    ]
    table = contingency.occupied(table)
    expected = contingency.expected(table)
    terms = np.array([table.ravel(), expected.ravel(), ((table - expected) ** 2 / expected).ravel()])
    test, _ = contingency.pearson(table)
    meaning = msg(
        "O is a count. E is its row's total times its column's, over the total of all, and X = (O - E)²/E. The table "
        "has r rows and c columns, and Q is the upper tail of the chi-squared distribution."
    )
    sheet.section(msg("Chi-squared test"), meaning, r=table.shape[0], c=table.shape[1])
    sheet.table(
        ["", "O", "E", "X"], [*zip(names, terms.T.tolist(), strict=True), (SUM_OF_ALL, terms.sum(axis=1).tolist())]
    )
    sheet.know(sumX=terms[2].sum())
    sheet.step(msg("Chi-squared"), "chi2", "sumX", test.statistic)
    sheet.step(_DF, "df", "(r - 1) * (c - 1)", test.df)
    sheet.step(msg("P-value"), "p", "Q(chi2, df)", test.p)
