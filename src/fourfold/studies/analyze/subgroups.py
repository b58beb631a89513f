"""An effect in each level of a modifier. What is said of them rests on the test of interaction alone."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar

import numpy as np

from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.file_settings import Analyse, FileSettings
from fourfold.data.columns.records import Records
from fourfold.data.parsing.selection import Selection
from fourfold.errors import InputError
from fourfold.locales import numbers, say, without_advice
from fourfold.model.measures import Measure
from fourfold.model.message import Text, joined, listed, msg, option
from fourfold.model.remark import Remark
from fourfold.model.steps import Section
from fourfold.model.user_text import quoted
from fourfold.model.values import Test
from fourfold.regression.covariance import WALD_TEST
from fourfold.regression.design_matrix import varies
from fourfold.regression.interaction import interaction
from fourfold.report import estimates, plots
from fourfold.report import parts as tables
from fourfold.report.document import Block, Document, Grid, Notes, Paragraph, grid, lead
from fourfold.report.findings import Findings
from fourfold.report.plot_kinds import Plot, PlotRow

MOST_SUBGROUPS = 20
_DIFFERENCES = ("risk_difference", "prevalence_difference", "rate_difference")
_MEASURES = (
    Measure("ratio_of_ratios", msg("ratio of ratios"), "ratio", 1.0),
    Measure("reri", msg("excess risk due to interaction (RERI)"), "number", 0.0),
)
_RERI_OF_PROTECTION = Remark(
    "reri_of_protection",
    msg(
        "The RERI is meant for two factors that each raise the risk. Here one of them lowers it, so read it with care."
    ),
)


@dataclass(frozen=True, kw_only=True)
class _Split(Findings):
    """It has the `overall` estimates as its own."""

    overall: Findings

    own_tests: ClassVar[Mapping[str, Text]] = {"interaction": msg("interaction")}

    def splits(self) -> Sequence["Subgroups"]:
        return [each for each in self.parts.values() if isinstance(each, Subgroups)]

    def _rows(self) -> list[tuple[Text, Findings, "Subgroups"]]:
        return [(each.named(label), part, each) for each in self.splits() for label, part in each.parts.items()]

    def _verdict(self) -> Text:
        differing = [each for each in self.splits() if each.rejects("interaction")]
        tested = differing or [each for each in self.splits() if not math.isnan(each.tests["interaction"].p)]
        columns = listed(
            (msg("{column} ({p})", column=each.modifier, p=each.p_value()) for each in tested),
            "and" if differing else "or",
        )
        sentence = msg("The {ratio} differs by {columns}, going by the test of interaction.")
        if not differing:
            sentence = msg(
                "These data leave open whether the {ratio} differs by {columns}, going by the test of interaction."
            )
        several = (
            msg("Of several such tests, one may be significant by chance.") if differing and self.splits()[1:] else ""
        )
        return joined(sentence.given(ratio=self.measure(self.main).name, columns=columns), several) if tested else ""

    def _table(self) -> Grid:
        """It has no p-value for a subgroup, which would invite comparing one with another."""
        found = tables.comparisons_table(
            msg("Subgroup"), [*((label, part) for label, part, _ in self._rows()), (msg("Overall"), self.overall)]
        )
        kept = [place for place, head in enumerate(found.header) if head != "p"]
        return Grid(
            [found.header[place] for place in kept],
            [[row[place] for place in kept] for row in found.rows],
            found.align[: len(kept)],
        )

    def _differences(self) -> list[Block]:
        key = next((each for each in _DIFFERENCES if each in self.estimates), None)
        if key is None:
            return []
        rows = [*((label, part) for label, part, _ in self._rows()), (msg("Overall"), self.overall)]
        cells = [[label, *estimates.row(part, key)] for label, part in rows]
        if len({say(each[1]) for each in cells}) > 1:  # they are per different numbers of people, so each is named
            return [
                grid([msg("Subgroup"), "", msg("Estimate"), numbers.interval_name(self.settings.level)], cells, "<<><")
            ]
        return [
            grid(
                [msg("Subgroup"), cells[0][1], numbers.interval_name(self.settings.level)],
                [[each[0], *each[2:]] for each in cells],
                "<><",
            )
        ]

    def scales(self) -> list[Block]:
        return []

    def document(self, everything: bool) -> Document:
        overall = msg(
            "Overall, the {measure} is {estimate}.",
            measure=tables.main_name(self.overall),
            estimate=estimates.with_interval(self, self.main),
        )
        test = listed(dict.fromkeys(each.methods["interaction"].label for each in self.splits()))
        shown = [self.overall, *(part for _, part, _ in self._rows())]
        blocks: list[Block] = [
            lead(overall, self._verdict()),
            self._table(),
            *self._differences(),
            *self.scales(),
            Paragraph(
                joined(
                    msg(
                        "Intervals: {methods}.",
                        methods=listed(dict.fromkeys(each.methods[self.main].label for each in shown)),
                    ),
                    msg("Interaction: {test}.", test=test),
                )
            ),
            Notes([text for each in self.splits() for text in each.own_notes(everything)]),
        ]
        title = msg(
            "{title}, by {columns}",
            title=self.overall.document(everything=False).title,
            columns=listed(each.modifier for each in self.splits()),
        )
        return Document(title, blocks)

    def _plotted(self) -> list[PlotRow]:
        rows = [plots.row_of(label, part, self.main) for label, part, _ in self._rows()[: plots.MOST_ROWS]]
        for place, (_, part, split) in enumerate(self._rows()[: plots.MOST_ROWS]):
            if part is next(iter(split.parts.values())):
                rows[place] = rows[place]._replace(
                    text=msg("{estimate}; interaction {p}", estimate=rows[place].text, p=split.p_value())
                )
        return [*rows, plots.row_of(msg("Overall"), self.overall, self.main, stands_out=True)]

    def plots(self) -> Sequence[Plot | None]:
        measure = self.measure(self.main)
        return [plots.forest_of(self, measure, self._plotted, axis=plots.adjusted_label(measure) if self.crude else "")]

    def working(self) -> list[Section]:
        return self.overall.working()


@dataclass(frozen=True, kw_only=True)
class Subgroups(_Split):
    modifier: str
    is_condition: bool  # so that its levels' names say what they are of

    def splits(self) -> Sequence["Subgroups"]:
        return [self]

    def named(self, level: str) -> str:
        return level if self.is_condition else f"{self.modifier}: {level}"

    def p_value(self) -> str:
        return numbers.p_value(self.tests["interaction"].p, self.settings.level)

    def own_notes(self, everything: bool) -> list[Text]:
        of_whole = {note.code for note in self.overall.notes}
        parts = {
            self.named(label): replace(part, notes=tuple(each for each in part.notes if each.code not in of_whole))
            for label, part in self.parts.items()
        }
        return tables.notes_of_parts(replace(self, parts=parts), everything)

    def scales(self) -> list[Block]:
        if "ratio_of_ratios" not in self.estimates:
            return []
        additive: Text = ""
        if "reri" in self.estimates:
            additive = msg(
                "These data leave open whether the two together add more, or less, than the sum of each alone."
            )
            if self.excludes("reri", 0):
                additive = msg("The two together add less than the sum of each alone.")
                if self.estimates["reri"].value > 0:
                    additive = msg("The two together add more than the sum of each alone.")
        meaning = msg("The ratio of ratios is the second subgroup's over the first's, in one model.")
        return [estimates.table(self, [each.key for each in _MEASURES]), Paragraph(joined(meaning, additive))]


@dataclass(frozen=True, kw_only=True)
class Modifiers(_Split):
    """Each part is one modifier's subgroups."""


