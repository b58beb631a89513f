"""Counts that are typed without syntax or subtraction, with and without a script, and on a phone."""

import html

import pytest
from playwright.sync_api import expect
from support import quoted_for_this_shell

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning")

LINK = "/cohort?exposed=328/435&amp;unexposed=50/100"
FIRST = "outcome-0-name=death&outcome-0-events1=12&outcome-0-total1=229&outcome-0-events0=90&outcome-0-total0=226"


def table(cells, totals=",,,"):
    return "/cohort?" + "&".join(
        f"{name}={text}" for name, texts in (("cell", cells), ("sum", totals)) for text in texts.split(",")
    )


@pytest.mark.parametrize("typed", [(",107,50,50", "435,,,"), (",107/435,50,50",), (",107,,", "435,100,378,")])
def test_a_total_gives_the_other_cell(server, typed):
    assert LINK in server.ask(table(*typed)).text


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        (("300,107,50,50", "435,,,"), "do not add up to"),
        ((",107,50,50", "43,,,"), "less than its cell"),
        (("328,107,50,50", "x,,,"), "not a number"),
        (("328,107,50,", ",5.5,,"), "whole number"),
    ],
)
def test_a_total_that_does_not_fit_is_refused(server, typed, said):
    text = server.ask(table(*typed)).text
    assert (said in text, "Risk ratio" in text) == (True, False)


def test_the_page_shows_the_cell_that_a_total_gives(page):
    page.goto("/cohort")
    for place, text in ((1, "107"), (2, "50"), (3, "50")):
        page.locator("[name=cell]").nth(place).fill(text)
    page.locator("[name=sum]").first.fill("435")
    page.locator("[name=sum]").first.blur()
    expect(page.locator("[name=cell]").first).to_have_attribute("placeholder", "328")
    expect(page.get_by_role("row", name="Risk ratio")).to_contain_text("1.51")


@pytest.mark.parametrize("is_fraction", [False, True])
def test_a_correction_leaves_the_total_as_it_was_typed(page, is_fraction):
    page.goto("/cohort")
    for row, (count, total) in enumerate((("54", "300"), ("30", "400"))):
        page.locator("[name=cell]").nth(2 * row).fill(f"{count}/{total}" if is_fraction else count)
        if not is_fraction:
            page.locator("[name=sum]").nth(row).fill(total)
        page.keyboard.press("Tab")
    expect(page.locator("#result .lead")).to_contain_text("54 of 300")
    page.locator("[name=cell]").first.fill("45")
    expect(page.locator("#result .lead")).to_contain_text("45 of 300")
    page.locator("[name=sum]").first.fill("200")
    expect(page.locator("#result .lead")).to_contain_text("RR 3.00")  # (45/200) / (30/400)


def test_the_grid_of_outcomes_needs_no_script(server):
    second = "outcome-1-name=cure&outcome-1-ratio=RR 1.2 (1.1-1.4)&outcome-1-good=on&outcome-1-risk=30%25"
    text = server.ask(f"/summary-of-findings?{FIRST}&{second}&outcome-2-name=".replace(" ", "+")).text
    assert quoted_for_this_shell("--outcomes 'death=12/229 vs 90/226'") in html.unescape(text)
    assert "--good cure --baseline-risks cure=0.3" in text
    assert 'name="outcome-1-good" checked' in text
    assert 'name="outcome-2-name" value=""' in text
    assert "its four numbers" in server.ask(f"/summary-of-findings?{FIRST[:-3]}").text
    assert "both counts and a" in server.ask(f"/summary-of-findings?{FIRST}&outcome-0-ratio=RR+2").text


def test_an_entry_for_no_outcome_stays_in_view(server):
    assert ">deth=2</textarea>" in server.ask(f"/summary-of-findings?{FIRST}&weights=deth=2").text


def test_the_grid_leads_to_the_patients_sheet(page, server):
    page.goto("/summary-of-findings?outcomes=death=12/229+vs+90/226")
    row = page.get_by_role("group", name="Outcome 2")
    for field, text in zip(row.get_by_role("textbox").all(), ("bleeding", "44", "223", "4", "223"), strict=True):
        field.fill(text)
    expect(page.locator("#result")).to_contain_text("bleeding=44/223 vs 4/223")
    sheet = server.ask(page.get_by_role("link", name="Sheet for the patient").get_attribute("href"))
    assert sheet.content.startswith(b"%PDF")
    assert "patient-sheet" in sheet.headers["content-disposition"]


def test_no_figure_or_formula_scrolls_sideways_on_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto("/cohort?exposed=1243/46780&exposed=30/90&unexposed=3190/46830&unexposed=20/95&steps=on")
    widths = page.locator("#result figure, #result .sides").evaluate_all(
        "all => all.map((each) => each.scrollWidth - each.clientWidth)"
    )
    assert len(widths) > 5
    assert max(widths) <= 1


def test_one_click_gives_the_textbooks_intervals_and_working(page):
    page.goto("/cohort?exposed=27/482&unexposed=77/1908")
    page.get_by_role("link", name="Show it as a textbook would").click()
    expect(page.get_by_role("row", name="Risk ratio")).to_contain_text("0.91 to 2.13")  # exp(ln 1.388 ± 1.96 × 0.2178)
    expect(page.locator("math").first).to_be_visible()
    expect(page.get_by_role("link", name="Show it as a textbook would")).to_have_count(0)


def test_a_range_has_the_readers_decimal_mark(command, tmp_path):
    (path := tmp_path / "weights.csv").write_text(
        "kg,year\n" + "".join(f"{36.2885 + n},{2001 + n}\n" for n in range(9))
    )
    said = command("columns --language it", path).words
    assert ("da 36,2885 a 44,2885" in said, "da 2001 a 2009" in said) == (True, True)
