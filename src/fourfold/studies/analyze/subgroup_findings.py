"""The report on subgroups. What is said of them rests on the test of interaction alone."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import ClassVar

from fourfold.analysis.levels import over_person_time
from fourfold.analysis.two_groups.findings import Compared
from fourfold.locales import numbers, say
from fourfold.model.measures import Measure
from fourfold.model.message import Text, bracketed, joined, listed, msg
from fourfold.model.steps import Section
from fourfold.model.user_text import level_named
from fourfold.report import estimates, forest_rows, plots
from fourfold.report import parts as tables
from fourfold.report.document import Block, Document, Grid, Notes, Paragraph, footnote, grid, lead
from fourfold.report.findings import Findings
from fourfold.report.groups import BY_EXPOSURE, GroupWords, subjects
from fourfold.report.plot_kinds import Cell, Plot, PlotRow

_MOST_IN_THE_LEAD = 4
_INTERACTION_P = msg("p for interaction")
_DIFFERENCES = ("risk_difference", "prevalence_difference", "rate_difference")
INTERACTION_MEASURES = (
    Measure("ratio_of_ratios", msg("ratio of ratios"), "ratio", 1.0),
    Measure("reri", msg("excess risk due to interaction (RERI)"), "number", 0.0),
)


@dataclass(frozen=True, kw_only=True)
class _BySubgroup(Findings):
    """The report on one modifier or several. It has the `overall` estimates as its own."""

    overall: Findings

    own_tests: ClassVar[Mapping[str, Text]] = {"interaction": msg("interaction")}

    def modifiers(self) -> Sequence["Subgroups"]:
        return [each for each in self.parts.values() if isinstance(each, Subgroups)]

    def _groups(self) -> GroupWords:
        return self.overall.design.groups if isinstance(self.overall, Compared) else BY_EXPOSURE

    @property
    def _outcome(self) -> Text:
        return self.labels.event or self.labels.outcome or (self.origin.outcome if self.origin else "")

    def _overall(self) -> Text:
        found = self.estimates[self.main]
        first, second = subjects(self.labels, *self._groups().nouns)
        sentence = msg("Overall, the {measure} for {outcome}, comparing {first} with {second}, was {estimate}.")
        if math.isnan(found.value):
            sentence = msg("Overall, the {measure} for {outcome} could not be estimated.")
        _, value, limits = estimates.row(self, self.main)
        test = self.overall.tests.get(self.overall.row_test)
        p = numbers.p_value(test.p, self.settings.level) if test and not math.isnan(test.p) else ""
        interval = joined(numbers.interval_name(self.settings.level), limits) if limits else ""
        return sentence.given(
            measure=tables.main_name(self.overall),
            outcome=self._outcome,
            first=first,
            second=second,
            estimate=bracketed(value, joined(interval, p, by="; ")),
        )

    def _verdict(self) -> Text:
        tested = [each for each in self.modifiers() if not math.isnan(each.tests["interaction"].p)]
        differing = [each for each in tested if each.rejects("interaction")]
        others = [each for each in tested if not each.rejects("interaction")]
        ratio = self.measure(self.main).name
        sentences: list[Text] = []
        if differing:
            sentence = msg("In the test of interaction, the {ratio} differed significantly by {columns}.")
            sentences.append(sentence.given(ratio=ratio, columns=listed(each.with_p() for each in differing)))
        if len(differing) == 1:
            sentences.append(differing[0].each_estimate())
        if others:
            sentence = msg(
                "In the test of interaction, the {ratio} did not differ significantly by {columns}. That does not "
                "show that it is the same in every subgroup."
            )
            sentences.append(sentence.given(ratio=ratio, columns=listed((each.with_p() for each in others), "or")))
        if differing and len(tested) > 1:
            sentences.append(msg("Of several such tests, one may be significant by chance."))
        return joined(*sentences)

    def _under_headings(self, flat: Grid, *, with_tests: bool = False) -> Grid:
        """`flat` has a row for each subgroup, and then the overall one."""
        blanks = [""] * (len(flat.header) - 1)
        given = iter(flat.rows)
        rows: list[list[Text]] = []
        indented: list[int] = []
        for modifier in self.modifiers():
            p = modifier.interaction_p() if with_tests else None
            rows.append([modifier.modifier_title, *blanks, p.text if p else ""])
            indented += range(len(rows), len(rows) + len(modifier.parts))
            rows += [[*next(given), ""] for _ in modifier.parts]
        rows.append([*next(given), ""])
        return replace(grid([*flat.header, _INTERACTION_P], rows, flat.align + ">"), indented=indented)

    def _labelled(self) -> list[tuple[Text, Findings]]:
        return [*(pair for each in self.modifiers() for pair in each.parts.items()), (msg("Overall"), self.overall)]

    def _table(self) -> Grid:
        """It has no p-value for a subgroup, which would invite comparing one with another."""
        heads = self._groups().names(self.labels)
        counts = self.overall.group_counts()
        if counts and counts.timed and not counts.risks:
            heads = over_person_time(heads)
        found = tables.comparisons_table(msg("Subgroup"), self._labelled(), heads)
        kept = [place for place, head in enumerate(found.header) if head != "p"]
        return self._under_headings(found.with_columns(kept), with_tests=True)

    def _differences(self) -> list[Block]:
        key = next((each for each in _DIFFERENCES if each in self.estimates), None)
        if key is None:
            return []
        cells = [[label, *estimates.row(part, key)] for label, part in self._labelled()]
        interval = numbers.interval_name(self.settings.level)
        flat = Grid([msg("Subgroup"), "", msg("Estimate"), interval], cells, "<<><")
        if len({say(each[1]) for each in cells}) == 1:  # else they are per different numbers of people
            flat = Grid([msg("Subgroup"), cells[0][1], interval], [[each[0], *each[2:]] for each in cells], "<><")
        return [replace(self._under_headings(flat), about=self.measure(key).name)]

    def interaction_blocks(self) -> list[Block]:
        return []

    def only_shown(self) -> Collection[str]:
        keys = [each.key for each in INTERACTION_MEASURES] if self.interaction_blocks() else []
        return {self.main, self.overall.row_test, "interaction", *_DIFFERENCES, *keys}

    def document(self, everything: bool) -> Document:
        subgroups = (part for each in self.modifiers() for part in each.parts.values())
        test = listed(dict.fromkeys(each.methods["interaction"].label for each in self.modifiers()))
        methods = listed(dict.fromkeys(part.methods[self.main].label for part in (self.overall, *subgroups)))
        is_lacking = any(math.isnan(part.estimates[self.main].value) for _, part in self._labelled())
        dash = msg("A dash stands for what cannot be estimated.") if is_lacking else ""
        blocks: list[Block] = [
            lead(self._overall(), self._verdict()),
            self._table(),
            footnote(msg("Intervals: {methods}.", methods=methods), msg("Interaction: {test}.", test=test), dash),
            *self._differences(),
            *self.interaction_blocks(),
            Notes([text for each in self.modifiers() for text in each.own_notes(everything)]),
        ]
        title = msg(
            "{title}: {outcome}, by {columns}",
            outcome=self._outcome,
            title=self.overall.document(everything=False).title,
            columns=listed(each.modifier_title for each in self.modifiers()),
        )
        return Document(title, blocks)

    def _drawn_modifiers(self) -> Sequence["Subgroups"]:
        """As many as a figure has room for."""
        sizes = accumulate(len(each.parts) for each in self.modifiers())
        return self.modifiers()[: sum(size <= plots.MOST_ROWS for size in sizes)]

    def _plotted(self) -> list[PlotRow]:
        rows: list[PlotRow] = []
        for modifier in self._drawn_modifiers():
            levels = (forest_rows.row_of(label, part, self.main) for label, part in modifier.parts.items())
            rows += forest_rows.under(modifier.modifier_title, levels, modifier.interaction_p())
        return [*rows, forest_rows.row_of(msg("Overall"), self.overall, self.main, stands_out=True)]

    def plots(self) -> Sequence[Plot | None]:
        measure = self.measure(self.main)
        drawn = len(self._drawn_modifiers())
        axis = plots.adjusted_label(measure) if self.crude else ""
        shown = drawn if drawn < len(self.modifiers()) else None
        return [plots.forest_of(self, measure, self._plotted, axis=axis, parts_shown=shown)]

    def working(self) -> list[Section]:
        return self.overall.working()


@dataclass(frozen=True, kw_only=True)
class Subgroups(_BySubgroup):
    """`modifier` is its key in a result, and `modifier_title` what a report calls it."""

    modifier: str
    modifier_title: str

    def modifiers(self) -> Sequence["Subgroups"]:
        return [self]

    def interaction_p(self) -> Cell | None:
        return forest_rows.p_cell(_INTERACTION_P, self, "interaction")

    def with_p(self) -> Text:
        p = numbers.p_value(self.tests["interaction"].p, self.settings.level)
        return bracketed(self.modifier_title, p)

    def each_estimate(self) -> Text:
        found = [
            msg("{estimate} in the subgroup “{level}”", estimate=estimates.with_interval(part, self.main), level=label)
            for label, part in self.parts.items()
            if not math.isnan(part.estimates[self.main].value)
        ]
        if len(found) > _MOST_IN_THE_LEAD:
            return ""
        return msg("Its estimates were {estimates}.", estimates=listed(found))

    def own_notes(self, everything: bool) -> list[Text]:
        of_whole = {note.code for note in self.overall.notes}
        parts = {
            level_named(self.modifier_title, label): replace(
                part, notes=tuple(each for each in part.notes if each.code not in of_whole)
            )
            for label, part in self.parts.items()
        }
        return tables.notes_of_parts(replace(self, parts=parts), everything)

    def _additivity(self) -> Text:
        if "reri" not in self.estimates:
            return ""
        if not self.excludes("reri", 0):
            return msg("These data leave open whether the two together add more, or less, than the sum of each alone.")
        if self.estimates["reri"].value > 0:
            return msg("The two together add more than the sum of each alone.")
        return msg("The two together add less than the sum of each alone.")

    def interaction_blocks(self) -> list[Block]:
        if "ratio_of_ratios" not in self.estimates:
            return []
        meaning = msg("The ratio of ratios is the second subgroup's over the first's, in one model.")
        return [
            estimates.table(self, [each.key for each in INTERACTION_MEASURES]),
            Paragraph(joined(meaning, self._additivity())),
        ]


@dataclass(frozen=True, kw_only=True)
class Modifiers(_BySubgroup):
    """Each part is one modifier's subgroups."""
