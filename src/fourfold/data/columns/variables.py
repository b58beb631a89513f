"""One column, read for its part in a study: as yes or no, as categories, as counts or as a covariate."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fourfold.data.arguments.arrays import LARGEST_COUNT, TIME_RANGE, Fault
from fourfold.data.columns import coding, comparisons, timing
from fourfold.data.columns.bands import BandedKey, add_bands
from fourfold.data.columns.cautions import codes_as_numbers
from fourfold.data.columns.coding import CodingError, Level
from fourfold.data.columns.evaluation import Evaluation, combined, read_back
from fourfold.data.columns.look_alikes import look_alikes
from fourfold.data.columns.naming import Side
from fourfold.data.columns.numeric import correct_or_declare, is_numeric, is_varied, measurements_in, numbers_in
from fourfold.data.columns.records import Categories, Variable
from fourfold.data.columns.request import Request
from fourfold.data.columns.rows import Rows
from fourfold.data.parsing import vocabulary
from fourfold.data.parsing.selection import OPPOSITES, Selection
from fourfold.data.sources.source import TallyKey
from fourfold.errors import InputError
from fourfold.locales import in_english, keyed
from fourfold.model.arrays import Floats, Indices
from fourfold.model.message import Worded, joined, msg, option
from fourfold.model.user_text import quoted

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


def _in_words(variable: Variable) -> Variable:
    """Under the user's own label, a plain 1 and 0 read as yes and no."""
    assert variable.sides
    yes, no = variable.sides
    if [each.name for each in yes.levels] != ["1"] or [each.name for each in no.levels] != ["0"]:
        return variable
    title = variable.column.title
    sides = yes._replace(words=joined(title, msg("yes"), by=": ")), no._replace(words=joined(title, msg("no"), by=": "))
    return replace(variable, sides=sides)


def _side_name(side: Side, selection: Selection) -> str:
    """Its key is the same whatever labels the user gave."""
    is_labelled = any(leaf.column.own_label for leaf in selection.leaves)
    return Worded(in_english(side.spelt), side.words, is_label=True) if is_labelled else keyed(side.spelt)


