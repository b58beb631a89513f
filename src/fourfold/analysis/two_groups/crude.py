"""The crude analysis of a table. Many tables are worked out together; one is the one-element case."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fourfold.analysis.estimating import estimated, with_numbers
from fourfold.analysis.two_groups.comparison import (
    Comparison,
    People,
    at_prevalence,
    case_control_measures,
    compare_counts,
    exposed_share,
    from_people_followed,
)
from fourfold.analysis.two_groups.design import Design
from fourfold.analysis.two_groups.findings import SingleTable
from fourfold.analysis.two_groups.notes import interpretation_notes, method_notes
from fourfold.data.arguments.groups import Counts, Group, counts_of
from fourfold.model.method import Tested
from fourfold.model.settings import Labels, Settings
from fourfold.stats import impact, table_sizes
from fourfold.stats.interval import Interval, point
from fourfold.stats.methods import family_test


def _crude_measures(
    design: Design, settings: Settings, counts: Counts, comparison: Comparison, people: People | None = None
) -> dict[str, Interval]:
    def population() -> dict[str, Interval]:
        if people and settings.exposure_prevalence is None:
            return from_people_followed(people, comparison, counts, settings.level)
        return at_prevalence(comparison, exposed_share(design, settings, counts))

    return design.measures(settings, comparison, counts, population)


def _noted(findings: SingleTable) -> SingleTable:
    return findings.noting(*method_notes(findings), *interpretation_notes(findings))


@dataclass(frozen=True)
class Tables:
    """Tables that share a design and settings. Nothing is worked out until findings are asked for."""

    design: Design
    settings: Settings
    counts: Counts
    labels: Labels = field(default_factory=Labels)
    people: People | None = None  # who gave a single table's person-time

    @cached_property
    def intervals(self) -> dict[str, Interval]:
        design = self.design
        settings = self.settings
        counts = self.counts
        with np.errstate(all="ignore"):
            if design.by_outcome:
                x1, n1, x0, n0 = counts
                # The controls' unexposed share over the cases' is the population's risk over that of the unexposed.
                overall = estimated("risk_ratio", [n0 - x0, n0, n1 - x1, n1], settings.ci, settings.level)
                odds_ratio = estimated("odds_ratio", counts, settings.ci, settings.level)
                return case_control_measures(odds_ratio, impact.population_fractions(overall))
            found = _crude_measures(design, settings, counts, compare_counts(design, settings, counts), self.people)
            if not design.timed:
                found["phi"] = point(table_sizes.phi(*counts))
                found["cohens_h"] = table_sizes.cohens_h(*counts, settings.ci, settings.level)
            return found

    @cached_property
    def association(self) -> Tested:
        method = family_test(self.settings.ci, timed=self.design.timed)
        return method.run(self.counts), method

    def findings(self, place: int = 0) -> SingleTable:
        findings = SingleTable.of(
            self.design,
            self.counts.at(place),
            settings=self.settings,
            labels=self.labels,
            people_known=bool(self.people),
        )
        return _noted(with_numbers(findings, self.intervals, {"association": self.association}, place))


def from_known(design: Design, settings: Settings, first: Group, second: Group, labels: Labels) -> SingleTable:
    """The findings when one or both groups are a bare risk or rate, so that no comparison has limits."""
    counts = counts_of(first, second)
    estimator = "rate" if design.timed else "proportion"

    def own_risk(group: Group) -> Interval:
        if group.known is None:
            return estimated(estimator, [group.counts, group.totals], settings.ci, settings.level)
        return point(group.known / (settings.per or 1.0))

    one, two = own_risk(first), own_risk(second)
    p1, p0 = one.value, two.value
    odds_ratio = None if design.timed else point(p1 * (1 - p0) / (p0 * (1 - p1)))
    if design.by_outcome and odds_ratio:
        found = case_control_measures(odds_ratio, impact.population_fractions(point((1 - p0) / (1 - p1))))
    else:
        comparison = Comparison(one, two, point(p1 / p0), point(p1 - p0), odds_ratio)
        found = _crude_measures(design, settings, counts, comparison)
        if not design.timed:
            found |= {"phi": point(np.nan), "cohens_h": point(table_sizes.arcsine_difference(p1, p0))}
    findings = SingleTable.of(design, counts.at(0), settings=settings, labels=labels, risks=(p1.item(), p0.item()))
    return _noted(with_numbers(findings, found, {"association": Tables(design, settings, counts).association}))
