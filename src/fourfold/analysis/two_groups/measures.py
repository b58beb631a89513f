"""The measures that a design of two groups has, and their hand calculation. The defaults are a cohort's."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

from fourfold.analysis.sheet import Sheet
from fourfold.analysis.two_groups import working
from fourfold.analysis.two_groups.comparison import Comparison
from fourfold.data.arguments.groups import Counts, Sampling
from fourfold.model.measures import Measure, Scale
from fourfold.model.message import Message, msg
from fourfold.model.settings import Settings
from fourfold.report.findings import Findings
from fourfold.stats import impact
from fourfold.stats.interval import Interval

if TYPE_CHECKING:
    pass

# Keyed as by `at_prevalence`. It is called only by a design that has such measures.
PopulationMeasures = Callable[[], Mapping[str, Interval]]


def number_exposed(one_fewer: Message, one_more: Message, scale: Scale, collective: Message) -> Measure:
    """An exposure is not a treatment, so its number needed has other names: for one case fewer, and for one more."""
    if_good = Measure("nnt", one_more, scale, opposite=one_fewer)
    return Measure("nnt", one_fewer, scale, opposite=one_more, if_good=if_good, collective=collective)


_NUMBER_EXPOSED = number_exposed(
    msg("number exposed per case fewer"),
    msg("number exposed per extra case"),
    "people_needed",
    msg("number needed to be exposed"),
)


class DesignMeasures(Sampling):
    """`ratio`, `difference` and `excess` are the keys of those measures."""

    name: str
    ratio = "risk_ratio"
    difference = "risk_difference"
    excess = "population_attributable_risk"
    group_keys: tuple[str, ...] = ("risk_exposed", "risk_unexposed")  # of the two groups' own risks or rates
    estimator = "risk_ratio"  # what works out its ratio
    own_measures: Sequence[Measure] = (_NUMBER_EXPOSED,)
    is_randomised = False

    @property
    def verdict_keys(self) -> tuple[str, ...]:
        """The measures whose intervals should agree with the test."""
        return self.ratio, "odds_ratio", self.difference

    def group_measures(self, settings: Settings, comparison: Comparison) -> dict[str, Interval]:
        per = settings.per or 1.0
        found = {
            self.group_keys[0]: comparison.first.times(per),
            self.group_keys[1]: comparison.second.times(per),
            self.ratio: comparison.ratio,
            self.difference: comparison.difference.times(per),
        }
        if comparison.odds_ratio:
            found["odds_ratio"] = comparison.odds_ratio
        return found

    def measures(
        self, settings: Settings, comparison: Comparison, sample: Counts, population: PopulationMeasures
    ) -> dict[str, Interval]:
        fractions = dict(population())
        excess = fractions.pop("excess")
        cases = {"attributable_cases": excess.times(settings.population)} if settings.population else {}
        return {
            **self.effects(settings, comparison),
            self.excess: excess.times(settings.per or 1.0),
            **impact.exposed_fractions(comparison.ratio),
            **fractions,
            **cases,
            "e_value": impact.e_value(comparison.ratio),
        }

    def effects(self, settings: Settings, comparison: Comparison) -> dict[str, Interval]:
        """The measures that need nothing but the two groups' risks or rates."""
        nnt = impact.number_needed(comparison.difference, settings.event_is)
        return {**self.group_measures(settings, comparison), "nnt": nnt}

    def usual_keys(self, findings: Findings) -> list[str]:
        """What a report shows by default: attributable fractions for a harm, and prevented ones for protection."""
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
            keys = [*self.group_keys, *keys, *(key for key in findings.estimates if findings.measure(key).extra)]
        return [key for key in dict.fromkeys(keys) if key in findings.estimates]

    def work_out(self, sheet: Sheet, counts: Counts) -> None:
        self.consequences(sheet, working.risks(sheet, counts, self.ratio, self.difference), counts)

    def consequences(self, sheet: Sheet, difference: Interval, counts: Counts | None = None) -> None:
        """The working of what follows from `RR` and `RD`. Fractions need the `counts` of a single table."""
        working.number_needed(sheet, difference)
        if counts is None or "attributable_fraction" not in sheet.findings.estimates:
            return
        settings = sheet.findings.settings
        share = settings.exposure_prevalence
        if share is None:
            share = float(counts.n1 / (counts.n1 + counts.n0))
        working.fractions(sheet, share)
        if not math.isnan(share):
            sheet.reported(self.excess, "PAR", "P_e * RD", settings.per or 1.0)
            sheet.know(people=settings.population or math.nan)
            sheet.reported("attributable_cases", "AC", "people * PAR")
