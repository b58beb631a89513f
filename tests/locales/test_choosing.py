"""Choosing a language, and numbers typed and shown in it."""

import html
import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

import fourfold

SMOKING = "case-control --cases 328/435 --controls 258/451"


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        ("en", "(OR 2.29, 95% CI 1.72 to 3.05)"),
        ("it", "(OR 2,29; IC 95% da 1,72 a 3,05)"),
        ("vi", "(OR 2,29; KTC 95% 1,72 đến 3,05)"),
    ],
)
def test_the_flag_on_either_side_and_the_variable(command, monkeypatch, code, shown):
    assert shown in command(f"{SMOKING} --language {code}").words
    assert shown in command(f"--language {code} {SMOKING}").words
    monkeypatch.setenv("FOURFOLD_LANGUAGE", code)
    assert shown in command(SMOKING).words
    assert "2.29" in command(f"{SMOKING} --language en").words


def test_the_computers_locale_is_not_followed(command, monkeypatch):
    for name in ("LANG", "LC_ALL", "LANGUAGE"):
        monkeypatch.setenv(name, "it_IT.UTF-8")
    assert "95% CI" in command(SMOKING).out


def test_a_language_with_no_catalog_is_refused():
    with pytest.raises(fourfold.InputError, match="vi"), fourfold.language("xx"):
        pass


@pytest.mark.parametrize(
    ("code", "typed", "time"),
    [("en", "12,345", 12345), ("it", "12,345", 12.345), ("it", "12.345", 12345), ("vi", "12.345,5", 12345.5)],
)
def test_typed_person_time_goes_by_the_language_and_its_command_does_not(command, code, typed, time):
    line = f"person-time --exposed 10/{typed} --unexposed 10/500 --language {code}"
    ratio = pytest.approx(500 / time)
    assert json.loads(command(f"{line} --format json").out)["estimates"]["rate_ratio"]["value"] == ratio
    printed = html.unescape(re.search(r">fourfold (person-time.*?)<", command(f"{line} --format html").out)[1])
    for other in ("en", "it"):
        again = command(f"{printed} --language {other} --format json")
        assert json.loads(again.out)["estimates"]["rate_ratio"]["value"] == ratio


def test_marks_that_do_not_fit_the_language_are_refused(command):
    assert "2916." in command("cohort --cells 84 2,916 87 4913 --language vi").err
    assert "28010" in command("person-time --exposed 41/28,010 --unexposed 15/19.017 --language vi").err


def test_threads_keep_their_own_languages():
    result, together = fourfold.case_control(cases=(328, 435), controls=(258, 451)), Barrier(3)

    def interval_in(code):
        with fourfold.language(code):
            together.wait()
            return set(re.findall(r"\b(?:CI|IC|KTC)\b", str(result)))

    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(interval_in, ("en", "it", "vi"))) == [{"CI"}, {"IC"}, {"KTC"}]


def test_english_does_not_load_babel():
    line = [sys.executable, "-X", "importtime", "-m", "fourfold", *SMOKING.split()]
    imported = subprocess.run(line, capture_output=True, text=True, check=True).stderr
    assert "numpy" in imported
    assert "babel" not in imported
