"""A file of every format, with the labels, dates and blanks that it can hold, from the first page to Word."""

import datetime
import struct
from pathlib import Path

import docx
import pandas as pd
import pyreadstat
import pytest
import xlwt
from playwright.sync_api import expect
from support import line_list
from workspace_user import User

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning")

PEOPLE = pd.DataFrame([*line_list(1, 0), (23, 1, None)], columns=["id", "ill", "cake"]).assign(
    seen=[*(datetime.date(2024, 6, 10 + day % 9) for day in range(22)), None], sex=[1, 2] * 11 + [None]
)
LABELS = {"ill": {0: "No", 1: "Sì"}, "cake": {0: "No", 1: "Yes"}, "sex": {1: "Nam", 2: "Nữ"}}
WORDS = PEOPLE.replace(LABELS)
LABELLED = {"column_labels": {"ill": "Fell ill", "cake": "Ate cake"}, "variable_value_labels": LABELS}


def save_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for row, cells in enumerate([list(WORDS), *WORDS.to_numpy().tolist()]):
        for column, cell in enumerate(cells):
            style = xlwt.easyxf(num_format_str="DD/MM/YYYY" if isinstance(cell, datetime.date) else "General")
            sheet.write(row, column, None if pd.isna(cell) else cell, style)
    book.save(str(path))


def fixed_width(date_format):
    for _, ill, cake, seen, _ in PEOPLE.itertuples(index=False):
        answers = "".join({1: "Y", 0: "N"}.get(each, " ") for each in (ill, cake))
        yield answers, seen.strftime(date_format) if seen else ""


def save_rec(path):
    fields = [("ill", 5, 1), ("cake", 5, 1), ("seen", 11, 10)]
    lines = [f"{len(fields)} 1 VLAB"]
    lines += [f"_{name:<10} {'   1' * 5}{kind:>4}{width:>4} 112 {name}" for name, kind, width in fields]
    lines += [f"{answers}{seen:<10}!" for answers, seen in fixed_width("%d/%m/%Y")]
    path.write_bytes("\r\n".join(lines).encode())


def save_dbf(path):
    fields = [(b"ill", b"L", 1), (b"cake", b"L", 1), (b"seen", b"D", 8)]
    records = "".join(f" {answers}{seen:<8}" for answers, seen in fixed_width("%Y%m%d"))
    header = struct.pack("<4BIHH20x", 3, 120, 1, 1, len(PEOPLE), 33 + 32 * len(fields), 11)
    described = b"".join(struct.pack("<11sc4xB15x", *each) for each in fields)
    path.write_bytes(header + described + b"\r" + records.encode())


WRITERS = {
    "sav": lambda path: pyreadstat.write_sav(PEOPLE, path, **LABELLED),
    "zsav": lambda path: pyreadstat.write_sav(PEOPLE, path, compress=True, **LABELLED),
    "por": lambda path: pyreadstat.write_por(PEOPLE, path, column_labels=LABELLED["column_labels"]),
    "dta": lambda path: pyreadstat.write_dta(PEOPLE, path, **LABELLED),
    "xpt": lambda path: pyreadstat.write_xport(PEOPLE, path, column_labels=LABELLED["column_labels"]),
    "xlsx": lambda path: WORDS.to_excel(path, index=False),
    "ods": lambda path: WORDS.to_excel(path, index=False),
    "xls": save_xls,
    "csv": lambda path: WORDS.to_csv(path, index=False, sep=";"),
    "jsonl": lambda path: WORDS.astype({"seen": "str"}).to_json(path, orient="records", lines=True),
    "parquet": lambda path: WORDS.astype({"sex": "category"}).to_parquet(path),
    "rds": lambda path: path.write_bytes((Path(__file__).parents[1] / "data/from_r/synthetic.rds").read_bytes()),
    "rec": save_rec,
    "dbf": save_dbf,
}
# (6/10) / (3/12), as each language writes it.
RATIOS = {
    "en": ("Risk ratio (RR)", "2.40"),
    "it": ("Rischio relativo (RR)", "2,40"),
    "vi": ("Nguy cơ tương đối (RR)", "2,40"),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_a_file_goes_from_the_first_page_to_word(page, tmp_path, kind):
    WRITERS[kind](path := tmp_path / f"party.{kind}")
    ill, cake = ("ILL", "CAKE") if kind == "por" else ("ill", "cake")
    page.goto("/")
    page.locator("#file").set_input_files(path)
    page.locator("#ask-compare").click()
    page.locator("#design").select_option("cohort")
    for field, name in (("#outcome", ill), ("#exposure", cake)):
        page.wait_for_selector("#workspace:not([aria-busy])")
        page.locator(field).fill(name)
        page.keyboard.press("Enter")
    page.keyboard.press("Escape")
    expect(page.locator("#result")).to_contain_text("2.40")
    page.locator("#collect").click()
    page.wait_for_url("**/report")
    for language, row in RATIOS.items():
        with page.expect_navigation():
            page.locator(f".languages [lang={language}]").click()
        with page.expect_download() as download:
            page.locator("#word").click()
        download.value.save_as(saved := tmp_path / f"{language}.docx")
        tables = docx.Document(saved).tables
        assert row in [tuple(cell.text for cell in each.cells[:2]) for table in tables for each in table.rows]


def test_a_condition_offers_a_columns_labels(page, tmp_path):
    WRITERS["sav"](path := tmp_path / "party.sav")
    user = User(page, path)
    user.click(".places a[href='/variables']")
    user.click("#rows")
    user.pick("column-0", "sex")
    expect(page.locator("#value-0 option")).to_contain_text(["Nam", "Nữ"])