def _as_own(overall: Findings, parts: Mapping[str, Findings]) -> dict[str, Any]:
    own = {each.name: getattr(overall, each.name) for each in fields(Findings)}
    notes = tuple(each for each in overall.notes if each.in_tables or each.code in ("coding", "rows_dropped"))
    return own | {
        "overall": overall,
        "parts": parts,
        "notes": notes,
        "own_measures": (*overall.own_measures, *_MEASURES),
    }


def gathered(overall: Findings, splits: Sequence[Findings]) -> Findings:
    parts = {each.modifier: each for each in splits if isinstance(each, Subgroups)}
    own = {each.code for each in overall.notes if each.code != "rows_dropped"}
    notes = [
        note.about(name)
        for name, each in parts.items()
        for note in each.notes
        if note.code not in own and note not in overall.notes
    ]
    return Modifiers(**_as_own(overall, parts)).noting(*(each for each in notes if not each.aside))


def _in_level(records: Records, place: int, analyse: Analyse, options: FileSettings) -> Findings:
    assert records.modifier
    own = records.take(records.modifier.codes == place)
    if np.unique(own.exposure).size < 2:
        raise InputError(msg("Everyone in it has the same exposure."), "modifier")
    is_modelled = own.covariates or own.survey or options.model().family.takes_strata
    if is_modelled and not own.outcome.any():
        raise InputError(msg("Nobody in it had the outcome."), "modifier")
    return analyse(
        replace(own, covariates={name: each for name, each in own.covariates.items() if varies(each)}), options
    )


def by_modifier(
    overall: Findings, records: Records, selection: Selection, analyse: Analyse, options: FileSettings
) -> Findings:
    modifier, name = records.modifier, selection.label
    assert modifier
    if records.levels:
        raise InputError(msg("`modifier` is for an exposure with two groups. Choose two with `where`."), "modifier")
    if not 1 < len(modifier.names) <= MOST_SUBGROUPS:
        fault = msg("`modifier` needs 2 to {most} levels, and {column} has {count:,}. For a number, add {bands}.")
        raise InputError(
            fault.given(
                most=MOST_SUBGROUPS,
                column=quoted(name),
                count=len(modifier.names),
                bands=option("bands", [f"{selection.column.name}=tertiles"]),
            ),
            "modifier",
        )
    parts = {}
    refusals = {}
    for place, label in enumerate(modifier.names):
        try:
            parts[label] = _in_level(records, place, analyse, options)
        except InputError as error:
            refusals[label] = error
    if not parts:
        label, first = next(iter(refusals.items()))
        raise first.within(msg("In the subgroup {level} of {column}", level=quoted(label), column=quoted(name)))
    found = Subgroups(**_as_own(overall, parts), modifier=name, is_condition=bool(selection.operator))
    found = found.noting(*(_left_out(name, label, error) for label, error in refusals.items()))
    try:
        test, intervals, protects = interaction(options.model(), options.with_strata_for_model(records), name)
    except InputError as error:
        untested = Test(math.nan, len(modifier.names) - 1, math.nan, WALD_TEST.name), WALD_TEST
        text = msg("The interaction with {column} could not be tested.", column=name)
        found = with_numbers(found, {}, {"interaction": untested})
        return found.noting(Remark("interaction_untested", joined(text, error.message)))
    found = with_numbers(found, intervals, {"interaction": test})
    return found.noting(_RERI_OF_PROTECTION) if protects else found


def _left_out(column: str, level: str, error: InputError) -> Remark:
    """With what is wrong there. The advice that follows it would be for the whole analysis."""
    text = msg(
        "The subgroup {level} of {column} has no estimate of its own.", level=quoted(level), column=quoted(column)
    )
    return Remark("subgroup_without_estimate", joined(text, without_advice(error.message, lambda _: True)))
