"""Time to an event in one group: its curve, its median, and its risk by some time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.file_settings import FileSettings
from fourfold.data.columns.records import Records
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Text, joined, msg
from fourfold.regression.follow_up import follow_up_of
from fourfold.report import estimates
from fourfold.report.document import Block, Document, footnote, lead
from fourfold.report.findings import Findings
from fourfold.report.groups import with_event
from fourfold.report.plot_kinds import Plot
from fourfold.stats import survival
from fourfold.studies.survival.clock import Clock
from fourfold.studies.survival.curves import check_time, few_at_first, few_at_risk
from fourfold.studies.survival.figure import NamedCurve, curve_plots
from fourfold.studies.survival.findings import groups_table

_EVERYONE = msg("Everyone")


@dataclass(frozen=True, kw_only=True)
class OneCurve(Findings):
    study: str = "survival"
    title: Text = msg("Time to event")
    curve: survival.Curve
    clock: Clock
    own_measures: Sequence[Measure] = (
        Measure("median", msg("median time"), "number"),
        Measure("risk", msg("risk"), "risk"),
    )

    def _median(self) -> Text:
        median = self.estimates["median"].value
        if math.isinf(median):
            return msg("The median time to the event was not reached: the risk stayed under a half.")
        return msg("The median time to the event was {time}.", time=self.clock.length(numbers.trimmed(median, 4)))

    def _risk(self) -> Text:
        if "risk" not in self.estimates:
            return ""
        risk = estimates.with_interval(self, "risk")
        return msg("The risk {period} was {risk}.", period=self.clock.by_then, risk=risk)

    def document(self, everything: bool) -> Document:
        blocks: list[Block] = [
            lead(self._median(), self._risk()),
            *groups_table([(_EVERYONE, self.curve, self.estimates["median"])], self.clock, self.settings.level),
            footnote(estimates.methods_line(self, self.estimates)),
        ]
        return Document(with_event(self.title, self.labels), blocks)

    def plots(self) -> Sequence[Plot | None]:
        def title(kind: Text) -> Text:
            return joined(kind, self.labels.event or self.labels.case or msg("the event"), by=": ")

        curves = [NamedCurve(_EVERYONE, _EVERYONE, self.curve)]
        return curve_plots(title, curves, self.clock, self.settings.level, is_survey=False)


def from_records(records: Records, options: FileSettings) -> Findings:
    level = options.settings.level
    curve = survival.kaplan_meier(follow_up_of(records))
    groups: list[tuple[survival.Curve, Text]] = [(curve, msg("follow-up"))]
    clock = Clock(records.time_unit, records.time_title, options.at)
    findings = OneCurve(settings=options.settings, labels=records.labels, curve=curve, clock=clock)
    findings = with_numbers(findings, {"median": curve.median(level)}).noting(*few_at_first(groups))
    if options.at is None:
        return findings
    check_time(groups, options.at)
    risk = survival.risk_at(curve, options.at, level)
    return with_numbers(findings, {"risk": risk}).noting(*few_at_risk(groups, options.at))
