"""Variances that go by how a sample was drawn: in clusters, within strata, and with unequal weights."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fourfold.model.arrays import Floats, Indices
from fourfold.model.message import msg
from fourfold.model.method import Method

DESIGN_BASED = Method("design-based", msg("design-based linearisation"), "Binder 1983")


@dataclass(frozen=True)
class SurveyDesign:
    """Each entry has a weight, a stratum, and a cluster. Without `clusters`, each of its `copies` is one.

    `drawn` is the number of clusters in each stratum, with those that have no entry here.
    """

    weights: Floats
    strata: Indices
    clusters: Indices | None
    copies: Floats
    drawn: Floats

    @classmethod
    def simple(cls, copies: Floats, clusters: Indices | None = None) -> "SurveyDesign":
        drawn = copies.sum() if clusters is None else np.unique(clusters).size
        return cls(
            np.ones_like(copies), np.zeros(copies.size, dtype=np.intp), clusters, copies, np.array([drawn], dtype=float)
        )

    @property
    def df(self) -> float:
        return float(self.drawn.sum() - self.drawn.size)

    @property
    def used(self) -> float:
        """The clusters that have an entry here."""
        return float(self.copies.sum() if self.clusters is None else np.unique(self.clusters).size)

    def take(self, rows: NDArray[Any] | slice) -> "SurveyDesign":
        clusters = None if self.clusters is None else self.clusters[rows]
        return replace(
            self, weights=self.weights[rows], strata=self.strata[rows], clusters=clusters, copies=self.copies[rows]
        )

    def covariance(self, influence: Floats) -> Floats:
        """Of the sums of the columns of `influence`, which has a row for each entry and is already weighted."""
        totals = influence
        strata = self.strata
        copies = self.copies
        if self.clusters is not None:
            _, first, places = np.unique(self.clusters, return_index=True, return_inverse=True)
            totals = np.column_stack([np.bincount(places, each) for each in influence.T])
            strata = strata[first]
            copies = np.ones(first.size)
        inflation = self.drawn / (self.drawn - 1)
        whole = np.column_stack([np.bincount(strata, each, self.drawn.size) for each in totals.T])
        found: Floats = (totals.T * (inflation[strata] / copies)) @ totals - (
            whole.T * (inflation / self.drawn)
        ) @ whole
        return found

    def error(self, influence: Floats) -> Any:
        return np.sqrt(np.maximum(self.covariance(influence[:, None])[0, 0], 0))
