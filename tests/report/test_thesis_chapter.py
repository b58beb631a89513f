"""A chapter's tables agree with each other, and read well in Word."""

import docx
import numpy as np
import pytest
from support import patients, words

from fourfold import analyze, combine, describe, risk_factors
from fourfold.locales import say
from fourfold.report.document import Grid
from fourfold.result import findings_of

PATIENTS = patients().assign(
    crp=lambda f: np.round(np.exp(f.age / 10), 1),
    stage=lambda f: f.site.map({"A": "Early", "B": "Middle", "C": "Late"}),
    sex=np.arange(300) % 2,
)
ASKED = {"design": "cohort", "outcome": "ill"}


def table_of(result):
    grid = next(each for each in findings_of(result).report().blocks if isinstance(each, Grid))
    return [[say(cell) for cell in row] for row in (grid.header, *grid.rows)]


def methods_of(result, path):
    result.save(path / "chapter.docx")
    texts = [each.text for each in docx.Document(path / "chapter.docx").paragraphs]
    return texts[texts.index("Methods") + 1]


@pytest.mark.parametrize(("design", "others"), [("cohort", "Non-cases"), ("case-control", "Controls")])
def test_a_number_is_described_among_cases_and_others_by_the_statistic_of_table_one(design, others):
    header, _, age, _, crp = table_of(risk_factors(PATIENTS, design=design, outcome="ill", factors=["age", "crp"]))
    groups = [PATIENTS[PATIENTS.ill == each] for each in (1, 0)]
    assert header[1:3] == ["Cases", others]
    assert age[:3] == ["mean (SD)", *(f"{each.age.mean():.1f} ({each.age.std():.1f})" for each in groups)]
    quartiles = [each.crp.quantile([0.5, 0.25, 0.75]) for each in groups]
    assert crp[:3] == ["median (Q1–Q3)", *("{:,.0f} ({:,.0f}–{:,.0f})".format(*each) for each in quartiles)]


def test_over_time_a_number_is_described_in_everyone():
    *_, age = table_of(risk_factors(PATIENTS, design="survival", outcome="ill", time="time", factors="age"))
    assert age[:2] == ["mean (SD) of everyone", f"{PATIENTS.age.mean():.1f} ({PATIENTS.age.std():.1f})"]


def test_bands_keep_their_order_around_the_reference():
    result = risk_factors(PATIENTS, **ASKED, factors="age", bands="age=45,60", reference="age=45 to <60")
    young, middle, old = table_of(result)[2:5]
    assert [young[0], middle[0], old[0]] == ["<45", "45 to <60", "≥60"]
    assert young[1].startswith(f"{PATIENTS.ill[PATIENTS.age < 45].sum()}/{(PATIENTS.age < 45).sum()} ")
    assert young[3].startswith(
        f"{PATIENTS.ill[PATIENTS.age < 45].mean() / PATIENTS.ill[PATIENTS.age.between(45, 60, 'left')].mean():.2f}"
    )
    assert middle[3] == "1 (ref.)"


def test_no_and_yes_follow_the_case_of_the_other_levels():
    assert table_of(risk_factors(PATIENTS, **ASKED, factors=["exposed", "stage"]))[2][0] == "No"
    assert table_of(risk_factors(PATIENTS, **ASKED, factors=["exposed", "age"]))[2][0] == "no"


def test_the_footnote_says_where_a_crude_p_is_from():
    assert "(Wald test in the model), so a crude p may differ" in words(risk_factors(PATIENTS, **ASKED, factors="site"))


def test_a_factors_name_spans_the_empty_cells_beside_it(tmp_path):
    result = risk_factors(PATIENTS, **ASKED, factors=["stage", "exposed"])
    result.save(tmp_path / "table.docx")
    result.save(tmp_path / "table.html")
    _, heading, level, *_ = docx.Document(tmp_path / "table.docx").tables[0].rows
    assert [cell.text for cell in heading.cells[:4]] == ["stage"] * 4
    assert level.cells[0].grid_span == 1
    assert '<th scope="row" colspan="4">stage</th><td class="number">0.' in (tmp_path / "table.html").read_text("utf-8")


