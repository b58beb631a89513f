"""The options for reading a file, declared once for everything that reads one.

Parameters
----------
sheet : str
    The sheet, if a workbook has several that could hold the data.
encoding : str
    The encoding of text that is not UTF-8, UTF-16 or Windows-1252, such as cp1258, tcvn3 or vni.
cell_range : str
    The block of a worksheet that holds the table, such as B3:D6.
column_names : str or list of str
    The columns' names, in order, for a file that has no header: id,age,ill.
decimal : {".", ","}
    The decimal mark, if the file leaves it unclear.
yes : str or number
    The value that means yes in columns that name none, such as 1 or 2 for 1/2 coding.
missing : str, number or list
    A code that means unknown: 9 in category columns, or age=999 in one.
where : str
    A condition for the rows to analyse, such as "attended and age>=18".
blank_as_no : str or list of str
    A column in which a blank means no, or none of the values.
categorical : str or list of str
    A column whose numbers are codes.
regroup : str or list of str
    Name, merge and order a column's values: visits: none=0; one=1; more=2,3,4.
    The first group is the reference, unless they are yes and no. Other values keep their own level.
compute : str or list of str
    A new column from a formula or a condition: bmi = weight / (height / 100)^2.
    It has + - * / ^, log, log2, log10, exp, sqrt, abs, round, min, max, sum and mean. Dates subtract to days.
labels : str or list of str
    What reports call a column: sbp=Systolic pressure (mmHg).
bands : str or list of str
    Cut a column of numbers into bands: age=40,60 or bmi=quartiles.
    Also tertiles and quintiles. A value at a cut is in the band above it.
weight : str
    The column that says how many people each row stands for.
person : str
    The column of ids, if one person may have several rows.
    A person is a case if any of their rows is. Person-time is added up, and other columns must agree.
start : str
    The column at which follow-up began: a date or a number, as the time is.
time_unit : {"hours", "days", "weeks", "months", "years"}
    The unit of follow-up, or of onsets that are numbers.
    Dates and durations are put into it, or else into days.
date_order : {"dmy", "mdy"}
    Whether the day or the month comes first, if no date settles it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, TypedDict, cast

from fourfold.forms.keywords import ALWAYS_SEVERAL, FURTHER, ONE_OR_MORE, Words
from fourfold.forms.notations import COLUMN, Shown
from fourfold.model.message import msg

DataFile = Annotated[Any, Shown(msg("File"))]
OneColumn = Annotated[str | None, COLUMN]
Columns = Annotated[str | Sequence[str] | None, COLUMN, ONE_OR_MORE]
CellValue = Annotated[object, FURTHER]
CellValues = Annotated[object, ALWAYS_SEVERAL, FURTHER]
Entries = Annotated[str | Sequence[str] | None, ALWAYS_SEVERAL, FURTHER]
DecimalMark = Annotated[Literal[".", ","] | None, FURTHER]


class Opening(TypedDict, total=False):
    """How a file is opened."""

    sheet: Words
    encoding: Words
    cell_range: Words
    column_names: Entries


class NumberReading(Opening, total=False):
    """And how its numbers are written."""

    decimal: DecimalMark


class Defining(NumberReading, total=False):
    """And how its cells are read, and what columns are made of them."""

    yes: CellValue
    missing: CellValues
    blank_as_no: Annotated[Columns, FURTHER]
    date_order: Annotated[Literal["dmy", "mdy"] | None, FURTHER]
    regroup: Annotated[Entries, Shown(msg("Regroup values"))]
    compute: Annotated[Entries, Shown(msg("Formula"))]
    labels: Annotated[Entries, Shown(msg("Labels for columns"))]


class Reading(Defining, total=False):
    """And how its rows and columns are taken in a study."""

    where: Annotated[Words, Shown(msg("Rows to analyse"), further=False)]
    categorical: Annotated[Columns, FURTHER]
    bands: Entries
    weight: OneColumn
    person: Annotated[OneColumn, FURTHER]
    start: OneColumn
    time_unit: Literal["hours", "days", "weeks", "months", "years"] | None


def opening_of(options: Mapping[str, Any]) -> Opening:
    """Those of the options that are about opening the file."""
    return cast(Opening, {name: value for name, value in options.items() if name in Opening.__annotations__})
