"""Variables that are defined on a file's page, and in a report file."""

import pytest
from playwright.sync_api import expect
from support import as_csv, line_list
from workspace_user import User

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning")

HEADERLESS = as_csv(line_list(1, 0)).partition("\n")[2].encode()


def test_a_file_with_no_header_is_named_and_computed_with(page, tmp_path):
    (path := tmp_path / "list.csv").write_bytes(HEADERLESS)
    user = User(page, path)
    expect(page.locator("#result")).to_contain_text("looks like a row of data")
    user.click(".places a[href='/variables']")
    user.click("#reading")
    page.fill("#column_names", "id,ill,cake")
    user.click("#controls .main")
    user.click("#new-formula")
    page.fill("#formula", "kake > 0")
    expect(page.locator("#result")).to_contain_text('Did you mean "cake"')
    page.fill("#formula", "cake > 0")
    page.fill("#label", "Ate the <b>cake</b>")
    user.click(".places a[href='/analyses']")
    user.click("#ask-compare")
    user.choose("#design", "cohort")
    user.pick("outcome", "ill")
    user.pick("exposure", "Ate the")
    expect(page.get_by_role("row", name="Risk ratio")).to_contain_text("2.40")
    expect(page.locator("#result")).to_contain_text("Ate the <b>cake</b>")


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
