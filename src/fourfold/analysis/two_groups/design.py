"""What one design of two groups does differently from another. As it stands here, it is a cohort's."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

from fourfold.analysis.notes import interval_verdicts
from fourfold.analysis.sheet import Sheet
from fourfold.analysis.two_groups import working
from fourfold.analysis.two_groups.comparison import Comparison
from fourfold.data.arguments.groups import Counts, Sampling
from fourfold.forms.cells import CellLayout
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Message, Text, joined, msg
from fourfold.model.settings import Labels, Settings
from fourfold.report import associations, estimates, plots
from fourfold.report.associations import Quantity, attributed
from fourfold.report.document import Grid, Paragraph, grid
from fourfold.report.findings import Findings
from fourfold.report.frequencies import about, adding_up, more_or_fewer, people, people_unit, shares
from fourfold.report.groups import BY_EXPOSURE, subjects
from fourfold.report.plot_kinds import Plot
from fourfold.stats import impact
from fourfold.stats.interval import Interval

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fourfold.analysis.two_groups.findings import Compared

# The population's measures, keyed as by `at_prevalence`. They are worked out only for a design that has them.
Population = Callable[[], Mapping[str, Interval]]

MOST_ICONS = 1000
_OF_A_GOOD_EVENT = msg("With the outcome"), msg("Without it")
_DISAGREEMENTS = ("verdicts_differ", "fisher_disagrees", "too_sparse")
_NARROW = 1.05  # limits within this factor of 1 leave room only for a small effect


# An exposure is not a treatment, so it has no number needed to treat.
_ONE_FEWER, _ONE_MORE = msg("number exposed per case fewer"), msg("number exposed per extra case")
_NUMBER_EXPOSED = Measure(
    "nnt",
    _ONE_FEWER,
    "people_needed",
    opposite=_ONE_MORE,
    if_good=Measure("nnt", _ONE_MORE, "people_needed", opposite=_ONE_FEWER),
    collective=msg("number needed to be exposed"),
)


class Design(Sampling):
    """Its measures, its words and its working. `each` has the keys of the two groups' own risks or rates."""

    name: str
    title: Message
    ratio, difference = "risk_ratio", "risk_difference"
    each: tuple[str, ...] = ("risk_exposed", "risk_unexposed")
    excess = "population_attributable_risk"
    own_measures: Sequence[Measure] = (_NUMBER_EXPOSED,)
    assigned = False  # the groups were made by chance, so nothing confounds them

    groups = BY_EXPOSURE
    outcomes = (msg("Cases"), msg("Non-cases"))
    share = msg("Risk")
    event = msg("the outcome")
    observed = msg(
        "Of {size} {exposed}, {first} had {event} {period}, against {second} of {size} {unexposed}: {difference}."
    )
    counted = msg(
        "Among {exposed}, {x1} of {n1} ({p1}) had {event} {period}, against {x0} of {n0} ({p0}) among {unexposed}."
    )
    adjusted = msg(
        "{opening}: of {size} {exposed}, {first} would have {event} {period}, against {second} of {size} {unexposed}: "
        "{difference}."
    )
    modelled: Text = msg(
        "The risks, risk ratio and difference are marginal: the logistic model's predictions averaged over this "
        "sample, as if all or none were exposed. The odds ratio (logistic) and the conditional risk ratio (Poisson) "
        "compare people who are alike in the other columns."
    )
    where = associations.WITH_EXPOSURE
    small = msg("Any association is likely to be small, and could go either way.")

    @property
    def cells(self) -> CellLayout:
        return CellLayout(
            self.groups.heads,
            self.outcomes,
            self.keywords,
            "time" if self.timed else "columns" if self.by_outcome else "rows",
        )

    @property
    def estimator(self) -> str:
        """What works out its ratio."""
        return "rate_ratio" if self.timed else "odds_ratio" if self.by_outcome else "risk_ratio"

    @property
    def deciding(self) -> tuple[str, ...]:
        """The measures whose intervals should agree with the test."""
        return self.ratio, "odds_ratio", self.difference

    def compared(self, settings: Settings, comparison: Comparison) -> dict[str, Interval]:
        per = settings.per or 1.0
        found = {
            self.each[0]: comparison.first.times(per),
            self.each[1]: comparison.second.times(per),
            self.ratio: comparison.ratio,
            self.difference: comparison.difference.times(per),
        }
        return found | ({"odds_ratio": comparison.odds_ratio} if comparison.odds_ratio else {})

    def measures(
        self, settings: Settings, comparison: Comparison, sample: Counts, population: Population
    ) -> dict[str, Interval]:
        fractions = dict(population())
        cases = {"attributable_cases": fractions["excess"].times(settings.population)} if settings.population else {}
        return {
            **self.effects(settings, comparison),
            self.excess: fractions.pop("excess").times(settings.per or 1.0),
            **impact.exposed_fractions(comparison.ratio),
            **fractions,
            **cases,
            "e_value": impact.e_value(comparison.ratio),
        }

    def effects(self, settings: Settings, comparison: Comparison) -> dict[str, Interval]:
        """The measures that need nothing but the two groups' risks or rates."""
        return self.compared(settings, comparison) | {
            "nnt": impact.number_needed(comparison.difference, settings.event_is)
        }

    def usual_keys(self, findings: Findings) -> list[str]:
        """Of the fractions, these have the pair that fits the direction."""
        kind = "prevented" if findings.estimates[self.ratio].value < 1 else "attributable"
        population = [] if findings.has_note("no_prevalence") else [f"population_{kind}_fraction", self.excess]
        return [
            self.ratio,
            self.difference,
            "nnt",
            "odds_ratio",
            f"conditional_{self.ratio}",
            f"{kind}_fraction",
            *population,
            "attributable_cases",
            "standardised_rate_exposed",
            "standardised_rate_unexposed",
            "standardised_rate_ratio",
        ]

    def shown_keys(self, findings: Findings, everything: bool) -> list[str]:
        keys = self.usual_keys(findings)
        if everything:
            keys = [*self.each, *keys, *(key for key in findings.estimates if findings.measure(key).extra)]
        return [key for key in dict.fromkeys(keys) if key in findings.estimates]

    def why_without(self, key: str) -> Text:
        return ""

    def quantity(self, findings: Findings) -> Quantity:
        return associations.CHANCE if findings.settings.good else associations.RISK

    def outcome_names(self, labels: Labels, *, good: bool = False) -> tuple[Text, Text]:
        case, noncase = _OF_A_GOOD_EVENT if good else self.outcomes
        return labels.case or case, labels.noncase or noncase

    def counts_table(self, findings: Compared) -> Grid:
        """The table, read back with its labels."""
        (x1, n1, x0, n0), (show, unit) = findings.counts, estimates.number_style(findings, self.each[0])
        groups = zip(self.groups.names(findings.labels), (x1, x0), (n1, n0), findings.risks, strict=True)
        rows = [[name, *map(if_known, (x, n - x, n)), if_known(risk, show)] for name, x, n, risk in groups]
        outcomes = self.outcome_names(findings.labels, good=findings.settings.good)
        share = msg("Share") if findings.settings.good else self.share
        return grid(["", *outcomes, msg("Total"), estimates.per(share, unit)], rows, "<>>>>")

    def frequencies(self, findings: Findings, sentence: Message) -> Message:
        """Fill in a sentence on what happens in each group, in natural frequencies."""
        p1, p0 = (findings.estimates[key].value for key in self.each)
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
        (x1, n1, x0, n0), labels = findings.counts, findings.labels
        p1, p0 = (findings.estimates[key].value for key in self.each)
        unit = people_unit(p1, p0)
        is_told_well = unit <= min(n1, n0) and adding_up(p1, p0, unit) == p1 and not labels.groups
        if is_told_well or not findings.has_own_counts:
            return self.frequencies(findings, self.observed)
        exposed, unexposed = self.subjects(labels)
        return self.counted.given(
            **shares(x1, n1, x0, n0),
            exposed=exposed,
            unexposed=unexposed,
            event=self.event_named(labels),
            period=labels.period,
        )

    def comparison(self, findings: Findings, opening: Text = "") -> Text:
        """The ratio, as so many times the risk."""
        labels = findings.labels
        clause = associations.times(
            findings, self.ratio, self.quantity(findings), self.subjects(labels), self.event_named(labels)
        )
        return associations.as_sentence(clause, opening)

    def conclusion(self, findings: Findings) -> Text:
        """What the comparison amounts to."""
        if findings.has_note("strata_disagree"):
            return msg("But this is an average over strata that disagree.")
        if findings.has_note("too_few_people"):
            return msg("But that rests on a person or two.")
        if findings.has_note(*_DISAGREEMENTS):
            return msg("Whether chance alone could explain this depends on the method: see the notes.")
        verdicts = interval_verdicts(findings, self.difference or self.ratio)
        if not verdicts and ("association" not in findings.tests or math.isnan(findings.tests["association"].p)):
            return ""
        is_settled = verdicts.pop() if verdicts else findings.rejects()
        verdict = associations.significance(findings, is_significant=is_settled)
        return joined(verdict, self.settled(findings) if is_settled else self.unsettled(findings))

    def sequel(self, findings: Compared) -> Text:
        """What the lead goes on to say, of a measure that was asked for."""
        if findings.standard:
            return msg(
                "Standardised to {standard}, the rate ratio is {ratio}.",
                standard=findings.standard,
                ratio=estimates.with_interval(findings, "standardised_rate_ratio"),
            )
        if not (size := findings.settings.population) or math.isnan(
            (found := findings.estimates["attributable_cases"]).value
        ):
            return ""
        fraction = findings.estimates["population_attributable_fraction"].value
        cases = (
            found.value / fraction
            if 1e-9 < abs(fraction) < math.inf
            else size * findings.estimates[self.each[1]].value + found.value
        )
        return joined(msg("Take a population of {size}.", size=numbers.trimmed(size, 15)), attributed(findings, cases))

    def settled(self, findings: Findings) -> Text:
        return associations.harm_to_good(findings, findings.estimates[self.ratio].value)

    def unsettled(self, findings: Findings) -> Text:
        ratios = [findings.estimates[key] for key in (self.ratio, "odds_ratio") if key in findings.estimates]
        is_narrow = all(each.lower > 1 / _NARROW and each.upper < _NARROW for each in ratios)
        return self.small if is_narrow else self.left_open(findings)

    def left_open(self, findings: Findings) -> Text:
        return associations.LEFT_OPEN

    def commentary(self, findings: Findings) -> list[Paragraph]:
        return [
            Paragraph(
                associations.relative(
                    findings, self.ratio, self.quantity(findings), self.where, observed=not self.assigned
                )
            )
        ]

    def icon_captions(self, findings: Findings, *, fewer: bool) -> tuple[Message, list[Message]]:
        """The icon array's title, and what its three kinds of people are."""
        changed = msg("{people} more have it than among as many unexposed")
        if fewer:
            changed = msg("{people} fewer have it than among as many unexposed")
        return msg("Of {size} {exposed} {period}", exposed=findings.labels.first or msg("exposed people")), [
            msg("{people} have {event}, as among the unexposed", event=findings.labels.event or self.event),
            changed,
            msg("{people} do not have it, as among the unexposed"),
        ]

    def icons(self, findings: Findings, when: Text = "") -> Plot | None:
        if self.timed or not self.each or self.each[0] not in findings.estimates:
            return None
        p1, p0 = (findings.estimates[key].value for key in self.each)

        def draw() -> Figure:
            from fourfold.report.figures import people as icons

            size = int(min(people_unit(p1, p0), MOST_ICONS))
            title, captions = self.icon_captions(findings, fewer=p1 < p0)
            heading = title.given(size=numbers.whole(size), period=when or findings.labels.period)
            gap = more_or_fewer(findings.estimates[self.difference], lambda x: people(x * size))
            return icons.array(
                heading,
                captions,
                [min(p1, p0), abs(p1 - p0), 1 - max(p1, p0)],
                [icons.DARK, icons.HELPED if (p1 < p0) != findings.settings.good else icons.HARMED, icons.FAINT],
                size,
                msg("These are best estimates. The difference: {difference}", difference=gap),
            )

        return None if math.isnan(p1 + p0) else Plot(plots.ICONS, draw)

    def icons_and(self, forest: Plot | None, findings: Findings) -> list[Plot | None]:
        """The icon array comes first, unless the outcome is too rare to show in one."""
        most = max((findings.estimates[key].value for key in self.each if key in findings.estimates), default=0)
        return [forest, self.icons(findings)] if 0 < most * MOST_ICONS < 1.5 else [self.icons(findings), forest]

    def work_out(self, sheet: Sheet, counts: Counts) -> None:
        self.consequences(sheet, working.risks(sheet, counts, self.ratio, self.difference), counts)

    def consequences(self, sheet: Sheet, difference: Interval, counts: Counts | None = None) -> None:
        """The working of what follows from `RR` and `RD`. Fractions need the `counts` of a single table."""
        working.number_needed(sheet, difference)
        if counts is not None and "attributable_fraction" in sheet.findings.estimates:
            settings = sheet.findings.settings
            given = settings.exposure_prevalence
            share = float(counts.n1 / (counts.n1 + counts.n0)) if given is None else given
            working.fractions(sheet, share)
            if not math.isnan(share):
                sheet.reported(self.excess, "PAR", "P_e * RD", settings.per or 1.0)
                sheet.know(people=settings.population or math.nan)
                sheet.reported("attributable_cases", "AC", "people * PAR")


def if_known(number: float, show: Callable[[float], str] = numbers.whole) -> str:
    return "" if math.isnan(number) else show(number)
