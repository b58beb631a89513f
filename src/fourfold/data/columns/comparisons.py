"""One column compared with a number, a date or some values, which makes it yes or no."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fourfold.data.columns import coding, timing
from fourfold.data.columns.cautions import cut_points, several_answers, stray_marks
from fourfold.data.columns.coding import CodingError, Level
from fourfold.data.columns.naming import Side, side_of
from fourfold.data.columns.numeric import measurements_in
from fourfold.data.columns.records import Variable
from fourfold.data.columns.rows import Rows
from fourfold.data.parsing import vocabulary
from fourfold.data.parsing.answers import has_answer, separator_for
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.dates import SECONDS_A_DAY, date_readings
from fourfold.data.parsing.selection import OPPOSITES, Selection, unclear_date
from fourfold.data.parsing.vocabulary import folded, key_of
from fourfold.data.sources.source import TallyKey
from fourfold.errors import InputError
from fourfold.model.arrays import Floats, Indices, Mask
from fourfold.model.message import Message, Text, joined, listed, msg, option
from fourfold.model.remark import Remark, caution
from fourfold.model.user_text import plain, quoted

_OF_NUMBERS = {
    ">=": msg("{column} is at least {value}"),
    ">": msg("{column} is over {value}"),
    "<=": msg("{column} is at most {value}"),
    "<": msg("{column} is under {value}"),
}
_OF_DATES = {
    ">=": (np.greater_equal, msg("{column} is on or after {value}")),
    ">": (np.greater, msg("{column} is after {value}")),
    "<=": (np.less_equal, msg("{column} is on or before {value}")),
    "<": (np.less, msg("{column} is before {value}")),
    "=": (np.equal, msg("{column} is {value}")),
    "!=": (np.not_equal, msg("{column} is not {value}")),
}
_OPPOSITES = OPPOSITES | {"=": "!=", "!=": "="}


def _compared(selection: Selection, met: Mask, meaning: Message) -> Variable:
    column = selection.column
    value = plain(selection.operand)
    sign = str(selection.operator)
    tests = (f"{each} {value}" for each in (sign, _OPPOSITES[sign]))
    yes, no = (Side(f"{column.title} {test}", f"{column.name} {test}", test) for test in tests)
    return Variable(column, met.astype(np.float64), (yes, no), meaning=meaning.given(column=column.name, value=value))


def by_number(rows: Rows, key: TallyKey, selection: Selection) -> Variable:
    assert selection.cut
    assert selection.operator
    values = measurements_in(rows, key, selection.option, infinite=True, cut=key.cut or selection.cut)
    rows.notes += _percent_notes(selection, selection.cut.at, values)
    met = (selection.cut.is_high(values) == (">" in selection.operator)) & ~rows.taken_as_no(key)
    return _compared(selection, met, _OF_NUMBERS[selection.operator])


def by_date(rows: Rows, key: TallyKey, selection: Selection) -> Variable:
    """A date with no time stands for the whole of that day."""
    read = date_readings(selection.operand)
    order = rows.rules.date_order
    moments = {getattr(read, order)} - {None} if order else {read.dmy, read.mdy} - {None}
    if len(moments) != 1:
        raise unclear_date(selection.option, selection.operand)
    compare, meaning = _OF_DATES[str(selection.operator)]
    days, offsets = timing.read_moments(rows, key, selection.option)
    if read.offset is not None:
        days = days + np.nan_to_num(read.offset - offsets)  # on the clock of the time that was asked for
    has_time = ":" in selection.operand
    seconds = np.round((days if has_time else np.floor(days)) * SECONDS_A_DAY)
    moment = round((moments.pop() or 0) * SECONDS_A_DAY)
    return _compared(selection, compare(seconds, moment), meaning)


def _levels(rows: Rows, key: TallyKey, selection: Selection, *named: object) -> tuple[list[Level], Indices]:
    levels, places = rows.levels(key, [*coding.named_values(selection), *filter(None, named)])
    if not levels:
        fault = msg("{name} has no values: every row is blank or missing.", name=quoted(selection.column.name))
        raise CodingError(fault, selection.option, msg("empty"))
    return levels, places


def _among(places: Indices, levels: Sequence[Level], some: Sequence[Level]) -> Mask:
    chosen = set(some)
    return np.isin(places, [place for place, level in enumerate(levels) if level in chosen])


def _as_typed(rows: Rows, key: TallyKey, levels: Sequence[Level]) -> list[str]:
    """The levels' names. Among lists of codes "1,2" is two of them, although as a value it is the number 1.2."""
    with_comma = {key_of(cell): cell.strip() for cell in rows.cells(key)[0] if isinstance(cell, str) and "," in cell}
    return [
        level.label or (with_comma.get(level.key, level.text) if level.number is not None else level.text)
        for level in levels
    ]


