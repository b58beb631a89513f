"""The routes, the API and the guards, over real HTTP."""

import gc
import html
import os
import re
import signal
import socket
import subprocess
import sys
import urllib.request
import webbrowser
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import STUDIES, as_csv, cohort_of

import fourfold
from fourfold import publishing
from fourfold.web import listening, queries, uploads

TRIAL = {"treated": "12/229", "control": [90, 226]}
LINE_LIST = {"design": "cohort", "outcome": "ill", "exposure": "cake"}


def link(page, pattern):
    return html.unescape(re.search(pattern, page.text)[1])


def example_page(server, form):
    return server.ask(link(server.ask(queries.path_of(form)), r'href="([^"]*)">Fill in an example'))


def test_the_first_page_leads_to_every_study(server):
    home = server.ask("/").text
    assert all(f'href="{queries.path_of(study.form)}"' in home for study in STUDIES.values())
    assert server.ask("/nowhere").status == 404


@pytest.mark.parametrize("study", STUDIES.values(), ids=STUDIES)
def test_each_example_gives_what_its_command_gives(server, command, study, tmp_path, monkeypatch):
    form = study.form
    monkeypatch.chdir(tmp_path)
    command("example")
    page = example_page(server, form)
    assert 'class="lead"' in page.text
    assert not re.search(r'(src|href)="(https?:)?//', page.text)
    shown = link(page, r"<code>fourfold (.*?)</code>")
    assert server.ask(link(page, r'href="([^"]*result\.json[^"]*)"')).text == command(f"{shown} --format json").out
    assert link(server.ask(link(page, r'data-link="([^"]*)"')), r"<code>fourfold (.*?)</code>") == shown


@pytest.mark.parametrize("extension", publishing.EXTENSIONS)
def test_downloads(server, extension):
    found = server.ask(f"/trial/result.{extension}?treated=12/229&control=90/226&steps=on")
    name = f"trial-treated-compared-with-control-12-229-90-226.{extension}"
    assert (found.status, found.headers["content-disposition"]) == (200, f'attachment; filename="{name}"')
    assert len(found.content) > 500


def test_an_error_keeps_what_was_typed_as_text(server):
    page = server.ask("/trial?" + urlencode({"treated": '"><script>1</script>', "control": "9/20"})).text
    assert "<script>1" not in page
    assert 'value="&#34;&gt;&lt;script&gt;1&lt;/script&gt;"' in page
    assert re.search(r'id="treated-error" data-live>[^<]*Treated', page)


@pytest.mark.parametrize(
    ("route", "body", "wanted"),
    [
        ("trial", TRIAL, lambda: fourfold.trial(treated=(12, 229), control=(90, 226))),
        (
            "case-control",
            {"cells": [["1,000", 2], [3, 4]], "level": "90%"},
            lambda: fourfold.case_control(cells=[[1000, 2], [3, 4]], level=0.9),
        ),
        (
            "person_time",
            {"exposed": ["3/10.5", [4, 9]], "unexposed": ["1/8", "2/7"]},
            lambda: fourfold.person_time(exposed=[(3, 10.5), (4, 9)], unexposed=[(1, 8), (2, 7)]),
        ),
        (
            "plan/cohort",
            {"baseline_risk": "1%", "risk_ratio": [2, 3]},
            lambda: fourfold.plan.cohort(baseline_risk=0.01, risk_ratio=[2, 3]),
        ),
        ("plan.survival", {"hazard_ratio": 0.7}, lambda: fourfold.plan.survival(hazard_ratio=0.7)),
        (
            "dose-response",
            {"groups": {"a": "1/9", "b": [5, 9]}},
            lambda: fourfold.dose_response(groups={"a": (1, 9), "b": (5, 9)}),
        ),
        ("impact", {"ratio": 2, "interval": [1.5, 3]}, lambda: fourfold.impact(ratio=2, interval=(1.5, 3))),
        (
            "recover",
            {"odds_ratio": "2.30", "interval": ["1.0", "5.3"], "totals": [50, 50]},
            lambda: fourfold.recover(odds_ratio="2.30", interval=("1.0", "5.3"), totals=(50, 50)),
        ),
    ],
)
def test_the_api_answers_as_the_library_does(server, route, body, wanted):
    assert server.ask(f"/api/v1/{route}", body).json() == wanted().to_dict()


