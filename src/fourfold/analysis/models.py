"""The kinds of regression, each fitted to a file's records in the same way."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fourfold.analysis.terms import Fittable, Terms, fittable
from fourfold.data.columns.records import Records
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.arrays import Floats
from fourfold.model.message import Message, Text, joined, later, msg, plural
from fourfold.model.remark import Remark, caution
from fourfold.stats import regression
from fourfold.stats.newton import FitError
from fourfold.stats.regression import Fit

FEW_CLUSTERS, FEW_IN_A_GROUP = 30, 10


class Family(NamedTuple):
    """`ratio` is the key of its ratio, and `higher` and `lower` take the `factors` that go with more and with less."""

    ratio: str
    regress: Callable[[Floats, Records], Fit]
    higher: Message
    lower: Message
    timed: bool = False
    by_risk: bool = False  # its ratio is of risks, and so an adjusted one is not the population's
    either_outcome: bool = False  # it cannot fit a category in which everyone is a case
    sets_aside: bool = True  # a category with no events

    def usable(self, records: Records) -> Fittable:
        if not self.sets_aside:
            return Fittable(records, np.full(records.frequency.size, np.nan), [])
        return fittable(records, either_outcome=self.either_outcome)

    def events(self, records: Records) -> float:
        """Those that limit how many terms can be fitted."""
        cases = float(records.outcome.sum())
        return cases if self.timed else min(cases, float(records.frequency.sum()) - cases)

    def fit(self, records: Records, terms: Terms) -> Fit:
        try:
            return self.regress(terms.design, records).by_design(records.survey)
        except FitError as error:
            raise terms.refusal(error) from None


def without_intercept(design: Floats, records: Records, regress: Callable[[Floats], Fit]) -> Fit:
    """Fit a model that takes a row for each person and has no intercept, as if it were like the others."""
    try:
        fit = regress(records.each_person(design[:, 1:]))
    except FitError as error:
        raise FitError(error.reason, error.column + 1, error.sign) from None
    starts = (np.cumsum(records.frequency) - records.frequency).astype(np.intp)
    return replace(fit, influence=lambda: np.add.reduceat(fit.influence(), starts)).with_intercept()


def _by_people(regress: Callable[[Floats, Floats, Floats], Fit]) -> Callable[[Floats, Records], Fit]:
    return lambda design, records: regress(
        design, records.outcome * records.weights, records.frequency * records.weights
    )


ODDS = Family(
    "odds_ratio",
    _by_people(regression.logistic),
    msg("The odds are higher with {factors}."),
    msg("The odds are lower with {factors}."),
    either_outcome=True,
)
RISKS = Family(
    "risk_ratio",
    _by_people(regression.robust_poisson),
    msg("The risk is higher with {factors}."),
    msg("The risk is lower with {factors}."),
    by_risk=True,
)
PREVALENCES = RISKS._replace(
    ratio="prevalence_ratio",
    higher=msg("The prevalence is higher with {factors}."),
    lower=msg("The prevalence is lower with {factors}."),
)
RATES = Family(
    "rate_ratio",
    lambda design, records: regression.poisson(
        design, records.outcome * records.weights, records.time * records.weights
    ),
    msg("The rate is higher with {factors}."),
    msg("The rate is lower with {factors}."),
    timed=True,
)


def sample_notes(records: Records, fit: Fit, plain: Callable[[Records], Fit] | None = None) -> Iterator[Remark]:
    """`plain` fits the same model to records with no design, for the design effect of its first term."""
    effect: Text = ""
    if plain and records.survey:
        with suppress(InputError):
            ratio = fit.covariance[1, 1] / plain(replace(records, survey=None)).covariance[1, 1]
            effect = msg("The design effect on the ratio is {effect}.", effect=later(numbers.significant, ratio, 2))
    return design_notes(records, records.exposure if records.exposures else None, effect)


def design_notes(records: Records, groups: NDArray[Any] | None, effect: Text = "") -> Iterator[Remark]:
    """`groups` has each entry's group, if the rows are set against each other."""
    if (sample := records.survey) is None:
        return
    text = msg(
        "The limits are robust, with each row as its own cluster and {df:,.0f} degrees of freedom.", df=sample.df
    )
    if sample.clusters is not None:
        text = msg(
            "The limits allow for {clusters:,.0f} clusters, with {df:,.0f} degrees of freedom.",
            clusters=sample.drawn.sum(),
            df=sample.df,
        )
    weighted = msg("Shares and estimates are weighted; the counts are of the rows.") if np.ptp(sample.weights) else ""
    yield Remark("sample_design", joined(text, effect, weighted))
    if sample.clusters is not None:
        levels = np.zeros(sample.clusters.size) if groups is None else groups
        used = np.unique(sample.clusters).size
        fewest = min(np.unique(sample.clusters[levels == each]).size for each in np.unique(levels))
        if used < FEW_CLUSTERS or fewest < FEW_IN_A_GROUP:
            seen = plural(
                "The rows used are in only {count:,} cluster.", "The rows used are in only {count:,} clusters.", used
            )
            if fewest < FEW_IN_A_GROUP and fewest < used:
                seen = plural(
                    "One group is in only {count:,} cluster.", "One group is in only {count:,} clusters.", fewest
                )
            yield caution(
                "few_clusters",
                seen,
                msg("With so few, the limits tend to be too narrow."),
                msg("Take a borderline result as unsettled."),
            )
