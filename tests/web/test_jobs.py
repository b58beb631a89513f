"""Whole jobs, from the first page to what the user takes away, in headless Chromium."""

import re

import docx
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from support import STUDIES, patients
from workspace_user import User

from fourfold.analysis.examples import EXAMPLE_PATH, FILES
from fourfold.web import manual, queries

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning")
LINE_LIST = EXAMPLE_PATH.with_name(FILES["line-list"])


def shows(page, text):
    expect(page.locator("#result:not([aria-busy])")).to_contain_text(text)
    page.wait_for_load_state()


def add_rule(user, place, column, button=None):
    if button:
        user.click(button)
    user.pick(f"column-{place}", column)


def collect(page, once_it_shows):
    shows(page, once_it_shows)
    page.get_by_role("button", name="Add to report").click()
    expect(page.locator("#collecting")).to_have_text("Added to the report.")


def saved_by(page, name, folder):
    with page.expect_download() as download:
        page.get_by_text(name, exact=True).click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def rows_of(document):
    return [[cell.text for cell in row.cells] for table in document.tables for row in table.rows]


def test_from_a_raw_line_list_to_one_word_report(page, tmp_path, command):
    user = User(page, LINE_LIST)
    user.click(".places a[href='/variables']")
    user.click("#new-rule")
    add_rule(user, 0, "diarrhoea")
    user.click("#blanks-0")
    add_rule(user, 1, "vomiting", "#add-or")
    user.click("#blanks-1")
    add_rule(user, 2, "onset", "#add-and")
    user.choose("#test-2", ">=")
    page.fill("#value-2", "2025-06-15")
    user.click("#controls .main")
    user.click("#rows")
    add_rule(user, 0, "attended")

    def collect_and_go_on(once_it_shows):
        shows(page, once_it_shows)
        user.click("#collect")
        user.click(".places a[href='/analyses']")

    user.click(".places a[href='/analyses']")
    user.click("#ask-common")
    user.choose("#design", "cohort")
    user.pick("outcome", "case")
    user.pick("onset", "onset")
    collect_and_go_on("peaked at 28 cases")
    user.click("#controls .quiet")
    user.click("#ask-compare")
    user.pick("exposure", "foods")
    collect_and_go_on("The strongest evidence of harm was for “tiramisu”")
    user.click("#result button:has-text('Stratify the others by')")
    collect_and_go_on("adjusted for foods has tiramisu")
    user.click("#collect")

    shows(page, "Table 1.")
    page.get_by_label("Title").fill("The wedding")
    page.get_by_role("button", name="Remove").last.click()
    expect(page.get_by_label("Heading")).to_have_count(3)
    page.wait_for_selector("#workspace:not([aria-busy])")
    for place, heading in enumerate(("Cases", "Foods", "Stratified")):
        page.get_by_label("Heading").nth(place).fill(heading)
    page.get_by_role("button", name="Move up").last.click()
    shows(page, re.compile("The wedding.*Cases.*Stratified.*Foods", re.DOTALL))
    document = docx.Document(path := saved_by(page, "Download for Word", tmp_path))
    assert path.name == "the-wedding.docx"
    headings = [each.text for each in document.paragraphs if each.style.name == "Heading 2"]
    assert headings[:5] == ["Cases", "Stratified", "Foods", "Methods", "References"]
    # The guest with no foods listed is left out: (58/96) / (10/83) = 5.01.
    assert ["tiramisu", "58/96 (60%)", "10/83 (12%)", "5.01"] in [row[:4] for row in rows_of(document)]
    assert len(document.inline_shapes) == 3

    page.get_by_text("Project", exact=True).click()
    saved = saved_by(page, "Save as a report file", tmp_path)
    assert "RR 5.01" in command("report", saved, "--data", LINE_LIST).words
    page.evaluate("localStorage.clear()")
    page.reload()
    shows(page, "The report is empty")
    page.get_by_label("Open a report file").set_input_files(saved)
    shows(page, "The report needs its data")
    page.locator("#file").set_input_files(LINE_LIST)
    shows(page, "RR 5.01")


