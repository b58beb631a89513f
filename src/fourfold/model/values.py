"""The values that users get back."""

from dataclasses import dataclass
from typing import Generic, TypeVar

Value = TypeVar("Value")


@dataclass(frozen=True)
class Estimate(Generic[Value]):
    """A measure with its confidence limits: floats for one table, arrays for many, never rounded.

    `through_infinity` is true for a quotient, such as the NNT, whose denominator's interval spans zero. The
    interval then runs from `lower` up to infinity, and on from minus infinity up to `upper`.
    """

    value: Value
    lower: Value
    upper: Value
    level: float
    method: str
    through_infinity: bool = False


@dataclass(frozen=True)
class Test(Generic[Value]):
    """A test, two-sided unless it is against a margin.

    An exact test's `statistic` is nan; `df` is None for exact and z tests.
    """

    __test__ = False  # keeps pytest from collecting this class in users' test modules

    statistic: Value
    df: float | None
    p: Value
    method: str


@dataclass(frozen=True)
class Table:
    """The counts behind a result, by name. What a study does not have is None."""

    exposed_cases: int | None = None
    exposed_noncases: int | None = None
    unexposed_cases: int | None = None
    unexposed_noncases: int | None = None
    exposed_time: float | None = None
    unexposed_time: float | None = None


@dataclass(frozen=True)
class Note:
    """Something done to the data, or assumed of it. `code` is stable; the wording of `text` may change.

    A `caution` says that the analysis may not fit the data. Reports open with those.
    """

    code: str
    text: str
    caution: bool = False

    def __str__(self) -> str:
        return self.text
