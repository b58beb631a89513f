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
from support import STUDIES, words

import fourfold


def figures_of(result):
    """Each figure that can say a direction, by its kind."""
    for kind in (None, "forest", "icons"):
        try:
            yield kind, result.plot(kind)
        except fourfold.InputError:
            continue


def read(case, it):
    """The words in each place, and where the forest plot's first estimate lies. A reference's mark is hollow."""
    result = case.run(it)
    _, lead, *rest = (" ".join(block.split()) for block in str(result).split("\n\n") if block[:3] != "  !")
    figures = dict(figures_of(result))
    words = [
        each.get_label() + " " + " ".join(text.get_text() for text in each.findobj(Text)) for each in figures.values()
    ]
    marks = (
        [line for line in figures["forest"].axes[0].lines if line.get_marker() in "sD" and line.get_mfc() != "white"]
        if "forest" in figures
        else []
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
    assert ends == pytest.approx({"drug = 1": 1 - x1 / SIZE, "drug = 0": 1 - x0 / SIZE})


@pytest.mark.parametrize("margin", ["difference_margin", "ratio_margin"])
@pytest.mark.parametrize(
    ("event_is", "ratio", "axis"),
    [("bad", 1.3, "← treatment better | worse →"), ("good", 0.8, "← treatment worse | better →")],
)
def test_the_margin_figure_says_which_side_is_worse(margin, event_is, ratio, axis):
    size = ratio if margin == "ratio_margin" else 0.1
    result = fourfold.trial(treated=(50, 200), control=(52, 200), event_is=event_is, **{margin: size})
    (axes,) = result.plot("margin").axes
    assert axes.get_xlabel() == axis
    (too_much_worse,) = axes.patches
    null = 1 if margin == "ratio_margin" else 0
    assert (too_much_worse.get_x() > null) == axis.endswith("worse →")


@pytest.mark.parametrize(
    ("design", "favours", "is_against"),
    [
        ("trial", "favours treatment", "is against treatment"),
        ("cohort", "favours the exposed", "is against the exposed"),
    ],
)
@pytest.mark.parametrize("good", [[], ["stroke", "bleed"]])
def test_the_balance_goes_to_the_group_that_fared_better(design, favours, is_against, good):
    fewer_strokes = {"stroke": ((20, 1000), (80, 1000)), "bleed": ((12, 1000), (10, 1000))}
    more_strokes = {name: groups[::-1] for name, groups in fewer_strokes.items()}
    better, worse = (more_strokes, fewer_strokes) if good else (fewer_strokes, more_strokes)
    for outcomes, verdict in ((better, favours), (worse, is_against)):
        result = fourfold.summary_of_findings(outcomes=outcomes, design=design, good=good, weights={"bleed": 0.5})
        assert f"The balance {verdict}." in words(result)
