"""Cox regression. Sums over risk sets are running sums, which makes each step linear in the number of people."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from fourfold.data.columns.records import Records
from fourfold.model.arrays import Floats, Indices
from fourfold.model.message import msg
from fourfold.model.method import Method, Tested
from fourfold.regression.design_matrix import DesignMatrix
from fourfold.regression.follow_up import follow_up_of
from fourfold.regression.likelihood import PerPerson
from fourfold.stats import newton, stratified_tests
from fourfold.stats.arrays import sums_by
from fourfold.stats.survival import RiskSets, from_here_on, kaplan_meier

_ROWS_AT_ONCE = 4096
_NO_VARIANCE = 1e-10  # less is rounding error, as when all events are at one time
PROPORTIONAL_HAZARDS = Method("grambsch-therneau", msg("test of proportional hazards"), "Grambsch and Therneau 1994")


class _Fitted(NamedTuple):
    """Each person's weighted relative hazard; and for each event, its risk set's total and mean."""

    likelihood: float
    risks: Floats
    totals: Floats
    means: Floats


def _cross_product(values: Floats, weights: Floats) -> Floats:
    """X'WX, without a second copy of X."""
    total = np.zeros((values.shape[1], values.shape[1]))
    for start in range(0, len(values), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        total += (values[rows].T * weights[rows]) @ values[rows]
    return total


class Cox(PerPerson):
    """The partial likelihood, with Efron's ties or else Breslow's."""

    def __init__(self, design_matrix: DesignMatrix, records: Records, *, efron: bool) -> None:
        super().__init__(design_matrix, records)
        self._follow_up = follow_up = follow_up_of(records)
        self._sets = RiskSets(follow_up)
        self._weights = np.ones(len(self.people)) if follow_up.weights is None else follow_up.weights
        events = np.flatnonzero(follow_up.event)
        self._events = events[np.argsort(self._sets.past[events], kind="stable")]
        self._at = self._sets.past[self._events] - 1  # the risk set of each event
        self._tied = np.bincount(self._at)[self._at]
        # Efron: of d events at one time, the l-th has l/d of their joint weight already out of its risk set.
        self._gone = np.zeros(self._at.size)
        if efron:
            self._gone = (np.arange(self._at.size) - np.searchsorted(self._at, self._at)) / self._tied
        self._shares = sums_by(self._at, self._weights[self._events])[self._at] / self._tied

    def _summing(self, places: Indices, people: Indices, values: Floats) -> csr_array:
        return csr_array((values, (places, people)), shape=(self._sets.size + 1, len(self.people)))

    def _at_coefficients(self, coefficients: Floats) -> _Fitted:
        sets = self._sets
        linear = self.people @ coefficients
        linear -= linear.max()
        risks = self._weights * np.exp(linear)
        everyone = np.arange(linear.size)
        late = np.flatnonzero(sets.first)
        changes = self._summing(
            np.append(sets.past, sets.first[late]), np.append(everyone, late), np.append(risks, -risks[late])
        )
        at = self._at
        gone = self._gone
        of_events = risks[self._events]
        totals = sets.sums(risks)[at] - gone * sums_by(at, of_events)[at]
        tied = self._summing(at, self._events, of_events)
        means = np.empty((at.size, coefficients.size), order="F")
        for column, values in self.people.columns():  # one at a time, since a product with them all would copy them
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
        shares = self._shares * emphasis
        observed = np.zeros_like(self._weights)
        expected = fitted.risks * self._while_at_risk(shares / fitted.totals)
        observed[self._events] = self._weights[self._events] * emphasis
        information = self.people.cross_product(expected) - _cross_product(fitted.means, shares)
        return fitted.likelihood, self.people.column_sums(observed) - shares @ fitted.means, information

    def scores(self, coefficients: Floats) -> Floats:
        _, risks, totals, means = self._at_coefficients(coefficients)
        steps = self._shares / totals
        events = self._events
        expected = risks * self._while_at_risk(steps)
        scores = np.empty((len(self.people), coefficients.size), order="F")
        for column, values in self.people.columns():
            mean = means[:, column]
            scores[:, column] = risks * self._while_at_risk(steps * mean) - values * expected
            of_ties = sums_by(self._at, mean)[self._at] / self._tied
            scores[events, column] += self._weights[events] * (values[events] - of_ties)
        return self.by_entry(scores)

    def residuals(self, coefficients: Floats) -> tuple[Floats, Floats]:
        """Martingale residuals and expected events: those of the Poisson model that gives the same ratios."""
        fitted = self._at_coefficients(coefficients)
        expected = fitted.risks * self._while_at_risk(self._shares / fitted.totals)
        return self.by_entry(self._weights * self._follow_up.event - expected), self.by_entry(expected)

    def check_rank(self) -> None:
        everyone = np.ones(len(self.people))
        squares = self.people.cross_product(everyone)
        sums = self.people.column_sums(everyone)
        newton.check_rank(squares - np.outer(sums, sums / everyone.size), np.diag(squares))
        if self._follow_up.strata is not None:  # a column may also be constant within each
            newton.check_rank(self.derivatives(self.start())[2], np.diag(squares) * self._weights.mean())

    def derivatives(self, coefficients: Floats) -> tuple[float, Floats, Floats]:
        return self._derivatives(self._at_coefficients(coefficients))

    def proportionality(self, coefficients: Floats, groups: Sequence[Sequence[int]]) -> list[Tested]:
        """For each group of columns, the score test that their log ratios drift with time, on Kaplan-Meier's scale."""
        curve = kaplan_meier(replace(self._follow_up, competing=None))
        fitted = self._at_coefficients(coefficients)
        before = np.append(1.0, curve.survival)[np.searchsorted(curve.times, self._follow_up.time[self._events])]
        drift = before.mean() - before
        _, score, crossed = self._derivatives(fitted, drift)
        information = self._derivatives(fitted)[2]
        variance = self._derivatives(fitted, drift**2)[2] - crossed @ np.linalg.pinv(information) @ crossed
        tests = []
        for group in map(list, groups):
            sizes, directions = np.linalg.eigh(variance[np.ix_(group, group)])
            varies = sizes > _NO_VARIANCE
            statistic = ((score[group] @ directions[:, varies]) ** 2 / sizes[varies]).sum()
            tests.append(stratified_tests.chi_squared_test(statistic, int(varies.sum()), PROPORTIONAL_HAZARDS))
        return tests
