"""The names that the user gives to columns for a report."""

from collections.abc import Iterable, Sequence

from fourfold.data.columns.request import twice
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.parser import unquoted
from fourfold.data.parsing.selection import find_column, matching
from fourfold.errors import InputError
from fourfold.model.message import msg, option
from fourfold.model.user_text import plain, quoted

LONGEST_LABEL = 500


def read_column_labels(columns: Sequence[Column], entries: Iterable[object]) -> dict[Column, str]:
    labels = {}
    for entry in map(str, entries):
        signs = [place for place, letter in enumerate(entry[:LONGEST_LABEL]) if letter == "="][:20]
        named = (at for at in signs if matching(columns, unquoted(entry[:at].strip()), "labels"))
        sign = next(named, signs[0] if signs else len(entry))
        label = plain(entry[sign + 1 :]).strip()
        if not 0 < len(label) <= LONGEST_LABEL:
            fault = msg("`labels` has {entry}. Give a column, then = and up to {most} characters, as in {example}.")
            example = option("labels", ["sbp=Systolic pressure (mmHg)"])
            raise InputError(fault.given(entry=quoted(entry), most=LONGEST_LABEL, example=example), "labels")
        column = find_column(columns, unquoted(entry[:sign].strip()), "labels")
        if column in labels:
            raise twice(column, "labels", "labels")
        labels[column] = label
    return labels
