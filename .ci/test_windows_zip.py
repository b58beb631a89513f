"""The zip for Windows, used under Wine as its read-me says. .ci/windows sets Wine up, and runs this on Linux."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
import time
import urllib.request
import zipfile
from contextlib import contextmanager
from pathlib import Path

import docx
import pandas as pd
import pyreadstat
import pytest
from playwright.sync_api import sync_playwright

ZIP = Path(os.environ["FOURFOLD_ZIP"])
DRIVE = Path(os.environ["WINEPREFIX"], "drive_c")
HOME = DRIVE / "Tài liệu của Nguyễn"
START = "Start fourfold.cmd"
USUAL_PORT = 8044
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def on_windows(path):
    return "C:\\" + str(path.relative_to(DRIVE)).replace("/", "\\")


def started(*command, **variables):
    """A Windows program, for a user who has a Python and a Matplotlib of their own, set up their own way."""
    own = on_windows(HOME / "own")
    environment = os.environ | {"PYTHONPATH": own, "PYTHONHOME": own, "PYTHONUSERBASE": own, "MPLBACKEND": "own"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    words = [on_windows(each) if isinstance(each, Path) else each for each in command]
    return subprocess.Popen(
        ["wine", *words], cwd=HOME / "số liệu", env=environment | variables, start_new_session=True, **pipes
    )


def finished(process):
    output, _ = process.communicate(b"\r\n", timeout=300)
    return process.returncode, output.decode(errors="replace")


@pytest.fixture(scope="module", autouse=True)
def folder():
    for name in ("own", "số liệu", "tạm thời"):
        (HOME / name).mkdir(parents=True)
    for name in ("click.py", "json.py", "sitecustomize.py", "usercustomize.py"):
        (HOME / "own" / name).write_text("raise SystemExit('the wrong Python')")
    temporary = ["/v", "TEMP", "/d", on_windows(HOME / "tạm thời")]
    assert finished(started("reg", "add", "HKCU\\Environment", *temporary, "/f"))[0] == 0
    unzipped = HOME / "fourfold (mới)"
    shutil.unpack_archive(ZIP, unzipped)
    before = {path: path.stat().st_mtime_ns for path in unzipped.rglob("*")}
    yield unzipped
    after = {path: path.stat().st_mtime_ns for path in unzipped.rglob("*")}
    finished(started("reg", "delete", "HKCU\\Environment", "/v", "TEMP", "/f"))
    shutil.rmtree(HOME)
    assert after == before  # so the folder may be read-only


@pytest.fixture(scope="module")
def study(folder):
    """Synthetic. Of 40 guests who ate cake 20 are ill, and of 40 who did not, 5: a risk ratio of 4."""
    frame = pd.DataFrame([(1, 1)] * 20 + [(0, 1)] * 20 + [(1, 0)] * 5 + [(0, 0)] * 35, columns=["ill", "cake"])
    labels = {"column_labels": ["Tiêu chảy", "Bánh cưới"], "variable_value_labels": {"ill": {0: "Không", 1: "Có"}}}
    path = HOME / "số liệu" / "tiệc cưới [1].sav"
    pyreadstat.write_sav(frame, path, **labels)
    pyreadstat.write_dta(frame, path.with_suffix(".dta"), **labels)
    frame.to_excel(path.with_suffix(".xlsx"), index=False)
    frame.to_parquet(path.with_suffix(".parquet"))
    return path


@pytest.fixture
def double_click(folder, tmp_path):
    """It starts the launcher. What Windows is asked to open in a browser is written to `double_click.opened`."""
    for port in range(USUAL_PORT, USUAL_PORT + 10):
        socket.create_server(("127.0.0.1", port)).close()  # a calculator that is already running must be left alone
    (tmp_path / "xdg-open").write_text(f'#!/bin/sh\necho "$1" >>"{tmp_path}/opened"\n')
    (tmp_path / "xdg-open").chmod(0o755)

    def start(launcher=START, *arguments):
        return started("cmd", "/c", "call", folder / launcher, *arguments, PATH=f"{tmp_path}:{os.environ['PATH']}")

    start.opened = tmp_path / "opened"
    start.opened.touch()
    return start


def opened(double_click, count):
    for _ in range(3000):
        if len(addresses := double_click.opened.read_text().split()) >= count:
            return addresses
        time.sleep(0.1)
    pytest.fail("no browser was opened")


@contextmanager
def calculator(double_click):
    """Its address. It is stopped by Ctrl+C, and must have said nothing more."""
    with double_click() as process:
        try:
            line = process.stdout.readline().decode()
            address = re.search(r"http://127\.0\.0\.1:\d+/", line)
            assert address, line
            yield address[0]
        finally:
            os.killpg(process.pid, signal.SIGINT)
            _, rest = finished(process)
    assert rest.strip() == ""


def report_in_word(address, data, target):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(locale="vi")
        page.set_default_timeout(120_000)

        def click(selector):
            page.wait_for_selector("#workspace:not([aria-busy])")
            page.click(selector)
            page.wait_for_selector("#workspace:not([aria-busy])")

        page.goto(address)
        page.set_input_files("#file", data)
        page.wait_for_url("**/analyses")
        click("#ask-outbreak")
        page.select_option("#design", "cohort")
        for field, label in (("#outcome", "Tiêu chảy"), ("#exposure", "Bánh cưới")):
            click(field)
            click(f"#variable-list li:has-text('{label}')")
            page.keyboard.press("Escape")
        click("#write")
        with page.expect_download() as download:
            click("#word")
        download.value.save_as(target)
    return docx.Document(target)


def test_from_a_labelled_file_to_word(double_click, study, tmp_path):
    with calculator(double_click) as address:
        assert opened(double_click, 1) == [address]
        document = report_in_word(address, study, tmp_path / "report.docx")
        assert len(list(HOME.glob("tạm thời/fourfold-*/*"))) == 1
    assert list(HOME.glob("tạm thời/fourfold-*")) == []
    text = " ".join(paragraph.text for paragraph in document.paragraphs)
    assert [each for each in ("Tiêu chảy", "Bánh cưới", "4,00") if each not in text] == []
    assert len(document.inline_shapes) > 0


def test_a_classroom(double_click):
    with double_click("Start classroom.cmd", "--host", "127.0.0.1") as process:
        try:
            (join,) = opened(double_click, 1)
            with DIRECT.open(join.replace("/join", "/trial?treated=12/229&control=90/226")) as page:
                assert b"0.13" in page.read()
        finally:
            os.killpg(process.pid, signal.SIGINT)
            _, output = finished(process)
    assert (join in output, "Traceback" in output) == (True, False)


def test_a_second_start_opens_the_running_calculator(double_click):
    with calculator(double_click) as address:
        assert finished(double_click())[0] == 0
        assert opened(double_click, 2) == [address, address]


def test_a_busy_port_is_no_error(double_click):
    with socket.create_server(("127.0.0.1", USUAL_PORT)), calculator(double_click) as address:
        assert f":{USUAL_PORT}/" not in address
        with DIRECT.open(f"{address}help/windows.md") as page:
            assert b"Start fourfold" in page.read()


@pytest.mark.parametrize("kind", [".sav", ".dta", ".xlsx", ".parquet"])
def test_the_command_reads_a_file(folder, study, kind):
    options = ["--design", "cohort", "--outcome", "ill", "--exposure", "cake", "--where", "cake>=0", "--format", "json"]
    status, output = finished(started(folder / "bin" / "fourfold.exe", "analyze", study.with_suffix(kind), *options))
    assert status == 0, output
    assert json.loads(output)["estimates"]["risk_ratio"]["value"] == 4


def test_the_command_writes_each_kind_of_file(folder):
    names = [f"kết quả.{kind}" for kind in ("docx", "xlsx", "html", "png", "svg", "pdf")]
    trial = ["trial", "--treated", "12/229", "--control", "90/226", *(word for name in names for word in ("-o", name))]
    status, output = finished(started(folder / "bin" / "fourfold.exe", *trial))
    assert (status, output.splitlines()) == (0, [f"Wrote {name}" for name in names])


def test_the_command_window(folder):
    typed = b"fourfold trial --treated 3/10 --control 2/10 --language vi > C:\\typed.txt\r\nexit\r\n"
    started("cmd", "/c", "call", folder / "Command window.cmd").communicate(typed, timeout=300)
    assert "người được điều trị" in " ".join((DRIVE / "typed.txt").read_text("utf-8").split())


def test_nothing_that_fourfold_imports_was_left_out(folder):
    sources = (path.read_text("utf-8") for path in folder.glob("python/packages/fourfold/**/*.py"))
    # These include the imports inside functions. pandas is imported only for a user who has it.
    found = (re.findall(r"^ *(?:from ([\w.]+) import |import ([\w.]+)(?: as \w+)?$)", text, re.M) for text in sources)
    modules = {"".join(names) for each in found for names in each} - {"pandas"}
    script = HOME / "imports.py"
    script.write_text("".join(f"import {name}\n" for name in sorted(modules)))
    assert finished(started(folder / "python" / "python.exe", script, MPLBACKEND="")) == (0, "")


@pytest.mark.parametrize("launcher", [START, "Start classroom.cmd", "Command window.cmd"])
def test_a_launcher_inside_the_zip_says_to_unzip(launcher):
    with zipfile.ZipFile(ZIP) as archive:  # Explorer takes out only the file that was clicked
        alone = Path(archive.extract(launcher, HOME / "inside"))
    status, output = finished(started("cmd", "/c", "call", alone))
    assert (status, "Extract All" in output, "Estrai tutto" in output, "Press any key" in output) == (1, *[True] * 3)


def test_a_failed_start_waits_to_be_read(folder):
    broken = HOME / "half unzipped"
    shutil.copytree(folder, broken, ignore=shutil.ignore_patterns("packages"))
    status, output = finished(started("cmd", "/c", "call", broken / START))
    assert status == 1
    assert re.search("No module named.*could not start.*Press any key", output, re.DOTALL)
