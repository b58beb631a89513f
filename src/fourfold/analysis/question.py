"""What a study of a file was asked, checked against the table of options before the file is opened."""

import inspect
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from fourfold.analysis.designs import FILE_DESIGNS, FileDesign
from fourfold.analysis.options import (
    OCCURRENCES,
    OPTIONS,
    SEVERAL_EXPOSURES,
    SEVERAL_OUTCOMES,
    WITHOUT_EXPOSURE,
    Aim,
    Rule,
    is_of_use,
)
from fourfold.analysis.settings import read_design
from fourfold.data.arguments import checks
from fourfold.data.columns.request import EVERY_COLUMN, as_list
from fourfold.data.columns.timing import DATE_ORDERS, TIME_UNITS
from fourfold.errors import InputError, NotGivenError
from fourfold.model.message import Message, Option, joined, listed, msg, option
from fourfold.model.user_text import quoted
from fourfold.regression import families
from fourfold.regression.families import Family

_MAPPINGS = ("scores", "standard", "baseline_risks", "weights")
_DEFAULTS = {"event_is": "bad", "ci": "score", "small_sample": "auto"}
_SWITCHES = ("robust", "firth")
_CHOICES = {
    "decimal": (".", ","),
    "date_order": DATE_ORDERS,
    "time_unit": tuple(TIME_UNITS),
    "percent": ("column", "row"),
    "compare": ("p", "difference", "none"),
    "ties": tuple(families.HAZARDS_BY_TIES),
}


@dataclass(frozen=True)
class Question:
    """The study has these `keywords`, and some were `given`. The outcome is set against the one that it is `about`."""

    design: FileDesign
    given: Mapping[str, Any]
    keywords: Collection[str]
    about: str

    @cached_property
    def aim(self) -> Aim:
        if self.about == "columns":
            return "description"
        if self.about in self.given or self.about != "exposure" or self.design.name not in WITHOUT_EXPOSURE:
            return "comparison"
        is_list_of_cases = "onset" in self.given and self.given.keys().isdisjoint(
            ("outcome", "total", "non_events", "time")
        )
        return "cases" if is_list_of_cases or self.design.by_outcome else "occurrence"

    @property
    def family(self) -> Family | None:
        """The regression that gives the ratio."""
        if self.given.get("firth"):
            return families.FIRTH
        family = self.design.family
        if family is families.HAZARDS:
            return families.HAZARDS_BY_TIES[self.given.get("ties", "efron")]
        return families.ODDS if family and family.by_risk and "measure=odds_ratio" in self.facts else family

    @cached_property
    def facts(self) -> set[str]:
        given = self.given
        found = {keyword for keyword, value in given.items() if keyword not in _DEFAULTS or value != _DEFAULTS[keyword]}
        found |= {f"{keyword}={given[keyword]}" for keyword in ("ci", "measure", "percent") if keyword in given}
        if isinstance(given.get("outcome"), list) and len(given["outcome"]) > 1:  # a tuple may name one column
            found.add(SEVERAL_OUTCOMES)
        exposures = as_list(given.get("exposure"))
        if len(exposures) > 1 or (isinstance(given.get("exposure"), str) and exposures == [EVERY_COLUMN]):
            found.add(SEVERAL_EXPOSURES)
        return found

    def refuses(self, suggested: Option) -> bool:
        """Whether adding this option would be refused, whatever else were added with it."""
        keyword = suggested.keyword
        if keyword == "design" or (keyword in self.given and suggested.value is None):
            return False
        if keyword not in self.keywords:
            return True
        changed = replace(self, given={**self.given, keyword: suggested.value or True})
        return any(changed._misfits()) or any(changed._clashes())

    def check(self) -> None:
        for faults in (self._misfits, self._clashes, self._gaps):
            for error in faults():
                raise error

    def _options(self) -> list[str]:
        return sorted(self.facts & OPTIONS.keys())

    def _misfits(self) -> Iterator[InputError]:
        """Options that the design or the aim has no use for."""
        name = self.design.name
        for keyword in self._options():
            found = OPTIONS[keyword]
            if self.aim == "description" and not is_of_use(keyword, name):
                yield InputError(self._worded(msg("{option} has no use in a description. Leave it out."), keyword))
            elif name not in found.takers:
                fault = msg("{option} has no use with {design}. Leave it out; it is for {designs}.")
                yield InputError(self._worded(fault, keyword).given(designs=listed(found.takers)))
            elif found.suits(name, self.aim):
                continue
            elif self.aim == "comparison":
                fault = msg(
                    "{option} is for describing one outcome, so it does not go with an exposure. Leave one of them out."
                )
                yield InputError(joined(self._worded(fault, keyword), found.instead), keyword)
            elif name in found.designs:
                fault = msg("{option} needs an `exposure`. Name its column.")
                yield NotGivenError(self._worded(fault, keyword), "exposure")
            else:
                fault = msg("{option} needs an `outcome`. Name its column.")
                yield NotGivenError(self._worded(fault, keyword), "outcome")
        compares_outcomes = self.about == "exposure" and self.aim == "comparison" and name in OCCURRENCES
        if SEVERAL_OUTCOMES in self.facts and not compares_outcomes:
            yield InputError(msg("`outcome` has several columns. Give one."))

    def _in_force(self, rules: Sequence[Rule]) -> list[Rule]:
        return [rule for rule in rules if self.design.name in rule.designs and rule.aim in (None, self.aim)]

    def _clashes(self) -> Iterator[InputError]:
        for keyword in self._options():
            for rule in self._in_force(OPTIONS[keyword].excludes):
                for other in (fact for fact in rule.facts if fact in self.facts):
                    yield InputError(self._worded(rule.message, keyword, other), keyword.partition("=")[0])

    def _gaps(self) -> Iterator[InputError]:
        """What is needed, and was not given."""
        for keyword in self._required():
            if keyword not in self.facts:
                fault = msg("{option} is needed with {design}. Give the name of its column.")
                yield NotGivenError(self._worded(fault, keyword))
        for keyword in self._options():
            for rule in self._in_force(OPTIONS[keyword].needs):
                if self.facts.isdisjoint(rule.facts):
                    text = self._worded(rule.message, keyword)
                    yield NotGivenError(text, rule.facts[0]) if rule.is_unfinished else InputError(text)

    def _required(self) -> Iterator[str]:
        name = self.design.name
        if self.aim == "description":
            return
        if self.aim == "comparison" or (self.aim == "cases" and "onset" not in self.facts):
            yield self.about
        if self.aim != "cases":
            yield from (keyword for keyword, each in OPTIONS.items() if name in each.required)
        if self.facts.isdisjoint(("events", "total", "non_events")):
            if self.aim != "cases" or self.design.by_outcome:
                yield "outcome"
        elif self.facts.isdisjoint(("total", "non_events")) and OPTIONS["total"].suits(name, self.aim):
            yield "total"

    def _worded(self, message: Message, keyword: str, other: str = "") -> Message:
        return message.given(option=option(keyword), other=option(other), design=option("design", self.design.name))


