import http.client
import json
import os
import shutil
import socket
import threading
from types import SimpleNamespace

import pytest
import uvicorn
from playwright.sync_api import expect, sync_playwright

from fourfold.web import configured
from fourfold.web.app import make_app


@pytest.fixture(scope="session")
def server():
    """The real server, on a free loopback port."""
    app = make_app()
    running = uvicorn.Server(configured(app))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
        thread = threading.Thread(target=running.run, args=([listener],))
        thread.start()

        def ask(path, body=None, method=None, **headers):
            connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
            sent = json.dumps(body) if isinstance(body, dict) else body
            connection.request(
                method or ("GET" if body is None else "POST"),
                path,
                sent,
                {k.replace("_", "-"): v for k, v in headers.items()},
            )
            response = connection.getresponse()
            content = response.read()
            connection.close()
            text = content.decode("utf-8", "replace")
            return SimpleNamespace(
                status=response.status,
                headers=response.headers,
                content=content,
                text=text,
                json=lambda: json.loads(text),
            )

        yield SimpleNamespace(ask=ask, port=port, address=f"http://127.0.0.1:{port}", uploads=app.state.uploads)
        running.should_exit = True
        thread.join()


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
