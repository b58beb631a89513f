"""The README and the manual are held to the product: their examples, links, labels and reference.

A `console` block may show all of a command's output, none of it, or its first lines followed by "...". To rewrite the
output that is shown, run this file with FOURFOLD_REFRESH_DOCS=1. To rewrite the reference, run
scripts/update_reference.py.
"""

import ast
import doctest
import os
import re
from pathlib import Path

import pytest
import update_reference
from babel.messages.pofile import read_po
from specimens import MAKERS, specimen
from support import STUDIES

import fourfold
from fourfold.locales import say
from fourfold.model.sources import SOURCES
from fourfold.stats.methods import ESTIMATORS, TESTS
from fourfold.web import downloads, manual

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
SOURCE = ROOT / "src/fourfold"
PAGES = {path: path.read_text("utf-8") for path in [*ROOT.glob("*.md"), *sorted(DOCS.rglob("*.md"))]}
EXAMPLE = re.compile(r"^\$ fourfold ((?:.*\\\n)*.*)\n((?:(?!\$ |```).*\n)*)", re.MULTILINE)


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def prose(page):
    return re.sub(r"```.*?```", "", PAGES[page], flags=re.DOTALL)


def text_under(*places):
    return " ".join(" ".join(text.split()) for page, text in PAGES.items() if any(map(page.is_relative_to, places)))


@pytest.mark.parametrize("page", [page for page in PAGES if re.search("```(console|pycon)", PAGES[page])], ids=name_of)
def test_examples(page, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command("example")
    text = PAGES[page]
    for name, content in re.findall(r"`([\w.]+)`:\n\n```(?:csv|toml|text)\n(.*?)```", text, re.DOTALL):
        Path(name).write_text(content, "utf-8")

    def rerun(example):
        ran, shown = command(example[1].replace("\\\n", " ")), example[2].splitlines(keepends=True)
        assert ran.status < 2 or example[2].startswith("Error"), ran.err
        printed = (ran.out or ran.err).splitlines(keepends=True) if shown else []
        return f"$ fourfold {example[1]}\n" + "".join(
            [*printed[: len(shown) - 1], "...\n"] if shown[-1:] == ["...\n"] else printed
        )

    fresh = EXAMPLE.sub(rerun, text)
    if os.environ.get("FOURFOLD_REFRESH_DOCS"):
        page.write_text(fresh, "utf-8")
    else:
        assert fresh == text
    python = "\n".join(re.findall(r"```pycon\n(.*?)```", text, re.DOTALL))
    session = doctest.DocTestParser().get_doctest(python, {}, page.name, None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session).failed == 0


def leads_somewhere(page, link):
    path, _, fragment = link.partition("#")
    target = (page.parent / path).resolve() if path else page
    if not (target.exists() and fragment):
        return target.exists()
    return fragment in map(manual.anchor, re.findall(r"^#+ (.*)", prose(target), re.MULTILINE))


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!https?:)([^)]+)", prose(page))]
    assert [(name_of(page), link) for page, link in links if not leads_somewhere(page, link)] == []


def test_every_page_and_picture_can_be_reached_from_the_contents():
    reached = [manual.CONTENTS]
    for name in reached:
        reached += {*manual.chapter(name).links} - {*reached}
    assert [name for name in manual.files() if name not in reached and f"{name})" not in text_under(DOCS)] == []


def test_what_is_in_bold_is_a_label_of_the_calculator():
    with (SOURCE / "locales/fourfold.pot").open("rb") as file:
        messages = {each.id for each in read_po(file) if isinstance(each.id, str)}
    labels = {*messages, *map(say, downloads.DOCUMENTS.values())}
    labels |= {say(field.label) for study in STUDIES.values() for field in study.form.fields}
    pages = (page for page in PAGES if page.is_relative_to(DOCS) and page.name != "windows.md")  # Windows has its own
    bold = [(page, " ".join(each.split())) for page in pages for each in re.findall(r"\*\*([^*]+)\*\*", prose(page))]
    assert bold
    assert [(name_of(page), label) for page, label in bold if label not in labels] == []


def test_no_row_of_a_table_is_too_long_to_read():
    rows = [(page, line) for page in PAGES for line in prose(page).splitlines() if line.startswith("|")]
    assert [(name_of(page), row) for page, row in rows if len(re.sub(r"\]\(.*?\)", "", row)) > 250] == []


def test_the_reference_is_fresh():
    assert update_reference.written() == update_reference.pages(), "Run scripts/update_reference.py."


def strings_in(node):
    """Those that an expression may come to."""
    if isinstance(node, ast.IfExp):
        return strings_in(node.body) | strings_in(node.orelse)
    return {node.value} if isinstance(node, ast.Constant) else set()


def test_every_note_code_is_explained():
    trees = (ast.parse(path.read_text("utf-8")) for path in SOURCE.rglob("*.py"))
    nodes = [node for tree in trees for node in ast.walk(tree)]
    made = {"Remark": set(), "caution": set()}
    for node in nodes:
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in made and node.args:
            made[node.func.id] |= strings_in(node.args[0])
    cautions = set(re.findall(r"\| `(\w+)` \|", PAGES[DOCS / "cautions.md"]))
    notes = set(re.findall(r"\| `(\w+)` \|", PAGES[DOCS / "reference/notes.md"]))
    assert cautions == made["caution"]
    assert made["Remark"] - notes - cautions == set()
    # A few codes reach their note through a variable.
    assert notes - {node.value for node in nodes if isinstance(node, ast.Constant)} == set()


def test_the_manual_names_every_public_thing():
    everything = text_under(DOCS)
    keys = {key for name in MAKERS for key in (*specimen(name), *specimen(name).tests)}
    assert [name for name in (*fourfold.__all__, *keys) if not re.search(rf"[`.]{name}\b", everything)] == []
    kinds = {kind.name for study in STUDIES.values() for kind in study.plots}
    assert [kind for kind in kinds if f"`{kind}`" not in PAGES[DOCS / "figures.md"]] == []


def test_the_methods_name_every_method_and_source():
    methods = text_under(DOCS / "methods")
    registered = [*TESTS, *(name for each in ESTIMATORS.values() for name in each.methods)]
    assert [name for name in registered if f"`{name}`" not in methods] == []
    assert [key for key in SOURCES if key not in methods] == []


@pytest.mark.parametrize(
    ("study", "page"),
    [
        ("cohort", "tutorials/textbook.md"),
        ("summary_of_findings", "tutorials/bedside.md"),
        ("plan.matched", "tutorials/planning.md"),
        ("check", "tutorials/review.md"),
        ("smr", "occurrence.md"),
    ],
)
def test_a_study_has_the_guide_that_links_to_it_as_its_help(study, page):
    assert manual.address_for(STUDIES[study].form) == f"/help/{page}"
