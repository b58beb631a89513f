"""One row of a table of risk factors, and what describes its factor."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

from fourfold.analysis.summaries import Summaries
from fourfold.locales import numbers
from fourfold.model.measures import MEASURES, Measure
from fourfold.model.message import Text, listed, msg
from fourfold.report import estimates, plots
from fourfold.report.document import Block, Document, footnote
from fourfold.report.findings import Findings
from fourfold.report.plot_kinds import Plot
from fourfold.studies.risk_factors.factors import Factor


class LevelCounts(NamedTuple):
    cases: float
    size: float  # people or time
    share: float  # weighted, in a survey


class LevelMean(NamedTuple):
    """Of a measured outcome."""

    size: float
    mean: float
    sd: float


class Described(NamedTuple):
    """A category has the outcome at each of its `levels`, and their places in the `order` in which they are shown.

    A number has a `statistic`, and `summaries` of everyone and then of any cases and non-cases.
    """

    factor: Factor
    levels: Sequence[LevelCounts | LevelMean] = ()
    order: Sequence[int] = ()
    statistic: str = ""
    summaries: Sequence[Summaries] = ()

    def parts_in(self, parts: Mapping[str, Findings]) -> list[Findings]:
        return [parts[label] for label in self.factor.labels()]

    @property
    def title(self) -> Text:
        factor = self.factor
        if factor.levels:
            return factor.title
        if factor.per_sd:
            return msg("{column}, per SD", column=factor.title)
        return msg("{column}, per {amount}", column=factor.title, amount=numbers.trimmed(factor.per))


@dataclass(frozen=True, kw_only=True)
class FactorRow(Findings):
    key: str
    coefficient: tuple[float, float] = (math.nan, math.nan)  # B and its standard error

    own_tests: ClassVar[Mapping[str, Text]] = {"overall": msg("a factor as a whole")}

    @property
    def main(self) -> str:
        return self.key

    def measure(self, key: str) -> Measure:
        """The table has no standardised ratio that a conditional one must be told from."""
        usual = MEASURES.get(key.removeprefix("conditional_"))
        return replace(super().measure(key), collective=usual.general_name) if usual else super().measure(key)

    def plots(self) -> Sequence[Plot | None]:
        return [plots.forest(self)]

    def document(self, everything: bool) -> Document:
        blocks: list[Block] = [
            estimates.table(self, self.estimates),
            footnote(estimates.methods_line(self, self.estimates)),
        ]
        return Document(
            msg("Adjusted for {columns}", columns=listed(self.adjusted_for)) if self.adjusted_for else msg("Crude"),
            blocks,
        )
