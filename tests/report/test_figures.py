import itertools
import sys

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from specimens import MAKERS, specimen

from fourfold import InputError, trial
from fourfold.report import plots
from fourfold.result import findings_of


def drawn_texts(figure, monkeypatch):
    """Each text that is really drawn, with its box."""
    found, draw = [], Text.draw

    def record(text, renderer):
        if text.get_visible() and text.get_text().strip():
            found.append((text.get_text(), text.get_window_extent(renderer)))
        draw(text, renderer)

    canvas = FigureCanvasAgg(figure)
    with monkeypatch.context() as patch:
        patch.setattr(Text, "draw", record)
        canvas.draw()
    return found


@pytest.mark.parametrize("name", MAKERS)
def test_no_label_is_clipped_or_overlaps_another(name, monkeypatch):
    result = specimen(name)
    available = list(plots.available(findings_of(result)))
    assert bool(available) != (name in ("convert", "recover"))
    for kind in available:
        figure = result.plot(kind)
        assert isinstance(figure, Figure)
        texts = drawn_texts(figure, monkeypatch)
        for text, box in texts:
            assert figure.bbox.padded(1).contains(*box.min), (kind, text)
            assert figure.bbox.padded(1).contains(*box.max), (kind, text)
        assert [
            (kind, a, b)
            for (a, one), (b, other) in itertools.combinations(texts, 2)
            if one.padded(-0.5).overlaps(other)
        ] == []
    assert "matplotlib.pyplot" not in sys.modules or not sys.modules["matplotlib.pyplot"].get_fignums()


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("trial", "icons"),
        ("rare", "forest"),
        ("strata", "forest"),
        ("exposures", "forest"),
        ("trade-off", "benefit-harm"),
        ("survival", "kaplan-meier"),
        ("auc", "roc"),
        ("plan", "power"),
    ],
)
def test_the_natural_figure(name, kind):
    assert specimen(name).plot().get_label() == specimen(name).plot(kind).get_label()


def test_icons_count_the_people():
    def icons(result):
        return [len(line.get_xdata()) for line in result.plot("icons").axes[0].lines]

    assert icons(specimen("trial")) == [5, 35, 60]
    assert icons(trial(treated=(52, 3875), control=(88, 3681))) == [13, 10, 977]


def test_an_unbounded_limit_gets_an_arrow_on_a_log_axis():
    axes = specimen("zero cell").plot("forest").axes[0]
    assert axes.get_xscale() == "log"
    assert [line.get_marker() for line in axes.lines].count("<") == 2


def test_the_p_value_function_passes_through_the_limits_and_the_p_value():
    import numpy as np

    result = trial(treated=(23, 327), control=(133, 2949))
    curve = result.plot("p-value").axes[0].lines[0]
    found = np.interp([result["risk_ratio"].lower, 1, result["risk_ratio"].upper], curve.get_xdata(), curve.get_ydata())
    assert found == pytest.approx([0.05, result.tests["association"].p, 0.05], abs=5e-4)


def test_a_figure_that_does_not_suit_is_refused():
    with pytest.raises(InputError, match="forest, p-value or strength"):
        specimen("case-control").plot("icons")


def test_an_unbounded_side_has_room_on_the_axis():
    assert trial(treated=(0, 20), control=(6, 40)).plot("forest").axes[0].get_xlim()[0] < 0.1


def test_a_letter_that_no_font_has_draws_without_a_warning(tmp_path):
    """Any warning is an error in these tests. The last letter is for private use."""
    result = trial(treated=(12, 229), control=(90, 226), event_label="tử vong 死亡 \U0010fffd")
    result.save(tmp_path / "icons.png")
    assert any("tử vong" in text.get_text() for text in result.plot().findobj(Text))
