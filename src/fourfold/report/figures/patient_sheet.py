"""An A4 page for a patient: an array of people for each outcome, with what it shows in words."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fourfold.locales import say
from fourfold.model.message import Text, joined, msg
from fourfold.report.figures import canvas, people
from fourfold.report.figures.panels import Panel, description

# Lengths are in points, from the page's top left corner.
_MILLIMETRE = 72 / 25.4
_PAGE_WIDTH = 210 * _MILLIMETRE
_PAGE_HEIGHT = 297 * _MILLIMETRE
_MARGIN = 18 * _MILLIMETRE
_WIDTH = _PAGE_WIDTH - 2 * _MARGIN
_LEADING = 1.3
_LETTER = 0.56  # a generous width for a letter, as a share of its size
_BOLD = 1.14  # times as wide
_GAP = 14
_TYPE_SIZES = (11.5, 11, 10, 9, 8.5, 8, 7, 6, 5)
_ARRAY_SHAPE = 0.4  # its height over its width
_AISLE = 0.5  # after every ten people, as a share of one's width
_MOST_COUNTABLE = 4  # arrays of 1,000 on a page; with more, the dots are too small
_ENLARGED_SHAPES = ((20, 3), (30, 5), (40, 7))  # columns, and the most rows that leave room for the 1,000
_ENLARGED_ROW = 1.35  # its height over a column's width


class _Words(NamedTuple):
    """A panel's words, folded for one size of type."""

    size: float
    heading: str
    sentence: str
    captions: list[str]

    @property
    def height(self) -> float:
        return sum(
            _height(text, self.size) + 0.25 * self.size for text in (self.heading, self.sentence, *self.captions)
        )


def _height(text: str, size: float) -> float:
    return (text.count("\n") + 1) * size * _LEADING


def _folded(text: Text, width: float, size: float, lines: int = 6) -> str:
    return canvas.folded(text, int(width / (size * _LETTER)), lines)


def _words(panel: Panel, width: float, size: float) -> _Words:
    captions = [_folded(caption, width - 1.6 * size, size, 3) for caption in panel.captions]
    return _Words(size, _folded(panel.heading, width / _BOLD, size, 3), _folded(panel.sentence, width, size), captions)


def _fitted(panels: Sequence[Panel], width: float, room: float) -> list[_Words]:
    """In the largest type at which they all fit."""
    for size in _TYPE_SIZES:
        words = [_words(panel, width, size) for panel in panels]
        if max(each.height for each in words) <= room:
            break
    return words


def _enlarged_shape(panels: Sequence[Panel]) -> tuple[int, int] | None:
    """The columns and rows in which those who have an outcome are drawn again, if that is needed and they fit."""
    if len(panels) <= _MOST_COUNTABLE or sum(panels[0].counts) == 100:
        return None
    most = max(sum(panel.counts[:-1]) for panel in panels)
    for columns, most_rows in _ENLARGED_SHAPES:
        if 0 < most <= columns * most_rows:
            return columns, math.ceil(most / columns)
    return None


