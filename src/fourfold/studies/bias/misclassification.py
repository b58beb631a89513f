"""An exposure that was measured with error, as when cases recall it better than controls."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.sheet import Sheet
from fourfold.analysis.two_groups import working
from fourfold.analysis.two_groups.findings import Compared
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.message import Text, joined, later, msg
from fourfold.model.remark import Remark
from fourfold.model.steps import Section
from fourfold.report import estimates
from fourfold.report.document import Block, Grid
from fourfold.stats import bias
from fourfold.stats.arrays import critical_z
from fourfold.stats.bias import Classification
from fourfold.studies.bias.findings import ASSUMED, GRID_POINTS, BiasAnalysis, cells_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_UNBOUNDED = Remark(
    "correction_unstable",
    msg(
        "These errors could account for nearly everyone in one cell, so the corrected ratio is very uncertain, and a "
        "small change in the assumptions moves it far."
    ),
)
_WHOLE_GROUPS = Remark(
    "groups_not_chosen",
    msg("The correction assumes that people were not chosen for the study by their recorded exposure."),
)


def _check(accuracy: Classification, exposed: float, unexposed: float, group: Text) -> None:
    if accuracy.youden < 1e-6:
        fault = msg(
            "`sensitivity` of {sensitivity} and `specificity` of {specificity} are no better than guessing. Give "
            "values that add up to more than 100%."
        )
        sensitivity, specificity = (later(numbers.given_percent, each) for each in accuracy)
        raise InputError(fault.given(sensitivity=sensitivity, specificity=specificity), "sensitivity")
    truly_exposed, truly_unexposed = accuracy.corrected(exposed, unexposed)
    if truly_unexposed < 0:
        keyword, count = "sensitivity", exposed
        fault = msg(
            "The counts rule out a `sensitivity` of {value} in the group “{group}”, where {count} of {total} were "
            "recorded as exposed."
        )
    elif truly_exposed < 0:
        keyword, count = "specificity", unexposed
        fault = msg(
            "The counts rule out a `specificity` of {value} in the group “{group}”, where {count} of {total} were "
            "recorded as unexposed."
        )
    else:
        return
    total = exposed + unexposed
    fault = fault.given(
        value=later(numbers.given_percent, getattr(accuracy, keyword)),
        group=group,
        count=later(numbers.whole, count),
        total=later(numbers.whole, total),
    )
    least = later(numbers.given_percent, math.ceil(1000 * count / total) / 1000)
    raise InputError(joined(fault, msg("Give {least} or more.", least=least)), keyword)


def misclassified(observed: Compared, in_cases: Classification, in_others: Classification) -> BiasAnalysis:
    design = observed.design
    cells = cells_of(observed)
    a, b, c, d = cells
    cases, others = design.outcome_names(observed.labels)
    _check(in_cases, a, c, cases)
    _check(in_others, b, d, others)
    ratio = bias.misclassified_ratio(cells, in_cases, in_others, observed.settings.level, of_odds=design.by_outcome)
    findings = with_numbers(Misclassified.of(observed, in_cases=in_cases, in_others=in_others), {design.ratio: ratio})
    before = observed.estimates[design.ratio]
    if ratio.lower == 0 < before.lower or before.upper < ratio.upper == math.inf:
        findings = findings.noting(_UNBOUNDED)
    return findings if design.by_outcome else findings.noting(_WHOLE_GROUPS)


@dataclass(frozen=True, kw_only=True)
class Misclassified(BiasAnalysis):
    title: Text = msg("Bias from a misclassified exposure")
    in_cases: Classification
    in_others: Classification

    def supposing(self) -> Text:
        return msg(
            "If the exposure was misclassified as assumed below, it would be {estimate}.",
            estimate=estimates.with_interval(self, self.key),
        )

    def assumptions(self) -> list[Block]:
        outcomes = self.observed.design.outcome_names(self.labels)
        names = msg("Sensitivity"), msg("Specificity")
        accuracies: list[list[Text]] = [
            [name, *map(numbers.given_percent, pair)]
            for name, *pair in zip(names, self.in_cases, self.in_others, strict=True)
        ]
        true = bias.corrected_table(self.cells, self.in_cases, self.in_others)
        counts: list[list[Text]] = []
        for name, seen, corrected in zip(self.group_names, self.cells.reshape(2, 2), true.reshape(2, 2), strict=True):
            counts.append([msg("{group}, as observed", group=name), *map(numbers.whole, seen)])
            counts.append([msg("{group}, corrected", group=name), *(numbers.fixed(each, 1) for each in corrected)])
        return [
            Grid([ASSUMED, *outcomes], accuracies, "<>>", about=msg("assumptions")),
            Grid(["", *outcomes], counts, "<>>"),
        ]

    def methods_of_adjustment(self) -> Text:
        return msg(
            "The counts were corrected for misclassification of the exposure, at an assumed sensitivity and "
            "specificity [{source}].",
            source="Rothman 2008",
        )

    def draw_tipping(self, title: Text) -> "Figure":
        from fourfold.report.figures.tipping import Axis, Scenario, tipping_map

        first, second = self.in_cases, self.in_others
        a, b, c, d = self.cells
        is_alike = first.sensitivity == second.sensitivity
        by_specificity = is_alike and (first.specificity != second.specificity or first.sensitivity == 1)
        varied = "specificity" if by_specificity else "sensitivity"
        # Below the share that was recorded so, the counts rule a value out.
        least = (c / (a + c), d / (b + d)) if by_specificity else (a / (a + c), b / (b + d))
        here = getattr(first, varied), getattr(second, varied)
        x, y = (
            np.linspace(min(max(bound, min(0.5, value - 0.1)), 0.99), 1, GRID_POINTS)
            for bound, value in zip(least, here, strict=True)
        )
        z = bias.misclassified_z(self.cells, first._replace(**{varied: x}), second._replace(**{varied: y[:, None]}))
        name = msg("Specificity") if by_specificity else msg("Sensitivity")
        cases, others = (joined(name, each, by=": ") for each in self.observed.design.outcome_names(self.labels))
        scenarios = [Scenario(joined(ASSUMED, estimates.row(self, self.key).value, by=": "), *here)]
        return tipping_map(title, Axis(cases, x), Axis(others, y), z / critical_z(self.settings.level), scenarios)

    def working(self) -> list[Section]:
        sheet = Sheet(self)
        sheet.section(*working.CELLS_SECTION, **dict(zip("abcd", self.cells, strict=True)))
        sheet.section(
            msg("Corrected counts"),
            msg("S is the sensitivity and P the specificity. 1 marks those with the outcome, and 0 those without."),
            S_1=self.in_cases.sensitivity,
            P_1=self.in_cases.specificity,
            S_0=self.in_others.sensitivity,
            P_0=self.in_others.specificity,
        )
        a, b, c, d = bias.corrected_table(self.cells, self.in_cases, self.in_others)
        cases, others = self.observed.design.outcome_names(self.labels)
        first, second = self.group_names
        sheet.step(joined(first, cases, by=", "), "A", "(a - (1 - P_1) * (a + c)) / (S_1 + P_1 - 1)", a)
        sheet.step(joined(first, others, by=", "), "B", "(b - (1 - P_0) * (b + d)) / (S_0 + P_0 - 1)", b)
        sheet.step(joined(second, cases, by=", "), "C", "a + c - A", c)
        sheet.step(joined(second, others, by=", "), "D", "b + d - B", d)
        if self.observed.design.by_outcome:
            sheet.reported(self.key, "OR", "A * D / (B * C)")
        else:
            sheet.reported(self.key, "RR", "A / (A + B) / (C / (C + D))")
        return sheet.sections
