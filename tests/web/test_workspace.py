"""The three jobs in the workspace, from a labelled file to Word, and what it must not lose on the way."""

import json
import re

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from playwright.sync_api import expect
from workspace_user import User

from fourfold.analysis.designs import FILE_DESIGNS
from fourfold.web.workspace.questions import QUESTIONS

MOST_CLICKS = 25
LABELS = {
    "ill": "Gastroenteritis",
    "cake": "Wedding cake",
    "soup": "Fish soup",
    "arm": "Treatment",
    "age": "Age (years)",
}


@pytest.fixture(scope="module")
def labelled(tmp_path_factory):
    """Synthetic. Of the 80 with cake 40 are ill, and of the 80 without, 10."""
    place = np.arange(160)
    cake = place % 2
    ill = np.where(cake, place % 4 == 1, place % 16 == 0).astype(int)
    frame = pd.DataFrame(
        {"ill": ill, "cake": cake, "soup": (place % 5 < 2) * 1, "arm": 1 + cake, "age": 20 + place * 7 % 53}
    )
    frame = frame.assign(sex=1 + (place % 7 < 3), hours=np.where(ill, 6 + place % 30, np.nan))
    values = {"arm": {1: "Aspirin", 2: "Placebo"}, "sex": {1: "Female", 2: "Male"}, "ill": {0: "No", 1: "Yes"}}
    path = tmp_path_factory.mktemp("data") / "study.sav"
    pyreadstat.write_sav(frame, path, column_labels=LABELS, variable_value_labels=values)
    return path


def test_an_outbreak(page, labelled, tmp_path):
    user = User(page, labelled)
    expect(page.locator("#result")).to_contain_text("Wedding cake")
    user.has_nothing_serious()
    user.click("#ask-outbreak")
    user.choose("#design", "cohort")
    user.pick("outcome", "Gastroenteritis")
    user.pick("exposure", "Wedding cake", "Fish soup")
    user.pick("onset", "hours")
    user.click("#result button:has-text('Hours')")  # the way out that the refusal offers
    user.pick("columns", "Age (years)", "sex")
    user.has_nothing_serious()
    user.click("#write")
    user.has_nothing_serious()
    text, file = user.word(tmp_path)
    assert user.clicks <= MOST_CLICKS
    assert "Of 160 people, 50 had “Gastroenteritis”" in text
    assert "strongest evidence of harm was for “Wedding cake” (RR 4.00" in text
    assert "stratified by “Wedding cake”" in text
    assert "Epidemic curve" in text
    assert len(file.inline_shapes) >= 2


def test_a_trial_in_vietnamese(page, labelled, tmp_path):
    user = User(page, labelled, "vi")
    user.click("#ask-trial")
    user.pick("exposure", "Treatment")
    user.choose("#exposure-meaning-0", "arm=1")
    user.pick("outcome", "Gastroenteritis", "Fish soup")
    user.pick("columns", "Age (years)", "sex")
    user.pick("modifier", "sex")
    user.click("#write")
    text, _ = user.word(tmp_path)
    assert user.clicks <= MOST_CLICKS
    assert "ở nhóm “Aspirin” (Treatment) bằng 0,25 lần so với nhóm “Placebo”" in text
    assert all(each in text for each in ("Đặc điểm ban đầu", "Các kết cục và tác hại", "Các phân nhóm"))


def test_risk_factors_by_keyboard_alone(page, labelled, tmp_path):
    user = User(page, labelled)

    def reach(name, key="Tab"):
        for _ in range(40):
            if page.evaluate("document.activeElement.id") == name:
                return
            page.keyboard.press(key)
        pytest.fail(f"the keyboard does not reach {name}")

    def enter(text=""):
        page.keyboard.type(text)
        page.keyboard.press("Enter")
        user.wait()

    reach("ask-thesis")
    enter()
    reach("design")
    page.keyboard.press("ArrowDown")
    user.wait()
    reach("outcome")
    enter("gastro")
    reach("factors")
    enter("cake")
    enter("age")
    reach("write")
    enter()
    reach("word", "Shift+Tab")
    text, file = user.word(tmp_path, enter)
    assert "The risk of “Gastroenteritis” was higher with “Wedding cake” (adjusted RR" in text
    assert "Adjusted RR" in [cell.text for cell in file.tables[-1].rows[0].cells]