def read_question(arguments: Mapping[str, Any], about: str, designs: Collection[str] = FILE_DESIGNS) -> Question:
    """`arguments` has every keyword of the study, with None for those that were left out."""
    given = {keyword: value for keyword, value in arguments.items() if as_list(value)}
    for keyword, value in given.items():
        if isinstance(value, Mapping) and keyword not in _MAPPINGS:
            spelt = [f"{column}={','.join(map(str, as_list(codes)))}" for column, codes in value.items()]
            fault = msg("{option} is a mapping. Give it as text, such as {example}.")
            raise InputError(fault.given(option=option(keyword), example=option(keyword, spelt[:9])))
        if keyword in _SWITCHES and not isinstance(value, bool):
            fault = msg("{option} is {value}, but must be True or False.")
            raise InputError(fault.given(option=option(keyword), value=quoted(value)))
    given = {keyword: value for keyword, value in given.items() if keyword not in _SWITCHES or value}
    design = read_design(given.get("design"), {name: FILE_DESIGNS[name] for name in designs})
    question = Question(design, given, list(arguments), about)
    question.check()
    for keyword in given.keys() & _CHOICES:
        checks.choice(keyword, given[keyword], _CHOICES[keyword])
    if not isinstance(given.get("where", ""), str):
        raise InputError(msg('`where` is one condition, as text. Join several with "and".'), "where")
    return question


def keywords_of(study: Callable[..., object], scope: Mapping[str, Any]) -> dict[str, Any]:
    """Every keyword of a study, from the `locals()` that it starts with."""
    values = {**scope, **scope["more"]}
    return {name: values.get(name) for name in inspect.signature(study).parameters if name != "data"}
