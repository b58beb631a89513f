"""Two measurements of each person, and the mean of their differences."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from fourfold.analysis import worked_tests
from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.measurements import RANK, Measured, Membership
from fourfold.analysis.sheet import Sheet
from fourfold.data.columns.records import Records
from fourfold.errors import InputError
from fourfold.model.arrays import Floats
from fourfold.model.message import Text, msg
from fourfold.model.remark import Remark
from fourfold.model.steps import Section
from fourfold.report import estimates, plots
from fourfold.report.document import Block, Document, Paragraph, footnote, lead
from fourfold.report.findings import Findings
from fourfold.report.plot_kinds import Plot
from fourfold.stats import means, rank_tests
from fourfold.studies.compare_means.groups import MeasuredGroup, MeasuredGroups, far_value_notes

_DIGITS = 12  # of a measurement, past which a difference is rounding error
_ALL_ALIKE = Remark("no_spread", msg("Every pair has the same difference, so there are no limits and no t test."))


@dataclass(frozen=True, kw_only=True)
class PairedMeans(Findings):
    """Its `groups` are the first measurement, the second, and their differences."""

    study: str = "compare_means"
    title: Text = msg("Paired measurements")
    groups: MeasuredGroups

    own_tests: ClassVar[Mapping[str, Text]] = RANK

    def _lead(self) -> Text:
        first, second, differences = self.groups.groups
        sentence = msg("On average, {first} is the same as {second}: a difference of {difference}.")
        if differences.value("mean") > 0:
            sentence = msg("On average, {first} is higher than {second}: a difference of {difference}.")
        elif differences.value("mean") < 0:
            sentence = msg("On average, {first} is lower than {second}: a difference of {difference}.")
        difference = self.groups.with_limits(differences.summaries["mean"])
        return sentence.given(first=first.name, second=second.name, difference=difference)

    def document(self, everything: bool) -> Document:
        first, second, _ = self.groups.groups
        is_open = "association" in self.tests and not self.rejects()
        blocks: list[Block] = [
            lead(self._lead(), msg("These data leave open whether there is a real difference.") if is_open else ""),
            self.groups.table(),
            footnote(estimates.methods_line(self, self.estimates)),
            Paragraph(msg("By ranks, {test}.", test=estimates.tested(self, "rank"))),
        ]
        title = msg("{study}: {first} compared with {second}", study=self.title, first=first.name, second=second.name)
        return Document(title, blocks)

    def plots(self) -> Sequence[Plot | None]:
        return [self.groups.plot(), plots.forest(self)]

    def working(self) -> list[Section]:
        sheet = Sheet(self)
        if "association" in self.tests:
            meaning = msg("M is the mean of the n pairs' differences, and S their standard deviation.")
            summary = self.groups.groups[-1].distribution.summary
            test = self.tests["association"], means.PAIRED_T
            worked_tests.one_mean(sheet, means.PAIRED_T.label, meaning, summary, test)
        return sheet.sections


def _differences(first: Floats, second: Floats) -> Floats:
    """Without their rounding error, which would give 0.3 - 0.1 and 0.4 - 0.2 different ranks."""
    largest = np.maximum(np.abs(first), np.abs(second))
    scale = 10 ** np.clip(_DIGITS - np.ceil(np.log10(largest)), -290, 290)
    found: Floats = np.round((first - second) * scale) / scale
    return found


def from_records(records: Records, options: FileSettings) -> Findings:
    if records.frequency.sum() < 2:
        raise InputError(msg("Only one person has both measurements, and a standard deviation needs two."), "exposure")
    level = options.settings.level
    origin = records.origin
    people = Membership.of(records)
    differences = _differences(records.exposure, records.outcome)

    def group(name: Text, values: Floats) -> MeasuredGroup:
        measured = Measured(values, people)
        return MeasuredGroup(name, measured.summaries(None, level), measured.whole)

    changes = group(msg("Difference"), differences)
    rows = [group(origin.exposure, records.exposure), group(origin.outcome, records.outcome), changes]
    columns = msg("{first} and {second}, with their difference", first=origin.exposure, second=origin.outcome)
    findings = PairedMeans(settings=options.settings, groups=MeasuredGroups(columns, rows, level))
    mean, sd, size = changes.distribution.summary
    tests = {"association": means.t_test(mean / sd * np.sqrt(size), size - 1, means.PAIRED_T)} if sd else {}
    tests["rank"] = rank_tests.signed_rank(differences, records.frequency)
    findings = with_numbers(findings, {"mean_difference": changes.summaries["mean"]}, tests)
    if not sd:
        return findings.noting(_ALL_ALIKE)
    return findings.noting(*(note.about(changes.name) for note in far_value_notes([changes.distribution])))
