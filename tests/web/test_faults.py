"""An error that nobody foresaw."""

import pytest
from playwright.sync_api import expect

from fourfold.analysis.study import Study
from fourfold.web import pages

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning")
TRIAL = "/trial?treated=12/229&control=90/226"


def fail(*_, **__):
    raise ZeroDivisionError("a secret")


@pytest.mark.parametrize("broken", [(Study, "run"), (pages, "_result")], ids=["working out", "showing"])
@pytest.mark.parametrize(
    ("language", "words"), [("en", "went wrong"), ("it", "errore interno"), ("vi", "lỗi bên trong")]
)
def test_the_form_comes_back_with_its_entries(server, monkeypatch, broken, language, words):
    monkeypatch.setattr(*broken, fail)
    answer = server.ask(f"{TRIAL}&event_label=stroke&language={language}")
    assert answer.status == 500
    assert words in answer.text
    assert 'value="stroke"' in answer.text
    assert 'value="12/229"' in answer.text
    assert "secret" not in answer.text


def test_a_download_and_the_api_say_so_too(server, monkeypatch):
    monkeypatch.setattr(Study, "run", fail)
    download = server.ask("/trial/result.docx?treated=12/229&control=90/226&language=it")
    assert (download.status, "errore interno" in download.text) == (500, True)
    assert "default-src" in download.headers["content-security-policy"]
    answer = server.ask("/api/v1/trial?language=vi", {"treated": "1/9", "control": "2/9"})
    assert (answer.status, "lỗi bên trong" in answer.json()["message"]) == (500, True)


def test_a_page_that_cannot_be_made_leaves_the_open_form_alone(page, faults, monkeypatch):
    page.goto(TRIAL)
    monkeypatch.setattr(pages, "study_page", fail)
    page.get_by_label("Treated, event").fill("13")
    expect(page.locator("#result")).to_contain_text("Something went wrong inside fourfold")
    expect(page.get_by_label("Control, event")).to_have_value("90")
    monkeypatch.undo()
    page.get_by_label("Treated, event").fill("14")
    expect(page.locator("#result")).to_contain_text("Risk ratio")
    faults[:] = [each for each in faults if "status of 500" not in each]
