"""What a report calls a file's groups and its outcome."""

from collections.abc import Sequence
from typing import NamedTuple

from fourfold.data.columns.coding import Level
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.vocabulary import answer, key_of, words_of
from fourfold.model.message import Text, bracketed, joined, listed, msg
from fourfold.model.settings import Named

# Such values are yes and no too, but they say more than that.
_TELLING = ("case", "caso", "control", "pos", "neg")


def plain_answer(name: str) -> bool | None:
    key = key_of(name)
    return None if key.startswith(_TELLING) else answer(key)


class Side(NamedTuple):
    """The values that are yes, or those that are no.

    `words` are for a report, such as "Sex: Male". `spelt` is as in the file, such as "sex1 = 1 (Male)", and `brief` is
    that without the column.
    """

    words: Text
    spelt: Text
    brief: Text
    levels: Sequence[Level] = ()

    @property
    def names(self) -> Text:
        return listed((each.name for each in self.levels), "or", 6)

    @property
    def answer(self) -> bool | None:
        """Whether it is a plain yes or no, if it is either."""
        answers = {plain_answer(each.name) for each in self.levels}
        return answers.pop() if len(answers) == 1 else None

    @property
    def is_worded(self) -> bool:
        """Whether its values mean something without their column."""
        return bool(self.levels) and all(each.name[:1].isalpha() and len(each.name) > 1 for each in self.levels)


def _is_in_title(column: Column, levels: Sequence[Level]) -> bool:
    """Such as "placebo" in "Placebo vs. indomethacin"."""
    title = set(words_of(column.title))
    names = [set(words_of(each.name)) for each in levels]
    return bool(names) and all(words and words < title for words in names)


def side_of(column: Column, levels: Sequence[Level]) -> Side:
    brief = listed((each.shown for each in levels), "or", 6) or msg("(nobody)")
    spelt = joined(column.name, "=", brief)
    if column.title == column.name and not any(each.label for each in levels):
        return Side(spelt, spelt, brief, levels)
    return Side(
        joined(f"{column.title}:", listed((each.name for each in levels), "or", 6) or brief), spelt, brief, levels
    )


def in_quotes(name: Text) -> Text:
    """A file's own words, which no sentence could bend to its grammar."""
    return msg("“{name}”", name=name)


def headings(column: Column, sides: tuple[Side, Side]) -> tuple[Text, Text]:
    """For the two rows or columns of a table."""
    first, second = sides
    if first.is_worded and _is_in_title(column, [*first.levels, *second.levels]):
        return first.names, second.names
    return first.words, second.words


def groups_of(column: Column, sides: tuple[Side, Side]) -> Named:
    first, second = sides
    if {first.answer, second.answer} == {True, False}:
        name = in_quotes(column.title)
        subjects = msg("people with {name}", name=name), msg("those without")
        if second.answer:
            subjects = msg("people without {name}", name=name), msg("those with it")
        is_labelled = first.words != first.spelt
        in_words = msg("yes") if second.answer else msg("no")
        alone = second.names if second.is_worded else in_words
        return Named((first.words, alone if is_labelled else second.words), subjects)
    group = msg("the {name} group")
    if first.is_worded and second.is_worded:
        which = "" if _is_in_title(column, [*first.levels, *second.levels]) else column.title
        one, other = (group.given(name=in_quotes(each.names)) for each in sides)
        return Named((first.names, bracketed(second.names, which)), (bracketed(one, which), other))
    one, other = (group.given(name=in_quotes(each.words)) for each in sides)
    return Named((first.words, second.words), (one, other))


def outcome_title(column: Column, sides: tuple[Side, Side]) -> Text:
    return column.title if sides[0].answer else headings(column, sides)[0]


def outcome_of(column: Column, sides: tuple[Side, Side]) -> Text:
    return in_quotes(outcome_title(column, sides))
