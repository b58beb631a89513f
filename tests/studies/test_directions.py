"""What every study concludes, each way round.

Each case runs a study on two clearly different groups, then on its mirror image, and says what the lead, the rest of
the report and the figure must read. Whatever is expected of only one of the two must be absent from the other.
"""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.text import Text
from mirror_images import CASES, SIZE, WITHOUT_GROUPS, Input
from support import STUDIES

import fourfold


def figures_of(result):
    """Each figure that can say a direction, by its kind."""
    for kind in (None, "forest", "icons"):
        try:
            yield kind, result.plot(kind)
        except fourfold.InputError:
            continue


def read(case, it):
    """The words in each place, and where the forest plot's first estimate lies."""
    result = case.run(it)
    _, lead, *rest = (" ".join(block.split()) for block in str(result).split("\n\n") if block[:3] != "  !")
    figures = dict(figures_of(result))
    words = [
        each.get_label() + " " + " ".join(text.get_text() for text in each.findobj(Text)) for each in figures.values()
    ]
    marks = (
        [line for line in figures["forest"].axes[0].lines if line.get_marker() in "sD"] if "forest" in figures else []
    )
    places = {"lead": lead, "rest": " ".join(rest), "figure": " ".join(" ".join(words).split())}
    return places, marks[0].get_xdata()[0] if marks else None


def test_every_study_has_a_case():
    assert {case.study for case in CASES.values()} | WITHOUT_GROUPS == set(STUDIES)


@pytest.mark.parametrize("name", CASES)
@settings(max_examples=2)
@given(st.integers(8, 20), st.integers(30, 45))
def test_the_mirror_image_says_the_opposite(name, fewer, more):
    case = CASES[name]
    kinds = ("bad", "good") if case.takes_good else ("bad",)
    inputs = [Input(2 * one, 2 * other, kind) for one, other in ((more, fewer), (fewer, more)) for kind in kinds]
    for it in inputs:
        places, mark = read(case, it)
        for place, text in places.items():
            own = getattr(case, place)(it)
            mirrored = {pattern for other in inputs for pattern in getattr(case, place)(other)} - set(own)
            assert [pattern for pattern in own if not re.search(pattern, text)] == [], text
            assert [pattern for pattern in mirrored if re.search(pattern, text)] == [], text
        if case.null is not None:
            assert (mark > case.null) == it.more(True, False)


@pytest.mark.parametrize(("x1", "x0"), [(80, 20), (20, 80)])
def test_each_survival_curve_is_its_own_groups(x1, x0):
    figure = Input(x1, x0).analysed("survival", time="days").plot()
    curves = {line.get_linestyle(): line.get_ydata()[-1] for line in figure.axes[0].lines}
    legend = figure.legends[0]
    ends = {
        text.get_text(): curves[line.get_linestyle()]
        for text, line in zip(legend.get_texts(), legend.legend_handles, strict=True)
    }
    assert ends == pytest.approx({"Exposed: drug = 1": 1 - x1 / SIZE, "Unexposed: drug = 0": 1 - x0 / SIZE})
