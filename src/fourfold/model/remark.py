"""A note as a study makes it, before it is worded."""

from dataclasses import dataclass

from fourfold.model.message import Text


@dataclass(frozen=True)
class Remark:
    """`in_tables` is false if it is about something that a table of several comparisons does not show."""

    code: str
    text: Text
    in_tables: bool = True
