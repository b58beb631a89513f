"""A trial's measures and words. Only a trial may speak of effects, not just of associations."""

from __future__ import annotations

import math

from fourfold.analysis.sheet import Sheet
from fourfold.analysis.two_groups import margins, working
from fourfold.analysis.two_groups.comparison import Comparison
from fourfold.analysis.two_groups.design import STRATA_DISAGREE, Design
from fourfold.analysis.two_groups.measures import PopulationMeasures
from fourfold.data.arguments.groups import Counts
from fourfold.locales import numbers
from fourfold.model.message import Message, Text, joined, msg, plural
from fourfold.model.settings import Labels, Settings
from fourfold.report import estimates
from fourfold.report.associations import CHANCE_UNKNOWN
from fourfold.report.document import Paragraph
from fourfold.report.findings import Findings
from fourfold.report.groups import GroupWords, subjects
from fourfold.stats import impact
from fourfold.stats.interval import Interval


class Trial(Design):
    name = "trial"
    title = msg("Trial")
    keywords = ("treated", "control")
    group_keys = ("risk_treated", "risk_control")
    own_measures = ()
    is_randomised = True
    groups = GroupWords((msg("Treated"), msg("Control")), (msg("treated"), msg("control")))
    outcomes = (msg("Event"), msg("No event"))
    event = msg("the event")
    observed = msg(
        "Of {size} {treated}, {first} had {event} {period}, against {second} of {size} {controls}: {difference}."
    )
    adjusted = msg(
        "{opening}: of {size} {treated}, {first} would have {event} {period}, against {second} of {size} {controls}: "
        "{difference}."
    )
    with_exposure = msg("with treatment")
    small_effect = msg("Any effect is likely to be small, and could go either way.")

    def measures(
        self, settings: Settings, comparison: Comparison, sample: Counts, population: PopulationMeasures
    ) -> dict[str, Interval]:
        return self.effects(settings, comparison)

    def effects(self, settings: Settings, comparison: Comparison) -> dict[str, Interval]:
        nnt = impact.number_needed(comparison.difference, settings.event_is)
        return {
            **self.group_measures(settings, comparison),
            "absolute_risk_reduction": comparison.difference.negated(),
            "relative_risk_reduction": comparison.ratio.falling(lambda r: 1 - r),
            "nnt": nnt,
            **({"cost_per_event": nnt.times(settings.cost)} if settings.cost else {}),
            "e_value": impact.e_value(comparison.ratio),
        }

    def usual_keys(self, findings: Findings) -> list[str]:
        return [
            "risk_ratio",
            "relative_risk_reduction",
            "absolute_risk_reduction",
            "nnt",
            "cost_per_event",
            "odds_ratio",
            "conditional_risk_ratio",
        ]

    def why_without(self, key: str) -> Text:
        if key == "cost_per_event":
            return msg("It needs the cost of treating one person, as `cost`.")
        if "fraction" in key or "population" in key:
            return msg("A trial assigns the treatment, so the share treated says nothing about a population.")
        return ""

    def frequencies(self, findings: Findings, sentence: Message) -> Message:
        control = findings.labels.second
        controls = msg("given {control}", control=control) if control else msg("controls")
        return super().frequencies(findings, sentence).given(treated=people_treated(findings.labels), controls=controls)

    def subjects(self, labels: Labels) -> tuple[Text, Text]:
        first, second = subjects(labels, msg("the treated"), msg("the controls"))
        return (
            people_treated(labels) if labels.first else first,
            msg("those given {control}", control=labels.second) if labels.second else second,
        )

    def conclusion(self, findings: Findings) -> Text:
        if findings.settings.margin and findings.verdict:
            verdict = margins.conclusion(findings, findings.settings.margin)
            return joined(verdict, STRATA_DISAGREE if findings.has_note("strata_disagree") else "")
        difference = findings.estimates[self.difference]
        is_without_limits = math.isnan(difference.lower) and difference.value and not findings.crude
        if is_without_limits:
            return joined(self.if_significant(findings), CHANCE_UNKNOWN)
        return super().conclusion(findings)

    def if_significant(self, findings: Findings) -> Text:
        """The number needed to treat, with the comparison, the event and the period where they are known."""
        labels = findings.labels
        nnt = findings.estimates["nnt"].value
        good = findings.settings.good
        if nnt < 0 and good:
            sentence = plural(
                "For every person treated {how}, one fewer has {event} {period}.",
                "For every {size} people treated {how}, one fewer has {event} {period}.",
            )
        elif nnt < 0:
            sentence = plural(
                "For every person treated {how}, one more has {event} {period}.",
                "For every {size} people treated {how}, one more has {event} {period}.",
            )
        elif good:
            sentence = plural(
                "Treat {size} person {how} for one more to have {event} {period}.",
                "Treat {size} people {how} for one more to have {event} {period}.",
            )
        elif labels.event or labels.outcome:
            sentence = plural(
                "Treat {size} person {how} to spare one of them {event} {period}.",
                "Treat {size} people {how} to spare one of them {event} {period}.",
            )
        else:
            sentence = plural(
                "Treat {size} person {how} to prevent one event {period}.",
                "Treat {size} people {how} to prevent one event {period}.",
            )
        how = joined(msg("with {treatment}", treatment=labels.first) if labels.first else "", instead_of(labels))
        size = numbers.needed_in_prose(nnt, harm=nnt < 0)
        needed = sentence.given(
            count=1 if size == "1" else 2, size=size, how=how, event=self.event_named(labels), period=labels.period
        )
        return joined(needed, super().if_significant(findings))

    def left_open(self, findings: Findings) -> Text:
        ratio = findings.estimates[self.ratio]
        # A published limit of 1.00 touches no difference without passing it.
        if (ratio.lower == 1) == (ratio.upper == 1):
            return msg("These data leave open whether the treatment helps, harms or makes little difference.")
        if (ratio.lower == 1) == findings.settings.good:
            return msg("These data leave open whether the treatment helps or makes little difference.")
        return msg("These data leave open whether the treatment harms or makes little difference.")

    def commentary(self, findings: Findings) -> list[Paragraph]:
        margin = findings.settings.margin if findings.verdict else None
        against = Paragraph(margins.tests_paragraph(findings, margin) if margin else "")
        return [against, Paragraph(cost_sentence(findings)), *super().commentary(findings)]

    def icon_captions(self, findings: Findings, *, fewer: bool) -> tuple[Message, list[Message]]:
        may_be_chance = not findings.excludes(self.difference, 0)
        if may_be_chance and fewer:
            changed = msg("{people} fewer have it with treatment, which may be chance")
        elif may_be_chance:
            changed = msg("{people} more have it with treatment, which may be chance")
        elif not fewer:
            changed = msg("{people} have it because of treatment")
        elif findings.settings.good:
            changed = msg("{people} miss it because of treatment")
        else:
            changed = msg("{people} are spared it by treatment")
        labels = findings.labels
        title = msg(
            "Of {size} {treated} {instead} {period}", treated=people_treated(labels), instead=instead_of(labels)
        )
        return title, [
            msg("{people} have {event} anyway", event=labels.event or self.event),
            changed,
            msg("{people} do not have it either way"),
        ]

    def consequences(self, sheet: Sheet, difference: Interval, counts: Counts | None = None) -> None:
        sheet.section(msg("Risk reduction"), msg("A negative reduction is an increase."))
        sheet.reported("absolute_risk_reduction", "ARR", "-RD")
        sheet.reported("relative_risk_reduction", "RRR", "1 - RR")
        working.number_needed(sheet, difference)
        sheet.know(cost=sheet.findings.settings.cost or math.nan)
        cost = sheet.findings.estimates.get("cost_per_event")
        if cost and cost.value < 0:
            sheet.step(msg("Cost for each person harmed"), "C", "cost * NNH", -cost.value)
        else:
            sheet.reported("cost_per_event", "C", "cost * NNT")


