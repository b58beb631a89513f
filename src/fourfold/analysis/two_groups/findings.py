"""The findings on two groups' counts, and the report on a single table."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from fourfold.analysis import notes
from fourfold.analysis.estimating import of_findings
from fourfold.analysis.p_values import p_value_plot
from fourfold.analysis.sheet import Sheet
from fourfold.analysis.two_groups import margins
from fourfold.analysis.two_groups.design import Design
from fourfold.analysis.two_groups.icons import icons_and_forest
from fourfold.data.arguments.groups import Counts
from fourfold.model.message import Text, msg
from fourfold.model.steps import Section
from fourfold.report import estimates, plots
from fourfold.report.document import Block, Document, footnote, lead
from fourfold.report.findings import Findings, GroupCounts
from fourfold.report.groups import EXPOSED_BY_OUTCOME, with_event
from fourfold.report.plot_kinds import Plot

FourCounts = tuple[float, float, float, float]


@dataclass(frozen=True, kw_only=True)
class Compared(Findings):
    """`counts` and `risks` are those of the groups as they were sampled. A bare risk has nan for its counts."""

    design: Design
    counts: FourCounts
    risks: tuple[float, float]
    people_known: bool = False  # person-time came from a row for each person
    standard: Text = ""  # what its standardised rates are standardised to

    @classmethod
    def of(cls, design: Design, counts: FourCounts, **fields: Any) -> Self:
        x1, n1, x0, n0 = counts
        usual: dict[str, Any] = {
            "study": design.name,
            "title": design.title,
            "own_measures": design.own_measures,
            "table": design.table(*counts),
            "risks": (_share(x1, n1), _share(x0, n0)),
        }
        return cls(design=design, counts=counts, **usual | fields)

    @property
    def share_exposed(self) -> float:
        _, n1, _, n0 = self.counts
        return _share(n1, n1 + n0)

    @property
    def has_own_counts(self) -> bool:
        """Whether its risks are those of its counts."""
        return not math.isnan(sum(self.counts))

    def heading(self) -> Text:
        names_event = not (self.design.timed or self.design.by_outcome)
        return self.design.groups.title(self.title if names_event else with_event(self.title, self.labels), self.labels)

    def shown_keys(self, everything: bool) -> Sequence[str]:
        """Bare risks leave out the measures that they cannot give."""
        keys = self.design.shown_keys(self, everything)
        is_bare = any(map(math.isnan, self.counts))
        return [key for key in keys if not (is_bare and math.isnan(self.estimates[key].value))]

    def why_without(self, key: str) -> Text:
        return self.design.why_without(key) or super().why_without(key)

    def group_counts(self) -> GroupCounts:
        x1, n1, x0, _ = self.counts
        if self.design.by_outcome:
            return GroupCounts(
                EXPOSED_BY_OUTCOME, self.counts, self.risks, by_outcome=True, cases_exposed=_share(x1, n1)
            )
        return GroupCounts(
            self.design.groups.heads, self.counts, self.risks, self.design.timed, cases_exposed=_share(x1, x1 + x0)
        )

    def risk_bars(self) -> Plot | None:
        first, second = self.design.groups.names(self.labels)
        return plots.risk_bars(self, second, [(first, self)])

    def strength(self) -> Plot | None:
        return None if self.design.is_randomised else plots.strength(self)

    def p_values(self) -> Plot | None:
        return p_value_plot(self, "odds_ratio" if self.main == "odds_ratio" else self.design.estimator, self.counts)

    def plots(self) -> Sequence[Plot | None]:
        return [
            plots.forest_of_measures(self, [self.main, "odds_ratio"], msg("Ratio")),
            plots.nnt_scale(self),
            self.p_values(),
        ]

    def working(self) -> list[Section]:
        sheet = Sheet(self)
        design = self.design
        counts = Counts(*(np.array(each, dtype=np.float64) for each in self.counts))
        if np.isnan(counts.x1 + counts.x0):
            sheet.section(
                msg("From the two groups' figures"),
                msg("1 marks the first group and 0 the second."),
                R_1=self.risks[0],
                R_0=self.risks[1],
            )
            sheet.reported("odds_ratio", "OR", "R_1 / (1 - R_1) / (R_0 / (1 - R_0))")
            if design.difference:
                per = self.settings.per or 1.0
                sheet.reported(design.ratio, "RR", "R_1 / R_0")
                sheet.reported(design.difference, "RD", "R_1 - R_0", per)
                design.consequences(sheet, of_findings(self, design.difference).times(1 / per), counts)
        elif counts.n1 and counts.n0:
            design.work_out(sheet, counts)
        return sheet.sections


@dataclass(frozen=True, kw_only=True)
class SingleTable(Compared):
    follows_ci: ClassVar[bool] = True  # its limits go by that keyword

    def document(self, everything: bool) -> Document:
        design = self.design
        if any(map(math.isnan, self.risks)):
            return Document(self.heading(), [design.counts_table(self)])
        keys = self.shown_keys(everything)
        blocks: list[Block] = [
            lead(
                design.observation(self),
                design.ratio_sentence(self),
                design.conclusion(self),
                design.requested_measure(self),
            ),
            design.counts_table(self),
            estimates.table(self, keys),
            *design.commentary(self),
            footnote(estimates.methods_line(self, keys, hint=self.follows_ci)),
        ]
        return Document(self.heading(), blocks)

    def plots(self) -> Sequence[Plot | None]:
        forest, *others = super().plots()
        if self.has_note("empty_group"):
            return []
        design = self.design
        has_risks = design.group_keys and not design.timed
        odds_and_risk = plots.odds_and_risk(self, design.ratio, design.group_keys[1]) if has_risks else None
        leading = icons_and_forest(design, self, forest)
        return [margins.plot(self), *leading, *others, self.risk_bars(), odds_and_risk, self.strength()]

    def wald_caveat(self) -> Text:
        return notes.wald_caveat(self)


@dataclass(frozen=True, kw_only=True)
class Surveyed(SingleTable):
    """A table whose limits go by the sample's design or by a model, so that nothing can be worked from its counts."""

    weighted_share: float
    follows_ci: ClassVar[bool] = False

    @property
    def share_exposed(self) -> float:
        return self.weighted_share

    @property
    def has_own_counts(self) -> bool:
        x1, n1, x0, n0 = self.counts
        risks = [self.estimates[key].value for key in self.design.group_keys] or self.risks
        return bool(np.allclose(risks, [x1 / n1, x0 / n0]))

    def p_values(self) -> Plot | None:
        return None

    def working(self) -> list[Section]:
        return []


@dataclass(frozen=True, kw_only=True)
class PlainEstimates(Compared):
    """A table of estimates with no words, for a part of another study, such as one method of several."""

    def shown_keys(self, everything: bool) -> Sequence[str]:
        return list(self.estimates)

    def document(self, everything: bool) -> Document:
        blocks: list[Block] = [estimates.table(self, self.estimates)] if self.estimates else []
        return Document(msg("Estimates"), [*blocks, footnote(estimates.methods_line(self, self.estimates))])

    def working(self) -> list[Section]:
        return []


def _share(part: float, whole: float) -> float:
    return part / whole if whole else math.nan
