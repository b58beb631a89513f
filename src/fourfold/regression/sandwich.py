"""The small-sample correction of a sandwich variance: Bell and McCaffrey's, with Satterthwaite's degrees of freedom.

A fit is drawn towards its own clusters, so their residuals are too small, and the more so the fewer they are. Each is
scaled back up by its leverage. Where the rows are not clustered, each person is a cluster of one.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from fourfold.model.arrays import Floats, Indices
from fourfold.regression.design_matrix import build_design_matrix
from fourfold.regression.likelihood import Likelihood

_NEGLIGIBLE = 1e-4  # a cluster's leverage
_ALONE = 1 - 1e-7  # the leverage of a cluster that alone settles something, and so has no residual there
_MOST_UNSEEN = 0.01  # of a contrast's variance


class Correction(NamedTuple):
    """`inflation` multiplies the usual variance. It is nan if one cluster alone settles the contrast."""

    inflation: float
    df: float


class Sandwich:
    def __init__(self, likelihood: Likelihood, coefficients: Floats) -> None:
        records = likelihood.records
        survey = records.survey
        design_matrix = likelihood.design_matrix
        self._design_matrix = design_matrix
        self._padding = int(not design_matrix.has_intercept)
        if self._padding:  # a baseline hazard uses up residuals as an intercept does
            variables = {name: term.values for name, term in design_matrix.terms.items()}
            self._design_matrix = build_design_matrix(variables, records, has_intercept=True)
        self._residuals, self._weights = likelihood.residuals(coefficients)
        # What each entry's residual would vary by, if the model held and people were independent.
        self._variances = records.weighted_by_survey(self._weights) * likelihood.dispersion(coefficients)
        self._is_clustered = bool(survey and survey.clusters is not None)
        self._copies = records.frequency
        if survey and survey.clusters is not None:
            self._clusters = np.unique(survey.clusters, return_inverse=True)[1]
            self._copies = np.ones(self._clusters.max() + 1)
        self._usual_factor = survey.drawn.sum() / (survey.drawn.sum() - 1) if survey else 1.0
        # Unequal weights pull the fit further than CR2 allows for, so they take the jackknife's whole factor.
        self.is_jackknife = bool(survey and np.ptp(survey.weights))

    @cached_property
    def _root(self) -> Floats:
        """L, where LL' is the inverse information. Directions with none are left out."""
        sizes, directions = np.linalg.eigh(self._design_matrix.cross_product(self._weights))
        informed = sizes > max(1e-7, 1e-13 * sizes[-1])
        root: Floats = directions[:, informed] / np.sqrt(sizes[informed])
        return root

    def _whitened(self, contrast: Floats) -> Floats:
        whitened: Floats = np.pad(contrast, (self._padding, 0)) @ self._root
        return whitened

    def _by_cluster(self, values: Floats) -> Floats:
        """Sums over each cluster; or without clusters, one person's part of each entry."""
        if not self._is_clustered:
            return (values.T / self._copies).T
        entries = np.arange(self._clusters.size)
        return np.asarray(csr_array((np.ones(entries.size), (self._clusters, entries))) @ values)

    def _parts(self, contrast: Floats) -> Floats:
        """What each entry would add to the contrast's variance."""
        return (self._design_matrix @ (self._root @ self._whitened(contrast))) ** 2 * self._variances

    def independent_variance(self, contrast: Floats) -> float:
        return float(self._parts(contrast).sum())

    def effective_clusters(self, contrast: Floats) -> float:
        """How many equal clusters would share the variance as evenly. It depends on no residual."""
        parts = self._by_cluster(self._parts(contrast))
        return float((self._copies @ parts) ** 2 / (self._copies @ parts**2))

    @cached_property
    def _rows(self) -> Floats:
        return self._design_matrix.dense() @ self._root

    @cached_property
    def _leverages(self) -> list[tuple[Indices, Floats, Floats]]:
        """For each cluster that has any: its entries, and the eigenvalues and vectors of its share of information."""
        own = self._by_cluster(self._weights * np.sum(self._rows**2, axis=1))
        members = np.split(np.argsort(self._clusters, kind="stable"), np.cumsum(np.bincount(self._clusters))[:-1])
        found = []
        for cluster in np.flatnonzero(own > _NEGLIGIBLE):
            rows = self._rows[members[cluster]]
            found.append((members[cluster], *np.linalg.eigh((rows.T * self._weights[members[cluster]]) @ rows)))
        return found

    def _stretch(self, leverage: Floats) -> Floats:
        left = np.where(leverage < _ALONE, 1 - leverage, np.inf)
        stretch: Floats = left ** (-1.0 if self.is_jackknife else -0.5)
        return stretch

    def _corrected_loadings(self, whitened: Floats) -> tuple[Floats, float]:
        """What a unit of each entry's residual adds to the contrast, and the part of its variance that none shows."""
        loadings = self._rows @ whitened
        if not self._is_clustered:
            leverage = self._by_cluster(self._weights * np.sum(self._rows**2, axis=1))
            return loadings * self._stretch(leverage), float((leverage >= _ALONE) @ (loadings**2 * self._weights))
        unseen = 0.0
        for entries, leverage, directions in self._leverages:
            along = whitened @ directions
            loadings[entries] = self._rows[entries] @ (directions @ (along * self._stretch(leverage)))
            unseen += float((leverage >= _ALONE) @ along**2)
        return loadings, unseen

    def _cluster_variance(self) -> float:
        """Of an effect that each cluster adds to the linear predictor, by the method of moments."""
        if not self._is_clustered:
            return 0.0
        excess = self._by_cluster(self._residuals) ** 2 - self._by_cluster(self._variances)
        return max(float(excess.sum() / np.sum(self._by_cluster(self._weights) ** 2)), 0.0)

    def _satterthwaite(self, loadings: Floats) -> float:
        """The corrected residuals' covariance is a diagonal plus a matrix of low rank, so its traces are cheap.

        As Imbens and Kolesár advise, it allows for the correlation within clusters.
        """
        rows = self._rows
        between = self._cluster_variance()
        pulls = self._by_cluster(loadings * self._weights)
        shifts = self._by_cluster(rows * self._weights[:, None])
        diagonal = self._by_cluster(loadings**2 * self._variances) + between * pulls**2
        fitted = self._by_cluster(rows * (loadings * self._weights)[:, None])
        own = self._by_cluster(rows * (loadings * self._variances)[:, None]) + between * shifts * pulls[:, None]
        whole = (rows.T * self._variances) @ rows + between * shifts.T @ shifts
        identity = np.eye(rows.shape[1])
        core = np.block([[whole, -identity], [-identity, 0 * identity]])
        factors = np.hstack([fitted, own])
        low_rank = np.sum(factors @ core * factors, axis=1)
        product = core @ (factors.T * self._copies) @ factors
        squares = self._copies @ (diagonal**2 + 2 * diagonal * low_rank) + np.sum(product * product.T)
        return float((self._copies @ (diagonal + low_rank)) ** 2 / squares)

    def _kish(self, contrast: Floats) -> float:
        """One less than the effective number of people. The jackknife already allows for the heaviest of them."""
        sizes = np.sqrt(self._by_cluster(self._parts(contrast)))
        return float((self._copies @ sizes) ** 2 / (self._copies @ sizes**2)) - 1

    def correction(self, contrast: Floats) -> Correction:
        whitened = self._whitened(contrast)
        loadings, unseen = self._corrected_loadings(whitened)
        if unseen > _MOST_UNSEEN * (whitened @ whitened):
            return Correction(np.nan, np.nan)
        usual = self._usual_factor * self._copies @ self._by_cluster(self._rows @ whitened * self._residuals) ** 2
        corrected = self._copies @ self._by_cluster(loadings * self._residuals) ** 2
        df = self._kish(contrast) if self.is_jackknife and not self._is_clustered else self._satterthwaite(loadings)
        return Correction(max(1.0, float(corrected / usual)) if usual else 1.0, max(1.0, df))
