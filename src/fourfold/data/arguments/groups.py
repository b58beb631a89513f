"""The groups that studies take: a pair of counts, a pair for each stratum, or a bare risk or rate."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fourfold.data.arguments import checks
from fourfold.data.arguments.sequences import items_of
from fourfold.errors import InputError, NotGivenError
from fourfold.model.arrays import Floats
from fourfold.model.message import Option, Text, capitalised, joined, keyword_name, listed, msg, option, plural
from fourfold.model.user_text import quoted
from fourfold.model.values import Table

GroupLike = float | Sequence[float] | Sequence[Sequence[float]] | NDArray[Any]
CellsLike = Sequence[Sequence[float]] | Sequence[Sequence[Sequence[float]]] | NDArray[Any]


class Counts(NamedTuple):
    """One or more tables, as two groups as they were sampled: cases and controls in a case-control study."""

    x1: Floats
    n1: Floats
    x0: Floats
    n0: Floats

    def take(self, places: Any) -> "Counts":
        return Counts(*(each[places] for each in self))

    def at(self, place: int) -> tuple[float, float, float, float]:
        x1, n1, x0, n0 = (float(each[place]) for each in self)
        return x1, n1, x0, n0

    def summed(self) -> "Counts":
        return Counts(*(each.sum(keepdims=True) for each in self))

    def transposed(self) -> "Counts":
        """Grouped by the table's columns instead of its rows."""
        return Counts(self.x1, self.x1 + self.x0, self.n1 - self.x1, self.n1 + self.n0 - self.x1 - self.x0)


class Sampling:
    """How two groups were drawn, and the `keywords` that they are given by."""

    keywords: tuple[str, str] = ("exposed", "unexposed")
    timed = False  # their totals are person-time
    by_outcome = False  # they are cases and controls

    def as_sampled(self, by_exposure: Counts) -> Counts:
        return by_exposure.transposed() if self.by_outcome else by_exposure

    def table(self, x1: float, n1: float, x0: float, n0: float) -> Table:
        """Name the cells of two groups as they were sampled. A group known only by its risk has nan counts."""

        def whole(count: float) -> int | None:
            return int(count) if count == count else None

        if self.timed:
            t1, t0 = (float(time) if time == time else None for time in (n1, n0))
            return Table(whole(x1), None, whole(x0), None, t1, t0)
        if self.by_outcome:
            return Table(whole(x1), whole(x0), whole(n1 - x1), whole(n0 - x0))
        return Table(whole(x1), whole(n1 - x1), whole(x0), whole(n0 - x0))


@dataclass(frozen=True)
class Group:
    """Counts and totals, one of each per stratum. For a `known` risk or rate they are nan."""

    counts: Floats
    totals: Floats
    known: float | None = None
    stratified: bool = False


def counts_of(first: Group, second: Group) -> Counts:
    return Counts(first.counts, first.totals, second.counts, second.totals)


def read_group(name: str, given: object, *, timed: bool = False) -> Group:
    form = msg("(events, person-time)") if timed else msg("(count, total)")
    keyword = option(name)
    if given is None:
        needed = (
            msg("{option} is needed. Give its events and time.")
            if timed
            else msg("{option} is needed. Give its count and total.")
        )
        raise NotGivenError(needed.given(option=keyword))
    if isinstance(given, np.ndarray) and not given.ndim:
        given = given.item()
    if checks.is_number(given):
        return Group(np.array([np.nan]), np.array([np.nan]), known=_known(name, given, timed))
    items = items_of(given)
    if not items:
        raise InputError(
            msg(
                "{option} is {value}. Give a pair {form}, such as (12, 229), or one number.",
                option=keyword,
                value=quoted(given),
                form=form,
            )
        )
    stratified = items_of(items[0]) is not None
    pairs = []
    for place, pair in enumerate([items_of(item) for item in items] if stratified else [items], start=1):
        where = msg("stratum {place} of {option}", place=place, option=keyword) if stratified else keyword
        if pair is None or len(pair) != 2:
            fault = plural(
                "{subject} has {count:,} value. Give a pair {form}.",
                "{subject} has {count:,} values. Give a pair {form}.",
                1 if pair is None else len(pair),
            )
            raise InputError(fault.given(subject=_as_subject(where), form=form))
        pairs.append(_pair(name, pair[0], pair[1], where, timed))
    counts, totals = np.array(pairs, dtype=np.float64).T.copy()
    if not totals.any():
        fault = msg("{option} is an empty group, so there is nothing to compare.", option=keyword)
        raise InputError(joined(fault, msg("Give its person-time.") if timed else msg("Give its people.")))
    return Group(counts, totals, stratified=stratified)


def _as_subject(where: Text) -> Text:
    return where if isinstance(where, Option) else capitalised(where)


