"""The page for a patient, and the summary of findings that it goes with. The data are synthetic."""

import itertools
import re

import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from support import words

import fourfold
from fourfold import summary_of_findings
from fourfold.locales import say
from fourfold.report.document import Grid
from fourfold.report.figures import canvas
from fourfold.result import findings_of

LABELS = {"treated_label": "a new hip", "control_label": "screws"}
FEWER, MORE = ((12, 229), (90, 226)), ((44, 223), (4, 223))


def sheet(outcomes, **more):
    return summary_of_findings(outcomes=outcomes, **more).plot("patient-sheet")


@pytest.mark.parametrize(("count", "language"), [(1, "en"), (2, "vi"), (3, "it"), (5, "en"), (8, "vi")])
def test_it_is_an_a4_page_with_margins_on_which_nothing_overlaps(count, language):
    outcomes = {f"deep vein thrombosis or pulmonary embolism, grade {n}": MORE for n in range(count)}
    with fourfold.language(language):
        page = sheet(outcomes, **LABELS)
    assert page.get_size_inches() * 25.4 == pytest.approx([210, 297])
    page.set_dpi(200)
    FigureCanvasAgg(page).draw()
    boxes = [each.get_window_extent() for each in (*page.texts, *page.axes)]
    inside = page.bbox.padded(-15 / 25.4 * page.dpi)
    assert all(inside.contains(*box.min) and inside.contains(*box.max) for box in boxes)
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))
    assert min(line.get_markersize() for axes in page.axes for line in axes.lines) > 9


def test_a_caution_leaves_it_an_a4_page_with_room_for_a_name_and_date():
    page = sheet({"cure": "HR 1.5 (1.2-1.9)"}, good="cure", baseline_risks={"cure": 0.3})
    texts = [each.get_text() for each in page.texts]
    assert texts[0].startswith("Caution:")
    assert {"Name", "Date"} < set(texts)
    assert page.get_size_inches() * 25.4 == pytest.approx([210, 297])


def test_it_names_the_comparator_and_never_says_that_it_was_nothing():
    assert "It happens to about 5 with a new hip, and 40 with screws." in sheet({"a": FEWER}, **LABELS).get_label()
    assert "without" not in sheet({"a": FEWER}).get_label()


def test_harm_has_one_colour_whether_the_outcome_is_good_or_bad():
    page = sheet({"bleeding": MORE, "walking": FEWER, "stroke": FEWER, "cure": MORE}, good=["walking", "cure"])
    assert [axes.lines[1].get_markerfacecolor() == canvas.ORANGE for axes in page.axes] == [True, True, False, False]


@pytest.mark.parametrize("counts", [((27, 295), (52, 307)), ((52, 307), (27, 295)), ((62, 4678), (120, 4683))])
def test_the_table_the_words_and_the_people_agree(counts):
    """In each, the rounded risks do not differ by the rounded difference."""
    result = summary_of_findings(outcomes={"stroke": counts}, per=1000, **LABELS)
    table = next(each for each in findings_of(result).report().blocks if isinstance(each, Grid))
    control, treated = map(int, table.rows[0][2:4])
    (x1, n1), (x0, n0) = counts
    assert (control, treated - control) == (round(1000 * x0 / n0), round(1000 * (x1 / n1 - x0 / n0)))
    page = result.plot("patient-sheet")
    assert f"It happens to about {treated} with a new hip, and {control} with screws" in page.get_label()
    anyway, changed, _ = (len(line.get_xdata()) for line in page.axes[0].lines)
    assert [anyway, anyway + changed] == sorted([control, treated])


def test_a_files_outcomes_go_by_their_labels(tmp_path):
    rows = range(200)
    data = pd.DataFrame(
        {"rx": [i % 2 for i in rows], "bleed": [i % 5 for i in rows], "died": [i % 3 == 0 for i in rows]}
    )
    data.to_stata(tmp_path / "trial.dta", write_index=False, variable_labels={"bleed": "major bleeding"})
    result = fourfold.analyze(tmp_path / "trial.dta", design="trial", exposure="rx", outcome=["bleed=1,2", "died"])
    assert list(result.parts) == ["bleed=1,2", "died"]
    for text in (" ".join(str(result).split()), result.plot().get_label(), result.plot("patient-sheet").get_label()):
        assert "bleed=1,2" not in text
        assert "major bleeding" in text.lower()


