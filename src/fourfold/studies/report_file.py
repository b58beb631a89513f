"""The report file: a title, one data file, and a study for each section. Nothing in it can do more than call a study.

This is a stored format. What version 1 holds must open in every later release.
"""

import tomllib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, NamedTuple

from fourfold.analysis.options import is_of_use
from fourfold.analysis.study import Study
from fourfold.data.arguments import checks
from fourfold.errors import InputError
from fourfold.forms.labels import read_words
from fourfold.forms.reading import Reading
from fourfold.forms.typed import typing_in
from fourfold.forms.values import portable, read_values
from fourfold.locales import say
from fourfold.locales.languages import ENGLISH
from fourfold.model.message import Text, bracketed, did_you_mean, joined, later, listed, msg
from fourfold.model.user_text import plain, quoted
from fourfold.report import plots
from fourfold.report.combined import Combined, Presentation
from fourfold.report.findings import Findings
from fourfold.studies import registry
from fourfold.studies.combine import MOST_SECTIONS, combined

VERSION = 1
LARGEST = 1_000_000  # bytes
_LONGEST_TEXT = 20_000
_READING = tuple(Reading.__annotations__)
_TOP = {"version": int, "title": str, "data": dict, "section": list}
_SECTION = {
    "heading": str,
    "text": str,
    "caption": str,
    "study": str,
    "keywords": dict,
    "plot": str,
    "steps": bool,
    "all": bool,
    "only_flow": bool,
}
_KINDS = {
    int: msg("a whole number"),
    str: msg("text in quotation marks"),
    bool: msg("true or false"),
    dict: msg("a table in single square brackets"),
    list: msg("a list of tables in double square brackets"),
}

# Runs a study on the report's data.
OnData = Callable[[Study, Mapping[str, Any]], Findings]


class ReportSection(NamedTuple):
    heading: str
    study: str
    keywords: Mapping[str, Any]
    shown: Presentation


@dataclass(frozen=True)
class ReportFile:
    """`reading` has the options that every section reads the `file` with."""

    title: str
    file: str
    reading: Mapping[str, Any]
    sections: Sequence[ReportSection]

    @property
    def needs_data(self) -> bool:
        return any(registry.load(each.study).form.reads_file for each in self.sections)

    def _with_reading(self, study: Study, keywords: Mapping[str, Any]) -> dict[str, Any]:
        """With those of the reading options that its design has a use for."""
        design = keywords.get("design") or study.design
        shared = self.reading if study.form.reads_file else {}
        useful = {name: value for name, value in shared.items() if is_of_use(name, design, beside=keywords)}
        return useful | dict(keywords)

    def keywords_of(self, section: ReportSection) -> dict[str, Any]:
        return self._with_reading(registry.load(section.study), section.keywords)

    def arguments_for(self, study: Study, keywords: Mapping[str, Any]) -> dict[str, Any]:
        with typing_in(ENGLISH):
            return read_values(study.form, self._with_reading(study, keywords))

    def run(self, on_data: OnData) -> Combined:
        parts = {}
        for place, section in enumerate(self.sections, start=1):
            study = registry.load(section.study)
            with _about(_section_name(place, section.heading), keyed=True):
                arguments = self.arguments_for(study, section.keywords)
                parts[section.heading] = found = (
                    on_data(study, arguments) if study.form.reads_file else study.run(arguments)
                )
                if section.shown.plot:
                    plots.chosen(found, section.shown.plot)
        return combined(parts, self.title, {each.heading: each.shown for each in self.sections})

    def as_toml(self) -> str:
        """Reading options that every section of a file has alike are written once."""
        import tomli_w

        of_file = [self.keywords_of(each) for each in self.sections if registry.load(each.study).form.reads_file]
        alike = {
            name: of_file[0][name]
            for name in _READING
            if of_file and all(name in each and each[name] == of_file[0][name] for each in of_file)
        }
        shared = {**self.reading, **alike}
        data = {**({"file": self.file} if self.file else {}), **shared}
        top = {"version": VERSION, "title": self.title, **({"data": portable(data)} if of_file or shared else {})}
        pieces = [tomli_w.dumps(top)]
        for section in self.sections:
            own = self.keywords_of(section)
            keywords = (
                {name: value for name, value in own.items() if shared.get(name) != value} if own in of_file else own
            )
            shown = section.shown
            fields = {
                "heading": section.heading,
                "text": shown.text,
                "caption": shown.caption,
                "study": section.study,
                "plot": shown.plot,
                "steps": shown.steps,
                "all": shown.everything,
                "only_flow": shown.only_flow,
            }
            pieces += [
                "[[section]]\n" + tomli_w.dumps({name: value for name, value in fields.items() if value}),
                tomli_w.dumps({"section": {"keywords": portable(keywords)}}),
            ]
        return "\n".join(pieces)