@pytest.mark.parametrize(
    ("body", "field"),
    [
        (TRIAL | {"treated": "30/20"}, "treated"),
        ({"treated": "1/9"}, "control"),
        (TRIAL | {"levle": 1}, "levle"),
        ("[1", None),
        ("[" * 10**5, None),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_bad_input_gets_its_message_and_field(server, body, field):
    found = server.ask("/api/v1/trial", body)
    assert (found.status, found.json()["field"]) == (422, field)
    assert found.json()["message"]


ODD = [
    None,
    True,
    0,
    1,
    -1,
    2,
    0.5,
    1e-320,
    1e308,
    10**30,
    float("nan"),
    "",
    "x",
    "3/9",
    "0/0",
    "all",
    "5%",
    "\ud800",
    "\ufdd0[",
    [],
    {},
    [3, 9],
    [0, 1],
]
odd_values = st.recursive(
    st.sampled_from(ODD),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from("ab"), inner),
    max_leaves=4,
)


@pytest.mark.parametrize("study", STUDIES.values(), ids=STUDIES)
@given(data=st.data())
@settings(max_examples=50)
def test_no_input_is_a_server_error(server, study, data):
    form = study.form
    example = queries.read_fields(form, queries.QueryParams(queries.example_of(study))) | (
        {"data": "example"} if form.name == "analyze" else {}
    )
    changes = data.draw(
        st.dictionaries(st.sampled_from([field.name for field in form.fields]), odd_values, min_size=1, max_size=2)
    )
    assert server.ask(f"/api/v1/{form.name}", example | changes).status in (200, 422)
    pairs = [*queries.example_of(study), ("data", "example")]
    query = queries.encoded(
        [pair for pair in pairs if pair[0] not in changes] + [(name, str(value)) for name, value in changes.items()]
    )
    assert server.ask(f"{queries.path_of(form)}?{query}&steps=on").status == 200


def test_other_sites_are_refused(server):
    assert server.ask("/", Host="rebound.example").status == 400
    assert server.ask("/", Host=f"localhost:{server.port}").status == 200
    for headers in (
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec_Fetch_Site": "cross-site"},
    ):
        assert (
            server.ask("/api/v1/trial", TRIAL, **headers).status
            == server.ask("/api/v1/uploads", b"a", **headers).status
            == 403
        )
    assert server.ask("/api/v1/trial", TRIAL, Origin=server.address).status == 200
    assert server.ask("/trial", Sec_Fetch_Site="cross-site", Sec_Fetch_Mode="navigate").status == 200
    assert server.ask("/trial", Sec_Fetch_Site="cross-site", Sec_Fetch_Mode="no-cors").status == 403
    assert "default-src 'none'" in server.ask("/").headers["content-security-policy"]


def test_no_request_can_name_a_file(server, tmp_path):
    (path := tmp_path / "list.csv").write_text(as_csv())
    for name in (str(path), f"../../{path}", "-", [str(path)]):
        found = server.ask("/api/v1/analyze", LINE_LIST | {"data": name})
        assert (found.status, found.json()["field"]) == (422, "data")
        assert "cake" not in server.ask("/analyze?" + urlencode({"data": name})).text


def test_an_upload_is_reached_by_its_id_until_it_expires(server, tmp_path, monkeypatch):
    (path := tmp_path / "list.csv").write_text(as_csv())
    identifier = server.ask("/api/v1/uploads?name=../../list.csv", path.read_bytes()).json()["data"]
    stored = server.uploads.get(identifier).path
    assert len(identifier) >= 32
    assert stored.parent.name.startswith("fourfold-")
    assert server.ask("/api/v1/analyze", LINE_LIST | {"data": identifier}).json() == cohort_of(path).to_dict()
    assert (
        str(stored.parent) not in server.ask("/analyze/result.html?" + urlencode(LINE_LIST | {"data": identifier})).text
    )
    monkeypatch.setattr(uploads, "KEPT_FOR", -1)
    assert server.ask("/api/v1/analyze", LINE_LIST | {"data": identifier}).status == 422
    assert not stored.exists()


def test_size_limits_hold_while_the_body_streams(server, monkeypatch):
    monkeypatch.setattr(uploads, "LARGEST_MB", 0.001)
    folder = server.uploads.get(server.ask("/api/v1/uploads", b"a,b").json()["data"]).path.parent
    before = set(folder.iterdir())
    assert server.ask("/api/v1/uploads", b"x" * 2000).status == 413
    assert server.ask("/api/v1/uploads", iter([b"x" * 600] * 2)).status == 413  # chunked, so its size is not declared
    assert server.ask("/api/v1/trial", b"", Content_Length="20000001").status == 413
    assert set(folder.iterdir()) <= before


def test_eight_clients_get_the_librarys_answers_and_nothing_piles_up(server):
    wanted = [fourfold.trial(treated=(count, 229), control=(90, 226)).to_dict() for count in range(50)]

    def agrees(place):
        return server.ask("/api/v1/trial", TRIAL | {"treated": [place % 50, 229]}).json() == wanted[place % 50]

    blocks = []
    with ThreadPoolExecutor(8) as clients:
        for _ in range(4):
            assert all(clients.map(agrees, range(500)))
            gc.collect()
            blocks.append(sys.getallocatedblocks())
    assert blocks[-1] - blocks[1] < 3000  # a result kept for each request would be a hundred times this


def test_a_port_in_use(server, command):
    ran = command(f"serve --no-browser --port {server.port}")
    assert (ran.status, "already in use" in ran.err, "--port" in ran.err) == (2, True, True)


def test_a_second_start_opens_the_running_calculator(server, command, monkeypatch):
    opened = []
    monkeypatch.setattr(webbrowser, "open", opened.append)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        monkeypatch.setattr(listening, "USUAL_PORTS", [silent.getsockname()[1], server.port])
        ran = command("serve")
    assert (ran.status, "already running" in ran.out, opened) == (0, True, [f"{server.address}/"])


def test_a_port_that_something_else_has_is_passed_over(server, monkeypatch):
    monkeypatch.setattr(listening, "USUAL_PORTS", [server.port])
    identities = iter(["fourfold of another version", "this one"])  # the server's answer comes first
    monkeypatch.setattr(listening, "identity", lambda: next(identities))
    assert listening.running_port() is None
    with listening.listen("127.0.0.1", None) as listener:
        assert listener.getsockname()[1] != server.port


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize("stop", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_uploads_are_deleted_at_exit(tmp_path, stop):
    line = [sys.executable, "-m", "fourfold", "serve", "--no-browser", "--port", "0"]
    with subprocess.Popen(
        line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env=os.environ | {"TMPDIR": str(tmp_path)}
    ) as process:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())[0]
            urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                f"{address}api/v1/uploads", b"a,b\n1,2\n"
            ).close()
            assert len(list(tmp_path.glob("*/*"))) == 1
        finally:
            process.send_signal(getattr(signal, stop))
        assert process.stderr.read() == ""
    assert list(tmp_path.iterdir()) == []


def test_a_link_may_spell_a_flag_but_not_misspell_it(server):
    trial = "/trial?treated=12/229&control=90/226"
    assert "Absolute benefit reduction" in server.ask(f"{trial}&event-is=good").text
    misspelt = server.ask(f"{trial}&evnt_is=good").text
    assert "not an option here" in misspelt
    assert 'class="lead"' not in misspelt


def test_the_api_takes_its_own_infinity(server):
    found = server.ask("/api/v1/auc", {"cases": [1, "Infinity"], "controls": [0, 2]}).json()
    assert found["estimates"]["auc"]["value"] == 3 / 4


def test_a_comma_is_not_read_two_ways(server, command):
    message = "two readings"
    assert message in command("person-time --exposed 10/1,250 --unexposed 10/2,5").err
    assert message in server.ask("/api/v1/person_time", {"exposed": "10/1,250", "unexposed": "10/2,5"}).text
    assert message in server.ask("/person-time?cell=10&cell=1,250&cell=10&cell=2,5").text
    assert "1,250" in command("person-time --exposed 10/1,250 --unexposed 10/2.5").out
