"""The pages, rendered on the server. The script only swaps in the parts of a page that have changed."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, pass_context
from jinja2.runtime import Context
from starlette.datastructures import QueryParams

from fourfold import publishing
from fourfold.analysis.options import OPTIONS
from fourfold.errors import NotGivenError
from fourfold.forms import choices, notations
from fourfold.forms.reading import Defining
from fourfold.locales import current, languages, say, shown
from fourfold.locales.spelling import as_keyword
from fourfold.model.message import Text, joined, msg, plural
from fourfold.model.version import __version__
from fourfold.report import plots
from fourfold.report.document import Caution, Paragraph
from fourfold.report.findings import Findings
from fourfold.report.formats import html
from fourfold.studies import registry
from fourfold.web import downloads, manual, onward, queries, reports, scripts, uploads
from fourfold.web.entry import entry_of
from fourfold.web.state import State

_OF_THE_FILE = ("data", *Defining.__annotations__)


@pass_context
def _worded(context: Context, value: Any) -> object:
    """Whatever a template prints may be a message."""
    if isinstance(value, str) or not isinstance(value, Text):
        return value
    return say(value, context["form"].as_label if "form" in context else as_keyword)


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_worded,
    )
    environment.globals |= {
        "msg": msg,
        "plural": plural,
        "say": say,
        "version": __version__,
        "script_words": scripts.words,
        "notations": notations,
        "in_words": choices.in_words,
        "path_of": queries.path_of,
        "takes_lines": queries.takes_lines,
        "texts_of": queries.texts_of,
        "downloads": downloads.DOCUMENTS,
        "largest_mb": uploads.LARGEST_MB,
        "kept_hours": uploads.KEPT_FOR // 3600,
    }
    return environment


def _render(template: str, query: QueryParams, **values: object) -> str:
    """The `query` is as the reader's language reads it."""
    kept, own = [pair for pair in query.multi_items() if pair[0] not in ("typed", "language")], current().code
    switch = {
        code: (languages.own_name(code), queries.encoded([*kept, ("typed", own), ("language", code)]))
        for code in languages.codes()
    }
    return _templates().get_template(template).render(values, language=own, switch=switch)


def home(query: QueryParams, missing: bool = False) -> str:
    topics = {heading: [*map(registry.load, names)] for heading, names in registry.TOPICS.items()}
    return _render("home.html", query, leading=map(registry.load, registry.LEADING), topics=topics, missing=missing)


def help_page(query: QueryParams, name: str) -> str:
    return _render("help.html", query, chapter=manual.chapter(name) if name else None, titles=manual.titles())


def workspace(query: QueryParams, place: str, places: Mapping[str, Text]) -> str:
    return _render("workspace/page.html", query, place=place, places=places)


def part(template: str, **values: object) -> str:
    """Of a page that is already open."""
    return _templates().get_template(template).render(values)


def fault_page(query: QueryParams, message: Text) -> str:
    return _render("fault.html", query, message=message)


def _result(state: State, findings: Findings) -> dict[str, Any]:
    display = state.display
    document, figures = findings.report(everything=display.everything), plots.available(findings)
    pairs = [*state.link, *((name, "on") for name in ("all", "steps") if name in state.query)]
    pairs += [("plot", display.plot)] if display.plot else []
    return {
        "report": html.fragment(document.title, document.blocks, display.style),
        "working": html.fragment("", publishing.working(findings), display.style) if display.steps else "",
        "summary": joined(
            *(
                block.text
                for block in document.blocks
                if isinstance(block, Caution) or (isinstance(block, Paragraph) and block.lead)
            )
        ),
        "figures": {name: plot.kind.label for name, plot in figures.items()},
        "figure": display.plot or next(iter(figures), None),
        "link": queries.encoded(pairs),
        "query": queries.encoded([*pairs, *([] if state.upload else [("language", current().code)])]),
        "commands": publishing.commands(findings),
        "next_steps": onward.next_steps(state, findings),
        "section": reports.section_of(state, shown(document.title)),
    }


def _of_file(state: State) -> dict[str, Any]:
    contents, error = state.contents, state.error
    overview = contents.report() if contents else None
    others = (registry.load(name) for name in registry.NAMES if name != state.study.form.name)
    return {
        "overview": overview and html.fragment("", overview.blocks, state.study.form.as_label),
        "overview_title": overview and overview.title,
        "columns": scripts.columns(contents.columns) if contents else [],
        "names": [each.name for each in contents.columns] if contents else [],
        "sheets": contents.sheets if contents else error.choices if error and error.field != "cell_range" else (),
        "options": state.options,
        "same_file": queries.encoded(
            [pair for pair in state.query.multi_items() if pair[0] in _OF_THE_FILE and pair[1]]
        ),
        "table": OPTIONS,
        "others": [each for each in others if each.form.reads_file],
    }


def study_page(state: State) -> str:
    study, form, entry, error = state.study, state.study.form, entry_of(state), state.error
    in_table = (*study.cells.keywords, "stratum_labels") if study.cells and entry.cells else ()
    fields = [
        each for each in form.fields if each.name not in ("data", "cells", *in_table) and each.choices != [each.default]
    ]
    blamed = (error.field or "") if error else ""
    if in_table and blamed in (*in_table, "cells", "strata"):
        blamed = "cell"
    example = queries.example_of(study)
    is_blank = blamed in {each.name for each in fields} and not entry.texts.get(blamed)
    return _render(
        "file.html" if form.reads_file else "study.html",
        state.query,
        study=study,
        form=form,
        state=state,
        entry=entry,
        texts=entry.texts,
        layout=study.cells,
        usual=sorted((each for each in fields if not each.further), key=lambda each: each.notation != notations.PROSE),
        further=[each for each in fields if each.further],
        example=queries.encoded([("data", uploads.EXAMPLE_ID), *example] if form.reads_file else example),
        help_address=manual.address_for(form),
        message=error.message if error else "",
        blamed=blamed,
        unfinished=isinstance(error, NotGivenError) and (is_blank or not blamed),
        result=_result(state, state.findings) if state.findings else None,
        **(_of_file(state) if form.reads_file else {"overview": None}),
    )
