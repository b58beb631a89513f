"""Choosing among the tables of one file: a workbook's sheets, or R's data frames."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

from fourfold.data.parsing.vocabulary import name_key
from fourfold.data.sources.row_source import RowSource
from fourfold.data.sources.source import Wanted, count_wanted
from fourfold.errors import InputError
from fourfold.model.message import listed, msg, option
from fourfold.model.remark import Remark
from fourfold.model.user_text import quoted

Table = TypeVar("Table", bound=RowSource)


def choose_sheet(
    names: list[str], visible: list[str], sheet: object, source: Callable[[str], Table], wanted: Wanted
) -> Table:
    if sheet is not None:
        chosen = source(_named_sheet(names, sheet))
    else:
        chosen = source(visible[0]) if len(visible) == 1 else _likely_sheet(visible, source, wanted)
    chosen.sheets = names
    return chosen


def _likely_sheet(names: Sequence[str], source: Callable[[str], Table], wanted: Wanted) -> Table:
    tables = {}
    for name in names:
        with suppress(InputError):
            tables[name] = source(name)
    fits = {
        name: count_wanted((c.header for c in each.columns), wanted)
        for name, each in tables.items()
        if any(each.cardinalities())
    }
    plausible = [name for name, fit in fits.items() if fit == max(fits.values())]
    if not plausible:
        raise InputError(msg("No sheet of the workbook has a table: a row of column names with rows of data under it."))
    if len(plausible) > 1:
        raise InputError(
            msg(
                "Several sheets could hold the data: {sheets}. Name one, such as {example}.",
                sheets=listed(map(quoted, plausible)),
                example=option("sheet", plausible[0]),
            ),
            choices=plausible,
        )
    if len(fits) > 1:
        text = msg("The data is from sheet {sheet}, the only one with these columns.", sheet=quoted(plausible[0]))
        tables[plausible[0]].notes.insert(0, Remark("sheet_chosen", text))
    return tables[plausible[0]]


def _named_sheet(names: list[str], sheet: object) -> str:
    matches = [name for name in names if name == sheet] or [name for name in names if name_key(name) == name_key(sheet)]
    if len(matches) != 1:
        raise InputError(
            msg(
                "`sheet` is {sheet}, but the sheets are {names}.", sheet=quoted(sheet), names=listed(map(quoted, names))
            )
        )
    return matches[0]
