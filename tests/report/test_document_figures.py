"""Which figure a document has, and its caption."""

import pandas as pd
import pytest
from specimens import specimen

import fourfold
from fourfold.report import plots
from fourfold.report.figures import canvas
from fourfold.result import findings_of


def kind_of(result):
    plot = plots.for_document(findings_of(result))
    return plot and plot.kind.name


def test_a_single_comparison_has_no_figure():
    assert kind_of(fourfold.cohort(exposed=(30, 100), unexposed=(10, 100))) is None
    assert kind_of(fourfold.trial(treated=(30, 100), control=(10, 100))) is None


@pytest.mark.parametrize(("levels", "kind"), [(2, None), (3, "forest")])
def test_a_forest_plot_needs_three_rows(levels, kind):
    rows = range(120)
    data = {"ill": [i % 7 < 3 for i in rows]} | {f"food{n}": [i % (n + 2) == 0 for i in rows] for n in range(levels)}
    assert (
        kind_of(fourfold.analyze(pd.DataFrame(data), design="cohort", outcome="ill", exposure=list(data)[1:])) == kind
    )


def test_a_margin_and_a_plan_have_their_figures():
    assert kind_of(fourfold.trial(treated=(30, 100), control=(28, 100), difference_margin=0.1)) == "margin"
    assert kind_of(specimen("plan")) == "power"


def test_the_title_leaves_the_figure_and_its_room_is_closed():
    figure, axes = canvas.page("word " * 120, 4)
    canvas.rendered(figure, "png", 30)
    tall = axes.get_position().height * figure.get_figheight()
    assert canvas.take_title(figure) == "word " * 120
    assert b"word" not in canvas.rendered(figure, "svg").partition(b'id="figure_1"')[2]
    assert axes.get_position().y1 > 0.95
    assert axes.get_position().height * figure.get_figheight() == pytest.approx(tall, abs=0.25)
