"""A regression's columns, and what to tell the user when they cannot be fitted."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fourfold.data.records import Categories, Records
from fourfold.errors import InputError
from fourfold.locales import say
from fourfold.model.message import Message, Text, joined, listed, msg, plural
from fourfold.model.remark import Remark
from fourfold.model.user_text import quoted
from fourfold.stats.arrays import Floats, sums_by
from fourfold.stats.regression import FitError

EVENTS_PER_TERM = 10
MOST_TERMS = 300
_MOST_VALUES = 200_000_000


@dataclass(frozen=True)
class Terms:
    """The intercept, then `levels` columns for the exposure, then the covariates."""

    design: Floats
    names: list[str]
    levels: int

    @property
    def count(self) -> int:
        return len(self.names) - 1

    def everyone_at(self, level: int) -> Floats:
        design = self.design.copy()
        design[:, 1 : self.levels + 1] = np.arange(1, self.levels + 1) == level
        return design

    def linear_in(self, scores: Floats) -> Floats:
        """The design with one column of scores in place of the exposure's."""
        dose = self.design[:, 1 : self.levels + 1] @ ((scores[1:] - scores[0]) / np.ptp(scores))
        return np.column_stack([self.design[:, 0], dose, self.design[:, self.levels + 1 :]])

    def refusal(self, error: FitError, offset: int = 0) -> InputError:
        column = min(error.column + offset, self.count)
        fault, advice = (
            msg("The model did not converge, so there is no estimate."),
            msg("Look for extreme values in {term}, or give fewer columns to `adjust`."),
        )
        if error.reason == "collinear":
            fault = msg(
                "{term} is collinear: it is constant, or follows from the exposure and the other columns, so their "
                "effects cannot be told apart."
            )
            advice = msg("Leave it out of `adjust`.")
        elif error.reason == "separated":
            fault = msg(
                "Separation: {term} predicts the outcome perfectly for some people, alone or with other columns, so "
                "the model has no finite estimate."
            )
            advice = (
                msg("Use `strata` instead.")
                if column <= self.levels
                else msg("Merge its rare values, or leave it out of `adjust`.")
            )
        term = quoted(self.names[column] or say(msg("the intercept")))
        return InputError(joined(fault.given(term=term), advice.given(term=term)), "adjust")


def read_terms(records: Records) -> Terms:
    exposure = records.origin.exposure
    names = [f"{exposure} = {name}" for name in records.levels.names[1:]] if records.levels else [exposure]
    size = len(names) + sum(
        len(each.names) - 1 if isinstance(each, Categories) else 1 for each in records.covariates.values()
    )
    if size > MOST_TERMS or size * records.people.size > _MOST_VALUES:
        raise InputError(
            msg(
                "The model would have {size:,} terms for {size2:,} kinds of row; the most is {most} terms and "
                "{most2:,} values. Give fewer columns to `adjust`, or use `strata`.",
                size=size,
                size2=records.people.size,
                most=MOST_TERMS,
                most2=_MOST_VALUES,
            )
        )
    levels = len(names)
    columns = [np.ones_like(records.people), *(records.exposure == level + 1 for level in range(levels))]
    for name, covariate in records.covariates.items():
        if isinstance(covariate, Categories) and len(covariate.names) > 1:
            columns += [covariate.places == place for place in range(1, len(covariate.names))]
            names += [name] * (len(covariate.names) - 1)
        else:
            # Centring and scaling change no result, and keep the fit well conditioned. A constant becomes zeros.
            values = np.zeros_like(records.people) if isinstance(covariate, Categories) else covariate - covariate[0]
            values = values / (np.abs(values).max() or 1.0)
            columns.append((values - values.mean()) / (values.std() or 1.0))
            names.append(name)
    return Terms(np.column_stack(columns).astype(np.float64), ["", *names], levels)


def _for_terms(events: float, terms: Terms) -> Message:
    return plural("{events:,.0f} for {count:,} term", "{events:,.0f} for {count:,} terms", terms.count, events=events)


def check_events(terms: Terms, events: float) -> None:
    if events < terms.count:
        raise InputError(
            msg(
                "There are too few events for the model: {events}, where {advised} events per term are advised. Give "
                "fewer columns to `adjust`.",
                events=_for_terms(events, terms),
                advised=EVENTS_PER_TERM,
            )
        )


def model_notes(records: Records, terms: Terms, events: float) -> Iterator[Remark]:
    if records.covariates:
        sizes = {name: len(each.names) for name, each in records.covariates.items() if isinstance(each, Categories)}
        linear = listed((name for name in records.covariates if name not in sizes), most=60)
        categories = (
            plural("{column} as {count:,} category", "{column} as {count:,} categories", size, column=name)
            for name, size in sizes.items()
        )
        taken = joined(linear and msg("{columns} as linear", columns=linear), *categories, by="; ")
        yield Remark(
            "covariates",
            msg("The model takes {columns}. Crude and adjusted estimates use the same rows.", columns=taken),
        )
    if events < EVENTS_PER_TERM * terms.count:
        text = msg(
            "There are too few events for a stable model: {events}, where {advised} per term are advised. The ratio "
            "may be exaggerated and its interval unreliable.",
            events=_for_terms(events, terms),
            advised=EVENTS_PER_TERM,
        )
        yield Remark("few_events_per_term", text)


class Fittable(NamedTuple):
    """The records that a model can learn from.

    A category in which everyone has the same outcome has no finite coefficient. In the limit its people are predicted
    perfectly, and add nothing to any other coefficient: so they are set aside, with that outcome as their prediction.
    `certain` has it for each of the original entries, and nan for those in `records`.
    """

    records: Records
    certain: Floats
    notes: list[Remark]


def fittable(records: Records, *, either_outcome: bool) -> Fittable:
    """Categories with no events are set aside. With `either_outcome`, as in logistic regression, full ones too."""
    certain, names, found = np.full(records.people.size, np.nan), list[Text](), True
    categories = {name: each for name, each in records.covariates.items() if isinstance(each, Categories)}
    if records.outcome.sum() < sum(len(each.names) - 1 for each in categories.values()):
        return Fittable(records, certain, [])  # too many categories, which setting some aside would hide
    while found:
        found = False
        for column, each in categories.items():
            free = np.isnan(certain)
            events, people = (
                sums_by(each.places, amounts * free, len(each.names)) for amounts in (records.outcome, records.people)
            )
            for place in np.flatnonzero(
                (people > 0) & ((events == 0) | (either_outcome & (events == people)))
            ).tolist():
                certain[free & (each.places == place)], found = events[place] > 0, True
                names.append(each.names[place] if column in each.names[place] else f"{column} = {each.names[place]}")
    free = np.isnan(certain)
    if free.all() or np.unique(records.exposure[free]).size < np.unique(records.exposure).size:
        return Fittable(records, certain * np.nan, [])
    text = plural(
        "Everyone with {categories} had the same outcome, so that {count:,} person adds nothing to the model's ratios.",
        "Everyone with {categories} had the same outcome, so those {count:,} people add nothing to the model's ratios.",
        records.people[~free].sum(),
        categories=listed(names, "or"),
    )
    kept = records.take(free)
    # A column that is constant only in what is left is not the user's mistake.
    varying = {
        name: each for name, each in kept.covariates.items() if _varies(each) or not _varies(records.covariates[name])
    }
    return Fittable(replace(kept, covariates=varying), certain, [Remark("level_without_events", text)])


def _varies(covariate: Floats | Categories) -> bool:
    return len(covariate.names) > 1 if isinstance(covariate, Categories) else bool(np.ptp(covariate))
