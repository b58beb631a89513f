"""What the reports on matched pairs and on larger sets share."""

from abc import abstractmethod
from dataclasses import dataclass

from fourfold.analysis.two_groups.designs.case_control import CASE_CONTROL
from fourfold.model.message import Message, Text, bracketed, msg
from fourfold.report import estimates, plots
from fourfold.report.document import Block, Document, Grid, footnote, lead
from fourfold.report.findings import Findings
from fourfold.report.groups import BY_EXPOSURE, with_event


@dataclass(frozen=True, kw_only=True)
class Matched(Findings):
    study: str = "matched"
    title: Text = msg("Matched case-control study")

    @abstractmethod
    def counted(self) -> tuple[Message, Grid]:
        """The opening sentence, and the table of counts."""

    def document(self, everything: bool) -> Document:
        opening, table = self.counted()
        rows = [estimates.row(self, "odds_ratio")]
        if self.crude:
            measure = self.measure("odds_ratio")
            rows = [
                rows[0]._replace(label=bracketed(plots.adjusted_label(measure), measure.short)),
                estimates.row(self.crude, "odds_ratio")._replace(label=msg("Crude odds ratio")),
            ]
        blocks: list[Block] = [
            lead(opening, CASE_CONTROL.ratio_sentence(self), CASE_CONTROL.conclusion(self)),
            table,
            estimates.table_of(rows, self.settings.level),
            *CASE_CONTROL.commentary(self),
            footnote(estimates.methods_line(self, ["odds_ratio"])),
        ]
        return Document(BY_EXPOSURE.title(with_event(self.title, self.labels), self.labels), blocks)

    def why_without(self, key: str) -> Text:
        return CASE_CONTROL.why_without(key)
