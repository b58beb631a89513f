"""Several analyses as one document, from Python and from a report file."""

import json
import re
import shutil
from pathlib import Path

import docx
import openpyxl
import pytest
from support import as_csv, line_list

import fourfold
from fourfold import InputError, combine
from fourfold.studies.report_file import from_toml

# This file is never to be edited: it stands for all that users have stored.
VERSION_1 = Path(__file__).with_name("report_version_1.toml")
SECTION = '[[section]]\nheading = "Cake"\nstudy = "cohort"\n'
COUNTS = 'keywords = { exposed = "6/10", unexposed = "3/12" }\n'


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The report is not in the working folder."""
    monkeypatch.chdir(tmp_path)
    (inner := tmp_path / "supper").mkdir()
    shutil.copy(VERSION_1, inner / "report.toml")
    (inner / "list.csv").write_text(as_csv([*line_list(), (23, "yes", "forgot"), (99, "yes", "yes")]))
    return inner


def two_results():
    cake, soup = (fourfold.cohort(exposed=exposed, unexposed=(3, 12)) for exposed in ((6, 10), (2, 10)))
    return combine(results={"Cake": cake, "Soup <b>": soup}, title="=The supper")


def test_one_document_numbers_its_tables_and_has_one_methods_section(tmp_path):
    two_results().save(tmp_path / "supper.docx")
    document = docx.Document(tmp_path / "supper.docx")
    by_style = {
        name: [each.text for each in document.paragraphs if each.style.name == name]
        for name in ("Heading 1", "Heading 2", "Caption")
    }
    assert by_style["Heading 1"] == ["=The supper"]
    assert by_style["Heading 2"][:4] == ["Cake", "Soup <b>", "Methods", "References"]
    captions = ["Table 1", "Table 2", "Table 3", "Table 4"]
    assert [each.partition(".")[0] for each in by_style["Caption"]] == captions
    assert (len(document.tables), len(document.inline_shapes)) == (4, 0)
    references = [each.text for each in document.paragraphs if each.text.startswith("[1] Miettinen")]
    assert len(references) == 1


@pytest.mark.parametrize("extension", ["html", "md", "txt", "csv", "json", "xlsx"])
def test_every_format_has_every_section(tmp_path, extension):
    two_results().save(path := tmp_path / f"supper.{extension}")
    if extension == "xlsx":
        cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet.iter_rows() for cell in row]
        assert "f" not in {cell.data_type for cell in cells}
        text = " ".join(str(cell.value) for cell in cells)
    else:
        text = path.read_text("utf-8")
    assert re.search(r"Cake.*2\.4.*Soup.*0\.(8|79999)", text, re.DOTALL)
    assert extension != "html" or "<b>" not in text


def test_a_sections_caution_stays_with_it(folder):
    (path := folder / "arms.csv").write_text(as_csv(line_list("1", "0"), ("id", "censored", "cake")))
    doubtful = fourfold.analyze(path, design="survival", outcome="censored=1", exposure="cake", time="id")
    caution = next(note.text for note in doubtful.notes if note.code == "censoring_flag")
    report = combine(results={"Soup": fourfold.cohort(exposed=(2, 10), unexposed=(3, 12)), "Cake": doubtful})
    before, after = " ".join(str(report).replace("!", " ").split()).split(" Cake ", 1)
    assert caution[:40] in after
    assert caution[:40] not in before


@pytest.mark.parametrize("results", [None, {}, {"Cake": 3}, {"All": two_results()}], ids=repr)
def test_only_results_are_combined(results):
    with pytest.raises(InputError, match="results"):
        combine(results=results)


def test_a_version_1_file_runs_and_runs_again_on_more_rows(folder, command):
    found = json.loads(command("report supper/report.toml --format json").out)
    values = {
        heading: part["estimates"][key]["value"]
        for (heading, part), key in zip(found["parts"].items(), ("risk", "risk_ratio", "nnt", "n_exposed"), strict=True)
    }
    # The size is Fleiss's, by hand: (1.96 √0.255 + 0.8416 √0.25)² / 0.01 = 198.96.
    wanted = {"Cases": 10 / 23, "Cake": (6 / 10) / (3 / 12), "A trial": 1 / (90 / 226 - 12 / 229), "Next time": 199}
    assert values == pytest.approx(wanted)
    text = command("report supper/report.toml --format markdown").out
    for phrase in ("A synthetic supper", "Everyone was asked", "So were the cooks", "Working", "E-value", "a new hip"):
        assert phrase in text
    Path("more.csv").write_text(as_csv(line_list(cells=(8, 2, 3, 9))) + "23,no,forgot\n")
    grown = json.loads(command("report supper/report.toml --data more.csv --format json").out)
    assert grown["parts"]["Cake"]["estimates"]["risk_ratio"]["value"] == pytest.approx((8 / 10) / (3 / 12))


def test_a_report_file_is_written_as_it_was_read():
    read = from_toml(VERSION_1.read_text("utf-8"))
    assert from_toml(read.as_toml()) == read


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (SECTION + COUNTS, "The key version is needed"),
        ("version = 2\n" + SECTION, "version 2.*newer fourfold"),
        ("version = 1\ntitle = \n", "not valid TOML.*line 2"),
        ("version = 1\n" + SECTION + 'exposed = "6/10"\n', r'Section 1 \("Cake"\).*"exposed".*\[section.keywords\]'),
        ("version = 1\n" + SECTION + COUNTS.replace("6/10", "16/10"), r'Section 1 \("Cake"\), key exposed'),
        ("version = 1\n" + SECTION + COUNTS.replace("unexposed", "unexposd"), "key unexposd"),
        ("version = 1\n" + (SECTION + COUNTS) * 2, "Section 2.*same heading"),
        ("version = 1\n" + SECTION + COUNTS + 'plot = "roc"\n', "Section 1.*roc"),
        ("version = 1\n" + SECTION.replace("cohort", "batch"), "Section 1.*batch"),
        ("version = 1\n" + SECTION.replace("cohort", "os.system"), "Section 1.*os.system"),
        ("version = 1\n" + SECTION + 'keywords = { data = "other.csv" }', "names no file"),
        ("version = 1\n" + SECTION.replace("cohort", "analyze"), "no data file.*--data"),
        ('version = 1\n[data]\nfiel = "a"\n' + SECTION, r'\[data\].*"fiel".*file'),
        ("version = 1\n" + SECTION * 101, "at most 100 sections"),
    ],
    ids=lambda each: each[-30:],
)
def test_an_error_names_its_section_and_key(folder, command, text, says):
    (folder / "report.toml").write_text(text)
    ran = command("report supper/report.toml -o out.docx")
    assert (ran.status, ran.out, Path("out.docx").exists()) == (2, "", False)
    assert re.search(says, ran.err), ran.err


def test_a_report_does_not_replace_its_data(folder, command):
    before = (folder / "list.csv").read_text()
    assert command("report supper/report.toml -o supper/list.csv").status == 2
    assert (folder / "list.csv").read_text() == before


def test_strata_take_their_names():
    groups = {"exposed": [(81, 87), (192, 263)], "unexposed": [(234, 270), (55, 80)]}
    named = fourfold.cohort(**groups, stratum_labels=["small", "large"])
    assert named.parts["large"]["risk_ratio"].value == pytest.approx((192 / 263) / (55 / 80))
    for labels in (["small"], ["small", "small"]):
        with pytest.raises(InputError, match="each of the 2 strata"):
            fourfold.cohort(**groups, stratum_labels=labels)


def test_a_note_that_every_section_of_a_file_has_stands_once(folder):
    given = {"design": "cohort", "outcome": "ill", "missing": "forgot", "where": "id<50 and id>0"}
    results = {
        name: fourfold.analyze(folder / "list.csv", **given, exposure="cake", level=level)
        for name, level in (("A", 0.9), ("B", 0.95))
    }
    said = " ".join(str(combine(results=results)).split())
    assert said.count("A row was analysed only if") == said.count('also hold for "B"') == 1
    results["C"] = fourfold.analyze(folder / "list.csv", **given | {"where": "id<20 and id>0"})
    assert " ".join(str(combine(results=results)).split()).count("A row was analysed only if") == 3
