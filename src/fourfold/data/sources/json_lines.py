"""JSON Lines: one object on each line. A key that a line lacks is a missing value."""

import json
from collections.abc import Iterator
from typing import Any

from fourfold.data.sources.decoding import TextFile
from fourfold.data.sources.row_source import RowSource
from fourfold.data.sources.source import Row, check_width, named_columns
from fourfold.errors import InputError
from fourfold.model.message import msg
from fourfold.model.user_text import quoted


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        raise LookupError
    return found


class JsonLinesSource(RowSource):
    decimal = "."

    def __init__(self, file: TextFile) -> None:
        self._file = file
        self.notes = file.notes
        self._keys: dict[str, None] = {}
        for record in self._records():
            self._keys.update(dict.fromkeys(record))
            check_width(len(self._keys))
        self.columns = named_columns(self._keys)

    def _records(self) -> Iterator[dict[str, Any]]:
        decode = json.JSONDecoder(object_pairs_hook=_without_repeats).decode
        for number, line in enumerate(self._file.lines(), start=1):
            if not line.strip("\x1a \t\r\n"):
                continue
            try:
                record = decode(line)
            except LookupError:
                raise InputError(
                    msg("Line {number:,} has the same key twice. Keep one of them.", number=number)
                ) from None
            except (ValueError, RecursionError):
                record = None
            if not isinstance(record, dict):
                raise InputError(
                    msg(
                        "Line {number:,} is not a JSON object: {value}. JSON Lines has one whole object on each line, "
                        "with no commas between them.",
                        number=number,
                        value=quoted(line.strip()),
                    )
                )
            yield record

    def rows(self) -> Iterator[Row]:
        for record in self._records():
            cells = (record.get(key) for key in self._keys)
            yield [json.dumps(cell) if isinstance(cell, list | dict) else cell for cell in cells]
