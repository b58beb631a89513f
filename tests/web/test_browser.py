"""The real pages, in headless Chromium."""

import docx
import pytest
from playwright.sync_api import expect
from support import STUDIES, as_csv, line_list
from workspace_user import User

from fourfold.web import queries

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning")


def cells(page):
    return [cell.input_value() for cell in page.locator("[name=cell]").all()]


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


def compare(page, path):
    user = User(page, path)
    user.click("#ask-compare")
    user.choose("#design", "cohort")
    user.pick("outcome", "ill")
    user.pick("exposure", "cake")
    return user


def test_upload_a_file_answer_its_question_and_delete_it(page, server, tmp_path):
    rows = [(i, ill, 1 if cake == "yes" else 2) for i, ill, cake in line_list()]
    (path := tmp_path / "supper.csv").write_text(as_csv(rows))
    user = compare(page, path)
    expect(page.locator(".asking")).to_contain_text("Which value of “cake” is the exposed")
    user.choose(".asking select", "cake=1")
    expect(page.get_by_role("row", name="Risk ratio")).to_contain_text("2.40")
    stored = server.uploads.get(page.evaluate("keptReport().data")).path
    page.get_by_text("Project", exact=True).click()
    with page.expect_response("**/api/v1/uploads/*"):
        page.click("#clear")
    assert not stored.exists()


def test_a_table_of_counts_has_a_button_for_its_column(page, tmp_path):
    (path := tmp_path / "table.csv").write_text("cake,ill,n\n1,1,30\n1,0,70\n0,1,10\n0,0,90\n")
    user = compare(page, path)
    expect(page.locator(".caution").first).to_contain_text("looks like a table of counts")
    user.click(".ways-out button:has-text('Take n as the number')")
    expect(page.locator("#result .lead")).to_contain_text("3.00 times the risk")
    user.click(".places a[href='/variables']")
    user.click("#counts")
    user.click(".chip button")
    assert page.evaluate("keptReport().reading") == {}


@pytest.mark.parametrize("label", ["An outbreak", "A study of risk factors", "A trial"])
def test_synthetic_data_open_from_the_first_page(page, label):
    page.goto("/")
    page.get_by_role("button", name=label).click()
    expect(page.locator("#opened")).to_contain_text("synthetic_")
    expect(page.locator("#result .variables")).to_be_visible()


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