def test_sections_follow_a_variable_and_nothing_is_lost(page, server, labelled):
    user = User(page, labelled)
    user.click("#ask-compare")
    user.choose("#design", "cohort")
    user.pick("outcome", "Gastroenteritis")
    user.pick("exposure", "Wedding cake")
    page.reload()
    expect(page.locator("#result .lead")).to_contain_text("4.00 times the risk")
    assert page.evaluate("document.documentElement.scrollHeight") <= 768
    user.click("#collect")
    user.click(".places a[href='/variables']")
    user.click("#result button:text-is('Wedding cake')")
    user.choose("#means-1", "no")
    expect(page.locator("#means-0")).to_have_value("yes")
    user.has_nothing_serious()
    page.go_back()
    expect(page.locator("#preview .lead")).to_contain_text("0.25 times the risk")
    user.click("#sections button:text-is('Remove')")
    user.click("#undo")
    user.click("#sections button:text-is('Change')")
    user.choose("#design", "case-control")
    user.click("#collect")
    expect(page.locator("#preview .lead")).to_contain_text("0.14 times the odds")
    server.uploads.remove(page.evaluate("keptReport().data"))
    page.reload()
    expect(page.locator("#made-from")).to_have_text("It was made from study.sav.")
    page.set_input_files("#file", labelled)
    expect(page.locator("#preview .lead")).to_contain_text("0.14 times the odds")


@pytest.fixture
def desk(server, labelled):
    """The workspace without a browser."""
    project = server.ask("/api/v1/uploads?name=study.sav", labelled.read_bytes()).json()

    def act(place, *action, **fields):
        pairs = [
            [name.replace("_", "-") if name[-1].isdigit() else name, text]
            for name, texts in fields.items()
            for text in ([texts] if isinstance(texts, str) else texts)
        ]
        given = {"project": project, "place": place, "action": action, "fields": pairs or None}
        project.update(server.ask("/workspace/controls", given).json()["project"])
        return server.ask("/workspace/result", {"project": project, "place": place}).json()["html"]

    act.project = project
    return act


def test_variables_are_defined_without_syntax_and_saved(desk, server):
    desk("variables", "edit", "age")
    assert "40 to &lt;60" in desk("variables", cut=["60", "40", ""], code=["20"], label="Age group")
    desk("variables", "edit", "sex")
    desk("variables", "raise_value", "2", value=["1", "2"], means=["", ""], group=["Women, all", "Men"])
    desk("variables", "new", "rule")
    desk("variables", "add_rule", "or", column_0="ill", test_0="yes")
    desk("variables", column_0="ill", test_0="yes", joint_1="or", column_1="age", test_1=">=", value_1="70")
    desk("variables", "choose_rows")
    assert "Rows that met it: 80" in desk("variables", column_0="cake", test_0="no")
    reading = desk.project["reading"]
    assert reading == {
        "missing": ["age=20"],
        "labels": ["age=Age group"],
        "bands": ["age=40,60"],
        "regroup": ['sex: Men=2; "Women, all"=1'],
        "compute": ["case = ill or age >= 70"],
        "where": "not cake",
    }
    desk("analyses", "ask", "describe")
    desk("analyses", "collect", columns=["sex", "case"])
    saved = server.ask("/report/toml", desk.project).text
    assert server.ask("/report/open", saved.encode()).json()["reading"] == reading


def test_a_report_that_an_earlier_release_kept_opens_and_can_be_changed(desk):
    keywords = {"design": "cohort", "outcome": "ill", "exposure": "cake", "where": "age>=30", "level": 0.9}
    recipe = json.dumps({"study": "analyze", "keywords": keywords, "steps": False, "all": False})
    desk.project["sections"] = [{"heading": "Cake", "text": "Mine", "recipe": recipe, "ofFile": True}]
    assert "90% CI" in desk("report")
    desk("report", "reopen", "0")
    desk("analyses", "collect")
    (section,) = desk.project["sections"]
    assert (section["heading"], section["text"], json.loads(section["recipe"])["keywords"]) == (
        "Cake",
        "Mine",
        keywords,
    )


