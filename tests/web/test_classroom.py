"""The classroom's calculator as its command starts it, directly and behind the manual's HTTPS proxy."""

import http.client
import os
import re
import shutil
import socket
import ssl
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import quote

import docx
import ifaddr
import pytest
import segno
from playwright.sync_api import expect
from servers import ask, asking
from support import STUDIES

import fourfold
from fourfold.web import joining, queries

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning")
TRIAL = "/trial?treated=12/229&control=90/226"
GROUPS = {"treated": "12/229", "control": "90/226"}
OF_COUNTS = {name: study for name, study in STUDIES.items() if not study.form.reads_file}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """At the end, it must have printed and written nothing of what it was sent."""
    folder = tmp_path_factory.mktemp("classroom")
    line = [sys.executable, "-m", "fourfold", "serve", "--classroom", "--host", "127.0.0.1", "--port", "0"]
    environment = os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(folder))
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen([*line, "--no-browser"], cwd=folder, env=environment, encoding="utf-8", **pipes) as process:
        try:
            address, port = re.search(r"(http://127\.0\.0\.1:(\d+))/", process.stdout.readline()).group(1, 2)
            running = SimpleNamespace(ask=asking(int(port)), port=int(port), address=address)
            running.ask("/")
            yield running
            assert list(folder.iterdir()) == []
        finally:
            process.terminate()
        printed = process.stdout.read()  # this ends only when every worker has gone too
    assert printed == f"For the projector, open {address}/join\n{joining.code_as_text(f'{address}/')}\n"


def test_every_study_of_counts_gives_what_the_library_does(server):
    for study in OF_COUNTS.values():
        page = server.ask(f"{queries.path_of(study.form)}?{queries.encoded(queries.example_of(study))}")
        assert (page.status, 'class="lead"' in page.text) == (200, True), study.form.name
    assert server.ask("/api/v1/trial", GROUPS).json() == fourfold.trial(treated=(12, 229), control=(90, 226)).to_dict()
    assert server.ask("/api/v1/trial", GROUPS | {"treated": "30/20"}).json()["field"] == "treated"


@pytest.mark.parametrize(
    "path",
    ["/", "/analyze?data=example&design=cohort&outcome=ill", "/describe", "/risk-factors", "/variables", "/report"],
)
def test_a_page_about_files_says_how_to_get_fourfold(server, path):
    page = server.ask(path).text
    assert ("takes no files" in page, 'href="/help/windows.md"' in page) == (True, True)
    assert ('type="file"' in page, 'class="lead"' in page, "runs on this computer" in page) == (False, False, False)


def test_it_takes_no_file_by_any_route(server, tmp_path):
    asked = {"data": "example", "design": "cohort", "outcome": "ill"}
    section = {"heading": "a", "recipe": '{"study": "analyze", "keywords": {"design": "cohort", "outcome": "ill"}}'}
    for path, body in (
        ("/api/v1/uploads?name=a.csv", b"a,b\n1,2\n"),
        ("/api/v1/analyze", asked),
        ("/analyze/result.json?data=example&design=cohort&outcome=ill", None),
        ("/report/open", b"version = 1"),
        ("/report/json", {"data": "example", "sections": [section]}),
    ):
        answer = server.ask(path, body)
        assert (answer.status in (403, 422), "takes no files" in answer.json()["message"]) == (True, True), path
    (path := tmp_path / "abstract.txt").write_text("Death occurred in 10/100 vs 20/100 (RR 0.5).")
    assert server.ask("/api/v1/check", {"text": str(path)}).status == 422
    assert server.ask("/identity").status == 404
    assert server.ask("/api/v1/trial", b"", Content_Length="1000001").status == 413


def test_it_answers_under_any_name_but_not_to_other_sites(server):
    assert server.ask("/api/v1/trial", GROUPS, Host="room.example", Origin="http://room.example").status == 200
    assert server.ask("/api/v1/trial", GROUPS, Host="room.example", Origin="http://other.example").status == 403
    assert "default-src 'none'" in server.ask(TRIAL).headers["content-security-policy"]


def test_sixty_students_each_get_their_own_numbers_and_language(server):
    words = {"en": "95% CI", "it": "IC 95%", "vi": "KTC 95%"}

    def gets_its_own(student):
        code = list(words)[student % 3]
        page = server.ask(f"/trial?treated={100 + student}/229&control=90/226", Accept_Language=code)
        return (
            page.status,
            [each for each in words if words[each] in page.text] == [code],
            f">{129 - student}<" in page.text,
        )

    with ThreadPoolExecutor(60) as students:
        assert set(students.map(gets_its_own, range(60))) == {(200, True, True)}


