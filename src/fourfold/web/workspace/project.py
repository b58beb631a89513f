"""A project as the browser keeps it: a report file's contents, and what the user is in the middle of."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple, Self, TypeVar

from starlette.datastructures import QueryParams

from fourfold.errors import InputError
from fourfold.model.message import Text, msg

PLACES = {"variables": msg("Variables"), "analyses": msg("Analyses"), "report": msg("Report")}
DAMAGED = msg("What the browser kept of this project cannot be read. Start a new one.")

# What a button does to a project. It may return the place to go on to.
Action = Callable[..., str | None]
Kept = TypeVar("Kept")


class Offer(NamedTuple):
    """A button that takes an `action`, or else goes to the `field` of that name."""

    label: Text
    action: tuple[str, ...] = ()
    field: str = ""


def checked(value: object, kind: type[Kept]) -> Kept:
    if value is None:
        return kind()
    if not isinstance(value, kind):
        raise InputError(DAMAGED)
    return value


def pairs_in(value: object) -> QueryParams:
    pairs = [checked(each, list) for each in checked(value, list)]
    if not all(len(pair) == 2 for pair in pairs):
        raise InputError(DAMAGED)
    return QueryParams([(checked(name, str), checked(text, str)) for name, text in pairs])


@dataclass
class Project:
    """`data` is the id of the file's copy, and `reading` the options that every section reads it with.

    The rest is not in a report file. `rules` are the rows that each condition was built from. The `editor` is open on
    a `variable`. The `question` has its `answers` so far, and is of the section with the heading `changing`, if any.
    `drafts` has the answers that each whole report was last written from.
    """

    title: str = ""
    file: str = ""
    data: str = ""
    reading: dict[str, Any] = field(default_factory=dict)
    sections: list[dict[str, Any]] = field(default_factory=list)
    rules: dict[str, list[list[str]]] = field(default_factory=dict)
    editor: str = ""
    variable: str = ""
    question: str = ""
    answers: list[tuple[str, str]] = field(default_factory=list)
    changing: str = ""
    drafts: dict[str, list[tuple[str, str]]] = field(default_factory=dict)
    removed: list[dict[str, Any]] = field(default_factory=list)

    @classmethod
    def of(cls, given: object) -> Self:
        kept = checked(given, dict)
        project = cls(**{name: checked(kept.get(name), type(usual)) for name, usual in asdict(cls()).items()})
        project.answers = pairs_in(project.answers).multi_items()
        project.drafts = {key: pairs_in(answers).multi_items() for key, answers in project.drafts.items()}
        for section in (*project.sections, *project.removed):
            if not isinstance(section, dict):
                raise InputError(DAMAGED)
            section |= {name: checked(section.get(name), str) for name in ("heading", "text", "recipe")}
        for rows in project.rules.values():
            if not all(len([checked(cell, str) for cell in checked(row, list)]) == 4 for row in checked(rows, list)):
                raise InputError(DAMAGED)
        return project

    def free_heading(self, heading: str) -> str:
        taken = {each["heading"] for each in self.sections}
        numbered = (f"{heading} ({number})" for number in range(2, len(taken) + 3))
        return next(each for each in (heading, *numbered) if each not in taken)
