"""The catalog has every message, and nothing that a user reads gets round it."""

import ast
import gettext
import html
import re
from functools import cache

import pytest
import update_catalog
from babel.messages.pofile import read_po
from matplotlib.text import Text
from specimens import MAKERS, specimen
from starlette.datastructures import QueryParams
from support import STUDIES, quoted_for_this_shell

import fourfold
from fourfold import locales, publishing
from fourfold.analysis.examples import EXAMPLE_PATH
from fourfold.errors import InputError
from fourfold.locales import languages, say
from fourfold.locales.languages import Language
from fourfold.locales.spelling import as_flag
from fourfold.model.message import capitalised, joined, listed, msg, option, plural
from fourfold.model.sources import SOURCES
from fourfold.report import plots
from fourfold.result import findings_of
from fourfold.stats.methods import ESTIMATORS, TESTS
from fourfold.web import pages, queries, state, uploads
from fourfold.web.visit import Visit
from fourfold.web.workspace.project import PLACES

CYRILLIC = {letter: 0x430 + letter % 32 - 32 * (letter < 97) for letter in (*range(65, 91), *range(97, 123))}
# Keys, and names that are the same in every language.
KEYS = {
    *(name for each in ESTIMATORS.values() for name in each.methods),
    *TESTS,
    *(choice for study in STUDIES.values() for field in study.form.fields for choice in field.choices),
    *("holds", "rounding", "other-measure", "swapped", "wrong", "fourfold", "Sato", "Greenland-Robins"),
    *("Robins-Breslow-Greenland", "Word", "Excel", "Markdown", "CSV", "JSON", "PNG", "SVG", "PDF", "Python"),
    *("RR", "OR", "PR", "HR", "IRR", "NNT", "NNH"),
    *("English", "Italiano", "Ti", "ng", "Vi", "Pearson", "Spearman", "Efron", "Breslow", "Mantel-Haenszel"),
}


@cache
def catalog():
    with update_catalog.TEMPLATE.open("rb") as file:
        return {message.id for message in read_po(file)}


class Pseudo(gettext.NullTranslations):
    """English in other letters. It knows only what is in the catalog."""

    def gettext(self, message):
        assert message in catalog()
        return self.disguised(message)

    def ngettext(self, one, several, count):
        assert (one, several) in catalog()
        return self.disguised(one if count == 1 else several)

    @staticmethod
    def disguised(text):
        return re.sub(
            r"\{.*?\}|`\w+(=[^`]*)?`|[A-Za-z]+", lambda m: m[0] if m[0][0] in "{`" else m[0].translate(CYRILLIC), text
        )


PSEUDO = Language(catalog=Pseudo())


def words_in(text):
    return set(re.findall(r"[A-Za-z][A-Za-z-]*[A-Za-z]", text))


def english_in(text, *own):
    """What is left besides keys, citations, the symbols of the working and the user's `own` words."""
    for key, source in SOURCES.items():
        text = text.replace(source, "").replace(key, "")
    return words_in(re.sub(r"\w+ = [-\d]", "", text)) - KEYS - words_in(" ".join(map(str, own)))


def visible(page):
    """A page's text, with that of its labels and its scripts' words, but not its code or formulas."""
    page = re.sub(r"<(style|code|math)\b.*?</\1>", " ", page, flags=re.DOTALL)
    page = re.sub(r'(?<=[{ ])"\w+":|\{\w+\}', "", re.sub(r"\\u(....)", lambda m: chr(int(m[1], 16)), page))
    labels = re.findall(r'\b(?:aria-label|alt|placeholder|title)="([^"]*)"', page)
    return html.unescape(" ".join([re.sub(r"<[^>]*>", " ", page), *labels]))


def test_the_template_is_up_to_date():
    assert update_catalog.TEMPLATE.read_text("utf-8") == update_catalog.template(), "run scripts/update_catalog.py"


@pytest.mark.parametrize("name", MAKERS)
def test_reports_working_and_figures(name):
    """The findings are made in English, so this also shows that nothing in them is worded yet."""
    findings = findings_of(specimen(name))
    own = findings.call.arguments.values(), "ill exposed age site onset x1b"
    display = publishing.Display(everything=True, steps=True, style=lambda option: "·")
    with locales.using(PSEUDO):
        page = publishing.as_text(findings, "html", display)
        parts = [
            publishing.as_text(part, "text", publishing.Display(style=display.style))
            for part in list(findings.parts.values())[:2]
        ]
        figures = [plot.draw() for plot in plots.available(findings).values()]
    lettering = [text for each in figures for text in (each.get_label(), *(t.get_text() for t in each.findobj(Text)))]
    assert english_in(" ".join([visible(page), *parts, *lettering]), *own[0], own[1]) == set()