def _known(name: str, given: object, timed: bool) -> float:
    value = checks.number(name, given)
    if value >= 0 and timed:
        return value and checks.positive(name, value)
    if 0 <= value <= 1:
        return value
    if value < 0 and timed:
        fault = msg("{option} is {value:g}, but a rate cannot be negative.")
    elif value < 0:
        fault = msg("{option} is {value:g}, but a risk cannot be negative.")
    else:
        fault = msg(
            "{option} is {value:g}, but a number alone is a proportion from 0 to 1. For a count, give its total too."
        )
    raise InputError(joined(fault.given(option=option(name), value=value), checks.as_percentage(value)))


def _pair(name: str, first: object, second: object, where: Text, timed: bool) -> tuple[float, float]:
    count = checks.count(name, first, msg("The count in {group}", group=where))
    if timed:
        part = msg("The person-time in {group}", group=where)
        if count == 0 and checks.number(name, second, part) == 0:
            return 0, 0.0
        return count, checks.positive(name, second, part)
    total = checks.count(name, second, msg("The total in {group}", group=where))
    if count > total:
        raise InputError(
            msg(
                "{subject} is {count}/{total}: the count is more than the total. Give the count first, then the size "
                "of the whole group.",
                subject=_as_subject(where),
                count=count,
                total=total,
            )
        )
    return count, total


def single_group(name: str, given: object, *, timed: bool = False, known: bool = False) -> Group:
    """A group for a study that takes no strata and, unless `known`, no bare number."""
    group = read_group(name, given, timed=timed)
    if group.stratified:
        raise InputError(
            msg("{option} has several groups, but this study takes one. Give one count and total.", option=option(name))
        )
    if group.known is not None and not known:
        raise InputError(
            msg(
                "{option} is {known:g}, but this study needs counts. Give a count and its total.",
                option=option(name),
                known=group.known,
            )
        )
    return group


def read_groups(sampling: Sampling, first: object, second: object, cells: object = None) -> tuple[Group, Group]:
    """A study's two groups, given by name or as the cells of a table."""
    names = sampling.keywords
    if cells is not None:
        if first is not None or second is not None:
            raise InputError(msg("Give either `cells` or {groups}, not both.", groups=listed(map(option, names))))
        return _from_cells(sampling, cells)
    one = read_group(names[0], first, timed=sampling.timed)
    two = read_group(names[1], second, timed=sampling.timed)
    if one.stratified != two.stratified or one.counts.size != two.counts.size:
        fault = msg("{first} has {first_size} but {second} has {second_size}. Give both groups for every stratum.")
        raise InputError(
            fault.given(first=option(names[0]), first_size=_size(one), second=option(names[1]), second_size=_size(two))
        )
    return one, two


def single_table(sampling: Sampling, first: object, second: object, cells: object = None) -> Counts:
    """The counts of a study that takes no strata and no bare numbers."""
    for name, given in zip(sampling.keywords, (first, second), strict=True):
        if cells is None:
            single_group(name, given, timed=sampling.timed)
    groups = read_groups(sampling, first, second, cells)
    if groups[0].stratified:
        raise InputError(msg("`cells` has strata, but this study takes one table. Give four counts."), "cells")
    return counts_of(*groups)


def _size(group: Group) -> Text:
    return (
        plural("{count:,} stratum", "{count:,} strata", group.counts.size)
        if group.stratified
        else msg("a single group")
    )


def _from_cells(sampling: Sampling, cells: object) -> tuple[Group, Group]:
    if any(hasattr(cells, mark) for mark in ("columns", "dims", "keys")):
        raise InputError(
            msg(
                "`cells` is a labelled table. Cross-tabs usually put No before Yes, the reverse of the order that is "
                "needed, so it is not guessed. Pass the data itself to analyze(), or give the groups by name."
            )
        )
    array = np.array(cells, dtype=object)
    if array.shape[-2:] != (2, 2) or array.ndim > 3 or not array.size:
        raise InputError(
            msg("`cells` must be [[a, b], [c, d]]: rows exposed and unexposed, columns case and non-case.")
        )
    values = [
        checks.count("cells", cell, msg("Cell {letter} of {option}", letter="abcd"[place % 4]))
        for place, cell in enumerate(array.flat)
    ]
    a, b, c, d = np.array(values, dtype=np.float64).reshape(-1, 4).T.copy()
    counts = sampling.as_sampled(Counts(a, a + b, c, c + d))
    for name, totals in zip(sampling.keywords, (counts.n1, counts.n0), strict=True):
        if not totals.any():
            empty = (
                msg("The {group} column of `cells` is empty.")
                if sampling.by_outcome
                else msg("The {group} row of `cells` is empty.")
            )
            raise InputError(
                joined(empty.given(group=keyword_name(name)), msg("Each group needs at least one person."))
            )
    stratified = array.ndim == 3
    return Group(counts.x1, counts.n1, None, stratified), Group(counts.x0, counts.n0, None, stratified)
