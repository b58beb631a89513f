"""The report on an estimate that is pooled over strata or adjusted by regression, beside the crude one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Self

from fourfold.analysis.p_values import p_value_plot
from fourfold.analysis.two_groups import margins
from fourfold.analysis.two_groups.findings import Compared
from fourfold.analysis.two_groups.icons import icon_array
from fourfold.analysis.two_groups.pooled_working import MOST_STRATA_SHOWN, pooled_working
from fourfold.data.arguments.groups import Counts
from fourfold.model.message import Text, glued, listed, msg, plural
from fourfold.model.steps import Section
from fourfold.model.user_text import level_named
from fourfold.report import estimates, forest_rows, plots
from fourfold.report.document import Block, Document, Paragraph, footnote, lead
from fourfold.report.findings import Findings
from fourfold.report.parts import comparisons_table
from fourfold.report.plot_kinds import Plot, PlotRow

_LONGEST_REPEATED_NAME = 12  # of a column, in letters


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

    def opening(self) -> Text:
        return msg("Allowing for {columns}", columns=listed(self.adjusted_for))

    def comparisons(self) -> list[Block]:
        return [comparisons_table("", self.side_by_side(), uncounted=self)]

    def explanation(self) -> Text:
        return self.design.model_explanation

    def _other_test(self) -> Text:
        """The one that does not go with the leading interval."""
        test = estimates.tested(self, "association") if self.row_test != "association" else ""
        return msg("By another test, {test}.", test=test) if test else ""

    def document(self, everything: bool) -> Document:
        design = self.design
        keys = self.shown_keys(everything)
        homogeneity = estimates.tested(self, "homogeneity")
        blocks: list[Block] = [
            lead(
                design.ratio_sentence(self, self.opening()),
                design.conclusion(self),
                design.frequencies(self, design.adjusted.given(opening=msg("On that basis")))
                if design.group_keys
                else "",
                design.requested_measure(self),
            ),
            *self.comparisons(),
            estimates.table(self, keys),
            *(() if self.has_note("strata_disagree") else design.commentary(self)),  # of a size that no stratum has
            Paragraph(self.explanation()),
            footnote(
                estimates.methods_line(self, keys, test_key=self.row_test),
                self._other_test() if everything else "",
                msg("Homogeneity: {test}.", test=homogeneity) if homogeneity else "",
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
            icon_array(self.design, self),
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
    """Pooled by Mantel-Haenszel. `strata` and their names are those that have both groups."""

    strata: Counts
    stratum_names: Sequence[str]

    def stratum_headings(self) -> dict[str, str]:
        """Of the strata that are shown, each with its column."""
        by = glued(*self.adjusted_for, by=", ")
        return {label: level_named(by, label) if by else label for label in islice(self.parts, MOST_STRATA_SHOWN)}

    def side_by_side(self) -> list[tuple[Text, Findings]]:
        assert self.crude
        strata = [
            (name if self._names_each else label, self.parts[label]) for label, name in self.stratum_headings().items()
        ]
        return [*strata, (msg("Crude"), self.crude), (msg("Pooled"), self)]

    def _forest_rows(self) -> list[PlotRow]:
        *strata, crude, pooled = super()._forest_rows()
        homogeneity = forest_rows.p_cell(msg("p for homogeneity"), self, "homogeneity")
        heading = listed(self.adjusted_for) if self.adjusted_for else msg("Stratum")
        if self._names_each:
            strata = [row._replace(label=label) for row, label in zip(strata, self.parts, strict=False)]
        return [*forest_rows.under(heading, strata, homogeneity), crude, pooled._replace(counts=())]

    @property
    def verdict_keys(self) -> tuple[str, ...]:
        """The odds ratio has no score limits over strata, so it stays out of their one verdict."""
        return (
            (self.design.ratio, self.design.difference)
            if self.settings.pooling == "score"
            else self.design.verdict_keys
        )

    def shown_keys(self, everything: bool) -> Sequence[str]:
        keys = super().shown_keys(everything)
        return [key for key in keys if everything or key != "odds_ratio" or key in self.verdict_keys]

    @property
    def _names_each(self) -> bool:
        """Whether each stratum is given with its column, which otherwise heads them all."""
        return len(self.adjusted_for) == 1 and len(self.adjusted_for[0]) <= _LONGEST_REPEATED_NAME

    def opening(self) -> Text:
        if self.adjusted_for:
            return super().opening()
        return plural("Pooling {count:,} stratum", "Pooling {count:,} strata", len(self.parts))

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
        is_score = self.settings.pooling == "score"
        return msg("The report's own limits are score ones, and can differ.") if is_score else ""

    def working(self) -> list[Section]:
        return pooled_working(self, self.strata, self.stratum_names)
