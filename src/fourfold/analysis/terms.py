"""A regression's columns, and what to tell the user when they cannot be fitted."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fourfold.data.columns.records import Categories, Records
from fourfold.errors import InputError
from fourfold.locales import say
from fourfold.model.arrays import Floats
from fourfold.model.message import Message, Text, joined, listed, msg, plural
from fourfold.model.remark import Remark
from fourfold.model.user_text import level_named, quoted
from fourfold.stats.arrays import sums_by
from fourfold.stats.newton import FitError

EVENTS_PER_TERM = 10
MOST_TERMS = 300
_MOST_VALUES = 100_000_000
EXPOSURE = ""  # its name among a model's variables


@dataclass(frozen=True)
class Terms:
    """The intercept, then each variable's `spans` of columns. A number's column is in `units` of its own."""

    design: Floats
    names: list[str]
    spans: Mapping[str, slice]
    units: Mapping[str, float]

    @property
    def count(self) -> int:
        return len(self.names) - 1

    @property
    def levels(self) -> int:
        """Of the exposure, besides the reference."""
        return self.spans[EXPOSURE].stop - 1 if EXPOSURE in self.spans else 0

    def linear_in(self, scores: Floats, variable: str = EXPOSURE) -> "Terms":
        """With one column of scores, after the intercept, in place of a category's."""
        span, design = self.spans[variable], self.design
        dose = design[:, span] @ ((scores[1:] - scores[0]) / np.ptp(scores))
        names = ["", self.names[span.start], *self.names[1 : span.start], *self.names[span.stop :]]
        return Terms(
            np.column_stack([design[:, 0], dose, design[:, 1 : span.start], design[:, span.stop :]]), names, {}, {}
        )

    def beside(self, name: str, columns: Floats) -> "Terms":
        """With further columns at the end, whose span has this name."""
        span = slice(len(self.names), len(self.names) + columns.shape[1])
        return Terms(
            np.column_stack([self.design, columns]),
            [*self.names, *[name] * columns.shape[1]],
            {**self.spans, name: span},
            self.units,
        )

    def refusal(self, error: FitError) -> InputError:
        column = min(error.column, self.count)
        fault = msg("The model did not converge, so there is no estimate.")
        advice = msg("Look for extreme values in {term}, or give fewer columns to `adjust`.")
        if error.reason == "collinear":
            fault = msg(
                "{term} is collinear: it is constant, or follows from the exposure and the other columns, so their "
                "effects cannot be told apart."
            )
            advice = msg("Leave it out of the model.")
        elif error.reason == "unvarying":
            fault = msg("Every cluster gives the very same result, so they give no measure of chance, and no limits.")
            advice = msg("Check that the rows were not copied, and that `cluster` is the right column.")
        elif error.reason == "separated":
            fault = msg(
                "Separation: {term} predicts the outcome perfectly for some people, alone or with other columns, so "
                "the model has no finite estimate."
            )
            advice = (
                msg("Analyse it without a model, with `strata` if need be.")
                if column <= self.levels
                else msg("Merge its rare values, or leave it out of the model.")
            )
        term = quoted(self.names[column] or say(msg("the intercept")))
        return InputError(joined(fault.given(term=term), advice.given(term=term)), "adjust")


def read_terms(records: Records) -> Terms:
    """The exposure, if there is one, and then the covariates."""
    variables, titles = dict(records.covariates), {}
    if records.exposures:
        two = Categories(records.exposure.astype(np.intp), ["", ""], yes_no=True)
        variables, titles = {EXPOSURE: records.levels or two, **variables}, {EXPOSURE: records.origin.exposure}
    widths = [max(len(each.names) - 1, 1) if isinstance(each, Categories) else 1 for each in variables.values()]
    if sum(widths) > MOST_TERMS or sum(widths) * records.frequency.size > _MOST_VALUES:
        raise InputError(
            msg(
                "The model would have {terms:,} terms for {rows:,} kinds of row; the most is {most} terms, and "
                "{values:,} terms times rows. Give fewer columns, or cut the numbers into `bands`.",
                terms=sum(widths),
                rows=records.frequency.size,
                most=MOST_TERMS,
                values=_MOST_VALUES,
            )
        )
    design = np.zeros((records.frequency.size, 1 + sum(widths)), order="F")
    design[:, 0] = 1
    names, spans, units = [""], {}, {}
    for (name, values), width in zip(variables.items(), widths, strict=True):
        span = spans[name] = slice(len(names), len(names) + width)
        title = titles.get(name, name)
        if isinstance(values, Categories):
            design[:, span] = values.codes[:, None] == np.arange(1, width + 1)
            names += (
                [title] if values.yes_no or not values.names[1:] else [f"{title} = {each}" for each in values.names[1:]]
            )
        else:
            # Centring and scaling change no result, and keep the fit well conditioned. A constant becomes zeros.
            reach = np.abs(values - values[0]).max() or 1.0
            scaled = (values - values[0]) / reach
            spread = scaled.std() or 1.0
            design[:, span.start], units[name] = (scaled - scaled.mean()) / spread, float(reach * spread)
            names.append(title)
    return Terms(design, names, spans, units)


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
    certain, names, found = np.full(records.frequency.size, np.nan), list[Text](), True
    categories = {name: each for name, each in records.covariates.items() if isinstance(each, Categories)}
    if records.outcome.sum() < sum(len(each.names) - 1 for each in categories.values()):
        return Fittable(records, certain, [])  # too many categories, which setting some aside would hide
    while found:
        found = False
        for column, each in categories.items():
            free = np.isnan(certain)
            events, people = (
                sums_by(each.codes, amounts * free, len(each.names)) for amounts in (records.outcome, records.frequency)
            )
            for place in np.flatnonzero(
                (people > 0) & ((events == 0) | (either_outcome & (events == people)))
            ).tolist():
                certain[free & (each.codes == place)], found = events[place] > 0, True
                names.append(level_named(column, each.names[place]))
    free = np.isnan(certain)
    loses_exposure = (np.unique(each.values[free]).size < np.unique(each.values).size for each in records.exposures)
    if free.all() or not free.any() or any(loses_exposure):
        return Fittable(records, certain * np.nan, [])
    text = plural(
        "Everyone with {categories} had the same outcome, so that {count:,} person adds nothing to the model's ratios.",
        "Everyone with {categories} had the same outcome, so those {count:,} people add nothing to the model's ratios.",
        records.frequency[~free].sum(),
        categories=listed(names, "or"),
    )
    kept = records.take(free)
    # A column that is constant only in what is left is not the user's mistake.
    varying = {
        name: each for name, each in kept.covariates.items() if varies(each) or not varies(records.covariates[name])
    }
    return Fittable(replace(kept, covariates=varying), certain, [Remark("level_without_events", text)])


def varies(covariate: Floats | Categories) -> bool:
    return len(covariate.names) > 1 if isinstance(covariate, Categories) else bool(np.ptp(covariate))