@pytest.mark.parametrize("study", STUDIES.values(), ids=STUDIES)
def test_pages(study):
    example = [*queries.example_of(study), *([("data", "example")] if study.form.reads_file else [])]
    wrong = [(name, text if name == "data" else "-1") for name, text in example]
    own = study.example, EXAMPLE_PATH.read_text() if study.form.reads_file else ""
    for pairs in ([], [*example, ("steps", "on")], wrong):
        with locales.using(PSEUDO):
            visit = Visit(QueryParams(pairs), {}, "", uploads.Uploads())
            page = pages.study_page(visit, state.work_out(state.State(study, visit.query), visit))
        page = re.sub(r"<dd>.*?</dd>", "", page)
        assert (
            english_in(visible(page), *(text for _, text in example), own[1], EXAMPLE_PATH.name if own[1] else "")
            == set()
        )


@pytest.mark.parametrize("store", [uploads.Uploads(), None], ids=["private", "classroom"])
def test_the_pages_of_no_study(store):
    visit = Visit(QueryParams(), {}, "1", store)
    with locales.using(PSEUDO):
        shown = pages.home(visit, missing=True) + pages.workspace(visit, "report", PLACES)
        shown += pages.joining(visit) + pages.no_files(visit)
    assert english_in(visible(shown)) == set()


@pytest.mark.parametrize("name", [*(study.form.command for study in STUDIES.values()), "columns", "batch", "serve"])
def test_help(name, command, monkeypatch):
    clicks = "OPTIONS en it vi"
    formats = (
        *publishing.EXTENSIONS,
        *publishing.TEXT_FORMATS,
        *(kind.name for each in STUDIES.values() for kind in each.plots),
    )
    monkeypatch.setattr(languages, "load", lambda code: PSEUDO)
    text = command(f"{name} --help").out.rpartition("fourfold ")[0]
    text = re.sub(r"--[\w-]+", "", re.sub(r"-\n +", "-", text))
    assert english_in(text, name, clicks, *formats, "bh holm risk ratio difference odds") == set()


def prose_outside_messages(tree):
    """Strings that read as a phrase, and are neither a message nor a docstring."""
    fine = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        fine.update(map(id, call.args) if getattr(call.func, "id", "") in ("msg", "plural") else ())
    strings = (node for node in ast.walk(tree) if isinstance(node, ast.Constant) and isinstance(node.value, str))
    return [
        node.value
        for node in strings
        if id(node) not in fine and re.search(r"(^| )[A-Za-z][a-z]+ [a-z]{2,}([ .]|$)", node.value)
    ]


def test_no_phrase_stands_outside_a_message():
    """This reaches the errors and notes that the specimens do not."""
    words_read_not_shown = ("vocabulary.py", "claims.py", "sources.py", "dates.py", "names.py", "ages.py", "units.py")
    files = (
        path
        for path in update_catalog.PACKAGE.rglob("*.py")
        if path.name not in words_read_not_shown and path.parent.name != "papers"
    )
    found = {text for path in files for text in prose_outside_messages(ast.parse(path.read_text("utf-8")))}
    phrases = {
        text
        for text in found - SOURCES.keys()
        if not re.search(
            r"--| -o |fourfold |[A-Z]{3} | workbook$|no attribute|outside lower|upper left|^axes fr|^offset p|cache$",
            text,
        )
    }
    assert sorted(phrases) == []


def test_a_message_is_worded_at_the_edge():
    sentence = msg("Give `per`, or {other} {when}.", other=option("missing", ["a b", 9]), when="")
    assert say(sentence) == 'Give per, or missing=["a b", 9].'
    assert say(sentence, as_flag) == quoted_for_this_shell("Give --per, or --missing 'a b' --missing 9.")
    assert InputError(sentence).field == "per"
    assert [say(plural("{count:,} row", "{count:,} rows", count)) for count in (0, 1, 1000)] == [
        "0 rows",
        "1 row",
        "1,000 rows",
    ]
    assert say(capitalised(joined("", listed("abcd", "or", most=3), None, "é"))) == "A, b or 2 more é"


def test_a_users_text_is_never_read_as_a_message():
    label = "{size} `ci` {0!r}"
    assert label in fourfold.trial(treated=(1, 9), control=(5, 9), treated_label=label)._repr_html_()
