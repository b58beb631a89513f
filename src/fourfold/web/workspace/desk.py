"""A project with its data at hand."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from fourfold.analysis.study import Study
from fourfold.data.columns.overview import Overview
from fourfold.errors import InputError
from fourfold.forms.fields import form_of
from fourfold.forms.reading import Defining, NumberReading
from fourfold.forms.typed import typing_in
from fourfold.forms.values import read_values
from fourfold.locales.languages import ENGLISH
from fourfold.report.findings import Findings
from fourfold.studies import registry
from fourfold.studies.columns import Contents, columns
from fourfold.studies.describe.characteristics import Characteristic
from fourfold.studies.report_file import ReportFile
from fourfold.web.uploads import Upload
from fourfold.web.workspace.definitions import Definitions
from fourfold.web.workspace.project import Project


@dataclass
class Desk:
    """One is made for each request, and again whenever the project's variables have changed."""

    project: Project
    upload: Upload

    def _contents(self, keywords: Mapping[str, object]) -> Contents:
        given = {name: value for name, value in self.project.reading.items() if name in keywords}
        with typing_in(ENGLISH):
            return self.upload.contents(read_values(form_of(columns), given))

    def as_saved(self) -> Contents:
        return self._contents(NumberReading.__annotations__)

    def as_defined(self) -> Contents:
        return self._contents(Defining.__annotations__)

    def _without_edited(self) -> Contents:
        reading = dict(self.project.reading)
        Definitions(reading, self.project.variable).clear()
        return Desk(replace(self.project, reading=reading), self.upload).as_defined()

    @cached_property
    def variables(self) -> dict[str, Overview]:
        """If a definition is at fault, the other variables are still there to mend it with."""
        for contents in (self.as_defined, self._without_edited, self.as_saved):
            with suppress(InputError):
                return {each.name: each for each in contents().columns}
        return {}

    def categories(self, name: str) -> dict[str, str]:
        """A variable's as analyses have them, by their keys: its bands if it has any, and none for a plain number."""
        column = self.variables[name]
        if Definitions(self.project.reading, name).every("bands"):
            with suppress(InputError):
                return {str(each): each for each in self._bands(name)}
        is_coded = column.kind == "categories" or Definitions(self.project.reading, name).every("categorical")
        return {each.text: each.name for each in column.levels} if is_coded else {}

    def _bands(self, name: str) -> Iterable[str]:
        """Those at quantiles are known only once the rows are counted."""
        described = self.run(registry.load("describe"), {"columns": [name]}).parts[name]
        return described.levels if isinstance(described, Characteristic) else ()

    def run(self, study: Study, keywords: Mapping[str, Any]) -> Findings:
        arguments = ReportFile("", "", self.project.reading, []).arguments_for(study, keywords)
        return self.upload.analysed(study, arguments)
