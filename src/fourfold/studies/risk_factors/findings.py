"""The report on a table of risk factors, and its forest plot."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from fourfold.analysis.levels import FRACTION
from fourfold.data.columns.naming import in_quotes
from fourfold.locales import numbers
from fourfold.model.arrays import Floats
from fourfold.model.measures import MEASURES, Measure
from fourfold.model.message import Message, Text, bracketed, joined, listed, msg
from fourfold.model.steps import Section
from fourfold.regression.diagnostics import TOO_FEW_PEOPLE
from fourfold.regression.families import Family
from fourfold.report import estimates, plots
from fourfold.report.associations import abbreviated
from fourfold.report.document import Block, Document, Grid, Notes, Paragraph, footnote, lead, self_contained
from fourfold.report.findings import Findings
from fourfold.report.parts import notes_of_parts
from fourfold.report.plot_kinds import ROC, Plot, PlotRow
from fourfold.studies.risk_factors.factors import Factor
from fourfold.studies.risk_factors.figure import factor_rows
from fourfold.studies.risk_factors.rows import Described
from fourfold.studies.risk_factors.table import Layout

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_IN_THE_LEAD = 6
_SIGNIFICANT = {1: msg("This is statistically significant."), 2: msg("Both are statistically significant.")}
_DIRECTIONS = {
    "odds_ratio": (
        msg("The odds of {outcome} were higher {factors}."),
        msg("The odds of {outcome} were lower {factors}."),
    ),
    "risk_ratio": (
        msg("The risk of {outcome} was higher {factors}."),
        msg("The risk of {outcome} was lower {factors}."),
    ),
    "prevalence_ratio": (
        msg("The prevalence of {outcome} was higher {factors}."),
        msg("The prevalence of {outcome} was lower {factors}."),
    ),
    "mean_difference": (
        msg("The mean of {outcome} was higher {factors}."),
        msg("The mean of {outcome} was lower {factors}."),
    ),
    "rate_ratio": (
        msg("The rate of {outcome} was higher {factors}."),
        msg("The rate of {outcome} was lower {factors}."),
    ),
    "hazard_ratio": (
        msg("The hazard of {outcome} was higher {factors}."),
        msg("The hazard of {outcome} was lower {factors}."),
    ),
}


def _contrast(factor: Factor, level: str | None) -> Text:
    """Who is compared with whom."""
    name = in_quotes(factor.title)
    if level is None and factor.per_sd:
        return msg("for each standard deviation more of {column}", column=name)
    if level is None and factor.per == 1:
        return msg("per unit of {column}", column=name)
    if level is None:
        return msg("for each {amount} more of {column}", amount=numbers.trimmed(factor.per), column=name)
    if factor.is_yes_no:
        return msg("with {column}", column=name)
    contrast = msg("with {level} than with {reference} for {column}")
    return contrast.given(level=in_quotes(level), reference=in_quotes(factor.levels[0]), column=name)


@dataclass(frozen=True, kw_only=True)
class FactorTable(Findings):
    """The models are also adjusted for the `further` columns."""

    outcome: Text
    family: Family
    by_outcome: bool
    factors: Sequence[Described]
    further: Sequence[str]
    basic: Sequence[str]
    worked: Callable[[], list[Section]]
    roc: tuple[Floats, Floats] | None = None
    own_measures: Sequence[Measure] = (Measure("r_squared", msg("R²"), "fraction"),)
    own_tests: ClassVar[Mapping[str, Text]] = {"calibration": msg("calibration")}

    tabulates_parts: ClassVar[bool] = True

    @property
    def main(self) -> str:
        """No one measure stands for the table."""
        return ""

    @property
    def _is_adjusted(self) -> bool:
        return bool(len(self.factors) > 1 or self.further)

    @property
    def _model_columns(self) -> Text:
        return listed([*(each.factor.title for each in self.factors), *self.further], most=60)

    def _lead(self) -> Paragraph:
        """A level is named only if its factor as a whole is clearly associated."""
        null = MEASURES[self.family.ratio].null or 0
        clear: list[tuple[Text, Findings]] = []
        differing = []  # factors whose levels differ, though none does from the reference
        for described in self.factors:
            factor = described.factor
            parts = described.parts_in(self.parts)
            if not factor.is_plain and not parts[0].rejects("overall"):
                continue
            own = [
                (_contrast(factor, level), part)
                for level, part in zip(factor.labels().values(), parts, strict=True)
                if part.excludes(part.main, null) and not part.has_note(TOO_FEW_PEOPLE)
            ]
            clear += own
            if not (own or factor.is_plain or any(part.has_note(TOO_FEW_PEOPLE) for part in parts)):
                differing.append(described.title)
        if not (clear or differing):
            return lead(
                msg(
                    "No factor is clearly associated with the outcome in the full model: none is statistically "
                    "significant, though the intervals may leave room for effects that matter."
                )
            )
        clear.sort(key=lambda each: each[1].tests["association"].p)
        higher, lower = _DIRECTIONS[self.family.ratio]
        return lead(
            self._naming(higher, [(name, part) for name, part in clear if part.estimates[part.main].value > null]),
            self._naming(lower, [(name, part) for name, part in clear if part.estimates[part.main].value < null]),
            msg("The levels of {factors} differed from one another.", factors=listed(differing)) if differing else "",
            _SIGNIFICANT.get(len(clear) + len(differing), msg("These are all statistically significant.")),
        )

    def _naming(self, sentence: Message, contrasts: Sequence[tuple[Text, Findings]]) -> Text:
        named = [
            bracketed(name, abbreviated(part, part.main, "association", is_adjusted=self._is_adjusted))
            for name, part in contrasts
        ]
        outcome = self.labels.event or self.labels.outcome or in_quotes(self.outcome)
        return sentence.given(outcome=outcome, factors=listed(named, most=_MOST_IN_THE_LEAD)) if named else ""

    def _footnotes(self) -> Text:
        rows = [each for part in self.parts.values() for each in (part, part.crude) if each]
        return joined(
            msg(
                "{ratio}, with its {interval}, by {method}.",
                ratio=bracketed(MEASURES[self.family.ratio].label, MEASURES[self.family.ratio].short),
                interval=numbers.interval_name(self.settings.level),
                method=listed(dict.fromkeys(each.methods[each.main].label for each in rows)),
            ),
            msg("Basic: adjusted for {columns}.", columns=listed(self.basic, most=60)) if self.basic else "",
            msg("Adjusted: one model of {columns}.", columns=self._model_columns) if self._is_adjusted else "",
            self._p_values(),
        )

    def _p_values(self) -> Text:
        tests = [
            row.methods[each.factor.test].label
            for each in self.factors
            for part in each.parts_in(self.parts)[:1]
            for row in (part, part.crude)
            if row
        ]
        return msg(
            "Each p tests the whole factor in the model beside it ({tests}), so a crude p may differ from that of a "
            "chi-squared or other simple test.",
            tests=listed(dict.fromkeys(tests), "or"),
        )

    def _fit(self) -> Paragraph:
        """How well the last model fits."""
        if "r_squared" in self.estimates:
            share = numbers.fraction(self.estimates["r_squared"].value)
            return Paragraph(msg("The last model explains {share} of the outcome's variance (R²).", share=share))
        if "auc" not in self.estimates:
            return Paragraph("")
        auc = msg("The last model's fitted risks have an AUC of {auc}.", auc=estimates.with_interval(self, "auc"))
        calibration: Text = ""
        if "calibration" in self.tests:
            sentence = msg("They do not clearly depart from the risks observed: {test}.")
            if self.rejects("calibration"):
                sentence = msg("They depart from the risks observed, so the model fits poorly: {test}.")
            calibration = sentence.given(test=estimates.tested(self, "calibration"))
        optimism = msg("A fit to the same data is optimistic: the model would do less well in new people.")
        return Paragraph(joined(auc, calibration, optimism))

    def _draw_roc(self) -> "Figure":
        from fourfold.report.figures.roc import roc_curve

        assert self.roc
        return roc_curve(estimates.with_interval(self, "auc"), self.roc)

    def _fractions(self) -> list[Block]:
        if FRACTION not in self.estimates:
            return []
        firsts = ((each.title, each.parts_in(self.parts)[0]) for each in self.factors)
        rows = [
            estimates.row(part, FRACTION)._replace(label=title) for title, part in firsts if FRACTION in part.estimates
        ]
        caveat: Text = ""
        if len(rows) > 1:
            rows.append(estimates.row(self, FRACTION)._replace(label=msg("Together")))
            caveat = msg("The fractions do not add up, since one case can have several causes.")
        meaning = msg(
            "That is the share of cases that would not occur with everyone at the reference, if the associations are "
            "causal."
        )
        header = [msg("Removing"), self.measure(FRACTION).label, numbers.interval_name(self.settings.level)]
        return [Grid(header, rows, "<><"), Paragraph(joined(meaning, caveat))]

    def document(self, everything: bool) -> Document:
        mutual = msg(
            "A mutually adjusted estimate is not a factor's total effect: it leaves out whatever works through the "
            "others, and each factor may have confounders of its own."
        )
        has_numbers = any(each.summaries for each in self.factors)
        layout = Layout(self.family, self.by_outcome, self._is_adjusted, everything, has_numbers)
        blocks: list[Block] = [
            self._lead(),
            layout.table(self.factors, self.parts),
            footnote(self._footnotes()),
            self._fit(),
            *self._fractions(),
            Notes([*([mutual] if len(self.factors) > 1 else []), *notes_of_parts(self, everything)]),
        ]
        title = msg("Factors associated with {outcome}") if self.family.is_linear else msg("Risk factors for {outcome}")
        return Document(title.given(outcome=self.outcome), blocks)

    def methods_of_adjustment(self) -> Text:
        basic = msg("The basic models adjusted each factor for {columns}.", columns=listed(self.basic, most=60))
        full = msg("The factors' adjusted estimates are from one model of {columns}.", columns=self._model_columns)
        return self_contained(full if self._is_adjusted else "", basic if self.basic else "")

    def working(self) -> list[Section]:
        return self.worked()

    def wald_caveat(self) -> Text:
        return msg("It is for the crude table, since a regression is not done by hand.")

    def _plotted(self) -> list[PlotRow]:
        return factor_rows(self.factors, self.parts, self.family, by_outcome=self.by_outcome)

    def plots(self) -> Sequence[Plot | None]:
        measure = MEASURES[self.family.ratio]
        axis = plots.adjusted_label(measure) if self._is_adjusted else ""
        forest = plots.forest_of(self, measure, self._plotted, axis=axis, parts_shown=plots.MOST_ROWS)
        return [forest, Plot(ROC, self._draw_roc) if self.roc else None]
