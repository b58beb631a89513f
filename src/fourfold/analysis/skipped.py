"""The note on the columns that "all" left out."""

from collections.abc import Mapping

from fourfold.model.message import Text, bracketed, joined, listed, msg
from fourfold.model.remark import Remark


def skipped_notes(reasons: Mapping[str, Text]) -> list[Remark]:
    """`reasons` go by the columns' names."""
    by_reason: dict[Text, list[str]] = {}
    for name, reason in reasons.items():
        by_reason.setdefault(reason, []).append(name)
    columns = joined(*(bracketed(listed(names, most=60), reason) for reason, names in by_reason.items()), by="; ")
    return [Remark("columns_skipped", msg("Skipped: {columns}.", columns=columns))] if reasons else []