def by_answer(rows: Rows, key: TallyKey, selection: Selection) -> Variable:
    """Whether a cell lists one of the values among its answers."""
    levels, places = _levels(rows, key, selection)
    column = selection.column
    texts = _as_typed(rows, key, levels)
    mark = separator_for(texts, selection.values)
    met: list[Level] = []
    for value in selection.values:
        found = [
            level for level, text in zip(levels, texts, strict=True) if has_answer(folded(text), key_of(value), mark)
        ]
        if not found:
            raise coding.no_such_answer(selection, value, levels, mark)
        met += found
    rows.notes += stray_marks(selection, levels, met, mark)
    if mark:
        text = msg("The answers in {column} were taken to be separated by {mark}.", column=column.name)
        rows.notes.append(Remark("answers_parted", text.given(mark=msg("spaces") if mark == " " else quoted(mark))))
    values = listed(map(plain, selection.values), "or")
    yes, no = (
        Side(each.given(column=column.title), each.given(column=column.name), each.given(column=column.name))
        for each in (msg("{column} has {values}", values=values), msg("{column} lacks {values}", values=values))
    )
    meaning = msg("{column} includes {values}", column=column.name, values=values)
    is_yes = _among(places, levels, met).astype(np.float64)
    return Variable(column, is_yes, (yes, no), blanks=rows.blanks(key), meaning=meaning)


def by_other_values(rows: Rows, key: TallyKey, selection: Selection) -> Variable:
    found = by_value(rows, key, replace(selection, operator="="))
    assert found.sides
    named, others = found.sides
    meaning = msg("{column} is not {value}", column=selection.column.name, value=named.brief)
    return replace(found, values=1 - found.values, sides=(others, named), meaning=meaning)


def by_value(
    rows: Rows, key: TallyKey, selection: Selection, means_yes: object = None, reference: object = None
) -> Variable:
    """By the values that are named, or else by the column's own coding."""
    levels, places = _levels(rows, key, selection, reference)
    column = selection.column
    base = None if reference is None else coding.find_level(levels, reference)
    filled = [level for level in levels if level.key != coding.BLANK_AS_NO]
    if selection.operator:
        yes, absent = coding.chosen(selection, levels)
        rows.notes += cut_points(selection, levels)
        if absent:
            text: Text = msg("No row has {values} in {column}.", values=listed(absent, "or"), column=column.name)
            rows.notes.append(Remark("value_absent", text))
    elif base and len(levels) == 2:
        yes = [level for level in levels if level != base]
    elif len(filled) == 1 < len(levels):
        yes = filled  # a tick, such as X
    else:
        yes = coding.yes_levels(selection, filled, means_yes)
    chosen = set(yes)
    no = [level for level in levels if level not in chosen]
    if base and selection.operator:
        if base in yes:
            fault = msg(
                "`reference` is {reference}, which is also exposed. Name another value.", reference=quoted(reference)
            )
            raise InputError(fault)
        neither = _among(places, levels, [level for level in no if level != base])
        rows.leave_out(neither, msg("{count:,} with {column} neither exposed nor the reference", column=column.name))
        no = [base]
    elif selection.operator and len(no) > 1 and None in coding.own_reading(no):
        rows.notes.append(_mixed_comparison(column, no))
    if selection.operator:
        rows.notes += several_answers(selection, yes, no)
    sides = side_of(column, yes), side_of(column, no)
    meaning = msg("{column} is {value}", column=column.name, value=sides[0].brief)
    is_yes = _among(places, levels, yes).astype(np.float64)
    return Variable(column, is_yes, sides, blanks=rows.blanks(key), meaning=meaning)


def _mixed_comparison(column: Column, no: Sequence[Level]) -> Remark:
    """One plain value beside a code such as 9 is most likely a no beside an unknown."""
    seen = msg("The comparison group has several values of {column}: {values}.")
    seen = seen.given(column=column.name, values=coding.with_counts(no))
    codes = [level.text for level in no if level.key in vocabulary.SUSPECT_CODES and not level.label]
    if len(no) - len(codes) != 1:
        return Remark("mixed_comparison", joined(seen, msg("If one means unknown, add it to `missing`.")))
    return caution(
        "mixed_comparison",
        seen,
        msg("If {code} means unknown, those people were wrongly counted in that group.", code=listed(codes, "or")),
        msg("To leave them out, add {missing}.", missing=option("missing", [f"{column.name}={','.join(codes)}"])),
    )


def _percent_notes(selection: Selection, at: float, values: Floats) -> Iterator[Remark]:
    """A spreadsheet shows 0.92 as 92%, so a threshold that is read off the screen is a hundred times too high."""
    fractions = values[~np.isnan(values)] < at / 10
    if selection.column.percent and at > 1 and fractions.any():
        name = selection.column.name
        seen = msg(
            "{column} has cells that are shown as percentages, so {at:g}% is stored as {share:g}.",
            column=quoted(name),
            at=at,
            share=at / 100,
        )
        if fractions.all():
            example = option(selection.option, f"{name}{selection.operator}{at / 100:g}")
            raise InputError(
                joined(seen, msg("Write the threshold in the same way, as in {example}.", example=example))
            )
        yield caution(
            "percent_cells",
            seen,
            msg("Those cells are all below the threshold, whatever they show."),
            msg("Give the whole column one format."),
        )
