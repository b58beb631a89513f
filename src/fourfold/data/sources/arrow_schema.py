"""What Arrow records in a Parquet file that Parquet's own types cannot say: durations, time zones and categories.

The record is a FlatBuffer, of which only these facts are read here, so that PyArrow is not needed.
"""

import base64
import struct
from typing import NamedTuple

_TIMESTAMP, _DURATION = 10, 18
_MICROSECONDS = (1e6, 1e3, 1.0, 1e-3)  # in a second, a millisecond, a microsecond and a nanosecond


class ArrowField(NamedTuple):
    name: str
    microseconds: float | None  # in each unit, if it is a duration
    zone: str
    categorical: bool
    ordered: bool
    categories: tuple[str, ...]  # in their order, if Polars wrote them here


def _enum_values(written: str) -> tuple[str, ...]:
    """Polars writes each after its length in bytes, as in 3;low4;high."""
    rest, found = written.encode(), []
    while rest:
        size, _, rest = rest.partition(b";")
        found.append(rest[: abs(int(size))].decode())
        rest = rest[abs(int(size)) :]
    return tuple(found)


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

    def text(table: int, place: int) -> str:
        start = slot(table, place) and follow(slot(table, place))
        return buffer[start + 4 : start + 4 + number("I", start)].decode() if start else ""

    def tables(table: int, place: int) -> list[int]:
        start = slot(table, place) and follow(slot(table, place))
        return [follow(start + 4 + 4 * each) for each in range(number("I", start))] if start else []

    def field(table: int) -> ArrowField:
        microseconds = None
        kind = slot(table, 2) and number("B", slot(table, 2))
        if kind == _DURATION:
            unit = slot(follow(slot(table, 3)), 0)
            microseconds = _MICROSECONDS[number("h", unit) if unit else 1]
        is_ordered = slot(table, 4) and slot(follow(slot(table, 4)), 2)
        extras = {text(each, 0): text(each, 1) for each in tables(table, 6)}
        return ArrowField(
            name=text(table, 0),
            microseconds=microseconds,
            zone=text(follow(slot(table, 3)), 1) if kind == _TIMESTAMP else "",
            categorical=bool(slot(table, 4)),
            ordered=bool(is_ordered and number("B", is_ordered)),
            categories=_enum_values(extras.get("_PL_ENUM_VALUES2", "")),
        )

    try:
        buffer = base64.b64decode(encoded)
        buffer = buffer[8:] if buffer.startswith(b"\xff" * 4) else buffer[4:]
        return list(map(field, tables(follow(slot(follow(0), 2)), 1)))
    except (ValueError, struct.error, IndexError):
        return []
