"""Two groups' risks or rates compared, and what that comes to in a population."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from numpy.typing import ArrayLike

from fourfold.data.groups import Counts, Sampling
from fourfold.model.settings import Settings
from fourfold.stats import impact
from fourfold.stats.interval import Interval, point
from fourfold.studies.common.estimating import estimated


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


def compared(design: Sampling, settings: Settings, counts: Counts) -> Comparison:
    def of(measure: str, numbers: Sequence[ArrayLike] = counts) -> Interval:
        return estimated(measure, numbers, settings.ci, settings.level)

    if design.timed:
        return Comparison(of("rate", counts[:2]), of("rate", counts[2:]), of("rate_ratio"), of("rate_difference"))
    risks = of("proportion", counts[:2]), of("proportion", counts[2:])
    return Comparison(*risks, of("risk_ratio"), of("risk_difference"), of("odds_ratio"))