class VariableReader:
    def __init__(self, request: Request, rows: Rows) -> None:
        self.request = request
        self.rows = rows

    def _key(self, selection: Selection) -> TallyKey:
        key = self.request.key(selection)
        if isinstance(key, BandedKey) and not self.rows.is_derived(key):
            add_bands(self.rows, key)
        return key

    def meant(self, selection: Selection) -> Selection:
        """Text such as `dish=fish and chips` names a value if there is such a value, and is a condition if not."""
        literal = selection.literal or (selection if selection.complaint else None)
        if literal is None:
            return selection
        try:
            coding.chosen(literal, self.rows.all_levels(self._key(literal))[0])
        except InputError as error:
            if selection.complaint:
                raise InputError(
                    joined(error.message, msg("Nor is it a condition:"), selection.complaint), selection.option
                ) from None
            return replace(selection, literal=None)
        return replace(literal, complaint="")

    def measured(self, selection: Selection, *, infinite: bool = False) -> Variable:
        if selection.text:
            fault = msg("{option} is a condition, but this design needs numbers. Name one column.")
            raise InputError(fault.given(option=option(selection.option)), selection.option)
        values = measurements_in(self.rows, self.request.key(selection), selection.option, infinite=infinite)
        return Variable(selection.column, values)

    def _of_one_column(self, selection: Selection, reference: object = None) -> Variable:
        rows = self.rows
        key = self._key(selection)
        if selection.cut:
            return comparisons.by_number(rows, key, selection)
        if selection.is_of_dates and (selection.operator in OPPOSITES or self._is_day(selection, key)):
            return comparisons.by_date(rows, key, selection)
        if selection.operator == "has":
            return comparisons.by_answer(rows, key, selection)
        if selection.operator == "!=":
            return comparisons.by_other_values(rows, key, selection)
        if self._starts_at_reference(selection) and reference is None:
            reference = next((level.text for level in rows.all_levels(key)[0]), None)
        found = comparisons.by_value(rows, key, selection, self.request.yes, reference)
        return _in_words(found) if selection.column.own_label and not selection.operator else found

    def _starts_at_reference(self, selection: Selection) -> bool:
        """Bands do, and the groups that the user has put in order."""
        is_regrouped = selection.column.first_is_reference and selection.option == "exposure"
        return not selection.operator and (is_regrouped or isinstance(self.request.key(selection), BandedKey))

    def _is_day(self, selection: Selection, key: TallyKey) -> bool:
        """Dates that are written just as the value is can be matched as text, which needs no order of day and month."""
        levels = self.rows.all_levels(key)[0]
        return timing.holds_dates(self.rows, key) and (
            not coding.find_level(levels, selection.operand) or any(":" in level.key for level in levels)
        )

    def _decided(self, selection: Selection) -> Evaluation:
        if selection.parts:
            return combined(selection, list(map(self._decided, selection.parts)))
        found = Evaluation(*self.rows.keeping_all(lambda: self._of_one_column(selection)))
        self.rows.notes[:] = [each for each in self.rows.notes if each.code != "mixed_comparison"]
        self.rows.notes += look_alikes(selection, found.variable)
        return found

    def evaluate(self, selection: Selection, *, noted: bool = True) -> Evaluation:
        """Yes or no for every row, with none left out."""
        selection = self.meant(selection)
        variable, known = self._decided(selection)
        if noted and (selection.text or selection.is_of_dates):
            self.rows.notes.append(read_back(self.rows, selection, variable.meaning, variable.values > 0, known))
        blanks = int(self.rows.sizes[self.rows.is_data & ~known].sum()) if variable.blank_columns else 0
        return Evaluation(replace(variable, blanks=blanks) if selection.parts else variable, known)

    def yes_or_no(self, selection: Selection, reference: object = None) -> Variable:
        selection = self.meant(selection)
        if selection.operator in (None, "=") or not (selection.text or selection.is_of_dates):
            return self._of_one_column(selection, reference)
        variable, known = self.evaluate(selection)
        unknown = msg("{count:,} for which {condition} is unknown", condition=variable.column.name)
        self.rows.leave_out(
            ~known, unknown if selection.parts else msg("{count:,} with {column} missing", column=selection.column.name)
        )
        return variable

    def _answers(self, selection: Selection) -> tuple[Variable, Indices]:
        """As categories, in which a row that is left out has the code -1."""
        is_known = self.rows.keeping_all(lambda: self.yes_or_no(selection))[1]
        found = self.yes_or_no(selection)
        return found, np.where(is_known, found.values, -1).astype(np.intp)

    def categories(self, selection: Selection, named: Sequence[object] = (), *, identifier: bool = False) -> Categories:
        if selection.operator:
            found, codes = self._answers(selection)
            return Categories(codes, [_side_name(each, selection) for each in reversed(found.sides or ())], yes_no=True)
        column = selection.column
        key = TallyKey(column) if identifier else self._key(selection)
        levels, places = self.rows.levels(key, named, identifier=identifier)
        if not identifier:
            self.rows.note_merged(key)
        numbers = [level.number for level in levels]
        ranks = self.rows.ranks(key)
        scores: list[float] | None = None
        are_codes = column.place in self.request.categorical or any(level.label for level in levels)
        if ranks and column.order_is_rank:
            scores = [ranks.get(level.key, -1) for level in levels]
        elif not are_codes and None not in numbers:
            scores = [number or 0.0 for number in numbers]
        has_order = ranks or scores is not None or identifier or any(level.label for level in levels)
        return Categories(places, _unique_names(levels), scores, is_alphabetical=not has_order)

    def many_levels(self, selection: Selection) -> Categories | None:
        """The exposure's levels with the reference first, if there is a reference and more than one other."""
        selection = self.meant(selection)
        reference = self.request.reference
        if reference is not None and selection.text and selection.operator != "=":
            raise InputError(
                msg("A condition is compared with the rows that do not meet it. Leave out `reference`."), "reference"
            )
        if reference is None and not self._starts_at_reference(selection):
            return None
        every = self.rows.all_levels(self._key(selection))[0]
        reference = every[0].text if reference is None else reference
        levels = [level for level in every if not self.rows.is_missing(selection.column, level, [reference])]
        base = coding.find_level(levels, reference)
        if base is None:
            raise coding.no_such_value("reference", selection.column.name, reference, levels)
        if selection.operator or len(levels) < 3:
            return None
        _check_levels(selection, len(levels))
        found = self.categories(selection, [reference])
        if self.request.scores_by_place:
            found = replace(found, is_alphabetical=False)
        return found.first(levels.index(base))

    def groups(self, selection: Selection) -> Categories:
        """Categories, in which the several spellings of yes, or of no, are one."""
        key = self._key(selection) if not selection.operator else None
        if key and not is_varied(self.rows, key) and not isinstance(key, BandedKey):
            with suppress(CodingError):
                found = self.rows.keeping_all(lambda: self.yes_or_no(selection))[0]
                if all(side.levels for side in found.sides or ()):
                    names = [side.levels[0].name for side in reversed(found.sides or ())]
                    # A factor's part is named by its level if that is a test's result, as in "test: Positive".
                    is_result = selection.option == "factors" and all(
                        vocabulary.is_result(side.levels[0].key) for side in found.sides or ()
                    )
                    return Categories(self._answers(selection)[1], names, yes_no=not is_result)
        return self.categories(selection)

    def amounts(self, keyword: str) -> Floats:
        """A column of counts, or of time."""
        values = numbers_in(self.rows, self.request.single(keyword), keyword)
        name = self.request.columns[keyword].name
        for is_bad, fault in {"time": _TIME_FAULTS, "weight": _WEIGHT_FAULTS}.get(keyword, _COUNT_FAULTS):
            bad = is_bad(values)
            if bad.any():
                value = f"{values[bad].min():.15g}"
                raise InputError(
                    joined(fault.given(column=quoted(name), value=value), correct_or_declare(name, value)), keyword
                )
        return values

    def follow_up(self) -> Floats:
        """The time of each row of an entry."""
        if "start" in self.request.columns:
            return timing.since_start(self.request, self.rows, "time")
        return timing.in_time_unit(self.request, self.rows, self.amounts("time")) + self.rows.folded / self.rows.sizes

    def covariate(self, selection: Selection) -> Floats | Categories:
        """Numbers are linear. Text, labelled codes and yes/no columns are categories."""
        key = self.request.key(selection)
        column = selection.column
        is_coded = column.categorical or column.place in self.request.categorical or isinstance(key, BandedKey)
        if not selection.operator and not is_coded and is_numeric(self.rows, key):
            if is_varied(self.rows, key) and not column.labels:
                return measurements_in(self.rows, key, selection.option)
            levels = [each for each in self.rows.all_levels(key)[0] if not self.rows.is_missing(column, each)]
            if len(levels) > 2 and sum(bool(level.label) for level in levels) <= len(levels) / 2:
                is_amount = column.place in self.request.amounts or column.expression is not None
                if not is_amount:
                    self.rows.notes += codes_as_numbers(column, levels)
                return measurements_in(self.rows, key, selection.option)
        found = self.groups(selection) if selection.option in ("factors", "columns") else self.categories(selection)
        _check_levels(selection, len(found.names))
        return found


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
