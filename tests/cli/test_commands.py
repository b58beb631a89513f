import inspect
import json
import os
import subprocess
import sys
from functools import reduce

import pytest
from support import STUDIES

import fourfold
from fourfold.forms import typed


@pytest.mark.parametrize("study", STUDIES.values(), ids=STUDIES)
def test_each_help_example_runs(command, study, tmp_path, monkeypatch):
    form = study.form
    monkeypatch.chdir(tmp_path)
    if form.reads_file:
        command("example")
    assert f"fourfold {form.command} {study.example}" in command(f"{form.command} --help").out
    ran = command(f"{form.command} {study.example} --all")
    assert (ran.status, ran.err) == (1 if form.name == "check" else 0, "")
    assert max(map(len, ran.out.splitlines())) <= 80


@pytest.mark.parametrize("study", STUDIES.values(), ids=STUDIES)
def test_a_flag_for_each_keyword(study):
    form = study.form
    keywords = inspect.signature(reduce(getattr, form.name.split("."), fourfold)).parameters
    assert {field.name for field in form.fields} == set(keywords)


def test_json_is_the_librarys_result_whatever_the_display(command):
    wanted = fourfold.cohort(exposed=(16712, 1213854), unexposed=(5, 100), level=0.9).to_dict()
    for display in ("", "--all"):
        ran = command(f"cohort --exposed '16.712/1 213 854' --unexposed '5 of 100' --level 90 --format json {display}")
        assert json.loads(ran.out) == wanted


@pytest.mark.parametrize(
    ("read", "text", "value"),
    [
        *((typed.count, text, 16712) for text in ("16,712", "16.712", "16 712", "16\u202f712", "16'712", "16712.0")),
        (typed.count, "12,34,567", 1234567),
        *((typed.share, text, 0.05) for text in ("0,05", "5%", "5 %", ".05", "0.050", "5,000%")),
        *((typed.level, text, 0.95) for text in ("95", "95%", "0,95")),
        (typed.level, "99.9", 0.999),
        *((typed.amount, text, 1234.5) for text in ("1,234.5", "1.234,5", "1234,5", "1 234.5")),
        (typed.amount, "280,141", 280141),
        (typed.amount, "675.7340", 675.734),
        (typed.number, "−1.234", -1.234),
        *(
            (typed.limits, texts, [0.6, 0.9])
            for texts in (["0.6-0.9"], ["0,6 – 0,9"], ["0.6,0.9"], ["0.6", "0.9"], ["60 to 90%"])
        ),
        (typed.limits, ["-5% - 20%"], [-0.05, 0.2]),
        *((typed.numbers, [text], [1.5, -2, 30]) for text in ("1.5,-2,30", "1,5 -2 30", "1.5, -2, 30", "1.5/-2/30")),
    ],
)
def test_numbers_as_people_type_them(read, text, value):
    assert read("field", text) == value


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("trial --treated 30/20 --control 1/9", ["--treated", "30/20"]),
        ("trial --treated 1/9 --control -1/9", ["--control", "negative"]),
        ("trial --treated 1.5/9 --control 1/9", ["--treated", "1.5", "whole"]),
        ("trial --treated 0/0 --control 1/9", ["--treated", "empty"]),
        ("trial --treated 1/9", ["--control is needed"]),
        ("trial --treated 1/9/3 --control 1/9", ["--treated", "12/229"]),
        ("trial --treated ten/90 --control 1/9", ["--treated", '"ten"']),
        ("trial --treated 10²/900 --control 1/9", ["--treated", "not a number"]),
        ("trial --treated 1/1e99 --control 1/9", ["--treated", "10^13"]),
        ("trial --treated 1/9 --control 1/9 --level 0", ["--level", "0.95"]),
        ("trial --treated 1/9 --control 1/9 --level 90 --level 95", ["--level", "once"]),
        ("trial --treatd 1/9", ["--treated"]),
        ("cohort --cells 1 2 3", ["--cells", "4"]),
        ("person-time --exposed 3/675.734 --unexposed 1/9", ["--exposed", "675734", "675.7340"]),
    ],
)
def test_bad_input_gets_one_message(command, line, words):
    ran = command(line)
    assert (ran.status, ran.out, len(ran.err.splitlines())) == (2, "", 1)
    assert [word for word in words if word not in ran.err] == []


ALTMAN = [sys.executable, "-m", "fourfold", "trial", "--treated", "3/10", "--control", "2/10"]


@pytest.mark.skipif(sys.flags.ignore_environment, reason="this Python takes no encoding from its environment")
def test_a_console_without_infinity():
    no_events = [each.replace("2/10", "0/10") for each in ALTMAN]
    ran = subprocess.run(no_events, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, check=True)
    assert b" to inf" in ran.stdout
    assert b"\x1b" not in ran.stdout


def test_a_report_from_counts_loads_nothing_heavy():
    ran = subprocess.run([sys.executable, "-X", "importtime", *ALTMAN[1:]], capture_output=True, text=True, check=True)
    loaded = {line.rsplit("|")[-1].strip() for line in ran.stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {
        "scipy.stats",
        "scipy.optimize",
        "duckdb",
        "matplotlib",
        "rich",
        "jinja2",
        "narwhals",
        "pandas",
    }


def test_a_total_is_people_or_time_by_the_design(command):
    line = "check --exposed 52/3.875 --unexposed 88/3.681 --claim 'RR 0.56'"
    assert command(line).status == 0
    assert "two readings" in command(f"{line} --design person-time").err
