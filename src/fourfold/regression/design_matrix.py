"""A regression's columns. A category of many levels stays a column of codes, and is never spread into dummies."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fourfold.data.columns.records import Categories, Records
from fourfold.errors import InputError
from fourfold.model.arrays import Floats, Indices
from fourfold.model.message import msg

EXPOSURE = ""  # its name among a model's variables
MOST_TERMS = 300
_MOST_VALUES = 100_000_000
_MOST_DUMMIES = 2  # with more, a pass over the codes is quicker than a column for each
_BLOCK = 1 << 18  # values, so that a block of rows stays in the processor's cache

Values = Floats | Categories


class Term(NamedTuple):
    """A variable's `columns` in the matrix. A number's one column is centred, and counts in `unit`s of it."""

    title: str
    values: Values
    columns: slice
    unit: float = 1.0

    @property
    def width(self) -> int:
        return int(self.columns.stop - self.columns.start)

    @property
    def column_names(self) -> list[str]:
        if not isinstance(self.values, Categories) or self.values.yes_no or len(self.values.names) == 1:
            return [self.title] * self.width
        return [f"{self.title} = {level}" for level in self.values.names[1:]]


@dataclass(frozen=True)
class DesignMatrix:
    """Any intercept, then each term's columns. The first level of a category is its reference, and has no column.

    `numbers` holds the `number_columns`. The other columns are those of the `coded` categories.
    """

    terms: Mapping[str, Term]
    has_intercept: bool
    numbers: Floats
    number_columns: Indices
    coded: tuple[tuple[Indices, slice], ...]

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def width(self) -> int:
        return self.has_intercept + sum(term.width for term in self.terms.values())

    @property
    def column_names(self) -> list[str]:
        return [""] * self.has_intercept + [name for term in self.terms.values() for name in term.column_names]

    def __matmul__(self, coefficients: Floats) -> Floats:
        linear: Floats = self.numbers @ coefficients[self.number_columns]
        for codes, columns in self.coded:
            linear += np.append(0, coefficients[columns]).take(codes)
        return linear

    def column_sums(self, weights: Floats) -> Floats:
        """X'w."""
        sums = np.empty(self.width)
        sums[self.number_columns] = weights @ self.numbers
        for codes, columns in self.coded:
            sums[columns] = _by_level(codes, weights, columns)
        return sums

    def cross_product(self, weights: Floats) -> Floats:
        """X'WX."""
        total = np.zeros((self.width, self.width))
        for rows, block in self.blocks():
            block._add_cross_product(weights[rows], total)
        return total

    def _add_cross_product(self, weights: Floats, total: Floats) -> None:
        dense = self.number_columns
        weighted = self.numbers.T * weights
        total[np.ix_(dense, dense)] += weighted @ self.numbers
        for place, (codes, columns) in enumerate(self.coded):
            total[columns, columns] += np.diag(_by_level(codes, weights, columns))
            if dense.size:
                crossed = np.array([_by_level(codes, each, columns) for each in weighted])
                total[dense, columns] += crossed
                total[columns, dense] += crossed.T
            for other_codes, others in self.coded[:place]:
                shape = (columns.stop - columns.start + 1, others.stop - others.start + 1)
                table = np.bincount(codes * shape[1] + other_codes, weights, shape[0] * shape[1]).reshape(shape)
                total[columns, others] += table[1:, 1:]
                total[others, columns] += table[1:, 1:].T

    def quadratic_forms(self, matrix: Floats) -> Floats:
        """x'Ax, for each row x."""
        dense = (block.dense() for _, block in self.blocks())
        return np.concatenate([np.sum(each @ matrix * each, axis=1) for each in dense])

    def blocks(self) -> Iterator[tuple[slice, "DesignMatrix"]]:
        step = max(_BLOCK // max(self.number_columns.size, 8), 256)
        for start in range(0, len(self), step):
            rows = slice(start, start + step)
            yield rows, self.take(rows)

    def take(self, rows: Indices | slice) -> "DesignMatrix":
        coded = tuple((codes[rows], columns) for codes, columns in self.coded)
        return replace(self, numbers=self.numbers[rows], coded=coded)

    def columns(self) -> Iterator[tuple[int, Floats]]:
        """One at a time, with its place."""
        yield from zip(self.number_columns.tolist(), self.numbers.T, strict=True)
        for codes, columns in self.coded:
            for level, place in enumerate(range(columns.start, columns.stop), start=1):
                yield place, (codes == level).astype(np.float64)

    def dense(self) -> Floats:
        values = np.empty((len(self), self.width), order="F")
        for place, column in self.columns():
            values[:, place] = column
        return values

    def number(self, name: str) -> Floats:
        """The column of a term that is a number."""
        return self.numbers[:, np.searchsorted(self.number_columns, self.terms[name].columns.start)]

    def with_terms(self, variables: Mapping[str, Values], titles: Mapping[str, str] | None = None) -> "DesignMatrix":
        """With these after its own."""
        widths = {name: _width(values) for name, values in variables.items()}
        _check_size(self.width - self.has_intercept + sum(widths.values()), len(self))
        added = sum(width for width in widths.values() if width <= _MOST_DUMMIES)
        numbers = np.empty((len(self), self.number_columns.size + added), order="F")
        numbers[:, : self.number_columns.size] = self.numbers
        terms = dict(self.terms)
        dense = self.number_columns.tolist()
        coded = list(self.coded)
        start = self.width
        for name, values in variables.items():
            columns = slice(start, start + widths[name])
            unit = 1.0
            if not isinstance(values, Categories):
                unit = _standardise(values, numbers[:, len(dense)])
                dense.append(start)
            elif widths[name] <= _MOST_DUMMIES:
                for level, place in enumerate(range(columns.start, columns.stop), start=1):
                    numbers[:, len(dense)] = values.codes == level
                    dense.append(place)
            else:
                coded.append((values.codes, columns))
            terms[name] = Term((titles or {}).get(name, name), values, columns, unit)
            start = columns.stop
        return DesignMatrix(terms, self.has_intercept, numbers, np.array(dense, dtype=np.intp), tuple(coded))


def _by_level(codes: Indices, weights: Floats, columns: slice) -> Floats:
    return np.bincount(codes, weights, columns.stop - columns.start + 1)[1:].astype(np.float64, copy=False)


def _width(values: Values) -> int:
    """A category of one level gets a column of zeros, so that it is refused by name."""
    return max(len(values.names) - 1, 1) if isinstance(values, Categories) else 1


def _standardise(values: Floats, column: Floats) -> float:
    """Fill in the column, and give its unit. That changes no result, and keeps the fit well conditioned."""
    np.subtract(values, values[0], out=column)
    reach = max(column.max(), -column.min()) or 1.0
    column /= reach
    column -= column.mean()
    spread = np.sqrt(column @ column / column.size) or 1.0
    column /= spread
    return float(reach * spread)


def _check_size(terms: int, rows: int) -> None:
    if terms > MOST_TERMS or terms * rows > _MOST_VALUES:
        raise InputError(
            msg(
                "The model would have {terms:,} terms for {rows:,} kinds of row; the most is {most} terms, and "
                "{values:,} terms times rows. Give fewer columns, or cut the numbers into `bands`.",
                terms=terms,
                rows=rows,
                most=MOST_TERMS,
                values=_MOST_VALUES,
            )
        )


def variables_of(records: Records) -> dict[str, Values]:
    """The exposure, if there is one, and then the covariates."""
    if not records.exposures:
        return dict(records.covariates)
    exposure = records.levels or Categories(records.exposure.astype(np.intp), ["", ""], yes_no=True)
    return {EXPOSURE: exposure, **records.covariates}


def build_design_matrix(variables: Mapping[str, Values], records: Records, *, has_intercept: bool) -> DesignMatrix:
    intercept = np.ones((records.frequency.size, int(has_intercept)))
    bare = DesignMatrix({}, has_intercept, intercept, np.arange(int(has_intercept)), ())
    return bare.with_terms(variables, {EXPOSURE: records.origin.exposure})


def varies(values: Values) -> bool:
    return len(values.names) > 1 if isinstance(values, Categories) else bool(np.ptp(values))
