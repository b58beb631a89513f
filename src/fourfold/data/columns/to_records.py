"""From counted rows to records: every column coded and checked, without the rows that lack a value."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fourfold.data.arguments.arrays import LARGEST_COUNT
from fourfold.data.arguments.labelled import MOST_LABELS
from fourfold.data.columns.coding import CodingError
from fourfold.data.columns.count_rows import as_people
from fourfold.data.columns.described import DESCRIBED, read_described
from fourfold.data.columns.lost_levels import lost_levels
from fourfold.data.columns.onsets import read_onsets
from fourfold.data.columns.people import gather
from fourfold.data.columns.records import Account, Categories, Records, Variable
from fourfold.data.columns.request import COUNT_COLUMNS, Request
from fourfold.data.columns.restriction import restrict
from fourfold.data.columns.rows import Rows
from fourfold.data.columns.survey_design import leave_out_unsampled, read_survey_design
from fourfold.data.columns.timing import late_entry
from fourfold.data.columns.totals import leave_out_totals
from fourfold.data.columns.variables import VariableReader
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.names import names_non_cases
from fourfold.data.parsing.selection import Selection
from fourfold.data.sources.source import Tally, TallyKey
from fourfold.errors import InputError
from fourfold.model.arrays import Floats, Mask
from fourfold.model.message import glued, joined, listed, msg, option, plural
from fourfold.model.remark import Remark
from fourfold.model.user_text import quoted


def _crossed(columns: Sequence[Categories], rows: Mask) -> Categories:
    """Every combination of several columns' categories that occurs in these rows."""
    if len(columns) == 1:
        found = columns[0].take(rows)
        return Categories(found.codes, found.names)
    combinations, places = np.unique([each.codes[rows] for each in columns], axis=1, return_inverse=True)
    names = [
        glued(*(each.names[i] for each, i in zip(columns, row, strict=True)), by=", ")
        for row in combinations.T.tolist()
    ]
    if len(set(names)) < len(names):
        names = [f"{name} ({place})" for place, name in enumerate(names, start=1)]
    return Categories(places.ravel(), names)


def _by_groups(selections: Sequence[Selection], columns: Sequence[Categories], rows: Mask) -> Categories:
    ordered = [
        each if selection.column.first_is_reference else each.by_numbers().by_age()
        for selection, each in zip(selections, columns, strict=True)
    ]
    crossed = _crossed(ordered, rows)
    if len(crossed.names) > MOST_LABELS:
        fault = msg(
            "`by` makes {count:,} groups, and the most is {most:,}. Give fewer columns, or cut numbers into `bands`."
        )
        raise InputError(fault.given(count=len(crossed.names), most=MOST_LABELS))
    return crossed


def _outcomes(read: VariableReader, amounts: dict[str, Floats], repeats: Floats) -> list[Variable]:
    """Each entry's events, or its measurement."""
    request = read.request
    if not request.outcomes and "events" not in amounts:
        return [Variable(request.columns.get("onset", Column(0, "", "")), repeats)]  # cases, or people to describe
    if not request.outcomes:
        _check_events(request, amounts)
        return [Variable(request.columns["events"], repeats * amounts["events"])]
    if request.numeric_outcome:
        return [read.measured(selection) for selection in request.outcomes]
    return [replace(each, values=repeats * each.values) for each in map(read.yes_or_no, request.outcomes)]


def _competing(read: VariableReader, outcome: Variable, found: Variable | None) -> Variable | None:
    """Someone who had both is taken to have had the event first, since the other would have ruled it out."""
    rows = read.rows
    is_case = outcome.values > 0
    selection = read.request.competing
    if selection is None:
        return None
    if found is None:
        found, known = read.evaluate(selection)
        rows.leave_out(~known & ~is_case, msg("{count:,} with {column} missing", column=found.column.name))
        found = replace(found, values=found.values * known)
    alone = (found.values > 0) & ~is_case
    if not alone[rows.kept].any() and found.values[rows.kept].any():
        raise InputError(
            msg("Everyone who meets `competing` also had the event. Name an ending that comes in its place."),
            "competing",
        )
    if both := rows.sizes[(found.values > 0) & is_case & rows.kept].sum():
        text = plural(
            "{count:,} row has both the event and the competing one, and was taken to have had the event first.",
            "{count:,} rows have both the event and the competing one, and were taken to have had the event first.",
            both,
        )
        rows.notes.append(Remark("both_events", text))
    return replace(found, values=alone.astype(np.float64))


