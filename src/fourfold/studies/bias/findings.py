"""What every analysis of a bias reports: the assumptions, the ratio under them, and whether the conclusion stands."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from fourfold.analysis.two_groups.findings import Compared
from fourfold.model.arrays import Floats
from fourfold.model.message import Text, capitalised, joined, msg
from fourfold.model.remark import Remark
from fourfold.report import estimates, plots
from fourfold.report.document import Block, Document, Paragraph, lead
from fourfold.report.findings import Findings
from fourfold.report.groups import with_event
from fourfold.report.plot_kinds import Plot, PlotKind, PlotRow

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TIPPING = PlotKind("tipping", msg("Where the conclusion would tip"))
GRID_POINTS = 201
OBSERVED, ASSUMED = msg("As observed"), msg("As assumed")

_ASSUMED = Remark(
    "bias_assumed",
    msg(
        "The assumptions are yours, and the data cannot confirm them. The limits allow for chance, but take the "
        "assumptions as exact, and allow for no other bias. Report the observed result too."
    ),
)


def side_of(findings: Findings, key: str) -> int:
    """1 if the ratio's interval is above 1, -1 if it is below, and otherwise 0."""
    found = findings.estimates[key]
    return (found.lower > 1) - (found.upper < 1)


@dataclass(frozen=True, kw_only=True)
class BiasAnalysis(Findings):
    study: str = "bias"
    observed: Compared

    @classmethod
    def of(cls, observed: Compared, **fields: Any) -> Self:
        return cls(
            observed=observed,
            crude=observed,
            settings=observed.settings,
            labels=observed.labels,
            table=observed.table,
            notes=(_ASSUMED,),
            **fields,
        )

    @property
    def key(self) -> str:
        return self.observed.design.ratio

    @property
    def cells(self) -> Floats:
        return cells_of(self.observed)

    @property
    def group_names(self) -> tuple[Text, Text]:
        return self.observed.design.groups.names(self.labels)

    @abstractmethod
    def supposing(self) -> Text:
        """A sentence on what the ratio would be."""

    @abstractmethod
    def assumptions(self) -> list[Block]:
        """Read back, with what follows from them."""

    @abstractmethod
    def draw_tipping(self, title: Text) -> "Figure": ...

    def scenarios(self) -> list[tuple[Text, Findings]]:
        return [(msg("Corrected"), self)]

    def conclusion(self) -> Text:
        before, after = side_of(self.observed, self.key), side_of(self, self.key)
        if before == after == 0:
            return msg("Either way, the interval includes 1.")
        if after == 0:
            return msg("The conclusion would not hold: the interval would include 1.")
        if before == after and after > 0:
            return msg("The conclusion would hold: the interval stays above 1.")
        if before == after:
            return msg("The conclusion would hold: the interval stays below 1.")
        if after > 0:
            return msg("The conclusion would change: the interval would be above 1.")
        return msg("The conclusion would change: the interval would be below 1.")

    def _side_by_side(self) -> list[tuple[Text, Findings]]:
        return [(OBSERVED, self.observed), *self.scenarios()]

    def document(self, everything: bool) -> Document:
        name = self.measure(self.key).name
        observed = msg(
            "The observed {ratio} is {estimate}.", ratio=name, estimate=estimates.with_interval(self.observed, self.key)
        )
        rows = [estimates.row(each, self.key)._replace(label=label) for label, each in self._side_by_side()]
        ratios = estimates.table_of(rows, self.settings.level)
        methods = dict.fromkeys(each.methods[self.key].label for _, each in self._side_by_side())
        test = msg("As observed, {test}.", test=estimates.tested(self.observed, "association"))
        blocks: list[Block] = [
            lead(observed, self.supposing(), self.conclusion()),
            replace(ratios, header=[capitalised(name), *ratios.header[1:]]),
            *self.assumptions(),
            Paragraph(joined(test, msg("Intervals: {methods}.", methods=joined(*methods, by="; ")))),
        ]
        return Document(self.observed.design.groups.title(with_event(self.title, self.labels), self.labels), blocks)

    def plots(self) -> Sequence[Plot | None]:
        measure = self.measure(self.key)

        def rows() -> list[PlotRow]:
            return [
                plots.row_of(label, each, self.key, stands_out=each is not self.observed)._replace(counts=())
                for label, each in self._side_by_side()
            ]

        title = msg("Where the conclusion on the {ratio} would tip", ratio=measure.name)
        has_map = 0 < self.observed.estimates[self.key].value < np.inf and self.cells[1] + self.cells[3] > 0

        def draw() -> "Figure":
            with np.errstate(all="ignore"):
                return self.draw_tipping(title)

        return [Plot(TIPPING, draw) if has_map else None, plots.forest_of(self, measure, rows)]


def cells_of(observed: Compared) -> Floats:
    table = observed.table
    cells = table.exposed_cases, table.exposed_noncases, table.unexposed_cases, table.unexposed_noncases
    return np.array(cells, dtype=np.float64)
