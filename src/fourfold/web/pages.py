"""The pages, rendered on the server. The script only swaps in the parts of a page that have changed."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, pass_context
from jinja2.runtime import Context

from fourfold import publishing
from fourfold.analysis import examples
from fourfold.errors import NotGivenError
from fourfold.forms import choices, notations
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
from fourfold.web.joining import code_as_image
from fourfold.web.state import State
from fourfold.web.visit import NO_FILES, Visit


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
        "examples": examples.FILES,
        "no_files": NO_FILES,
        "largest_mb": uploads.LARGEST_MB,
        "kept_hours": uploads.KEPT_FOR // 3600,
    }
    return environment


def _render(template: str, visit: Visit, **values: object) -> str:
    """The visit's query is as the reader's language reads it."""
    own = current().code
    kept = [pair for pair in visit.query.multi_items() if pair[0] not in ("typed", "language")]
    switch = {
        code: (languages.own_name(code), queries.encoded([*kept, ("typed", own), ("language", code)]))
        for code in languages.codes()
    }
    return part(template, **values, language=own, switch=switch, is_in_classroom=visit.is_in_classroom)


def home(visit: Visit, missing: bool = False) -> str:
    topics = {heading: [*map(registry.load, names)] for heading, names in registry.TOPICS.items()}
    return _render("home.html", visit, leading=map(registry.load, registry.LEADING), topics=topics, missing=missing)


def help_page(visit: Visit, name: str) -> str:
    chapter = manual.chapter(name or manual.CONTENTS)
    return _render("help.html", visit, chapter=chapter, is_contents=name in ("", manual.CONTENTS))


def joining(visit: Visit) -> str:
    return _render("join.html", visit, address=visit.site, code=code_as_image(visit.site))


def no_files(visit: Visit) -> str:
    return _render("no_files.html", visit)


def workspace(visit: Visit, place: str, places: Mapping[str, Text]) -> str:
    return _render("workspace/page.html", visit, place=place, places=places)


def part(template: str, **values: object) -> str:
    """A whole page, or a part of one that is already open."""
    return _templates().get_template(template).render(values)


def fault_page(visit: Visit, message: Text) -> str:
    return _render("fault.html", visit, message=message)


def _result(state: State, findings: Findings) -> dict[str, Any]:
    display = state.display
    document = findings.report(everything=display.everything)
    figures = plots.available(findings)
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
        "query": queries.encoded([*pairs, ("language", current().code)]),
        "commands": publishing.commands(findings),
        "next_steps": onward.next_steps(state.study, state.arguments, findings),
        "section": reports.section_of(state, shown(document.title)),
    }


def study_page(visit: Visit, state: State) -> str:
    study = state.study
    form = state.study.form
    entry = entry_of(state)
    error = state.error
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
        visit._replace(query=state.query),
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
    )
