"""How a pooled or modelled result differs from the crude one."""

import math
from collections.abc import Iterator

from fourfold.locales import numbers
from fourfold.model.message import joined, later, msg
from fourfold.model.remark import Remark
from fourfold.report.findings import Findings

NOTABLE_CHANGE = 0.1
_CLEAR_OF_ONE = math.log(1.01)
_NOT_COLLAPSIBLE = ("odds_ratio", "hazard_ratio")


def adjustment_notes(findings: Findings, key: str, *, assigned: bool | None) -> Iterator[Remark]:
    """`assigned` says whether the groups were made by chance, or is None if the design does not tell.

    A table of several comparisons has the crude ratio beside each, and so needs none of these.
    """
    assert findings.crude
    crude = findings.crude.estimates[key].value
    adjusted = findings.estimates[key].value
    if not (0 < crude < math.inf and 0 < adjusted < math.inf) or abs(adjusted / crude - 1) <= NOTABLE_CHANGE:
        return
    logs = math.log(crude), math.log(adjusted)
    reverses = logs[0] * logs[1] < 0 and min(map(abs, logs)) > _CLEAR_OF_ONE
    change = msg("Adjustment moves the {ratio} by over 10%, from {crude} to {adjusted}.")
    if reverses and findings.excludes(key, 1):
        change = msg("Adjustment reverses the direction: the {ratio} goes from {crude} to {adjusted}.")
    elif reverses:
        change = msg(
            "Adjustment reverses the direction: the {ratio} goes from {crude} to {adjusted}, though the adjusted "
            "interval includes 1."
        )
    if assigned:
        cause = msg(
            "In a randomised trial, such a change is due to chance differences between the groups. Both "
            "estimates are valid, and the one that was planned should be reported."
        )
    elif assigned is None:
        cause = msg(
            "The groups differ in the variables that were adjusted for. If they were randomised, that is due to chance."
        )
    else:
        cause = msg("The crude comparison is misleading.") if reverses else msg("That suggests confounding.")
    drifts = key in _NOT_COLLAPSIBLE and not reverses and abs(logs[1]) > abs(logs[0])
    text = joined(
        change.given(
            ratio=findings.measure(key).name, crude=later(numbers.ratio, crude), adjusted=later(numbers.ratio, adjusted)
        ),
        cause,
        msg("But adjusting for any strong risk factor moves this kind of ratio away from 1, even without confounding.")
        if drifts
        else "",
    )
    yield Remark("adjustment_reverses" if reverses else "adjustment_moves", text, in_tables=False)