def people_treated(labels: Labels) -> Message:
    return msg("people given {treatment}", treatment=labels.first) if labels.first else msg("people treated")


def instead_of(labels: Labels) -> Text:
    return msg("instead of {control}", control=labels.second) if labels.second else ""


def cost_sentence(findings: Findings) -> Text:
    """What one event costs to prevent, which makes sense only if the treatment helps."""
    if "cost_per_event" not in findings.estimates:
        return ""
    found = findings.estimates["cost_per_event"]
    price = numbers.trimmed(findings.settings.cost or 0)
    gain = msg("each extra event") if findings.settings.good else msg("each event prevented")
    if found.through_infinity:
        best = msg("At the most favourable limit, {gain} costs {cost}.", gain=gain, cost=numbers.amount(found.lower))
        doubt = msg("At {price} a person, the money may buy no benefit, and the treatment may do harm.", price=price)
        return joined(doubt, best if math.isfinite(found.lower) else "")
    if found.value < 0:
        return msg(
            "At {price} a person, the money buys no benefit: one person is harmed for every {cost} spent.",
            price=price,
            cost=numbers.amount(-found.value),
        )
    if not 0 < found.value < math.inf:
        return msg("At {price} a person, the money buys no benefit.", price=price)
    return msg(
        "At {price} a person, {gain} costs {cost}.",
        price=price,
        gain=gain,
        cost=estimates.with_interval(findings, "cost_per_event"),
    )


TRIAL = Trial()
