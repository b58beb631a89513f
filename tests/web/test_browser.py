"""The real pages, in headless Chromium."""

import docx
import pandas as pd
import pytest
from playwright.sync_api import expect
from support import STUDIES, as_csv, line_list

from fourfold.web import queries

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning")


def cells(page):
    return [cell.input_value() for cell in page.locator("[name=cell]").all()]


def loaded_with(page, label):
    """A field of the next page, once that page's script is listening."""
    field = page.get_by_label(label, exact=True)
    field.wait_for()
    page.wait_for_load_state()
    return field


def paste(page, text):
    script = """(cell, text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", text);
        cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
    }"""
    page.locator("[name=cell]").first.evaluate(script, text)


def test_type_a_table_by_keyboard_and_download_its_report(page, tmp_path):
    page.goto("/")
    page.get_by_role("link", name="People were assigned").click()
    page.get_by_label("Treated, event").focus()
    page.keyboard.type("12")
    for count in ("217", "90", "136"):
        page.keyboard.press("Tab")
        page.keyboard.type(count)
    expect(page.locator("#result .lead")).to_contain_text("35 fewer (95% CI 28 to 42 fewer)")
    totals = page.locator("[data-sum]").evaluate_all("all => all.map((each) => each.placeholder ?? each.textContent)")
    assert totals == ["229", "226", "102", "353", "455"]
    assert page.url.endswith("/trial?treated=12/229&control=90/226")
    assert page.locator("#result img").evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
    page.get_by_label("Show the working").check()
    expect(page.locator("math").first).to_be_visible()
    expect(page.get_by_label("Show the working")).to_be_focused()
    page.get_by_text("Download", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Word").click()
    download.value.save_as(tmp_path / "trial.docx")
    assert [cell.text for cell in docx.Document(tmp_path / "trial.docx").tables[0].rows[1].cells] == [
        "Treated",
        "12",
        "217",
        "229",
        "5.2%",
    ]


def test_a_link_fills_the_grid_and_the_two_ways_of_typing_agree(page):
    page.goto("/case-control?cases=328/435&controls=258/451")
    assert cells(page) == ["328", "258", "107", "193"]
    page.get_by_role("button", name="I have totals").click()
    expect(page.get_by_label("Cases", exact=True)).to_have_value("328/435")
    page.get_by_label("Controls", exact=True).fill("1/4")
    page.get_by_role("button", name="Use the table").click()
    expect(page.get_by_label("Unexposed, controls")).to_have_value("3")


def test_an_error_appears_beside_its_cell_and_no_old_result_stays(page):
    page.goto("/cohort?exposed=27/482&unexposed=77/1908")
    cell = page.get_by_label("Unexposed, Cases")
    cell.fill("7.5")
    expect(page.locator("#cell-error")).to_contain_text("whole number")
    expect(cell).to_have_attribute("aria-invalid", "true")
    expect(cell).to_have_value("7.5")
    expect(page.locator("#result table")).to_have_count(0)
    cell.fill("77")
    expect(page.locator("#cell-error")).to_be_empty()


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("27\t455\r\n77\t1,831\r\n", ["27", "455", "77", "1,831"]),
        ("\tCases\tNon-cases\tTotal\nExposed\t1\t2\t3\nUnexposed\t4\t5\t9\nTotal\t5\t7\t12", ["1", "2", "4", "5"]),
        ("81\t6\n234\t36\n192\t71\n55\t25", ["81", "6", "234", "36", "192", "71", "55", "25"]),
        ("\tCases\tTotal\nExposed\t12\t20\nUnexposed\t4\t20", ["12", "8", "4", "16"]),
        ("Ate\t12\t20\t60%\nDid not eat\t4\t20\t20%", ["12", "8", "4", "16"]),
        ("\t0\t1\n0\t11\t2\n1\t4\t5", [""] * 4),
        ("1\t2\t9\n4\t5\t6", [""] * 4),
    ],
)
def test_paste_a_table(page, text, wanted):
    page.goto("/cohort")
    paste(page, text)
    assert cells(page) == wanted
    expect(page.locator("#result .lead" if wanted[0] else "#pasted")).to_contain_text(
        "the exposed" if wanted[0] else "Nothing"
    )


def test_add_a_stratum(page):
    page.goto("/cohort?exposed=81/87&unexposed=234/270")
    page.get_by_role("button", name="Add a stratum").click()
    for name, count in (
        ("Exposed, Cases", 192),
        ("Exposed, Non-cases", 71),
        ("Unexposed, Cases", 55),
        ("Unexposed, Non-cases", 25),
    ):
        page.get_by_label(f"{name}, stratum 2", exact=True).fill(str(count))
    expect(page.locator("#result")).to_contain_text("Adjustment reverses the direction")


