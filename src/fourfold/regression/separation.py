"""Levels in which everyone had the same outcome, and variables that give the outcome away."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fourfold.data.columns.naming import in_quotes
from fourfold.data.columns.records import Categories, Records
from fourfold.model.arrays import Floats, Mask
from fourfold.model.message import Message, msg
from fourfold.model.user_text import level_named
from fourfold.regression.design_matrix import DesignMatrix, Values
from fourfold.regression.families import Family
from fourfold.stats.arrays import sums_by
from fourfold.stats.newton import FitError, Maximum

_ALONG = 1e-4  # of a flat direction, less than which is rounding error
_FEWEST_FORETOLD = 5  # cases, and non-cases; fewer may be parted by chance
IF_DEFINED_FROM_IT = msg(
    "If the outcome is defined from it, or it follows from the outcome, leave it out of the model."
)


class EmptyLevels(NamedTuple):
    """In the limit their `entries` are predicted perfectly, and so add nothing to any other coefficient."""

    names: list[str]
    variables: set[str]
    entries: Mask


def empty_levels(family: Family, covariates: Mapping[str, Values], records: Records) -> EmptyLevels:
    """Those with no events; and for a model of odds, those with nothing else."""
    none = EmptyLevels([], set(), np.zeros(records.frequency.size, dtype=bool))
    if family.by_profile or family.is_linear:
        return none
    categories = {name: each for name, each in covariates.items() if isinstance(each, Categories)}
    if records.outcome.sum() < sum(len(each.names) - 1 for each in categories.values()):
        return none  # there are too many categories, which setting some aside would hide
    names: list[str] = []
    variables: set[str] = set()
    entries = none.entries.copy()
    found = -1
    while found < len(names):  # setting one level aside may empty another
        found = len(names)
        for column, each in categories.items():
            events = sums_by(each.codes, records.outcome * ~entries, len(each.names))
            people = sums_by(each.codes, records.frequency * ~entries, len(each.names))
            is_empty = (people > 0) & ((events == 0) | (family.by_odds & (events == people)))
            names += [level_named(column, each.names[level]) for level in np.flatnonzero(is_empty).tolist()]
            if is_empty.any():
                variables.add(column)
            entries |= is_empty[each.codes]
    return none if entries.all() else EmptyLevels(names, variables, entries)


def is_bounded(maximum: Maximum, contrast: Floats) -> bool:
    """Whether this combination of the coefficients has a finite estimate."""
    return bool(np.abs(contrast @ maximum.flat).max(initial=0) <= _ALONG * np.abs(contrast).max())


def check_numbers(design_matrix: DesignMatrix, maximum: Maximum, empty: EmptyLevels, tolerated: str | None) -> None:
    """Refuse a fit in which a number separates the outcomes. One that varies only in empty levels does no harm."""
    if not maximum.flat.size:
        return
    unit = np.eye(design_matrix.width)
    separating = [
        term.columns.start
        for name, term in design_matrix.terms.items()
        if name != tolerated
        and not isinstance(term.values, Categories)
        and not is_bounded(maximum, unit[term.columns.start])
        and np.ptp(term.values[~empty.entries])
    ]
    if separating:
        raise FitError("separated", max(separating, key=lambda column: abs(maximum.coefficients[column])))


def _foretold(values: Values, cases: Floats, others: Floats) -> tuple[float, float]:
    """The cases and non-cases whose value shows their outcome, or none if the two share more than one value."""
    if isinstance(values, Categories):
        cases = sums_by(values.codes, cases)
        others = sums_by(values.codes, others)
        is_shared = (cases > 0) & (others > 0)
        is_like_an_id = cases.sum() + others.sum() < _FEWEST_FORETOLD * is_shared.size
        if is_shared.sum() > 1 or is_like_an_id:
            return 0, 0
        return cases[~is_shared].sum(), others[~is_shared].sum()
    for ordered in (values, -values):
        lowest_case = np.min(ordered, where=cases > 0, initial=np.inf)
        highest_other = np.max(ordered, where=others > 0, initial=-np.inf)
        if lowest_case >= highest_other:
            return cases[ordered > highest_other].sum(), others[ordered < lowest_case].sum()
    return 0, 0


def giveaway(family: Family, records: Records) -> Message | None:
    """Names a covariate that alone parts the cases from the rest, as birth weight does for low birth weight."""
    if family.is_linear or family.timed:
        return None
    people = records.frequency.sum()
    others = np.maximum(records.frequency - records.outcome, 0)
    for name, values in records.covariates.items():
        foretold = _foretold(values, records.outcome, others)
        if min(foretold) >= _FEWEST_FORETOLD and sum(foretold) > people / 2:
            text = msg(
                "Separation: {column} alone tells whether the outcome occurred, for "
                "{told:,.0f} of {people:,.0f} people."
            )
            return text.given(column=in_quotes(name), told=sum(foretold), people=people)
    return None
