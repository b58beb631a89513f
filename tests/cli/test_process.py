"""The command as a process of its own: its streams, and what Windows does differently."""

import errno
import io
import os
import re
import subprocess
import sys
import urllib.request
from pathlib import Path
from types import SimpleNamespace

import pytest
from support import windows_only

import fourfold
from fourfold.cli import streams
from fourfold.locales.spelling import shell_word
from fourfold.report import saving

FOURFOLD = [sys.executable, "-m", "fourfold"]
TRIAL = ["trial", "--treated", "3/10", "--control", "0/10"]
# Like Windows' code pages, this locale lacks Vietnamese letters.
ASCII_LOCALE = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0", "PYTHONIOENCODING": ""}


def test_a_file_gets_utf8(tmp_path):
    with (tmp_path / "report.txt").open("wb") as file:
        subprocess.run([*FOURFOLD, *TRIAL, "--language", "vi"], stdout=file, env=ASCII_LOCALE, check=True)
    report = (tmp_path / "report.txt").read_text("utf-8")
    assert "người được điều trị" in " ".join(report.split())
    assert "∞" in report


def test_an_error_in_a_pipe_is_utf8():
    ran = subprocess.run([*FOURFOLD, "columns", "none.csv", "--language", "vi"], capture_output=True, env=ASCII_LOCALE)
    assert ran.stderr.decode().startswith("Lỗi: Không có tệp")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_piped_data_keep_their_letters(encoding):
    rows = "bệnh,tuổi\r\ncó,31\r\nkhông,45\r\n".encode(encoding)
    ran = subprocess.run([*FOURFOLD, "columns", "-"], input=rows, capture_output=True, env=ASCII_LOCALE, check=True)
    assert "tuổi" in ran.stdout.decode()


def test_a_console_is_left_alone(monkeypatch):
    console = io.StringIO()
    console.isatty = lambda: True
    monkeypatch.setattr(sys, "stdout", console)
    monkeypatch.setattr(sys, "stderr", None)
    streams.set_up()
    assert (sys.stdout, sys.stderr) == (console, None)


def without_reader(arguments, stream):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "wb") as pipe:
        outputs = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, stream: pipe}
        return subprocess.run([*FOURFOLD, *arguments], **outputs)


@pytest.mark.parametrize("arguments", [TRIAL, [*TRIAL, "--format", "html"], ["--help"], ["plan"]], ids=" ".join)
def test_a_closed_pipe_is_quiet(arguments):
    ran = without_reader(arguments, "stdout")
    assert (ran.returncode, ran.stderr) == (0, b"")


def test_files_are_written_though_nobody_reads_of_them(tmp_path):
    ran = without_reader([*TRIAL, "-o", tmp_path / "a.md", "-o", tmp_path / "b.md"], "stderr")
    assert ran.returncode == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.md", "b.md"]


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's way to a write that is an invalid argument")
def test_a_closed_pipe_as_windows_reports_it():
    counter = os.eventfd(0)  # it takes nothing shorter than eight bytes
    with pytest.raises(OSError) as refused:
        os.write(counter, b"short")
    assert refused.value.errno == errno.EINVAL
    ran = subprocess.run(
        [sys.executable, "-c", "from fourfold.cli import streams; streams.set_up(); print('short')"],
        stdout=counter,
        stderr=subprocess.PIPE,
    )
    os.close(counter)
    assert (ran.returncode, ran.stderr) == (0, b"")


def test_the_first_figure_says_nothing_of_fonts(tmp_path):
    # Matplotlib speaks when a timer runs out. Here it does so at once, as if the computer were slow.
    slow = "import threading; threading.Timer.run = lambda timer: timer.function()"
    line = [sys.executable, "-c", f"{slow}; from fourfold.__main__ import main; main()", *TRIAL, "-o", "a.png"]
    ran = subprocess.run(line, cwd=tmp_path, capture_output=True, env=os.environ | {"MPLCONFIGDIR": str(tmp_path)})
    assert list(tmp_path.glob("fontlist*"))
    assert ran.stderr.decode().splitlines() == ["Wrote a.png"]


