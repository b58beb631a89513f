"""A hand calculation, as values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fourfold.model.message import Text


@dataclass(frozen=True)
class Step:
    """`formula` is a Python expression in the `values`' names. `result` comes from the engine, not from the formula."""

    what: Text
    symbol: str
    formula: str
    values: Mapping[str, float]
    result: float


@dataclass
class Section:
    """`meaning` explains the symbols. `rows` are a table of intermediate numbers, under `header`."""

    title: Text
    meaning: Text = ""
    givens: Mapping[str, float] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)
    header: Sequence[Text] = ()
    rows: Sequence[tuple[Text, Sequence[float]]] = ()
    of: Text = ""  # the part of the findings that it works out
    has_wald_limits: bool = False
