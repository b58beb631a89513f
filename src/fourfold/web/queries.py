"""A page's address and a study's arguments, each from the other."""

import re
import shlex
from collections.abc import Mapping
from itertools import chain, repeat
from typing import Any
from urllib.parse import urlencode

from starlette.datastructures import QueryParams

from fourfold.analysis.study import Study
from fourfold.errors import InputError
from fourfold.forms import retyping
from fourfold.forms.cells import CellLayout, CellTexts
from fourfold.forms.fields import Field, Form
from fourfold.forms.notations import TEXT
from fourfold.forms.typed import in_own_unit, typing_in
from fourfold.locales import code_in, current, languages
from fourfold.locales.languages import ENGLISH, Language
from fourfold.locales.spelling import flag
from fourfold.model.message import listed, msg, option
from fourfold.model.user_text import quoted
from fourfold.web import outcome_grid

_OF_THE_GRID = ("cell", "sum", "stratum")
_OF_THE_PAGE = (*_OF_THE_GRID, "entry", "all", "steps", "plot", "language", "typed")
_GOES_BY_LANGUAGE = re.compile(r"\d[.,]\d{3}(?!\d)")


def path_of(form: Form) -> str:
    return "/" + form.command.replace(" ", "/")


def encoded(pairs: list[tuple[str, str]]) -> str:
    return urlencode(pairs, safe="/,:", errors="replace")


def with_keywords(form: Form, query: QueryParams) -> QueryParams:
    """A link may spell a keyword as its flag, and a page may have it as a grid."""
    keywords = {flag(field.name).removeprefix("--"): field.name for field in form.fields}
    found = QueryParams([(keywords.get(name, name), value) for name, value in query.multi_items()])
    return outcome_grid.as_keywords(found) if outcome_grid.has_grid(form) else found


def check_names(form: Form, query: QueryParams) -> None:
    """A misspelt option would otherwise give another result than the link's author meant."""
    keywords = [field.name for field in form.fields]
    for name in query:
        if name not in (*keywords, *_OF_THE_PAGE):
            raise InputError(
                msg(
                    "The link has {name}, which is not an option here. Use {keywords}.",
                    name=quoted(name),
                    keywords=listed(keywords, "or"),
                )
            )


def takes_lines(field: Field) -> bool:
    """Whether several entries go one to a line. Others, which cannot hold a semicolon, are parted by one."""
    return bool(field.purpose) and (field.notation == TEXT or bool(field.notation.item))


def texts_of(field: Field, query: QueryParams) -> list[str]:
    texts = query.getlist(field.name)
    if takes_lines(field):
        texts = [line for text in texts for line in text.splitlines()]
    elif field.several and field.notation.read != TEXT.read:
        texts = [piece for text in texts for piece in text.split(";")]
    return [text.strip() for text in texts if text.strip()]


def read_fields(form: Form, query: QueryParams) -> dict[str, Any]:
    entries = {}
    for field in form.fields:
        texts = texts_of(field, query) if field.name != "data" else []
        entries[field.name] = [text.split() if field.notation.width > 1 else [text] for text in texts]
        if any(len(entry) != field.notation.width for entry in entries[field.name]):
            raise InputError(
                msg(
                    "{option} needs {width} numbers, with spaces between them.",
                    option=option(field.name),
                    width=field.notation.width,
                )
            )
    return form.read(entries)


def _in_fours(query: QueryParams, name: str) -> CellTexts:
    texts = [text.strip() for text in query.getlist(name)]
    texts += [""] * (-len(texts) % 4)
    return [texts[start : start + 4] for start in range(0, len(texts), 4)]


def typed_cells(layout: CellLayout, query: QueryParams) -> CellTexts:
    """With any that a total gives."""
    totals = chain(_in_fours(query, "sum"), repeat([""] * 4))
    return [
        layout.completed(layout.spread(cells), own)
        for cells, own in zip(_in_fours(query, "cell"), totals, strict=False)
    ]


def stratum_labels(cells: CellTexts, query: QueryParams) -> list[str]:
    """Those typed above the tables that have numbers, if there are several. One with no name keeps its number."""
    names = [name.strip() for name, texts in zip(query.getlist("stratum"), cells, strict=False) if any(texts)]
    return [name or str(place) for place, name in enumerate(names, start=1)] if len(names) > 1 and any(names) else []


def read_arguments(study: Study, query: QueryParams) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if outcome_grid.has_grid(study.form):
        outcome_grid.check_finished(query)
    if study.cells and any(map(any, cells := typed_cells(study.cells, query))):
        for own, totals in zip(cells, _in_fours(query, "sum"), strict=False):
            study.cells.check_totals(own, totals)
        names = stratum_labels(cells, query)
        found = study.cells.read(cells) | ({"stratum_labels": names} if names and study.cells.takes_strata else {})
    return in_own_unit(found | read_fields(study.form, query))


def typed_in(query: QueryParams) -> Language:
    """The switch of language sets `typed`, since the numbers in the address stay as they were."""
    return languages.load(code_in(query.get("typed") or query.get("language") or "") or ENGLISH.code)


def restated(study: Study, query: QueryParams) -> QueryParams:
    """With its numbers written so that the reader's language reads them as their author's did."""
    pairs = [(name, text) for name, text in query.multi_items() if name not in ("typed", "language")]
    if typed_in(query).decimal != current().decimal and any(_GOES_BY_LANGUAGE.search(text) for _, text in pairs):
        with typing_in(typed_in(query)):
            arguments = read_arguments(study, query)
        pairs = [pair for pair in pairs if pair[0] not in (*arguments, *_OF_THE_GRID)] + pairs_of(study.form, arguments)
    return QueryParams(pairs)


def pairs_of(form: Form, arguments: Mapping[str, Any]) -> list[tuple[str, str]]:
    fields = (field for field in form.fields if field.name in arguments)
    return [
        (field.name, " ".join(entry))
        for field in fields
        for entry in retyping.entries(field.notation, arguments[field.name])
    ]


def example_of(study: Study) -> list[tuple[str, str]]:
    """The example in the command's help, as a query."""
    names = {flag(field.name): field.name for field in study.form.fields}
    pairs = list[tuple[str, str]]()
    for word in shlex.split(study.example):
        if word in names:
            pairs.append((names[word], ""))
        elif pairs:
            pairs[-1] = pairs[-1][0], f"{pairs[-1][1]} {word}".strip()
    return pairs
