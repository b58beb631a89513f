"""What stands beside a factor's ratios: its counts, or its mean or median."""

import numpy as np

from fourfold.analysis.measurements import Measured, Membership
from fourfold.data.columns.records import Categories, Records
from fourfold.model.arrays import Floats, Mask
from fourfold.regression.families import Family
from fourfold.stats.arrays import sums_by
from fourfold.studies.risk_factors.factors import Factor, mean_and_sd
from fourfold.studies.risk_factors.rows import Described, LevelCounts, LevelMean


def _measured(records: Records, rows: Mask) -> LevelMean:
    people = records.frequency[rows].sum()
    weights = records.weighted_by_survey(records.frequency)[rows]
    mean, sd = mean_and_sd(records.outcome[rows], weights * people / weights.sum())
    return LevelMean(float(people), mean, sd)


def _counted(records: Records, values: Categories, *, timed: bool) -> list[LevelCounts]:
    def cases_and_sizes(rows: Records) -> tuple[Floats, Floats]:
        return sums_by(values.codes, rows.outcome), sums_by(values.codes, rows.time if timed else rows.frequency)

    cases, sizes = cases_and_sizes(records)
    shares = np.divide(*cases_and_sizes(records.weighted()))
    return list(map(LevelCounts, cases.tolist(), sizes.tolist(), shares.tolist()))


def _by_outcome(records: Records, values: Floats) -> Measured:
    """The cases are the first group. A row of counts may have people in both."""
    people = np.stack([records.outcome, records.frequency - records.outcome])
    groups, rows = np.nonzero(people)
    survey = records.survey.take(rows) if records.survey else None
    return Measured(values[rows], Membership(people[groups, rows], groups, 2, survey))


def _number(records: Records, factor: Factor, values: Floats, level: float, *, timed: bool) -> Described:
    """Over time, who became a case depends on how long they were followed, so only everyone is described."""
    measured = Measured(values, Membership.of(records)) if timed else _by_outcome(records, values)
    groups = [None] if timed else [None, 0, 1]
    statistic = "median" if measured.whole.is_skewed else "mean"
    return Described(factor, statistic=statistic, summaries=[measured.summaries(each, level) for each in groups])


def described(records: Records, factor: Factor, family: Family, level: float) -> Described:
    values = records.covariates[factor.name]
    if not isinstance(values, Categories):
        return Described(factor) if family.is_linear else _number(records, factor, values, level, timed=family.timed)
    codes = range(len(values.names))
    # Levels that have an order keep it, whichever is the reference.
    order = codes if values.scores is None else np.argsort(values.scores, kind="stable").tolist()
    if family.is_linear:
        return Described(factor, [_measured(records, values.codes == each) for each in codes], order)
    return Described(factor, _counted(records, values, timed=family.timed), order)
