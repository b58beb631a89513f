"""People whose outcome is unknown, and the two extremes of what became of them."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from fourfold.analysis.estimating import estimated, with_numbers
from fourfold.analysis.sheet import Sheet
from fourfold.analysis.two_groups import working
from fourfold.analysis.two_groups.findings import Compared, PlainEstimates
from fourfold.data.arguments import checks
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.message import Text, joined, msg
from fourfold.model.remark import Remark
from fourfold.model.steps import Section
from fourfold.report import estimates
from fourfold.report.document import Block, Grid, Paragraph
from fourfold.report.findings import Findings
from fourfold.stats import chi_squared
from fourfold.stats.arrays import critical_z
from fourfold.studies.bias.findings import GRID_POINTS, BiasAnalysis, side_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LOWEST, _HIGHEST = msg("Lowest possible"), msg("Highest possible")
_EXTREMES = Remark(
    "bias_assumed",
    msg(
        "The numbers lost are yours. The two extremes are assumptions, and unlikely ones: the truth is probably "
        "between them. The limits allow for chance, and for no other bias."
    ),
)


def _completed(observed: Compared, lost: tuple[int, int], first: Any, second: Any) -> tuple[Any, Any, Any, Any]:
    """The two groups, if these shares of those lost from each had the outcome."""
    x1, n1, x0, n0 = observed.counts
    return x1 + first * lost[0], n1 + lost[0], x0 + second * lost[1], n0 + lost[1]


def with_losses(observed: Compared, lost: tuple[int, int]) -> BiasAnalysis:
    design = observed.design
    settings = observed.settings
    if design.by_outcome:
        fault = msg(
            "`lost` is for people whose outcome is unknown, but a case-control study chooses people by their outcome. "
            "Give `sensitivity` or `confounder_ratio` instead."
        )
        raise InputError(fault, "lost")

    def extreme(first: int, second: int) -> Findings:
        # At an extreme, "had the outcome or was lost" is itself an observed count, so the usual limits hold.
        counts = _completed(observed, lost, first, second)
        checks.count("lost", max(counts))
        part = PlainEstimates.of(design, counts, study="bias", settings=settings, labels=observed.labels)
        return with_numbers(part, {design.ratio: estimated("risk_ratio", counts, settings.ci, settings.level)})

    findings = WithLosses.of(observed, lost=lost, parts={"lowest": extreme(0, 1), "highest": extreme(1, 0)})
    return replace(findings, notes=(_EXTREMES,))


@dataclass(frozen=True, kw_only=True)
class WithLosses(BiasAnalysis):
    title: Text = msg("Bias from loss to follow-up")
    lost: tuple[int, int]

    def scenarios(self) -> list[tuple[Text, Findings]]:
        return [(_LOWEST, self.parts["lowest"]), (_HIGHEST, self.parts["highest"])]

    def supposing(self) -> Text:
        lowest, highest = (estimates.row(part, self.key).value for part in self.parts.values())
        return msg(
            "Depending on what became of those who were lost, it could be from {lowest} to {highest}.",
            lowest=lowest,
            highest=highest,
        )

    def conclusion(self) -> Text:
        lowest, highest = (side_of(part, self.key) for part in self.parts.values())
        if lowest > 0:
            return msg("The conclusion would hold: the interval stays above 1.")
        if highest < 0:
            return msg("The conclusion would hold: the interval stays below 1.")
        if lowest == highest == side_of(self.observed, self.key):
            return msg("Either way, the interval includes 1.")
        return msg("So the conclusion depends on what became of them.")

    def assumptions(self) -> list[Block]:
        counts = self.cells.reshape(2, 2)
        rows: list[list[Text]] = [
            [name, *map(numbers.whole, known), numbers.whole(lost), numbers.percent(lost / (known.sum() + lost))]
            for name, known, lost in zip(self.group_names, counts, self.lost, strict=True)
        ]
        header = ["", *self.observed.design.outcome_names(self.labels), msg("Lost"), msg("Share lost")]
        first, second = self.group_names
        extremes = msg(
            "The ratio is lowest if nobody lost from the group “{first}” had the outcome, and everyone lost from the "
            "group “{second}” did. It is highest the other way round.",
            first=first,
            second=second,
        )
        return [Grid(header, rows, "<>>>>", about=msg("assumptions")), Paragraph(extremes)]

    def methods_of_adjustment(self) -> Text:
        return msg("Those lost were given the outcomes that make the ratio lowest, and then highest.")

    def draw_tipping(self, title: Text) -> "Figure":
        from fourfold.report.figures.tipping import Axis, Scenario, tipping_map

        shares = np.linspace(0, 1, GRID_POINTS)
        x1, n1, x0, n0 = np.broadcast_arrays(*_completed(self.observed, self.lost, shares, shares[:, None]))
        z = np.sign(x1 / n1 - x0 / n0) * np.sqrt(chi_squared.score(x1, n1, x0, n0)[0])
        x, y = (
            Axis(msg("Share with the outcome among those lost: {group} ({count:,})", group=name, count=lost), shares)
            for name, lost in zip(self.group_names, self.lost, strict=True)
        )
        lowest, highest = (
            joined(label, estimates.row(part, self.key).value, by=": ") for label, part in self.scenarios()
        )
        scenarios = [
            Scenario(msg("Like those who stayed"), *self.observed.risks),
            Scenario(lowest, 0, 1),
            Scenario(highest, 1, 0),
        ]
        return tipping_map(title, x, y, z / critical_z(self.settings.level), scenarios)

    def working(self) -> list[Section]:
        sheet = Sheet(self)
        sheet.section(*working.CELLS_SECTION, **dict(zip("abcd", self.cells, strict=True)))
        sheet.section(
            self.title, msg("m1 and m0 are those lost from the two groups."), m_1=self.lost[0], m_0=self.lost[1]
        )
        lowest, highest = (part.estimates[self.key].value for part in self.parts.values())
        sheet.step(_LOWEST, "RR", "a / (a + b + m_1) / ((c + m_0) / (c + d + m_0))", lowest)
        sheet.step(_HIGHEST, "RR", "(a + m_1) / (a + b + m_1) / (c / (c + d + m_0))", highest)
        return sheet.sections