def test_a_change_does_not_read_the_file_again(desk, server):
    desk("analyses", "ask", "compare")
    server.uploads.get(desk.project["data"]).path.write_bytes(b"spoilt")
    assert "4.00 times" in desk("analyses", design="cohort", outcome="ill", exposure="cake")


def test_a_label_stays_text(desk):
    desk("variables", "edit", "cake")
    assert "<img" not in desk("variables", label="<img src=x onerror=alert(1)>")


@pytest.mark.parametrize("route", ["/workspace/controls", "/workspace/result"])
def test_its_routes_are_guarded(server, route):
    given = {"project": {}, "place": "report"}
    assert server.ask(route, given).status == 200
    assert server.ask(route, given, origin="http://elsewhere.example").status == 403
    assert server.ask(route, given, host="elsewhere.example").status == 400
    assert server.ask(route, b"x", content_length=str(10**7)).status == 413
    for project in ([], {"sections": [1]}, {"answers": [[1]]}, {"rules": {"": [["and"]]}}, {"reading": "x"}):
        assert server.ask(route, {**given, "project": project}).status == 422


def test_no_request_names_a_file_of_the_computer(server, labelled):
    for project in ({"data": str(labelled)}, {"file": str(labelled)}, {"reading": {"file": str(labelled)}}):
        assert "Gastroenteritis" not in server.ask("/workspace/result", {"project": project, "place": "variables"}).text


@pytest.mark.parametrize(
    ("question", "answers", "said"),
    [
        ("describe", {"columns": ["all"], "by": "cake"}, "Age (years)"),
        ("common", {"design": "cohort", "outcome": "ill", "by": "sex"}, "Of 160 people, 50 had"),
        ("common", {"design": "cohort", "onset": "hours", "time_unit": "hours"}, "peaked"),
        ("test", {"design": "auc", "outcome": "ill", "exposure": ["age", "sex"]}, "The first minus the second"),
        ("factors", {"design": "case-control", "outcome": "ill", "factors": ["cake"]}, "OR 7.00"),
        ("compare", {"design": "cohort", "outcome": "ill", "exposure": ["all"]}, "“Wedding cake” (RR 4.00"),
        ("compare", {"design": "means", "outcome": "age", "exposure": "cake", "level": "90"}, "90% CI"),
        ("subgroups", {"design": "trial", "outcome": "ill", "exposure": "cake", "modifier": ["sex"]}, "interaction"),
        ("time", {"outcome": "ill", "time": "age", "exposure": "cake", "at": "50"}, "times the hazard"),
        ("outcomes", {"design": "trial", "outcome": ["ill", "soup"], "exposure": "cake"}, "Fish soup"),
        (
            "factors",
            {"design": "survival", "outcome": "ill", "time": "age", "factors": ["cake"]},
            "was higher with “Wedding cake”",
        ),
        ("pairs", {"design": "paired", "exposure": "cake", "outcome": "ill"}, "McNemar"),
        ("pairs", {"design": "correlation", "exposure": "age", "outcome": "hours"}, "correlation"),
        ("test", {"design": "diagnostic", "outcome": "ill", "exposure": "cake"}, "80.0%"),
    ],
)
def test_each_question_is_answered_and_reopens_as_it_was(desk, question, answers, said):
    desk("analyses", "ask", question)
    assert said in desk("analyses", **answers)
    desk("analyses", "collect")
    before = json.loads(desk.project["sections"][0]["recipe"])
    desk("analyses", "ask", "")
    desk("report", "reopen", "0")
    assert desk.project["question"] == question
    desk("analyses", "collect")
    assert [json.loads(each["recipe"]) for each in desk.project["sections"]] == [before]


