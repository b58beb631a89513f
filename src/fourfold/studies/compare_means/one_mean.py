"""The mean of a measurement, overall and in groups that are not compared."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fourfold.analysis import worked_tests
from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.listed_groups import groups_not_shown, range_of_groups
from fourfold.analysis.measurements import MEDIAN, Measured, Membership, group_names
from fourfold.analysis.sheet import Sheet
from fourfold.data.columns.records import Records
from fourfold.model.measures import Measure
from fourfold.model.message import Text, glued, joined, msg
from fourfold.model.remark import Remark
from fourfold.model.steps import Section
from fourfold.regression.diagnostics import survey_notes
from fourfold.report import estimates, plots
from fourfold.report.document import Block, Document, Paragraph, footnote, lead
from fourfold.report.findings import Findings
from fourfold.report.plot_kinds import Plot
from fourfold.stats import means
from fourfold.studies.compare_means.groups import MeasuredGroup, MeasuredGroups, far_value_notes

_SKEWED = Remark(
    "skewed", msg("The values are skewed, so the median says more of a typical person than the mean does.")
)


@dataclass(frozen=True, kw_only=True)
class OneMean(Findings):
    """The first of its `groups` is its own, and the rest are its parts'. `grouping` names their columns."""

    study: str = "compare_means"
    title: Text = msg("Mean")
    groups: MeasuredGroups
    grouping: str = ""

    own_measures: Sequence[Measure] = (MEDIAN,)

    def _range(self) -> Text:
        means_of_parts = ((each.name, each.value("mean")) for each in self.groups.groups[1:])
        return range_of_groups(self.measure("mean").name, means_of_parts, self.groups.shown)

    def document(self, everything: bool) -> Document:
        mean = self.groups.with_limits(self.groups.groups[0].summaries["mean"])
        blocks: list[Block] = [
            lead(msg("The mean of {column} is {mean}.", column=self.groups.column, mean=mean), self._range()),
            self.groups.table(with_limits=True),
            Paragraph(groups_not_shown(len(self.groups.groups))),
            footnote(estimates.methods_line(self, ["mean"])),
        ]
        title: Text = joined(self.title, self.groups.column, by=": ")
        if self.grouping:
            title = msg("{title}, by {columns}", title=title, columns=self.grouping)
        return Document(title, blocks)

    def plots(self) -> Sequence[Plot | None]:
        return [self.groups.plot(), plots.forest_of_parts(self, "mean", [(msg("All"), self)]) if self.parts else None]

    def working(self) -> list[Section]:
        sheet = Sheet(self)
        if self.methods["mean"] == means.STUDENT:
            meaning = msg("M is the mean of n values, and S their standard deviation.")
            worked_tests.one_mean(sheet, self.title, meaning, self.groups.groups[0].distribution.summary)
        return sheet.sections

    def why_without(self, key: str) -> Text:
        return msg("It gives a mean, and compares no groups.")


def from_records(records: Records, options: FileSettings) -> Findings:
    by = records.by
    grouping = glued(*options.by, by=", ")
    measured = Measured(records.outcome, Membership.of(records, by.codes if by else None))
    names: dict[int | None, Text] = {None: msg("All")}
    if by:
        names.update(enumerate(group_names(grouping, by.names)))
    groups = MeasuredGroups.of(records.origin.outcome, measured, names, options.settings.level)

    def of_group(group: MeasuredGroup) -> OneMean:
        return with_numbers(OneMean(settings=options.settings, groups=replace(groups, groups=[group])), group.summaries)

    whole, *parts = map(of_group, groups.groups)
    notes = [*survey_notes(records, [by.codes] if by else [], "never")]
    if not measured.people.is_weighted:
        notes += far_value_notes([measured.whole], msg("If they are right, report the median."))
    if measured.whole.is_skewed and not any(note.code == "few_values_drive" for note in notes):
        notes.append(_SKEWED)
    labelled = dict(zip(by.names if by else (), parts, strict=True))
    return replace(whole, groups=groups, grouping=grouping, parts=labelled, notes=tuple(notes))
