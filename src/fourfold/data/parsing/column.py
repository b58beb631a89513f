"""A column as its file declares it, which is what a name in a condition refers to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from fourfold.data.parsing.expression import Expression
from fourfold.data.parsing.vocabulary import key_of
from fourfold.model.message import Text, bracketed

_LONGEST_TITLE = 45


@dataclass(frozen=True)
class Column:
    """`name` is unique; `header` is as written, which may not be. `labels` go by the key of their code.

    `label` is what the file says that the column is. It is `categorical` or `percent` if the file declares that. One
    that the user computes has an `expression`.
    """

    place: int
    name: str
    header: str
    labels: Mapping[str, str] = field(default_factory=dict, compare=False)
    order: Sequence[Any] = field(default=(), compare=False)
    label: str = field(default="", compare=False)
    categorical: bool = field(default=False, compare=False)
    percent: bool = field(default=False, compare=False)
    order_is_rank: bool = field(default=True, compare=False)  # and not only how to list the values
    own_label: str = field(default="", compare=False)  # the user's
    first_is_reference: bool = field(default=False, compare=False)
    expression: Expression | None = field(default=None, compare=False)

    @cached_property
    def ranks(self) -> dict[str, int]:
        """The place of each value's key in the declared order."""
        return {key_of(value): place for place, value in enumerate(self.order)}

    @property
    def title(self) -> str:
        """What a report calls it. A file's label can be a whole question, which is too long for that."""
        return self.own_label or (self.label if 0 < len(self.label) <= _LONGEST_TITLE else self.name)

    @property
    def title_and_name(self) -> Text:
        """For a note that says how it was made, such as "BMI (computed)"."""
        return bracketed(self.title, None if self.title == self.name else self.name)