def test_the_lead_has_each_difference_with_its_interval_and_p():
    lead = " ".join(str(summary_of_findings(outcomes={"pain": FEWER, "bleeding": MORE}, **LABELS)).split())
    assert "Comparing a new hip with screws, the difference per 1,000 people was 346 fewer for pain" in lead
    assert re.search(r"179 more for bleeding \(95% CI \d+ to \d+ more; p < 0.001\)", lead)


@pytest.mark.parametrize(("count", "language"), [(5, "en"), (8, "it"), (8, "vi")])
def test_among_many_outcomes_the_few_in_a_thousand_are_also_drawn_large(count, language):
    with fourfold.language(language):
        page = sheet({f"outcome {n}": ((30, 5000), (90, 5000)) for n in range(count)}, **LABELS)
    assert len(page.axes) == 2 * count
    for large, small in zip(page.axes[::2], page.axes[1::2], strict=True):
        assert [len(line.get_xdata()) for line in small.lines] == [6, 12, 982]
        assert [len(line.get_xdata()) for line in large.lines] == [6, 12]
        assert min(line.get_markersize() for line in large.lines) > 9
    FigureCanvasAgg(page).draw()
    boxes = [each.get_window_extent() for each in (*page.texts, *page.axes)]
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


@pytest.mark.parametrize(
    ("counts", "size"),
    [
        (((340, 10_000), (300, 10_000)), "1,000"),  # a difference of 0.4 in 100, which may be chance
        (((150, 1000), (188, 1000)), "1,000"),  # a limit of 0.5 in 100
        (((150, 1000), (250, 1000)), "100"),
    ],
)
def test_it_does_not_speak_of_a_part_of_a_person(counts, size):
    label = sheet({"death": counts}).get_label()
    assert f"shows {size} people" in label
    assert not re.search(r"\d\.\d", label)


def test_a_figure_that_was_rounded_the_other_way_has_a_footnote():
    report = words(summary_of_findings(outcomes={"pain": ((27, 295), (52, 307)), "bleeding": MORE}, **LABELS))
    assert "For pain, the figure for “a new hip” is rounded the other way" in report  # 91.5 is shown as 91
    assert "The counts, for “screws” and then “a new hip”: pain, 52/307 against 27/295" in report
    assert "rounded" not in words(summary_of_findings(outcomes={"bleeding": MORE}))


def test_a_files_own_results_are_shown_as_counts_unless_they_are_carried_over():
    data = pd.DataFrame({"rx": [1, 1, 0, 0], "pain": [1, 0, 1, 0], "rash": [0, 1, 0, 1], "n": [27, 268, 52, 255]})
    asked = {"design": "trial", "exposure": "rx", "outcome": ["pain", "rash"], "weight": "n"}

    def first_row(**more):
        blocks = findings_of(fourfold.analyze(data, **asked, **more)).report().blocks
        return [say(cell) for cell in next(each for each in blocks if isinstance(each, Grid)).rows[0][2:4]]

    assert first_row() == ["27/295 (9.2%)", "52/307 (16.9%)"]
    assert first_row(baseline_risks={"pain": 0.1}) == ["100", "54"]


@pytest.mark.parametrize(
    ("counts", "doubt"),
    [
        (((44, 2808), (39, 2791)), "For it, the difference was not statistically significant."),
        (((1, 10), (0, 100)), "For it, there are too few events to rule out chance."),
        (FEWER, None),
    ],
)
def test_the_lead_says_why_a_difference_is_not_settled(counts, doubt):
    found = re.findall(r"For it, the(?:re| diff).*?\.", words(summary_of_findings(outcomes={"it": counts})))
    assert found == ([doubt] if doubt else [])
