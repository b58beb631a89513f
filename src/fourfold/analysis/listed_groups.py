"""What a report says of groups that it lists side by side, and does not compare."""

import math
from collections.abc import Callable, Iterable

from fourfold.model.message import Text, msg, plural

MOST_GROUPS_SHOWN = 60


def groups_not_shown(groups: int) -> Text:
    if groups <= MOST_GROUPS_SHOWN:
        return ""
    return plural(
        "{count:,} more group is not shown; the JSON and CSV forms have them all.",
        "{count:,} more groups are not shown; the JSON and CSV forms have them all.",
        groups - MOST_GROUPS_SHOWN,
    )


def range_of_groups(measure: Text, groups: Iterable[tuple[Text, float]], show: Callable[[float], str]) -> Text:
    """The lowest and the highest of these named values, if they differ."""
    known = [(name, value) for name, value in groups if not math.isnan(value)]
    if len({value for _, value in known}) < 2:
        return ""
    ends = min(known, key=lambda group: group[1]), max(known, key=lambda group: group[1])
    least, most = (msg("{estimate} for {level}", estimate=show(value), level=name) for name, value in ends)
    return msg("In this sample, the {measure} runs from {least} to {most}.", measure=measure, least=least, most=most)