def _exposure(read: VariableReader, selection: Selection, *, by_level: bool) -> Variable:
    request = read.request
    if request.numeric_exposure:
        return read.measured(selection, infinite=not request.numeric_outcome)
    if (by_level or request.reference is None) and (levels := read.many_levels(selection)):
        if not by_level:
            fault = msg("{column} has several bands, so it cannot be ranked with other exposures. Analyse it alone.")
            if selection.column.first_is_reference:
                fault = msg(
                    "{column} has several groups, so it cannot be ranked with other exposures. Analyse it alone."
                )
            raise CodingError(fault.given(column=quoted(selection.column.name)), "exposure", msg("not yes or no"))
        return Variable(selection.column, levels.codes.astype(np.float64), levels=levels)
    return read.yes_or_no(selection, request.reference)


def _check_left(kept: Mask, account: Account, counts: Sequence[Floats], exposures: Sequence[Variable]) -> None:
    """Refuse rows that cannot be analysed, once those that lack a value are gone."""
    if not kept.any():
        fault = msg("No rows are left to analyse. Check the columns.")
        if account.dropped:
            fault = msg("No rows are left to analyse: {reasons}. Check the columns.", reasons=listed(account.reasons))
        raise CodingError(fault, "exposure", msg("leaves no rows"))
    if max(each[kept].sum() for each in counts) > LARGEST_COUNT:
        raise InputError(
            msg("The counts add up to over 10^13, the most that fourfold takes. Check the columns of counts.")
        )
    for levels in filter(None, (each.levels for each in exposures)):
        if 0 not in levels.codes[kept] or np.unique(levels.codes[kept]).size < 2:
            raise InputError(
                msg("The rows that are left do not have both the `reference` and another level. Choose another.")
            )


