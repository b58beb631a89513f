"""Options whose entries are typed as `item=value`, shown as a box or a list for each item."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from starlette.datastructures import QueryParams

from fourfold.data.columns.overview import Overview
from fourfold.data.columns.request import EVERY_COLUMN
from fourfold.model.message import Text, msg

Variables = Mapping[str, Overview]
_MOST_LEVELS = 40
_STEPS: dict[str, Text] = {
    **{each: each for each in ("2", "5", "10", "20", "50", "100", "1000")},
    "sd": msg("Standard deviation"),
}
_SUMMARIES: dict[str, Text] = {"mean": msg("Mean"), "median": msg("Median")}


class Entry(NamedTuple):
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


def _references(answers: QueryParams, variables: Variables) -> Iterator[Entry]:
    for column in _picked("factors", answers, variables):
        if column.kind != "yes/no" and 1 < len(column.levels) <= _MOST_LEVELS:
            yield Entry(column.name, column.title, {each.text: each.name for each in column.levels})


def _steps(answers: QueryParams, variables: Variables) -> Iterator[Entry]:
    return (Entry(each.name, each.title, _STEPS) for each in _picked("factors", answers, variables) if _is_number(each))


def _summaries(answers: QueryParams, variables: Variables) -> Iterator[Entry]:
    numbers = filter(_is_number, _picked("columns", answers, variables))
    return (Entry(each.name, each.title, _SUMMARIES) for each in numbers)


def _outcomes(answers: QueryParams, variables: Variables) -> Iterator[Entry]:
    for text in answers.getlist("outcome"):
        column = variables.get(text) or variables.get(text.partition("=")[0])
        yield Entry(text, column.title if column else text)


def _doses(answers: QueryParams, variables: Variables) -> Iterator[Entry]:
    for column in _picked("exposure", answers, variables)[:1]:
        if 2 < len(column.levels) <= _MOST_LEVELS:
            yield from (Entry(each.name, each.name) for each in column.levels)


class Itemised(NamedTuple):
    """Its `items` go by the variables that were picked for another keyword, its `source`."""

    source: str
    items: Callable[[QueryParams, Variables], Iterator[Entry]]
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


def entries_of(keyword: str, answers: QueryParams, variables: Variables) -> list[Entry]:
    """What a report file gave is kept, even if it is not among the items or the choices."""
    entries = {each.item: each for each in ITEMISED[keyword].items(answers, variables)}
    for text in answers.getlist(keyword):
        item, _, value = text.rpartition("=")
        entry = entries.get(item, Entry(item, item))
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