@pytest.mark.parametrize(
    ("name", "fault"), [("at 10:30.md", ":"), ("why?.md", "?"), ("con.md", "con"), ("AUX.2.md", "AUX")]
)
def test_a_name_that_windows_forbids(tmp_path, monkeypatch, name, fault):
    monkeypatch.setattr(saving, "sys", SimpleNamespace(platform="win32"))
    result = fourfold.trial(treated=(3, 10), control=(2, 10))
    with pytest.raises(fourfold.InputError, match=f'Windows .*"{re.escape(fault)}"'):
        result.save(tmp_path / name)
    result.save(tmp_path / "control.md")
    assert [path.name for path in tmp_path.iterdir()] == ["control.md"]


@windows_only("only Windows protects a file that is open")
def test_a_document_that_is_open_in_word(command, tmp_path):
    target = tmp_path / "report.docx"
    target.write_text("earlier")
    with target.open():
        ran = command("", *TRIAL, "-o", target)
    assert (ran.status, "Close it if it is open" in ran.err) == (2, True)
    assert (list(tmp_path.iterdir()), target.read_text()) == ([target], "earlier")


def test_a_read_only_document_leaves_no_draft(command, tmp_path, monkeypatch):
    unlink = Path.unlink

    def as_on_windows(path, missing_ok=False):
        if path.exists() and not path.stat().st_mode & 0o200:
            raise PermissionError(errno.EACCES, "Access is denied")
        unlink(path, missing_ok)

    def denied(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    target = tmp_path / "report.md"
    target.touch(0o444)
    monkeypatch.setattr(Path, "unlink", as_on_windows)
    monkeypatch.setattr(Path, "write_bytes", denied)  # as it is for all but root
    assert command("", *TRIAL, "-o", target).status == 2
    assert list(tmp_path.iterdir()) == [target]


def test_a_path_that_windows_cannot_follow(command, tmp_path, monkeypatch):
    resolve = Path.resolve

    def too_long(path, strict=False):
        if path.name == "report.md":
            raise OSError(errno.ENAMETOOLONG, "The filename is too long")
        return resolve(path, strict)

    monkeypatch.setattr(Path, "resolve", too_long)
    ran = command("", *TRIAL, "-o", tmp_path / "report.md")
    assert (ran.status, "too long" in ran.err) == (2, True)


QUOTED = {
    "age>=65": '"age>=65"',
    "a,b": '"a,b"',
    "D:\\data\\a.sav": "D:\\data\\a.sav",
    "D:\\số liệu\\": '"D:\\số liệu\\\\"',
    'site="A & B"': '"site=""A & B"""',
    'a\\"b': '"a\\\\""b"',
    "x^2 | y": '"x^2 | y"',
    "": '""',
}


def test_quoting_for_windows(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert {text: shell_word(text) for text in QUOTED} == QUOTED


def test_this_systems_shell_reads_a_printed_command_back():
    words = [sys.executable, "-c", "import sys; print(ascii(sys.argv[1:]))", *QUOTED]
    ran = subprocess.run(" ".join(map(shell_word, words)), shell=True, capture_output=True, text=True, check=True)
    assert ran.stdout.strip() == ascii(list(QUOTED))


# When its window is closed, Windows starts a thread in the process at CtrlRoutine. This does the same at a sign.
CLOSED_AT_A_SIGN = """
import ctypes, os, sys, threading, time
from fourfold.__main__ import main

def close_the_window(sign):
    while not os.path.exists(sign):
        time.sleep(0.02)
    ctypes.windll.kernelbase.CtrlRoutine(2)
    os._exit(1)

threading.Thread(target=close_the_window, args=[sys.argv.pop(1)], daemon=True).start()
main()
"""


@windows_only("elsewhere a closed window is a hang-up, which has its own test")
def test_closing_the_window_deletes_the_uploads(tmp_path):
    private = tmp_path / "temporary"
    private.mkdir()
    line = [sys.executable, "-c", CLOSED_AT_A_SIGN, tmp_path / "sign", "serve", "--no-browser", "--port", "0"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True, env=os.environ | {"TMPDIR": str(private)}) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            direct.open(f"{address}api/v1/uploads", b"a,b\n1,2\n").close()
            assert len(list(private.glob("*/*"))) == 1
        finally:
            (tmp_path / "sign").touch()
    assert list(private.iterdir()) == []
