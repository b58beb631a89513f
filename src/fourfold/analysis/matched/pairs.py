"""Pairs of one case and one control."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fourfold.analysis import notes
from fourfold.analysis.estimating import by_method, estimated, with_numbers
from fourfold.analysis.matched.findings import Matched
from fourfold.analysis.p_values import p_value_plot
from fourfold.analysis.sheet import Sheet
from fourfold.forms.cells import CellLayout
from fourfold.locales import numbers
from fourfold.model.message import Message, Text, joined, later, msg, plural
from fourfold.model.method import Method
from fourfold.model.remark import Remark
from fourfold.model.settings import Settings
from fourfold.model.steps import Section
from fourfold.model.values import Table
from fourfold.report import plots
from fourfold.report.document import Grid
from fourfold.report.plot_kinds import Plot
from fourfold.stats import rate_ratio
from fourfold.stats.methods import family_test

_INTERVALS = {
    "score": Method("score", msg("Wilson score on discordant pairs"), "Wilson 1927"),
    "wald": Method("wald", msg("Wald on discordant pairs"), "Rothman 2008"),
    "exact": Method("exact", msg("exact on discordant pairs"), "Clopper and Pearson 1934"),
}
_MCNEMAR = Method("mcnemar", msg("McNemar's test"), "McNemar 1947")
_MCNEMAR_EXACT = Method("mcnemar-exact", msg("McNemar's exact test"), "McNemar 1947")

PAIR_CELLS = CellLayout(
    (msg("Case exposed"), msg("Case unexposed")),
    (msg("Control exposed"), msg("Control unexposed")),
    ("both", "case_only", "control_only", "neither"),
    "cells",
    takes_strata=False,
    legend=msg("Pairs"),
)


@dataclass(frozen=True, kw_only=True)
class Pairs(Matched):
    both: int | None
    case_only: int
    control_only: int
    neither: int | None

    @property
    def as_rates(self) -> tuple[float, float, float, float]:
        """The discordant pairs split as a binomial whose odds are the odds ratio, as two counts in equal time do."""
        return self.case_only, 1.0, self.control_only, 1.0

    def counted(self) -> tuple[Message, Grid]:
        opening = plural(
            "In {count:,} pair only the case was exposed, and in {others:,} only the control.",
            "In {count:,} pairs only the case was exposed, and in {others:,} only the control.",
            self.case_only,
            others=self.control_only,
        )
        cells: list[Text] = [
            msg("not given") if count is None else numbers.whole(count)
            for count in (self.both, self.case_only, self.control_only, self.neither)
        ]
        rows = [[PAIR_CELLS.rows[0], *cells[:2]], [PAIR_CELLS.rows[1], *cells[2:]]]
        return opening, Grid([PAIR_CELLS.legend, *PAIR_CELLS.columns], rows, "<>>")

    def plots(self) -> Sequence[Plot | None]:
        return [plots.forest(self), p_value_plot(self, "rate_ratio", self.as_rates)]

    def working(self) -> list[Section]:
        if not self.case_only + self.control_only:
            return []
        sheet = Sheet(self)
        b, c = np.array([self.case_only, self.control_only], dtype=np.float64)
        found = by_method("rate_ratio", self.as_rates, "wald", sheet.level)
        sheet.section(
            msg("Discordant pairs"),
            msg("In b pairs only the case was exposed, and in c only the control."),
            b=b,
            c=c,
            z=sheet["z"],
        )
        sheet.reported("odds_ratio", "OR", "b / c")
        sheet.log_limits("OR", "sqrt(1 / b + 1 / c)", rate_ratio.log_error(b, c), found)
        sheet.chi_squared("(b - c) ** 2 / (b + c)", family_test("wald", timed=True).run(self.as_rates))
        return sheet.sections

    def wald_caveat(self) -> Text:
        return notes.wald_caveat(self)


def from_pairs(both: int | None, case_only: int, control_only: int, neither: int | None, settings: Settings) -> Pairs:
    ci = settings.ci
    table = Table()
    if both is not None and neither is not None:
        table = Table(both + case_only, both + control_only, neither + control_only, neither + case_only)
    findings = Pairs(
        settings=settings, table=table, both=both, case_only=case_only, control_only=control_only, neither=neither
    )
    odds_ratio = replace(estimated("rate_ratio", findings.as_rates, ci, settings.level), method=_INTERVALS[ci])
    test = family_test(ci, timed=True).run(findings.as_rates)
    method = _MCNEMAR_EXACT if ci == "exact" else _MCNEMAR
    findings = with_numbers(findings, {"odds_ratio": odds_ratio}, {"association": (test, method)})
    return findings.noting(*_notes(findings))


def _notes(findings: Pairs) -> Iterator[Remark]:
    fewer, more = sorted((findings.case_only, findings.control_only))
    ci = findings.settings.ci
    if not more:
        yield Remark(
            "no_discordant_pairs", msg("No pair differs in exposure, so the pairs say nothing about the odds ratio.")
        )
        return
    if ci == "wald" and fewer < notes.FEW_EVENTS:
        yield notes.wald_unreliable([msg("fewer than 10 discordant pairs of one kind")])
    if ci == "wald" and not fewer:
        yield notes.WALD_UNDEFINED
    elif not notes.is_unanimous(findings, "odds_ratio"):
        yield notes.verdicts_differ(score_agrees=ci != "score")
    elif findings.rejects() and (fewer + more) / 2 < notes.SMALL_EXPECTED:
        level = findings.settings.level
        p = family_test("exact", timed=True).run(findings.as_rates).p.item()
        if p >= 1 - level:
            text = joined(
                msg(
                    "There are too few discordant pairs for this p-value and these limits to be trusted: the exact "
                    "test gives {p}.",
                    p=later(numbers.p_value, p, level),
                ),
                msg("Prefer `ci=exact`."),
            )
            yield Remark("too_sparse", text)
