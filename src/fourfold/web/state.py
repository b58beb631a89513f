"""From a page's address to all that it has to show."""

from dataclasses import dataclass, field
from typing import Any

from starlette.datastructures import QueryParams

from fourfold.analysis.study import Study
from fourfold.errors import InputError
from fourfold.locales import say
from fourfold.publishing import Display
from fourfold.report import plots
from fourfold.report.findings import Findings
from fourfold.web import queries, uploads
from fourfold.web.visit import Visit


@dataclass
class State:
    """All that a study's page shows. `link` is the query that reproduces its result."""

    study: Study
    query: QueryParams
    arguments: dict[str, Any] = field(default_factory=dict)
    findings: Findings | None = None
    error: InputError | None = None
    link: list[tuple[str, str]] = field(default_factory=list)
    upload: uploads.Upload | None = None

    @property
    def display(self) -> Display:
        plot = self.query.get("plot")
        suits = self.findings and plot in plots.available(self.findings)
        return Display("all" in self.query, "steps" in self.query, plot if suits else None, self.study.form.as_label)

    @property
    def about(self) -> str:
        """Words that tell its result from another of the same study, for a file's name."""
        title = say(self.findings.document(everything=False).title) if self.findings else ""
        numbers = [] if self.upload else [text for _, text in self.link if text[:1].isdigit()][:2]
        return " ".join([title, *numbers, self.display.plot or ""])


def work_out(state: State, visit: Visit) -> State:
    """Fill in the state, as far as it will go."""
    study = state.study
    state.query = queries.with_keywords(study.form, state.query)
    try:
        state.query = queries.restated(study, state.query)
        queries.check_names(study.form, state.query)
        state.arguments = queries.read_arguments(study, state.query)
        if study.form.reads_file and "data" in state.query:
            state.upload = visit.upload(state.query["data"])
            state.findings = state.upload.analysed(study, state.arguments)
            state.link = [("data", state.query["data"]), *queries.pairs_of(study.form, state.arguments)]
        elif state.arguments and not study.form.reads_file:
            state.findings = study.run(state.arguments)
            state.link = queries.pairs_of(study.form, state.arguments)
    except InputError as error:
        state.error = error
    return state
