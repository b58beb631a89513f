"""The routes of the report, the help and the languages, over real HTTP."""

import html
import json
import re
import tomllib
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import STUDIES, as_csv

from fourfold.web import downloads, manual, queries

FORMS = ("open", "preview", "toml", *downloads.DOCUMENTS)
RECIPE = {"study": "analyze", "keywords": {"design": "cohort", "outcome": "ill", "exposure": "cake"}}
TRIAL = {"study": "trial", "keywords": {"treated": "12/229", "control": "90/226"}}


def report_of(recipe, heading="Cake", **more):
    return {"sections": [{"heading": heading, "text": more.get("title", ""), "recipe": json.dumps(recipe)}], **more}


def attribute(page, name):
    return html.unescape(re.search(rf"""{name}=(["'])(.*?)\1""", page.text)[2])


@pytest.mark.parametrize("study", STUDIES.values(), ids=STUDIES)
def test_each_example_is_the_same_in_a_report_and_in_its_file(server, study):
    path, query = queries.path_of(study.form), queries.encoded(queries.example_of(study))
    query += "&data=example" * study.form.reads_file
    added = json.loads(attribute(server.ask(f"{path}?{query}"), "data-section"))
    report = {"sections": [added.pop("section")], **added}
    reopened = server.ask("/report/open", server.ask("/report/toml", report).content).json()
    for each in (report, reopened | added):
        (part,) = server.ask("/report/json", each).json()["parts"].values()
        assert part == server.ask(f"{path}/result.json?{query}").json()


@pytest.mark.parametrize("form", FORMS)
def test_other_sites_and_large_bodies_are_refused(server, form):
    assert server.ask(f"/report/{form}", report_of(TRIAL), Origin="http://other.example").status == 403
    assert server.ask(f"/report/{form}", report_of(TRIAL), Host="rebound.example").status == 400
    assert server.ask(f"/report/{form}", b"", Content_Length="3000000").status == 413


@pytest.mark.parametrize("path", ["/report", "/help", "/help/files.md", "/help/images/calculator.png"])
def test_the_new_pages_have_the_same_guards(server, path):
    assert "default-src 'none'" in server.ask(path).headers["content-security-policy"]
    assert server.ask(path, Host="rebound.example").status == 400
    assert server.ask(path, Sec_Fetch_Site="cross-site", Sec_Fetch_Mode="no-cors").status == 403


def test_no_report_can_name_a_file(server, tmp_path):
    (path := tmp_path / "list.csv").write_text(as_csv())
    naming = RECIPE | {"keywords": RECIPE["keywords"] | {"data": str(path)}}
    for report in (report_of(RECIPE, file=str(path)), report_of(RECIPE, data=str(path)), report_of(naming)):
        assert server.ask("/report/json", report).status == 422
    written = server.ask("/report/toml", report_of(RECIPE, file=str(path))).text
    assert tomllib.loads(written)["data"] == {"file": "list.csv"}
    opened = server.ask("/report/open", written.replace("list.csv", path.as_posix()).encode()).json()
    assert (opened["file"], "data" in opened) == ("list.csv", False)
    (path := tmp_path / "abstract.txt").write_text("Death occurred in 10/100 vs 20/100 (RR 0.5).")
    assert server.ask("/report/json", report_of({"study": "check", "keywords": {"text": str(path)}})).status == 422
    assert server.ask("/api/v1/check", {"text": str(path)}).status == 422


def test_a_users_words_stay_text(server):
    words = '<img src=x onerror=alert(1)>"\r\nSet-Cookie: a=b'
    report = report_of(TRIAL, words, title=words)
    assert "<img src=x" not in server.ask("/report/preview", report).json()["html"]
    saved = server.ask("/report/html", report)
    assert "<img src=x" not in saved.text
    assert re.fullmatch(r'attachment; filename="[\w-]+\.html"', saved.headers["content-disposition"])
    assert "<img src=x" not in server.ask("/check?text=" + quote(f"{words} 10/100 vs 20/100 (RR 0.5)")).text


ODD = st.sampled_from([None, True, 1, 1e400, "", "x", "\ud800", [], [{}], [1], {}, {"a": None}, "[" * 5000])


@given(st.sampled_from(["sections", "title", "data", "file", "heading", "text", "recipe", *TRIAL, "plot"]), ODD)
@settings(max_examples=130)
def test_no_report_is_a_server_error(server, key, value):
    report = report_of(TRIAL | {key: value} if key in (*TRIAL, "plot") else TRIAL)
    (report["sections"][0] if key in ("heading", "text", "recipe") else report)[key] = value
    assert {server.ask(f"/report/{form}", report).status for form in ("open", "toml", "json")} <= {200, 422}


def test_the_help_is_the_manual_and_nothing_else(server):
    for name in (each for each in manual.files() if each.endswith(".md")):
        page = server.ask(f"/help/{name}")
        assert page.status == 200
        assert not re.search(r'(src|href)="(https?:)?//', page.text)
    for name in ("../pyproject.toml", "..%2FREADME.md", "%2e%2e/README.md", "/etc/hostname", "tutorials", "a%00.md"):
        assert server.ask(f"/help/{name}").status == 404


def test_a_page_follows_the_link_then_the_choice_then_the_browser(server):
    def language(path="/", **headers):
        return attribute(server.ask(path, **headers), "<html lang")

    assert language(Accept_Language="fr-CH, it-IT;q=0.9, en;q=0.8") == "it"
    assert language(Accept_Language="it", Cookie="fourfold-language=vi") == "vi"
    assert language("/?language=en", Cookie="fourfold-language=vi") == "en"
    assert language("/?language=../en", Accept_Language="xx") == "en"
    assert "must" in server.ask("/api/v1/trial", {"treated": "1.5/9", "control": "1/9"}, Accept_Language="it").text


def test_a_link_gives_the_same_result_in_any_language(server):
    typed = server.ask("/person-time?cell=10&cell=12,345&cell=10&cell=500&language=it")
    path, _, query = attribute(typed, "data-link").partition("?")
    for code in ("en", "it", "vi"):
        found = server.ask(f"{path}/result.json?{query}", Accept_Language=code).json()
        assert found["estimates"]["rate_ratio"]["value"] == pytest.approx(500 / 12.345)


def test_requests_in_different_languages_do_not_mix(server):
    def intervals(code):
        page = server.ask("/trial?treated=12/229&control=90/226", Accept_Language=code)
        return set(re.findall(r"\b(?:CI|IC|KTC)\b", page.text))

    with ThreadPoolExecutor(6) as clients:
        assert list(clients.map(intervals, ["en", "it", "vi"] * 12)) == [{"CI"}, {"IC"}, {"KTC"}] * 12
