"""Two groups' risks or rates compared, and what that comes to in a population."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from fourfold.analysis.estimating import estimated
from fourfold.data.arguments.groups import Counts, Sampling
from fourfold.model.settings import Settings
from fourfold.stats import adjusted_fraction, impact
from fourfold.stats.interval import Interval, point


@dataclass(frozen=True)
class Comparison:
    """Two groups' risks or rates, compared, whether crude, pooled or modelled. Rates are per unit of time."""

    first: Interval
    second: Interval
    ratio: Interval
    difference: Interval
    odds_ratio: Interval | None = None


def at_prevalence(comparison: Comparison, exposed: Interval) -> dict[str, Interval]:
    """The population measures where this share is exposed. `excess` is the attributable risk or rate."""
    return {"excess": impact.share_of(comparison.difference, exposed), **impact.levin(comparison.ratio, exposed)}


def case_control_measures(odds_ratio: Interval, population: Mapping[str, Interval]) -> dict[str, Interval]:
    return {"odds_ratio": odds_ratio, **impact.exposed_fractions(odds_ratio), **population}


def exposed_share(design: Sampling, settings: Settings, counts: Counts) -> Interval:
    """The prevalence of exposure: as given, or else the sample's with its uncertainty."""
    if settings.exposure_prevalence is not None:
        return point(settings.exposure_prevalence)
    n1, n0 = counts.n1, counts.n0
    size = impact.fewest_people(*counts) if design.timed else n1 + n0
    return estimated("proportion", [size * (n1 / (n1 + n0)), size], "score", settings.level)


def compare_counts(design: Sampling, settings: Settings, counts: Counts) -> Comparison:
    def of(measure: str, numbers: Sequence[ArrayLike] = counts) -> Interval:
        return estimated(measure, numbers, settings.ci, settings.level)

    if design.timed:
        return Comparison(of("rate", counts[:2]), of("rate", counts[2:]), of("rate_ratio"), of("rate_difference"))
    risks = of("proportion", counts[:2]), of("proportion", counts[2:])
    return Comparison(*risks, of("risk_ratio"), of("risk_difference"), of("odds_ratio"))


class People(NamedTuple):
    """Who gave some person-time.

    A case's own time is in the denominator of their group's rate, which loosens the tie between the rate ratio and the
    share of cases exposed. `overlap` is how much: over both groups, the cases' expected events over their number
    squared.
    """

    number: float
    overlap: float


def from_exposed_cases(
    ratio: Interval, sample: Counts, level: float, *, timed: bool, covariance: Any = None, unseen: Any = 0.0
) -> dict[str, Interval]:
    """The sample's own population measures, from the share of its cases that were exposed."""
    x1, n1, x0, n0 = sample.at(0)
    fractions = adjusted_fraction.fractions(ratio, (x1, x0), level, covariance, unseen)
    overall = estimated("rate" if timed else "proportion", [x1 + x0, n1 + n0], "score", level)
    return {"excess": impact.share_of(fractions["population_attributable_fraction"], overall), **fractions}


def from_people_followed(people: People, comparison: Comparison, sample: Counts, level: float) -> dict[str, Interval]:
    """The population measures of person-time whose people are known."""
    x1, t1, x0, t0 = sample.at(0)
    if x1 and x0:
        return from_exposed_cases(
            comparison.ratio, sample, level, timed=True, covariance=1 / x1 + 1 / x0 - people.overlap
        )
    share = estimated("proportion", [people.number * t1 / (t1 + t0), people.number], "score", level)
    return at_prevalence(comparison, share)
