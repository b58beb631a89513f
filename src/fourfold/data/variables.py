"""One column, read for its part in a study: as yes or no, as categories, as counts or as a covariate."""

from collections.abc import Iterator, Sequence

import numpy as np

from fourfold.data import coding
from fourfold.data.arrays import LARGEST_COUNT, TIME_RANGE, Fault
from fourfold.data.coding import CodingError, Level
from fourfold.data.doubts import codes_as_numbers, several_answers
from fourfold.data.records import Categories, Side, Variable, side_of
from fourfold.data.request import Request
from fourfold.data.rows import Floats, Rows, correct_or_declare
from fourfold.data.selection import OPPOSITES, Selection
from fourfold.errors import InputError
from fourfold.locales import in_english
from fourfold.model.message import joined, listed, msg, option
from fourfold.model.remark import Remark, caution
from fourfold.model.user_text import plain, quoted

MOST_LEVELS = 200

_TIME_FAULTS: list[Fault] = [
    (lambda x: x < 0, msg("{column} has {value}, but time cannot be negative.")),
    (lambda x: x > TIME_RANGE[1], msg("{column} has {value}, but the most is 10^30.")),
]
_COUNT_FAULTS: list[Fault] = [
    (lambda x: x < 0, msg("{column} has {value}, but a count cannot be negative.")),
    (lambda x: x > LARGEST_COUNT, msg("{column} has {value}, but the largest count is 10^13.")),
    (lambda x: np.floor(x) < x, msg("{column} has {value}, but a count must be a whole number.")),
]
_WEIGHT_FAULTS: list[Fault] = [
    *_COUNT_FAULTS[:2],
    (
        lambda x: np.floor(x) < x,
        msg("{column} has {value}, but a count must be a whole number (give a survey's weights as `sampling_weight`)."),
    ),
]


def _unique_names(levels: Sequence[Level]) -> list[str]:
    names = [level.name for level in levels]
    return names if len(set(names)) == len(names) else [f"{level.text} {level.label or ''}".strip() for level in levels]


