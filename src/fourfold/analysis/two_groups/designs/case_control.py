"""A case-control study's measures, words and working."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from fourfold.analysis.sheet import Sheet
from fourfold.analysis.two_groups import working
from fourfold.analysis.two_groups.design import Design, if_known
from fourfold.analysis.two_groups.findings import Compared
from fourfold.data.arguments.groups import Counts
from fourfold.locales import in_english, numbers
from fourfold.model.message import Text, bracketed, msg
from fourfold.model.settings import Labels
from fourfold.report import associations
from fourfold.report.associations import Quantity
from fourfold.report.document import Grid
from fourfold.report.findings import Findings
from fourfold.report.frequencies import shares


def _headed(group: Text, value: Text | None) -> Text:
    """Such as "Cases (d = 1)", unless the file's own word says as much."""
    if value and in_english(group).lower().startswith(in_english(value).lower()):
        return group
    return bracketed(group, value)


class CaseControl(Design):
    name = "case_control"
    title = msg("Case-control study")
    keywords = ("cases", "controls")
    by_outcome = True
    ratio = estimator = "odds_ratio"
    difference = ""
    group_keys = ()
    cell_totals = "columns"
    outcomes = (msg("Cases"), msg("Controls"))
    event = msg("being a case")
    model_explanation = ""

    def why_without(self, key: str) -> Text:
        return msg(
            "The numbers of cases and controls were chosen by design, so the study measures no risks and nothing that "
            "is built from them."
        )

    def quantity(self, findings: Findings) -> Quantity:
        return associations.ODDS

    def counts_table(self, findings: Compared) -> Grid:
        labels = findings.labels
        cases, controls = map(_headed, self.outcomes, (labels.case, labels.noncase))
        return self.table_of(findings.counts, findings.risks, replace(labels, case=cases, noncase=controls))

    def table_of(self, counts: Sequence[float], shares: Sequence[float], labels: Labels) -> Grid:
        x1, n1, x0, n0 = counts
        rows: list[list[Text]] = []
        if not (math.isnan(x1) and math.isnan(x0)):
            exposed, unexposed = self.groups.names(labels)
            cells = (exposed, x1, x0), (unexposed, n1 - x1, n0 - x0), (msg("Total"), n1, n0)
            rows = [[name, if_known(cases), if_known(controls)] for name, cases, controls in cells]
        rows.append([msg("Share exposed"), *(if_known(each, numbers.percent) for each in shares)])
        return Grid(["", *self.outcome_names(labels)], rows, "<>>")

    def observation(self, findings: Compared) -> Text:
        exposed = findings.labels.first
        if findings.has_own_counts:
            sentence = msg("Of {n1} cases, {x1} ({p1}) had been exposed, against {x0} of {n0} controls ({p0}).")
            if exposed:
                sentence = msg("Of {n1} cases, {x1} ({p1}) were {exposed}, against {x0} of {n0} controls ({p0}).")
            return sentence.given(**shares(*findings.counts), exposed=exposed)
        p1, p0 = map(numbers.percent, findings.risks)
        sentence = msg("Of the cases, {p1} had been exposed, against {p0} of the controls.")
        if exposed:
            sentence = msg("Of the cases, {p1} were {exposed}, against {p0} of the controls.")
        return sentence.given(p1=p1, p0=p0, exposed=exposed)

    def work_out(self, sheet: Sheet, counts: Counts) -> None:
        x1, n1, x0, n0 = counts
        sheet.section(*working.CELLS_SECTION, a=x1, b=x0, c=n1 - x1, d=n0 - x0)
        sheet.step(msg("Odds of exposure in cases"), "O_1", "a / c", x1 / (n1 - x1))
        sheet.step(msg("Odds of exposure in controls"), "O_0", "b / d", x0 / (n0 - x0))
        working.odds_and_tests(sheet, counts)
        sheet.section(*working.FRACTIONS_SECTION)
        if sheet["OR"] < 1:
            sheet.reported("prevented_fraction", "PF", "1 - OR")
            sheet.reported("population_prevented_fraction", "PPF", "b / (b + d) * PF")
        else:
            sheet.reported("attributable_fraction", "AF", "1 - 1 / OR")
            sheet.reported("population_attributable_fraction", "PAF", "a / (a + c) * AF")


CASE_CONTROL = CaseControl()
