"""What every figure shares: its page, its colours, and text that is never taken for mathematics."""

import io
import math
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text as Lettering
from matplotlib.ticker import FuncFormatter, NullLocator

from fourfold.locales import numbers, say, shown
from fourfold.model.message import Text, joined
from fourfold.report.figures import fonts

WIDTH = 7.0  # inches
_MANY_ROWS = 14
_TITLE_LINE = 0.22  # inches
# From Okabe and Ito's palette, and far apart in lightness.
INK, BLUE, SKY, ORANGE, GREY, PALE = "#1c2630", "#0072b2", "#56b4e9", "#e69f00", "#6b7680", "#dfe3e6"
# Curves that differ in grey too, each as a colour and its dashes.
CURVE_STYLES = list(
    zip((BLUE, INK, ORANGE) * 2, ("-", "--", "-.", ":", (0, (6, 2, 1, 2, 1, 2)), (0, (10, 3))), strict=True)
)
GUIDE: dict[str, Any] = {"color": GREY, "linewidth": 0.9, "linestyle": ":"}


class Canvas(Figure):
    """A figure that has a font for every letter, and that a notebook can show without pyplot."""

    title = ""  # whole, where the drawn one may be cut short

    def draw(self, renderer: RendererBase) -> None:
        for text in self.findobj(Lettering):
            fonts.fit(text)
        super().draw(renderer)

    def remove_title(self) -> None:
        heading = self.texts[0]
        if heading.get_visible():
            lines = heading.get_text().count("\n") + 1
            heading.set(text="", visible=False, in_layout=False)
            self.set_figheight(self.get_figheight() - _TITLE_LINE * lines)

    def put_above_title(self, texts: Sequence[Text]) -> None:
        heading = self.texts[0]
        lines = "".join(folded(text, int(9.7 * self.get_figwidth()), 3) + "\n" for text in texts) + "\n"
        heading.set_text(lines + heading.get_text())
        self.set_figheight(self.get_figheight() + 0.18 * lines.count("\n"))

    def _repr_png_(self) -> bytes:
        return rendered(self, "png", 110)


def lettering(size: float = 9, **more: Any) -> dict[str, Any]:
    return {"fontsize": size, "fontfamily": fonts.USUAL, "color": INK, "parse_math": False, "usetex": False, **more}


def folded(text: Text, width: int, lines: int = 4, whole_words: int = 0) -> str:
    """A line may be longer than `width` to keep a word of up to `whole_words` letters in one piece."""
    words = fonts.drawable(shown(text))
    longest = max(map(len, words.split()), default=0)
    width = max(width, min(longest, whole_words))
    return "\n".join(textwrap.wrap(words, width, max_lines=lines, placeholder=" …", break_on_hyphens=False))


def page(title: Text, height: float, description: Text = "") -> tuple[Figure, Axes]:
    """`description` is what a screen reader says."""
    heading = folded(title, 68, 6)
    figure = Canvas(
        figsize=(WIDTH, height + _TITLE_LINE * heading.count("\n")),
        layout=ConstrainedLayoutEngine(w_pad=0.1, h_pad=0.08),
        facecolor="white",
    )
    figure.suptitle(heading, x=0.015, ha="left", **lettering(10.5, fontweight="bold"))
    figure.title = say(title)
    figure.set_label(f"{say(title)}. {say(description)}".strip())
    axes = figure.add_subplot()
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(GREY)
    axes.tick_params(labelsize=9, color=GREY, labelcolor=INK)
    return figure, axes


def take_title(figure: Figure) -> str:
    """Remove the title and close up its room, for a document that has it as the caption."""
    assert isinstance(figure, Canvas)
    figure.remove_title()
    return figure.title


def put_above_title(figure: Figure, texts: Sequence[Text]) -> None:
    assert isinstance(figure, Canvas)
    if texts:
        label = joined(*texts, str(figure.get_label()))
        figure.put_above_title(texts)
        figure.set_label(say(label))


