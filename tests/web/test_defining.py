"""Variables that are defined on a file's page, and in a report file."""

import pytest
from playwright.sync_api import expect
from support import as_csv, line_list

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning")

HEADERLESS = as_csv(line_list(1, 0)).partition("\n")[2].encode()


def test_a_column_that_is_defined_joins_the_lists(page, server):
    identifier = server.ask("/api/v1/uploads", HEADERLESS).json()["data"]
    page.goto(f"/analyze?data={identifier}")
    expect(page.locator(".overview")).to_contain_text("looks like a row of data")
    page.get_by_text("Define variables").click()

    def define(label, text):
        page.get_by_label(label, exact=True).fill(text)
        with page.expect_navigation():
            page.get_by_role("button", name="Update the lists").click()

    define("Column names", "id,ill,cake")
    define("Compute columns", "ate = kake > 0")
    expect(page.locator("#compute-error")).to_contain_text('Did you mean "cake"')
    define("Compute columns", "ate = cake > 0")
    page.get_by_label("Labels for columns").fill("ate=Ate the <b>cake</b>")
    page.get_by_label("Design", exact=True).select_option("cohort")
    page.get_by_label("Outcome", exact=True).select_option("ill")
    page.get_by_role("group", name="Exposure").get_by_label("ate").check()
    expect(page.get_by_role("row", name="Risk ratio")).to_contain_text("2.40")
    expect(page.locator("#result")).to_contain_text("Ate the <b>cake</b>: yes")
    assert "compute=ate" in page.get_by_role("link", name="A table of risk factors").get_attribute("href")


def test_a_report_file_defines_variables_once(command, tmp_path):
    (tmp_path / "list.csv").write_bytes(HEADERLESS)
    (tmp_path / "report.toml").write_text(
        """version = 1
        [data]
        file = "list.csv"
        column_names = ["id", "ill", "cake"]
        regroup = ["cake: none=0; some=1"]
        compute = ["late = id > 11"]
        labels = ["ill=Gastroenteritis"]
        [[section]]
        heading = "Guests"
        study = "describe"
        keywords = { columns = ["late"], by = "cake" }
        [[section]]
        heading = "Cake"
        study = "analyze"
        plot = "flow"
        keywords = { design = "cohort", outcome = "ill", exposure = "cake" }
        """
    )
    said = " ".join(command(f"report {tmp_path / 'report.toml'}").out.split())
    assert "2.40" in said
    assert "Gastroenteritis: yes" in said
    assert said.count("late is yes if id > 11") == 1