def test_table_one_reads_no_and_yes_as_words_but_not_a_sex():
    cases = PATIENTS.ill.sum()
    said = words(describe(PATIENTS, columns=["exposed", "sex"], by="ill"))
    assert f"there were {cases} ({cases / 300:.1%}) with “ill” and {300 - cases} " in said
    assert "For sex, the count is of those with the value 1" in said
    assert "150 (50.0%) in the group “sex = 0”" in words(describe(PATIENTS, columns="age", by="sex"))


def test_methods_name_a_section_only_to_tell_it_from_its_like(tmp_path):
    first = risk_factors(PATIENTS, **ASKED, factors=["exposed", "age"])
    second = risk_factors(PATIENTS, **ASKED, factors=["exposed", "site"])
    people = describe(PATIENTS, columns=["age", "site"], by="ill")
    assert "In the section" not in methods_of(combine(results={"People": people, "A": first}), tmp_path)
    methods = methods_of(combine(results={"A": first, "B": second, "C": first, "People": people}), tmp_path)
    assert methods.startswith("Categories were described")
    assert (
        "In the sections “A” and “C”: The factors' adjusted estimates are from one model of exposed and age" in methods
    )
    assert "In the section “B”: " in methods
    assert methods.index("confidence intervals were") < methods.index("In the section")


@pytest.mark.parametrize("summary", [None, "age=median"])
def test_bands_in_table_one_keep_the_mean_or_median(summary):
    result = describe(PATIENTS, columns="age", by="ill", bands="age=50", summary=summary, where="site=A")
    ages = PATIENTS.age[(PATIENTS.site == "A") & (PATIENTS.ill == 1)]
    *_, old, number = table_of(result)
    assert old[3].startswith(f"{(ages >= 50).sum()} (")
    assert number[0] == ("Median (Q1–Q3)" if summary else "Mean (SD)")
    assert float(number[3].split()[0]) == pytest.approx(ages.median() if summary else ages.mean(), abs=0.051)


def test_counts_that_end_in_a_bound_are_described_as_categories():
    frame = PATIENTS.assign(visits=[">8", *["1", "2", "3"] * 99, "3", "3"])
    rows = table_of(describe(frame, columns="visits"))[2:]
    assert rows == [["1", "99 (33.0%)"], ["2", "99 (33.0%)"], ["3", "101 (33.7%)"], [">8", "1 (0.3%)"]]
    assert list(describe(frame, columns="visits", missing="visits=>8", summary="visits=mean").parts) == ["visits"]


def test_a_section_cites_its_table_and_figure_by_fields_that_follow_their_captions(tmp_path):
    table = risk_factors(PATIENTS, **ASKED, factors=["exposed", "site", "age"])
    combine(results={"People": describe(PATIENTS, columns="age"), "Risks": table}).save(tmp_path / "chapter.docx")
    paragraphs = docx.Document(tmp_path / "chapter.docx").paragraphs
    (citing,) = (each for each in paragraphs if each.text.endswith("See Table\xa02 and Figure\xa01."))
    captions = {name: each.text for each in paragraphs for name in each._p.xpath("w:bookmarkStart/@w:name")}
    assert [captions[field.split()[1]] for field in citing._p.xpath(".//w:instrText/text()")] == [
        "Table 2. Risk factors for ill",
        "Figure 1. Forest plot. Risk factors for ill",
    ]


def test_rows_of_counts_describe_a_number_as_their_people_would():
    counted = PATIENTS.groupby("age").ill.agg(cases="sum", people="size").reset_index()
    table = risk_factors(counted, design="cohort", events="cases", total="people", factors="age")
    assert table_of(table)[-1] == table_of(risk_factors(PATIENTS, **ASKED, factors="age"))[-1]


def test_a_risk_is_an_attack_rate_beside_an_epidemic_curve():
    frame = PATIENTS.assign(onset=np.where(PATIENTS.ill, "2024-06-03", None))
    assert f"an attack rate of {PATIENTS.ill.mean():.1%}" in words(analyze(frame, **ASKED, onset="onset"))
    assert "attack rate" not in words(analyze(frame, **ASKED))


def test_the_subgroups_title_names_the_outcome():
    result = analyze(PATIENTS, design="trial", outcome="ill", exposure="exposed", modifier="site")
    assert ": “ill”, by site" in words(result)


def test_subgroups_over_time_say_that_their_counts_are_not_of_people():
    result = analyze(PATIENTS, design="survival", outcome="ill", time="time", exposure="exposed", modifier="site")
    assert table_of(result)[0][1].endswith("(events / person-time)")
