"""A report that the browser collects. It keeps each section's recipe, and the server keeps nothing."""

import json
from collections.abc import Mapping
from pathlib import PureWindowsPath
from typing import Any

from fourfold.analysis.study import Study
from fourfold.errors import InputError, NotGivenError
from fourfold.forms.values import portable
from fourfold.model.message import msg
from fourfold.publishing import Display
from fourfold.report.combined import Combined, Presentation
from fourfold.report.findings import Findings
from fourfold.studies import registry, report_file
from fourfold.studies.report_file import ReportFile
from fourfold.web.api import object_in
from fourfold.web.state import State
from fourfold.web.visit import NO_FILES, Visit

LONGEST_HEADING = 180


def kept(heading: str, study: Study, keywords: Mapping[str, Any], shown: Presentation) -> dict[str, Any]:
    """The recipe is text, since a script would round its large numbers and reorder its labels."""
    recipe = {"study": study.form.name, "keywords": portable(keywords), "steps": shown.steps, "all": shown.everything}
    optional = {"plot": shown.plot, "caption": shown.caption, "only_flow": shown.only_flow}
    return {
        "heading": heading,
        "text": shown.text,
        "recipe": json.dumps(recipe | {key: value for key, value in optional.items() if value}),
        "ofFile": study.form.reads_file,
    }


def section_of(state: State, heading: str) -> dict[str, Any]:
    shown = Presentation("", state.display.plot, state.display.steps, state.display.everything)
    source = {"data": state.query["data"], "file": state.upload.name} if state.upload else {}
    return {"section": kept(heading[:LONGEST_HEADING], state.study, state.arguments, shown), **source}


def opened(text: str) -> dict[str, Any]:
    """The file that it names is only a name to ask the user for."""
    report = report_file.from_toml(text)
    sections = [kept(each.heading, registry.load(each.study), each.keywords, each.shown) for each in report.sections]
    file = PureWindowsPath(report.file).name
    return {"title": report.title, "file": file, "reading": report.reading, "sections": sections}


def collected(given: Mapping[str, Any]) -> ReportFile:
    sections = given.get("sections")
    if not isinstance(sections, list) or not all(isinstance(each, dict) for each in sections) or not sections:
        raise NotGivenError(msg("The report is empty. Press “Add to report” on any result."))
    tables = [
        object_in(str(each.get("recipe"))) | {"heading": each.get("heading"), "text": each.get("text", "")}
        for each in sections
    ]
    reading = given.get("reading")
    data = {
        **(reading if isinstance(reading, dict) else {}),
        "file": PureWindowsPath(str(given.get("file") or "")).name,
    }
    top = {"version": report_file.VERSION, "title": given.get("title", ""), "data": data, "section": tables}
    return report_file.from_table(top)


def display() -> Display:
    """A study of a file has a field for nearly every keyword that a note names."""
    return Display(style=registry.load("analyze").form.as_label, from_page=True)


def run(report: ReportFile, identifier: object, visit: Visit) -> Combined:
    def on_data(study: Study, arguments: Mapping[str, Any]) -> Findings:
        return visit.upload(identifier).analysed(study, arguments)

    if report.needs_data:
        try:
            visit.upload(identifier)
        except InputError:
            lacking = msg("The report needs its data. Choose the file.")
            raise InputError(NO_FILES if visit.is_in_classroom else lacking, "data") from None
    return report.run(on_data)
