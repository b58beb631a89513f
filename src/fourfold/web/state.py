"""From a page's address to all that it has to show."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from starlette.datastructures import QueryParams

from fourfold.analysis.options import is_of_use
from fourfold.analysis.study import Study
from fourfold.data.columns.request import as_list
from fourfold.errors import InputError, NotGivenError
from fourfold.forms.fields import form_of
from fourfold.forms.reading import opening_of
from fourfold.locales import current, say
from fourfold.model.message import msg
from fourfold.publishing import Display
from fourfold.report import plots
from fourfold.report.findings import Findings
from fourfold.studies.columns import Contents, columns
from fourfold.web import codings, queries, uploads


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
    contents: Contents | None = None
    questions: codings.CodingQuestions = field(default_factory=codings.CodingQuestions)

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

    @property
    def options(self) -> list[str]:
        """The keywords that the chosen design of a file has a use for. The others are hidden on the page."""
        design = self.query.get("design") or self.study.design
        is_compared = any(self.query.get(name) for name in ("exposure", "exposure-condition"))
        names = [each.name for each in self.study.form.fields]
        return [name for name in names if is_of_use(name, design, with_exposure=is_compared, beside=names)]


def worked_out(study: Study, query: QueryParams, store: uploads.Uploads) -> State:
    return work_out(State(study, query), store)


def work_out(state: State, store: uploads.Uploads) -> State:
    """Fill in the state, as far as it will go."""
    study = state.study
    state.query = queries.with_keywords(study.form, state.query)
    try:
        state.query = queries.restated(study, state.query)
        if study.form.reads_file:
            _work_out_file(state, store)
        else:
            queries.check_names(study.form, state.query)
            state.arguments = queries.read_arguments(study, state.query)
            if state.arguments:
                state.findings = study.run(state.arguments)
                state.link = queries.pairs_of(study.form, state.arguments)
    except InputError as error:
        state.error = error
    return state


def _undefined(upload: uploads.Upload, reading: dict[str, Any]) -> Contents | None:
    with suppress(InputError):
        return upload.contents(opening_of(reading))
    return None


def _work_out_file(state: State, store: uploads.Uploads) -> None:
    query = state.query
    if "data" not in query:
        return
    state.upload = store.get(query["data"])
    state.query = query = codings.remembering(query, state.upload.answers)
    reading = queries.read_fields(form_of(columns), query)
    try:
        state.contents = state.upload.contents(reading)
    except InputError:
        # The form stays, so that a faulty definition can be mended in it.
        state.contents = _undefined(state.upload, reading)
        raise
    given, options = queries.read_fields(state.study.form, query), state.options
    state.arguments = arguments = {name: value for name, value in given.items() if name in options}
    arguments |= {name: "all" for name in ("exposure", "columns") if "all" in query.getlist(name) and name in options}
    if outcomes := list(dict.fromkeys(as_list(arguments.get("outcome")))):
        arguments["outcome"] = outcomes if outcomes[1:] else outcomes[0]
    if condition := query.get("outcome-condition", "").strip():
        arguments["outcome"] = condition
    if condition := query.get("exposure-condition", "").strip():
        ticked = [each for each in as_list(arguments.get("exposure")) if each != "all"]
        arguments["exposure"] = [*ticked, condition] if ticked else condition
    state.questions = codings.questions(state.contents.columns, arguments, query)
    if not state.study.design and not ("design" in arguments and {"outcome", "events", "onset"} & set(arguments)):
        raise NotGivenError(msg("Choose the design and the outcome, and then any exposures."))
    state.arguments = codings.answered(arguments, state.questions, query)
    state.findings = state.upload.analysed(state.study, state.arguments)
    shown = ("steps", "all", "plot")
    state.link = [(name, value) for name, value in query.multi_items() if value and name not in shown]
    state.link.append(("language", current().code))