def test_a_thesis_table(page, faults, tmp_path):
    spare = {f"q{number}": number for number in range(68)}
    patients().assign(**spare).to_csv(path := tmp_path / "thesis.csv", index=False)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    user = User(page, path)
    user.click("#ask-factors")
    user.choose("#design", "cohort")
    user.pick("outcome", "ill")
    user.pick("factors", "exposed", "age", "site")
    adjusted = "1.58 (1.26–1.98)"  # R's, in test_models.py
    shows(page, re.compile(r"site.*Adjusted: one model", re.DOTALL))
    shows(page, adjusted)
    expect(page.locator("#result .lead")).to_be_in_viewport()
    page.get_by_role("button", name="Copy table").first.click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    copied = page.evaluate("navigator.clipboard.read().then(async ([it]) => (await it.getType('text/html')).text())")
    assert re.search(rf"<table.*>{re.escape(adjusted)}</td>", copied)
    # Chromium holds the clipboard's HTML to the page's policy and complains, but leaves its styles in.
    faults[:] = [each for each in faults if "inline style" not in each]
    user.click("#collect")
    assert adjusted in [cell.replace("\n", " ") for row in rows_of(user.word(tmp_path)[1]) for cell in row]


def test_a_pasted_abstract(page):
    page.goto("/")
    page.get_by_role("link", name="Whether an abstract").first.click()
    page.get_by_label("Abstract or table", exact=True).fill(
        "Relapse occurred in 96 of 414 patients given velotide and 148 of 410 given placebo (RR 0.64; 95% CI "
        "0.52-0.80). Death occurred in 22/414 vs 41/410 (RR 0.73). The hazard ratio was 0.70 (95% CI 0.52-0.94)."
    )
    expect(page.locator("#result mark")).to_have_text([re.compile(each) for each in ("RR 0.64", "RR 0.73", "0.70")])
    shows(page, re.compile("Different from the crude value.*Confirmed.*their own limits", re.DOTALL))
    page.get_by_role("link", name='Correct the counts for "RR 0.73"').click()
    shows(page, "does not follow")
    page.get_by_label("Exposed", exact=True).fill("30/414")  # (30/414) / (41/410) = 0.7246
    shows(page, "0.7246")


def test_nothing_typed_is_lost(page):
    page.goto("/trial")
    page.get_by_label("Treated, event").fill("243/4678")
    page.get_by_label("Control, event").fill("319/4683")
    expect(page.get_by_label("Treated, no event")).to_have_attribute("placeholder", "4435")
    shows(page, "4,364")
    page.get_by_role("link", name="Italiano").click()
    shows(page, "4.364")
    expect(page.locator("html")).to_have_attribute("lang", "it")
    page.get_by_role("link", name="Applica al mio paziente").click()
    page.locator("#baseline_risk").fill("20%")
    shows(page, re.compile(r"\b15\d?, contro 200? su"))  # 20% × 0.7626


def serious_faults(page):
    found = Axe().run(page).response["violations"]
    return [(each["id"], each["nodes"][0]["html"]) for each in found if each["impact"] in ("serious", "critical")]


@pytest.mark.parametrize("study", STUDIES.values(), ids=STUDIES)
def test_axe_finds_nothing_serious_on_a_study(page, study):
    page.goto(
        f"{queries.path_of(study.form)}?{queries.encoded(queries.example_of(study))}"
        + "&data=example" * study.form.reads_file
    )
    expect(page.locator("#result .lead")).to_be_visible()
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    shows(page, "To reproduce this")
    assert serious_faults(page) == []


def test_axe_finds_nothing_serious_on_the_other_pages(page):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto("/trial?treated=12/229&control=90/226&steps=on")
    collect(page, "Working")
    assert serious_faults(page) == []
    page.goto("/check?text=10/100 vs 20/100 (RR 0.5; OR 0.9; HR 0.5)")
    assert serious_faults(page) == []
    page.goto("/report")
    shows(page, "Table 1.")
    assert serious_faults(page) == []
    for path in (
        "/",
        "/analyze",
        "/cohort?exposed=9/2&unexposed=1/2",
        "/help",
        *map("/help/{}".format, manual.chapter(manual.CONTENTS).links),
        "/help/reference/studies/trial.md",
    ):
        page.goto(path)
        assert serious_faults(page) == [], path