class VariableReader:
    def __init__(self, request: Request, rows: Rows) -> None:
        self.request, self.rows = request, rows

    def measured(self, selection: Selection, *, infinite: bool = False) -> Variable:
        values = self.rows.measurements(self.request.key(selection), selection.option, infinite=infinite)
        return Variable(selection.column, values)

    def yes_or_no(self, selection: Selection, reference: object = None) -> Variable:
        rows, name, wanted = self.rows, selection.column.name, self.request.key(selection)
        if selection.cut and selection.operator:
            cut, at = wanted.cut or selection.cut, selection.cut.at
            values = rows.measurements(wanted, selection.option, infinite=True, cut=cut)
            rows.notes += _percent_notes(selection, at, values)
            high = values >= at if selection.cut.at_is_high else values > at
            tests = (
                f"{sign} {plain(selection.operand)}" for sign in (selection.operator, OPPOSITES[selection.operator])
            )
            met, unmet = (Side(f"{selection.column.title} {test}", f"{name} {test}", test) for test in tests)
            is_yes = high == (">" in selection.operator)
            return Variable(selection.column, is_yes.astype(np.float64), (met, unmet))
        levels, places = rows.levels(wanted, [*coding.named_values(selection), *filter(None, [reference])])
        if not levels:
            raise CodingError(
                msg("{name} has no values: every row is blank or missing.", name=quoted(name)),
                selection.option,
                msg("empty"),
            )
        base = None if reference is None else coding.find_level(levels, reference)
        if selection.operator:
            yes, absent = coding.chosen(selection, levels)
            if absent:
                text = msg("No row has {values} in {column}.", values=listed(absent, "or"), column=name)
                rows.notes.append(Remark("value_absent", text))
        elif base and len(levels) == 2:
            yes = [level for level in levels if level != base]
        else:
            yes = coding.yes_levels(selection, levels, self.request.yes)
        chosen = set(yes)
        no = [level for level in levels if level not in chosen]
        if base and selection.operator:
            if base in yes:
                raise InputError(
                    msg(
                        "`reference` is {reference}, which is also exposed. Name another value.",
                        reference=quoted(reference),
                    )
                )
            neither = [place for place, level in enumerate(levels) if level not in chosen and level != base]
            rows.leave_out(
                np.isin(places, neither), msg("{count:,} with {column} neither exposed nor the reference", column=name)
            )
            no = [base]
        elif selection.operator and len(no) > 1 and None in coding.own_reading(no):
            text = msg(
                "The comparison takes in several values of {column}: {values}. If one means unknown, add it to "
                "`missing`.",
                column=name,
                values=coding.with_counts(no),
            )
            rows.notes.append(Remark("mixed_comparison", text))
        if selection.operator:
            rows.notes += several_answers(selection, yes, no)
        is_yes = np.isin(places, [place for place, level in enumerate(levels) if level in chosen])
        sides = side_of(selection.column, yes), side_of(selection.column, no)
        return Variable(selection.column, is_yes.astype(np.float64), sides, blanks=rows.blanks(wanted))

    def categories(self, selection: Selection, named: Sequence[object] = (), *, identifier: bool = False) -> Categories:
        if selection.operator:
            found = self.yes_or_no(selection)
            return Categories(
                found.values.astype(np.intp), [in_english(each.spelt) for each in reversed(found.sides or ())]
            )
        column = selection.column
        levels, places = self.rows.levels(self.request.key(selection), named, identifier=identifier)
        if not identifier:
            self.rows.note_merged(self.request.key(selection))
        numbers = [level.number for level in levels]
        scores: list[float] | None = None
        if column.order:
            scores = [column.ranks[level.key] for level in levels]
        elif not any(level.label for level in levels) and None not in numbers:
            scores = [number or 0.0 for number in numbers]
        return Categories(places, _unique_names(levels), scores)

    def many_levels(self, selection: Selection) -> Categories | None:
        """The exposure's levels with the reference first, if there is a reference and more than one other."""
        reference, wanted = self.request.reference, self.request.key(selection)
        every = self.rows.all_levels(wanted)[0]
        levels = [level for level in every if not self.rows.is_missing(selection.column, level, [reference])]
        base = coding.find_level(levels, reference)
        if base is None:
            raise coding.no_such_value("reference", selection.column.name, reference, levels)
        if selection.operator or len(levels) < 3:
            return None
        _check_levels(selection, len(levels))
        found, first = self.categories(selection, [reference]), levels.index(base)
        order = [first, *(place for place in range(len(levels)) if place != first)]
        scores = None if found.scores is None else [found.scores[place] for place in order]
        return Categories(np.argsort(order)[found.places], [found.names[place] for place in order], scores)

    def amounts(self, keyword: str) -> Floats:
        """A column of counts, or of time."""
        values, name = self.rows.numbers(self.request.single(keyword), keyword), self.request.columns[keyword].name
        for is_bad, fault in (
            _TIME_FAULTS if keyword == "time" else _WEIGHT_FAULTS if keyword == "weight" else _COUNT_FAULTS
        ):
            if (bad := is_bad(values)).any():
                value = f"{values[bad].min():.15g}"
                raise InputError(
                    joined(fault.given(column=quoted(name), value=value), correct_or_declare(name, value)), keyword
                )
        return values

    def covariate(self, selection: Selection) -> Floats | Categories:
        """Numbers are linear. Text, labelled codes and yes/no columns are categories."""
        wanted, column = self.request.key(selection), selection.column
        if not selection.operator and not column.categorical and self.rows.is_numeric(wanted):
            levels = [each for each in self.rows.all_levels(wanted)[0] if not self.rows.is_missing(column, each)]
            if len(levels) > 2 and sum(bool(level.label) for level in levels) <= len(levels) / 2:
                self.rows.notes += codes_as_numbers(column, levels)
                return self.rows.measurements(wanted, "adjust")
        found = self.categories(selection)
        _check_levels(selection, len(found.names))
        return found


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
            raise InputError(joined(seen, msg("Give the threshold so too, as in {example}.", example=example)))
        yield caution(
            "percent_cells",
            seen,
            msg("Those cells are all below the threshold, whatever they show."),
            msg("Give the whole column one format."),
        )


def _check_levels(selection: Selection, levels: int) -> None:
    if levels > MOST_LEVELS:
        raise InputError(
            msg(
                "{column} has {levels:,} levels, and the most for {option} is {most}. Group them, or give a threshold "
                "such as {example}.",
                column=quoted(selection.column.name),
                levels=levels,
                option=option(selection.option),
                most=MOST_LEVELS,
                example=option(selection.option, f"{selection.column.name}>=65"),
            )
        )
