"""A condition, built from rows of a column, a comparison and a value."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from fourfold.data.columns.overview import Overview
from fourfold.data.parsing.conditions import written
from fourfold.model.message import Message, msg

MOST_LISTED = 60
_YES_NO = {"yes": msg("is yes"), "no": msg("is no")}
_EQUALITY = {"=": msg("is equal to"), "!=": msg("is not equal to")}
_ORDER = {">=": msg("is at least"), "<=": msg("is at most"), ">": msg("is above"), "<": msg("is below")}
_DATES = {">=": msg("is on or after"), "<=": msg("is on or before"), "=": msg("is equal to")}
_HAS = {"has": msg("has among its answers")}


class RuleRow(NamedTuple):
    """Its `joint` to the rule above is "and" or "or"."""

    joint: str = "and"
    column: str = ""
    test: str = ""
    value: str = ""

    @property
    def text(self) -> str:
        column = written(self.column)
        if not self.column or not (self.value or self.test in _YES_NO):
            return ""
        if self.test in _YES_NO:
            return column if self.test == "yes" else f"not {column}"
        is_plain = re.fullmatch(r"-?\d[\d.-]*", self.value)
        return f"{column} {self.test} {unambiguous(self.value) if is_plain else written(self.value)}"


def unambiguous(number: str) -> str:
    """Three decimals could also be read as thousands."""
    return re.sub(r"^-?[1-9]\d{0,2}\.\d{3}$", r"\g<0>0", number)


def tests_for(column: Overview) -> Mapping[str, Message]:
    if column.kind == "categories":
        return _HAS | _EQUALITY if column.answers else _EQUALITY
    return {"yes/no": _YES_NO, "dates": _DATES}.get(column.kind, _ORDER | _EQUALITY)


def choices_for(column: Overview, test: str) -> dict[str, str]:
    """The values to choose from, by their text, unless one is to be typed."""
    if test == "has":
        return {each: each for each in column.answers}
    is_listed = column.kind == "categories" and len(column.levels) <= MOST_LISTED
    return {each.text: each.name for each in column.levels} if is_listed else {}


def fitted(rule: RuleRow, variables: Mapping[str, Overview]) -> RuleRow:
    """With a comparison and a value that suit its column, which may have just been changed."""
    if rule.column not in variables:
        return rule
    tests = tests_for(variables[rule.column])
    test = rule.test if rule.test in tests else next(iter(tests))
    choices = choices_for(variables[rule.column], test)
    value = rule.value if test == rule.test and (not choices or rule.value in choices) else ""
    return rule._replace(test=test, value=value)


def condition(rules: Iterable[RuleRow]) -> str:
    """An "or" goes with the rule above it, so the whole is every group, and any rule in each."""
    groups: list[list[str]] = []
    for rule in (each for each in rules if each.text):
        if rule.joint == "or" and groups:
            groups[-1].append(rule.text)
        else:
            groups.append([rule.text])
    either = (" or ".join(each) if len(each) == 1 or len(groups) == 1 else f"({' or '.join(each)})" for each in groups)
    return " and ".join(either)
