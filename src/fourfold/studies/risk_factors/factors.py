"""The factors of a table, each with its reference level or its increment."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fourfold.analysis.answers import as_answers
from fourfold.data.columns import coding
from fourfold.data.columns.coding import Level
from fourfold.data.columns.naming import plain_answer
from fourfold.data.columns.records import Categories, Records
from fourfold.data.columns.request import Request
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.names import names_sex
from fourfold.data.parsing.numerals import readings
from fourfold.data.parsing.selection import Selection, find_column
from fourfold.data.parsing.vocabulary import key_of
from fourfold.errors import InputError
from fourfold.model.arrays import Floats
from fourfold.model.message import Worded, capitalised, glued, msg, option
from fourfold.model.user_text import quoted
from fourfold.regression.design_matrix import varies
from fourfold.stats.arrays import sums_by


class Factor(NamedTuple):
    """`name` is its key among the records' covariates. A number's ratio is `per` so much; a category has `levels`."""

    name: str
    title: str
    levels: Sequence[str] = ()
    is_plain: bool = True  # it has one ratio, which goes by the factor's own name
    is_yes_no: bool = False
    per: float = 1.0
    per_sd: bool = False

    @property
    def test(self) -> str:
        """The key of the test of the whole factor, in each of its parts."""
        return "association" if self.is_plain else "overall"

    def labels(self) -> dict[str, str | None]:
        """Each of its parts' labels, with the level that it is of."""
        if not self.levels:
            return {self.name: None}
        return {self.name if self.is_plain else glued(self.name, level, by=": "): level for level in self.levels[1:]}


def mean_and_sd(values: Floats, people: Floats) -> tuple[float, float]:
    mean = people @ values / people.sum()
    return float(mean), float(np.sqrt(people @ (values - mean) ** 2 / max(people.sum() - 1, 1)))


def _by_factor(
    entries: Sequence[object], keyword: str, columns: Sequence[Column], factors: Sequence[Selection]
) -> Iterator[tuple[str, str]]:
    for entry in map(str, entries):
        name, sign, value = entry.partition("=")
        named = [
            each.label
            for each in factors
            if sign and not each.operator and each.column == find_column(columns, name, keyword)
        ]
        if not named:
            fault = msg("{option} has {entry}. Name a column that is among the `factors`, then = and the value.")
            raise InputError(fault.given(option=option(keyword), entry=quoted(entry)), keyword)
        yield named[0], value.strip()


def _with_reference(selection: Selection, values: Floats | Categories, people: Floats, given: str) -> Categories:
    name = selection.label
    if not isinstance(values, Categories):
        fault = msg("{column} is a number, and has no reference level. If it holds codes, add {categorical}.")
        raise InputError(fault.given(column=quoted(name), categorical=option("categorical", [name])), "reference")
    sizes = sums_by(values.codes, people)
    levels = [Level(key_of(each), each, None, int(size)) for each, size in zip(values.names, sizes, strict=True)]
    found = coding.find_level(levels, given) or coding.find_level(
        levels, selection.column.labels.get(key_of(given), given)
    )
    if found is None:
        raise coding.no_such_value("reference", name, given, levels)
    return replace(values.first(levels.index(found)), yes_no=values.yes_no and found is levels[0])


def _number(name: str, title: str, values: Floats | Categories, people: Floats, given: str) -> Factor:
    if isinstance(values, Categories):
        raise InputError(
            msg("`increment` is for numbers, but {column} is categories. Leave it out.", column=quoted(name)),
            "increment",
        )
    per_sd = given.lower() == "sd"
    per = mean_and_sd(values, people)[1] if per_sd else readings(given).either
    if per is None or not 0 < abs(per) < math.inf:
        fault = msg("`increment` is {value} for {column}. Give a number other than 0, or sd.")
        raise InputError(fault.given(value=quoted(given), column=quoted(name)), "increment")
    return Factor(name, title, per=per, per_sd=per_sd)


def _in_one_case(factors: list[Factor]) -> list[Factor]:
    """Our own no and yes take capitals if the user's levels have them."""
    own = [level for each in factors for level in each.levels if level[:1].isalpha() and not isinstance(level, Worded)]
    if not own or not all(level[0].isupper() for level in own):
        return factors

    def matched(level: str) -> str:
        return Worded(level, capitalised(level.words), is_label=True) if isinstance(level, Worded) else level

    return [each._replace(levels=list(map(matched, each.levels))) if each.is_yes_no else each for each in factors]


def read_factors(
    records: Records,
    request: Request,
    columns: Sequence[Column],
    references: Sequence[object],
    increments: Sequence[object],
) -> tuple[Records, list[Factor]]:
    """The records come back with each reference level first."""
    chosen = [each for each in request.adjust if each.option == "factors"]
    reference = dict(_by_factor(references, "reference", columns, chosen))
    increment = dict(_by_factor(increments, "increment", columns, chosen))
    covariates = dict(records.covariates)
    found = []
    for selection in chosen:
        name, title = selection.label, selection.title
        if name in reference:
            covariates[name] = _with_reference(selection, covariates[name], records.frequency, reference[name])
        values = covariates[name]
        if not varies(values):
            raise InputError(
                msg(
                    "{column} is the same in every row used. Leave it out of `factors`; or, if its blanks mean no, "
                    "name it in `blank_as_no`.",
                    column=quoted(name),
                ),
                "factors",
            )
        if isinstance(values, Categories) and name not in increment:
            # Two numbers, such as 1 and 2, are a number with one step.
            is_step = (
                len(values.names) == 2
                and values.scores is not None
                and name not in reference
                and selection.column.place not in request.bands
                and not selection.column.order
            )
            # Codes of 0 and 1 may be labelled as something else, such as two operations.
            is_yes_no = values.yes_no and bool(plain_answer(values.names[-1])) and not names_sex(selection.column.title)
            levels = as_answers(selection.column, values.names) if is_yes_no else values.names
            found.append(Factor(name, title, levels, values.yes_no or is_step, is_yes_no))
        else:
            found.append(_number(name, title, values, records.frequency, increment.get(name, "1")))
    return replace(records, covariates=covariates), _in_one_case(found)