def test_more_options_are_those_that_the_question_has_a_use_for(desk, server):
    def fields(question):
        desk("analyses", "ask", question)
        desk("analyses", design="cohort", outcome="ill")
        page = server.ask("/workspace/controls", {"project": desk.project, "place": "analyses"}).json()["html"]
        return set(re.findall(r'<label for="(\w+)"', page))

    some = {"exposure", "firth", "bin_width", "good", "cluster"}
    assert fields("common") & some == {"bin_width", "cluster"}
    assert fields("compare") & some >= {"exposure", "firth", "cluster"}
    assert "good" not in fields("compare")


def test_who_was_analysed_follows_a_change_to_the_model(desk):
    desk("analyses", "ask", "thesis")
    desk("analyses", "write_draft", design="cohort", outcome="ill", factors=["cake"])
    assert "All 160 people were analysed" in desk("report")
    desk("report", "reopen", "3")
    desk("analyses", "collect", design="cohort", outcome="ill", factors=["cake", "age"])
    flow, *_, model = (json.loads(each["recipe"]) for each in desk.project["sections"])
    assert flow["keywords"]["factors"] == model["keywords"]["factors"] == ["cake", "age"]


@pytest.mark.parametrize(
    ("question", "answers", "field", "value", "said"),
    [
        ("factors", {"design": "cohort", "outcome": "ill", "factors": ["age"]}, "increment:age", "10", "per 10"),
        (
            "factors",
            {"design": "cohort", "outcome": "ill", "factors": ["arm"]},
            "reference:arm",
            "2",
            "than with “Placebo”",
        ),
        ("describe", {"columns": ["age"]}, "summary:age", "median", "median (Q1"),
        (
            "outcomes",
            {"design": "trial", "outcome": ["ill", "soup"], "exposure": "cake"},
            "weights:soup",
            "0.5",
            "et benefit",
        ),
    ],
)
def test_an_option_of_each_variable_needs_no_syntax(desk, server, question, answers, field, value, said):
    def controls():
        return server.ask("/workspace/controls", {"project": desk.project, "place": "analyses"}).json()["html"]

    desk("analyses", "ask", question)
    assert said not in desk("analyses", **answers)
    assert f'name="{field}"' in controls()
    assert said in desk("analyses", **answers, **{field: value})
    assert re.search(rf'value="{value}"( selected)?>', controls().partition(f'name="{field}"')[2])


def test_a_band_can_be_the_reference(desk, server):
    desk.project["reading"] = {"bands": ["age=40,60"]}
    for question, asked, field in (("factors", "factors", "reference:age"), ("compare", "exposure", "reference")):
        answers = {"design": "cohort", "outcome": "ill", asked: ["age"]}
        desk("analyses", "ask", question)
        desk("analyses", **answers)
        controls = server.ask("/workspace/controls", {"project": desk.project, "place": "analyses"}).json()["html"]
        assert '<option value="40 to &lt;60">' in controls.partition(f'name="{field}"')[2].partition("</select>")[0]
        result = desk("analyses", **answers, **{field: "40 to <60"})
        assert re.search(r"against 40 to &lt;60|40 to &lt;60</th>((?!</tr>).)*ref\.", result, re.DOTALL)


def test_an_entry_goes_with_its_variable(desk):
    desk("analyses", "ask", "factors")
    assert "RR 4.00" in desk("analyses", design="cohort", outcome="ill", factors=["cake"], **{"increment:age": "10"})


def test_a_draft_that_is_written_again_replaces_itself(desk):
    for exposure in ("soup", "cake"):
        desk("analyses", "ask", "describe")
        desk("analyses", "ask", "outbreak")
        if exposure == "cake":
            assert ["exposure", "soup"] in desk.project["answers"]
        desk("analyses", "write_draft", design="cohort", outcome="ill", exposure=[exposure])
    assert [each["heading"] for each in desk.project["sections"]] == ["Cases", "Exposures"]
    assert '"cake"' in desk.project["sections"][1]["recipe"]
    assert len(desk.project["removed"]) == 2


