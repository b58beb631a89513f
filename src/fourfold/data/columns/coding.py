"""Which of a column's values mean yes and which no. Only a coding with one reading is taken unasked."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from fourfold.data.parsing import units, vocabulary
from fourfold.data.parsing.answers import answers_in
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.numerals import readings
from fourfold.data.parsing.selection import Selection
from fourfold.data.parsing.vocabulary import key_of, text_of
from fourfold.errors import InputError
from fourfold.locales import keys, say
from fourfold.model.message import Option, Text, Worded, bracketed, did_you_mean, joined, listed, msg, option, plural
from fourfold.model.user_text import plain, quoted

BLANK_AS_NO = keys.BLANK  # what a blank that means no becomes, in a column that has no word for no


@dataclass(frozen=True)
class Level:
    """One value of a column, however it was spelt, and the number of rows that have it."""

    key: str
    text: str
    label: str | None
    rows: int

    @classmethod
    def of_cell(cls, column: Column, cell: object) -> "Level":
        """With no rows."""
        key = key_of(cell)
        return cls(key, plain(text_of(cell)), column.labels.get(key), 0)

    @property
    def name(self) -> str:
        return self.label or self.text

    @property
    def shown(self) -> Text:
        text = self.text if len(self.text) <= 60 else self.text[:57] + "..."
        return bracketed(text or msg("blank"), self.label if key_of(self.label) != self.key else None)

    @property
    def number(self) -> float | None:
        return readings(self.key).either


class CodingError(InputError):
    """A column that is not plainly yes or no. `reason` is the short form, for a list of skipped columns.

    It would be yes or no but for the `strays`, if it has any.
    """

    def __init__(self, message: Text, field: str | None = None, reason: Text = "", strays: Sequence[str] = ()) -> None:
        super().__init__(message, field)
        self.reason = reason
        self.strays = strays


def with_counts(levels: Sequence[Level]) -> Text:
    counted = plural("{value} in {count:,} row", "{value} in {count:,} rows")
    return listed(
        (
            counted.given(value=str(level.text) if isinstance(level.text, Worded) else level.shown, count=level.rows)
            for level in levels
        ),
        most=8,
    )


def find_level(levels: Sequence[Level], value: object) -> Level | None:
    """A value named by its code or, failing that, its label."""
    key = key_of(value)
    return _by_key(levels, key) or _by_key(levels, key.replace("≥", ">="))  # a report shows a band with that sign


def _by_key(levels: Sequence[Level], key: str) -> Level | None:
    by_label = [level for level in levels if level.label and key_of(level.label) == key]
    return next((level for level in levels if level.key == key), by_label[0] if len(by_label) == 1 else None)


def no_such_value(keyword: str, column: str, value: object, levels: Sequence[Level]) -> InputError:
    names = {key_of(name): name for level in levels for name in (level.text, level.name)}
    near = get_close_matches(key_of(value)[:200], names, n=1)
    fault = msg(
        "{option} names {value}, but {column} has no such value.",
        option=option(keyword),
        value=quoted(value),
        column=quoted(column),
    )
    has = msg("It has {values}.", values=with_counts(levels)) if levels else msg("It is empty.")
    return InputError(joined(fault, has, did_you_mean([quoted(names[key]) for key in near])))


def no_such_answer(selection: Selection, value: str, levels: Sequence[Level], mark: str | None) -> InputError:
    rows: Counter[str] = Counter()
    for level in levels:
        rows.update(dict.fromkeys(answers_in(level.name, mark), level.rows))
    answers = [Level(key_of(text), text, None, count) for text, count in rows.most_common()]
    return no_such_value(selection.option, selection.column.name, value, answers)


def named_values(selection: Selection) -> list[str]:
    """The values that `COLUMN=VALUE` might name: the whole text, or its pieces."""
    if selection.values:
        return [*selection.values]
    return [selection.operand, *selection.operand.split(",")] if selection.operator == "=" else []


def own_reading(levels: Sequence[Level]) -> list[bool | None]:
    """What each value says by itself. A label that says yes or no outranks the code."""
    by_code = vocabulary.answers([level.key for level in levels])
    by_label = vocabulary.answers([key_of(level.label or "") for level in levels])
    if all(label in (None, code) for label, code in zip(by_label, by_code, strict=True)):
        return by_code
    return by_label


def chosen(selection: Selection, levels: Sequence[Level]) -> tuple[list[Level], list[str]]:
    """The levels that `COLUMN=VALUE` names, and any named numbers that never occur."""
    whole = find_level(levels, selection.operand)
    found: list[Level] = []
    absent: list[str] = []
    reading = dict(zip(levels, own_reading(levels), strict=True))
    for value in selection.values or ([selection.operand] if whole else selection.operand.split(",")):
        level = find_level(levels, value)
        says = reading[level] if level else vocabulary.answer(key_of(value))
        if says is not None and says in reading.values() and (level or not key_of(value).isdigit()):
            found += [each for each in levels if reading[each] == says]  # "yes" also takes "Y"
        elif level:
            found.append(level)
        elif readings(value).either is not None or key_of(value) in map(key_of, selection.column.labels.values()):
            absent.append(plain(value.strip()))
        else:
            raise no_such_value(selection.option, selection.column.name, value.strip(), levels)
    if not found:
        error = no_such_value(selection.option, selection.column.name, selection.operand, levels)
        raise InputError(joined(error.message, to_band(selection) if len(absent) > 1 else ""), error.field)
    return list(dict.fromkeys(found)), absent


def to_band(selection: Selection) -> Text:
    name = selection.column.name
    options = listed([option(selection.option, name), option("bands", [f"{name}={selection.operand}"])])
    return msg("If they are cut points, give {options}.", options=options)


def to_categories(name: str) -> Text:
    return msg("To take them as categories, add {categorical}.", categorical=option("categorical", [name]))


def one_or_two() -> Text:
    """The ways to say which of those codes is yes."""
    return listed((option("yes", code) for code in "12"), "or")


def yes_levels(selection: Selection, levels: Sequence[Level], yes: object) -> list[Level]:
    """The levels that mean yes, in a column that names none."""
    reading = own_reading(levels)
    name = quoted(selection.column.name)
    named = None if yes is None else find_level(levels, yes)
    if named:
        says = reading[levels.index(named)]
        if says is False and named.label and vocabulary.answer(key_of(named.label)) is False:
            raise CodingError(
                msg(
                    "{yes} does not fit {column}, whose values are {values}. Name the value for this column, "
                    "as {example}.",
                    yes=option("yes", str(yes)),
                    column=name,
                    values=with_counts(levels),
                    example=_naming(selection),
                ),
                reason=msg("labels say that {value} is no", value=named.text),
            )
        if says is not None and None not in reading:
            return [level for level, each in zip(levels, reading, strict=True) if each == says]
        others = [level for level in levels if level != named]
        if len(others) <= 1 and not any(level.key in vocabulary.SUSPECT_CODES for level in others):
            return [named]
    elif {key_of(yes), *(level.key for level in levels)} == {"1", "2"} and yes is not None:
        return []  # coded 1 and 2, and nobody said yes
    elif None not in reading:
        return [level for level, says in zip(levels, reading, strict=True) if says]
    raise _unclear(selection, levels, reading, named)


def _naming(selection: Selection, level: Level | None = None) -> Option:
    return option(selection.option, f"{selection.column.name}={level.name if level else say(msg('VALUE'))}")


def _unclear(
    selection: Selection, levels: Sequence[Level], reading: list[bool | None], named: Level | None
) -> CodingError:
    keyword = selection.option
    has_both = {True, False} <= set(reading)
    strays = [level for level, says in zip(levels, reading, strict=True) if says is None]
    if named or not has_both:
        strays = [level for level in levels if level.key in vocabulary.SUSPECT_CODES and level != named]
    usual = [level for level in levels if level not in strays]
    missing = option("missing", [level.text for level in strays])
    first_yes = levels[reading.index(True)] if has_both else None
    example = _naming(selection, named or first_yes)
    shown = listed((level.shown for level in levels), most=5)
    in_the_way: list[str] = []
    if 0 < len(strays) <= 3 and len(levels) <= 8 and (named or has_both):
        odd = listed(level.shown for level in strays)
        otherwise = msg("Otherwise name the values that mean yes, as in {example}.")
        if keyword == "exposure":
            otherwise = msg(
                "Otherwise name the values that mean yes, as in {example}, or compare each value with a `reference`."
            )
        advice: Text = joined(
            msg("If {values} means that the answer is not known, add {missing}.", values=odd, missing=missing),
            otherwise.given(example=example),
        )
        reason = msg("has {values}", values=shown)
        if all(level.key in vocabulary.SUSPECT_CODES or level.number is None for level in strays):
            reason = msg("a stray {values}", values=odd)
            in_the_way = [level.text for level in strays]
    elif len(usual) == 2 and len(levels) <= 5:
        # Neither value is favoured: 1 is yes on most forms, but 2 is the event in many files of survival times.
        fix: Text = listed((_naming(selection, level) for level in usual), "or")
        advice = msg("Say which value means yes: {options}.", options=listed([fix, missing]) if strays else fix)
        if {level.key for level in usual} == {"1", "2"}:
            fix = one_or_two()
            advice = joined(advice, msg("For every column that is coded so, give {options}.", options=fix))
        reason = msg("has {values}, and it is not plain which means yes", values=shown)
    else:
        advice = _ways_to_code(selection, levels, example)
        reason = msg("only one value") if len(levels) == 1 else msg("not yes or no")
    fault = msg(
        "{column} is not plainly yes or no: it has {values}.",
        column=quoted(selection.column.name),
        values=with_counts(levels),
    )
    return CodingError(joined(fault, advice), keyword, reason, in_the_way)


def _ways_to_code(selection: Selection, levels: Sequence[Level], example: Option) -> Text:
    unit = units.common_unit([level.text for level in levels], selection.column.name)
    read = (readings(str(unit.without(level.text))).either if unit else level.number for level in levels)
    numbers = sorted(number for number in read if number is not None)
    ways = [msg("Name the values that mean yes, as in {example}", example=example)]
    if len(numbers) == len(levels) > 2:
        threshold = option(selection.option, f"{selection.column.name}>={numbers[len(numbers) // 2]:g}")
        ways.append(msg("or give a threshold, as in {example}", example=threshold))
    if selection.option == "exposure" and 2 < len(levels) <= 20:
        ways.append(msg("or compare each level with one, as in {example}", example=option("reference", levels[0].name)))
    return joined(joined(*ways, by="; "), ".", by="")
