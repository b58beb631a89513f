"""The pages, rendered on the server. The script only swaps in the parts of a page that have changed."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, pass_context
from jinja2.runtime import Context
from starlette.datastructures import QueryParams

from fourfold import publishing
from fourfold.errors import NotGivenError
from fourfold.forms import notations
from fourfold.forms.cells import CellTexts
from fourfold.locales import say
from fourfold.locales.spelling import as_keyword
from fourfold.model.message import Text, joined, msg, plural
from fourfold.model.version import __version__
from fourfold.report import plots
from fourfold.report.document import Caution, Paragraph
from fourfold.report.findings import Findings
from fourfold.report.formats import html
from fourfold.studies import registry
from fourfold.web import queries, uploads
from fourfold.web.state import State

DOWNLOADS = {"docx": "Word", "xlsx": "Excel", "html": msg("Web page"), "md": "Markdown", "csv": "CSV", "json": "JSON"}
# What the scripts say. They fill in the values themselves.
_SCRIPT_WORDS: dict[str, Text] = {
    "silent": msg("The calculator did not answer. If fourfold serve has stopped, start it again."),
    "unopened": msg("The file could not be opened. If fourfold serve has stopped, start it again."),
    "tooLarge": joined(uploads.TOO_LARGE.given(most=uploads.LARGEST_MB), uploads.FOR_LARGER_FILES),
    "reading": msg("Reading {name}…", name="{name}"),
    "inStratum": msg("{cell}, stratum {number}", cell="{cell}", number="{number}"),
    "pasted": msg("Pasted. Check that the numbers match the labels here."),
    "pastedTotals": msg("Pasted, taking the second column as the total. Check that the numbers match the labels here."),
    "notPasted": msg("Nothing was pasted: copy two columns of numbers, with two rows for each table."),
    "take": msg("Take {readings}?", readings="{readings}"),
    "as": msg("“{label}” as {meaning}", label="{label}", meaning="{meaning}"),
    "not": msg("not {label}", label="{label}"),
}


def _entry(state: State) -> tuple[CellTexts | None, QueryParams]:
    """The table's cells, or None if the groups are shown as fields instead; and the texts for the fields."""
    layout, form, query = state.study.cells, state.study.form, state.query
    if layout is None:
        return None, query
    typed = queries.typed_cells(query)
    if query.get("entry") == "groups":
        converted = [pair for pair in queries.pairs_of(form, state.arguments) if pair[0] not in query]
        return None, QueryParams([*query.multi_items(), *converted])
    if typed or not any(
        queries.texts_of(each, query) for each in form.fields if each.name in (*layout.keywords, "cells")
    ):
        return typed or [[""] * 4], query
    written = layout.write(state.arguments) if state.findings else None
    return written or ([[""] * 4] if query.get("entry") == "table" else None), query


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
        "script_words": lambda: {name: say(text) for name, text in _SCRIPT_WORDS.items()},
        "notations": notations,
        "path_of": queries.path_of,
        "takes_lines": queries.takes_lines,
        "texts_of": queries.texts_of,
        "downloads": DOWNLOADS,
        "largest_mb": uploads.LARGEST_MB,
        "kept_hours": uploads.KEPT_FOR // 3600,
    }
    return environment


def home(missing: bool = False) -> str:
    topics = {heading: [*map(registry.load, names)] for heading, names in registry.TOPICS.items()}
    return _templates().get_template("home.html").render(topics=topics, missing=missing)


def _result(state: State, findings: Findings) -> dict[str, Any]:
    display = state.display
    document, figures = findings.report(everything=display.everything), plots.available(findings)
    shown = [(name, "on") for name in ("all", "steps") if name in state.query]
    shown += [("plot", display.plot)] if display.plot else []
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
        "query": queries.encoded([*state.link, *shown]),
        "commands": publishing.commands(findings),
    }


def study_page(state: State) -> str:
    study, form, (cells, texts) = state.study, state.study.form, _entry(state)
    in_table = study.cells.keywords if study.cells and cells else ()
    fields = [each for each in form.fields if each.name not in ("data", "cells", *in_table) and len(each.choices) != 1]
    error = state.error
    blamed = (error.field or "") if error else ""
    if in_table and blamed in (*in_table, "cells", "strata"):
        blamed = "cell"
    example = queries.example_of(study)
    is_blank = blamed in {each.name for each in fields} and not texts.get(blamed)
    values = {
        "study": study,
        "form": form,
        "state": state,
        "texts": texts,
        "layout": study.cells,
        "cells": cells,
        "usual": [each for each in fields if not each.further],
        "further": [each for each in fields if each.further],
        "example": queries.encoded([("data", uploads.EXAMPLE_ID), *example] if form.reads_file else example),
        "message": error.message if error else "",
        "blamed": blamed,
        "unfinished": isinstance(error, NotGivenError) and (is_blank or not blamed),
        "result": _result(state, state.findings) if state.findings else None,
    }
    if not form.reads_file:
        return _templates().get_template("study.html").render(values)
    contents = state.contents
    overview = contents.report() if contents else None
    values |= {
        "overview": overview and html.fragment("", overview.blocks, form.as_label),
        "overview_title": overview and overview.title,
        "names": [each.name for each in contents.columns] if contents else [],
        "sheets": contents.sheets if contents else error.choices if error and error.field != "cell_range" else (),
        "options": state.options,
    }
    return _templates().get_template("file.html").render(values)
