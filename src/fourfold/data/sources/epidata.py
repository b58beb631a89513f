"""The .rec files of EpiData and Epi Info 6: a line for each field, then records of fixed width."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, islice
from typing import NamedTuple

from fourfold.data.sources.decoding import TextFile
from fourfold.data.sources.row_source import RowSource
from fourfold.data.sources.source import Row, named_columns
from fourfold.errors import InputError
from fourfold.model.message import msg
from fourfold.model.user_text import plain

_COUNT = re.compile(r" *(\d{1,4}) +\d+\b", re.ASCII)
_FIELD = re.compile(
    r".(?P<name>.{10}) [ \d]{20}(?P<kind>[ \d]{3}\d)(?P<width>[ \d]{3}\d)[ \d]{3}\d ?(?P<label>.*)", re.ASCII
)
# The kinds of field that are dates.
_MONTH_FIRST, _DAY_FIRST = (2, 10), (11, 16)
_DATE = re.compile(r"(\d\d)/(\d\d)/(\d{4})", re.ASCII)
_LINE = 78  # characters of a record on each line
_DELETED = "?"
_ENDINGS = ("!", "?", "^")


class _Field(NamedTuple):
    name: str
    kind: int
    width: int
    label: str

    def read(self, text: str) -> str:
        """The field's type says whether a date's day or month is first."""
        if self.kind in (*_MONTH_FIRST, *_DAY_FIRST) and (date := _DATE.fullmatch(text)):
            return date.expand(r"\3-\1-\2" if self.kind in _MONTH_FIRST else r"\3-\2-\1")
        return text.strip()


def is_epidata(lines: Sequence[str]) -> bool:
    return len(lines) > 1 and bool(_COUNT.match(lines[0]) and _FIELD.match(lines[1]))


def _damaged(line: int) -> InputError:
    return InputError(
        msg("The EpiData file is damaged or cut short at line {line:,}. Get a whole copy of it.", line=line), "data"
    )


class EpiDataSource(RowSource):
    decimal = "."

    def __init__(self, file: TextFile) -> None:
        self._file = file
        self.notes = file.notes
        lines = file.lines()
        self._header = 1 + int(next(lines).split()[0])
        fields = []
        for number in range(2, self._header + 1):
            found = _FIELD.match(next(lines, "").rstrip("\r\n"))
            if not found or " " in found["kind"].strip() + found["width"].strip():
                raise _damaged(number)
            name = found["name"].strip()
            label = " ".join(found["label"].removeprefix(name).split())
            fields.append(_Field(name, int(found["kind"]), int(found["width"]), plain(label)))
        self._fields = [each for each in fields if each.width]  # the others are headings on the form
        if not self._fields:
            raise _damaged(self._header)
        named = zip(named_columns(each.name for each in self._fields), self._fields, strict=True)
        self.columns = [replace(column, label=field.label) for column, field in named]

    def rows(self) -> Iterator[Row]:
        ends = list(accumulate(each.width for each in self._fields))
        record = ""
        deleted = 0
        number = 0
        for number, whole in islice(enumerate(self._file.lines(), start=1), self._header, None):
            line = whole.rstrip("\r\n\x1a")
            if not line and not record:
                continue
            if not line.endswith(_ENDINGS) or len(line) - 1 != min(_LINE, ends[-1] - len(record)):
                raise _damaged(number)
            record += line[:-1]
            if len(record) == ends[-1]:
                if line.endswith(_DELETED):
                    deleted += 1
                else:
                    yield [
                        each.read(record[end - each.width : end]) for each, end in zip(self._fields, ends, strict=True)
                    ]
                record = ""
        if record:
            raise _damaged(number)
        self.note_deleted(deleted)
