"""A workbook in an old Vietnamese font can be put right without leaving the calculator."""

import pandas as pd
import pytest
from playwright.sync_api import expect
from support import line_list

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning")


def test_the_font_is_named_and_its_way_out_works(page, tmp_path):
    pd.DataFrame(line_list("Cã", "Kh«ng"), columns=["id", "ill", "cake"]).to_excel(tmp_path / "list.xlsx", index=False)
    page.goto("/analyze")
    page.locator("#file").set_input_files(tmp_path / "list.xlsx")
    expect(page.locator("body")).to_contain_text("TCVN3")
    page.get_by_text("More options").click()
    page.locator("#encoding").fill("tcvn3")
    page.locator("#encoding").press("Enter")
    expect(page.locator("body")).not_to_contain_text("Kh«ng")
    page.locator("#design").select_option("cohort")
    page.locator("#outcome").select_option("ill")
    page.locator("[name=exposure][value=cake]").check()
    expect(page.locator("#result:not([aria-busy])")).to_contain_text("2.40")
