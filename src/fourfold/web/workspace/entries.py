"""Options whose entries are typed as `item=value`, shown as a box or a list for each item."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from starlette.datastructures import QueryParams

from fourfold.data.columns.overview import Overview
from fourfold.data.columns.request import EVERY_COLUMN
from fourfold.model.message import Text, msg
from fourfold.web.workspace.desk import Desk

Variables = Mapping[str, Overview]
_MOST_LEVELS = 40
_STEPS: dict[str, Text] = {
    **{each: each for each in ("2", "5", "10", "20", "50", "100", "1000")},
    "sd": msg("Standard deviation"),
}
_SUMMARIES: dict[str, Text] = {"mean": msg("Mean"), "median": msg("Median")}


class ItemField(NamedTuple):
    """Without `choices`, its value is typed."""

    item: str
    label: Text
    choices: Mapping[str, Text] | None = None
    value: str = ""


def _picked(keyword: str, answers: QueryParams, variables: Variables) -> list[Overview]:
    names = answers.getlist(keyword)
    return (
        list(variables.values()) if EVERY_COLUMN in names else [variables[each] for each in names if each in variables]
    )


def _is_number(column: Overview) -> bool:
    return column.kind in ("numbers", "varied")


def _references(desk: Desk, answers: QueryParams) -> Iterator[ItemField]:
    for column in _picked("factors", answers, desk.variables):
        if 1 < len(categories := desk.categories(column.name)) <= _MOST_LEVELS:
            yield ItemField(column.name, column.title, categories)


def _steps(desk: Desk, answers: QueryParams) -> Iterator[ItemField]:
    return (
        ItemField(each.name, each.title, _STEPS)
        for each in _picked("factors", answers, desk.variables)
        if _is_number(each)
    )


def _summaries(desk: Desk, answers: QueryParams) -> Iterator[ItemField]:
    numbers = filter(_is_number, _picked("columns", answers, desk.variables))
    return (ItemField(each.name, each.title, _SUMMARIES) for each in numbers)


def _outcomes(desk: Desk, answers: QueryParams) -> Iterator[ItemField]:
    for text in answers.getlist("outcome"):
        column = desk.variables.get(text) or desk.variables.get(text.partition("=")[0])
        yield ItemField(text, column.title if column else text)


def _doses(desk: Desk, answers: QueryParams) -> Iterator[ItemField]:
    for column in _picked("exposure", answers, desk.variables)[:1]:
        levels = list(desk.categories(column.name).values()) or [each.name for each in column.levels]
        if 2 < len(levels) <= _MOST_LEVELS:
            yield from (ItemField(str(each), each) for each in levels)


class Itemised(NamedTuple):
    """Its `items` go by the variables that were picked for another keyword, its `source`."""

    source: str
    items: Callable[[Desk, QueryParams], Iterator[ItemField]]
    help: Text


ITEMISED = {
    "reference": Itemised(
        "factors", _references, msg("The value that the others are compared with, if not the first.")
    ),
    "increment": Itemised("factors", _steps, msg("What a number's ratio is for, if not a difference of 1.")),
    "summary": Itemised("columns", _summaries, msg("How a number is shown, if its skew is not to decide.")),
    "baseline_risks": Itemised("outcome", _outcomes, msg("This patient's own risks without treatment, such as 8%.")),
    "weights": Itemised("outcome", _outcomes, msg("For the net benefit. An outcome with none counts as 1.")),
    "scores": Itemised("exposure", _doses, msg("Each level's dose, for the test of trend.")),
}


def entries_of(desk: Desk, keyword: str, answers: QueryParams) -> list[ItemField]:
    """What a report file gave is kept, even if it is not among the items or the choices."""
    entries = {each.item: each for each in ITEMISED[keyword].items(desk, answers)}
    for text in answers.getlist(keyword):
        item, _, value = text.rpartition("=")
        entry = entries.get(item, ItemField(item, item))
        if entry.choices and value not in entry.choices:
            entry = entry._replace(choices={value: value, **entry.choices})
        entries[item] = entry._replace(value=value)
    return list(entries.values())


def as_answers(form: QueryParams, variables: Variables) -> Iterator[tuple[str, str]]:
    """An entry's field is named `keyword:item`. One whose variable is no longer picked goes with it."""
    for name, text in form.multi_items():
        keyword, colon, item = name.partition(":")
        if not colon or keyword not in ITEMISED:
            yield name, text
            continue
        picked = {each.partition("=")[0] for each in form.getlist(ITEMISED[keyword].source)}
        is_dropped = keyword != "scores" and item in variables and picked.isdisjoint((item, EVERY_COLUMN))
        if text.strip() and not is_dropped:
            yield keyword, f"{item}={text}"
