"""Forest plots, and the report on subgroups. The data are synthetic."""

import itertools

import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

import fourfold
from fourfold.locales import say
from fourfold.report import plots
from fourfold.result import findings_of
from fourfold.studies.risk_factors.figure import factor_rows

SITES = {"north": (10, 100, 30, 100), "south": (12, 100, 28, 100), "west": (20, 100, 24, 100)}


def people(sites):
    rows = []
    for site, (x1, n1, x0, n0) in sites.items():
        for arm, events, size in ((1, x1, n1), (0, x0, n0)):
            rows += [{"site": site, "drug": arm, "died": int(i < events), "old": i % 2} for i in range(size)]
    return pd.DataFrame(rows)


def by_site(sites=SITES, **more):
    given = {"design": "trial", "modifier": "site", "exposed_label": "aspirin", "unexposed_label": "placebo"} | more
    return fourfold.analyze(people(sites), outcome="died", exposure="drug", **given)


def boxes(figure):
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    texts = [each for each in figure.axes[0].texts if each.get_text()]
    return [(each.get_text().replace("\n", " "), Text.get_window_extent(each)) for each in texts]


def line_of(figure, name):
    """The texts that are level with this one, from left to right."""
    found = boxes(figure)
    middle = next(box.y0 + box.height / 2 for text, box in found if text == name)
    return [text for text, box in sorted(found, key=lambda each: each[1].x0) if box.y0 < middle < box.y1]


def words(result):
    return " ".join(str(result).split())


def test_a_subgroup_has_its_counts_and_estimate_and_its_heading_the_test():
    result = by_site()
    figure = result.plot()
    found = result.parts["north"]["risk_ratio"]
    assert line_of(figure, "north") == ["north", "10/100", "30/100", f"0.33 ({found.lower:.2f}–{found.upper:.2f})"]
    assert line_of(figure, "site") == ["site", f"{result.tests['interaction'].p:.2g}"]
    assert line_of(figure, "Overall")[:3] == ["Overall", "42/300", "82/300"]
    assert line_of(figure, "p for interaction")[:2] == ["aspirin events/total", "placebo events/total"]


@pytest.mark.parametrize(("event_is", "sides"), [("bad", ["aspirin", "placebo"]), ("good", ["placebo", "aspirin"])])
def test_each_side_names_the_arm_that_it_favours(event_is, sides):
    figure = by_site(event_is=event_is).plot()
    found = dict(boxes(figure))
    null = figure.axes[0].transData.transform((1, 0))[0]
    assert found[f"Favours {sides[0]}"].x1 < null < found[f"Favours {sides[1]}"].x0


def test_nothing_is_favoured_without_a_trial_or_where_outcomes_pull_both_ways():
    outcomes = {"cure": ((60, 100), (40, 100)), "rash": ((20, 100), (5, 100))}
    for result in (by_site(design="cohort"), fourfold.summary_of_findings(outcomes=outcomes, good="cure")):
        assert not [text for text, _ in boxes(result.plot()) if "Favours" in text]


@pytest.mark.parametrize("counts", [(0, 2, 0, 1), (0, 3, 1, 3), (1, 3, 0, 30)])
def test_an_empty_or_unbounded_row_does_not_stretch_the_axis(counts):
    usual = by_site().plot().axes[0].get_xlim()
    assert by_site(SITES | {"tiny": counts}).plot().axes[0].get_xlim() == pytest.approx(usual)


def test_an_empty_row_has_no_estimate():
    assert line_of(by_site(SITES | {"tiny": (0, 2, 0, 1)}).plot(), "tiny") == ["tiny", "0/2", "0/1", "Not estimable"]


def test_a_test_that_could_not_be_done_has_no_p():
    result = by_site({"north": SITES["north"], "tiny": (0, 5, 0, 5)})
    assert line_of(result.plot(), "site") == ["site"]
    assert "p = undefined" not in words(result) + result.plot().get_label()
    assert "could not be tested" in words(result)


def test_the_reri_is_spoken_of_only_where_it_is_shown():
    two = {name: SITES[name] for name in ("north", "south")}
    assert "The RERI is meant for" in words(by_site(two))
    assert "RERI" not in words(by_site(two, modifier=["site", "old"]))


def test_the_lead_names_the_groups_and_says_whether_subgroups_differ():
    alike = words(by_site(event_label="death"))
    assert "the risk ratio for death, comparing aspirin with placebo, was 0.51 (95% CI" in alike
    assert "; p < 0.001)" in alike
    assert "did not differ significantly by site" in alike
    unlike = words(by_site({"north": (10, 100, 40, 100), "south": (40, 100, 20, 100)}))
    assert "differed significantly by site (p < 0.001). Its estimates were 0.25 (" in unlike
    assert "in the subgroup “north” and 2.00 (" in unlike


@pytest.mark.parametrize("language", ["en", "it", "vi"])
def test_long_names_neither_overlap_nor_leave_the_page(language):
    sites = {f"the teaching hospital of the {name}ern province and its clinics": each for name, each in SITES.items()}
    with fourfold.language(language):
        figure = by_site(sites, exposed_label="high-dose acetylsalicylic acid, twice daily", event_is="good").plot()
    found = boxes(figure)
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for _, box in found)
    assert not [(a, b) for (a, one), (b, other) in itertools.combinations(found, 2) if one.overlaps(other)]
    assert figure.axes[0].bbox.width / figure.dpi > 1.6


def test_a_factor_has_its_reference_and_each_level_its_own_counts():
    table = findings_of(fourfold.risk_factors(people(SITES), design="cohort", outcome="died", factors=["site", "drug"]))
    rows = factor_rows(table.factors, table.parts, table.family, by_outcome=False)
    assert [(say(row.label), row.role, *(cell.text for cell in row.counts)) for row in rows] == [
        ("site", "heading"),
        ("north", "reference", "40/200"),
        ("south", "estimate", "40/200"),
        ("west", "estimate", "44/200"),
        ("drug", "heading"),
        ("no", "reference", "82/300"),
        ("yes", "estimate", "42/300"),
    ]


@pytest.mark.parametrize(("design", "counts"), [("cohort", ["44/200"]), ("case-control", ["44", "156"])])
def test_the_reference_level_has_its_own_counts(design, counts):
    result = fourfold.analyze(people(SITES), design=design, outcome="died", exposure="site", reference="west")
    figure = plots.forest_of_levels(findings_of(result), "west").draw()
    assert line_of(figure, "west") == ["west", *counts, "Reference"]
