"""What a report needs to know about a method."""

from dataclasses import dataclass
from typing import Any

from fourfold.model.message import Text, msg
from fourfold.model.values import Test


@dataclass(frozen=True)
class Method:
    """`name` is what users type and results carry, `label` is for prose, and `source` keys the bibliography.

    Variants of one method are named together, as their `family` and then each `variant`.
    """

    name: str
    label: Text
    source: str | None = None
    family: Text | None = None
    variant: Text | None = None
    is_small_sample: bool = False  # it stands in for a large-sample method


NO_INTERVAL = Method("none", msg("no interval"))

Tested = tuple[Test[Any], Method]
