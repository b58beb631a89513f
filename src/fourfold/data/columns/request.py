"""What a study was asked for, matched to a source's columns."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from fourfold.data.columns.bands import BandedKey, Bands, read_bands
from fourfold.data.columns.rows import Rules
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.conditions import read_condition
from fourfold.data.parsing.cut import Cut
from fourfold.data.parsing.selection import COVARIATES, Selection, find_column, split
from fourfold.data.parsing.vocabulary import OLDEST, is_age, is_total, key_of
from fourfold.data.sources.source import Row, Source, TallyKey
from fourfold.errors import InputError
from fourfold.model.message import Text, joined, msg, option
from fourfold.model.user_text import quoted

EVERY_COLUMN = "all"
_MOST_CATEGORIES = 1500
COUNT_COLUMNS = ("weight", "events", "total", "non_events")


def as_list(given: Any) -> list[Any]:
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str | bytes) else [given]


@dataclass(frozen=True)
class Request:
    """All that is asked apart from the exposures. `columns` go by the keywords that each name a single one."""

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
    locate: Callable[[Sequence[TallyKey], Collection[Row]], tuple[Text, Row]]
    where: Selection | None = None
    by: Sequence[Selection] = ()
    bands: Mapping[int, Bands] = field(default_factory=dict)
    categorical: Collection[int] = ()
    amounts: Collection[int] = ()  # the columns that have an increment, and so are no codes
    scores_by_place: bool = False  # so the levels must stay in the order that the scores were given for
    time_unit: str | None = None
    modifier: Selection | None = None
    competing: Selection | None = None
    survey: Collection[str] = ()  # those of the keywords given that make the limits go by the sample's design
    with_totals: Sequence[Column] = ()  # in rows of counts, the columns that have a value such as Total

    @property
    def is_sampled(self) -> bool:
        return bool(self.survey)

    @property
    def holds_counts(self) -> bool:
        return "weight" in self.columns or "events" in self.columns

    def key(self, selection: Selection) -> TallyKey:
        column = selection.column
        is_measured = {"outcome": self.numeric_outcome, "exposure": self.numeric_exposure}.get(selection.option)
        bands = None if selection.option == "summary" else self.bands.get(column.place)
        if selection.option in (*COVARIATES, "columns", "summary") and not (selection.operator or bands):
            return self._measurements(column) if self._is_plain(column) else TallyKey(column)
        if selection.cut or is_measured or bands is None:
            return self.cut_key(column, selection.cut)
        sources = tuple(self.cut_key(column, Cut(at, at_is_high=True)) for at in bands.cuts) or (TallyKey(column),)
        return BandedKey(column, bands=bands, sources=sources)

    def _is_plain(self, column: Column) -> bool:
        """Whether a number in it is just that number, whatever its other cells are."""
        rules = self.rules
        is_coded = column.labels or column.categorical or column.place in self.categorical or rules.codes(column)
        return not is_coded and "person" not in self.columns

    def _measurements(self, column: Column) -> TallyKey:
        return TallyKey(column, measurements=True, has_point=(self.rules.decimal or self.rules.usual_decimal) == ".")

    def cut_key(self, column: Column, cut: Cut | None) -> TallyKey:
        """Nothing is folded if it has labels, which an engine does not know, or must agree within a person."""
        if cut is None or column.labels or "person" in self.columns:
            return TallyKey(column)
        cut = replace(cut, spared=self.rules.number_codes(column))
        return TallyKey(column, replace(cut, most=OLDEST) if is_age(column.name) else cut)

    def single(self, keyword: str) -> TallyKey:
        column = self.columns[keyword]
        if keyword != "time":
            return TallyKey(column)
        given = self.columns.keys()
        # Rows that count events keep their own times, which show whether the counts vary as a Poisson's do.
        summed = self.sums_time and given.isdisjoint(("events", "start", "person")) and not self.is_sampled
        if given.isdisjoint(("start", "entry")) and (self.adjust or not summed) and self._is_plain(column):
            return self._measurements(column)
        return TallyKey(column, summed=summed and column.place not in self.rules.missing_in)

    def keys_of(self, selections: Iterable[Selection | None]) -> list[TallyKey]:
        keys = (self.key(leaf) for each in selections if each for leaf in each.leaves)
        return list(
            dict.fromkeys(each for key in keys for each in (key.sources if isinstance(key, BandedKey) else [key]))
        )

    def keys(self, *exposures: Selection) -> list[TallyKey]:
        several = [*self.outcomes, *exposures, *self.strata, *self.by, *self.adjust]
        selected = self.keys_of([*several, self.modifier, self.competing, self.where])
        return list(dict.fromkeys([*selected, *map(self.single, self.columns), *map(TallyKey, self.with_totals)]))

    def uses(self, *, surely: bool = False) -> Iterator[Selection]:
        """The leaves. With `surely`, only those that are used whichever way a selection turns out to be meant."""
        for each in [*self.outcomes, *self.strata, *self.by, *self.adjust]:
            meant = each.literal if surely and each.literal else each
            yield from (replace(leaf, option=each.option) for leaf in meant.leaves)
        for keyword, column in self.columns.items():
            if not (surely and keyword in self.survey):
                yield Selection(keyword, column)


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
    source: Source,
    given: Mapping[str, Any],
    *,
    single: Sequence[str],
    survey: Collection[str],
    measured: Collection[str],
    sums_time: bool,
) -> Request:
    """The `single` keywords each name one column, and those of `survey` give the sample's design.

    `measured` says which of "outcome" and "exposure" are numbers instead of yes or no.
    """
    columns = source.columns
    outcomes = [given["outcome"]] if "outcome" in given else []
    if isinstance(given.get("outcome"), list):  # but a tuple may be the name of a frame's column
        outcomes = given["outcome"]
    request = Request(
        outcomes=[read_condition(columns, name, "outcome") for name in outcomes],
        columns={key: find_column(columns, given[key], key) for key in single if key in given},
        strata=[read_condition(columns, name, "strata") for name in as_list(given.get("strata"))],
        by=[read_condition(columns, name, "by") for name in as_list(given.get("by"))],
        adjust=_covariates(columns, given),
        survey=given.keys() & survey,
        where=read_condition(columns, given["where"], "where") if "where" in given else None,
        competing=read_condition(columns, given["competing"], "competing") if "competing" in given else None,
        bands=read_bands(columns, as_list(given.get("bands"))),
        categorical=_places(columns, given, "categorical"),
        amounts=_with_increments(columns, given),
        scores_by_place=not isinstance(given.get("scores", {}), Mapping),
        time_unit=given.get("time_unit"),
        locate=source.locate,
        rules=replace(
            read_rules(source, given.get("missing"), given.get("decimal")),
            blank_as_no=_places(columns, given, "blank_as_no"),
            date_order=given.get("date_order"),
        ),
        yes=given.get("yes"),
        reference=given.get("reference"),
        numeric_outcome="outcome" in measured,
        numeric_exposure="exposure" in measured,
        sums_time=sums_time,
    )
    seen: dict[Selection, str] = {}
    named = [Selection(keyword, column) for keyword, column in request.columns.items() if keyword not in survey]
    for each in [*request.outcomes, *request.strata, *request.by, *request.adjust, *named]:
        same = replace(each, option="")
        if earlier := seen.get(same):
            raise twice(each.column, earlier, each.option)
        seen[same] = each.option
    return replace(request, with_totals=_with_totals(source)) if request.holds_counts else request


def _covariates(columns: Sequence[Column], given: Mapping[str, Any]) -> list[Selection]:
    """A column in `basic` may be among the others too."""
    found = [read_condition(columns, name, keyword) for keyword in COVARIATES for name in as_list(given.get(keyword))]
    others = {each.label for each in found if each.option != "basic"}
    return [each for each in found if each.option != "basic" or each.label not in others]


def _places(columns: Sequence[Column], given: Mapping[str, Any], keyword: str) -> frozenset[int]:
    return frozenset(find_column(columns, name, keyword).place for name in as_list(given.get(keyword)))


def _with_increments(columns: Sequence[Column], given: Mapping[str, Any]) -> frozenset[int]:
    named = (split(columns, str(entry), "increment") for entry in as_list(given.get("increment")))
    return frozenset(each.column.place for each in named if each)


def _with_totals(source: Source) -> list[Column]:
    """A total may be named in a column that the question does not use, and would then be counted twice."""
    cardinalities = zip(source.columns, source.cardinalities(), strict=True)
    columns = [column for column, cardinality in cardinalities if cardinality <= _MOST_CATEGORIES]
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
