import re
import sys

import pandas as pd
import pytest
from matplotlib.text import Text
from support import patients

import fourfold
from fourfold.locales import say
from fourfold.locales.spelling import shell_word
from fourfold.report.document import Paragraph
from fourfold.report.manuscript import for_reader
from fourfold.result import findings_of


def words(result):
    return " ".join(str(result).split())


def test_an_adjusted_ranking_says_so_in_five_places(tmp_path):
    frame = patients().assign(old=lambda f: f.age > 55)
    result = fourfold.analyze(frame, design="cohort", outcome="ill", exposure=["exposed", "old"], strata="site")
    title, lead, table, *_ = str(result).split("\n\n")
    assert "adjusted for site" in title
    assert "adjusted RR" in " ".join(lead.split())
    assert {"Adjusted", "Crude"} <= set(table.split())
    assert any("djusted" in each.get_text() for each in result.plot().findobj(Text))
    result.save(tmp_path / "report.md")
    assert "estimates were adjusted for site" in (tmp_path / "report.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("result", "graded"),
    [
        (fourfold.cohort(exposed=(60, 200), unexposed=(20, 200)), True),
        (fourfold.cohort(exposed=(22, 200), unexposed=(20, 200)), False),
        (fourfold.trial(treated=(60, 200), control=(20, 200)), False),
    ],
)
def test_only_a_clear_observed_association_is_graded(result, graded):
    assert ("Monson" in words(result)) == graded


def test_a_trial_has_imbalance_and_a_cohort_confounding():
    first, second = [(40, 80), (2, 20)], [(10, 20), (8, 80)]
    assert "confounding" in words(fourfold.cohort(exposed=first, unexposed=second))
    assert "confounding" not in words(fourfold.trial(treated=first, control=second))


def test_only_a_treatment_has_a_number_needed_to_treat():
    assert "needed to treat" in words(fourfold.trial(treated=(20, 200), control=(60, 200)))
    assert "needed to" not in words(fourfold.cohort(exposed=(20, 200), unexposed=(60, 200)))


def test_labels_word_an_observational_report():
    labels = {"exposed_label": "smokers", "unexposed_label": "non-smokers", "event_label": "a stroke"}
    lead = words(fourfold.cohort(exposed=(60, 200), unexposed=(20, 200), **labels)).partition("95%")[0]
    assert [each for each in labels.values() if each not in lead] == []


@pytest.mark.parametrize(("platform", "word"), [("win32", '"age>=65"'), ("linux", "'age>=65'")])
def test_a_printed_command_is_quoted_for_the_users_shell(monkeypatch, platform, word):
    monkeypatch.setattr(sys, "platform", platform)
    assert shell_word("age>=65") == word


@pytest.mark.parametrize("exposed", [(30, 100), (90, 100)])
def test_monsons_scale_is_for_the_screen_alone(exposed):
    result = fourfold.cohort(exposed=exposed, unexposed=(160, 1000))
    handed_in = for_reader(findings_of(result).report())
    paragraphs = [say(each.text) for each in handed_in.blocks if isinstance(each, Paragraph)]
    assert "Monson" in words(result)
    assert all(paragraphs)
    assert "Monson" not in " ".join(paragraphs)


def test_a_files_groups_and_cases_are_named_as_a_paper_would():
    data = pd.DataFrame({"arm": ["a", "a", "b", "b"], "d": [1, 0, 1, 0], "n": [7, 20, 12, 15]})
    asked = {"exposure": "arm=a", "outcome": "d", "weight": "n"}
    assert re.search(r"In the .*? group, 7 of 27", words(fourfold.analyze(data, design="cohort", **asked)))
    assert "Cases (d = 1) Controls (d = 0)" in words(fourfold.analyze(data, design="case-control", **asked))
