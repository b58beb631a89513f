"""A workbook in an old Vietnamese font can be put right without leaving the calculator."""

import pandas as pd
import pytest
from playwright.sync_api import expect
from support import line_list
from workspace_user import User

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning")


def test_the_font_is_named_and_its_way_out_works(page, tmp_path):
    pd.DataFrame(line_list("Cã", "Kh«ng"), columns=["id", "ill", "cake"]).to_excel(tmp_path / "list.xlsx", index=False)
    user = User(page, tmp_path / "list.xlsx")
    expect(page.locator("body")).to_contain_text("TCVN3")
    user.click(".places a[href='/variables']")
    user.click("#reading")
    page.fill("#encoding", "tcvn3")
    user.click(".places a[href='/analyses']")
    expect(page.locator("#result")).to_contain_text("Không")
    user.click("#ask-compare")
    user.choose("#design", "cohort")
    user.pick("outcome", "ill")
    user.pick("exposure", "cake")
    expect(page.locator("#result")).to_contain_text("2.40")
