"""What `analyze` was asked for, matched to a source's columns."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from fourfold.data.numerals import readings
from fourfold.data.rows import Rules
from fourfold.data.selection import Selection, find_column, possible_names, select, split
from fourfold.data.sources.source import Column, Source, TallyKey
from fourfold.data.vocabulary import OLDEST, is_age, is_total, key_of
from fourfold.errors import InputError
from fourfold.model.message import joined, msg, option
from fourfold.model.user_text import quoted

EVERY_COLUMN = "all"
_MOST_CATEGORIES = 1500
SINGLE_COLUMNS = ("time", "pair", "weight", "events", "total", "non_events")


def as_list(given: Any) -> list[Any]:
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str | bytes) else [given]


def wanted_names(given: Mapping[str, Any]) -> list[frozenset[str]]:
    keywords = ("outcome", "exposure", "strata", "adjust", *SINGLE_COLUMNS)
    names = [name for keyword in keywords for name in as_list(given.get(keyword))]
    return [possible_names(name) for name in names if name != EVERY_COLUMN]


@dataclass(frozen=True)
class Request:
    """All that is asked apart from the exposures. `columns` has those of SINGLE_COLUMNS that were named."""

    outcomes: Sequence[Selection]
    columns: Mapping[str, Column]
    strata: Sequence[Selection]
    adjust: Sequence[Selection]
    rules: Rules
    yes: object
    reference: object
    numeric_outcome: bool
    numeric_exposure: bool
    sums_time: bool
    with_totals: Sequence[Column] = ()  # in rows of counts, the columns that have a value such as Total

    @property
    def holds_counts(self) -> bool:
        return "weight" in self.columns or "events" in self.columns

    def key(self, selection: Selection) -> TallyKey:
        """An engine knows no labels, so a column that has them is not folded."""
        column, cut = selection.column, selection.cut
        if cut is None or column.labels:
            return TallyKey(column)
        codes = (readings(key).either for key in sorted(self.rules.codes(column)))
        cut = replace(cut, spared=tuple(code for code in codes if code is not None))
        return TallyKey(column, replace(cut, most=OLDEST) if is_age(column.name) else cut)

    def single(self, keyword: str) -> TallyKey:
        column = self.columns[keyword]
        # Rows that count events keep their own times, which show whether the counts vary as a Poisson's do.
        summed = keyword == "time" and self.sums_time and "events" not in self.columns
        return TallyKey(column, summed=summed and column.place not in self.rules.missing_in)

    def keys(self, *exposures: Selection) -> list[TallyKey]:
        selections = [*self.outcomes, *exposures, *self.strata, *self.adjust]
        return list(
            dict.fromkeys(
                [*map(self.key, selections), *map(self.single, self.columns), *map(TallyKey, self.with_totals)]
            )
        )

    def uses(self) -> Iterator[tuple[str, Column]]:
        yield from ((each.option, each.column) for each in [*self.outcomes, *self.strata, *self.adjust])
        yield from self.columns.items()


def read_rules(source: Source, missing: object, decimal: str | None) -> Rules:
    everywhere: set[str] = set()
    by_column: dict[int, frozenset[str]] = {}
    for entry in as_list(missing):
        found = split(source.columns, entry, "missing") if isinstance(entry, str) else None
        if found and found.operator == "=":
            codes = map(key_of, [found.operand, *found.operand.split(",")])
            by_column[found.column.place] = by_column.get(found.column.place, frozenset()).union(codes)
        elif found:
            raise InputError(
                msg(
                    "`missing` has {entry}. Name the codes, as in {example}.",
                    entry=quoted(entry),
                    example=option("missing", ["age=999"]),
                )
            )
        elif isinstance(entry, str) and "=" in entry[1:]:
            find_column(source.columns, entry.split("=")[0], "missing")
        else:
            everywhere.update(map(key_of, [entry, *(entry.split(",") if isinstance(entry, str) else [])]))
    return Rules(frozenset(everywhere), by_column, decimal, source.decimal)


def read_request(
    source: Source, given: Mapping[str, Any], *, measured: Collection[str] = (), sums_time: bool = False
) -> Request:
    """`measured` says which of "outcome" and "exposure" are numbers instead of yes or no."""
    columns, outcomes = source.columns, [given["outcome"]] if "outcome" in given else []
    if isinstance(given.get("outcome"), list):  # but a tuple may be the name of a frame's column
        outcomes = given["outcome"]
    request = Request(
        outcomes=[select(columns, name, "outcome") for name in outcomes],
        columns={key: find_column(columns, given[key], key) for key in SINGLE_COLUMNS if key in given},
        strata=[select(columns, name, "strata") for name in as_list(given.get("strata"))],
        adjust=[select(columns, name, "adjust") for name in as_list(given.get("adjust"))],
        rules=read_rules(source, given.get("missing"), given.get("decimal")),
        yes=given.get("yes"),
        reference=given.get("reference"),
        numeric_outcome="outcome" in measured,
        numeric_exposure="exposure" in measured,
        sums_time=sums_time,
    )
    seen: dict[Selection, str] = {}
    named = [Selection(keyword, column) for keyword, column in request.columns.items()]
    for each in [*request.outcomes, *request.strata, *request.adjust, *named]:
        if earlier := seen.get(same := replace(each, option="")):
            raise twice(each.column, earlier, each.option)
        seen[same] = each.option
    return replace(request, with_totals=_with_totals(source)) if request.holds_counts else request


def _with_totals(source: Source) -> list[Column]:
    """A total may be named in a column that the question does not use, and would then be counted twice."""
    varieties = zip(source.columns, source.variety(), strict=True)
    columns = [column for column, variety in varieties if variety <= _MOST_CATEGORIES]
    tallies = source.tally([[TallyKey(column)] for column in columns]) if columns else []
    return [
        column
        for column, tally in zip(columns, tallies, strict=True)
        if any(is_total(key_of(cell)) for (cell,) in tally.values)
    ]


def twice(column: Column, one: str, other: str) -> InputError:
    fault = msg("{column} is given twice for {option}.", option=option(one))
    if one != other:
        fault = msg("{column} is given for both {one} and {other}.", one=option(one), other=option(other))
    return InputError(joined(fault.given(column=quoted(column.name)), msg("Use each column once.")))
