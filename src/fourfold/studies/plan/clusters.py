"""Plans in which whole clusters, such as villages or practices, are put in one group or the other."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from fourfold.data.arguments import checks
from fourfold.errors import InputError, NotGivenError
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Text, later, msg
from fourfold.model.remark import Remark
from fourfold.stats import power as powers
from fourfold.studies.plan.keywords import read_correlation

CLUSTER_MEASURES = (
    Measure("clusters_exposed", msg("clusters exposed"), "count"),
    Measure("clusters_unexposed", msg("clusters unexposed"), "count"),
    Measure("design_effect", msg("design effect"), "number"),
)
_LARGEST = 1e9
_FEWEST_IN_A_GROUP = 2  # with one, its effect cannot be told from the cluster's own
_FEW_IN_A_GROUP = 10


@dataclass(frozen=True)
class Clustering:
    """`size` is the people enrolled in a cluster, and `icc` the correlation of their outcomes."""

    size: float
    icc: float

    @property
    def design_effect(self) -> float:
        return 1 + (self.size - 1) * self.icc

    def df(self, n: Any, allocation: float) -> Any:
        return n * (1 + allocation) / self.size - 2

    def count(self, people: float) -> int:
        return powers.rounded_up(people / self.size)

    def people(self, clusters: int) -> int:
        """Rounded down, since `size` may be an average and one more person would start another cluster."""
        return powers.completing(clusters * self.size, 0.0)

    def least(self, allocation: float) -> int:
        """The smallest first group that leaves each group enough clusters."""
        return powers.rounded_up(_FEWEST_IN_A_GROUP * self.size / min(allocation, 1))

    def protocol(self) -> Text:
        return msg(
            "Clusters are allocated whole. An intracluster correlation of {icc} gives a design effect of {effect}, and "
            "the t distribution allows for the number of clusters.",
            icc=later(numbers.trimmed, self.icc),
            effect=later(numbers.trimmed, self.design_effect, 4),
        )

    def notes(self, first: float, second: float) -> Iterator[Remark]:
        yield Remark("equal_clusters", msg("Clusters are taken to be of one size. If they vary much, plan for more."))
        if min(first, second) < _FEW_IN_A_GROUP:
            text = msg(
                "With fewer than 10 clusters in a group, chance may leave the groups unlike, and the power is rough. "
                "More clusters of fewer people are safer."
            )
            yield Remark("few_clusters_planned", text)


def read_clustering(given: Mapping[str, Any]) -> Clustering | None:
    size = given.get("cluster_size")
    icc = given.get("icc")
    if size is None and icc is None:
        return None
    if size is None or icc is None:
        fault = msg("A plan in clusters needs both `cluster_size` and `icc`. Give both, or neither.")
        raise NotGivenError(fault, "icc" if icc is None else "cluster_size")
    people = checks.number("cluster_size", size)
    if not 1 <= people <= _LARGEST:
        fault = msg("`cluster_size` is {value:g}, but must be from 1 to 10^9. Give the people in one cluster.")
        raise InputError(fault.given(value=people), "cluster_size")
    return Clustering(people, read_correlation("icc", icc))
