"""One table by every method, to see whether its conclusion depends on the choice."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Unpack

from fourfold.analysis.estimating import by_method, with_numbers
from fourfold.analysis.notes import interval_verdicts
from fourfold.analysis.settings import read_settings
from fourfold.analysis.study import Study, study
from fourfold.analysis.two_groups.designs.cohort import COHORT
from fourfold.analysis.two_groups.findings import Compared, PlainEstimates
from fourfold.data.arguments.groups import single_table
from fourfold.forms.keywords import ConfidenceLevel, OneGroup, OneTable
from fourfold.forms.labels import ExposureLabels, read_labels
from fourfold.locales import numbers
from fourfold.model.message import Text, joined, listed, msg
from fourfold.model.remark import Remark
from fourfold.report import estimates, plots
from fourfold.report.document import Block, Document, Grid, Paragraph, lead
from fourfold.report.findings import Findings
from fourfold.report.groups import BY_EXPOSURE
from fourfold.report.plot_kinds import Plot, PlotRow
from fourfold.stats.methods import ESTIMATORS, TESTS

_COMPARED = ("risk_ratio", "risk_difference", "odds_ratio", "conditional_odds_ratio")


@study
def compare_methods(
    *,
    exposed: OneGroup = None,
    unexposed: OneGroup = None,
    cells: OneTable = None,
    level: ConfidenceLevel = 0.95,
    **labels: Unpack[ExposureLabels],
) -> Findings:
    """One table by every interval and test, side by side.

    Use it to see why two programs disagree, or how fragile a conclusion is. Do not use it to pick the best result.
    The exact unconditional methods are left out where the groups are large enough to make them slow.

    Parameters
    ----------
    exposed : (cases, total)
        Cases among the exposed or treated, over their total.
    unexposed : (cases, total)
        Cases in the comparison group, over its total.
    cells : [[a, b], [c, d]]
        In place of the groups: exposed cases, exposed non-cases, unexposed cases, unexposed non-cases.
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Result
        A part for each method, with the measures and the test that have its name.

    Examples
    --------
    The score interval excludes 1, and the textbook's does not:

    >>> parts = compare_methods(exposed=(7, 34), unexposed=(1, 34)).parts
    >>> round(parts["score"]["risk_ratio"].lower, 2), round(parts["wald"]["risk_ratio"].lower, 2)
    (1.21, 0.91)
    """
    settings = read_settings(level=level)
    counts = single_table(COHORT, exposed, unexposed, cells)
    empty = PlainEstimates.of(COHORT, counts.at(0), study="compare_methods", settings=settings)
    parts: dict[str, PlainEstimates] = {}
    verdicts: list[bool] = []
    every = [*(each for measure in _COMPARED for each in ESTIMATORS[measure].methods.values()), *TESTS.values()]
    slow = dict.fromkeys(method.name for method in every if not method.is_quick(counts))
    for measure in _COMPARED:
        for name in (name for name in ESTIMATORS[measure].methods if name not in slow):
            parts[name] = with_numbers(
                parts.get(name, empty), {measure: by_method(measure, counts, name, settings.level)}
            )
            verdicts += interval_verdicts(parts[name], measure) if measure != "conditional_odds_ratio" else ()
    for name, test in TESTS.items():
        if name in slow:
            continue
        parts[name] = with_numbers(parts.get(name, empty), {}, {"association": (test.run(counts), test)})
        if not math.isnan(parts[name].tests["association"].p):
            verdicts.append(parts[name].rejects())
    usual = parts["score"]
    findings = EveryMethod.of(
        COHORT,
        usual.counts,
        study=usual.study,
        settings=settings,
        estimates=usual.estimates,
        tests=usual.tests,
        methods=usual.methods,
        parts=parts,
        left_out=tuple(slow),
        labels=read_labels(labels),
    )
    split = msg(
        "The conclusion depends on the method: {rejecting} of {total} find a statistically significant "
        "association. The evidence is borderline. Report the method that was chosen beforehand, not the one "
        "with the best result.",
        rejecting=sum(verdicts),
        total=len(verdicts),
    )
    return findings.noting(Remark("method_matters", split)) if len(set(verdicts)) > 1 else findings


def _yes_or_no(verdict: bool, number: float) -> Text:
    return "" if math.isnan(number) else msg("yes") if verdict else msg("no")


@dataclass(frozen=True, kw_only=True)
class EveryMethod(Compared):
    left_out: tuple[str, ...]

    def shown_keys(self, everything: bool) -> Sequence[str]:
        return list(self.estimates)

    def _lead(self) -> Text:
        sentence = msg(
            "For {table}, no method finds a statistically significant association. That does not show that "
            "there is none."
        )
        if self.has_note("method_matters"):
            sentence = msg("For {table}, whether the association is statistically significant depends on the method.")
        elif self.rejects():
            sentence = msg("For {table}, every method finds a statistically significant association.")
        x1, n1, x0, n0 = map(numbers.whole, self.counts)
        return sentence.given(
            table=msg("{x1} of {n1} exposed against {x0} of {n0} unexposed", x1=x1, n1=n1, x0=x0, n0=n0)
        )

    def _intervals(self, key: str) -> Grid:
        null = self.measure(key).null or 0.0
        (label, value, _) = estimates.row(self, key)
        rows = [
            [
                name,
                part.methods[key].label,
                estimates.row(part, key).limits or numbers.UNDEFINED,
                _yes_or_no(part.excludes(key, null), part.estimates[key].lower),
            ]
            for name, part in self.parts.items()
            if key in part.estimates
        ]
        return Grid(
            [
                joined(label, value),
                msg("Method"),
                numbers.interval_name(self.settings.level),
                msg("Excludes {null:g}", null=null),
            ],
            rows,
            "<<<<",
        )

    def document(self, everything: bool) -> Document:
        level = self.settings.level
        tests = [
            [
                name,
                part.methods["association"].label,
                numbers.p_number(test.p, level),
                _yes_or_no(part.rejects(), test.p),
            ]
            for name, part in self.parts.items()
            if (test := part.tests.get("association"))
        ]
        conditional = estimates.row(self.parts["exact"], "conditional_odds_ratio").value
        blocks: list[Block] = [
            lead(self._lead()),
            *map(self._intervals, self.estimates),
            Grid(
                [msg("Test"), msg("Method"), "p", msg("Below {alpha}", alpha=numbers.trimmed(1 - level))], tests, "<<><"
            ),
            Paragraph(
                msg(
                    "The conditional estimate of the odds ratio, which goes with exact limits, is {value}.",
                    value=conditional,
                )
            ),
        ]
        if self.left_out:
            slow = msg(
                "These methods were left out, because they are slow for groups of this size: {methods}.",
                methods=listed(self.left_out),
            )
            blocks.append(Paragraph(slow))
        return Document(BY_EXPOSURE.title_if_named(msg("One table by every method"), self.labels), blocks)

    def _forest_rows(self) -> list[PlotRow]:
        return [
            plots.row_of(joined(self.measure(key).label, name, by=", "), part, key)
            for key in ("risk_ratio", "odds_ratio")
            for name, part in self.parts.items()
            if key in part.estimates
        ]

    def plots(self) -> Sequence[Plot | None]:
        return [
            plots.forest_of(self, self.measure("risk_ratio"), self._forest_rows, axis=msg("Ratio")),
            self.p_values(),
        ]


STUDY = Study(
    compare_methods,
    msg("Compare methods"),
    msg("Whether the conclusion depends on the method"),
    "--exposed 7/34 --unexposed 1/34",
    (plots.FOREST, plots.P_VALUES),
    replace(COHORT.cells, takes_strata=False),
)
