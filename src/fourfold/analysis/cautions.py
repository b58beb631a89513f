"""Signs that a file is not what the analysis takes it for. Each must stay quiet on data that only looks alike."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from fourfold.analysis.designs import FileDesign
from fourfold.analysis.file_settings import FileSettings
from fourfold.data.columns import coding
from fourfold.data.columns.coding import Level
from fourfold.data.columns.high_values import codes_among_quantiles
from fourfold.data.columns.naming import Side, side_of
from fourfold.data.columns.populations import repeated_population
from fourfold.data.columns.records import Account, Records, Variable
from fourfold.data.columns.request import Request
from fourfold.data.columns.restriction import restrict
from fourfold.data.columns.rows import Rows
from fourfold.data.columns.variables import VariableReader
from fourfold.data.parsing import names, vocabulary
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.vocabulary import key_of
from fourfold.data.sources.source import SAMPLE_ROWS, Source, TallyKey
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.message import joined, later, listed, msg, option, preferably
from fourfold.model.remark import Remark, caution
from fourfold.model.user_text import quoted

ROWS_SEARCHED = 20_000  # for ids that repeat, and for deaths in another column
_FEWEST_PEOPLE = 8
_NOTABLE_REPEATS = 0.02
_MOST_IN_A_HOUSEHOLD = 20
_BLANK_WITHOUT_NO = 0.2
_BLANK_BESIDE_NO = 1 / 3
_MOST_ROWS_OF_A_TABLE = 30
_MOST_KINDS = 1500
_MOST_COLUMNS_SEARCHED = 30
_FOR_A_SURVEY = preferably(
    msg("A survey's weight needs `sampling_weight`."), msg("This analysis cannot allow for a survey's weights.")
)


def of_file(source: Source, request: Request) -> Iterator[Remark]:
    """Those that do not depend on the exposure."""
    yield from _weights(source, request)
    yield from codes_among_quantiles(source, request)
    if not request.holds_counts and request.columns.keys().isdisjoint(("person", "cluster")):
        yield from _repeated_ids(source, request)


def of_records(
    source: Source, records: Records, request: Request, design: FileDesign, options: FileSettings
) -> Iterator[Remark]:
    (outcome,) = records.outcomes
    yield from _repeated_population(source, request, records)
    if outcome.sides:
        yield from _censoring(outcome.column, outcome.sides, request, design)
        yield from _mostly_blank(outcome, outcome.sides[1], records.account)
        if options.at and outcome.column in source.columns and not request.competing:
            yield from _competing(source, request, outcome.column, outcome.sides)
    for exposure in records.exposures if design.has_groups else ():
        for pair in records.by_level() if exposure.levels else [records]:
            if sides := pair.exposures[0].sides:
                yield from _control_as_treated(exposure.column, sides, design, has_levels=bool(exposure.levels))


def _first_rows(source: Source, request: Request, *columns: Column) -> Rows:
    request = replace(request, columns={})
    keys = list(dict.fromkeys([*map(TallyKey, columns), *request.keys_of([request.where])]))
    rows = Rows(keys, source.tally([keys], ROWS_SEARCHED)[0], request.rules)
    try:
        restrict(VariableReader(request, rows))
    except InputError:  # the values that it names come only in later rows
        rows.ignore(rows.is_data.copy())
    return rows


def _repeated_ids(source: Source, request: Request) -> Iterator[Remark]:
    used = {each.column for each in request.uses()}
    ids = [each for each in source.columns if names.names_people(each.name) or names.names_people(each.label)]
    in_households = any(names.names_households(each.name) for each in source.columns)
    for column in ids[:3] if used.isdisjoint(ids) else ():
        first = _first_rows(source, request, column)
        if len(first.cells(TallyKey(column))[0]) == first.sizes.sum():
            continue
        levels, _ = first.levels(TallyKey(column), identifier=True)
        rows = sum(level.rows for level in levels)
        people = len(levels)
        if people == rows or people < _FEWEST_PEOPLE or (in_households and people <= _MOST_IN_A_HOUSEHOLD):
            continue
        seen = msg("{column} seems to identify people, but {rows:,} rows have only {people:,} different values of it.")
        if rows > 0.99 * ROWS_SEARCHED:
            seen = msg(
                "{column} seems to identify people, but the first {rows:,} rows have only {people:,} different values "
                "of it."
            )
        note = caution(
            "repeated_ids",
            seen.given(column=column.name, rows=rows, people=people),
            msg("Each row was counted as a person, so some count more than once, and the limits are too narrow."),
            preferably(
                msg(
                    "To count each person once, add {person}; to keep every row, {cluster}.",
                    person=option("person", column.name),
                    cluster=option("cluster", column.name),
                ),
                msg("To count each person once, add {person}.", person=option("person", column.name)),
            ),
        )
        yield note if rows - people >= _NOTABLE_REPEATS * rows else replace(note, seen="")
        return


def _repeated_population(source: Source, request: Request, records: Records) -> Iterator[Remark]:
    denominator = request.columns.get("total") or request.columns.get("time")
    if "events" not in request.columns or denominator is None or "start" in request.columns:
        return
    varieties = zip(source.columns, source.cardinalities(), strict=True)
    others = [
        column
        for column, variety in varieties
        if 1 < variety <= _MOST_KINDS and column.expression is None and column not in request.columns.values()
    ]
    others = others[:_MOST_COLUMNS_SEARCHED]
    compared = {each.column for each in records.exposures} | {each.column for each in request.uses()}
    if others:
        with suppress(InputError):  # the first rows alone may not settle a decimal mark
            yield from repeated_population(
                _first_rows(source, request, denominator, *others), denominator, others, compared
            )


def _weights(source: Source, request: Request) -> Iterator[Remark]:
    weight = request.columns.get("weight")
    if source.declared_weight and source.declared_weight not in {each.column.name for each in request.uses()}:
        yield caution(
            "weights_as_people",
            msg(
                "The file says that its rows are weighted by {column}, and that was not used.",
                column=source.declared_weight,
            ),
            msg("Each row was counted as one person."),
            joined(
                msg("If it counts people, add {weight}.", weight=option("weight", source.declared_weight)),
                _FOR_A_SURVEY,
            ),
        )
    if weight is None or names.names_a_count(weight.name):
        return
    levels, _ = _first_rows(source, request, weight).levels(TallyKey(weight), identifier=True)
    rows = min(sum(level.rows for level in levels), SAMPLE_ROWS)
    others = [
        variety for column, variety in zip(source.columns, source.cardinalities(), strict=True) if column != weight
    ]
    # A table of counts has a row for each combination of a few categories, and no more.
    are_people = rows > _MOST_ROWS_OF_A_TABLE and (math.prod(others) < rows or max(others, default=0) > rows / 2)
    if any(level.key != "1" for level in levels) and (are_people or names.names_a_sampling_weight(weight.name)):
        yield caution(
            "weights_as_people",
            msg(
                "{column} looks like a survey's sampling weight, but it was taken as a number of people.",
                column=weight.name,
            ),
            msg("The limits and p-value are then those of a far larger study than was done."),
            _FOR_A_SURVEY,
        )


def _censoring(column: Column, sides: tuple[Side, Side], request: Request, design: FileDesign) -> Iterator[Remark]:
    (yes, no) = (side.levels for side in sides)
    name = column.name
    by_value = any(names.speaks_of_censoring(level.name) for level in yes) and not any(
        names.speaks_of_censoring(level.name) for level in no
    )
    is_flag = bool(yes) and all(vocabulary.answer(key_of(level.name)) for level in yes)
    if not (by_value or (is_flag and (names.speaks_of_censoring(name) or names.speaks_of_censoring(column.label)))):
        return
    other = option("outcome", f"{name}={no[0].text}") if no else option("outcome")
    is_bare = request.yes is None and any(each.column == column and not each.operator for each in request.outcomes)
    if is_flag and is_bare and "time" in request.columns and names.means_censored(name):
        raise InputError(
            msg(
                "{column} marks who was censored, which is the opposite of having the event. Name the value that "
                "means the event, such as {other}.",
                column=quoted(name),
                other=other,
            ),
            "outcome",
        )
    yield caution(
        "censoring_flag",
        msg("{event} was taken as the event, but it may mean censored.", event=sides[0].spelt),
        msg("If so, these are the numbers for leaving the study without the event."),
        msg("To take the other value as the event, give {other}.", other=other),
    )


def _mostly_blank(outcome: Variable, no: Side, account: Account) -> Iterator[Remark]:
    share = outcome.blanks / (account.used + account.dropped)
    says_no = any(names.ends_follow_up(level.name) for level in no.levels)
    if share >= (_BLANK_BESIDE_NO if says_no else _BLANK_WITHOUT_NO):
        yield caution(
            "mostly_blank",
            msg(
                "{column} is blank in {share} of the rows, which were left out.",
                column=listed(outcome.blank_columns or [outcome.column.name], "or"),
                share=later(numbers.fraction, share),
            ),
            msg("If a blank means no, then those without the outcome are missing, and every figure is wrong."),
            msg(
                "To count them as no, add {blank_as_no}.",
                blank_as_no=option("blank_as_no", [*outcome.blank_columns] or [outcome.column.name]),
            ),
        )


def _control_as_treated(
    column: Column, sides: tuple[Side, Side], design: FileDesign, *, has_levels: bool
) -> Iterator[Remark]:
    (yes, no) = (side.levels for side in sides)
    name = column.name
    by_value = (
        bool(yes)
        and all(names.names_a_control(level.name) for level in yes)
        and not any(names.names_a_control(level.name) for level in no)
    )
    by_column = (
        not design.by_outcome
        and names.names_a_control(name)
        and bool(yes)
        and all(vocabulary.answer(key_of(level.name)) for level in yes)
    )
    if by_value or by_column:
        swapped = [option("exposure", name), option("reference", yes[0].name)]
        if len(no) == 1 and not has_levels:
            swapped = [option("exposure", f"{name}={no[0].text}")]
        yield caution(
            "control_as_treated",
            msg(
                "{group} was taken as the treated or exposed group, but it sounds like the control.",
                group=sides[0].spelt,
            ),
            msg("If it is, every effect here is the wrong way round."),
            preferably(
                msg(
                    "To compare with it instead, give {options}.",
                    options=listed(swapped),
                ),
                msg("Name the other value as the exposed one."),
            ),
        )


def _competing(source: Source, request: Request, column: Column, sides: tuple[Side, Side]) -> Iterator[Remark]:
    no = sides[1].levels
    others = [level for level in no if not names.ends_follow_up(level.name)]
    deaths = [level for level in others if names.names_death(level.name)]
    if deaths or (others and len(no) > 1):
        seen = msg(
            "Follow-up that ended with {values} was taken as censored.", values=side_of(column, deaths or others).spelt
        )
        condition = f"{column.name}={(deaths or others)[-1].name}"
    elif died := _deaths_elsewhere(source, request, column, no):
        seen = msg(
            "Some who did not have the event are marked in {column}, and were taken as censored.", column=died.name
        )
        condition = died.name
    else:
        return
    effect = msg(
        "If that prevents the event, as death does, the risks are too high, and their difference may even "
        "have the wrong sign."
    )
    yield caution(
        "competing_events",
        seen,
        effect,
        msg("To allow for it, add {competing}.", competing=option("competing", condition)),
    )


def _deaths_elsewhere(source: Source, request: Request, outcome: Column, no: Sequence[Level]) -> Column | None:
    """A yes/no column of deaths, if some without the event have a yes in it."""
    candidates = (each for each in source.columns if names.names_death(each.name))
    for column in [] if names.names_death(outcome.name) else islice(candidates, 3):
        rows = _first_rows(source, request, outcome, column)
        (statuses, status), (answers, answer) = (rows.levels(TallyKey(each)) for each in (outcome, column))
        says = coding.own_reading(answers)
        censored = {level.key for level in no}
        is_censored = np.isin(status, [place for place, level in enumerate(statuses) if level.key in censored])
        if None not in says and (is_censored & np.isin(answer, np.flatnonzero(np.array(says, dtype=bool)))).any():
            return column
    return None
