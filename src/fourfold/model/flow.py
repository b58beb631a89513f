"""Who was analysed: the way from a file's rows to a study's groups."""

from collections.abc import Sequence
from typing import NamedTuple

from fourfold.model.message import Text


class Loss(NamedTuple):
    """So many `rows`. Each of the `reasons` has its own count in it, and a row is under the first that holds."""

    rows: int = 0
    reasons: tuple[Text, ...] = ()


class FlowGroup(NamedTuple):
    name: Text
    size: int
    cases: int | None = None


class Flow(NamedTuple):
    """Rows are `excluded` by `where`, and then `dropped` for what they lack.

    If a row is not a person, it has the `people`, and the groups' sizes are of those. Several analyses that each
    drop their own rows are its `branches`.
    """

    used: int
    excluded: Loss
    dropped: Loss
    people: int | None = None
    groups: Sequence[FlowGroup] = ()
    branches: Sequence[tuple[Text, "Flow"]] = ()

    @property
    def eligible(self) -> int:
        return self.used + self.dropped.rows
