"""What a supervisor would look for in a document that is handed in."""

import re

import docx
import pandas as pd
import pytest
from docx.shared import Mm
from support import words

import fourfold


def guests(rows=120):
    ill = [place % 3 == 0 or place < 20 for place in range(rows)]
    return pd.DataFrame(
        {"ill": ill, "cake": [place < rows // 2 for place in range(rows)], "table": list("ABC") * (rows // 3)}
    )


def in_word(result, folder):
    result.save(folder / "report.docx")
    return docx.Document(folder / "report.docx")


def test_it_is_a4_with_numbered_pages_and_captions_that_renumber(tmp_path):
    file = in_word(fourfold.cohort(exposed=(23, 327), unexposed=(133, 2949)), tmp_path)
    page = file.sections[0]
    assert (page.page_width, page.page_height) == pytest.approx((Mm(210), Mm(297)), rel=1e-3)
    assert page.footer._element.xpath(".//w:instrText/text()") == [" PAGE "]
    captions = [each for each in file.paragraphs if each.style.name == "Caption"]
    assert [each.text[:8] for each in captions] == ["Table 1.", "Table 2."]
    assert {each._p.xpath(".//w:instrText/text()")[0] for each in captions} == {" SEQ Table \\* ARABIC "}


def test_a_short_table_stays_whole_with_its_footnote(tmp_path):
    file = in_word(fourfold.cohort(exposed=(23, 327), unexposed=(133, 2949)), tmp_path)
    assert all(row.cells[0].paragraphs[0].paragraph_format.keep_with_next for row in file.tables[1].rows)
    (note,) = (each.text for each in file.paragraphs if each.style.name == "Table Note")
    assert note.endswith("Intervals: Miettinen-Nurminen score and MOVER. CI, confidence interval.")


def test_advice_is_left_out_and_the_codings_go_last(tmp_path):
    result = fourfold.analyze(guests(), design="cohort", outcome="ill", exposure="cake")
    assert "exposure_prevalence" in words(result)
    text = "\n".join(each.text for each in in_word(result, tmp_path).paragraphs)
    body, last = text.split("To reproduce this")
    assert not re.search("exposure_prevalence|wald|Exposed: cake", body)
    assert "Population measures use this sample's exposure prevalence, 50%." in body
    assert "Exposed: cake" in last


def test_a_caution_stays_without_its_remedy(tmp_path):
    frame = guests().assign(patient_id=lambda rows: rows.index // 3)
    result = fourfold.analyze(frame, design="cohort", outcome="ill", exposure="cake")
    (caution,) = (each.text for each in in_word(result, tmp_path).paragraphs if each.text.startswith("Caution"))
    assert "patient_id" in caution
    assert "cluster" in words(result)
    assert "cluster" not in caution


def test_several_sections_have_one_paragraph_of_methods(tmp_path):
    asked = {"design": "trial", "outcome": "ill", "exposure": "cake"}
    sections = {
        "All": fourfold.analyze(guests(), **asked),
        "Tables": fourfold.analyze(guests(), **asked, modifier="table"),
    }
    texts = [each.text for each in in_word(fourfold.combine(results=sections), tmp_path).paragraphs]
    (methods,) = texts[texts.index("Methods") + 1 : texts.index("References")]
    cited = {int(number) for group in re.findall(r"\[([\d, ]+)\]", methods) for number in group.split(",")}
    assert cited == {int(found[1]) for each in texts if (found := re.match(r"\[(\d+)\] ", each))}
    assert "interaction" in methods
    assert "Wilson" not in methods  # each subgroup's risks have those limits, but they are not shown


@pytest.mark.parametrize(
    ("exposed", "phrases"),
    [
        ((23, 327), ["1.56 times the risk", "This is statistically significant (p = 0.042)."]),
        ((17, 327), ["1.15 times the risk", "This is not statistically significant", "leave open"]),
        ((280, 327), ["19.0 times the risk"]),
    ],
)
def test_a_lead_gives_the_ratio_as_times_and_says_if_it_is_significant(exposed, phrases):
    report = words(fourfold.cohort(exposed=exposed, unexposed=(133, 2949)))
    assert [each for each in phrases if each not in report] == []
    assert not re.search(r"\d{3}% higher|no effect", report)


@pytest.mark.parametrize(("exposed", "is_harm"), [(10, True), (60, False)])
def test_less_of_a_good_outcome_is_called_harm(exposed, is_harm):
    report = words(fourfold.cross_sectional(exposed=(exposed, 100), unexposed=(35, 100), event_is="good"))
    assert ("points to harm" in report) == is_harm
    assert "Cases" not in report


def test_a_small_study_is_told_by_its_own_counts():
    assert "Of 63 cases, 56 (88.9%) had been" in words(fourfold.case_control(cases=(56, 63), controls=(127, 252)))


def test_the_number_needed_is_the_tables():
    report = words(fourfold.trial(treated=0.17, control=0.5))
    assert "Treat 3 people" in report
    assert "(NNT) 3.0" in report


@pytest.mark.parametrize(("deaths", "way"), [([10, 40], "higher"), ([40, 10], "lower")])
def test_a_factors_lead_names_its_levels(deaths, way):
    frame = pd.DataFrame({"surgery": ["Keyhole", "Open"], "died": deaths, "people": 100})
    report = words(fourfold.risk_factors(frame, design="cohort", events="died", total="people", factors="surgery"))
    assert f"was {way} with “Open” than with “Keyhole”" in report