def name_axes(axes: Axes, x: Text, y: Text = "") -> None:
    axes.set_xlabel(folded(x, 70, 2), **lettering())
    axes.set_ylabel(folded(y, 42, 2), **lettering())


def row_names(names: Sequence[Text]) -> list[str]:
    """Many rows take wider lines and fewer, so that the figure still fits a page."""
    return [folded(name, 40, 2) if len(names) > _MANY_ROWS else folded(name, 24, 3) for name in names]


def label_rows(axes: Axes, names: Sequence[Text], texts: Sequence[Text]) -> None:
    """Each row's name on the left, and its numbers on the right."""
    for axis, lines in (
        (axes, row_names(names)),
        (axes.secondary_yaxis("right"), [folded(text, 30, 2) for text in texts]),
    ):
        axis.set_yticks(range(len(names)), lines, **lettering())
        axis.tick_params(axis="y", length=0, pad=9)
        axis.spines[["left", "right"]].set_visible(False)


def legend(figure: Figure, handles: list[Any], labels: Sequence[Text], columns: int = 1) -> None:
    texts = [folded(label, 84 // columns - 8) for label in labels]
    # Matplotlib hides a label that starts with an underscore, so the texts go in afterwards.
    box = figure.legend(handles, ["."] * len(texts), loc="outside lower left", frameon=False, ncols=columns)
    for holder, text in zip(box.get_texts(), texts, strict=True):
        holder.set(text=text, **lettering())


def percent_ticks(axis: Any) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: numbers.given_percent(round(value, 12))))


def plain_ticks(axis: Any, factor: float = 1.0) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: numbers.trimmed(round(value * factor, 12))))


def ratio_axis(axes: Axes, values: list[float], most_ticks: int = 7) -> tuple[float, float]:
    """A log axis that takes in 1 and every finite value, with round ticks."""
    logs = [0.0, *(math.log10(value) for value in values if 0 < value < math.inf)]
    # An unbounded side gets room too, or an interval that is nearly all on that side would seem to be on the other.
    logs += [min(logs) - 1 if 0 in values else 0.0, max(logs) + 1 if math.inf in values else 0.0]
    margin = max(0.12 * (max(logs) - min(logs)), 0.004) if any(logs) else 1.0
    low, high = 10 ** (min(logs) - margin), 10 ** (max(logs) + margin)
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    choices = [
        [1 + step * i for i in range(-9, 40) if step * i > -1]
        for step in (0.005, 0.01, 0.02, 0.05, 0.1, 0.2)
        if 1 + 39 * step > high and 1 - 9 * step < low
    ]
    choices = choices if high / low < 2.5 else []
    choices += [
        [m * 10.0**power for power in decades for m in steps] for steps in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3))
    ]
    choices += [[10.0**power for power in decades if power % stride == 0] for stride in (1, 2, 3, 5, 10, 20, 50)]
    inside = ([tick for tick in ticks if low <= tick <= high] for ticks in choices)
    ticks = next(each for each in inside if sum(len(_tick(tick)) + 2 for tick in each) <= 5.2 * most_ticks)
    axes.set_xscale("log")
    axes.set_xlim(low, high)
    axes.set_xticks(np.array(ticks), [_tick(tick) for tick in ticks])
    axes.xaxis.set_minor_locator(NullLocator())
    return low, high


def _tick(value: float) -> str:
    return (
        numbers.trimmed(value, 4)
        if 1e-4 <= value < 1e6
        else f"{value:.0e}".replace("e+0", "e").replace("e-0", "e-").replace("e+", "e")
    )


def rendered(figure: Figure, form: str, dots: int = 300) -> bytes:
    content = io.BytesIO()
    tallest = 30_000 / figure.get_figheight()
    # Without these, a file would name the library's web address and the time it was made.
    metadata = {
        "svg": {"Creator": None, "Date": None, "Format": None, "Type": None},
        "png": {"Software": None},
        "pdf": {"Creator": None, "CreationDate": None},
    }
    figure.savefig(content, format=form, dpi=min(dots, tallest), metadata=metadata[form])
    return content.getvalue()
