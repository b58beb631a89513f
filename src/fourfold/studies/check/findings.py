"""A paper's claims, each with its verdict."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fourfold.data.claims import Claim
from fourfold.locales import numbers
from fourfold.model.measures import MEASURES
from fourfold.model.message import Message, Text, bracketed, capitalised, joined, msg, plural
from fourfold.model.user_text import plain
from fourfold.report import estimates
from fourfold.report.document import Block, Document, Grid, Notes, lead
from fourfold.report.findings import Findings
from fourfold.report.groups import with_event
from fourfold.report.plots import Plot
from fourfold.studies.common.p_values import p_value_plot
from fourfold.studies.two_groups.findings import Compared

_NAMES = {
    "relative_risk_increase": msg("relative risk increase"),
    "attributable_fraction": msg("attributable fraction"),
}


def claimed_name(measure: str) -> Message:
    return _NAMES.get(measure) or MEASURES[measure].name


@dataclass(frozen=True, kw_only=True)
class JudgedClaim(Findings):
    study: str = "check"
    claim: Claim

    def _right_estimate(self, key: str) -> Text:
        """With more digits than a report's, since the last of them may be the point."""
        found, measure = self.estimates[key], self.measure(key)
        label = measure.label
        if key == "relative_risk_reduction" and self.claim.measure == "relative_risk_increase":
            label, found = capitalised(claimed_name(self.claim.measure)), estimates.negated(found)
        factor, unit = (100.0, "%") if measure.scale in ("difference", "fraction") else (1.0, "")
        if measure.scale == "rate":
            factor = 1 / (self.claim.scale or 1 / numbers.readable_unit(found.value))
            label = msg("{measure} per {unit}", measure=label, unit=numbers.trimmed(factor))

        def show(x: float) -> str:
            return numbers.significant(x * factor, 4) + (unit if math.isfinite(x) else "")

        value, limits = show(found.value), numbers.span(found.lower, found.upper, show)
        if measure.is_reciprocal:
            label = msg("NNT") if (key == "nnt") == (found.value > 0) else msg("NNH")
            value, limits = (
                show(abs(found.value)),
                estimates.reciprocal_span(found, lambda x: show(abs(x)), measure.sides),
            )
        return bracketed(joined(label, value), limits and f"{limits}, {found.method}")

    def right_value(self) -> Text:
        said = [self._right_estimate(key) for key in self.estimates]
        if test := self.tests.get("association"):
            statistic = msg("chi-squared {value}", value=numbers.significant(test.statistic, 4))
            p = f"p = {numbers.significant(test.p, 3)} ({test.method})"
            said.append(joined(statistic, p, by=", ") if self.claim.measure == "chi_squared" else p)
        return joined(*said, by="; ")

    def document(self, everything: bool) -> Document:
        return Document(
            msg("Verdict: {verdict}", verdict=self.verdict),
            [lead(msg("From the counts: {value}.", value=self.right_value()))],
        )

    def plots(self) -> Sequence[Plot | None]:
        return [*super().plots(), p_value_plot(self)]


@dataclass(frozen=True, kw_only=True)
class Claims(Compared):
    parts: Mapping[str, JudgedClaim]

    @property
    def fails(self) -> bool:
        return any(part.verdict != "holds" for part in self.parts.values())

    def _lead(self) -> Text:
        size, failing = len(self.parts), sum(part.verdict != "holds" for part in self.parts.values())
        if size == 1:
            return (
                msg("The claim does not follow from the counts.")
                if failing
                else msg("The claim follows from the counts.")
            )
        if failing:
            return plural(
                "{count} of the {total} claims does not follow from the counts.",
                "{count} of the {total} claims do not follow from the counts.",
                failing,
                total=size,
            )
        return (
            msg("Both claims follow from the counts.")
            if size == 2
            else msg("All {count:,} claims follow from the counts.", count=size)
        )

    def document(self, everything: bool) -> Document:
        parts = {plain(label): part for label, part in self.parts.items()}
        harmful = any(part.verdict == "holds" and part.has_note("claim_direction") for part in parts.values())
        warning = msg("But an NNT here is one only if the event is good: the exposed had more events.")
        rows = [[label, part.verdict or "", part.right_value()] for label, part in parts.items()]
        blocks: list[Block] = [
            lead(self._lead(), warning if harmful else ""),
            self.design.counts_table(self),
            Grid([msg("Claim"), msg("Verdict"), msg("From the counts")], rows, "<<<"),
            Notes([joined(f"{label}:", *(note.text for note in part.notes)) for label, part in parts.items()]),
        ]
        return Document(with_event(msg("A paper's numbers against its counts"), self.labels), blocks)
