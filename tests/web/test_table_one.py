"""Table 1 in the calculator, from a labelled file to Word."""

import pyreadstat
import pytest
from playwright.sync_api import expect
from support import patients
from workspace_user import User

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning")


def test_from_a_labelled_file_to_word(page, tmp_path):
    frame = patients()
    labels = {"column_labels": {"age": "Age (years)"}, "variable_value_labels": {"ill": {0: "Well", 1: "Sick"}}}
    pyreadstat.write_sav(frame, path := tmp_path / "thesis.sav", **labels)
    user = User(page, path)
    user.click("#ask-describe")
    user.pick("columns", "All variables")
    user.pick("by", "ill")
    expect(page.locator("#result .lead")).to_contain_text("150 (50.0%)")
    user.click("#collect")
    rows = [[cell.text for cell in row.cells] for row in user.word(tmp_path)[1].tables[0].rows]
    wanted = [
        f"{ages.mean():.1f} ({ages.std():.1f})" for ages in (frame.age, *dict(list(frame.groupby("ill").age)).values())
    ]
    assert ["Age (years), mean (SD)", *wanted] in [row[:4] for row in rows]


@pytest.mark.parametrize(
    ("query", "says"),
    [
        ("design=means&outcome=age&by=sex", "The mean of age is 50.8"),
        ("design=means&outcome=age&exposure=tiramisu&adjust=sex", "after adjusting for sex"),
        ("design=paired-means&outcome=age&exposure=guest", "On average, guest is higher than age"),
        ("design=auc&outcome=ill&exposure=age&exposure=guest", "The first minus the second"),
        ("design=cohort&outcome=ill&onset=age&time_unit=hours&bin_width=day", "in the 1 day from"),
    ],
)
def test_a_link_with_a_files_keywords_shows_its_result(query, says, server):
    assert says in server.ask(f"/analyze?data=example&{query}").text