def test_upload_a_file_and_answer_its_question(page, tmp_path):
    (path := tmp_path / "supper.csv").write_text(
        as_csv([*((i, ill, 1 if cake == "yes" else 2) for i, ill, cake in line_list()), (23, "no", 9)])
    )
    page.goto("/analyze")
    page.locator("#file").set_input_files(path)
    expect(page.locator(".overview")).to_contain_text("1: 10, 2: 12, 9: 1")
    loaded_with(page, "Design").select_option("cohort")
    page.get_by_label("Outcome").select_option("ill")
    page.get_by_role("group", name="Exposure").get_by_label("cake").check()
    expect(page.locator(".asking")).to_contain_text("In “cake”, which values mean exposed?")
    for place, answer in enumerate(("yes", "no", "unknown")):
        page.locator(".asking select").nth(place).select_option(answer)
    expect(page.locator("#result")).to_contain_text(
        "analyze supper.csv --design cohort --outcome ill --exposure cake=1 --missing cake=9"
    )
    expect(page.get_by_role("row", name="Risk ratio")).to_contain_text("2.40")
    address = page.url
    page.get_by_role("button", name="Close and delete").click()
    expect(page.locator(".opened")).to_have_count(0)
    page.goto(address)
    expect(page.locator("#data-error")).to_contain_text("deleted")


def test_every_example_fits_a_phone_and_labels_its_inputs(page):
    page.set_viewport_size({"width": 360, "height": 700})
    for form in (study.form for study in STUDIES.values()):
        page.goto(queries.path_of(form))
        page.get_by_role("link", name="Fill in an example").click()
        expect(page.locator("#result .lead")).to_be_visible()
        page.wait_for_load_state()  # until the style sheet has come, the page is wider
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, form.name
        unlabelled = (
            "[...document.querySelectorAll('input:not([type=hidden]), select, textarea')].filter(each => "
            "!each.labels.length && !each.ariaLabel).length"
        )
        assert page.evaluate(unlabelled) == 0, form.name


@pytest.mark.parametrize(
    ("text", "presses"),
    [
        ("\tN\tY\nN\t60\t40\nY\t80\t20", ["Swap the rows", "Swap the columns"]),
        ("\tKhông\tCó\nCó\t80\t20\nKhông\t60\t40", ["Swap the columns"]),
        ("Placebo\t40\t60\nDrug\t20\t80", ["Swap the rows"]),
        ("\tTreated\tControl\nEvent\t20\t40\nNo event\t80\t60", ["Rows as columns"]),
    ],
)
def test_labels_that_may_be_the_other_way_round_become_a_question(page, text, presses):
    page.goto("/trial")
    paste(page, text)
    expect(page.locator("#pasted")).to_contain_text("as Treated")
    assert cells(page) == [""] * 4
    for name in (*presses, "Yes, use it"):
        page.get_by_role("button", name=name).click()
    assert cells(page) == ["20", "80", "40", "60"]


def test_an_answer_does_not_pass_to_another_sheets_values(page, tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        for sheet, words in (("June", ["ate", "passed"]), ("July", ["eaten", "did not eat"])):
            pd.DataFrame({"ill": [1, 1, 0, 0] * 3, "cake": words * 6}).to_excel(book, sheet_name=sheet, index=False)
    page.goto("/analyze")
    page.locator("#file").set_input_files(tmp_path / "book.xlsx")
    loaded_with(page, "Sheet").select_option("June")
    loaded_with(page, "Design").select_option("cohort")
    page.get_by_label("Outcome").select_option("ill")
    page.get_by_role("group", name="Exposure").get_by_label("cake").check()
    for place, answer in enumerate(("yes", "no")):
        page.locator(".asking select").nth(place).select_option(answer)
    expect(page.locator("#result")).to_contain_text("cake = ate")
    page.get_by_label("Sheet", exact=True).select_option("July")
    expect(page.locator(".asking")).to_contain_text("did not eat")
    expect(page.locator("#result")).to_contain_text("Please answer")


def test_a_case_definition_and_the_rows_to_analyse(page, server):
    rows = [(*row, "", 1) for row in line_list()] + [(23, "no", "yes", "Y", 1), (24, "yes", "no", "", 0)]
    identifier = server.ask("/api/v1/uploads", as_csv(rows, ("id", "ill", "cake", "fever", "came")).encode()).json()[
        "data"
    ]
    page.goto(f"/analyze?data={identifier}&design=cohort&exposure=cake&blank_as_no=fever")
    loaded_with(page, "Or a case definition").fill("ill or fever")
    page.get_by_label("Rows to analyse", exact=True).fill("came")
    expect(page.locator("#result")).to_contain_text("Rows that met it: 10; that did not: 13")


def test_a_file_coded_one_and_two_gets_one_question(page, server):
    identifier = server.ask("/api/v1/uploads", as_csv([*line_list(1, 2), (23, 1, 9)]).encode()).json()["data"]
    page.goto(f"/analyze?data={identifier}&design=cohort&outcome=ill&exposure=all")
    page.get_by_label("Which means yes").select_option("1")
    page.get_by_label("Some columns also have 9").check()
    expect(page.get_by_role("row", name="cake 6/10")).to_contain_text("2.40")
