"""What Arrow records in a Parquet file that Parquet's own types cannot say: durations, time zones and categories.

The record is a FlatBuffer, of which only these facts are read here, so that PyArrow is not needed.
"""

import base64
import struct
from typing import NamedTuple

_TIMESTAMP, _DURATION = 10, 18
# The slots of a Field, as Arrow's Schema.fbs numbers them.
_NAME, _TYPE_KIND, _TYPE, _DICTIONARY, _METADATA = 0, 2, 3, 4, 6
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
    rest = written.encode()
    found = []
    while rest:
        size, _, rest = rest.partition(b";")
        found.append(rest[: abs(int(size))].decode())
        rest = rest[abs(int(size)) :]
    return tuple(found)


def arrow_fields(encoded: bytes) -> list[ArrowField]:
    """It is empty if the record cannot be read."""

    def number(form: str, at: int) -> int:
        return int(struct.unpack_from(f"<{form}", buffer, at)[0])

    def slot(table: int, place: int) -> int:
        """Where a table keeps a member, or 0 if it has the default."""
        index = table - number("i", table)
        offset = number("H", index + 4 + 2 * place) if 4 + 2 * place < number("H", index) else 0
        return table + offset if offset else 0

    def follow(at: int) -> int:
        return at + number("I", at)

    def inner(table: int, place: int) -> int:
        """Where a member that is a table, a text or a list starts, or 0 if there is none."""
        at = slot(table, place)
        return follow(at) if at else 0

    def scalar(form: str, table: int, place: int, default: int = 0) -> int:
        at = slot(table, place)
        return number(form, at) if at else default

    def text(table: int, place: int) -> str:
        start = inner(table, place)
        return buffer[start + 4 : start + 4 + number("I", start)].decode() if start else ""

    def tables(table: int, place: int) -> list[int]:
        start = inner(table, place)
        return [follow(start + 4 + 4 * each) for each in range(number("I", start))] if start else []

    def field(table: int) -> ArrowField:
        kind = scalar("B", table, _TYPE_KIND)
        details = inner(table, _TYPE)
        dictionary = inner(table, _DICTIONARY)
        extras = {text(each, 0): text(each, 1) for each in tables(table, _METADATA)}
        return ArrowField(
            name=text(table, _NAME),
            microseconds=_MICROSECONDS[scalar("h", details, 0, default=1)] if kind == _DURATION else None,
            zone=text(details, 1) if kind == _TIMESTAMP else "",
            categorical=bool(dictionary),
            ordered=bool(dictionary and scalar("B", dictionary, 2)),
            categories=_enum_values(extras.get("_PL_ENUM_VALUES2", "")),
        )

    try:
        buffer = base64.b64decode(encoded)
        buffer = buffer[8:] if buffer.startswith(b"\xff" * 4) else buffer[4:]
        schema = inner(follow(0), 2)
        return list(map(field, tables(schema, 1)))
    except (ValueError, struct.error, IndexError):
        return []
