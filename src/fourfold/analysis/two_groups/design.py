"""How a design of two groups is worded. The defaults are a cohort's, and `designs` has what the others change."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, ClassVar, Literal

from fourfold.analysis.notes import interval_verdicts
from fourfold.analysis.two_groups.measures import DesignMeasures
from fourfold.forms.cells import CellLayout
from fourfold.locales import numbers
from fourfold.model.message import Message, Text, joined, msg
from fourfold.model.settings import Labels
from fourfold.report import associations, estimates
from fourfold.report.associations import Quantity, attributed
from fourfold.report.document import Grid, Paragraph, grid
from fourfold.report.findings import Findings
from fourfold.report.frequencies import about, adding_up, more_or_fewer, people, people_unit, shares
from fourfold.report.groups import BY_EXPOSURE, subjects

if TYPE_CHECKING:
    from fourfold.analysis.two_groups.findings import Compared

STRATA_DISAGREE = msg("But this is an average over strata that disagree.")
_OF_A_GOOD_EVENT = msg("With the outcome"), msg("Without it")
_DISAGREEMENTS = ("verdicts_differ", "fisher_disagrees", "too_sparse")
_NO_FRACTION = 1e-9  # smaller ones are rounding error, and cannot be divided by
_NARROW = 1.05  # limits within this factor of 1 leave room only for a small effect


class Design(DesignMeasures):
    """Its words, on top of its measures."""

    title: Message
    groups = BY_EXPOSURE
    outcomes = (msg("Cases"), msg("Non-cases"))
    cell_totals: ClassVar[Literal["rows", "columns", "time"]] = "rows"
    share = msg("Risk")
    event = msg("the outcome")
    observed = msg(
        "Of {size} {exposed}, {first} had {event} {period}, against {second} of {size} {unexposed}: {difference}."
    )
    counted = msg(
        "Among {exposed}, {x1} of {n1} ({p1}) had {event} {period}, against {x0} of {n0} ({p0}) among {unexposed}."
    )
    counted_in_groups = msg(
        "In {exposed}, {x1} of {n1} ({p1}) had {event} {period}, against {x0} of {n0} ({p0}) in {unexposed}."
    )
    adjusted = msg(
        "{opening}: of {size} {exposed}, {first} would have {event} {period}, against {second} of {size} {unexposed}: "
        "{difference}."
    )
    model_explanation: Text = msg(
        "The risks, risk ratio and difference are marginal: the logistic model's predictions averaged over this "
        "sample, as if all or none were exposed. The odds ratio (logistic) and the conditional risk ratio (Poisson) "
        "compare people who are alike in the other columns."
    )
    with_exposure = associations.WITH_EXPOSURE
    small_effect = msg("Any association is likely to be small, and could go either way.")

    @property
    def cells(self) -> CellLayout:
        return CellLayout(self.groups.heads, self.outcomes, self.keywords, self.cell_totals)

    def why_without(self, key: str) -> Text:
        return ""

    def quantity(self, findings: Findings) -> Quantity:
        return associations.CHANCE if findings.settings.good else associations.RISK

    def outcome_names(self, labels: Labels, *, good: bool = False) -> tuple[Text, Text]:
        case, noncase = _OF_A_GOOD_EVENT if good else self.outcomes
        return labels.case or case, labels.noncase or noncase

    def counts_table(self, findings: Compared) -> Grid:
        """The table, read back with its labels."""
        x1, n1, x0, n0 = findings.counts
        show, unit = estimates.number_style(findings, self.group_keys[0])
        groups = zip(self.groups.names(findings.labels), (x1, x0), (n1, n0), findings.risks, strict=True)
        rows = [[name, *map(if_known, (x, n - x, n)), if_known(risk, show)] for name, x, n, risk in groups]
        outcomes = self.outcome_names(findings.labels, good=findings.settings.good)
        share = msg("Share") if findings.settings.good else self.share
        return grid(["", *outcomes, msg("Total"), estimates.per(share, unit)], rows, "<>>>>")

    def frequencies(self, findings: Findings, sentence: Message) -> Message:
        """Fill in a sentence on what happens in each group, in natural frequencies."""
        p1, p0 = (findings.estimates[key].value for key in self.group_keys)
        unit = people_unit(p1, p0)
        return sentence.given(
            size=numbers.whole(unit),
            exposed=findings.labels.first or msg("exposed people"),
            unexposed=findings.labels.second or msg("unexposed"),
            first=about(adding_up(p1, p0, unit), unit),
            second=people(p0 * unit),
            event=self.event_named(findings.labels),
            period=findings.labels.period,
            difference=more_or_fewer(findings.estimates[self.difference], lambda x: people(x * unit)),
        )

    def event_named(self, labels: Labels) -> Text:
        return labels.event or labels.outcome or self.event

    def subjects(self, labels: Labels) -> tuple[Text, Text]:
        return subjects(labels, msg("the exposed"), msg("the unexposed"))

    def observation(self, findings: Compared) -> Text:
        """A study's own counts where it has them, since 63 people should not be told as 1,000."""
        x1, n1, x0, n0 = findings.counts
        labels = findings.labels
        p1, p0 = (findings.estimates[key].value for key in self.group_keys)
        unit = people_unit(p1, p0)
        fits_frequencies = unit <= min(n1, n0) and adding_up(p1, p0, unit) == p1 and not labels.groups
        if fits_frequencies or not findings.has_own_counts:
            return self.frequencies(findings, self.observed)
        exposed, unexposed = self.subjects(labels)
        is_named_by_file = labels.groups and not (labels.first or labels.second)
        return (self.counted_in_groups if is_named_by_file else self.counted).given(
            **shares(x1, n1, x0, n0),
            exposed=exposed,
            unexposed=unexposed,
            event=self.event_named(labels),
            period=labels.period,
        )

    def ratio_sentence(self, findings: Findings, opening: Text = "") -> Text:
        """The ratio, as so many times the risk."""
        labels = findings.labels
        clause = associations.times(
            findings, self.ratio, self.quantity(findings), self.subjects(labels), self.event_named(labels)
        )
        return associations.as_sentence(clause, opening)

    def conclusion(self, findings: Findings) -> Text:
        """What the comparison amounts to."""
        if findings.has_note("strata_disagree"):
            return STRATA_DISAGREE
        if findings.has_note("too_few_people"):
            return msg("But that rests on a person or two.")
        if findings.has_note(*_DISAGREEMENTS):
            return msg("Whether chance alone could explain this depends on the method: see the notes.")
        verdicts = interval_verdicts(findings, self.difference or self.ratio)
        if not verdicts and ("association" not in findings.tests or math.isnan(findings.tests["association"].p)):
            return associations.CHANCE_UNKNOWN if findings.has_note("no_counts", "no_interval") else ""
        is_significant = verdicts.pop() if verdicts else findings.rejects()
        verdict = associations.significance(findings, is_significant=is_significant)
        return joined(verdict, self.if_significant(findings) if is_significant else self.if_not_significant(findings))

    def requested_measure(self, findings: Compared) -> Text:
        """The end of the lead, on the `standard` or the `population` that was asked for."""
        if findings.standard:
            return msg(
                "Standardised to {standard}, the rate ratio is {ratio}.",
                standard=findings.standard,
                ratio=estimates.with_interval(findings, "standardised_rate_ratio"),
            )
        size = findings.settings.population
        if not size or math.isnan(findings.estimates["attributable_cases"].value):
            return ""
        attributable = findings.estimates["attributable_cases"].value
        fraction = findings.estimates["population_attributable_fraction"].value
        if _NO_FRACTION < abs(fraction) < math.inf:
            cases = attributable / fraction
        else:
            cases = size * findings.estimates[self.group_keys[1]].value + attributable
        return joined(msg("Take a population of {size}.", size=numbers.trimmed(size, 15)), attributed(findings, cases))

    def if_significant(self, findings: Findings) -> Text:
        return associations.harm_to_good(findings, findings.estimates[self.ratio].value)

    def if_not_significant(self, findings: Findings) -> Text:
        ratios = [findings.estimates[key] for key in (self.ratio, "odds_ratio") if key in findings.estimates]
        is_narrow = all(each.lower > 1 / _NARROW and each.upper < _NARROW for each in ratios)
        return self.small_effect if is_narrow else self.left_open(findings)

    def left_open(self, findings: Findings) -> Text:
        return associations.LEFT_OPEN

    def commentary(self, findings: Findings) -> list[Paragraph]:
        quantity = self.quantity(findings)
        text = associations.relative(
            findings, self.ratio, quantity, self.with_exposure, observed=not self.is_randomised
        )
        return [Paragraph(text)]

    def icon_captions(self, findings: Findings, *, fewer: bool) -> tuple[Message, list[Message]]:
        """The icon array's title, and what its three kinds of people are."""
        changed = msg("{people} more have it than among as many unexposed")
        if fewer:
            changed = msg("{people} fewer have it than among as many unexposed")
        title = msg("Of {size} {exposed} {period}", exposed=findings.labels.first or msg("exposed people"))
        return title, [
            msg("{people} have {event}, as among the unexposed", event=findings.labels.event or self.event),
            changed,
            msg("{people} do not have it, as among the unexposed"),
        ]


def if_known(number: float, show: Callable[[float], str] = numbers.whole) -> str:
    return "" if math.isnan(number) else show(number)
