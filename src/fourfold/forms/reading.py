"""The options for reading a file, declared once for everything that reads one.

Parameters
----------
sheet : str
    The sheet, if a workbook has several that could hold the data.
encoding : str
    The encoding of a text file that is not UTF-8, UTF-16 or Windows-1252.
decimal : {".", ","}
    The decimal mark, if the file leaves it unclear.
yes : str or number
    The value that means yes in columns that name none, such as 1 or 2 for 1/2 coding.
missing : str, number or list
    A code that means unknown: 9 in category columns, or age=999 in one.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated, Any, Literal, TypedDict, cast

from fourfold.forms.keywords import ALWAYS_SEVERAL, FURTHER, ONE_OR_MORE, Words
from fourfold.forms.notations import COLUMN, Shown
from fourfold.model.message import msg

DataFile = Annotated[Any, Shown(msg("File"))]
OneColumn = Annotated[str | None, COLUMN]
Columns = Annotated[str | Sequence[str] | None, COLUMN, ONE_OR_MORE]
CellValue = Annotated[object, FURTHER]
CellValues = Annotated[object, ALWAYS_SEVERAL, FURTHER]
DecimalMark = Annotated[Literal[".", ","] | None, FURTHER]


class Opening(TypedDict, total=False):
    """How a file is opened."""

    sheet: Words
    encoding: Words


class NumberReading(Opening, total=False):
    """And how its numbers are written."""

    decimal: DecimalMark


class Reading(NumberReading, total=False):
    """And how its cells are read as variables."""

    yes: CellValue
    missing: CellValues


def opening_of(options: Opening) -> Opening:
    """Those of the options that are about opening the file."""
    return cast(Opening, {name: value for name, value in options.items() if name in Opening.__annotations__})
