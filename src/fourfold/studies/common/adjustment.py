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


def confounding_notes(findings: Findings, key: str) -> Iterator[Remark]:
    assert findings.crude
    crude, adjusted = findings.crude.estimates[key].value, findings.estimates[key].value
    if not (0 < crude < math.inf and 0 < adjusted < math.inf):
        return
    logs = math.log(crude), math.log(adjusted)
    values = {
        "ratio": findings.measure(key).name,
        "crude": later(numbers.ratio, crude),
        "adjusted": later(numbers.ratio, adjusted),
    }
    if logs[0] * logs[1] < 0 and min(map(abs, logs)) > _CLEAR_OF_ONE:
        text = msg("Adjustment reverses the direction: the {ratio} goes from {crude} to {adjusted}.")
        if not findings.excludes(key, 1):
            text = msg(
                "Adjustment reverses the direction: the {ratio} goes from {crude} to {adjusted}, though the adjusted "
                "interval includes 1."
            )
        yield Remark("adjustment_reverses", joined(text.given(**values), msg("The crude comparison is misleading.")))
    elif abs(adjusted / crude - 1) > NOTABLE_CHANGE:
        text = msg("Adjustment moves the {ratio} by over 10%, from {crude} to {adjusted}, which suggests confounding.")
        if key in _NOT_COLLAPSIBLE and abs(logs[1]) > abs(logs[0]):
            text = msg(
                "Adjustment moves the {ratio} by over 10%, from {crude} to {adjusted}, which suggests confounding, "
                "though this kind of ratio also moves away from 1 on adjusting for any strong risk factor."
            )
        yield Remark("adjustment_moves", text.given(**values))
