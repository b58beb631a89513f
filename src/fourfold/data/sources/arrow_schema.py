"""What Arrow records in a Parquet file that Parquet's own types cannot say: durations, and categories.

The record is a FlatBuffer, of which only these two facts are read here, so that PyArrow is not needed.
"""

import base64
import struct
from typing import NamedTuple

_DURATION = 18
_MICROSECONDS = (1e6, 1e3, 1.0, 1e-3)  # in a second, a millisecond, a microsecond and a nanosecond


class ArrowField(NamedTuple):
    microseconds: float | None  # in each unit, if it is a duration
    categorical: bool


def arrow_fields(encoded: bytes) -> list[ArrowField]:
    """None are given if the record cannot be read."""

    def number(form: str, at: int) -> int:
        return int(struct.unpack_from(f"<{form}", buffer, at)[0])

    def slot(table: int, place: int) -> int:
        """Where a table keeps a member, or 0 if it has the default."""
        index = table - number("i", table)
        offset = number("H", index + 4 + 2 * place) if 4 + 2 * place < number("H", index) else 0
        return offset and table + offset

    def follow(at: int) -> int:
        return at + number("I", at)

    def field(table: int) -> ArrowField:
        microseconds = None
        if slot(table, 2) and number("B", slot(table, 2)) == _DURATION:
            unit = slot(follow(slot(table, 3)), 0)
            microseconds = _MICROSECONDS[number("h", unit) if unit else 1]
        return ArrowField(microseconds, bool(slot(table, 4)))

    try:
        buffer = base64.b64decode(encoded)
        buffer = buffer[8:] if buffer.startswith(b"\xff" * 4) else buffer[4:]
        fields = follow(slot(follow(slot(follow(0), 2)), 1))
        return [field(follow(fields + 4 + 4 * place)) for place in range(number("I", fields))]
    except (ValueError, struct.error, IndexError):
        return []