class PatientSheet(canvas.Canvas):
    """Its size never changes: a caution takes its room from the pictures."""

    def __init__(self, title: Text, opening: Text, panels: Sequence[Panel]) -> None:
        super().__init__(figsize=(_PAGE_WIDTH / 72, _PAGE_HEIGHT / 72), facecolor="white")
        self.set_layout_engine("none")
        self.title = say(title)
        self._enlarged = _enlarged_shape(panels)
        again = msg("Above each picture, the people who are not pale are drawn again, large enough to count.")
        self._opening = joined(opening, again if self._enlarged else "")
        self._panels = panels
        self.put_above_title([])

    def remove_title(self) -> None:
        """A page to hand over keeps its own."""

    def put_above_title(self, texts: Sequence[Text]) -> None:
        self.clear()
        top = _MARGIN
        for text in texts:
            top = self._write(_folded(text, _WIDTH / _BOLD, 9), _MARGIN, top, 9, fontweight="bold") + 6
        top = self._write(_folded(self.title, _WIDTH / _BOLD, 15), _MARGIN, top, 15, fontweight="bold") + 16
        self._blank(msg("Name"), _MARGIN, 0.64 * _WIDTH, top)
        self._blank(msg("Date"), _MARGIN + 0.68 * _WIDTH, 0.32 * _WIDTH, top)
        top = self._write(_folded(self._opening, _WIDTH, 11), _MARGIN, top + 26, 11) + _GAP / 2
        closing = msg("These numbers are estimates from research. Nobody can tell which of these people you would be.")
        footer = _folded(closing, _WIDTH, 9)
        bottom = _PAGE_HEIGHT - _MARGIN - _height(footer, 9)
        self._write(footer, _MARGIN, bottom, 9)
        self._draw_panels(top, bottom - _GAP / 3)

    def _at(self, x: float, y: float) -> tuple[float, float]:
        return x / _PAGE_WIDTH, 1 - y / _PAGE_HEIGHT

    def _write(self, text: str, x: float, y: float, size: float, **style: Any) -> float:
        """Returns where it ends, down the page."""
        self.text(*self._at(x, y), text, va="top", linespacing=1.2, **canvas.lettering(size, **style))
        return y + _height(text, size)

    def _rule(self, x: float, width: float, y: float, colour: str) -> None:
        ends = self._at(x, y), self._at(x + width, y)
        self.add_artist(Line2D(*zip(*ends, strict=True), color=colour, linewidth=0.7))

    def _blank(self, name: Text, x: float, width: float, y: float) -> None:
        self._write(say(name), x, y, 10)
        start = len(say(name)) * 10 * _LETTER + 12
        self._rule(x + start, width - start, y + 11, canvas.GREY)

    def _draw_panels(self, top: float, bottom: float) -> None:
        """One or two have the page's whole width, with their words above. More have their words beside them."""
        count = len(self._panels)
        step = (bottom - top) / max(count, 2)
        gap = _GAP if count <= 5 else _GAP / 2
        room = step - gap
        is_stacked = count <= 2
        width = _WIDTH if is_stacked else min(0.54 * _WIDTH, room / _ARRAY_SHAPE)
        left = _MARGIN if is_stacked else _MARGIN + width + _GAP
        words = _fitted(self._panels, _MARGIN + _WIDTH - left, 0.4 * room if is_stacked else room)
        for place, (panel, own) in enumerate(zip(self._panels, words, strict=True)):
            self._rule(_MARGIN, _WIDTH, top + place * step, canvas.PALE)
            y = top + place * step + gap / 2
            self._write_words(panel, own, left, y)
            above = max(each.height for each in words) + 4 if is_stacked else 0
            self._draw_array(panel, y + above, min(width, (room - above) / _ARRAY_SHAPE))

    def _write_words(self, panel: Panel, words: _Words, x: float, y: float) -> None:
        size = words.size
        space = 0.25 * words.size
        y = self._write(words.heading, x, y, size, fontweight="bold") + space
        y = self._write(words.sentence, x, y, size) + space
        for caption, look in zip(words.captions, panel.looks, strict=True):
            across, down = self._at(x + 0.5 * size, y + 0.5 * size)
            self.add_artist(Line2D([across], [down], markersize=1.15 * size, **people.style_of(look)))
            y = self._write(caption, x + 1.6 * size, y, size) + space

    def _draw_array(self, panel: Panel, y: float, width: float) -> None:
        height = width * _ARRAY_SHAPE
        size = sum(panel.counts)
        if self._enlarged:
            columns, rows = self._enlarged
            taken = rows * _ENLARGED_ROW * width / columns
            self._draw_people(panel.counts[:-1], panel.looks, self._enlarged, y, width, taken)
            y += taken + 2
            height -= taken + 2
        columns = 20 if size == 100 else 10 * round(math.sqrt(size * width / height) / 10)
        self._draw_people(panel.counts, panel.looks, (columns, math.ceil(size / columns)), y, width, height)

    def _draw_people(
        self,
        counts: Sequence[int],
        looks: Sequence[people.Look],
        shape: tuple[int, int],
        y: float,
        width: float,
        height: float,
    ) -> None:
        """In so many columns and rows."""
        columns, rows = shape
        as_dots = sum(counts) == 1000
        axes = self.add_axes((*self._at(_MARGIN, y + height), width / _PAGE_WIDTH, height / _PAGE_HEIGHT))
        size = (0.68 if as_dots else 0.88) * height / rows
        for start, count, look in zip(np.cumsum([0, *counts]), counts, looks, strict=False):
            row, column = np.divmod(np.arange(start, start + count), columns)
            style = people.style_of(look, as_dot=as_dots)
            style["markeredgewidth"] = min(0.7, 0.06 * height / rows)
            axes.plot(column + _AISLE * (column // 10), -row, markersize=size, **style)
        last = columns - 1 + _AISLE * (columns // 10 - 1)
        axes.set(xlim=(-0.5, last + 0.5), ylim=(0.5 - rows, 0.5))
        axes.set_axis_off()


def patient_sheet(title: Text, opening: Text, panels: Sequence[Panel]) -> Figure:
    sheet = PatientSheet(title, opening, panels)
    sheet.set_label(description(opening, panels))
    return sheet
