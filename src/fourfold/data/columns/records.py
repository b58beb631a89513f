"""Clean columns, on the rows that have every value, and the counts that they come to."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fourfold.data.arguments.groups import Counts
from fourfold.data.columns.coding import Level
from fourfold.data.columns.naming import Side, groups_of, headings, outcome_of, outcome_title, side_of
from fourfold.data.parsing.ages import age_order
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.ranges import range_order
from fourfold.data.parsing.vocabulary import key_of
from fourfold.errors import InputError
from fourfold.model.arrays import Floats, Indices, Mask
from fourfold.model.flow import Loss
from fourfold.model.message import Text, listed, msg, plural
from fourfold.model.remark import Remark
from fourfold.model.settings import Coding, Labels, Origin
from fourfold.model.survey_design import SurveyDesign

MOST_PEOPLE = 50_000_000

Chosen = Mask | Indices | slice


@dataclass(frozen=True)
class Categories:
    """Each row's code is its place among the `names`. `scores` are there only if the categories have an order.

    Those that are `yes_no` have no first. Where only the alphabet put them in order, ranges may be put in theirs.
    """

    codes: Indices
    names: Sequence[str]
    scores: Sequence[float] | None = None
    yes_no: bool = False
    is_alphabetical: bool = False

    def take(self, rows: Chosen) -> "Categories":
        """These rows, without the categories that none of them has."""
        places = self.codes[rows]
        used = np.flatnonzero(np.bincount(places))
        return replace(self, codes=places).in_order(used.tolist())

    def in_order(self, order: Sequence[int]) -> "Categories":
        moved = np.zeros(len(self.names), dtype=np.intp)
        moved[list(order)] = np.arange(len(order))
        scores = None if self.scores is None else [self.scores[place] for place in order]
        return replace(self, codes=moved[self.codes], names=[self.names[place] for place in order], scores=scores)

    def by_age(self) -> "Categories":
        """Age groups from young to old, where the alphabet would put 5-14 after 45-54."""
        return self.in_order(age_order(self.names))

    def first(self, reference: int) -> "Categories":
        """With this category before the others."""
        order = [reference, *(place for place in self._order() if place != reference)]
        return self if order == sorted(order) else self.in_order(order)

    def by_numbers(self) -> "Categories":
        """Ranges such as <5, 5-9 and 10-14 from low to high."""
        return self.first(self._order()[0]) if self.names else self

    def _order(self) -> Sequence[int]:
        return range_order(self.names) if self.is_alphabetical else range(len(self.names))


@dataclass(frozen=True)
class Variable:
    """An outcome or an exposure. Its `values` are events, measurements, or levels with 0 for the comparison.

    One that is yes or no has its `sides`, the `blanks` that were left out, and the `meaning` of yes in words.
    One that combines several columns names those that it is `blank_in`.
    """

    column: Column
    values: Floats
    sides: tuple[Side, Side] | None = None
    levels: Categories | None = None
    blanks: int = 0
    meaning: Text = ""
    blank_in: tuple[str, ...] = ()

    @property
    def blank_columns(self) -> tuple[str, ...]:
        return self.blank_in or ((self.column.name,) if self.blanks else ())

    def take(self, rows: Chosen) -> "Variable":
        levels = self.levels and self.levels.take(rows)
        return replace(self, values=levels.codes.astype(np.float64) if levels else self.values[rows], levels=levels)


@dataclass(frozen=True)
class Account:
    """The rows that were used and dropped, with the reasons for the dropping, after those `excluded` by `where`."""

    used: int
    dropped: int
    reasons: tuple[Text, ...] = ()
    excluded: Loss = field(default_factory=Loss)

    def without(self, rows: int, reason: Text) -> "Account":
        return Account(self.used - rows, self.dropped + rows, (*self.reasons, reason), self.excluded)

    @property
    def note(self) -> Remark:
        if not self.dropped:
            return Remark(
                "rows_used",
                plural("The {count:,} row was used.", "All {count:,} rows were used.", self.used),
                in_tables=False,
                aside=True,
            )
        text = plural(
            "{count:,} row used and {dropped:,} left out: {reasons}.",
            "{count:,} rows used and {dropped:,} left out: {reasons}.",
            self.used,
            dropped=self.dropped,
            reasons=listed(self.reasons),
        )
        return Remark("rows_dropped", text, in_tables=False)


@dataclass(frozen=True)
class Records:
    """Each entry stands for `frequency` people alike. `time` is their total person-time, and `each_time` one person's.

    Every outcome and exposure is on the same rows.
    """

    outcomes: Sequence[Variable]
    exposures: Sequence[Variable]
    frequency: Floats
    time: Floats
    each_time: Floats
    strata: Categories | None
    pairs: Categories | None
    covariates: dict[str, Floats | Categories]
    account: Account
    blank_outcomes: bool
    notes: Sequence[Remark] = ()
    own_labels: Labels = field(default_factory=Labels)
    modifier: Categories | None = None
    survey: SurveyDesign | None = None
    by: Categories | None = None
    onset: Floats | None = None  # in days, or nan
    onset_unit: str | None = None  # of onsets that are numbers; dates are in days
    entry: Floats | None = None
    competing: Variable | None = None  # whether an entry's follow-up ended with a competing event
    time_unit: str | None = None
    time_title: str = ""

    @property
    def weights(self) -> Floats | float:
        return self.survey.weights if self.survey else 1.0

    def weighted_by_survey(self, values: Floats) -> Floats:
        return values * self.survey.weights if self.survey else values

    def weighted(self) -> "Records":
        """With the people, events and time that the entries stand for in the population."""
        outcomes = [replace(each, values=each.values * self.weights) for each in self.outcomes]
        return replace(self, outcomes=outcomes, frequency=self.frequency * self.weights, time=self.time * self.weights)

    @property
    def _pair(self) -> tuple[Variable, Variable]:
        """The one outcome and the one exposure, which is a nameless stand-in if there is none."""
        (outcome,) = self.outcomes
        (exposure,) = self.exposures or [Variable(Column(0, "", ""), self.frequency)]
        return outcome, exposure

    @property
    def outcome(self) -> Floats:
        (outcome,) = self.outcomes
        return outcome.values

    @property
    def exposure(self) -> Floats:
        return self._pair[1].values

    @property
    def levels(self) -> Categories | None:
        return self._pair[1].levels

    @property
    def labels(self) -> Labels:
        outcome, exposure = self._pair
        labels = self.own_labels
        if outcome.sides:
            case, noncase = headings(outcome.column, outcome.sides)
            labels = replace(labels, case=case, noncase=noncase, outcome=outcome_of(outcome.column, outcome.sides))
            labels = replace(labels, outcome_title=outcome_title(outcome.column, outcome.sides))
        if exposure.sides:
            first, second = headings(exposure.column, exposure.sides)
            labels = replace(labels, exposed=first, unexposed=second, groups=groups_of(exposure.column, exposure.sides))
        return labels

    @property
    def origin(self) -> Origin:
        outcome, exposure = self._pair
        return Origin(outcome.column.title, exposure.column.title, _coding(outcome), _coding(exposure))

    @property
    def rows_are_people(self) -> bool:
        """Whether each row says if one person had the outcome, instead of counting events."""
        return self.outcomes[0].sides is not None

    def counts(self, by: Categories | None = None, *, timed: bool = False) -> Counts:
        """The exposed and unexposed groups, overall or in each category."""
        places = by.codes if by else np.zeros(self.frequency.size, dtype=np.intp)
        size = len(by.names) if by else 1
        amounts = (self.outcome, self.time if timed else self.frequency)
        sums = (np.bincount(places, each * (self.exposure == side), size) for side in (1, 0) for each in amounts)
        return Counts(*(np.asarray(each, dtype=np.float64) for each in sums))

    def each_person(self, values: NDArray[Any]) -> NDArray[Any]:
        """An entry's values repeated for each of its people."""
        if self.frequency.sum() > MOST_PEOPLE:
            raise InputError(
                msg(
                    "This design takes up to {most:,} people, but has {people:,.0f}. Use a sample.",
                    most=MOST_PEOPLE,
                    people=self.frequency.sum(),
                )
            )
        return values if (self.frequency == 1).all() else np.repeat(values, self.frequency.astype(np.intp), axis=0)

    def take(self, rows: Chosen) -> "Records":
        if not isinstance(rows, slice) and rows.dtype == bool and rows.all():
            rows = slice(None)  # which makes no copies
        return replace(
            self,
            modifier=self.modifier and self.modifier.take(rows),
            survey=self.survey and self.survey.take(rows),
            by=self.by and self.by.take(rows),
            onset=None if self.onset is None else self.onset[rows],
            entry=None if self.entry is None else self.entry[rows],
            competing=self.competing and self.competing.take(rows),
            outcomes=[each.take(rows) for each in self.outcomes],
            exposures=[each.take(rows) for each in self.exposures],
            frequency=self.frequency[rows],
            time=self.time[rows],
            each_time=self.each_time[rows],
            strata=self.strata and self.strata.take(rows),
            pairs=self.pairs and self.pairs.take(rows),
            covariates={
                name: each.take(rows) if isinstance(each, Categories) else each[rows]
                for name, each in self.covariates.items()
            },
        )

    def by_level(self) -> list["Records"]:
        """Each level of a many-level exposure, alone with the reference."""
        assert self.levels
        column = self._pair[1].column
        reference, *others = self.levels.names
        found = []
        for place, level in enumerate(others, start=1):
            pair = self.take((self.exposure == 0) | (self.exposure == place))
            one, other = (
                side_of(column, [Level(key_of(name), name, name if column.labels else None, 0)])
                for name in (level, reference)
            )
            found.append(replace(pair, exposures=[Variable(column, pair.exposure, (one, other))]))
        return found


def _coding(variable: Variable) -> Coding | None:
    """A condition is read back in a note of its own."""
    if variable.sides is None or variable.sides[0].spelt == variable.sides[0].brief:
        return None
    yes, no = variable.sides
    return Coding((yes.spelt, no.spelt), (yes.brief, no.brief))
