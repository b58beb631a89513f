"""From entries of events and their people or time, to the findings on how common the outcome is."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fourfold.analysis.estimating import estimated, with_numbers
from fourfold.analysis.notes import FEW_EVENTS, wald_unreliable
from fourfold.data.arguments.standards import Standard, Weighting, weighting
from fourfold.data.columns.records import Categories
from fourfold.model.arrays import Floats, Indices
from fourfold.model.measures import MEASURES, Measure
from fourfold.model.message import listed, msg
from fourfold.model.remark import Remark
from fourfold.model.settings import Labels, Settings
from fourfold.model.survey_design import SurveyDesign
from fourfold.stats import direct
from fourfold.stats.arrays import sums_by
from fourfold.stats.interval import Interval, point
from fourfold.studies.occurrence.findings import Kind, Occurrence

KINDS = {
    "cross-sectional": Kind(
        MEASURES["prevalence"],
        msg("standardised prevalence"),
        msg("Of {size} people, about {number} have {event}."),
        msg("Of the {people} people, nobody has {event}, but up to {number} in {size} may, by the upper limit."),
    ),
    "cohort": Kind(
        Measure("risk", msg("risk"), "risk"),
        msg("standardised risk"),
        msg("Of {size} people, about {number} had {event} {period}."),
        msg(
            "Of the {people} people, nobody had {event} {period}, but up to {number} in {size} may, by the upper limit."
        ),
    ),
    "person-time": Kind(
        Measure("rate", msg("rate"), "rate"),
        msg("standardised rate"),
        msg("Per {size} of person-time, there were about {number} events."),
        msg("There were no events, but there may be up to {number} per {size} of person-time, by the upper limit."),
    ),
}


@dataclass(frozen=True)
class Counted:
    """Each entry's events, and its people or time."""

    kind: Kind
    settings: Settings
    labels: Labels
    events: Floats
    sizes: Floats
    survey: SurveyDesign | None = None

    def split(self, places: Indices, size: int) -> Iterator[tuple[Indices, "Counted"]]:
        """The entries at each place, with where they were."""
        ends = np.cumsum(np.bincount(places, minlength=size))
        for rows in np.split(np.argsort(places, kind="stable"), ends[:-1]):
            survey = self.survey and self.survey.take(rows)
            yield rows, replace(self, events=self.events[rows], sizes=self.sizes[rows], survey=survey)

    def _averaged(self, places: Indices, shares: Floats) -> Interval:
        level = self.settings.level
        timed = self.kind.timed
        events, sizes = (sums_by(places, each, shares.size) for each in (self.events, self.sizes))
        if not sizes[shares > 0].all():
            return point(np.nan)
        if self.survey:
            return direct.survey_estimate(
                self.events, self.sizes, places, shares, self.survey, self.settings, timed=timed
            )
        if timed:
            return direct.WeightedRate.of(events, sizes, shares).interval(level)
        return direct.weighted_proportion(events, sizes, shares, level)

    def findings(self, weights: Weighting | None = None, places: Indices | None = None) -> Occurrence:
        """With `weights`, each entry has one of their `places`."""
        kind = self.kind
        settings = self.settings
        totals = float(self.events.sum()), float(self.sizes.sum())
        if self.survey:
            found = {kind.key: self._averaged(np.zeros(self.events.size, dtype=np.intp), np.ones(1))}
        else:
            found = {kind.key: estimated("rate" if kind.timed else "proportion", totals, settings.ci, settings.level)}
        if weights and places is not None:
            found["standardised"] = self._averaged(places, weights.shares)
        if not kind.timed:
            found["odds"] = found[kind.key].rising(lambda share: np.divide(share, 1 - share))
        findings = Occurrence(
            title=kind.measure.label,
            own_measures=(kind.measure, Measure("standardised", kind.standardised, kind.measure.scale)),
            settings=settings,
            labels=self.labels,
            kind=kind,
            counts=totals,
            weights=weights,
            is_survey=bool(self.survey),
        )
        return with_numbers(findings, {key: each.times(settings.per or 1.0) for key, each in found.items()})


def found_in(
    counted: Counted, by: Categories | None = None, strata: Categories | None = None, standard: Standard | None = None
) -> Occurrence:
    """There is a part for each of the groups `by`, or else for each of the `strata`."""
    weights = weighting(standard, strata.names) if standard and strata else None
    places = weights.places[strata.codes] if weights and strata else None
    parts: dict[str, Occurrence] = {}
    if by:
        for name, (rows, each) in zip(by.names, counted.split(by.codes, len(by.names)), strict=True):
            parts[name] = each.findings(weights, None if places is None else places[rows])
    elif weights and places is not None:
        split = counted.split(places, len(weights.names))
        parts = {name: each.findings() for name, (_, each) in zip(weights.names, split, strict=True)}
    findings = replace(counted.findings(weights, places), parts=parts)
    return findings.noting(*_notes(findings))


def _notes(findings: Occurrence) -> Iterator[Remark]:
    every = [findings, *findings.parts.values()]
    if findings.weights:
        yield from findings.weights.notes
        yield Remark(
            "standardised_for_comparing",
            msg("A standardised figure is only for comparing with others that have the same standard and groups."),
        )
        found = {name: part.estimates.get("standardised") for name, part in findings.parts.items()}
        if lacking := [name for name, each in found.items() if each and math.isnan(each.value)]:
            text = msg("There is no standardised figure for {groups}, where some stratum has nobody. Use wider strata.")
            yield Remark("empty_stratum", text.given(groups=listed(lacking)))
    if any(each.methods[findings.kind.key] == direct.EFFECTIVE for each in every):
        text = msg(
            "Where the sample shows no spread, as with no cases, the limits allow for its weights but not its "
            "clusters, and may be too narrow."
        )
        yield Remark("limits_by_effective_size", text)
    fewest = min(x if findings.kind.timed else min(x, n - x) for x, n in (each.counts for each in every))
    if findings.settings.ci == "wald" and fewest < FEW_EVENTS:
        yield wald_unreliable([msg("fewer than 10 events in a group")])