def test_on_a_phone_from_counts_to_word(page, tmp_path):
    page.set_viewport_size({"width": 360, "height": 700})
    page.add_init_script("delete Navigator.prototype.clipboard")  # as on a page from another computer without HTTPS
    page.goto("/trial")
    page.get_by_label("Treated, event").fill("12/229")
    page.get_by_label("Control, event").fill("90/226")
    expect(page.locator("#result:not([aria-busy]) .lead")).to_contain_text("35 fewer")
    assert page.locator("#result img").evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
    page.get_by_role("button", name="Copy table").first.click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    page.get_by_role("button", name="Add to report").click()
    page.get_by_role("link", name="Open the report").click()
    expect(page.locator("#preview .lead")).to_contain_text("35 fewer")
    with page.expect_download() as download:
        page.click("#word")
    download.value.save_as(tmp_path / "report.docx")
    assert any("35 fewer" in each.text for each in docx.Document(tmp_path / "report.docx").paragraphs)


@pytest.fixture
def proxy(server, tmp_path):
    """nginx, with the manual's configuration and a certificate of its own."""
    nginx = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if os.name == "nt" or not (nginx and shutil.which("openssl")):
        (pytest.fail if os.environ.get("FOURFOLD_TEST_PROXY") else pytest.skip)("it needs nginx and openssl")
    certificate = "req -x509 -newkey rsa:2048 -nodes -keyout fourfold.key -out fourfold.pem -subj /CN=localhost"
    names = ["-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(["openssl", *certificate.split(), *names], cwd=tmp_path, check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    manual = (Path(__file__).parents[2] / "docs/classroom.md").read_text("utf-8")
    site = re.search(r"```nginx\n(.*?)```", manual, re.DOTALL)[1].replace("/etc/ssl", str(tmp_path))
    site = site.replace("listen 443", f"listen 127.0.0.1:{port}").replace(":8044;", f":{server.port};")
    folders = "".join(f"{each}_temp_path {each};" for each in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    whole = f"daemon off; master_process off; pid nginx.pid; events {{}} http {{ {folders}\n{site} }}"
    (tmp_path / "nginx.conf").write_text(whole)
    trusted = ssl.create_default_context(cafile=tmp_path / "fourfold.pem")
    with subprocess.Popen([nginx, "-p", tmp_path, "-c", tmp_path / "nginx.conf", "-e", "stderr"]) as process:
        try:
            while not (tmp_path / "nginx.pid").exists():  # it is written once the port is open
                assert process.poll() is None
                time.sleep(0.05)
            connect = partial(http.client.HTTPSConnection, "127.0.0.1", port, context=trusted, timeout=120)
            yield SimpleNamespace(ask=partial(ask, connect), address=f"https://127.0.0.1:{port}")
        finally:
            process.terminate()


def test_behind_an_https_proxy(proxy):
    assert "35 fewer" in proxy.ask(TRIAL).text
    assert proxy.ask("/api/v1/trial", GROUPS, Origin=proxy.address).status == 200
    assert proxy.ask("/api/v1/trial", GROUPS, Origin="https://other.example").status == 403
    assert proxy.ask(TRIAL.replace("?", "/result.docx?")).content.startswith(b"PK")
    abstract = quote("Người bệnh. " * 2000 + "Death occurred in 10/100 vs 20/100 (RR 0.5).")
    assert 'class="lead"' in proxy.ask(f"/check?text={abstract}").text
    projected = proxy.ask("/join").text
    assert f"<h1>{proxy.address}/</h1>" in projected
    assert (
        segno.make_qr(f"{proxy.address}/").svg_data_uri(light="#fff", omitsize=True).replace("'", "&#39;") in projected
    )


@pytest.mark.parametrize(
    ("line", "says"),
    [("--host 0.0.0.0", "add --classroom"), ("--classroom --host room", '"room" is not an IP address')],
)
def test_a_host_that_cannot_be_served_is_refused(command, line, says):
    ran = command(f"serve --no-browser {line}")
    assert (ran.status, says in ran.err) == (2, True)


def test_the_rooms_address_comes_before_a_virtual_machines(monkeypatch):
    found = {"Loopback": "127.0.0.1", "vEthernet (WSL)": "172.20.0.1", "Unplugged": "169.254.3.4", "Wi-Fi": "10.1.2.3"}
    adapters = [ifaddr.Adapter(name, name, [ifaddr.IP(address, 24, name)]) for name, address in found.items()]
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: adapters)
    assert joining.hosts_for(joining.read_host(None)) == ["10.1.2.3", "172.20.0.1"]
    del adapters[1:]
    assert joining.hosts_for(joining.read_host(None)) == []
