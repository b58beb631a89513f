"""The report on observed and expected events."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from fourfold.analysis import notes
from fourfold.analysis.estimating import by_method
from fourfold.analysis.listed_groups import MOST_GROUPS_SHOWN, groups_not_shown
from fourfold.analysis.sheet import Sheet
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Text, joined, msg, plural
from fourfold.model.steps import Section
from fourfold.report import estimates, plots
from fourfold.report.associations import significance
from fourfold.report.document import Block, Document, Paragraph, footnote, grid, lead
from fourfold.report.findings import Findings
from fourfold.report.groups import with_event
from fourfold.report.plot_kinds import Plot


@dataclass(frozen=True, kw_only=True)
class Indirect(Findings):
    """`time` and the reference `rate` are a group's."""

    study: str = "smr"
    title: Text = msg("Standardised mortality or morbidity ratio")
    parts: Mapping[str, Indirect] = field(default_factory=dict)
    observed: float = 0
    expected: float = 0
    time: float = math.nan
    rate: float = math.nan
    own_measures: Sequence[Measure] = (
        Measure("smr", msg("SMR"), "ratio", 1.0),
        Measure("expected", msg("expected events"), "number"),
    )

    @property
    def main(self) -> str:
        return "smr"

    def plots(self) -> Sequence[Plot | None]:
        return [plots.forest(self)]

    def _conclusion(self) -> Text:
        if self.has_note("too_sparse") or math.isnan(self.estimates["smr"].lower):
            return msg("Whether chance alone could explain this depends on the method: see the notes.")
        verdict = significance(self, is_significant=self.excludes("smr", 1))
        if not self.excludes("smr", 1):
            return joined(
                verdict, msg("These data leave open whether the rate differs from the reference population's.")
            )
        if self.observed > self.expected:
            return joined(msg("The rate was higher than in the reference population."), verdict)
        return joined(msg("The rate was lower than in the reference population."), verdict)

    def document(self, everything: bool) -> Document:
        opening = plural(
            "{count:,} event was observed, against {expected} expected: the SMR was {ratio}.",
            "{count:,} events were observed, against {expected} expected: the SMR was {ratio}.",
            self.observed,
            expected=numbers.trimmed(self.expected, 4),
            ratio=estimates.with_interval(self, "smr"),
        )
        rate = estimates.per(msg("Reference rate"), self.settings.per or 1)
        named: list[tuple[Text, Indirect]] = [*islice(self.parts.items(), MOST_GROUPS_SHOWN), (msg("All"), self)]
        header: list[Text] = ["", msg("Person-time"), rate, msg("Observed"), msg("Expected"), self.measure("smr").label]
        rows: list[list[Text]] = [
            [
                name,
                *("" if math.isnan(each) else numbers.trimmed(each, 8) for each in (part.time, part.rate)),
                numbers.whole(part.observed),
                numbers.trimmed(part.expected, 4),
                *estimates.row(part, "smr")[1:],
            ]
            for name, part in named
        ]
        blocks: list[Block] = [
            lead(opening, self._conclusion()),
            grid([*header, numbers.interval_name(self.settings.level)], rows, "<>>>>><"),
            Paragraph(groups_not_shown(len(self.parts))),
            footnote(estimates.methods_line(self, ["smr"])),
        ]
        return Document(with_event(self.title, self.labels), blocks)

    def working(self) -> list[Section]:
        sheet = Sheet(self)
        if self.parts:
            meaning = msg(
                "O is the events observed. E, those expected, is the person-time T times the reference rate R."
            )
            sheet.section(msg("Expected events"), meaning)
            per = self.settings.per or 1.0
            rows: list[tuple[Text, Sequence[float]]] = [
                (name, [part.observed, part.time, part.rate / per, part.expected])
                for name, part in islice(self.parts.items(), MOST_GROUPS_SHOWN)
            ]
            sheet.table([msg("Group"), "O", "T", "R", "E"], rows)
        found = by_method("rate", [self.observed, self.expected], "wald", sheet.level)
        meaning = msg("O is all the events observed, and E all those expected.")
        sheet.section(self.measure("smr").label, meaning, O=self.observed, E=self.expected, z=sheet["z"])
        sheet.reported("smr", "SMR", "O / E")
        sheet.log_limits("SMR", "1 / sqrt(O)", 1 / np.sqrt(self.observed), found)
        return sheet.sections

    def wald_caveat(self) -> Text:
        return notes.wald_caveat(self)
