"""A column's coding as a question on the page, and the answers as `analyze`'s own options."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from starlette.datastructures import QueryParams

from fourfold.analysis.designs import FILE_DESIGNS
from fourfold.data.columns.coding import Level
from fourfold.data.columns.overview import Overview
from fourfold.data.columns.request import EVERY_COLUMN, as_list
from fourfold.data.parsing.conditions import in_quotes
from fourfold.data.parsing.vocabulary import SUSPECT_CODES
from fourfold.errors import NotGivenError
from fourfold.model.message import msg
from fourfold.model.user_text import quoted

MOST_VALUES_ASKED = 12
_ANSWERS = ("means-", "rule-", "all-yes", "all-missing")
_MOST_ANSWERS = 2000


def remembering(query: QueryParams, answers: dict[str, list[str]]) -> QueryParams:
    """Keep a query's answers, and add those that were given before, so that no question is asked twice."""
    if len(answers) < _MOST_ANSWERS:
        answers |= {name: query.getlist(name) for name in query if name.startswith(_ANSWERS)}
    earlier = [(name, text) for name, texts in list(answers.items()) if name not in query for text in texts]
    return QueryParams([*query.multi_items(), *earlier])


def _name(kind: str, *about: str) -> str:
    """An input's name. It follows the column and the value, so an answer never passes to another sheet's values."""
    return f"{kind}-{hashlib.sha256(ascii(about).encode()).hexdigest()[:10]}"


@dataclass(frozen=True)
class CodingQuestion:
    role: str
    column: Overview
    offers_reference: bool
    query: QueryParams

    @property
    def by_value(self) -> bool:
        return 0 < len(self.column.levels) <= MOST_VALUES_ASKED

    def name(self, level: Level | None = None) -> str:
        return _name("means", self.column.name, level.key) if level else _name("rule", self.column.name)

    @property
    def key(self) -> str:
        return _name(self.role, self.column.name, str(self.offers_reference))

    @property
    def _own_answers(self) -> list[str]:
        return [{True: "yes", False: "no", None: ""}[says] for says in self.column.says]

    @property
    def answers(self) -> list[str]:
        """For each value, "yes", "no", "unknown" or "reference"; or "" if it is not answered yet."""
        asked = zip(self.column.levels if self.by_value else (), self._own_answers, strict=False)
        given = (self.query.get(self.name(level), own or self._as_for_all(level)) for level, own in asked)
        return ["" if each == "reference" and not self.offers_reference else each for each in given]

    def _as_for_all(self, level: Level) -> str:
        """What the answer about every column coded 1 and 2 says of this value."""
        yes, keys = self.query.get("all-yes"), {each.key for each in self.column.levels}
        if not yes or keys - SUSPECT_CODES != {"1", "2"}:
            return ""
        if level.key in ("1", "2"):
            return "yes" if level.key == yes else "no"
        return "unknown" if level.key in self.query.getlist("all-missing") else ""

    @property
    def is_answered(self) -> bool:
        return bool(self.rule or self.said("reference") or (self.said("yes") and not self.said("")))

    @property
    def rule(self) -> str:
        return self.query.get(self.name(), "").strip()

    @property
    def untouched(self) -> bool:
        return not self.rule and (not self.by_value or self.answers == self._own_answers)

    @property
    def as_read(self) -> bool:
        return self.column.kind in ("yes/no", "empty") and self.untouched

    def said(self, answer: str) -> list[str]:
        return [level.text for level, each in zip(self.column.levels, self.answers, strict=False) if each == answer]


@dataclass(frozen=True)
class CodingQuestions:
    """When every column is wanted, `numbered` are those coded 1 and 2, and `codes` the strays that may mean unknown."""

    columns: Sequence[CodingQuestion] = ()
    numbered: Sequence[str] = ()
    codes: Sequence[str] = ()

    @property
    def key(self) -> str:
        return _name("questions", *(each.key for each in self.columns), *self.numbered, *self.codes)


def questions(columns: Sequence[Overview], arguments: dict[str, Any], query: QueryParams) -> CodingQuestions:
    design = FILE_DESIGNS.get(str(arguments.get("design")).replace("_", "-"))
    exposures = as_list(arguments.get("exposure"))
    by_name, numbered, codes = {column.name: column for column in columns}, [], set()
    for column in columns if exposures == [EVERY_COLUMN] else ():
        keys = {level.key for level in column.levels}
        usual = [says for level, says in zip(column.levels, column.says, strict=True) if level.key not in SUSPECT_CODES]
        if keys - SUSPECT_CODES == {"1", "2"} and None in usual:
            numbered.append(column.name)
        if usual and (None not in usual or column.name in numbered):
            codes |= keys & SUSPECT_CODES
    settled = {entry.partition("=")[0].strip() for entry in as_list(arguments.get("bands"))}
    asked = [
        CodingQuestion(
            role, by_name[name], role == "exposure" and len(exposures) == 1 and len(by_name[name].levels) > 2, query
        )
        for role in ("outcome", "exposure")
        for name in as_list(arguments.get(role))
        if name in by_name and name not in numbered and name not in settled and not (design and role in design.measured)
        if not (role == "exposure" and (by_name[name].answers or by_name[name].first_is_reference))
    ]
    return CodingQuestions(asked, numbered, sorted(codes))


def _selection(question: CodingQuestion, arguments: dict[str, Any]) -> str:
    name = question.column.name
    if question.rule:
        return name + (question.rule if question.rule.startswith((*"<>=≥≤≠", "!=")) else f"={question.rule}")
    if (
        question.as_read
        or question.said("reference")
        or (question.untouched and arguments.keys() & {"yes", "reference", "missing"})
    ):
        return name
    if question.said("yes") and not question.said(""):
        values = question.said("yes")
        if values[1:] and any("," in each for each in values):
            name, *values = map(in_quotes, [name, *values])
        return f"{name}={','.join(values)}"
    raise NotGivenError(
        msg(
            "The values of {name} could be read in more than one way. Please answer the question about it.",
            name=quoted(name),
        )
    )


def answered(arguments: dict[str, Any], asked: CodingQuestions, query: QueryParams) -> dict[str, Any]:
    """The arguments, with each answer in the form that the command line would take."""
    found, missing = dict(arguments), [code for code in query.getlist("all-missing") if code in asked.codes]
    if asked.numbered and "yes" not in found:
        if not query.get("all-yes"):
            raise NotGivenError(
                msg("Some columns are coded 1 and 2. Please answer the question about which means yes.")
            )
        found["yes"] = query["all-yes"]
    for question in asked.columns:
        name, selection, given = question.column.name, _selection(question, arguments), found[question.role]
        found[question.role] = (
            [selection if each == name else each for each in given] if isinstance(given, list) else selection
        )
        if reference := question.said("reference"):
            found["reference"] = reference[0]
        missing += [f"{name}={value}" for value in question.said("unknown")]
    return found | ({"missing": [*as_list(arguments.get("missing")), *missing]} if missing else {})
