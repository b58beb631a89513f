"""A measurement in groups of people: each group's summaries, and the tests of whether they differ."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fourfold.data.columns.records import Records
from fourfold.data.parsing import vocabulary
from fourfold.locales import numbers, say
from fourfold.model.arrays import Floats, Indices
from fourfold.model.measures import Measure
from fourfold.model.message import msg
from fourfold.model.method import Tested
from fourfold.model.survey_design import SurveyDesign
from fourfold.model.user_text import level_named
from fourfold.stats import means, rank_tests, survey_tests
from fourfold.stats.distribution import Distribution
from fourfold.stats.interval import Interval, point

MEDIAN = Measure("median", msg("median"), "number")
QUARTILE_KEYS = ("lower_quartile", "median", "upper_quartile")
RANK = {"rank": msg("a difference in ranks")}


@dataclass(frozen=True)
class Membership:
    """Each entry's `frequency`, and its place among so many groups."""

    frequency: Floats
    groups: Indices
    size: int
    survey: SurveyDesign | None

    @classmethod
    def of(cls, records: Records, groups: Indices | None = None) -> "Membership":
        groups = np.zeros(records.frequency.size, dtype=np.intp) if groups is None else groups
        return cls(records.frequency, groups, int(groups.max()) + 1, records.survey)

    @cached_property
    def members(self) -> list[Indices]:
        """The entries of each group."""
        order = np.argsort(self.groups.astype(np.min_scalar_type(self.size)), kind="stable")
        return np.split(order, np.cumsum(np.bincount(self.groups, minlength=self.size))[:-1])

    @cached_property
    def is_weighted(self) -> bool:
        return bool(self.survey and np.ptp(self.survey.weights))

    @cached_property
    def weights(self) -> Floats:
        return self.frequency * self.survey.weights if self.survey and self.is_weighted else self.frequency

    @cached_property
    def are_single(self) -> bool:
        return bool((self.weights == 1).all())


@dataclass(frozen=True)
class Measured:
    """A value that is missing is nan. Where a method takes a `group`, None is everyone."""

    values: Floats
    people: Membership

    def _distribution(self, rows: Indices | slice) -> Distribution:
        return Distribution.of(self.values[rows], None if self.people.are_single else self.people.weights[rows])

    @cached_property
    def whole(self) -> Distribution:
        return self._distribution(slice(None))

    @cached_property
    def groups(self) -> list[Distribution]:
        return [self._distribution(rows) for rows in self.people.members]

    def _known(self, group: int | None = None) -> Indices:
        rows = np.arange(self.values.size) if group is None else self.people.members[group]
        return rows[~np.isnan(self.values[rows])]

    def summaries(self, group: int | None, level: float) -> dict[str, Interval]:
        """With a survey's weights, all are weighted but `n`."""
        found = self.whole if group is None else self.groups[group]
        size = found.size
        sd = found.sd
        mean = means.one_mean(found.summary, level)
        if survey := self.people.survey:
            rows = self._known(group)
            size = self.people.frequency[rows].sum()
            sd = np.sqrt(found.squares / found.size * size / (size - 1)) if size > 1 else np.nan
            mean = survey_tests.mean(self.values[rows], self.people.frequency[rows], survey.take(rows), level)
        quartiles = found.weighted_quartiles() if self.people.is_weighted else found.quantiles()
        least, most = found.values[[0, -1]] if size else (np.nan, np.nan)
        return {
            "n": point(size),
            "mean": mean,
            "sd": point(sd),
            **dict(zip(QUARTILE_KEYS, map(point, quartiles), strict=True)),
            "minimum": point(least),
            "maximum": point(most),
        }

    def test_of_means(self) -> Tested | None:
        """Welch's, which needs a spread in each of several groups, or in one of two."""
        if survey := self.people.survey:
            rows = self._known()
            own = self.people.frequency[rows], self.people.groups[rows], survey.take(rows)
            return survey_tests.equal_means(self.values[rows], *own) if rows.size else None
        groups = [each.summary for each in self.groups if each.size]
        spreads = np.array([sd for _, sd, _ in groups])
        if len(groups) == 2 and spreads.sum() > 0:
            return means.welch(groups[1], groups[0], 0.95)[1]
        return means.welch_f(groups) if len(groups) > 2 and (spreads > 0).all() else None

    def rank_test(self) -> Tested | None:
        groups = [each for each in self.groups if each.size]
        if len(groups) < 2 or self.whole.values.size < 2:
            return None
        if survey := self.people.survey:
            rows = self._known()
            own = self.people.frequency[rows], self.people.groups[rows], survey.take(rows)
            return survey_tests.equal_means(self.whole.ranks_of(self.values[rows]), *own, survey_tests.RANK_TEST)
        return rank_tests.among_groups(groups, self.whole)


def decimals_for_spread(spread: float, typical: float) -> int:
    """The decimals to show a measurement to: one, but none if it spreads over hundreds, and more if under 1."""
    if not spread > 0:
        return next(
            decimals for decimals in range(7) if decimals == 6 or not abs(round(typical, decimals) - typical) > 0
        )
    return 0 if spread >= 100 else max(1, numbers.decimals_for(spread, 2))


def with_range(middle: float, low: float, high: float, decimals: int) -> str:
    """Such as "43 (31–54)". A dash would not do before a minus sign."""
    shown = [numbers.fixed(each, decimals) for each in (middle, low, high)]
    ends = f"{shown[1]}–{shown[2]}" if low >= 0 else say(msg("{lower} to {upper}", lower=shown[1], upper=shown[2]))
    return f"{shown[0]} ({ends})"


def group_names(column: str, names: Sequence[str]) -> list[str]:
    """A group called "1" or "yes" means nothing without its column."""
    are_words = all(name[:1].isalpha() and vocabulary.answer(vocabulary.key_of(name)) is None for name in names)
    return list(names) if are_words else [level_named(column, name) for name in names]
