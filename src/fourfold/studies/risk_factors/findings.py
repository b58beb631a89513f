"""The report on a table of risk factors, and its forest plot."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import ClassVar, NamedTuple

from fourfold.analysis.levels import FRACTION
from fourfold.locales import numbers
from fourfold.model.measures import MEASURES
from fourfold.model.message import Text, bracketed, capitalised, joined, listed, msg
from fourfold.model.steps import Section
from fourfold.regression.diagnostics import TOO_FEW_PEOPLE
from fourfold.regression.families import Family
from fourfold.report import estimates, plots
from fourfold.report.document import Block, Document, Grid, Notes, Paragraph, grid, lead
from fourfold.report.findings import Findings
from fourfold.report.parts import notes_of_parts
from fourfold.report.plot_kinds import Plot, PlotRow
from fourfold.studies.risk_factors.factors import Factor

_ANSWERS = {"0": msg("no"), "1": msg("yes")}
_MOST_IN_THE_LEAD = 4
_DIRECTIONS = {
    "odds_ratio": (msg("The odds are higher with {factors}."), msg("The odds are lower with {factors}.")),
    "risk_ratio": (msg("The risk is higher with {factors}."), msg("The risk is lower with {factors}.")),
    "prevalence_ratio": (
        msg("The prevalence is higher with {factors}."),
        msg("The prevalence is lower with {factors}."),
    ),
    "rate_ratio": (msg("The rate is higher with {factors}."), msg("The rate is lower with {factors}.")),
    "hazard_ratio": (msg("The hazard is higher with {factors}."), msg("The hazard is lower with {factors}.")),
}


class Described(NamedTuple):
    """`levels` have their cases, their people or time, and their risk or rate."""

    factor: Factor
    levels: Sequence[tuple[float, float, float]] = ()
    mean_and_sd: tuple[float, float] = (math.nan, math.nan)

    @property
    def title(self) -> Text:
        factor = self.factor
        if factor.levels:
            return factor.title
        return (msg("{column}, per SD") if factor.per_sd else msg("{column}, per {amount}")).given(
            column=factor.title, amount=numbers.trimmed(factor.per)
        )


@dataclass(frozen=True, kw_only=True)
class FactorRow(Findings):
    key: str

    own_tests: ClassVar[Mapping[str, Text]] = {"overall": msg("a factor as a whole")}

    @property
    def main(self) -> str:
        return self.key

    def plots(self) -> Sequence[Plot | None]:
        return [plots.forest(self)]

    def document(self, everything: bool) -> Document:
        blocks: list[Block] = [
            estimates.table(self, self.estimates),
            Paragraph(estimates.methods_line(self, self.estimates)),
        ]
        return Document(
            msg("Adjusted for {columns}", columns=listed(self.adjusted_for)) if self.adjusted_for else msg("Crude"),
            blocks,
        )


def _ratio(part: Findings) -> str:
    found = part.estimates[part.main]
    if math.isnan(found.value):
        return "-"
    if math.isnan(found.lower):
        return numbers.ratio(found.value)
    return f"{numbers.ratio(found.value)} ({numbers.ratio(found.lower)}–{numbers.ratio(found.upper)})"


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

    tabulates_parts: ClassVar[bool] = True

    @property
    def _is_adjusted(self) -> bool:
        return bool(self.factors[1:] or self.further)

    def _named(self) -> Iterator[tuple[Text, Findings]]:
        """Each part, as a sentence or a figure calls it."""
        for each in self.factors:
            for label, level in each.factor.labels().items():
                against = msg(
                    "{column}: {level} against {reference}",
                    column=each.title,
                    level=level,
                    reference=next(iter(each.factor.levels), ""),
                )
                yield each.title if level is None or each.factor.is_yes_no else against, self.parts[label]

    def _parts_like(self, part: Findings) -> list[Findings]:
        """Those of the same factor."""
        return [each for each in self.parts.values() if each.tests.get("overall") == part.tests["overall"]]

    def _lead(self) -> Paragraph:
        """A level is named only if its factor as a whole is clearly associated."""
        clear = [
            (name, part)
            for name, part in self._named()
            if part.excludes(part.main, 1)
            and ("overall" not in part.tests or part.rejects("overall"))
            and not part.has_note(TOO_FEW_PEOPLE)
        ]
        clear.sort(key=lambda each: each[1].tests["association"].p)
        sentences: list[Text] = []
        for sentence, rises in zip(_DIRECTIONS[self.family.ratio], (True, False), strict=True):
            named = [
                bracketed(name, numbers.ratio(part.estimates[part.main].value))
                for name, part in clear
                if (part.estimates[part.main].value > 1) == rises
            ]
            sentences += [sentence.given(factors=listed(named, most=_MOST_IN_THE_LEAD))] if named else []
        firsts = ((each.title, self.parts[next(iter(each.factor.labels()))]) for each in self.factors)
        differing = [
            title
            for title, part in firsts
            if "overall" in part.tests
            and part.rejects("overall")
            and not any(each.has_note(TOO_FEW_PEOPLE) for each in self._parts_like(part))
            and all(part.tests["overall"] != other.tests.get("overall") for _, other in clear)
        ]
        sentences += (
            [msg("The levels of {factors} differ from one another.", factors=listed(differing))] if differing else []
        )
        if not sentences:
            return lead(
                msg(
                    "No factor is clearly associated with the outcome in the full model, though the intervals may "
                    "leave room for effects that matter."
                )
            )
        name = MEASURES[self.family.ratio].name
        return lead(
            *sentences,
            (
                msg("Each figure is an adjusted {ratio}.")
                if self._is_adjusted
                else msg("Each figure is a crude {ratio}.")
            ).given(ratio=name),
        )

    def _counts(self, cases: float, size: float, share: float) -> str:
        if self.family.timed:
            return f"{numbers.whole(cases)}/{numbers.trimmed(size, 4)}"
        if self.by_outcome:
            return f"{numbers.whole(cases)}/{numbers.whole(size - cases)}"
        return estimates.counted(cases, size, numbers.fraction(share))

    def _p(self, part: Findings, key: str) -> str:
        return (
            numbers.p_number(part.tests[key].p, self.settings.level)
            if key in part.tests and not math.isnan(part.tests[key].p)
            else ""
        )

    def _ratios(self, part: Findings) -> list[Text]:
        assert part.crude
        return [
            _ratio(part.crude),
            _ratio(part.parts["basic"]) if self.basic else "",
            _ratio(part) if self._is_adjusted else "",
        ]

    def _rows(self, described: Described) -> Iterator[list[Text]]:
        factor, parts = described.factor, [self.parts[label] for label in described.factor.labels()]
        if not factor.levels:
            mean, sd = map(numbers.significant, described.mean_and_sd)
            yield [
                described.title,
                msg("{mean} (SD {sd})", mean=mean, sd=sd),
                *self._ratios(parts[0]),
                self._p(parts[0], "association"),
            ]
            return
        yield [described.title, "", "", "", "", self._p(parts[0], "association" if factor.is_plain else "overall")]
        reference: list[Text] = [msg("1 (ref.)") if each else "" for each in self._ratios(parts[0])]
        for level, counts, shown in zip(
            factor.levels, described.levels, [reference, *map(self._ratios, parts)], strict=True
        ):
            yield [
                _ANSWERS.get(level, level) if factor.is_yes_no and list(factor.levels) == [*_ANSWERS] else level,
                self._counts(*counts),
                *shown,
                "",
            ]
        if p := self._p(parts[0], "trend"):
            yield [msg("trend"), "", "", "", "", p]

    def _table(self) -> Grid:
        counts = (
            msg("Events/time")
            if self.family.timed
            else msg("Cases/controls")
            if self.by_outcome
            else msg("Cases/total")
        )
        if not all(each.levels for each in self.factors):
            counts = msg("{counts}, or mean", counts=counts)
        measure = MEASURES[self.family.ratio]
        models = (
            capitalised(each.given(ratio=measure.name))
            for each in (msg("Crude {ratio}"), msg("Basic {ratio}"), msg("Adjusted {ratio}"))
        )
        rows = [(place, row) for each in self.factors for place, row in enumerate(self._rows(each))]
        table = grid([msg("Factor"), counts, *models, "p"], [row for _, row in rows], "<>>>>>")
        return replace(table, indented=[number for number, (place, _) in enumerate(rows) if place])

    def _footnotes(self) -> Text:
        shown = [each for part in self.parts.values() for each in (part, part.crude) if each]
        columns = listed([*(each.factor.title for each in self.factors), *self.further], most=60)
        return joined(
            msg(
                "{ratio} ({interval}), by {method}.",
                ratio=MEASURES[self.family.ratio].label,
                interval=numbers.interval_name(self.settings.level),
                method=listed(dict.fromkeys(each.methods[each.main].label for each in shown)),
            ),
            msg("Basic: adjusted for {columns}.", columns=listed(self.basic, most=60)) if self.basic else "",
            msg("Adjusted: one model of {columns}.", columns=columns) if self._is_adjusted else "",
            msg("Each p tests the whole factor in the last model."),
        )

    def _fractions(self) -> list[Block]:
        if FRACTION not in self.estimates:
            return []
        firsts = ((each.title, self.parts[next(iter(each.factor.labels()))]) for each in self.factors)
        rows = [
            estimates.row(part, FRACTION)._replace(label=title) for title, part in firsts if FRACTION in part.estimates
        ]
        joint = [estimates.row(self, FRACTION)._replace(label=msg("Together"))] if rows[1:] else []
        meaning = msg(
            "That is the share of cases that would not occur with everyone at the reference, if the associations are "
            "causal."
        )
        return [
            Grid(
                [msg("Removing"), self.measure(FRACTION).label, numbers.interval_name(self.settings.level)],
                [*rows, *joint],
                "<><",
            ),
            Paragraph(
                joined(
                    meaning,
                    msg("The fractions do not add up, since one case can have several causes.") if joint else "",
                )
            ),
        ]

    def document(self, everything: bool) -> Document:
        mutual = msg(
            "A mutually adjusted ratio is not a factor's total effect: it leaves out whatever works through the "
            "others, and each factor may have confounders of its own."
        )
        blocks: list[Block] = [
            self._lead(),
            self._table(),
            Paragraph(self._footnotes()),
            *self._fractions(),
            Notes([*([mutual] if len(self.factors) > 1 else []), *notes_of_parts(self, everything)]),
        ]
        return Document(msg("Risk factors for {outcome}", outcome=self.outcome), blocks)

    def methods_of_adjustment(self) -> Text:
        columns = listed([*(each.factor.title for each in self.factors), *self.further], most=60)
        basic = msg("The basic models adjusted each factor for {columns}.", columns=listed(self.basic, most=60))
        return joined(
            msg("The adjusted estimates are from one model of {columns}.", columns=columns)
            if self._is_adjusted
            else "",
            basic if self.basic else "",
        )

    def working(self) -> list[Section]:
        return self.worked()

    def wald_caveat(self) -> Text:
        return msg("It is for the crude table, since a regression is not done by hand.")

    def _plotted(self) -> list[PlotRow]:
        return [plots.row_of(name, part, part.main) for name, part in islice(self._named(), plots.MOST_ROWS)]

    def plots(self) -> Sequence[Plot | None]:
        measure = MEASURES[self.family.ratio]
        axis = plots.adjusted_label(measure) if self._is_adjusted else ""
        return [plots.forest_of(self, measure, self._plotted, axis=axis, parts_shown=plots.MOST_ROWS)]
