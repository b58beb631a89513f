"""Cox regression. Sums over risk sets are running sums, which makes each step linear in the number of people."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from fourfold.model.arrays import Floats, Indices
from fourfold.model.message import msg
from fourfold.model.method import Method, Tested
from fourfold.stats import newton, stratified_tests
from fourfold.stats.arrays import sums_by
from fourfold.stats.regression import Fit
from fourfold.stats.survival import FollowUp, RiskSets, from_here_on, kaplan_meier

EFRON = Method("cox", msg("Cox regression (Efron's ties)"), "Efron 1977")
BRESLOW = Method("cox-breslow", msg("Cox regression (Breslow's ties)"), "Breslow 1974")
PROPORTIONAL_HAZARDS = Method("grambsch-therneau", msg("test of proportional hazards"), "Grambsch and Therneau 1994")


class _Fitted(NamedTuple):
    """Each person's weighted relative hazard; and for each event, its risk set's total and mean."""

    likelihood: float
    risks: Floats
    totals: Floats
    means: Floats


class Cox:
    """The partial likelihood of a design with no intercept, whose columns are of moderate size."""

    def __init__(self, design: Floats, follow_up: FollowUp, method: Method = EFRON) -> None:
        self._design, self._follow_up, self._method, self._sets = design, follow_up, method, RiskSets(follow_up)
        self._weights = np.ones(len(design)) if follow_up.weights is None else follow_up.weights
        events = np.flatnonzero(follow_up.event)
        self._events = events[np.argsort(self._sets.past[events], kind="stable")]
        self._at = self._sets.past[self._events] - 1  # the risk set of each event
        self._tied = np.bincount(self._at)[self._at]
        # Efron: of d events at one time, the l-th has l/d of their joint weight already out of its risk set.
        self._gone = (np.arange(self._at.size) - np.searchsorted(self._at, self._at)) / self._tied * (method == EFRON)
        self._shares = sums_by(self._at, self._weights[self._events])[self._at] / self._tied

    def _summing(self, places: Indices, people: Indices, values: Floats) -> csr_array:
        return csr_array((values, (places, people)), shape=(self._sets.size + 1, len(self._design)))

    def _at_coefficients(self, coefficients: Floats) -> _Fitted:
        sets, linear = self._sets, self._design @ coefficients
        linear -= linear.max()
        risks, everyone, late = self._weights * np.exp(linear), np.arange(linear.size), np.flatnonzero(sets.first)
        changes = self._summing(
            np.append(sets.past, sets.first[late]), np.append(everyone, late), np.append(risks, -risks[late])
        )
        at, gone, of_events = self._at, self._gone, risks[self._events]
        totals = sets.sums(risks)[at] - gone * sums_by(at, of_events)[at]
        tied, means = self._summing(at, self._events, of_events), np.empty((at.size, coefficients.size), order="F")
        for column, values in enumerate(self._design.T):  # one at a time, since a product with them all would copy them
            means[:, column] = (from_here_on(changes @ values)[at + 1] - gone * (tied @ values)[at]) / totals
        likelihood = (self._weights * linear)[self._events].sum() - self._shares @ np.log(totals)
        return _Fitted(float(likelihood), risks, totals, means)

    def _while_at_risk(self, steps: Floats) -> Floats:
        """For each person, the sum of an amount for each event, over the risk sets that they were in."""
        running = np.append(0, np.cumsum(sums_by(self._at, steps)))
        found: Floats = running[self._sets.past] - running[self._sets.first]
        found[self._events] -= sums_by(self._at, steps * self._gone)[self._at]
        return found

    def _derivatives(self, fitted: _Fitted, emphasis: Floats | float = 1.0) -> tuple[float, Floats, Floats]:
        """`emphasis` weights each event in the score and the information."""
        shares, observed = self._shares * emphasis, np.zeros_like(self._weights)
        expected = fitted.risks * self._while_at_risk(shares / fitted.totals)
        observed[self._events] = self._weights[self._events] * emphasis
        information = newton.cross_product(self._design, expected) - newton.cross_product(fitted.means, shares)
        return fitted.likelihood, observed @ self._design - shares @ fitted.means, information

    def _scores(self, coefficients: Floats) -> Floats:
        _, risks, totals, means = self._at_coefficients(coefficients)
        steps, events = self._shares / totals, self._events
        scores: Floats = self._design * -(risks * self._while_at_risk(steps))[:, None]
        for column, mean in enumerate(means.T):
            scores[:, column] += risks * self._while_at_risk(steps * mean)
            of_ties = sums_by(self._at, mean)[self._at] / self._tied
            scores[events, column] += self._weights[events] * (self._design[events, column] - of_ties)
        return scores

    def fit(self) -> Fit:
        def derivatives(coefficients: Floats) -> tuple[float, Floats, Floats]:
            return self._derivatives(self._at_coefficients(coefficients))

        design, start = self._design, np.zeros(self._design.shape[1])
        squares, sums = design.T @ design, design.sum(axis=0)
        newton.check_rank(squares - np.outer(sums, sums / len(design)), np.diag(squares))
        if self._follow_up.strata is not None:  # a column may also be constant within each
            newton.check_rank(derivatives(start)[2], np.diag(squares) * self._weights.mean())
        coefficients, covariance = newton.maximise(derivatives, design, start, 0)
        return Fit(coefficients, covariance, self._method, lambda: self._scores(coefficients) @ covariance)

    def proportionality(self, coefficients: Floats) -> list[Tested]:
        """For each column, the score test that its log hazard ratio drifts with time, on the Kaplan-Meier scale."""
        curve, fitted = kaplan_meier(replace(self._follow_up, competing=None)), self._at_coefficients(coefficients)
        before = np.append(1.0, curve.survival)[np.searchsorted(curve.times, self._follow_up.time[self._events])]
        drift = before.mean() - before
        (_, score, crossed), information = self._derivatives(fitted, drift), self._derivatives(fitted)[2]
        variance = self._derivatives(fitted, drift**2)[2] - crossed @ np.linalg.pinv(information) @ crossed
        return [
            stratified_tests.from_score(*each, PROPORTIONAL_HAZARDS)
            for each in zip(score, np.diag(variance), strict=True)
        ]
