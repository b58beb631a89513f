"""The report on an estimate that is pooled over strata or adjusted by regression, beside the crude one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Self

import numpy as np

from fourfold.analysis.estimating import of_findings
from fourfold.analysis.p_values import p_value_plot
from fourfold.analysis.sheet import ESTIMATE, SUM_OF_ALL, Sheet
from fourfold.analysis.two_groups import margins
from fourfold.analysis.two_groups.findings import Compared
from fourfold.data.arguments.groups import Counts
from fourfold.locales import numbers
from fourfold.model.arrays import Floats
from fourfold.model.message import Text, bracketed, glued, joined, listed, msg, plural
from fourfold.model.steps import Section
from fourfold.model.user_text import level_named
from fourfold.report import estimates, forest_rows, plots
from fourfold.report.document import Block, Document, Paragraph, footnote, lead
from fourfold.report.findings import Findings
from fourfold.report.parts import comparisons_table
from fourfold.report.plot_kinds import Plot, PlotRow
from fourfold.stats import chi_squared, mantel_haenszel, rate_test, stratified_tests

MOST_STRATA_SHOWN = 20
_IN_EACH_STRATUM = msg("In each stratum, a and c are the cases among n1 exposed and n0 unexposed, and N = n1 + n0.")


def _total(column: Floats) -> float:
    """Terms that cancel add up to 0, and not to what rounding leaves of them."""
    total = float(column.sum())
    return 0.0 if abs(total) < 1e-10 * np.abs(column).sum() else total


@dataclass(frozen=True, kw_only=True)
class Adjusted(Compared):
    """Adjusted by regression."""

    @classmethod
    def beside(cls, crude: Compared, **fields: Any) -> Self:
        return cls.of(
            crude.design,
            crude.counts,
            settings=crude.settings,
            labels=crude.labels,
            crude=crude,
            risks=crude.risks,
            **fields,
        )

    def side_by_side(self) -> list[tuple[Text, Findings]]:
        assert self.crude
        return [(msg("Crude"), self.crude), (msg("Adjusted"), self)]

    @property
    def deciding(self) -> tuple[str, ...]:
        return self.design.deciding

    def opening(self) -> Text:
        return msg("Allowing for {columns}", columns=listed(self.adjusted_for))

    def comparisons(self) -> list[Block]:
        return [comparisons_table("", self.side_by_side(), uncounted=self)]

    def explanation(self) -> Text:
        return self.design.modelled

    def _other_test(self) -> Text:
        """The one that does not go with the leading interval."""
        test = estimates.tested(self, "association") if self.row_test != "association" else ""
        return test and msg("By another test, {test}.", test=test)

    def shown_keys(self, everything: bool) -> Sequence[str]:
        keys = super().shown_keys(everything)
        return [key for key in keys if everything or key != "odds_ratio" or key in self.deciding]

    def document(self, everything: bool) -> Document:
        design, keys = self.design, self.shown_keys(everything)
        homogeneity = estimates.tested(self, "homogeneity")
        blocks: list[Block] = [
            lead(
                design.comparison(self, self.opening()),
                design.conclusion(self),
                design.frequencies(self, design.adjusted.given(opening=msg("On that basis"))) if design.each else "",
                design.sequel(self),
            ),
            *self.comparisons(),
            estimates.table(self, keys),
            *design.commentary(self),
            Paragraph(self.explanation()),
            footnote(
                estimates.methods_line(self, keys, test_key=self.row_test),
                self._other_test() if everything else "",
                homogeneity and msg("Homogeneity: {test}.", test=homogeneity),
            ),
        ]
        return Document(self.heading(), blocks)

    def _forest_rows(self) -> list[PlotRow]:
        labelled = [
            (msg("Stratum {number}", number=label) if isinstance(label, str) and label.isdigit() else label, part)
            for label, part in self.side_by_side()
        ]
        return [plots.row_of(label, part, self.main, stands_out=part is self) for label, part in labelled]

    def plots(self) -> Sequence[Plot | None]:
        forest = plots.forest_of(self, self.measure(self.main), self._forest_rows, parts_shown=MOST_STRATA_SHOWN)
        return [
            margins.plot(self),
            forest,
            self.design.icons(self),
            plots.nnt_scale(self),
            p_value_plot(self),
            self.risk_bars(),
            self.strength(),
        ]

    def working(self) -> list[Section]:
        assert self.crude
        return [replace(section, of=msg("crude")) for section in self.crude.working()]

    def wald_caveat(self) -> Text:
        return msg("It is for the crude table, since a regression is not done by hand.")


@dataclass(frozen=True, kw_only=True)
class Pooled(Adjusted):
    """Pooled by Mantel-Haenszel. `strata` are those that have both groups, and `names` theirs."""

    strata: Counts
    names: Sequence[str]

    def side_by_side(self) -> list[tuple[Text, Findings]]:
        assert self.crude
        by = glued(*self.adjusted_for, by=", ")
        shown = islice(self.parts, MOST_STRATA_SHOWN)
        strata = [(level_named(by, label) if self._names_each else label, self.parts[label]) for label in shown]
        return [*strata, (msg("Crude"), self.crude), (msg("Pooled"), self)]

    def _forest_rows(self) -> list[PlotRow]:
        *strata, crude, pooled = super()._forest_rows()
        homogeneity = forest_rows.p_cell(msg("p for homogeneity"), self, "homogeneity")
        heading = listed(self.adjusted_for) if self.adjusted_for else msg("Stratum")
        if self._names_each:
            strata = [row._replace(label=label) for row, label in zip(strata, self.parts, strict=False)]
        return [*forest_rows.under(heading, strata, homogeneity), crude, pooled._replace(counts=())]

    @property
    def deciding(self) -> tuple[str, ...]:
        """The odds ratio has no score limits over strata, so it stays out of their one verdict."""
        return (self.design.ratio, self.design.difference) if self.settings.pooling == "score" else self.design.deciding

    @property
    def _names_each(self) -> bool:
        """Whether each stratum is given with its column, which otherwise heads them all."""
        return len(self.adjusted_for) == 1 and len(self.adjusted_for[0]) <= 12

    def opening(self) -> Text:
        return (
            super().opening()
            if self.adjusted_for
            else plural("Pooling {count:,} stratum", "Pooling {count:,} strata", len(self.parts))
        )

    def comparisons(self) -> list[Block]:
        heading = msg("Stratum") if self._names_each or not self.adjusted_for else glued(*self.adjusted_for, by=", ")
        hidden = len(self.parts) - MOST_STRATA_SHOWN
        rest = plural(
            "{count:,} more stratum is pooled but not shown.",
            "{count:,} more strata are pooled but not shown.",
            hidden,
        )
        return [comparisons_table(heading, self.side_by_side(), uncounted=self), Paragraph(rest if hidden > 0 else "")]

    def explanation(self) -> Text:
        return ""

    def wald_caveat(self) -> Text:
        return (
            msg("The report's own limits are score ones, and can differ.") if self.settings.pooling == "score" else ""
        )

    def _sums(self, sheet: Sheet, title: Text, meaning: Text, **columns: Floats) -> None:
        sheet.section(title, meaning)
        rows = [
            (name, [each[place] for each in columns.values()])
            for place, name in enumerate(self.names[:MOST_STRATA_SHOWN])
        ]
        sheet.table([msg("Stratum"), *columns], [*rows, (SUM_OF_ALL, [*map(_total, columns.values())])])
        sheet.know(**{f"sum{symbol}": _total(each) for symbol, each in columns.items()})

    def _homogeneity(self, sheet: Sheet) -> None:
        key, test = self.design.ratio, self.tests["homogeneity"]
        if np.isnan(test.p):
            return
        common, score, variance = stratified_tests.homogeneity_terms(key, self.strata, self.estimates[key].value)
        terms = msg(
            "Suppose that every stratum has the ratio {ratio}, and fit its table to that, keeping its margins. U is "
            "the exposed cases less those fitted, and 1/V is the sum of the reciprocals of the fitted cells."
        )
        if self.design.timed:
            terms = msg(
                "Suppose that every stratum has the ratio {ratio}. Of its M cases, the exposed should have the share "
                "P = ratio × n1/(ratio × n1 + n0). U = a - M × P, and V = M × P × (1 - P)."
            )
        elif not self.design.by_outcome:
            terms = msg(
                "Suppose that every stratum has the ratio {ratio}, with p1 and p0 its most likely risks. Then 1/V = "
                "(1 - p1)/(n1 × p1) + (1 - p0)/(n0 × p0), and U = V × (a/(n1 × p1) - c/(n0 × p0))."
            )
        meaning = joined(terms.given(ratio=numbers.trimmed(common, 4)), msg("W = U²/V, and Q is the chi-squared tail."))
        title = bracketed(msg("Test of homogeneity"), self.methods["homogeneity"].label)
        self._sums(sheet, title, meaning, U=score, V=variance, W=score**2 / np.where(variance > 0, variance, 1.0))
        sheet.know(df=test.df)
        sheet.step(msg("Chi-squared"), "chi2", "sumW - sumU ** 2 / sumV", test.statistic)
        sheet.step(msg("P-value"), "p", "Q(chi2, df)", test.p)

    def working(self) -> list[Section]:
        sheet, design, timed = Sheet(self), self.design, self.design.timed
        x1, n1, x0, n0 = counts = self.strata
        total = n1 + n0
        terms: Text
        if not design.by_outcome:
            r, s = mantel_haenszel.ratio_terms(*counts)
            ratio = mantel_haenszel.ratio(*counts, sheet.level, timed=timed)
            terms = msg("R = a × n0/N, S = c × n1/N, and V = ((a + c) × n1 × n0 - a × c × N)/N².")
            if timed:
                terms = msg("Here n is person-time. R = a × n0/N, S = c × n1/N, and V = (a + c) × n1 × n0/N².")
            self._sums(
                sheet,
                msg("Mantel-Haenszel ratio"),
                joined(_IN_EACH_STRATUM, terms),
                R=r,
                S=s,
                V=mantel_haenszel.ratio_spreads(*counts, timed=timed),
            )
            sheet.step(ESTIMATE, "RR", "sumR / sumS", ratio.value)
            sheet.log_limits("RR", "sqrt(sumV / (sumR * sumS))", np.log(ratio.upper / ratio.value) / sheet["z"], ratio)
        if not timed:
            (r, s), found = mantel_haenszel.odds_terms(*counts), mantel_haenszel.odds_ratio(*counts, sheet.level)
            p = (x1 + n0 - x0) / total
            terms = msg(
                "In each stratum of N people, a and b are the exposed with and without the outcome, and c and d the "
                "unexposed. R = a × d/N and S = b × c/N. With P = (a + d)/N: F = P × R, G = P × S + "
                "(1 - P) × R, and H = (1 - P) × S."
            )
            self._sums(
                sheet, msg("Mantel-Haenszel odds ratio"), terms, R=r, S=s, F=p * r, G=p * s + (1 - p) * r, H=(1 - p) * s
            )
            sheet.step(ESTIMATE, "OR", "sumR / sumS", found.value)
            formula = "sqrt(sumF / (2 * sumR ** 2) + sumG / (2 * sumR * sumS) + sumH / (2 * sumS ** 2))"
            sheet.log_limits("OR", formula, np.log(found.upper / found.value) / sheet["z"], found)
        variances = stratified_tests.null_variances(*counts, timed=timed)
        if variances.any():
            terms = joined(
                msg(
                    "In each stratum, A is the cases in the first group, M all the cases, and N = n1 + n0 the size of "
                    "both groups. With no association, E = M × n1/N cases are expected."
                ),
                msg("Their variance is V = M × n1 × n0/N².")
                if timed
                else msg("Their variance is V = M × (N - M) × n1 × n0/(N² × (N - 1))."),
            )
            if design.by_outcome:
                terms = msg(
                    "In each stratum, A is the exposed cases, and M all the exposed among n1 cases and n0 controls, N "
                    "in all. With no association, E = M × n1/N are expected, with variance V = M × (N - M) × n1 × "
                    "n0/(N² × (N - 1))."
                )
            expected = x1 - (rate_test if timed else chi_squared).excess(*counts)
            self._sums(sheet, msg("Cochran-Mantel-Haenszel test"), terms, A=x1, E=expected, V=variances)
            sheet.chi_squared("(sumA - sumE) ** 2 / sumV", self.tests["association"])
        self._homogeneity(sheet)
        if design.difference:
            difference = of_findings(self, design.difference).times(1 / (self.settings.per or 1.0))
            weights = n1 * n0 / total
            terms = msg(
                "W = n1 × n0/N, and D is W times the stratum's own difference. RD(L) and RD(U) are the report's limits."
            )
            self._sums(sheet, msg("Mantel-Haenszel difference"), terms, W=weights, D=weights * (x1 / n1 - x0 / n0))
            sheet.step(ESTIMATE, "RD", "sumD / sumW", difference.value)
            design.consequences(sheet, difference)
        return sheet.sections