def read_records(request: Request, exposures: Sequence[Selection], tally: Tally, *, by_level: bool = True) -> Records:
    """The `tally` is by `request.keys(*exposures)`. Without `by_level`, every exposure must be yes or no."""
    rows = Rows(request.keys(*exposures), tally, request.rules)
    if not rows.sizes.size:
        raise InputError(msg("The data has column names but no rows under them. Add a row for each person."), "data")
    read = VariableReader(request, rows)
    sampled = None if "person" in request.columns else read_survey_design(read)
    restrict(read)
    of_people = each_time = None
    if "person" in request.columns:
        rows, of_people, each_time = gather(read, exposures)
        read = VariableReader(request, rows)
    sampled = sampled or read_survey_design(read)
    if sampled:
        leave_out_unsampled(rows, *sampled)
    if each_time is None:
        each_time = read.follow_up() if "time" in request.columns else np.zeros(rows.sizes.size)
    entry = late_entry(request, rows, each_time) if "entry" in request.columns else None
    amounts = {keyword: read.amounts(keyword) for keyword in request.columns if keyword in COUNT_COLUMNS}
    repeats = rows.frequency * amounts.get("weight", 1.0)
    if "non_events" in amounts:
        amounts["total"] = amounts["events"] + amounts["non_events"]
    rows.frequency = people = repeats * amounts.get("total", 1.0)
    sizes = people if "events" not in amounts or "total" in amounts else repeats * each_time
    for column in request.with_totals:
        leave_out_totals(rows, TallyKey(column), [sizes, repeats * amounts.get("events", 1.0)])

    before = rows.kept.copy()
    outcomes = of_people[: len(request.outcomes)] if of_people else _outcomes(read, amounts, repeats)
    blank_outcomes = not np.array_equal(before, rows.kept) or any(each.blanks for each in of_people or ())
    competing = _competing(read, outcomes[0], of_people[-1] if of_people else None)
    variables = [_exposure(read, selection, by_level=by_level) for selection in exposures]
    strata = [read.categories(selection) for selection in request.strata]
    by = [read.groups(selection) for selection in request.by]
    onset, onset_unit = read_onsets(read, outcomes[0]) if "onset" in request.columns else (None, None)
    covariates = {
        each.label: read_described(read, each) if each.option in DESCRIBED else read.covariate(each)
        for each in request.adjust
    }
    modifier = read.groups(request.modifier) if request.modifier else None
    pairs = None
    if "pair" in request.columns:
        pairs = read.categories(Selection("pair", request.columns["pair"]), identifier=True)

    for selection in request.adjust:
        found = covariates[selection.label]
        if isinstance(found, Categories) and selection.option not in DESCRIBED:
            rows.notes += lost_levels(rows, selection.label, found, must_vary=selection.option == "factors")
    for each in variables:
        if each.levels:
            rows.notes += lost_levels(rows, each.column.name, each.levels, must_vary=False)
    account = Account(*rows.account(), rows.excluded)
    kept = rows.kept & ((people > 0) | (repeats * each_time > 0))
    counts = [people] if request.numeric_outcome else [people, *(each.values for each in outcomes)]
    _check_left(kept, account, counts, variables)
    has_time_column = "time" in request.columns and "start" not in request.columns
    every = Records(
        outcomes=outcomes,
        exposures=variables,
        frequency=people,
        time=repeats * (each_time - (0 if entry is None else entry)),
        each_time=each_time,
        strata=None,
        pairs=pairs,
        covariates=covariates,
        account=account,
        blank_outcomes=blank_outcomes,
        notes=list(dict.fromkeys(rows.notes)),
        modifier=modifier,
        onset=onset,
        onset_unit=onset_unit,
        entry=entry,
        competing=competing,
        time_unit=rows.time_unit,
        time_title=request.columns["time"].title if has_time_column else "",
        survey=sampled[0] if sampled else None,
    )
    records = replace(
        every.take(kept),
        strata=_crossed([each.by_numbers() for each in strata], kept) if strata else None,
        by=_by_groups(request.by, by, kept) if by else None,
    )
    records = _in_numbers_order(records)
    return as_people(records) if "total" in amounts else records


def _in_numbers_order(records: Records) -> Records:
    """A reference stays first, and so does the first of two subgroups, which the other is compared with."""
    covariates = {
        name: each.first(0) if isinstance(each, Categories) and each.is_alphabetical else each
        for name, each in records.covariates.items()
    }
    modifier = records.modifier
    return replace(
        records,
        covariates=covariates,
        modifier=modifier.by_numbers() if modifier and len(modifier.names) > 2 else modifier,
    )


def _check_events(request: Request, amounts: dict[str, Floats]) -> None:
    if "total" in request.columns and names_non_cases(request.columns["total"].name):
        name = request.columns["total"].name
        raise InputError(
            msg(
                "`total` names {column}, which sounds like those without the event, but a total includes the cases. "
                "Give it as {non_events}; or, if it is the total, rename it.",
                column=quoted(name),
                non_events=option("non_events", name),
            )
        )
    over = amounts["events"] > amounts.get("total", np.inf)
    if over.any():
        first = np.lexsort((amounts["total"][over], amounts["events"][over]))[0]
        events, total = (
            msg("{value:,.0f} in {column}", value=amounts[key][over][first], column=quoted(request.columns[key].name))
            for key in ("events", "total")
        )
        fault = plural(
            "{count:,} row has more events than people, such as {events} but {total}.",
            "{count:,} rows have more events than people, such as {events} but {total}.",
            over.sum(),
            events=events,
            total=total,
        )
        advice = msg(
            "Correct the counts, or check that `events` and `total` are not swapped. A column of those "
            "without the event goes in `non_events`."
        )
        raise InputError(joined(fault, advice))
