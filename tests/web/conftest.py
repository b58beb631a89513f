import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright
from servers import serving

from fourfold.web.app import make_app


@pytest.fixture(scope="session")
def server():
    with serving(make_app()) as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not found:
        (pytest.fail if os.environ.get("FOURFOLD_TEST_BROWSER") else pytest.skip)("there is no Chromium on the path")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=["--disable-background-networking"])


@pytest.fixture
def faults():
    return []


@pytest.fixture
def page(browser, server, faults):
    """A page that must raise no error and ask nothing of any other address."""
    page = browser.new_page(base_url=server.address)
    expect.set_options(timeout=20_000)
    page.on("pageerror", faults.append)
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on(
        "request",
        lambda request: request.url.startswith((server.address, "data:", "blob:")) or faults.append(request.url),
    )
    yield page
    page.close()
    assert faults == []
