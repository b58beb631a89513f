"""Someone at the workspace, in a browser, whose clicks are counted."""

import docx
from axe_playwright_python.sync_playwright import Axe


class User:
    def __init__(self, page, path, language="en"):
        self.page, self.clicks = page, 1
        page.set_viewport_size({"width": 1366, "height": 768})
        page.goto(f"/?typed=en&language={language}")
        page.set_input_files("#file", path)
        page.wait_for_url("**/analyses")
        self.wait()

    def wait(self):
        self.page.wait_for_selector("#workspace:not([aria-busy])")

    def click(self, selector):
        self.clicks += 1
        self.page.click(selector)
        self.wait()

    def choose(self, selector, value):
        self.clicks += 2
        self.page.select_option(selector, value)
        self.wait()

    def pick(self, field, *titles):
        self.click(f"#{field}")
        for title in titles:
            self.click(f"#variable-list li:has-text('{title}')")
        self.page.keyboard.press("Escape")

    def word(self, folder, press=None):
        with self.page.expect_download() as download:
            (press or (lambda: self.click("#word")))()
        download.value.save_as(folder / "report.docx")
        file = docx.Document(folder / "report.docx")
        return " ".join(each.text for each in file.paragraphs), file

    def has_nothing_serious(self):
        found = Axe().run(self.page).response["violations"]
        assert [
            (each["id"], each["nodes"][0]["html"]) for each in found if each["impact"] in ("serious", "critical")
        ] == []
