"""Two scores on the same people, and the difference between their AUCs."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import ClassVar

from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.file import StudyFile
from fourfold.data.columns.request import as_list
from fourfold.data.parsing.conditions import read_condition
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Text, joined, msg
from fourfold.model.remark import Remark
from fourfold.report import estimates
from fourfold.report.document import Block, Document, Grid, Paragraph, lead
from fourfold.report.findings import Findings
from fourfold.stats import auc
from fourfold.studies.analyze.ranking import RankedExposures

_KEY = "auc_difference"


@dataclass(frozen=True, kw_only=True)
class TwoScores(RankedExposures):
    """The difference is the `first` part's AUC minus the `second`'s, on the `people` who have both."""

    first: str
    second: str
    people: int

    own_tests: ClassVar[Mapping[str, Text]] = {"difference": msg("the difference")}

    def _verdict(self) -> Text:
        sentence = msg("These data leave open which of {first} and {second} has the higher AUC.")
        if self.excludes(_KEY, 0) and self.estimates[_KEY].value > 0:
            sentence = msg("{first} has a higher AUC than {second}.")
        elif self.excludes(_KEY, 0):
            sentence = msg("{first} has a lower AUC than {second}.")
        difference = msg("The first minus the second is {difference}.", difference=estimates.with_interval(self, _KEY))
        among = msg("The difference is on the {count:,.0f} people who have both scores.", count=self.people)
        return joined(
            sentence.given(first=self.name_of(self.first), second=self.name_of(self.second)),
            difference,
            among if any(part.rows_dropped for part in self.parts.values()) else "",
        )

    def _cut_offs(self) -> Grid:
        shares = ("sensitivity", "specificity")
        rows: list[list[Text]] = []
        for label, part in self.parts.items():
            sign = "≤" if part.estimates["auc"].value < 0.5 else "≥"
            cut_off = f"{sign} {numbers.trimmed(part.estimates['cut_off'].value, 12)}"
            rows.append([self.name_of(label), cut_off, *(estimates.row(part, key).value for key in shares)])
        header = ["", msg("Positive, by Youden's index"), *(part.measure(key).label for key in shares)]
        return Grid(header, rows, "<>>>", about=part.measure("cut_off").name)

    def document(self, everything: bool) -> Document:
        ranking = super().document(everything)
        _, table, *rest = ranking.blocks
        test = estimates.tested(self, "difference")
        blocks: list[Block] = [
            lead(self._verdict()),
            table,
            self._cut_offs(),
            Paragraph(msg("Difference between the AUCs: {test}.", test=test) if test else ""),
            *rest,
        ]
        return Document(ranking.title, blocks)

    def methods_of_adjustment(self) -> Text:
        return self.parts[self.first].methods_of_adjustment()


def _notes(found: TwoScores, fewest: float) -> Iterator[Remark]:
    parts = found.parts.values()
    yield next(note for part in parts for note in part.notes if note.code == "cut_off_optimistic")
    if any(part.estimates["auc"].value < 0.5 for part in parts):
        text = msg(
            "A score tells cases from controls better the further its AUC is from 0.5, on either side. So here the "
            "higher AUC need not be the better."
        )
        advice = msg("To compare them fairly, use `compute` to reverse the sign of each score that is lower in cases.")
        yield Remark("scores_reversed", joined(text, advice))
    if fewest < auc.FEW_SCORES and not math.isnan(found.estimates[_KEY].lower):
        text = msg("With only {size:,.0f} in a group, the limits of the difference tend to be too narrow.", size=fewest)
        yield Remark("few_scores", text)


def with_difference(file: StudyFile, findings: Findings) -> Findings:
    """Any other findings than those of two scores come back as they are."""
    if file.question.design.name != "auc" or len(findings.parts) != 2:
        return findings
    given = as_list(file.question.given["exposure"])
    first, second = dict.fromkeys(read_condition(file.source.columns, each, "exposure") for each in given)
    records = file.records(first, second)
    is_case = records.each_person(records.outcome) > 0
    fewest = min(is_case.sum(), (~is_case).sum())
    if not fewest:
        return findings
    one, other = (records.each_person(each.values) for each in records.exposures)
    difference, test = auc.difference(one, other, is_case, findings.settings.level)
    findings = replace(findings, own_measures=(Measure(_KEY, msg("difference in AUC"), "number", 0.0),))
    found = TwoScores(**vars(findings), first=first.label, second=second.label, people=is_case.size)
    found = with_numbers(found, {_KEY: difference}, {"difference": test})
    return found.noting(*_notes(found, fewest))