def _section_name(place: int, heading: object = "") -> Text:
    return bracketed(msg("Section {number}", number=place), quoted(heading) if heading else "")


@contextmanager
def _about(where: Text, *, keyed: bool = False) -> Iterator[None]:
    """In a file, a keyword is spelt as in Python, whoever shows the error."""
    try:
        yield
    except InputError as error:
        place = msg("{section}, key {key}", section=where, key=plain(error.field)) if keyed and error.field else where
        raise InputError(joined(place, later(say, error.message), by=": "), error.field) from None


def _checked(table: object, kinds: Mapping[str, type], needed: Sequence[str]) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise InputError(msg("It must be {kind}.", kind=_KINDS[list]))
    for key, value in table.items():
        if key not in kinds:
            near = did_you_mean(get_close_matches(key[:60], kinds, n=1))
            advice = (
                msg("A study's own keywords go under {table}.", table="[section.keywords]") if "study" in kinds else ""
            )
            fault = msg("There is no key {key}. The keys are {keys}.", key=quoted(key), keys=listed(kinds, most=20))
            raise InputError(joined(fault, near or advice))
        if kinds[key] is not object and type(value) is not kinds[key]:
            raise InputError(msg("The key {key} must be {kind}.", key=key, kind=_KINDS[kinds[key]]))
    for key in needed:
        if not table.get(key):
            raise InputError(msg("The key {key} is needed.", key=key))
    return table


def _section(given: object) -> ReportSection:
    table = _checked(given, _SECTION, ("heading", "study"))
    name = checks.choice("study", table["study"].replace("-", "_").replace(" ", "."), registry.NAMES)
    if "data" in table.get("keywords", {}):
        raise InputError(msg("A section names no file. Name the report's one file under {table}.", table="[data]"))
    if len(table.get("text", "")) > _LONGEST_TEXT:
        raise InputError(msg("The key text has at most {most:,} characters.", most=_LONGEST_TEXT))
    shown = Presentation(
        table.get("text", ""),
        "flow" if table.get("only_flow") else table.get("plot"),
        table.get("steps", False),
        table.get("all", False),
        read_words("caption", table.get("caption", "")),
        table.get("only_flow", False),
    )
    return ReportSection(read_words("heading", table["heading"]), name, portable(table.get("keywords", {})), shown)


def from_table(table: Mapping[str, Any]) -> ReportFile:
    with _about(msg("The report file")):
        if isinstance(version := table.get("version"), int) and not 0 < version <= VERSION:
            fault = msg("It is of version {version}, and this fourfold reads up to {most}. Install a newer fourfold.")
            raise InputError(fault.given(version=version, most=VERSION))
        top = _checked(table, _TOP, ("version", "section"))
        if len(top["section"]) > MOST_SECTIONS:
            raise InputError(msg("A report has at most {most} sections. Make two of it.", most=MOST_SECTIONS))
        title = read_words("title", top.get("title", ""))
    with _about("[data]"):
        reading = portable(_checked(top.get("data", {}), {"file": str, **dict.fromkeys(_READING, object)}, ()))
    sections: dict[str, ReportSection] = {}
    for place, given in enumerate(top["section"], start=1):
        with _about(_section_name(place, given.get("heading") if isinstance(given, dict) else "")):
            if (section := _section(given)).heading in sections:
                raise InputError(msg("An earlier section has the same heading. Give each its own."))
        sections[section.heading] = section
    return ReportFile(title, reading.pop("file", ""), reading, list(sections.values()))


def from_toml(text: str) -> ReportFile:
    if len(text) > LARGEST:
        raise InputError(msg("A report file has at most {most:,} characters. Check that this is one.", most=LARGEST))
    try:
        return from_table(tomllib.loads(text.removeprefix("\ufeff")))
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        fault = msg("The report file is not valid TOML: {reason}. Correct that line.")
        raise InputError(fault.given(reason=plain(error)[:200])) from None