@pytest.fixture
def trial(desk, server, tmp_path):
    """Synthetic. The code 1 is the placebo, and a bleed has a grade of 1 or 2, or else is blank."""
    frame = pd.DataFrame({"arm": [0] * 20 + [1] * 20, "bleed": [1, 2] + [None] * 18 + [1, 2] * 4 + [None] * 12})
    pyreadstat.write_sav(frame, path := tmp_path / "a.sav", variable_value_labels={"arm": {0: "Drug", 1: "Placebo"}})
    desk.project.update(server.ask("/api/v1/uploads?name=a.sav", path.read_bytes()).json())
    return desk


def test_both_grades_can_be_yes_and_the_treated_arm_is_asked_for(trial, server):
    trial("variables", "edit", "bleed")
    values = {"value": ["1", "2"], "group": ["", ""], "blank_as_no": "on"}
    trial("variables", **values, means=["yes", ""])
    trial("variables", **values, means=["yes", "yes"])
    assert trial.project["reading"]["regroup"] == ["bleed: yes=1,2"]
    trial("analyses", "ask", "compare")
    reversed_ = trial("analyses", design="trial", outcome="bleed", exposure="arm")
    controls = server.ask("/workspace/controls", {"project": trial.project, "place": "analyses"}).json()["html"]
    assert '<option value="arm" selected>Placebo' in controls
    assert "RR 4.00" in reversed_  # (8/20) / (2/20)
    trial("analyses", "collect")
    assert "See to the caution" in trial("report")
    trial("report", "reopen", "0")
    (action,) = re.findall(r"""data-action='(\["answer", "exposure".*?)'""", reversed_)
    assert "RR 0.25" in trial("analyses", *json.loads(action))
    trial("analyses", "collect")
    assert "See to the caution" not in trial("report")


def test_every_design_has_a_question():
    assert {design for each in QUESTIONS.values() for design in each.designs} == set(FILE_DESIGNS)


def test_a_result_leads_to_the_next_question_and_to_a_patient(desk):
    desk("analyses", "ask", "compare")
    ranked = desk("analyses", design="cohort", outcome="ill", exposure=["cake", "soup"])
    offered = {label: json.loads(action) for action, label in re.findall(r"data-action='(.*?)'>(.*?)<", ranked)}
    assert "Adjusted RR" in desk("analyses", *offered["Make a table of crude and adjusted ratios"])
    alone = desk("analyses", *offered["Report on &#34;Wedding cake&#34; alone"])
    assert "4.00 times" in alone
    assert 'href="/absolute-effect?risk_ratio=4' in alone


def test_a_workbook_of_several_sheets_asks_which(desk, server, tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        for name in ("lunch", "supper"):
            pd.DataFrame({"ill": [0, 1] * 5, name: [1, 1, 0, 0, 1] * 2}).to_excel(book, sheet_name=name, index=False)
    desk.project.update(server.ask("/api/v1/uploads?name=book.xlsx", path.read_bytes()).json())
    assert "read_otherwise" in desk("analyses")
    desk("analyses", "read_otherwise")
    controls = server.ask("/workspace/controls", {"project": desk.project, "place": "variables"}).json()["html"]
    assert '<option value="supper"' in controls
    assert '["edit", "supper"]' in desk("variables", sheet="supper")


def test_a_faulty_formula_can_be_mended(desk):
    desk.project["reading"] = {"labels": ["soup=Broth"]}
    desk("variables", "new", "formula")
    faulty = desk("variables", formula="age / nothing")
    assert ("nothing" in faulty, "Broth" in faulty) == (True, True)
    assert "Decades" in desk("variables", formula="age / 10", label="Decades")
    desk("variables", "reset")
    assert desk.project["reading"] == {"labels": ["soup=Broth"]}


def test_a_reference_goes_with_its_exposure(desk):
    desk("analyses", "ask", "compare")
    asked = {"design": "cohort", "outcome": "ill", "reference": "2"}
    assert "Aspirin compared with Placebo" in desk("analyses", **asked, exposure="arm")
    assert "4.00 times" in desk("analyses", **asked, exposure="cake")
