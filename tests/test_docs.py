"""The examples in the README and the manual are run, and must print what is shown.

A `console` block may show all of a command's output, none of it, or its first lines followed by "...". To rewrite the
output that is shown, run this file with FOURFOLD_REFRESH_DOCS=1.
"""

import doctest
import os
import re
from pathlib import Path

import pytest
from specimens import MAKERS, specimen
from support import STUDIES

import fourfold
from fourfold.model.measures import MEASURES
from fourfold.model.sources import SOURCES
from fourfold.stats.methods import ESTIMATORS, TESTS

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLE = re.compile(r"^\$ fourfold ((?:.*\\\n)*.*)\n((?:(?!\$ |```).*\n)*)", re.MULTILINE)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command("example")
    text = page.read_text("utf-8")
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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_manual_names_every_public_thing():
    reference, methods = ((ROOT / "docs" / name).read_text("utf-8") for name in ("reference.md", "methods.md"))
    keys = {*MEASURES, *(key for name in MAKERS for key in specimen(name))}
    keywords = {field.name for study in STUDIES.values() for field in study.form.fields}
    assert [
        name for name in (*fourfold.__all__, *STUDIES, *keys, *keywords) if not re.search(rf"\b{name}\b", reference)
    ] == []
    registered = [*TESTS, *(name for each in ESTIMATORS.values() for name in each.methods)]
    assert [name for name in registered if f"`{name}`" not in methods] == []
    assert [key for key in SOURCES if key not in " ".join(methods.split())] == []
