import csv
import json
import re
import shlex
from html.parser import HTMLParser
from pathlib import Path

import docx
import openpyxl
import pytest
from markdown_it import MarkdownIt
from specimens import HOSTILE, MAKERS, dated_patients, specimen
from support import as_csv

import fourfold
from fourfold import InputError, publishing
from fourfold.locales import say
from fourfold.model.sources import SOURCES
from fourfold.model.user_text import plain
from fourfold.report import provenance
from fourfold.result import findings_of

SHOWN = plain(HOSTILE)


class Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags, self.text, self.links = set(), "", []
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def saved(tmp_path, name, extension, **options):
    specimen(name).save(path := tmp_path / f"report.{extension}", **options)
    return path


@pytest.mark.parametrize("name", MAKERS)
def test_every_result_has_every_text_form(name):
    findings = findings_of(specimen(name))
    assert json.loads(publishing.as_text(findings, "json", publishing.Display())) == specimen(name).to_dict()
    assert "## Methods" in publishing.as_text(findings, "markdown", publishing.Display(everything=True, steps=True))
    rows = list(csv.DictReader(publishing.as_text(findings, "csv", publishing.Display()).splitlines()))
    assert [row["measure"] for row in rows if row["method"]] == list(specimen(name).to_frame()["measure"])


@pytest.mark.parametrize("name", MAKERS)
def test_the_command_in_a_document_reproduces_the_result(name, command, tmp_path):
    line, call = publishing.commands(findings_of(specimen(name)))
    if "FILE" in line:
        dated_patients().to_csv(tmp_path / "list.csv", index=False)
    words = [
        str(tmp_path / "list.csv") if word == "FILE" else word.replace(SHOWN, HOSTILE) for word in shlex.split(line)
    ]
    again = json.loads(command("", *words[1:], "--format", "json").out)
    wanted = specimen(name).to_dict()
    assert (
        again == wanted
        if "FILE" not in line
        else (again["table"], again["part_order"]) == (wanted["table"], wanted["part_order"])
    )
    assert eval(call, {"fourfold": fourfold, "frame": dated_patients()}).to_dict() == wanted


def test_html_is_one_page_and_labels_stay_text(tmp_path):
    page = Page(saved(tmp_path, "levels", "html", steps=True, plot="forest").read_text("utf-8"))
    assert SHOWN in page.text
    assert {"table", "img", "math"} <= page.tags
    assert not {"b", "script", "link"} & page.tags
    assert [link[:5] for link in page.links] == ["data:"]
    assert f"fourfold {fourfold.__version__}" in page.text


def test_markdown_labels_stay_text(tmp_path):
    page = Page(
        MarkdownIt("commonmark")
        .enable("table")
        .render(saved(tmp_path, "levels", "md", plot="forest").read_text("utf-8"))
    )
    assert page.text.count(SHOWN) >= 2
    assert {"table", "img"} <= page.tags
    assert not {"b", "a"} & page.tags


def test_word_has_real_tables(tmp_path):
    file = docx.Document(saved(tmp_path, "levels", "docx", steps=True, plot="forest"))
    assert [cell.text for cell in file.tables[0].rows[1].cells][:4] == [SHOWN, "20/99 (20%)", "9/99 (9.1%)", "2.22"]
    assert len(file.inline_shapes) == 1


def test_excel_has_numbers_as_numbers_and_no_formulas(tmp_path):
    book = openpyxl.load_workbook(saved(tmp_path, "levels", "xlsx"))
    assert not any(cell.data_type == "f" for sheet in book for row in sheet.rows for cell in row)
    assert (SHOWN, "risk_ratio", pytest.approx(20 / 9)) in [row[:3] for row in book["Estimates"].values]
    assert list(book["Counts"].values)[1][:5] == (SHOWN, 20, 79, 9, 90)


def test_csv_has_the_counts_and_says_what_was_left_out(tmp_path):
    (data := tmp_path / "list.csv").write_text("ill,cake\nyes,yes\nyes,yes\nno,yes\nyes,no\nno,no\nno,NA\n")
    fourfold.analyze(data, design="cohort", outcome="ill", exposure="cake").save(path := tmp_path / "result.csv")
    rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
    values = {row["measure"]: row["value"] for row in rows}
    assert (values["exposed_cases"], values["exposed_noncases"], values["rows_dropped"]) == ("2", "1", "1")
    assert "5 rows used and 1 left out: 1 with cake missing (NA)." in [row["note"] for row in rows]


def test_csv_has_no_formulas(tmp_path):
    rows = list(csv.DictReader(saved(tmp_path, "levels", "csv").read_text("utf-8-sig").splitlines()))
    assert ("'" + SHOWN, "risk_ratio", str(20 * 99 / (9 * 99))) in [
        (row["part"], row["measure"], row["value"]) for row in rows
    ]


def test_the_terminal_gets_no_escape_codes():
    assert "\x1b" not in str(specimen("levels"))


@pytest.mark.parametrize(("extension", "start"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_figures(tmp_path, extension, start):
    assert saved(tmp_path, "levels", extension).read_bytes().startswith(start)


def test_the_methods_paragraph_cites_what_was_used():
    found = findings_of(fourfold.case_control(cells=[[3, 4], [5, 6]], ci="wald"))
    _, methods, _, cited = provenance.blocks({"": provenance.Reported(found, everything=False)})
    paragraph, references = say(methods.text), cited.items
    assert "for the odds ratio and fractions by Woolf logit [1]" in paragraph
    assert "Miettinen" not in paragraph
    assert [each.split()[:2] for each in references] == [["[1]", "Woolf"], ["[2]", "Katz"], ["[3]", "Pearson"]]


def test_every_source_in_the_code_is_in_the_bibliography_and_the_reverse():
    code = "".join(
        path.read_text("utf-8") for path in Path(fourfold.__file__).parent.rglob("*.py") if path.name != "sources.py"
    )
    assert set(re.findall(r'"([A-Z][A-Za-z]+(?: and [A-Z][A-Za-z-]+)? (?:19|20)\d\d)"', code)) == set(SOURCES)


def test_a_failed_write_leaves_the_earlier_file(tmp_path, monkeypatch):
    def full_disk(path, content):
        with path.open("wb") as file:
            file.write(content[:9])
        raise OSError(28, "No space left on device")

    earlier = saved(tmp_path, "trial", "json").read_text()
    monkeypatch.setattr(Path, "write_bytes", full_disk)
    with pytest.raises(InputError, match="No space left"):
        saved(tmp_path, "rates", "json")
    assert [path.read_text() for path in tmp_path.iterdir()] == [earlier]


def test_the_output_flag(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("list.csv").write_text(as_csv())
    line = "analyze list.csv --design cohort --outcome ill --exposure cake"
    assert command(f"{line} --plot nnt -o nnt.svg -o nnt.json").status == 0
    assert Path("nnt.json").stat().st_size
    assert Path("nnt.svg").stat().st_size
    for flags, message in (
        ("-o list.csv", "input file"),
        ("-o report.xyz", ".docx"),
        ("--plot roc -o roc.png", "icons"),
    ):
        ran = command(f"{line} {flags}")
        assert (ran.status, message in ran.err) == (2, True)
    assert Path("list.csv").read_text() == as_csv()
